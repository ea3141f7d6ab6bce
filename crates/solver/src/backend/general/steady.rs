//! A stationary problem from a given start: Newton's method and finer cells in turn, until the cells hold the solution.

use super::assembler::Assembler;
use super::end_layers::EndLayers;
use super::indicator::ErrorIndicator;
use super::options::REFINEMENT;
use super::slab::Slab;
use super::state::{DofLayout, State};
use super::unseen::UnseenInSlab;
use crate::backend::{Budget, Failure, scales_for};
use crate::estimate::Unseen;
use crate::mesh::Tree;
use crate::model::{CompiledModel, Model};
use crate::nonlinear::{Converged, NewtonOptions};

/// A state, with the tree of its mesh.
#[derive(Clone, Debug)]
pub(crate) struct Iterate {
    pub(super) tree: Tree,
    pub(super) state: State,
}

#[derive(Clone, Copy)]
pub(super) struct RefinementGoal {
    /// For the [`ErrorIndicator`], as a share of u.
    pub threshold: f64,
    /// By how much the problem is known to magnify a change of its data.
    pub amplification: f64,
    pub newton: NewtonOptions,
    /// A solution that only leads on to another needs fewer digits, and no [`Conditioning`].
    pub leads_on: bool,
}

impl RefinementGoal {
    fn for_newton(self) -> f64 {
        self.threshold * if self.leads_on { REFINEMENT.for_newton_on_the_way } else { REFINEMENT.for_newton }
    }
}

/// A solution, with what its last solve showed.
pub(super) struct Refined {
    pub iterate: Iterate,
    /// Those on the first mesh.
    pub iterations: usize,
    pub indicator: ErrorIndicator,
    /// What data between the samples may add, as a share of u, and where.
    pub unseen: Unseen,
    pub conditioning: Option<Conditioning>,
}

pub(super) struct Conditioning {
    /// For each unknown.
    pub round_off: Vec<f64>,
    /// What Newton's method has left, as a share of u.
    pub remainder: f64,
    pub amplification: f64,
    /// Whether the diffusion changes its sign.
    pub turns: bool,
}

impl Conditioning {
    fn of(slab: &Slab, values: &[f64], converged: &Converged) -> Self {
        Self {
            round_off: slab.round_off(values),
            remainder: converged.remainder,
            amplification: slab.amplification(values),
            turns: slab.jacobian().turns,
        }
    }
}

impl Iterate {
    /// Moves the state to the present cells of the tree.
    pub(super) fn follow_tree(&mut self, model: &Model) {
        self.tree.follow_shifts(&model.shifts());
        self.state = self.state.on(&DofLayout { mesh: self.tree.mesh().into(), ..self.state.layout.clone() });
    }

    pub(super) fn with_degree(&self, k: usize) -> Self {
        Self { tree: self.tree.clone(), state: self.state.on(&self.state.layout.with_degree(k)) }
    }

    /// At a higher degree `k`, with the cells that its series are likely to need there to meet the `threshold`.
    pub(super) fn raised(&self, compiled: &CompiledModel, k: usize, threshold: f64) -> Self {
        let mut raised = self.with_degree(k);
        if k > self.state.layout.k {
            let foreseen = ErrorIndicator::foreseen(&self.state, &scales_for(&self.state.sizes(), threshold), k);
            raised.tree.divide(&mut |span| foreseen.is_too_wide(span, threshold));
            raised.follow_tree(&compiled.model);
        }
        raised
    }

    /// Solves on its own mesh, and gives what `judge` makes of the solution.
    pub(super) fn solve<T>(
        &mut self,
        compiled: &CompiledModel,
        goal: RefinementGoal,
        budget: &Budget,
        judge: fn(&Slab, &[f64]) -> T,
    ) -> Result<T, Failure> {
        let mut assembler = Assembler::new(compiled, self.state.layout.clone());
        let mut slab = Slab::stationary(&mut assembler, true, budget);
        slab.newton(&mut self.state.values, goal.for_newton(), goal.newton)?;
        Ok(judge(&slab, &self.state.values))
    }

    /// Whether round-off may be why Newton's method fails near it.
    pub(super) fn is_ill_conditioned(&self, compiled: &CompiledModel, budget: &Budget) -> bool {
        let mut assembler = Assembler::new(compiled, self.state.layout.clone());
        let mut slab = Slab::stationary(&mut assembler, true, budget);
        slab.linearise(&self.state.values, true);
        slab.amplification(&self.state.values) > REFINEMENT.ill_conditioned
    }

    /// Gives cells to the layers that the equations have at the ends, when they are linearised at this state.
    pub(super) fn prepare_for_layers(&mut self, compiled: &CompiledModel, budget: &Budget) {
        let mut assembler = Assembler::new(compiled, self.state.layout.clone());
        let mut slab = Slab::stationary(&mut assembler, false, budget);
        slab.differentiate(&self.state.values, true);
        let ends = EndLayers::of(&slab);
        self.tree.divide(&mut |span| ends.is_too_wide(span));
        self.follow_tree(&compiled.model);
    }
}

/// Ends where the cells meet the goal, or can do no better.
pub(super) fn solve_and_refine(
    compiled: &CompiledModel,
    mut iterate: Iterate,
    goal: RefinementGoal,
    budget: &Budget,
) -> Result<Refined, Failure> {
    let mut first_iterations = None;
    let mut errors: Vec<f64> = Vec::new();
    let mut poles = 0;
    loop {
        let mut assembler = Assembler::new(compiled, iterate.state.layout.clone());
        let mut slab = Slab::stationary(&mut assembler, true, budget);
        let values = &mut iterate.state.values;
        let converged = slab.newton(values, goal.for_newton(), goal.newton)?;
        let iterations = *first_iterations.get_or_insert(converged.iterations);
        let scales = scales_for(&iterate.state.sizes(), goal.threshold);
        let values = &iterate.state.values;
        let indicator = slab.indicator(values, &scales);
        let unseen = UnseenInSlab::new(&slab, &iterate.tree, values, &scales, [0.0; 2]);
        let ends = EndLayers::of(&slab);
        poles = if unseen.has_pole() { poles + 1 } else { 0 };
        if poles == REFINEMENT.meshes_with_a_pole {
            return Err(Failure::Undefined(unseen.worst(&iterate.tree).x.into()));
        }

        errors.push(indicator.worst().0);
        let (earlier, recent) = errors.split_at(errors.len().saturating_sub(REFINEMENT.idle_meshes));
        let least = |errors: &[f64]| errors.iter().copied().fold(f64::INFINITY, f64::min);
        let is_idle =
            least(recent) > REFINEMENT.least_gain * least(earlier) && least(recent) < REFINEMENT.largest_noise;
        let threshold =
            if is_idle { f64::INFINITY } else { goal.threshold.max(REFINEMENT.spread * indicator.worst().0) };
        let allowed = REFINEMENT.for_data * goal.threshold / goal.amplification;
        let mut finer = iterate.tree.clone();
        finer.divide(&mut |span| {
            indicator.is_too_wide(span, threshold) || ends.is_too_wide(span) || unseen.effect(span).0 > allowed
        });
        if finer.has_cells_of(&iterate.tree) || errors.len() == REFINEMENT.most_meshes {
            let conditioning = (!goal.leads_on).then(|| Conditioning::of(&slab, values, &converged));
            return Ok(Refined { unseen: unseen.worst(&iterate.tree), iterate, iterations, indicator, conditioning });
        }
        iterate.tree = finer;
        iterate.follow_tree(&compiled.model);
    }
}

impl Refined {
    /// On a mesh without the cells that the solution can spare.
    pub fn coarsened(&self, compiled: &CompiledModel, threshold: f64) -> Iterate {
        let mut iterate = self.iterate.clone();
        iterate.tree.adapt(&|cell| self.indicator.is_spare(cell, threshold), &mut |_| false);
        iterate.follow_tree(&compiled.model);
        iterate
    }
}
