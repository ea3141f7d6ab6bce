//! The layers of the paper's equation: on both sides of every point, and all as wide as the least reaction allows.

use super::{Layer, Layers, Points, Strength};
use crate::Survey;

/// A minimum of a below this share of its maximum is zero but for rounding.
const ROUNDED_ZERO: f64 = 1e-12;
/// Below this, ε/α would leave the range in which its powers are finite.
const LEAST_REACTION: f64 = 1e-100;

/// α. Where a is not positive it is 1, or the layers would stretch over the whole domain.
pub(crate) fn decay_rate(survey: &Survey) -> f64 {
    let is_positive = survey.min_a > ROUNDED_ZERO * survey.max_a && survey.min_a > LEAST_REACTION;
    if is_positive { survey.min_a.sqrt() } else { 1.0 }
}

/// The roots of ε²λ² = α² are ±α/ε.
pub(crate) fn periodic_layers(points: Points, eps: f64, alpha: f64) -> Layers {
    Layers::new(points, |point, side| {
        Some(Layer { point, side, width: eps / alpha, scale: eps, strength: Strength::Strong })
    })
}
