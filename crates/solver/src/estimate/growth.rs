//! Growth of small changes. A step that is too long for a growing mode damps it, in both solves alike, and both may
//! round its seed alike. So steps are bounded by the rate of growth, and the second solve is perturbed in each.

use crate::layers::Frozen;
use crate::model::{BoundaryCondition, Model, Trace};
use crate::numerics::{greatest, quasi_random};

pub(crate) struct GrowthOptions {
    /// τ·|λ| is at most this for a mode that grows as exp(λt).
    pub most_per_step: f64,
    /// And small enough that a step's relative error in that mode is this share of the tolerance.
    share_of_tolerance: f64,
    /// In a front the growth is balanced. It is not where u changes by less than this share of itself over √(d/(m·λ)).
    pub flat: f64,
    /// The second solve is moved by 1 + `roundings`·min(τλ, 1) roundings in a step, so that its own do not undo that.
    roundings: f64,
    /// From this ∫λ dt on, round-off may outgrow its own part of the estimate. It may then be all of a gap of which one
    /// perturbation would give `share_of_gap`, since those of all steps add up.
    large_exponent: f64,
    share_of_gap: f64,
    /// A mode counts from Re λ·T ≥ `least_exponent` on.
    pub least_exponent: f64,
}

pub(crate) const GROWTH: GrowthOptions = GrowthOptions {
    most_per_step: 2.0,
    share_of_tolerance: 0.05,
    flat: 1e-3,
    roundings: 8.0,
    large_exponent: 7.0,
    share_of_gap: 1e-3,
    least_exponent: 0.5,
};

impl GrowthOptions {
    /// Whether a growth by this `exponent` may have made a relative `gap` out of round-off.
    pub fn may_be_of_rounding(&self, exponent: f64, gap: f64) -> bool {
        exponent > self.large_exponent && self.rounding(1.0) * exponent.exp() > self.share_of_gap * gap
    }

    /// The relative size of the perturbation, in a step with τλ = `exponent`.
    pub fn rounding(&self, exponent: f64) -> f64 {
        f64::EPSILON * (1.0 + self.roundings * exponent.clamp(0.0, 1.0))
    }
    /// The largest z = τ·|λ|. With s stages, dG is the (s − 1, s) Padé approximation, off by C·z²ˢ.
    pub fn allowed_exponent(&self, stages: usize, tolerance: f64) -> f64 {
        let factorial = |n: usize| (1..=n).map(|factor| factor as f64).product::<f64>();
        let constant = factorial(stages - 1) * factorial(stages) / (factorial(2 * stages - 1) * factorial(2 * stages));
        (self.share_of_tolerance * tolerance / constant).powf(0.5 / stages as f64).min(self.most_per_step)
    }
}

/// A pattern of size about 1 that excites any mode: it has no symmetry between the ends or the fields, and is rough.
/// `share` is the place in the domain, from 0 to 1.
pub(crate) fn perturbation(field: usize, share: f64, index: usize) -> f64 {
    (-0.6_f64).powi(field as i32) * (1.0 + 1.5 * share) + 0.8 * quasi_random(index)
}

/// The rate at which an end with ∂u/∂n = κu, κ > 0, lets u grow: (dκ² − cnκ + dκ/L)/m, from the mode exp(κn·x).
/// `frozen` gives a field's coefficients at the end 0 or 1, with m for `mass_rate`.
pub(crate) fn rate_at_the_ends(model: &Model, t: f64, frozen: &dyn Fn(usize, usize) -> Frozen) -> f64 {
    let of_condition = |condition: &BoundaryCondition| {
        let factor = |trace: &Trace| trace.factor.value(condition.x.into(), t);
        let slope = condition.traces.iter().find(|trace| trace.order == 1)?;
        let end = usize::from(condition.x == model.domain[1]);
        let normal = [-1.0, 1.0][end];
        let feed = |trace: &Trace| {
            let kappa = -normal * factor(trace) / factor(slope);
            if trace.field == slope.field { kappa } else { kappa.abs() }
        };
        let kappa: f64 = condition.traces.iter().filter(|trace| trace.order == 0).map(feed).sum();
        let Frozen { d, c, mass_rate, .. } = (kappa > 0.0).then(|| frozen(slope.field, end))?;
        Some(kappa * (d * kappa - c * normal + d / model.length()) / mass_rate).filter(|rate| rate.is_finite())
    };
    greatest(model.conditions.iter().filter_map(of_condition))
}
