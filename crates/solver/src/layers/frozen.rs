//! The width of a layer, from the equation with its coefficients frozen: exp(λx) solves it where dλ² − cλ − a = 0.

use super::Side;
use crate::model::{JUST_BESIDE, Line, LinearEquation, Term, TermKind, folded};
use crate::numerics::{grid, threshold};
use crate::{Formula, Point};
use nalgebra::Complex;

/// What decays more slowly than over this share of the domain is no layer, and needs no cells of its own.
pub(crate) const WIDEST: f64 = 0.25;
/// Against the flow a layer counts only below this share. A mesh would not grade a wider one, and the layer at the
/// outflow is to get the whole segment.
pub(crate) const WIDEST_AT_INFLOW: f64 = 1.0 / 32.0;
/// A width this far below the domain's length is beyond every ε that is allowed: that of a pole.
pub(crate) const THINNEST_LAYER: f64 = 1e-70;
/// Up to this ratio of widths, the wider layer's cells serve the thinner one.
pub(crate) const SIMILAR_WIDTHS: f64 = 6.0;
/// A shift is small, and part of a layer, up to this many widths and this share of the domain.
const SMALL_SHIFT_WIDTHS: f64 = 8.0;
pub(crate) const SLIGHT_SHIFT: f64 = 1.0 / 64.0;
/// It also is below this share of the size of x, where its images would be too few doubles apart.
const TINY_SHIFT: f64 = 1e-9;
/// Coefficients that change the decay by more than this factor within four widths cannot be frozen.
const STEADY: f64 = 1.5;
/// The theory's width is the greatest over the segment. Beyond this factor, as near a turning point, that is no guide.
const MOST_WIDENING: f64 = 8.0;
/// The convection has a pole like 1/x where its product with the distance stays above this share of the diffusion.
const CENTRE: f64 = 1e-6;
/// The diffusion is divided by this to see which power of it a width follows.
const LESS_DIFFUSION: f64 = 16.0;
/// A root is taken where the next of Newton's steps is below this share of it.
const NEWTON_STEPS: usize = 30;
const CONVERGED: f64 = 1e-6;

/// The values of the coefficients at one place and time.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Frozen {
    pub d: f64,
    pub c: f64,
    pub a: f64,
    /// The mass over the end time: what is left of u_t after so long acts like a reaction. It also makes up for a
    /// negative a, which in time only lets the solution grow, and leaves its layers as wide as they are with none.
    pub mass_rate: f64,
}

impl Frozen {
    /// The coefficient that a term of this kind adds to.
    pub fn of_kind(&mut self, kind: TermKind) -> &mut f64 {
        match kind {
            TermKind::Rate => &mut self.mass_rate,
            TermKind::Diffusion => &mut self.d,
            TermKind::Convection => &mut self.c,
            TermKind::Reaction => &mut self.a,
        }
    }

    /// c·h/2d, with the sign of the flow.
    pub fn peclet(self, h: f64) -> f64 {
        if self.c == 0.0 { 0.0 } else { (0.5 * self.c * h / self.d.abs()).clamp(-1e100, 1e100) }
    }

    pub fn is_convective(self) -> bool {
        self.c * self.c > 4.0 * (self.a + self.mass_rate).abs() * self.d
    }

    /// The size of the larger root, roughly.
    pub fn fastest(self) -> f64 {
        (self.c.abs() / self.d).max(((self.a.abs() + self.mass_rate) / self.d).sqrt())
    }

    /// How fast a solution can decay towards a side; not positive where none does.
    pub fn decay(self, side: Side) -> f64 {
        let with_flow = side.sign() * self.c;
        let a = self.a + self.mass_rate;
        let root = (self.c * self.c + 4.0 * a * self.d).max(0.0).sqrt();
        match with_flow {
            // As the literature has it: the reaction would add at most a fifth.
            _ if with_flow < 0.0 && self.is_convective() => -with_flow / self.d,
            _ if with_flow > 0.0 => 2.0 * a / (with_flow + root),
            _ => (root - with_flow) / (2.0 * self.d),
        }
    }
}

/// What the equation says of one layer.
#[derive(Clone, Copy, Debug)]
pub(super) struct LayerShape {
    pub width: f64,
    /// See [`super::Layer`].
    pub tail: Option<f64>,
    /// The width follows this power of the diffusion.
    pub power_of_d: f64,
    /// The width is this over the α of a method, where that is given.
    pub times_alpha: Option<f64>,
}

impl LayerShape {
    /// For a spike of the data. It may die away as slowly as a power.
    pub fn spike(width: f64) -> Self {
        Self { width, tail: Some(0.0), power_of_d: 0.0, times_alpha: None }
    }

    pub fn is_like(self, other: Self) -> bool {
        self.width.max(other.width) <= SIMILAR_WIDTHS * self.width.min(other.width)
    }

    /// One shape for two layers at the same place. A far wider one lies in the graded cells of the thinner one's tail.
    pub fn merged(first: Option<Self>, second: Option<Self>) -> Option<Self> {
        let (Some(a), Some(b)) = (first, second) else { return first.or(second) };
        let (thin, wide) = if a.width < b.width { (a, b) } else { (b, a) };
        if !a.is_like(b) {
            return Some(Self { tail: Some(0.0), ..thin });
        }
        Some(Self { tail: a.tail.into_iter().chain(b.tail).reduce(f64::min), ..wide })
    }
}

/// The coefficients that shape the layers. A small shift counts as none at first.
pub(super) struct Coefficients<'a> {
    pub d: Formula,
    pub c: Formula,
    pub a: Formula,
    mass: Formula,
    pub small_shifts: Vec<&'a Term>,
    pub large_shifts: Vec<&'a Term>,
    /// Those at which the layers are sought.
    pub times: Vec<f64>,
    pub equation: &'a LinearEquation,
}

impl<'a> Coefficients<'a> {
    pub fn new(equation: &'a LinearEquation) -> Self {
        let end = equation.end_time.unwrap_or(0.0);
        let mut own = Self {
            d: folded(equation.coefficient(TermKind::Diffusion)),
            c: folded(equation.coefficient(TermKind::Convection)),
            a: folded(equation.coefficient(TermKind::Reaction)),
            mass: equation.coefficient(TermKind::Rate),
            small_shifts: Vec::new(),
            large_shifts: Vec::new(),
            times: if equation.coefficients_vary() { vec![0.5 * end, 0.125 * end, end] } else { vec![0.5 * end] },
            equation,
        };
        if equation.shifted_terms().next().is_none() {
            return own;
        }
        let [left, right] = equation.domain;
        let tiny = TINY_SHIFT * left.abs().max(right.abs());
        let small = (SMALL_SHIFT_WIDTHS * own.thinnest_width()).min(SLIGHT_SHIFT * equation.length()).max(tiny);
        for term in equation.shifted_terms() {
            if term.shift.abs() > small {
                own.large_shifts.push(term);
                continue;
            }
            let sum = if term.kind == TermKind::Convection { &mut own.c } else { &mut own.a };
            *sum = &*sum + &term.coefficient;
            own.small_shifts.push(term);
        }
        own
    }

    /// With every shifted term taken at its full size.
    fn thinnest_width(&self) -> f64 {
        let width = |x: f64| {
            let mut frozen = self.at(x.into(), self.times[0]);
            frozen.a = frozen.a.abs();
            frozen.c = frozen.c.abs();
            for term in self.equation.shifted_terms() {
                let sum = if term.kind == TermKind::Convection { &mut frozen.c } else { &mut frozen.a };
                *sum += term.coefficient.value(x.into(), self.times[0]).abs();
            }
            frozen.fastest().recip()
        };
        grid(self.equation.domain, 8).map(width).fold(f64::INFINITY, f64::min)
    }

    pub fn at(&self, x: Point, t: f64) -> Frozen {
        let a = self.a.value(x, t);
        let mass_rate = self.equation.end_time.map_or(0.0, |end| self.mass.value(x, t) / end + (-a).max(0.0));
        Frozen { d: self.d.value(x, t), c: self.c.value(x, t), a, mass_rate }
    }

    pub fn beside(&self, point: f64, side: Side, distance: f64, t: f64) -> Frozen {
        self.at(Point::new(point, side.sign() * distance.max(JUST_BESIDE)), t)
    }

    /// The layer on one side of a point, in a segment of the length `room` that is looked at in `samples` parts.
    pub fn shape(&self, point: f64, side: Side, room: f64, samples: usize) -> Option<LayerShape> {
        let at_time = |&t: &f64| {
            let shape = (self.shape_at_a_pole(point, side, t).or_else(|| self.shape_at_a_turn(point, side, t)))
                .or_else(|| self.steady_shape(point, side, room, samples, t))?;
            (shape.width > 0.0 && shape.width < WIDEST * self.equation.length()).then_some(shape)
        };
        self.times.iter().map(at_time).fold(None, LayerShape::merged)
    }

    /// A pole of the convection has no width of its own. At the centre of a disc or ball, only the reaction makes a layer.
    pub fn shape_at_a_pole(&self, point: f64, side: Side, t: f64) -> Option<LayerShape> {
        let frozen = self.beside(point, side, 0.0, t);
        let is_centre = frozen.c.abs() * JUST_BESIDE > CENTRE * frozen.d;
        let width = Frozen { c: 0.0, ..frozen }.fastest().recip();
        is_centre.then_some(LayerShape { width, tail: None, power_of_d: 0.5, times_alpha: None })
    }

    fn steady_shape(&self, point: f64, side: Side, room: f64, samples: usize, t: f64) -> Option<LayerShape> {
        let frozen = self.beside(point, side, 0.0, t);
        let is_inflow = frozen.is_convective() && side.sign() * frozen.c > 0.0;
        let widths = |distance: f64| match self.beside(point, side, distance, t).decay(side) {
            decay if decay > 0.0 => decay.recip(),
            _ => f64::INFINITY,
        };
        let local = widths(0.0);
        let samples =
            if [&self.d, &self.c, &self.a, &self.mass].into_iter().any(Formula::uses_x) { samples } else { 1 };
        // The far end is read from within the segment, since a coefficient may jump there.
        let greatest = grid([0.0, room * (1.0 - f64::EPSILON.sqrt())], samples).map(widths).fold(local, f64::max);
        let widening = if greatest <= MOST_WIDENING * local { greatest / local } else { 2.0 };
        let width =
            widening * if self.small_shifts.is_empty() { local } else { self.envelope(point, side, frozen, t)? };
        if is_inflow && width > WIDEST_AT_INFLOW * self.equation.length() {
            return None;
        }
        let power_of_d = match (is_inflow, frozen.is_convective()) {
            (true, _) => 0.0,
            (false, true) => 1.0,
            (false, false) => 0.5,
        };
        Some(LayerShape { width, tail: None, power_of_d, times_alpha: (!is_inflow).then(|| frozen.d.powf(power_of_d)) })
    }

    /// The layer where the coefficients change within it: at a turning point, or where a or d nearly vanishes. Its
    /// width is the distance that equals the frozen width there, and beyond it u follows a power of the distance.
    pub fn shape_at_a_turn(&self, point: f64, side: Side, t: f64) -> Option<LayerShape> {
        let length = self.equation.length();
        let fastest = |distance: f64| self.beside(point, side, distance, t).fastest();
        let farthest = WIDEST * length;
        let change = fastest((4.0 / fastest(0.0)).min(farthest)) / fastest(0.0);
        if change < STEADY && change > STEADY.recip() {
            return None;
        }
        // Where the decay dies down, as beside a dip of d, the product may never reach 1.
        let width = if change < 1.0 && self.c.value(point.into(), t).is_finite() {
            fastest(0.0).recip()
        } else {
            threshold([THINNEST_LAYER * length, length], |distance| distance * fastest(distance) < 1.0)
        };
        if change.is_nan() || width >= farthest {
            return None;
        }
        let distance = (32.0 * width).min(farthest);
        let outside = self.beside(point, side, distance, t);
        // c·u′ + a·u = 0, with c in proportion to the distance.
        let a = self.beside(point, side, 0.0, t).a;
        let power = if outside.is_convective() { -side.sign() * a * distance / outside.c } else { 0.0 };
        let power_of_d = (width / self.width_with_less_diffusion(point, side, t)).log(LESS_DIFFUSION);
        Some(LayerShape { width, tail: Some(power.max(0.0)), power_of_d, times_alpha: None })
    }

    /// Where the coefficient that the smooth part is divided by comes close to zero, that part has a spike.
    pub fn shape_of_a_dip(&self, point: f64, side: Side) -> Option<LayerShape> {
        let t = self.times[0];
        let frozen = self.beside(point, side, 0.0, t);
        let divisor =
            if frozen.is_convective() { self.c.clone() } else { &self.a + &Formula::constant(frozen.mass_rate) };
        if !divisor.uses_x() || self.shape_at_a_turn(point, side, t).is_some() {
            return None;
        }
        let inverse = &Formula::constant(1.0) / &divisor;
        let width = Line::in_space(self.equation.domain, t).spike_width(&inverse, point, side.sign())?;
        // Diffusion smooths a narrower one away.
        (width * frozen.fastest() > 1.0).then(|| LayerShape::spike(width))
    }

    fn width_with_less_diffusion(&self, point: f64, side: Side, t: f64) -> f64 {
        let length = self.equation.length();
        threshold([THINNEST_LAYER * length, length], |distance| {
            let frozen = self.beside(point, side, distance, t);
            distance * Frozen { d: frozen.d / LESS_DIFFUSION, ..frozen }.fastest() < 1.0
        })
    }

    /// With small shifts the roots are those of dλ² = Σ (cλ + a)·exp(λ·shift). They are complex and many, and the one
    /// that decays most slowly gives the width.
    fn envelope(&self, point: f64, side: Side, frozen: Frozen, t: f64) -> Option<f64> {
        let x = Point::new(point, side.sign() * JUST_BESIDE);
        let mut unshifted = Frozen { a: frozen.a + frozen.mass_rate, ..frozen };
        let mut shifted = Vec::new();
        for term in &self.small_shifts {
            let value = term.coefficient.value(x, t);
            let (c, a) = if term.kind == TermKind::Convection { (value, 0.0) } else { (0.0, value) };
            unshifted.c -= c;
            unshifted.a -= a;
            shifted.push((c, a, term.shift));
        }
        shifted.push((unshifted.c, unshifted.a, 0.0));
        let newton_step = |z: Complex<f64>| {
            let mut value = z * z * frozen.d;
            let mut slope = z * 2.0 * frozen.d;
            for &(c, a, shift) in &shifted {
                let (sin, cos) = (z.im * shift).sin_cos();
                let factor = Complex::new(cos, sin) * (z.re * shift).exp();
                value -= (z * c + a) * factor;
                slope -= ((z * c + a) * shift + c) * factor;
            }
            value / slope
        };
        let size = |z: Complex<f64>| z.re.hypot(z.im);
        let unit = self.thinnest_width().recip();
        let mut starts = vec![Complex::from(-side.sign() * frozen.decay(side))];
        for decay in [0.05, 0.5, 2.0] {
            starts.extend(
                [0.0, 0.3, 0.6, 1.0, 1.5, 2.0, 3.0].map(|wave| Complex::new(-side.sign() * decay, wave) * unit),
            );
        }
        let roots = starts.into_iter().map(|start| (0..NEWTON_STEPS).fold(start, |z, _| z - newton_step(z)));
        // A slow root belongs to the smooth part.
        let is_layer = |z: &Complex<f64>| {
            size(newton_step(*z)) < CONVERGED * size(*z) && size(*z) * WIDEST_AT_INFLOW * self.equation.length() > 1.0
        };
        roots.filter(is_layer).map(|z| -side.sign() / z.re).filter(|&width| width > 0.0).reduce(f64::max)
    }
}
