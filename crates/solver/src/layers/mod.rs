//! Where the layers are, and how wide. They are found once; meshes, weight, references and figures read the list.

mod periodic;
mod points;

pub(crate) use periodic::{decay_rate, periodic_layers};
pub(crate) use points::Points;

use crate::Point;
use serde::{Deserialize, Serialize};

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
}

/// A layer that the equation allows, on one side of a point. The data decide how tall it is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Layer {
    /// Where it is tallest.
    pub point: f64,
    /// An interior layer with two sides is listed twice.
    pub side: Side,
    /// The distance over which it decays by the factor e, or more: ε/α in the paper.
    pub width: f64,
    /// The small length in the theory of such a layer: ε in the paper.
    pub scale: f64,
    /// Whether u itself may change across it.
    pub strength: Strength,
}

impl Layer {
    /// The place at `distance` from its point.
    pub fn at(&self, distance: f64) -> Point {
        Point::new(self.point, self.side.sign() * distance)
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
        Self { points, segments, list }
    }

    pub fn periods(&self) -> usize {
        self.segments.len().div_ceil(self.points.per_period)
    }

    /// The index of the segment that starts at or before `x`.
    pub fn segment_of(&self, x: Point) -> usize {
        self.segments.partition_point(|segment| x.distance_from(segment.ends[0].into()) >= 0.0).max(1) - 1
    }
}
