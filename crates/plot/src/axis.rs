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
const BAND: (f64, f64) = (5.0, 0.015);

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
        let (points, eps) = (discretisation.mesh().layer_points().to_vec(), discretisation.problem().eps);
        let (left, segments) = (points[0], (points.len() - 1) as f64);
        // Stretched, even the shortest segment has room for its two layers.
        let evenness = if is_stretched { 0.4 } else { 0.0 };
        let position = |(i, point): (usize, &f64)| {
            (1.0 - evenness) * (point - left) / (points[points.len() - 1] - left) + evenness * i as f64 / segments
        };
        Self {
            positions: points.iter().enumerate().map(position).collect(),
            points,
            eps,
            decay: eps / discretisation.alpha(),
            is_stretched,
        }
    }

    /// How much of half a segment's width lies within `distance` of its layer point.
    fn spread(&self, distance: f64, half: f64) -> f64 {
        if !self.is_stretched {
            return distance / half;
        }
        let (z, end) = (distance / (HALF_WAY * self.decay), half / (HALF_WAY * self.decay));
        LAYER * z / (1.0 + z) * (1.0 + end) / end + DECADES * z.ln_1p() / end.ln_1p() + SMOOTH * z / end
    }

    fn segment_of(&self, count_before: usize) -> usize {
        count_before.clamp(1, self.points.len() - 1) - 1
    }

    pub fn position(&self, x: Point) -> f64 {
        let i = self.segment_of(self.points.partition_point(|&point| x.distance_from(point.into()) >= 0.0));
        let (half, half_width) =
            (0.5 * (self.points[i + 1] - self.points[i]), 0.5 * (self.positions[i + 1] - self.positions[i]));
        match [x.distance_from(self.points[i].into()), -x.distance_from(self.points[i + 1].into())]
            .map(|distance| distance.max(0.0))
        {
            [before, after] if before <= after => self.positions[i] + half_width * self.spread(before, half),
            [_, after] => self.positions[i + 1] - half_width * self.spread(after, half),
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
        let (mut low, mut high) = (1e-7 * self.decay.min(half), half);
        for _ in 0..27 {
            let middle = (low * high).sqrt();
            *(if self.spread(middle, half) < wanted { &mut low } else { &mut high }) = middle;
        }
        Point::new(anchor, side * high)
    }

    /// About `count` places in rising order: evenly spread over the width, and dense in the layers on either axis.
    pub fn places(&self, count: usize, more: impl IntoIterator<Item = Point>) -> Vec<Point> {
        let stretched = Self { is_stretched: true, ..self.clone() };
        let count = count.max(24 * self.points.len()).min(4 * count);
        let mut places: Vec<Point> = shares(count).map(|position| self.point(position)).chain(more).collect();
        places.extend(self.points.iter().map(|&point| Point::from(point)));
        places.extend(shares(count / 2).filter(|_| !self.is_stretched).map(|position| stretched.point(position)));
        let mut ordered: Vec<(f64, Point)> = places.into_iter().map(|x| (stretched.position(x), x)).collect();
        ordered.sort_by(|a, b| a.0.total_cmp(&b.0));
        ordered.dedup_by(|later, earlier| later.0 - earlier.0 < 1e-7);
        ordered.into_iter().map(|(_, x)| x).collect()
    }

    /// The places `distance` from each layer point, in those segments that are far longer than that.
    fn beside_points(&self, distance: f64) -> impl Iterator<Item = Point> {
        let long = self.points.windows(2).filter(move |pair| pair[1] - pair[0] > 4.0 * distance);
        long.flat_map(move |pair| [Point::new(pair[0], distance), Point::new(pair[1], -distance)])
    }

    /// From where to where the axis is stretched.
    pub fn bands(&self) -> impl Iterator<Item = [f64; 2]> {
        let long =
            self.points.windows(2).filter(|pair| self.is_stretched && pair[1] - pair[0] > 3.0 * BAND.0 * self.decay);
        let ends = long.flat_map(|pair| {
            let reach = (BAND.0 * self.decay).max(BAND.1 * (pair[1] - pair[0]));
            [Point::new(pair[0], reach), Point::new(pair[1], -reach)]
        });
        ends.map(|x| [self.position(x.anchor().into()), self.position(x)])
    }

    /// A place in words: 0.25, or 1 − 4ε.
    pub fn name(&self, x: Point) -> String {
        let multiple = x.offset().abs() / self.eps;
        let offset = match number(multiple, 3) {
            _ if x.offset() == 0.0 => return number(x.anchor(), 6),
            _ if multiple >= 1000.0 && x.offset().abs() < 1e-4 => number(x.offset().abs(), 3),
            _ if multiple >= 1000.0 || x.offset().abs() > 0.2 => return number(x.rounded(), 5),
            one if one == "1" => "ε".into(),
            other => other + "ε",
        };
        match (x.anchor() == 0.0, x.offset() < 0.0) {
            (true, is_left) => format!("{}{offset}", if is_left { "−" } else { "" }),
            (false, is_left) => format!("{} {} {offset}", number(x.anchor(), 6), if is_left { '−' } else { '+' }),
        }
    }

    /// The ticks that fit an axis of this length.
    pub fn ticks(&self, length: f64) -> Vec<Tick> {
        let (last, tick) = (self.points.len() - 1, |x: Point| (self.position(x), self.name(x)));
        let mut ticks: Vec<Tick> = [0, last].into_iter().chain(1..last).map(|i| tick(self.points[i].into())).collect();
        let rough = 6.0 * self.decay / self.eps;
        let unit = 10_f64.powf(rough.log10().floor());
        let multiple = unit * [4.0, 2.0, 1.0].into_iter().find(|factor| factor * unit <= rough).unwrap_or(1.0);
        ticks.extend(
            self.beside_points(multiple * self.eps).filter(|x| self.is_stretched && x.offset().abs() <= 0.2).map(tick),
        );
        let count = if self.is_stretched { 2.0 * last as f64 } else { length / 70.0 };
        let round = ticks::round_numbers([self.points[0], self.points[last]], count);
        ticks.extend(round.into_iter().map(|x| tick(x.into())));
        ticks::fitting(ticks, length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_layer_keeps_its_share_of_the_width_at_any_eps() {
        for eps in ["1e-3", "1e-10", "1e-30"] {
            let model = layerlab_setup::Preset::ALL[0].setup().with(&[("eps", eps)]).unwrap().resolve().unwrap();
            let axis = XAxis::new(&model.discretise().unwrap(), true);
            let x = model.point("1 + 4*eps").unwrap();
            assert!((0.58..0.61).contains(&axis.position(x)), "{eps}: {}", axis.position(x));
            assert!((axis.point(axis.position(x)).offset() / x.offset() - 1.0).abs() < 1e-5);
            assert!(axis.ticks(600.0).iter().any(|tick| tick.1 == "1 − 4ε"));
        }
    }
}
