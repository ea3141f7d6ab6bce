//! Passes that rewrite a model's residuals.

use super::residual::{Residual, jumps_in};
use super::{Model, magnitude};
use crate::Formula;
use std::sync::OnceLock;

impl Model {
    /// A copy without the views that a change would outdate.
    pub(super) fn to_rewrite(&self) -> Self {
        Self { linear: None, data: OnceLock::new(), ..self.clone() }
    }

    /// Writes into the residuals what shifts read beyond the domain, and delays before t = 0.
    /// Nothing lies beyond an end that is not `bounded`.
    pub(super) fn write_in_what_lies_beyond(&mut self, bounded: [bool; 2]) {
        let [left, right] = self.domain.map(Formula::constant);
        for argument in self.arguments.iter().filter(|argument| !argument.is_local()) {
            let own = &self.fields[argument.unknown];
            let mut whole = Formula::input(&argument.name);
            if argument.delay > 0.0 {
                whole = Formula::if_less(&Formula::constant(0.0), &argument.time(), &whole, &argument.of(&own.initial));
            }
            if argument.shift < 0.0 && bounded[0] {
                whole = Formula::if_less(&argument.place(), &left, &argument.of(&own.beyond[0]), &whole);
            } else if argument.shift > 0.0 && bounded[1] {
                whole = Formula::if_less(&right, &argument.place(), &argument.of(&own.beyond[1]), &whole);
            }
            for residual in &mut self.residuals {
                residual.change(|formula| formula.with_formula(&argument.name, &whole));
            }
        }
    }

    /// `formula`, with known functions for the unknowns.
    pub fn applied_to(&self, formula: &Formula, known: &[Formula]) -> Formula {
        let used = self.arguments.iter().filter(|argument| formula.uses_name(&argument.name));
        used.fold(formula.clone(), |own, argument| {
            own.with_formula(&argument.name, &argument.of(&known[argument.unknown]))
        })
    }

    /// Takes from each open equation what is left of it for `exact`, the point masses at that one's kinks too.
    pub(super) fn derive_sources(&mut self, exact: &[Formula], are_open: &[bool]) {
        let has_kinks = exact.iter().flat_map(Formula::switches).any(|switch| switch.uses_x());
        let mut residuals = self.residuals.clone();
        for (residual, _) in residuals.iter_mut().zip(are_open).filter(|(_, is_open)| **is_open) {
            residual.formula = &residual.formula - &self.applied_to(&residual.formula, exact);
            for [_, inner] in residual.fluxes.iter_mut().filter(|[_, inner]| has_kinks || inner.may_jump()) {
                *inner = &*inner - &self.applied_to(inner, exact);
            }
        }
        self.residuals = residuals;
    }

    pub fn jumps_in_an_unknown(&self) -> bool {
        self.residuals.iter().any(|residual| jumps_in(&residual.formula, &self.arguments))
    }

    pub fn uses_eps(&self) -> bool {
        self.residuals.iter().any(|residual| residual.formula.uses_name("eps"))
    }

    /// The same with another ε in its formulas. Parameters, shifts and the domain stay as they are.
    pub fn with_eps(&self, eps: f64) -> Self {
        let mut other = Self { eps, ..self.to_rewrite() };
        for residual in &mut other.residuals {
            residual.change(|formula| formula.with_constant("eps", eps));
        }
        let of_conditions = other.conditions.iter_mut().flat_map(|condition| {
            condition.traces.iter_mut().map(|trace| &mut trace.factor).chain([&mut condition.data])
        });
        for formula in of_conditions.chain(other.guess.iter_mut().flat_map(|(_, all)| all)) {
            *formula = formula.with_constant("eps", eps);
        }
        if let Some(mixed) = &mut other.mixed {
            mixed.change(&|formula| formula.with_constant("eps", eps));
        }
        other
    }

    /// The same, with each equation divided by the factor of its second derivative where that holds an unknown. A
    /// shock's equation is then a conservation law, and a step of Newton's method does not throw the shock about.
    pub fn normalised(&self) -> Self {
        let mut other = self.to_rewrite();
        let has_unknown = |formula: &Formula| self.arguments.iter().any(|argument| formula.uses_name(&argument.name));
        for Residual { formula, size, fluxes, .. } in &mut other.residuals {
            if let [[factor, inner]] = &mut fluxes[..]
                && has_unknown(factor)
                && self.arguments.iter().any(|argument| *inner == Formula::input(&argument.name))
                && self.arguments.iter().all(|argument| argument.x_order < 2 || !factor.uses_name(&argument.name))
            {
                *formula = &*formula / factor;
                *size = &*size / &magnitude(factor);
                *factor = Formula::constant(1.0);
            }
        }
        other
    }

    /// The same with the highest derivative of each field multiplied by `factor`.
    pub fn with_scaled_highest_derivatives(&self, factor: f64) -> Self {
        let mut other = self.to_rewrite();
        for argument in self.arguments.iter().filter(|own| own.x_order == self.fields[own.unknown].order.max(1)) {
            let scaled = &Formula::constant(factor) * &Formula::input(&argument.name);
            other
                .residuals
                .iter_mut()
                .for_each(|own| own.change(|formula| formula.with_formula(&argument.name, &scaled)));
        }
        other
    }

    /// The same with the derivatives in x of each equation multiplied by a factor, from the `least_order` on.
    pub fn with_scaled_derivatives(&self, least_order: usize, factors: &[f64]) -> Self {
        let mut other = self.to_rewrite();
        for (residual, &factor) in other.residuals.iter_mut().zip(factors) {
            let factor = Formula::constant(factor);
            let fluxes = std::mem::take(&mut residual.fluxes);
            for argument in self.arguments.iter().filter(|argument| argument.x_order >= least_order) {
                let scaled = &factor * &Formula::input(&argument.name);
                residual.change(|formula| formula.with_formula(&argument.name, &scaled));
            }
            residual.fluxes = fluxes.into_iter().map(|[outer, inner]| [&factor * &outer, inner]).collect();
        }
        other
    }
}
