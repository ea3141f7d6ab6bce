//! Why a march cannot go on.

use super::failure::Failure;
use super::march::March;
use super::options::STEPS;
use crate::Error;
use crate::limits::text;
use crate::numerics::rounded;

impl March<'_> {
    pub fn limit_met(&self) -> Option<Error> {
        let limit = match () {
            () if self.tree.is_full() => format!("the limit of {} cells", self.tree.spans().count()),
            () if self.budget.left() < 0.0 || self.numbers > STEPS.most_numbers => "the limit of time or memory".into(),
            () => return None,
        };
        let cause = if self.integrators[0].switches.straddled_at == Some(self.now()) {
            "the equation jumps at a value that the solution has there, which takes many; a smooth switch, as with tanh, \
             takes fewer"
        } else if self.tree.is_full() {
            "the solution has too many layers or oscillations"
        } else {
            "fast changes, and thin fronts that move, need many"
        };
        let [now, steps] = [rounded(self.now(), 3), self.size_by_step.len() as f64].map(text);
        Some(Error::TooLarge(format!("{limit} was met at t = {now}, after {steps} steps; {cause}")))
    }

    /// For where no step is short enough.
    pub fn breakdown(&self) -> Error {
        let history = &self.integrators[0].history;
        let now = text(rounded(self.now(), 4));
        let Some(&size) = self.size_by_step.last() else {
            return match self.failure {
                Failure::Undefined(x) => Error::not_finite("equation", x, Some(0.0)),
                _ => Error::NotFound("no step from t = 0 can be taken, however short".into()),
            };
        };
        let before = history.step_at(0.99 * self.now());
        let earlier = self.size_by_step[before];
        Error::NotFound(match self.failure {
            _ if self.gaps.iter().any(|gaps| gaps[before] > STEPS.lost * earlier) => {
                format!(
                    "the equation magnifies small errors so much that by t = {now} they are as large as the solution"
                )
            }
            _ if size > STEPS.blow_up * earlier => format!("the solution blows up at about t = {now}"),
            Failure::Undefined(_) => format!("at about t = {now}, {}", self.failure.words()),
            _ if self.integrators[0].switches.straddled_at == Some(self.now()) => format!(
                "at about t = {now} no step passes a jump of the equation in the solution; a smooth switch, as with tanh, may"
            ),
            _ => format!("at about t = {now} the solution changes faster than any step can follow"),
        })
    }
}
