//! sin, cos and exp of many moderate arguments at once: a reduction of the argument, then Taylor's polynomial.
//! Those of `wide` convert to integers on the way, which wasm can do only lane by lane, at thrice the time.

use std::f64::consts::{FRAC_1_PI, LOG2_E};
use wide::{f64x8, u64x8};

/// Beyond this the reductions lose digits, and exp overflows.
pub(crate) const MODERATE: f64 = 700.0;
/// Adding this rounds to a whole number, and leaves that number in the lowest bits.
const ROUNDER: f64 = 1.5 * (1_u64 << 52) as f64;
/// π and ln 2 in parts, whose products with a small whole number are exact but for the last.
const PI_PARTS: [f64; 3] = [3.1415926534682512, 1.2154201012607932e-10, 4.044532497591901e-21];
const LN_2_PARTS: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];

const INVERSE_FACTORIALS: [f64; 22] = {
    let mut all = [1.0; 22];
    let mut factorial = 1.0;
    let mut n = 1;
    while n < all.len() {
        factorial *= n as f64;
        all[n] = 1.0 / factorial;
        n += 1;
    }
    all
};

#[inline(always)]
fn reduced<const PARTS: usize>(x: f64x8, multiple: f64x8, parts: [f64; PARTS]) -> f64x8 {
    parts.iter().fold(x, |rest, &part| rest - multiple * part)
}

/// sin(x + π·`phase`), for a phase of 0 or ½.
#[inline(always)]
fn wave(x: f64x8, phase: f64) -> f64x8 {
    let rounded = (x * FRAC_1_PI + phase) + ROUNDER;
    let r = reduced(x, (rounded - ROUNDER) - phase, PI_PARTS);
    let square = -(r * r);
    // Two terms at a time, so that fewer operations wait for each other.
    let pair = |n: usize| square * INVERSE_FACTORIALS[n + 2] + INVERSE_FACTORIALS[n];
    let fourth = square * square;
    let series = (((pair(19) * fourth + pair(15)) * fourth + pair(11)) * fourth + pair(7)) * fourth + pair(3);
    (r + r * square * series) ^ shifted(rounded, 63)
}

#[inline(always)]
fn shifted(x: f64x8, bits: u32) -> f64x8 {
    wide::bytemuck::cast(wide::bytemuck::cast::<_, u64x8>(x) << bits)
}

#[inline(always)]
pub(crate) fn sin(x: f64x8) -> f64x8 {
    wave(x, 0.0)
}

#[inline(always)]
pub(crate) fn cos(x: f64x8) -> f64x8 {
    wave(x, 0.5)
}

#[inline(always)]
pub(crate) fn exp(x: f64x8) -> f64x8 {
    // With the bias of an exponent added, the lowest bits need only be shifted to give the power of two.
    let rounded = x * LOG2_E + (ROUNDER + 1023.0);
    let r = reduced(x, rounded - (ROUNDER + 1023.0), LN_2_PARTS);
    let series = (0..13).rev().fold(f64x8::splat(INVERSE_FACTORIALS[13]), |sum, i| sum * r + INVERSE_FACTORIALS[i]);
    series * shifted(rounded, 52)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The check for moderate sizes may miss it.
    #[test]
    fn an_undefined_argument_gives_an_undefined_value() {
        for function in [sin, cos, exp] {
            assert!([f64::NAN, -f64::NAN].iter().all(|&x| function(f64x8::splat(x)).to_array()[0].is_nan()));
        }
    }

    #[test]
    fn each_is_within_a_few_roundings_of_the_scalar_function() {
        let mut rng = fastrand::Rng::with_seed(3);
        let near_zeros = (-400..400).map(|n| f64::from(n) * std::f64::consts::FRAC_PI_2);
        for x in (0..100_000).map(|_| MODERATE * (2.0 * rng.f64() - 1.0).powi(5)).chain(near_zeros) {
            let all = f64x8::splat(x);
            for (found, expected) in [(sin(all), x.sin()), (cos(all), x.cos()), (exp(all), x.exp())] {
                assert!(
                    (found.to_array()[0] - expected).abs() <= 3.0 * f64::EPSILON * expected.abs(),
                    "{x}: {found} against {expected}"
                );
            }
        }
    }
}
