//! The panes of controls, which other controls fill, and the buttons that open the two further ones.

use super::control::Control;
use super::settings;
use crate::browser::dom::{self, Edit};
use crate::state::Setting;
use crate::state::words::Pane;
use web_sys::Element;

pub fn mount(place: &Element) -> Control {
    let [more, problem] = [Pane::More, Pane::Problem].map(|pane| settings::toggle(Setting::Pane(pane)));
    place.add(&format!(
        r#"<div id="method-pane"></div>
        <div class="segments" role="group" aria-label="Further controls">
          <button {more}>More settings</button><button {problem}>Problem data</button>
        </div>
        <div id="more-pane"></div><div id="problem-pane"></div>"#
    ));
    Box::new(|page| {
        // The style sheets hide all that concerns time.
        dom::body().flag("data-stationary", page.state.model.problem.end_time.is_none());
    })
}
