//! The notes on the solution in view.

use super::control::{Control, pressed_button};
use crate::browser::dom::{self, Edit};
use crate::message::send;
use crate::state::Action;
use layerlab_setup::Topic;
use web_sys::Element;

const GRADE: &str = r#"<button type="button" class="link" data-action="grade">Grade the corners</button>"#;

pub fn mount(list: &Element) -> Control {
    dom::listen(list, &["click"], |event| {
        if pressed_button(&event).is_some() {
            send(Action::GradeCorners);
        }
    });
    let list = list.clone();
    Box::new(move |page| {
        let Some(frame) = page.frame() else { return };
        let notes = &frame.overview.notes;
        if !list.renew(&notes.iter().map(|note| note.text.as_str()).collect::<String>()) {
            return;
        }
        for note in notes {
            let item = list.child("li", &note.text);
            if note.topic == Topic::CornerToGrade {
                item.add(GRADE);
            }
        }
    })
}
