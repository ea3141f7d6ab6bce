//! Samples a solution for the slice, the surface and the mesh, with what is known of its error.

use super::protocol::{FrameRequest, Overview};
use super::solved::SolvedSetup;
use crate::state::{contrast, sentence};
use layerlab_plot::{MeshView, SampledField, Slice};
use layerlab_setup::{AccuracyReport, SetupError};
use layerlab_solver::Estimate;

fn estimate_of(solved: &SolvedSetup) -> Option<&Estimate> {
    solved.estimate_at_hand()?.as_ref().ok()
}

pub fn slice(request: &FrameRequest, own: &SolvedSetup, pinned: Option<&SolvedSetup>) -> Result<Slice, SetupError> {
    let mut slice = Slice::of(own.solution(), pinned.map(SolvedSetup::solution), request.t, &request.options)?;
    if let Some(estimate) = estimate_of(own) {
        slice.set_estimates(estimate, pinned.and_then(estimate_of));
        slice.set_constants(own.solution(), estimate);
    }
    if let Some(other) = request.pinned.as_ref().filter(|&other| *other != request.setup) {
        let [own, other] = contrast(&request.setup, other);
        slice.set_names(&own, &other);
    }
    Ok(slice)
}

/// Why a solution is not to be relied on at any time.
fn warning(solved: &SolvedSetup) -> Option<String> {
    match (solved.shortfall(), solved.estimate_at_hand()?) {
        (Some(shortfall), _) => Some(format!("The {}", sentence(&shortfall))),
        (_, Err(error)) => Some(sentence(error)),
        (_, Ok(_)) => None,
    }
}

/// Its failure must not hide the present solution. The slice shows no band for it, so a large error is told too.
fn warning_of_pinned(pinned: Result<&SolvedSetup, &SetupError>) -> Option<String> {
    let pinned = match pinned {
        Ok(pinned) => pinned,
        Err(error) => return Some(sentence(error)),
    };
    let accuracy = || estimate_of(pinned).map(AccuracyReport::of).filter(AccuracyReport::has_no_digit_somewhere);
    warning(pinned).or_else(|| Some(accuracy()?.detail))
}

pub fn overview(
    request: &FrameRequest,
    own: &SolvedSetup,
    pinned: Option<Result<&SolvedSetup, &SetupError>>,
) -> Result<Overview, SetupError> {
    let discretisation = own.solution().discretisation();
    let mut field = SampledField::of(own.solution(), &request.options)?;
    if let Some(estimate) = estimate_of(own) {
        field.set_estimate(estimate)?;
    }
    let is_estimated = |solved: &SolvedSetup| solved.estimate_at_hand().is_some() && !solved.is_warm;
    Ok(Overview {
        field,
        mesh: MeshView::of(discretisation, &request.options),
        reading: own.model.reading(discretisation),
        notes: own.model.notes(discretisation),
        used: is_estimated(own).then(|| own.model.used_setup(discretisation)),
        warning: warning(own),
        pinned_warning: pinned.and_then(warning_of_pinned),
        accuracy: own
            .estimate_at_hand()
            .map(|estimate| estimate.as_ref().map_or_else(AccuracyReport::unknown, AccuracyReport::of)),
        is_interim: false,
        is_settled: !own.is_warm,
        is_final: is_estimated(own) && pinned.is_none_or(|pinned| pinned.map_or(true, is_estimated)),
        cells: discretisation.mesh().cells(),
        degrees: [discretisation.k(), discretisation.q()],
        unknowns: discretisation.unknowns(),
        window: discretisation.window(),
        eigenvalues: discretisation.spectrum().map_or(Vec::new(), |spectrum| spectrum.eigenvalues.clone()),
    })
}
