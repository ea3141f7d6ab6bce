//! The x axis. Stretched, it grants each layer a share of the width, however small ε is.

use crate::numbers::shares;
use crate::ticks::{self, Tick, number};
use layerlab_solver::{Discretisation, Point};
use serde::{Deserialize, Serialize};

/// The shares of half a segment for the layer, for the decades between it and the smooth part, and for that part.
const LAYER: f64 = 0.52;
const DECADES: f64 = 0.1;
const SMOOTH: f64 = 1.0 - LAYER - DECADES;
/// Half of the layer's share is used up after this many decay lengths.
const HALF_WAY: f64 = 2.5;
/// The band that marks where the axis is stretched covers this many decay lengths, or this share of the segment.
const BAND_DECAYS: f64 = 5.0;
const BAND_SHARE: f64 = 0.015;
/// The search for a place starts at this share of a decay length, which is far less than a pixel.
const NEAREST_SEARCHED: f64 = 1e-7;
/// So many halvings of the logarithm give about six digits, even where the search spans forty decades.
const BISECTIONS: usize = 27;
/// Places closer than this share of the stretched axis are one place, reached in two ways.
const SAME_POSITION: f64 = 1e-7;
/// From here on, a multiple of ε is no help in naming a place.
const MANY_EPS: f64 = 1000.0;
/// An offset below this would be lost in the digits of a label, so it is written apart.
const SMALL_OFFSET: f64 = 1e-4;
/// Beyond this a place is no longer beside its layer point.
const LARGE_OFFSET: f64 = 0.2;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct XAxis {
    pub points: Vec<f64>,
    /// Where each layer point lies, from 0 to 1.
    pub positions: Vec<f64>,
    pub eps: f64,
    /// ε/α.
    pub decay: f64,
    pub is_stretched: bool,
}

impl XAxis {
    pub fn new(discretisation: &Discretisation, is_stretched: bool) -> Self {
        let points = discretisation.mesh().layer_points().to_vec();
        let eps = discretisation.problem().eps;
        Self::through(points, eps, eps / discretisation.alpha(), is_stretched)
    }

    fn through(points: Vec<f64>, eps: f64, decay: f64, is_stretched: bool) -> Self {
        let mut axis = Self { points, positions: vec![0.0], eps, decay, is_stretched };
        for segment in 0..axis.points.len() - 1 {
            let half = 0.5 * (axis.points[segment + 1] - axis.points[segment]);
            axis.positions.push(axis.positions[segment] + axis.spread(half));
        }
        let total = axis.positions[axis.points.len() - 1];
        for position in &mut axis.positions {
            *position /= total;
        }
        axis
    }

    /// The width of what lies within `distance` of a layer point, in half segments of the mean length. It is the same
    /// on both sides of every point, so a smooth curve gets no kink there.
    fn spread(&self, distance: f64) -> f64 {
        let last = self.points.len() - 1;
        let half = 0.5 * (self.points[last] - self.points[0]) / last as f64;
        if !self.is_stretched {
            return distance / half;
        }
        let z = distance / (HALF_WAY * self.decay);
        let end = half / (HALF_WAY * self.decay);
        LAYER * z / (1.0 + z) * (1.0 + end) / end + DECADES * z.ln_1p() / end.ln_1p() + SMOOTH * z / end
    }

    fn segment_of(&self, count_before: usize) -> usize {
        count_before.clamp(1, self.points.len() - 1) - 1
    }

    pub fn position(&self, x: Point) -> f64 {
        let i = self.segment_of(self.points.partition_point(|&point| x.distance_from(point.into()) >= 0.0));
        let half = 0.5 * (self.points[i + 1] - self.points[i]);
        let half_width = 0.5 * (self.positions[i + 1] - self.positions[i]);
        let from_left = x.distance_from(self.points[i].into()).max(0.0);
        let from_right = (-x.distance_from(self.points[i + 1].into())).max(0.0);
        if from_left <= from_right {
            self.positions[i] + half_width * self.spread(from_left) / self.spread(half)
        } else {
            self.positions[i + 1] - half_width * self.spread(from_right) / self.spread(half)
        }
    }

    /// The inverse of [`Self::position`], to about six digits.
    pub fn point(&self, position: f64) -> Point {
        let i = self.segment_of(self.positions.partition_point(|&start| start <= position));
        let half = 0.5 * (self.points[i + 1] - self.points[i]);
        let along = 2.0 * (position - self.positions[i]) / (self.positions[i + 1] - self.positions[i]);
        let (anchor, side, wanted) =
            if along <= 1.0 { (self.points[i], 1.0, along) } else { (self.points[i + 1], -1.0, 2.0 - along) };
        if !self.is_stretched || wanted <= 0.0 {
            return Point::new(anchor, side * half * wanted.max(0.0));
        }
        let wanted = wanted * self.spread(half);
        let mut low = NEAREST_SEARCHED * self.decay.min(half);
        let mut high = half;
        for _ in 0..BISECTIONS {
            let middle = (low * high).sqrt();
            if self.spread(middle) < wanted {
                low = middle;
            } else {
                high = middle;
            }
        }
        Point::new(anchor, side * high)
    }

    /// The usual number of samples, raised where there are many layers.
    pub fn count(&self, usual: usize) -> usize {
        usual.max(24 * self.points.len()).min(4 * usual)
    }

    /// About `count` places in rising order: evenly spread over the width, and dense in the layers on either axis.
    pub fn places(&self, count: usize, more: impl IntoIterator<Item = Point>) -> Vec<Point> {
        let stretched = Self::through(self.points.clone(), self.eps, self.decay, true);
        let count = self.count(count);
        let mut places: Vec<Point> = shares(count).map(|position| self.point(position)).chain(more).collect();
        places.extend(self.points.iter().map(|&point| Point::from(point)));
        if !self.is_stretched {
            places.extend(shares(count / 2).map(|position| stretched.point(position)));
        }
        let mut ordered: Vec<(f64, Point)> = places.into_iter().map(|x| (stretched.position(x), x)).collect();
        ordered.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        ordered.dedup_by(|(later, _), (earlier, _)| *later - *earlier < SAME_POSITION);
        ordered.into_iter().map(|(_, x)| x).collect()
    }

    /// The places `distance` from each layer point, in those segments that are far longer than that.
    fn beside_points(&self, distance: f64) -> impl Iterator<Item = Point> {
        let long = self.points.windows(2).filter(move |pair| pair[1] - pair[0] > 4.0 * distance);
        long.flat_map(move |pair| [Point::new(pair[0], distance), Point::new(pair[1], -distance)])
    }

    /// From where to where the axis is stretched.
    pub fn bands(&self) -> impl Iterator<Item = [f64; 2]> {
        let long = self
            .points
            .windows(2)
            .filter(|pair| self.is_stretched && pair[1] - pair[0] > 3.0 * BAND_DECAYS * self.decay);
        let ends = long.flat_map(|pair| {
            let reach = (BAND_DECAYS * self.decay).max(BAND_SHARE * (pair[1] - pair[0]));
            [Point::new(pair[0], reach), Point::new(pair[1], -reach)]
        });
        ends.map(|x| [self.position(x.anchor().into()), self.position(x)])
    }

    /// The digits that tell the layer points apart.
    pub fn digits(&self) -> usize {
        let size = self.points[0].abs().max(self.points[self.points.len() - 1].abs());
        let shortest = self.points.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::INFINITY, f64::min);
        (3 + (size / shortest).log10().ceil() as usize).min(15)
    }

    /// A place in words: 0.25, or 1 − 4ε.
    pub fn name(&self, x: Point) -> String {
        if x.offset() == 0.0 {
            return number(x.anchor(), self.digits());
        }
        let distance = x.offset().abs();
        let multiple = distance / self.eps;
        let offset = if multiple >= MANY_EPS && distance < SMALL_OFFSET {
            number(distance, 3)
        } else if multiple >= MANY_EPS || distance > LARGE_OFFSET {
            return number(x.rounded(), self.digits() + 1);
        } else {
            let factor = number(multiple, 3);
            if factor == "1" { "ε".into() } else { factor + "ε" }
        };
        let is_left = x.offset() < 0.0;
        if x.anchor() == 0.0 {
            format!("{}{offset}", if is_left { "−" } else { "" })
        } else {
            format!("{} {} {offset}", number(x.anchor(), self.digits()), if is_left { '−' } else { '+' })
        }
    }

    /// The ticks that fit an axis of this length.
    pub fn ticks(&self, length: f64) -> Vec<Tick> {
        let last = self.points.len() - 1;
        let tick = |x: Point| Tick { position: self.position(x), label: self.name(x) };
        let mut order: Vec<usize> = (1..last).collect();
        // Where not all fit, the round ones are kept.
        order.sort_by_cached_key(|&i| self.name(self.points[i].into()).len());
        let mut ticks: Vec<Tick> = [0, last].into_iter().chain(order).map(|i| tick(self.points[i].into())).collect();
        let rough = 6.0 * self.decay / self.eps;
        let unit = 10_f64.powf(rough.log10().floor());
        let multiple = unit * [4.0, 2.0, 1.0].into_iter().find(|factor| factor * unit <= rough).unwrap_or(1.0);
        if self.is_stretched {
            ticks
                .extend(self.beside_points(multiple * self.eps).filter(|x| x.offset().abs() <= LARGE_OFFSET).map(tick));
        }
        let count = if self.is_stretched { 2.0 * last as f64 } else { length / 70.0 };
        let round = ticks::round_numbers([self.points[0], self.points[last]], count);
        ticks.extend(round.into_iter().map(|x| tick(x.into())));
        ticks::fitting(ticks, length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A place comes back from its position to about six digits.
    const INVERSE_ERROR: f64 = 1e-5;

    #[test]
    fn a_layer_keeps_its_share_of_the_width_at_any_eps() {
        for eps in ["1e-3", "1e-10", "1e-30"] {
            let model = layerlab_setup::Preset::ALL[0].setup().with(&[("eps", eps)]).unwrap().resolve().unwrap();
            let axis = XAxis::new(&model.discretise().unwrap(), true);
            let x = Point::new(1.0, 4.0 * model.problem.eps);
            assert!((0.58..0.61).contains(&axis.position(x)), "{eps}: {}", axis.position(x));
            assert!((axis.point(axis.position(x)).offset() / x.offset() - 1.0).abs() < INVERSE_ERROR);
            assert!(axis.ticks(600.0).iter().any(|tick| tick.label == "1 − 4ε"));
        }
    }
}
