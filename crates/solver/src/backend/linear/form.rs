//! The weak form of each kind of term. With its coefficient c, a term gives ∫ c · `trial`(u) · `test`(βv).

use crate::model::TermKind;

/// What is taken of a function.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum WeakPart {
    Value,
    Slope,
}

#[derive(Clone, Copy)]
pub(super) struct WeakForm {
    pub trial: WeakPart,
    pub test: WeakPart,
}

impl WeakForm {
    pub fn of(kind: TermKind) -> Self {
        match kind {
            // (c·u, v)_β, and the same of u_t.
            TermKind::Reaction | TermKind::Rate => Self { trial: WeakPart::Value, test: WeakPart::Value },
            // (c·u′, (βv)′), by parts.
            TermKind::Diffusion => Self { trial: WeakPart::Slope, test: WeakPart::Slope },
            // (c·u′, v)_β.
            TermKind::Convection => Self { trial: WeakPart::Slope, test: WeakPart::Value },
        }
    }
}
