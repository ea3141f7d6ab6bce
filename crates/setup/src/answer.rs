//! A model's solution with its error, whether a tolerance or a mesh was asked for.

use crate::text::{number_text, rounded_text};
use crate::{Key, ResolvedSetup, SetupError};
use layerlab_solver::{Adapted, Discretisation, Estimate, Point, Solution, Stepper};
use std::borrow::Cow;

/// What [`ResolvedSetup::answer`] gives. For a plain problem on a given mesh it holds no solution, which may be too large
/// to keep.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The cells, steps and degrees.
    pub discretisation: Discretisation,
    /// The error of the solution on them.
    pub estimate: Estimate,
    solution: Option<Solution>,
}

impl ResolvedSetup {
    /// Solves to [`Self::tolerance`] where there is one, and else estimates the error of [`Self::method`]. That
    /// estimate is not made sharper than `negligible` times max |u|.
    ///
    /// It fails where the tolerance is not reached, and where the problem has no trustworthy answer.
    pub fn answer(&self, negligible: f64) -> Result<Answer, SetupError> {
        let Some(tolerance) = self.tolerance else {
            let discretisation = self.discretise()?;
            let solution = if self.problem.is_plain() { None } else { Some(discretisation.solve()?) };
            return Ok(Answer { estimate: discretisation.estimate(negligible)?, discretisation, solution });
        };
        let adapted = self.problem.solve_to(tolerance, |_| {})?;
        if let Some(shortfall) = self.shortfall(&adapted) {
            return Err(shortfall);
        }
        let discretisation = adapted.solution().discretisation().clone();
        Ok(Answer { discretisation, estimate: adapted.estimate(), solution: Some(adapted.solution().clone()) })
    }

    /// Where `adapted` misses the tolerance: the cause, and what was reached.
    pub fn shortfall(&self, adapted: &Adapted) -> Option<SetupError> {
        let obstacle = adapted.obstacle()?;
        let reached = match adapted.estimate().relative() {
            share if share.is_finite() => format!("The accuracy reached is {}", rounded_text(share, 2)),
            _ => "No digit is known to hold".into(),
        };
        let reason = format!("= {} is not reached: {obstacle}. {reached}", number_text(self.tolerance?));
        Some(SetupError::about(Key::Tolerance.name(), reason))
    }
}

impl Answer {
    /// The answer for each unknown, in the order of the equations. The other methods give the first.
    pub fn unknowns(&self) -> Vec<Self> {
        let view = |index: usize| Self {
            discretisation: self.discretisation.clone(),
            estimate: self.estimate.unknown(index),
            solution: self.solution.as_ref().and_then(|solution| solution.unknown(index)),
        };
        (0..self.discretisation.problem().unknowns().len()).map(view).collect()
    }

    /// U on all steps.
    pub fn solution(&self) -> Result<Cow<'_, Solution>, SetupError> {
        Ok(match &self.solution {
            Some(solution) => Cow::Borrowed(solution),
            None => Cow::Owned(self.discretisation.solve()?),
        })
    }

    /// U and its estimated error at some places and times. It needs far less memory than [`Self::solution`].
    pub fn values(&self, places: &[(Point, f64)]) -> Result<Vec<(f64, f64)>, SetupError> {
        let values = match &self.solution {
            Some(solution) => places.iter().map(|&(x, t)| solution.value(x, t)).collect::<Result<_, _>>()?,
            None => Stepper::new(&self.discretisation)?.values(places)?,
        };
        places.iter().zip(values).map(|(&(x, t), u)| Ok((u, self.estimate.at(t)?.of(u, x)?))).collect()
    }
}
