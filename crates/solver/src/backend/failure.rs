//! Why the equations on a mesh were not solved.

use crate::limits::text;
use crate::numerics::rounded;
use crate::{Error, Key, Point};

/// Advice for an equation that jumps at a value of its unknown.
pub(crate) const SMOOTHLY: &str = "write that switch smoothly, as with tanh";

/// Why an iteration gave no solution.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Failure {
    /// The equations are not finite there, for the iterate at the start.
    Undefined(Point),
    UndefinedCondition,
    Singular,
    Stalled,
    /// The limit of work or of cells was met.
    Spent,
    /// Cells cannot be thin enough there.
    Unresolved(Point),
}

impl Failure {
    pub fn words(self) -> String {
        let near = |x: Point| format!("near x = {}", text(rounded(x.rounded(), 4)));
        match self {
            Self::Undefined(x) => format!("the equation is not finite {}", near(x)),
            Self::UndefinedCondition => "a condition is not finite".into(),
            Self::Singular => "the linearised equation is singular".into(),
            Self::Stalled => "the residual of Newton's method stalls".into(),
            Self::Spent => "the limit of time or of cells is met".into(),
            Self::Unresolved(x) => format!("the solution is steeper {} than any cell can follow", near(x)),
        }
    }

    pub fn of_a_linear_problem(self) -> Error {
        match self {
            Self::Undefined(x) => Error::not_finite(Key::Equation, x, None),
            Self::UndefinedCondition => Error::invalid(Key::Conditions, "hold a value that is not finite"),
            Self::Unresolved(_) => Error::Unsolvable(self.words()),
            Self::Stalled => Error::singular(),
            _ => self.near_a_solution(),
        }
    }

    /// For an iteration that started from a rough solution.
    pub fn near_a_solution(self) -> Error {
        match self {
            Self::Spent => {
                Error::TooLarge("its layers or oscillations are beyond the limits of time and memory".into())
            }
            Self::Singular => Error::singular(),
            _ => Error::NotFound(format!("on finer cells, {}", self.words())),
        }
    }
}
