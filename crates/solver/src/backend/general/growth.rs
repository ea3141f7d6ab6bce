//! What the linearised equations of a step make of a small change of u.

use super::assembler::Assembler;
use super::slab::Slab;
use crate::layers::Frozen;
use crate::limits::text;
use crate::numerics::{largest, rounded};
use crate::{Error, Key};

/// dG damps a growth that is too fast for its step, at any degree. So u may grow by at most this exponent in one.
const GROWTH_PER_STEP: f64 = 2.0;
/// In a front the growth is balanced. It is not where u changes by less than this share of itself in a layer's width.
const FLAT: f64 = 1e-3;

/// Refuses a diffusion that runs backwards.
pub(super) fn check_direction(slab: &Slab, t: f64) -> Result<(), Error> {
    let jacobian = slab.jacobian();
    let is_backward = |frozen: &Vec<Frozen>| {
        let [against, along] = frozen.iter().fold([0.0_f64; 2], |[against, along], own| {
            let diffusion = own.d * own.mass_rate.signum() * f64::from(own.mass_rate != 0.0);
            [against.max(-diffusion), along.max(diffusion)]
        });
        against > along
    };
    if jacobian.frozen.iter().any(is_backward) {
        let t = text(rounded(t, 3));
        return Err(Error::invalid(
            Key::Equation.name(),
            format!("diffuses backwards in time at t = {t}, which has no stable solution"),
        ));
    }
    Ok(())
}

/// The exponent up to which a step gives a growth to a small share of `tolerance`, however small what grows still is.
pub(super) fn allowed_growth(stages: usize, tolerance: f64) -> f64 {
    let factorial = |n: usize| (1..=n).map(|factor| factor as f64).product::<f64>();
    // Of the Padé approximation that dG is.
    let constant = factorial(stages - 1) * factorial(stages) / (factorial(2 * stages - 1) * factorial(2 * stages));
    (0.05 * tolerance / constant).powf(0.5 / stages as f64).min(GROWTH_PER_STEP)
}

/// The exponent by which a small change of u may grow in the step.
pub(super) fn growth(slab: &Slab, values: &[f64], scales: &[f64]) -> f64 {
    let Assembler { compiled, layout, sites, .. } = &*slab.assembler;
    let mut most = 0.0_f64;
    for (frozen, residual) in slab.jacobian().frozen.iter().zip(&compiled.model.residuals) {
        for cell in 0..layout.mesh.cells() {
            let slope = largest(&values[layout.slots(cell + 1, residual.principal)][1..]);
            for own in frozen[sites.inside(cell)].iter().filter(|own| own.a < 0.0 && own.mass_rate > 0.0) {
                if slope * (own.d / own.a).abs().sqrt() < FLAT * scales[residual.principal] {
                    most = most.max(-own.a / own.mass_rate);
                }
            }
        }
    }
    most
}
