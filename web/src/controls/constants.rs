//! The unknown constants: the value that was found for each, and where its search starts.

use super::control::{Control, INPUT_EVENTS};
use super::fields::{CHECKED, VERBATIM};
use crate::browser::dom::{self, Edit};
use crate::message::send;
use crate::state::Action;
use layerlab_setup::symbol_text;
use web_sys::Element;

/// The name is the user's, so it goes in as text.
fn add_row(list: &Element, name: &str) -> Element {
    let row = list.add(&format!(
        r#"<div class="control constant">
          <span><var></var> = <output aria-live="off"></output></span>
          <label>sought from <input type="text" {VERBATIM} {CHECKED}></label>
        </div>"#
    ));
    row.find("var").put_text(&symbol_text(name));
    row.find("input").put("data-parameter", name).put("aria-label", &format!("{name} is sought from"));
    row
}

pub fn mount(place: &Element) -> Control {
    let list = place.add(r#"<div id="constants" data-control="parameters"></div>"#);
    dom::listen(&list, INPUT_EVENTS, |event| {
        if let Some(input) = dom::target(&event)
            && let Some(name) = input.get_attribute("data-parameter")
        {
            send(Action::SetStart { name, text: input.typed() });
        }
    });

    let mut rows = Vec::new();
    Box::new(move |page| {
        let unknowns = page.state.setup.unknowns();
        if list.renew(&unknowns.iter().map(|own| format!("{}\n", own.name)).collect::<String>()) {
            rows = unknowns.iter().map(|own| add_row(&list, &own.name)).collect();
        }
        let found = page.frame().map_or(&[][..], |frame| frame.slice.constants());
        for (row, unknown) in rows.iter().zip(unknowns) {
            let (symbol, output) = (symbol_text(&unknown.name), row.find("output"));
            let value = found.iter().find(|[own, _]| *own == symbol).filter(|_| page.results.frame.is_current);
            // The last value keeps its place while the next is found.
            output.flag("data-stale", value.is_none());
            match value {
                Some([_, value]) => drop(output.put_text(&value.replace('-', "−"))),
                None if page.fault().is_some() || !output.has_child_nodes() => drop(output.put_text("?")),
                None => {}
            }
            row.find("input").put_property("value", unknown.value.as_str());
            // The mode picks an eigenvalue, whatever its start.
            row.find("label").show(!page.state.is_eigenproblem() || page.fault().is_some());
        }
    })
}
