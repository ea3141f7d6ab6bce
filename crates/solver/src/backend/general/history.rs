//! A solution on all steps, each with its own mesh.

use super::state::{DofLayout, State};
use crate::numerics::{Rule, add_multiple};

/// The values at the stages of a step, one after the other.
#[derive(Clone, Debug)]
pub(super) struct StoredStep {
    pub layout: DofLayout,
    pub values: Vec<f64>,
}

/// A stationary problem has one step, from 0 to 0.
#[derive(Debug)]
pub(crate) struct History {
    rule: Rule,
    pub initial: State,
    pub times: Vec<f64>,
    steps: Vec<StoredStep>,
}

impl StoredStep {
    /// At the place `s` of the step, which may lie beyond its end.
    pub fn at(&self, rule: &Rule, s: f64) -> State {
        let mut values = vec![0.0; self.layout.size()];
        for (stage, own) in self.values.chunks_exact(values.len()).enumerate() {
            add_multiple(&mut values, rule.lagrange(stage, s), own);
        }
        State { layout: self.layout.clone(), values }
    }
}

impl History {
    pub(super) fn new(initial: State, q: usize) -> Self {
        Self { rule: Rule::radau(q + 1), initial, times: vec![0.0], steps: Vec::new() }
    }

    pub(super) fn stationary(state: State) -> Self {
        let mut history = Self::new(state.clone(), 0);
        history.push(0.0, StoredStep { layout: state.layout, values: state.values });
        history
    }

    pub(super) fn push(&mut self, end: f64, step: StoredStep) {
        self.times.push(end);
        self.steps.push(step);
    }

    pub fn q(&self) -> usize {
        self.rule.points.len() - 1
    }

    pub fn steps(&self) -> usize {
        self.steps.len()
    }

    /// The time that has been reached.
    pub fn end(&self) -> f64 {
        self.times[self.steps()]
    }

    pub fn layout(&self, step: usize) -> &DofLayout {
        &self.steps[step].layout
    }

    /// At a place in a step.
    pub fn at(&self, (step, s): (usize, f64)) -> State {
        self.steps[step].at(&self.rule, s)
    }

    /// At the time that has been reached.
    pub fn last(&self) -> State {
        self.steps.last().map_or_else(|| self.initial.clone(), |step| step.at(&self.rule, 1.0))
    }

    /// The step that holds `t`, or the nearest; at a step's end, the step before. There must be one.
    pub(super) fn step_at(&self, t: f64) -> usize {
        self.times.partition_point(|&time| time < t).clamp(1, self.steps()) - 1
    }

    /// `None` up to t = 0, and before the first step is taken.
    pub(super) fn at_time(&self, t: f64) -> Option<State> {
        if t <= 0.0 || self.steps.is_empty() {
            return None;
        }
        let step = self.step_at(t);
        Some(self.at((step, (t - self.times[step]) / (self.times[step + 1] - self.times[step]))))
    }

    /// The degrees of freedom of all steps.
    pub fn unknowns(&self) -> usize {
        let of_a_stage = |DofLayout { mesh, k, unknowns }: &DofLayout| (mesh.cells() * k - 1) * unknowns;
        (self.q() + 1) * self.steps.iter().map(|step| of_a_stage(&step.layout)).sum::<usize>()
    }
}
