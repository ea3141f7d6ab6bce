//! A look at the data before any mesh exists: the range of a and b, and poles.

use crate::features::Line;
use crate::{Error, Formula, Point, Problem};
use layerlab_formula::Sampler;

const SPACE_SAMPLES: usize = 128;
const TIME_SAMPLES: usize = 16;

/// Bounds on the coefficients, found by sampling and then closing in on the best sample.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Survey {
    pub min_a: f64,
    pub max_a: f64,
    /// max |b|.
    pub max_b: f64,
    /// min (a − |b|).
    pub min_margin: f64,
}

impl Problem {
    /// Checks the settings, looks for poles in the data, and bounds the coefficients.
    pub fn survey(&self) -> Result<Survey, Error> {
        self.check()?;
        for (key, datum, range) in self.data() {
            self.check_for_poles(key, datum, range)?;
        }
        let minimum = |formula: &Formula| self.minimum(formula);
        let minus = |formula| &Formula::constant(0.0) - formula;
        Ok(Survey {
            min_a: minimum(&self.a),
            max_a: -minimum(&minus(&self.a)),
            max_b: -minimum(&self.b).min(minimum(&minus(&self.b))),
            min_margin: minimum(&(&self.a - &self.b)).min(minimum(&(&self.a + &self.b))),
        })
    }

    /// Whether the initial datum misses a boundary value, so that the solution jumps in a corner.
    pub fn jumps_in_a_corner(&self) -> bool {
        let Some(boundary) = self.end_time.and_then(|_| self.boundary_values(0.0).ok()) else { return false };
        let differ = |(x, u): (&f64, f64)| (self.initial.value((*x).into(), 0.0) - u).abs() > 1e-10 * (1.0 + u.abs());
        self.domain.iter().zip(boundary).any(differ)
    }

    /// Each datum with the range of x in which it is used.
    pub(crate) fn data(&self) -> Vec<(&'static str, &Formula, [f64; 2])> {
        let [left, right] = self.domain;
        let shift = self.acting_shift().unwrap_or(0.0);
        let mut data: Vec<_> = self.exact.iter().map(|exact| ("exact", exact, self.domain)).collect();
        data.extend([("a", &self.a, self.domain), ("b", &self.b, self.domain)]);
        data.extend([("history", &self.history, [left - shift, left.min(right - shift)]), ("f", &self.f, self.domain)]);
        data.push(("right", &self.right, [right; 2]));
        data.extend(self.end_time.map(|_| ("initial", &self.initial, self.domain)));
        data
    }

    fn sample_times(&self, formula: &Formula) -> Vec<f64> {
        match self.end_time {
            Some(end) if formula.uses_t() => grid([0.0, end], TIME_SAMPLES).collect(),
            _ => vec![0.0],
        }
    }

    /// Quadrature points miss the ends of cells, so poles are sought here. An undefined value passes where it is
    /// isolated, as that of sin(x)/x is.
    fn check_for_poles(&self, key: &'static str, datum: &Formula, range: [f64; 2]) -> Result<(), Error> {
        let divisors = datum.divisors();
        let points: Vec<Point> =
            grid(range, SPACE_SAMPLES).chain(Line::in_space(range, 0.0).roots(&divisors)).map(Point::from).collect();
        let mut times = if key == "initial" { vec![0.0] } else { self.sample_times(datum) };
        if times.len() > 1 {
            times.extend(Line::in_time(times[TIME_SAMPLES], 0.0).roots(&divisors));
        }
        let (mut sampler, mut values) = (Sampler::new(datum, &points), vec![0.0; points.len()]);
        for (index, &t) in times.iter().enumerate() {
            sampler.sample(t, &mut values);
            let at_start = index == 0 && times.len() > 1;
            let undefined = |i: usize| !at_start && i < SPACE_SAMPLES && values[i].is_nan() && values[i + 1].is_nan();
            if let Some(i) = (0..points.len()).find(|&i| values[i].is_infinite() || undefined(i)) {
                return Err(self.not_finite(key, points[i], t));
            }
        }
        Ok(())
    }

    fn minimum(&self, formula: &Formula) -> f64 {
        let points: Vec<Point> = grid(self.domain, SPACE_SAMPLES).map(Point::from).collect();
        let (mut sampler, mut values) = (Sampler::new(formula, &points), vec![0.0; points.len()]);
        let (mut least, mut x, mut t) = (f64::INFINITY, self.domain[0], 0.0);
        for time in self.sample_times(formula) {
            sampler.sample(time, &mut values);
            for (point, &value) in points.iter().zip(&values) {
                if value < least {
                    (least, x, t) = (value, point.rounded(), time);
                }
            }
        }
        let end = self.end_time.filter(|_| formula.uses_t()).unwrap_or(0.0);
        let (mut dx, mut dt) = (self.length() / SPACE_SAMPLES as f64, end / TIME_SAMPLES as f64);
        for _ in 0..24 {
            (dx, dt) = (dx / 2.0, dt / 2.0);
            for (step_x, step_t) in
                [(dx, 0.0), (-dx, 0.0), (0.0, dt), (0.0, -dt)].into_iter().filter(|step| *step != (0.0, 0.0))
            {
                let trial = ((x + step_x).clamp(self.domain[0], self.domain[1]), (t + step_t).clamp(0.0, end));
                let value = formula.value(trial.0.into(), trial.1);
                if value < least {
                    (least, x, t) = (value, trial.0, trial.1);
                }
            }
        }
        least
    }
}

pub(crate) fn grid([from, to]: [f64; 2], intervals: usize) -> impl Iterator<Item = f64> {
    (0..=intervals).map(move |i| if i == intervals { to } else { from + (to - from) * i as f64 / intervals as f64 })
}
