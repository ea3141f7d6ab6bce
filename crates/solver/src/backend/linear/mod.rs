//! From the equation to matrices and loads. The time stepping and the linear solvers see only a [`Scheme`].
//!
//! That is Galerkin's method for a plain problem. Each other [`SchemeKind`] is a rule that `newton` applies.

mod assembly;
mod comparison;
mod coupled;
mod decoupled;
mod first_grid;
mod form;
mod galerkin;
mod grid;
mod load;
mod overlap;
mod pointwise;
mod refine;
mod response;
mod search;
mod stages;
mod stepper;
mod unseen;
mod window;

pub(crate) use comparison::Comparison;
pub(crate) use coupled::CorrectionOptions;
pub(crate) use first_grid::first_degrees;
use load::Load;
pub(crate) use response::{amplification, round_off};
pub(crate) use search::{HOPELESS, ILL_CONDITIONED, Outcome, Rounds, Search, largest_share, near};
pub(crate) use stages::Stages;
pub(crate) use stepper::LinearStepper;
pub(crate) use unseen::{Unseen, partition_for, unseen_data};

use crate::Error;
use crate::fem::{LoadRule, Operator, Space};
use crate::model::Equation;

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
    equation: &Arc<Equation>,
    space: &Arc<Space>,
    rule: &LoadRule,
    times: impl Iterator<Item = f64> + Clone,
) -> Result<Box<dyn Scheme>, Error> {
    Ok(Box::new(galerkin::Galerkin::new(equation.clone(), space.clone(), rule, times)?))
}
