//! What can be said of a solution's trustworthiness before it is computed.

use super::discretisation::Discretisation;
use crate::model::TermKind;
use crate::numerics::grid;

const TIME_SAMPLES: usize = 16;

impl Discretisation {
    /// Whether the signs of the coefficients bound the solution by its data. Otherwise it may grow or oscillate, or
    /// there may be no single one. Only a plain problem is judged so.
    pub fn is_stable(&self) -> bool {
        let (Some(equation), survey) = (&self.analysis().linear, self.survey()) else { return false };
        let has_shifted_slope = equation.shifted_terms().any(|term| term.kind == TermKind::Convection);
        if has_shifted_slope || !equation.point_reactions().is_empty() || !self.ends_damp() {
            return false;
        }
        let [left, right] = [0, 1].map(|end| equation.conditions[end].is_dirichlet());
        let is_held = match (survey.min_c, survey.max_c) {
            (0.0, 0.0) => left || right,
            (least, most) => (least > 0.0 && left) || (most < 0.0 && right),
        };
        survey.min_margin > 0.0 || (survey.min_margin == 0.0 && (is_held || equation.end_time.is_some()))
    }

    /// A Robin end with the other sign feeds u.
    fn ends_damp(&self) -> bool {
        let equation = self.equation();
        equation.conditions.iter().zip([-1.0, 1.0]).all(|(condition, outwards)| {
            let x = condition.x.into();
            let damps = |t: f64| outwards * condition.on_value().value(x, t) * condition.on_slope().value(x, t) >= 0.0;
            equation.end_time.map_or_else(|| damps(0.0), |end| grid([0.0, end], TIME_SAMPLES).all(damps))
        })
    }
}
