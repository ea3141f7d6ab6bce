//! Equations with their conditions, as they were typed.

use super::boundary::BoundaryCondition;
use super::constant;
use super::mixed::UnknownConstant;
use super::residual::{Argument, distinct_offsets};
use super::typed::{has_time, is_singular_at_an_end, shifts, x_order};
use crate::limits::{MAX_ORDER, MAX_ORDER_IN_TIME};
use crate::{Error, Formula, Key};
use layerlab_formula::{Equation, Integral, Linear, LinearTerm, ParseError, Place, Read, ResidualForm};

const KEY: Key = Key::Conditions;
/// A condition's place and an end that differ by this many roundings are one number, computed in two ways.
const SAME_END: f64 = 4.0 * f64::EPSILON;

/// Equations, with the conditions that were given for them.
#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    pub(super) form: Parsed,
    /// Those that are linear in the values and slopes at one place.
    pub(super) conditions: Vec<StatedCondition>,
    /// All others, but for those at t = 0 and `periodic`.
    pub(super) functionals: Vec<ResidualForm>,
    pub(super) is_periodic: bool,
    /// For each unknown: its value at t = 0, and its derivative in time there.
    initials: Vec<[Option<Formula>; 2]>,
    pub(super) unknowns: Vec<String>,
    pub(super) constants: Vec<UnknownConstant>,
    pub(super) variables: [String; 2],
    pub(super) is_linear: bool,
    /// For each equation: whether `exact` may give its source.
    pub(super) are_open: Vec<bool>,
    pub(super) typed: SourceEquations,
}

/// What the other parts were made of, for the model that only the domain turns out to call for.
#[derive(Clone, Debug)]
pub(super) struct SourceEquations {
    pub equations: Vec<Equation>,
    /// Those of [`Statement::conditions`] and [`Statement::functionals`].
    pub conditions: Vec<Equation>,
}

/// It adds nothing to a comparison.
impl PartialEq for SourceEquations {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Parsed {
    /// One linear equation of second order with no delay.
    Plain(Linear),
    /// Each unknown is of order 2 or 0.
    General(Vec<ResidualForm>),
    /// Any other.
    Mixed(Vec<ResidualForm>),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct StatedCondition {
    pub condition: BoundaryCondition,
    /// It has no right side, so `exact` gives that.
    pub is_open: bool,
}

pub(super) fn in_text(key: Key) -> impl Fn(ParseError) -> Error {
    move |error| Error::in_text(key, error.span, error.message)
}

pub(crate) fn is_same_end(end: f64, x: f64) -> bool {
    end == x || (end - x).abs() <= SAME_END * end.abs() && end.is_finite()
}

/// Whether the elements take this derivative. Places and orders are in x and in t.
fn suits_elements(places: [Place; 2], orders: [usize; 2]) -> bool {
    match (places, orders) {
        ([Place::Shifted(0.0), Place::Shifted(0.0)], [0..=2, 0] | [0, 1]) => true,
        ([Place::Shifted(_), Place::Shifted(advance)], [0..=1, 0]) => advance <= 0.0,
        _ => false,
    }
}

/// Refuses a read that no kernel takes.
fn check_read(read: &Read) -> Result<(), Error> {
    let reason = match [read.x, read.t] {
        [_, Place::Fixed(_)] => "the unknown is read at a fixed time; that belongs in a condition".into(),
        [_, Place::Shifted(advance)] if advance > 0.0 => {
            "this reads the unknown in the future, so no step can be taken".into()
        }
        _ if read.x_order > MAX_ORDER => format!("the order of a derivative may be at most {MAX_ORDER}"),
        _ if read.t_order > MAX_ORDER_IN_TIME => format!("the order in time may be at most {MAX_ORDER_IN_TIME}"),
        [_, delay] if read.t_order > 0 && delay != Place::Shifted(0.0) => {
            "a derivative in time cannot be delayed".into()
        }
        _ => return Ok(()),
    };
    Err(Error::in_text(Key::Equation, read.span.clone(), reason))
}

impl Parsed {
    fn of(equations: &[Equation], has_constants: bool) -> Result<Self, Error> {
        let is_plain = |term: &LinearTerm| {
            let is_mixed = term.inner.is_none() && term.x_order > 0;
            term.t == Place::Shifted(0.0)
                && !is_mixed
                && suits_elements([term.x, term.t], [x_order(term), term.t_order])
        };
        if let [only] = equations
            && !has_constants
            && let Ok(linear) = only.linear()
            && linear.terms.iter().all(is_plain)
            && linear.terms.iter().any(|term| x_order(term) == 2)
        {
            return Ok(Self::Plain(linear));
        }
        let residuals = residuals_of(equations)?;
        let reads = || residuals.iter().flat_map(|residual| &residual.reads);
        reads().try_for_each(check_read)?;
        let order = |unknown: usize| reads().filter(|read| read.unknown == unknown).map(|read| read.x_order).max();
        let is_general = !has_constants
            && residuals.iter().all(|residual| residual.integrals.is_empty())
            && reads().all(|read| suits_elements([read.x, read.t], [read.x_order, read.t_order]))
            && reads().any(|read| read.x_order == 2)
            && (0..equations.len()).all(|unknown| order(unknown) != Some(1));
        Ok(if is_general { Self::General(residuals) } else { Self::Mixed(residuals) })
    }
}

pub(super) fn residuals_of(equations: &[Equation]) -> Result<Vec<ResidualForm>, Error> {
    equations.iter().map(Equation::residual).collect::<Result<_, _>>().map_err(in_text(Key::Equation))
}

impl Statement {
    /// Refuses derivatives that are not solved. The rest is checked with the [`crate::Problem`], which knows the domain.
    pub fn new(equation: &Equation, conditions: &[Equation]) -> Result<Self, Error> {
        Self::system(std::slice::from_ref(equation), conditions)
    }

    /// As [`Self::new`], for all the equations that [`Equation::parse_system`] gave.
    pub fn system(equations: &[Equation], conditions: &[Equation]) -> Result<Self, Error> {
        Self::with_constants(equations, conditions, &[])
    }

    /// As [`Self::system`], with `constants` to solve for: the name of each, and where it starts.
    pub fn with_constants(
        equations: &[Equation],
        conditions: &[Equation],
        constants: &[(String, f64)],
    ) -> Result<Self, Error> {
        let mut statement = Self {
            form: Parsed::of(equations, !constants.is_empty())?,
            conditions: Vec::new(),
            functionals: Vec::new(),
            is_periodic: conditions.iter().any(Equation::is_periodic),
            initials: vec![[None, None]; equations.len()],
            unknowns: equations.iter().map(|equation| equation.unknown().into()).collect(),
            constants: constants
                .iter()
                .map(|(name, start)| UnknownConstant { name: name.clone(), start: *start })
                .collect(),
            variables: equations.first().map(Equation::variables).unwrap_or_default(),
            are_open: equations.iter().map(|own| equations.len() == 1 || !own.has_right_side()).collect(),
            is_linear: equations.iter().chain(conditions).all(|own| own.is_periodic() || own.is_linear()),
            typed: SourceEquations { equations: equations.to_vec(), conditions: Vec::new() },
        };
        let count = equations.len();
        if count == 0 || statement.reads().any(|read| read.unknown >= count) {
            return Err(Error::invalid(Key::Equation, "needs as many equations as it has unknowns"));
        }
        for condition in conditions.iter().filter(|own| !own.is_periodic()) {
            statement.add(condition)?;
        }
        Ok(statement)
    }

    fn add(&mut self, typed: &Equation) -> Result<(), Error> {
        let refuse = |reason: String| Err(Error::in_text(KEY, typed.span(), reason));
        let linear = typed.linear().ok();
        if linear.iter().flat_map(|own| &own.terms).any(|term| term.unknown >= self.unknowns.len()) {
            return refuse("this is about the unknown of another equation".into());
        }
        if let Some(Linear { terms, source, .. }) = &linear
            && let [only] = &terms[..]
            && (only.x, only.t, x_order(only)) == (Place::Shifted(0.0), Place::Fixed(0.0), 0)
            && let Some(initial) = self.initials[only.unknown].get_mut(only.t_order)
        {
            return match initial.replace(source / &only.factor) {
                Some(_) => refuse("there are too many conditions: this is a second one at t = 0".into()),
                None => Ok(()),
            };
        }
        self.typed.conditions.push(typed.clone());
        if let Some(condition) = linear.filter(|_| self.constants.is_empty()).and_then(at_one_place) {
            if condition.traces.is_empty() {
                return refuse(format!(
                    "this says nothing about {}, since its factors are zero",
                    self.unknowns.join(" or ")
                ));
            }
            self.conditions.push(StatedCondition { condition, is_open: !typed.has_right_side() });
            return Ok(());
        }
        let form = typed.residual().map_err(in_text(KEY))?;
        let has_constant = self.constants.iter().any(|constant| form.formula.uses_name(&constant.name));
        if form.reads.is_empty() && form.integrals.iter().all(|integral| integral.reads.is_empty()) && !has_constant {
            return refuse(format!("this says nothing about {}", self.unknowns.join(" or ")));
        }
        for read in form.reads.iter().chain(form.integrals.iter().flat_map(|integral| &integral.reads)) {
            if read.t != Place::Shifted(0.0) {
                return refuse("a condition holds at the time t, or else gives an unknown or its rate at t = 0".into());
            }
        }
        if let Some(read) = form.reads.iter().find(|read| !matches!(read.x, Place::Fixed(_))) {
            let u = &self.unknowns[read.unknown];
            return refuse(format!(
                "a condition must name its end, as in {u}(0) = 1; beyond the ends, history and right give {u}"
            ));
        }
        self.functionals.push(form);
        Ok(())
    }

    /// What a form that is not plain reads of the unknowns; some of it more than once.
    pub(super) fn reads(&self) -> impl Iterator<Item = &Read> {
        let residuals =
            if let Parsed::General(residuals) | Parsed::Mixed(residuals) = &self.form { &residuals[..] } else { &[] };
        residuals.iter().flat_map(|residual| &residual.reads)
    }

    /// Whether an equation has a derivative in time.
    pub fn has_time(&self) -> bool {
        match &self.form {
            Parsed::Plain(linear) => has_time(linear),
            _ => self.reads().any(|read| read.t_order > 0),
        }
    }

    /// The places that the conditions name, each as often as it is named by one. Those of jumps are left out.
    pub fn places(&self) -> Vec<f64> {
        let mut places: Vec<f64> = self.conditions.iter().map(|given| given.condition.x).collect();
        let reads = || self.functionals.iter().flat_map(|form| &form.reads);
        let is_at_an_interface =
            |read: &Read| [-1, 1].iter().all(|&side| reads().any(|other| other.x == read.x && other.side == side));
        for form in &self.functionals {
            let first = places.len();
            let limits = form.integrals.iter().flat_map(|integral| &integral.limits).filter_map(constant);
            let reads = form
                .reads
                .iter()
                .filter(|read| !is_at_an_interface(read))
                .filter_map(|read| if let Place::Fixed(x) = read.x { Some(x) } else { None });
            for x in reads.chain(limits) {
                if !places[first..].contains(&x) {
                    places.push(x);
                }
            }
        }
        places
    }

    /// The constant limits of the integrals of the unknowns in the equations.
    pub fn limits(&self) -> Vec<f64> {
        self.integrals().flat_map(|integral| &integral.limits).filter_map(constant).collect()
    }

    /// Whether one of those integrals reads beyond an end of `domain`.
    pub(super) fn integrates_beyond(&self, domain: [f64; 2], end: usize) -> bool {
        let passes = |limit: &Formula| {
            [-1.0, 1.0][end] * (limit.value(domain[end].into(), 0.0) - domain[end]) > SAME_END * domain[end].abs()
        };
        self.integrals().flat_map(|integral| &integral.limits).any(passes)
    }

    fn integrals(&self) -> impl Iterator<Item = &Integral> {
        let residuals = if let Parsed::Mixed(residuals) = &self.form { &residuals[..] } else { &[] };
        residuals.iter().flat_map(|residual| &residual.integrals).filter(|integral| !integral.reads.is_empty())
    }

    /// The first unknown at t = 0, where a condition says that.
    pub fn initial(&self) -> Option<&Formula> {
        self.initial_of(0)
    }

    /// The same for the unknown with this index.
    pub fn initial_of(&self, unknown: usize) -> Option<&Formula> {
        self.initials.get(unknown)?[0].as_ref()
    }

    /// The same for its derivative in time.
    pub(super) fn initial_rate_of(&self, unknown: usize) -> Option<&Formula> {
        self.initials.get(unknown)?[1].as_ref()
    }

    /// The conditions at the left and at the right end, unless there are others.
    pub(super) fn at_ends(&self, domain: [f64; 2]) -> Option<[Vec<BoundaryCondition>; 2]> {
        let mut found = [Vec::new(), Vec::new()];
        for StatedCondition { condition, .. } in &self.conditions {
            let end = domain.iter().position(|&end| is_same_end(end, condition.x))?;
            found[end].push(BoundaryCondition { x: domain[end], ..condition.clone() });
        }
        (self.functionals.is_empty() && !self.is_periodic).then_some(found)
    }

    /// Whether the elements take it on this domain: second order, and a share of linear conditions at each end.
    pub(super) fn suits_elements(&self, domain: [f64; 2]) -> bool {
        let each = match &self.form {
            Parsed::Plain(_) => 1,
            Parsed::General(_) => {
                let is_curved =
                    |unknown: &usize| self.reads().any(|read| read.unknown == *unknown && read.x_order == 2);
                (0..self.unknowns.len()).filter(is_curved).count()
            }
            Parsed::Mixed(_) => return false,
        };
        // A stationary system may have more conditions at one end than at the other, as a beam may.
        let most = if each > 1 && !self.has_time() { 2 * each - 1 } else { each };
        let at = |end: f64| self.conditions.iter().map(|own| &own.condition).filter(move |own| is_same_end(end, own.x));
        let counts = domain.map(|end| at(end).count());
        let is_singular = || {
            let has_slope = domain.map(|end| at(end).any(|own| !own.is_dirichlet()));
            matches!(&self.form, Parsed::Plain(linear) if is_singular_at_an_end(linear, domain, has_slope))
        };
        self.functionals.is_empty()
            && !self.is_periodic
// With t alone, a delay and no condition, the history gives the start.
&& !(self.variables[0] == self.variables[1] && self.conditions.is_empty() && self.has_shifts())
            && self.initials.iter().all(|[_, rate]| rate.is_none())
            && domain.iter().all(|end| end.is_finite())
            && counts[0] + counts[1] == self.conditions.len()
            && counts[0].max(counts[1]) <= most
            && !is_singular()
    }

    fn has_shifts(&self) -> bool {
        match &self.form {
            Parsed::Plain(linear) => !shifts(linear).is_empty(),
            _ => !self.general_shifts().is_empty(),
        }
    }

    pub(super) fn general_shifts(&self) -> Vec<f64> {
        distinct_offsets(self.reads().map(|read| Argument::of_read(read).shift))
    }

    pub(super) fn delays(&self) -> Vec<f64> {
        distinct_offsets(self.reads().map(|read| Argument::of_read(read).delay))
    }
}

/// The condition, if it holds only values and slopes at one place.
fn at_one_place(Linear { terms, source, .. }: Linear) -> Option<BoundaryCondition> {
    let Place::Fixed(x) = terms.first()?.x else { return None };
    let mut condition = BoundaryCondition { key: KEY, x, traces: Vec::new(), data: source };
    for term in &terms {
        if (term.x, term.t, term.x_order, term.t_order) != (Place::Fixed(x), Place::Shifted(0.0), 0, 0) {
            return None;
        }
        let parts = match &term.inner {
            Some(inner) => [&term.factor * &inner.derivative_x(), &term.factor * inner],
            None => [term.factor.clone(), Formula::constant(0.0)],
        };
        for (order, part) in parts.iter().enumerate() {
            condition.add(term.unknown, order, &part.substitute(&Formula::constant(x), &Formula::t()));
        }
    }
    Some(condition)
}
