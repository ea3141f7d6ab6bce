//! The fields for the equation and its conditions, and the words that say how they were read.

use super::control::{Control, Memory, bind_key};
use super::fields::{self, CHECKED, VERBATIM};
use crate::browser::dom::{self, Edit};
use web_sys::Element;

pub fn mount(place: &Element) -> Control {
    let row = place.add(&format!(
        r#"<div id="typing" class="control">
          <input type="text" id="equation-input" data-key="equation" aria-label="Type an equation"
            aria-describedby="reading" placeholder="An equation, such as -eps*u'' + u' = 1" {VERBATIM} {CHECKED}>
          <input type="text" id="conditions-input" data-key="conditions" aria-label="Type its conditions"
            placeholder="Conditions, such as u'(0) = 1" {VERBATIM} {CHECKED}>
        </div>"#
    ));
    let reading = place.add(r#"<p id="reading"></p>"#);
    let equation = row.find("#equation-input");
    let conditions = row.find("#conditions-input");
    bind_key(&equation, "equation");
    bind_key(&conditions, "conditions");
    let mut shown = Memory::new();
    Box::new(move |page| {
        if let Some(frame) = page.frame() {
            reading.put_text(if page.fault().is_some() { "" } else { &frame.overview.reading });
        }
        let setup = &page.state.setup;
        if !shown.is_new(setup) {
            return;
        }
        let is_typed = setup.get("equation").is_some();
        dom::body().flag("data-typed", is_typed).flag("data-no-eps", is_typed && setup.get("eps").is_none());
        let has_guess = ["guess", "guess_eps"].iter().any(|key| setup.get(key).is_some());
        dom::body().flag("data-no-guess", !has_guess && !page.state.has_a_start());
        fields::show_text(&conditions, "conditions", page);
        if is_typed || setup.get("a").is_none() {
            fields::show_text(&equation, "equation", page);
        } else if let Ok(typed) = setup.with_equation() {
            // The keys a, b and f, as a text to start from.
            equation.put_property("value", typed.get("equation").unwrap_or(""));
        }
    })
}
