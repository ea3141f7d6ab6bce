//! Central differences with (c·h̄/2)·coth(c·h̄/2d) in place of the diffusion d. What that adds to u″ is written as
//! an upwinding of u′, which is the same.

use super::central;
use super::kind::{SchemeDefinition, SchemeRule, Stencil, langevin};

/// Below this, the series of [`at_an_end`] has a smaller error than its formula.
const SMALL_PECLET: f64 = 1e-3;

pub(super) const DEFINITION: SchemeDefinition = SchemeDefinition {
    word: "fitted",
    name: "fitted",
    rule: SchemeRule::Differences(Stencil {
        inside: |peclet, widths| central::share(widths) - 0.5 * langevin(peclet),
        at_an_end: Some(at_an_end),
    }),
};

/// The share that makes the half cell exact for x and for exp(c·x/d), as the inner nodes are.
fn at_an_end(peclet: f64) -> f64 {
    if peclet.abs() < SMALL_PECLET {
        return 2.0 / 3.0 - peclet / 9.0;
    }
    let slope = (2.0 * peclet).exp_m1() / (2.0 * peclet);
    peclet.recip() - (slope - 1.0).recip()
}
