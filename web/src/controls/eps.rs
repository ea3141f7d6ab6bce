//! The slider for ε, which is logarithmic, and the button that sweeps it.

use super::control::{Control, on_press};
use super::slider::Slider;
use crate::browser::dom::Edit;
use crate::state::{Action, Animation};
use layerlab_setup::Key;
use web_sys::Element;

const SLIDER: Slider = Slider {
    key: Key::Eps,
    symbol: "ε",
    meaning: "layer size",
    limits: r#"step="0.1""#,
    button: r#"<button type="button" class="link" id="sweep" data-action="sweep">Sweep</button>"#,
    help: "A smaller ε makes thinner layers.",
    action: Action::SlideEps,
};

pub fn mount(place: &Element) -> Control {
    let slider = SLIDER.mount(place);
    let sweep = place.find("#sweep");
    on_press(&sweep, Action::Animate(Animation::Sweep));
    Box::new(move |page| {
        let eps = page.state.model.problem.eps;
        slider.show(page, eps.log10(), eps);
        sweep.put_text(if page.state.is_running(Animation::Sweep) { "Pause" } else { "Sweep" });
    })
}
