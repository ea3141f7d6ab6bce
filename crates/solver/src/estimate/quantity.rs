//! A formula of values, derivatives, integrals and unknown constants, with its own error.

use super::bound::Estimate;
use super::options::ESTIMATE;
use super::round::{Evidence, Round};
use crate::mesh::Span;
use crate::model::{JUST_BESIDE, PointRead};
use crate::numerics::{Rule, largest, raise};
use crate::{Error, Formula, Point, Solution};
use layerlab_formula::{Equation, Integral, Place, Read, ResidualForm};

/// What messages call a quantity.
const NAME: &str = "the formula";
/// An integral is taken by two rules, on panels that are halved until those agree to this share, or are so many.
const AGREEMENT: f64 = 1e-13;
const MOST_PANELS: usize = 3000;
const MOST_HALVINGS: usize = 60;
/// A derivative is compared at these places of its cell.
const IN_A_CELL: [f64; 5] = [1e-9, 0.2, 0.5, 0.8, 1.0 - 1e-9];

/// A number, and how far it may be from the truth.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Quantity {
    /// As it was computed.
    pub value: f64,
    /// Infinite where it is not known.
    pub error: f64,
}

struct QuantityReader<'a> {
    estimate: &'a Estimate,
    solution: &'a Solution,
    constants: Vec<(&'a str, Quantity)>,
}

fn refusal(reason: impl Into<String>) -> Error {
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
            let (Some(place), Place::Fixed(_)) = (&read.place, read.x) else {
                let u = solution.discretisation().problem().unknowns()[read.unknown];
                return Err(refusal(format!("must say where it reads {u}, as in {u}(0.5)")));
            };
            let mut read = read.clone();
            read.place = Some(reader.with_constants(place));
            inputs.push((
                &reads[inputs.len() - reader.constants.len()].name,
                reader.read(&read, &[PointRead::of(&read).x])?[0],
            ));
        }
        for integral in &integrals {
            inputs.push((&integral.name, reader.integral(integral)?));
        }
        if formula.uses_x() {
            return Err(refusal("must be one number, but depends on x"));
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
fn propagated(formula: &Formula, inputs: &[(&str, Quantity)], x: Point, t: f64) -> Quantity {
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
    fn end_time(&self) -> f64 {
        self.solution.discretisation().problem().end_time.unwrap_or(0.0)
    }

    fn with_constants(&self, formula: &Formula) -> Formula {
        self.constants.iter().fold(formula.clone(), |own, (name, constant)| own.with_constant(name, constant.value))
    }

    /// What `read` reads, at some `places`.
    fn read(&self, read: &Read, places: &[Point]) -> Result<Vec<Quantity>, Error> {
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

    fn integral(&self, integral: &Integral) -> Result<Quantity, Error> {
        let discretisation = self.solution.discretisation();
        if integral.limits.iter().any(Formula::uses_x) || integral.integrand.uses_name(Integral::OUTER) {
            return Err(refusal("must be one number, but depends on x"));
        }
        let limits =
            integral.limits.each_ref().map(|limit| self.with_constants(limit).point(Point::default(), self.end_time()));
        let [from, to] = limits.map(|limit| discretisation.within_the_cut(limit));
        let sign = to.0.distance_from(from.0).signum();
        let [left, right] =
            if sign < 0.0 { [to.0, from.0] } else { [from.0, to.0] }.map(|x| discretisation.mesh().anchored(x));
        let (left, right) = (left?, right?);
        let nodes = discretisation
            .mesh()
            .nodes()
            .iter()
            .filter(|x| x.distance_from(left) > 0.0 && x.distance_from(right) < 0.0);
        let edges: Vec<Point> = [left].into_iter().chain(nodes.copied()).chain([right]).collect();
        let mut waiting: Vec<[Point; 2]> = edges.windows(2).map(|pair| [pair[0], pair[1]]).collect();
        let (mut sum, mut size) = (Quantity { value: 0.0, error: 0.0 }, 0.0_f64);
        for halvings in 0..=MOST_HALVINGS {
            let [rough, fine] = [2, 8].map(|more| self.on_panels(integral, &waiting, discretisation.k() + more));
            let (panels, fine) = (std::mem::take(&mut waiting), fine?);
            size = size.max(fine.iter().map(|own| own.value.abs()).sum());
            let is_last = halvings == MOST_HALVINGS || panels.len() > MOST_PANELS;
            for ((ends @ [left, right], rough), fine) in panels.into_iter().zip(rough?).zip(fine) {
                let width = right.distance_from(left);
                let doubt = ESTIMATE.safety_in_transport * (fine.value - rough.value).abs()
                    + width * self.hidden(integral, ends);
                if doubt > (AGREEMENT * size).max(fine.error) && !is_last {
                    waiting.extend([[left, left.moved(0.5 * width)], [right.moved(-0.5 * width), right]]);
                    continue;
                }
                // What lies beyond a cut is taken to be a few times what the half of the domain before it holds.
                let is_far_out = |(cut, beyond): &(Point, f64)| {
                    *beyond != 0.0 && left.distance_from(*cut).abs() < 0.4 * discretisation.model().length()
                };
                sum.value += sign * fine.value;
                sum.error += fine.error
                    + doubt
                    + if [from, to].iter().any(is_far_out) {
                        ESTIMATE.safety_in_transport * fine.value.abs()
                    } else {
                        0.0
                    };
            }
        }
        Ok(sum)
    }

    /// What the data of an integrand may hide on a panel. Beside a pole the two rules must tell.
    fn hidden(&self, integral: &Integral, ends: [Point; 2]) -> f64 {
        let names: Vec<String> = integral.reads.iter().map(|read| read.name.clone()).collect();
        let inside = Span { parent: 0, ends, width: 0.0, origin: None }.inside();
        let program = layerlab_formula::Program::new(&[self.with_constants(&integral.integrand)], &names);
        let hidden: f64 = program.data().iter().map(|datum| datum.enclosure(inside, [self.end_time(); 2]).hidden).sum();
        if hidden < JUST_BESIDE.recip().cbrt() { hidden } else { 0.0 }
    }

    /// By Gauss's rule with so many `points`.
    fn on_panels(&self, integral: &Integral, panels: &[[Point; 2]], points: usize) -> Result<Vec<Quantity>, Error> {
        let rule = Rule::cached_gauss(points);
        let places: Vec<Point> = panels
            .iter()
            .flat_map(|&[left, right]| rule.points.iter().map(move |s| left.moved(s * right.distance_from(left))))
            .collect();
        let columns = integral
            .reads
            .iter()
            .filter(|_| !panels.is_empty())
            .map(|read| self.read(read, &places))
            .collect::<Result<Vec<_>, _>>()?;
        let of_panel = |(panel, [left, right]): (usize, &[Point; 2])| {
            let mut sum = Quantity { value: 0.0, error: 0.0 };
            for (index, weight) in (panel * points..).zip(&rule.weights) {
                let reads = integral.reads.iter().zip(&columns).map(|(read, column)| (&*read.name, column[index]));
                let own = propagated(
                    &integral.integrand,
                    &reads.chain(self.constants.iter().copied()).collect::<Vec<_>>(),
                    places[index],
                    self.end_time(),
                );
                sum.value += weight * right.distance_from(*left) * own.value;
                sum.error += weight
                    * right.distance_from(*left)
                    * (own.error + ESTIMATE.roundings * f64::EPSILON * own.value.abs());
            }
            sum
        };
        Ok(panels.iter().enumerate().map(of_panel).collect())
    }
}

impl Round {
    /// A derivative of these orders in x and t, by the higher of the two solves. Its error is their gap in its cell, and
    /// what an inverse inequality makes of the errors that they share.
    fn derivatives(&self, orders: [usize; 2], places: &[Point], t: f64) -> Result<Vec<Quantity>, Error> {
        let Evidence { solution, check, .. } = &self.evidence;
        let both = |values: Vec<f64>, errors: Vec<f64>| {
            values.into_iter().zip(errors).map(|(value, error)| Quantity { value, error }).collect()
        };
        if let Some(collocated) = check.collocated().filter(|_| check.problem().end_time.is_none()) {
            return Ok(both(
                solution.derivatives(orders, places, t)?,
                collocated.errors(solution.index(), orders[0], places),
            ));
        }
        let other = check.solve()?.unknown(solution.index()).ok_or_else(|| refusal("is about another problem"))?;
        let (step, mesh) = (check.locate_time(t)?.map_or(0, |(step, _)| step), solution.mesh_at(t)?);
        let of_cell =
            |&x: &Point| IN_A_CELL.map(|s| mesh.nodes()[mesh.locate(x).0].moved(s * mesh.width(mesh.locate(x).0)));
        let samples: Vec<Point> = places.iter().flat_map(of_cell).collect();
        let mut gaps = vec![0.0; samples.len()];
        let [start, end] = [step, step + 1].map(|index| check.times()[index]);
        for t in if orders[1] > 0 { vec![t, start + 0.1 * (end - start), end] } else { vec![t] } {
            let [own, others] = [solution, &other].map(|own| own.derivatives(orders, &samples, t));
            raise(
                &mut gaps,
                &own?.into_iter().zip(others?).map(|(own, other)| (own - other).abs()).collect::<Vec<_>>(),
            );
        }
        let (k, stages) = (solution.discretisation().k() as f64, (check.q() + 1) as f64);
        let error = |(&x, gaps): (&Point, &[f64])| {
            let per_length = |factor: f64| {
                (factor / mesh.width(mesh.locate(x).0)).powi(orders[0] as i32)
                    * (stages * stages / (end - start)).powi(orders[1] as i32)
            };
            let carried = if check.problem().end_time.is_some() {
                self.error_at(x, step)
            } else {
                ESTIMATE.spread * self.evidence.gaps.largest()
            };
            ESTIMATE.safety * largest(gaps) + carried * per_length(1.0) + self.beyond_the_grid() * per_length(k * k)
        };
        let higher = if other.discretisation().k() > solution.discretisation().k() { &other } else { solution };
        let is_known = orders[0] <= check.k().min(solution.discretisation().k())
            && (t > 0.0 || check.problem().end_time.is_none() || self.jumps.times.is_empty());
        let errors = places
            .iter()
            .zip(gaps.chunks(IN_A_CELL.len()))
            .map(|own| if is_known { error(own) } else { f64::INFINITY });
        Ok(both(higher.derivatives(orders, places, t)?, errors.collect()))
    }
}
