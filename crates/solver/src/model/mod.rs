//! The problem, stated once: fields with their orders, a residual for each, and conditions. All that follows reads
//! the [`Model`], and not the keys of a [`Problem`]. One linear equation with no delay has a second view, as a sum of
//! terms: the [`LinearEquation`].

mod boundary;
mod build;
mod centre;
mod compiled;
mod coordinates;
mod corners;
mod data;
mod eigenproblem;
mod exact;
mod flow;
mod functional;
mod infinite_ends;
mod interfaces;
mod line;
mod linear;
mod mixed;
mod outline;
mod passes;
mod problem;
mod residual;
mod schedule;
mod side_conditions;
mod statement;
mod structure;
mod survey;
mod term;
mod typed;

pub(crate) use boundary::{BoundaryCondition, Trace};
pub use boundary::{ConditionKind, End};
pub(crate) use compiled::CompiledModel;
pub(crate) use data::{Datum, Role};
pub(crate) use functional::{Functional, IntegralTerm, PointRead};
pub(crate) use line::Line;
pub(crate) use linear::LinearEquation;
use linear::LinearForm;
use mixed::MixedOrder;
pub(crate) use mixed::{Continuity, Cut, SideCondition};
pub use outline::Outline;
pub use problem::{Data, Problem};
use residual::distinct_offsets;
pub(crate) use residual::{Argument, Residual};
pub(crate) use side_conditions::HIGHEST_COEFFICIENT;
pub use statement::Statement;
pub(crate) use statement::is_same_end;
pub use survey::Survey;
pub(crate) use term::{JUST_BESIDE, Term, TermKind};

use crate::numerics::first_not_finite;
use crate::{Error, Formula, Key, Point};

use std::sync::{Arc, OnceLock};

/// R_i(x, t, arguments) = 0 on `domain` × (0, `end_time`], or the same without time.
#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub domain: [f64; 2],
    pub end_time: Option<f64>,
    pub eps: f64,
    pub fields: Vec<Field>,
    pub arguments: Vec<Argument>,
    /// What is read beyond the domain or before t = 0 is written into these.
    pub residuals: Vec<Residual>,
    /// From left to right.
    pub conditions: Vec<BoundaryCondition>,
    /// Where Newton's method is to start, and the key that says so.
    pub guess: Option<(Key, Vec<Formula>)>,
    pub layer_points: Vec<f64>,
    /// In its fields, however many it has.
    pub is_linear: bool,
    /// It was typed as an equation, and not given by the paper's keys.
    pub is_typed: bool,
    /// Then a source that is not finite is the fault of `exact`.
    pub is_source_derived: bool,
    /// Where it is solved by collocation. `conditions` is then empty.
    pub mixed: Option<MixedOrder>,
    linear: Option<Arc<LinearForm>>,
    data: OnceLock<Vec<Datum>>,
}

/// An unknown function.
#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub name: String,
    /// Of its highest derivative in x.
    pub order: usize,
    /// And in t.
    pub t_order: usize,
    /// The field that holds its slope, once its order has been lowered.
    pub slope: Option<usize>,
    /// Its values at t = 0 and, for a delay, before that.
    pub initial: Formula,
    /// Its derivative in time at t = 0, where the equations are of second order in t.
    pub initial_rate: Formula,
    /// Its values left and right of the domain.
    pub beyond: [Formula; 2],
    pub exact: Option<Formula>,
}

impl Field {
    pub fn has_rate(&self) -> bool {
        self.t_order > 0
    }
    pub fn diffuses(&self) -> bool {
        self.order == 2
    }
}

/// The value of a formula that has neither x nor t.
pub(crate) fn constant(formula: &Formula) -> Option<f64> {
    (!formula.uses_x() && !formula.uses_t()).then(|| formula.value(Point::default(), 0.0))
}

/// For a formula that is to be read at many single places.
pub(crate) fn folded(formula: Formula) -> Formula {
    constant(&formula).map_or(formula, Formula::constant)
}

impl Model {
    pub fn length(&self) -> f64 {
        self.domain[1] - self.domain[0]
    }

    /// The residual whose principal is this field.
    pub fn equation_of(&self, field: usize) -> Option<usize> {
        self.residuals.iter().position(|residual| residual.principal == field)
    }

    pub fn shifts(&self) -> Vec<f64> {
        distinct_offsets(self.arguments.iter().map(|argument| argument.shift))
    }

    pub fn delays(&self) -> Vec<f64> {
        distinct_offsets(self.arguments.iter().map(|argument| argument.delay))
    }

    /// Those at the left end for 0, and at the right end for 1.
    pub fn conditions_at(&self, end: usize) -> impl Iterator<Item = &BoundaryCondition> {
        self.conditions.iter().filter(move |condition| condition.x == self.domain[end])
    }

    /// The places at which a condition gives the value of a field, each with that value.
    pub fn fixed_values(&self, field: usize) -> impl Iterator<Item = (f64, Formula)> {
        self.conditions.iter().filter_map(move |condition| Some((condition.x, condition.fixed_value(field)?)))
    }

    pub fn initial_values(&self) -> Vec<Formula> {
        self.fields.iter().map(|field| field.initial.clone()).collect()
    }

    /// The key to blame for the source.
    pub fn source_key(&self) -> Key {
        if self.is_typed { Key::Equation } else { Key::F }
    }

    pub fn not_finite(&self, key: Key, x: Point, t: f64) -> Error {
        match Error::not_finite(key, x, self.end_time.map(|_| t)) {
            Error::NotFinite { key, place } if key == self.source_key().name() && self.is_source_derived => {
                Error::invalid(Key::Exact, format!("gives an f that is not finite at {place}"))
            }
            error => error,
        }
    }

    /// Refuses the first value that is not finite.
    pub fn check_finite(&self, key: Key, values: &[f64], points: &[Point], t: f64) -> Result<(), Error> {
        match first_not_finite(values) {
            Some(index) => Err(self.not_finite(key, points[index], t)),
            None => Ok(()),
        }
    }
}

pub(crate) fn magnitude(formula: &Formula) -> Formula {
    Formula::if_less(formula, &Formula::constant(0.0), &-formula, formula)
}
