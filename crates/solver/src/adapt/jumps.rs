//! The times at which the data jump: the initial datum in itself or against a boundary value, or a condition.
//! Just after such a time no polynomial is close to u, so a tolerance holds only once the jump has settled.

use super::blur::error_of_switches;
use crate::equation::{Condition, Equation, JUST_BESIDE, Kind};
use crate::layers::Analysis;
use crate::limits::text;
use crate::numerics::grid;
use crate::{Error, Formula, Point};

/// A jump has settled after this share of the end time.
const SETTLING: f64 = 1e-6;
/// A datum is read this share of a time before and after it.
const MOMENT: f64 = 1e-14;
/// A change in no time or distance is a jump from this share of the values on.
const LEAST_JUMP: f64 = 1e-9;
const SAMPLES: usize = 17;

#[derive(Clone, Debug)]
pub(super) struct Jumps {
    /// In rising order.
    pub times: Vec<f64>,
    pub settling: f64,
    /// What the rounding of the times and places of switches does to u: as an amount, and as a share of u.
    slack: [f64; 2],
}

/// Whether there is a jump between the two values that `around` gives for a distance of 1. At a kink or a steep rise,
/// a far longer distance would make a far greater change.
fn is_jump(around: impl Fn(f64) -> [f64; 2], size: f64) -> bool {
    let [[before, after], [long_before, long_after]] = [1.0, 100.0].map(around);
    let change = (after - before).abs();
    change > LEAST_JUMP * size.max(after.abs() + before.abs()) && change > 0.5 * (long_after - long_before).abs()
}

fn jumps_in_time(formula: &Formula, x: Point, t: f64) -> bool {
    is_jump(|distance| [-MOMENT, MOMENT].map(|share| formula.value(x, t * (1.0 + distance * share))), 0.0)
}

/// The first inner layer point at which `formula` jumps.
fn jump_in_space(analysis: &Analysis, formula: &Formula, t: f64) -> Option<f64> {
    let points = &analysis.layers.points.all;
    let size = height(&analysis.equation, formula, t);
    points[1..points.len() - 1].iter().copied().find(|&point| {
        let at = |offset: f64| formula.value(Point::new(point, offset), t);
        is_jump(|distance| [-JUST_BESIDE, JUST_BESIDE].map(|offset| at(distance * offset)), size)
    })
}

fn height(equation: &Equation, formula: &Formula, t: f64) -> f64 {
    grid(equation.domain, SAMPLES).map(|x| formula.value(x.into(), t).abs()).fold(0.0, f64::max)
}

fn change_at(equation: &Equation, formula: &Formula, t: f64) -> f64 {
    let change = |x: f64| formula.value(x.into(), t * (1.0 + MOMENT)) - formula.value(x.into(), t * (1.0 - MOMENT));
    grid(equation.domain, SAMPLES).map(|x| change(x).abs()).filter(|change| change.is_finite()).fold(0.0, f64::max)
}

/// The source that is derived from a solution with a jump lacks an impulse, and so belongs to another solution.
pub(super) fn check_exact(analysis: &Analysis) -> Result<(), Error> {
    let equation = &analysis.equation;
    let Some(exact) = equation.exact.as_ref().filter(|_| equation.is_source_derived) else { return Ok(()) };
    let jumps_at = |&t: &f64| grid(equation.domain, SAMPLES).any(|x| jumps_in_time(exact, x.into(), t));
    let in_time = equation.features_in_time().into_iter().find(jumps_at).map(|t| ("t", t));
    let in_space = jump_in_space(analysis, exact, equation.end_time.unwrap_or(0.0)).map(|x| ("x", x));
    match in_time.or(in_space) {
        Some((name, place)) => {
            Err(Error::invalid("exact", format!("jumps at {name} = {}, which no source gives", text(place))))
        }
        None => Ok(()),
    }
}

impl Jumps {
    pub fn of(analysis: &Analysis) -> Self {
        let equation = &analysis.equation;
        let features = equation.features_in_time();
        let blur = error_of_switches(analysis, &features);
        let Some(end) = equation.end_time else {
            return Self { times: Vec::new(), settling: 0.0, slack: [0.0, blur] };
        };
        let size = height(equation, &equation.initial, 0.0);
        let clashes = |condition: &Condition| {
            let Some(value) = condition.fixed_value() else { return false };
            let x = condition.x.into();
            is_jump(|distance| [equation.initial.value(x, 0.0), value.value(x, distance * JUST_BESIDE)], size)
        };
        let mut times = Vec::new();
        if equation.conditions.iter().any(clashes) || jump_in_space(analysis, &equation.initial, 0.0).is_some() {
            times.push(0.0);
        }
        for &t in &features {
            let jumps = |own: &Condition| own.formulas().iter().any(|part| jumps_in_time(part, own.x.into(), t));
            if equation.conditions.iter().any(jumps) {
                times.push(t);
            }
        }
        let [of_source, of_reaction]: [f64; 2] =
            [&equation.source, &equation.coefficient(Kind::Reaction)].map(|datum| {
                let rate = datum / &equation.coefficient(Kind::Rate);
                features.iter().map(|&t| 2.0 * f64::EPSILON * t * change_at(equation, &rate, t)).sum()
            });
        Self { times, settling: SETTLING * end, slack: [of_source, of_reaction + blur] }
    }

    /// A short, tall pulse is only as exact as the times of its ends. `size` is that of u.
    pub fn round_off(&self, size: f64) -> f64 {
        self.slack[0] + self.slack[1] * size
    }

    /// What the error counts for in the step that ends at `t`, from 0 to 1. It falls smoothly towards a jump, so that
    /// the steps before the jump has settled are still fine enough for those after.
    pub fn weight(&self, t: f64) -> f64 {
        let last = self.times.iter().rfind(|&&jump| jump < t);
        last.map_or(1.0, |jump| ((t - jump) / self.settling).min(1.0).powi(2))
    }
}
