//! The screen: its size, its density, the user's preferences for it, and filling it.

use super::dom::{self, Edit};
use crate::message::{Message, post, send};
use crate::state::{Action, Setting};
use wasm_bindgen::prelude::*;
use web_sys::{MediaQueryList, ResizeObserver};

const DARK: &str = "(prefers-color-scheme: dark)";
const REDUCED_MOTION: &str = "(prefers-reduced-motion: reduce)";
/// Between the densities of plain and of fine screens, so it changes when the window moves from one to the other.
const DENSE: &str = "(min-resolution: 1.4dppx)";

fn media(query: &str) -> Option<MediaQueryList> {
    dom::window().match_media(query).ok()?
}

pub fn prefers_dark() -> bool {
    media(DARK).is_some_and(|list| list.matches())
}

pub fn prefers_reduced_motion() -> bool {
    media(REDUCED_MOTION).is_some_and(|list| list.matches())
}

/// Call it once the canvases are in the document.
pub fn watch() {
    let on_resize = Closure::<dyn Fn()>::new(|| post(Message::Resized)).into_js_value();
    let observer = ResizeObserver::new(on_resize.unchecked_ref()).unwrap_throw();
    for canvas in dom::body().find_all("canvas") {
        observer.observe(&canvas);
    }
    dom::listen(&dom::window(), &["resize"], |_| post(Message::Resized));
    for query in [DARK, DENSE] {
        if let Some(list) = media(query) {
            dom::listen(&list, &["change"], |_| post(Message::NewLook));
        }
    }
    dom::listen(&dom::document(), &["fullscreenchange"], |_| {
        if dom::document().fullscreen_element().is_none() {
            send(Action::Set(Setting::Present(false)));
        }
    });
}

/// Where the browser refuses, as on some phones, the large type of presenting still helps.
pub fn fill(is_on: bool) {
    let document = dom::document();
    if !document.fullscreen_enabled() {
        return;
    }
    if is_on {
        dom::root().request_fullscreen().ok();
    } else if document.fullscreen_element().is_some() {
        document.exit_fullscreen();
    }
}
