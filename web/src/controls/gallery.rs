//! The tab with the gallery. Its pictures are computed when it is first opened.

use super::control::{Control, on_press, pressed_button};
use crate::browser::dom::{self, Edit};
use crate::message::send;
use crate::state::gallery::{Exhibit, GROUPS, exhibits};
use crate::state::words::Tab;
use crate::state::{Action, Setting};
use layerlab_setup::Key;
use web_sys::Element;

const CARD: &str = r#"<li><button type="button" data-action="open-exhibit"><span class="sketch"></span></button></li>"#;

/// Gives the place for its picture.
fn add_card(list: &Element, exhibit: Exhibit) -> Element {
    let setup = exhibit.setup();
    let button = list.add(CARD).find("button");
    button.put("value", exhibit.preset);
    button.child("strong", setup.text(Key::Title).unwrap_or(exhibit.preset));
    button.child("span", setup.text(Key::Note).unwrap_or(""));
    button.child("small", setup.text(Key::Source).unwrap_or("Made for Layerlab"));
    button.find(".sketch")
}

pub fn mount(tab: &Element) -> Control {
    tab.put("aria-labelledby", "gallery-heading").add(r#"<h2 id="gallery-heading">Gallery</h2>"#);
    // For where the tabs are out of sight.
    let back = dom::by_id("top").add(r#"<button type="button" id="gallery-back">Back to the problem</button>"#);
    on_press(&back, Action::Set(Setting::Tab(Tab::Explore)));
    dom::listen(tab, &["click"], |event| {
        let name = pressed_button(&event).map(|button| button.typed());
        if let Some(exhibit) = exhibits().find(|exhibit| Some(exhibit.preset) == name.as_deref()) {
            send(Action::OpenExhibit(*exhibit));
            // The button has gone, and the keyboard's focus would go with it.
            dom::focus(&dom::by_id(if exhibit.setup().has(Key::Eps) { Key::Eps } else { Key::Mesh }.name()));
            dom::window().scroll_to_with_x_and_y(0.0, 0.0);
        }
    });

    let tab = tab.clone();
    let mut places: Vec<Element> = Vec::new();
    Box::new(move |page| {
        if page.state.view.tab != Tab::Gallery {
            return;
        }
        if places.is_empty() {
            for group in GROUPS {
                let section = tab.child("div", "");
                section.put("data-count", &group.exhibits.len().to_string()).child("h3", group.title);
                let list = section.child("ul", "");
                places.extend(group.exhibits.iter().map(|&exhibit| add_card(&list, exhibit)));
            }
        }
        for (place, sketch) in places.iter().zip(&page.results.sketches) {
            if let Some(svg) = sketch
                && !place.has_child_nodes()
            {
                place.add(svg);
            }
        }
    })
}
