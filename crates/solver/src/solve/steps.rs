//! A solution that is read step by step, whether it is stored or still to be computed.

use super::discretisation::Discretisation;
use super::profile::Profile;
use super::solution::Solution;
use super::stepper::{Marching, Stepper};
use crate::Error;

/// A discrete solution that is read step by step.
#[non_exhaustive]
pub enum Steps<'a> {
    /// Solved before.
    Stored(&'a Solution),
    /// Computed while it is read.
    Marching(Box<Stepper>),
}

impl Steps<'_> {
    /// Steps that are still to be computed.
    pub fn marching(discretisation: &Discretisation) -> Result<Self, Error> {
        Ok(Self::Marching(Box::new(Stepper::new(discretisation)?)))
    }

    /// What it is solved on.
    pub fn discretisation(&self) -> &Discretisation {
        match self {
            Self::Stored(solution) => solution.discretisation(),
            Self::Marching(stepper) => stepper.discretisation(),
        }
    }

    /// U(·, t), as [`Solution::at`] gives it. While marching, times must not go back to an earlier step.
    pub fn at(&mut self, t: f64) -> Result<Profile, Error> {
        match self {
            Self::Stored(solution) => solution.at(t),
            Self::Marching(stepper) => stepper.at(t),
        }
    }

    pub(crate) fn interpolate(&mut self, (step, s): (usize, f64), out: &mut [f64]) -> Result<(), Error> {
        match self {
            Self::Stored(solution) => solution.interpolate((step, s), out),
            Self::Marching(stepper) => match &mut stepper.0 {
                Marching::Solved(solution) => solution.interpolate((step, s), out),
                Marching::Linear(stepper) => {
                    stepper.advance_to(step)?;
                    stepper.stages.interpolate(stepper.discretisation().dg(), (step, s), out);
                }
            },
        }
        Ok(())
    }

    /// The whole solution, where it is at hand. That of a problem that is not plain always is.
    pub(crate) fn solution(&self) -> Option<&Solution> {
        match self {
            Self::Stored(solution) => Some(solution),
            Self::Marching(stepper) => match &stepper.0 {
                Marching::Solved(solution) => Some(solution),
                Marching::Linear(_) => None,
            },
        }
    }

    /// The index of the unknown that it gives.
    pub(crate) fn unknown(&self) -> usize {
        self.solution().map_or(0, Solution::index)
    }
}
