//! The centre of a ball or a cylinder: an end at which the convection has a pole.

use super::Model;
use super::boundary::BoundaryCondition;
use super::survey::{CLOSE, STEEPEST_INTEGRABLE, grows_within};
use crate::limits::text;
use crate::{Error, Formula, Point};

impl Model {
    /// For a model that is not plain. It takes each convection at 0.5 for all arguments, which serves to find a pole.
    pub fn check_centres(&self) -> Result<(), Error> {
        let middle = self.domain[0].midpoint(self.domain[1]).into();
        for residual in &self.residuals {
            let field = residual.principal;
            let is_own = |condition: &&BoundaryCondition| condition.traces.iter().all(|trace| trace.field == field);
            let coefficient = |order: usize| {
                let own =
                    self.arguments.iter().find(|own| own.unknown == field && own.x_order == order && own.is_local())?;
                let slope = residual.formula.derivative_by(&own.name);
                Some(self.arguments.iter().fold(slope, |slope, argument| slope.with_constant(&argument.name, 0.5)))
            };
            for condition in self.conditions.iter().filter(is_own).filter(|own| !own.is_dirichlet()) {
                if let (Some(convection), Some(curvature)) = (coefficient(1), coefficient(2)) {
                    let sign = Formula::constant(-curvature.value(middle, 0.0).signum());
                    self.check_centre(condition, field, &(&sign * &convection))?;
                }
            }
        }
        Ok(())
    }

    /// Where the convection grows like 1/x, a bounded solution has no slope. Asking for none then picks that solution,
    /// if the flow leaves there. The weak form would drop any other condition in silence.
    pub(super) fn check_centre(
        &self,
        condition: &BoundaryCondition,
        field: usize,
        convection: &Formula,
    ) -> Result<(), Error> {
        if condition.is_dirichlet() {
            return Ok(());
        }
        let x = Point::from(condition.x);
        let inwards = if condition.x == self.domain[0] { self.length() } else { -self.length() };
        for t in self.sample_times(&(convection + &condition.data)) {
            let flow_in = |share: f64| inwards * convection.value(x.moved(share * inwards), t);
            let is_undefined = flow_in(CLOSE).is_nan();
            if convection.value(x, t).is_finite() || is_undefined || grows_within(STEEPEST_INTEGRABLE, flow_in) {
                continue;
            }
            let asks_for_more =
                [condition.factor(field, 0), &condition.data].iter().any(|part| part.value(x, t).abs() > 0.0);
            let fault = match (asks_for_more, flow_in(CLOSE) > 0.0) {
                (true, _) => "no solution meets this condition",
                (_, true) => "this condition leaves many solutions",
                _ => continue,
            };
            let cause =
                format!("the pole of the convection forces a slope of 0 at x = {}, so {fault}", text(condition.x));
            return Err(Error::Unsolvable(cause));
        }
        Ok(())
    }
}
