//! The condition at one end of the domain.

use crate::Formula;

/// One end of a problem's domain.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct End {
    /// Its place.
    pub x: f64,
    /// The kind of condition that was typed for it. Without one, `history` or `right` gives u there.
    pub condition: Option<ConditionKind>,
    /// Whether a shift reads u beyond it.
    pub is_passed: bool,
}

/// What a condition fixes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ConditionKind {
    /// The value.
    Dirichlet,
    /// The slope.
    Neumann,
    /// A sum of both.
    Robin,
}

/// `on_value`·u + `on_slope`·u_x = `data` at `x`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Condition {
    /// The key of a problem file that it comes from.
    pub key: &'static str,
    pub x: f64,
    pub on_value: Formula,
    pub on_slope: Formula,
    pub data: Formula,
}

impl Condition {
    pub fn dirichlet(key: &'static str, x: f64, value: Formula) -> Self {
        Self { key, x, on_value: Formula::constant(1.0), on_slope: Formula::constant(0.0), data: value }
    }

    /// u at its end, where the condition says that.
    pub fn fixed_value(&self) -> Option<Formula> {
        self.is_dirichlet().then(|| &self.data / &self.on_value)
    }

    pub fn kind(&self) -> ConditionKind {
        match (self.is_dirichlet(), self.on_value.is_zero()) {
            (true, _) => ConditionKind::Dirichlet,
            (false, true) => ConditionKind::Neumann,
            (false, false) => ConditionKind::Robin,
        }
    }

    pub fn is_dirichlet(&self) -> bool {
        self.on_slope.is_zero()
    }

    /// Its left side, for a known u.
    pub fn applied_to(&self, u: &Formula) -> Formula {
        &(&self.on_value * u) + &(&self.on_slope * &u.derivative_x())
    }

    pub fn formulas(&self) -> [&Formula; 3] {
        [&self.on_value, &self.on_slope, &self.data]
    }
}
