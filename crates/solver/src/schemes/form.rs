//! The weak form of each kind of term. With its coefficient c, a term gives ∫ c · `trial`(u) · `test`(βv).

use crate::equation::Kind;

/// What is taken of a function.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    Value,
    Slope,
}

#[derive(Clone, Copy)]
pub(super) struct Form {
    pub trial: Part,
    pub test: Part,
}

impl Form {
    pub fn of(kind: Kind) -> Self {
        match kind {
            // (c·u, v)_β, and the same of u_t.
            Kind::Reaction | Kind::Rate => Self { trial: Part::Value, test: Part::Value },
            // (c·u′, (βv)′), by parts.
            Kind::Diffusion => Self { trial: Part::Slope, test: Part::Slope },
            // (c·u′, v)_β.
            Kind::Convection => Self { trial: Part::Slope, test: Part::Value },
        }
    }
}
