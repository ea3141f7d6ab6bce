//! Hides what the problem has no use for, wherever it stands.

use super::control::{Control, Memory};
use crate::browser::dom::Edit;
use crate::state::Setting;
use web_sys::Element;

pub fn mount(body: &Element) -> Control {
    let body = body.clone();
    let mut shown = Memory::new();
    Box::new(move |page| {
        let state = &page.state;
        // Errors are measured only on a mesh that can be laid beforehand, and for a solution that is continuous.
        let has_jump = page.frame().is_some_and(|frame| frame.slice.has_jump());
        body.flag("data-no-study", has_jump || !state.takes_a_mesh()).flag("data-jumps", has_jump);
        if !shown.is_new(&[state.uses_eps, state.is_collocated(), state.takes_a_mesh(), state.lacks_a_surface()]) {
            return;
        }
        // The style sheets hide the controls of the method by these.
        body.flag("data-eps-unused", !state.uses_eps)
            .flag("data-collocated", state.is_collocated())
            .flag("data-no-mesh", !state.takes_a_mesh());
        for choice in body.find_all("[data-view] > option, input[data-view], button[data-view]") {
            let key = choice.closest("[data-view]").ok().flatten().and_then(|own| own.get_attribute("data-view"));
            let Some(setting) = key.and_then(|key| Setting::read(&key, &choice.typed())) else { continue };
            // Some browsers list an option that is hidden.
            choice.flag("data-idle", !state.offers(&setting)).flag("disabled", !state.offers(&setting));
        }
        body.find("nav [value=table]").put_text(if state.uses_eps { "ε × N table" } else { "Error table" });
        body.find("[data-view=field][value=surface]").put_text(if state.lacks_a_surface() {
            "Slope"
        } else {
            "Surface"
        });
    })
}
