//! The tuned kernel: Galerkin's method for one linear equation with no delay. `galerkin` gives matrices and loads, of
//! which the `stepper` sees only a [`Scheme`]. `first_grid` and `refine` choose cells and steps for a tolerance.

mod adaptive;
mod assembly;
mod comparison;
mod coupled;
mod decoupled;
mod first_grid;
mod form;
mod galerkin;
mod grid;
mod load;
mod options;
mod overlap;
mod pointwise;
mod refine;
mod response;
mod stages;
mod stepper;
mod unseen;
mod window;

pub(crate) use adaptive::LinearBackend;
pub(crate) use coupled::CorrectionOptions;
use load::Load;
pub(crate) use stages::Stages;
pub(crate) use stepper::LinearStepper;
pub(crate) use unseen::{partition_for, unseen_data};

use crate::Error;
use crate::fem::{LoadRule, Operator, Space};
use crate::model::LinearEquation;

use std::sync::Arc;

/// A discretisation in space: it turns the equation into M·U′ + A(t)·U = F(t).
pub(crate) trait Scheme: Send + Sync {
    /// M. It is empty for a stationary problem.
    fn mass(&self) -> &Operator;

    /// Makes `operator` A(t). It is empty, or what an earlier call left.
    fn assemble(&mut self, t: f64, operator: &mut Operator) -> Result<(), Error>;

    /// F, at the stages of the step that was last set.
    fn load(&self) -> &Load;

    fn set_step(&mut self, start: f64, tau: f64) -> Result<(), Error>;

    /// M·U(0).
    fn initial_load(&self) -> Result<Vec<f64>, Error>;
}

/// The scheme of a solve. `times` are all those at which the load will be read.
pub(crate) fn scheme_for(
    equation: &LinearEquation,
    space: &Arc<Space>,
    rule: &LoadRule,
    times: impl Iterator<Item = f64> + Clone,
) -> Result<Box<dyn Scheme>, Error> {
    Ok(Box::new(galerkin::Galerkin::new(equation.clone(), space.clone(), rule, times)?))
}
