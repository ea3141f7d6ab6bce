//! One linear equation with no delay, as a sum of terms. The tuned kernel and the prediction of layers read this view.

use super::residual::{Argument, Residual};
use super::term::{Jump, Term, TermKind};
use super::{Model, magnitude};
use crate::{Error, Formula};
use std::ops::Deref;
use std::sync::Arc;

/// Σ `terms` = `source`.
#[derive(Debug)]
pub(super) struct LinearForm {
    pub terms: Vec<Term>,
    pub source: Formula,
    /// These act at the layer points: times u on the left side, and as they are on the right.
    pub point_reactions: Vec<Jump>,
    pub point_sources: Vec<Jump>,
}

/// A [`Model`] that has a [`LinearForm`]. It has one field, and one condition at each end.
#[derive(Clone, Debug)]
pub(crate) struct LinearEquation {
    pub model: Arc<Model>,
    form: Arc<LinearForm>,
}

impl Deref for LinearEquation {
    type Target = Model;

    fn deref(&self) -> &Model {
        &self.model
    }
}

impl LinearEquation {
    pub fn of(model: &Arc<Model>) -> Option<Self> {
        Some(Self { form: model.linear.clone()?, model: model.clone() })
    }

    pub fn terms(&self) -> &[Term] {
        &self.form.terms
    }

    pub fn source(&self) -> &Formula {
        &self.form.source
    }

    pub fn point_reactions(&self) -> &[Jump] {
        &self.form.point_reactions
    }

    pub fn point_sources(&self) -> &[Jump] {
        &self.form.point_sources
    }

    pub fn initial(&self) -> &Formula {
        &self.fields[0].initial
    }

    /// The sum of the coefficients of the unshifted terms of one kind.
    pub fn coefficient(&self, kind: TermKind) -> Formula {
        let own = self.terms().iter().filter(|term| term.kind == kind && !term.is_shifted());
        own.fold(Formula::constant(0.0), |sum, term| &sum + &term.coefficient)
    }

    pub fn shifted_terms(&self) -> impl Iterator<Item = &Term> {
        self.terms().iter().filter(|term| term.is_shifted())
    }

    /// Such a jump joins the two cells beside it.
    pub fn flow_may_jump(&self) -> bool {
        self.coefficient(TermKind::Convection).may_jump()
    }

    pub fn coefficients_vary(&self) -> bool {
        let natural = self.conditions.iter().filter(|condition| !condition.is_dirichlet());
        let at_ends = natural.flat_map(|condition| [condition.on_value(), condition.on_slope()]);
        let at_jumps = self.point_reactions().iter().flat_map(|jump| [&jump.factor, &jump.jumping]);
        self.terms().iter().map(|term| &term.coefficient).chain(at_ends).chain(at_jumps).any(Formula::uses_t)
    }

    /// Whether any constant can be added to a solution.
    pub fn floats(&self) -> bool {
        let fixes_level = |term: &Term| matches!(term.kind, TermKind::Reaction | TermKind::Rate);
        !self.terms().iter().any(fixes_level)
            && self.point_reactions().is_empty()
            && self.conditions.iter().all(|condition| condition.on_value().is_zero())
    }

    /// What a shifted term reads beyond the domain.
    pub fn beyond_for(&self, term: &Term) -> &Formula {
        &self.fields[0].beyond[usize::from(term.shift > 0.0)]
    }

    /// Each term, with `u` for the unknown inside the domain.
    pub fn applied_to(&self, u: &Formula) -> Vec<Formula> {
        let applied = |term: &Term| {
            if !term.is_shifted() {
                return term.applied_to(u);
            }
            let [left, right] = self.domain.map(Formula::constant);
            let outside = term.applied_to(self.beyond_for(term));
            if term.shift < 0.0 {
                Formula::if_less(&term.argument(), &left, &outside, &term.applied_to(u))
            } else {
                Formula::if_less(&right, &term.argument(), &outside, &term.applied_to(u))
            }
        };
        self.terms().iter().map(applied).collect()
    }

    /// u at time `t`, at each end where a condition fixes it; 0 at any other.
    pub fn boundary_values(&self, t: f64) -> Result<[f64; 2], Error> {
        let mut values = [0.0; 2];
        for (value, condition) in values.iter_mut().zip(&self.conditions).filter(|(_, own)| own.is_dirichlet()) {
            let x = condition.x.into();
            *value = condition.data.value(x, t) / condition.on_value().value(x, t);
            if !value.is_finite() {
                return Err(self.not_finite(condition.key, x, t));
            }
        }
        Ok(values)
    }
}

impl LinearForm {
    /// The same equation as a residual, with its arguments.
    pub fn residual(&self) -> (Residual, Vec<Argument>) {
        let mut arguments: Vec<Argument> = Vec::new();
        let mut input = |x_order: usize, is_rate: bool, shift: f64| {
            let known =
                arguments.iter().position(|own| (own.x_order, own.is_rate(), own.shift) == (x_order, is_rate, shift));
            let index = known.unwrap_or(arguments.len());
            if known.is_none() {
                // No parameter has a space in its name.
                arguments.push(Argument {
                    name: format!("u {index}"),
                    unknown: 0,
                    x_order,
                    t_order: is_rate.into(),
                    shift,
                    delay: 0.0,
                });
            }
            Formula::input(&arguments[index].name)
        };
        let mut formula = -&self.source;
        let mut fluxes = Vec::new();
        for Term { kind, coefficient, shift, .. } in &self.terms {
            let term = match kind {
                TermKind::Rate => coefficient * &input(0, true, *shift),
                TermKind::Reaction => coefficient * &input(0, false, *shift),
                TermKind::Convection => coefficient * &input(1, false, *shift),
                TermKind::Diffusion => {
                    let [slope, curvature] = [1, 2].map(|order| input(order, false, *shift));
                    fluxes.push([Formula::constant(-1.0), coefficient * &slope]);
                    -&(&(coefficient * &curvature) + &(&coefficient.derivative_x() * &slope))
                }
            };
            formula = &formula + &term;
        }
        for Jump { factor, jumping } in &self.point_reactions {
            fluxes.push([factor * &input(0, false, 0.0), jumping.clone()]);
        }
        fluxes.extend(self.point_sources.iter().map(|Jump { factor, jumping }| [-factor, jumping.clone()]));
        (Residual { formula, size: magnitude(&self.source), fluxes, principal: 0 }, arguments)
    }
}
