//! Remarks on a setup. They teach, and block nothing.

use crate::{Model, rounded_text};
use layerlab_solver::{Discretisation, Formula, MeshKind, Point, Problem};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Topic {
    Assumption,
    Sigma,
    UniformFallback,
    RoundedCells,
    /// Too few cells for so many layers.
    Coarse,
    Duran,
    /// The data clash in a corner, and `corner_grading` would help.
    CornerToGrade,
    /// The data clash in a corner, and no switch cures it.
    Corner,
    Grading,
    /// A jump, kink or spike of the data that the cells or the steps do not follow.
    Unrefined,
    Exact,
    Ignored,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Note {
    pub topic: Topic,
    pub text: String,
}

fn note(topic: Topic, text: impl Into<String>) -> Option<Note> {
    Some(Note { topic, text: text.into() })
}

fn short(value: f64) -> String {
    rounded_text(value, 3).replacen('-', "−", usize::from(value < 0.0))
}

impl Model {
    /// The notes on this model, the weightiest first. `discretisation` is that of [`Self::discretise`].
    pub fn notes(&self, discretisation: &Discretisation) -> Vec<Note> {
        let on_mesh = [missed_in_time, coarse, rounded_cells, uniform_fallback, duran, sigma, grading, assumption]
            .map(|find| find(discretisation));
        let on_data = [self.wrong_exact(), missed_in_space(&self.problem), self.ignored(), corner(discretisation)];
        on_data.into_iter().chain(on_mesh).flatten().collect()
    }

    fn ignored(&self) -> Option<Note> {
        let is_given = |key| self.setup.get(key).is_some();
        if self.problem.end_time.is_none() && is_given("initial") && !self.problem.initial.is_zero() {
            return note(Topic::Ignored, "Without end_time the problem is stationary, and initial is not used.");
        }
        let is_ignored = is_given("duran_h") && self.method.mesh != MeshKind::Duran;
        note(Topic::Ignored, "duran_h is used on the Durán mesh only.").filter(|_| is_ignored)
    }

    /// Errors are measured against `exact`, so it must solve the problem whose data were typed beside it.
    fn wrong_exact(&self) -> Option<Note> {
        let (problem, exact) = (&self.problem, self.problem.exact.as_ref()?);
        let mut derived = problem.clone();
        derived.derive_source();
        let ([left, right], end) = (problem.domain, problem.end_time.unwrap_or(0.0));
        let near = problem.eps.min(0.1 * (right - left));
        let inside = [0.137, 0.419, 0.613, 0.881].map(|share| Point::from(left + share * (right - left)));
        let places = [&inside[..], &[Point::new(left, near), Point::new(right, -near)]].concat();
        let times = [0.31 * end, end];
        let size = |formula: &Formula| places.iter().map(|&x| formula.value(x, end).abs()).fold(0.0, f64::max);
        let differ = |given: &Formula, wanted: &Formula, places: &[Point], times: &[f64]| {
            let gaps = places.iter().flat_map(|&x| times.iter().map(move |&t| given.value(x, t) - wanted.value(x, t)));
            gaps.map(f64::abs).fold(0.0, f64::max) > 1e-9 * (size(wanted) + size(exact))
        };
        let checks = [
            ("f", differ(&problem.f, &derived.f, &places, &times)),
            ("history", differ(&problem.history, exact, &[left.into()], &times)),
            ("right", differ(&problem.right, exact, &[right.into()], &times)),
            ("initial", end > 0.0 && differ(&problem.initial, exact, &places, &[0.0])),
        ];
        let (key, _) = checks.into_iter().find(|(_, is_wrong)| *is_wrong)?;
        let text = format!(
            "exact does not fit the given {key}, so errors against it will not tend to zero. Leave {key} out to have it derived."
        );
        note(Topic::Exact, text)
    }
}

fn assumption(discretisation: &Discretisation) -> Option<Note> {
    let survey = discretisation.survey();
    let (min_a, max_b) = (short(survey.min_a), short(survey.max_b));
    let text = if survey.min_a <= 0.0 {
        format!(
            "The paper assumes a > 0, but min a = {min_a}. The solution may grow or oscillate, so it is checked on a finer mesh."
        )
    } else if survey.min_a <= survey.max_b {
        let comfort = if survey.min_margin > 0.0 { " Point by point a > |b| holds." } else { "" };
        format!("The paper's theorem assumes min a > max |b|; here they are {min_a} and {max_b}.{comfort}")
    } else {
        return None;
    };
    note(Topic::Assumption, text)
}

fn sigma(discretisation: &Discretisation) -> Option<Note> {
    let (method, wanted) = (discretisation.method(), discretisation.k() + 1);
    let sigma = method.sigma.filter(|&sigma| method.mesh.is_s_type() && sigma < wanted as f64)?;
    note(
        Topic::Sigma,
        format!(
            "σ = {} is below k + 1 = {wanted}: the fine mesh ends before the layer has died away, which caps the rate.",
            short(sigma)
        ),
    )
}

fn uniform_fallback(discretisation: &Discretisation) -> Option<Note> {
    let mesh = discretisation.mesh();
    let place = if mesh.transition_points().is_empty() { "" } else { " on the short segments" };
    let fell_back = discretisation.method().mesh.is_s_type()
        && mesh.transition_points().len() < 2 * (mesh.layer_points().len() - 1);
    let text = format!(
        "The layers are wide: λ = σε ln(N)/α reaches a quarter of a segment, so the mesh falls back to uniform{place}."
    );
    note(Topic::UniformFallback, text).filter(|_| fell_back)
}

fn rounded_cells(discretisation: &Discretisation) -> Option<Note> {
    let (method, mesh) = (discretisation.method(), discretisation.mesh());
    let is_by_h = method.mesh == MeshKind::Duran && method.duran_h.is_some();
    let segments = mesh.layer_points().len() - 1;
    let reason = match (method.mesh.is_s_type(), segments) {
        (true, 1) => "the mesh needs a multiple of 4 cells".into(),
        (true, _) => format!("each of the {segments} segments between layer points needs a multiple of 4 cells"),
        _ => "the cells must fit between the layer points".into(),
    };
    let text = format!("N = {} was rounded to {}: {reason}.", method.cells, mesh.cells());
    note(Topic::RoundedCells, text).filter(|_| !is_by_h && method.cells != mesh.cells())
}

fn duran(discretisation: &Discretisation) -> Option<Note> {
    let h = discretisation.mesh().duran_h().filter(|&h| h > 1.0)?;
    note(
        Topic::Duran,
        format!(
            "So few cells give H = {}, and the theory needs H < 1. A Durán mesh takes more cells as ε falls.",
            short(h)
        ),
    )
}

fn grading(discretisation: &Discretisation) -> Option<Note> {
    let method = discretisation.method();
    let reason = match discretisation.problem().end_time {
        _ if !method.corner_grading => return None,
        None => "a stationary problem has no corners".into(),
        Some(_) if !method.mesh.is_s_type() => {
            format!("it needs a Shishkin or Bakhvalov-S mesh, not a {} one", method.mesh.name())
        }
        Some(_) if discretisation.mesh().transition_points().is_empty() => {
            return note(
                Topic::Grading,
                "Corner grading acts on the steps only: the mesh has no layer cells to grade.",
            );
        }
        Some(_) => return None,
    };
    note(Topic::Grading, format!("Corner grading does not apply: {reason}."))
}

fn coarse(discretisation: &Discretisation) -> Option<Note> {
    let mesh = discretisation.mesh();
    let segments = mesh.layer_points().len() - 1;
    let text = format!(
        "Each layer has just one cell, so expect overshoots that are not in the solution. Try N = {}.",
        16 * segments
    );
    note(Topic::Coarse, text).filter(|_| !mesh.transition_points().is_empty() && mesh.cells() == 4 * segments)
}

fn missed_in_time(discretisation: &Discretisation) -> Option<Note> {
    let times = discretisation.times();
    let is_inside_a_step = |t: &f64| times.iter().all(|end| (end - t).abs() > 1e-9 * t);
    let t = rounded_text(discretisation.problem().features_in_time().into_iter().find(is_inside_a_step)?, 6);
    note(
        Topic::Unrefined,
        format!(
            "The data have a jump, kink or spike at t = {t}, inside a step. That lowers the rate, and a short pulse may be missed."
        ),
    )
}

fn missed_in_space(problem: &Problem) -> Option<Note> {
    let &(key, x) = problem.unrefined_features().first()?;
    let x = rounded_text(x, 13);
    note(
        Topic::Unrefined,
        format!(
            "{key} brings a jump, kink or spike to x = {x}, where the mesh is not refined. Add {x} to layer_points."
        ),
    )
}

fn corner(discretisation: &Discretisation) -> Option<Note> {
    let (problem, method) = (discretisation.problem(), discretisation.method());
    if problem.jumps_in_a_corner() {
        let text = "The initial and boundary data clash in a corner: u jumps there. Expect much lower rates, and a maximum error that does not fall.";
        return note(Topic::Corner, text);
    }
    let x = short(problem.end_time.and_then(|_| corner_with_two_speeds(problem))?);
    let text = format!(
        "The data clash in the corner x = {x}, t = 0: equation and boundary value ask for different ∂u/∂t. Expect lower rates for high degrees."
    );
    match (method.mesh.is_s_type(), method.corner_grading) {
        (true, true) => None,
        (true, false) => note(Topic::CornerToGrade, text),
        (false, _) => note(Topic::Corner, text),
    }
}

fn corner_with_two_speeds(problem: &Problem) -> Option<f64> {
    let ([left, _], curvature) = (problem.domain, problem.initial.derivative_x().derivative_x());
    let clashes = |(x, boundary): &(f64, &Formula)| {
        let at = |formula: &Formula| formula.value((*x).into(), 0.0);
        let before = Point::from(*x) - problem.shift.unwrap_or(0.0).into();
        let shifted = if before.rounded() < left { &problem.history } else { &problem.initial }.value(before, 0.0);
        let terms = [
            at(&problem.f),
            problem.eps.powi(2) * at(&curvature),
            -at(&problem.a) * at(&problem.initial),
            if problem.b.is_zero() { 0.0 } else { -at(&problem.b) * shifted },
            -at(&boundary.derivative_t()),
        ];
        terms.iter().sum::<f64>().abs() > 1e-9 * terms.iter().map(|term| term.abs()).sum::<f64>() + 1e-13
    };
    problem.domain.into_iter().zip([&problem.history, &problem.right]).find(clashes).map(|(x, _)| x)
}
