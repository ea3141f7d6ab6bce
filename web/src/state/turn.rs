//! One update in progress. Every change to setup, pinned setup or view goes through here, so that the model, the
//! address and the work always follow.

use super::action::{Action, Effect, Facts};
use super::current::PageState;
use super::history::Gesture;
use super::snapshot::PageSnapshot;
use super::stretch::{self, Stretch};
use super::view::Setting;
use super::{draft, new_names, presets};
use layerlab_setup::{Key, SetupError};

pub struct Turn<'a> {
    pub state: &'a mut PageState,
    pub facts: Facts,
    pub effects: &'a mut Vec<Effect>,
}

/// An error's message, with a full stop. It gets a capital unless it may start with a key.
pub fn sentence(error: &SetupError) -> String {
    let message = error.message.strip_prefix("the ").map_or(error.message.clone(), |rest| format!("The {rest}"));
    if message.ends_with(['.', '?']) { message } else { message + "." }
}

impl Turn<'_> {
    /// Goes to `next`. A change with no gesture is no step of the Back button.
    pub fn commit(&mut self, gesture: Option<Gesture>, mut next: PageSnapshot) {
        let is_new_setup = next.setup != self.state.setup;
        match gesture {
            Some(Gesture::Text) => {}
            Some(Gesture::Open(_) | Gesture::LessonStep(_)) => {
                next.view.set(Setting::Text(String::new()));
                self.state.motion = None;
                self.state.editing = None;
                self.state.message = None;
            }
            _ if is_new_setup => draft::follow(&mut next),
            _ => {}
        }
        // It is about an address that is now replaced.
        if self.state.history.is_damaged {
            self.state.message = None;
        }
        let is_new_text = next.view.text != self.state.view.text;
        if is_new_setup || is_new_text {
            self.state.editing = None;
        }
        let is_new_look = next.view != self.state.view || next.pinned != self.state.pinned;
        if !is_new_setup && !is_new_look && !self.state.history.is_damaged {
            return;
        }
        if let Some(delay) = self.state.history.note_change(gesture, self.facts.now) {
            self.effects.push(Effect::After(delay, Action::WriteAddress));
        }
        if is_new_setup || next.view.tab != self.state.view.tab {
            self.effects.push(Effect::HoldStudies);
        }
        if is_new_setup || self.facts.prefers_reduced_motion {
            self.state.stretch = Stretch::at_rest(next.view.axis);
        } else if next.view.axis != self.state.view.axis {
            stretch::start(self);
        }
        self.adopt(next);
        if is_new_setup || is_new_text {
            self.resolve();
        }
        if is_new_look {
            self.effects.push(Effect::Redraw);
        }
        self.effects.push(Effect::Compute);
    }

    pub fn set(&mut self, setting: Setting) {
        let gesture = Gesture::ViewKey(setting.key());
        let mut next = self.state.snapshot();
        next.view.set(setting);
        self.commit(Some(gesture), next);
    }

    pub fn set_key(&mut self, key: Key, text: &str) {
        let mut next = self.state.snapshot();
        presets::edit(&mut next.setup, key, text);
        self.commit(Some(Gesture::SetupKey(key)), next);
    }

    /// Takes all to have changed, and leaves the address as it is.
    pub fn refresh(&mut self) {
        self.resolve();
        self.effects.extend([Effect::HoldStudies, Effect::Redraw, Effect::Compute]);
    }

    pub fn read_address(&mut self, fragment: &str) {
        let snapshot = PageSnapshot::of_fragment(fragment, self.state.embed.as_ref());
        self.state.history.note_arrival(snapshot.is_err());
        match snapshot {
            Ok(mut snapshot) => {
                draft::follow(&mut snapshot);
                self.state.editing = None;
                self.state.motion = None;
                self.state.message = None;
                self.state.stretch = Stretch::at_rest(snapshot.view.axis);
                self.adopt(snapshot);
            }
            Err(error) => self.state.message = Some(format!("This link cannot be opened: {}", sentence(&error))),
        }
        self.refresh();
    }

    pub fn write_address(&mut self) {
        if !self.state.history.is_pending {
            return;
        }
        if let Some(delay) = self.state.history.postponement(self.facts.now) {
            return self.effects.push(Effect::After(delay, Action::WriteAddress));
        }
        let is_new_step = self.state.history.note_write(self.facts.now);
        // In a frame, new entries would take over the Back button of the page around it.
        let starts_entry = is_new_step && self.state.embed.is_none();
        self.effects.push(Effect::WriteAddress { link: self.state.snapshot().into_link().encode(), starts_entry });
    }

    fn adopt(&mut self, next: PageSnapshot) {
        self.state.setup = next.setup;
        self.state.pinned = next.pinned;
        self.state.view = next.view;
    }

    fn resolve(&mut self) {
        let state = &mut *self.state;
        let model = state.setup.resolve();
        (state.reading, state.error) = draft::check(&state.setup, &state.view.text, model.as_ref().err().cloned());
        state.new_names = new_names::find(state);
        state.solvable_name = new_names::solvable(state);
        match model {
            Ok(model) if state.error.is_none() => {
                state.method = model.method.clone();
                state.outline = model.problem.outline();
                state.model = model;
                state.uses_eps = state.setup.uses_eps();
                state.readable = Some(state.setup.clone());
            }
            _ => state.method = state.setup.method().unwrap_or_else(|_| state.model.method.clone()),
        }
    }
}
