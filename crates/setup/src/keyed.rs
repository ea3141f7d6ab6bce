//! The paper's equation, given by the keys `a`, `b`, `f` and `shift`.

use crate::reader::SetupReader;
use crate::text::number_text;
use crate::{Key, Parameter, Setup, SetupError};
use layerlab_solver::{Formula, Method, Problem};

impl SetupReader<'_> {
    pub fn keyed_problem(&mut self, eps: f64) -> Result<Problem, SetupError> {
        if self.has(Key::Conditions) {
            return Err(SetupError::about(
                Key::Conditions.name(),
                "need an equation; with a, b and f, history and right give the ends",
            ));
        }
        let mut shift = self.number(Key::Shift)?;
        if shift.is_none() && self.has(Key::B) {
            shift = Some(1.0);
        }
        if let Some(shift) = shift
            && self.scope.is_free("delta")
        {
            self.define("delta", shift);
        }
        let a = self
            .formula(Key::A)?
            .ok_or_else(|| SetupError::about(Key::A.name(), "is missing; give it, or an equation, under [problem]"))?;
        let mut problem = Problem::new(eps, a);
        problem.end_time = self.number(Key::EndTime)?;
        self.fill(&mut problem)?;
        // A default shift with nothing to shift must not add layer points.
        if self.has(Key::Shift) || !problem.b.is_zero() {
            problem.shift = shift;
        }
        problem.check()?;
        if !self.has(Key::F) {
            problem.derive_source();
        }
        Ok(problem)
    }
}

impl Setup {
    /// The same problem with `equation` in place of the keys `a`, `b`, `f` and `shift`. It fails where those cannot be
    /// read.
    pub fn with_equation(&self) -> Result<Self, SetupError> {
        if self.has(Key::Equation) {
            return Ok(self.clone());
        }
        let problem = self.resolve()?.problem;
        let mut typed = self.replacing(&[(Key::A, ""), (Key::B, ""), (Key::F, ""), (Key::Shift, "")]);
        typed.put(Key::Equation, &equation_text(&problem, !self.has(Key::F) && problem.exact.is_some()));
        if !self.has(Key::Domain) {
            typed.put(Key::Domain, &problem.domain.map(number_text).join(", "));
        }
        // With no method at all, an equation would be solved to a tolerance.
        if !typed.has(Key::Tolerance) && Key::BY_HAND.iter().all(|&key| !typed.has(key)) {
            typed.put(Key::Mesh, Method::default().mesh.word());
        }
        // The keys define delta by themselves.
        if typed.resolve().is_err() && self.parameters().iter().all(|parameter| parameter.name != "delta") {
            typed.set_parameter(Parameter::new("delta", self.text(Key::Shift).unwrap_or("1")));
        }
        Ok(typed)
    }
}

fn equation_text(problem: &Problem, is_source_derived: bool) -> String {
    let in_time = problem.end_time.is_some();
    let mut text = String::from(if in_time { "u_t - eps^2*u_xx" } else { "-eps^2*u''" });
    text += &term(&problem.a, "u");
    if let Some(shift) = problem.acting_shift() {
        text += &term(&problem.b, &format!("u(x - {}{})", number_text(shift), if in_time { ", t" } else { "" }));
    }
    if is_source_derived { text } else { format!("{text} = {}", problem.f) }
}

/// ` + factor*unknown`, with no more signs and brackets than it needs.
fn term(factor: &Formula, unknown: &str) -> String {
    // As a factor of x it is printed with the brackets that a product needs.
    let product = (factor * &Formula::x()).to_string();
    match product.strip_suffix('x') {
        None => String::new(),
        Some(before) => match before.strip_prefix('-') {
            Some(negated) => format!(" - {negated}{unknown}"),
            None => format!(" + {before}{unknown}"),
        },
    }
}
