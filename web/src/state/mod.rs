//! What the user has asked for. A [`PageState`] changes only in [`update`], by an [`Action`], and what the browser must
//! then do comes back as [`Effect`]s. Nothing here knows the browser, so all of it is tested natively.

mod action;
mod applicable;
mod current;
mod departures;
mod draft;
mod embed;
pub mod gallery;
mod history;
mod lessons;
mod limits;
mod method;
mod motion;
mod new_names;
mod parameters;
mod phrases;
mod plan;
mod presets;
mod snapshot;
pub mod snippets;
mod steps;
mod stretch;
#[cfg(test)]
mod tests;
mod turn;
mod update;
mod values;
mod view;
pub mod words;

pub use action::{Action, Direction, Effect, Facts};
pub use current::PageState;
pub use embed::Embed;
pub use lessons::{Lessons, OWN_LESSON};
pub use limits::Range;
pub use method::{ADAPTIVE, Chosen};
pub use motion::Animation;
pub use parameters::slider_range;
pub use phrases::contrast;
pub use plan::{default_degrees, default_eps, overlaid_plan, single_plan};
pub use presets::presets;
pub use turn::sentence;
pub use update::update;
pub use view::{Setting, ViewSettings};
