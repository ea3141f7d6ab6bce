//! The settings that are in force and out of sight, each as a button that resets it.

use super::control::{Control, Memory, pressed_button};
use crate::browser::dom::{self, Edit};
use crate::message::with_page;
use web_sys::Element;

pub fn mount(place: &Element) -> Control {
    let list = place.add(r#"<div id="departures" role="group" aria-label="Settings in force"></div>"#);
    dom::listen(&list, &["click"], |event| {
        let Some(index) = pressed_button(&event).and_then(|button| button.typed().parse::<usize>().ok()) else {
            return;
        };
        with_page(move |page| Some(page.state.departures().get(index)?.reset.clone()));
        // The button has gone, and the keyboard's focus would go with it.
        let others = dom::by_id("departures").find_all("button");
        dom::focus(others.first().unwrap_or(&dom::by_id("slice-canvas")));
    });
    let mut shown = Memory::new();
    Box::new(move |page| {
        let departures = page.state.departures();
        if !shown.is_new(&departures) {
            return;
        }
        list.clear();
        for (index, departure) in departures.iter().enumerate() {
            let button = list.child("button", &departure.words);
            button.put("type", "button").put("value", &index.to_string()).put("title", "Reset");
            button.put("aria-label", &format!("Reset: {}", departure.words));
        }
    })
}
