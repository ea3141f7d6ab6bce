//! From the equation to matrices and loads. The time stepping and the linear solvers see only a [`Scheme`].
//!
//! That is Galerkin's method for a plain problem. Each other [`SchemeKind`] is a rule that `newton` applies.

mod assembly;
mod central;
mod fitted;
mod form;
mod galerkin;
mod kind;
mod load;
mod overlap;
mod pointwise;
mod supg;
mod upwind;
mod window;

pub use kind::SchemeKind;
pub(crate) use kind::{Stencil, Way};
pub(crate) use load::{Load, LoadRule};

use crate::Error;
use crate::equation::Equation;
use crate::space::{Operator, Space};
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
pub(crate) fn choose(
    equation: &Arc<Equation>,
    space: &Arc<Space>,
    rule: &LoadRule,
    times: impl Iterator<Item = f64> + Clone,
) -> Result<Box<dyn Scheme>, Error> {
    Ok(Box::new(galerkin::Galerkin::new(equation.clone(), space.clone(), rule, times)?))
}
