//! The panes of controls, which other controls fill, and the buttons that open the two further ones.

use super::control::Control;
use super::settings;
use crate::browser::dom::{self, Edit};
use crate::state::Setting;
use crate::state::words::Pane;
use web_sys::Element;

/// In pixels: a few rows of a pane.
const LEAST_ROOM: i32 = 200;

pub fn mount(place: &Element) -> Control {
    let [more, problem] = [Pane::More, Pane::Problem].map(|pane| settings::toggle(Setting::Pane(pane)));
    place.add(&format!(
        r#"<div id="method-pane"></div>
        <div class="segments" role="group" aria-label="Further controls">
          <button {more}>More settings</button><button {problem}>Problem data</button>
        </div>
        <div id="more-pane"></div><div id="problem-pane"></div>"#
    ));
    for button in place.find_all(".segments button") {
        let pressed = button.clone();
        // Once the pane has opened, perhaps below the fold.
        dom::listen(&button, &["click"], move |_| {
            let button = pressed.clone();
            dom::next_frame(move || {
                let room = dom::root().client_height() - button.get_bounding_client_rect().bottom() as i32;
                if room < LEAST_ROOM && button.get_attribute("aria-pressed").as_deref() == Some("true") {
                    button.scroll_into_view();
                }
            });
        });
    }
    Box::new(|page| {
        // The style sheets hide all that concerns time.
        dom::body().flag("data-stationary", page.state.model.problem.end_time.is_none());
    })
}
