//! Why a march cannot go on.

use super::march::March;
use super::options::{EVENTS, STEPS};
use crate::backend::{Failure, SMOOTHLY};
use crate::estimate::{CANCELLATION, residuals_cancel};
use crate::limits::text;
use crate::model::Argument;
use crate::numerics::{grid, largest, rounded};
use crate::{Error, Key};

impl March<'_> {
    /// Whether the equation's own rounding errors are over the tolerance.
    fn loses_digits(&self) -> bool {
        let (model, state) = (&self.compiled.model, self.integrators[0].history.last());
        let cancels_at = |x: f64| {
            let value = |own: &Argument| state.derivative(own.unknown, x.into(), own.x_order);
            let values: Vec<f64> = model.arguments.iter().map(value).collect();
            residuals_cancel(model, &values, &self.sizes, (x.into(), self.now()), self.tolerance)
        };
        largest(&self.sizes) > 0.0 && grid(model.domain, 7).skip(1).take(6).all(cancels_at)
    }

    /// What keeps the steps short, where the equation shows it.
    fn hindrance(&self) -> Option<String> {
        if self.integrators[0].switches.straddled_at == Some(self.now()) {
            Some(format!("the equation jumps at a value that the solution has there; {SMOOTHLY}"))
        } else if self.loses_digits() {
            Some(CANCELLATION.into())
        } else {
            self.has_just_jumped()
                .then(|| "the data jump there; let them change over a short time or distance instead".into())
        }
    }

    fn has_just_jumped(&self) -> bool {
        self.jumps.weight(self.now() + self.shortest(self.now())) < 1.0
    }

    fn is_laborious(&self) -> bool {
        self.integrators[0].assembler.layout.mesh.cells().max(self.size_by_step.len()) > STEPS.laborious
    }

    pub fn limit_met(&self) -> Option<Error> {
        if self.integrators[0].switches.sliding_steps > EVENTS.sliding_steps {
            return Some(Error::NotFound(format!(
                "at about t = {} the solution meets a switch that pushes it back from both sides; {SMOOTHLY}",
                text(rounded(self.now(), 4))
            )));
        }
        let limit = match () {
            () if self.tree.is_full() => format!("the limit of {} cells", self.tree.spans().count()),
            () if self.budget.left() < 0.0 || self.numbers > STEPS.most_numbers => "the limit of time or memory".into(),
            () if self.is_laborious() && self.loses_digits() => "the limit of precision".into(),
            () => return None,
        };
        let cause = self.hindrance().unwrap_or_else(|| match self.tree.is_full() {
            true if self.growth.largest_exponent > -self.tolerance.ln() => {
                "an unstable state magnifies all errors".into()
            }
            true => "the solution has too many layers or oscillations".into(),
            false => "fast changes, and thin fronts that move, need many".into(),
        });
        let [now, steps] = [rounded(self.now(), 3), self.size_by_step.len() as f64].map(text);
        Some(Error::TooLarge(format!("{limit} was met at t = {now}, after {steps} steps; {cause}")))
    }

    /// For where no step is short enough.
    pub fn breakdown(&self) -> Error {
        let history = &self.integrators[0].history;
        let now = text(rounded(self.now(), 4));
        let Some(&size) = self.size_by_step.last() else {
            return match self.failure {
                Failure::Undefined(x) => Error::not_finite(Key::Equation, x, Some(0.0)),
                _ => Error::NotFound(match self.hindrance() {
                    Some(cause) => format!("no step from t = 0 can be taken, however short; {cause}"),
                    None => "no step from t = 0 can be taken, however short".into(),
                }),
            };
        };
        let before = history.step_at(0.99 * self.now());
        let earlier = self.size_by_step[before];
        Error::NotFound(match self.failure {
            _ if !self.has_just_jumped() && self.gaps.iter().any(|gaps| gaps[before] > STEPS.lost * earlier) => {
                format!(
                    "the equation magnifies small errors so much that by t = {now} they are as large as the solution"
                )
            }
            _ if !self.has_just_jumped() && size > STEPS.blow_up * earlier => {
                format!("the solution blows up at about t = {now}")
            }
            Failure::Undefined(_) => format!("at about t = {now}, {}", self.failure.words()),
            _ => match self.hindrance() {
                Some(cause) => format!("at about t = {now} no step can be taken; {cause}"),
                None => format!("at about t = {now} the solution changes faster than any step can follow"),
            },
        })
    }
}
