//! Small tools that know nothing of the problem.

mod column;
mod polynomial;
mod roots;
mod rows;
mod scalar;

pub(crate) use column::{Column, Matrix, matrices, matrices_mut};
pub(crate) use polynomial::{Rule, differentiated, legendre, series_at, series_of};
pub(crate) use roots::{C64, ComplexPolynomial, modulus, roots_of_determinant};
pub(crate) use rows::{add_rows, add_scaled_rows, dot_rows, outer_products};
pub(crate) use scalar::{Complex, Scalar};

use wide::f64x8;

/// The maximum norm; NaN if any entry is not finite.
pub(crate) fn largest(values: &[f64]) -> f64 {
    let (chunks, rest) = values.as_chunks::<8>();
    let mut most = f64x8::ZERO;
    // A product with zero is NaN just where the entry is not finite.
    let mut undefined = f64x8::ZERO;
    for &chunk in chunks {
        let chunk = f64x8::from_array(chunk);
        most = most.fast_max(chunk.abs());
        undefined += chunk * f64x8::ZERO;
    }
    let undefined = rest.iter().fold(undefined.reduce_add(), |sum, value| sum + value * 0.0);
    most.to_array().iter().chain(rest).fold(0.0, |most, value| value.abs().max(most)) + undefined
}

/// The greatest of some sizes, or 0; NaN counts for nothing. A comparison is several times cheaper than `f64::max`.
#[inline(always)]
pub(crate) fn greatest(sizes: impl Iterator<Item = f64>) -> f64 {
    let mut most = 0.0;
    for size in sizes {
        most = if size > most { size } else { most };
    }
    most
}

pub(crate) fn first_not_finite(values: &[f64]) -> Option<usize> {
    // The first pass runs on vectors.
    if largest(values).is_finite() { None } else { values.iter().position(|value| !value.is_finite()) }
}

/// `sum` += `factor` × `vector`.
#[inline(always)]
pub(crate) fn add_multiple(sum: &mut [f64], factor: f64, vector: &[f64]) {
    for (sum, value) in sum.iter_mut().zip(vector) {
        *sum += factor * value;
    }
}

/// Numbers from −1 to 1 with no pattern.
pub(crate) fn quasi_random(index: usize) -> f64 {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    2.0 * (GOLDEN * (index as f64).powi(2)).fract() - 1.0
}

/// The ends of equal intervals.
pub(crate) fn grid([from, to]: [f64; 2], intervals: usize) -> impl Iterator<Item = f64> {
    (0..=intervals).map(move |i| if i == intervals { to } else { from + (to - from) * i as f64 / intervals as f64 })
}

/// `value` to so many significant digits.
pub(crate) fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// Where between two positive numbers `is_below` stops holding: the upper end after 70 halvings of the logarithm,
/// which take any range of doubles down to the last digit.
pub(crate) fn threshold([mut low, mut high]: [f64; 2], is_below: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..70 {
        let middle = (low * high).sqrt();
        if is_below(middle) {
            low = middle;
        } else {
            high = middle;
        }
    }
    high
}

/// Where a function with one minimum in an interval is least, to within `width`, by ternary search.
pub(crate) fn lowest([mut from, mut to]: [f64; 2], width: f64, function: &dyn Fn(f64) -> f64) -> f64 {
    while to - from > width {
        let [left, right] = [1.0, 2.0].map(|thirds| from + (to - from) * thirds / 3.0);
        if function(left) < function(right) { to = right } else { from = left }
    }
    from
}

#[inline]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Each entry of `most` becomes at least that of `values`.
pub(crate) fn raise(most: &mut [f64], values: &[f64]) {
    for (most, value) in most.iter_mut().zip(values) {
        *most = most.max(*value);
    }
}
