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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::backend::linear::scheme_for;
    use crate::{Discretisation, Formula, Method, Problem};
    use layerlab_formula::Scope;

    fn discretise(f: &str) -> Discretisation {
        let mut problem = Problem::new(1e-3, Formula::constant(2.0));
        problem.f = Formula::parse(f, &Scope::default()).unwrap();
        problem.end_time = Some(1.0);
        Discretisation::new(&problem, &Method { k: 3, cells: 16, steps: Some(300), ..Method::default() }).unwrap()
    }

    /// How many steps take their load from a window.
    fn steps_in_windows(own: &Discretisation) -> usize {
        let mut scheme = scheme_for(own.equation(), own.space(), &own.dg().load_rule, [].into_iter()).unwrap();
        let is_in_a_window = |pair: &&[f64]| {
            scheme.set_step(pair[0], pair[1] - pair[0]).unwrap();
            scheme.load().terms.len() == SAMPLES
        };
        own.times().windows(2).filter(is_in_a_window).count()
    }

    #[test]
    fn a_source_is_a_polynomial_in_time_only_where_that_changes_nothing() {
        for (f, expected) in [
            ("sin(x*t)", 280..=300),
            ("1/(3 + x - t)", 280..=300),
            ("sin(x + 300*t)", 0..=0),
            ("sin(x*t) + exp(-((t - 0.5 - x/1000)/0.002)^2)", 1..=290),
            ("abs(t - 0.3 - x/10)", 100..=250),
        ] {
            // A switch in x has each stage read the source.
            let [own, plain] = [f, &format!("if(x < 1, {f}, {f})")].map(discretise);
            assert!(expected.contains(&steps_in_windows(&own)), "{f}: {}", steps_in_windows(&own));
            assert_eq!(steps_in_windows(&plain), 0, "{f}");
            let [own, plain] = [own, plain].map(|own| own.solve().unwrap());
            for (x, t) in [(0.001, 0.1), (0.7, 0.501), (1.9, 0.77), (1.2, 1.0)] {
                let gap = own.value(x.into(), t).unwrap() - plain.value(x.into(), t).unwrap();
                assert!(gap.abs() < 2e-15, "{f} at {x}, {t}: {gap}");
            }
        }
    }
}
