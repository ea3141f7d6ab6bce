//! A stale panel dims only after a while, so that one which follows a slider does not flicker. A delay in the style
//! sheet would do that too, but would have the browser start an animation at each step of the slider.

use crate::browser::dom;
use crate::message::{Message, post};

/// In milliseconds.
const DELAY: f64 = 250.0;

#[derive(Default)]
pub struct Dimming {
    pub is_on: bool,
    stale_since: Option<f64>,
}

impl Dimming {
    /// When the panel turns stale, a message will say when the delay is over.
    pub fn note(&mut self, panel: &'static str, is_current: bool) {
        if is_current {
            *self = Self::default();
        } else if self.stale_since.is_none() {
            let now = dom::now();
            self.stale_since = Some(now);
            dom::after(DELAY, move || post(Message::Overdue(panel, now)));
        }
    }

    /// Dims it, unless it has been current after `since`.
    pub fn end_delay(&mut self, since: f64) {
        self.is_on |= self.stale_since == Some(since);
    }
}
