//! A pair of collocated solutions, and all that the rest of the solver reads of it.

use super::cells::Cells;
use super::compiled::CompiledSystem;
use super::cut::trusted;
use super::eigenvalues::Spectrum;
use super::find::MilderProblem;
use super::mode::align_mode;
use super::observed::Observed;
use super::options::{AIM, FIXED_TOLERANCE};
use super::pair::CollocationPair;
use super::piecewise::{BlockLayout, Piecewise};
use super::solver::{CollocationSolver, ROUGH_MARCH};
use super::steady::Steady;
use super::step::march_on;
use super::trajectory::Trajectory;
use crate::backend::{Budget, Failure, Recent};
use crate::estimate::ESTIMATE;
use crate::fem::Dg;
use crate::layers::{Analysis, Layers, Points};
use crate::model::Model;
use crate::nonlinear::NewtonOptions;
use crate::numerics::greatest;
use crate::{Error, Mesh, Point, Problem, Side, Work};
use std::sync::Arc;

/// The operations for a rough solution, and for one on given cells.
const BUDGET: f64 = 2e10;
const BUDGET_ON_GIVEN_CELLS: f64 = 2e11;

#[derive(Debug)]
pub(crate) struct Collocated {
    pub pair: CollocationPair,
    /// The model before any pass, on the domain that was solved on.
    pub model: Arc<Model>,
    /// It has the nodes of all steps.
    pub mesh: Mesh,
    pub observed: Observed,
    /// How a nonlinear solution was found: the rest of "Newton's method started from".
    pub start: Option<String>,
    pub spectrum: Option<Spectrum>,
    pub work: Work,
    separation: f64,
}

impl Collocated {
    pub(super) fn new(solver: &CollocationSolver, problem: &Problem, mut pair: CollocationPair) -> Result<Self, Error> {
        let solved = &solver.compiled.model;
        let mut observed = Observed::of(&solver.compiled, &pair.solutions[0]);
        let mut model = solved.clone();
        if solved.start_of_a_march().is_some() {
            model = problem.model()?;
        }
        let stretch = match &solved.mixed().free_end {
            Some((end, place)) => {
                let place = pair.solutions[0].with_constants(place).value(Point::default(), 0.0);
                let origin = solved.domain[1 - end];
                Some((origin, (place - origin) / (solved.domain[*end] - origin)))
            }
            None => solved.mixed().is_mirrored.then_some((0.0, -1.0)),
        };
        if let Some((origin, ratio)) = stretch {
            if solved.mixed().free_end.is_some() && !(ratio > 0.0 && ratio.is_finite()) {
                return Err(Error::NotFound(
                    "the unknown end has passed the other one; start it nearer to where it is expected".into(),
                ));
            }
            pair.stretch(origin, ratio);
            observed.stretch(origin, ratio);
        }
        let mesh = pair.solutions[0].mesh();
        Arc::make_mut(&mut model).domain = [mesh.layer_points()[0], mesh.layer_points()[mesh.layer_points().len() - 1]];
        let (start, spectrum) = (solver.start.clone(), solver.spectrum.clone());
        let mut own = Self {
            pair,
            model,
            mesh,
            observed,
            start,
            spectrum,
            work: solver.budget.work(),
            separation: solver.compiled.separation,
        };
        if let Some(spectrum) = &mut own.spectrum {
            spectrum.eigenvalues[spectrum.mode - 1] = own.pair.solutions[0].constant(0);
        }
        Ok(own)
    }

    /// A rough one, which tells a mesh where the layers are, and Newton's method where to start.
    pub fn rough(problem: &Problem) -> Result<Arc<Self>, Error> {
        static RECENT: Recent<Collocated> = Recent::new();
        RECENT.get_or_solve(problem, |problem| {
            let mut solver = CollocationSolver::new(problem, BUDGET, None)?;
            let (degrees, threshold) =
                if problem.end_time.is_some() { ROUGH_MARCH } else { ([AIM.rough_points + 2, 0], 1e-4 * AIM.rough) };
            let pair = solver.pair(degrees, threshold, &mut |_| {})?;
            Self::new(&solver, problem, pair)
        })
    }

    pub fn analysis(&self) -> Analysis {
        let Observed { layers, survey, .. } = &self.observed;
        let mut points = self.mesh.layer_points().to_vec();
        points.extend(layers.iter().map(|layer| layer.point));
        layerlab_sort::sort(&mut points);
        points.dedup();
        let beside = |point: f64, side: Side| {
            layers.iter().copied().filter(|layer| layer.point == point && layer.side == side).collect()
        };
        Analysis::found(self.model.clone(), Layers::nested(Points::new(points), beside), *survey)
    }

    /// This solution, followed to the ε of `compiled`, if the two differ in nothing else that matters.
    pub(super) fn followed_to(&self, compiled: &CompiledSystem, budget: &Budget) -> Option<Piecewise> {
        let (last, fresh) = (self.pair.solutions[0].last(), compiled.first_layout(AIM.rough_points));
        let start = BlockLayout::new(&self.pair.solutions[0].model, (*last.layout.cells).clone(), AIM.rough_points);
        let fits = start.slots == fresh.slots && start.cells.origins == fresh.cells.origins;
        fits.then(|| MilderProblem::Eps(self.model.eps).follow(&compiled.model, last.on(&start), budget).ok())?
    }

    /// The solution on a given `mesh`, with fields of at most the degree `k`, and on steps that end at `times`.
    pub fn solve_on(&self, mesh: &Mesh, k: usize, dg: &Dg, times: &[f64]) -> Result<(Trajectory, Work), Error> {
        let compiled = CompiledSystem { separation: self.separation, ..CompiledSystem::new(self.model.clone()) };
        let layout = BlockLayout::new(&self.model, Cells::of(mesh), k + 1 - self.model.highest_order().max(1));
        let (budget, near) = (Budget::new(BUDGET_ON_GIVEN_CELLS), &self.pair.solutions[0]);
        let stationary = || {
            let last = near.last();
            let mut solution = Piecewise::of_derivatives(&layout, &|field, order, x| {
                let (field, order) =
                    if field < layout.fields { near.model.holder(field, order) } else { (field, order) };
                last.derivative(field, order, x)
            });
            let start = solution.values.clone();
            Steady::on(&compiled, &layout, &budget)?.converge(
                &mut solution.values,
                FIXED_TOLERANCE,
                NewtonOptions::FAR,
            )?;
            if self.spectrum.is_some() {
                align_mode(&layout, &mut solution.values, &start);
            }
            Ok(Trajectory::stationary(&compiled.model, solution))
        };
        match if self.model.end_time.is_some() {
            march_on(&compiled, &layout, dg, times, &budget)
        } else {
            stationary()
        } {
            Ok(trajectory) => Ok((trajectory, budget.work())),
            Err(failure) => {
                let cause = format!("on {} cells of degree {k}, {}", mesh.cells(), failure.words());
                Err(if failure == Failure::Spent {
                    Error::TooLarge(cause)
                } else {
                    Error::NotFound(format!("{cause}; take more cells or steps, or set a tolerance"))
                })
            }
        }
    }

    /// As a share of its size, or of its separation.
    pub(super) fn gap_of_the_eigenvalue(&self) -> f64 {
        let [high, low] = self.pair.solutions.each_ref().map(|own| own.constant(0));
        (high - low).abs() / high.abs().max(self.separation)
    }

    /// Whether another eigenfunction would do as well as the one that was found.
    pub fn is_ambiguous(&self) -> bool {
        self.spectrum.as_ref().is_some_and(|spectrum| spectrum.is_multiple)
    }

    /// Of a stationary solution: the error of a derivative of a field at some `places`, or of a constant after the fields.
    pub fn errors(&self, field: usize, order: usize, places: &[Point]) -> Vec<f64> {
        let pair = &self.pair;
        let ([high, low], model) = (pair.solutions.each_ref().map(|own| own.last()), &pair.solutions[0].model);
        let (field, order) = if field < self.model.fields.len() { model.holder(field, order) } else { (field, order) };
        let (layout, cells, gap) = (&high.layout, &high.layout.cells, high.less(&low));
        let units = high.units(self.separation);
        let own = order.min(layout.slots[field].count() - 1).min(layout.slots[field].order);
        let unit = |cell: usize| {
            units[layout.first(cell, field) + own]
                * ((layout.k * layout.k) as f64 / cells.width(cell)).powi((order - own) as i32)
        };
        let share =
            |vector: &Piecewise| greatest((0..cells.count()).map(|cell| vector.bound(cell, field, order) / unit(cell)));
        let roundings = ESTIMATE.roundings + if pair.noise.is_empty() { cells.count() as f64 } else { 0.0 };
        let mut everywhere = ESTIMATE.spread * share(&gap)
            + pair.noise.iter().chain(&pair.missed).map(share).sum::<f64>()
            + f64::EPSILON * roundings;
        if field >= layout.fields && !self.is_ambiguous() {
            // A constant is far more exact than the fields, but its gap may be small by chance.
            let of_field = |field: usize| gap.largest_bound(field, 0) / units[layout.first(0, field)];
            everywhere += ESTIMATE.spread * ESTIMATE.spread * greatest((0..layout.fields).map(of_field));
        }
        everywhere += pair.unseen.effect
            + self.end_moves() * cells.length() / cells.width(0).max(cells.length() / (layout.k * layout.k) as f64);
        let clear = trusted(&self.model);
        let at = |&x: &Point| {
            let cell = cells.locate(x).0;
            let around = cell.saturating_sub(1)..cells.count().min(cell + 2);
            let near =
                greatest(around.map(|other| gap.bound(other, field, order) * (unit(cell) / unit(other)).min(1.0)));
            let is_at_a_cut = order > 0
                && !(clear[0]..=clear[1]).contains(&x.rounded())
                && self.model.mixed().is_unbounded.contains(&true);
            let of_its_layer = if is_at_a_cut {
                pair.of_the_cut(field, 0, 0.0) * ((layout.k * layout.k) as f64 / cells.width(cell)).powi(order as i32)
            } else {
                0.0
            };
            ESTIMATE.safety * near + everywhere * unit(cell) + pair.of_the_cut(field, order, unit(cell)) + of_its_layer
        };
        let of_a_cluster =
            self.spectrum.as_ref().filter(|_| field == layout.fields).map_or(0.0, |spectrum| spectrum.spread);
        places.iter().map(|x| if pair.amplification.is_some() { at(x) + of_a_cluster } else { f64::INFINITY }).collect()
    }

    /// How far an unknown end may be off, as a share of the domain.
    pub(super) fn end_moves(&self) -> f64 {
        let Some((_, place)) = &self.model.mixed().free_end else { return 0.0 };
        let [high, low] =
            self.pair.solutions.each_ref().map(|own| own.with_constants(place).value(Point::default(), 0.0));
        ESTIMATE.safety * (high - low).abs() / self.model.length()
    }
}
