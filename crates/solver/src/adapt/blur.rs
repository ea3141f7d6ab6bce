//! What it does to u that a flat switch, such as sin(x) > 0.999999, fixes the place of its jump to fewer digits.

use crate::equation::{Kind, Line, Role};
use crate::layers::{Analysis, Strength};

/// The error from all such jumps, as a share of max |u|: each one's blur over the shortest length that u has there.
pub(super) fn error_of_switches(analysis: &Analysis) -> f64 {
    let equation = &analysis.equation;
    let mut share = 0.0;
    for datum in equation.data() {
        let [from, to] = datum.range;
        if from < to {
            let t = if datum.role == Role::Initial { 0.0 } else { 0.5 * equation.end_time.unwrap_or(0.0) };
            for (x, blur) in Line::in_space(datum.range, t).blurred_jumps(datum.formula) {
                share += blur / shortest_length(analysis, x + datum.carried_by, blur);
            }
        }
        if let Some(end) = equation.end_time.filter(|_| datum.role != Role::Initial) {
            for (t, blur) in Line::in_time(end, from.midpoint(to)).blurred_jumps(datum.formula) {
                share += blur / shortest_time(analysis, t, blur);
            }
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
fn shortest_time(analysis: &Analysis, t: f64, blur: f64) -> f64 {
    let equation = &analysis.equation;
    let middle = equation.domain[0].midpoint(equation.domain[1]).into();
    let reaction = analysis.survey.max_a.max(-analysis.survey.min_a).abs();
    let answer = equation.coefficient(Kind::Rate).value(middle, t).abs() / reaction;
    gap(&equation.features_in_time(), t, blur).min(t).min(answer)
}
