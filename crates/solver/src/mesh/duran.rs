//! The graded mesh of Durán and Lombardi: x₁ = Hε and x_i = (1 + H)·x_{i−1}, up to the end of the flank.

use super::grading::{Division, Family, Flank, Grading};
use crate::layers::Layers;
use crate::numerics::threshold;

/// A node that misses the end of its flank only by rounding is that end. In units of a cell.
const ROUNDING: f64 = 1e-9;
/// From a million cells in the widest layer to one cell across the longest domain at the smallest ε.
const RANGE_OF_H: [f64; 2] = [1e-30, 1e45];

pub(super) const FAMILY: Family = Family {
    word: "duran",
    name: "Durán",
    is_s_type: false,
    uses_sigma: false,
    grading: |layers, request| {
        Box::new(match request.duran_h {
            Some(h) => Duran { h },
            None => Duran::with_cells(layers, request.cells),
        })
    },
};

#[derive(Debug)]
struct Duran {
    h: f64,
}

/// A flank with no layer is divided as if it had one of its own length.
fn scale(flank: &Flank) -> f64 {
    flank.layer.map_or(flank.length, |layer| layer.scale)
}

impl Duran {
    fn node(&self, flank: &Flank, i: usize) -> f64 {
        if i == 0 { 0.0 } else { self.h * scale(flank) * ((i - 1) as f64 * self.h.ln_1p()).exp() }
    }

    /// The H whose count is nearest to `wanted`, among those for which the flank with most cells comes out even.
    fn with_cells(layers: &Layers, wanted: usize) -> Self {
        let flanks = layers.segments.iter().flat_map(|segment| Self { h: 1.0 }.flanks(segment));
        let extent = |flank: &Flank| flank.length / scale(flank);
        let longest = flanks.max_by(|a, b| extent(a).total_cmp(&extent(b))).expect("there is a segment");
        let fitting =
            |count: usize| Self { h: threshold(RANGE_OF_H, |h| Self { h }.node(&longest, count) < longest.length) };
        let total = |count: usize| fitting(count).total_cells(layers);
        let mut low = 1;
        let mut high = wanted.max(2);
        while high - low > 1 {
            let middle = usize::midpoint(low, high);
            if total(middle) < wanted {
                low = middle;
            } else {
                high = middle;
            }
        }
        fitting(if wanted.abs_diff(total(low)) < wanted.abs_diff(total(high)) { low } else { high })
    }
}

impl Grading for Duran {
    /// The last node goes where it leaves a cell under half its neighbour.
    fn cells(&self, flank: &Flank) -> usize {
        let growths = (flank.length / self.node(flank, 1)).ln() / self.h.ln_1p();
        let count = (1.0 + growths - ROUNDING).ceil().max(1.0) as usize;
        if count < 2 {
            return count;
        }
        let last = self.node(flank, count - 1);
        let is_sliver = flank.length - last < 0.5 * (last - self.node(flank, count - 2));
        count - usize::from(is_sliver)
    }

    fn divide(&self, flank: &Flank) -> Division {
        Division::new((0..self.cells(flank)).map(|i| self.node(flank, i)).chain([flank.length]).collect())
    }

    fn duran_h(&self) -> Option<f64> {
        Some(self.h)
    }
}
