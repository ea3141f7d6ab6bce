//! The list of presets, which also names the user's own problem, and the title of the window.

use super::control::{Control, INPUT_EVENTS};
use crate::browser::dom::{self, Edit};
use crate::message::send;
use crate::state::{Action, preset_of, presets};
use layerlab_setup::Preset;
use web_sys::Element;

const MARKUP: &str = r#"<div class="control" data-control="preset">
  <select id="preset" aria-label="Preset problem" aria-describedby="problem-note">
    <option id="own-problem" value="" hidden>Your problem</option>
  </select>
  <small id="problem-note"></small>
</div>"#;

pub fn mount(place: &Element) -> Control {
    let row = place.add(MARKUP);
    let select = row.find("select");
    let own_problem = row.find("#own-problem");
    let note = row.find("#problem-note");
    let window_title = dom::root().find("title");
    for (preset, setup) in presets() {
        select.child("option", setup.get("title").unwrap_or(preset.name)).put("value", preset.name);
    }
    let source = select.clone();
    dom::listen(&select, INPUT_EVENTS, move |_| {
        if let Ok(preset) = Preset::named(&source.typed()) {
            send(Action::ChoosePreset(preset));
        }
    });

    Box::new(move |page| {
        let setup = &page.state.setup;
        let title = setup.get("title").unwrap_or("Your problem");
        let preset = preset_of(setup);
        own_problem.put_text(title).show(preset.is_none());
        select.put_property("value", preset.map_or("", |preset| preset.name));
        note.put_text(setup.get("note").unwrap_or(""));
        window_title.put_text(&format!("Layerlab: {title}"));
    })
}
