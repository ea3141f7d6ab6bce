//! The layers of the paper's class: on both sides of every point, and all as wide as the least reaction allows.

use super::points::Points;
use super::{Layer, Layers, Strength};
use crate::model::{LinearEquation, TermKind};
use crate::{Problem, Survey};

/// A minimum of a below this share of its maximum is zero but for rounding.
const ROUNDED_ZERO: f64 = 1e-12;
/// Below this, ε/α would leave the range in which its powers are finite.
const LEAST_REACTION: f64 = 1e-100;
/// Where a varies by more than this factor, one width does not suit all layers.
const MOST_VARIATION: f64 = 1e4;

/// α. Where a is not positive it is 1, or the layers would stretch over the whole domain.
pub(super) fn decay_rate(survey: &Survey) -> f64 {
    let is_positive = survey.min_a > ROUNDED_ZERO * survey.max_a && survey.min_a > LEAST_REACTION;
    if is_positive { survey.min_a.sqrt() } else { 1.0 }
}

/// Whether the paper's keys could state this equation, with a > 0 as the paper assumes.
pub(super) fn is_papers_class(equation: &LinearEquation, survey: &Survey) -> bool {
    let term_fits = equation.terms().iter().all(|term| match term.kind {
        TermKind::Rate | TermKind::Diffusion => !term.coefficient.uses_x() && !term.coefficient.uses_t(),
        TermKind::Convection => false,
        TermKind::Reaction => !term.is_shifted() || -term.shift * Problem::MAX_PERIODS >= equation.length(),
    });
    term_fits
        && equation.shifted_terms().count() <= 1
        && equation.point_reactions().is_empty()
        && equation.conditions.iter().all(|condition| condition.is_dirichlet())
        && survey.min_a > LEAST_REACTION
        && survey.max_a < MOST_VARIATION * survey.min_a
}

/// The roots of dλ² = α² are ±α/√d, and √d is ε to the power `eps_power`.
pub(super) fn periodic_layers(points: Points, root_of_d: f64, eps_power: f64, alpha: f64) -> Layers {
    let width = root_of_d / alpha;
    // Where the small parameter is not in d, as in −u″ + u/ε², √d is no scale of the layer.
    let scale = if eps_power == 0.0 { width } else { root_of_d };
    Layers::new(points, |point, side| {
        Some(Layer { point, side, width, scale, strength: Strength::Strong, tail: None, eps_power })
    })
}
