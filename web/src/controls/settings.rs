//! The buttons, selects and fields that set the view, wherever they stand. These functions give their markup, in
//! which `data-view` names the key; [`mount`] listens to them all, and keeps them and the body's attributes up to date.

use super::control::{Control, INPUT_EVENTS, Memory, pressed_button, text_of};
use crate::browser::dom::{self, Edit};
use crate::message::send;
use crate::state::{Action, Setting, ViewSettings};
use web_sys::Element;

/// The attributes of a button or checkbox that stands for a setting.
fn attributes(setting: &Setting) -> String {
    format!(r#"data-view="{}" value="{}""#, setting.key(), setting.text())
}

/// The attributes of a button that restores the default when it is pressed again.
pub fn toggle(setting: Setting) -> String {
    format!(r#"type="button" data-toggles {}"#, attributes(&setting))
}

pub fn checkbox(setting: Setting) -> String {
    format!(r#"<input type="checkbox" {}>"#, attributes(&setting))
}

/// A row of buttons, one of which is pressed.
pub fn segments(name: &str, choices: &[(Setting, &str)]) -> String {
    let mut buttons = String::new();
    for (setting, label) in choices {
        buttons += &format!(r#"<button type="button" {}>{label}</button>"#, attributes(setting));
    }
    format!(r#"<div class="segments" role="group" aria-label="{name}">{buttons}</div>"#)
}

/// The choices are of one key. A select that stands in a label needs no `name`.
pub fn select(name: Option<&str>, choices: &[(Setting, String)]) -> String {
    let mut options = String::new();
    for (setting, label) in choices {
        options += &format!(r#"<option value="{}">{label}</option>"#, setting.text());
    }
    let name = name.map_or(String::new(), |name| format!(r#" aria-label="{name}""#));
    format!(r#"<select data-view="{}"{name}>{options}</select>"#, choices[0].0.key())
}

/// A labelled field for one of the lists of a study.
pub fn list(setting: fn(String) -> Setting, label: &str, placeholder: &str) -> String {
    let key = setting(String::new()).key();
    format!(
        r#"<label><span>{label}</span>
          <input type="text" data-view="{key}" placeholder="{placeholder}" spellcheck="false"></label>"#
    )
}

fn setting_of(control: &Element) -> Option<Setting> {
    Setting::read(&control.get_attribute("data-view")?, &text_of(control))
}

pub fn mount(body: &Element) -> Control {
    dom::listen(body, INPUT_EVENTS, |event| {
        if let Some(setting) = dom::target(&event).as_ref().and_then(setting_of) {
            send(Action::Set(setting));
        }
    });
    dom::listen(body, &["click"], |event| {
        let Some(button) = pressed_button(&event) else { return };
        match setting_of(&button) {
            Some(setting) if button.has_attribute("data-toggles") => send(Action::Toggle(setting)),
            Some(setting) => send(Action::Set(setting)),
            None => {}
        }
    });

    let body = body.clone();
    let mut shown = Memory::new();
    Box::new(move |page| {
        dom::root().flag("data-dark", page.is_dark());
        let view = page.state.view_in_force();
        if shown.is_new(&view) {
            show(&body, &view);
        }
    })
}

fn show(body: &Element, view: &ViewSettings) {
    let settings = view.settings();
    // The style sheets show and hide by these.
    for setting in settings.iter().filter(|setting| setting.is_word()) {
        body.put(&format!("data-{}", setting.key().replace('_', "-")), &setting.text());
    }
    for control in body.find_all("[data-view]") {
        let key = control.get_attribute("data-view").unwrap_or_default();
        let Some(setting) = settings.iter().find(|setting| setting.key() == key) else { continue };
        let text = setting.text();
        match control.get_attribute("type").as_deref() {
            Some("button") => control.put("aria-pressed", &(control.typed() == text).to_string()),
            Some("checkbox") => control.put_property("checked", control.typed() == text),
            _ => control.put_property("value", text),
        };
    }
}
