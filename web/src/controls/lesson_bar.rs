//! The bar that walks through a lesson.

use super::control::{Control, on_press};
use super::settings;
use crate::browser::dom::{self, Edit};
use crate::message::send;
use crate::state::words::AnswerVisibility;
use crate::state::{Action, Direction, PageState, Setting};
use layerlab_setup::Lesson;
use wasm_bindgen::JsCast;
use web_sys::{Element, UiEvent};

pub fn mount(bar: &Element) -> Control {
    let reveal = settings::toggle(Setting::Answer(AnswerVisibility::Shown));
    bar.add(&format!(
        r#"<header>
          <h2 id="lesson-title">Lesson</h2>
          <span id="lesson-place"></span>
          <span class="spacer"></span>
          <button type="button" id="lesson-back" data-action="lesson-back">Back</button>
          <button type="button" id="lesson-next" data-action="lesson-next">Next</button>
          <button type="button" class="icon" data-action="lesson-leave" aria-label="Leave the lesson">✕</button>
        </header>
        <div aria-live="polite">
          <p><span id="lesson-text"></span> <strong id="lesson-question"></strong>
            <button class="link" id="lesson-reveal" {reveal}>Answer</button>
            <button type="button" class="link" id="lesson-return"
              data-action="lesson-return">Return to this step</button></p>
          <p id="lesson-answer"></p>
        </div>"#
    ));
    on_press(&bar.find("#lesson-back"), Action::TurnPage(Direction::Back));
    dom::listen(&bar.find("#lesson-next"), &["click"], |event| match event.unchecked_ref::<UiEvent>().detail() {
        0 | 1 => send(Action::NextStep),
        // A double click is one step, and no run of quick clicks ends the lesson.
        2 => {}
        _ => send(Action::TurnPage(Direction::Forward)),
    });
    on_press(&bar.find("#lesson-return"), Action::ReturnToStep);
    on_press(&bar.find("[data-action=lesson-leave]"), Action::LeaveLesson);

    let bar = bar.clone();
    Box::new(move |page| {
        let lesson = page.state.lesson();
        bar.show(lesson.is_some());
        dom::body().flag("data-in-lesson", lesson.is_some());
        if let Some((lesson, index)) = lesson {
            show_step(&bar, lesson, index, &page.state);
        }
    })
}

fn show_step(bar: &Element, lesson: &Lesson, index: usize, state: &PageState) {
    let step = &lesson.steps[index];
    bar.find("#lesson-title").put_text(&lesson.title);
    bar.find("#lesson-place").put_text(&format!("{} of {}", index + 1, lesson.steps.len()));
    bar.find("#lesson-text").put_text(&step.text);
    bar.find("#lesson-question").put_text(&step.question);
    let has_left = state.has_left_step();
    let scope =
        if has_left && !step.answer.is_empty() { "For this step’s settings, which you have left: " } else { "" };
    bar.find("#lesson-answer").put_text(&format!("{scope}{}", step.answer)).flag("data-stale", has_left);
    bar.find("#lesson-reveal").show(!step.answer.is_empty());
    // Not `disabled`, which would drop the keyboard's focus.
    bar.find("#lesson-back").put("aria-disabled", &(index == 0).to_string());
    bar.find("#lesson-next").put_text(if index + 1 == lesson.steps.len() { "Finish" } else { "Next" });
    bar.find("#lesson-return").show(has_left);
}

/// Takes eyes and keyboard to the bar.
pub fn attend() {
    dom::focus(&dom::by_id("lesson-next"));
    dom::window().scroll_to_with_x_and_y(0.0, 0.0);
}
