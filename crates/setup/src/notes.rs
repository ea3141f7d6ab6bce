//! Remarks on a setup. They teach, and block nothing.

use crate::text::short_text;
use crate::{Model, rounded_text};
use layerlab_solver::{Discretisation, End, Layer, MeshKind, Point, Problem, Side, Strength};
use serde::{Deserialize, Serialize};

/// A feature this close to the end of a step, relative to its time, is that end.
const AT_A_STEP: f64 = 1e-9;

/// What a [`Note`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Topic {
    /// The paper's theorem does not cover the coefficients.
    Assumption,
    /// σ is too small for the degree.
    Sigma,
    /// The layers are so wide that an S-type mesh is uniform.
    UniformFallback,
    /// The mesh has another number of cells than was asked for.
    RoundedCells,
    /// Too few cells for so many layers.
    Coarse,
    /// A Durán mesh has H > 1.
    Duran,
    /// The data clash in a corner, and `corner_grading` would help.
    CornerToGrade,
    /// The data clash in a corner, and no switch cures it.
    Corner,
    /// `corner_grading` is on, and does not apply in full.
    Grading,
    /// A jump, kink or spike of the data that the cells or the steps do not follow.
    Unrefined,
    /// `exact` does not fit the data given beside it.
    Exact,
    /// A key has no effect.
    Ignored,
    /// Nothing gives u at an end, or beyond one that a shift reaches past, so it is 0 there.
    Default,
}

/// A remark on a setup.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Note {
    /// What it is about.
    pub topic: Topic,
    /// One or two sentences.
    pub text: String,
}

fn note(topic: Topic, text: impl Into<String>) -> Option<Note> {
    Some(Note { topic, text: text.into() })
}

impl Model {
    /// The notes on this model, the weightiest first. `discretisation` is that of [`Self::discretise`].
    pub fn notes(&self, discretisation: &Discretisation) -> Vec<Note> {
        let on_mesh = [
            missed_in_time,
            unresolved_convection,
            coarse,
            rounded_cells,
            uniform_fallback,
            duran,
            sigma,
            grading,
            assumption,
        ]
        .map(|find| find(discretisation));
        let on_data = [
            self.wrong_exact(discretisation),
            missed_in_space(&self.problem),
            self.ignored(),
            self.unused_beside_an_equation(),
            self.zero_by_default(),
            corner(discretisation),
        ];
        on_data.into_iter().chain(on_mesh).flatten().collect()
    }

    fn ignored(&self) -> Option<Note> {
        let is_given = |key| self.setup.get(key).is_some();
        if self.typed.is_none()
            && self.problem.end_time.is_none()
            && is_given("initial")
            && !self.problem.initial.is_zero()
        {
            return note(Topic::Ignored, "Without end_time the problem is stationary, and initial is not used.");
        }
        if is_given("duran_h") && self.method.mesh != MeshKind::Duran {
            return note(Topic::Ignored, "duran_h is used on the Durán mesh only.");
        }
        None
    }

    fn unused_beside_an_equation(&self) -> Option<Note> {
        let statement = self.problem.statement()?;
        let is_given = |key| self.setup.get(key).is_some();
        if is_given("eps") && !self.setup.uses_eps() {
            return note(Topic::Ignored, "No formula uses eps, so changing it changes nothing.");
        }
        if !statement.has_time() && (is_given("end_time") || !self.problem.initial.is_zero() && is_given("initial")) {
            let key = if is_given("end_time") { "end_time" } else { "initial" };
            return note(Topic::Ignored, format!("The equation has no derivative in time, so {key} is not used."));
        }
        let is_overruled =
            |(key, end): &(&str, End)| self.setup.get(key).is_some() && end.condition.is_some() && !end.is_passed;
        let (key, end) = self.ends().find(is_overruled)?;
        note(Topic::Ignored, format!("A condition holds at x = {}, so {key} is not used.", short_text(end.x)))
    }

    /// Zero ends are what is expected of an equation with no conditions at all; beside conditions they may be a slip.
    fn zero_by_default(&self) -> Option<Note> {
        if self.problem.exact.is_some() || self.ends().all(|(_, end)| end.condition.is_none()) {
            return None;
        }
        let is_open =
            |(key, end): &(&str, End)| self.setup.get(key).is_none() && (end.condition.is_none() || end.is_passed);
        let (key, end) = self.ends().find(is_open)?;
        let u = self.problem.unknown();
        let x = short_text(end.x);
        let text = match end.condition {
            None => format!("No condition names x = {x}, so {u} = 0 there."),
            Some(_) => format!("A shift reads {u} beyond x = {x}. It is 0 there, unless {key} gives it."),
        };
        note(Topic::Default, text)
    }

    /// Each with the key that gives u there, and beyond.
    fn ends(&self) -> impl Iterator<Item = (&'static str, End)> {
        ["history", "right"].into_iter().zip(self.problem.ends())
    }

    /// Errors are measured against `exact`, so it must solve the problem whose data were typed beside it.
    fn wrong_exact(&self, discretisation: &Discretisation) -> Option<Note> {
        let problem = &self.problem;
        let [left, right] = problem.domain;
        // No simple fractions, at which a wrong formula might agree by chance.
        let mut places = [0.137, 0.419, 0.613, 0.881].map(|share| Point::from(left + share * (right - left))).to_vec();
        for layer in discretisation.layers().iter().filter(|layer| problem.domain.contains(&layer.point)) {
            places.push(layer.at(layer.scale.min(0.1 * (right - left))));
        }
        let key = problem.misfit_of_exact(&places)?;
        let left_out = if matches!(key, "equation" | "conditions") { "the right side" } else { key };
        let text = format!(
            "exact does not fit the given {key}, so errors against it will not tend to zero. Leave {left_out} out to have it derived."
        );
        note(Topic::Exact, text)
    }
}

fn assumption(discretisation: &Discretisation) -> Option<Note> {
    if !discretisation.is_papers_class() {
        return None;
    }
    let survey = discretisation.survey();
    let min_a = short_text(survey.min_a);
    let max_b = short_text(survey.max_b);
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
    let method = discretisation.method();
    let sigma = method.sigma?;
    let wanted = discretisation.k() + 1;
    if !method.mesh.uses_sigma() || sigma >= wanted as f64 {
        return None;
    }
    let cause = "the fine mesh ends before the layer has died away, which caps the rate";
    note(Topic::Sigma, format!("σ = {} is below k + 1 = {wanted}: {cause}.", short_text(sigma)))
}

fn uniform_fallback(discretisation: &Discretisation) -> Option<Note> {
    let transitions = discretisation.mesh().transition_points().len();
    if !discretisation.is_papers_class()
        || !discretisation.method().mesh.is_s_type()
        || transitions >= discretisation.layers().len()
    {
        return None;
    }
    let place = if transitions == 0 { "" } else { " on the short segments" };
    let cause = "The layers are wide: λ = σε ln(N)/α reaches a quarter of a segment";
    note(Topic::UniformFallback, format!("{cause}, so the mesh falls back to uniform{place}."))
}

fn rounded_cells(discretisation: &Discretisation) -> Option<Note> {
    let method = discretisation.method();
    let mesh = discretisation.mesh();
    let is_by_h = method.mesh == MeshKind::Duran && method.duran_h.is_some();
    if is_by_h || method.cells == mesh.cells() {
        return None;
    }
    let reason = match mesh.layer_points().len() - 1 {
        _ if !method.mesh.uses_sigma() || !discretisation.is_papers_class() => {
            "the cells must fit between the layer points".into()
        }
        1 => "the mesh needs a multiple of 4 cells".into(),
        segments => format!("each of the {segments} segments between layer points needs a multiple of 4 cells"),
    };
    note(Topic::RoundedCells, format!("N = {} was rounded to {}: {reason}.", method.cells, mesh.cells()))
}

fn duran(discretisation: &Discretisation) -> Option<Note> {
    let h = discretisation.mesh().duran_h().filter(|&h| h > 1.0)?;
    note(
        Topic::Duran,
        format!(
            "So few cells give H = {}, and the theory needs H < 1. A Durán mesh takes more cells as ε falls.",
            short_text(h)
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
    if mesh.transition_points().is_empty() || mesh.cells() != 4 * segments {
        return None;
    }
    let text = format!(
        "Each layer has just one cell, so expect overshoots that are not in the solution. Try N = {}.",
        16 * segments
    );
    note(Topic::Coarse, text)
}

fn unresolved_convection(discretisation: &Discretisation) -> Option<Note> {
    let survey = discretisation.survey();
    let mesh = discretisation.mesh();
    let beside = |layer: &&Layer| {
        let node = mesh.nodes().partition_point(|x| x.distance_from(layer.point.into()) < 0.0);
        mesh.width(if layer.side == Side::Left { node.saturating_sub(1) } else { node.min(mesh.cells() - 1) })
    };
    let is_missed = |layer: &&Layer| {
        layer.strength == Strength::Strong && beside(layer) > 2.0 * layer.width * discretisation.k() as f64
    };
    if survey.min_c == 0.0 && survey.max_c == 0.0 {
        return None;
    }
    let x = short_text(discretisation.layers().iter().find(is_missed)?.point);
    let text = format!(
        "The cells are too wide for the layer at x = {x}. With convection, that spreads oscillations over the whole domain."
    );
    note(Topic::Coarse, text)
}

fn missed_in_time(discretisation: &Discretisation) -> Option<Note> {
    let times = discretisation.times();
    let is_inside_a_step = |t: &f64| times.iter().all(|end| (end - t).abs() > AT_A_STEP * t);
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
    let problem = discretisation.problem();
    let method = discretisation.method();
    if problem.jumps_in_a_corner() {
        let text = "The initial and boundary data clash in a corner: u jumps there. Expect much lower rates, and a maximum error that does not fall.";
        return note(Topic::Corner, text);
    }
    let x = short_text(problem.corner_with_two_speeds()?);
    let text = format!(
        "The data clash in the corner x = {x}, t = 0: equation and boundary value ask for different ∂u/∂t. Expect lower rates for high degrees."
    );
    match (method.mesh.is_s_type(), method.corner_grading) {
        (true, true) => None,
        (true, false) => note(Topic::CornerToGrade, text),
        (false, _) => note(Topic::Corner, text),
    }
}
