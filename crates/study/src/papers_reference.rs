//! The reference solution of the paper, for its tables and for any study with `as_published`.

use layerlab_setup::SetupError;
use layerlab_solver::Discretisation;

/// An exact solution goes before any reference.
pub(crate) fn uses_papers_reference(candidate: &Discretisation) -> bool {
    candidate.method().as_published && candidate.problem().exact.is_none()
}

/// The candidate's method, with the paper's sizes and degrees.
pub(crate) fn papers_reference(candidate: &Discretisation) -> Result<Discretisation, SetupError> {
    let mut method = candidate.method().clone();
    method.cells = 2048;
    method.duran_h = None;
    method.k = 6;
    method.q = Some(5);
    method.steps = Some(512);
    method.sigma = Some(7.0);
    Ok(Discretisation::new(candidate.problem(), &method)?)
}
