//! Where the layers are, and how wide. They are found once; meshes, weight, references and figures read the list.

mod analysis;
mod frozen;
mod general;
mod images;
mod periodic;
mod points;

pub(crate) use analysis::Analysis;
pub(crate) use frozen::{Frozen, SIMILAR_WIDTHS, SLIGHT_SHIFT, THINNEST_LAYER, WIDEST, WIDEST_AT_INFLOW};
pub(crate) use points::{Points, as_typed};

use crate::Point;
use serde::{Deserialize, Serialize};

/// A width is told in a power of ε where it is within this factor of it, and its own power this close.
const LIKE_ITS_UNIT: f64 = 30.0;
const LIKE_ITS_POWER: f64 = 0.1;

/// On which side of its point a layer lies. That at the left end of the domain lies on the right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Side {
    /// Towards smaller x.
    Left,
    /// Towards greater x.
    Right,
}

impl Side {
    /// −1 on the left, and 1 on the right.
    pub fn sign(self) -> f64 {
        match self {
            Self::Left => -1.0,
            Self::Right => 1.0,
        }
    }
}

/// What may change across a layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Strength {
    /// u itself, by an amount that does not shrink with the width.
    Strong,
    /// Only the derivatives of u.
    Weak,
    /// Nothing: the solution has been found, and does not show it.
    Absent,
}

/// A layer that the equation allows, on one side of a point. The data decide how tall it is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Layer {
    /// Where it is tallest.
    pub point: f64,
    /// An interior layer with two sides is listed twice. In a system, a side may have several, the thinnest first.
    pub side: Side,
    /// The distance over which it decays by the factor e, or more: ε/α in the paper.
    pub width: f64,
    /// The small length in the theory of such a layer: ε in the paper.
    pub scale: f64,
    /// Whether u itself may change across it.
    pub strength: Strength,
    /// Where u beyond the layer still follows a power of the distance, as at a turning point: that power, at least 0.
    pub tail: Option<f64>,
    /// The width follows this power of ε.
    pub eps_power: f64,
}

impl Layer {
    /// The place at `distance` from its point.
    pub fn at(&self, distance: f64) -> Point {
        Point::new(self.point, self.side.sign() * distance)
    }

    /// A length to tell places in the layer by, with its symbol: ε, √ε or ε², or else a power of ten with none.
    pub fn unit(&self, eps: f64) -> (f64, Option<&'static str>) {
        for (power, length, symbol) in [(1.0, eps, "ε"), (0.5, eps.sqrt(), "√ε"), (2.0, eps * eps, "ε²")] {
            let ratio = self.scale / length;
            if (self.eps_power - power).abs() < LIKE_ITS_POWER && ratio.max(ratio.recip()) < LIKE_ITS_UNIT {
                return (length, Some(symbol));
            }
        }
        (10_f64.powf(self.width.log10().round()), None)
    }
}

/// The stretch between two neighbouring layer points.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Segment {
    pub ends: [f64; 2],
    /// With a period, that of its twin in the first period: the two differ by the rounding of their ends.
    pub length: f64,
    /// At its left and at its right end.
    pub layers: [Option<Layer>; 2],
}

impl Segment {
    /// The distances from the left end to `from`, and from `to` to the right end.
    pub fn distances(&self, from: Point, to: Point) -> [f64; 2] {
        let [left, right] = self.ends.map(Point::from);
        [from.distance_from(left).max(0.0), right.distance_from(to).max(0.0)]
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Layers {
    pub points: Points,
    /// From left to right.
    pub segments: Vec<Segment>,
    pub list: Vec<Layer>,
    /// Small shifts leave kinks at these offsets from each point; the roughest come first.
    pub kinks: Vec<f64>,
}

impl Layers {
    /// `layer` is asked for each side of each point that faces a segment.
    fn new(points: Points, layer: impl Fn(f64, Side) -> Option<Layer>) -> Self {
        let mut segments = Vec::new();
        for (index, pair) in points.all.windows(2).enumerate() {
            let twin = index % points.per_period;
            segments.push(Segment {
                ends: [pair[0], pair[1]],
                length: points.all[twin + 1] - points.all[twin],
                layers: [layer(pair[0], Side::Right), layer(pair[1], Side::Left)],
            });
        }
        let list = segments.iter().flat_map(|segment| segment.layers).flatten().collect();
        Self { points, segments, list, kinks: Vec::new() }
    }

    /// As [`Self::new`], with layers inside layers: the thinnest first. A segment holds only the thinnest.
    pub fn nested(points: Points, layers: impl Fn(f64, Side) -> Vec<Layer>) -> Self {
        let sides = points.all.windows(2).flat_map(|pair| [(pair[0], Side::Right), (pair[1], Side::Left)]);
        let list: Vec<Layer> = sides.flat_map(|(point, side)| layers(point, side)).collect();
        let thinnest = |point, side| list.iter().copied().find(|layer| layer.point == point && layer.side == side);
        Self { list: list.clone(), ..Self::new(points, thinnest) }
    }

    /// The same points, with each layer changed.
    pub fn changed(&self, change: impl Fn(Layer) -> Layer) -> Self {
        let mut layers = self.clone();
        for segment in &mut layers.segments {
            segment.layers = segment.layers.map(|layer| layer.map(&change));
        }
        layers.list = self.list.iter().copied().map(change).collect();
        layers
    }

    pub fn periods(&self) -> usize {
        self.segments.len().div_ceil(self.points.per_period)
    }

    /// The index of the segment that starts at or before `x`.
    pub fn segment_of(&self, x: Point) -> usize {
        self.segments.partition_point(|segment| x.distance_from(segment.ends[0].into()) >= 0.0).max(1) - 1
    }
}
