//! From an equation as it was typed to the terms that the solver knows. What it cannot solve is refused here, with
//! its place in the text.

use super::term::{Jump, Term, TermKind};
use crate::limits::text;
use crate::numerics::{grid, rounded};
use crate::{Error, Formula, Key};
use layerlab_formula::{Linear, LinearTerm, Place};

/// Different shifts in one equation.
pub(super) const MAX_SHIFTS: usize = 16;
/// The sign of a coefficient is read at so many places here; the survey looks closer.
const SIGN_SAMPLES: usize = 64;
const KEY: Key = Key::Equation;

/// Σ `terms` + the masses of `point_reactions` × u = `source`.
pub(super) struct Lowered {
    pub terms: Vec<Term>,
    pub point_reactions: Vec<Jump>,
    pub source: Formula,
    /// The typed equation was divided by this.
    pub divisor: Formula,
}

fn refusal(term: &LinearTerm, reason: &str) -> Error {
    Error::in_text(KEY, term.span.clone(), reason)
}

pub(super) fn x_order(term: &LinearTerm) -> usize {
    term.x_order + usize::from(term.inner.is_some())
}

/// The coefficient of the term's highest derivative.
fn leading(term: &LinearTerm) -> Formula {
    term.inner.as_ref().map_or(term.factor.clone(), |inner| &term.factor * inner)
}

/// Most equations are divided by ±1, which should not cost a division at each point.
pub(super) fn divided(formula: &Formula, divisor: &Formula) -> Formula {
    if *divisor == Formula::constant(-1.0) { -formula } else { formula / divisor }
}

fn shift_of(term: &LinearTerm) -> f64 {
    if let Place::Shifted(shift) = term.x { shift } else { 0.0 }
}

pub(super) fn has_time(linear: &Linear) -> bool {
    linear.terms.iter().any(|term| term.t_order > 0)
}

/// The different shifts, in the order of the text.
pub(super) fn shifts(linear: &Linear) -> Vec<f64> {
    let mut shifts = Vec::new();
    for term in linear.terms.iter().filter(|term| !term.factor.is_zero()) {
        if shift_of(term) != 0.0 && !shifts.contains(&shift_of(term)) {
            shifts.push(shift_of(term));
        }
    }
    shifts
}

fn check(term: &LinearTerm) -> Result<(), Error> {
    if shift_of(term) != 0.0 && term.inner.as_ref().is_some_and(Formula::may_jump) {
        return Err(refusal(term, "a coefficient that jumps cannot stand under a derivative together with a shift"));
    }
    Ok(())
}

/// The sum of the leading coefficients of some terms, with the first of them.
fn sum_of(linear: &Linear, is_chosen: fn(&LinearTerm) -> bool) -> Option<(&LinearTerm, Formula)> {
    let chosen = linear.terms.iter().filter(|term| is_chosen(term));
    let sum = chosen.clone().fold(Formula::constant(0.0), |sum, term| &sum + &leading(term));
    Some((chosen.clone().next()?, sum))
}

/// The one sign that `coefficient` has on the domain.
fn sign(term: &LinearTerm, coefficient: &Formula, domain: [f64; 2], t: f64) -> Result<f64, Error> {
    let value = |x: f64| coefficient.value(x.into(), t);
    let sign = value(domain[0].midpoint(domain[1])).signum();
    match grid(domain, if coefficient.uses_x() { SIGN_SAMPLES } else { 1 }).find(|&x| value(x) * sign <= 0.0) {
        Some(x) => {
            let time = if coefficient.uses_t() { format!(", t = {}", text(t)) } else { String::new() };
            let place = text(rounded(x, 3)) + &time;
            Err(refusal(
                term,
                &format!(
                    "the factor of this derivative must keep one sign, but is zero or changes it near x = {place}"
                ),
            ))
        }
        None => Ok(if sign < 0.0 { -1.0 } else { 1.0 }),
    }
}

/// What to divide the equation by, so that diffusion and mass are positive, the mass does not depend on time, and
/// what stands outside the second derivative does not jump.
fn divisor(linear: &Linear, domain: [f64; 2], end_time: Option<f64>) -> Result<Formula, Error> {
    let Some((second, curvature)) = sum_of(linear, |term| x_order(term) == 2) else {
        return Err(Error::invalid(KEY, "has no second derivative in x"));
    };
    let t = 0.5 * end_time.unwrap_or(0.0);
    let mut divisor = Formula::constant(-sign(second, &curvature, domain, t)?);
    let mut mass = Formula::constant(1.0);
    if let Some((rate, factor)) = sum_of(linear, |term| term.t_order == 1) {
        if end_time.is_none() {
            return Err(Error::invalid(Key::EndTime, "is missing; the equation has a derivative in time"));
        }
        if Formula::constant(sign(rate, &factor, domain, t)?) != divisor {
            let reason = "this diffuses backwards in time, which has no stable solution; change the sign of this term";
            return Err(refusal(second, reason));
        }
        if !factor.uses_x() || factor.uses_t() {
            divisor = factor.clone();
        }
        mass = factor;
    }
    let mut outer = linear.terms.iter().filter(|term| x_order(term) == 2).map(|term| divided(&term.factor, &divisor));
    if outer.clone().any(|factor| factor.may_jump()) {
        if outer.nth(1).is_some() || second.factor.uses_t() || mass.uses_t() {
            let reason =
                "a factor that jumps outside a second derivative must be the only such term, and be constant in time";
            return Err(refusal(second, reason));
        }
        let same_sign = Formula::constant(sign(second, &(&second.factor / &divisor), domain, t)?);
        return Ok(&same_sign * &second.factor);
    }
    Ok(divisor)
}

pub(super) fn lower(linear: &Linear, domain: [f64; 2], end_time: Option<f64>) -> Result<Lowered, Error> {
    for term in &linear.terms {
        check(term)?;
    }
    if shifts(linear).len() > MAX_SHIFTS {
        return Err(Error::invalid(KEY, format!("may have at most {MAX_SHIFTS} different shifts")));
    }
    let divisor = divisor(linear, domain, end_time)?;
    let mut lowered =
        Lowered { terms: Vec::new(), point_reactions: Vec::new(), source: divided(&linear.source, &divisor), divisor };
    for term in &linear.terms {
        let factor = divided(&term.factor, &lowered.divisor);
        let shift = shift_of(term);
        match (&term.inner, term.x_order) {
            (None, _) if term.t_order == 1 => lowered.add(TermKind::Rate, factor, 0.0),
            (None, _) => lowered.add(TermKind::Reaction, factor, shift),
            // g·(r·u)′ = g·r·u′ + g·r′·u, and the jumps of r.
            (Some(inner), 0) => {
                lowered.add(TermKind::Convection, &factor * inner, shift);
                lowered.add(TermKind::Reaction, &factor * &inner.derivative_x(), shift);
                if inner.may_jump() {
                    lowered.point_reactions.push(Jump { factor, jumping: inner.clone() });
                }
            }
            // g·(p·u′)′ = (g·p·u′)′ − g′·p·u′.
            (Some(inner), _) => {
                lowered.add(TermKind::Diffusion, -&(&factor * inner), 0.0);
                lowered.add(TermKind::Convection, -&(&factor.derivative_x() * inner), 0.0);
            }
        }
    }
    for term in lowered.terms.iter_mut().filter(|term| term.kind == TermKind::Rate) {
        // Such a mass is the divisor, although its formula does not show that the quotient is 1.
        if term.coefficient.uses_t() || !term.coefficient.uses_x() {
            term.coefficient = Formula::constant(1.0);
        }
    }
    Ok(lowered)
}

impl Lowered {
    fn add(&mut self, kind: TermKind, coefficient: Formula, shift: f64) {
        if coefficient.is_zero() {
            return;
        }
        match self.terms.iter_mut().find(|term| term.kind == kind && term.shift == shift) {
            Some(term) => term.coefficient = &term.coefficient + &coefficient,
            None => self.terms.push(Term { key: KEY, kind, coefficient, shift }),
        }
    }
}

/// Whether the second derivative drops out at an end, or a coefficient has a pole there that the tuned kernel does not
/// take. `has_slope` says whether the condition at an end holds the slope.
pub(super) fn is_singular_at_an_end(linear: &Linear, domain: [f64; 2], has_slope: [bool; 2]) -> bool {
    let uses_x = |term: &LinearTerm| term.factor.uses_x() || term.inner.as_ref().is_some_and(Formula::uses_x);
    linear.terms.iter().any(uses_x)
        && domain.into_iter().zip(has_slope).any(|(end, has_slope)| {
            let of_order = |order: usize| {
                let own = linear.terms.iter().filter(|term| x_order(term) == order && term.t_order == 0);
                own.map(|term| leading(term).value(end.into(), 1.0)).sum::<f64>()
            };
            of_order(2) == 0.0 || of_order(0).is_infinite() || !has_slope && of_order(1).is_infinite()
        })
}
