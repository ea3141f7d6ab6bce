//! The basis on the reference cell [0, 1]: 1, the bubbles ∫₀ˢ P_j for j = 1..k−1, and s.
//!
//! On a cell, the coefficient of s is the *difference* of the two nodal values. So the stiffness matrix meets a
//! constant with an exact zero, and round-off does not grow like N². Test functions use 1 − s in place of 1.

use crate::limits::MAX_SPECTRAL_K;
use crate::numerics::legendre;

/// One number for each basis function; those past k are zero.
pub(crate) type Local = [f64; MAX_SPECTRAL_K + 1];

pub(crate) const ZEROS: Local = [0.0; MAX_SPECTRAL_K + 1];

pub(crate) fn values(k: usize, s: f64) -> Local {
    let z = 2.0 * s - 1.0;
    let mut values = ZEROS;
    values[0] = 1.0;
    // The bubbles have a three-term recurrence of their own. Its division does not wait for the bubble before.
    let mut before = 0.0;
    let mut bubble = s * (s - 1.0);
    for (value, j) in values[1..k].iter_mut().zip((1..).map(f64::from)) {
        *value = bubble;
        let divided = (j + 2.0).recip();
        (before, bubble) = (bubble, (2.0 * j + 1.0) * divided * z * bubble - (j - 1.0) * divided * before);
    }
    values[k] = s;
    values
}

/// d/ds of [`values`].
pub(crate) fn slopes(k: usize, s: f64) -> Local {
    let mut slopes = ZEROS;
    for (slope, value) in slopes[1..k].iter_mut().zip(legendre(2.0 * s - 1.0).skip(1)) {
        *slope = value;
    }
    slopes[k] = 1.0;
    slopes
}

/// d²/ds² of [`values`], by P′_{j+1} − P′_{j−1} = (2j + 1)·P_j.
fn curvatures(k: usize, s: f64) -> Local {
    let mut curvatures = ZEROS;
    for (j, p) in (1..k).zip(legendre(2.0 * s - 1.0)) {
        curvatures[j] = curvatures[j.saturating_sub(2)] + (4 * j - 2) as f64 * p;
    }
    curvatures
}

/// The derivative of some `order` in x on a cell of width `h`, sorted by degree, so that a lower degree has the first
/// entries. All but the first function are times h: their coefficients are the Legendre coefficients of the slope.
pub(crate) fn by_degree(k: usize, h: f64, s: f64, order: usize) -> Local {
    let mut row = [values, slopes, curvatures][order](k, s);
    row[1..=k].rotate_right(1);
    for entry in &mut row[1..=k] {
        *entry *= stretch(h, order);
    }
    row
}

/// h/hᵒʳᵈᵉʳ.
pub(crate) fn stretch(h: f64, order: usize) -> f64 {
    [h, 1.0, h.recip()][order]
}

/// Where the basis function of a given degree stands among the k + 1 of a cell.
#[inline(always)]
pub(crate) fn position(k: usize, degree: usize) -> usize {
    match degree {
        0 => 0,
        1 => k,
        _ => degree - 1,
    }
}

/// The coefficients on `cell` of a global vector.
#[inline(always)]
pub(crate) fn gather<const N: usize>(global: &[f64], cell: usize) -> [f64; N] {
    let own = &global[cell * (N - 1)..][..N];
    std::array::from_fn(|j| if j == N - 1 { own[j] - own[0] } else { own[j] })
}

/// The test functions' values, from the trial functions'.
#[inline(always)]
pub(crate) fn test_values<const N: usize>(trial: &[f64; N]) -> [f64; N] {
    std::array::from_fn(|i| if i == 0 { trial[0] - trial[N - 1] } else { trial[i] })
}

/// Σ coefficient × `basis`, for the slots of one cell.
pub(crate) fn combine(own: &[f64], basis: &[f64]) -> f64 {
    let k = own.len() - 1;
    own[..k].iter().zip(basis).map(|(u, phi)| u * phi).sum::<f64>() + (own[k] - own[0]) * basis[k]
}

/// How a polynomial of degree k on a cell reads on the part [start, start + share] of it: entry `[j][i]` is what
/// coefficient j adds to coefficient i. Small parts keep their relative accuracy, since nothing is differenced.
pub(crate) fn restriction(k: usize, start: f64, share: f64) -> Vec<Local> {
    let centre = 2.0 * start + share - 1.0;
    let mut matrix = vec![ZEROS; k + 1];
    // P_n(centre + share·z) as a Legendre series in z, by the three-term recurrence.
    let mut before = [0.0; MAX_SPECTRAL_K + 2];
    let mut series = [0.0; MAX_SPECTRAL_K + 2];
    series[0] = 1.0;
    for n in 0..k {
        for m in 0..=n {
            matrix[position(k, n + 1)][position(k, m + 1)] = share * series[m];
        }
        let mut next = [0.0; MAX_SPECTRAL_K + 2];
        for m in 0..=n + 1 {
            let from_below = if m == 0 { 0.0 } else { series[m - 1] * m as f64 / (2 * m - 1) as f64 };
            let times_z = from_below + series[m + 1] * (m + 1) as f64 / (2 * m + 3) as f64;
            next[m] =
                ((2 * n + 1) as f64 * (centre * series[m] + share * times_z) - n as f64 * before[m]) / (n + 1) as f64;
        }
        before = series;
        series = next;
    }
    for (column, value) in matrix.iter_mut().zip(values(k, start)) {
        column[0] = value;
    }
    matrix
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_restricted_polynomial_has_the_same_values() {
        for k in 1..=MAX_SPECTRAL_K {
            for (j, column) in restriction(k, 0.2, 0.5).iter().enumerate() {
                let restricted: f64 = column.iter().zip(values(k, 0.3)).map(|(c, phi)| c * phi).sum();
                assert!((restricted - values(k, 0.35)[j]).abs() < 1e-15, "k = {k}, function {j}");
            }
        }
    }
}
