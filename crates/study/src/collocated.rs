//! What a study can ask of a problem that is solved by collocation, and why it cannot ask the rest.

use crate::Plan;
use layerlab_setup::{Key, ResolvedSetup, SetupError, number_text};
use layerlab_solver::{Discretisation, Norm, Point, Problem, Weight};

const SECOND_ORDER_ONLY: &str =
    "is for equations of second order with linear conditions at their two ends; this problem is solved by collocation";
/// What to do about an unknown end.
pub(crate) const RESCALE: &str =
    "Scale the variable so that the domain is fixed, and its length a constant of the equation";

/// The tolerance of the solve that looks for jumps, and the least jump as a share of the values beside it.
const ROUGH: f64 = 1e-6;
const LEAST_JUMP: f64 = 1e-12;

/// The highest order in x, and so the least k. `None` for a problem that is not collocated.
pub(crate) fn order(problem: &Problem) -> Option<usize> {
    Some(problem.outline()?.highest_order().max(1))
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
    SetupError::new(format!("the norm {} {SECOND_ORDER_ONLY}, so take max, nodal, l2 or sup_l2", norm.word()))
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
    check_continuous(problem)
}

/// The norms take a solution as continuous, and would give the jump as its error.
pub(crate) fn check_continuous(problem: &Problem) -> Result<(), SetupError> {
    let Some(outline) = problem.outline().filter(|outline| !outline.interfaces.is_empty()) else { return Ok(()) };
    let adapted = problem.solve_to(ROUGH, |_| {})?;
    for solution in (0..).map_while(|index| adapted.solution().unknown(index)) {
        let profile = solution.at(problem.end_time.unwrap_or(0.0))?;
        for &x in &outline.interfaces {
            let [left, right] = [profile.value(just_before(x.into()))?, profile.value(x.into())?];
            if (right - left).abs() > LEAST_JUMP * left.abs().max(right.abs()) + adapted.estimate().largest() {
                let (name, variable) = (problem.unknowns()[solution.index()], problem.variables()[0]);
                return Err(SetupError::new(format!(
                    "{name} jumps at {variable} = {}, and errors are measured for continuous solutions only",
                    number_text(x)
                )));
            }
        }
    }
    Ok(())
}

/// Each mesh may find another of the many modes of a multiple eigenvalue.
pub(crate) fn check_unique(discretisation: &Discretisation) -> Result<(), SetupError> {
    if discretisation.spectrum().is_some_and(|spectrum| spectrum.is_multiple) {
        return Err(SetupError::new("the eigenvalue is multiple, so it has no one mode to measure errors against"));
    }
    Ok(())
}

/// At an interface a solution gives its limit from the right, and here that from the left.
pub(crate) fn just_before(x: Point) -> Point {
    x.moved(-1e-100)
}

/// Where an end is infinite: the domain on which it is solved.
pub(crate) fn cut(model: &ResolvedSetup, discretisation: &Discretisation) -> Option<[f64; 2]> {
    model.problem.domain.iter().any(|end| end.is_infinite()).then(|| discretisation.problem().domain)
}

/// An infinite end is cut, and an unknown one is found, anew in each solve. Norms need both solutions on one domain.
pub(crate) fn has_same_domain(own: &Discretisation, reference: &Discretisation) -> bool {
    own.problem().domain == reference.problem().domain
}

pub(crate) fn check_same_domain(own: &Discretisation, reference: &Discretisation) -> Result<(), SetupError> {
    if has_same_domain(own, reference) {
        return Ok(());
    }
    Err(SetupError::new(
        "no reference ends where this solution does, so its true error is not measured; give both ends as numbers",
    ))
}

pub(crate) fn has_unknown_end(problem: &Problem) -> bool {
    problem.outline().is_some_and(|outline| outline.unknown_end.is_some())
}
