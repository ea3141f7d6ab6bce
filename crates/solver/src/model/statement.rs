//! Equations with their conditions, as they were typed.

use super::boundary::BoundaryCondition;
use super::residual::{Argument, distinct_offsets};
use super::typed::{check_read, has_time};
use crate::limits::text;
use crate::{Error, Formula, Key};
use layerlab_formula::{Equation, Linear, ParseError, Place};
use std::ops::Range;

const KEY: Key = Key::Conditions;
/// A condition's place and an end that differ by this many roundings are one number, computed in two ways.
const SAME_END: f64 = 4.0 * f64::EPSILON;

/// Equations of second order, with the conditions that were given for them.
#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    pub(super) form: Parsed,
    pub(super) conditions: Vec<StatedCondition>,
    initials: Vec<Option<Formula>>,
    pub(super) unknowns: Vec<String>,
    pub(super) variables: [String; 2],
    pub(super) is_linear: bool,
    /// For each equation: whether `exact` may give its source.
    pub(super) are_open: Vec<bool>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Parsed {
    /// One linear equation with no delay.
    Plain(Linear),
    General(Vec<layerlab_formula::Residual>),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct StatedCondition {
    pub condition: BoundaryCondition,
    /// It has no right side, so `exact` gives that.
    pub is_open: bool,
    span: Range<usize>,
}

fn in_text(key: Key) -> impl Fn(ParseError) -> Error {
    move |error| Error::in_text(key, error.span, error.message)
}

impl Parsed {
    fn of(equations: &[Equation]) -> Result<Self, Error> {
        if let [only] = equations
            && only.is_linear()
        {
            let linear = only.linear().map_err(in_text(Key::Equation))?;
            for term in &linear.terms {
                let x_order = term.x_order + usize::from(term.inner.is_some());
                check_read([term.x, term.t], [x_order, term.t_order], &term.span)?;
            }
            if linear.terms.iter().all(|term| term.t == Place::Shifted(0.0)) {
                return Ok(Self::Plain(linear));
            }
        }
        let residuals: Vec<layerlab_formula::Residual> =
            equations.iter().map(Equation::residual).collect::<Result<_, _>>().map_err(in_text(Key::Equation))?;
        for read in residuals.iter().flat_map(|residual| &residual.reads) {
            check_read([read.x, read.t], [read.x_order, read.t_order], &read.span)?;
        }
        Ok(Self::General(residuals))
    }
}

impl Statement {
    /// Refuses derivatives that are not solved, and conditions that are not linear or not each at one place. The rest
    /// is checked with the [`crate::Problem`], which knows the domain.
    pub fn new(equation: &Equation, conditions: &[Equation]) -> Result<Self, Error> {
        Self::system(std::slice::from_ref(equation), conditions)
    }

    /// As [`Self::new`], for all the equations that [`Equation::parse_system`] gave.
    pub fn system(equations: &[Equation], conditions: &[Equation]) -> Result<Self, Error> {
        let mut statement = Self {
            form: Parsed::of(equations)?,
            conditions: Vec::new(),
            initials: vec![None; equations.len()],
            unknowns: equations.iter().map(|equation| equation.unknown().into()).collect(),
            variables: equations.first().map(Equation::variables).unwrap_or_default(),
            are_open: equations.iter().map(|own| equations.len() == 1 || !own.has_right_side()).collect(),
            is_linear: equations.iter().all(Equation::is_linear),
        };
        let count = equations.len();
        if count == 0 || statement.reads().any(|read| read.unknown >= count) {
            return Err(Error::invalid(Key::Equation, "needs as many equations as it has unknowns"));
        }
        for condition in conditions {
            let linear = condition.linear().map_err(|mut error| {
                error.message += if condition.is_linear() { "" } else { "; nonlinear conditions are not solved yet" };
                in_text(KEY)(error)
            })?;
            statement.add(condition, linear)?;
        }
        Ok(statement)
    }

    fn add(&mut self, typed: &Equation, Linear { terms, source, .. }: Linear) -> Result<(), Error> {
        let refuse = |reason: String| Err(Error::in_text(KEY, typed.span(), reason));
        let Some(first) = terms.first() else {
            return refuse(format!("this says nothing about {}", self.unknowns.join(" or ")));
        };
        if terms.iter().any(|term| term.unknown >= self.unknowns.len()) {
            return refuse("this is about the unknown of another equation".into());
        }
        let u = &self.unknowns[first.unknown];
        if let [only] = &terms[..]
            && (only.x, only.t) == (Place::Shifted(0.0), Place::Fixed(0.0))
            && only.inner.is_none()
            && only.t_order == 0
        {
            if self.initials[only.unknown].replace(&source / &only.factor).is_some() {
                return refuse("there are too many conditions: this is a second one at t = 0".into());
            }
            return Ok(());
        }
        let Place::Fixed(x) = first.x else {
            return refuse(format!(
                "a condition must name its end, as in {u}(0) = 1; beyond the ends, history and right give {u}"
            ));
        };
        let mut condition = BoundaryCondition { key: KEY, x, traces: Vec::new(), data: source };
        for term in &terms {
            if term.x != first.x {
                return refuse("a condition must stay at one end; one that joins two places is not solved yet".into());
            }
            if term.t != Place::Shifted(0.0) || term.t_order > 0 || term.x_order > 0 {
                return refuse(format!("a condition may hold only {u} and its first derivative in x, at the time t"));
            }
            let parts = match &term.inner {
                Some(inner) => [&term.factor * &inner.derivative_x(), &term.factor * inner],
                None => [term.factor.clone(), Formula::constant(0.0)],
            };
            for (order, part) in parts.iter().enumerate() {
                condition.add(term.unknown, order, &part.substitute(&Formula::constant(x), &Formula::t()));
            }
        }
        if condition.traces.is_empty() {
            return refuse(format!("this says nothing about {u}, since its factors are zero"));
        }
        self.conditions.push(StatedCondition { condition, is_open: !typed.has_right_side(), span: typed.span() });
        Ok(())
    }

    /// What a general form reads of the unknowns; some of it more than once.
    pub(super) fn reads(&self) -> impl Iterator<Item = &layerlab_formula::Read> {
        let residuals = if let Parsed::General(residuals) = &self.form { &residuals[..] } else { &[] };
        residuals.iter().flat_map(|residual| &residual.reads)
    }

    /// Whether an equation has a derivative in time.
    pub fn has_time(&self) -> bool {
        match &self.form {
            Parsed::Plain(linear) => has_time(linear),
            Parsed::General(_) => self.reads().any(|read| read.t_order > 0),
        }
    }

    /// The place of each condition.
    pub fn places(&self) -> Vec<f64> {
        self.conditions.iter().map(|given| given.condition.x).collect()
    }

    /// The first unknown at t = 0, where a condition says that.
    pub fn initial(&self) -> Option<&Formula> {
        self.initial_of(0)
    }

    /// The same for the unknown with this index.
    pub fn initial_of(&self, unknown: usize) -> Option<&Formula> {
        self.initials.get(unknown)?.as_ref()
    }

    /// The conditions at the left and at the right end. Each end takes at most `most`.
    pub(super) fn at_ends(&self, domain: [f64; 2], most: usize) -> Result<[Vec<BoundaryCondition>; 2], Error> {
        let [left, right] = domain.map(text);
        let mut found = [Vec::new(), Vec::new()];
        for StatedCondition { condition, span, .. } in &self.conditions {
            let x = condition.x;
            let reason = match domain.iter().position(|end| (end - x).abs() <= SAME_END * end.abs()) {
                Some(end) if found[end].len() < most => {
                    found[end].push(BoundaryCondition { x: domain[end], ..condition.clone() });
                    continue;
                }
                Some(_) if most == 1 && self.conditions.len() == 2 => format!(
                    "there are too many conditions at x = {}: each end takes one, and initial value problems are not solved yet",
                    text(x)
                ),
                Some(_) if most == 1 => format!("there are too many conditions at x = {}; each end takes one", text(x)),
                Some(_) => format!("there are too many conditions at x = {}; an end takes {most}", text(x)),
                None => {
                    let is_inside = domain[0] < x && x < domain[1];
                    let (side, others) =
                        if is_inside { ("inside", ", and others are not solved yet") } else { ("outside", "") };
                    format!(
                        "x = {} lies {side} the domain; a condition belongs at one of its ends, {left} or {right}{others}",
                        text(x)
                    )
                }
            };
            return Err(Error::in_text(KEY, span.clone(), reason));
        }
        Ok(found)
    }
}

fn offset(place: Place) -> f64 {
    if let Place::Shifted(offset) = place { offset } else { 0.0 }
}

impl Statement {
    pub(super) fn general_shifts(&self) -> Vec<f64> {
        distinct_offsets(self.reads().map(|argument| offset(argument.x)))
    }

    pub(super) fn delays(&self) -> Vec<f64> {
        distinct_offsets(self.reads().map(|argument| -offset(argument.t)))
    }

    pub(super) fn distinct_arguments(&self) -> Vec<Argument> {
        let mut arguments: Vec<Argument> = Vec::new();
        for argument in self.reads() {
            if arguments.iter().all(|known| known.name != argument.name) {
                arguments.push(Argument {
                    name: argument.name.clone(),
                    unknown: argument.unknown,
                    x_order: argument.x_order,
                    is_rate: argument.t_order > 0,
                    shift: offset(argument.x),
                    delay: -offset(argument.t),
                });
            }
        }
        arguments
    }
}
