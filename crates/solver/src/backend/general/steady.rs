//! A stationary problem from a given start: Newton's method and finer cells in turn, until the cells hold the solution.

use super::assembler::Assembler;
use super::indicator::ErrorIndicator;
use super::iteration::{Converged, Failure, NewtonOptions};
use super::slab::{Budget, Slab, scales_for};
use super::state::{DofLayout, State};
use super::unseen::UnseenInSlab;
use crate::estimate::Unseen;
use crate::mesh::{Span, Tree};
use crate::model::CompiledModel;
use crate::{Point, Side};

const MOST_MESHES: usize = 150;
/// Newton's method, and data between the samples, may each take this share of the threshold.
const FOR_NEWTON: f64 = 1e-2;
const FOR_DATA: f64 = 1e-2;
/// The last correction may be this multiple of it on the way, since it leaves far less than itself.
const FOR_NEWTON_ON_THE_WAY: f64 = 10.0;
/// The cell at an end is at most so many widths of the layer that the linearised equation has there.
const WIDTHS_IN_A_CELL: f64 = 4.0;
/// A thinner layer is that of a pole, which has no width.
const THINNEST: f64 = 1e-70;
/// Refinement ends after so many meshes that gain less than this, once the error is as small as round-off can be.
const IDLE_MESHES: usize = 4;
const LEAST_GAIN: f64 = 0.5;
const LARGEST_NOISE: f64 = 1e-5;
/// A pole that so many meshes in a row have not ruled out is one that the iterate passes through.
const MESHES_WITH_A_POLE: usize = 8;
/// Of the largest error, a cell is divided from this share on at the least. One cell's error spreads to the others.
const SPREAD: f64 = 1e-4;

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
        self.threshold * if self.leads_on { FOR_NEWTON_ON_THE_WAY } else { FOR_NEWTON }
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
    pub(super) fn follow_tree(&mut self, compiled: &CompiledModel) {
        self.tree.follow_shifts(&compiled.model.shifts());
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
            raised.follow_tree(compiled);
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

    /// Gives cells to the layers that the equations have at the ends, when they are linearised at this state.
    pub(super) fn prepare_for_layers(&mut self, compiled: &CompiledModel, budget: &Budget) {
        let mut assembler = Assembler::new(compiled, self.state.layout.clone());
        let mut slab = Slab::stationary(&mut assembler, false, budget);
        slab.differentiate(&self.state.values, true);
        let ends = EndLayers::of(&slab);
        self.tree.divide(&mut |span| ends.is_too_wide(span));
        self.follow_tree(compiled);
    }
}

/// Each end, with the width of the thinnest layer there.
struct EndLayers([(Point, f64); 2]);

impl EndLayers {
    fn of(slab: &Slab) -> Self {
        let model = &slab.assembler.compiled.model;
        let sites = [(1, Side::Right), (slab.assembler.sites.all.len() - 2, Side::Left)];
        Self([0, 1].map(|end| {
            let (site, side) = sites[end];
            let inside = slab.assembler.sites.inside(end * (slab.assembler.layout.mesh.cells() - 1)).start;
            let widths = slab.jacobian().frozen.iter().enumerate().map(|(equation, frozen)| {
                // Coupled slopes may carry a layer to either end.
                let coupled =
                    slab.jacobian().foreign_slopes(slab.assembler, equation).map(|slopes| slopes[inside].abs());
                let rate = coupled.fold(0.0, f64::max) / frozen[site].d.abs();
                frozen[site].decay(side).max(rate).recip()
            });
            let widths = widths.filter(|&width| width > THINNEST * model.length());
            (model.domain[end].into(), widths.fold(f64::INFINITY, f64::min))
        }))
    }

    fn is_too_wide(&self, span: Span) -> bool {
        self.0.iter().zip(span.ends).any(|(&(end, width), x)| x == end && span.width > WIDTHS_IN_A_CELL * width)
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
        if poles == MESHES_WITH_A_POLE {
            return Err(Failure::Undefined(unseen.worst(&iterate.tree).x.into()));
        }

        errors.push(indicator.worst().0);
        let (earlier, recent) = errors.split_at(errors.len().saturating_sub(IDLE_MESHES));
        let least = |errors: &[f64]| errors.iter().copied().fold(f64::INFINITY, f64::min);
        let is_idle = least(recent) > LEAST_GAIN * least(earlier) && least(recent) < LARGEST_NOISE;
        let threshold = if is_idle { f64::INFINITY } else { goal.threshold.max(SPREAD * indicator.worst().0) };
        let allowed = FOR_DATA * goal.threshold / goal.amplification;
        let mut finer = iterate.tree.clone();
        finer.divide(&mut |span| {
            indicator.is_too_wide(span, threshold) || ends.is_too_wide(span) || unseen.effect(span).0 > allowed
        });
        if finer.has_cells_of(&iterate.tree) || errors.len() == MOST_MESHES {
            let conditioning = (!goal.leads_on).then(|| Conditioning::of(&slab, values, &converged));
            return Ok(Refined { unseen: unseen.worst(&iterate.tree), iterate, iterations, indicator, conditioning });
        }
        iterate.tree = finer;
        iterate.follow_tree(compiled);
    }
}

impl Refined {
    /// On a mesh without the cells that the solution can spare.
    pub fn coarsened(&self, compiled: &CompiledModel, threshold: f64) -> Iterate {
        let mut iterate = self.iterate.clone();
        iterate.tree.adapt(&|cell| self.indicator.is_spare(cell, threshold), &mut |_| false);
        iterate.follow_tree(compiled);
        iterate
    }
}
