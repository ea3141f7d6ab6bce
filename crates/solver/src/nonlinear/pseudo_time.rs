//! Pseudo-transient continuation (Kelley and Keyes, 1998): x ← x − (M/δ + J)⁻¹F(x), with a δ that grows. It follows the
//! dynamics to a stable state, and so passes the kinks and local minima at which damping stalls.

use super::newton::{CorrectionNorms, Equations};
use crate::numerics::add_multiple;

pub(crate) trait Relaxable: Equations {
    /// (M/δ + J)⁻¹F(x).
    fn relaxed_correction(&mut self, x: &[f64], delta: f64) -> Vec<f64>;
}

/// δ ← δ·clamp(aim/‖Δx‖, ¼, `growth`), and a step with ‖Δx‖ > 2·aim is not taken. Set by trials on upwind differences
/// for shocks.
pub(crate) struct PseudoTimeOptions {
    /// Each is tried where the one before has not led to a solution.
    pub aims: [f64; 2],
    growth: f64,
    first_delta: f64,
    /// From here on it is Newton's method.
    last_delta: f64,
    most_steps: usize,
}

pub(crate) const PSEUDO_TIME: PseudoTimeOptions =
    PseudoTimeOptions { aims: [0.2, 0.02], growth: 1.5, first_delta: 0.5, last_delta: 1e12, most_steps: 5000 };

impl PseudoTimeOptions {
    /// Brings `x` to where Newton's method may take over.
    pub fn relax(&self, equations: &mut dyn Relaxable, x: &mut [f64], aim: f64) {
        let mut delta = self.first_delta;
        for _ in 0..self.most_steps {
            if delta > self.last_delta || delta < self.last_delta.recip() || equations.is_spent() {
                return;
            }
            let step = equations.relaxed_correction(x, delta);
            let size = CorrectionNorms::of(&step, &equations.units([x, &step])).max;
            if size <= 2.0 * aim {
                add_multiple(x, -1.0, &step);
            }
            delta *= if size.is_nan() { 0.25 } else { (aim / size).clamp(0.25, self.growth) };
        }
    }
}
