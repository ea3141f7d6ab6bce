//! Simple upwinding: u′ is the slope of the cell that the flow comes from.

use super::central;
use super::kind::{Recipe, Stencil, Way};

pub(super) const RECIPE: Recipe =
    Recipe { word: "upwind", name: "upwind", way: Way::Differences(Stencil { inside: share, at_an_end: None }) };

fn share(peclet: f64, widths: [f64; 2]) -> f64 {
    if peclet == 0.0 { central::share(widths) } else { f64::from(peclet < 0.0) }
}
