//! A collocated solution on all steps, each with its own cells.

use super::piecewise::Piecewise;
use crate::layers::Points;
use crate::model::Model;
use crate::numerics::{Rule, add_multiple, series_at, series_of};
use crate::{Formula, Mesh, Point};
use std::sync::Arc;

/// A stationary problem has one step, from 0 to 0.
#[derive(Debug)]
pub(crate) struct Trajectory {
    /// It says which field holds which derivative.
    pub model: Arc<Model>,
    pub times: Vec<f64>,
    pub(super) rule: Rule,
    pub(super) initial: Piecewise,
    /// The numbers of each stage, one after the other.
    pub(super) steps: Vec<Piecewise>,
}

impl Trajectory {
    pub(super) fn new(model: &Arc<Model>, initial: Piecewise, stages: usize) -> Self {
        Self { model: model.clone(), times: vec![0.0], rule: Rule::radau(stages), initial, steps: Vec::new() }
    }

    pub(super) fn stationary(model: &Arc<Model>, solution: Piecewise) -> Self {
        Self { times: vec![0.0; 2], steps: vec![solution.clone()], ..Self::new(model, solution, 1) }
    }

    pub fn end(&self) -> f64 {
        self.times[self.steps.len()]
    }

    pub fn q(&self) -> usize {
        self.rule.points.len() - 1
    }

    /// The highest degree of any field.
    pub fn degree(&self) -> usize {
        self.initial.layout.k + self.model.highest_order().max(1) - 1
    }

    /// The degrees of freedom of all steps.
    pub fn unknowns(&self) -> usize {
        self.steps
            .iter()
            .map(|step| self.rule.points.len() * step.layout.cells.count() * step.layout.fields * step.layout.k)
            .sum()
    }

    pub fn nodes(&self, step: usize) -> &[Point] {
        &self.steps[step].layout.cells.nodes
    }

    /// At a place in a step, which may lie beyond its end. `None` is the initial time.
    pub(super) fn at(&self, place: Option<(usize, f64)>) -> Piecewise {
        place.map_or_else(|| self.initial.clone(), |(step, s)| self.steps[step].at_stage(&self.rule, s))
    }

    /// `None` up to t = 0, and before the first step is taken.
    pub(super) fn at_time(&self, t: f64) -> Option<Piecewise> {
        let step = self.times.partition_point(|&time| time < t).min(self.steps.len()).checked_sub(1)?;
        Some(self.at(Some((step, (t - self.times[step]) / (self.times[step + 1] - self.times[step])))))
    }

    pub(super) fn last(&self) -> Piecewise {
        self.at(self.steps.len().checked_sub(1).map(|step| (step, 1.0)))
    }

    /// A derivative in x of a field at some `places`.
    pub fn derivatives(&self, place: Option<(usize, f64)>, field: usize, order: usize, places: &[Point]) -> Vec<f64> {
        let (own, (field, order)) = (self.at(place), self.model.holder(field, order));
        places.iter().map(|&x| own.derivative(field, order, x)).collect()
    }

    pub fn constant(&self, index: usize) -> f64 {
        self.initial.numbers(0, self.initial.layout.fields + index)[0]
    }

    /// `formula`, with the values of the constants.
    pub fn with_constants(&self, formula: &Formula) -> Formula {
        let constants = self.model.mixed().constants.iter().enumerate();
        constants
            .fold(formula.clone(), |own, (index, constant)| own.with_constant(&constant.name, self.constant(index)))
    }

    /// One field in the basis of [`element`](crate::fem::element), on a `mesh` that is no coarser. That basis is
    /// continuous, so this gives the jump at the right end of each cell.
    pub fn write_coefficients(
        &self,
        place: Option<(usize, f64)>,
        field: usize,
        mesh: &Mesh,
        out: &mut [f64],
    ) -> Vec<f64> {
        let (own, k) = (self.at(place), (out.len() - 1) / mesh.cells());
        let cells = &own.layout.cells;
        let mut right_ends = Vec::with_capacity(mesh.cells());
        for (cell, [left, right]) in mesh.intervals().enumerate() {
            let h = right.distance_from(left);
            let source = cells.locate(left.moved(0.5 * h)).0;
            let [start, share] = [left.distance_from(cells.nodes[source]), h].map(|own| own / cells.width(source));
            let [values, mut slopes] = [0, 1].map(|order| own.series(source, field, order));
            if [start, share] != [0.0, 1.0] {
                slopes = series_of(slopes.len(), &|s| series_at(&slopes, start + s * share));
            }
            out[cell * k..(cell + 1) * k].fill(0.0);
            out[cell * k] = series_at(&values, start);
            add_multiple(&mut out[cell * k + 1..(cell + 1) * k], h, slopes.get(1..).unwrap_or_default());
            right_ends.push(series_at(&values, start + share));
        }
        out[mesh.cells() * k] = right_ends[mesh.cells() - 1];
        right_ends.iter().enumerate().map(|(cell, end)| out[(cell + 1) * k] - end).collect()
    }

    /// With the nodes of all steps.
    pub fn mesh(&self) -> Mesh {
        let mut all = (*self.steps[0].layout.cells).clone();
        for pair in self.steps.windows(2).filter(|pair| !Arc::ptr_eq(&pair[0].layout.cells, &pair[1].layout.cells)) {
            let is_new = |x: &&Point| (1e-6..1.0 - 1e-6).contains(&all.locate(**x).1);
            all = all.with_nodes(pair[1].layout.cells.nodes.iter().filter(is_new).copied().collect());
        }
        Mesh::of_distinct_nodes(&all.nodes, Points::new(all.origins.clone()))
    }
}

impl Piecewise {
    /// Of a step that holds its stages one after the other: the place `s` in it.
    pub(super) fn at_stage(&self, rule: &Rule, s: f64) -> Self {
        let mut own = Self::zero(&self.layout);
        for (stage, values) in self.values.chunks_exact(self.layout.size()).enumerate() {
            add_multiple(&mut own.values, rule.lagrange(stage, s), values);
        }
        own
    }
}
