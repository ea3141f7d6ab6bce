//! Passes that change the variable or the order of a model: a cut of an infinite domain, an unknown end, a mirror
//! image, and first order.

use super::functional::{Functional, IntegralTerm, PointRead};
use super::mixed::{Continuity, MixedOrder, SideCondition};
use super::residual::{Argument, Residual};
use super::side_conditions::HIGHEST_COEFFICIENT;
use super::statement::is_same_end;
use super::term::JUST_BESIDE;
use super::{Field, Model, constant};
use crate::limits::MAX_ORDER;
use crate::numerics::{greatest, grid};
use crate::{Error, Formula, Key, Point};
use layerlab_formula::{Enclosure, Integral};

/// The first cut lies this far beyond all that the problem names.
const FIRST_CUT: f64 = 8.0;
/// Data are searched for what happens far out on so many intervals, each twice as long as the one before.
const DOUBLINGS: i32 = 30;
/// Of so many conditions at infinity, any may be one that follows from the others.
const MOST_LIMITS: usize = 12;

impl Model {
    /// The `given` domain, with each infinite end at a distance from the `places` of the conditions and from the last
    /// bump or step of the data.
    pub(super) fn first_cut(&self, given: [f64; 2], places: &[f64]) -> [f64; 2] {
        if given.iter().all(|end| end.is_finite()) {
            return given;
        }
        let named = || places.iter().chain(&given).chain(&self.layer_points).copied().filter(|x| x.is_finite());
        let mut data = self.program(&self.outputs()).data().to_vec();
        data.extend(self.fields.iter().map(|field| field.initial.clone()));
        [0, 1].map(|end| {
            let outwards = [-1.0, 1.0][end];
            let from = outwards * named().map(|x| outwards * x).reduce(f64::max).unwrap_or(0.0);
            let reach = greatest(data.iter().map(|datum| self.last_event(datum, from, outwards)));
            if given[end].is_finite() { given[end] } else { from + outwards * reach.max(FIRST_CUT) }
        })
    }

    /// The distance beyond which `datum` has no bump or step: its variation over the doubling intervals has no peak.
    fn last_event(&self, datum: &Formula, from: f64, outwards: f64) -> f64 {
        let variation = |power: i32| {
            let mut ends = [power, power + 1].map(|power| from + outwards * 2_f64.powi(power));
            layerlab_sort::sort(&mut ends);
            let Enclosure { least, most, .. } =
                datum.enclosure(ends.map(Point::from), [0.0, self.end_time.unwrap_or(0.0)]);
            most - least
        };
        let all: Vec<f64> = (0..DOUBLINGS).map(variation).collect();
        let is_peak = |&power: &usize| all[power] > 1.5 * all[power - 1] && all[power] > 1.5 * all[power + 2];
        (1..all.len() - 2).rfind(is_peak).map_or(0.0, |power| 2_f64.powi(power as i32 + 2))
    }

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

    /// With the surplus of its conditions at infinity set aside, in the way with this index. The highest derivatives go first.
    /// Before those, a condition at an inner place may pin a front between two saddles: it then stands in for the
    /// continuity of another derivative there, which is what has to follow.
    pub fn with_implied_limits(mut self, mut choice: usize) -> Option<Self> {
        let MixedOrder { conditions, surplus, is_unbounded, .. } = self.mixed();
        if *surplus == 0 {
            return (choice == 0).then_some(self);
        }
        let is_inner = |own: &SideCondition| {
            own.functional.reads.len() == 1
                && own.replaces.is_none()
                && !self.domain.contains(&own.functional.reads[0].x.rounded())
        };
        if let Some(index) = conditions
            .iter()
            .position(is_inner)
            .filter(|_| *surplus == 1 && *is_unbounded == [true; 2] && self.end_time.is_none())
        {
            let PointRead { argument, x } = conditions[index].functional.reads[0].clone();
            let (field, x) = (argument.unknown, x.rounded());
            match (0..self.fields[field].order).rfind(|&order| order != argument.x_order) {
                Some(order) if choice == 0 => {
                    let sides = [1.0, -1.0].map(|side| PointRead::new(field, order, Point::new(x, side * JUST_BESIDE)));
                    self.mixed_mut().conditions[index].replaces = Some(Continuity { x, field, order });
                    self.mixed_mut().implied.push(Functional::difference(sides));
                    return Some(self);
                }
                Some(_) => choice -= 1,
                None => {}
            }
        }
        let mut limits: Vec<usize> = self.limits_at_infinity().take(MOST_LIMITS).collect();
        let order = |index: usize| conditions[index].functional.reads.iter().map(|read| read.argument.x_order).max();
        layerlab_sort::sort_by(&mut limits, |&a, &b| (order(b), b).cmp(&(order(a), a)));
        let chosen = (0..1_usize << limits.len()).filter(|set| set.count_ones() as usize == *surplus).nth(choice)?;
        for index in (0..conditions.len()).rev() {
            if limits.iter().position(|&own| own == index).is_some_and(|bit| chosen & (1 << bit) != 0) {
                let condition = self.mixed_mut().conditions.remove(index);
                self.mixed_mut().implied.push(condition.functional);
            }
        }
        Some(self)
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
