//! The sliders for the degrees in space and in time.

use super::control::Control;
use super::slider::{self, Slider};
use crate::browser::dom::{self, Edit};
use crate::message::send;
use crate::state::Action;
use layerlab_setup::Key;
use web_sys::Element;

const K: Slider = Slider {
    key: Key::K,
    symbol: "k",
    meaning: "degree in space",
    limits: r#"step="1""#,
    button: "",
    help: "Of the polynomial on each cell.",
    action: |position| slider::set_key(Key::K, position),
};

const Q: Slider = Slider {
    key: Key::Q,
    symbol: "q",
    meaning: "degree in time",
    limits: r#"min="0" max="9" step="1""#,
    button: r#"<button type="button" class="link" id="follow-k" data-action="follow-k" hidden>Reset</button>"#,
    help: r#"<span id="q-elements">Of the polynomial on each time step.</span><span id="q-differences" hidden>0: backward Euler. 1: Crank–Nicolson.</span>"#,
    action: |position| slider::set_key(Key::Q, position),
};

pub fn mount_k(place: &Element) -> Control {
    let slider = K.mount(place);
    let meaning = place.find("[for=k] span");
    Box::new(move |page| {
        meaning.put_text(if page.state.model.variables() == "t" { "degree" } else { K.meaning });
        let method = &page.state.method;
        let k = page.adapted().map_or(method.degree(), |own| own.degrees[0]) as f64;
        slider.range.put("min", &page.state.least_degree().to_string());
        slider.range.put("max", &method.highest_degree().to_string());
        slider.range.flag("disabled", method.scheme.is_differences() && !page.state.is_adaptive());
        slider.show(page, k, k);
        slider.show_default(k);
    })
}

pub fn mount_q(place: &Element) -> Control {
    let slider = Q.mount(place);
    let [of_elements, of_differences] = ["#q-elements", "#q-differences"].map(|id| place.find(id));
    let reset = place.find("#follow-k");
    dom::listen(&reset, &["click"], |_| {
        send(Action::ResetQ);
        // The button has gone, and the keyboard's focus would go with it.
        dom::focus(&dom::by_id(Key::Q.name()));
    });
    Box::new(move |page| {
        let q = page.adapted().map_or(page.state.method.time_degree(), |own| own.degrees[1]) as f64;
        let is_differences = page.state.method.scheme.is_differences() && !page.state.is_adaptive();
        slider.range.put("max", if is_differences { "1" } else { "9" });
        of_elements.show(!is_differences);
        of_differences.show(is_differences);
        slider.show(page, q, q);
        slider.show_default(q);
        reset.show(page.state.setup.has(Key::Q));

        let is_stationary = page.state.model.problem.end_time.is_none();
        slider.range.flag("disabled", is_stationary);
    })
}
