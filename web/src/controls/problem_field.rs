//! The field for the whole problem, and the words that say how it was read. It lies unseen on the typeset text, so that
//! a click on that edits it. Its own letters are clear, and a copy behind them carries the marks.

use super::control::{Control, Memory};
use super::fault::blamed_field;
use super::fields::{CHECKED, VERBATIM};
use crate::browser::dom::{self, Edit};
use crate::message::send;
use crate::page::Page;
use crate::state::Action;
use layerlab_setup::Key;
use std::ops::Range;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlTextAreaElement, KeyboardEvent};

fn add_field(typing: &Element) -> HtmlTextAreaElement {
    let editor = typing.add(&format!(
        r#"<div id="editor">
          <div id="marked" aria-hidden="true"></div>
          <textarea id="equation-input" rows="1" data-key="text" aria-label="Type or paste a problem"
            aria-describedby="reading keys" {VERBATIM} {CHECKED}
            placeholder="A problem as its paper writes it, or as in&#10;-eps*u'' + u' = 1, u(0) = u(1) = 0"></textarea>
          <small id="keys">Enter ends; Shift+Enter starts a line.</small>
        </div>"#
    ));
    let field: HtmlTextAreaElement = editor.find("textarea").unchecked_into();
    let input = field.clone();
    dom::listen(&field, &["input", "blur", "mousedown", "keydown"], move |event| match event.type_().as_str() {
        "input" => send(Action::SetText(input.value())),
        "blur" => send(Action::EndText),
        "keydown" => end_by_key(&input, event.unchecked_ref()),
        _ if !dom::by_id("typing").matches(":focus-within, [data-at-fault]").unwrap_or(true) => {
            // The click was on the typeset text, so it names no place in this one.
            event.prevent_default();
            dom::focus(&input);
            input.select();
        }
        _ => {}
    });
    field
}

fn end_by_key(input: &HtmlTextAreaElement, event: &KeyboardEvent) {
    let is_enter = event.key() == "Enter" && !event.shift_key() && !event.is_composing();
    if !is_enter && event.key() != "Escape" {
        return;
    }
    event.prevent_default();
    match dom::by_id("typing").find_all("#field-error:not([hidden]) input").first() {
        Some(question) if is_enter => dom::focus(question),
        _ => drop(input.blur()),
    }
}

/// `text` with the mistake marked, what was passed over greyed, and what nothing uses underlined.
fn mark(copy: &Element, text: &str, page: &Page) {
    let reading = page.state.reading.as_ref();
    let passed = reading.iter().flat_map(|own| own.passed()).map(|span| (span.clone(), "s"));
    let unused = reading.iter().flat_map(|own| own.unused()).map(|(_, span)| (span, "u"));
    let mistake =
        page.fault().filter(|error| error.key.as_deref() == Some("text")).and_then(|error| error.span.clone());
    let marks: Vec<(Range<usize>, &str)> = passed.chain(unused).chain(mistake.map(|span| (span, "mark"))).collect();
    if !copy.renew(&format!("{marks:?}{text}")) {
        return;
    }
    // Where something is missing at the end, the blank after the text is marked.
    let mut tagged: Vec<(char, &str)> = text.chars().chain([' ']).map(|c| (c, "span")).collect();
    for (span, tag) in marks {
        for (_, own) in tagged.iter_mut().skip(span.start).take(span.len().max(1)) {
            *own = tag;
        }
    }
    for run in tagged.chunk_by(|a, b| a.1 == b.1) {
        copy.child(run[0].1, &run.iter().map(|(c, _)| c).collect::<String>());
    }
}

/// What the text leaves unsaid, and what it says in vain.
fn remarks(page: &Page) -> String {
    let Some(reading) = page.state.reading.as_ref().filter(|_| page.state.error.is_none()) else {
        return String::new();
    };
    let taken: Vec<String> = reading.assumptions().iter().map(|own| own.taken.replace(' ', "\u{a0}")).collect();
    let assumed = (!taken.is_empty()).then(|| format!("Assumed: {}.", taken.join(", ")));
    reading.unused().into_iter().map(|(sentence, _)| sentence).chain(assumed).collect::<Vec<_>>().join(" ")
}

pub fn mount(place: &Element) -> Control {
    let typing = place.find("#typing");
    let field = add_field(&typing);
    let invitation = typing.add(
        r##"<label id="invitation" for="equation-input"><svg aria-hidden="true"><use href="#pencil-icon"/></svg>
          Type or paste your own</label>"##,
    );
    let input = field.clone();
    dom::listen(&invitation, &["click"], move |event| {
        event.prevent_default();
        dom::focus(&input);
        input.select();
    });
    let understood = place.find("#understood");
    let assumed = understood.add(r#"<p id="assumed" hidden></p>"#);
    let reading = understood.add(r#"<p id="reading"></p>"#);
    let copy = typing.find("#marked");
    let (mut shown, mut text) = (Memory::new(), String::new());
    Box::new(move |page| {
        if let Some(frame) = page.frame() {
            reading.put_text(if page.fault().is_some() { "" } else { &frame.overview.reading });
        }
        let blamed = page.fault().and_then(blamed_field);
        typing.flag("data-at-fault", blamed == Some("text"));
        let remarks = remarks(page);
        assumed.put_text(&remarks).show(!remarks.is_empty());
        let setup = &page.state.setup;
        if shown.is_new(&(setup.clone(), page.state.view.text.clone())) {
            let is_typed = setup.has(Key::Equation);
            let has_eps = setup.has(Key::Eps) && (page.state.uses_eps || page.state.error.is_some());
            dom::body()
                .flag("data-typed", is_typed)
                .flag("data-no-eps", is_typed && !has_eps && blamed != Some(Key::Eps.name()));
            let has_guess = [Key::Guess, Key::GuessEps].iter().any(|&key| setup.has(key));
            dom::body().flag("data-no-guess", !has_guess && !page.state.has_a_start());
            text = page.state.text();
            // Setting the same text again would cost the caret's place, and Ctrl+Z.
            if field.value() != text && !(text.trim().is_empty() && field.value().trim().is_empty()) {
                field.set_value(if text.trim().is_empty() { "" } else { &text });
            }
        }
        mark(&copy, &text, page);
    })
}
