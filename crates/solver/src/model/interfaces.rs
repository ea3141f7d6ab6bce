//! Where two pieces of a solution are joined by conditions: at a jump, at a point source, and round a period.

use super::Model;
use super::functional::{Functional, PointRead};
use super::line::Line;
use super::mixed::{Continuity, SideCondition};
use super::residual::{Argument, Residual};
use super::term::JUST_BESIDE;
use crate::limits::text;
use crate::{Error, Formula, Key, Point};

const KEY: Key = Key::Conditions;

impl Model {
    pub(super) fn add_periodic_conditions(&mut self) -> Result<(), Error> {
        if self.mixed().is_unbounded.contains(&true) {
            return Err(Error::invalid(KEY, "cannot be periodic on a domain with an infinite end"));
        }
        let ends = [Point::new(self.domain[0], JUST_BESIDE), Point::new(self.domain[1], -JUST_BESIDE)];
        for equation in 0..self.residuals.len() {
            let field = self.residuals[equation].principal;
            for order in 0..self.fields[field].order {
                // Under a coefficient that differs between the ends, it is the flux that goes round.
                let functional = match self.residuals[equation].fluxes.iter().any(|[_, inner]| inner.uses_x()) {
                    true if order + 1 == self.fields[field].order => self.flux_balance(equation, ends),
                    _ => Functional::difference(ends.map(|x| PointRead::new(field, order, x))),
                };
                self.mixed_mut().conditions.push(SideCondition::new(KEY, functional));
            }
        }
        Ok(())
    }

    /// In time, gives each periodic field of odd order one more continuous derivative. Else the Legendre polynomials that
    /// vanish at the Gauss points could be joined all the way round, to a mode with no mass.
    pub(super) fn raise_odd_periodic_orders(&mut self) {
        let ends = [Point::new(self.domain[0], JUST_BESIDE), Point::new(self.domain[1], -JUST_BESIDE)];
        let is_periodic = |own: &Functional| match &own.reads[..] {
            [first, second]
                if own.integrals.is_empty()
                    && first.argument.x_order == second.argument.x_order
                    && first.argument.unknown == second.argument.unknown =>
            {
                let alike = own
                    .reads
                    .iter()
                    .fold(own.formula.clone(), |formula, read| formula.with_constant(&read.argument.name, 0.7));
                (first.x.rounded() - second.x.rounded()).abs() == self.length() && alike.is_zero()
            }
            _ => false,
        };
        let mixed = self.mixed();
        let is_round = mixed.conditions.iter().filter(|own| own.key == KEY).all(|own| is_periodic(&own.functional))
            || mixed.is_periodic;
        if self.end_time.is_none() || !is_round || mixed.conditions.iter().any(|own| own.replaces.is_some()) {
            return;
        }
        for field in 0..self.fields.len() {
            let order = self.fields[field].order;
            if order % 2 == 1 {
                self.fields[field].order += 1;
                let functional = Functional::difference(ends.map(|x| PointRead::new(field, order, x)));
                self.mixed_mut().conditions.push(SideCondition::new(KEY, functional));
            }
        }
    }

    /// A derivative that the conditions read on both sides of a place need not be continuous there. One of them takes
    /// the place of its continuity.
    pub(super) fn release_jumps(&mut self) -> Result<(), Error> {
        let (domain, orders): (_, Vec<usize>) = (self.domain, self.fields.iter().map(|field| field.order).collect());
        let conditions = &mut self.mixed_mut().conditions;
        let reads: Vec<PointRead> = conditions.iter().flat_map(|own| own.functional.reads.clone()).collect();
        let continuity = |read: &PointRead| Continuity {
            x: read.x.anchor(),
            field: read.argument.unknown,
            order: read.argument.x_order,
        };
        for jump in reads.iter().filter(|read| read.side() > 0.0 && !domain.contains(&read.x.anchor())).map(continuity)
        {
            let has_left = reads.iter().any(|read| read.side() < 0.0 && continuity(read) == jump);
            if has_left && jump.order < orders[jump.field] && conditions.iter().all(|own| own.replaces != Some(jump)) {
                let Some(free) = conditions
                    .iter_mut()
                    .find(|own| own.replaces.is_none() && own.key == KEY && own.functional.is_at(jump.x))
                else {
                    let reason = format!(
                        "are too few at x = {}: each derivative that is read on both sides needs one there",
                        text(jump.x)
                    );
                    return Err(Error::invalid(KEY, reason));
                };
                free.replaces = Some(jump);
                if reads.iter().any(|read| read.x == jump.x.into() && continuity(read) == jump) {
                    let reason = format!(
                        "read a derivative at x = {0}, where it jumps; write {0}+ or {0}- for one side",
                        text(jump.x)
                    );
                    return Err(Error::invalid(KEY, reason));
                }
            }
        }
        Ok(())
    }

    /// An equation, integrated from the first of two `sides` of a place to the second: Σ factor·[inner].
    fn flux_balance(&self, equation: usize, sides: [Point; 2]) -> Functional {
        let Residual { formula, fluxes, .. } = &self.residuals[equation];
        let mut fluxes = fluxes.clone();
        // A field of first order is its own flux, as far as it stands under no other.
        for slope in self.highest_derivatives(equation).filter(|own| own.x_order == 1) {
            let is_value =
                |own: &&Argument| (own.unknown, own.x_order, own.t_order) == (slope.unknown, 0, 0) && own.is_local();
            let value = self.arguments.iter().find(is_value).map_or("", |own| &own.name);
            let covered = |sum: Formula, [factor, inner]: &[Formula; 2]| &sum - &(factor * &inner.derivative_by(value));
            fluxes.push([
                fluxes.iter().fold(formula.derivative_by(&slope.name), covered),
                Formula::input(&format!("#value {}", slope.unknown)),
            ]);
        }
        let values = (0..self.fields.len()).map(|field| Argument::value(&format!("#value {field}"), field));
        let arguments: Vec<Argument> = self.arguments.iter().cloned().chain(values).collect();
        let mut balance = Functional { formula: Formula::constant(0.0), reads: Vec::new(), integrals: Vec::new() };
        for [factor, inner] in fluxes.iter().filter(|[factor, _]| *factor != Formula::constant(0.0)) {
            let [factors, inners] = [factor, inner].map(|part| sides.map(|x| balance.read_at(part, &arguments, x)));
            balance.formula = &balance.formula + &(&(&factors[0] + &factors[1]) * &(&inners[1] - &inners[0]));
        }
        balance
    }

    /// Where a flux jumps, as at a point source, the balance of the fluxes takes the place of the continuity of the
    /// highest derivative that has one.
    pub(super) fn add_interfaces(&mut self) -> Result<(), Error> {
        let fluxes = self.residuals.iter().flat_map(|residual| &residual.fluxes).map(|[_, inner]| inner);
        let switches: Vec<Formula> = fluxes.filter(|inner| inner.may_jump()).flat_map(Formula::switches).collect();
        let mut places = Line::in_space(self.domain, 0.0).roots(&switches);
        places.retain(|x| !self.domain.contains(x));
        for &x in &places {
            for equation in 0..self.residuals.len() {
                let Residual { principal: field, ref fluxes, .. } = self.residuals[equation];
                let Some(order) = self.fields[field].order.checked_sub(1) else { continue };
                let replaces = Some(Continuity { x, field, order });
                let jumping =
                    self.arguments.iter().find(|own| own.unknown == field && own.x_order == order && own.is_local());
                let is_source = |inner: &Formula| inner.may_jump() && !self.has_inputs(inner);
                if jumping.is_some_and(|own| {
                    fluxes.iter().any(|[factor, inner]| is_source(inner) && factor.uses_name(&own.name))
                }) {
                    let reason = "multiplies a point source by what jumps there, which has no one meaning; write the jump as a condition";
                    return Err(Error::invalid(Key::Equation, reason));
                }
                if self.mixed().conditions.iter().all(|own| own.replaces != replaces) {
                    let functional =
                        self.flux_balance(equation, [-1.0, 1.0].map(|side| Point::new(x, side * JUST_BESIDE)));
                    self.mixed_mut().conditions.push(SideCondition { key: Key::Equation, functional, replaces });
                }
            }
        }
        self.layer_points.extend(places);
        Ok(())
    }
}
