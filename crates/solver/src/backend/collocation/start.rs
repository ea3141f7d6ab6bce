//! Where Newton's method starts.

use super::basis::Slots;
use super::cells::Cells;
use super::compiled::{CompiledCondition, CompiledSystem};
use super::options::AIM;
use super::piecewise::{BlockLayout, Piecewise};
use super::steady::at_rest;
use super::system::PlacedCondition;
use crate::backend::scales;
use crate::model::Model;
use crate::numerics::{add_multiple, largest};
use crate::{Formula, Key, Point};
use nalgebra::{DMatrix, DVector};

/// What the conditions leave open is zero, at this price in the others. Each degree costs so many times more.
const REGULARISATION: f64 = 1e-12;
const PRICE_OF_A_DEGREE: f64 = 30.0;
const ITERATIONS: usize = 60;
/// The first cells hold a formula to this share of its size, or are halved so many times.
const MOST_HALVINGS: usize = 60;

/// For each field, a polynomial of at most its order that comes closest to meeting the conditions: Gauss–Newton steps of
/// least length, on one cell. The constants stay where they start.
pub(super) fn polynomials(compiled: &CompiledSystem) -> Piecewise {
    let model = &compiled.model;
    let cells = Cells { nodes: model.domain.map(Point::from).to_vec(), origins: Vec::new() };
    let mut start = Piecewise::zero(&BlockLayout::new(model, cells, 1));
    let layout = start.layout.clone();
    for (constant, slots) in model.mixed().constants.iter().zip(&layout.slots[layout.fields..]) {
        start.values[slots.start] = constant.start;
    }
    let own = model
        .mixed()
        .conditions
        .iter()
        .zip(&compiled.conditions)
        .filter(|(own, _)| own.replaces.is_none() && own.key != Key::Equation);
    let implied: Vec<_> = model.mixed().implied.iter().map(|own| (own, CompiledCondition::new(model, own))).collect();
    let own = own
        .map(|(own, program)| (&own.functional, program))
        .chain(implied.iter().map(|(own, program)| (*own, program)));
    let conditions: Vec<_> = own
        .filter_map(|(own, program)| PlacedCondition::new(compiled, program, &own.reads, &layout, None).ok())
        .collect();
    let of_field = |slots: &Slots| {
        (0..slots.count()).map(|degree| (PRICE_OF_A_DEGREE.sqrt() * model.length()).powi(-(degree as i32)))
    };
    let mut units: Vec<f64> = layout.slots[..layout.fields].iter().flat_map(of_field).collect();
    units.resize(layout.width, 0.0);
    for _ in 0..ITERATIONS {
        let mut rows = DMatrix::zeros(conditions.len(), layout.width);
        let mut gaps = DVector::zeros(conditions.len());
        for (index, condition) in conditions.iter().enumerate() {
            let mut row = vec![0.0; layout.width];
            for entry in condition.gradient(at_rest(&start.values), 0.0) {
                row[entry.column] += entry.value * units[entry.column];
            }
            let gap = condition.value(at_rest(&start.values), 0.0) / largest(&row);
            if gap.is_finite() {
                gaps[index] = gap;
                row.iter().enumerate().for_each(|(column, entry)| rows[(index, column)] = entry / largest(&row));
            }
        }
        let normal = DMatrix::from_fn(gaps.len(), gaps.len(), |i, j| {
            rows.row(i).dot(&rows.row(j)) + if i == j { REGULARISATION } else { 0.0 }
        });
        let is_solved = !gaps.is_empty() && normal.lu().solve_mut(&mut gaps);
        let step: Vec<f64> = (0..layout.width).map(|column| units[column] * rows.column(column).dot(&gaps)).collect();
        if !(is_solved && largest(&step) > REGULARISATION.sqrt() * largest(&start.values)) {
            break;
        }
        add_multiple(&mut start.values, -1.0, &step);
    }
    start
}

/// `formulas` for the fields at t = 0, on cells that hold them to a `share` of their size. The constants are at their starts.
pub(super) fn projected(
    compiled: &CompiledSystem,
    mut layout: BlockLayout,
    formulas: &[Formula],
    share: f64,
) -> Piecewise {
    let constants = &compiled.model.mixed().constants;
    let u = |field: usize, x: Point| {
        formulas.get(field).map_or_else(|| constants[field - formulas.len()].start, |own| own.value(x, 0.0))
    };
    let mut own = Piecewise::of_values(&layout, &u);
    for _ in 0..MOST_HALVINGS {
        let (cells, scales) = (&layout.cells, scales(&own.sizes()));
        let is_too_wide = |&cell: &usize| {
            formulas.iter().enumerate().any(|(field, formula)| {
                let tail: f64 = own.series(cell, field, 0).iter().rev().take(2).map(|own| own.abs()).sum();
                let hidden = formula.enclosure(cells.inside(cell), [0.0; 2]).hidden;
                tail.max(if hidden.is_finite() { hidden } else { 0.0 }) > share * scales[field]
            })
        };
        let finer =
            cells.with_nodes((0..cells.count()).filter(is_too_wide).flat_map(|cell| cells.halves(cell, 1)).collect());
        if finer.count() == cells.count() || layout.is_too_large() {
            break;
        }
        layout = layout.with_cells(finer);
        own = Piecewise::of_values(&layout, &u);
    }
    own
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum FirstIterate {
    /// `guess`, or else `exact`.
    Given(Key),
    Polynomial,
    /// For where the equation is singular or undefined on that.
    Arch,
}

impl FirstIterate {
    /// In the order in which they are tried.
    pub fn all(model: &Model) -> Vec<Self> {
        match model.guess {
            _ if model.is_linear => vec![Self::Polynomial],
            Some((key, _)) => vec![Self::Given(key)],
            None => vec![Self::Polynomial, Self::Arch],
        }
    }

    pub fn words(self) -> &'static str {
        match self {
            Self::Given(Key::Guess) => "the guess",
            Self::Given(key) => key.name(),
            Self::Polynomial => "a polynomial that fits the conditions",
            Self::Arch => "an arch over a polynomial that fits the conditions",
        }
    }

    pub fn on(self, compiled: &CompiledSystem, k: usize) -> Piecewise {
        let (model, layout) = (&compiled.model, compiled.first_layout(k));
        match (self, &model.guess) {
            (Self::Given(_), Some((_, guess))) => projected(compiled, layout, guess, AIM.rough),
            _ if model.is_linear => Piecewise::zero(&layout),
            (Self::Arch, _) => {
                let arch = |x: Point| {
                    0.5 + (std::f64::consts::PI * x.distance_from(model.domain[0].into()) / model.length()).sin() * 0.5
                };
                let start = polynomials(compiled);
                Piecewise::of_values(&layout, &|field, x| {
                    start.derivative(field, 0, x) + if field < layout.fields { arch(x) } else { 0.0 }
                })
            }
            _ => polynomials(compiled).on(&layout),
        }
    }
}
