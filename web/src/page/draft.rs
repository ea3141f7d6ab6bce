//! On a slow device the surface is drawn with fewer pixels while it keeps changing, and in full once it rests.

use super::figures::Panel;
use super::{dom, with_app};

/// In milliseconds: the pause that counts as rest, and the cost from which a full drawing endangers the frame rate.
const REST: f64 = 120.0;
const SLOW: f64 = 7.0;

#[derive(Default)]
pub struct Draft {
    pub is_shown: bool,
    last_drawn: f64,
    full_cost: f64,
}

impl Draft {
    pub fn is_due(&self) -> bool {
        self.full_cost > SLOW && dom::now() - self.last_drawn < REST
    }

    /// Notes a drawing that began at `start`, and has a draft replaced unless another drawing comes first.
    pub fn note(&mut self, start: f64, is_draft: bool) {
        let end = dom::now();
        (self.is_shown, self.last_drawn) = (is_draft, end);
        if !is_draft {
            self.full_cost = end - start;
            return;
        }
        dom::after(REST, move || {
            with_app(|app| {
                if app.draft.last_drawn == end {
                    app.draft = Self::default();
                    app.redraw(&[Panel::Field]);
                }
            });
        });
    }
}
