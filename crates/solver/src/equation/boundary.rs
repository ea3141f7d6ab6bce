//! The condition at one end of the domain.

use crate::Formula;

/// u = `value` at `x`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Condition {
    /// The key of a problem file that it comes from.
    pub key: &'static str,
    pub x: f64,
    pub value: Formula,
}

impl Condition {
    pub fn value_at(&self, t: f64) -> f64 {
        self.value.value(self.x.into(), t)
    }
}
