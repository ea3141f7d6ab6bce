//! The three kernels, which do not know each other. `linear` is tuned for one linear equation, and is 2 to 24 times
//! faster there. `general` takes any system of second order with conditions at its ends, by Newton's method.
//! `collocation` takes any other [`Model`](crate::model::Model).

mod budget;
pub(crate) mod collocation;
mod failure;
pub(crate) mod general;
pub(crate) mod linear;
mod recent;
mod scales;

pub(crate) use budget::Budget;
pub(crate) use failure::{Failure, SMOOTHLY};
pub(crate) use recent::Recent;
pub(crate) use scales::{least_size, scale_beside, scales, scales_for};

use crate::backend::collocation::CollocationBackend;
use crate::backend::general::GeneralBackend;
use crate::backend::linear::LinearBackend;
use crate::estimate::{ESTIMATE, Rounds};
use crate::limits::{MAX_K, MAX_Q};
use crate::model::LinearEquation;
use crate::{Error, Problem, Solution};

/// What the loop to a tolerance asks of a kernel. It keeps a *resolution*: cells, steps and degrees, or a rule for them.
pub(crate) trait Backend {
    /// Chooses the first resolution for a tolerance.
    fn start(&mut self, tolerance: f64) -> Result<(), Error>;

    /// Solves twice at the present resolution. `progress` receives the share of the work that is done.
    fn solve(&mut self, progress: &mut dyn FnMut(f64)) -> Result<Rounds, Error>;

    /// Aims to bring the error of the last `rounds` down to a `share` of it. Says whether anything could be finer.
    fn refine(&mut self, rounds: &Rounds, share: f64) -> bool;

    /// For where nothing says which cells are at fault.
    fn refine_everywhere(&mut self);

    /// After a failed solve: changes the resolution where that may be at fault, and else gives the error to end with.
    fn recover(&mut self, error: Error) -> Result<(), Error>;
}

/// The kernel for a problem, with a `budget` of operations. `last` is a solution of the problem at another ε.
pub(crate) fn backend_for<'a>(
    problem: &'a Problem,
    budget: f64,
    last: Option<&Solution>,
    progress: &mut dyn FnMut(f64),
) -> Result<Box<dyn Backend + 'a>, Error> {
    let model = problem.checked_model()?;
    Ok(match LinearEquation::of(&model) {
        Some(equation) => Box::new(LinearBackend::new(problem, equation, budget)?),
        None if model.mixed.is_some() => Box::new(CollocationBackend::new(problem, budget, last)?),
        None => Box::new(GeneralBackend::new(problem, model, budget, last, progress)?),
    })
}

/// k and q of the first solve of a round.
pub(crate) const HIGHEST_DEGREES: [usize; 2] = [MAX_K - ESTIMATE.raise, MAX_Q - ESTIMATE.raise];

/// k and q.
pub(crate) fn first_degrees(tolerance: f64) -> [usize; 2] {
    let digits = -tolerance.log10();
    let k = (3.0 + 0.6 * digits).round().clamp(4.0, HIGHEST_DEGREES[0] as f64) as usize;
    [k, (1.0 + 0.5 * digits).round().clamp(2.0, HIGHEST_DEGREES[1] as f64) as usize]
}

/// A number for each equation or argument, at each site.
pub(crate) type Columns = Vec<Vec<f64>>;
