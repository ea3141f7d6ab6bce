//! One term of the equation, in its strong form.

use crate::Formula;

/// What a term does with u and its coefficient c.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// c·u_t.
    Rate,
    /// −(c·u_x)_x.
    Diffusion,
    /// c·u.
    Reaction,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Term {
    /// The key of a problem file that the coefficient comes from.
    pub key: &'static str,
    pub kind: Kind,
    pub coefficient: Formula,
    /// The term reads u at x + `shift`.
    pub shift: f64,
}

impl Term {
    pub fn new(key: &'static str, kind: Kind, coefficient: Formula) -> Self {
        Self { key, kind, coefficient, shift: 0.0 }
    }

    pub fn is_shifted(&self) -> bool {
        self.shift != 0.0
    }

    /// x + `shift`.
    pub fn argument(&self) -> Formula {
        &Formula::x() + &Formula::constant(self.shift)
    }

    pub fn applied_to(&self, u: &Formula) -> Formula {
        let u = u.substitute(&self.argument(), &Formula::t());
        match self.kind {
            Kind::Rate => &self.coefficient * &u.derivative_t(),
            Kind::Diffusion => &Formula::constant(0.0) - &(&self.coefficient * &u.derivative_x()).derivative_x(),
            Kind::Reaction => &self.coefficient * &u,
        }
    }
}
