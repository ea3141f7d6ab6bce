//! Bakhvalov's mesh of 1969. With s from 0 to 1 along a flank, the nodes follow χ(s) = −σ·width·ln(1 − s/q), which
//! spreads the layer's decay evenly over the cells, and then the tangent of χ that ends where the flank does.

use super::grading::{Division, Family, Flank, Grading};
use crate::numerics::threshold;

pub(super) const FAMILY: Family = Family {
    word: "bakhvalov",
    name: "Bakhvalov",
    is_s_type: false,
    uses_sigma: true,
    grading: |layers, request| {
        Box::new(Bakhvalov { cells_per_segment: request.cells_per_segment(layers), sigma: request.sigma, k: request.k })
    },
};

#[derive(Debug)]
struct Bakhvalov {
    cells_per_segment: usize,
    sigma: f64,
    k: usize,
}

impl Grading for Bakhvalov {
    fn cells(&self, flank: &Flank) -> usize {
        self.cells_per_segment / flank.of
    }

    fn divide(&self, flank: &Flank) -> Division {
        let cells = self.cells(flank);
        let unit = flank.layer.map_or(f64::INFINITY, |layer| self.sigma * layer.width);
        // With q = ½ a node would sit at the pole of χ, after a cell of some ln(1/ε) widths. Across that cell the
        // balanced weight falls so far that the system is nearly singular. This q puts the pole between two nodes.
        let q = 0.5 + 0.5 / cells as f64;
        // χ would start with wider cells than a uniform mesh has.
        if unit >= q * flank.length {
            return Division::even(flank, cells);
        }
        // In r = 1 − s/q, since the tangent touches χ at an r as small as the layer is thin.
        let tangent = |touch: f64, r: f64| unit * ((touch - r) / touch - touch.ln());
        let r = |i: usize| 1.0 - i as f64 / (q * cells as f64);
        let least = unit * -r(cells) / flank.length;
        let touch = threshold([least, 1.0], |touch| tangent(touch, r(cells)) > flank.length);
        let mut offsets = vec![0.0];
        offsets.extend((1..cells).map(r).take_while(|&r| r > touch).map(|r| -unit * r.ln()));
        let first_straight = tangent(touch, r(offsets.len()));
        let rest = cells - offsets.len();
        if rest > 0 {
            offsets.push(first_straight);
        }
        offsets.extend(flank.coarse_nodes(first_straight, rest, self.k));
        Division::new(offsets)
    }
}
