//! An equation with its conditions, as they were typed.

use super::Condition;
use super::typed::has_time;
use crate::limits::text;
use crate::{Error, Formula};
use layerlab_formula::{Equation, Linear, ParseError, Place};
use std::ops::Range;

const KEY: &str = "conditions";
/// A condition's place and an end that differ by this many roundings are one number, computed in two ways.
const SAME_END: f64 = 4.0 * f64::EPSILON;

/// A linear equation of second order, with the conditions that were given for it.
#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    pub(super) linear: Linear,
    pub(super) conditions: Vec<Given>,
    initial: Option<Formula>,
    pub(super) unknown: String,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Given {
    pub condition: Condition,
    /// It has no right side, so `exact` gives that.
    pub is_open: bool,
    span: Range<usize>,
}

impl Statement {
    /// Refuses what is not linear, and conditions that are not each at one place. The rest is checked with the
    /// [`crate::Problem`], which knows the domain.
    pub fn new(equation: &Equation, conditions: &[Equation]) -> Result<Self, Error> {
        let in_text = |key| move |error: ParseError| Error::in_text(key, error.span, error.message);
        let mut statement = Self {
            linear: equation.linear().map_err(in_text("equation"))?,
            conditions: Vec::new(),
            initial: None,
            unknown: equation.unknown().into(),
        };
        for condition in conditions {
            statement.add(condition, condition.linear().map_err(in_text(KEY))?)?;
        }
        Ok(statement)
    }

    fn add(&mut self, typed: &Equation, Linear { terms, source, .. }: Linear) -> Result<(), Error> {
        let u = typed.unknown();
        let refuse = |reason: String| Err(Error::in_text(KEY, typed.span(), reason));
        let Some(first) = terms.first() else { return refuse(format!("this says nothing about {u}")) };
        if let [only] = &terms[..]
            && (only.x, only.t) == (Place::Shifted(0.0), Place::Fixed(0.0))
            && only.inner.is_none()
            && only.t_order == 0
        {
            if self.initial.replace(&source / &only.factor).is_some() {
                return refuse("there are too many conditions: this is a second one at t = 0".into());
            }
            return Ok(());
        }
        let Place::Fixed(x) = first.x else {
            return refuse(format!(
                "a condition must name its end, as in {u}(0) = 1; beyond the ends, history and right give {u}"
            ));
        };
        let zero = Formula::constant(0.0);
        let mut condition = Condition { key: KEY, x, on_value: zero.clone(), on_slope: zero, data: source };
        for term in &terms {
            if term.x != first.x {
                return refuse("a condition must stay at one end; one that joins two places is not solved".into());
            }
            if term.t != Place::Shifted(0.0) || term.t_order > 0 || term.x_order > 0 {
                return refuse(format!("a condition may hold only {u} and its first derivative in x, at the time t"));
            }
            let [on_value, on_slope] = match &term.inner {
                Some(inner) => [&term.factor * &inner.derivative_x(), &term.factor * inner],
                None => [term.factor.clone(), Formula::constant(0.0)],
            };
            condition.on_value = &condition.on_value + &on_value;
            condition.on_slope = &condition.on_slope + &on_slope;
        }
        for part in [&mut condition.on_value, &mut condition.on_slope] {
            *part = part.substitute(&Formula::constant(x), &Formula::t());
        }
        if condition.on_value.is_zero() && condition.on_slope.is_zero() {
            return refuse(format!("this says nothing about {u}, since its factors are zero"));
        }
        self.conditions.push(Given { condition, is_open: !typed.has_right_side(), span: typed.span() });
        Ok(())
    }

    /// Whether the equation has a derivative in time.
    pub fn has_time(&self) -> bool {
        has_time(&self.linear)
    }

    /// The place of each condition.
    pub fn places(&self) -> Vec<f64> {
        self.conditions.iter().map(|given| given.condition.x).collect()
    }

    /// u at t = 0, where a condition says that.
    pub fn initial(&self) -> Option<&Formula> {
        self.initial.as_ref()
    }

    /// The condition at each end, where one was given.
    pub(super) fn at_ends(&self, domain: [f64; 2]) -> Result<[Option<Condition>; 2], Error> {
        let [left, right] = domain.map(text);
        let mut found = [None, None];
        for Given { condition, span, .. } in &self.conditions {
            let x = condition.x;
            let reason = match domain.iter().position(|end| (end - x).abs() <= SAME_END * end.abs()) {
                Some(end) if found[end].is_none() => {
                    found[end] = Some(Condition { x: domain[end], ..condition.clone() });
                    continue;
                }
                Some(_) => format!("there are too many conditions at x = {}; each end takes one", text(x)),
                None => {
                    let side = if domain[0] < x && x < domain[1] { "inside" } else { "outside" };
                    format!(
                        "x = {} lies {side} the domain; a condition belongs at one of its ends, {left} or {right}",
                        text(x)
                    )
                }
            };
            return Err(Error::in_text(KEY, span.clone(), reason));
        }
        Ok(found)
    }
}
