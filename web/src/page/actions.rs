//! What the buttons do.

use super::dom::{self, Edit, by_id};
use super::figures::Panel;
use super::motion::Kind;
use super::{App, export, status, view};
use layerlab_setup::{Lesson, Preset, Setup};
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};

impl App {
    pub(super) fn press(&mut self, button: &Element) {
        let value = button.typed();
        if let Some(key) = button.get_attribute("data-view") {
            let is_undone = button.has_attribute("data-toggles") && self.view().get(&key) == value;
            return self.set_view(&key, if is_undone { "" } else { &value });
        }
        match button.get_attribute("data-action").unwrap_or_default().as_str() {
            "play" => self.toggle_motion(Kind::Play),
            "sweep" => self.toggle_motion(Kind::Sweep),
            "stop" => self.stop(),
            "resume" => self.follow_link(None),
            "follow-k" => {
                self.set_key("q", "");
                dom::focus(&by_id("q"));
            }
            "grade" => self.set_key("corner_grading", "true"),
            "pin" => self.change(Some("pin"), |link| link.pinned = link.pinned.is_none().then(|| link.setup.clone())),
            "remove-parameter" => self.change(Some("remove"), |link| link.setup.remove_parameter(&value)),
            "open" => by_id("file").unchecked_into::<HtmlElement>().click(),
            "save" => export::save(&self.file_name(), self.link.setup.to_toml().as_bytes()),
            "share" => {
                self.show_sharing();
                dom::open_dialog("share");
            }
            "copy" => export::copy(&by_id(&value).typed(), button),
            "numbers" => Panel::ALL
                .into_iter()
                .filter(|panel| panel.element().contains(Some(button)))
                .for_each(|panel| self.inspect(panel)),
            "export" => _ = self.export(&value, button),
            "theme" => self.set_view("theme", if self.view().is_dark() { "light" } else { "dark" }),
            "present" => self.present(!self.view().is_presenting()),
            "dismiss" => _ = by_id("message").show(false),
            "start-lesson" => {
                self.go_to_step(&value, 0);
                dom::focus(&by_id("lesson-next"));
                dom::window().scroll_to_with_x_and_y(0.0, 0.0);
            }
            "lesson-next" if self.lesson().is_some_and(|(lesson, index)| index + 1 == lesson.steps.len()) => {
                self.leave_lesson("lessons")
            }
            "lesson-next" => self.move_in_lesson(1),
            "lesson-back" => self.move_in_lesson(-1),
            "lesson-return" => self.move_in_lesson(0),
            "lesson-leave" => self.leave_lesson("explore"),
            _ => {}
        }
    }

    fn leave_lesson(&mut self, tab: &str) {
        let settings = [("lesson", ""), ("step", ""), ("answer", ""), ("tab", tab)];
        self.change(Some("leave"), |link| settings.iter().for_each(|(key, text)| view::set(&mut link.view, key, text)));
    }

    pub(super) fn present(&mut self, is_on: bool) {
        self.set_view("present", &is_on.to_string());
        let document = dom::document();
        // Where the browser refuses the full screen, as on some phones, the large type still helps.
        match document.document_element().filter(|_| document.fullscreen_enabled()) {
            Some(root) if is_on => _ = root.request_fullscreen(),
            Some(_) if document.fullscreen_element().is_some() => document.exit_fullscreen(),
            _ => {}
        }
    }

    fn replace_setup(&mut self, gesture: &str, setup: Setup) {
        self.motion = None;
        self.change(Some(gesture), |link| {
            // The problem's pane shows where the mistake is.
            if setup.resolve().is_err() {
                view::set(&mut link.view, "pane", "problem");
            }
            link.setup = setup;
            link.view.retain(|key, text| key != "t" && !(key == "tab" && text != "table"));
        });
    }

    pub(super) fn choose_preset(&mut self, name: &str) {
        Preset::named(name).into_iter().for_each(|preset| self.replace_setup(name, preset.setup()));
    }

    pub(super) fn open_file(&mut self, name: &str, bytes: &[u8]) {
        by_id("message").show(false);
        let outcome = if Lesson::is_in(bytes) {
            self.open_lesson_file(bytes)
        } else {
            Setup::from_bytes(bytes).map(|setup| self.replace_setup(name, setup))
        };
        outcome.unwrap_or_else(|error| status::tell(&format!("{name} was not opened: {}", status::sentence(&error))));
    }

    fn file_name(&self) -> String {
        let title = self.link.setup.get("title").unwrap_or("").replace('\'', "").to_lowercase();
        let words: Vec<&str> =
            title.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).take(8).collect();
        format!("{}.toml", if words.is_empty() { "problem".into() } else { words.join("-") })
    }
}
