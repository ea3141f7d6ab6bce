//! The hp mesh of Schwab and Suri: one cell of σ widths at each layer, and one for the rest. Since σ is k + 1 unless
//! it is set, the error falls exponentially in k, with a bound that does not depend on ε.

use super::grading::{Division, Family, Flank, Grading, Kinks};
use crate::Layer;

pub(super) const FAMILY: Family = Family {
    word: "spectral",
    name: "spectral",
    is_s_type: false,
    uses_sigma: true,
    grading: |layers, request| Box::new(Spectral { sigma: request.sigma, layers: layers.list.clone() }),
};

#[derive(Debug)]
struct Spectral {
    sigma: f64,
    layers: Vec<Layer>,
}

impl Grading for Spectral {
    fn cells(&self, flank: &Flank) -> usize {
        self.divide(flank).offsets.len() - 1
    }

    /// A wide layer gets half of the flank, so that all degrees have the same number of cells.
    fn divide(&self, flank: &Flank) -> Division {
        let mut offsets = vec![flank.length];
        for layer in flank.own_layers(&self.layers).rev() {
            offsets.push((self.sigma * layer.width).min(0.5 * offsets[offsets.len() - 1]));
        }
        offsets.push(0.0);
        offsets.reverse();
        Division { transitions: (1..offsets.len() - 1).collect(), offsets }
    }

    fn kinks(&self) -> Kinks {
        Kinks::AddNodes
    }
}
