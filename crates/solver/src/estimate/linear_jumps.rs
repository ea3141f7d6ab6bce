//! The jumps of a plain problem's data.

use super::blur::error_of_switches;
use super::jumps::{JUMP_SAMPLES, Jumps, change_at, clashes, jump_in_space, jumps_in_time};
use crate::Error;
use crate::layers::Analysis;
use crate::limits::text;
use crate::model::{Condition, TermKind};
use crate::numerics::grid;

/// The source that is derived from a solution with a jump lacks an impulse, and so belongs to another solution.
pub(crate) fn check_exact(analysis: &Analysis) -> Result<(), Error> {
    let equation = &analysis.equation;
    let Some(exact) = equation.exact.as_ref().filter(|_| equation.is_source_derived) else { return Ok(()) };
    let jumps_at = |&t: &f64| grid(equation.domain, JUMP_SAMPLES).any(|x| jumps_in_time(exact, x.into(), t));
    let in_time = equation.features_in_time().into_iter().find(jumps_at).map(|t| ("t", t));
    let in_space =
        jump_in_space(&analysis.layers.points.all, exact, equation.end_time.unwrap_or(0.0)).map(|x| ("x", x));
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
            return Self::new(Vec::new(), 0.0, [0.0, blur]);
        };
        let clashes = |own: &Condition| {
            own.fixed_value().is_some_and(|value| clashes(equation.domain, &equation.initial, own.x, &value))
        };
        let mut times = Vec::new();
        if equation.conditions.iter().any(clashes)
            || jump_in_space(&analysis.layers.points.all, &equation.initial, 0.0).is_some()
        {
            times.push(0.0);
        }
        for &t in &features {
            let jumps = |own: &Condition| own.formulas().iter().any(|part| jumps_in_time(part, own.x.into(), t));
            if equation.conditions.iter().any(jumps) {
                times.push(t);
            }
        }
        let [of_source, of_reaction]: [f64; 2] =
            [&equation.source, &equation.coefficient(TermKind::Reaction)].map(|datum| {
                let rate = datum / &equation.coefficient(TermKind::Rate);
                features.iter().map(|&t| 2.0 * f64::EPSILON * t * change_at(equation.domain, &rate, t)).sum()
            });
        Self::new(times, end, [of_source, of_reaction + blur])
    }
}
