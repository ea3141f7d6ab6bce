//! Why the setup has no solution: in an alert, and beside the field that is to blame. And why one is not to be trusted.

use super::control::{Control, pressed_button};
use super::fields::VERBATIM;
use crate::browser::dom::{self, Edit};
use crate::message::send;
use crate::state::{Action, PageState, sentence};
use crate::work::Frame;
use layerlab_setup::{Key, SetupError};
use wasm_bindgen::{JsCast, UnwrapThrowExt};
use web_sys::{Element, KeyboardEvent};

/// The characters shown of a mistake, and on each side of it: about a line of the column of controls.
const CONTEXT: usize = 24;

pub fn mount(place: &Element) -> Control {
    let alert = place.add(r#"<p id="fault" role="alert"></p>"#);
    let warning = place.add(r#"<p id="warning" role="alert"></p>"#);
    let pane = dom::by_id("method-pane");
    let beside = pane.add(r#"<p id="field-error" hidden></p>"#);
    let questions = beside.clone();
    dom::listen(&beside, &["click", "keydown"], move |event| {
        let is_enter = event.dyn_ref::<KeyboardEvent>().is_some_and(|key| key.key() == "Enter");
        let button = pressed_button(&event);
        if is_enter || (event.type_() == "click" && button.is_some()) {
            event.prevent_default();
            send(match button {
                Some(button) if button.id() == "solve-for" => Action::SolveForNewName,
                _ => Action::AddNewNames(questions.find_all("input").iter().map(Edit::typed).collect()),
            });
        }
    });
    let mut had_fault = false;
    Box::new(move |page| {
        // A warning stays while the next estimate is made, so that the figures stand still during a drag.
        let fault = page.fault();
        let warnings = page.frame().filter(|_| fault.is_none()).map_or(String::new(), Frame::warnings);
        if fault.is_some() || !warnings.is_empty() || page.frame().is_some_and(|frame| frame.overview.is_final) {
            warning.put_text(&warnings);
        }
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

/// The `data-key` or `data-parameter` of the field to mend. One field holds the equation and its conditions.
pub fn blamed_field(error: &SetupError) -> Option<&str> {
    match error.blamed() {
        Some(Key::Equation | Key::Conditions) => Some("text"),
        _ => error.key.as_deref(),
    }
}

/// The field to blame is marked and, if it is in view, gets the explanation.
fn mark_fields(fault: Option<&SetupError>, state: &PageState, beside: &Element) {
    let mut is_explained = false;
    let blamed = fault.and_then(blamed_field);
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
                // The problem's field marks the mistake in its own text.
                if blamed != Some("text") {
                    quote(beside, error, &field.typed());
                }
                explain(beside, error, state);
            }
        }
    }
    beside.show(is_explained);
}

fn quote(beside: &Element, error: &SetupError, typed: &str) {
    let Some(span) = &error.span else { return };
    let part = |from: usize, to: usize| typed.chars().take(to).skip(from).collect::<String>();
    let mistake = part(span.start, span.end.min(span.start + CONTEXT));
    let code = beside.child("code", &part(span.start.saturating_sub(CONTEXT), span.start));
    // Where something is missing, a blank is marked.
    code.child("mark", if mistake.is_empty() { "\u{a0}" } else { &mistake });
    code.child("span", &part(span.end, span.end + CONTEXT));
}

fn explain(beside: &Element, error: &SetupError, state: &PageState) {
    let new_names = &state.new_names[..];
    let (question, offer) = match new_names {
        [] => {
            beside.child("span", &sentence(error));
            return;
        }
        [name] => ("This name has no value yet.", format!("Add a slider for {name}")),
        [names @ .., last] => {
            ("These names have no values yet.", format!("Add sliders for {} and {last}", names.join(", ")))
        }
    };
    beside.child("span", &format!("{question} Give a number, or a formula."));
    let row = beside.add(r#"<span class="questions"></span>"#);
    for name in new_names {
        let label = row.add(&format!(r#"<label><var></var> = <input type="text" value="1" {VERBATIM}></label>"#));
        label.find("var").put_text(name);
    }
    row.child("button", &offer).put("type", "button").put("id", "add-names");
    if let Some(name) = &state.solvable_name {
        row.child("button", &format!("Solve for {name}")).put("type", "button").put("id", "solve-for");
    }
}
