//! What a model of mixed order must be like to be solved: which equation gives which derivative, and its limits.

use super::Model;
use super::functional::IntegralTerm;
use super::mixed::UnknownConstant;
use super::residual::{Argument, Residual};
use crate::limits::text;
use crate::numerics::{grid, rounded};
use crate::{Error, Formula, Key, Point};
use layerlab_formula::{Integral, Read};

/// In all equations and conditions together.
const MAX_INTEGRALS: usize = 16;
/// The typed ones, and one for each value at a fixed place in an equation.
const MAX_CONSTANTS: usize = 16;
/// The sign of a leading coefficient is read at so many places.
const SIGN_SAMPLES: usize = 64;

impl Model {
    /// The highest derivative of each unknown must stand somewhere with no shift.
    pub(super) fn check_reads<'a>(&self, mut reads: impl Iterator<Item = &'a Read>) -> Result<(), Error> {
        let is_unmatched = |read: &&Read| {
            let matches = |own: &Argument| own.unknown == read.unknown && own.x_order >= read.x_order && own.is_local();
            !self.arguments.iter().any(matches)
        };
        match reads.find(is_unmatched) {
            Some(read) => {
                let reason = "the highest derivative of an unknown must also stand at x itself, with no shift or delay";
                Err(Error::in_text(Key::Equation, read.span.clone(), reason))
            }
            None => Ok(()),
        }
    }

    /// Gives each equation a field whose highest derivative it holds, by augmenting paths. Without such a matching the
    /// equations cannot be solved for those derivatives: their index is above 1 (Pantelides, 1988).
    pub(super) fn match_equations(&mut self) -> Result<(), Error> {
        let count = self.fields.len();
        let mut equations = vec![None; count];
        for equation in 0..count {
            if !self.augment(equation, &mut equations, &mut vec![false; count]) {
                let reason = match count {
                    1 => "holds its unknown only under an integral. Such an equation of the first kind is ill-posed"
                        .into(),
                    _ => format!(
                        "has an algebraic part of too high an index: equation {} cannot be solved for the highest derivative \
                         of any unknown that the others leave. Differentiate it until it can",
                        equation + 1
                    ),
                };
                return Err(Error::invalid(Key::Equation, reason));
            }
        }
        for (field, equation) in equations.into_iter().flatten().enumerate() {
            self.residuals[equation].principal = field;
        }
        Ok(())
    }

    /// `equations` has the equation of each field so far.
    fn augment(&self, equation: usize, equations: &mut [Option<usize>], seen: &mut [bool]) -> bool {
        for field in [equation].into_iter().chain(0..self.fields.len()) {
            if self.highest_derivatives(equation).any(|own| own.unknown == field)
                && !std::mem::replace(&mut seen[field], true)
                && equations[field].is_none_or(|other| self.augment(other, equations, seen))
            {
                equations[field] = Some(equation);
                return true;
            }
        }
        false
    }

    /// Those that an equation holds with no shift.
    pub fn highest_derivatives(&self, equation: usize) -> impl Iterator<Item = &Argument> {
        let is_highest = |own: &&Argument| own.is_local() && own.x_order == self.fields[own.unknown].order;
        self.arguments
            .iter()
            .filter(is_highest)
            .filter(move |own| self.residuals[equation].formula.uses_name(&own.name))
    }

    /// The factor of the highest derivative of an equation's principal, where that is known without a solution.
    pub(super) fn leading_coefficient(&self, equation: usize) -> Option<Formula> {
        let Residual { formula, principal, .. } = &self.residuals[equation];
        let highest =
            self.highest_derivatives(equation).filter(|own| own.unknown == *principal).max_by_key(|own| own.t_order)?;
        Some(formula.derivative_by(&highest.name)).filter(|factor| !self.has_inputs(factor))
    }

    /// Whether the leading coefficient of an equation vanishes at an end, by itself or beside that of a lower derivative.
    pub fn is_singular_at(&self, equation: usize, end: usize) -> bool {
        let (Some(leading), Residual { formula, principal, .. }) =
            (self.leading_coefficient(equation), &self.residuals[equation])
        else {
            return false;
        };
        let x = Point::from(self.domain[end]);
        let lower = self
            .arguments
            .iter()
            .filter(|own| own.unknown == *principal && own.is_local())
            .map(|own| formula.derivative_by(&own.name));
        let has_a_pole = |factor: Formula| {
            self.arguments
                .iter()
                .fold(factor, |own, argument| own.with_constant(&argument.name, 0.5))
                .value(x, 1.0)
                .is_infinite()
        };
        leading.value(x, 1.0) == 0.0 || lower.into_iter().any(has_a_pole)
    }

    /// Where it vanishes inside, the equation falls into two, each with conditions of its own.
    pub(super) fn check_leading_coefficient(&self) -> Result<(), Error> {
        let is_scalar = self.fields.len() == 1 && self.fields[0].order > 0;
        let Some(factor) = self.leading_coefficient(0).filter(|_| is_scalar) else { return Ok(()) };
        let t = 0.5 * self.end_time.unwrap_or(0.0);
        let inside: Vec<f64> = grid(self.domain, SIGN_SAMPLES).skip(1).take(SIGN_SAMPLES - 1).collect();
        let signs = |pair: &[f64]| [pair[0], pair[1]].map(|x| factor.value(x.into(), t));
        let is_cut = self.mixed().is_unbounded.contains(&true);
        // Far out on a half-line a factor may underflow.
        let changes = |[first, second]: [f64; 2]| first.signum() * second < 0.0 || second == 0.0 && !is_cut;
        match inside.windows(2).find(|pair| changes(signs(pair))) {
            Some(pair) => {
                let place = text(rounded(pair[1], 3));
                let reason = format!(
                    "has a highest derivative whose factor must keep one sign, but is zero or changes it near x = {place}"
                );
                Err(Error::invalid(Key::Equation, reason))
            }
            None => Ok(()),
        }
    }

    pub(super) fn check_sizes(&self) -> Result<(), Error> {
        let mixed = self.mixed();
        let jumps_at_a_constant =
            |switch: Formula| switch.uses_x() && mixed.constants.iter().any(|own| switch.uses_name(&own.name));
        let is_moved = |limit: &Formula| limit.uses_t() || mixed.free_end.is_none() && self.has_inputs(limit);
        let reason = match () {
            () if mixed.all_integrals().count() > MAX_INTEGRALS => {
                format!("may have at most {MAX_INTEGRALS} integrals, with those of its conditions")
            }
            () if mixed.constants.len() > MAX_CONSTANTS => {
                format!(
                    "may have at most {MAX_CONSTANTS} unknown constants, values at fixed places and definite integrals"
                )
            }
            () if self.outputs().iter().filter(|own| own.may_jump()).flat_map(Formula::switches).any(jumps_at_a_constant) => {
"jumps at a place that is an unknown constant, which is not solved yet; make that place the end of the domain".into()
}
() if mixed.all_integrals().any(IntegralTerm::jumps_in_a_field) => "has an integrand that jumps at a value of an unknown; write that smoothly, as with tanh".into(),
() if mixed.all_integrals().flat_map(|own| &own.limits).any(is_moved) => {
                "has an integral whose limits are not known functions of x".into()
            }
            () if mixed
                .all_integrals()
                .flat_map(|own| &own.arguments)
                .any(|own| !own.is_local() || own.x_order > self.fields[own.unknown].order) =>
            {
                "has an integral of a shifted term, or of a higher derivative than stands outside it".into()
            }
            () if mixed
                .conditions
                .iter()
                .flat_map(|own| &own.functional.integrals)
                .any(|own| own.integrand.uses_name(Integral::OUTER)) =>
            {
                return Err(Error::invalid(Key::Conditions, "may hold x only as the variable of an integral"));
            }
            () => return Ok(()),
        };
        Err(Error::invalid(Key::Equation, reason))
    }

    /// Whether each constant has a known factor, or is an eigenvalue.
    pub(super) fn has_linear_constants(&self) -> bool {
        let mixed = self.mixed();
        let names: Vec<String> = mixed.conditions.iter().flat_map(|own| own.functional.input_names()).collect();
        let is_known = |factor: Formula| !self.has_inputs(&factor) && names.iter().all(|name| !factor.uses_name(name));
        let is_linear = |own: &UnknownConstant| {
            self.formulas().all(|formula| is_known(formula.derivative_by(&own.name)))
                && mixed.all_integrals().all(|integral| !integral.integrand.uses_name(&own.name))
        };
        mixed.mode.is_some() || mixed.free_end.is_none() && mixed.constants.iter().all(is_linear)
    }
}
