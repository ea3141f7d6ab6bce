//! Passes that change the variable or the order of a model: an unknown end, a mirror image, and first order.

use super::functional::{Functional, IntegralTerm};
use super::mixed::SideCondition;
use super::residual::{Argument, Residual};
use super::side_conditions::HIGHEST_COEFFICIENT;
use super::statement::is_same_end;
use super::{Field, Model, constant};
use crate::limits::MAX_ORDER;
use crate::numerics::grid;
use crate::{Error, Formula, Key};
use layerlab_formula::Integral;

impl Model {
    /// The same in the variable ξ, with x = `origin` + `ratio`·(ξ − `origin`). The places of its reads stay.
    fn stretched(&self, origin: f64, ratio: &Formula) -> Self {
        let origin = Formula::constant(origin);
        let place = |xi: &Formula| &origin + &(ratio * &(xi - &origin));
        let in_xi = |formula: &Formula, arguments: &[&Argument]| {
            arguments.iter().fold(formula.substitute(&place(&Formula::x()), &Formula::t()), |own, argument| {
                let order = if argument.x_order == HIGHEST_COEFFICIENT { 0 } else { argument.x_order };
                own.with_formula(
                    &argument.name,
                    &(0..order).fold(Formula::input(&argument.name), |own, _| &own / ratio),
                )
            })
        };
        let stretch = |integral: &mut IntegralTerm| {
            let integrand = in_xi(&integral.integrand, &integral.arguments.iter().collect::<Vec<_>>());
            integral.integrand =
                ratio * &integrand.with_formula(Integral::OUTER, &place(&Formula::input(Integral::OUTER)));
            integral.limits =
                integral.limits.each_ref().map(|limit| &origin + &(&(&in_xi(limit, &[]) - &origin) / ratio));
        };
        let mut other = self.to_rewrite();
        let arguments: Vec<&Argument> = self.arguments.iter().collect();
        other.residuals.iter_mut().for_each(|residual| residual.change(|formula| in_xi(formula, &arguments)));
        let mixed = other.mixed_mut();
        mixed.integrals.iter_mut().for_each(stretch);
        for Functional { formula, reads, integrals } in mixed.conditions.iter_mut().map(|own| &mut own.functional) {
            *formula = in_xi(formula, &reads.iter().map(|read| &read.argument).collect::<Vec<_>>());
            integrals.iter_mut().for_each(stretch);
        }
        other
    }

    /// With an unknown end held where it starts, and the derivatives scaled instead.
    pub(super) fn with_fixed_domain(self) -> Result<Self, Error> {
        let Some((end, place)) = &self.mixed().free_end else { return Ok(self) };
        let origin = self.domain[1 - end];
        let is_at_an_end = |x: f64| self.domain.iter().any(|&end| is_same_end(end, x));
        let mixed = self.mixed();
        let is_whole = |limit: &Formula| *limit == Formula::x() || limit == place || constant(limit) == Some(origin);
        if mixed.is_unbounded.contains(&true)
            || !self.shifts().is_empty()
            || !mixed.conditions.iter().flat_map(|own| &own.functional.reads).all(|read| is_at_an_end(read.x.rounded()))
            || !mixed.all_integrals().flat_map(|own| &own.limits).all(is_whole)
        {
            let reason = "name an unknown end; the other must then be finite, and shifts and inner places are not solved with it";
            return Err(Error::invalid(Key::Conditions, reason));
        }
        let ratio = &(place - &Formula::constant(origin)) / &Formula::constant(self.domain[*end] - origin);
        Ok(self.stretched(origin, &ratio))
    }

    /// In −x.
    pub fn mirrored(&self) -> Self {
        let mut other = self.stretched(0.0, &Formula::constant(-1.0));
        other.mixed_mut().is_mirrored = true;
        other.domain = [-self.domain[1], -self.domain[0]];
        other.arguments.iter_mut().for_each(|argument| argument.shift *= -1.0);
        other.layer_points.iter_mut().for_each(|x| *x *= -1.0);
        for guess in other.guess.iter_mut().flat_map(|(_, all)| all) {
            *guess = guess.substitute(&-&Formula::x(), &Formula::t());
        }
        for field in &mut other.fields {
            field.beyond = [1, 0].map(|end| field.beyond[end].substitute(&-&Formula::x(), &Formula::t()));
        }
        other.mixed_mut().implied.iter_mut().flat_map(|own| &mut own.reads).for_each(|read| read.x = -read.x);
        for condition in &mut other.mixed_mut().conditions {
            condition.functional.reads.iter_mut().for_each(|read| read.x = -read.x);
            condition.replaces.iter_mut().for_each(|own| own.x *= -1.0);
        }
        other
    }

    /// The field and the order that stand for a derivative of `field`.
    pub fn holder(&self, mut field: usize, mut order: usize) -> (usize, usize) {
        while let Some(slope) = self.fields[field].slope.filter(|_| order > 0 && order != HIGHEST_COEFFICIENT) {
            (field, order) = (slope, order - 1);
        }
        (field, order)
    }

    /// With a further field for each derivative below the highest, so that all are of first order.
    pub fn lowered(&self) -> Self {
        let mut other = self.to_rewrite();
        let mut links = Vec::new();
        for (first, field) in self.fields.iter().enumerate() {
            let mut last = first;
            for _ in 1..field.order {
                let next = other.fields.len();
                other.fields.push(Field { order: 1, exact: None, ..field.clone() });
                (other.fields[last].slope, other.fields[last].order) = (Some(next), 1);
                links.push([last, next]);
                last = next;
            }
        }
        let fields = other.clone();
        let lower = |own: &mut Argument| (own.unknown, own.x_order) = fields.holder(own.unknown, own.x_order);
        other.arguments.iter_mut().for_each(lower);
        let mixed = other.mixed_mut();
        mixed.integrals.iter_mut().flat_map(|own| &mut own.arguments).for_each(lower);
        for SideCondition { functional, replaces, .. } in &mut mixed.conditions {
            functional.reads.iter_mut().for_each(|read| lower(&mut read.argument));
            replaces.iter_mut().for_each(|own| (own.field, own.order) = fields.holder(own.field, own.order));
        }
        for residual in &mut other.residuals {
            residual.principal = fields.holder(residual.principal, MAX_ORDER).0;
        }
        for [field, next] in links {
            let slope = Argument { x_order: 1, ..Argument::value(&format!("#slope of {field}"), field) };
            let value = Argument::value(&format!("#link to {next}"), next);
            let formula = &Formula::input(&slope.name) - &Formula::input(&value.name);
            other.residuals.push(Residual {
                formula,
                size: Formula::constant(0.0),
                fluxes: Vec::new(),
                principal: field,
            });
            other.arguments.extend([slope, value]);
        }
        other
    }

    /// The end at which an initial value problem starts: all conditions are there, and nothing is read from ahead.
    pub fn start_of_a_march(&self) -> Option<usize> {
        let mixed = self.mixed();
        let starts_at = |&end: &usize| {
            let inwards = [1.0, -1.0][end];
            let is_behind =
                |limit: &Formula| grid(self.domain, 16).all(|x| inwards * (limit.value(x.into(), 0.0) - x) <= 0.0);
            mixed.conditions.iter().all(|own| own.replaces.is_some() || own.functional.is_at(self.domain[end]))
                && self.shifts().iter().all(|shift| inwards * shift < 0.0)
                && mixed.integrals.iter().flat_map(|own| &own.limits).all(is_behind)
        };
        let is_closed = self.end_time.is_none() && mixed.constants.is_empty() && !mixed.is_unbounded.contains(&true);
        (0..2).find(starts_at).filter(|_| is_closed && self.highest_order() > 0)
    }
}
