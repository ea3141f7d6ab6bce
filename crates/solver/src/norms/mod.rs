//! Errors in all norms at once. They are integrated on the union of both meshes, in space and in time.

mod errors;
mod lanes;
mod meter;
mod nodal;
mod overlap;
mod peaks;
mod samples;
mod shares;

pub use errors::{Errors, Norm, Norms, Share, TimeRule};
use meter::{Meter, Truth};

use crate::backend::linear::{partition_for, unseen_data};
use crate::{Discretisation, Error, Formula, Key, Solution, Steps};

/// The distance of each candidate from `reference`, in the norms of `norms_of` (its weight, γ and Radau rule) or,
/// without that, in the candidate's own. All march through time together, so no solution needs to be stored.
/// `progress` receives the share of the steps that is done. In a system, the squares of the unknowns' errors add up.
///
/// Both must be continuous: a jump at an interface would count as error.
pub fn measure(
    candidates: Vec<Steps>,
    reference: Steps,
    norms_of: Option<&Discretisation>,
    rule: TimeRule,
    mut progress: impl FnMut(f64),
) -> Result<Vec<Errors>, Error> {
    let fine = reference.discretisation().clone();
    if fine.problem().unknowns().len() > 1 {
        let of_system = |candidate: &Steps| {
            over_unknowns(candidate, &mut |index, own| {
                let truth = view(&reference, index)?;
                Ok(measure_one(vec![own], Steps::Stored(&truth), norms_of, rule, &mut |_| {})?.remove(0))
            })
        };
        return candidates.iter().map(of_system).collect();
    }
    measure_one(candidates, reference, norms_of, rule, &mut progress)
}

/// One unknown of a system.
fn view(steps: &Steps, index: usize) -> Result<Solution, Error> {
    let view = steps.solution().and_then(|solution| solution.unknown(index));
    view.ok_or_else(|| Error::invalid(Key::Equation, "must have the same unknowns in the solutions that are compared"))
}

/// The errors of all unknowns of a system together.
fn over_unknowns(
    candidate: &Steps,
    measure: &mut dyn FnMut(usize, Steps) -> Result<Errors, Error>,
) -> Result<Errors, Error> {
    let mut sum = measure(0, Steps::Stored(&view(candidate, 0)?))?;
    for index in 1..candidate.discretisation().problem().unknowns().len() {
        sum = sum.joined(&measure(index, Steps::Stored(&view(candidate, index)?))?);
    }
    Ok(sum)
}

fn measure_one(
    candidates: Vec<Steps>,
    mut reference: Steps,
    norms_of: Option<&Discretisation>,
    rule: TimeRule,
    progress: &mut dyn FnMut(f64),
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

/// The distance of `candidate` from the formula `exact`. The further unknowns of a system are compared with their own.
pub fn measure_exactly(candidate: Steps, exact: &Formula, rule: TimeRule) -> Result<Errors, Error> {
    let further = &candidate.discretisation().problem().further;
    if further.is_empty() {
        return measure_one_exactly(candidate, exact, rule);
    }
    over_unknowns(&candidate, &mut |index, own| {
        let exact = index.checked_sub(1).map_or(Some(exact), |index| further[index].exact.as_ref());
        measure_one_exactly(own, exact.ok_or_else(|| Error::invalid(Key::Exact, "is needed for each unknown"))?, rule)
    })
}

fn measure_one_exactly(candidate: Steps, exact: &Formula, rule: TimeRule) -> Result<Errors, Error> {
    let own = candidate.discretisation().clone();
    let stored = if let Steps::Stored(solution) = candidate { Some(solution) } else { None };
    // Only its meshes are used: they let the quadrature see layers and corners that the candidate's mesh misses.
    let partition = Discretisation::reference(own.problem(), 1)?;
    let mut errors = measure_on(&partition, candidate, exact, rule)?;
    let (unseen, finer) = partition_for(exact, &partition, errors.negligible_height())?;
    if let Some(finer) = finer {
        let again = stored.map_or_else(|| Steps::marching(&own), |solution| Ok(Steps::Stored(solution)))?;
        errors = measure_on(&finer, again, exact, rule)?;
    }
    Ok(Errors { unseen: errors.norms_of_height(unseen), ..errors })
}

impl Discretisation {
    /// Whether, as a reference, it can miss nothing that a coarser one would miss too and that matters beside
    /// `errors`: the problem is well-conditioned, no layer is unforeseen, and its samples see the data.
    pub fn is_fit_to_judge(&self, errors: &Errors) -> bool {
        let allowed = errors.negligible_height();
        let is_well_conditioned = self.is_stable() || (self.is_papers_class() && self.problem().end_time.is_some());
        is_well_conditioned && self.analysis().is_thorough() && unseen_data(self, errors.size, allowed) <= allowed
    }
}

fn measure_on(partition: &Discretisation, candidate: Steps, exact: &Formula, rule: TimeRule) -> Result<Errors, Error> {
    let own = candidate.discretisation().clone();
    let mut meter = Meter::new(candidate, &own, partition, Some(exact), rule)?;
    for step in 0..partition.steps() {
        meter.take(step, Truth::Exact)?;
    }
    meter.finish()
}
