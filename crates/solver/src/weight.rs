//! The weight β. Within a segment its sum over all layer points is two exponentials, one from each end.

use crate::{Point, Weight};

#[derive(Clone, Debug)]
pub(crate) struct Beta {
    pub kind: Weight,
    pub points: Vec<f64>,
    /// ε/α, over which a layer decays by the factor e.
    pub decay: f64,
    /// At each layer point, the terms of the points up to it, and of those from it on.
    heights: Vec<[f64; 2]>,
}

impl Beta {
    pub fn new(kind: Weight, points: &[f64], eps: f64, alpha: f64) -> Self {
        let decay = eps / alpha;
        let sum = |at: f64, others: &[f64]| others.iter().map(|p| (-(p - at).abs() / decay).exp() / eps).sum();
        let heights =
            points.iter().enumerate().map(|(i, &at)| [sum(at, &points[..=i]), sum(at, &points[i..])]).collect();
        Self { kind, points: points.to_vec(), decay, heights }
    }

    /// The segment that starts at or before `x`.
    pub fn segment(&self, x: Point) -> usize {
        self.points.partition_point(|&point| x.distance_from(point.into()) >= 0.0).clamp(1, self.points.len() - 1) - 1
    }

    /// The distances from the segment's left end to `from`, and from `to` to its right end.
    pub fn distances(&self, segment: usize, from: Point, to: Point) -> [f64; 2] {
        let [left, right] = [self.points[segment], self.points[segment + 1]].map(Point::from);
        [from.distance_from(left).max(0.0), right.distance_from(to).max(0.0)]
    }

    /// The factors of the two exponentials.
    pub fn heights(&self, segment: usize) -> [f64; 2] {
        [self.heights[segment][0], self.heights[segment + 1][1]]
    }

    /// β and β′.
    pub fn at(&self, segment: usize, x: Point) -> (f64, f64) {
        if self.kind == Weight::Energy {
            return (1.0, 0.0);
        }
        let (distances, heights) = (self.distances(segment, x, x), self.heights(segment));
        let [left, right] = [0, 1].map(|end| match distances[end] / self.decay {
            // Nothing is left of the term, and it would turn subnormal.
            z if z > 200.0 => 0.0,
            z => heights[end] * (-z).exp(),
        });
        (1.0 + left + right, (right - left) / self.decay)
    }
}
