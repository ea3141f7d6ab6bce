//! Pairs of solutions of one problem, each more exact than the one before.

use super::find::Finder;
use super::history::History;
use super::march::{Interruption, March};
use super::steady::{Iterate, Refined, RefinementGoal, solve_and_refine};
use crate::backend::{Budget, Failure};
use crate::estimate::{ESTIMATE, Jumps, Unseen, agreed_amplification, check_exact};
use crate::mesh::Tree;
use crate::model::{CompiledModel, Model};
use crate::nonlinear::NewtonOptions;
use crate::{Error, Key, Mesh, Work};
use std::sync::Arc;

/// Two solutions on the same cells and steps, with what is known of the error of the first.
#[derive(Debug)]
pub(crate) struct SolutionPair {
    pub histories: [Arc<History>; 2],
    /// It has the nodes of all steps.
    pub finest: Arc<Mesh>,
    /// For each unknown: about max |u|.
    pub sizes: Vec<f64>,
    /// For each unknown: their gap in each cell or, in time, in each step.
    pub gaps: Vec<Vec<f64>>,
    /// For each unknown.
    pub round_off: Vec<f64>,
    /// What Newton's method has left, as a share of u.
    pub remainder: f64,
    /// See [`crate::estimate::Evidence`].
    pub growth: f64,
    /// What data between the samples may add, as a share of u, and where.
    pub unseen: Unseen,
    /// By how much the problem magnifies a change of its source, at least 1. `None` where that depends on the degree.
    pub amplification: Option<f64>,
    pub jumps: Jumps,
    /// The second solution of a stationary problem.
    pub steady: Option<Iterate>,
    pub work: Work,
}

pub(crate) struct Solver {
    pub compiled: Arc<CompiledModel>,
    /// How a stationary solution was found: the rest of "Newton's method started from".
    pub start: Option<String>,
    budget: Budget,
    tree: Tree,
    /// What the last pair has shown.
    steady: Option<Iterate>,
    sizes: Vec<f64>,
    amplification: f64,
}

impl Solver {
    /// Finds the solution of a stationary problem roughly, within a `budget` of operations for this and all that
    /// follows. It starts from `last` if it can: a solution at another ε, with that ε.
    pub fn new(
        model: Arc<Model>,
        guess_eps: Option<f64>,
        budget: f64,
        last: Option<(&Iterate, f64)>,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Self, Error> {
        let compiled = CompiledModel::new(model);
        let model = &compiled.model;
        let tree = Tree::new(model);
        check_exact(model, tree.points())?;
        model.check_centres()?;
        let budget = Budget::new(budget);
        let mut found = None;
        if model.end_time.is_none() {
            let mut finder = Finder { compiled: &compiled, tree: tree.clone(), budget: &budget, progress };
            let followed = last.filter(|_| !model.is_linear).and_then(|(last, eps)| finder.follow_from(last, eps));
            found = Some(match followed {
                Some(iterate) => (iterate, "the last solution".into()),
                None => finder.find(guess_eps)?,
            });
        }
        let (steady, start) = found.unzip();
        let start = start.filter(|_| !model.is_linear);
        Ok(Self { compiled: compiled.into(), start, budget, tree, steady, sizes: Vec::new(), amplification: 1.0 })
    }

    /// With the lower `degrees` in space and time. Each cell and step adds about `threshold` to the error, as a share
    /// of u.
    pub fn pair(
        &mut self,
        degrees: [usize; 2],
        threshold: f64,
        progress: &mut dyn FnMut(f64),
    ) -> Result<SolutionPair, Error> {
        self.pair_or_part(degrees, threshold, progress).map_err(|halt| halt.error)
    }

    pub(super) fn pair_or_part(
        &mut self,
        degrees: [usize; 2],
        threshold: f64,
        progress: &mut dyn FnMut(f64),
    ) -> Result<SolutionPair, Interruption> {
        let halt = |error| Interruption { error, so_far: None };
        let pair = match &self.steady {
            Some(last) => self.stationary(last, degrees[0], threshold).map_err(halt)?,
            None => {
                let march =
                    March::new(&self.compiled, self.tree.clone(), degrees, threshold, &self.sizes, &self.budget);
                march.map_err(halt)?.run(progress)?
            }
        };
        self.steady.clone_from(&pair.steady);
        self.sizes.clone_from(&pair.sizes);
        self.amplification = pair.amplification.unwrap_or(1.0);
        Ok(pair)
    }

    fn stationary(&self, last: &Iterate, k: usize, threshold: f64) -> Result<SolutionPair, Error> {
        let goal = RefinementGoal {
            threshold,
            amplification: self.amplification,
            newton: NewtonOptions::FAR,
            leads_on: false,
        };
        let explain = |failure: Failure| match failure {
            _ if self.compiled.model.is_linear => failure.of_a_linear_problem(),
            Failure::Stalled if last.is_ill_conditioned(&self.compiled, &self.budget) => Error::singular(),
            _ => failure.near_a_solution(),
        };
        let Refined { iterate: high, indicator, unseen, conditioning, .. } = solve_and_refine(
            &self.compiled,
            last.raised(&self.compiled, k + ESTIMATE.raise, threshold),
            goal,
            &self.budget,
        )
        .map_err(explain)?;
        let conditioning = conditioning.expect("the goal does not lead on");
        if conditioning.turns {
            return Err(Error::invalid(Key::Equation, "has a second derivative whose factor changes its sign"));
        }
        let mut low = high.with_degree(k);
        let of_low = low
            .solve(&self.compiled, goal, &self.budget, |slab, values| slab.amplification(values))
            .map_err(explain)?;
        let gaps = |(unknown, beyond): (usize, &Vec<f64>)| {
            beyond
                .iter()
                .enumerate()
                .map(|(cell, beyond)| high.state.gap(&low.state, cell, unknown).max(*beyond))
                .collect()
        };
        Ok(SolutionPair {
            finest: high.state.layout.mesh.clone(),
            sizes: high.state.sizes(),
            gaps: indicator.beyond.iter().enumerate().map(gaps).collect(),
            round_off: conditioning.round_off,
            unseen,
            amplification: agreed_amplification(of_low, conditioning.amplification),
            remainder: conditioning.remainder,
            growth: 0.0,
            jumps: Jumps::default(),
            histories: [low.state, high.state.clone()].map(|state| History::stationary(state).into()),
            steady: Some(high),
            work: self.budget.work(),
        })
    }
}
