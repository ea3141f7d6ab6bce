//! A load that is smooth in time, as a polynomial over many steps. Where that holds it to rounding, a source that does
//! not separate is integrated a few times for all those steps, and not at each of their stages.

use crate::numerics::greatest;
use std::f64::consts::PI;

/// The load is sampled at so many Chebyshev points.
pub(super) const SAMPLES: usize = 12;
/// The last two of its Chebyshev coefficients must be below this share of it. The error is a small part of that.
const TAIL: f64 = 1e-14;

fn angle(sample: usize) -> f64 {
    PI * (sample as f64 + 0.5) / SAMPLES as f64
}

pub(super) fn sample_times([from, to]: [f64; 2]) -> [f64; SAMPLES] {
    std::array::from_fn(|sample| from.midpoint(to) + 0.5 * (to - from) * angle(sample).cos())
}

/// What each of the samples at `times` adds to the polynomial at `t`.
pub(super) fn shares(times: &[f64; SAMPLES], t: f64) -> [f64; SAMPLES] {
    let factor =
        |own: usize, other: usize| if own == other { 1.0 } else { (t - times[other]) / (times[own] - times[other]) };
    std::array::from_fn(|own| (0..SAMPLES).map(|other| factor(own, other)).product())
}

/// Whether the polynomial through the `samples` of a load vector holds it. A bubble is measured by its cell's node.
pub(super) fn is_resolved(samples: &[&[f64]], k: usize) -> bool {
    let rows = [SAMPLES - 2, SAMPLES - 1].map(|degree| -> [f64; SAMPLES] {
        std::array::from_fn(|sample| (degree as f64 * angle(sample)).cos() * 2.0 / SAMPLES as f64)
    });
    let mut allowed = 0.0;
    (0..samples[0].len()).all(|slot| {
        let values: [f64; SAMPLES] = std::array::from_fn(|sample| samples[sample][slot]);
        if slot % k == 0 {
            allowed = TAIL * greatest(values.iter().map(|value| value.abs()));
        }
        rows.iter().all(|row| row.iter().zip(&values).map(|(a, b)| a * b).sum::<f64>().abs() <= allowed)
    })
}
