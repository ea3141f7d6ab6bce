//! The x axis. Stretched, it grants each layer a share of the width, however small ε is.

use crate::numbers::{Numbers, share, shares};
use crate::ticks::{self, Tick, number};
use layerlab_solver::{Discretisation, Layer, Point, Side, Strength};
use serde::{Deserialize, Serialize};

/// The shares of half a segment for the layer, for the decades between it and the smooth part, and for that part.
const LAYER: f64 = 0.52;
const DECADES: f64 = 0.1;
const SMOOTH: f64 = 1.0 - LAYER - DECADES;
/// Half of the layer's share is used up after this many of its widths.
const HALF_WAY: f64 = 2.5;
/// The band that marks a stretched layer covers this many of its widths, or this share of the segment.
const BAND_WIDTHS: f64 = 5.0;
const BAND_SHARE: f64 = 0.015;
/// A layer around a thinner one has begun at this share of its width.
const BEGUN: f64 = 0.2;
/// The search for a place starts at this share of a layer's width, which is far less than a pixel.
const NEAREST_SEARCHED: f64 = 1e-7;
/// So many halvings of the logarithm give about six digits, even where the search spans forty decades.
const BISECTIONS: usize = 27;
/// Places closer than this share of the stretched axis are one place, reached in two ways.
const SAME_POSITION: f64 = 1e-7;
const TICK_DIGITS: usize = 3;
/// From here on, a multiple of ε is no help in naming a place.
const MANY_EPS: f64 = 1000.0;
/// An offset below this would be lost in the digits of a label, so it is written apart.
const SMALL_OFFSET: f64 = 1e-4;
/// Beyond this a place is no longer beside its layer point.
const LARGE_OFFSET: f64 = 0.2;
/// An end of a window moves out by at most about the length over this.
const WINDOW_STEPS: f64 = 12.0;
/// The offset that stands for a limit from one side.
const ONE_SIDED: f64 = 1e-200;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct XAxis {
    /// Its ends, and the layer points between them.
    pub points: Vec<f64>,
    /// Those of them at which a value or a slope may jump.
    pub interfaces: Vec<f64>,
    /// Two for each segment.
    pub halves: Vec<Half>,
    pub is_stretched: bool,
    /// How far a stretched axis is on its way back to true scale, from 0 to 1.
    slack: f64,
    eps: f64,
    /// What the problem calls x and t.
    pub variables: [String; 2],
}

/// Half of the segment between two layer points.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Half {
    pub point: f64,
    pub side: Side,
    pub length: f64,
    /// The thinnest first.
    pub layers: Vec<Layer>,
    /// The positions of its point and of the segment's middle.
    span: [f64; 2],
}

/// The length that places in a layer are told by.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Unit {
    pub length: f64,
    /// ε, √ε or ε², or else the number.
    pub name: String,
}

impl Half {
    /// The widest layer that has begun at `distance`, or else the thinnest.
    fn layer_at(&self, distance: f64) -> Option<&Layer> {
        self.layers.iter().rfind(|layer| distance > BEGUN * layer.width).or(self.layers.first())
    }

    pub fn at(&self, distance: f64) -> Point {
        Point::new(self.point, self.side.sign() * distance)
    }
}

/// The places at which U has its limits from the left and from the right.
pub(crate) fn both_sides(interface: f64) -> [Point; 2] {
    [Point::new(interface, -ONE_SIDED), Point::new(interface, ONE_SIDED)]
}

/// The part of the domain where something happens. Towards an infinite end it goes on to a round number.
pub(crate) fn round_window(discretisation: &Discretisation) -> [f64; 2] {
    let ([left, right], [first, last]) = (discretisation.window(), discretisation.problem().domain);
    let step = ticks::round_step((right - left) / WINDOW_STEPS);
    [
        if left > first { ((left / step).floor() * step).max(first) } else { left },
        if right < last { ((right / step).ceil() * step).min(last) } else { right },
    ]
}

impl XAxis {
    /// Over the part of the domain where something happens.
    pub fn new(discretisation: &Discretisation, is_stretched: bool) -> Self {
        Self::over(round_window(discretisation), discretisation, is_stretched)
    }

    pub fn over([left, right]: [f64; 2], discretisation: &Discretisation, is_stretched: bool) -> Self {
        let problem = discretisation.problem();
        let mut inner = discretisation.mesh().layer_points().to_vec();
        inner.retain(|&point| left < point && point < right);
        let points = [&[left][..], &inner, &[right]].concat();
        let interfaces = match problem.outline() {
            // An unknown with no derivative jumps wherever its data do.
            Some(outline) if outline.orders.contains(&0) => inner,
            Some(outline) => inner.into_iter().filter(|point| outline.interfaces.contains(point)).collect(),
            None => Vec::new(),
        };
        let mut halves = Vec::new();
        for pair in points.windows(2) {
            for (point, side) in [(pair[0], Side::Right), (pair[1], Side::Left)] {
                let is_shown = |own: &Layer| own.point == point && own.side == side && own.strength != Strength::Absent;
                let layers = discretisation.layers().iter().copied().filter(is_shown).collect();
                halves.push(Half { point, side, length: 0.5 * (pair[1] - pair[0]), layers, span: [0.0; 2] });
            }
        }
        let variables = problem.variables().map(String::from);
        Self { points, interfaces, halves, is_stretched, slack: 0.0, eps: problem.eps, variables }
            .laid_out(is_stretched)
    }

    /// This axis with the span of each half set.
    fn laid_out(self, is_stretched: bool) -> Self {
        let mut axis = Self { is_stretched, slack: 0.0, ..self };
        let mut ends = vec![0.0];
        for (index, half) in axis.halves.iter().enumerate() {
            ends.push(ends[index] + axis.spread(half, half.length));
        }
        let total = ends[axis.halves.len()];
        for (half, pair) in axis.halves.iter_mut().zip(ends.windows(2)) {
            half.span = [pair[0] / total, pair[1] / total];
            if half.side == Side::Left {
                half.span.reverse();
            }
        }
        axis
    }

    /// The width of what lies within `distance` of a layer point, in halves of the mean length. It does not depend
    /// on the length of the segment, so a smooth curve gets no kink at a point with the same layer on both sides.
    fn spread(&self, half: &Half, distance: f64) -> f64 {
        let mean = (self.points[self.points.len() - 1] - self.points[0]) / self.halves.len() as f64;
        let of_layer = |layer: &Layer| {
            let z = distance / (HALF_WAY * layer.width);
            let end = mean / (HALF_WAY * layer.width);
            LAYER * z / (1.0 + z) * (1.0 + end) / end + DECADES * z.ln_1p() / end.ln_1p()
        };
        let stretched = if self.is_stretched { half.layers.iter().map(of_layer).sum() } else { 0.0 };
        stretched + SMOOTH * distance / mean
    }

    /// The half that holds `x`, and the distance from its point.
    fn half_at(&self, x: Point) -> (&Half, f64) {
        let before = self.points.partition_point(|&point| x.distance_from(point.into()) >= 0.0);
        let i = before.clamp(1, self.points.len() - 1) - 1;
        let from_left = x.distance_from(self.points[i].into()).max(0.0);
        let from_right = (-x.distance_from(self.points[i + 1].into())).max(0.0);
        if from_left <= from_right { (&self.halves[2 * i], from_left) } else { (&self.halves[2 * i + 1], from_right) }
    }

    pub fn position(&self, x: Point) -> f64 {
        let (half, distance) = self.half_at(x);
        let [from, to] = half.span;
        let own = from + (to - from) * self.spread(half, distance) / self.spread(half, half.length);
        own + self.slack * (share(self.ends(), x.rounded()) - own)
    }

    pub fn ends(&self) -> [f64; 2] {
        [self.points[0], self.points[self.points.len() - 1]]
    }

    /// Whether `x` lies on the axis, which may show only a part of the mesh.
    pub fn holds(&self, x: Point) -> bool {
        let [left, right] = self.ends();
        x.distance_from(left.into()) >= 0.0 && x.distance_from(right.into()) <= 0.0
    }

    /// Takes the axis part of the way to true scale, and the positions on it along.
    pub fn relax(&mut self, slack: f64, lists: &mut [&mut Numbers]) {
        if !self.is_stretched || slack == 0.0 {
            return;
        }
        self.slack = slack;
        for list in lists {
            **list = list.iter().map(|&position| self.position(self.point(position))).collect();
        }
    }

    /// The widths of the layers, as shares of the domain.
    pub fn relative_widths(&self) -> impl Iterator<Item = f64> {
        let [left, right] = self.ends();
        self.layers().map(move |(_, layer)| layer.width / (right - left))
    }

    /// The inverse of [`Self::position`] with no slack, to about six digits.
    pub fn point(&self, position: f64) -> Point {
        let is_before =
            |half: &Half| if half.side == Side::Right { half.span[0] <= position } else { half.span[1] < position };
        let half = &self.halves[self.halves.partition_point(is_before).max(1) - 1];
        let wanted = share(half.span, position);
        let layer = match half.layers.first() {
            Some(layer) if self.is_stretched && wanted > 0.0 => layer,
            _ => return half.at(half.length * wanted.max(0.0)),
        };
        let wanted = wanted * self.spread(half, half.length);
        let mut low = NEAREST_SEARCHED * layer.width.min(half.length);
        let mut high = half.length;
        for _ in 0..BISECTIONS {
            let middle = (low * high).sqrt();
            if self.spread(half, middle) < wanted {
                low = middle;
            } else {
                high = middle;
            }
        }
        half.at(high)
    }

    /// Each layer, with the half that it lies in.
    pub fn layers(&self) -> impl Iterator<Item = (&Half, Layer)> {
        self.halves.iter().flat_map(|half| half.layers.iter().map(move |&layer| (half, layer)))
    }

    pub fn unit(&self, layer: &Layer) -> Unit {
        let (length, symbol) = layer.unit(self.eps);
        Unit { length, name: symbol.map_or_else(|| number(length, 1), String::from) }
    }

    /// That of the thinnest layer, where there is any.
    pub fn least_unit(&self) -> Option<Unit> {
        self.layers().map(|(_, layer)| self.unit(&layer)).min_by(|a, b| a.length.total_cmp(&b.length))
    }

    /// The usual number of samples, raised where there are many layers.
    pub fn count(&self, usual: usize) -> usize {
        usual.max(24 * self.points.len()).min(4 * usual)
    }

    /// About `count` places in rising order: evenly spread over the width, and dense in the layers on either axis.
    /// An interface stands twice, once for each side.
    pub fn places(&self, count: usize, more: impl IntoIterator<Item = Point>) -> Vec<Point> {
        let stretched = self.clone().laid_out(true);
        let count = self.count(count);
        let mut places: Vec<Point> = shares(count).map(|position| self.point(position)).collect();
        places.extend(more.into_iter().filter(|&x| self.holds(x)));
        places.extend(self.points.iter().map(|&point| Point::from(point)));
        if !self.is_stretched {
            places.extend(shares(count / 2).map(|position| stretched.point(position)));
        }
        let mut ordered: Vec<(f64, Point)> = places.into_iter().map(|x| (stretched.position(x), x)).collect();
        layerlab_sort::sort_by_number(&mut ordered, |&(position, _)| position);
        ordered.dedup_by(|(later, _), (earlier, _)| *later - *earlier < SAME_POSITION);
        let interfaces: Vec<(f64, f64)> = self.interfaces.iter().map(|&x| (stretched.position(x.into()), x)).collect();
        let mut places = Vec::new();
        for (position, x) in ordered {
            match interfaces.iter().find(|(own, _)| (own - position).abs() < SAME_POSITION) {
                Some(&(_, interface)) => places.extend(both_sides(interface)),
                None => places.push(x),
            }
        }
        places
    }

    /// From where to where the layers reach. An interior layer that is thin on one side is shaded on both.
    pub fn bands(&self) -> impl Iterator<Item = [f64; 2]> {
        let is_thin = |half: &Half, layer: &Layer| half.length > 1.5 * BAND_WIDTHS * layer.width;
        let thin = self.layers().filter(move |(own, layer)| {
            self.halves.iter().any(|half| half.point == own.point && !half.layers.is_empty() && is_thin(half, layer))
        });
        thin.map(|(half, layer)| {
            let least = if self.is_stretched { (1.0 - self.slack) * BAND_SHARE * 2.0 * half.length } else { 0.0 };
            [0.0, least.max(BAND_WIDTHS * layer.width).min(half.length)]
                .map(|distance| self.position(half.at(distance)))
        })
    }

    /// The digits that tell the layer points apart.
    pub fn digits(&self) -> usize {
        let size = self.points[0].abs().max(self.points[self.points.len() - 1].abs());
        let shortest = self.points.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::INFINITY, f64::min);
        (3 + (size / shortest).log10().ceil() as usize).min(15)
    }

    /// The variable, and whether its scale is a true one.
    pub fn title(&self) -> String {
        let has_layers = self.halves.iter().any(|half| !half.layers.is_empty());
        let [x, _] = &self.variables;
        if self.is_stretched && has_layers { format!("{x} (stretched)") } else { x.clone() }
    }

    /// A place in words: 0.25, or 1 − 4ε.
    pub fn name(&self, x: Point) -> String {
        self.name_with_digits(x, TICK_DIGITS)
    }

    /// With more `digits` than a tick has, the name always tells the distance from the layer point to as many.
    pub fn name_with_digits(&self, x: Point, digits: usize) -> String {
        if x.offset() == 0.0 {
            return number(x.anchor(), self.digits());
        }
        let distance = x.offset().abs();
        if distance == ONE_SIDED {
            return number(x.anchor(), self.digits()) + if x.offset() < 0.0 { "−" } else { "+" };
        }
        let (multiple, symbol) = match self.half_at(x).0.layer_at(distance).map(|layer| layer.unit(self.eps)) {
            Some((length, Some(symbol))) => (distance / length, symbol),
            _ => (f64::INFINITY, ""),
        };
        let offset = if multiple >= MANY_EPS && distance < SMALL_OFFSET {
            number(distance, digits)
        } else if multiple >= MANY_EPS || distance > LARGE_OFFSET {
            // Enough digits to show the offset.
            let lost = (x.rounded().abs() / distance).log10().ceil().max(0.0) as usize;
            let needed = if digits > TICK_DIGITS {
                lost + digits
            } else if symbol.is_empty() {
                lost + 1
            } else {
                0
            };
            return number(x.rounded(), (self.digits() + 1).max(needed));
        } else {
            let factor = number(multiple, digits);
            if factor == "1" { symbol.into() } else { factor + symbol }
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
        let mut inner: Vec<Tick> = self.points[1..last].iter().map(|&point| tick(point.into())).collect();
        // Where not all fit, the round ones are kept.
        layerlab_sort::sort_by_number(&mut inner, |tick| tick.label.len() as f64);
        let mut ticks: Vec<Tick> = [0, last].into_iter().map(|i| tick(self.points[i].into())).chain(inner).collect();
        for (half, layer) in self.layers() {
            let unit = self.unit(&layer).length;
            let rough = 6.0 * layer.width / unit;
            let decade = 10_f64.powf(rough.log10().floor());
            let multiple = decade * [4.0, 2.0, 1.0].into_iter().find(|factor| factor * decade <= rough).unwrap_or(1.0);
            let distance = multiple * unit;
            if self.is_stretched && half.length > 2.0 * distance && distance <= LARGE_OFFSET {
                ticks.push(tick(half.at(distance)));
            }
        }
        let count = if self.is_stretched && self.layers().next().is_some() { 2.0 * last as f64 } else { length / 70.0 };
        let round = ticks::round_numbers(self.ends(), count);
        ticks.extend(round.into_iter().map(|x| tick(x.into())));
        ticks::fitting(ticks, length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shock_near_one_end_is_shaded_on_both_sides() {
        let setup = layerlab_setup::Preset::named("shock").unwrap().setup().with(&[("eps", "0.01")]).unwrap();
        let axis = XAxis::new(&setup.resolve().unwrap().answer(0.0).unwrap().discretisation, false);
        let reaches: Vec<f64> = axis.bands().map(|[from, to]| to - from).collect();
        assert!(matches!(reaches[..], [left, right] if left < -0.1 && right > 0.1), "{reaches:?}");
    }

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

    #[test]
    fn a_relaxed_axis_goes_evenly_to_true_scale() {
        let model = layerlab_setup::Preset::ALL[0].setup().resolve().unwrap();
        let stretched = XAxis::new(&model.discretise().unwrap(), true);
        let start = stretched.position(Point::new(0.0, 4e-4));
        for (slack, expected) in [(0.0, start), (0.5, start.midpoint(2e-4)), (1.0, 2e-4)] {
            let mut positions = Numbers(vec![start]);
            stretched.clone().relax(slack, &mut [&mut positions]);
            assert!((positions[0] - expected).abs() < INVERSE_ERROR, "{slack}: {}", positions[0]);
        }
    }
}
