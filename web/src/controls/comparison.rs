//! The row with the switch of the x axis and the pin, which says how the pinned setup differs.

use super::control::{Control, on_press};
use super::settings;
use crate::browser::dom::Edit;
use crate::state::words::Axis;
use crate::state::{Action, Setting};
use layerlab_setup::Setup;
use layerlab_solver::Method;
use web_sys::Element;

/// They change no number.
const DESCRIBING_KEYS: [&str; 3] = ["title", "note", "source"];

pub fn mount(place: &Element) -> Control {
    let linear = settings::checkbox(Setting::Axis(Axis::Linear));
    let row = place.add(&format!(
        r#"<div class="row" data-control="axis">
          <label>{linear} Linear <var>x</var> axis</label>
          <button type="button" id="pin" data-action="pin">Pin to compare</button>
          <small id="pinned" role="status"></small>
        </div>"#
    ));
    let pin = row.find("#pin");
    let report = row.find("#pinned");
    on_press(&pin, Action::TogglePin);
    Box::new(move |page| match &page.state.pinned {
        Some(pinned) => {
            pin.put("aria-pressed", "true").put_text("Unpin");
            report.put_text(&difference(pinned, &page.state.setup));
        }
        None => {
            pin.put("aria-pressed", "false").put_text("Pin to compare");
            report.put_text("");
        }
    })
}

fn key_with_value(setup: &Setup, key: &str) -> String {
    let usual = Method::default();
    match (setup.get(key), key) {
        (Some(text), _) => format!("{key} = {text}"),
        (None, "mesh") => format!("mesh = {}", usual.mesh.word()),
        (None, "weight") => format!("weight = {}", usual.weight.word()),
        (None, "cells") => format!("cells = {}", usual.cells),
        (None, "k") => format!("k = {}", usual.k),
        (None, _) => format!("{key} not set"),
    }
}

fn difference(pinned: &Setup, present: &Setup) -> String {
    let mut differences = Vec::new();
    for key in Setup::keys() {
        if pinned.get(key) != present.get(key) && !DESCRIBING_KEYS.contains(&key) {
            differences.push(key_with_value(pinned, key));
        }
    }
    for old in pinned.parameters() {
        if !present.parameters().iter().any(|new| new.name == old.name && new.value == old.value) {
            differences.push(format!("{} = {}", old.name, old.value));
        }
    }
    if differences.is_empty() {
        "Pinned. Now change anything.".into()
    } else {
        format!("Pinned: {}.", differences.join(", "))
    }
}
