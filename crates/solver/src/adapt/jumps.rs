//! The times at which u itself jumps: where the initial datum does, misses a boundary value, or one of those does.
//! Just after such a time no polynomial is close to u, so a tolerance holds only once the jump has settled.

use crate::Point;
use crate::equation::{Condition, JUST_BESIDE};
use crate::layers::Analysis;

/// A jump has settled after this share of the end time.
const SETTLING: f64 = 1e-6;
/// A datum is read this share of a time before and after it.
const MOMENT: f64 = 1e-14;
/// A change in no time or distance is a jump from this share of the values on.
const LEAST_JUMP: f64 = 1e-9;

#[derive(Clone, Debug)]
pub(super) struct Jumps {
    /// In rising order.
    pub times: Vec<f64>,
    pub settling: f64,
}

impl Jumps {
    pub fn of(Analysis { equation, layers, .. }: &Analysis) -> Self {
        let Some(end) = equation.end_time else { return Self { times: Vec::new(), settling: 0.0 } };
        let differ = |[before, after]: [f64; 2]| (after - before).abs() > LEAST_JUMP * (after.abs() + before.abs());
        let starts_with_one = |&point: &f64| {
            let values =
                [-JUST_BESIDE, JUST_BESIDE].map(|offset| equation.initial.value(Point::new(point, offset), 0.0));
            differ(values) && (values[1] - values[0]).abs() > JUST_BESIDE.sqrt()
        };
        let points = &layers.points.all;
        let mut times = Vec::new();
        if equation.jumps_in_a_corner() || points[1..points.len() - 1].iter().any(starts_with_one) {
            times.push(0.0);
        }
        for t in equation.features_in_time() {
            let jumps = |condition: &Condition| {
                let Some(value) = condition.fixed_value() else { return false };
                let around =
                    |share: f64| [1.0 - share, 1.0 + share].map(|factor| value.value(condition.x.into(), factor * t));
                // At a kink, a far longer while would make a far greater change.
                let [[before, after], [long_before, long_after]] = [MOMENT, 100.0 * MOMENT].map(around);
                differ([before, after]) && (after - before).abs() > 0.5 * (long_after - long_before).abs()
            };
            if equation.conditions.iter().any(jumps) {
                times.push(t);
            }
        }
        Self { times, settling: SETTLING * end }
    }

    /// What the error counts for in the step that ends at `t`, from 0 to 1. It falls smoothly towards a jump, so that
    /// the steps before the jump has settled are still fine enough for those after.
    pub fn weight(&self, t: f64) -> f64 {
        let last = self.times.iter().rfind(|&&jump| jump < t);
        last.map_or(1.0, |jump| ((t - jump) / self.settling).min(1.0).powi(2))
    }
}
