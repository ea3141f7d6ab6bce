//! What it does to u that the place or the time of a switch is rounded. A flat switch, such as sin(x) > 0.999999, fixes
//! its jump to fewer digits still.

use super::jumps::change_at;
use crate::layers::Analysis;
use crate::model::{Role, TermKind};
use crate::{Formula, Strength};

pub(super) struct SwitchError {
    absolute: f64,
    relative: f64,
}

impl SwitchError {
    /// `moments` are the data's features in time.
    pub fn of(analysis: &Analysis, moments: &[f64]) -> Self {
        let mut own = Self { absolute: 0.0, relative: blur_of_switches(analysis, moments) };
        // A short, tall pulse is only as exact as the times of its ends.
        for datum in analysis.model.data().iter().filter(|_| !moments.is_empty()) {
            let sum = match datum.role {
                Role::Source | Role::Part => &mut own.absolute,
                Role::Coefficient(TermKind::Reaction) => &mut own.relative,
                _ => continue,
            };
            let rate = &datum.formula / &mass(analysis);
            *sum += moments.iter().map(|&t| 2.0 * f64::EPSILON * t * change_at(datum.range, &rate, t)).sum::<f64>();
        }
        own
    }

    /// For a solution of this size.
    pub fn at_size(&self, size: f64) -> f64 {
        self.absolute + self.relative * size
    }
}

/// The factor of u_t, where it is known without a solution.
fn mass(analysis: &Analysis) -> Formula {
    analysis.linear.as_ref().map_or(Formula::constant(1.0), |equation| equation.coefficient(TermKind::Rate))
}

/// The error from all flat switches, as a share of max |u|: each one's blur over the shortest length that u has there.
/// `moments` are the data's features in time.
fn blur_of_switches(analysis: &Analysis, moments: &[f64]) -> f64 {
    let mut share = 0.0;
    for (datum, line) in analysis.model.lines_in_space() {
        for (x, blur) in line.blurred_jumps(&datum.formula) {
            share += blur / shortest_length(analysis, x + datum.carried_by, blur);
        }
    }
    for (datum, line) in analysis.model.lines_in_time() {
        for (t, blur) in line.blurred_jumps(&datum.formula) {
            share += blur / shortest_time(analysis, moments, t, blur);
        }
    }
    share
}

/// From `z` to the nearest of `places` that is not `z` itself.
fn gap(places: &[f64], z: f64, blur: f64) -> f64 {
    places.iter().map(|place| (place - z).abs()).filter(|&gap| gap > blur).fold(f64::INFINITY, f64::min)
}

/// The width of a pulse that ends at `x`, or of a layer there.
fn shortest_length(analysis: &Analysis, x: f64, blur: f64) -> f64 {
    let layers = &analysis.layers;
    let own = layers.list.iter().filter(|layer| layer.strength == Strength::Strong && (layer.point - x).abs() <= blur);
    own.map(|layer| layer.width).fold(gap(&layers.points.all, x, blur), f64::min)
}

/// The length of a pulse that ends at `t`, or the time in which the reaction answers it.
fn shortest_time(analysis: &Analysis, moments: &[f64], t: f64, blur: f64) -> f64 {
    let model = &analysis.model;
    let middle = model.domain[0].midpoint(model.domain[1]).into();
    let reaction = analysis.survey.max_a.max(-analysis.survey.min_a).abs();
    let answer = mass(analysis).value(middle, t).abs() / reaction;
    gap(moments, t, blur).min(t).min(answer)
}
