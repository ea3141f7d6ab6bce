//! The sizes that errors are shares of.

use crate::numerics::largest;

/// An unknown is measured by its own size, but by no less than this share of the largest.
const LEAST_SIZE: f64 = 1e-6;
/// Nor by less than this, so that its reciprocal is a double: the tail of a pulse is far smaller.
const SMALLEST_SCALE: f64 = 1e-150;
const ROUNDINGS: f64 = 1e3;

/// What each unknown is measured by.
pub(crate) fn scales(sizes: &[f64]) -> Vec<f64> {
    let largest = largest(sizes);
    sizes
        .iter()
        .map(|size| if largest > 0.0 { size.max(LEAST_SIZE * largest).max(SMALLEST_SCALE) } else { 1.0 })
        .collect()
}

/// What each unknown's error is a share of, at a `tolerance`. A small one still has the round-off of the largest.
pub(crate) fn scales_for(sizes: &[f64], tolerance: f64) -> Vec<f64> {
    let least = largest(sizes) * (ROUNDINGS * f64::EPSILON / tolerance).min(1.0);
    scales(sizes).into_iter().map(|scale| scale.max(least)).collect()
}
