//! An infinite end, as a cut that moves out: each doubles the domain, until that no longer changes the solution.

use super::cells::Cells;
use super::compiled::{CompiledCondition, CompiledSystem};
use super::options::AIM;
use super::piecewise::Piecewise;
use super::system::PlacedCondition;
use super::trajectory::Trajectory;
use crate::Point;
use crate::backend::{Columns, scales};
use crate::model::Model;
use crate::numerics::{greatest, grid, largest};

/// What lies within this share of the domain from a cut belongs to the cut, and not to the solution.
const MARGIN: f64 = 0.02;
/// Two solutions in time are compared at so many times.
const TIMES: usize = 12;

/// The domain after the next move.
pub(super) fn moved_out(model: &Model) -> [f64; 2] {
    let is_unbounded = model.mixed().is_unbounded;
    let step = model.length() / is_unbounded.iter().filter(|&&own| own).count() as f64;
    [0, 1].map(|end| model.domain[end] + [-step, step][end] * f64::from(is_unbounded[end]))
}

/// The part of the domain that is clear of the cuts.
pub(super) fn trusted(model: &Model) -> [f64; 2] {
    [0, 1].map(|end| {
        model.domain[end] - [-MARGIN, MARGIN][end] * model.length() * f64::from(model.mixed().is_unbounded[end])
    })
}

/// A `solution` of `before` as a start for `compiled`. Beyond the old cuts a field goes on as it is, or along its tangent
/// where no condition holds its value there.
pub(super) fn extended(solution: &Piecewise, before: &Model, compiled: &CompiledSystem) -> Piecewise {
    let (inner, fresh) = (trusted(before), Cells::of(&compiled.skeleton));
    let is_kept = |x: &&Point| (inner[0]..=inner[1]).contains(&x.rounded());
    let is_clear =
        |x: &&Point| (1e-3..1.0 - 1e-3).contains(&fresh.locate(**x).1) || x.offset().abs() < 1e-2 * before.length();
    let layout = solution.layout.with_cells(
        fresh.with_nodes(solution.layout.cells.nodes.iter().filter(is_kept).filter(is_clear).copied().collect()),
    );
    Piecewise::of_derivatives(&layout, &|field, order, x| {
        let Some(end) =
            (0..2).find(|&end| [-1.0, 1.0][end] * (x.rounded() - inner[end]) > 0.0 && before.mixed().is_unbounded[end])
        else {
            return solution.derivative(field, order, x);
        };
        let slope = if before.has_limit(field, end) { 0.0 } else { solution.derivative(field, 1, inner[end].into()) };
        match order {
            0 => solution.derivative(field, 0, inner[end].into()) + slope * (x.rounded() - inner[end]),
            1 => slope,
            _ => 0.0,
        }
    })
}

/// What the last move has changed, on the smaller domain.
#[derive(Clone, Debug, Default)]
pub(super) struct CutEffect {
    /// For each field and constant, and each derivative up to its order.
    pub changes: Columns,
    /// The largest change of a value as a share of its size, and the same for what is left of an implied limit.
    pub share: f64,
    pub unmet: f64,
}

impl CutEffect {
    pub fn between(before: &Trajectory, now: &Trajectory, compiled: &CompiledSystem) -> Self {
        let (model, inner) = (&compiled.model, trusted(&before.model));
        let slots = &now.initial.layout.slots;
        let mut changes: Columns = slots.iter().map(|own| vec![0.0; own.order + 1]).collect();
        let (mut sizes, mut unmet) = (vec![0.0; slots.len()], 0.0_f64);
        let implied: Vec<CompiledCondition> =
            model.mixed().implied.iter().map(|own| CompiledCondition::new(model, own)).collect();
        for t in grid([0.0, now.end()], if model.end_time.is_some() { TIMES } else { 1 }).skip(1) {
            let [old, new] = [before, now].map(|own| own.at_time(t).filter(|_| t > 0.0).unwrap_or_else(|| own.last()));
            let cells = &new.layout.cells;
            let places = (0..cells.count()).flat_map(|cell| [0.0, 0.21, 0.5, 0.79].map(|s| cells.place(cell, s)));
            let is_within = |[left, right]: [f64; 2], x: Point| (left..=right).contains(&x.rounded());
            for x in places.filter(|&x| is_within(before.model.domain, x)).chain(before.model.domain.map(Point::from)) {
                for (field, changes) in changes.iter_mut().enumerate() {
                    sizes[field] = f64::max(sizes[field], new.derivative(field, 0, x).abs());
                    // The derivatives in a layer at the old cut say nothing of those elsewhere.
                    for (order, change) in
                        changes.iter_mut().enumerate().take(if is_within(inner, x) { usize::MAX } else { 1 })
                    {
                        *change = change.max((new.derivative(field, order, x) - old.derivative(field, order, x)).abs());
                    }
                }
            }
            let units = new.units(compiled.separation);
            for (condition, functional) in implied.iter().zip(&model.mixed().implied) {
                let Ok(placed) = PlacedCondition::new(compiled, condition, &functional.reads, &new.layout, None) else {
                    continue;
                };
                let state = [&new.values[..]; 3];
                let size =
                    greatest(placed.gradient(state, t).iter().map(|entry| (entry.value * units[entry.column]).abs()));
                unmet = unmet.max(placed.value(state, t).abs() / size);
            }
        }
        let least = if compiled.separation > 0.0 { compiled.separation } else { AIM.unresolved * largest(&sizes) };
        let scales = scales(&sizes[..now.initial.layout.fields])
            .into_iter()
            .chain(sizes[now.initial.layout.fields..].iter().map(|size| size.max(least)));
        Self { share: greatest(changes.iter().zip(scales).map(|(changes, scale)| changes[0] / scale)), unmet, changes }
    }
}
