//! The fields and the constants on all cells, and the sizes that their derivatives are measured by.

use super::basis::Slots;
use super::cells::Cells;
use super::evaluation::SiteReading;
use super::options::MESH;
use crate::Point;
use crate::backend::scale_beside;
use crate::model::Model;
use crate::numerics::{Rule, add_multiple, dot, greatest, largest, raise, series_at, series_of};
use std::sync::Arc;

/// Beside its ends, a cell is sampled at these places for its sizes.
const SAMPLED: [f64; 3] = [0.3, 0.65, 1.0];
/// A derivative is measured by no more than this multiple of the one below it, over h.
const STEEPEST: f64 = 4.0;
/// A constant is measured by at least this share of the fields, or of 1.
const LEAST_CONSTANT: f64 = 1e-3;

/// The numbers stand cell after cell. Each cell has its own copy of the constants.
#[derive(Clone, Debug)]
pub(super) struct BlockLayout {
    pub cells: Arc<Cells>,
    pub k: usize,
    /// Those of the fields, and then those of the constants.
    pub slots: Vec<Slots>,
    pub fields: usize,
    pub width: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Piecewise {
    pub layout: BlockLayout,
    pub values: Vec<f64>,
}

/// A number for each derivative of each field up to its order, in each cell. It is laid out as a [`Piecewise`] is, with
/// that of the highest derivative in the place of each of its coefficients.
pub(super) type PerDerivative = Vec<f64>;

impl BlockLayout {
    pub fn new(model: &Model, cells: Cells, k: usize) -> Self {
        let shapes =
            model.fields.iter().map(|field| (field.order, k)).chain(model.mixed().constants.iter().map(|_| (1, 0)));
        let mut own = Self { cells: cells.into(), k, slots: Vec::new(), fields: model.fields.len(), width: 0 };
        for (order, terms) in shapes {
            own.slots.push(Slots { start: own.width, order, terms });
            own.width += order + terms;
        }
        own
    }

    pub fn with_cells(&self, cells: Cells) -> Self {
        Self { cells: cells.into(), ..self.clone() }
    }

    pub fn size(&self) -> usize {
        self.cells.count() * self.width
    }

    /// The first number of a field in a cell.
    pub fn first(&self, cell: usize, field: usize) -> usize {
        cell * self.width + self.slots[field].start
    }

    /// Each field and derivative that is continuous.
    pub fn continuous(&self) -> impl Iterator<Item = (usize, usize)> {
        self.slots.iter().enumerate().flat_map(|(field, slots)| (0..slots.order).map(move |order| (field, order)))
    }

    pub fn is_too_large(&self) -> bool {
        (self.size() * self.width) as f64 > MESH.most_entries
    }

    /// About max |u⁽ʲ⁾| in each cell.
    pub fn magnitudes(&self, values: &[f64]) -> PerDerivative {
        let mut all: Vec<f64> = values.iter().map(|value| value.abs()).collect();
        let mut row = Vec::new();
        for (field, &slots) in self.slots[..self.fields].iter().enumerate() {
            for order in 0..=slots.order {
                let legendre = SAMPLED.map(|s| slots.legendre_row(order, s));
                for cell in 0..self.cells.count() {
                    let first = self.first(cell, field);
                    let mut size = all[first + order];
                    for (s, legendre) in SAMPLED.into_iter().zip(&legendre) {
                        row.clear();
                        slots.push_row(order, [self.cells.width(cell), s], legendre, &mut row);
                        size = size.max(dot(&row, &values[first..]).abs());
                    }
                    all[first + order..first + if order < slots.order { order + 1 } else { slots.count() }].fill(size);
                }
            }
        }
        all
    }

    /// The largest of a derivative in any cell.
    pub fn largest(&self, all: &PerDerivative, field: usize, order: usize) -> f64 {
        greatest((0..self.cells.count()).map(|cell| all[self.first(cell, field) + order]))
    }

    /// About max |u| of each field and constant.
    pub fn sizes(&self, magnitudes: &PerDerivative) -> Vec<f64> {
        (0..self.slots.len()).map(|field| self.largest(magnitudes, field, 0)).collect()
    }

    /// The size of the largest field away from its layers. A thin layer in one field says nothing of the others.
    pub fn bulk(&self, magnitudes: &PerDerivative) -> f64 {
        let widest = greatest((0..self.cells.count()).map(|cell| self.cells.width(cell)));
        let of_cell = |cell: usize| {
            (self.cells.width(cell) / widest).powi(3)
                * greatest((0..self.fields).map(|field| magnitudes[self.first(cell, field)]))
        };
        greatest((0..self.cells.count()).map(of_cell))
    }

    /// What each field and constant is measured by: its own size, at least `least_sizes`, and at least a small share of the
    /// bulk. An eigenvalue has its `separation` for that.
    pub fn scales(&self, magnitudes: &PerDerivative, least_sizes: &[f64], separation: f64) -> Vec<f64> {
        let (mut sizes, bulk) = (self.sizes(magnitudes), self.bulk(magnitudes));
        raise(&mut sizes, least_sizes);
        let (fields, constants) = sizes.split_at_mut(self.fields);
        let is_zero = largest(fields) == 0.0;
        fields.iter_mut().for_each(|size| *size = if is_zero { 1.0 } else { scale_beside(*size, bulk) });
        let least =
            if separation > 0.0 { separation } else { LEAST_CONSTANT * fields.iter().copied().fold(1.0, f64::min) };
        constants.iter_mut().for_each(|size| *size = if *size + separation == 0.0 { 1.0 } else { size.max(least) });
        sizes
    }

    /// The change of each derivative that counts as 1, for fields of these `scales`: its own largest size, or less where
    /// that would change the derivative below it by more across the cell. With no `magnitudes` only the values count.
    pub fn units(&self, scales: &[f64], magnitudes: Option<&PerDerivative>) -> PerDerivative {
        let mut units = vec![0.0; self.size()];
        for (field, slots) in self.slots.iter().enumerate() {
            let mut sizes = vec![scales[field]];
            for order in 1..slots.order {
                let own = magnitudes.map_or(f64::INFINITY, |all| self.largest(all, field, order));
                sizes.push(own.max(sizes[order - 1] / self.cells.length()));
            }
            for cell in 0..self.cells.count() {
                let own = &mut units[self.first(cell, field)..][..slots.count()];
                let by_parts = (4 * self.k) as f64 / self.cells.width(cell);
                let steepest = if magnitudes.is_some() { STEEPEST / self.cells.width(cell) } else { by_parts };
                own.fill(scales[field]);
                for order in 1..slots.order {
                    own[order] = sizes[order].min(steepest * own[order - 1]);
                }
                if let Some(below) = slots.order.checked_sub(1) {
                    let unit = by_parts * own[below];
                    own[slots.order..].fill(unit);
                }
            }
        }
        units
    }
}

impl Piecewise {
    pub fn zero(layout: &BlockLayout) -> Self {
        Self { values: vec![0.0; layout.size()], layout: layout.clone() }
    }

    /// From the values of each field and constant.
    pub fn of_values(layout: &BlockLayout, u: &dyn Fn(usize, Point) -> f64) -> Self {
        let mut own = Self::zero(layout);
        (0..layout.cells.count()).for_each(|cell| own.fill_from_values(cell, u));
        own
    }

    fn fill_from_values(&mut self, cell: usize, u: &dyn Fn(usize, Point) -> f64) {
        let layout = &self.layout;
        for (field, slots) in layout.slots.iter().enumerate() {
            // The mean is taken out, so that a constant has no derivative from round-off.
            let middle = u(field, layout.cells.place(cell, 0.5));
            let mut series = series_of(slots.count(), &|s| u(field, layout.cells.place(cell, s)) - middle);
            series[0] += middle;
            slots.fill(series, layout.cells.width(cell), &mut self.values[layout.first(cell, field)..]);
        }
    }

    /// From each derivative of each field and constant.
    pub fn of_derivatives(layout: &BlockLayout, u: &dyn Fn(usize, usize, Point) -> f64) -> Self {
        let mut own = Self::zero(layout);
        (0..layout.cells.count()).for_each(|cell| own.fill(cell, u));
        own
    }

    fn fill(&mut self, cell: usize, u: &dyn Fn(usize, usize, Point) -> f64) {
        let cells = &self.layout.cells;
        for (field, slots) in self.layout.slots.iter().enumerate() {
            let own = &mut self.values[self.layout.first(cell, field)..][..slots.count()];
            for order in 0..slots.order {
                own[order] = u(field, order, cells.nodes[cell]);
            }
            own[slots.order..]
                .copy_from_slice(&series_of(slots.terms, &|s| u(field, slots.order, cells.place(cell, s))));
        }
    }

    /// On other cells, or with another k.
    pub fn on(&self, layout: &BlockLayout) -> Self {
        let mut own = Self::zero(layout);
        for cell in 0..layout.cells.count() {
            let source = self.layout.cells.locate(layout.cells.nodes[cell]).0;
            if self.layout.cells.nodes[source..source + 2] != layout.cells.nodes[cell..cell + 2] {
                own.fill(cell, &|field, order, x| self.derivative(field, order, x));
                continue;
            }
            for field in 0..layout.slots.len() {
                let count = layout.slots[field].count().min(self.layout.slots[field].count());
                own.values[layout.first(cell, field)..][..count].copy_from_slice(&self.numbers(source, field)[..count]);
            }
        }
        own
    }

    /// As [`Self::on`]. A cell that joins two keeps their values as well as it can, and not their derivatives.
    pub fn with_values_on(&self, layout: &BlockLayout) -> Self {
        let mut own = self.on(layout);
        for cell in 0..layout.cells.count() {
            let [first, last] = layout.cells.inside(cell).map(|x| self.layout.cells.locate(x).0);
            if first < last {
                own.fill_from_values(cell, &|field, x| self.derivative(field, 0, x));
            }
        }
        own
    }

    /// The largest value of a field at the collocation points.
    pub fn largest_at_the_points(&self, field: usize) -> f64 {
        largest(
            &SiteReading::in_each_cell(&self.layout, field, 0, &Rule::cached_gauss(self.layout.k).points)
                .of(&self.values),
        )
    }

    pub fn numbers(&self, cell: usize, field: usize) -> &[f64] {
        &self.values[self.layout.first(cell, field)..][..self.layout.slots[field].count()]
    }

    /// The Legendre series of a derivative in a cell.
    pub fn series(&self, cell: usize, field: usize, order: usize) -> Vec<f64> {
        self.layout.slots[field].series(self.numbers(cell, field), order, self.layout.cells.width(cell))
    }

    /// At a node, from the right. Beyond the domain, that at the nearer end.
    pub fn derivative(&self, field: usize, order: usize, x: Point) -> f64 {
        match self.layout.cells.locate(x) {
            (cell, 0.0) if order < self.layout.slots[field].order => self.numbers(cell, field)[order],
            (cell, s) => series_at(&self.series(cell, field, order), s),
        }
    }

    /// A bound on a derivative in a cell.
    pub fn bound(&self, cell: usize, field: usize, order: usize) -> f64 {
        self.series(cell, field, order).iter().map(|own| own.abs()).sum()
    }

    /// The same in all cells. It is not finite where a number is not.
    pub fn largest_bound(&self, field: usize, order: usize) -> f64 {
        largest(&(0..self.layout.cells.count()).map(|cell| self.bound(cell, field, order)).collect::<Vec<_>>())
    }

    pub fn sizes(&self) -> Vec<f64> {
        self.layout.sizes(&self.layout.magnitudes(&self.values))
    }

    /// See [`BlockLayout::units`].
    pub fn units(&self, separation: f64) -> PerDerivative {
        let magnitudes = self.layout.magnitudes(&self.values);
        self.layout.units(&self.layout.scales(&magnitudes, &[], separation), Some(&magnitudes))
    }

    /// This less `other`.
    pub fn less(&self, other: &Self) -> Self {
        let mut difference = self.clone();
        add_multiple(&mut difference.values, -1.0, &other.on(&self.layout).values);
        difference
    }

    /// As a function of `origin` + `ratio`·(x − `origin`).
    pub fn stretched(&self, origin: f64, ratio: f64) -> Self {
        let image = |x: Point| Point::new(origin + ratio * (x.anchor() - origin), ratio * x.offset());
        let cells = &self.layout.cells;
        let mut nodes: Vec<Point> = cells.nodes.iter().map(|&x| image(x)).collect();
        let mut origins: Vec<f64> = cells.origins.iter().map(|&x| image(x.into()).anchor() + 0.0).collect();
        if ratio < 0.0 {
            nodes.reverse();
            origins.reverse();
        }
        let mut own = Self::zero(&self.layout.with_cells(Cells { nodes, origins }));
        for cell in 0..cells.count() {
            let source = if ratio < 0.0 { cells.count() - 1 - cell } else { cell };
            for (field, slots) in self.layout.slots.iter().enumerate() {
                let numbers = &mut own.values[self.layout.first(cell, field)..];
                for order in 0..slots.order {
                    numbers[order] = series_at(&self.series(source, field, order), f64::from(ratio < 0.0))
                        / ratio.powi(order as i32);
                }
                for (l, given) in self.numbers(source, field)[slots.order..].iter().enumerate() {
                    numbers[slots.order + l] = ratio.signum().powi(l as i32) * given / ratio.powi(slots.order as i32);
                }
            }
        }
        own
    }
}
