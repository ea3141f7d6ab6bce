//! What in the data lowers the rates, or lies outside the theory.

use super::{Note, Topic, note};
use crate::text::{rounded_text, short_text};
use layerlab_solver::{Counting, Discretisation, Problem};

/// A feature this close to the end of a step, relative to its time, is that end.
const AT_A_STEP: f64 = 1e-9;

pub(super) fn assumption(discretisation: &Discretisation) -> Option<Note> {
    if !discretisation.is_papers_class() {
        return None;
    }
    let survey = discretisation.survey();
    let min_a = short_text(survey.min_a);
    let max_b = short_text(survey.max_b);
    let text = if survey.min_a <= 0.0 {
        format!(
            "The paper assumes a > 0, but min a = {min_a}. The solution may grow or oscillate, and have layers that this mesh does not expect."
        )
    } else if survey.min_a <= survey.max_b {
        let comfort = if survey.min_margin > 0.0 { " Point by point a > |b| holds." } else { "" };
        format!("The paper's theorem assumes min a > max |b|; here they are {min_a} and {max_b}.{comfort}")
    } else {
        return None;
    };
    note(Topic::Assumption, text)
}

pub(super) fn missed_in_time(discretisation: &Discretisation) -> Option<Note> {
    let times = discretisation.times();
    let is_inside_a_step = |t: &f64| times.iter().all(|end| (end - t).abs() > AT_A_STEP * t);
    let problem = discretisation.problem();
    let time = rounded_text(problem.features_in_time().into_iter().find(is_inside_a_step)?, 6);
    let [_, t] = problem.variables();
    note(
        Topic::Unrefined,
        format!(
            "The data have a jump, kink or spike at {t} = {time}, inside a step. That lowers the rate, and a short pulse may be missed."
        ),
    )
}

pub(super) fn missed_in_space(problem: &Problem) -> Option<Note> {
    let &(key, place) = problem.unrefined_features().first()?;
    let (place, [x, _]) = (rounded_text(place, 13), problem.variables());
    note(
        Topic::Unrefined,
        format!(
            "{key} brings a jump, kink or spike to {x} = {place}, where the mesh is not refined. Add {place} to layer_points."
        ),
    )
}

pub(super) fn moving_front(discretisation: &Discretisation) -> Option<Note> {
    let text = if discretisation.problem().is_plain() {
        "The flow carries a jump, kink or spike of the data along, and the mesh does not follow it. A tolerance, or a fine uniform mesh, may do better."
    } else {
        "The solution has a front that moves, and this mesh does not follow it. With a tolerance, the mesh does."
    };
    if discretisation.has_moving_front() { note(Topic::MovingFront, text) } else { None }
}

pub(super) fn start(discretisation: &Discretisation) -> Option<Note> {
    let start = discretisation.start()?;
    let text =
        format!("Newton's method started from {start}. A nonlinear problem may have other solutions; guess picks one.");
    note(Topic::Start, text)
}

pub(super) fn corner(discretisation: &Discretisation) -> Option<Note> {
    let problem = discretisation.problem();
    let method = discretisation.method();
    if problem.jumps_in_a_corner() {
        let text = "The initial and boundary data clash in a corner: u jumps there. Expect much lower rates, and a maximum error that does not fall.";
        return note(Topic::Corner, text);
    }
    let (place, [x, t]) = (short_text(problem.corner_with_two_speeds()?), problem.variables());
    let text = format!(
        "The data clash in the corner {x} = {place}, {t} = 0: equation and boundary value ask for different ∂u/∂{t}. Expect lower rates for high degrees."
    );
    match (method.mesh.is_s_type(), method.corner_grading) {
        (true, true) => None,
        (true, false) => note(Topic::CornerToGrade, text),
        (false, _) => note(Topic::Corner, text),
    }
}

pub(super) fn counting(discretisation: &Discretisation) -> Option<Note> {
    let text = match discretisation.spectrum()?.counting {
        Counting::Downwards => "There is no least eigenvalue, so mode counts downwards from the greatest.",
        Counting::FromZero => "There is no least eigenvalue and no greatest, so mode counts the positive ones upwards.",
        _ => return None,
    };
    note(Topic::Reading, text)
}
