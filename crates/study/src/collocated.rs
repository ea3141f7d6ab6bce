//! What a study can ask of a problem that is solved by collocation, and why it cannot ask the rest.

use crate::Plan;
use layerlab_setup::{Key, SetupError};
use layerlab_solver::{Norm, Problem, Weight};

const SECOND_ORDER_ONLY: &str =
    "is for equations of second order with linear conditions at their two ends, and this problem is solved by collocation";

/// The highest order in x, and so the least k. `None` for a problem that is not collocated.
pub(crate) fn order(problem: &Problem) -> Option<usize> {
    Some(problem.outline()?.orders.into_iter().fold(1, usize::max))
}

/// The triple norms weigh the slope by the factor of u″, which says nothing of other problems.
pub(crate) fn is_measured(norm: Norm) -> bool {
    !matches!(norm, Norm::Triple | Norm::TripleQ)
}

/// The maximum norm takes the place of the triple ones.
pub(crate) fn measured_norms(norms: &[Norm]) -> Vec<Norm> {
    let mut measured = Vec::new();
    for norm in norms.iter().map(|&norm| if is_measured(norm) { norm } else { Norm::Max }) {
        if !measured.contains(&norm) {
            measured.push(norm);
        }
    }
    measured
}

pub(crate) fn refusal_of(norm: Norm) -> SetupError {
    SetupError::new(format!("the norm {} {SECOND_ORDER_ONLY}; take max, nodal, l2 or sup_l2", norm.word()))
}

/// Refuses a list that no ε and no N could make good.
pub(crate) fn check_plan(plan: &Plan, problem: &Problem) -> Result<(), SetupError> {
    let Some(order) = order(problem) else { return Ok(()) };
    if has_unknown_end(problem) {
        return Err(SetupError::new(format!("a study needs a mesh, and so both ends of the domain. {RESCALE}")));
    }
    if let Some(scheme) = plan.schemes.first() {
        return Err(SetupError::about(Key::Scheme.name(), format!("= {} {SECOND_ORDER_ONLY}", scheme.word())));
    }
    if plan.weights.contains(&Weight::Balanced) {
        return Err(SetupError::about(Key::Weight.name(), format!("= balanced {SECOND_ORDER_ONLY}")));
    }
    if plan.k.iter().any(|&k| k < order) {
        return Err(SetupError::about(Key::K.name(), format!("must be at least {order}, the order of the equation")));
    }
    Ok(())
}

pub(crate) const RESCALE: &str = "Scale the variable so that the domain is fixed, and its length a constant of the equation";

pub(crate) fn has_unknown_end(problem: &Problem) -> bool {
    problem.outline().is_some_and(|outline| outline.unknown_end.is_some())
}
