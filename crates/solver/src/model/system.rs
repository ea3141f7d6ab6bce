//! A nonlinear equation, a system, or an equation with a delay: residuals in what they read of the unknowns.

use super::problem::Problem;
use super::statement::{Parsed, Statement};
use super::ties::Tie;
use super::typed::MAX_SHIFTS;
use crate::limits::text;
use crate::{Error, Formula};
use layerlab_formula::Place;

/// The time interval holds at most so many delays, since no step is longer than one.
const MAX_DELAYS: f64 = 2000.0;
const KEY: &str = "equation";

/// A derivative of an unknown, at x + `shift` and t − `delay`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Read {
    pub name: String,
    pub unknown: usize,
    pub x_order: usize,
    pub is_rate: bool,
    pub shift: f64,
    pub delay: f64,
}

impl Read {
    pub fn is_local(&self) -> bool {
        self.shift == 0.0 && self.delay == 0.0
    }

    /// What this reads of a known `u`.
    fn of(&self, u: &Formula) -> Formula {
        let mut own = if self.is_rate { u.derivative_t() } else { u.clone() };
        for _ in 0..self.x_order {
            own = own.derivative_x();
        }
        own.substitute(&self.place(), &self.time())
    }

    fn place(&self) -> Formula {
        &Formula::x() + &Formula::constant(self.shift)
    }

    fn time(&self) -> Formula {
        &Formula::t() - &Formula::constant(self.delay)
    }
}

/// One equation. A flux is a pair: its factor, and what is differentiated.
#[derive(Clone, Debug)]
pub(crate) struct Residual {
    pub residual: Formula,
    pub size: Formula,
    pub fluxes: Vec<[Formula; 2]>,
    /// The unknown whose second derivative it holds, or else one that no other equation has taken.
    pub principal: usize,
}

impl Residual {
    fn change(&mut self, change: impl Fn(&Formula) -> Formula) {
        for formula in [&mut self.residual, &mut self.size].into_iter().chain(self.fluxes.as_flattened_mut()) {
            *formula = change(formula);
        }
    }

    pub fn fluxes_read(&self, read: &Read) -> bool {
        self.fluxes.as_flattened().iter().any(|part| part.uses_name(&read.name))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct System {
    pub domain: [f64; 2],
    pub end_time: Option<f64>,
    pub eps: f64,
    pub unknowns: Vec<String>,
    pub is_linear: bool,
    pub reads: Vec<Read>,
    /// What is read beyond the domain or before t = 0 is written into these.
    pub balances: Vec<Residual>,
    /// At the left and the right end: two for each unknown in all.
    pub ties: [Vec<Tie>; 2],
    /// At t = 0.
    pub initial: Vec<Formula>,
    /// Where Newton's method is to start, and the key that says so.
    pub guess: Option<(&'static str, Vec<Formula>)>,
    pub layer_points: Vec<f64>,
}

fn offset(place: Place) -> f64 {
    if let Place::Shifted(offset) = place { offset } else { 0.0 }
}

/// Each number once, in their order, and no zero.
fn distinct(numbers: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut kept = Vec::new();
    for number in numbers {
        if number != 0.0 && !kept.contains(&number) {
            kept.push(number);
        }
    }
    kept
}

impl Statement {
    pub(super) fn general_shifts(&self) -> Vec<f64> {
        distinct(self.reads().map(|read| offset(read.x)))
    }

    pub(super) fn delays(&self) -> Vec<f64> {
        distinct(self.reads().map(|read| -offset(read.t)))
    }

    fn distinct_reads(&self) -> Vec<Read> {
        let mut reads: Vec<Read> = Vec::new();
        for read in self.reads() {
            if reads.iter().all(|known| known.name != read.name) {
                reads.push(Read {
                    name: read.name.clone(),
                    unknown: read.unknown,
                    x_order: read.x_order,
                    is_rate: read.t_order > 0,
                    shift: offset(read.x),
                    delay: -offset(read.t),
                });
            }
        }
        reads
    }
}

/// For each equation, its principal.
fn principal_fields(residuals: &[layerlab_formula::Residual]) -> Vec<usize> {
    let mut principal_fields = vec![None; residuals.len()];
    for needs_curvature in [true, false] {
        for (own, residual) in residuals.iter().enumerate() {
            let is_curved =
                |unknown: usize| residual.reads.iter().any(|read| read.unknown == unknown && read.x_order == 2);
            let fits = |&unknown: &usize| {
                !principal_fields.contains(&Some(unknown)) && (!needs_curvature || is_curved(unknown))
            };
            if principal_fields[own].is_none() {
                principal_fields[own] = [own].into_iter().chain(0..residuals.len()).find(fits);
            }
        }
    }
    principal_fields.into_iter().flatten().collect()
}

impl Problem {
    /// Whether it is one linear equation with no delay. Any other is solved by Newton's method.
    pub fn is_plain(&self) -> bool {
        self.statement().is_none_or(|statement| matches!(statement.form, Parsed::Plain(_)))
    }

    /// For a problem that is not plain.
    pub(crate) fn system(&self) -> Result<System, Error> {
        let Some(statement @ Statement { form: Parsed::General(residuals), .. }) = self.statement() else {
            return Err(Error::invalid(KEY, "is missing"));
        };
        if self.further.len() + 1 != residuals.len() {
            return Err(Error::invalid(KEY, "needs data for each unknown"));
        }
        let reads = statement.distinct_reads();
        let balance = |(residual, principal): (&layerlab_formula::Residual, usize)| Residual {
            residual: residual.formula.clone(),
            size: residual.size.clone(),
            fluxes: residual.fluxes.iter().map(|flux| [flux.factor.clone(), flux.inner.clone()]).collect(),
            principal,
        };
        let data = self.data();
        let all = |of: fn(&super::Data) -> &Option<Formula>| -> Option<Vec<Formula>> {
            data.iter().map(|own| of(own).clone()).collect()
        };
        let exact = all(|own| &own.exact);
        let guess = all(|own| &own.guess).map(|guess| ("guess", guess));
        let mut system = System {
            domain: self.domain,
            end_time: self.end_time,
            eps: self.eps,
            unknowns: statement.unknowns.clone(),
            is_linear: statement.is_linear,
            balances: residuals.iter().zip(principal_fields(residuals)).map(balance).collect(),
            ties: Default::default(),
            initial: data.iter().map(|own| own.initial.substitute(&Formula::x(), &Formula::constant(0.0))).collect(),
            guess: guess.or(exact.clone().map(|exact| ("exact", exact))),
            layer_points: self.layer_points.clone(),
            reads,
        };
        system.check_orders()?;
        system.ties = system.complete_ties(statement, &data)?;
        system.write_in_what_lies_beyond(&data);
        match exact {
            Some(exact) if self.is_source_derived => system.derive_sources(&exact, &statement.are_open),
            _ => system.balances[0].residual = &system.balances[0].residual - &self.f,
        }
        system.check_time()?;
        Ok(system)
    }
}

impl System {
    pub fn length(&self) -> f64 {
        self.domain[1] - self.domain[0]
    }

    pub fn shifts(&self) -> Vec<f64> {
        distinct(self.reads.iter().map(|read| read.shift))
    }

    pub fn delays(&self) -> Vec<f64> {
        distinct(self.reads.iter().map(|read| read.delay))
    }

    /// Whether an equation has the second derivative of this unknown.
    pub fn diffuses(&self, unknown: usize) -> bool {
        self.reads.iter().any(|read| read.unknown == unknown && read.x_order == 2)
    }

    pub fn has_rate(&self, unknown: usize) -> bool {
        self.reads.iter().any(|read| read.unknown == unknown && read.is_rate)
    }

    fn check_orders(&self) -> Result<(), Error> {
        if !self.reads.iter().any(|read| read.x_order == 2) {
            return Err(Error::invalid(
                KEY,
                "has no second derivative in x, as -eps*u'' is; lower orders are not solved yet",
            ));
        }
        if let Some(read) = self.reads.iter().find(|read| read.x_order == 1 && !self.diffuses(read.unknown)) {
            let u = &self.unknowns[read.unknown];
            let reason = format!(
                "has the first derivative of {u} in x and no second; an unknown of first order is not solved yet"
            );
            return Err(Error::invalid(KEY, reason));
        }
        if self.shifts().len() + self.delays().len() > MAX_SHIFTS {
            return Err(Error::invalid(KEY, format!("may have at most {MAX_SHIFTS} different shifts and delays")));
        }
        Ok(())
    }

    fn check_time(&self) -> Result<(), Error> {
        let has_rate = self.reads.iter().any(|read| read.is_rate);
        let Some(end) = self.end_time else {
            if has_rate {
                return Err(Error::invalid("end_time", "is missing; the equation has a derivative in time"));
            }
            let mut formulas: Vec<_> = self.balances.iter().map(|balance| (KEY, &balance.residual)).collect();
            formulas.extend(self.ties.iter().flatten().flat_map(|tie| tie.formulas().map(|part| (tie.key, part))));
            formulas.extend(self.guess.iter().flat_map(|(key, all)| all.iter().map(|part| (*key, part))));
            let Some((key, _)) = formulas.into_iter().find(|(_, formula)| formula.uses_t()) else { return Ok(()) };
            let reason = "depends on t, but the problem is stationary; the equation has no derivative in time";
            return Err(Error::invalid(key, reason));
        };
        match self.delays().into_iter().find(|delay| end / delay > MAX_DELAYS) {
            Some(delay) => {
                let reason = format!("may be at most {MAX_DELAYS} times the delay, which is {}", text(delay));
                Err(Error::invalid("end_time", reason))
            }
            None => Ok(()),
        }
    }

    pub(super) fn write_in_what_lies_beyond(&mut self, data: &[super::Data]) {
        let [left, right] = self.domain.map(Formula::constant);
        for read in self.reads.iter().filter(|read| !read.is_local()) {
            let own = &data[read.unknown];
            let mut whole = Formula::input(&read.name);
            if read.delay > 0.0 {
                whole = Formula::if_less(&Formula::constant(0.0), &read.time(), &whole, &read.of(&own.initial));
            }
            if read.shift < 0.0 {
                whole = Formula::if_less(&read.place(), &left, &read.of(&own.history), &whole);
            } else if read.shift > 0.0 {
                whole = Formula::if_less(&right, &read.place(), &read.of(&own.right), &whole);
            }
            for balance in &mut self.balances {
                balance.change(|formula| formula.with_formula(&read.name, &whole));
            }
        }
    }

    /// `formula`, with known functions for the unknowns.
    pub fn applied_to(&self, formula: &Formula, known: &[Formula]) -> Formula {
        let used = self.reads.iter().filter(|read| formula.uses_name(&read.name));
        used.fold(formula.clone(), |own, read| own.with_formula(&read.name, &read.of(&known[read.unknown])))
    }

    /// Takes from each open equation what is left of it for `exact`, the point masses at that one's kinks too.
    fn derive_sources(&mut self, exact: &[Formula], are_open: &[bool]) {
        let has_kinks = exact.iter().flat_map(Formula::switches).any(|switch| switch.uses_x());
        let mut balances = self.balances.clone();
        for (balance, _) in balances.iter_mut().zip(are_open).filter(|(_, is_open)| **is_open) {
            balance.residual = &balance.residual - &self.applied_to(&balance.residual, exact);
            for [_, inner] in balance.fluxes.iter_mut().filter(|[_, inner]| has_kinks || inner.may_jump()) {
                *inner = &*inner - &self.applied_to(inner, exact);
            }
        }
        self.balances = balances;
    }

    pub fn uses_eps(&self) -> bool {
        self.balances.iter().any(|balance| balance.residual.uses_name("eps"))
    }

    /// The same with another ε in its formulas. Parameters, shifts and the domain stay as they are.
    pub fn with_eps(&self, eps: f64) -> Self {
        let mut other = Self { eps, ..self.clone() };
        for balance in &mut other.balances {
            balance.change(|formula| formula.with_constant("eps", eps));
        }
        let ties = other.ties.iter_mut().flatten();
        let of_ties = ties.flat_map(|tie| tie.factors.as_flattened_mut().iter_mut().chain([&mut tie.data]));
        for formula in of_ties.chain(other.guess.iter_mut().flat_map(|(_, all)| all)) {
            *formula = formula.with_constant("eps", eps);
        }
        other
    }

    /// The same, with each equation divided by the factor of its second derivative where that holds an unknown. A
    /// shock's equation is then a conservation law, and a step of Newton's method does not throw the shock about.
    pub fn normalised(&self) -> Self {
        let mut other = self.clone();
        let has_unknown = |formula: &Formula| self.reads.iter().any(|read| formula.uses_name(&read.name));
        for Residual { residual, size, fluxes, .. } in &mut other.balances {
            if let [[factor, inner]] = &mut fluxes[..]
                && has_unknown(factor)
                && self.reads.iter().any(|read| *inner == Formula::input(&read.name))
                && self.reads.iter().all(|read| read.x_order < 2 || !factor.uses_name(&read.name))
            {
                *residual = &*residual / factor;
                *size = &*size / &Formula::if_less(factor, &Formula::constant(0.0), &-&*factor, factor);
                *factor = Formula::constant(1.0);
            }
        }
        other
    }

    /// The same with the second derivatives of each equation multiplied by a factor.
    pub fn with_diffusion(&self, factors: &[f64]) -> Self {
        let mut other = self.clone();
        for (balance, &factor) in other.balances.iter_mut().zip(factors) {
            let factor = Formula::constant(factor);
            for read in self.reads.iter().filter(|read| read.x_order == 2) {
                let scaled = &factor * &Formula::input(&read.name);
                balance.change(|formula| formula.with_formula(&read.name, &scaled));
            }
            for [outer, _] in &mut balance.fluxes {
                *outer = &factor * outer;
            }
        }
        other
    }
}
