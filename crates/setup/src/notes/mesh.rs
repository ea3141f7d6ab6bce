//! Where the mesh is not what was asked for, or does not suit the layers.

use super::{Note, Topic, note};
use crate::Key;
use crate::text::short_text;
use layerlab_solver::{Cap, Discretisation, Layer, MeshKind, Point, SchemeKind, Side, Strength};

/// A graded cell limits the accuracy once it is so many times as wide as the coarse one beside it.
const OUTGROWN: f64 = 3.0;
/// A fine part of less than this share of the wanted reach is too short.
const SHORT: f64 = 0.9;

/// The fine mesh should reach k + 1 widths of each layer. σ, α and `mesh_eps` decide on that together.
pub(super) fn short_reach(discretisation: &Discretisation, idle: &[Key]) -> Option<Note> {
    let method = discretisation.method();
    let wanted = (discretisation.k() + 1) as f64;
    let used = |key: Key, value: Option<f64>| value.filter(|_| !idle.contains(&key));
    let [alpha, mesh_eps] = [used(Key::Alpha, method.alpha), used(Key::MeshEps, method.mesh_eps)];
    if !method.mesh.uses_sigma() {
        return None;
    }
    let cause = "the fine mesh ends before the layer has died away";
    if alpha.or(mesh_eps).is_none() {
        let sigma = short_text(method.sigma.filter(|&sigma| sigma < wanted)?);
        return note(Topic::Sigma, format!("σ = {sigma} is below k + 1 = {wanted}: {cause}, which caps the rate."));
    }
    let reach = method.sigma.unwrap_or(wanted) * least_widening(discretisation)?;
    let settings = [("σ", method.sigma), ("α", alpha), (Key::MeshEps.name(), mesh_eps)];
    let settings: Vec<String> =
        settings.iter().filter_map(|(name, value)| Some(format!("{name} = {}", short_text((*value)?)))).collect();
    let text = format!(
        "With {} the mesh is made for thinner layers than there are: {cause}, which can make the error far larger.",
        settings.join(" and ")
    );
    note(Topic::Sigma, text).filter(|_| reach < SHORT * wanted)
}

/// The width that the mesh takes a layer to have, over its true one.
fn least_widening(discretisation: &Discretisation) -> Option<f64> {
    let (problem, mut plain) = (discretisation.problem(), discretisation.method().clone());
    let ratio = plain.mesh_eps.map_or(1.0, |eps| eps / problem.eps);
    plain.alpha = None;
    let plain = Discretisation::new(problem, &plain).ok()?;
    let widening = |(own, real): (&Layer, &Layer)| ratio.powf(own.eps_power) * own.width / real.width;
    discretisation.layers().iter().zip(plain.layers()).map(widening).reduce(f64::min)
}

pub(super) fn uniform_fallback(discretisation: &Discretisation) -> Option<Note> {
    let transitions = discretisation.mesh().transition_points().len();
    if !discretisation.method().mesh.is_s_type() || transitions >= discretisation.layers().len() {
        return None;
    }
    if discretisation.method().mesh == MeshKind::BakhvalovS && discretisation.method().cap == Cap::Graded {
        let text = "The layers are about as wide as their segments, so there is nothing left to grade.";
        return note(Topic::UniformFallback, text).filter(|_| transitions == 0 && discretisation.is_papers_class());
    }
    if !discretisation.is_papers_class() {
        let is_present = |layer: &Layer| layer.strength == Strength::Strong;
        let text = "The layers are so wide that the fine cells would fill half the mesh, so it falls back to uniform.";
        let is_uniform = transitions == 0 && discretisation.layers().iter().any(is_present);
        return if is_uniform { note(Topic::UniformFallback, text) } else { None };
    }
    let place = if transitions == 0 { "" } else { " on the short segments" };
    let cause = "The layers are wide: λ = σε ln(N)/α reaches a quarter of a segment";
    note(Topic::UniformFallback, format!("{cause}, so the mesh falls back to uniform{place}."))
}

pub(super) fn rounded_cells(discretisation: &Discretisation) -> Option<Note> {
    let method = discretisation.method();
    let mesh = discretisation.mesh();
    let is_by_h = method.mesh == MeshKind::Duran && method.duran_h.is_some();
    if is_by_h || method.mesh == MeshKind::Spectral || method.cells == mesh.cells() {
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

pub(super) fn duran(discretisation: &Discretisation) -> Option<Note> {
    let h = discretisation.mesh().duran_h().filter(|&h| h > 1.0)?;
    note(
        Topic::Duran,
        format!(
            "So few cells give H = {}, and the theory needs H < 1. A Durán mesh takes more cells as ε falls.",
            short_text(h)
        ),
    )
}

pub(super) fn grading(discretisation: &Discretisation, is_idle: bool) -> Option<Note> {
    let method = discretisation.method();
    let reason = match discretisation.problem().end_time {
        _ if !method.corner_grading => return None,
        None => "a stationary problem has no corners".into(),
        Some(_) if !method.mesh.is_s_type() => {
            format!("it needs a Shishkin or Bakhvalov-S mesh, not a {} one", method.mesh.name())
        }
        Some(_) if !discretisation.problem().delays().is_empty() => {
            let cause = "the steps must end at the multiples of the delay";
            if !is_idle {
                return note(Topic::Grading, format!("Corner grading acts on the cells only: {cause}."));
            }
            format!("{cause}, and these cells are the same without it")
        }
        Some(_) if is_idle => "its exponents leave the steps and the cells as they are".into(),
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

pub(super) fn coarse(discretisation: &Discretisation) -> Option<Note> {
    let mesh = discretisation.mesh();
    let segments = mesh.layer_points().len() - 1;
    if discretisation.method().mesh == MeshKind::Spectral
        || mesh.transition_points().is_empty()
        || mesh.cells() != 4 * segments
    {
        return None;
    }
    let text = format!(
        "Each layer has just one cell, so expect overshoots that are not in the solution. Try N = {}.",
        16 * segments
    );
    note(Topic::Coarse, text)
}

pub(super) fn unresolved_convection(discretisation: &Discretisation) -> Option<Note> {
    let survey = discretisation.survey();
    let mesh = discretisation.mesh();
    let beside = |layer: &&Layer| {
        let node = mesh.nodes().partition_point(|x| x.distance_from(layer.point.into()) < 0.0);
        mesh.width(if layer.side == Side::Left { node.saturating_sub(1) } else { node.min(mesh.cells() - 1) })
    };
    let is_missed = |layer: &&Layer| {
        layer.strength == Strength::Strong && beside(layer) > 2.0 * layer.width * discretisation.k() as f64
    };
    if survey.min_c == 0.0 && survey.max_c == 0.0 || discretisation.method().scheme != SchemeKind::Galerkin {
        return None;
    }
    let layer = discretisation.layers().iter().find(is_missed)?;
    let [place, peclet] = [layer.point, cell_peclet(discretisation, beside(&layer))].map(short_text);
    let [x, _] = discretisation.problem().variables();
    let text = format!(
        "The cells are too wide for the layer at {x} = {place}. With convection, that spreads oscillations over the whole domain. The cell Péclet number |c|h/2d is up to {peclet} there."
    );
    note(Topic::Coarse, text)
}

/// A bound on |c|h/2d.
fn cell_peclet(discretisation: &Discretisation, h: f64) -> f64 {
    let survey = discretisation.survey();
    0.5 * survey.min_c.abs().max(survey.max_c.abs()) * h / survey.min_diffusion
}

pub(super) fn peclet(discretisation: &Discretisation) -> Option<Note> {
    let mesh = discretisation.mesh();
    let peclet = cell_peclet(discretisation, (0..mesh.cells()).map(|cell| mesh.width(cell)).fold(0.0, f64::max));
    if discretisation.method().scheme != SchemeKind::Central || peclet <= 1.0 || peclet.is_nan() {
        return None;
    }
    let text = format!(
        "The cell Péclet number |c|h/2d is up to {}. Above 1, central differences may oscillate; upwind and fitted ones do not.",
        short_text(peclet)
    );
    note(Topic::Peclet, text)
}

pub(super) fn wide_layer(discretisation: &Discretisation) -> Option<Note> {
    if discretisation.is_papers_class() || discretisation.method().mesh != MeshKind::BakhvalovS {
        return None;
    }
    let mesh = discretisation.mesh();
    let mean = (discretisation.problem().domain[1] - discretisation.problem().domain[0]) / mesh.cells() as f64;
    let ends_in_a_long_cell = |layer: &&Layer| {
        let distance = |x: &Point| layer.side.sign() * x.distance_from(layer.point.into());
        let ahead = mesh.transition_points().iter().filter(|x| distance(x) > 0.0);
        let Some(transition) = ahead.min_by(|a, b| distance(a).total_cmp(&distance(b))) else { return false };
        let node = mesh.nodes().partition_point(|x| x.distance_from(*transition) < 0.0).clamp(1, mesh.cells() - 1);
        let [graded, coarse] = if layer.side == Side::Right { [node - 1, node] } else { [node, node - 1] };
        mesh.width(graded) > OUTGROWN * mesh.width(coarse).max(mean)
    };
    let place = short_text(discretisation.layers().iter().find(ends_in_a_long_cell)?.point);
    let [x, _] = discretisation.problem().variables();
    let text = format!(
        "The layer at {x} = {place} is wide for so many cells: the last graded cell hardly shrinks, and the error may stall. Bakhvalov's mesh avoids that."
    );
    note(Topic::WideLayer, text)
}
