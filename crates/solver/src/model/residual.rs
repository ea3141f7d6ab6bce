//! An equation as a residual: a formula in x, t and its arguments.

use super::term::TermKind;
use crate::Formula;

/// A derivative of an unknown, at x + `shift` and t − `delay`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Argument {
    pub name: String,
    pub unknown: usize,
    pub x_order: usize,
    pub is_rate: bool,
    pub shift: f64,
    pub delay: f64,
}

impl Argument {
    pub fn is_local(&self) -> bool {
        self.shift == 0.0 && self.delay == 0.0
    }

    /// Of the term that it makes in a linearised equation.
    pub fn kind(&self) -> TermKind {
        match self.x_order {
            0 if self.is_rate => TermKind::Rate,
            0 => TermKind::Reaction,
            1 => TermKind::Convection,
            _ => TermKind::Diffusion,
        }
    }

    /// What this reads of a known `u`.
    pub(super) fn of(&self, u: &Formula) -> Formula {
        let mut own = if self.is_rate { u.derivative_t() } else { u.clone() };
        for _ in 0..self.x_order {
            own = own.derivative_x();
        }
        own.substitute(&self.place(), &self.time())
    }

    pub(super) fn place(&self) -> Formula {
        &Formula::x() + &Formula::constant(self.shift)
    }

    pub(super) fn time(&self) -> Formula {
        &Formula::t() - &Formula::constant(self.delay)
    }
}

/// One equation. A flux is a pair: its factor, and what is differentiated.
#[derive(Clone, Debug)]
pub(crate) struct Residual {
    pub formula: Formula,
    /// The sum of its terms' magnitudes, which sets its round-off.
    pub size: Formula,
    pub fluxes: Vec<[Formula; 2]>,
    /// The field whose second derivative it holds, or else one that no other equation has taken.
    pub principal: usize,
}

impl Residual {
    pub(super) fn change(&mut self, change: impl Fn(&Formula) -> Formula) {
        for formula in [&mut self.formula, &mut self.size].into_iter().chain(self.fluxes.as_flattened_mut()) {
            *formula = change(formula);
        }
    }

    pub fn fluxes_use(&self, argument: &Argument) -> bool {
        self.fluxes.as_flattened().iter().any(|part| part.uses_name(&argument.name))
    }
}

/// Each number once, in their order, and no zero.
pub(super) fn distinct_offsets(numbers: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut kept = Vec::new();
    for number in numbers {
        if number != 0.0 && !kept.contains(&number) {
            kept.push(number);
        }
    }
    kept
}
