//! What the meshes of Shishkin's type share: half of a flank's cells lie within λ = σ·width·ln N of the layer point.
//! Layers inside layers each get a part of their own, as in the meshes of Madden and Stynes.

use super::grading::{Division, Flank, Grading, Request};
use crate::Layer;
use crate::layers::Layers;
use serde::{Deserialize, Serialize};

/// With a smaller n in φ the cells would differ by under a quarter, so the mesh is left uniform.
const LEAST_N: f64 = 1.25;

/// What an S-type mesh does where λ reaches its cap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Cap {
    /// It turns uniform, as in the literature. Where φ is not linear, the error then jumps as N grows.
    #[default]
    Uniform,
    /// It stays graded: in φ, N gives way to the n for which σ·width·ln n is the cap.
    Graded,
}

impl Cap {
    /// Every choice.
    pub const ALL: &[Self] = &[Self::Uniform, Self::Graded];

    /// Its word in a problem file.
    pub fn word(self) -> &'static str {
        match self {
            Self::Uniform => "uniform",
            Self::Graded => "graded",
        }
    }
}

/// The mesh generating function, scaled to map [0, 1] onto itself. Its second argument is N.
pub(super) type Shape = fn(f64, f64) -> f64;

#[derive(Debug)]
pub(super) struct SType {
    cells_per_segment: usize,
    sigma: f64,
    /// λ, in widths of the layer.
    reach: f64,
    cap: Cap,
    shape: Shape,
    /// The N that the shape is given.
    n: f64,
    exponent: f64,
    k: usize,
    layers: Vec<Layer>,
}

/// The fine part for one layer.
struct MeshPart {
    lambda: f64,
    /// The N that the shape is given.
    n: f64,
}

impl SType {
    pub fn new(layers: &Layers, request: &Request, shape: Shape, cap: Cap) -> Self {
        let cells_per_segment = request.cells_per_segment(layers);
        let total = (cells_per_segment * layers.segments.len()) as f64;
        let n = if request.as_published { total / 2.0 } else { total };
        Self {
            cells_per_segment,
            sigma: request.sigma,
            reach: request.sigma * total.ln(),
            cap,
            shape,
            n,
            exponent: request.exponent,
            k: request.k,
            layers: layers.list.clone(),
        }
    }

    /// From the thinnest layer on. Of those that reach the cap, only the thinnest can stay graded.
    fn parts(&self, flank: &Flank) -> Vec<MeshPart> {
        let cap = 0.5 * flank.length;
        let widths = || flank.own_layers(&self.layers).map(|layer| layer.width);
        let is_below_cap = |width: &f64| self.reach * width < cap;
        let mut parts: Vec<MeshPart> =
            widths().filter(is_below_cap).map(|width| MeshPart { lambda: self.reach * width, n: self.n }).collect();
        if self.cap == Cap::Graded
            && let Some(width) = widths().find(|width| !is_below_cap(width))
            && let n = (cap / (self.sigma * width)).exp()
            && n >= LEAST_N
            // A part that is shorter than the one inside it would waste its cells.
            && parts.last().is_none_or(|inner| inner.lambda <= 0.5 * cap)
        {
            parts.push(MeshPart { lambda: cap, n: n.min(self.n) });
        }
        parts
    }
}

impl Grading for SType {
    fn cells(&self, flank: &Flank) -> usize {
        self.cells_per_segment / flank.of
    }

    fn divide(&self, flank: &Flank) -> Division {
        let cells = self.cells(flank);
        let mut parts = self.parts(flank);
        parts.truncate(cells - 1);
        if parts.is_empty() {
            return Division::even(flank, cells);
        }
        let fine = cells / (parts.len() + 1);
        let mut division = Division::new(vec![0.0]);
        let mut from = 0.0;
        for &MeshPart { lambda, n } in &parts {
            let share = |i: usize| (self.shape)((i as f64 / fine as f64).powf(self.exponent), n);
            division.offsets.extend((1..fine).map(|i| from + (lambda - from) * share(i)).chain([lambda]));
            division.transitions.push(division.offsets.len() - 1);
            from = lambda;
        }
        division.offsets.extend(flank.coarse_nodes(from, cells - fine * parts.len(), self.k));
        division
    }
}
