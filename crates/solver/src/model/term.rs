//! One term of the equation, in its strong form.

use crate::{Formula, Key, Point};

/// An offset that decides the side of a jump, and is far inside the thinnest layer.
pub(crate) const JUST_BESIDE: f64 = 1e-100;

/// What a term does with u and its coefficient c.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TermKind {
    /// c·u_t.
    Rate,
    /// −(c·u_x)_x.
    Diffusion,
    /// c·u_x.
    Convection,
    /// c·u.
    Reaction,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Term {
    /// The key of a problem file that the coefficient comes from.
    pub key: Key,
    pub kind: TermKind,
    pub coefficient: Formula,
    /// The term reads u at x + `shift`.
    pub shift: f64,
}

impl Term {
    pub fn new(key: Key, kind: TermKind, coefficient: Formula) -> Self {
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
            TermKind::Rate => &self.coefficient * &u.derivative_t(),
            TermKind::Diffusion => -&(&self.coefficient * &u.derivative_x()).derivative_x(),
            TermKind::Convection => &self.coefficient * &u.derivative_x(),
            TermKind::Reaction => &self.coefficient * &u,
        }
    }
}

/// What `factor`·(`jumping`)′ has beyond its values: a point mass wherever `jumping` jumps.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Jump {
    pub factor: Formula,
    pub jumping: Formula,
}

impl Jump {
    pub fn mass_at(&self, x: Point, t: f64) -> f64 {
        let rise = self.jumping.value(x.moved(JUST_BESIDE), t) - self.jumping.value(x.moved(-JUST_BESIDE), t);
        if rise == 0.0 { 0.0 } else { self.factor.value(x, t) * rise }
    }
}
