//! When the address is written, and which changes make a step of the Back button.

use layerlab_setup::Key;
use std::mem::take;

/// In milliseconds. Browsers refuse more than about ten writes a second.
const BETWEEN_WRITES: f64 = 150.0;
/// In milliseconds: how far the address may lag behind a gesture that goes on. A write costs the browser as much as
/// a step of a slider.
const LONGEST_LAG: f64 = 1000.0;
/// In milliseconds: longer than the pauses within one drag or one typed word.
const GESTURE_PAUSE: f64 = 800.0;

/// What made a change. Changes by the same gesture in quick succession are one step of the Back button.
#[derive(Debug, PartialEq)]
pub enum Gesture {
    /// Typing in the problem's field, however long it pauses.
    Text,
    SetupKey(Key),
    ViewKey(&'static str),
    Parameter(String),
    AddParameter,
    RemoveParameter,
    /// The name of the preset or the file.
    Open(String),
    Pin,
    FieldsTable,
    LessonStep(usize),
    LeaveLesson,
}

#[derive(Default)]
pub struct AddressHistory {
    /// The state has changed since the address was written.
    pub is_pending: bool,
    /// The address could not be read. It stays as it is until the user changes something.
    pub is_damaged: bool,
    starts_entry: bool,
    last_write: f64,
    last_gesture: Option<Gesture>,
    last_gesture_time: f64,
}

impl AddressHistory {
    /// The browser has gone to an address, so a write that was waiting is void.
    pub fn note_arrival(&mut self, is_damaged: bool) {
        *self = Self { is_damaged, last_write: self.last_write, ..Self::default() };
    }

    /// Gives the milliseconds until the address may be written, unless a write is waiting already. A change with no
    /// gesture is no step of the Back button.
    pub fn note_change(&mut self, gesture: Option<Gesture>, now: f64) -> Option<f64> {
        if gesture.is_some() {
            let has_paused = now - self.last_gesture_time > GESTURE_PAUSE && gesture != Some(Gesture::Text);
            self.starts_entry |= gesture != self.last_gesture || has_paused;
            self.last_gesture = gesture;
            self.last_gesture_time = now;
        }
        self.is_damaged = false;
        if self.is_pending {
            return None;
        }
        self.is_pending = true;
        Some(self.last_write + BETWEEN_WRITES - now)
    }

    pub fn end_gesture(&mut self) {
        self.last_gesture = None;
    }

    /// The milliseconds by which a write that is due should wait for its gesture to pause. A new entry never waits.
    pub fn postponement(&self, now: f64) -> Option<f64> {
        let until = (self.last_gesture_time + BETWEEN_WRITES).min(self.last_write + LONGEST_LAG);
        (!self.starts_entry && until > now).then_some(until - now)
    }

    /// Gives whether this write starts a new entry.
    pub fn note_write(&mut self, now: f64) -> bool {
        self.is_pending = false;
        self.last_write = now;
        take(&mut self.starts_entry)
    }
}
