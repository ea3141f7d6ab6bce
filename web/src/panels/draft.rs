//! On a slow device a costly figure is drawn with fewer pixels while it keeps changing, and in full once it rests.

use crate::browser::dom;
use crate::message::{Message, post};

/// In milliseconds: the pause that counts as rest. It is several frames even of a slow device.
const REST: f64 = 120.0;
/// In milliseconds: the cost from which a full drawing leaves too little of a frame for the browser's own work.
const SLOW: f64 = 7.0;

#[derive(Default)]
pub struct Draft {
    pub is_shown: bool,
    pub last_drawn: f64,
    full_cost: f64,
}

impl Draft {
    pub fn is_due(&self) -> bool {
        self.full_cost > SLOW && dom::now() - self.last_drawn < REST
    }

    /// Notes a drawing that began at `start`. After a draft, a message will say when the pause is over.
    pub fn note(&mut self, panel: &'static str, start: f64, is_draft: bool) {
        let end = dom::now();
        self.is_shown = is_draft;
        self.last_drawn = end;
        if is_draft {
            dom::after(REST, move || post(Message::Rested(panel, end)));
        } else {
            self.full_cost = end - start;
        }
    }
}
