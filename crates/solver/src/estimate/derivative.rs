//! The error of a derivative of an adapted solution.

use super::options::ESTIMATE;
use super::quantity::{Quantity, refusal};
use super::round::{Evidence, Round};
use crate::numerics::{greatest, largest, raise};
use crate::{Error, Point};

/// A derivative is compared at these places of its cell. At round ones a short wave may vanish.
const IN_A_CELL: [f64; 5] = [1e-9, 0.1913, 0.4871, 0.8137, 1.0 - 1e-9];
/// A layer has died away after so many widths.
const REACH: f64 = 40.0;
/// A tail that no cell follows is at most so many times the error of the values.
const TAIL: f64 = 100.0;

impl Round {
    /// A derivative of these orders in x and t, by the higher of the two solves. Its error is their gap in its cell, and
    /// what an inverse inequality makes of the errors that they share.
    pub(super) fn derivatives(&self, orders: [usize; 2], places: &[Point], t: f64) -> Result<Vec<Quantity>, Error> {
        let Evidence { solution, check, .. } = &self.evidence;
        let both = |values: Vec<f64>, errors: Vec<f64>| {
            values.into_iter().zip(errors).map(|(value, error)| Quantity { value, error }).collect()
        };
        if let Some(collocated) = check.collocated().filter(|_| check.problem().end_time.is_none()) {
            let [of_values, mut errors] =
                [0, orders[0]].map(|order| collocated.errors(solution.index(), order, places));
            for ((error, &x), of_value) in errors.iter_mut().zip(places).zip(of_values) {
                *error += self.in_a_tail(x, orders[0], of_value);
            }
            return Ok(both(solution.derivatives(orders, places, t)?, errors));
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
        let is_in_time = check.problem().end_time.is_some();
        let field = &check.model().fields[solution.index()];
        let is_undamped = check.collocated().is_some()
            && (field.t_order == 2 || check.model().typed_order(solution.index()) % 2 == 1);
        let lost = if is_undamped { self.lost_at_the_start(orders)? } else { 0.0 };
        // A short wave that the steps have damped would still need the finest cells that there have been.
        let finest = if is_undamped { check.mesh() } else { &mesh };
        let error = |(&x, gaps): (&Point, &[f64])| {
            let h = finest.width(finest.locate(x).0);
            // A layer that is too weak for the cells to follow is as steep as its own width makes it.
            let layers = check.layers().iter().filter(|layer| {
                (0.0..REACH * layer.width).contains(&(layer.side.sign() * x.distance_from(layer.point.into())))
            });
            let steepness = greatest(layers.map(|layer| layer.width.recip()).filter(|&rate| rate * h > k * k));
            let per_length = |factor: f64| {
                (factor / h).max(steepness).powi(orders[0] as i32)
                    * (stages * stages / (end - start)).powi(orders[1] as i32)
            };
            let carried = if is_in_time || steepness > 0.0 {
                self.error_at(x, step)
            } else {
                ESTIMATE.spread * self.evidence.gaps.largest()
            };
            ESTIMATE.safety * largest(gaps)
                + carried * per_length(if is_in_time { k } else { 1.0 })
                + self.beyond_the_grid() * per_length(k * k)
                + lost
        };
        let higher = if other.discretisation().k() > solution.discretisation().k() { &other } else { solution };
        // Before the first stage, a layer in time may have been passed over.
        let is_too_early = is_in_time
            && (orders[1] > 0 || !self.jumps.times.is_empty())
            && t < check.times()[1] * check.dg().rule.points[0];
        let is_known = orders[0] <= check.k().min(solution.discretisation().k()) && !is_too_early;
        let errors = places
            .iter()
            .zip(gaps.chunks(IN_A_CELL.len()))
            .map(|own| if is_known { error(own) } else { f64::INFINITY });
        Ok(both(higher.derivatives(orders, places, t)?, errors.collect()))
    }

    /// Where the cells no longer follow a layer, its tail is lost in the error `of_value`, but is steep.
    fn in_a_tail(&self, x: Point, order: usize, of_value: f64) -> f64 {
        let Evidence { check, size, .. } = &self.evidence;
        let h = check.mesh().width(check.mesh().locate(x).0);
        greatest(check.layers().iter().filter(|layer| order > 0 && h > check.k() as f64 * layer.width).map(|layer| {
            let widths = layer.side.sign() * x.distance_from(layer.point.into()) / layer.width;
            // The data may have a wider layer at the same place.
            let height = if widths < 0.0 { 0.0 } else { (size * (-0.5 * widths).exp()).min(TAIL * of_value) };
            height / layer.width.powi(order as i32)
        }))
    }

    /// What the cells miss of a derivative of the initial datum.
    fn lost_at_the_start(&self, [x_order, t_order]: [usize; 2]) -> Result<f64, Error> {
        let (solution, model) = (&self.evidence.solution, self.evidence.check.model());
        let field = &model.fields[solution.index()];
        let (mesh, order) = (solution.mesh_at(0.0)?, x_order + t_order);
        let places: Vec<Point> = (0..mesh.cells())
            .flat_map(|cell| IN_A_CELL.map(|s| mesh.nodes()[cell].moved(s * mesh.width(cell))))
            .collect();
        let truth = (0..order).fold(field.initial.clone(), |own, _| own.derivative_x());
        let found = solution.derivatives([order, 0], &places, 0.0)?;
        Ok(ESTIMATE.safety * greatest(places.iter().zip(found).map(|(&x, found)| (truth.value(x, 0.0) - found).abs())))
    }
}
