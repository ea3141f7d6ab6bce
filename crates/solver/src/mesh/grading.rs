//! What a family of meshes has to say: how it divides the stretch that belongs to one layer.

use super::s_type::Cap;
use crate::layers::{Layers, Segment};
use crate::numerics::threshold;
use crate::{Layer, Point};
use std::fmt::Debug;

/// So small a power grades as the logarithm does.
const LOGARITHMIC: f64 = 1e-9;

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
    pub k: usize,
    pub sigma: f64,
    pub cap: Cap,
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
    /// The place of that end.
    pub point: f64,
    pub length: f64,
    /// The segment has this many flanks.
    pub of: usize,
    pub layer: Option<Layer>,
}

impl Flank {
    /// Both halves of a segment.
    pub fn halves(segment: &Segment) -> [Self; 2] {
        let length = 0.5 * segment.length;
        [0, 1].map(|end| Self { end, point: segment.ends[end], length, of: 2, layer: segment.layers[end] })
    }

    /// Those of `all` that start where it does, from the thinnest on.
    pub fn own_layers<'a>(&self, all: &'a [Layer]) -> impl DoubleEndedIterator<Item = &'a Layer> {
        let own = self.layer;
        all.iter().filter(move |layer| own.is_some_and(|own| own.point == layer.point && own.side == layer.side))
    }

    /// The direction in which it runs.
    pub fn sign(&self) -> f64 {
        if self.end == 0 { 1.0 } else { -1.0 }
    }

    /// The place at `distance` from its start.
    pub fn at(&self, distance: f64) -> Point {
        Point::new(self.point, self.sign() * distance)
    }

    /// The far ends of `count` cells of degree `k`, from the distance `from` on, where the layer has died away.
    ///
    /// They are equal, unless u has a tail like the power p of the distance. Then half of them are spread evenly in
    /// distance^(p/(k + 1)), or in its logarithm for p = 0, which gives each the same error from the tail.
    pub fn coarse_nodes(&self, from: f64, count: usize, k: usize) -> Vec<f64> {
        let shares = (1..count).map(|i| i as f64 / count as f64);
        let power = self.layer.and_then(|layer| layer.tail).map_or(1.0, |tail| tail / (k + 1) as f64);
        let mut nodes: Vec<f64> = if power < 1.0 && from > 0.0 {
            let graded = |x: f64| (power.max(LOGARITHMIC) * (x / from).ln()).exp_m1();
            let whole = graded(self.length);
            let share_at = |x: f64| 0.5 * (graded(x) / whole + (x - from) / (self.length - from));
            shares.map(|share| threshold([from, self.length], |x| share_at(x) < share)).collect()
        } else {
            shares.map(|share| from + (self.length - from) * share).collect()
        };
        nodes.push(self.length);
        nodes
    }
}

/// What a mesh does about the kinks that small shifts leave in a layer.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kinks {
    Ignore,
    /// The nearest node moves there, so that N stays.
    MoveNodes,
    AddNodes,
}

/// The nodes of a flank.
pub(crate) struct Division {
    /// As distances from its start: from 0 to its length.
    pub offsets: Vec<f64>,
    /// The indices of the nodes at which a fine part meets a coarser one.
    pub transitions: Vec<usize>,
}

impl Division {
    pub fn new(offsets: Vec<f64>) -> Self {
        Self { offsets, transitions: Vec::new() }
    }

    pub fn even(flank: &Flank, cells: usize) -> Self {
        Self::new([0.0].into_iter().chain(flank.coarse_nodes(0.0, cells, 1)).collect())
    }
}

/// A family's rule, fitted to one problem and one request.
pub(crate) trait Grading: Debug + Send + Sync {
    /// How many cells [`Self::divide`] gives. It is asked first, so that a huge mesh is refused before it is built.
    fn cells(&self, flank: &Flank) -> usize;

    fn divide(&self, flank: &Flank) -> Division;

    /// A lone layer gets its whole segment.
    fn flanks(&self, segment: &Segment) -> Vec<Flank> {
        let flank = |end: usize, of: usize| Flank {
            end,
            point: segment.ends[end],
            length: segment.length / of as f64,
            of,
            layer: segment.layers[end],
        };
        match segment.layers {
            [Some(_), None] => vec![flank(0, 1)],
            [None, Some(_)] => vec![flank(1, 1)],
            _ => vec![flank(0, 2), flank(1, 2)],
        }
    }

    fn kinks(&self) -> Kinks {
        Kinks::MoveNodes
    }

    fn duran_h(&self) -> Option<f64> {
        None
    }

    /// Whether it was made for a tolerance, and belongs to no family.
    fn is_adapted(&self) -> bool {
        false
    }

    fn total_cells(&self, layers: &Layers) -> usize {
        let flanks = layers.segments.iter().flat_map(|segment| self.flanks(segment));
        flanks.map(|flank| self.cells(&flank)).fold(0, usize::saturating_add)
    }
}
