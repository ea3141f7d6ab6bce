//! The list of lessons, and the bar that walks through one.

use super::dom::{self, Edit, by_id};
use super::figures::Panel;
use super::{App, view};
use layerlab_setup::{Error, Lesson, Link};

macro_rules! lessons {
    ($($name:literal)*) => { [$(($name, include_str!(concat!("../../../www/lessons/", $name, ".toml")))),*] };
}

const BUILT_IN: [(&str, &str); 7] =
    lessons!("layers" "uniform-mesh" "three-meshes" "shift" "balanced-norm" "time-stepping" "corners");
/// The name of the lesson that was opened from a file, and the key under which the browser keeps that file.
const OWN: &str = "file";
const STORAGE_KEY: &str = "layerlab.lesson";
/// Settings of the view that are the user's, whatever a step says.
const KEPT: [&str; 2] = ["present", "theme"];

pub struct Lessons(Vec<(&'static str, Lesson)>);

fn storage() -> Option<web_sys::Storage> {
    dom::window().local_storage().ok()?
}

impl Lessons {
    pub fn load() -> Self {
        // Each character stands for one byte of the file.
        let own = storage()
            .and_then(|storage| storage.get_item(STORAGE_KEY).ok()?)
            .map(|text| text.chars().map(|c| c as u8).collect());
        let files =
            BUILT_IN.iter().map(|(name, file)| (*name, file.as_bytes().to_vec())).chain(own.map(|bytes| (OWN, bytes)));
        Self(files.filter_map(|(name, bytes)| Some((name, Lesson::from_bytes(&bytes).ok()?))).collect())
    }

    pub fn list(&self) {
        let list = by_id("lesson-list");
        list.clear();
        for (name, lesson) in &self.0 {
            let button = list.child("li", "").child("button", "");
            button
                .put("type", "button")
                .put("data-action", "start-lesson")
                .put("value", name)
                .child("strong", if lesson.title.is_empty() { "Your lesson" } else { &lesson.title });
            button.child("span", &lesson.summary);
        }
    }

    fn named(&self, name: &str) -> Option<&Lesson> {
        self.0.iter().find(|(known, _)| *known == name).map(|(_, lesson)| lesson)
    }
}

impl App {
    /// The open lesson, and the index of its present step.
    pub(super) fn lesson(&self) -> Option<(&Lesson, usize)> {
        let lesson = self.lessons.named(self.view().get("lesson"))?;
        Some((lesson, (self.view().number("step").unwrap_or(1.0) as usize).clamp(1, lesson.steps.len()) - 1))
    }

    pub(super) fn open_lesson_file(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let lesson = Lesson::from_bytes(bytes)?;
        // Without storage the lesson still runs, until the page is reloaded.
        storage().map(|storage| {
            storage.set_item(STORAGE_KEY, &bytes.iter().map(|&byte| char::from(byte)).collect::<String>())
        });
        self.lessons.0.retain(|(name, _)| *name != OWN);
        self.lessons.0.push((OWN, lesson));
        self.lessons.list();
        self.go_to_step(OWN, 0);
        self.show_lesson();
        Ok(())
    }

    fn state_of_step(&self, name: &str, index: usize) -> Option<Link> {
        let mut link = self.lessons.named(name)?.steps.get(index)?.state.clone();
        let given = std::mem::take(&mut link.view);
        let own = KEPT.iter().map(|&key| (key, self.view().get(key)));
        let step = (index + 1).to_string();
        let settings = given
            .iter()
            .map(|(key, text)| (key.as_str(), text.as_str()))
            .chain(own)
            .chain([("lesson", name), ("step", &step)]);
        settings.for_each(|(key, text)| view::set(&mut link.view, key, text));
        Some(link)
    }

    pub(super) fn go_to_step(&mut self, name: &str, index: usize) {
        if let Some(state) = self.state_of_step(name, index) {
            self.motion = None;
            self.change(Some(&format!("step {index}")), |link| *link = state);
        }
    }

    /// With 0, back to the state of the present step.
    pub(super) fn move_in_lesson(&mut self, steps: isize) {
        let name = self.view().get("lesson").to_owned();
        self.lesson()
            .and_then(|(_, index)| index.checked_add_signed(steps))
            .into_iter()
            .for_each(|index| self.go_to_step(&name, index));
    }

    pub(super) fn show_lesson(&self) {
        let lesson = self.lesson();
        by_id("lesson").show(lesson.is_some());
        dom::body().flag("data-in-lesson", lesson.is_some());
        let look = lesson.map_or("", |(lesson, index)| &lesson.steps[index].look);
        Panel::ALL.iter().for_each(|panel| _ = panel.element().flag("data-pointed-at", panel.name() == look));
        let Some((lesson, index)) = lesson else { return };
        let step = &lesson.steps[index];
        let place = format!("{} of {}", index + 1, lesson.steps.len());
        for (id, text) in [
            ("title", &lesson.title),
            ("place", &place),
            ("text", &step.text),
            ("question", &step.question),
            ("answer", &step.answer),
        ] {
            by_id(&format!("lesson-{id}")).put_text(text);
        }
        by_id("lesson-reveal").show(!step.answer.is_empty());
        // Not `disabled`, which would drop the keyboard's focus.
        by_id("lesson-back").put("aria-disabled", &(index == 0).to_string());
        by_id("lesson-next").put_text(if index + 1 == lesson.steps.len() { "Finish" } else { "Next" });
        let mut present = self.link.clone();
        present.view.remove("answer");
        by_id("lesson-return").show(self.state_of_step(self.view().get("lesson"), index) != Some(present));
    }
}
