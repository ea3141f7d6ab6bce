//! The user's own lesson in `localStorage`, with one character for each byte of its file.

use super::dom;

const KEY: &str = "layerlab.lesson";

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
    }
}
