//! A solution that is read as time passes.

use super::discretisation::Discretisation;
use super::profile::Profile;
use super::solution::Solution;
use crate::backend::linear::LinearStepper;
use crate::{Error, Point, Work};

/// Marches through time. For a plain problem with Galerkin's method up to k = 10 it keeps only the present step, so its memory does not grow with the
/// number of steps. Any other is solved whole when the stepper is made.
pub struct Stepper(pub(super) Marching);

pub(super) enum Marching {
    Linear(Box<LinearStepper>),
    Solved(Solution),
}

impl Stepper {
    /// A stepper at t = 0.
    pub fn new(discretisation: &Discretisation) -> Result<Self, Error> {
        Ok(Self(if discretisation.is_tuned() {
            Marching::Linear(LinearStepper::new(discretisation)?.into())
        } else {
            Marching::Solved(discretisation.solve()?)
        }))
    }

    /// What it solves on.
    pub fn discretisation(&self) -> &Discretisation {
        match &self.0 {
            Marching::Linear(stepper) => stepper.discretisation(),
            Marching::Solved(solution) => solution.discretisation(),
        }
    }

    /// What the steps so far have taken.
    pub fn work(&self) -> Work {
        match &self.0 {
            Marching::Linear(stepper) => stepper.work(),
            Marching::Solved(solution) => solution.work(),
        }
    }

    /// U at some places and times, which may come in any order.
    pub fn values(mut self, places: &[(Point, f64)]) -> Result<Vec<f64>, Error> {
        for &(_, t) in places {
            self.discretisation().locate_time(t)?;
        }
        let mut order: Vec<usize> = (0..places.len()).collect();
        layerlab_sort::sort_by_number(&mut order, |&index| places[index].1);
        let mut values = vec![0.0; places.len()];
        for at_once in order.chunk_by(|&a, &b| places[a].1 == places[b].1) {
            let profile = self.at(places[at_once[0]].1)?;
            for &index in at_once {
                values[index] = profile.value(places[index].0)?;
            }
        }
        Ok(values)
    }

    /// Marches on to `t` and gives U(·, t), as [`Solution::at`] does. Times must not go back to an earlier step.
    pub fn at(&mut self, t: f64) -> Result<Profile, Error> {
        match &mut self.0 {
            Marching::Linear(stepper) => stepper.at(t),
            Marching::Solved(solution) => solution.at(t),
        }
    }
}
