//! What the constants of the data lose by cancellation. It is the same in every solve, so no comparison shows it.

use crate::model::{Datum, Role};
use crate::{Discretisation, Point};

/// Below this relative error a datum is not looked at more closely.
const HARMLESS: f64 = 30.0 * f64::EPSILON;
/// The times, and the places beyond the domain, at which a datum is sampled.
const SAMPLES: u8 = 16;

fn spread([from, to]: [f64; 2]) -> impl Iterator<Item = f64> {
    let count = if from == to { 1 } else { SAMPLES };
    (0..count).map(move |index| from + (to - from) * (f64::from(index) + 0.5) / f64::from(count))
}

/// The share of a solution of this `size` by which it may move.
pub(super) fn error_of_constants(check: &Discretisation, size: f64) -> f64 {
    let of_datum = |datum: &Datum| match datum.formula.error_of_constants() {
        relative if relative <= HARMLESS => relative,
        relative => relative.min(beside_its_scale(datum, check, size)),
    };
    check.equation().data().iter().map(of_datum).fold(0.0, f64::max)
}

/// A constant that cancels to nearly nothing, as an exact solution does at an end, has lost all its digits. Yet unless
/// it is a coefficient, only its error beside the solution or the rest of the source matters.
fn beside_its_scale(datum: &Datum, check: &Discretisation, size: f64) -> f64 {
    let equation = check.equation();
    let mesh = check.mesh();
    let middles: Vec<Point> = (0..mesh.cells()).map(|cell| mesh.nodes()[cell].moved(0.5 * mesh.width(cell))).collect();
    let places = if datum.range == equation.domain { middles } else { spread(datum.range).map(Point::from).collect() };
    let end = if datum.role == Role::Initial { 0.0 } else { equation.end_time.unwrap_or(0.0) };
    let mut largest = 0.0_f64;
    for t in spread([0.0, end]) {
        let scale = match datum.role {
            Role::Initial | Role::Exact | Role::Beyond(_) => size,
            Role::Source => {
                let part = |(cell, &x): (usize, &Point)| datum.formula.value(x, t).abs() * mesh.width(cell);
                places.iter().enumerate().map(part).sum::<f64>() / equation.length()
            }
            Role::Condition(condition) if *datum.formula == condition.data => {
                let [on_value, on_slope, _] = condition.formulas().map(|part| part.value(places[0], t).abs());
                size * (on_value + on_slope / equation.length())
            }
            Role::Condition(_) | Role::Coefficient(_) => return f64::INFINITY,
        };
        largest = places.iter().map(|&x| datum.formula.rounding_error(x, t) / scale).fold(largest, f64::max);
    }
    largest
}
