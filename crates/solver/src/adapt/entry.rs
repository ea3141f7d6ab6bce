//! The two ways in: a solution to a tolerance, and the error of a solution that was asked for by its mesh.

use super::options::SEARCH;
use super::search::{Outcome, search};
use crate::backend::backend_for;
use crate::estimate::{Round, Rounds, distance, largest_share};
use crate::limits::{TOLERANCE, within};
use crate::{Discretisation, Error, Estimate, Key, Problem, Solution, Steps};

/// A solution on cells, steps and degrees that were chosen for a tolerance.
#[derive(Clone, Debug)]
pub struct Adapted {
    rounds: Rounds,
    obstacle: Option<String>,
}

impl Problem {
    /// Refuses a tolerance outside its range.
    pub fn check_tolerance(tolerance: f64) -> Result<(), Error> {
        within(Key::Tolerance, Some(tolerance), TOLERANCE)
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
        let budget = if self.is_plain() || self.end_time.is_none() { SEARCH.budget } else { SEARCH.budget_of_a_march };
        let Outcome { best, obstacle } =
            search(&mut *backend_for(self, budget, last, progress)?, tolerance, &mut report, progress)?;
        Ok(Adapted { rounds: best, obstacle })
    }
}

impl Adapted {
    /// The solution.
    pub fn solution(&self) -> &Solution {
        &self.rounds[0].evidence.solution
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
        &self.rounds[0].evidence.check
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
        let budget = if self.problem().is_plain() { SEARCH.budget_of_an_estimate } else { 0.5 * SEARCH.budget };
        let mut backend = backend_for(self.problem(), budget, None, &mut |_| {})?;
        // Its errors may be asked for many times, and one that is not plain would be solved anew each time.
        let solved = if self.is_tuned() { None } else { Some(self.solve()?) };
        let first =
            if self.problem().end_time.is_some() { SEARCH.first_reference_in_time } else { SEARCH.first_reference };
        let mut tolerance = first.max(negligible);
        let mut estimate = Estimate { references: Vec::new(), distances: Vec::new(), obstacle: None };
        loop {
            let Outcome { best, obstacle } = match search(&mut *backend, tolerance, &mut |_| {}, &mut |_| {}) {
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
            let is_enough = own_error <= (SEARCH.reference_suffices * apart).max(negligible);
            let next = (SEARCH.next_reference * apart).max(negligible).max(*TOLERANCE.start());
            let is_last = is_enough || obstacle.is_some() || next >= tolerance;
            estimate = Estimate { references: best, distances, obstacle };
            if is_last {
                return Ok(estimate);
            }
            tolerance = next;
        }
    }
}
