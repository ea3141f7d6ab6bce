//! Simple upwinding: u′ is the slope of the cell that the flow comes from.

use super::central;
use super::kind::{SchemeDefinition, SchemeRule, Stencil};

pub(super) const DEFINITION: SchemeDefinition = SchemeDefinition {
    word: "upwind",
    name: "upwind",
    rule: SchemeRule::Differences(Stencil { inside: share, at_an_end: None }),
};

fn share(peclet: f64, widths: [f64; 2]) -> f64 {
    if peclet == 0.0 { central::share(widths) } else { f64::from(peclet < 0.0) }
}
