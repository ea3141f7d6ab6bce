//! What the browser offers, wrapped for the rest of the page. Nothing here knows a control or a panel.

pub mod address;
pub mod canvas;
pub mod dom;
pub mod files;
pub mod in_worker;
pub mod pool;
pub mod screen;
pub mod storage;
mod worker;
