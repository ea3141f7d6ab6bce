//! Whether the initial datum and the conditions agree where they meet.

use super::boundary::BoundaryCondition;
use super::linear::LinearEquation;
use super::term::TermKind;
use crate::Formula;

/// Data that differ by less than this, relative to 1 + their size, are the same number computed in two ways.
const SAME_VALUE: f64 = 1e-10;
/// A sum of terms counts as zero below this share of their sizes, since second derivatives lose digits.
const CANCELLED: f64 = 1e-9;
/// It also does below this size, where each term is only the rounding error of a zero.
const NOISE: f64 = 1e-13;

impl LinearEquation {
    /// Whether the initial datum misses a boundary value.
    pub fn jumps_in_a_corner(&self) -> bool {
        self.end_time.is_some() && self.conditions.iter().any(|condition| self.start_misses(condition))
    }

    pub(super) fn start_misses(&self, condition: &BoundaryCondition) -> bool {
        let Some(value) = condition.fixed_value(0) else { return false };
        let u = value.value(condition.x.into(), 0.0);
        (self.initial().value(condition.x.into(), 0.0) - u).abs() > SAME_VALUE * (1.0 + u.abs())
    }

    /// The first end at which equation and condition ask for different u_t at t = 0.
    pub fn corner_with_two_speeds(&self) -> Option<f64> {
        self.end_time?;
        let applied = self.applied_to(self.initial());
        let clashes = |condition: &&BoundaryCondition| {
            let Some(value) = condition.fixed_value(0) else { return false };
            let at = |formula: &Formula| formula.value(condition.x.into(), 0.0);
            let mut parts = vec![-at(self.source())];
            for (term, applied) in self.terms().iter().zip(&applied) {
                parts.push(match term.kind {
                    TermKind::Rate => at(&term.applied_to(&value)),
                    _ => at(applied),
                });
            }
            parts.iter().sum::<f64>().abs() > CANCELLED * parts.iter().map(|part| part.abs()).sum::<f64>() + NOISE
        };
        self.conditions.iter().find(clashes).map(|condition| condition.x)
    }
}
