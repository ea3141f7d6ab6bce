//! What the meshes of Shishkin's type share: half of a flank's cells lie within λ = σ·width·ln N of the layer point.

use super::grading::{Division, Flank, Grading, Request};
use crate::layers::Layers;

/// The mesh generating function, scaled to map [0, 1] onto itself. Its second argument is N.
pub(super) type Shape = fn(f64, f64) -> f64;

#[derive(Debug)]
pub(super) struct SType {
    cells_per_segment: usize,
    /// λ, in widths of the layer.
    reach: f64,
    shape: Shape,
    /// The N that the shape is given.
    n: f64,
    exponent: f64,
    k: usize,
}

impl SType {
    pub fn new(layers: &Layers, request: &Request, shape: Shape) -> Self {
        let cells_per_segment = request.cells_per_segment(layers);
        let total = (cells_per_segment * layers.segments.len()) as f64;
        let n = if request.as_published { total / 2.0 } else { total };
        Self {
            cells_per_segment,
            reach: request.sigma * total.ln(),
            shape,
            n,
            exponent: request.exponent,
            k: request.k,
        }
    }
}

impl Grading for SType {
    fn cells(&self, flank: &Flank) -> usize {
        self.cells_per_segment / flank.of
    }

    fn divide(&self, flank: &Flank) -> Division {
        let lambda = flank.layer.map_or(f64::INFINITY, |layer| self.reach * layer.width);
        if lambda >= 0.5 * flank.length {
            return Division::even(flank, self.cells(flank));
        }
        let fine = self.cells(flank) / 2;
        let fine_node = |i: usize| lambda * (self.shape)((i as f64 / fine as f64).powf(self.exponent), self.n);
        let offsets =
            (0..fine).map(fine_node).chain([lambda]).chain(flank.coarse_nodes(lambda, fine, self.k)).collect();
        Division { offsets, transition: Some(fine) }
    }
}
