//! Newton's method with Deuflhard's damping (*Newton Methods for Nonlinear Problems*, 2004, section 3.3).
//!
//! With Δx = J⁻¹F(x), the trial x − λΔx is judged by its simplified correction Δx̄ = J⁻¹F(x − λΔx), and not by its
//! residual, whose terms differ by powers of ε.

use crate::numerics::{add_multiple, largest};

pub(crate) trait Equations {
    /// Factors J at `x`, and gives Δx.
    fn correction(&mut self, x: &[f64]) -> Vec<f64>;

    /// J⁻¹F(x), with the last J.
    fn simplified_correction(&self, x: &[f64]) -> Vec<f64>;

    /// A norm of the solution that `x` stands for.
    fn size(&self, x: &[f64]) -> f64;

    /// For each unknown, the change that counts as 1 on the way between two iterates. The list may be one that repeats.
    fn units(&self, iterates: [&[f64]; 2]) -> Vec<f64>;

    /// Whether `correction` is within `factor` times what rounding does to the solution.
    fn is_round_off(&self, x: &[f64], correction: &[f64], factor: f64) -> bool;

    /// Whether the limit of work is met.
    fn is_spent(&self) -> bool;
}

#[derive(Clone, Copy)]
pub(crate) struct NewtonOptions {
    pub iterations: usize,
    /// λ_min.
    pub least_damping: f64,
    /// A full step converges fast where Θ = ‖Δx̄‖/‖Δx‖ ≤ `fast` (Deuflhard's ¼). J is then kept.
    fast: f64,
    /// So many simplified corrections cost about as much as one with a new J.
    corrections_per_jacobian: i32,
    /// A correction below `may_be_noise` that does not converge fast is round-off, if it is within `noise` times that.
    may_be_noise: f64,
    noise: f64,
    /// An iterate below this share of the start is tried as x = 0, which it would never reach.
    vanished: f64,
    /// The simplified method takes up to so many corrections, and gives up from Θ = `slowest` on.
    simplified_iterations: usize,
    slowest: f64,
}

impl NewtonOptions {
    /// From a start that may be far from a solution.
    pub const FAR: Self = Self {
        iterations: 100,
        least_damping: 1e-4,
        fast: 0.25,
        corrections_per_jacobian: 3,
        may_be_noise: 1e-3,
        noise: 10.0,
        vanished: 1e-12,
        simplified_iterations: 14,
        slowest: 0.7,
    };
    /// On a path, where a shorter step is better than a leap to another solution.
    pub const NEAR: Self = Self { iterations: 12, least_damping: 0.2, ..Self::FAR };
}

pub(crate) struct Converged {
    pub iterations: usize,
    /// What may be left to correct, in the units of the equations.
    pub remainder: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Diverged {
    /// The very first correction is not finite.
    AtTheStart,
    Stalled,
    Spent,
}

/// Of a correction, in units.
#[derive(Clone, Copy)]
pub(super) struct CorrectionNorms {
    pub rms: f64,
    pub max: f64,
}

impl CorrectionNorms {
    pub fn of(correction: &[f64], units: &[f64]) -> Self {
        let mut shares = correction.to_vec();
        for part in shares.chunks_exact_mut(units.len()) {
            for (share, unit) in part.iter_mut().zip(units) {
                *share /= unit;
            }
        }
        let max = largest(&shares);
        let scale = max.max(f64::MIN_POSITIVE).recip();
        let squares: f64 = shares.iter().map(|share| (share * scale).powi(2)).sum();
        Self { rms: max * (squares / shares.len() as f64).sqrt(), max }
    }
}

/// x − λ·`correction`.
pub(crate) fn corrected(x: &[f64], lambda: f64, correction: &[f64]) -> Vec<f64> {
    let mut moved = x.to_vec();
    add_multiple(&mut moved, -lambda, correction);
    moved
}

fn check_finite(correction: &[f64], iteration: usize) -> Result<(), Diverged> {
    match largest(correction).is_finite() {
        true => Ok(()),
        false if iteration == 1 => Err(Diverged::AtTheStart),
        false => Err(Diverged::Stalled),
    }
}

impl NewtonOptions {
    /// It ends once a correction is below `tolerance`.
    pub fn solve(
        &self,
        equations: &mut dyn Equations,
        x: &mut Vec<f64>,
        tolerance: f64,
    ) -> Result<Converged, Diverged> {
        let size_at_first = equations.size(x);
        let mut lambda = 1.0_f64;
        for iterations in 1..=self.iterations {
            if equations.is_spent() {
                return Err(Diverged::Spent);
            }
            if equations.size(x) < self.vanished * size_at_first {
                x.fill(0.0);
            }
            let step = equations.correction(x);
            check_finite(&step, iterations)?;
            let units = equations.units([x, &corrected(x, 1.0, &step)]);
            let norms = CorrectionNorms::of(&step, &units);
            let may_be_noise = norms.max < self.may_be_noise;
            lambda = if may_be_noise { 1.0 } else { (4.0 * lambda).min(1.0) };
            loop {
                let trial = corrected(x, lambda, &step);
                let simplified = equations.simplified_correction(&trial);
                let next = CorrectionNorms::of(&simplified, &units);
                if lambda == 1.0 && next.rms <= self.fast * norms.rms {
                    *x = corrected(&trial, 1.0, &simplified);
                    match self.finish(equations, x, &units, [norms, next], tolerance) {
                        Some(remainder) => return Ok(Converged { iterations, remainder }),
                        None => break,
                    }
                }
                if lambda == 1.0 && may_be_noise && equations.is_round_off(x, &step, self.noise) {
                    return Ok(Converged { iterations, remainder: norms.max });
                }
                // The restricted monotonicity test: Θ ≤ 1 − λ/4.
                if next.rms <= (1.0 - 0.25 * lambda) * norms.rms {
                    *x = trial;
                    break;
                }
                // λ ← 1/h, for Kantorovich's h = 2‖Δx̄ − (1 − λ)Δx‖/(λ²‖Δx‖).
                let deviation = CorrectionNorms::of(&corrected(&simplified, 1.0 - lambda, &step), &units).rms;
                let h = 2.0 * deviation / (lambda * lambda * norms.rms);
                lambda = if h.is_nan() { 0.25 * lambda } else { h.recip().clamp(0.1 * lambda, 0.5 * lambda) };
                if lambda < self.least_damping {
                    return Err(Diverged::Stalled);
                }
            }
        }
        Err(Diverged::Stalled)
    }

    /// Goes on with the same J while that would soon meet the tolerance, and then gives what may be left. It takes the
    /// norms of the last two corrections.
    fn finish(
        &self,
        equations: &dyn Equations,
        x: &mut [f64],
        units: &[f64],
        [mut before, mut last]: [CorrectionNorms; 2],
        tolerance: f64,
    ) -> Option<f64> {
        for steps_left in (0..=self.corrections_per_jacobian).rev() {
            let theta = last.rms / before.rms.max(f64::MIN_POSITIVE);
            if last.max <= tolerance {
                return Some(last.max * theta);
            }
            if last.max * theta.powi(steps_left) > tolerance {
                break;
            }
            let step = equations.simplified_correction(x);
            (before, last) = (last, CorrectionNorms::of(&step, units));
            if last.rms.is_nan() || last.rms > self.fast * before.rms {
                break;
            }
            add_multiple(x, -1.0, &step);
        }
        None
    }

    /// The simplified method: x ← x − `correction(x)`, until Θ/(1 − Θ)·‖Δx‖ ≤ `tolerance` (Hairer and Wanner, *Solving
    /// Ordinary Differential Equations II*, IV.8). `units` is asked once, after the first correction.
    pub fn solve_simplified(
        &self,
        correction: &dyn Fn(&[f64]) -> Vec<f64>,
        units: &dyn Fn(&[f64]) -> Vec<f64>,
        x: &mut [f64],
        tolerance: f64,
    ) -> Result<Converged, Diverged> {
        let mut known_units = None;
        let mut before = f64::NAN;
        for iterations in 1..=self.simplified_iterations {
            let step = correction(x);
            check_finite(&step, iterations)?;
            add_multiple(x, -1.0, &step);
            let size = CorrectionNorms::of(&step, known_units.get_or_insert_with(|| units(x))).max;
            // The first correction may be far larger than the rate of the others tells.
            let theta = if iterations > 2 { size / before } else { 0.5 };
            let remainder = if theta < self.slowest { size * theta / (1.0 - theta) } else { size };
            if remainder <= tolerance {
                return Ok(Converged { iterations, remainder });
            }
            if theta >= self.slowest {
                break;
            }
            before = size;
        }
        Err(Diverged::Stalled)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// atan x = ½. Undamped, the method diverges from |x| > 2.
    struct Arctangent(f64);

    impl Equations for Arctangent {
        fn correction(&mut self, x: &[f64]) -> Vec<f64> {
            self.0 = (1.0 + x[0] * x[0]).recip();
            self.simplified_correction(x)
        }
        fn simplified_correction(&self, x: &[f64]) -> Vec<f64> {
            vec![(x[0].atan() - 0.5) / self.0]
        }
        fn size(&self, x: &[f64]) -> f64 {
            x[0].abs()
        }
        fn units(&self, _: [&[f64]; 2]) -> Vec<f64> {
            vec![1.0]
        }
        fn is_round_off(&self, _: &[f64], correction: &[f64], factor: f64) -> bool {
            correction[0].abs() < factor * f64::EPSILON
        }
        fn is_spent(&self) -> bool {
            false
        }
    }

    #[test]
    fn damping_reaches_a_root_from_far_away() {
        for start in [-30.0, 0.0, 100.0] {
            let mut x = vec![start];
            NewtonOptions::FAR.solve(&mut Arctangent(0.0), &mut x, 1e-13).unwrap();
            assert!((x[0] - 0.5_f64.tan()).abs() < 1e-13, "from {start}");
        }
    }
}
