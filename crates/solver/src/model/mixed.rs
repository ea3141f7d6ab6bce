//! What a [`Model`] of mixed order has beyond its residuals: unknown constants, integrals, and conditions of any kind.

use super::Model;
use super::functional::{Functional, IntegralTerm, PointRead};
use super::problem::Problem;
use super::residual::{Argument, Residual, distinct_arguments};
use super::statement::{Parsed, Statement, residuals_of};
use crate::limits::text;
use crate::numerics::{grid, rounded};
use crate::{Error, Formula, Key};
use layerlab_formula::{Integral, Place, Read, ResidualForm};

/// In all equations and conditions together.
const MAX_INTEGRALS: usize = 16;
/// The typed ones, and one for each value at a fixed place in an equation.
const MAX_CONSTANTS: usize = 16;
/// The sign of a leading coefficient is read at so many places.
const SIGN_SAMPLES: usize = 64;

#[derive(Clone, Debug, Default)]
pub(crate) struct MixedOrder {
    /// The typed ones come first.
    pub constants: Vec<UnknownConstant>,
    /// Those of the residuals.
    pub integrals: Vec<IntegralTerm>,
    pub conditions: Vec<SideCondition>,
    /// So many of the conditions at infinity are to follow from the others.
    pub surplus: usize,
    /// Of an eigenvalue problem, whose last condition stands in for the size of the mode.
    pub mode: Option<usize>,
    /// Shifts then wrap around.
    pub is_periodic: bool,
    /// Which ends are cuts.
    pub is_unbounded: [bool; 2],
    /// The end that is solved for, and its place.
    pub free_end: Option<(usize, Formula)>,
    /// The conditions at infinity that are to follow, once they have been chosen.
    pub implied: Vec<Functional>,
    /// The name of the variable, and whether the model is in its negative.
    pub variable: String,
    pub is_mirrored: bool,
    /// What stands in for conditions that were not given.
    pub defaults: Vec<(Key, String)>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct UnknownConstant {
    pub name: String,
    pub start: f64,
}

/// `functional` = 0.
#[derive(Clone, Debug)]
pub(crate) struct SideCondition {
    pub key: Key,
    pub functional: Functional,
    /// At an interface it takes the place of the continuity of a derivative.
    pub replaces: Option<Continuity>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Continuity {
    pub x: f64,
    pub field: usize,
    pub order: usize,
}

impl SideCondition {
    pub fn new(key: Key, functional: Functional) -> Self {
        Self { key, functional, replaces: None }
    }
}

impl MixedOrder {
    /// Those of the constants, and of `integrals`.
    pub fn input_names<'a>(&'a self, integrals: &'a [IntegralTerm]) -> impl Iterator<Item = String> {
        self.constants.iter().map(|own| &own.name).chain(integrals.iter().map(|own| &own.name)).cloned()
    }

    pub fn change(&mut self, change: &dyn Fn(&Formula) -> Formula) {
        self.conditions.iter_mut().for_each(|condition| condition.functional.change(change));
        self.integrals.iter_mut().for_each(|integral| integral.change(change));
    }

    /// Those of the residuals and of the conditions.
    pub fn all_integrals(&self) -> impl Iterator<Item = &IntegralTerm> {
        self.integrals.iter().chain(self.conditions.iter().flat_map(|condition| &condition.functional.integrals))
    }

    /// A constant that equals `functional`, under the name of that one's only input.
    fn add_constant(&mut self, name: &str, mut functional: Functional) {
        if self.constants.iter().all(|known| known.name != name) {
            let inner = format!("{name} itself");
            functional.reads.iter_mut().for_each(|read| read.argument.name.clone_from(&inner));
            functional.integrals.iter_mut().for_each(|integral| integral.name.clone_from(&inner));
            functional.formula = &Formula::input(name) - &Formula::input(&inner);
            self.constants.push(UnknownConstant { name: name.into(), start: 0.0 });
            self.conditions.push(SideCondition::new(Key::Equation, functional));
        }
    }

    /// What an equation reads at a fixed place, and each integral that has no x, becomes a constant: a border of the
    /// matrix, and no dense part.
    fn residual_of(&mut self, equation: usize, form: &ResidualForm) -> Residual {
        let fluxes = form.fluxes.iter().map(|flux| [flux.factor.clone(), flux.inner.clone()]).collect();
        let mut residual =
            Residual { formula: form.formula.clone(), size: form.size.clone(), fluxes, principal: equation };
        let blank = Functional { formula: Formula::constant(0.0), reads: Vec::new(), integrals: Vec::new() };
        for read in form.reads.iter().filter(|read| matches!(read.x, Place::Fixed(_))) {
            self.add_constant(&read.name, Functional { reads: vec![PointRead::of(read)], ..blank.clone() });
        }
        for mut integral in form.integrals.iter().map(IntegralTerm::of) {
            let name = format!("{} of {equation}", integral.name);
            residual.change(|formula| formula.with_formula(&integral.name, &Formula::input(&name)));
            if integral.is_constant() {
                self.add_constant(&name, Functional { integrals: vec![integral], ..blank.clone() });
            } else {
                integral.name = name;
                self.integrals.push(integral);
            }
        }
        residual
    }
}

impl Problem {
    /// Whether it is solved by collocation. Elements take the equations of second order that have linear conditions
    /// at their two ends, and collocation all others.
    pub fn is_collocated(&self) -> bool {
        self.statement().is_some_and(|statement| !statement.suits_elements(self.given_domain.unwrap_or(self.domain)))
    }

    /// The names of the constants that are solved for.
    pub fn constants(&self) -> Vec<&str> {
        self.statement().iter().flat_map(|statement| &statement.constants).map(|own| &*own.name).collect()
    }

    /// The same problem, on the domain on which it has been solved.
    pub(crate) fn solved_on(&self, domain: [f64; 2]) -> Self {
        let mut own = self.clone();
        own.given_domain = Some(self.given_domain.unwrap_or(self.domain));
        own.domain = domain;
        own
    }

    /// The model of a problem that is collocated, with its infinite ends at those of `cut`.
    pub(crate) fn model_on(&self, cut: [f64; 2]) -> Result<Model, Error> {
        let statement = self.statement().ok_or_else(|| Error::invalid(Key::Equation, "is missing"))?;
        self.mixed_model(statement, Some(cut))
    }

    pub(super) fn mixed_model(&self, statement: &Statement, cut: Option<[f64; 2]>) -> Result<Model, Error> {
        let forms = match &statement.form {
            Parsed::Plain(_) => residuals_of(&statement.typed.equations)?,
            Parsed::General(forms) | Parsed::Mixed(forms) => forms.clone(),
        };
        let domain = self.given_domain.unwrap_or(self.domain);
        let mut mixed = MixedOrder {
            constants: statement.constants.clone(),
            is_periodic: statement.is_periodic,
            variable: statement.variables[0].clone(),
            is_unbounded: domain.map(f64::is_infinite),
            ..MixedOrder::default()
        };
        let residuals = forms.iter().enumerate().map(|(equation, form)| mixed.residual_of(equation, form)).collect();
        let mut model = self.model_of(residuals, distinct_arguments(forms.iter().flat_map(|form| &form.reads)));
        for (index, field) in model.fields.iter_mut().enumerate() {
            let of_exact =
                field.exact.as_ref().map(|u| u.derivative_t().substitute(&Formula::x(), &Formula::constant(0.0)));
            field.initial_rate =
                statement.initial_rate_of(index).cloned().or(of_exact).unwrap_or(Formula::constant(0.0));
            if statement.initial_rate_of(index).is_some() && field.t_order < 2 {
                let reason = format!(
                    "are too many: {} is not of second order in time, so its rate at t = 0 cannot be given",
                    field.name
                );
                return Err(Error::invalid(Key::Conditions, reason));
            }
        }
        model.check_reads(forms.iter().flat_map(|form| &form.reads))?;
        model.match_equations()?;
        model.check_shifts()?;
        model.check_time()?;
        if self.is_source_derived && !(mixed.constants.is_empty() && mixed.integrals.is_empty()) {
            return Err(Error::invalid(
                Key::Exact,
                "cannot give the source of an equation with integrals or unknown constants; type that",
            ));
        }
        if model.end_time.is_some() && !statement.constants.is_empty() {
            return Err(Error::invalid(
                Key::Equation,
                "has a derivative in time, and unknown constants are solved for only without one",
            ));
        }
        model.mixed = Some(mixed);
        model.domain = cut.unwrap_or_else(|| model.first_cut(domain, &statement.places()));
        model.write_in_what_lies_beyond(domain.map(|end| end.is_finite() && !statement.is_periodic));
        self.add_sources(statement, &mut model);
        model.check_point_sources()?;
        model.check_leading_coefficient()?;
        model.add_conditions(statement, domain)?;
        model.check_sizes()?;
        if domain.iter().all(|end| end.is_infinite())
            && model.layer_points.is_empty()
            && model.domain[0] * model.domain[1] < 0.0
        {
            // Nodes need an anchor that stays as the cut moves out.
            model.layer_points.push(0.0);
        }
        if let Some((own, given)) = model.mixed_mut().mode.as_mut().zip(self.mode) {
            *own = given;
        }
        model.is_linear &= model.has_linear_constants();
        Ok(model.with_fixed_domain()?.to_rewrite())
    }
}

impl Model {
    /// Of a model that is collocated.
    pub fn mixed(&self) -> &MixedOrder {
        self.mixed.as_ref().expect("the problem is collocated")
    }

    pub fn mixed_mut(&mut self) -> &mut MixedOrder {
        self.mixed.as_mut().expect("the problem is collocated")
    }

    /// Those before the ones that lowering the order has added.
    pub fn typed_fields(&self) -> usize {
        self.fields.len() - self.fields.iter().filter(|field| field.slope.is_some()).count()
    }

    pub fn highest_order(&self) -> usize {
        self.fields.iter().map(|field| field.order).max().unwrap_or(0)
    }

    /// The highest derivative of each unknown must stand somewhere with no shift.
    fn check_reads<'a>(&self, mut reads: impl Iterator<Item = &'a Read>) -> Result<(), Error> {
        let is_unmatched = |read: &&Read| {
            let matches = |own: &Argument| own.unknown == read.unknown && own.x_order >= read.x_order && own.is_local();
            !self.arguments.iter().any(matches)
        };
        match reads.find(is_unmatched) {
            Some(read) => {
                let reason = "the highest derivative of an unknown must also stand at x itself, with no shift or delay";
                Err(Error::in_text(Key::Equation, read.span.clone(), reason))
            }
            None => Ok(()),
        }
    }

    /// Gives each equation a field whose highest derivative it holds, by augmenting paths. Without such a matching the
    /// equations cannot be solved for those derivatives: their index is above 1 (Pantelides, 1988).
    fn match_equations(&mut self) -> Result<(), Error> {
        let count = self.fields.len();
        let mut equations = vec![None; count];
        for equation in 0..count {
            if !self.augment(equation, &mut equations, &mut vec![false; count]) {
                let reason = match count {
                    1 => "holds its unknown only under an integral. Such an equation of the first kind is ill-posed"
                        .into(),
                    _ => format!(
                        "has an algebraic part of too high an index: equation {} cannot be solved for the highest derivative \
                         of any unknown that the others leave. Differentiate it until it can",
                        equation + 1
                    ),
                };
                return Err(Error::invalid(Key::Equation, reason));
            }
        }
        for (field, equation) in equations.into_iter().flatten().enumerate() {
            self.residuals[equation].principal = field;
        }
        Ok(())
    }

    /// `equations` has the equation of each field so far.
    fn augment(&self, equation: usize, equations: &mut [Option<usize>], seen: &mut [bool]) -> bool {
        for field in [equation].into_iter().chain(0..self.fields.len()) {
            if self.highest_derivatives(equation).any(|own| own.unknown == field)
                && !std::mem::replace(&mut seen[field], true)
                && equations[field].is_none_or(|other| self.augment(other, equations, seen))
            {
                equations[field] = Some(equation);
                return true;
            }
        }
        false
    }

    /// Those that an equation holds with no shift.
    pub fn highest_derivatives(&self, equation: usize) -> impl Iterator<Item = &Argument> {
        let is_highest = |own: &&Argument| own.is_local() && own.x_order == self.fields[own.unknown].order;
        self.arguments
            .iter()
            .filter(is_highest)
            .filter(move |own| self.residuals[equation].formula.uses_name(&own.name))
    }

    /// The factor of the highest derivative of an equation's principal, where that is known without a solution.
    pub(super) fn leading_coefficient(&self, equation: usize) -> Option<Formula> {
        let Residual { formula, principal, .. } = &self.residuals[equation];
        let highest =
            self.highest_derivatives(equation).filter(|own| own.unknown == *principal).max_by_key(|own| own.t_order)?;
        Some(formula.derivative_by(&highest.name)).filter(|factor| !self.has_inputs(factor))
    }

    /// Whether `formula` depends on the solution.
    pub fn has_inputs(&self, formula: &Formula) -> bool {
        let mixed = self.mixed();
        self.arguments.iter().any(|own| formula.uses_name(&own.name))
            || mixed.input_names(&mixed.integrals).any(|name| formula.uses_name(&name))
    }

    /// Where it vanishes inside, the equation falls into two, each with conditions of its own.
    fn check_leading_coefficient(&self) -> Result<(), Error> {
        let is_scalar = self.fields.len() == 1 && self.fields[0].order > 0;
        let Some(factor) = self.leading_coefficient(0).filter(|_| is_scalar) else { return Ok(()) };
        let t = 0.5 * self.end_time.unwrap_or(0.0);
        let inside: Vec<f64> = grid(self.domain, SIGN_SAMPLES).skip(1).take(SIGN_SAMPLES - 1).collect();
        let signs = |pair: &[f64]| [pair[0], pair[1]].map(|x| factor.value(x.into(), t));
        let is_cut = self.mixed().is_unbounded.contains(&true);
        // Far out on a half-line a factor may underflow.
        let changes = |[first, second]: [f64; 2]| first.signum() * second < 0.0 || second == 0.0 && !is_cut;
        match inside.windows(2).find(|pair| changes(signs(pair))) {
            Some(pair) => {
                let place = text(rounded(pair[1], 3));
                let reason = format!(
                    "has a highest derivative whose factor must keep one sign, but is zero or changes it near x = {place}"
                );
                Err(Error::invalid(Key::Equation, reason))
            }
            None => Ok(()),
        }
    }

    fn check_sizes(&self) -> Result<(), Error> {
        let mixed = self.mixed();
        let jumps_at_a_constant =
            |switch: Formula| switch.uses_x() && mixed.constants.iter().any(|own| switch.uses_name(&own.name));
        let is_moved = |limit: &Formula| limit.uses_t() || mixed.free_end.is_none() && self.has_inputs(limit);
        let reason = match () {
            () if mixed.all_integrals().count() > MAX_INTEGRALS => {
                format!("may have at most {MAX_INTEGRALS} integrals, with those of its conditions")
            }
            () if mixed.constants.len() > MAX_CONSTANTS => {
                format!(
                    "may have at most {MAX_CONSTANTS} unknown constants, values at fixed places and definite integrals"
                )
            }
            () if self.outputs().iter().filter(|own| own.may_jump()).flat_map(Formula::switches).any(jumps_at_a_constant) => {
"jumps at a place that is an unknown constant, which is not solved yet; make that place the end of the domain".into()
}
() if mixed.all_integrals().flat_map(|own| &own.limits).any(is_moved) => {
                "has an integral whose limits are not known functions of x".into()
            }
            () if mixed
                .all_integrals()
                .flat_map(|own| &own.arguments)
                .any(|own| !own.is_local() || own.x_order > self.fields[own.unknown].order) =>
            {
                "has an integral of a shifted term, or of a higher derivative than stands outside it".into()
            }
            () if mixed
                .conditions
                .iter()
                .flat_map(|own| &own.functional.integrals)
                .any(|own| own.integrand.uses_name(Integral::OUTER)) =>
            {
                return Err(Error::invalid(Key::Conditions, "may hold x only as the variable of an integral"));
            }
            () => return Ok(()),
        };
        Err(Error::invalid(Key::Equation, reason))
    }

    /// Each formula in which a constant may stand.
    pub(super) fn formulas(&self) -> impl Iterator<Item = &Formula> {
        let mixed = self.mixed();
        let of_conditions = mixed.conditions.iter().map(|condition| &condition.functional.formula);
        self.residuals
            .iter()
            .map(|own| &own.formula)
            .chain(of_conditions)
            .chain(mixed.all_integrals().map(|own| &own.integrand))
    }

    /// Whether each constant has a known factor, or is an eigenvalue.
    fn has_linear_constants(&self) -> bool {
        let mixed = self.mixed();
        let names: Vec<String> = mixed.conditions.iter().flat_map(|own| own.functional.input_names()).collect();
        let is_known = |factor: Formula| !self.has_inputs(&factor) && names.iter().all(|name| !factor.uses_name(name));
        let is_linear = |own: &UnknownConstant| {
            self.formulas().all(|formula| is_known(formula.derivative_by(&own.name)))
                && mixed.all_integrals().all(|integral| !integral.integrand.uses_name(&own.name))
        };
        mixed.mode.is_some() || mixed.free_end.is_none() && mixed.constants.iter().all(is_linear)
    }
}
