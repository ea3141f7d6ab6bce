//! A look at the data before any mesh exists: the range of the coefficients, and poles.

use super::data::{Datum, Role};
use super::line::Line;
use super::linear::LinearEquation;
use super::term::{Term, TermKind};
use super::{Model, constant};
use crate::numerics::grid;
use crate::{Error, Formula, Key, Point};
use layerlab_formula::Sampler;

const SPACE_SAMPLES: usize = 128;
const TIME_SAMPLES: usize = 16;
/// So many halvings find the place of a minimum to ten digits, and its value to all.
const HALVINGS: usize = 24;
/// The square of the smallest ε, but for rounding.
const LEAST_DIFFUSION: f64 = 9e-61;
/// A source may grow towards a point like this power of the distance. Graded cells still integrate that.
const STEEPEST_POLE: f64 = 0.6;
/// The same for convection: 1/x passes, however it is rounded.
const STEEPEST_CONVECTION: f64 = 1.01;
pub(super) const STEEPEST_INTEGRABLE: f64 = 0.99;
/// A growth is read between these shares of the domain or the time.
pub(super) const CLOSE: f64 = 1e-10;
const CLOSEST: f64 = 1e-30;

/// Bounds on the coefficients, found by sampling and then closing in on the best sample.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Survey {
    /// The least value of the reaction a.
    pub min_a: f64,
    /// The greatest value of a.
    pub max_a: f64,
    /// max |b|, for the factor b of the shifted term; with several, of the sum of their sizes.
    pub max_b: f64,
    /// min (a − |b|).
    pub min_margin: f64,
    /// The least value of the factor of −u_xx, which is ε² in the paper.
    pub min_diffusion: f64,
    /// The least value of the factor c of u_x, shifted terms included. Where it is positive, the flow is to the right.
    pub min_c: f64,
    /// The greatest value of c.
    pub max_c: f64,
}

impl LinearEquation {
    /// Looks for poles in the data, and bounds the coefficients.
    pub fn survey(&self) -> Result<Survey, Error> {
        for datum in self.data() {
            self.check_for_poles(datum)?;
        }
        for condition in &self.conditions {
            self.check_centre(condition, 0, &self.coefficient(TermKind::Convection))?;
        }
        let a = self.coefficient(TermKind::Reaction);
        let zero = Formula::constant(0.0);
        let mut b = zero.clone();
        let mut c = zero.clone();
        for Term { kind, coefficient, shift, .. } in self.terms() {
            match kind {
                TermKind::Reaction if *shift != 0.0 => {
                    b = &b + &Formula::if_less(coefficient, &zero, &-coefficient, coefficient)
                }
                TermKind::Convection => c = &c + coefficient,
                _ => {}
            }
        }
        let min_diffusion = self.range(&self.coefficient(TermKind::Diffusion))[0];
        if self.is_typed && !(min_diffusion >= LEAST_DIFFUSION && min_diffusion.is_finite()) {
            let reason = format!(
                "has a second derivative whose factor falls to {min_diffusion:.1e}; its size must stay above {LEAST_DIFFUSION:e}"
            );
            return Err(Error::invalid(Key::Equation, reason));
        }
        let ([min_a, max_a], [min_c, max_c]) = (self.range(&a), self.range(&c));
        let min_margin = if b.is_zero() { min_a } else { self.range(&(&a - &b))[0] };
        Ok(Survey { min_a, max_a, max_b: self.range(&b)[1], min_margin, min_diffusion, min_c, max_c })
    }

    /// Quadrature points miss the ends of cells, so poles are sought here. An undefined value passes where it is
    /// isolated, as that of sin(x)/x is.
    fn check_for_poles(&self, datum: &Datum) -> Result<(), Error> {
        if constant(&datum.formula).is_some_and(f64::is_finite) {
            return Ok(());
        }
        let divisors = datum.formula.divisors();
        let suspects = Line::in_space(datum.range, 0.0).roots(&divisors);
        let points: Vec<Point> = grid(datum.range, SPACE_SAMPLES).chain(suspects).map(Point::from).collect();
        let mut times = if datum.role == Role::Initial { vec![0.0] } else { self.sample_times(&datum.formula) };
        if times.len() > 1 {
            times.extend(Line::in_time(times[TIME_SAMPLES], 0.0).roots(&divisors));
        }
        let mut sampler = Sampler::new(&datum.formula, &points);
        let mut values = vec![0.0; points.len()];
        for (index, &t) in times.iter().enumerate() {
            sampler.sample(t, &mut values);
            let at_start = index == 0 && times.len() > 1;
            let undefined = |i: usize| !at_start && i < SPACE_SAMPLES && values[i].is_nan() && values[i + 1].is_nan();
            let is_pole = |i: usize| values[i].is_infinite() && !self.is_mild(datum, points[i], t);
            if let Some(i) = (0..points.len()).find(|&i| is_pole(i) || undefined(i)) {
                return Err(self.not_finite(datum.key, points[i], t));
            }
        }
        Ok(())
    }

    /// Whether the source of a typed equation grows slowly towards `x`, or towards t = 0, as a logarithm does. At an end
    /// where a slope is given, the convection may grow like 1/x, as it does at the centre of a disc or a ball.
    fn is_mild(&self, datum: &Datum, x: Point, t: f64) -> bool {
        let is_free_end = self.conditions.iter().any(|own| own.x == x.rounded() && !own.is_dirichlet());
        let steepest = match datum.role {
            Role::Source => STEEPEST_POLE,
            Role::Coefficient(TermKind::Convection) if is_free_end => STEEPEST_CONVECTION,
            _ => return false,
        };
        let in_space =
            |end: f64| grows_within(steepest, |share| datum.formula.value(x.moved(share * (end - x.rounded())), t));
        let in_time = |end: f64| t == 0.0 && grows_within(steepest, |share| datum.formula.value(x, share * end));
        let is_mild_in_space = self.domain.into_iter().filter(|&end| end != x.rounded()).all(in_space);
        self.is_typed && (is_mild_in_space || (datum.role == Role::Source && self.end_time.is_some_and(in_time)))
    }

    /// The least and the greatest value.
    fn range(&self, formula: &Formula) -> [f64; 2] {
        let [least, most] = constant(formula).map(|value| [value; 2]).unwrap_or_else(|| {
            let [lowest, highest] = self.extreme_samples(formula);
            [self.minimum(formula, lowest), -self.minimum(&-formula, highest)]
        });
        [least, most + 0.0]
    }

    fn minimum(&self, formula: &Formula, mut best: Extremum) -> f64 {
        let end = if formula.uses_t() { self.end_time.unwrap_or(0.0) } else { 0.0 };
        let mut dx = self.length() / SPACE_SAMPLES as f64;
        let mut dt = end / TIME_SAMPLES as f64;
        for _ in 0..HALVINGS {
            dx /= 2.0;
            dt /= 2.0;
            let steps = [(dx, 0.0), (-dx, 0.0), (0.0, dt), (0.0, -dt)];
            for (step_x, step_t) in steps.into_iter().filter(|step| *step != (0.0, 0.0)) {
                let x = (best.x + step_x).clamp(self.domain[0], self.domain[1]);
                let t = (best.t + step_t).clamp(0.0, end);
                best.lower_to(Extremum { value: formula.value(x.into(), t), x, t });
            }
        }
        best.value
    }

    /// The least samples of `formula` and of its negative.
    fn extreme_samples(&self, formula: &Formula) -> [Extremum; 2] {
        let mut places: Vec<f64> = grid(self.domain, SPACE_SAMPLES).collect();
        let mut times = self.sample_times(formula);
        // A narrow dip lies between the samples. The keys keep the α that they were released with.
        if self.is_typed {
            let end = self.end_time.unwrap_or(0.0);
            places.extend(with_middles(Line::in_space(self.domain, 0.5 * end).features(formula)));
            if formula.uses_t() {
                let middle = self.domain[0].midpoint(self.domain[1]);
                times.extend(with_middles(Line::in_time(end, middle).features(formula)));
            }
        }
        let points: Vec<Point> = places.into_iter().map(Point::from).collect();
        let mut sampler = Sampler::new(formula, &points);
        let mut values = vec![0.0; points.len()];
        let mut best = [Extremum { value: f64::INFINITY, x: self.domain[0], t: 0.0 }; 2];
        for t in times {
            sampler.sample(t, &mut values);
            for (point, &value) in points.iter().zip(&values) {
                best[0].lower_to(Extremum { value, x: point.rounded(), t });
                best[1].lower_to(Extremum { value: -value, x: point.rounded(), t });
            }
        }
        best
    }
}

fn with_middles(mut places: Vec<f64>) -> Vec<f64> {
    layerlab_sort::sort(&mut places);
    let middles: Vec<f64> = places.windows(2).map(|pair| pair[0].midpoint(pair[1])).collect();
    [places, middles].concat()
}

/// Whether `value` grows no faster than a `power` of the distance, as that vanishes.
pub(super) fn grows_within(power: f64, value: impl Fn(f64) -> f64) -> bool {
    let damped = |share: f64| value(share).abs() * share.powf(power);
    damped(CLOSEST) <= damped(CLOSE) && damped(CLOSE).is_finite()
}

#[derive(Clone, Copy)]
struct Extremum {
    value: f64,
    x: f64,
    t: f64,
}

impl Extremum {
    fn lower_to(&mut self, other: Self) {
        if other.value < self.value {
            *self = other;
        }
    }
}

impl Model {
    pub(super) fn sample_times(&self, formula: &Formula) -> Vec<f64> {
        match self.end_time {
            Some(end) if formula.uses_t() => grid([0.0, end], TIME_SAMPLES).collect(),
            _ => vec![0.0],
        }
    }
}
