//! A labelled text field for a key of the setup.

use super::control::{self, Control, bind_key};
use crate::browser::dom::{self, Edit};
use crate::page::Page;
use crate::state::PageState;
use layerlab_setup::Key;
use web_sys::Element;

/// Attributes that keep the browser from mending a formula.
pub const VERBATIM: &str = r#"spellcheck="false" autocapitalize="off" autocomplete="off""#;
/// Attributes of a field whose text may be the cause of the page's fault.
pub const CHECKED: &str = r#"aria-invalid="false" aria-errormessage="fault""#;

/// What a blank field stands for.
#[derive(Clone, Copy)]
pub enum Blank {
    Nothing,
    Is(&'static str),
    Depends(fn(&PageState) -> String),
}

#[derive(Clone, Copy)]
pub struct TextField {
    key: Key,
    class: &'static str,
    symbol: &'static str,
    meaning: &'static str,
    blank: Blank,
    hint: &'static str,
}

impl TextField {
    /// For a number, beside its label. The symbol may be empty.
    pub const fn short(key: Key, symbol: &'static str, meaning: &'static str, blank: Blank) -> Self {
        Self { key, class: "short", symbol, meaning, blank, hint: "" }
    }

    /// For a formula or a text, under its label.
    pub const fn wide(key: Key, symbol: &'static str, meaning: &'static str, blank: Blank) -> Self {
        Self { class: "typed", ..Self::short(key, symbol, meaning, blank) }
    }

    pub const fn with_hint(self, hint: &'static str) -> Self {
        Self { hint, ..self }
    }

    fn mount(self, place: &Element) -> Control {
        let Self { key, class, blank, hint, .. } = self;
        let label = label(self.symbol, self.meaning);
        let row = place.add(&format!(
            r#"<div class="control {class}">
              <label for="{key}-text">{label}</label>
              <input type="text" id="{key}-text" data-key="{key}" {VERBATIM} {CHECKED}>
            </div>"#
        ));
        let input = row.find("input");
        if !hint.is_empty() {
            let id = format!("{key}-hint");
            row.child("small", hint).put("id", &id);
            input.put("aria-describedby", &id);
        }
        if let Blank::Is(text) = blank {
            input.put("placeholder", text);
        }
        bind_key(&input, key);
        Box::new(move |page| {
            show_text(&input, key, page);
            if let Blank::Depends(text) = blank {
                input.put("placeholder", &text(&page.state));
            }
        })
    }
}

pub fn label(symbol: &str, meaning: &str) -> String {
    if symbol.is_empty() {
        format!("<span>{meaning}</span>")
    } else {
        format!("<var>{symbol}</var> <span>{meaning}</span>")
    }
}

pub fn mount(place: &Element, fields: &[TextField]) -> Control {
    control::group(fields.iter().map(|field| field.mount(place)).collect())
}

/// A setup keeps no blank text, but the spaces of someone who has just begun to type must stay.
pub fn show_text(input: &Element, key: Key, page: &Page) {
    let text = page.state.setup.text(key).unwrap_or("");
    let typed = input.typed();
    if typed == text || (typed.trim().is_empty() && dom::has_focus(input)) {
        return;
    }
    input.put_property("value", text);
}
