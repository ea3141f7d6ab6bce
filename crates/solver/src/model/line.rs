//! Jumps, kinks and spikes of a formula along a line. Samples would miss a narrow one, and so would every mesh and
//! every reference, so they are found from the parts of the formula.

use super::term::JUST_BESIDE;
use crate::numerics::{grid, rounded, threshold};
use crate::{Formula, Point};
use layerlab_formula::{Enclosure, Sampler};
use std::iter::successors;

const SAMPLES: usize = 512;
/// They find a root to all digits, unless it lies far closer to 0 than the ends do.
const HALVINGS: usize = 68;
/// These bound the search in a formula with very many parts: the operations in all parts, and the places found.
const MAX_SIZE: usize = 4000;
const MAX_PLACES: usize = 64;
/// A bound beyond this share of the other bound is no zero that was rounded.
const CLEAR_OF_ZERO: f64 = 1e-13;
/// A bend is sharp if it is narrower than this share of the line.
const NARROW: f64 = 1e-2;
/// On an eighth of the distance, a smooth function keeps an eighth of its rise and a 64th of its bulge. One that
/// keeps these shares is not smooth.
const SHARP_RISE: f64 = 0.25;
const SHARP_BULGE: f64 = 0.05;
/// A rise or bulge below this share of the values may be round-off.
const FLAT: f64 = 1e-9;
/// The far tail of a spike is steep too, but is below this share of its height.
const TAIL: f64 = 1e-6;
/// A spike narrower than this share of the line is a singularity, which has no width of its own. It is given the
/// second share, below which too little of it is left to matter.
const SINGULAR: f64 = 1e-35;
const WIDTH_OF_SINGULARITY: f64 = 1e-8;

const ROUNDINGS: f64 = 4.0 * f64::EPSILON;
/// A switch that is undecided over no more than this share of the line's numbers is as exact as a typed place.
const LEAST_BLUR: f64 = 4.0 * ROUNDINGS;

/// A line in space or in time.
pub(crate) struct Line {
    range: [f64; 2],
    is_time: bool,
    /// The variable that is fixed.
    other: f64,
}

/// What a function does between two places and their middle.
struct Variation {
    rise: f64,
    bulge: f64,
    size: f64,
}

impl Line {
    pub fn in_space(range: [f64; 2], t: f64) -> Self {
        Self { range, is_time: false, other: t }
    }

    pub fn in_time(end: f64, x: f64) -> Self {
        Self { range: [0.0, end], is_time: true, other: x }
    }

    /// The x and t that `z` stands for.
    fn place(&self, z: f64) -> (Point, f64) {
        if self.is_time { (self.other.into(), z) } else { (z.into(), self.other) }
    }

    fn at(&self, formula: &Formula, z: f64) -> f64 {
        let (x, t) = self.place(z);
        formula.value(x, t)
    }

    fn at_all(&self, formula: &Formula, places: &[f64]) -> Vec<f64> {
        if self.is_time || formula.uses_t() {
            return places.iter().map(|&z| self.at(formula, z)).collect();
        }
        let mut values = vec![0.0; places.len()];
        Sampler::new(formula, &places.iter().map(|&x| x.into()).collect::<Vec<_>>()).sample(self.other, &mut values);
        values
    }

    /// Whether the sign of `switch` at `z` is beyond the reach of rounding.
    fn is_decided(&self, switch: &Formula, z: f64) -> bool {
        let (x, t) = self.place(z);
        let is_in_doubt = switch.value(x, t).abs() < switch.rounding_error(x, t);
        !is_in_doubt
    }

    /// Whether `formula` depends on the variable that runs along the line.
    fn moves(&self, formula: &Formula) -> bool {
        if self.is_time { formula.uses_t() } else { formula.uses_x() }
    }

    /// The place between `before` and `after` at which `formula` loses the sign that it has at `before`.
    fn bisect(&self, formula: &Formula, mut before: f64, mut after: f64) -> f64 {
        let sign = self.at(formula, before).signum();
        for _ in 0..HALVINGS {
            let middle = 0.5 * (before + after);
            if middle == before || middle == after {
                break;
            }
            if self.at(formula, middle) * sign > 0.0 {
                before = middle;
            } else {
                after = middle;
            }
        }
        // The number that the user typed, if it is a root too.
        let short = rounded(after, 13);
        if self.at(formula, short) == 0.0 { short } else { after }
    }

    fn slope(&self, formula: &Formula) -> Formula {
        if self.is_time { formula.derivative_t() } else { formula.derivative_x() }
    }

    /// Whether bounds show that `formula` keeps well away from zero.
    fn keeps_its_sign(&self, formula: &Formula) -> bool {
        let [from, to] = self.range.map(|z| self.place(z));
        let Enclosure { least, most, .. } = formula.enclosure([from.0, to.0], [from.1, to.1]);
        least > CLEAR_OF_ZERO * most.abs() || most < -CLEAR_OF_ZERO * least.abs()
    }

    /// `extrema` are sampled too.
    fn sign_changes(&self, formula: &Formula, slope: &Formula, extrema: &[f64]) -> Vec<f64> {
        if !self.moves(formula) || self.keeps_its_sign(formula) {
            return Vec::new();
        }
        let is_straight = !self.moves(slope) && formula.switches().is_empty();
        let mut samples: Vec<f64> = grid(self.range, if is_straight { 2 } else { SAMPLES }).collect();
        for &extremum in extrema {
            samples.insert(samples.partition_point(|&z| z < extremum), extremum);
        }
        let values = self.at_all(formula, &samples);
        let changes = (0..samples.len() - 1).filter(|&i| values[i] != 0.0 && values[i].signum() * values[i + 1] <= 0.0);
        changes.take(MAX_PLACES).map(|i| self.bisect(formula, samples[i], samples[i + 1])).collect()
    }

    /// The extrema and the roots. Two roots between neighbouring samples are found through the extremum between them.
    pub fn extrema_and_roots(&self, formula: &Formula) -> (Vec<f64>, Vec<f64>) {
        let slope = self.slope(formula);
        let extrema = self.sign_changes(&slope, &self.slope(&slope), &[]);
        let roots = self.sign_changes(formula, &slope, &extrema);
        (extrema, roots)
    }

    /// The roots of those formulas that depend on this line's variable alone.
    pub fn roots(&self, formulas: &[Formula]) -> Vec<f64> {
        let mut roots = Vec::new();
        let mut spent = 0;
        for formula in formulas.iter().filter(|formula| self.moves(formula) && formula.uses_x() != formula.uses_t()) {
            spent += formula.size();
            if spent > MAX_SIZE || roots.len() >= MAX_PLACES {
                break;
            }
            if !self.keeps_its_sign(formula) {
                roots.extend(self.extrema_and_roots(formula).1);
            }
        }
        roots.truncate(MAX_PLACES);
        roots
    }

    /// The jumps of `datum` whose place is blurred by rounding, as that of sin(x) > 0.999999 is, each with the
    /// distance by which it may be off.
    pub fn blurred_jumps(&self, datum: &Formula) -> Vec<(f64, f64)> {
        let switches = datum.switches();
        let least = LEAST_BLUR * self.range[0].abs().max(self.range[1].abs());
        let most = NARROW * (self.range[1] - self.range[0]);
        let blur_at = |z: f64| {
            let blur_of = |switch: &Formula| {
                let mut distances = successors(Some(least), |last| Some(2.0 * last)).take_while(|&own| own < most);
                distances.find(|distance| [z - distance, z + distance].iter().all(|&at| self.is_decided(switch, at)))
            };
            (z, switches.iter().filter_map(blur_of).fold(0.0, f64::max))
        };
        let is_jump = |&(z, blur): &(f64, f64)| {
            blur > least && self.bend(datum, z, blur).rise > SHARP_RISE * self.bend(datum, z, 8.0 * blur).rise
        };
        self.roots(&switches).into_iter().map(blur_at).filter(is_jump).collect()
    }

    /// Where `datum` changes branch, and where one of its functions bends sharply.
    pub fn features(&self, datum: &Formula) -> Vec<f64> {
        let mut places = self.roots(&datum.switches());
        let mut spent = 0;
        for (part, argument) in datum.bends().iter().filter(|(_, argument)| self.moves(argument)) {
            spent += part.size();
            if spent > MAX_SIZE {
                break;
            }
            let (extrema, roots) = self.extrema_and_roots(argument);
            places.extend(extrema.into_iter().chain(roots).filter(|&z| self.is_sharp(part, z)));
        }
        places.truncate(MAX_PLACES);
        places
    }

    /// The width of the narrowest spike that `datum` has at `point`, on the side of `sign`. A jump or kink is none.
    pub fn spike_width(&self, datum: &Formula, point: f64, sign: f64) -> Option<f64> {
        let length = self.range[1] - self.range[0];
        let reach = NARROW * length;
        let mut narrowest = None;
        let mut spent = 0;
        for (part, _) in datum.bends().iter().filter(|(_, argument)| argument.uses_x()) {
            spent += part.size();
            if spent > MAX_SIZE {
                break;
            }
            let at = |distance: f64| part.value(Point::new(point, sign * distance), self.other);
            let base = at(JUST_BESIDE);
            let change = |distance: f64| (at(distance) - base).abs();
            let whole = change(reach);
            let is_sharp = whole.is_finite() && change(reach / 8.0) > SHARP_RISE * whole;
            if !is_sharp
                || grid(self.range, 16)
                    .map(|z| self.at(part, z).abs())
                    .any(|size| size.is_finite() && whole < TAIL * size)
            {
                continue;
            }
            let mut width = threshold([SINGULAR * length, reach], |distance| change(distance) < 0.5 * whole);
            // A switch that no double holds, as that of |x − 0.3| < 1e-6, lies a rounding beside its point.
            let rounding = ROUNDINGS * point.abs();
            if width < rounding && change(0.5 * width).max(change(-rounding)) <= FLAT * whole {
                continue;
            }
            if width < 2.0 * SINGULAR * length {
                width = WIDTH_OF_SINGULARITY * length;
            }
            narrowest = Some(width.min(narrowest.unwrap_or(width)));
        }
        narrowest
    }

    fn bend(&self, part: &Formula, z: f64, reach: f64) -> Variation {
        let [before, middle, after] = [z - reach, z, z + reach].map(|z| self.at(part, z));
        Variation {
            rise: (after - before).abs(),
            bulge: (after + before - 2.0 * middle).abs(),
            size: after.abs() + before.abs() + middle.abs(),
        }
    }

    fn is_sharp(&self, part: &Formula, z: f64) -> bool {
        let reach = NARROW * (self.range[1] - self.range[0]);
        let wide = self.bend(part, z, reach);
        let close = self.bend(part, z, reach / 8.0);
        let noise = FLAT * close.size;
        (close.rise > SHARP_RISE * wide.rise && close.rise > noise)
            || (close.bulge > SHARP_BULGE * wide.bulge && close.bulge > noise)
    }
}
