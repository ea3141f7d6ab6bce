//! The text in the problem's field. The problem is a function of that text alone; an edit keeps the title and the
//! method around it, and a replacement keeps nothing. Other controls write their changes back into the text.

use super::action::Effect;
use super::applicable;
use super::history::Gesture;
use super::presets;
use super::snapshot::PageSnapshot;
use super::turn::Turn;
use super::view::Setting;
use layerlab_setup::{Key, Reading, Setup, SetupError};

/// Stands for an emptied field, since a view with no text shows that of the setup.
const BLANK: &str = " ";
/// An equation that is less like the one before than this is another.
const ALIKE: f64 = 0.5;

/// From the first key in the field until it is left.
pub struct Editing {
    before: PageSnapshot,
    text: String,
    reading: Option<Reading>,
    is_replaced: bool,
}

pub fn read(text: &str) -> Result<Reading, SetupError> {
    Reading::new(text, &[], &[])
}

/// What the field shows.
pub fn text_of(setup: &Setup, typed: &str) -> String {
    if typed.is_empty() { setup.to_text() } else { typed.into() }
}

pub fn set(turn: &mut Turn, text: &str) {
    let mut next = turn.state.snapshot();
    let last = text_of(&next.setup, &next.view.text);
    let mut editing = turn.state.editing.take().unwrap_or_else(|| Editing {
        before: next.clone(),
        reading: read(&last).ok(),
        text: last.clone(),
        is_replaced: false,
    });
    if text == editing.text {
        editing.is_replaced = false;
        next.setup = editing.before.setup.clone();
        next.view.set(Setting::Text(editing.before.view.text.clone()));
    } else {
        let reading = read(text).ok();
        let is_same_equation = reading.as_ref().is_some_and(|new| editing.likeness(new) == 1.0);
        editing.is_replaced |=
            text.trim().is_empty() || (2 * shared(&last, text) < last.chars().count() && !is_same_equation);
        next.setup = match &reading {
            Some(new) if !editing.is_replaced && editing.likeness(new) >= ALIKE => editing.edited(new.setup()),
            Some(new) => presets::with_graded_cap(new.setup().clone()),
            None if editing.is_replaced => presets::with_graded_cap(Setup::default().with_problem_of(&next.setup)),
            None => next.setup,
        };
        next.view.set(Setting::Text(if text.is_empty() { BLANK } else { text }.into()));
    }
    turn.commit(Some(Gesture::Text), next);
    turn.state.editing = Some(editing);
}

/// The characters that two texts share at their starts and at their ends.
fn shared(old: &str, new: &str) -> usize {
    let start = old.chars().zip(new.chars()).take_while(|(a, b)| a == b).count();
    start + old.chars().rev().zip(new.chars().rev()).take_while(|(a, b)| a == b).count()
}

impl Editing {
    /// Of the equation to that before, from 0 to 1. Mending a text that could not be read is an edit.
    fn likeness(&self, new: &Reading) -> f64 {
        let Some(old) = &self.reading else { return ALIKE };
        let [old, new] = [old, new].map(|reading| reading.setup().text(Key::Equation).unwrap_or(""));
        let start = |text: &str| text.chars().take(200).collect::<String>();
        if old == new { 1.0 } else { strsim::normalized_levenshtein(&start(old), &start(new)).min(0.99) }
    }

    /// The setup before, with the problem of `new`. A preset stays one while only ε and its parameters change.
    fn edited(&self, new: &Setup) -> Setup {
        let before = &self.before.setup;
        if let Some(old) = self.reading.as_ref().map(Reading::setup)
            && with_values(old, old, new).has_problem_of(new)
            && old.parameters().iter().all(|own| before.parameters().iter().any(|other| other.name == own.name))
            && let changed = with_values(before, old, new)
            && read(&changed.to_text()).is_ok_and(|again| again.setup().has_problem_of(new))
            && changed.resolve().is_ok()
        {
            return changed;
        }
        let mut edited = before.with_equation().unwrap_or_else(|_| before.clone()).with_problem_of(new);
        presets::leave(&mut edited, before);
        applicable::fit_method(&mut edited);
        edited
    }
}

/// `setup` with the values of ε and of the parameters in which `new` differs from `old`.
fn with_values(setup: &Setup, old: &Setup, new: &Setup) -> Setup {
    let mut changed = setup.clone();
    if old.text(Key::Eps) != new.text(Key::Eps) {
        changed.put(Key::Eps, new.text(Key::Eps).unwrap_or(""));
    }
    for mut own in setup.parameters().iter().cloned() {
        let value = |setup: &Setup| {
            setup.parameters().iter().find(|other| other.name == own.name).map(|other| other.value.clone())
        };
        if let Some(value) = value(new).filter(|new| Some(new) != value(old).as_ref()) {
            own.value = value;
            changed.set_parameter(own);
        }
    }
    changed
}

pub fn end(turn: &mut Turn) {
    // What was solved on the way to a mistake is a fragment of the text, and no problem that anyone asked for.
    if let Some(Editing { before, .. }) = turn.state.editing.take().filter(|own| own.before.setup != turn.state.setup) {
        turn.effects.push(Effect::Recall(before.setup));
    }
    turn.state.history.end_gesture();
}

/// Keeps the typed text true to a setup that another control, or a link, has changed.
pub fn follow(next: &mut PageSnapshot) {
    // A mistake, in the text or in another field, must not cost what was typed.
    if next.view.text.is_empty() || next.setup.resolve().is_err() {
        return;
    }
    if let Ok(reading) = read(&next.view.text) {
        let text = reading.with_values_of(&next.setup).unwrap_or_default();
        next.view.set(Setting::Text(text));
    }
}

/// The reading of a typed text, and the mistake to show: that of the text, or else `error` of the setup.
pub fn check(setup: &Setup, typed: &str, error: Option<SetupError>) -> (Option<Reading>, Option<SetupError>) {
    let is_of_field =
        error.as_ref().is_some_and(|error| matches!(error.blamed(), Some(Key::Equation | Key::Conditions)));
    if typed.is_empty() && !is_of_field {
        return (None, error);
    }
    let reading = match read(&text_of(setup, typed)) {
        Ok(reading) => reading,
        Err(error) => return (None, Some(error)),
    };
    let has_open_names = reading.assumptions().iter().any(|own| own.is_name);
    let is_of_text = has_open_names || (error.is_some() && reading.setup().resolve().is_err());
    let error = if is_of_text { reading.complete().err() } else { error };
    (Some(reading), error)
}
