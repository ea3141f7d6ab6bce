//! A solution is followed from a mild problem to the one that was asked for, and its mesh with it.

use super::options::PATH;
use super::steady::{Iterate, Refined, RefinementGoal, solve_and_refine};
use crate::backend::{Budget, Failure, scales};
use crate::limits::text;
use crate::model::{CompiledModel, Model};
use crate::nonlinear::{Advance, Branch, CONTINUATION, Lost, NewtonOptions};
use crate::numerics::{largest, rounded};

/// The problem at the start of a path.
#[derive(Clone)]
pub(super) enum Homotopy {
    Eps(f64),
    /// The second derivatives of each equation are multiplied by a factor.
    Diffusion(Vec<f64>),
    /// All derivatives in x are, which weakens the reaction. It keeps u″ + 2u′/x together.
    Derivatives(Vec<f64>),
}

pub(super) fn on_the_way(newton: NewtonOptions) -> RefinementGoal {
    RefinementGoal { threshold: PATH.threshold, amplification: 1.0, newton, leads_on: true }
}

/// As [`solve_and_refine`], for a solution that is to lead on to another.
pub(super) fn solve_roughly(
    compiled: &CompiledModel,
    iterate: Iterate,
    newton: NewtonOptions,
    budget: &Budget,
) -> Result<Refined, Failure> {
    let refined = solve_and_refine(compiled, iterate, on_the_way(newton), budget)?;
    match refined.indicator.worst() {
        (share, _) if share <= PATH.unresolved => Ok(refined),
        _ if refined.iterate.tree.is_full() => Err(Failure::Spent),
        (_, cell) => Err(Failure::Unresolved(refined.iterate.state.layout.mesh.nodes()[cell])),
    }
}

impl Homotopy {
    /// In the logarithm of its parameter.
    pub fn length(&self, target: &Model) -> f64 {
        let length = match self {
            Self::Eps(eps) => (eps / target.eps).ln().abs(),
            Self::Diffusion(factors) | Self::Derivatives(factors) => largest(factors).ln(),
        };
        length.max(CONTINUATION.shortest_step)
    }

    /// The problem with a `share` of the path still to go.
    pub fn at(&self, target: &Model, share: f64) -> Model {
        let powers = |factors: &[f64]| factors.iter().map(|factor| factor.powf(share)).collect::<Vec<_>>();
        match self {
            _ if share == 0.0 => target.clone(),
            Self::Eps(eps) => target.with_eps(target.eps * (eps / target.eps).powf(share)),
            Self::Diffusion(factors) => target.with_scaled_derivatives(2, &powers(factors)),
            Self::Derivatives(factors) => target.with_scaled_derivatives(1, &powers(factors)),
        }
    }

    /// The same in words.
    pub fn words(&self, target: &Model, share: f64) -> String {
        // Enough digits to tell it from the target.
        let digits = (2.0 - (share * self.length(target)).log10()).clamp(3.0, 6.0) as usize;
        let number = |value: f64| text(rounded(value, digits));
        match self {
            Self::Eps(eps) => format!("ε = {}", number(target.eps * (eps / target.eps).powf(share))),
            Self::Diffusion(factors) => format!("{} times the diffusion", number(largest(factors).powf(share))),
            Self::Derivatives(factors) => format!("{} times the derivatives", number(largest(factors).powf(share))),
        }
    }

    /// The problem with the length `s` still to go, as Newton's method takes it on the way.
    pub fn compiled_at(&self, target: &Model, s: f64) -> CompiledModel {
        CompiledModel::new(self.at(target, s / self.length(target)).normalised())
    }

    /// `iterate` solves the problem at its start. `progress` receives the share of the path that is done.
    pub fn follow(
        &self,
        target: &Model,
        iterate: Iterate,
        budget: &Budget,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Iterate, Box<DeadEnd>> {
        let length = self.length(target);
        let mut branch = AdaptedBranch { homotopy: self, target, iterate, failure: Failure::Stalled, budget, progress };
        let Err(Lost { s, is_fold }) = CONTINUATION.follow(&mut branch, length) else { return Ok(branch.iterate) };
        let AdaptedBranch { iterate, failure, .. } = branch;
        let [from, to] = [1.0, s / length].map(|share| self.words(target, share));
        let lost = format!("is lost at about {to}, where {}", failure.words());
        let ill_conditioned = format!("becomes too ill-conditioned for double precision at about {to}");
        let (end, may_turn) = match failure {
            Failure::Spent | Failure::Unresolved(_) => (lost, false),
            _ if is_at_round_off(&self.compiled_at(target, s), iterate.clone(), budget) => (ill_conditioned, false),
            _ if is_fold => (format!("ends in a fold at about {to}, and beyond that there may be none"), true),
            _ if iterate.is_ill_conditioned(&self.compiled_at(target, s), budget) => (ill_conditioned, true),
            _ => (lost, true),
        };
        let cause = format!("the solution that was followed from {from} {end}");
        Err(Box::new(DeadEnd { cause, may_turn, homotopy: self.clone(), iterate, s }))
    }
}

/// Where a path ended early.
pub(super) struct DeadEnd {
    pub cause: String,
    /// Whether it may go on round a fold.
    pub may_turn: bool,
    pub homotopy: Homotopy,
    /// The last solution, and the length that was still to go.
    pub iterate: Iterate,
    pub s: f64,
}

struct AdaptedBranch<'a> {
    homotopy: &'a Homotopy,
    target: &'a Model,
    iterate: Iterate,
    /// The last one.
    failure: Failure,
    budget: &'a Budget,
    progress: &'a mut dyn FnMut(f64),
}

impl Branch for AdaptedBranch<'_> {
    fn advance(&mut self, s: f64) -> Option<Advance> {
        let compiled = self.homotopy.compiled_at(self.target, s);
        let solved = solve_roughly(&compiled, self.iterate.clone(), NewtonOptions::NEAR, self.budget);
        let refined = solved.map_err(|failure| self.failure = failure).ok()?;
        let advance = Advance { iterations: refined.iterations, distance: distance(&refined.iterate, &self.iterate) };
        self.iterate = if s == 0.0 { refined.iterate } else { refined.coarsened(&compiled, PATH.threshold) };
        (self.progress)(1.0 - s / self.homotopy.length(self.target));
        Some(advance)
    }

    fn is_spent(&self) -> bool {
        self.budget.left() < 0.0
    }
}

/// For a solution on the way.
fn is_at_round_off(compiled: &CompiledModel, mut iterate: Iterate, budget: &Budget) -> bool {
    let size = largest(&scales(&iterate.state.sizes()));
    let solved =
        iterate.solve(compiled, on_the_way(NewtonOptions::NEAR), budget, |slab, values| slab.round_off(values));
    solved.is_ok_and(|round_off| largest(&round_off) > PATH.ill_conditioned * size)
}

/// The greatest, as a share of u.
fn distance(new: &Iterate, old: &Iterate) -> f64 {
    let layout = &new.state.layout;
    let old = old.state.on(layout);
    let of_unknown = |(unknown, scale): (usize, f64)| {
        (0..layout.mesh.cells()).map(|cell| new.state.gap(&old, cell, unknown) / scale).fold(0.0, f64::max)
    };
    scales(&new.state.sizes()).into_iter().enumerate().map(of_unknown).fold(0.0, f64::max)
}
