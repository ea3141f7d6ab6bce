//! The tab with the list of lessons.

use super::control::{Control, pressed_button};
use super::{lesson_bar, top_bar};
use crate::browser::dom::{self, Edit};
use crate::message::send;
use crate::state::words::Tab;
use crate::state::{Action, OWN_LESSON};
use web_sys::Element;

const MARKUP: &str = r#"<h2 id="lessons-heading">Lessons</h2>
<p>Each is a few short steps in the explorer. Move any control on the way: one button brings you back to the step.</p>
<ol id="lesson-list"></ol>
<p>A lesson is a small text file, and you can write your own.
  <button type="button" data-action="open">Open a lesson file</button></p>"#;

pub fn mount(tab: &Element) -> Control {
    tab.put("aria-labelledby", "lessons-heading").add(MARKUP);
    top_bar::opens_file(&tab.find("[data-action=open]"));
    let list = tab.find("#lesson-list");
    dom::listen(&list, &["click"], |event| {
        if let Some(button) = pressed_button(&event) {
            send(Action::StartLesson(button.typed()));
            lesson_bar::attend();
        }
    });

    let mut was_opened = false;
    Box::new(move |page| {
        let state = &page.state;
        was_opened |= state.view.tab == Tab::Lessons;
        // A lesson is read in order to list it. So the built-in ones wait for the tab, and in a frame all do.
        let mut listed = Vec::new();
        for name in state.lessons.names() {
            let is_due = was_opened || (name == OWN_LESSON && state.embed.is_none());
            if is_due && let Some(lesson) = state.lessons.named(name) {
                listed.push([name, &lesson.title, &lesson.summary]);
            }
        }
        if !list.renew(&listed.as_flattened().join("\n")) {
            return;
        }
        for [name, title, summary] in listed {
            let button =
                list.add(r#"<li><button type="button" data-action="start-lesson"></button></li>"#).find("button");
            button.put("value", name);
            button.child("strong", if title.is_empty() { "Your lesson" } else { title });
            button.child("span", summary);
        }
    })
}
