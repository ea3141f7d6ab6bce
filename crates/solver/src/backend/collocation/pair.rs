//! Two collocated solutions on the same cells and steps, with what may be wrong with both.

use super::cut::CutEffect;
use super::piecewise::Piecewise;
use super::trajectory::Trajectory;
use crate::backend::Columns;
use crate::estimate::{ESTIMATE, Jumps, Unseen};
use crate::model::Model;
use crate::numerics::raise;
use std::sync::Arc;

#[derive(Debug)]
pub(crate) struct CollocationPair {
    /// The higher one, which is the answer, and the lower.
    pub solutions: [Arc<Trajectory>; 2],
    /// Of a boundary value problem: the responses to round-off, what the iteration has left, and the response to what
    /// the samples miss.
    pub(super) noise: Vec<Piecewise>,
    pub(super) missed: Option<Piecewise>,
    pub(super) cut: CutEffect,
    /// In time: the gap of each field in each step.
    pub(super) gaps: Columns,
    /// As shares of u.
    pub(super) remainder: f64,
    pub(super) unseen: Unseen,
    /// See [`Evidence`].
    pub(super) amplification: Option<f64>,
    pub(super) growth: f64,
    pub(super) jumps: Jumps,
}

impl CollocationPair {
    pub(super) fn new(solutions: [Trajectory; 2]) -> Self {
        Self {
            solutions: solutions.map(Arc::new),
            noise: Vec::new(),
            missed: None,
            cut: CutEffect::default(),
            gaps: Vec::new(),
            remainder: 0.0,
            unseen: Unseen::default(),
            amplification: Some(1.0),
            growth: 0.0,
            jumps: Jumps::default(),
        }
    }

    pub(super) fn stationary(model: &Arc<Model>, solutions: [Piecewise; 2]) -> Self {
        Self::new(solutions.map(|own| Trajectory::stationary(model, own)))
    }

    /// About max |u| of each field and constant.
    pub(super) fn sizes(&self) -> Vec<f64> {
        let high = &self.solutions[0];
        let mut sizes = high.initial.sizes();
        for step in (0..high.steps.len()).step_by(high.steps.len().div_ceil(256)) {
            raise(&mut sizes, &high.at(Some((step, 1.0))).sizes());
        }
        sizes
    }

    /// As functions of `origin` + `ratio`·(x − `origin`).
    pub(super) fn stretch(&mut self, origin: f64, ratio: f64) {
        self.solutions = self
            .solutions
            .each_ref()
            .map(|own| Trajectory::stationary(&own.model, own.last().stretched(origin, ratio)).into());
        self.noise.iter_mut().chain(&mut self.missed).for_each(|own| *own = own.stretched(origin, ratio));
        self.unseen.x = origin + ratio * (self.unseen.x - origin);
    }

    /// A bound on what `vectors` add to a derivative in any cell.
    fn largest_of<'a>(vectors: impl Iterator<Item = &'a Piecewise>, field: usize, order: usize) -> f64 {
        vectors.map(|own| own.largest_bound(field, order)).sum()
    }

    pub(super) fn round_off(&self, field: usize) -> f64 {
        ESTIMATE.safety * Self::largest_of(self.noise.iter(), field, 0)
    }

    pub(super) fn missed_of(&self, field: usize) -> f64 {
        Self::largest_of(self.missed.iter(), field, 0)
    }

    /// What the cut may still do to a derivative of a field of this `size`.
    pub(super) fn of_the_cut(&self, field: usize, order: usize, size: f64) -> f64 {
        let changes = self.cut.changes.get(field).map_or(0.0, |own| own[order.min(own.len() - 1)]);
        ESTIMATE.safety * (changes + self.cut.unmet * size)
    }
}
