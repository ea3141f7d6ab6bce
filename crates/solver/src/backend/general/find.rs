//! Finds a solution of a stationary problem: by Newton's method from the start, or else along a path.

use super::assembler::Assembler;
use super::iteration::{Failure, NewtonOptions};
use super::path::{Homotopy, solve_roughly};
use super::slab::{Budget, Slab};
use super::start::{DEGREE, Start};
use super::steady::Iterate;
use crate::Error;
use crate::layers::Frozen;
use crate::mesh::Tree;
use crate::model::CompiledModel;
use crate::numerics::grid;

/// An attempt that has others after it may take this share of the work that is left.
const FOR_AN_ATTEMPT: f64 = 0.02;
const FOR_A_PATH: f64 = 0.4;
/// The values of ε at which a problem is likely to be mild, where a small ε makes it hard.
const MILD_EPS: [f64; 4] = [0.25, 1.0, 10.0, 100.0];
/// The multiples of ε that are tried before those where there is a guess, and where a large ε makes it hard.
const NEAR_A_GUESS: [f64; 3] = [3.0, 10.0, 100.0];
const LESS_EPS: [f64; 2] = [0.25, 0.01];
/// Diffusion is added until a layer would be this share of the domain, and then so many times more.
const MILD_WIDTH: f64 = 0.25;
const MORE_DIFFUSION: [f64; 3] = [1.0, 30.0, 1000.0];

pub(super) struct Finder<'a> {
    pub compiled: &'a CompiledModel,
    /// With the origins alone.
    pub tree: Tree,
    pub budget: &'a Budget,
    pub progress: &'a mut dyn FnMut(f64),
}

/// A solution, and how it was found: the rest of "Newton's method started from".
pub(super) type Found = (Iterate, String);

/// Whether a solution differs from its start over much of the domain, and not only in layers.
fn has_left(solution: &Iterate, start: &Iterate) -> bool {
    let nodes = solution.state.layout.mesh.nodes();
    let places = grid([nodes[0].rounded(), nodes[nodes.len() - 1].rounded()], 16);
    let size = solution.state.sizes()[0].max(start.state.sizes()[0]);
    let gap = |x: f64| (solution.state.derivative(0, x.into(), 0) - start.state.derivative(0, x.into(), 0)).abs();
    places.filter(|&x| gap(x) > 0.5 * size).count() > 4
}

impl Finder<'_> {
    /// With `guess_eps`, it follows the solution from there if it can.
    pub fn find(&mut self, guess_eps: Option<f64>) -> Result<Found, Error> {
        let model = &self.compiled.model;
        let starts = Start::all(model);
        if let Some(eps) = guess_eps.filter(|&eps| eps != model.eps && !model.is_linear) {
            let there = CompiledModel::new(model.with_eps(eps));
            let mut finder =
                Finder { compiled: &there, tree: self.tree.clone(), budget: self.budget, progress: &mut |_| {} };
            if let Ok((iterate, _)) = self.budget.with_share(FOR_A_PATH, || finder.find(None))
                && let Ok(iterate) = self.follow(&Homotopy::Eps(eps), iterate)
            {
                return Ok((iterate, self.words(starts[0], &Homotopy::Eps(eps))));
            }
        }
        let mut causes = Vec::new();
        for &start in &starts {
            match self.find_from(start)? {
                Ok(found) => return Ok(found),
                Err(cause) => causes.push(cause),
            }
        }
        let advice = if starts.len() > 1 { ". A `guess` may lead to one" } else { "" };
        Err(Error::NotFound(format!("from {}, {}{advice}", starts[0].words(), causes[0])))
    }

    /// Follows `last`, a solution at `eps`.
    pub fn follow_from(&mut self, last: &Iterate, eps: f64) -> Option<Iterate> {
        let fits = last.tree.has_origins_of(&self.tree) && last.state.layout.unknowns == self.compiled.unknowns();
        if fits { self.follow(&Homotopy::Eps(eps), last.with_degree(DEGREE)).ok() } else { None }
    }

    fn words(&self, start: Start, path: &Homotopy) -> String {
        format!("{} at {}, and followed that solution here", start.words(), path.words(&self.compiled.model, 1.0))
    }

    fn follow(&mut self, path: &Homotopy, iterate: Iterate) -> Result<Iterate, String> {
        self.budget.with_share(FOR_A_PATH, || path.follow(&self.compiled.model, iterate, self.budget, self.progress))
    }

    /// The inner error is the cause of a failure that another start may mend.
    fn find_from(&mut self, start: Start) -> Result<Result<Found, String>, Error> {
        let model = &self.compiled.model;
        let first = start.iterate(self.compiled, &self.tree)?;
        let share = if model.is_linear { 1.0 } else { FOR_AN_ATTEMPT };
        let failure = match self.attempt(self.compiled, first.clone(), share) {
            Ok(iterate) if matches!(start, Start::Given(_)) && has_left(&iterate, &first) => {
                return Ok(Ok((iterate, format!("{}, and ended far from it", start.words()))));
            }
            Ok(iterate) => return Ok(Ok((iterate, start.words().into()))),
            Err(failure) if model.is_linear => return Err(failure.of_a_linear_problem()),
            Err(failure) => failure,
        };
        let mut cause = None;
        for paths in [self.paths_in_eps(start), self.paths_in_diffusion(&first)] {
            let solved = paths.iter().find_map(|path| {
                let compiled = CompiledModel::new(path.at(model, 1.0));
                Some((path, self.attempt(&compiled, start.iterate(&compiled, &self.tree).ok()?, FOR_AN_ATTEMPT).ok()?))
            });
            let Some((path, iterate)) = solved else { continue };
            match self.follow(path, iterate) {
                Ok(iterate) => return Ok(Ok((iterate, self.words(start, path)))),
                Err(stuck) => cause = cause.or(Some(stuck)),
            }
        }
        // It may only have been too large for its share.
        if failure == Failure::Spent
            && let Ok(iterate) = self.attempt(self.compiled, first, FOR_A_PATH)
        {
            return Ok(Ok((iterate, start.words().into())));
        }
        Ok(Err(cause.unwrap_or(failure.words())))
    }

    fn attempt(&self, compiled: &CompiledModel, mut iterate: Iterate, share: f64) -> Result<Iterate, Failure> {
        iterate.prepare_for_layers(compiled, self.budget);
        let refined =
            self.budget.with_share(share, || solve_roughly(compiled, iterate, NewtonOptions::FAR, self.budget))?;
        Ok(refined.iterate)
    }

    fn paths_in_eps(&self, start: Start) -> Vec<Homotopy> {
        let model = &self.compiled.model;
        let times = |factors: &[f64]| factors.iter().map(|factor| factor * model.eps).collect::<Vec<f64>>();
        let mut greater = times(if matches!(start, Start::Given(_)) { &NEAR_A_GUESS } else { &[] });
        greater.retain(|&eps| eps < MILD_EPS[0]);
        greater.extend(MILD_EPS.into_iter().filter(|&eps| eps > 1.5 * model.eps));
        let all = if model.eps < 1.0 { [greater, times(&LESS_EPS)] } else { [times(&LESS_EPS), greater] };
        if model.uses_eps() { all.concat().into_iter().map(Homotopy::Eps).collect() } else { Vec::new() }
    }

    /// For a small parameter of another name, and for several.
    fn paths_in_diffusion(&self, first: &Iterate) -> Vec<Homotopy> {
        let mut assembler = Assembler::new(self.compiled, first.state.layout.clone());
        let mut slab = Slab::stationary(&mut assembler, false, self.budget);
        slab.differentiate(&first.state.values, true);
        let width = MILD_WIDTH * self.compiled.model.length();
        // The start may have no convection and no reaction yet. They are then taken to be about 1.
        let needed =
            |&Frozen { d, c, a, .. }: &Frozen| (c.abs() * width).max(a.abs() * width * width).max(MILD_WIDTH) / d;
        let of_equation =
            |frozen: &Vec<Frozen>| frozen.iter().map(needed).filter(|own| own.is_finite()).fold(2.0, f64::max);
        let factors: Vec<f64> = slab.jacobian().frozen.iter().map(of_equation).collect();
        MORE_DIFFUSION
            .iter()
            .map(|more| Homotopy::Diffusion(factors.iter().map(|factor| more * factor).collect()))
            .collect()
    }
}
