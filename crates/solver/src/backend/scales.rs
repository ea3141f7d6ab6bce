//! The sizes that errors are shares of.

use crate::numerics::largest;

/// An unknown is measured by its own size, but by no less than this share of the largest.
const LEAST_SIZE: f64 = 1e-6;
/// Nor by less than this, so that its reciprocal is a double: the tail of a pulse is far smaller.
const SMALLEST_SCALE: f64 = 1e-150;
const ROUNDINGS: f64 = 1e3;

/// What an unknown of this `size` is measured by, beside the `largest`.
pub(crate) fn scale_beside(size: f64, largest: f64) -> f64 {
    size.max(LEAST_SIZE * largest).max(SMALLEST_SCALE)
}

/// What each unknown is measured by.
pub(crate) fn scales(sizes: &[f64]) -> Vec<f64> {
    let largest = largest(sizes);
    sizes.iter().map(|&size| if largest > 0.0 { scale_beside(size, largest) } else { 1.0 }).collect()
}

/// The least size beside the `largest` whose error can be brought to a `tolerance`: it still has that one's round-off.
pub(crate) fn least_size(largest: f64, tolerance: f64) -> f64 {
    largest * (ROUNDINGS * f64::EPSILON / tolerance).min(1.0)
}

/// What each unknown's error is a share of, at a `tolerance`.
pub(crate) fn scales_for(sizes: &[f64], tolerance: f64) -> Vec<f64> {
    let least = least_size(largest(sizes), tolerance);
    scales(sizes).into_iter().map(|scale| scale.max(least)).collect()
}
