//! A formula of values, derivatives, integrals and unknown constants, with its own error.

use super::bound::Estimate;
use super::options::ESTIMATE;
use crate::model::PointRead;
use crate::{Error, Formula, Point, Solution};
use layerlab_formula::{Equation, Place, Read, ResidualForm};

/// What messages call a quantity.
const NAME: &str = "the formula";
pub(super) const VARIES: &str = "must be one number, but depends on x";

/// A number, and how far it may be from the truth.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Quantity {
    /// As it was computed.
    pub value: f64,
    /// Infinite where it is not known.
    pub error: f64,
}

pub(super) struct QuantityReader<'a> {
    estimate: &'a Estimate,
    pub solution: &'a Solution,
    pub constants: Vec<(&'a str, Quantity)>,
}

pub(super) fn refusal(reason: impl Into<String>) -> Error {
    Error::invalid_argument(NAME, reason)
}

impl Estimate {
    /// A `formula` from [`Equation::parse_quantity`], for the `solution` that this is the estimate of. What names no time
    /// is taken at the end time.
    pub fn quantity(&self, solution: &Solution, formula: &Equation) -> Result<Quantity, Error> {
        let ResidualForm { formula, reads, integrals, .. } =
            formula.residual().map_err(|error| refusal(error.message))?;
        let reader = QuantityReader { estimate: self, solution, constants: self.constants(solution) };
        let mut inputs = reader.constants.clone();
        for read in &reads {
            let Some(place) = &read.place else { return Err(refusal(VARIES)) };
            let x = PointRead::place(&reader.with_constants(place), read.side);
            inputs.push((&read.name, reader.read(read, &[x])?[0]));
        }
        for integral in &integrals {
            inputs.push((&integral.name, reader.integral(integral)?));
        }
        if formula.uses_x() {
            return Err(refusal(VARIES));
        }
        let quantity = propagated(&formula, &inputs, Point::default(), reader.end_time());
        if quantity.value.is_finite() { Ok(quantity) } else { Err(refusal("is not finite")) }
    }

    /// Each unknown constant with its name, for the `solution` that this is the estimate of.
    pub fn constants<'a>(&self, solution: &'a Solution) -> Vec<(&'a str, Quantity)> {
        let reference = self.references.first().map(|round| &round.evidence.solution);
        let constant = |(index, value): (usize, f64)| {
            let error = reference.and_then(|reference| {
                let collocated = reference.discretisation().collocated()?;
                let own = collocated.errors(collocated.model.fields.len() + index, 0, &[Point::default()])[0];
                Some(ESTIMATE.margin * (value - reference.constants()[index]).abs() + own)
            });
            Quantity { value, error: error.unwrap_or(f64::INFINITY) }
        };
        solution
            .discretisation()
            .problem()
            .constants()
            .into_iter()
            .zip(solution.constants().into_iter().enumerate().map(constant))
            .collect()
    }
}

/// `formula` for these `inputs`. Its error is what each of theirs does to it, and its own round-off.
pub(super) fn propagated(formula: &Formula, inputs: &[(&str, Quantity)], x: Point, t: f64) -> Quantity {
    let filled = inputs.iter().fold(formula.clone(), |own, (name, input)| own.with_constant(name, input.value));
    let value = filled.value(x, t);
    let effect = |(name, input): &(&str, Quantity)| {
        let changes = [-1.0, 1.0]
            .map(|sign| (filled.with_constant(name, input.value + sign * input.error).value(x, t) - value).abs());
        if input.error.is_finite() { changes[0].max(changes[1]) } else { f64::INFINITY }
    };
    let error = inputs.iter().filter(|(name, _)| formula.uses_name(name)).map(effect).sum::<f64>()
        + filled.rounding_error(x, t);
    Quantity { value, error: if error.is_nan() { f64::INFINITY } else { error } }
}

impl QuantityReader<'_> {
    pub(super) fn end_time(&self) -> f64 {
        self.solution.discretisation().problem().end_time.unwrap_or(0.0)
    }

    pub(super) fn with_constants(&self, formula: &Formula) -> Formula {
        self.constants.iter().fold(formula.clone(), |own, (name, constant)| own.with_constant(name, constant.value))
    }

    /// What `read` reads, at some `places`.
    pub(super) fn read(&self, read: &Read, places: &[Point]) -> Result<Vec<Quantity>, Error> {
        let t = match read.t {
            Place::Fixed(t) => t,
            place => self.end_time() + if let Place::Shifted(shift) = place { shift } else { 0.0 },
        };
        let solution = self.solution.unknown(read.unknown).ok_or_else(|| refusal("is about another problem"))?;
        let (discretisation, estimate, orders) =
            (solution.discretisation(), self.estimate.unknown(read.unknown), [read.x_order, read.t_order]);
        if orders == [0, 0] {
            let (profile, uncertainty) = (solution.at(t)?, estimate.at(t)?);
            return places
                .iter()
                .map(|&x| profile.value(x).and_then(|value| Ok(Quantity { value, error: uncertainty.of(value, x)? })))
                .collect();
        }
        if read.t_order > 0 && discretisation.problem().end_time.is_none() {
            return Err(refusal("has a derivative in time, but the problem is stationary"));
        }
        let inside = |&x: &Point| discretisation.mesh().anchored(discretisation.within_the_cut(x).0);
        let places = places.iter().map(inside).collect::<Result<Vec<_>, _>>()?;
        let values = solution.derivatives(orders, &places, t)?;
        let Some(round) =
            estimate.references.first().filter(|round| round.error().is_finite() && !round.is_ambiguous())
        else {
            return Ok(values.into_iter().map(|value| Quantity { value, error: f64::INFINITY }).collect());
        };
        let truths = round.derivatives(orders, &places, t)?.into_iter().zip(values);
        let own = |(truth, value): (Quantity, f64)| Quantity {
            value,
            error: ESTIMATE.margin * (value - truth.value).abs() + truth.error,
        };
        Ok(truths.map(|both| if discretisation.is_adapted() { both.0 } else { own(both) }).collect())
    }
}
