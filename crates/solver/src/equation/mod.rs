//! The equation, stated once: a sum of terms in u, a source, and the conditions. All that follows reads this, and
//! not the keys of a [`Problem`].

mod boundary;
mod corners;
mod data;
mod line;
mod problem;
mod survey;
mod term;

pub(crate) use boundary::Condition;
pub(crate) use data::Datum;
pub(crate) use line::Line;
pub use problem::Problem;
pub use survey::Survey;
pub(crate) use term::{Kind, Term};

use crate::numerics::first_not_finite;
use crate::{Error, Formula, Point};

/// Σ `terms` = `source` on `domain` × (0, `end_time`], or the same without time.
#[derive(Clone, Debug)]
pub(crate) struct Equation {
    pub domain: [f64; 2],
    pub end_time: Option<f64>,
    pub terms: Vec<Term>,
    pub source: Formula,
    /// Its jumps at the layer points are point sources.
    pub jumping_flux: Option<Formula>,
    /// At the left and the right end.
    pub conditions: [Condition; 2],
    /// u left of the domain.
    pub history: Formula,
    pub initial: Formula,
    pub exact: Option<Formula>,
    /// Then a source that is not finite is the fault of `exact`.
    pub is_source_derived: bool,
}

impl Equation {
    pub fn length(&self) -> f64 {
        self.domain[1] - self.domain[0]
    }

    /// The sum of the coefficients of the unshifted terms of one kind.
    pub fn coefficient(&self, kind: Kind) -> Formula {
        let own = self.terms.iter().filter(|term| term.kind == kind && !term.is_shifted());
        own.fold(Formula::constant(0.0), |sum, term| &sum + &term.coefficient)
    }

    pub fn shifted_terms(&self) -> impl Iterator<Item = &Term> {
        self.terms.iter().filter(|term| term.is_shifted())
    }

    pub fn coefficients_vary(&self) -> bool {
        self.terms.iter().any(|term| term.coefficient.uses_t())
    }

    /// Each term, with `u` for the unknown inside the domain.
    pub fn applied_to(&self, u: &Formula) -> Vec<Formula> {
        let applied = |term: &Term| {
            if !term.is_shifted() {
                return term.applied_to(u);
            }
            let left = Formula::constant(self.domain[0]);
            Formula::if_less(&term.argument(), &left, &term.applied_to(&self.history), &term.applied_to(u))
        };
        self.terms.iter().map(applied).collect()
    }

    pub fn not_finite(&self, key: &'static str, x: Point, t: f64) -> Error {
        match Error::not_finite(key, x, self.end_time.map(|_| t)) {
            Error::NotFinite { key: "f", place } if self.is_source_derived => {
                Error::invalid("exact", format!("gives an f that is not finite at {place}"))
            }
            error => error,
        }
    }

    /// Refuses the first value that is not finite.
    pub fn check_finite(&self, key: &'static str, values: &[f64], points: &[Point], t: f64) -> Result<(), Error> {
        match first_not_finite(values) {
            Some(index) => Err(self.not_finite(key, points[index], t)),
            None => Ok(()),
        }
    }

    /// What the two conditions prescribe at time `t`.
    pub fn boundary_values(&self, t: f64) -> Result<[f64; 2], Error> {
        let mut values = [0.0; 2];
        for (value, condition) in values.iter_mut().zip(&self.conditions) {
            *value = condition.value_at(t);
            if !value.is_finite() {
                return Err(self.not_finite(condition.key, condition.x.into(), t));
            }
        }
        Ok(values)
    }
}
