//! The keys of the presenting mode.

use super::control::{self, Control};
use crate::browser::dom;
use crate::message::with_page;
use crate::state::words::Figure;
use crate::state::{Action, Direction, Setting};
use wasm_bindgen::JsCast;
use web_sys::{Element, KeyboardEvent};

pub fn mount(_body: &Element) -> Control {
    dom::listen(&dom::document(), &["keydown"], |event| {
        with_page(move |page| {
            if !page.state.view.present {
                return None;
            }
            let action = action_of(event.unchecked_ref())?;
            event.prevent_default();
            Some(action)
        });
    });
    control::fixed()
}

/// Keys that the focused control needs are left to it.
fn action_of(event: &KeyboardEvent) -> Option<Action> {
    let is_in =
        |selector: &str| dom::target(event).is_some_and(|target| matches!(target.closest(selector), Ok(Some(_))));
    if event.default_prevented() || event.ctrl_key() || event.alt_key() || event.meta_key() || is_in("dialog") {
        return None;
    }
    let is_typing = is_in("input[type=text], select");
    let needs_arrows = is_in("input, select");
    match event.key().as_str() {
        "Escape" => Some(Action::TogglePresenting),
        "PageDown" => Some(Action::TurnPage(Direction::Forward)),
        "PageUp" => Some(Action::TurnPage(Direction::Back)),
        "ArrowRight" if !needs_arrows => Some(Action::TurnPage(Direction::Forward)),
        "ArrowLeft" if !needs_arrows => Some(Action::TurnPage(Direction::Back)),
        _ if is_typing => None,
        "0" => Some(Action::Set(Setting::Enlarge(None))),
        key => {
            let number: usize = key.parse().ok()?;
            let figure = Figure::ALL.get(number.checked_sub(1)?)?;
            Some(Action::Set(Setting::Enlarge(Some(*figure))))
        }
    }
}
