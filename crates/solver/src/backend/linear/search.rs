//! Rounds on ever finer grids, until the error is under the tolerance or something stands in the way.

use super::comparison::size_of;
use super::first_grid::{MAX_CELLS, first_grid};
use super::grid::Grid;
use super::refine::refine;
use super::stepper::LinearStepper;
use super::unseen::{Demand, Unseen, resolve};
use crate::backend::general::RAISE;
use crate::estimate::{Jumps, Round, check_exact};
use crate::layers::Analysis;
use crate::limits::text;
use crate::numerics::rounded;
use crate::{Error, Problem, Solution};
use std::sync::Arc;

/// Data between the samples may take this share of the tolerance.
const FOR_DATA: f64 = 1e-3;
/// Where they cannot be bounded so closely, bounds are tried that are wider by this factor each.
const WIDER: f64 = 300.0;
/// A refinement aims at this share of the tolerance.
const AIM: f64 = 0.3;
const MOST_ROUNDS: usize = 40;
/// The search ends after so many rounds that do not halve the gap, once the gap is as small as round-off can be.
const IDLE_ROUNDS: usize = 3;
const LARGEST_NOISE: f64 = 1e-5;
/// A problem is given up as singular once it has looked so on so many grids.
const SINGULAR_GRIDS: usize = 3;
/// Where coefficients change too much within a step for its corrections, all steps are halved up to this number.
const MOST_STEPS_TO_CONVERGE: usize = 500;
/// From this share of the solution on, round-off leaves nothing to trust.
pub(crate) const HOPELESS: f64 = 1e-2;
/// An amplification that round-off makes a share of the solution from this one on is the problem's fault.
pub(crate) const ILL_CONDITIONED: f64 = 1e-11;

/// One for each unknown.
pub(crate) type Rounds = Vec<Arc<Round>>;

/// The best rounds, and why they are not better.
pub(crate) struct Outcome {
    pub best: Rounds,
    pub obstacle: Option<String>,
}

/// The greatest `error` of any unknown, as a share of that unknown.
pub(crate) fn largest_share(rounds: &Rounds, error: fn(&Round) -> f64) -> f64 {
    rounds.iter().map(|round| if error(round) == 0.0 { 0.0 } else { error(round) / round.size() }).fold(0.0, f64::max)
}

pub(crate) fn near(x: f64, t: Option<f64>) -> String {
    let time = t.map_or(String::new(), |t| format!(", t = {}", text(rounded(t, 3))));
    format!("near x = {}{time}", text(rounded(x, 4)))
}

pub(crate) struct Search<'a> {
    problem: &'a Problem,
    analysis: Analysis,
    jumps: Jumps,
    /// The operations that may still be spent.
    budget: f64,
}

/// What is to follow a round.
enum Next {
    Refined,
    /// It looks singular, which may yet be the grid's fault.
    Singular,
    End(Option<String>),
}

fn beyond_the_limits(grid: &Grid) -> Error {
    let steps = if grid.times.parts() > 1 { format!(" and {} steps", grid.times.parts()) } else { String::new() };
    let cells = grid.cell_count();
    Error::TooLarge(format!(
        "its layers or oscillations need {cells} cells{steps}, which is beyond the limits of time and memory"
    ))
}

impl<'a> Search<'a> {
    pub fn new(problem: &'a Problem, budget: f64) -> Result<Self, Error> {
        problem.check()?;
        let analysis = Analysis::thorough(problem, None)?;
        check_exact(&analysis)?;
        Ok(Self { problem, jumps: Jumps::of(&analysis), analysis, budget })
    }

    /// `report` is given each round that is the best so far, but the last.
    pub fn run(&mut self, tolerance: f64, report: &mut dyn FnMut(&Rounds)) -> Result<Outcome, Error> {
        let mut grid = first_grid(&self.analysis, &self.jumps, tolerance)?;
        let mut best: Option<Arc<Round>> = None;
        let mut gaps = Vec::new();
        let mut singular = 0;
        let mut obstacle = None;
        for _ in 0..MOST_ROUNDS {
            let amplification = best.as_ref().and_then(|best| best.amplification).unwrap_or(1.0);
            let round = match (self.round(&mut grid, tolerance, amplification), &best) {
                (Ok(round), _) => Arc::new(round),
                (Err(Error::TooLarge(_)), Some(best)) => {
                    obstacle = Some(format!("the limit of time or memory was met; {}", self.worst_place(best)));
                    break;
                }
                (Err(Error::Unsolvable(_)), Some(best)) if best.error().is_finite() => {
                    obstacle = Some("on finer cells round-off takes over".into());
                    break;
                }
                (Err(Error::Unsolvable(reason)), _) if self.problem.end_time.is_some() => {
                    if !self.analysis.equation.coefficients_vary() || grid.times.parts() > MOST_STEPS_TO_CONVERGE {
                        return Err(Error::Unsolvable(reason));
                    }
                    grid.times.halve();
                    continue;
                }
                (Err(Error::Unsolvable(_)), _) => {
                    singular += 1;
                    if singular == SINGULAR_GRIDS {
                        return Err(Error::singular());
                    }
                    grid.halve_cells();
                    continue;
                }
                (Err(error), _) => return Err(error),
            };
            gaps.push(round.comparison.gap / round.size());
            let is_best = best.as_ref().is_none_or(|best| round.relative_error() <= best.relative_error());
            if is_best {
                best = Some(round.clone());
            }
            match self.next(&round, &mut grid, tolerance, &gaps) {
                Next::End(cause) => {
                    obstacle = cause;
                    break;
                }
                Next::Singular if singular + 1 == SINGULAR_GRIDS => return Err(Error::singular()),
                Next::Singular => singular += 1,
                Next::Refined if is_best => report(&vec![round.clone()]),
                Next::Refined => {}
            }
            obstacle = Some(format!("the error falls too slowly; {}", self.worst_place(&round)));
        }
        Ok(Outcome { best: vec![best.ok_or_else(Error::singular)?], obstacle })
    }

    /// Judges a round, and refines `grid` where that is to be done. `gaps` are those of all rounds so far.
    fn next(&self, round: &Round, grid: &mut Grid, tolerance: f64, gaps: &[f64]) -> Next {
        let wanted = tolerance * round.size();
        if round.error() <= wanted {
            return Next::End(None);
        }
        let is_converged = round.of_the_grid() <= wanted.max(round.round_off);
        if round.round_off > HOPELESS * round.size() || (round.amplification.is_none() && is_converged) {
            grid.halve_cells();
            return Next::Singular;
        }
        if round.unseen.effect > 0.5 * wanted && round.of_the_grid() <= round.unseen.effect {
            return Next::End(Some(self.unseen_text(&round.unseen)));
        }
        let (earlier, recent) = gaps.split_at(gaps.len().saturating_sub(IDLE_ROUNDS));
        let least = |gaps: &[f64]| gaps.iter().copied().fold(f64::INFINITY, f64::min);
        let is_idle = least(recent) > 0.5 * least(earlier) && least(gaps) < LARGEST_NOISE;
        if is_idle || (is_converged && round.round_off > 0.5 * wanted) {
            let is_ill = round.round_off.max(least(gaps) * round.size()) > ILL_CONDITIONED * round.size();
            let cause =
                if is_ill { "the problem or its formulas magnify round-off" } else { "round-off allows no more" };
            return Next::End(Some(cause.into()));
        }
        let moments = [vec![0.0], self.analysis.equation.features_in_time()].concat();
        let share = AIM * wanted.max(round.beyond_the_grid().min(round.of_the_grid())) / round.of_the_grid();
        if refine(grid, &round.comparison, share, &moments) {
            Next::Refined
        } else {
            Next::End(Some(format!("cells and steps can be no finer; {}", self.worst_place(round))))
        }
    }

    /// Solves on `grid`, once that sees the data.
    fn round(&mut self, grid: &mut Grid, tolerance: f64, amplification: f64) -> Result<Round, Error> {
        loop {
            let check = match grid.discretise(self.problem, &self.analysis, RAISE) {
                Ok(check) if grid.cell_count() <= MAX_CELLS && check.operations() <= self.budget => check,
                Ok(_) | Err(Error::TooLarge(_)) => return Err(beyond_the_limits(grid)),
                Err(error) => return Err(error),
            };
            let (solution, stepper) = self.solve(grid)?;
            let size = size_of(&solution)?;
            let parts = grid.cell_count() * grid.times.parts();
            // Half of what is left, since another round is likely.
            let room = (0.5 * parts as f64 * self.budget / check.operations()) as usize;
            let room = room.min(MAX_CELLS * grid.times.parts());
            let demand = Demand { size, allowed: FOR_DATA * tolerance * size / amplification, room };
            let mut unseen = self.see_data(grid, demand);
            if grid.cell_count() * grid.times.parts() == parts {
                self.budget -= check.operations();
                unseen.effect *= amplification;
                return Round::new(solution, stepper, check, unseen, &self.jumps);
            }
        }
    }

    fn solve(&mut self, grid: &Grid) -> Result<(Solution, LinearStepper), Error> {
        let discretisation = grid.discretise(self.problem, &self.analysis, 0)?;
        self.budget -= discretisation.operations();
        discretisation.solve_and_keep_factors(|_| {})
    }

    /// Refines `grid` for the closest bound on the data that the limits allow.
    fn see_data(&self, grid: &mut Grid, mut demand: Demand) -> Unseen {
        let mut first = None;
        loop {
            let mut finer = grid.clone();
            let unseen = resolve(&self.analysis, &mut finer, demand);
            // The closest look tells the place best.
            let unseen = Unseen { effect: unseen.effect, ..*first.get_or_insert(unseen) };
            if unseen.effect <= demand.allowed || demand.room == 0 {
                *grid = finer;
                return unseen;
            }
            demand.allowed *= WIDER;
            if demand.allowed > HOPELESS * demand.size || demand.allowed == 0.0 {
                demand.room = 0;
            }
        }
    }

    fn place(&self, x: f64, t: f64) -> String {
        near(x, self.problem.end_time.map(|_| t))
    }

    fn worst_place(&self, round: &Round) -> String {
        let [cell, step] = round.comparison.worst;
        let x = round.check.mesh().nodes()[cell].rounded();
        format!("the error is largest {}", self.place(x, round.check.times()[step]))
    }

    fn unseen_text(&self, unseen: &Unseen) -> String {
        let key = if self.analysis.equation.is_source_derived && unseen.key == self.analysis.equation.source_key() {
            "exact"
        } else {
            unseen.key
        };
        let place = self.place(unseen.x, unseen.t);
        format!("{key} cannot be bounded between the samples {place}: a pole, jump or spike there cannot be followed")
    }
}
