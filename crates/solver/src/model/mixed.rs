//! What a [`Model`] of mixed order has beyond its residuals: unknown constants, integrals, and conditions of any kind.

use super::Model;
use super::functional::{Functional, IntegralTerm, PointRead};
use super::problem::Problem;
use super::residual::{Residual, distinct_arguments};
use super::statement::{Parsed, Statement, residuals_of};
use crate::{Error, Formula, Key};
use layerlab_formula::{Place, ResidualForm};

/// Where the infinite ends of a domain are cut.
#[derive(Clone, Copy)]
pub(crate) enum Cut {
    /// At least so far beyond all that the problem names.
    Beyond(f64),
    At([f64; 2]),
}

impl Cut {
    pub const USUAL: Self = Self::Beyond(8.0);
    /// A nonlinear problem that is followed from a short domain keeps to the solution with the thinnest layer.
    pub const SHORT: Self = Self::Beyond(2.0);
}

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
    /// The conditions that are to follow from the rest: those on algebraic unknowns, and some at infinity.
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

    /// The model of a problem that is collocated, with a `cut` for its infinite ends.
    pub(crate) fn model_on(&self, cut: Cut) -> Result<Model, Error> {
        let statement = self.statement().ok_or_else(|| Error::invalid(Key::Equation, "is missing"))?;
        self.mixed_model(statement, cut)
    }

    pub(super) fn mixed_model(&self, statement: &Statement, cut: Cut) -> Result<Model, Error> {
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
        model.domain = match cut {
            Cut::At(ends) => ends,
            Cut::Beyond(least) => model.first_cut(domain, &statement.places(), least),
        };
        model.write_in_what_lies_beyond(domain.map(|end| end.is_finite() && !statement.is_periodic));
        self.add_sources(statement, &mut model);
        model.check_point_sources()?;
        model.check_leading_coefficient()?;
        model.add_conditions(statement, domain)?;
        model.check_sizes()?;
        model.raise_odd_periodic_orders();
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

    /// The highest order in x that the equations have of a field.
    pub fn typed_order(&self, field: usize) -> usize {
        self.arguments.iter().filter(|own| own.unknown == field).map(|own| own.x_order).max().unwrap_or(0)
    }

    pub fn highest_order(&self) -> usize {
        self.fields.iter().map(|field| field.order).max().unwrap_or(0)
    }

    /// Whether `formula` depends on the solution.
    pub fn has_inputs(&self, formula: &Formula) -> bool {
        let mixed = self.mixed();
        self.arguments.iter().any(|own| formula.uses_name(&own.name))
            || mixed.input_names(&mixed.integrals).any(|name| formula.uses_name(&name))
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
}
