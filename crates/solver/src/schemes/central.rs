//! Central differences: u′ is (U₊ − U₋)/2h̄. At an end with a slope in its condition, they use a ghost point.

use super::kind::{Recipe, Stencil, Way};

pub(super) const RECIPE: Recipe = Recipe {
    word: "central",
    name: "central",
    way: Way::Differences(Stencil { inside: |_, widths| share(widths), at_an_end: Some(|_| 0.0) }),
};

pub(super) fn share([left, right]: [f64; 2]) -> f64 {
    right / (left + right)
}
