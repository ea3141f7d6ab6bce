//! What the browser keeps: the user's own lesson in `localStorage`, with one character for each byte of its file, and
//! for one tab the last setup that was solved.

use super::dom;
use layerlab_setup::Setup;

const KEY: &str = "layerlab.lesson";
const SOLVED_KEY: &str = "layerlab.solved";

fn storage() -> Option<web_sys::Storage> {
    dom::window().local_storage().ok()?
}

pub fn load_lesson() -> Option<Vec<u8>> {
    let text = storage()?.get_item(KEY).ok()??;
    Some(text.chars().map(|c| c as u8).collect())
}

/// Without storage the lesson still runs, until the page is reloaded.
pub fn store_lesson(file: &[u8]) {
    if let Some(storage) = storage() {
        let text: String = file.iter().map(|&byte| char::from(byte)).collect();
        storage.set_item(KEY, &text).ok();
        // update.js then asks the browser to keep it.
        if let Ok(event) = web_sys::Event::new("lessonstored") {
            dom::window().dispatch_event(&event).ok();
        }
    }
}

pub fn load_solved() -> Option<Setup> {
    let storage = dom::window().session_storage().ok()??;
    Setup::from_toml(&storage.get_item(SOLVED_KEY).ok()??).ok()
}

pub fn store_solved(setup: &Setup) {
    if let Ok(Some(storage)) = dom::window().session_storage() {
        storage.set_item(SOLVED_KEY, &setup.to_toml()).ok();
    }
}
