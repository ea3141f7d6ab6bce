//! Pseudo-arclength continuation (Keller, 1977), which goes round folds. From a point (x₀, s₀) of the curve F(x, s) = 0
//! with the tangent (ẋ, ṡ), the next one solves
//!
//! F(x, s) = 0,  ⟨ẋ, x − x₀⟩ + ṡ·(s − s₀) = Δσ.
//!
//! The bordered system is solved by block elimination, with a = F_x⁻¹F and b = F_x⁻¹F_s. Beside a fold that loses
//! digits, which the next correction wins back as iterative refinement would.

use super::newton::{CorrectionNorms, corrected};
use crate::numerics::add_multiple;

pub(crate) trait SolutionCurve {
    /// a and b, or `None` where they are not finite or the limit of work is met.
    fn solves(&mut self, x: &[f64], s: f64) -> Option<[Vec<f64>; 2]>;

    /// For each unknown, the change that counts as 1.
    fn units(&self, x: &[f64]) -> Vec<f64>;

    /// Fits the discretisation to the solution `x`, and carries it and a `direction` over.
    fn adapt(&mut self, x: &mut Vec<f64>, direction: &mut Vec<f64>, s: f64);

    /// Solves at s = 0 from `x`, and says whether that worked.
    fn finish(&mut self, x: Vec<f64>) -> bool;
}

/// ⟨x, y⟩ is the mean of xᵢyᵢ in units. The numbers were set by trials on S-shaped curves of reactors.
pub(crate) struct ArclengthOptions {
    first_step: f64,
    /// Δσ ← min(`growth`·Δσ, `longest_step`) after at most `few_iterations`, and Δσ ← Δσ/2 after a failure.
    growth: f64,
    longest_step: f64,
    few_iterations: usize,
    shortest_step: f64,
    most_steps: usize,
    iterations: usize,
    tolerance: f64,
    /// A step may have leapt to another branch, unless the corrector moves by at most `most_deviation`·Δσ, and the cosine
    /// between the two tangents is at least `least_cosine`.
    most_deviation: f64,
    least_cosine: f64,
}

pub(crate) const ARCLENGTH: ArclengthOptions = ArclengthOptions {
    first_step: 0.02,
    growth: 1.5,
    longest_step: 0.5,
    few_iterations: 4,
    shortest_step: 1e-7,
    most_steps: 400,
    iterations: 7,
    tolerance: 1e-6,
    most_deviation: 0.1,
    least_cosine: 0.9,
};

/// A point of the curve, or a tangent.
#[derive(Clone)]
struct Extended {
    x: Vec<f64>,
    s: f64,
}

fn inner_product(x: &[f64], y: &[f64], units: &[f64]) -> f64 {
    x.iter().zip(y).zip(units).map(|((x, y), unit)| (x / unit) * (y / unit)).sum::<f64>() / x.len() as f64
}

impl Extended {
    fn dot(&self, other: &Self, units: &[f64]) -> f64 {
        inner_product(&self.x, &other.x, units) + self.s * other.s
    }

    /// ±(−b, 1), of length 1, on the side of `before`.
    fn tangent(b: &[f64], before: &Self, units: &[f64]) -> Self {
        let own = Self { x: b.iter().map(|b| -b).collect(), s: 1.0 };
        let factor = own.dot(&own, units).sqrt().recip().copysign(own.dot(before, units));
        Self { x: own.x.iter().map(|x| factor * x).collect(), s: factor }
    }

    fn moved(&self, distance: f64, tangent: &Self) -> Self {
        Self { x: corrected(&self.x, -distance, &tangent.x), s: self.s + distance * tangent.s }
    }
}

impl ArclengthOptions {
    /// From the solution `x` at `s` > 0, first towards smaller s. Says whether s = 0 was reached; it gives up beyond
    /// `largest_s`.
    pub fn follow(&self, curve: &mut dyn SolutionCurve, x: Vec<f64>, s: f64, largest_s: f64) -> bool {
        let Some([_, b]) = curve.solves(&x, s) else { return false };
        let mut tangent = Extended::tangent(&b, &Extended { x: Vec::new(), s: -1.0 }, &curve.units(&x));
        let mut point = Extended { x, s };
        let mut step = self.first_step;
        let mut is_on_the_curve = false;
        for _ in 0..self.most_steps {
            if step < self.shortest_step || point.s > largest_s {
                break;
            }
            // It has been solved for on another discretisation.
            if !std::mem::replace(&mut is_on_the_curve, true)
                && let Some((settled, _, _)) = self.correct(curve, &point, &tangent, f64::INFINITY)
            {
                point = settled;
            }
            let predicted = point.moved(step, &tangent);
            if predicted.s <= 0.0 {
                let distance = -point.s / tangent.s;
                if curve.finish(point.moved(distance, &tangent).x) {
                    return true;
                }
                step = 0.5 * distance;
                continue;
            }
            let Some((next, next_tangent, iterations)) = self.correct(curve, &predicted, &tangent, step) else {
                step *= 0.5;
                continue;
            };
            (point, tangent) = (next, next_tangent);
            curve.adapt(&mut point.x, &mut tangent.x, point.s);
            is_on_the_curve = false;
            if iterations <= self.few_iterations {
                step = self.longest_step.min(self.growth * step);
            }
        }
        false
    }

    /// Newton's method, across the `tangent`. Gives the point, its tangent and the iterations.
    fn correct(
        &self,
        curve: &mut dyn SolutionCurve,
        predicted: &Extended,
        tangent: &Extended,
        step: f64,
    ) -> Option<(Extended, Extended, usize)> {
        let mut point = predicted.clone();
        let units = curve.units(&point.x);
        let length = tangent.dot(tangent, &units).sqrt();
        for iterations in 1..=self.iterations {
            let [a, b] = curve.solves(&point.x, point.s)?;
            let along = |y: &[f64]| inner_product(&tangent.x, y, &units);
            let ds = along(&a) / (tangent.s - along(&b));
            let correction = corrected(&a, -ds, &b);
            add_multiple(&mut point.x, -1.0, &correction);
            point.s += ds;
            if CorrectionNorms::of(&correction, &units).max + ds.abs() <= self.tolerance {
                let next = Extended::tangent(&b, tangent, &units);
                let deviation = point.moved(-1.0, predicted);
                let is_near = next.dot(tangent, &units) >= self.least_cosine * length
                    && deviation.dot(&deviation, &units).sqrt() <= self.most_deviation * step + self.tolerance;
                return (is_near && point.s > 0.0).then_some((point, next, iterations));
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// s = x³ − 3x + 5 has folds at s = 3 and s = 7.
    struct Cubic(f64);

    impl SolutionCurve for Cubic {
        fn solves(&mut self, x: &[f64], s: f64) -> Option<[Vec<f64>; 2]> {
            let slope = 3.0 * x[0] * x[0] - 3.0;
            Some([vec![(x[0].powi(3) - 3.0 * x[0] + 5.0 - s) / slope], vec![-1.0 / slope]])
        }
        fn units(&self, _: &[f64]) -> Vec<f64> {
            vec![1.0]
        }
        fn adapt(&mut self, _: &mut Vec<f64>, _: &mut Vec<f64>, _: f64) {}
        fn finish(&mut self, x: Vec<f64>) -> bool {
            self.0 = x[0];
            true
        }
    }

    #[test]
    fn it_goes_round_two_folds() {
        let mut cubic = Cubic(0.0);
        assert!(ARCLENGTH.follow(&mut cubic, vec![2.0], 7.0, 10.0));
        assert!((cubic.0 + 2.279).abs() < 1e-2, "{}", cubic.0);
        assert!(!ARCLENGTH.follow(&mut cubic, vec![1.5], 3.875, 6.0));
    }
}
