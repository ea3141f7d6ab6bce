//! The name of the problem with its note and the way to the gallery, and the title of the window.

use super::control::Control;
use super::settings;
use crate::browser::dom::{self, Edit};
use crate::state::Setting;
use crate::state::words::Tab;
use layerlab_setup::Key;
use web_sys::Element;

pub fn mount(place: &Element) -> Control {
    let to_gallery = settings::toggle(Setting::Tab(Tab::Gallery));
    let row = place.add(&format!(
        r#"<div class="control" data-control="preset">
          <h2 id="problem-title">Your problem</h2>
          <button class="link" id="preset" {to_gallery}>Other problems</button>
          <small id="problem-note"></small>
        </div>"#
    ));
    let heading = row.find("h2");
    let note = row.find("small");
    let window_title = dom::root().find("title");
    Box::new(move |page| {
        let setup = &page.state.setup;
        let title = setup.text(Key::Title).unwrap_or("Your problem");
        heading.put_text(title);
        note.put_text(setup.text(Key::Note).unwrap_or(""));
        window_title.put_text(&format!("Layerlab: {title}"));
    })
}
