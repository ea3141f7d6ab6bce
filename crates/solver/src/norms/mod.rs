//! Errors in all norms at once. They are integrated on the union of both meshes, in space and in time.

mod errors;
mod lanes;
mod meter;
mod overlap;
mod peaks;
mod samples;
mod shares;
mod steps;

pub use errors::{Errors, Norm, Norms, Share, TimeRule};
pub use steps::Steps;

use crate::{Discretisation, Error, Formula};
use meter::{Meter, Truth};

/// The distance of each candidate from `reference`, in the norms of `norms_of` (its weight, γ and Radau rule) or,
/// without that, in the candidate's own. All march through time together, so no solution needs to be stored.
/// `progress` receives the share of the steps that is done.
pub fn measure(
    candidates: Vec<Steps>,
    mut reference: Steps,
    norms_of: Option<&Discretisation>,
    rule: TimeRule,
    mut progress: impl FnMut(f64),
) -> Result<Vec<Errors>, Error> {
    let fine = reference.discretisation().clone();
    let mut meters = Vec::new();
    for candidate in candidates {
        let norms_of = norms_of.unwrap_or(candidate.discretisation()).clone();
        meters.push(Meter::new(candidate, &norms_of, &fine, None, rule)?);
    }
    for step in 0..fine.steps() {
        for meter in &mut meters {
            meter.take(step, Truth::Reference(&mut reference))?;
        }
        progress((step + 1) as f64 / fine.steps() as f64);
    }
    meters.into_iter().map(Meter::finish).collect()
}

/// The distance of `candidate` from the formula `exact`.
pub fn measure_exactly(candidate: Steps, exact: &Formula, rule: TimeRule) -> Result<Errors, Error> {
    let own = candidate.discretisation().clone();
    // Only its meshes are used: they let the quadrature see layers and corners that the candidate's mesh misses.
    let partition = Discretisation::reference(own.problem(), 1)?;
    let mut meter = Meter::new(candidate, &own, &partition, Some(exact), rule)?;
    for step in 0..partition.steps() {
        meter.take(step, Truth::Exact)?;
    }
    meter.finish()
}
