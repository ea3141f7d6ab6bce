//! The address bar holds the state, so that reloading, Back and sending the link all just work.

use super::{App, dom, status, with_app};
use layerlab_setup::{Link, Preset};
use wasm_bindgen::JsValue;

/// In milliseconds. Browsers refuse more than about ten writes a second.
const BETWEEN_WRITES: f64 = 150.0;
const GESTURE_PAUSE: f64 = 800.0;

#[derive(Default)]
pub struct Address {
    /// The state has changed since the address was written.
    pub is_pending: bool,
    /// The address could not be read. It stays as it is until the user changes something.
    pub is_damaged: bool,
    starts_entry: bool,
    last_write: f64,
    last_gesture: (String, f64),
}

impl App {
    pub(super) fn read_address(&mut self) {
        let fragment = dom::window().location().hash().unwrap_or_default();
        let link = match fragment.trim_start_matches('#') {
            "" => Ok(Link::new(Preset::ALL[0].setup())),
            text => Preset::named(text).map(|preset| Link::new(preset.setup())).or_else(|_| Link::decode(text)),
        };
        self.address = Address { is_damaged: link.is_err(), last_write: self.address.last_write, ..Address::default() };
        match link {
            Ok(link) => (self.link, self.motion) = (link, None),
            Err(error) => status::tell(&format!("This link cannot be opened: {}", status::sentence(&error))),
        }
        self.follow_link(None);
    }

    pub(super) fn note_change(&mut self, gesture: Option<&str>) {
        let (address, now) = (&mut self.address, dom::now());
        if let Some(gesture) = gesture {
            let (last, when) = std::mem::replace(&mut address.last_gesture, (gesture.into(), now));
            address.starts_entry |= last != gesture || now - when > GESTURE_PAUSE;
        }
        address.is_damaged = false;
        if !std::mem::replace(&mut address.is_pending, true) {
            dom::after(address.last_write + BETWEEN_WRITES - now, || with_app(App::write_address));
        }
    }

    fn write_address(&mut self) {
        let Some(history) = dom::window().history().ok().filter(|_| std::mem::take(&mut self.address.is_pending))
        else {
            return;
        };
        let fragment = format!("#{}", self.link.encode());
        // In a frame, new entries would take over the Back button of the page around it.
        let starts_entry = std::mem::take(&mut self.address.starts_entry) && self.embed.is_none();
        let write =
            if starts_entry { web_sys::History::push_state_with_url } else { web_sys::History::replace_state_with_url };
        // A refused write is made good by the next.
        write(&history, &JsValue::NULL, "", Some(&fragment)).ok();
        self.address.last_write = dom::now();
    }

    /// The whole address of the present state, with `query` before the `#`.
    pub(super) fn url(&self, query: &str) -> String {
        let (location, mut link) = (dom::window().location(), self.link.clone());
        link.view.remove("present");
        format!(
            "{}{}{query}#{}",
            location.origin().unwrap_or_default(),
            location.pathname().unwrap_or_default(),
            link.encode()
        )
    }
}
