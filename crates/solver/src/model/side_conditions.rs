//! The conditions of a model of mixed order: the typed ones, those at interfaces, the defaults, and their count.

use super::functional::{Functional, PointRead};
use super::line::Line;
use super::mixed::{Continuity, SideCondition, UnknownConstant};
use super::residual::{Argument, Residual};
use super::statement::{Statement, in_text, is_same_end};
use super::term::JUST_BESIDE;
use super::{Field, Model};
use crate::limits::text;
use crate::numerics::grid;
use crate::{Error, Formula, Key, Point};
use layerlab_formula::Equation;

const KEY: Key = Key::Conditions;
/// The order of a [`PointRead`] that stands for the highest coefficient of its cell.
pub(crate) const HIGHEST_COEFFICIENT: usize = usize::MAX;
/// A homogeneous problem is tried at so many places.
const SAMPLES: usize = 37;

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
        if statement.is_periodic {
            self.add_periodic_conditions()?;
        }
        self.release_jumps()?;
        let constants = statement.constants.len();
        let orders: usize = self.fields.iter().map(|field| field.order).sum();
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
            return Err(self.miscounted(typed, needed, &statement.constants[..needed - orders]));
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
            if read.x_order > *order || read.t_order > *t_order || *order == 0 {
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

    fn add_periodic_conditions(&mut self) -> Result<(), Error> {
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

    /// A derivative that the conditions read on both sides of a place need not be continuous there. One of them takes
    /// the place of its continuity.
    fn release_jumps(&mut self) -> Result<(), Error> {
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
    fn add_interfaces(&mut self) -> Result<(), Error> {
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
                let vanishes =
                    self.leading_coefficient(equation).is_some_and(|factor| factor.value(x.into(), 1.0) == 0.0);
                if vanishes && *order <= 2 && !self.mixed().is_unbounded[end] {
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

    /// The conditions that read only an infinite end, by their index.
    pub fn limits_at_infinity(&self) -> impl Iterator<Item = usize> {
        let mixed = self.mixed();
        let is_limit = |own: &Functional| {
            !own.reads.is_empty() && (0..2).any(|end| mixed.is_unbounded[end] && own.is_at(self.domain[end]))
        };
        (0..mixed.conditions.len())
            .filter(move |&index| mixed.conditions[index].key == KEY && is_limit(&mixed.conditions[index].functional))
    }

    /// Whether a condition holds the value of a field at an end.
    pub fn has_limit(&self, field: usize, end: usize) -> bool {
        let all = self.mixed().conditions.iter().map(|own| &own.functional).chain(&self.mixed().implied);
        all.flat_map(|own| &own.reads).any(|read| {
            (read.argument.unknown, read.argument.x_order) == (field, 0) && read.x.rounded() == self.domain[end]
        })
    }

    /// There are so many `typed` conditions. `constants` need one each.
    pub(super) fn miscounted(&self, typed: usize, needed: usize, constants: &[UnknownConstant]) -> Error {
        let of_field = |field: &Field| format!("{} for {}, which is of order {0} in x", field.order, field.name);
        let of_fields = self.fields.iter().filter(|field| field.order > 0).map(of_field);
        let reasons: Vec<String> =
            of_fields.chain(constants.iter().map(|own| format!("1 for the unknown {}", own.name))).collect();
        let fault = if typed < needed { "few" } else { "many" };
        let count = |count: usize| if count == 1 { "is" } else { "are" };
        let why = if reasons.is_empty() { "no unknown has a derivative in x".into() } else { reasons.join("; ") };
        Error::invalid(
            KEY,
            format!("are too {fault}: there {} {typed}, and {needed} {} needed: {why}", count(typed), count(needed)),
        )
    }

    /// Whether u = 0 is a solution for any value of the first constant.
    fn is_homogeneous(&self) -> bool {
        let mixed = self.mixed();
        let mut names: Vec<String> = self.arguments.iter().map(|own| own.name.clone()).collect();
        names.extend(mixed.input_names(&mixed.integrals).skip(1));
        names.extend(mixed.conditions.iter().flat_map(|own| own.functional.input_names()));
        names.extend(mixed.all_integrals().flat_map(|own| &own.arguments).map(|own| own.name.clone()));
        let at_zero = |formula: &Formula| {
            let own = formula
                .with_constant(&mixed.constants[0].name, std::f64::consts::E)
                .with_constant(layerlab_formula::Integral::OUTER, self.domain[0] + self.length() / 3.0);
            names.iter().fold(own, |own, name| own.with_constant(name, 0.0))
        };
        let mut places: Vec<f64> = grid(self.domain, SAMPLES).collect();
        places.extend(self.features_in_space().into_iter().flat_map(|(_, x)| [x.next_down(), x, x.next_up()]));
        let vanishes = |formula: Formula| !places.iter().any(|&x| formula.value(x.into(), 0.0).abs() > 0.0);
        let of_fluxes = self.residuals.iter().flat_map(|own| &own.fluxes).map(|[factor, inner]| factor * inner);
        self.formulas().cloned().chain(of_fluxes).all(|formula| vanishes(at_zero(&formula)))
    }

    fn make_eigenproblem(&mut self) -> Result<(), Error> {
        let name = self.mixed().constants[0].name.clone();
        if self.mixed().free_end.is_some()
            || self.formulas().any(|formula| formula.derivative_by(&name).uses_name(&name))
        {
            let reason = format!(
                "is an eigenvalue problem, in which {name} must enter linearly, as lambda does in place of k^2. Or add a \
                 condition that fixes the size of the solution, and a guess"
            );
            return Err(Error::invalid(Key::Equation, reason));
        }
        let functional = Functional { formula: Formula::input(&name), reads: Vec::new(), integrals: Vec::new() };
        self.mixed_mut().conditions.push(SideCondition::new(Key::Mode, functional));
        self.mixed_mut().mode = Some(1);
        Ok(())
    }
}
