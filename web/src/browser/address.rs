//! The address bar. It holds the state, so that reloading, Back and sending the link all just work.

use super::dom;
use crate::message::send;
use crate::state::{Action, Embed};
use layerlab_setup::Link;
use wasm_bindgen::JsValue;
use web_sys::UrlSearchParams;

fn read() {
    send(Action::ReadAddress(dom::window().location().hash().unwrap_or_default()));
}

/// Reads the address now, and whenever the user goes to another.
pub fn follow() {
    dom::listen(&dom::window(), &["popstate"], |_| read());
    read();
}

/// `None` unless the address asks for the compact view.
pub fn embed() -> Option<Embed> {
    let query = UrlSearchParams::new_with_str(&dom::window().location().search().ok()?).ok()?;
    if !query.has("embed") {
        return None;
    }
    Some(Embed::read(query.get("views").as_deref(), query.get("controls").as_deref()))
}

/// A write that the browser refuses is made good by the next.
pub fn write(link: &str, starts_entry: bool) {
    let Ok(history) = dom::window().history() else { return };
    let fragment = format!("#{link}");
    if starts_entry {
        history.push_state_with_url(&JsValue::NULL, "", Some(&fragment)).ok();
    } else {
        history.replace_state_with_url(&JsValue::NULL, "", Some(&fragment)).ok();
    }
}

/// The whole address of a link, with `query` before the `#`.
pub fn url(query: &str, link: &Link) -> String {
    let location = dom::window().location();
    let origin = location.origin().unwrap_or_default();
    let path = location.pathname().unwrap_or_default();
    format!("{origin}{path}{query}#{}", link.encode())
}
