//! Whether a formula that is said to be the solution fits the data.

use super::Equation;
use crate::{Formula, Point};

/// A datum fits where it differs by less than this share of the sizes involved; second derivatives lose digits.
const FITS: f64 = 1e-9;

impl Equation {
    /// The key of the first datum that `u` does not fit, judged at `places` in the domain.
    pub fn misfit(&self, u: &Formula, places: &[Point]) -> Option<&'static str> {
        let end = self.end_time.unwrap_or(0.0);
        // No simple fraction, at which a wrong formula might agree by chance.
        let times = [0.31 * end, end];
        let height = places.iter().map(|&x| u.value(x, end).abs()).fold(0.0, f64::max);
        let differs = |given: &Formula, parts: &[Formula], places: &[Point], times: &[f64]| {
            let differs_at = |x: Point, t: f64| {
                let values = parts.iter().map(|part| part.value(x, t));
                let gap = given.value(x, t) - values.clone().sum::<f64>();
                gap.abs() > FITS * (values.map(f64::abs).sum::<f64>() + height)
            };
            places.iter().any(|&x| times.iter().any(|&t| differs_at(x, t)))
        };
        if differs(&self.source, &self.applied_to(u), places, &times) {
            return Some(self.source_key());
        }
        for condition in &self.conditions {
            if differs(&condition.data, &[condition.applied_to(u)], &[condition.x.into()], &times) {
                return Some(condition.key);
            }
        }
        (end > 0.0 && differs(&self.initial, std::slice::from_ref(u), places, &[0.0])).then_some("initial")
    }
}
