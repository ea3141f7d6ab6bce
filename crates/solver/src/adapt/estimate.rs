//! The two ways in: a solution to a tolerance, and the error of a solution that was asked for by its mesh.

use crate::backend::general::Pairs;
use crate::backend::linear::{Outcome, Rounds, Search, largest_share};
use crate::estimate::{Round, distance};
use crate::limits::{TOLERANCE, within};
use crate::{Discretisation, Error, Point, Problem, Profile, Solution, Steps};

/// The operations for a solution to a tolerance, and for an estimate. A core does about 2e9 in a second.
const BUDGET: f64 = 4e10;
/// The operations that `newton` counts in time are cheaper: a core does about 7e9 of them in a second.
const BUDGET_OF_A_MARCH: f64 = 8e10;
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
    /// Empty where there is no reference.
    references: Rounds,
    /// Of each unknown from its reference.
    distances: Vec<f64>,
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
    rounds: Rounds,
    obstacle: Option<String>,
}

enum AnySearch<'a> {
    Plain(Box<Search<'a>>),
    General(Box<Pairs<'a>>),
}

impl<'a> AnySearch<'a> {
    fn new(
        problem: &'a Problem,
        budget: f64,
        last: Option<&Solution>,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Self, Error> {
        Ok(if problem.is_plain() {
            Self::Plain(Search::new(problem, budget)?.into())
        } else {
            Self::General(Pairs::new(problem, budget, last, progress)?.into())
        })
    }

    fn run(
        &mut self,
        tolerance: f64,
        report: &mut dyn FnMut(&Rounds),
        progress: &mut dyn FnMut(f64),
    ) -> Result<Outcome, Error> {
        match self {
            Self::Plain(search) => search.run(tolerance, report),
            Self::General(pairs) => pairs.run(tolerance, report, progress),
        }
    }
}

impl Problem {
    /// Refuses a tolerance outside its range.
    pub fn check_tolerance(tolerance: f64) -> Result<(), Error> {
        within("tolerance", Some(tolerance), TOLERANCE)
    }

    /// Adapts cells, steps and degrees until the estimated error is at most `tolerance` times max |u|; in
    /// a system, that of each unknown.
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
        self.solve_from(None, tolerance, &mut report, &mut |_| {})
    }

    /// As [`Self::solve_to`]. A nonlinear stationary problem follows `last` if it can, which is a solution of it at
    /// another ε; that may lead to another solution than a cold start does. `progress` receives the share of a long
    /// stage of the work that is done.
    pub fn solve_from(
        &self,
        last: Option<&Solution>,
        tolerance: f64,
        report: &mut dyn FnMut(&Adapted),
        progress: &mut dyn FnMut(f64),
    ) -> Result<Adapted, Error> {
        Self::check_tolerance(tolerance)?;
        let mut report = |rounds: &Rounds| report(&Adapted { rounds: rounds.clone(), obstacle: None });
        let budget = if self.is_plain() || self.end_time.is_none() { BUDGET } else { BUDGET_OF_A_MARCH };
        let Outcome { best, obstacle } =
            AnySearch::new(self, budget, last, progress)?.run(tolerance, &mut report, progress)?;
        Ok(Adapted { rounds: best, obstacle })
    }
}

impl Adapted {
    /// The solution.
    pub fn solution(&self) -> &Solution {
        &self.rounds[0].solution
    }

    /// Its error.
    pub fn estimate(&self) -> Estimate {
        let distances = vec![0.0; self.rounds.len()];
        Estimate { references: self.rounds.clone(), distances, obstacle: self.obstacle.clone() }
    }

    /// Why the tolerance was not reached, if it was not.
    pub fn obstacle(&self) -> Option<&str> {
        self.obstacle.as_deref()
    }

    /// The same cells and steps with two degrees more. The solution was checked against that one's.
    pub fn check(&self) -> &Discretisation {
        &self.rounds[0].check
    }

    /// The part of the estimate that [`Self::check`] shares: round-off, and data between the samples.
    pub fn shared_error(&self) -> f64 {
        let shared = |round: &Round| if round.error().is_finite() { round.beyond_the_grid() } else { f64::INFINITY };
        self.rounds.iter().map(|round| shared(round)).fold(0.0, f64::max)
    }
}

impl Discretisation {
    /// The error of this discretisation's solution, from an adapted solution. That one is made better only while its
    /// own error is over `negligible` times max |u|, and hides the error that is sought.
    ///
    /// A problem with no trustworthy answer is [`Error::Unsolvable`].
    pub fn estimate(&self, negligible: f64) -> Result<Estimate, Error> {
        let budget = if self.problem().is_plain() { BUDGET_OF_ESTIMATE } else { 0.5 * BUDGET };
        let mut search = AnySearch::new(self.problem(), budget, None, &mut |_| {})?;
        // Its errors may be asked for many times, and one that is not plain would be solved anew each time.
        let solved = if self.terms().is_none() { None } else { Some(self.solve()?) };
        let mut tolerance = FIRST_REFERENCE[usize::from(self.problem().end_time.is_some())].max(negligible);
        let mut estimate = Estimate { references: Vec::new(), distances: Vec::new(), obstacle: None };
        loop {
            let Outcome { best, obstacle } = match search.run(tolerance, &mut |_| {}, &mut |_| {}) {
                Ok(outcome) => outcome,
                Err(_) if !estimate.references.is_empty() => return Ok(estimate),
                // Without a solve that resolves it, it may as well have no solution.
                Err(Error::TooLarge(reason)) if !self.is_stable() && self.problem().end_time.is_none() => {
                    return Err(Error::Unsolvable(format!(
                        "nothing in the equation bounds the solution, and {reason}"
                    )));
                }
                Err(Error::TooLarge(reason)) => return Ok(Estimate { obstacle: Some(reason), ..estimate }),
                Err(error) => return Err(error),
            };
            let own_error = largest_share(&best, Round::error);
            if !estimate.references.is_empty() && largest_share(&estimate.references, Round::error) < own_error {
                return Ok(estimate);
            }
            let mut distances = Vec::new();
            for (unknown, round) in best.iter().enumerate() {
                let own = solved.as_ref().and_then(|solved| solved.unknown(unknown));
                let steps = || own.as_ref().map_or_else(|| Steps::marching(self), |own| Ok(Steps::Stored(own)));
                distances.push(if round.error().is_finite() { distance(steps()?, round)? } else { 0.0 });
            }
            let apart =
                best.iter().zip(&distances).map(|(round, distance)| distance / round.size()).fold(0.0, f64::max);
            let is_enough = own_error <= (GOOD_ENOUGH * apart).max(negligible);
            let next = (NEXT_REFERENCE * apart).max(negligible).max(*TOLERANCE.start());
            let is_last = is_enough || obstacle.is_some() || next >= tolerance;
            estimate = Estimate { references: best, distances, obstacle };
            if is_last {
                return Ok(estimate);
            }
            tolerance = next;
        }
    }
}

impl Estimate {
    /// The greatest absolute error, of any unknown. Where the data jump, it holds from [`Self::settling_time`] after
    /// that on.
    pub fn largest(&self) -> f64 {
        self.errors().map(|[error, _]| error).reduce(f64::max).unwrap_or(f64::INFINITY)
    }

    /// About max |u|, of any unknown.
    pub fn size(&self) -> f64 {
        self.errors().map(|[_, size]| size).fold(f64::MIN_POSITIVE, f64::max)
    }

    /// [`Self::largest`] as a share of max |u|; in a system, the greatest such share of any unknown.
    pub fn relative(&self) -> f64 {
        let shares = self.errors().map(|[error, size]| error / size.max(f64::MIN_POSITIVE));
        shares.reduce(f64::max).unwrap_or(f64::INFINITY)
    }

    /// Each unknown's error and size.
    fn errors(&self) -> impl Iterator<Item = [f64; 2]> {
        self.references
            .iter()
            .zip(&self.distances)
            .map(|(round, distance)| [MARGIN * distance + round.error(), round.size()])
    }

    /// That of the unknown with this index alone. It is not known where there is no such unknown.
    pub fn unknown(&self, index: usize) -> Self {
        Self {
            references: self.references.get(index).cloned().into_iter().collect(),
            distances: self.distances.get(index).copied().into_iter().collect(),
            obstacle: self.obstacle.clone(),
        }
    }

    /// Why the error is not known, if it is not.
    pub fn why_unknown(&self) -> Option<&str> {
        self.largest().is_infinite().then(|| self.obstacle.as_deref().unwrap_or("two solves do not agree yet"))
    }

    /// Where initial or boundary data jump: the short time after that for which only [`Self::at`] holds.
    pub fn settling_time(&self) -> Option<f64> {
        let jumps = &self.references.first()?.jumps;
        (!jumps.times.is_empty()).then_some(jumps.settling)
    }

    /// The errors of the first unknown at one time, which a stationary problem ignores.
    pub fn at(&self, t: f64) -> Result<Uncertainty<'_>, Error> {
        let Some(round) = self.references.first() else { return Ok(Uncertainty { reference: None, t }) };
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
        let fixed = round.fixed.iter().find(|(end, _)| x == (*end).into()).map(|(_, value)| value);
        let given = |truth: f64| (truth, ROUNDINGS_OF_A_DATUM * f64::EPSILON * truth.abs());
        let (truth, error) = match (*step, fixed) {
            (None, _) => given(round.initial.as_ref().map_or(f64::NAN, |initial| initial.value(x, 0.0))),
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
