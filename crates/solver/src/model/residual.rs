//! An equation as a residual: a formula in x, t and its arguments.

use super::term::TermKind;
use crate::Formula;
use layerlab_formula::{Place, Read};

/// A derivative of an unknown, at x + `shift` and t − `delay`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Argument {
    pub name: String,
    pub unknown: usize,
    pub x_order: usize,
    pub t_order: usize,
    pub shift: f64,
    pub delay: f64,
}

impl Argument {
    pub(super) fn of_read(read: &Read) -> Self {
        let offset = |place: Place| if let Place::Shifted(offset) = place { offset } else { 0.0 };
        let Read { unknown, x_order, t_order, .. } = *read;
        Self { name: read.name.clone(), unknown, x_order, t_order, shift: offset(read.x), delay: -offset(read.t) }
    }

    /// A value with no shift and no delay.
    pub fn value(name: &str, unknown: usize) -> Self {
        Self { name: name.into(), unknown, x_order: 0, t_order: 0, shift: 0.0, delay: 0.0 }
    }
    pub fn is_rate(&self) -> bool {
        self.t_order > 0
    }

    pub fn is_local(&self) -> bool {
        self.shift == 0.0 && self.delay == 0.0
    }

    /// Of the term that it makes in a linearised equation.
    pub fn kind(&self) -> TermKind {
        match self.x_order {
            0 if self.is_rate() => TermKind::Rate,
            0 => TermKind::Reaction,
            1 => TermKind::Convection,
            _ => TermKind::Diffusion,
        }
    }

    /// What this reads of a known `u`.
    pub fn of(&self, u: &Formula) -> Formula {
        let mut own = (0..self.t_order).fold(u.clone(), |own, _| own.derivative_t());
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
    pub fn change(&mut self, change: impl Fn(&Formula) -> Formula) {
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

/// Those of `reads` that are at no fixed place, each once.
pub(super) fn distinct_arguments<'a>(reads: impl Iterator<Item = &'a Read>) -> Vec<Argument> {
    let mut arguments: Vec<Argument> = Vec::new();
    for read in reads.filter(|read| matches!(read.x, Place::Shifted(_))) {
        if arguments.iter().all(|known| known.name != read.name) {
            arguments.push(Argument::of_read(read));
        }
    }
    arguments
}

/// Whether `formula` jumps at a value of one of its `arguments`.
pub(super) fn jumps_in(formula: &Formula, arguments: &[Argument]) -> bool {
    let mut found = false;
    formula.with_offset_switches(&mut |g| {
        found |= arguments.iter().any(|argument| g.uses_name(&argument.name));
        None
    });
    found
}
