//! Finds a solution of a stationary problem: by Newton's method from the start, or else along a path.

use super::assembler::Assembler;
use super::options::FIND;
use super::path::{DeadEnd, Homotopy, solve_roughly};
use super::slab::Slab;
use super::start::Start;
use super::steady::Iterate;
use crate::Error;
use crate::backend::{Budget, Failure, SMOOTHLY};
use crate::layers::Frozen;
use crate::mesh::Tree;
use crate::model::CompiledModel;
use crate::nonlinear::NewtonOptions;
use crate::numerics::grid;

pub(super) struct Finder<'a> {
    pub compiled: &'a CompiledModel,
    /// With the origins alone.
    pub tree: Tree,
    pub budget: &'a Budget,
    pub progress: &'a mut dyn FnMut(f64),
}

/// A solution, and how it was found: the rest of "Newton's method started from".
pub(super) type Found = (Iterate, String);

enum NoSolution {
    Fatal(Error),
    /// Another start may do better.
    FromHere(Failure),
}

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
            if let Ok((iterate, _)) = self.budget.with_share(FIND.for_a_path, || finder.find(None))
                && let Ok(iterate) = self.follow(&Homotopy::Eps(eps), iterate)
            {
                return Ok((iterate, self.words(starts[0], &Homotopy::Eps(eps))));
            }
        }
        let mut first_cause = None;
        let mut dead_ends = Vec::new();
        for &start in &starts {
            let before = dead_ends.len();
            match self.find_from(start, &mut dead_ends) {
                Ok(found) => return Ok(found),
                Err(NoSolution::Fatal(error)) => return Err(error),
                Err(NoSolution::FromHere(failure)) => {
                    first_cause
                        .get_or_insert(dead_ends.get(before).map_or(failure.words(), |(_, end)| end.cause.clone()));
                }
            }
        }
        // The other start has mostly led to the same ends.
        for (start, end) in dead_ends.iter().rev().filter(|(start, _)| *start == starts[0]) {
            if let Some(iterate) = self.budget.with_share(FIND.for_a_fold, || end.go_round(model, self.budget)) {
                let path = end.homotopy.words(model, 1.0);
                return Ok((
                    iterate,
                    format!("{} at {path}, and followed that solution here round its folds", start.words()),
                ));
            }
        }
        let cause = first_cause.unwrap_or_default();
        let advice = match starts.len() {
            _ if model.jumps_in_an_unknown() => format!(". The equation jumps at a value of the solution; {SMOOTHLY}"),
            1 => String::new(),
            _ => ". A `guess` may lead to one".into(),
        };
        Err(Error::NotFound(format!("from {}, {cause}{advice}", starts[0].words())))
    }

    /// Follows `last`, a solution at `eps`.
    pub fn follow_from(&mut self, last: &Iterate, eps: f64) -> Option<Iterate> {
        let fits = last.tree.has_origins_of(&self.tree) && last.state.layout.unknowns == self.compiled.unknowns();
        if fits { self.follow(&Homotopy::Eps(eps), last.with_degree(FIND.degree)).ok() } else { None }
    }

    fn words(&self, start: Start, path: &Homotopy) -> String {
        format!("{} at {}, and followed that solution here", start.words(), path.words(&self.compiled.model, 1.0))
    }

    fn follow(&mut self, path: &Homotopy, iterate: Iterate) -> Result<Iterate, Box<DeadEnd>> {
        self.budget
            .with_share(FIND.for_a_path, || path.follow(&self.compiled.model, iterate, self.budget, self.progress))
    }

    /// `dead_ends` receives the paths that were lost.
    fn find_from(&mut self, start: Start, dead_ends: &mut Vec<(Start, Box<DeadEnd>)>) -> Result<Found, NoSolution> {
        let model = &self.compiled.model;
        let first = start.iterate(self.compiled, &self.tree).map_err(NoSolution::Fatal)?;
        let share = if model.is_linear { 1.0 } else { FIND.for_an_attempt };
        let failure = match self.attempt(self.compiled, first.clone(), share) {
            Ok(iterate) if matches!(start, Start::Given(_)) && has_left(&iterate, &first) => {
                return Ok((iterate, format!("{}, and ended far from it", start.words())));
            }
            Ok(iterate) => return Ok((iterate, start.words().into())),
            Err(failure) if model.is_linear => return Err(NoSolution::Fatal(failure.of_a_linear_problem())),
            Err(failure) => failure,
        };

        let factors = self.mild_factors(&first);
        let has_slopes = model.arguments.iter().any(|own| {
            own.x_order == 1 && model.residuals.iter().any(|residual| residual.formula.uses_name(&own.name))
        });
        let in_diffusion = factors.iter().cloned().map(Homotopy::Diffusion).collect();
        let in_derivatives = factors.into_iter().filter(|_| has_slopes).map(Homotopy::Derivatives).collect();
        for paths in [self.paths_in_eps(start), in_diffusion, in_derivatives] {
            let solved = paths.iter().find_map(|path| {
                let compiled = CompiledModel::new(path.at(model, 1.0));
                Some((
                    path,
                    self.attempt(&compiled, start.iterate(&compiled, &self.tree).ok()?, FIND.for_an_attempt).ok()?,
                ))
            });
            let Some((path, iterate)) = solved else { continue };
            match self.follow(path, iterate) {
                Ok(iterate) => return Ok((iterate, self.words(start, path))),
                Err(end) => dead_ends.push((start, end)),
            }
        }
        // It may only have been too large for its share.
        if failure == Failure::Spent
            && let Ok(iterate) = self.attempt(self.compiled, first, FIND.for_a_path)
        {
            return Ok((iterate, start.words().into()));
        }
        Err(NoSolution::FromHere(failure))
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
        let mut greater = times(if matches!(start, Start::Given(_)) { &FIND.near_a_guess } else { &[] });
        greater.retain(|&eps| eps < FIND.mild_eps[0]);
        greater.extend(FIND.mild_eps.into_iter().filter(|&eps| eps > 1.5 * model.eps));
        let all = if model.eps < 1.0 { [greater, times(&FIND.less_eps)] } else { [times(&FIND.less_eps), greater] };
        if model.uses_eps() { all.concat().into_iter().map(Homotopy::Eps).collect() } else { Vec::new() }
    }

    /// Factors for each equation's diffusion that may make the problem mild, for a small parameter of another name and for
    /// several. Each list has more than the one before.
    fn mild_factors(&self, first: &Iterate) -> Vec<Vec<f64>> {
        let mut assembler = Assembler::new(self.compiled, first.state.layout.clone());
        let mut slab = Slab::stationary(&mut assembler, false, self.budget);
        slab.differentiate(&first.state.values, true);
        let width = FIND.mild_width * self.compiled.model.length();
        // The start may have no convection and no reaction yet. They are then taken to be about 1.
        let needed =
            |&Frozen { d, c, a, .. }: &Frozen| (c.abs() * width).max(a.abs() * width * width).max(FIND.mild_width) / d;
        // At an end the convection may have a pole, as in a ball.
        let inside = || (0..first.state.layout.mesh.cells()).flat_map(|cell| slab.assembler.sites.inside(cell));
        let of_equation = |frozen: &Vec<Frozen>| {
            inside().map(|site| needed(&frozen[site])).filter(|own| own.is_finite()).fold(2.0, f64::max)
        };
        let factors: Vec<f64> = slab.jacobian().frozen.iter().map(of_equation).collect();
        FIND.more_diffusion.iter().map(|more| factors.iter().map(|factor| more * factor).collect()).collect()
    }
}
