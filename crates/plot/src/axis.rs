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
        Self::through(points, eps, eps / discretisation.alpha(), is_stretched)
    }

    fn through(points: Vec<f64>, eps: f64, decay: f64, is_stretched: bool) -> Self {
        let mut axis = Self { points, positions: vec![0.0], eps, decay, is_stretched };
        for segment in 0..axis.points.len() - 1 {
            axis.positions
                .push(axis.positions[segment] + axis.spread(0.5 * (axis.points[segment + 1] - axis.points[segment])));
        }
        let total = axis.positions[axis.points.len() - 1];
        axis.positions.iter_mut().for_each(|position| *position /= total);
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
            [before, after] if before <= after => {
                self.positions[i] + half_width * self.spread(before) / self.spread(half)
            }
            [_, after] => self.positions[i + 1] - half_width * self.spread(after) / self.spread(half),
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
        let (mut low, mut high, wanted) = (1e-7 * self.decay.min(half), half, wanted * self.spread(half));
        for _ in 0..27 {
            let middle = (low * high).sqrt();
            *(if self.spread(middle) < wanted { &mut low } else { &mut high }) = middle;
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

    /// The digits that tell the layer points apart.
    pub fn digits(&self) -> usize {
        let size = self.points[0].abs().max(self.points[self.points.len() - 1].abs());
        let shortest = self.points.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::INFINITY, f64::min);
        (3 + (size / shortest).log10().ceil() as usize).min(15)
    }

    /// A place in words: 0.25, or 1 − 4ε.
    pub fn name(&self, x: Point) -> String {
        let multiple = x.offset().abs() / self.eps;
        let offset = match number(multiple, 3) {
            _ if x.offset() == 0.0 => return number(x.anchor(), self.digits()),
            _ if multiple >= 1000.0 && x.offset().abs() < 1e-4 => number(x.offset().abs(), 3),
            _ if multiple >= 1000.0 || x.offset().abs() > 0.2 => return number(x.rounded(), self.digits() + 1),
            one if one == "1" => "ε".into(),
            other => other + "ε",
        };
        match (x.anchor() == 0.0, x.offset() < 0.0) {
            (true, is_left) => format!("{}{offset}", if is_left { "−" } else { "" }),
            (false, is_left) => {
                format!("{} {} {offset}", number(x.anchor(), self.digits()), if is_left { '−' } else { '+' })
            }
        }
    }

    /// The ticks that fit an axis of this length.
    pub fn ticks(&self, length: f64) -> Vec<Tick> {
        let (last, tick) = (self.points.len() - 1, |x: Point| (self.position(x), self.name(x)));
        let mut order: Vec<usize> = (1..last).collect();
        // Where not all fit, the round ones are kept.
        order.sort_by_cached_key(|&i| self.name(self.points[i].into()).len());
        let mut ticks: Vec<Tick> = [0, last].into_iter().chain(order).map(|i| tick(self.points[i].into())).collect();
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
            let x = Point::new(1.0, 4.0 * model.problem.eps);
            assert!((0.58..0.61).contains(&axis.position(x)), "{eps}: {}", axis.position(x));
            assert!((axis.point(axis.position(x)).offset() / x.offset() - 1.0).abs() < 1e-5);
            assert!(axis.ticks(600.0).iter().any(|tick| tick.1 == "1 − 4ε"));
        }
    }
}
