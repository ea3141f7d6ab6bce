//! What the page says about its state: busy or done, errors, and the notes on the problem.

use super::App;
use super::dom::{self, Edit, by_id};
use layerlab_setup::{Error, Topic};
use wasm_bindgen::UnwrapThrowExt;

/// The characters shown on each side of a mistake.
const CONTEXT: usize = 24;

/// A message that stays until it is dismissed, or another takes its place.
pub fn tell(text: &str) {
    by_id("message-text").put_text(text);
    by_id("message").show(true);
}

pub fn sentence(error: &Error) -> String {
    format!("{}{}", error.message, if error.message.ends_with(['.', '?']) { "" } else { "." })
}

impl App {
    fn fault(&self) -> Option<&Error> {
        self.error.as_ref().or(self.results.frame.error.as_ref())
    }

    pub(super) fn show_state(&self) {
        let (results, schedule) = (&self.results, &self.schedule);
        let has_work = results.wanted_frame.is_some() || !results.wanted.is_empty();
        let is_working = has_work && !schedule.is_stopped && !schedule.is_broken();
        let state = match () {
            () if self.address.is_pending => "busy",
            () if self.fault().is_some() || self.address.is_damaged || schedule.is_broken() => "error",
            () if is_working || !self.outdated.is_empty() || self.draft.is_shown => "busy",
            () => "done",
        };
        dom::body()
            .put("data-state", state)
            .flag("data-working", is_working)
            .flag("data-stopped", has_work && schedule.is_stopped);
        let done = results.most_wanted.saturating_sub(results.wanted.len()) as f64 + schedule.progress();
        by_id("progress").put_property("value", done / results.most_wanted.max(1) as f64);
    }

    pub(super) fn show_messages(&self) {
        self.show_fault();
        self.show_notes();
        self.mark_stale_figures();
    }

    fn show_fault(&self) {
        let fault = self.fault();
        let comfort =
            self.results.frame.value.as_ref().map_or("", |_| " The plots are those of the last setup that worked.");
        let text = fault.map_or(String::new(), |error| sentence(error) + comfort);
        by_id("fault").put_text(&text);

        let (key, beside) = (fault.and_then(|error| error.key.as_deref()), by_id("field-error"));
        beside.show(false);
        for control in dom::all("input[type=text][data-key], input[type=text][data-parameter]") {
            let is_at_fault = key.is_some()
                && control.get_attribute("data-key").or(control.get_attribute("data-parameter")).as_deref() == key;
            control.put("aria-invalid", &is_at_fault.to_string()).put("aria-errormessage", "fault");
            let row = control.closest(".control").ok().flatten().filter(|row| is_at_fault && row.client_height() > 0);
            if let Some((row, error)) = row.zip(fault) {
                row.append_child(beside.show(true).clear()).unwrap_throw();
                self.point_at(error, &control.typed());
            }
        }
    }

    fn point_at(&self, error: &Error, typed: &str) {
        let beside = by_id("field-error");
        if let Some(span) = &error.span {
            let part = |from: usize, to: usize| typed.chars().take(to).skip(from).collect::<String>();
            let code = beside.child("code", &part(span.start.saturating_sub(CONTEXT), span.start));
            code.child(
                "mark",
                Some(part(span.start, span.end.min(span.start + CONTEXT)))
                    .filter(|text| !text.is_empty())
                    .as_deref()
                    .unwrap_or("\u{a0}"),
            );
            code.child("span", &part(span.end, span.end + CONTEXT));
        }
        beside.child("span", &sentence(error));
    }

    fn show_notes(&self) {
        let Some(overview) = self.results.frame.value.as_ref().map(|frame| &frame.overview) else { return };
        by_id("warning").put_text(&overview.warnings.join(" "));
        let list = by_id("notes");
        if list.renew(&overview.notes.iter().map(|note| note.text.as_str()).collect::<String>()) {
            for note in &overview.notes {
                let item = list.child("li", &note.text);
                if note.topic == Topic::CornerToGrade {
                    item.child("button", "Grade the corners")
                        .put("type", "button")
                        .put("class", "link")
                        .put("data-action", "grade");
                }
            }
        }
    }
}
