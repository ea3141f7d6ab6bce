//! Legendre and Lagrange polynomials, and the Gauss and right Gauss-Radau rules on [0, 1].

use std::f64::consts::PI;
use std::sync::OnceLock;

/// P_0(z), P_1(z), …
pub(crate) fn legendre(z: f64) -> impl Iterator<Item = f64> {
    let mut before = 0.0;
    let mut current = 1.0;
    (0..).map(move |n| {
        let n = f64::from(n);
        let next = ((2.0 * n + 1.0) * z * current - n * before) / (n + 1.0);
        before = current;
        current = next;
        before
    })
}

/// P_{n−1}(z) and P_n(z).
fn last_two(n: usize, z: f64) -> (f64, f64) {
    legendre(z).take(n + 1).fold((0.0, 0.0), |(_, before), value| (before, value))
}

/// The starts below have two right digits, so eight steps are more than enough.
fn newton(start: f64, step: impl Fn(f64) -> f64) -> f64 {
    (0..8).fold(start, |z, _| z - step(z))
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub points: Vec<f64>,
    pub weights: Vec<f64>,
}

impl Rule {
    /// More points than the highest degree needs beside a layer.
    pub const CACHED: usize = 64;

    fn from_symmetric(pairs: impl Iterator<Item = (f64, f64)>) -> Self {
        let (points, weights) = pairs.map(|(z, weight)| (0.5 * (1.0 + z), 0.5 * weight)).unzip();
        Self { points, weights }
    }

    pub fn gauss(count: usize) -> Self {
        let n = count as f64;
        let value_and_slope = |z: f64| {
            let (before, value) = last_two(count, z);
            (value, n * (before - z * value) / (1.0 - z * z))
        };
        Self::from_symmetric((0..count).map(|i| {
            let z = newton(-(PI * (i as f64 + 0.75) / (n + 0.5)).cos(), |z| {
                let (value, slope) = value_and_slope(z);
                value / slope
            });
            (z, 2.0 / ((1.0 - z * z) * value_and_slope(z).1.powi(2)))
        }))
    }

    /// For fewer than [`Self::CACHED`] points.
    pub fn cached_gauss(count: usize) -> &'static Self {
        static RULES: [OnceLock<Rule>; Rule::CACHED] = [const { OnceLock::new() }; Rule::CACHED];
        RULES[count].get_or_init(|| Self::gauss(count))
    }

    /// The zeros of P_n − P_{n−1}; the last is 1.
    pub fn radau(count: usize) -> Self {
        let n = count as f64;
        let newton_step = |z: f64| {
            let (before, value) = last_two(count, z);
            (value - before) * (1.0 + z) / (n * (value + before))
        };
        Self::from_symmetric((0..count).rev().map(|i| {
            let z = if i == 0 { 1.0 } else { newton((PI * (i as f64 + 0.25) / n).cos(), newton_step) };
            (z, (1.0 + z) / (n * last_two(count, z).0).powi(2))
        }))
    }

    /// The Lagrange polynomial of point `i` at `s`.
    pub fn lagrange(&self, i: usize, s: f64) -> f64 {
        self.others(i).map(|other| (s - other) / (self.points[i] - other)).product()
    }

    /// The derivative of the Lagrange polynomial of point `i` at point `at`.
    pub fn lagrange_slope(&self, i: usize, at: usize) -> f64 {
        let gaps = |j: usize| self.others(j).map(move |other| self.points[j] - other);
        if i == at {
            gaps(i).map(f64::recip).sum()
        } else {
            gaps(at).product::<f64>() / gaps(i).product::<f64>() / (self.points[at] - self.points[i])
        }
    }

    fn others(&self, i: usize) -> impl Iterator<Item = f64> {
        self.points.iter().enumerate().filter(move |(j, _)| *j != i).map(|(_, &point)| point)
    }
}

/// Of a Legendre series on a cell of width `h`.
pub(crate) fn differentiated(series: &[f64], h: f64) -> Vec<f64> {
    let of_degree = |l: usize| (4 * l + 2) as f64 / h * series[l + 1..].iter().step_by(2).sum::<f64>();
    (0..series.len().saturating_sub(1)).map(of_degree).collect()
}

/// A Legendre series on [0, 1].
pub(crate) fn series_at(series: &[f64], s: f64) -> f64 {
    series.iter().zip(legendre(2.0 * s - 1.0)).map(|(own, p)| own * p).sum()
}

/// The first `count` Legendre coefficients of a function on [0, 1], by Gauss's rule with as many points.
pub(crate) fn series_of(count: usize, function: &dyn Fn(f64) -> f64) -> Vec<f64> {
    let mut series = vec![0.0; count];
    let rule = Rule::cached_gauss(count.max(1));
    for (&s, weight) in rule.points.iter().zip(&rule.weights).take(count) {
        let value = weight * function(s);
        for (l, (own, p)) in series.iter_mut().zip(legendre(2.0 * s - 1.0)).enumerate() {
            *own += (2 * l + 1) as f64 * value * p;
        }
    }
    series
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rules_are_exact_to_their_degree() {
        let rules = (1..=30).map(|n| (Rule::gauss(n), 2 * n - 1)).chain((1..=10).map(|n| (Rule::radau(n), 2 * n - 2)));
        for (rule, degree) in rules {
            for power in 0..=degree as i32 {
                let sum: f64 = rule.points.iter().zip(&rule.weights).map(|(s, w)| w * s.powi(power)).sum();
                assert!((sum - 1.0 / f64::from(power + 1)).abs() < 5e-15, "{rule:?}, power {power}");
            }
        }
    }
}
