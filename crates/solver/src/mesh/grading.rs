//! What a family of meshes has to say: how it divides the stretch that belongs to one layer.

use crate::layers::{Layer, Layers, Segment};
use std::fmt::Debug;

/// A family of meshes. Each has a file, and a line in the list of [`super::MeshKind`].
pub(crate) struct Family {
    pub word: &'static str,
    pub name: &'static str,
    /// It has transition points, and corner grading applies.
    pub is_s_type: bool,
    pub uses_sigma: bool,
    pub grading: fn(&Layers, &Request) -> Box<dyn Grading>,
}

/// The settings of a method that shape its mesh, with their defaults filled in.
pub(crate) struct Request {
    /// N, over the whole domain.
    pub cells: usize,
    pub sigma: f64,
    pub duran_h: Option<f64>,
    pub as_published: bool,
    /// μ of corner grading; 1 without it.
    pub exponent: f64,
}

impl Request {
    /// The nearest multiple of 4 to each segment's share of the cells.
    pub fn cells_per_segment(&self, layers: &Layers) -> usize {
        let segments = layers.segments.len();
        4 * ((self.cells + 2 * segments) / (4 * segments)).max(1)
    }
}

/// The part of a segment that is divided from one of its ends: half of it, or all.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Flank {
    /// 0 where it starts at the segment's left end, and 1 at the right.
    pub end: usize,
    pub length: f64,
    /// The segment has this many flanks.
    pub of: usize,
    pub layer: Option<Layer>,
}

impl Flank {
    /// The far ends of `count` cells, from the distance `from` on, where the layer has died away.
    pub fn coarse_nodes(&self, from: f64, count: usize) -> impl Iterator<Item = f64> {
        (1..count).map(move |i| from + (self.length - from) * (i as f64 / count as f64)).chain([self.length])
    }
}

/// The nodes of a flank.
pub(crate) struct Division {
    /// As distances from its start: from 0 to its length.
    pub offsets: Vec<f64>,
    /// The index of the node at which a fine part meets a coarse one.
    pub transition: Option<usize>,
}

impl Division {
    pub fn new(offsets: Vec<f64>) -> Self {
        Self { offsets, transition: None }
    }

    pub fn even(flank: &Flank, cells: usize) -> Self {
        Self::new([0.0].into_iter().chain(flank.coarse_nodes(0.0, cells)).collect())
    }
}

/// A family's rule, fitted to one problem and one request.
pub(crate) trait Grading: Debug + Send + Sync {
    /// How many cells [`Self::divide`] gives. It is asked first, so that a huge mesh is refused before it is built.
    fn cells(&self, flank: &Flank) -> usize;

    fn divide(&self, flank: &Flank) -> Division;

    /// A lone layer gets its whole segment.
    fn flanks(&self, segment: &Segment) -> Vec<Flank> {
        let flank =
            |end: usize, of: usize| Flank { end, length: segment.length / of as f64, of, layer: segment.layers[end] };
        match segment.layers {
            [Some(_), None] => vec![flank(0, 1)],
            [None, Some(_)] => vec![flank(1, 1)],
            _ => vec![flank(0, 2), flank(1, 2)],
        }
    }

    fn duran_h(&self) -> Option<f64> {
        None
    }

    fn total_cells(&self, layers: &Layers) -> usize {
        let flanks = layers.segments.iter().flat_map(|segment| self.flanks(segment));
        flanks.map(|flank| self.cells(&flank)).fold(0, usize::saturating_add)
    }
}
