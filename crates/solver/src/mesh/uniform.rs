//! Equal cells, as far as the layer points allow: each of them is a node.

use super::grading::{Division, Family, Flank, Grading, Kinks};
use crate::layers::Segment;

/// Segments of the same length get the same count, even where that length is a whole number of cells and a half.
const TIE_BREAK: f64 = 1e-9;

pub(super) const FAMILY: Family = Family {
    word: "uniform",
    name: "uniform",
    is_s_type: false,
    uses_sigma: false,
    grading: |layers, request| {
        let length: f64 = layers.segments.iter().map(|segment| segment.length).sum();
        Box::new(Uniform { width: length / request.cells as f64 })
    },
};

#[derive(Debug)]
struct Uniform {
    width: f64,
}

impl Grading for Uniform {
    fn cells(&self, flank: &Flank) -> usize {
        (flank.length / self.width + TIE_BREAK).round().max(1.0) as usize
    }

    fn divide(&self, flank: &Flank) -> Division {
        Division::even(flank, self.cells(flank))
    }

    fn kinks(&self) -> Kinks {
        Kinks::Ignore
    }

    fn flanks(&self, segment: &Segment) -> Vec<Flank> {
        vec![Flank { end: 0, point: segment.ends[0], length: segment.length, of: 1, layer: None }]
    }
}
