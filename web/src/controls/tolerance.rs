//! The slider for the tolerance, which is there while the mesh is adaptive.

use super::control::Control;
use super::slider::{self, Slider};
use crate::browser::dom::{self, Edit};
use layerlab_setup::Key;
use web_sys::Element;

const SLIDER: Slider = Slider {
    key: Key::Tolerance,
    symbol: "",
    meaning: "Tolerance",
    limits: r#"step="1""#,
    button: "",
    help: "It chooses cells and degrees. Move one to take over.",
    action: |exponent| slider::set_key(Key::Tolerance, 10_f64.powf(exponent)),
};

pub fn mount(place: &Element) -> Control {
    let slider = SLIDER.mount(place);
    let row = place.find("[data-control=tolerance]");
    Box::new(move |page| {
        row.show(page.state.is_adaptive());
        dom::body().flag("data-adaptive", page.state.is_adaptive());
        let tolerance = page.state.model.tolerance.unwrap_or(f64::NAN);
        if tolerance.is_finite() {
            slider.show(page, tolerance.log10(), tolerance);
            slider.show_default(tolerance);
        }
    })
}
