//! From a [`Problem`] to its [`Model`]: the one place that says which equation the keys mean.

use super::boundary::BoundaryCondition;
use super::linear::{LinearEquation, LinearForm};
use super::mixed::Cut;
use super::problem::{Data, Problem};
use super::residual::{Argument, Residual, distinct_arguments};
use super::statement::{Parsed, Statement};
use super::term::{JUST_BESIDE, Jump, Term, TermKind};
use super::typed::{Lowered, MAX_SHIFTS, divided, lower};
use super::{Field, Model};
use crate::limits::text;
use crate::{Error, Formula, Key, Point};
use std::sync::{Arc, OnceLock};

/// The time interval holds at most so many delays, since no step is longer than one.
const MAX_DELAYS: f64 = 2000.0;
const KEY: Key = Key::Equation;

/// For each equation, its principal.
fn principal_fields(residuals: &[layerlab_formula::Residual]) -> Vec<usize> {
    let mut principal_fields = vec![None; residuals.len()];
    for needs_curvature in [true, false] {
        for (own, residual) in residuals.iter().enumerate() {
            let is_curved = |unknown: usize| {
                residual.reads.iter().any(|argument| argument.unknown == unknown && argument.x_order == 2)
            };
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
    /// Whether it is one linear equation of second order, with no delay and a condition at each end. Any other is solved
    /// by Newton's method.
    pub fn is_plain(&self) -> bool {
        self.statement().is_none_or(|statement| matches!(statement.form, Parsed::Plain(_))) && !self.is_collocated()
    }

    pub(crate) fn model(&self) -> Result<Arc<Model>, Error> {
        let model = match self.statement() {
            Some(statement) if self.is_collocated() => self.mixed_model(statement, Cut::USUAL)?,
            Some(statement @ Statement { form: Parsed::General(typed) | Parsed::Mixed(typed), .. }) => {
                self.general_model(statement, typed)?
            }
            Some(Statement { form: Parsed::Plain(linear), .. }) => {
                let Lowered { terms, point_reactions, source, divisor } = lower(linear, self.domain, self.end_time)?;
                self.linear_model(terms, &source + &divided(&self.f, &divisor), point_reactions)?
            }
            None => self.linear_model(self.terms_of_keys(), self.f.clone(), Vec::new())?,
        };
        Ok(model.into())
    }

    /// For a plain problem.
    pub(crate) fn equation(&self) -> Result<LinearEquation, Error> {
        let view = if self.is_plain() { LinearEquation::of(&self.model()?) } else { None };
        view.ok_or_else(|| Error::invalid(KEY, "must be one linear equation with no delay for this"))
    }

    fn terms_of_keys(&self) -> Vec<Term> {
        let mut terms = Vec::new();
        if self.end_time.is_some() {
            terms.push(Term::new(Key::EndTime, TermKind::Rate, Formula::constant(1.0)));
        }
        terms.extend([
            Term::new(Key::Eps, TermKind::Diffusion, Formula::constant(self.eps * self.eps)),
            Term::new(Key::A, TermKind::Reaction, self.a.clone()),
        ]);
        if let Some(shift) = self.acting_shift() {
            terms.push(Term { shift: -shift, ..Term::new(Key::B, TermKind::Reaction, self.b.clone()) });
        }
        terms
    }

    fn linear_model(&self, terms: Vec<Term>, source: Formula, point_reactions: Vec<Jump>) -> Result<Model, Error> {
        let form = LinearForm { terms, source, point_reactions, point_sources: self.point_sources.clone() };
        let (residual, arguments) = form.residual();
        let mut model = self.model_of(vec![residual], arguments);
        model.write_in_what_lies_beyond([true; 2]);
        model.conditions = model.completed_conditions(self.statement())?;
        model.linear = Some(form.into());
        Ok(model)
    }

    fn general_model(&self, statement: &Statement, typed: &[layerlab_formula::Residual]) -> Result<Model, Error> {
        if self.further.len() + 1 != typed.len() {
            return Err(Error::invalid(KEY, "needs data for each unknown"));
        }
        let residual = |(typed, principal): (&layerlab_formula::Residual, usize)| Residual {
            formula: typed.formula.clone(),
            size: typed.size.clone(),
            fluxes: typed.fluxes.iter().map(|flux| [flux.factor.clone(), flux.inner.clone()]).collect(),
            principal,
        };
        let residuals = typed.iter().zip(principal_fields(typed)).map(residual).collect();
        let mut model = self.model_of(residuals, distinct_arguments(statement.reads()));
        model.write_in_what_lies_beyond([true; 2]);
        model.check_shifts()?;
        model.check_point_sources()?;
        model.conditions = model.completed_conditions(Some(statement))?;
        self.add_sources(statement, &mut model);
        model.check_time()?;
        Ok(model)
    }

    /// Gives it `f` or the sources that `exact` needs, and its guess.
    pub(super) fn add_sources(&self, statement: &Statement, model: &mut Model) {
        let exact: Option<Vec<Formula>> = model.fields.iter().map(|field| field.exact.clone()).collect();
        let guess: Option<Vec<Formula>> = self.data().into_iter().map(|own| own.guess).collect();
        model.guess = guess.map(|guess| (Key::Guess, guess)).or(exact.clone().map(|exact| (Key::Exact, exact)));
        match exact {
            Some(exact) if self.is_source_derived => model.derive_sources(&exact, &statement.are_open),
            _ => model.residuals[0].formula = &model.residuals[0].formula - &self.f,
        }
    }

    /// It has no conditions yet.
    pub(super) fn model_of(&self, residuals: Vec<Residual>, arguments: Vec<Argument>) -> Model {
        let field = |(index, (name, data)): (usize, (&str, Data))| {
            let own = arguments.iter().filter(|argument| argument.unknown == index);
            Field {
                name: name.into(),
                order: own.clone().map(|argument| argument.x_order).max().unwrap_or(0),
                t_order: own.clone().map(|argument| argument.t_order).max().unwrap_or(0),
                slope: None,
                initial_rate: Formula::constant(0.0),
                initial: data.initial,
                beyond: [data.history, data.right],
                exact: data.exact,
            }
        };
        Model {
            domain: self.domain,
            end_time: self.end_time,
            eps: self.eps,
            fields: self.unknowns().into_iter().zip(self.data()).enumerate().map(field).collect(),
            arguments,
            residuals,
            conditions: Vec::new(),
            guess: None,
            layer_points: self.layer_points.clone(),
            is_linear: self.statement().is_none_or(|statement| statement.is_linear),
            is_typed: self.statement().is_some(),
            is_source_derived: self.is_source_derived,
            mixed: None,
            linear: None,
            data: OnceLock::new(),
        }
    }
}

impl Model {
    /// Half of one would lie outside, and conventions differ on what is left of it.
    pub(super) fn check_point_sources(&self) -> Result<(), Error> {
        let fluxes = self.residuals.iter().flat_map(|residual| &residual.fluxes);
        let is_known = |inner: &&Formula| self.arguments.iter().all(|argument| !inner.uses_name(&argument.name));
        for step in fluxes.map(|[_, inner]| inner).filter(is_known) {
            let jumps_at = |&end: &f64| {
                step.value(Point::new(end, JUST_BESIDE), 0.0) != step.value(Point::new(end, -JUST_BESIDE), 0.0)
            };
            if let Some(end) = self.domain.into_iter().find(jumps_at).filter(|&end| step.value(end.into(), 0.0) == 0.5)
            {
                let reason = format!("has a point source at the end {}; write it into the condition there", text(end));
                return Err(Error::invalid(KEY, reason));
            }
        }
        Ok(())
    }

    pub(super) fn check_shifts(&self) -> Result<(), Error> {
        if self.shifts().len() + self.delays().len() > MAX_SHIFTS {
            return Err(Error::invalid(KEY, format!("may have at most {MAX_SHIFTS} different shifts and delays")));
        }
        Ok(())
    }

    pub(super) fn check_time(&self) -> Result<(), Error> {
        let has_rate = self.arguments.iter().any(|argument| argument.is_rate());
        let Some(end) = self.end_time else {
            if has_rate {
                return Err(Error::invalid(Key::EndTime, "is missing; the equation has a derivative in time"));
            }
            let mut formulas: Vec<_> = self.residuals.iter().map(|residual| (KEY, &residual.formula)).collect();
            formulas.extend(self.conditions.iter().flat_map(|own| own.formulas().map(|part| (own.key, part))));
            formulas.extend(self.guess.iter().flat_map(|(key, all)| all.iter().map(|part| (*key, part))));
            let Some((key, _)) = formulas.into_iter().find(|(_, formula)| formula.uses_t()) else { return Ok(()) };
            let reason = "depends on t, but the problem is stationary; the equation has no derivative in time";
            return Err(Error::invalid(key, reason));
        };
        match self.delays().into_iter().find(|delay| end / delay > MAX_DELAYS) {
            Some(delay) => {
                let reason = format!("may be at most {MAX_DELAYS} times the delay, which is {}", text(delay));
                Err(Error::invalid(Key::EndTime, reason))
            }
            None => Ok(()),
        }
    }

    /// The typed conditions. Where they are too few, a field that has none at an end takes `history` or `right`.
    fn completed_conditions(&self, statement: Option<&Statement>) -> Result<Vec<BoundaryCondition>, Error> {
        let (diffusing, others): (Vec<usize>, Vec<usize>) =
            (0..self.fields.len()).partition(|&field| self.fields[field].diffuses());
        let each = diffusing.len();
        let mut at_ends = statement.and_then(|statement| statement.at_ends(self.domain)).unwrap_or_default();
        let typed = at_ends[0].len() + at_ends[1].len();
        for (end, (own, key)) in at_ends.iter_mut().zip([Key::History, Key::Right]).enumerate() {
            let is_free = |&field: &usize| !own.iter().any(|condition| condition.holds(field));
            let free: Vec<usize> = diffusing.iter().copied().filter(is_free).collect();
            if typed < 2 * each && own.len() + free.len() == each {
                let value = |field: usize| self.fields[field].beyond[end].clone();
                own.extend(
                    free.into_iter()
                        .map(|field| BoundaryCondition::giving(key, self.domain[end], field, 0, value(field))),
                );
            }
        }
        if at_ends[0].len() + at_ends[1].len() != 2 * each {
            return Err(Error::invalid(Key::Conditions, self.miscount(typed, 2 * each, &[])));
        }
        for field in others {
            if at_ends.iter().flatten().any(|condition| condition.holds(field)) {
                let reason = format!("cannot hold {}, which has no second derivative in x", self.fields[field].name);
                return Err(Error::invalid(Key::Conditions, reason));
            }
            // Its slope at an end is a number that nothing else fixes, or reads.
            for (own, x) in at_ends.iter_mut().zip(self.domain) {
                own.push(BoundaryCondition::giving(Key::Conditions, x, field, 1, Formula::constant(0.0)));
            }
        }
        Ok(at_ends.concat())
    }
}
