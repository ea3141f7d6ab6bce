//! A problem that is given by `equation` and `conditions`.

use crate::reader::SetupReader;
use crate::text::number_text;
use crate::{Key, SetupError};
use layerlab_formula::{Equation, Formula, Residual};
use layerlab_solver::{Problem, Statement};

/// The name that stands for the source where `exact` is to give it.
const SOURCE: &str = "f";

/// The two texts, as they were read.
#[derive(Clone, Debug)]
pub(crate) struct TypedEquations {
    pub equations: Vec<Equation>,
    pub conditions: Vec<Equation>,
    pub is_source_derived: bool,
}

impl SetupReader<'_> {
    pub fn typed_problem(&mut self, text: &str, eps: f64) -> Result<(Problem, TypedEquations), SetupError> {
        if let Some(key) = [Key::A, Key::B, Key::F, Key::Shift].into_iter().find(|&key| self.has(key)) {
            let reason = "cannot stand beside equation; write it into the equation, or move it under [parameters]";
            return Err(SetupError::about(key.name(), reason));
        }
        let typed = self.texts(text)?;
        let statement = Statement::with_constants(&typed.equations, &typed.conditions, &self.constants)?;
        let mut problem = Problem::stated(eps, statement.clone());
        if !self.has(Key::Domain) {
            problem.domain = match self.number(Key::EndTime) {
                Ok(Some(end)) if self.scope.variables() == "t" => [0.0, end],
                _ => self.named_domain(&statement, &problem)?,
            };
        }
        if statement.has_time() {
            problem.end_time = self.number(Key::EndTime)?;
        }
        problem.mode = self.count(Key::Mode)?;
        self.fill(&mut problem)?;
        let mut data = problem.data();
        for (unknown, own) in data.iter_mut().enumerate() {
            let Some(initial) = statement.initial_of(unknown) else { continue };
            if self.has(Key::Initial) {
                return Err(SetupError::about(
                    Key::Initial.name(),
                    "is given twice: a condition at t = 0 gives it too",
                ));
            }
            own.initial = initial.clone();
        }
        problem.set_data(data);
        problem.derive_conditions();
        problem.check()?;
        if typed.is_source_derived {
            problem.derive_source();
        }
        Ok((problem, typed))
    }

    fn texts(&self, text: &str) -> Result<TypedEquations, SetupError> {
        let read = Equation::parse_system(text, &self.scope)
            .map_err(|error| SetupError::in_formula(Key::Equation.name(), text, &error));
        let (equations, is_source_derived) = match read {
            Ok(equations) => {
                let is_open = !equations.iter().all(Equation::has_right_side);
                (equations, is_open && self.has(Key::Exact))
            }
            Err(error) => (vec![self.with_open_source(text).ok_or(error)?], true),
        };
        let text = self.setup.text(Key::Conditions).unwrap_or("");
        let conditions = match text {
            "" => Vec::new(),
            _ => equations[0]
                .parse_conditions(text, &self.scope)
                .map_err(|error| SetupError::in_formula(Key::Conditions.name(), text, &error))?,
        };
        Ok(TypedEquations { equations, conditions, is_source_derived })
    }

    /// The equation, where all that it lacks is a source f that `exact` can give.
    fn with_open_source(&self, text: &str) -> Option<Equation> {
        if !self.has(Key::Exact) || !self.scope.is_free(SOURCE) {
            return None;
        }
        let read = |value: f64| {
            Equation::parse(text, &self.scope.clone().with_function(SOURCE, &Formula::constant(value))).ok()
        };
        let equation = read(0.0)?;
        let is_source_only = match (equation.linear(), read(1.0)?.linear(), equation.residual()) {
            (Ok(first), Ok(second), _) => first.terms == second.terms,
            (.., Ok(Residual { formula, reads, .. })) => {
                let by_source = formula.derivative_by(SOURCE);
                reads.iter().all(|read| by_source.derivative_by(&read.name).is_zero())
            }
            // What is wrong with it is told later.
            _ => true,
        };
        is_source_only.then_some(equation)
    }

    /// The ends that the conditions name, or else the integrals. `problem` has the default.
    fn named_domain(&self, statement: &Statement, problem: &Problem) -> Result<[f64; 2], SetupError> {
        let (mut places, default) = (statement.places(), problem.domain);
        if places.iter().all(|&x| x == places[0]) {
            places.extend(statement.limits());
        }
        let left = places.iter().copied().fold(f64::INFINITY, f64::min);
        let right = places.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        if left < right {
            return Ok([left, right]);
        }
        let Some(&only) = places.first() else { return Ok(default) };
        let other_key = if only == default[0] { Key::Right } else { Key::History };
        let has_other_end = default.contains(&only) && (self.has(other_key) || self.has(Key::Exact));
        if has_other_end || problem.is_collocated() && (default[0]..default[1]).contains(&only) {
            return Ok(default);
        }
        let ([x, _], place) = (problem.variables(), number_text(only));
        let reason = match places.len() {
            1 => format!("are too few: they name only {x} = {place}. Add one for the other end, or set domain"),
            _ => format!("name only {x} = {place}; set domain, which says where the solution goes from there"),
        };
        let length = self.setup.text(Key::Conditions).map_or(0, |text| text.chars().count());
        Err(SetupError { span: Some(0..length), ..SetupError::about(Key::Conditions.name(), reason) })
    }
}
