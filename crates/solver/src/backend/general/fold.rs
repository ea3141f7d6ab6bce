//! A path that has ended in a fold, as a [`SolutionCurve`] to follow by its arclength.

use super::assembler::Assembler;
use super::options::{PATH, REFINEMENT};
use super::path::{DeadEnd, Homotopy, solve_roughly};
use super::slab::Slab;
use super::state::State;
use super::steady::Iterate;
use crate::backend::{Budget, scales};
use crate::model::Model;
use crate::nonlinear::{ARCLENGTH, NewtonOptions, SolutionCurve};
use crate::numerics::largest;

struct AdaptedCurve<'a> {
    homotopy: &'a Homotopy,
    target: &'a Model,
    /// It has the present mesh, and at the end the solution.
    iterate: Iterate,
    budget: &'a Budget,
}

impl DeadEnd {
    /// A solution of `target` on the same branch, beyond its folds.
    pub fn go_round(&self, target: &Model, budget: &Budget) -> Option<Iterate> {
        let mut curve = AdaptedCurve { homotopy: &self.homotopy, target, iterate: self.iterate.clone(), budget };
        let start = self.iterate.state.values.clone();
        (self.may_turn && ARCLENGTH.follow(&mut curve, start, self.s, self.s + PATH.way_back)).then_some(curve.iterate)
    }
}

impl AdaptedCurve<'_> {
    /// What `read` makes of the equations at `s`. They are not upwinded, so that they depend on s alone.
    fn at<T>(&self, s: f64, read: impl FnOnce(&mut Slab) -> T) -> T {
        let compiled = self.homotopy.compiled_at(self.target, s);
        let mut assembler = Assembler::new(&compiled, self.iterate.state.layout.clone());
        read(&mut Slab::stationary(&mut assembler, false, self.budget))
    }

    fn with_values(&self, values: Vec<f64>) -> Iterate {
        Iterate { tree: self.iterate.tree.clone(), state: State { layout: self.iterate.state.layout.clone(), values } }
    }
}

impl SolutionCurve for AdaptedCurve<'_> {
    fn solves(&mut self, values: &[f64], s: f64) -> Option<[Vec<f64>; 2]> {
        let beside = self.at(s + PATH.increment, |slab| slab.residual(values));
        let both = self.at(s, |slab| {
            slab.linearise(values, true);
            let residual = slab.residual_where_linearised(values);
            let by_s = beside.iter().zip(&residual).map(|(beside, own)| (beside - own) / PATH.increment).collect();
            [residual, by_s].map(|rows| slab.solve(rows))
        });
        (self.budget.left() > 0.0 && both.iter().all(|own| largest(own).is_finite())).then_some(both)
    }

    fn units(&self, values: &[f64]) -> Vec<f64> {
        let layout = &self.iterate.state.layout;
        layout.units(&scales(&layout.sizes(values)))
    }

    fn adapt(&mut self, values: &mut Vec<f64>, direction: &mut Vec<f64>, s: f64) {
        let indicator = self.at(s, |slab| {
            slab.differentiate(values, true);
            slab.indicator(values, &scales(&slab.assembler.layout.sizes(values)))
        });
        let before = self.with_values(std::mem::take(direction)).state;
        let mut iterate = self.with_values(std::mem::take(values));
        let threshold = PATH.threshold.max(REFINEMENT.spread * indicator.worst().0);
        iterate.tree.adapt(&|cell| indicator.is_spare(cell, PATH.threshold), &mut |span| {
            indicator.is_too_wide(span, threshold)
        });
        iterate.follow_tree(self.target);
        *direction = before.on(&iterate.state.layout).values;
        values.clone_from(&iterate.state.values);
        self.iterate = iterate;
    }

    fn finish(&mut self, values: Vec<f64>) -> bool {
        let compiled = self.homotopy.compiled_at(self.target, 0.0);
        let solved = solve_roughly(&compiled, self.with_values(values), NewtonOptions::NEAR, self.budget);
        solved.map(|refined| self.iterate = refined.iterate).is_ok()
    }
}
