//! What the meshes of Shishkin's type share: half of a flank's cells lie within λ = σ·width·ln N of the layer point.
//! Layers inside layers each get a part of their own, as in the meshes of Madden and Stynes.

use super::grading::{Division, Flank, Grading, Request};
use crate::layers::{Layer, Layers};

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
    layers: Vec<Layer>,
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
            layers: layers.list.clone(),
        }
    }
}

impl Grading for SType {
    fn cells(&self, flank: &Flank) -> usize {
        self.cells_per_segment / flank.of
    }

    fn divide(&self, flank: &Flank) -> Division {
        let cells = self.cells(flank);
        let mut lambdas: Vec<f64> = flank.own_layers(&self.layers).map(|layer| self.reach * layer.width).collect();
        lambdas.retain(|&lambda| lambda < 0.5 * flank.length);
        lambdas.truncate(cells - 1);
        if lambdas.is_empty() {
            return Division::even(flank, cells);
        }
        let fine = cells / (lambdas.len() + 1);
        let mut division = Division::new(vec![0.0]);
        let mut from = 0.0;
        for &lambda in &lambdas {
            let share = |i: usize| (self.shape)((i as f64 / fine as f64).powf(self.exponent), self.n);
            division.offsets.extend((1..fine).map(|i| from + (lambda - from) * share(i)).chain([lambda]));
            division.transitions.push(division.offsets.len() - 1);
            from = lambda;
        }
        division.offsets.extend(flank.coarse_nodes(from, cells - fine * lambdas.len(), self.k));
        division
    }
}
