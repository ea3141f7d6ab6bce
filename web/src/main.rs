//! The page and its workers. They are one module, so it is fetched and compiled once, and both are always of one build.
//!
//! Each of these uses only those before it: `state`, `work`, `page`, `message`, `browser`, `controls`, `panels`, `app`.

mod app;
mod browser;
mod controls;
mod message;
mod page;
mod panels;
mod state;
mod work;

fn main() {
    console_error_panic_hook::set_once();
    if web_sys::window().is_some() { app::start() } else { browser::in_worker::start() }
}
