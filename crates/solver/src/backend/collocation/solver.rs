//! Pairs of collocated solutions of one problem, each more exact than the one before.

use super::cells::Cells;
use super::compiled::CompiledSystem;
use super::cut::{CutEffect, extended, moved_out};
use super::eigenvalues::{Spectrum, find_mode, too_sensitive, with_wells};
use super::find::find;
use super::initial_value::march_in_space;
use super::march::TimeMarch;
use super::options::{AIM, MARCH, MESH};
use super::outcome::{Collocated, CollocationPair};
use super::piecewise::{BlockLayout, Piecewise};
use super::refine::resolve;
use crate::backend::{Budget, Failure};
use crate::error::unfixed;
use crate::limits::text;
use crate::model::Model;
use crate::nonlinear::NewtonOptions;
use crate::numerics::rounded;
use crate::{Error, Key, Problem};
use std::sync::Arc;

/// A cut moves out at most so many times; fewer where each move needs a march or a count of the eigenvalues.
const MOST_MOVES: usize = 36;
const MOST_COSTLY_MOVES: usize = 10;
/// It has moved far enough once the solution changes by less than this multiple of θ.
const SETTLED: f64 = 3.0;
/// So many ways to set conditions at infinity aside are tried.
const MOST_CHOICES: usize = 12;
/// k and q of a rough march, and its θ.
pub(super) const ROUGH_MARCH: ([usize; 2], f64) = ([6, 4], 3e-4);

pub(super) struct CollocationSolver {
    problem: Problem,
    pub budget: Budget,
    /// Which conditions at infinity are set aside.
    choice: usize,
    pub compiled: Arc<CompiledSystem>,
    /// Of a boundary value problem: the last solution, and how the first was found.
    steady: Option<Piecewise>,
    pub start: Option<String>,
    pub spectrum: Option<Spectrum>,
    /// What the last pair has shown.
    sizes: Vec<f64>,
    /// A march in x follows a field that decays down to this share of its size.
    pub least_share: f64,
}

impl CollocationSolver {
    /// Finds the solution roughly, within a `budget` of operations for this and all that follows. It starts from `last`
    /// if it can: a solution at another ε.
    pub fn new(problem: &Problem, budget: f64, last: Option<&Collocated>) -> Result<Self, Error> {
        let (model, mut budget, mut errors) = (problem.checked_model()?, budget, Vec::new());
        for choice in 0..MOST_CHOICES {
            let Some(model) = (*model).clone().with_implied_limits(choice) else { break };
            let share = if model.mixed().surplus > 0 { 0.3 } else { 1.0 };
            let mut own = Self::of_model(problem, model, choice, budget);
            let outcome = own.find(last.filter(|_| choice == 0), share);
            budget = own.budget.left();
            match outcome {
                Ok(()) => return Ok(own),
                Err(error) => errors.push(error),
            }
        }
        // A way that was wrong from the start says least.
        let index = errors.iter().position(|error| error.key() != Some(Key::Conditions.name())).unwrap_or(0);
        Err(errors.swap_remove(index))
    }

    fn of_model(problem: &Problem, model: Model, choice: usize, budget: f64) -> Self {
        let compiled = CompiledSystem::new(prepared(model)).into();
        Self {
            problem: problem.clone(),
            budget: Budget::new(budget),
            choice,
            compiled,
            steady: None,
            start: None,
            spectrum: None,
            sizes: Vec::new(),
            least_share: MARCH.least_size,
        }
    }

    fn model(&self) -> &Model {
        &self.compiled.model
    }

    /// Within a `share` of the budget.
    fn find(&mut self, last: Option<&Collocated>, share: f64) -> Result<(), Error> {
        let kept = (1.0 - share) * self.budget.left();
        self.budget.spend(kept);
        let mut outcome = self.find_here(last);
        if outcome.is_ok() && self.model().mixed().is_unbounded.contains(&true) {
            let (degrees, threshold) = if self.model().end_time.is_some() {
                ROUGH_MARCH
            } else {
                ([AIM.rough_points, 0], 0.1 * AIM.unresolved)
            };
            outcome = self.pair(degrees, threshold, &mut |_| {}).map(drop);
        }
        self.budget.spend(-kept);
        outcome
    }

    /// On the present cut.
    fn find_here(&mut self, last: Option<&Collocated>) -> Result<(), Error> {
        let model = self.compiled.model.clone();
        if let Some(mode) = model.mixed().mode {
            let mut compiled = CompiledSystem::new(model);
            let (solution, spectrum) = find_mode(&mut compiled, mode, &self.budget)?;
            (self.compiled, self.steady, self.spectrum) = (compiled.into(), Some(solution), Some(spectrum));
        } else if model.end_time.is_some() || model.start_of_a_march().is_some() {
            self.steady = None;
        } else if model.is_linear {
            self.steady = Some(Piecewise::zero(&self.compiled.first_layout(AIM.rough_points)));
        } else {
            let followed = last
                .and_then(|last| last.followed_to(&self.compiled, &self.budget))
                .map(|own| (own, "the last solution".into()));
            let (solution, start) =
                followed.map_or_else(|| find(&self.compiled, self.problem.guess_eps, &self.budget), Ok)?;
            (self.steady, self.start) = (Some(solution), Some(start));
        }
        Ok(())
    }

    /// With the higher `degrees` in space and time. Each cell and step adds about `threshold` to the error, as a share of u.
    pub fn pair(
        &mut self,
        degrees: [usize; 2],
        threshold: f64,
        progress: &mut dyn FnMut(f64),
    ) -> Result<CollocationPair, Error> {
        let mut pair = self.pair_here(degrees, threshold, progress)?;
        if !self.model().mixed().is_unbounded.contains(&true) {
            return Ok(pair);
        }
        let is_costly = self.model().end_time.is_some() || self.spectrum.is_some();
        let mut effects: Vec<CutEffect> = Vec::new();
        for _ in 0..if is_costly { MOST_COSTLY_MOVES } else { MOST_MOVES } {
            let before = pair.solutions[0].clone();
            pair = match self.move_the_cut().and_then(|()| self.pair_here(degrees, threshold, progress)) {
                Ok(pair) => pair,
                Err(error) if effects.is_empty() || error.key().is_some() => return Err(error),
                Err(_) => break,
            };
            pair.cut = CutEffect::between(&before, &pair.solutions[0], &self.compiled);
            let (CutEffect { share, unmet, .. }, earlier) =
                (&pair.cut, effects.len().checked_sub(2).map(|index| &effects[index]));
            let is_noise = earlier.is_some_and(|earlier| {
                share.max(*unmet) > 0.5 * earlier.share.max(earlier.unmet) && share.max(*unmet) < MESH.largest_noise
            });
            if share.max(*unmet) <= SETTLED * threshold || is_noise {
                return Ok(pair);
            }
            if *share <= SETTLED * threshold && earlier.is_some_and(|earlier| *unmet > 0.9 * earlier.unmet) {
                return Err(Error::invalid(
                    Key::Conditions,
                    "are too many: a limit at infinity does not follow from the others",
                ));
            }
            effects.push(pair.cut.clone());
        }
        let share = effects.last().map_or(1.0, |effect| effect.share.max(effect.unmet));
        let cause = if self.spectrum.is_some() {
            "as in a continuous spectrum"
        } else {
            "so the limits at infinity may have no solution, or one that nears them too slowly"
        };
        let (length, share) = (text(rounded(self.model().length(), 2)), text(rounded(share, 2)));
        Err(Error::NotFound(format!(
            "the solution does not settle as the domain grows, {cause}; at a length of {length} it still changes by {share} of its size"
        )))
    }

    fn move_the_cut(&mut self) -> Result<(), Error> {
        let before = self.compiled.model.clone();
        let model = self.problem.model_on(moved_out(&before))?.with_implied_limits(self.choice).ok_or_else(unfixed)?;
        self.compiled = CompiledSystem::new(prepared(model)).into();
        match &self.steady {
            Some(solution) if self.spectrum.is_none() => {
                self.steady = Some(extended(solution, &before, &self.compiled))
            }
            _ => self.find_here(None)?,
        }
        Ok(())
    }

    fn pair_here(
        &mut self,
        degrees @ [k, _]: [usize; 2],
        threshold: f64,
        progress: &mut dyn FnMut(f64),
    ) -> Result<CollocationPair, Error> {
        let (compiled, model) = (&*self.compiled, self.compiled.model.clone());
        let pair = match &self.steady {
            None if model.end_time.is_some() => {
                TimeMarch::new(compiled, degrees, threshold, &self.sizes, &self.budget)?.run(progress)?
            }
            None => march_in_space(compiled, k, threshold, (&self.sizes, self.least_share), &self.budget)?,
            Some(last) => {
                let start = last.on(&BlockLayout::new(&model, (*last.layout.cells).clone(), k));
                let pair = resolve(compiled, start, threshold, NewtonOptions::FAR, &self.budget)
                    .and_then(|own| own.pair(threshold));
                pair.map_err(|failure| match failure {
                    Failure::Singular => unfixed(),
                    _ if model.is_linear => failure.of_a_linear_problem(),
                    _ => failure.near_a_solution(),
                })?
            }
        };
        // The mode must still be the one that was counted.
        if self.spectrum.as_ref().is_some_and(|own| {
            (pair.solutions[0].constant(0) - own.eigenvalues[own.mode - 1]).abs() > 0.05 * compiled.separation
        }) {
            return Err(too_sensitive());
        }
        self.sizes = pair.sizes();
        self.steady = self.steady.take().map(|_| pair.solutions[0].last());
        Ok(pair)
    }

    /// For where nothing says which cells are at fault.
    pub fn halve_all_cells(&mut self) {
        let halves = |cells: &Cells| (0..cells.count()).flat_map(|cell| cells.halves(cell, 1)).collect();
        self.steady = self.steady.take().map(|own| own.refined(halves(&own.layout.cells)).unwrap_or(own));
    }
}

/// An initial value problem is of first order and starts on the left, and an eigenvalue problem knows its wells.
fn prepared(model: Model) -> Model {
    match model.start_of_a_march() {
        Some(0) => model.lowered(),
        Some(_) => model.lowered().mirrored(),
        None if model.mixed().mode.is_some() => with_wells(model),
        None => model,
    }
}
