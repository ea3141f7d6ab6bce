//! The two ways in: a solution to a tolerance, and the error of a solution that was asked for by its mesh.

use super::distance::distance;
use super::round::Round;
use super::search::{Outcome, Search};
use crate::equation::Condition;
use crate::limits::{TOLERANCE, within};
use crate::{Discretisation, Error, Point, Problem, Profile, Solution, Steps};
use std::sync::Arc;

/// The operations for a solution to a tolerance, and for an estimate. A core does about 2e9 in a second.
const BUDGET: f64 = 4e10;
const BUDGET_OF_ESTIMATE: f64 = 5e9;
/// The tolerances of the first reference for an estimate: stationary, where it costs little, and in time.
const FIRST_REFERENCE: [f64; 2] = [1e-9, 1e-4];
/// A reference will do once its own error is this share of the distance from it.
const GOOD_ENOUGH: f64 = 0.3;
/// Otherwise the next one aims at this share of that distance.
const NEXT_REFERENCE: f64 = 0.01;
/// The distance from the reference is sampled, and counts so many times.
const MARGIN: f64 = 1.25;
/// Initial and boundary values are known but for so many roundings.
const ROUNDINGS_OF_A_DATUM: f64 = 4.0;
/// Formulas keep an offset apart from its anchor below this share of that.
const KEPT_APART: f64 = 1e-5;

/// How far a solution may be from the truth. It is infinite where that is not known.
#[derive(Clone, Debug)]
pub struct Estimate {
    reference: Option<Arc<Round>>,
    /// Of the solution from the reference.
    distance: f64,
    obstacle: Option<String>,
}

/// An [`Estimate`] at one time.
#[derive(Clone, Debug)]
pub struct Uncertainty<'a> {
    /// With its profile and its step, which is `None` at t = 0.
    reference: Option<(&'a Round, Profile, Option<usize>)>,
    t: f64,
}

/// A solution on cells, steps and degrees that were chosen for a tolerance.
#[derive(Clone, Debug)]
pub struct Adapted {
    round: Arc<Round>,
    obstacle: Option<String>,
}

impl Problem {
    /// Refuses a tolerance outside its range.
    pub fn check_tolerance(tolerance: f64) -> Result<(), Error> {
        within("tolerance", Some(tolerance), TOLERANCE)
    }

    /// Adapts cells, steps and degrees until the estimated error is at most `tolerance` times max |u|.
    ///
    /// `report` is given each better solution on the way. Where the tolerance cannot be reached, the best one is
    /// returned with its [`Adapted::obstacle`]. A problem with no trustworthy answer is [`Error::Unsolvable`].
    ///
    /// ```
    /// use layerlab_solver::{Formula, Point, Problem};
    ///
    /// let mut problem = Problem::new(1e-12, Formula::constant(1.0));
    /// problem.f = Formula::constant(1.0);
    /// let adapted = problem.solve_to(1e-10, |_| {})?;
    /// let u = adapted.solution().value(Point::new(2.0, -1e-12), 0.0)?;
    /// assert!((u - (1.0 - (-1.0_f64).exp())).abs() <= adapted.estimate().largest());
    /// assert!(adapted.estimate().relative() <= 1e-10);
    /// # Ok::<(), layerlab_solver::Error>(())
    /// ```
    pub fn solve_to(&self, tolerance: f64, mut report: impl FnMut(&Adapted)) -> Result<Adapted, Error> {
        Self::check_tolerance(tolerance)?;
        let mut report = |round: &Arc<Round>| report(&Adapted { round: round.clone(), obstacle: None });
        let Outcome { best, obstacle } = Search::new(self, BUDGET)?.run(tolerance, &mut report)?;
        Ok(Adapted { round: best, obstacle })
    }
}

impl Adapted {
    /// The solution.
    pub fn solution(&self) -> &Solution {
        &self.round.solution
    }

    /// Its error.
    pub fn estimate(&self) -> Estimate {
        Estimate { reference: Some(self.round.clone()), distance: 0.0, obstacle: self.obstacle.clone() }
    }

    /// Why the tolerance was not reached, if it was not.
    pub fn obstacle(&self) -> Option<&str> {
        self.obstacle.as_deref()
    }

    /// The same cells and steps with two degrees more. The solution was checked against that one's.
    pub fn check(&self) -> &Discretisation {
        &self.round.check
    }

    /// The part of the estimate that [`Self::check`] shares: round-off, and data between the samples.
    pub fn shared_error(&self) -> f64 {
        if self.round.error().is_finite() { self.round.beyond_the_grid() } else { f64::INFINITY }
    }
}

impl Discretisation {
    /// The error of this discretisation's solution, from an adapted solution. That one is made better only while its
    /// own error is over `negligible` times max |u|, and hides the error that is sought.
    ///
    /// A problem with no trustworthy answer is [`Error::Unsolvable`].
    pub fn estimate(&self, negligible: f64) -> Result<Estimate, Error> {
        let mut search = Search::new(self.problem(), BUDGET_OF_ESTIMATE)?;
        let mut tolerance = FIRST_REFERENCE[usize::from(self.problem().end_time.is_some())].max(negligible);
        let mut estimate = Estimate { reference: None, distance: 0.0, obstacle: None };
        loop {
            let Outcome { best, obstacle } = match search.run(tolerance, &mut |_| {}) {
                Ok(outcome) => outcome,
                Err(_) if estimate.reference.is_some() => return Ok(estimate),
                // Without a solve that resolves it, it may as well have no solution.
                Err(Error::TooLarge(reason)) if !self.is_stable() && self.problem().end_time.is_none() => {
                    return Err(Error::Unsolvable(format!(
                        "nothing in the equation bounds the solution, and {reason}"
                    )));
                }
                Err(Error::TooLarge(reason)) => return Ok(Estimate { obstacle: Some(reason), ..estimate }),
                Err(error) => return Err(error),
            };
            if estimate.reference.as_ref().is_some_and(|last| last.error() < best.error()) {
                return Ok(estimate);
            }
            let distance = if best.error().is_finite() { distance(Steps::marching(self)?, &best)? } else { 0.0 };
            let is_enough = best.error() <= (GOOD_ENOUGH * distance).max(negligible * best.size());
            let next = (NEXT_REFERENCE * distance / best.size()).max(negligible).max(*TOLERANCE.start());
            let is_last = is_enough || obstacle.is_some() || next >= tolerance;
            estimate = Estimate { reference: Some(best), distance, obstacle };
            if is_last {
                return Ok(estimate);
            }
            tolerance = next;
        }
    }
}

impl Estimate {
    /// The greatest absolute error. Where the data jump, it holds from [`Self::settling_time`] after that on.
    pub fn largest(&self) -> f64 {
        self.reference.as_ref().map_or(f64::INFINITY, |round| MARGIN * self.distance + round.error())
    }

    /// About max |u|.
    pub fn size(&self) -> f64 {
        self.reference.as_ref().map_or(0.0, |round| round.size()).max(f64::MIN_POSITIVE)
    }

    /// [`Self::largest`] as a share of max |u|.
    pub fn relative(&self) -> f64 {
        self.largest() / self.size()
    }

    /// Why the error is not known, if it is not.
    pub fn why_unknown(&self) -> Option<&str> {
        self.largest().is_infinite().then(|| self.obstacle.as_deref().unwrap_or("two solves do not agree yet"))
    }

    /// Where initial or boundary data jump: the short time after that for which only [`Self::at`] holds.
    pub fn settling_time(&self) -> Option<f64> {
        let jumps = &self.reference.as_ref()?.jumps;
        (!jumps.times.is_empty()).then_some(jumps.settling)
    }

    /// The errors at one time, which a stationary problem ignores.
    pub fn at(&self, t: f64) -> Result<Uncertainty<'_>, Error> {
        let Some(round) = self.reference.as_deref() else { return Ok(Uncertainty { reference: None, t }) };
        let step = round.check.locate_time(t)?.map(|(step, _)| step);
        Ok(Uncertainty { reference: Some((round, round.solution.at(t)?, step)), t })
    }
}

/// Unless its offset is small, a typed place has been rounded to a double.
fn a_rounding_away(x: Point) -> Point {
    let is_rounded = x.offset().abs() >= KEPT_APART * x.anchor().abs();
    if is_rounded && x.offset() != 0.0 { x.moved(-(f64::EPSILON * x.rounded()).copysign(x.offset())) } else { x }
}

impl Uncertainty<'_> {
    /// How far `value` may be from u at `x`.
    pub fn of(&self, value: f64, x: Point) -> Result<f64, Error> {
        let Some((round, profile, step)) = &self.reference else { return Ok(f64::INFINITY) };
        let x = round.check.mesh().anchored(x)?;
        let equation = round.check.equation();
        let fixed = equation.conditions.iter().find(|own| x == own.x.into()).and_then(Condition::fixed_value);
        let given = |truth: f64| (truth, ROUNDINGS_OF_A_DATUM * f64::EPSILON * truth.abs());
        let (truth, error) = match (*step, fixed) {
            (None, _) => given(equation.initial.value(x, 0.0)),
            (Some(_), Some(fixed)) => given(fixed.value(x, self.t)),
            (Some(step), None) => {
                let truth = profile.value(x)?;
                (truth, round.error_at(x, step) + (profile.value(a_rounding_away(x))? - truth).abs())
            }
        };
        let sum = MARGIN * (value - truth).abs() + error;
        Ok(if sum.is_nan() { f64::INFINITY } else { sum })
    }
}
