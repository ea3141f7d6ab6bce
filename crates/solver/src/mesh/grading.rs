//! How one segment is divided. Every division is symmetric, so its left half describes it.

use super::{Geometric, Layout, duran};
use crate::{MeshKind, Method};

#[derive(Clone, Debug)]
pub(crate) enum Grading {
    Uniform {
        width: f64,
    },
    /// A quarter of the cells in each of two layers of width `lambda`.
    SType {
        cells: usize,
        lambda: f64,
        shape: Shape,
        exponent: f64,
    },
    Duran {
        h: f64,
        eps: f64,
    },
    Geometric(Geometric),
}

/// The mesh generating function, scaled to map [0, 1] onto itself.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    Shishkin,
    Bakhvalov { n: f64 },
}

impl Grading {
    pub fn new(layout: &Layout, method: &Method, eps: f64, alpha: f64, exponent: f64) -> Self {
        match method.mesh {
            MeshKind::Uniform => Self::Uniform { width: layout.lengths().sum::<f64>() / method.cells as f64 },
            MeshKind::Duran => {
                Self::Duran { h: method.duran_h.unwrap_or_else(|| duran::h_for(layout, method.cells, eps)), eps }
            }
            MeshKind::Shishkin | MeshKind::BakhvalovS => {
                let cells = 4 * ((method.cells + 2 * layout.segments()) / (4 * layout.segments())).max(1);
                let total = (cells * layout.segments()) as f64;
                let lambda = method.sigma.unwrap_or((method.k + 1) as f64) * eps / alpha * total.ln();
                let n = if method.as_published { total / 2.0 } else { total };
                let shape = if method.mesh == MeshKind::Shishkin { Shape::Shishkin } else { Shape::Bakhvalov { n } };
                Self::SType { cells, lambda, shape, exponent }
            }
        }
    }

    /// λ, unless it reaches a quarter of the segment: then the segment is divided evenly.
    pub fn transition(&self, length: f64) -> Option<f64> {
        match *self {
            Self::SType { lambda, .. } if lambda < 0.25 * length => Some(lambda),
            _ => None,
        }
    }

    pub fn cells(&self, length: f64) -> usize {
        match *self {
            Self::Uniform { width } => (length / width + 1e-9).round().max(1.0) as usize,
            Self::SType { cells, .. } => cells,
            Self::Duran { h, eps } => 2 * duran::half_cells(h, eps, length),
            Self::Geometric(_) => 2 * (self.offsets(length).len() - 1),
        }
    }

    /// The nodes of the left half, as distances from the left end.
    pub fn offsets(&self, length: f64) -> Vec<f64> {
        let half = 0.5 * length;
        match (self, self.transition(length)) {
            (&Self::SType { cells, shape, exponent, .. }, Some(lambda)) => {
                let part = |i: usize| i as f64 / (cells / 4) as f64;
                let fine = (0..cells / 4).map(|i| lambda * shape.at(part(i).powf(exponent)));
                fine.chain((0..cells / 4).map(|i| lambda + (half - lambda) * part(i))).chain([half]).collect()
            }
            (&Self::Duran { h, eps }, _) => {
                let inner = (1..duran::half_cells(h, eps, length)).map(|i| duran::node(h, eps, i));
                [0.0].into_iter().chain(inner).chain([half]).collect()
            }
            (Self::Geometric(geometric), _) => geometric.nodes(half),
            _ => {
                let cells = self.cells(length);
                (0..=cells / 2).map(|i| length * (i as f64 / cells as f64)).collect()
            }
        }
    }
}

impl Shape {
    fn at(self, s: f64) -> f64 {
        match self {
            Self::Shishkin => s,
            Self::Bakhvalov { n } => -(-s * (1.0 - 1.0 / n)).ln_1p() / n.ln(),
        }
    }
}
