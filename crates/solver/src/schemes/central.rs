//! Central differences: u′ is (U₊ − U₋)/2h̄. At an end with a slope in its condition, they use a ghost point.

use super::kind::{SchemeDefinition, SchemeRule, Stencil};

pub(super) const DEFINITION: SchemeDefinition = SchemeDefinition {
    word: "central",
    name: "central",
    rule: SchemeRule::Differences(Stencil { inside: |_, widths| share(widths), at_an_end: Some(|_| 0.0) }),
};

pub(crate) fn share([left, right]: [f64; 2]) -> f64 {
    right / (left + right)
}
