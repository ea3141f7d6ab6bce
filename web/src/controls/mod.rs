//! All of the page but its panels. Each control adds its own markup, sends actions, and shows the page's state.

pub mod accuracy;
mod applicable;
mod axis;
mod cells;
mod choices;
pub mod column_picker;
mod comparison;
mod constants;
mod control;
mod degrees;
mod departures;
mod embedded;
mod eps;
mod equation;
pub mod export_buttons;
mod fault;
mod fields;
mod gallery;
mod lesson_bar;
mod lesson_list;
mod mode;
mod more_settings;
pub mod new_parameter;
mod notes;
mod panes;
mod paper_tab;
mod parameters;
mod presenting;
mod problem;
mod problem_field;
pub mod scrubber;
pub mod settings;
mod share;
pub mod sheets;
mod shift;
mod slider;
pub mod status;
pub mod study_settings;
mod title;
mod toast;
mod tolerance;
pub mod top_bar;

use crate::browser::dom::{self, Edit};
use control::Mount;
pub use control::{Control, group};

/// Each control with the element that it goes into, in the order of the document.
const ALL: &[(&str, Mount)] = &[
    ("#top", top_bar::mount),
    ("#statement", equation::mount),
    ("#statement", problem_field::mount),
    ("#statement", departures::mount),
    ("#lesson", lesson_bar::mount),
    ("#controls", title::mount),
    ("#controls", panes::mount),
    ("#method-pane", eps::mount),
    ("#method-pane", axis::mount_offer),
    ("#method-pane", mode::mount),
    ("#method-pane", parameters::mount),
    ("#method-pane", constants::mount),
    ("#method-pane", choices::mount_mesh),
    ("#method-pane", tolerance::mount),
    ("#method-pane", cells::mount),
    ("#method-pane", degrees::mount_k),
    ("#method-pane", degrees::mount_q),
    ("#more-pane", comparison::mount),
    ("#more-pane", axis::mount_switch),
    ("#more-pane", choices::mount_scheme),
    ("#more-pane", choices::mount_weight),
    ("#more-pane", choices::mount_cap),
    ("#more-pane", more_settings::mount),
    ("#problem-pane", shift::mount),
    ("#problem-pane", problem::mount_data),
    ("#problem-pane", new_parameter::mount),
    ("#problem-pane", problem::mount_description),
    ("#paper", paper_tab::mount),
    ("#gallery", gallery::mount),
    ("#lessons", lesson_list::mount),
    ("#messages", toast::mount),
    ("body", share::mount),
    ("body", presenting::mount),
    ("body", settings::mount),
    ("body", applicable::mount),
    ("body", study_settings::mount),
    ("body", embedded::mount),
    // It looks for the field at fault among those that are in view, so it comes after all that hides any.
    ("#alerts", fault::mount),
    ("#controls", notes::mount),
];

pub fn mount_all() -> Control {
    let mut controls = Vec::new();
    for (place, mount) in ALL {
        controls.push(mount(&dom::root().find(place)));
    }
    control::group(controls)
}
