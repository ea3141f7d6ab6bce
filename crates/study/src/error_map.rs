//! Where the error lives.

use crate::ladder::Measured;
use crate::{Lab, Mark, Row, collocated};
use layerlab_setup::SetupError;
use layerlab_solver::{Discretisation, Norm, Point, Share, Steps};
use serde::{Deserialize, Serialize};

/// The error of a solution on a grid of places and times.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ErrorMap {
    /// |u − U|, time after time, at all places; in a system, the largest of any unknown.
    pub values: Vec<f64>,
    /// Smaller values may be round-off, or the error of the reference.
    pub floor: f64,
    /// Each layer, then the smooth part.
    pub shares: Vec<Share>,
}

impl Lab {
    /// The error of `candidate` at `places` and `times`, which must be in rising order. It fails where the error is
    /// too small to be told from round-off or from that of the reference.
    pub fn error_map(
        &self,
        candidate: &Discretisation,
        places: &[Point],
        times: &[f64],
    ) -> Result<ErrorMap, SetupError> {
        let problem = candidate.problem();
        collocated::check_continuous(problem)?;
        collocated::check_unique(candidate)?;
        let Measured { errors, uncertainty, rung } = self.measure(candidate, false)?;
        let row = Row {
            errors: errors.norms,
            round_off: errors.round_off,
            uncertainty,
            ..Row::new(candidate, crate::Measure::True)
        };
        if let Some(mark) = row.mark(Norm::L2) {
            return Err(SetupError::new(match mark {
                Mark::NearRoundOff => "the error is too near round-off to be mapped",
                Mark::NearReference => "the error is too near the error of the best reference to be mapped",
                Mark::NotKnown => "the error cannot be mapped, since no reference is known to be right",
            }));
        }
        let ladder = self.ladder(problem);
        let data = problem.data();
        // Only a solution gives the other unknowns of a system.
        let system = if data.len() > 1 { Some(candidate.solve()?) } else { None };
        let mut values = vec![0.0_f64; places.len() * times.len()];
        for (index, data) in data.iter().enumerate() {
            let own = system.as_ref().and_then(|system| system.unknown(index));
            let own = sampled(
                own.as_ref().map_or_else(|| Steps::marching(candidate), |own| Ok(Steps::Stored(own)))?,
                places,
                times,
            )?;
            let truth = match rung {
                Some(rung) if index == 0 => sampled(ladder.reference(rung)?, places, times)?,
                Some(rung) => sampled(Steps::Stored(&ladder.further_reference(rung, index)?), places, times)?,
                None => {
                    let at = |t: f64| places.iter().flat_map(move |&x| data.exact.as_ref().map(|u| u.value(x, t)));
                    times.iter().flat_map(|&t| at(t)).collect()
                }
            };
            // An exact solution may be undefined at single points, as sin(x)/x is; `max` passes over those.
            for ((value, own), u) in values.iter_mut().zip(own).zip(truth) {
                *value = value.max((own - u).abs());
            }
        }
        // The reference's largest error lies in a corner, so its mean error is the fairer floor.
        let area = (problem.domain[1] - problem.domain[0]) * problem.end_time.unwrap_or(1.0);
        Ok(ErrorMap {
            values,
            floor: errors.round_off[Norm::Max].max(uncertainty[Norm::L2] / area.sqrt()),
            shares: errors.shares,
        })
    }
}

fn sampled(mut steps: Steps, places: &[Point], times: &[f64]) -> Result<Vec<f64>, SetupError> {
    let probes: Vec<_> = places.iter().map(|&x| steps.discretisation().probe(x)).collect::<Result<_, _>>()?;
    let mut values = Vec::with_capacity(places.len() * times.len());
    for &t in times {
        let profile = steps.at(t)?;
        values.extend(probes.iter().map(|probe| profile.read(probe)));
    }
    Ok(values)
}
