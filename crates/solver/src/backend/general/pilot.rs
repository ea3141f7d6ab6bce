//! A solution with its layers. A rough one tells a mesh where the layers are, and Newton's method where to start.

use super::layers::ObservedLayers;
use super::march::Interruption;
use super::solver::{SolutionPair, Solver};
use crate::backend::Recent;
use crate::layers::Analysis;
use crate::model::CompiledModel;
use crate::{Error, Problem};
use std::fmt;
use std::sync::Arc;

const BUDGET: f64 = 1e10;
/// The degrees and the threshold of a rough solution.
const ROUGHLY: ([usize; 2], f64) = ([8, 0], 1e-7);
pub(crate) const ROUGHLY_IN_TIME: ([usize; 2], f64) = ([5, 3], 3e-4);

pub(crate) struct Pilot {
    pub compiled: Arc<CompiledModel>,
    pub pair: SolutionPair,
    pub shape: ObservedLayers,
    /// See [`Solver::start`].
    pub start: Option<String>,
}

impl fmt::Debug for Pilot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Pilot")
    }
}

impl Pilot {
    pub fn new(solver: &Solver, pair: SolutionPair) -> Self {
        Self {
            compiled: solver.compiled.clone(),
            shape: ObservedLayers::of(&solver.compiled, &pair),
            pair,
            start: solver.start.clone(),
        }
    }

    pub fn analysis(&self) -> Analysis {
        Analysis::found(self.compiled.model.clone(), self.shape.layers.clone(), self.shape.survey)
    }

    /// A rough one. In time it may end early, where the limit of work is met.
    pub fn of(problem: &Problem) -> Result<Arc<Self>, Error> {
        static RECENT: Recent<Pilot> = Recent::new();
        RECENT.get_or_solve(problem, Self::solve)
    }

    fn solve(problem: &Problem) -> Result<Self, Error> {
        let mut solver = Solver::new(problem.checked_model()?, problem.guess_eps, BUDGET, None, &mut |_| {})?;
        let (degrees, threshold) = if problem.end_time.is_some() { ROUGHLY_IN_TIME } else { ROUGHLY };
        let pair = match solver.pair_or_part(degrees, threshold, &mut |_| {}) {
            Ok(pair) => pair,
            Err(Interruption { error: Error::TooLarge(_), so_far: Some(pair) }) => *pair,
            Err(halt) => return Err(halt.error),
        };
        Ok(Self::new(&solver, pair))
    }
}
