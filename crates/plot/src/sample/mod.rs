//! What the figures need of a solution: few enough numbers to send from a worker, whatever the mesh.

mod field;
mod listed;
mod mesh;
mod over_eps;
mod relax;
mod sketch;
mod slice;
mod thin;

pub(crate) use field::RowVariable;
pub use field::{ErrorField, SampledField};
pub use mesh::MeshView;
pub use sketch::sketch;
pub use slice::Slice;
pub(crate) use slice::{Beyond, Lens};

use crate::numbers::{Numbers, shares};
use layerlab_solver::{Mesh, Point, Problem, Solution};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

/// The choice of axes, which decides where a solution is sampled.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Options {
    /// Whether the x axis grants each layer a share of its width.
    pub is_stretched: bool,
    /// Whether the t axis of the error map is logarithmic.
    pub has_log_time: bool,
    /// The index of the unknown that the surface and the lenses show. Where there is no such one, they show the first.
    pub unknown: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { is_stretched: true, has_log_time: false, unknown: 0 }
    }
}

impl Options {
    /// The solution for the chosen unknown.
    fn chosen<'a>(&self, solution: &'a Solution) -> Cow<'a, Solution> {
        let is_system = solution.discretisation().problem().unknowns().len() > 1;
        let other = if is_system { solution.unknown(self.unknown) } else { None };
        other.map_or(Cow::Borrowed(solution), Cow::Owned)
    }
}

fn name_of(solution: &Solution) -> String {
    solution.discretisation().problem().unknowns()[solution.index()].into()
}

/// Values, each at a position on the x axis.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Curve {
    pub positions: Numbers,
    pub values: Numbers,
}

/// How far the shifts read u left and right of the domain, where they do. Nothing lies beyond an infinite end.
fn reach_beyond(problem: &Problem) -> [Option<f64>; 2] {
    let (shifts, ends) = (problem.shifts(), problem.ends());
    [(0, -1.0), (1, 1.0)].map(|(end, outwards)| {
        let reach = shifts.iter().map(|shift| outwards * shift).filter(|&far| far > 0.0).reduce(f64::max);
        reach.filter(|_| !problem.is_collocated() || ends[end].is_passed)
    })
}

/// The same few places in each cell, at most `most` in all.
fn within_cells(mesh: &Mesh, k: usize, most: usize) -> impl Iterator<Item = Point> {
    let parts = (if k == 1 { 1 } else { 4 * k }).min(most / mesh.cells());
    let cells = if parts > 0 { mesh.cells() } else { 0 };
    (0..cells).flat_map(move |cell| {
        shares(parts)
            .take(parts)
            .filter_map(move |share| mesh.anchored(mesh.nodes()[cell].moved(share * mesh.width(cell))).ok())
    })
}
