//! One of the two solutions of a march in time.

use super::cells::Cells;
use super::compiled::CompiledSystem;
use super::options::AIM;
use super::piecewise::Piecewise;
use super::step::{SolvedStep, StepStart, initial_data};
use super::system::Collocation;
use super::trajectory::Trajectory;
use crate::backend::{Budget, Failure};
use crate::fem::Dg;

pub(super) struct Marcher<'a> {
    pub dg: &'static Dg,
    pub system: Collocation<'a>,
    pub trajectory: Trajectory,
    /// The solution and its rate, now.
    pub state: [Piecewise; 2],
}

impl<'a> Marcher<'a> {
    pub fn new(compiled: &'a CompiledSystem, state: [Piecewise; 2], q: usize) -> Result<Self, Failure> {
        let trajectory = Trajectory::new(&compiled.model, state[0].clone(), q + 1);
        Ok(Self { dg: Dg::of(q, false), system: Collocation::new(compiled, &state[0].layout)?, trajectory, state })
    }

    pub fn move_to(&mut self, cells: &Cells) -> Result<(), Failure> {
        let (compiled, layout) = (self.system.compiled, self.system.layout.with_cells(cells.clone()));
        self.system = Collocation::new(compiled, &layout)?;
        if self.trajectory.steps.is_empty() {
            self.state = initial_data(compiled, layout, f64::INFINITY);
            self.trajectory.initial = self.state[0].clone();
        } else {
            self.state = self.state.each_ref().map(|own| own.with_values_on(&layout));
        }
        Ok(())
    }

    /// `guess` gives the solution at a place in the step. The `threshold` is a share of the `sizes`.
    pub fn solve(
        &self,
        until: f64,
        guess: &dyn Fn(f64) -> Piecewise,
        (sizes, threshold): (&[f64], f64),
        budget: &Budget,
    ) -> Result<SolvedStep, Failure> {
        let values = self.dg.rule.points.iter().flat_map(|&s| guess(s).on(&self.system.layout).values).collect();
        let before = self.state.each_ref().map(|own| &own.values[..]);
        let start =
            StepStart { dg: self.dg, times: [self.trajectory.end(), until], before, past: &self.trajectory, sizes };
        start.solve(&self.system, values, (10.0 * AIM.for_newton * threshold).max(10.0 * AIM.least), budget)
    }

    pub fn keep(&mut self, until: f64, step: SolvedStep) {
        self.state = [
            step.stages.at_stage(&self.dg.rule, 1.0),
            Piecewise { layout: self.system.layout.clone(), values: step.rate },
        ];
        self.trajectory.times.push(until);
        self.trajectory.steps.push(step.stages);
    }
}
