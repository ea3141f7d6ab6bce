//! The discrete solution on all steps.

use crate::time::Stages;
use crate::{Discretisation, Error, Point, Profile, Stepper, Work};

/// Progress is reported after this many steps.
const STEPS_AT_ONCE: usize = 8;

/// U on all steps.
#[derive(Clone, Debug)]
pub struct Solution {
    discretisation: Discretisation,
    initial: Vec<f64>,
    pub(crate) stages: Stages,
    work: Work,
}

impl Discretisation {
    /// Solves, and keeps every step. For a few values of a large problem, a [`Stepper`] needs far less memory.
    pub fn solve(&self) -> Result<Solution, Error> {
        self.solve_with_progress(|_| {})
    }

    /// As [`Self::solve`]; `progress` receives the share of the steps that is done.
    pub fn solve_with_progress(&self, progress: impl FnMut(f64)) -> Result<Solution, Error> {
        Ok(self.solve_and_keep_factors(progress)?.0)
    }

    /// The stepper that is left has its factors, and no steps.
    pub(crate) fn solve_and_keep_factors(&self, mut progress: impl FnMut(f64)) -> Result<(Solution, Stepper), Error> {
        self.check_storage()?;
        let mut stepper = Stepper::new(self)?;
        let initial = stepper.stages.state().to_vec();
        stepper.stages.keep(self.steps() * self.dg().stages());
        while stepper.taken < self.steps() {
            stepper.advance_to(self.steps().min(stepper.taken + STEPS_AT_ONCE) - 1)?;
            progress(stepper.taken as f64 / self.steps() as f64);
        }
        let stages = std::mem::replace(&mut stepper.stages, Stages::new(&[]));
        Ok((Solution { discretisation: self.clone(), initial, work: stepper.work(), stages }, stepper))
    }
}

impl Solution {
    /// What it was solved on.
    pub fn discretisation(&self) -> &Discretisation {
        &self.discretisation
    }

    /// What the solve took.
    pub fn work(&self) -> Work {
        self.work
    }

    /// U(·, t). At a step's end it is the limit from the left, at 0 the projected initial datum.
    /// A stationary problem ignores `t`.
    pub fn at(&self, t: f64) -> Result<Profile, Error> {
        Ok(match self.discretisation.locate_time(t)? {
            Some(place) => Profile::within_step(&self.discretisation, &self.stages, place),
            None => Profile::new(&self.discretisation, self.initial.clone()),
        })
    }

    /// U(x, t), with the conventions of [`Self::at`].
    pub fn value(&self, x: Point, t: f64) -> Result<f64, Error> {
        self.at(t)?.value(x)
    }
}
