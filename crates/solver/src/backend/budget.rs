//! The limit of work of a solve.

use crate::Work;
use std::cell::Cell;

/// What a solve may still spend, and what it has done.
pub(crate) struct Budget {
    /// In operations.
    left: Cell<f64>,
    work: Cell<Work>,
}

impl Budget {
    pub fn new(operations: f64) -> Self {
        Self { left: operations.into(), work: Cell::default() }
    }

    pub fn left(&self) -> f64 {
        self.left.get()
    }

    pub fn work(&self) -> Work {
        self.work.get()
    }

    pub fn spend(&self, operations: f64) {
        self.left.set(self.left() - operations);
    }

    /// Lets `attempt` have only a share of what is left.
    pub fn with_share<T>(&self, share: f64, attempt: impl FnOnce() -> T) -> T {
        let kept = (1.0 - share) * self.left().max(0.0);
        self.spend(kept);
        let outcome = attempt();
        self.spend(-kept);
        outcome
    }

    pub fn count(&self, operations: f64, count: impl FnOnce(&mut Work)) {
        let mut work = self.work();
        count(&mut work);
        self.work.set(work);
        self.spend(operations);
    }
}
