//! Formulas of a solution, such as `u'(0)` or `lambda/eps`, each with its own error.

use crate::text::quoted;
use crate::{Answer, ResolvedSetup, SetupError};
use layerlab_formula::Equation;
use layerlab_solver::{Estimate, Quantity, Solution};

/// What errors call a formula.
const NAME: &str = "value";

/// A formula of values, derivatives, integrals and unknown constants, as [`ResolvedSetup::quantity`] has read it.
#[derive(Clone, Debug)]
pub struct QuantityFormula {
    text: String,
    formula: Equation,
}

impl ResolvedSetup {
    /// Reads a formula such as `u'(0)`, `u(0.5, 0.2)`, `int(u, x, 0, 1)` or `lambda/eps`. With no t it is for the end time.
    ///
    /// ```
    /// use layerlab_setup::Reading;
    ///
    /// let model = Reading::new("f''' + f*f''/2 = 0, f(0) = f'(0) = 0, f'(inf) = 1", &[], &[])?.complete()?.resolve()?;
    /// let shear = model.answer(0.0)?.quantity(&model.quantity("f''(0)")?)?;
    /// assert!((shear.value - 0.332_057_336_215_2).abs() <= shear.error && shear.error < 1e-7);
    /// # Ok::<(), layerlab_setup::Error>(())
    /// ```
    pub fn quantity(&self, text: &str) -> Result<QuantityFormula, SetupError> {
        let fault = |error| SetupError::in_formula(NAME, text, &error);
        let equation = match &self.typed {
            Some(typed) => typed.equations[0].clone(),
            None => Equation::parse(if self.problem.end_time.is_some() { "u_t = u_xx" } else { "u''" }, &self.scope)
                .map_err(fault)?,
        };
        Ok(QuantityFormula { text: text.into(), formula: equation.parse_quantity(text, &self.scope).map_err(fault)? })
    }
}

impl QuantityFormula {
    /// As it was typed.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Its value for a `solution`, and its error by the `estimate` of that. It fails where there is no value.
    pub fn of(&self, solution: &Solution, estimate: &Estimate) -> Result<Quantity, SetupError> {
        estimate
            .quantity(solution, &self.formula)
            .map_err(|error| SetupError::new(format!("{} has no value: {error}", quoted(&self.text))))
    }
}

impl Answer {
    /// See [`QuantityFormula::of`].
    pub fn quantity(&self, formula: &QuantityFormula) -> Result<Quantity, SetupError> {
        formula.of(&*self.solution()?, &self.estimate)
    }

    /// Each unknown constant, with its name.
    pub fn constants(&self) -> Result<Vec<(String, Quantity)>, SetupError> {
        if self.discretisation.problem().constants().is_empty() {
            return Ok(Vec::new());
        }
        Ok(self.estimate.constants(&*self.solution()?).into_iter().map(|(name, own)| (name.into(), own)).collect())
    }
}
