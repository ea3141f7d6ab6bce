//! A quick yes or no, for programs that do not want an estimate.

use layerlab_setup::{AccuracyReport, SetupError};
use layerlab_solver::Discretisation;

/// With an error of this share of the solution, no digit holds.
const NO_DIGIT: f64 = 0.1;
const NEGLIGIBLE: f64 = 1e-3;

/// Passes where a positive reaction, or the like, bounds the solution by its data. Otherwise at least one digit must
/// hold. [`Discretisation::estimate`] tells more, and of every solution.
pub fn check_trust(discretisation: &Discretisation) -> Result<(), SetupError> {
    let problem = discretisation.problem();
    let is_bounded = match problem.statement() {
        None => discretisation.survey().min_a > 0.0,
        Some(_) => discretisation.is_stable() && !problem.carries_a_front(),
    };
    if is_bounded {
        return Ok(());
    }
    let estimate = discretisation.estimate(NEGLIGIBLE)?;
    if estimate.relative() < NO_DIGIT {
        return Ok(());
    }
    Err(SetupError::new(format!("the result cannot be trusted. {}", AccuracyReport::of(&estimate).detail)))
}
