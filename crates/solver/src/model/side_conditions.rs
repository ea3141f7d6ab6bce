//! The conditions of a model of mixed order: the typed ones, the defaults, and their count.

use super::functional::{Functional, PointRead};
use super::mixed::{SideCondition, UnknownConstant};
use super::residual::Residual;
use super::statement::{Statement, in_text, is_same_end};
use super::{Field, Model};
use crate::limits::text;
use crate::{Error, Formula, Key, Point};
use layerlab_formula::Equation;

const KEY: Key = Key::Conditions;
/// The order of a [`PointRead`] that stands for the highest coefficient of its cell.
pub(crate) const HIGHEST_COEFFICIENT: usize = usize::MAX;

impl Model {
    /// `given` is the domain with its infinite ends.
    pub(super) fn add_conditions(&mut self, statement: &Statement, given: [f64; 2]) -> Result<(), Error> {
        let hidden = self.mixed().conditions.len();
        for typed in &statement.typed.conditions {
            let functional = self.typed_condition(typed)?;
            self.mixed_mut().conditions.push(SideCondition::new(KEY, functional));
        }
        for index in 0..self.mixed().conditions.len() {
            let span = index.checked_sub(hidden).map(|typed| statement.typed.conditions[typed].span());
            self.place_reads(index, given).map_err(|reason| match span {
                Some(span) => Error::in_text(KEY, span, reason),
                None => Error::invalid(Key::Equation, format!("cannot be read: {reason}")),
            })?;
        }
        // One on algebraic unknowns alone must follow from their equations.
        let is_algebraic = |own: &SideCondition| {
            let Functional { reads, integrals, .. } = &own.functional;
            own.key == KEY
                && integrals.is_empty()
                && !reads.is_empty()
                && statement.constants.is_empty()
                && reads.iter().all(|read| self.fields[read.argument.unknown].order == 0)
        };
        let (implied, kept): (Vec<_>, Vec<_>) = self.mixed().conditions.iter().cloned().partition(is_algebraic);
        let orders: usize = self.fields.iter().map(|field| field.order).sum();
        if kept.len() >= orders + hidden || statement.is_periodic {
            (self.mixed_mut().implied, self.mixed_mut().conditions) =
                (implied.into_iter().map(|own| own.functional).collect(), kept);
        }
        if statement.is_periodic {
            self.add_periodic_conditions()?;
        }
        self.release_jumps()?;
        let constants = statement.constants.len();
        let count =
            |model: &Self| model.mixed().conditions.iter().filter(|own| own.replaces.is_none()).count() - hidden;
        let typed = count(self);
        let is_eigenproblem = constants == 1 && typed <= orders && self.is_linear && self.is_homogeneous();
        let needed = orders + constants - usize::from(is_eigenproblem);
        if typed < needed {
            self.add_defaults(needed - typed, statement);
        }
        let surplus = count(self).saturating_sub(needed);
        if count(self) < needed || surplus > self.limits_at_infinity().count() {
            let reason = self.miscount(typed, needed, &statement.constants[..needed - orders]);
            return Err(match statement.typed.conditions.last().filter(|_| surplus > 0) {
                Some(last) => Error::in_text(KEY, last.span(), format!("these {reason}")),
                None => Error::invalid(KEY, reason),
            });
        }
        self.mixed_mut().surplus = surplus;
        self.add_interfaces()?;
        if let Some(idle) = statement
            .constants
            .iter()
            .find(|own| self.mixed().free_end.is_none() && !self.formulas().any(|formula| formula.uses_name(&own.name)))
        {
            return Err(Error::invalid(
                Key::Equation,
                format!("and its conditions do not hold the unknown {}", idle.name),
            ));
        }
        if is_eigenproblem { self.make_eigenproblem() } else { Ok(()) }
    }

    fn typed_condition(&mut self, typed: &Equation) -> Result<Functional, Error> {
        let refuse = |reason: String| Err(Error::in_text(KEY, typed.span(), reason));
        let form = typed.residual().map_err(in_text(KEY))?;
        let mut functional = Functional::of(&form);
        for read in &form.reads {
            let Field { name, order, t_order, .. } = &self.fields[read.unknown];
            if read.x_order > *order || read.t_order > *t_order || *order == 0 && self.end_time.is_some() {
                return refuse(match order {
                    0 => format!("{name} has no derivative in x in the equations, so it takes no condition"),
                    _ => format!("this is a higher derivative of {name} than the equations have"),
                });
            }
            if let Some(place) = read.place.as_ref().filter(|place| self.has_inputs(place)) {
                let end = self.domain.iter().position(|&end| is_same_end(end, place.value(Point::default(), 0.0)));
                match (end, &self.mixed().free_end) {
                    (Some(end), None) => self.mixed_mut().free_end = Some((end, place.clone())),
                    (Some(_), Some((_, known))) if known == place => {}
                    _ => {
                        return refuse(
                            "an unknown place must be an end of the domain, and only one end may be unknown".into(),
                        );
                    }
                }
            }
        }
        if functional.formula.uses_x() {
            return match &functional.reads[..] {
                [first, ..] if functional.is_at(first.x.rounded()) => {
                    functional.formula =
                        functional.formula.substitute(&Formula::constant(first.x.rounded()), &Formula::t());
                    Ok(functional)
                }
                _ => refuse("this reads several places, so x has no value in it".into()),
            };
        }
        if functional.formula.uses_t() && self.end_time.is_none() {
            return refuse("this depends on t, but the problem is stationary".into());
        }
        let exact: Option<Vec<Formula>> = self.fields.iter().map(|field| field.exact.clone()).collect();
        if let Some(exact) = exact.filter(|_| !typed.has_right_side()) {
            if !functional.integrals.is_empty() {
                return refuse("exact cannot give the right side of a condition with an integral; type that".into());
            }
            functional.formula = &functional.formula - &functional.applied_to(&exact);
        }
        Ok(functional)
    }

    /// Puts the reads at an end exactly there, and makes the others layer points. The error is a sentence.
    fn place_reads(&mut self, condition: usize, given: [f64; 2]) -> Result<(), String> {
        let (domain, mut inner) = (self.domain, Vec::new());
        for read in &mut self.mixed_mut().conditions[condition].functional.reads {
            let x = read.x.rounded();
            let is_apart = read.x.offset() != 0.0 && read.side() == 0.0;
            match given.iter().position(|&end| is_same_end(end, x)) {
                Some(end) if !is_apart || read.x.anchor() != given[end] => read.x = domain[end].into(),
                None if !(given[0] < x && x < given[1]) => {
                    return Err(format!(
                        "x = {} lies outside the domain, which runs from {} to {}",
                        text(x),
                        text(given[0]),
                        text(given[1])
                    ));
                }
                _ if is_apart => {}
                _ => inner.push(x),
            }
        }
        self.layer_points.extend(inner);
        Ok(())
    }

    /// Adds them only if they are just as many as are `missing`.
    fn add_defaults(&mut self, missing: usize, statement: &Statement) {
        let conditions = &self.mixed().conditions;
        let reads = || {
            conditions
                .iter()
                .filter(|own| own.key == KEY && own.replaces.is_none())
                .flat_map(|own| &own.functional.reads)
        };
        let is_open = |field: usize, end: usize| {
            !reads().any(|read| read.argument.unknown == field && read.x.rounded() == self.domain[end])
        };
        let is_in_time_alone =
            statement.variables[0] == statement.variables[1] && reads().all(|read| read.x.rounded() == self.domain[0]);
        let [mut bounded, mut others] = [Vec::new(), Vec::new()];
        for (equation, &Residual { principal: field, .. }) in self.residuals.iter().enumerate() {
            let Field { name, order, beyond, .. } = &self.fields[field];
            for end in (0..2).filter(|&end| is_open(field, end) && *order > 0) {
                let (x, key) = (self.domain[end], [Key::History, Key::Right][end]);
                let place = if self.mixed().is_unbounded[end] { x * f64::INFINITY } else { x };
                if self.is_singular_at(equation, end) && *order <= 2 && !self.mixed().is_unbounded[end] {
                    // The smooth solution is the one that a polynomial of lower degree can follow too.
                    let functional = Functional::giving(
                        PointRead::new(field, HIGHEST_COEFFICIENT, x.into()),
                        &Formula::constant(0.0),
                    );
                    bounded.push((
                        SideCondition::new(KEY, functional),
                        format!("{name} is smooth at {} = {}", statement.variables[0], text(x)),
                    ));
                    continue;
                }
                let count = if is_in_time_alone { *order * (1 - end) } else { usize::from(*order == 2) };
                let mut value = beyond[end].clone();
                for derivative in 0..count {
                    let there = value.substitute(&Formula::constant(x), &Formula::t());
                    let functional = Functional::giving(PointRead::new(field, derivative, x.into()), &there);
                    others.push((
                        SideCondition::new(key, functional),
                        format!("{name}{}({}) = 0", "'".repeat(derivative), text(place)),
                    ));
                    value = value.derivative_x();
                }
            }
        }
        if bounded.len() < missing {
            bounded.append(&mut others);
        }
        for (condition, words) in bounded.iter().filter(|_| bounded.len() == missing).cloned() {
            self.mixed_mut().defaults.push((condition.key, words));
            self.mixed_mut().conditions.push(condition);
        }
    }

    /// The rest of a sentence on the conditions, of which so many are `typed`. `constants` need one each.
    pub(super) fn miscount(&self, typed: usize, needed: usize, constants: &[UnknownConstant]) -> String {
        let of_field = |field: &Field| format!("{} for {}, which is of order {0} in x", field.order, field.name);
        let of_fields = self.fields.iter().filter(|field| field.order > 0).map(of_field);
        let reasons: Vec<String> =
            of_fields.chain(constants.iter().map(|own| format!("1 for the unknown {}", own.name))).collect();
        let fault = if typed < needed { "few" } else { "many" };
        let count = |count: usize| if count == 1 { "is" } else { "are" };
        let why = if reasons.is_empty() { "no unknown has a derivative in x".into() } else { reasons.join("; ") };
        format!("are too {fault}: there {} {typed}, and {needed} {} needed: {why}", count(typed), count(needed))
    }
}
