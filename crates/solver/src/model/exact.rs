//! Whether a formula that is said to be the solution fits the data.

use super::{Model, magnitude};
use crate::{Formula, Key, Point};

/// A datum fits where it differs by less than this share of the sizes involved; second derivatives lose digits.
const FITS: f64 = 1e-9;

/// Where a formula is tried.
struct Trial<'a> {
    places: &'a [Point],
    times: [f64; 2],
    /// Of the solution.
    height: f64,
}

impl<'a> Trial<'a> {
    fn new(exact: &[Formula], places: &'a [Point], end_time: Option<f64>) -> Self {
        let end = end_time.unwrap_or(0.0);
        let heights = exact.iter().flat_map(|u| places.iter().map(|&x| u.value(x, end).abs()));
        // No simple fraction, at which a wrong formula might agree by chance.
        Self { places, times: [0.31 * end, end], height: heights.fold(0.0, f64::max) }
    }

    /// Whether `given` is not the sum of `parts`.
    fn differs(&self, given: &Formula, parts: &[Formula]) -> bool {
        let differs_at = |x: Point, t: f64| {
            let values = parts.iter().map(|part| part.value(x, t));
            let gap = given.value(x, t) - values.clone().sum::<f64>();
            gap.abs() > FITS * (values.map(f64::abs).sum::<f64>() + self.height)
        };
        self.places.iter().any(|&x| self.times.iter().any(|&t| differs_at(x, t)))
    }

    fn differs_at(&self, x: f64, given: &Formula, value: Formula) -> bool {
        Trial { places: &[x.into()], ..*self }.differs(given, &[value])
    }

    fn differs_at_first(&self, initial: &Formula, u: &Formula) -> bool {
        self.times[1] > 0.0 && Trial { times: [0.0; 2], ..*self }.differs(initial, std::slice::from_ref(u))
    }
}

impl Model {
    /// The key of the first datum that the exact solution does not fit, judged at `places` in the domain.
    pub fn misfit(&self, places: &[Point]) -> Option<Key> {
        let exact: Vec<Formula> = self.fields.iter().map(|field| field.exact.clone()).collect::<Option<_>>()?;
        let trial = Trial::new(&exact, places, self.end_time);
        for residual in &self.residuals {
            let term = |name: &str| magnitude(&(&residual.formula.derivative_by(name) * &Formula::input(name)));
            let size = self.arguments.iter().fold(residual.size.clone(), |sum, own| &sum + &term(&own.name));
            let [formula, size] = [&residual.formula, &size].map(|formula| self.applied_to(formula, &exact));
            if trial.differs(&size, &[size.clone(), formula]) {
                return Some(self.source_key());
            }
        }
        let unmet = self.conditions.iter().find(|own| trial.differs_at(own.x, &own.data, own.applied_to(&exact)));
        let starts_elsewhere =
            self.fields.iter().zip(&exact).any(|(field, u)| trial.differs_at_first(&field.initial, u));
        unmet.map(|condition| condition.key).or(starts_elsewhere.then_some(Key::Initial))
    }
}
