//! Pairs of solutions of one problem, each more exact than the one before.

use super::find::Finder;
use super::history::History;
use super::iteration::{Failure, NewtonOptions};
use super::march::{Interruption, March};
use super::slab::Budget;
use super::steady::{Iterate, Refined, RefinementGoal, solve_and_refine};
use crate::estimate::Jumps;
use crate::mesh::Tree;
use crate::model::CompiledModel;
use crate::{Error, Mesh, Point, Problem, Work};
use std::sync::Arc;

/// The second solution of a pair is higher by so many degrees.
pub(crate) const RAISE: usize = 2;
/// The responses of the two solves must agree to this share. A huge one may be of round-off alone, and must agree to
/// the second share, which that does not by chance.
const RESPONSES_AGREE: [f64; 2] = [0.2, 1e-2];
const HUGE_RESPONSE: f64 = 1e8;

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
    /// For each unknown: round-off, and what Newton's method has left.
    pub round_off: Vec<f64>,
    /// What data between the samples may add, as a share of u, and where.
    pub unseen: (f64, Point),
    /// By how much the problem magnifies a change of its source, at least 1. `None` where that depends on the degree.
    pub amplification: Option<f64>,
    pub jumps: Jumps,
    /// The second solution of a stationary problem.
    pub steady: Option<Iterate>,
    pub work: Work,
}

pub(crate) struct Solver {
    pub terms: Arc<CompiledModel>,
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
        problem: &Problem,
        budget: f64,
        last: Option<(&Iterate, f64)>,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Self, Error> {
        problem.check()?;
        let terms = CompiledModel::new(problem.system()?);
        let system = &terms.system;
        let starts = if system.end_time.is_some() { &system.initial } else { &Vec::new() };
        let tree = Tree::new(system, &[terms.values.data(), starts].concat());
        let budget = Budget::new(budget);
        let mut found = None;
        if system.end_time.is_none() {
            let mut finder = Finder { terms: &terms, tree: tree.clone(), budget: &budget, progress };
            let followed = last.filter(|_| !system.is_linear).and_then(|(last, eps)| finder.follow_from(last, eps));
            found = Some(match followed {
                Some(iterate) => (iterate, "the last solution".into()),
                None => finder.find(problem.guess_eps)?,
            });
        }
        let (steady, start) = found.unzip();
        let start = start.filter(|_| !system.is_linear);
        Ok(Self { terms: terms.into(), start, budget, tree, steady, sizes: Vec::new(), amplification: 1.0 })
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
                let march = March::new(&self.terms, self.tree.clone(), degrees, threshold, &self.sizes, &self.budget);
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
        let explain = if self.terms.system.is_linear { Failure::of_a_linear_problem } else { Failure::near_a_solution };
        let Refined { iterate: high, indicator, unseen, conditioning, .. } =
            solve_and_refine(&self.terms, last.raised(&self.terms, k + RAISE, threshold), goal, &self.budget)
                .map_err(explain)?;
        let conditioning = conditioning.expect("the goal does not lead on");
        if conditioning.turns {
            return Err(Error::invalid("equation", "has a second derivative whose factor changes its sign"));
        }
        let mut low = high.with_degree(k);
        let of_low =
            low.solve(&self.terms, goal, &self.budget, |slab, values| slab.amplification(values)).map_err(explain)?;
        let response = conditioning.amplification.max(1.0);
        let agree = (of_low - conditioning.amplification).abs()
            <= RESPONSES_AGREE[usize::from(response > HUGE_RESPONSE)] * response;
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
            amplification: agree.then_some(response),
            jumps: Jumps::default(),
            histories: [low.state, high.state.clone()].map(|state| History::stationary(state).into()),
            steady: Some(high),
            work: self.budget.work(),
        })
    }
}
