//! The commands of the bar at the top. Its markup is in the page's shell, so that it is there before the wasm module.

use super::control::{self, Control, on_press};
use crate::browser::dom::{self, Edit};
use crate::browser::files;
use crate::state::Action;
use wasm_bindgen::JsCast;
use web_sys::{Element, FileList};

pub fn mount(bar: &Element) -> Control {
    for (selector, action) in [
        ("#stop", Action::Stop),
        ("#resume", Action::Resume),
        ("[data-action=save]", Action::SaveFile),
        ("[data-action=theme]", Action::ToggleTheme),
        ("#present", Action::TogglePresenting),
        ("#leave-presenting", Action::TogglePresenting),
    ] {
        on_press(&bar.find(selector), action);
    }
    opens_file(&bar.find("[data-action=open]"));
    dom::listen(&chooser(), &["change"], |_| {
        let chosen: FileList = chooser().property("files").unchecked_into();
        files::open_all(&chosen);
        // Else the same file could not be opened twice in a row.
        chooser().put_property("value", "");
    });
    control::fixed()
}

fn chooser() -> Element {
    dom::by_id("file")
}

/// Makes a button ask for a problem file, a lesson or values.
pub fn opens_file(button: &Element) {
    dom::listen(button, &["click"], |_| dom::click(&chooser()));
}
