//! The slider for the shift δ. Its range follows the domain.

use super::control::Control;
use super::slider::{self, Slider};
use crate::browser::dom::{self, Edit};
use layerlab_setup::{Key, number_text, rounded_text};
use layerlab_solver::Problem;
use web_sys::Element;

/// About one for every two pixels of the slider.
const FEWEST_STEPS: f64 = 100.0;
const DEFAULT_SHIFT: f64 = 1.0;

const SLIDER: Slider = Slider {
    key: Key::Shift,
    symbol: "δ",
    meaning: "shift",
    limits: "",
    button: "",
    help: "Each layer echoes at δ, 2δ, 3δ, …",
    action: |position| slider::set_key(Key::Shift, position),
};

pub fn mount(place: &Element) -> Control {
    let slider = SLIDER.mount(place);
    slider.show_default(DEFAULT_SHIFT);
    Box::new(move |page| {
        let problem = &page.state.model.problem;
        // Only a typed equation has an infinite end, and its shifts have no slider.
        let length = Some(problem.domain[1] - problem.domain[0]).filter(|own| own.is_finite()).unwrap_or(DEFAULT_SHIFT);
        let step = slider::decimal_step(length, FEWEST_STEPS);
        let least = (length / Problem::MAX_PERIODS / step).ceil() * step;
        slider.range.put("min", &rounded_text(least, 6)).put("max", &number_text(length));
        slider.range.put("step", &rounded_text(step, 1));

        let shift = problem.shift.unwrap_or(DEFAULT_SHIFT);
        slider.show(page, shift, shift);
        // While it is mistyped, its field must stay in view.
        let typed = page.state.setup.text(Key::Shift);
        dom::body().flag("data-unshifted", problem.shift.is_none() && typed.is_none());
        dom::body().flag("data-own-shift", typed.is_some_and(|text| text.parse() != Ok(DEFAULT_SHIFT)));
    })
}
