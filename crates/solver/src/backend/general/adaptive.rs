//! The general kernel as a [`Backend`]. Its resolution is a threshold for the error of each cell
//! and step, which a solve meets as it goes.

use super::options::THRESHOLD;
use super::pilot::{Pilot, ROUGHLY_IN_TIME};
use super::solver::{SolutionPair, Solver};
use crate::backend::{Backend, first_degrees, scales_for};
use crate::estimate::{Evidence, Gaps, Round, Rounds, Unseen, judge, largest_share};
use crate::model::Model;
use crate::{Discretisation, Error, Problem, Solution};
use std::sync::Arc;

pub(crate) struct GeneralBackend<'a> {
    problem: &'a Problem,
    solver: Solver,
    tolerance: f64,
    threshold: f64,
    /// In time, a rough pass comes first. It shows the sizes of the fields, and how the errors of the steps accumulate.
    is_rough: bool,
    accumulation: f64,
    /// The share that the last refinement was asked for.
    last_share: f64,
}

impl<'a> GeneralBackend<'a> {
    /// `last` is a solution of the same problem at another ε.
    pub fn new(
        problem: &'a Problem,
        model: Arc<Model>,
        budget: f64,
        last: Option<&Solution>,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Self, Error> {
        let start = last
            .map(Solution::discretisation)
            .and_then(|own| Some((own.pilot()?.pair.steady.as_ref()?, own.problem().eps)));
        let solver = Solver::new(model, problem.guess_eps, budget, start, progress)?;
        let is_rough = problem.end_time.is_some();
        Ok(Self { problem, solver, tolerance: 0.0, threshold: 0.0, is_rough, accumulation: 1.0, last_share: 0.0 })
    }

    /// Says whether it could be lower.
    fn lower_threshold(&mut self, threshold: f64) -> bool {
        let least = if self.problem.end_time.is_some() { THRESHOLD.least_in_time } else { THRESHOLD.least };
        std::mem::replace(&mut self.threshold, threshold.max(least)) > least
    }

    fn rounds(&self, pair: SolutionPair) -> Result<Rounds, Error> {
        let pilot = Arc::new(Pilot::new(&self.solver, pair));
        let pair = &pilot.pair;
        let solution = Discretisation::of_pilot(self.problem, &pilot, 0)?.solve()?;
        let check = Discretisation::of_pilot(self.problem, &pilot, 1)?;
        let is_zero = pair.sizes.iter().all(|&size| size == 0.0);
        let evidence = |(field, scale): (usize, f64)| {
            let size = if is_zero { 0.0 } else { scale };
            let mut gaps = Gaps::new(size);
            for (own, &end) in pair.gaps[field].chunks(pair.gaps[field].len() / check.steps()).zip(&check.times()[1..])
            {
                gaps.push(own, pair.jumps.weight(end));
            }
            Some(Evidence {
                solution: solution.unknown(field)?,
                check: check.clone(),
                round_off: pair.round_off[field],
                remainder: pair.remainder * size,
                unseen: Unseen {
                    effect: pair.unseen.effect * scale * pair.amplification.unwrap_or(1.0),
                    ..pair.unseen
                },
                amplification: pair.amplification,
                growth: pair.growth,
                gaps,
                size,
            })
        };
        let scales = scales_for(&pair.sizes, self.tolerance);
        Ok(judge(scales.into_iter().enumerate().filter_map(evidence).collect(), &pair.jumps))
    }
}

impl Backend for GeneralBackend<'_> {
    fn start(&mut self, tolerance: f64) -> Result<(), Error> {
        (self.tolerance, self.last_share) = (tolerance, 0.0);
        self.lower_threshold(THRESHOLD.first_aim * tolerance / self.accumulation);
        Ok(())
    }

    fn solve(&mut self, progress: &mut dyn FnMut(f64)) -> Result<Rounds, Error> {
        if !self.is_rough {
            let progress = &mut |share| progress(THRESHOLD.rough_share + (1.0 - THRESHOLD.rough_share) * share);
            let pair = self.solver.pair(first_degrees(self.tolerance), self.threshold, progress)?;
            return self.rounds(pair);
        }
        let (degrees, threshold) = ROUGHLY_IN_TIME;
        let pair = self.solver.pair(degrees, threshold, &mut |share| progress(THRESHOLD.rough_share * share))?;
        let rounds = self.rounds(pair)?;
        let error = largest_share(&rounds, Round::of_the_grid);
        self.accumulation = (error / (THRESHOLD.usual_error * threshold)).clamp(1.0, THRESHOLD.most_tightening.recip());
        self.is_rough = false;
        self.threshold = f64::INFINITY;
        Ok(rounds)
    }

    fn refine(&mut self, _: &Rounds, share: f64) -> bool {
        if self.threshold.is_infinite() {
            return self.lower_threshold(THRESHOLD.first_aim * self.tolerance / self.accumulation);
        }
        let has_gained = THRESHOLD.no_gain * share > std::mem::replace(&mut self.last_share, share);
        self.lower_threshold(
            self.threshold
                * share.clamp(THRESHOLD.most_tightening, if has_gained { 0.5 } else { THRESHOLD.after_no_gain }),
        )
    }

    fn refine_everywhere(&mut self) {
        self.lower_threshold(self.threshold * THRESHOLD.most_tightening);
    }

    fn recover(&mut self, error: Error) -> Result<(), Error> {
        // A blow-up may be that of the rough solution alone.
        if std::mem::take(&mut self.is_rough) && matches!(error, Error::NotFound(_)) { Ok(()) } else { Err(error) }
    }
}
