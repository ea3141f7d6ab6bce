//! Where the error lives.

use crate::ladder::Measured;
use crate::{Lab, Mark, Row};
use layerlab_setup::Error;
use layerlab_solver::{Discretisation, Norm, Point, Share, Steps};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ErrorMap {
    /// |u − U|, time after time, at all places.
    pub values: Vec<f64>,
    /// Smaller values may be round-off, or the error of the reference.
    pub floor: f64,
    /// Each layer, then the smooth part.
    pub shares: Vec<Share>,
}

impl Lab {
    /// `times` must be in rising order.
    pub fn error_map(&self, candidate: &Discretisation, places: &[Point], times: &[f64]) -> Result<ErrorMap, Error> {
        let (problem, Measured { errors, uncertainty, level }) = (candidate.problem(), self.measure(candidate)?);
        let row = Row { errors: errors.norms, round_off: errors.round_off, uncertainty, ..Row::new(candidate) };
        if let Some(mark) = row.mark(Norm::L2) {
            let cause = if mark == Mark::NearRoundOff { "round-off" } else { "the error of the best reference" };
            return Err(Error::new(format!("the error is too near {cause} to be mapped")));
        }
        let mut values = sampled(Steps::marching(candidate)?, places, times)?;
        let truth = match &problem.exact {
            Some(exact) => times.iter().flat_map(|&t| places.iter().map(move |&x| exact.value(x, t))).collect(),
            None => sampled(self.ladder(problem).level(level)?.steps()?, places, times)?,
        };
        // An exact solution may be undefined at single points, as sin(x)/x is; `max` makes those zero.
        values.iter_mut().zip(truth).for_each(|(value, u)| *value = (*value - u).abs().max(0.0));
        // The reference's largest error lies in a corner, so its mean error is the fairer floor.
        let area = (problem.domain[1] - problem.domain[0]) * problem.end_time.unwrap_or(1.0);
        Ok(ErrorMap {
            values,
            floor: errors.round_off[Norm::Max].max(uncertainty[Norm::L2] / area.sqrt()),
            shares: errors.shares,
        })
    }
}

fn sampled(mut steps: Steps, places: &[Point], times: &[f64]) -> Result<Vec<f64>, Error> {
    let probes: Vec<_> = places.iter().map(|&x| steps.discretisation().probe(x)).collect::<Result<_, _>>()?;
    let mut values = Vec::with_capacity(places.len() * times.len());
    for &t in times {
        let profile = steps.at(t)?;
        values.extend(probes.iter().map(|probe| profile.read(probe)));
    }
    Ok(values)
}
