//! The times at which the data jump: the initial datum in itself or against a boundary value, or a condition.
//! Just after such a time no polynomial is close to u, so a tolerance holds only once the jump has settled.

use crate::limits::text;
use crate::model::{BoundaryCondition, Functional, JUST_BESIDE, Model};
use crate::numerics::{greatest, grid};
use crate::{Error, Formula, Key, Point};

/// A jump has settled after this share of the end time.
const SETTLING: f64 = 1e-6;
/// A datum is read this share of a time before and after it.
const MOMENT: f64 = 1e-14;
/// A change in no time or distance is a jump from this share of the values on.
const LEAST_JUMP: f64 = 1e-9;
const JUMP_SAMPLES: usize = 17;

#[derive(Clone, Debug, Default)]
pub(crate) struct Jumps {
    /// In rising order.
    pub times: Vec<f64>,
    pub settling: f64,
    /// The times at which any datum has a jump, kink or spike.
    pub features: Vec<f64>,
}

/// Whether there is a jump between the two values that `around` gives for a distance of 1. At a kink or a steep rise,
/// a far longer distance would make a far greater change.
fn is_jump(around: impl Fn(f64) -> [f64; 2], size: f64) -> bool {
    let [[before, after], [long_before, long_after]] = [1.0, 100.0].map(around);
    let change = (after - before).abs();
    change > LEAST_JUMP * size.max(after.abs() + before.abs()) && change > 0.5 * (long_after - long_before).abs()
}

fn jumps_in_time(formula: &Formula, x: Point, t: f64) -> bool {
    is_jump(|distance| [-MOMENT, MOMENT].map(|share| formula.value(x, t * (1.0 + distance * share))), 0.0)
}

/// The first of the inner `points` at which `formula` jumps.
fn jump_in_space(points: &[f64], formula: &Formula, t: f64) -> Option<f64> {
    let size = height([points[0], points[points.len() - 1]], formula, t);
    points[1..points.len() - 1].iter().copied().find(|&point| {
        let at = |offset: f64| formula.value(Point::new(point, offset), t);
        is_jump(|distance| [-JUST_BESIDE, JUST_BESIDE].map(|offset| at(distance * offset)), size)
    })
}

/// Whether `initial` misses the `value` that u is to have at the end `x`.
fn clashes(domain: [f64; 2], initial: &Formula, x: f64, value: &Formula) -> bool {
    let around = |distance: f64| [initial.value(x.into(), 0.0), value.value(x.into(), distance * JUST_BESIDE)];
    is_jump(around, height(domain, initial, 0.0))
}

/// Whether the `initial` values miss a condition on the values alone.
fn misses(model: &Model, condition: &Functional, initial: &[Formula]) -> bool {
    let size = greatest(initial.iter().map(|own| height(model.domain, own, 0.0)));
    let is_at_a_cut = (0..2).any(|end| model.mixed().is_unbounded[end] && condition.is_at(model.domain[end]));
    let gap = condition.applied_to(initial).value(Point::default(), JUST_BESIDE).abs();
    condition.reads.iter().all(|read| read.argument.x_order + read.argument.t_order == 0)
        && gap > LEAST_JUMP * size
        && !(is_at_a_cut && gap < size * LEAST_JUMP.sqrt())
}

fn height(domain: [f64; 2], formula: &Formula, t: f64) -> f64 {
    grid(domain, JUMP_SAMPLES).map(|x| formula.value(x.into(), t).abs()).fold(0.0, f64::max)
}

/// The greatest jump of `formula` at the time `t`.
pub(crate) fn change_at(domain: [f64; 2], formula: &Formula, t: f64) -> f64 {
    let change = |x: f64| formula.value(x.into(), t * (1.0 + MOMENT)) - formula.value(x.into(), t * (1.0 - MOMENT));
    grid(domain, JUMP_SAMPLES).map(|x| change(x).abs()).filter(|change| change.is_finite()).fold(0.0, f64::max)
}

impl Jumps {
    /// `points` are the layer points.
    pub fn of(model: &Model, points: &[f64]) -> Self {
        let Some(end) = model.end_time else { return Self::default() };
        let initial = model.initial_values();
        // A field with no derivative in time follows any change at once.
        let is_algebraic = model.fields.iter().any(|field| !field.has_rate());
        let is_missed = |own: &BoundaryCondition| {
            own.is_dirichlet() && clashes(model.domain, &own.applied_to(&initial), own.x, &own.data)
        };
        let side_conditions = || model.mixed.iter().flat_map(|mixed| &mixed.conditions);
        let starts_with_a_jump = is_algebraic
            || model.conditions.iter().any(is_missed)
            || side_conditions().any(|own| misses(model, &own.functional, &initial))
            || initial.iter().any(|initial| jump_in_space(points, initial, 0.0).is_some());
        let jumps_at = |t: f64| {
            model.conditions.iter().any(|own| own.formulas().any(|part| jumps_in_time(part, own.x.into(), t)))
                || side_conditions()
                    .flat_map(|own| own.functional.parts())
                    .any(|part| jumps_in_time(&part, Point::default(), t))
        };
        let features = model.features_in_time();
        let later = features.iter().copied().filter(|&t| is_algebraic || jumps_at(t));
        let times = starts_with_a_jump.then_some(0.0).into_iter().chain(later).collect();
        Self { times, settling: SETTLING * end, features }
    }

    /// What the error counts for in the step that ends at `t`, from 0 to 1. It falls smoothly towards a jump, so that
    /// the steps before the jump has settled are still fine enough for those after.
    pub fn weight(&self, t: f64) -> f64 {
        let last = self.times.iter().rfind(|&&jump| jump < t);
        last.map_or(1.0, |jump| ((t - jump) / self.settling).min(1.0).powi(2))
    }
}

/// The source that is derived from a solution with a jump lacks an impulse, and so belongs to another solution.
/// `points` are the layer points.
pub(crate) fn check_exact(model: &Model, points: &[f64]) -> Result<(), Error> {
    for exact in model.fields.iter().filter_map(|field| field.exact.as_ref()).filter(|_| model.is_source_derived) {
        let jumps_at = |&t: &f64| grid(model.domain, JUMP_SAMPLES).any(|x| jumps_in_time(exact, x.into(), t));
        let in_time = model.features_in_time().into_iter().find(jumps_at).map(|t| ("t", t));
        let in_space = jump_in_space(points, exact, model.end_time.unwrap_or(0.0)).map(|x| ("x", x));
        if let Some((name, place)) = in_time.or(in_space) {
            return Err(Error::invalid(
                Key::Exact,
                format!("jumps at {name} = {}, which no source gives", text(place)),
            ));
        }
    }
    Ok(())
}
