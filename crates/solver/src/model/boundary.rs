//! Conditions: linear functionals of the fields' values and derivatives at one place.

use crate::{Formula, Key};
use std::sync::LazyLock;

/// One end of a problem's domain.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct End {
    /// Its place.
    pub x: f64,
    /// The kind of condition that was typed for it. Without one, `history` or `right` gives u there.
    pub condition: Option<ConditionKind>,
    /// Whether a shift or an integral reads u beyond it.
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
    /// The problem is [collocated](crate::Problem::is_collocated), and its conditions belong to no one end and unknown.
    Other,
}

/// Σ `traces` = `data` at `x`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct BoundaryCondition {
    /// The key of a problem file that it comes from.
    pub key: Key,
    pub x: f64,
    /// None has the factor 0.
    pub traces: Vec<Trace>,
    pub data: Formula,
}

/// `factor` times the derivative of a field of this `order` in x.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Trace {
    pub field: usize,
    pub order: usize,
    pub factor: Formula,
}

impl BoundaryCondition {
    /// It gives one derivative of one field.
    pub fn giving(key: Key, x: f64, field: usize, order: usize, data: Formula) -> Self {
        Self { key, x, traces: vec![Trace { field, order, factor: Formula::constant(1.0) }], data }
    }

    pub fn add(&mut self, field: usize, order: usize, factor: &Formula) {
        let factor = self.factor(field, order) + factor;
        self.traces.retain(|trace| (trace.field, trace.order) != (field, order));
        if !factor.is_zero() {
            self.traces.push(Trace { field, order, factor });
        }
    }

    pub fn factor(&self, field: usize, order: usize) -> &Formula {
        static ZERO: LazyLock<Formula> = LazyLock::new(|| Formula::constant(0.0));
        let trace = self.traces.iter().find(|trace| (trace.field, trace.order) == (field, order));
        trace.map_or(&ZERO, |trace| &trace.factor)
    }

    /// The factor of the first field's value.
    pub fn on_value(&self) -> &Formula {
        self.factor(0, 0)
    }

    /// The factor of the first field's slope.
    pub fn on_slope(&self) -> &Formula {
        self.factor(0, 1)
    }

    pub fn holds(&self, field: usize) -> bool {
        self.traces.iter().any(|trace| trace.field == field)
    }

    /// Whether it holds values alone.
    pub fn is_dirichlet(&self) -> bool {
        self.traces.iter().all(|trace| trace.order == 0)
    }

    /// The value that it gives a field, where it says that and no more.
    pub fn fixed_value(&self, field: usize) -> Option<Formula> {
        match &self.traces[..] {
            [only] if (only.field, only.order) == (field, 0) => Some(&self.data / &only.factor),
            _ => None,
        }
    }

    pub fn kind(&self, field: usize) -> ConditionKind {
        match [0, 1].map(|order| self.factor(field, order).is_zero()) {
            [_, true] => ConditionKind::Dirichlet,
            [true, false] => ConditionKind::Neumann,
            [false, false] => ConditionKind::Robin,
        }
    }

    /// Its left side, for known functions.
    pub fn applied_to(&self, known: &[Formula]) -> Formula {
        self.traces.iter().fold(Formula::constant(0.0), |sum, Trace { field, order, factor }| {
            &sum + &(factor * &(0..*order).fold(known[*field].clone(), |u, _| u.derivative_x()))
        })
    }

    /// Σ |factor|/Lᵒʳᵈᵉʳ: the size of its left side for fields of size 1 that vary over the `length` L.
    pub fn scale(&self, length: f64, t: f64) -> f64 {
        self.traces
            .iter()
            .map(|trace| trace.factor.value(self.x.into(), t).abs() / length.powi(trace.order as i32))
            .sum()
    }

    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.traces.iter().map(|trace| &trace.factor).chain([&self.data])
    }
}
