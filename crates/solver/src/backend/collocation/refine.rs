//! A boundary value problem from a given start: solves and finer cells in turn, until the cells hold the solution.

use super::assessment::Assessment;
use super::compiled::CompiledSystem;
use super::grading::ModeGrading;
use super::jacobian::CollocationJacobian;
use super::options::{AIM, MESH};
use super::pair::CollocationPair;
use super::piecewise::{BlockLayout, Piecewise};
use super::steady::Steady;
use super::system::Collocation;
use crate::Point;
use crate::backend::{Budget, Failure};
use crate::estimate::{ESTIMATE, agreed_amplification};
use crate::nonlinear::{Equations, NewtonOptions};

/// The frozen modes are asked for nodes up to so many times in a row.
const MOST_GRADINGS: usize = 80;

/// A solution, with what its last solve showed.
pub(super) struct Resolved<'a> {
    pub solution: Piecewise,
    pub steady: Steady<'a>,
    pub jacobian: CollocationJacobian,
    pub assessment: Assessment,
    /// Those on the first mesh.
    pub iterations: usize,
}

impl Piecewise {
    /// With the `nodes`, unless it has them all.
    pub fn refined(&self, nodes: Vec<Point>) -> Option<Self> {
        let cells = self.layout.cells.with_nodes(nodes);
        (cells.count() > self.layout.cells.count()).then(|| self.on(&self.layout.with_cells(cells)))
    }
}

/// The nodes that the modes ask for. Only a linear problem has its turning points before it is solved.
fn graded_nodes(system: &Collocation, jacobian: &CollocationJacobian) -> Vec<Point> {
    let (grading, mut nodes) = (ModeGrading { system, jacobian }, Vec::new());
    grading.for_layers(&mut nodes);
    if nodes.is_empty() {
        grading.for_shifts(&mut nodes);
    }
    if system.compiled.model.is_linear && nodes.is_empty() {
        grading.for_turns_and_waves(&mut nodes);
    }
    nodes
}

/// Ends where the cells meet the `threshold`, or can do no better.
pub(super) fn resolve<'a>(
    compiled: &'a CompiledSystem,
    mut solution: Piecewise,
    threshold: f64,
    newton: NewtonOptions,
    budget: &'a Budget,
) -> Result<Resolved<'a>, Failure> {
    let mut steady = Steady::on(compiled, &solution.layout, budget)?;
    for _ in 0..MOST_GRADINGS {
        let Some(finer) = solution.refined(graded_nodes(&steady.system, &steady.differentiate(&solution.values)))
        else {
            break;
        };
        if finer.layout.cells.count() > MESH.most_cells {
            return Err(Failure::Spent);
        }
        steady = Steady::on(compiled, &finer.layout, budget)?;
        solution = finer;
    }
    let mut first_iterations = None;
    let mut errors: Vec<f64> = Vec::new();
    loop {
        let iterations = *first_iterations.get_or_insert(steady.converge(
            &mut solution.values,
            AIM.for_newton * threshold,
            newton,
        )?);
        let jacobian = steady.differentiate(&solution.values);
        let assessment = steady.assess(&jacobian, &solution.values);
        errors.push(assessment.worst().0);
        let (earlier, recent) = errors.split_at(errors.len().saturating_sub(MESH.idle_meshes));
        let least = |errors: &[f64]| errors.iter().copied().fold(f64::INFINITY, f64::min);
        let is_idle = least(recent) > 0.5 * least(earlier) && least(recent) < MESH.largest_noise;
        let mut nodes = Vec::new();
        if !compiled.model.is_linear || !compiled.model.shifts().is_empty() {
            nodes = graded_nodes(&steady.system, &jacobian);
        }
        if !is_idle && (nodes.is_empty() || errors.len() > 2) {
            assessment.refine(&solution.layout, threshold.max(MESH.spread * assessment.worst().0), &mut nodes);
        }
        match solution.refined(nodes).filter(|_| errors.len() < MESH.most_meshes) {
            Some(finer) if finer.layout.cells.count() > MESH.most_cells => return Err(Failure::Spent),
            Some(finer) => (steady, solution) = (Steady::on(compiled, &finer.layout, budget)?, finer),
            None => return Ok(Resolved { solution, steady, jacobian, assessment, iterations }),
        }
    }
}

/// As [`resolve`], for a solution that is to lead on to another. Gives it on as few cells as it needs, and the iterations.
pub(super) fn resolve_roughly(
    compiled: &CompiledSystem,
    start: Piecewise,
    newton: NewtonOptions,
    budget: &Budget,
) -> Result<(Piecewise, usize), Failure> {
    let Resolved { solution, assessment, iterations, .. } = resolve(compiled, start, AIM.rough, newton, budget)?;
    match assessment.worst() {
        (share, cell) if share > AIM.unresolved => Err(Failure::Unresolved(solution.layout.cells.nodes[cell])),
        _ => Ok((
            solution.on(&solution.layout.with_cells(assessment.coarsened(&solution.layout, AIM.rough))),
            iterations,
        )),
    }
}

impl Resolved<'_> {
    /// With the solution of two points less on the same cells, and what else may be wrong with both.
    pub fn pair(mut self, threshold: f64) -> Result<CollocationPair, Failure> {
        let (compiled, budget, layout) =
            (self.steady.system.compiled, self.steady.budget, self.solution.layout.clone());
        let piecewise = |values: Vec<f64>| Piecewise { layout: layout.clone(), values };
        let remainder = self.steady.correction(&self.solution.values);
        let noise = self
            .steady
            .noise(&self.jacobian, &self.solution.values)
            .into_iter()
            .chain([remainder])
            .map(piecewise)
            .collect();
        let mut low =
            self.solution.on(&BlockLayout::new(&compiled.model, (*layout.cells).clone(), layout.k - ESTIMATE.raise));
        let mut check = Steady::on(compiled, &low.layout, budget)?;
        check.converge(&mut low.values, AIM.for_newton * threshold, NewtonOptions::FAR)?;
        let amplification = match compiled.model.mixed().mode {
            Some(_) => Some(1.0),
            None => agreed_amplification(
                check.amplification(&check.differentiate(&low.values), &low.values),
                self.steady.amplification(&self.jacobian, &self.solution.values),
            ),
        };
        let missed = Some(piecewise(self.steady.solve(self.assessment.missed)));
        Ok(CollocationPair {
            noise,
            missed,
            amplification,
            unseen: self.assessment.unseen,
            ..CollocationPair::stationary(&compiled.model, [self.solution, low])
        })
    }
}
