//! The search for a problem that is not plain: pairs of solutions from Newton's method, until one meets the tolerance.

use super::pilot::{Pilot, ROUGHLY_IN_TIME};
use super::slab::scales_for;
use super::solver::{SolutionPair, Solver};
use crate::backend::linear::{
    Comparison, HOPELESS, ILL_CONDITIONED, Outcome, Rounds, Unseen, first_degrees, largest_share, near,
};
use crate::estimate::{Round, least_round_off};
use crate::{Discretisation, Error, Problem, Solution};
use std::sync::Arc;

/// Each cell and step is first allowed this share of the tolerance.
const FIRST_AIM: f64 = 0.15;
/// After a miss, the next pair aims at this share of the tolerance, with a threshold at most so much lower.
const NEXT_AIM: f64 = 0.4;
const MOST_TIGHTENING: f64 = 1e-3;
/// The least thresholds that are not round-off: stationary, and in time.
const LEAST_THRESHOLD: [f64; 2] = [1e-16, 1e-13];
const MOST_PAIRS: usize = 6;
/// A pair that leaves more than this share of the error has gained nothing. Its cells may only have been within its
/// threshold already, so one more is tried with a threshold so much lower.
const NO_GAIN: f64 = 0.7;
const AFTER_NO_GAIN: f64 = 1e-2;
/// Where no error gathers, that of a pair is about this multiple of its threshold.
const USUAL_ERROR: f64 = 4.0;
/// A gap is taken for noise where the estimate of round-off is this share of it.
const LIKE_NOISE: f64 = 0.1;
/// The rough pass in time takes about this share of the work.
const ROUGH_SHARE: f64 = 0.2;

pub(crate) struct Pairs<'a> {
    problem: &'a Problem,
    solver: Solver,
    /// By how much the errors of the steps are known to gather, once a pass in time has shown that.
    gathering: Option<f64>,
}

impl<'a> Pairs<'a> {
    /// `last` is a solution of the same problem at another ε.
    pub fn new(
        problem: &'a Problem,
        budget: f64,
        last: Option<&Solution>,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Self, Error> {
        let start = last
            .map(Solution::discretisation)
            .and_then(|own| Some((own.pilot()?.pair.steady.as_ref()?, own.problem().eps)));
        Ok(Self { problem, solver: Solver::new(problem, budget, start, progress)?, gathering: None })
    }

    /// `report` is given each pair that is the best so far, but the last.
    pub fn run(
        &mut self,
        tolerance: f64,
        report: &mut dyn FnMut(&Rounds),
        progress: &mut dyn FnMut(f64),
    ) -> Result<Outcome, Error> {
        let has_time = self.problem.end_time.is_some();
        let mut best: Option<Rounds> = None;
        if has_time && self.gathering.is_none() {
            let (degrees, threshold) = ROUGHLY_IN_TIME;
            match self.solver.pair(degrees, threshold, &mut |share| progress(ROUGH_SHARE * share)) {
                Ok(pair) => {
                    let rounds = self.rounds(pair, tolerance)?;
                    let error = largest_share(&rounds, Round::of_the_grid);
                    self.gathering = Some((error / (USUAL_ERROR * threshold)).clamp(1.0, MOST_TIGHTENING.recip()));
                    if largest_share(&rounds, Round::error) <= tolerance {
                        return Ok(Outcome { best: rounds, obstacle: None });
                    }
                    report(&rounds);
                    best = Some(rounds);
                }
                // A blow-up may be that of the rough solution alone.
                Err(Error::NotFound(_)) => {}
                Err(error) => return Err(error),
            }
        }
        let least = LEAST_THRESHOLD[usize::from(has_time)];
        let mut threshold = (FIRST_AIM * tolerance / self.gathering.unwrap_or(1.0)).max(least);
        let mut last_error = f64::INFINITY;
        let mut was_idle = false;
        let mut obstacle = None;
        for _ in 0..MOST_PAIRS {
            let progress = &mut |share| progress(ROUGH_SHARE + (1.0 - ROUGH_SHARE) * share);
            let rounds = match (self.solver.pair(first_degrees(tolerance), threshold, progress), &best) {
                (Ok(pair), _) => self.rounds(pair, tolerance)?,
                (Err(Error::TooLarge(cause) | Error::NotFound(cause) | Error::Unsolvable(cause)), Some(best))
                    if largest_share(best, Round::error).is_finite() =>
                {
                    obstacle = Some(cause);
                    break;
                }
                (Err(error), _) => return Err(error),
            };
            let error = largest_share(&rounds, Round::error);
            if error <= tolerance {
                return Ok(Outcome { best: rounds, obstacle: None });
            }
            if !has_time && largest_share(&rounds, |round| round.round_off) > HOPELESS {
                return Err(Error::singular());
            }
            let of_the_grid = largest_share(&rounds, Round::of_the_grid);
            let beyond = largest_share(&rounds, Round::beyond_the_grid);
            let reducible =
                if has_time || !beyond.is_finite() { of_the_grid + beyond.min(1.0) } else { of_the_grid.max(beyond) };
            let is_idle = reducible > NO_GAIN * last_error && last_error < HOPELESS;
            let is_noise = largest_share(&rounds, |round| round.round_off) > LIKE_NOISE * of_the_grid;
            let is_last = is_idle && (was_idle || is_noise) || threshold <= least;
            obstacle = Some(self.obstacle(&rounds, tolerance));
            if best.as_ref().is_none_or(|best| error <= largest_share(best, Round::error)) {
                report(&rounds);
                best = Some(rounds);
            }
            if is_last {
                break;
            }
            (last_error, was_idle) = (reducible, is_idle);
            let at_most = if is_idle { AFTER_NO_GAIN } else { 0.5 };
            threshold = (threshold * (NEXT_AIM * tolerance / reducible).clamp(MOST_TIGHTENING, at_most)).max(least);
        }
        match best {
            Some(best) if best.iter().all(|round| round.amplification.is_some()) => Ok(Outcome { best, obstacle }),
            _ => Err(Error::singular()),
        }
    }

    /// Why `rounds` miss the tolerance.
    fn obstacle(&self, rounds: &Rounds, tolerance: f64) -> String {
        let of_the_grid = largest_share(rounds, Round::of_the_grid);
        let round_off = largest_share(rounds, |round| round.round_off);
        let unseen = largest_share(rounds, |round| round.unseen.effect);
        if unseen > of_the_grid.max(round_off) {
            let place = near(rounds[0].unseen.x, None);
            return format!(
                "the equation cannot be bounded between the samples {place}: a pole, jump or spike there cannot be followed"
            );
        }
        if round_off > 0.5 * tolerance || round_off > LIKE_NOISE * of_the_grid || of_the_grid < ILL_CONDITIONED {
            let is_ill = round_off > ILL_CONDITIONED;
            return if is_ill { "the problem or its formulas magnify round-off" } else { "round-off allows no more" }
                .into();
        }
        let worst = rounds.iter().max_by(|a, b| (a.of_the_grid() / a.size()).total_cmp(&(b.of_the_grid() / b.size())));
        let Round { comparison: Comparison { worst: [cell, step], .. }, check, .. } = &**worst.unwrap_or(&rounds[0]);
        match self.problem.end_time {
            Some(_) => format!("the error falls too slowly; it is largest near t = {:.3}", check.times()[step + 1]),
            None => format!(
                "the error falls too slowly; it is largest {}",
                near(check.mesh().nodes()[*cell].rounded(), None)
            ),
        }
    }

    /// One for each unknown.
    fn rounds(&self, pair: SolutionPair, tolerance: f64) -> Result<Rounds, Error> {
        let pilot = Arc::new(Pilot::new(&self.solver, pair));
        let Pilot { pair, terms, .. } = &*pilot;
        let solution = Discretisation::of_pilot(self.problem, &pilot, 0)?.solve()?;
        let check = Discretisation::of_pilot(self.problem, &pilot, 1)?;
        let is_zero = pair.sizes.iter().all(|&size| size == 0.0);
        let round = |(unknown, scale): (usize, f64)| {
            let size = if is_zero { 0.0 } else { scale };
            let effect = pair.unseen.0 * scale * pair.amplification.unwrap_or(1.0);
            let ties = terms.system.ties.iter().flatten();
            Some(Arc::new(Round {
                solution: solution.unknown(unknown)?,
                check: check.clone(),
                comparison: Comparison::of_gaps(&pair.gaps[unknown], size, check.times(), &pair.jumps),
                round_off: pair.round_off[unknown] + least_round_off(size, check.steps()) + pair.jumps.round_off(size),
                unseen: Unseen { effect, key: "equation", x: pair.unseen.1.rounded(), t: 0.0 },
                amplification: pair.amplification,
                jumps: pair.jumps.clone(),
                initial: terms.system.has_rate(unknown).then(|| terms.system.initial[unknown].clone()),
                fixed: ties.filter_map(|tie| Some((tie.x, tie.fixed_value(unknown)?))).collect(),
            }))
        };
        Ok(scales_for(&pair.sizes, tolerance).into_iter().enumerate().filter_map(round).collect())
    }
}
