//! The slider for the mode of an eigenvalue problem, and the eigenvalues around it.

use super::control::{Control, pressed_button};
use super::slider::{self, Slider};
use crate::browser::dom::{self, Edit};
use crate::message::send;
use crate::state::Action;
use layerlab_setup::{Key, rounded_text};
use web_sys::Element;

/// To each side of the mode.
const NEIGHBOURS: usize = 2;
/// The solver finds them to about so many.
const DIGITS: usize = 4;
/// Below this share of its neighbours, an eigenvalue cannot be told from zero.
const AS_GOOD_AS_ZERO: f64 = 1e-7;

const SLIDER: Slider = Slider {
    key: Key::Mode,
    symbol: "",
    meaning: "Mode",
    limits: r#"min="1" max="20" step="1""#,
    button: "",
    help: r#"<span id="eigenvalues" role="group" aria-label="The eigenvalues around it"></span>"#,
    action: |position| slider::set_key(Key::Mode, position),
};

/// `eigenvalues` start at the first mode.
fn fill(list: &Element, eigenvalues: &[f64], mode: usize) {
    let around = || (1..).zip(eigenvalues).filter(|(own, _): &(usize, _)| own.abs_diff(mode) <= NEIGHBOURS);
    let size = around().map(|(_, value)| value.abs()).fold(0.0, f64::max);
    for (own, &value) in around() {
        let value = if value.abs() < AS_GOOD_AS_ZERO * size { 0.0 } else { value };
        let button = list.child("button", "");
        button.put("type", "button").put("value", &own.to_string()).put("aria-pressed", &(own == mode).to_string());
        button.child("span", &format!("{own} "));
        button.child("span", &rounded_text(value, DIGITS).replace('-', "−"));
    }
}

pub fn mount(place: &Element) -> Control {
    let slider = SLIDER.mount(place);
    slider.show_default(1.0);
    let row = place.find("[data-control=mode]");
    // A frame has it along with the parameters.
    row.put("data-control", "parameters").put("id", "mode-control");
    let list = row.find("#eigenvalues");
    dom::listen(&list, &["click"], |event| {
        if let Some(button) = pressed_button(&event) {
            send(Action::SetKey(Key::Mode, button.typed()));
            // The button will go, and the keyboard's focus would go with it.
            dom::focus(&dom::by_id(Key::Mode.name()));
        }
    });
    Box::new(move |page| {
        // While it is mistyped, its field must stay in view.
        row.show(page.state.is_eigenproblem() || page.state.setup.has(Key::Mode));
        let mode = page.state.model.problem.mode.unwrap_or(1);
        slider.show(page, mode as f64, mode as f64);
        list.flag("data-stale", !page.results.frame.is_current);
        if let Some(frame) = page.frame().filter(|_| page.results.frame.is_current)
            && list.renew(&format!("{mode} {:?}", frame.overview.eigenvalues))
        {
            fill(&list, &frame.overview.eigenvalues, mode);
        }
    })
}
