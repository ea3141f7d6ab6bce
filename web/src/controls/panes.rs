//! The switch between the two panes of controls, and the panes, which other controls fill.

use super::control::Control;
use super::settings;
use crate::browser::dom::{self, Edit};
use crate::state::Setting;
use crate::state::words::Pane;
use web_sys::Element;

pub fn mount(place: &Element) -> Control {
    place.add(&settings::segments(
        "Controls shown",
        &[(Setting::Pane(Pane::Method), "Method"), (Setting::Pane(Pane::Problem), "Edit problem")],
    ));
    place.add(r#"<div id="method-pane"></div><div id="problem-pane"></div>"#);
    Box::new(|page| {
        // The style sheets hide all that concerns time.
        dom::body().flag("data-stationary", page.state.model.problem.end_time.is_none());
    })
}
