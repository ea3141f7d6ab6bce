//! Why the setup has no solution: in an alert, and beside the field that is to blame. And why one is not to be trusted.

use super::control::{Control, pressed_button};
use crate::browser::dom::{self, Edit};
use crate::message::send;
use crate::state::{Action, State, sentence};
use layerlab_setup::Error;
use wasm_bindgen::UnwrapThrowExt;
use web_sys::Element;

/// The characters shown of a mistake, and on each side of it: about a line of the column of controls.
const CONTEXT: usize = 24;

pub fn mount(place: &Element) -> Control {
    let alert = place.add(r#"<p id="fault" role="alert"></p>"#);
    let warning = place.add(r#"<p id="warning" role="alert"></p>"#);
    let pane = dom::by_id("method-pane");
    let beside = pane.add(r#"<p id="field-error" hidden></p>"#);
    dom::listen(&beside, &["click"], |event| {
        if pressed_button(&event).is_some() {
            send(Action::AddNewNames);
        }
    });
    let mut had_fault = false;
    Box::new(move |page| {
        // A warning stays while the next estimate is made, so that the figures stand still during a drag.
        if let Some(overview) = page.frame().map(|frame| &frame.overview)
            && (overview.is_final || !overview.warnings.is_empty())
        {
            warning.put_text(&overview.warnings.join(" "));
        }
        let fault = page.fault();
        if fault.is_none() && !had_fault && beside.is_connected() {
            return;
        }
        had_fault = fault.is_some();

        let comfort = if page.frame().is_some() { " The plots are those of the last setup that worked." } else { "" };
        alert.put_text(&fault.map_or(String::new(), |error| sentence(error) + comfort));
        // It goes along when the row of a parameter is removed.
        if !beside.is_connected() {
            pane.append_child(&beside).unwrap_throw();
        }
        mark_fields(fault, &page.state, &beside);
        // Beside its field the message is read; here it would only cover a figure.
        alert.flag(
            "data-repeated",
            !beside.has_attribute("hidden") && beside.closest("#typing").is_ok_and(|own| own.is_some()),
        );
        dom::body().flag("data-blank", fault.is_some() && page.frame().is_none() && !page.results.is_recalling);
    })
}

/// The field to blame is marked and, if it is in view, gets the explanation.
fn mark_fields(fault: Option<&Error>, state: &State, beside: &Element) {
    let mut is_explained = false;
    let blamed = fault.and_then(|error| error.key.as_deref());
    for field in dom::body().find_all("[aria-errormessage=fault]") {
        let key = field.get_attribute("data-key").or(field.get_attribute("data-parameter"));
        let is_blamed = blamed.is_some() && key.as_deref() == blamed;
        field.put("aria-invalid", &is_blamed.to_string());
        if is_blamed
            && let Some(error) = fault
            && let Ok(Some(row)) = field.closest(".control")
            && row.client_height() > 0
        {
            // Left in place, so that a press on its button outlasts the field's `change`.
            if beside.parent_element().as_ref() != Some(&row) {
                row.append_child(beside).unwrap_throw();
            }
            is_explained = true;
            if beside.renew(&format!("{}\n{}", field.typed(), error.message)) {
                explain(beside, error, &field.typed(), state);
            }
        }
    }
    beside.show(is_explained);
}

fn explain(beside: &Element, error: &Error, typed: &str, state: &State) {
    if state.has_more_than_an_equation() {
        beside.child("span", "Press Enter when all is typed. The conditions and the domain then go to their places.");
        return;
    }
    let new_names = &state.new_names[..];
    if let Some(span) = &error.span {
        let part = |from: usize, to: usize| typed.chars().take(to).skip(from).collect::<String>();
        let mistake = part(span.start, span.end.min(span.start + CONTEXT));
        let code = beside.child("code", &part(span.start.saturating_sub(CONTEXT), span.start));
        // Where something is missing, a blank is marked.
        code.child("mark", if mistake.is_empty() { "\u{a0}" } else { &mistake });
        code.child("span", &part(span.end, span.end + CONTEXT));
    }
    let offer = match new_names {
        [] => {
            beside.child("span", &sentence(error));
            return;
        }
        [name] => format!("Add a slider for {name}"),
        [names @ .., last] => format!("Add sliders for {} and {last}", names.join(", ")),
    };
    beside.child("span", if new_names.len() > 1 { "These names are new. " } else { "This name is new. " });
    beside.child("button", &offer).put("type", "button").put("id", "add-names");
    beside.child("span", " Beside a slider you can also type a formula in x.");
}
