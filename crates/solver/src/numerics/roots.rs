//! The roots of the determinant of a small matrix of polynomials. They differ by many powers of ε, so the eigenvalues of
//! a companion matrix would lose all but the largest.

use super::greatest;
use std::f64::consts::TAU;

pub(crate) type C64 = nalgebra::Complex<f64>;
/// The lowest coefficient comes first.
pub(crate) type ComplexPolynomial = Vec<C64>;

const MOST_SWEEPS: usize = 50;
/// Aberth's method converges cubically, so a step below this share of a simple root leaves only round-off.
const LAST_STEP: f64 = 1e-7;

pub(crate) fn modulus(z: C64) -> f64 {
    z.re.hypot(z.im)
}

/// `entries` has `n` rows. The zero roots are left out. `None` where an entry is not finite.
pub(crate) fn roots_of_determinant(n: usize, entries: &mut [ComplexPolynomial]) -> Option<Vec<C64>> {
    for row in entries.chunks_exact_mut(n) {
        let height = greatest(row.iter().flatten().map(|&own| modulus(own))).max(f64::MIN_POSITIVE);
        row.iter_mut().flatten().for_each(|own| *own /= height);
    }
    let mut polynomial = determinant(n, entries);
    if !polynomial.iter().all(|&own| modulus(own).is_finite()) {
        return None;
    }
    while polynomial.pop_if(|last| *last == C64::ZERO).is_some() {}
    Some(roots(&polynomial[polynomial.iter().take_while(|&&own| own == C64::ZERO).count()..]))
}

/// By minors: that of each set of columns, in as many of the first rows.
fn determinant(n: usize, entries: &[ComplexPolynomial]) -> ComplexPolynomial {
    let mut minors = vec![Vec::new(); 1 << n];
    minors[0] = vec![C64::ONE];
    for columns in 0..(1_usize << n) - 1 {
        let (minor, row) = (std::mem::take(&mut minors[columns]), columns.count_ones() as usize);
        for column in (0..n).filter(|column| columns & (1 << column) == 0 && !minor.is_empty()) {
            let sign = if (columns >> column).count_ones() % 2 == 0 { 1.0 } else { -1.0 };
            let sum = &mut minors[columns | (1 << column)];
            for (power, entry) in entries[row * n + column].iter().enumerate() {
                sum.resize(sum.len().max(power + minor.len()), C64::ZERO);
                sum[power..].iter_mut().zip(&minor).for_each(|(sum, own)| *sum += entry * own * sign);
            }
        }
    }
    minors.pop().unwrap_or_default()
}

/// Aberth's method, from circles that the Newton polygon gives (Bini, 1996).
fn roots(polynomial: &[C64]) -> Vec<C64> {
    let mut roots = Vec::new();
    while roots.len() + 1 < polynomial.len() {
        let first = roots.len();
        let radius = |last: usize| {
            ((modulus(polynomial[first]).ln() - modulus(polynomial[last]).ln()) / (last - first) as f64).exp()
        };
        let last = (first + 1..polynomial.len())
            .fold(first + 1, |best, own| if radius(own) <= radius(best) { own } else { best });
        let angles = (first..last).map(|index| TAU * index as f64 / (last - first) as f64 + 0.7 + first as f64);
        roots.extend(angles.map(|angle| C64::new(angle.cos(), angle.sin()) * radius(last)));
    }
    for _ in 0..MOST_SWEEPS {
        let mut is_done = true;
        for index in 0..roots.len() {
            let z = roots[index];
            let repulsion: C64 =
                (0..roots.len()).filter(|&other| other != index).map(|other| quotient(z, z - roots[other])).sum();
            let step = quotient(C64::ONE, logarithmic_slope(polynomial, z) - repulsion);
            if modulus(step).is_finite() {
                roots[index] -= z * step;
                is_done &= modulus(step) < LAST_STEP;
            }
        }
        if is_done {
            break;
        }
    }
    roots
}

/// With no square that might overflow.
fn quotient(a: C64, b: C64) -> C64 {
    let size = b.re.abs().max(b.im.abs());
    (a / size) / (b / size)
}

/// z·p′(z)/p(z). A large z goes through the reversed polynomial, which does not overflow.
fn logarithmic_slope(polynomial: &[C64], z: C64) -> C64 {
    let degree = polynomial.len() - 1;
    let is_large = modulus(z) > 1.0;
    let factor = if is_large { quotient(C64::ONE, z) } else { z };
    let [mut value, mut slope] = [C64::ZERO; 2];
    for power in (0..=degree).map(|index| if is_large { index } else { degree - index }) {
        value = value * factor + polynomial[power];
        slope = slope * factor + polynomial[power] * power as f64;
    }
    quotient(slope, value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn roots_of_very_different_sizes_keep_their_digits() {
        // (ε²μ² − 1)(μ² + 4), as a determinant with an entry beside the diagonal.
        let real = |all: &[f64]| all.iter().map(|&own| C64::from(own)).collect::<Vec<_>>();
        let mut entries = [real(&[-1.0, 0.0, 1e-40]), real(&[3.0]), Vec::new(), real(&[4.0, 0.0, 1.0])];
        let roots = roots_of_determinant(2, &mut entries).unwrap();
        assert_eq!(roots.len(), 4);
        for truth in [C64::from(1e20), C64::from(-1e20), C64::new(0.0, 2.0), C64::new(0.0, -2.0)] {
            assert!(roots.iter().any(|root| modulus(root - truth) < 1e-13 * modulus(truth)), "{roots:?}");
        }
    }
}
