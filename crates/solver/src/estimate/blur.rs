//! What it does to u that a flat switch, such as sin(x) > 0.999999, fixes the place of its jump to fewer digits.

use crate::Strength;
use crate::layers::Analysis;
use crate::model::TermKind;

/// The error from all such jumps, as a share of max |u|: each one's blur over the shortest length that u has there.
/// `moments` are the data's features in time.
pub(super) fn error_of_switches(analysis: &Analysis, moments: &[f64]) -> f64 {
    let mut share = 0.0;
    for (datum, line) in analysis.equation.lines_in_space() {
        for (x, blur) in line.blurred_jumps(datum.formula) {
            share += blur / shortest_length(analysis, x + datum.carried_by, blur);
        }
    }
    for (datum, line) in analysis.equation.lines_in_time() {
        for (t, blur) in line.blurred_jumps(datum.formula) {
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
    let equation = &analysis.equation;
    let middle = equation.domain[0].midpoint(equation.domain[1]).into();
    let reaction = analysis.survey.max_a.max(-analysis.survey.min_a).abs();
    let answer = equation.coefficient(TermKind::Rate).value(middle, t).abs() / reaction;
    gap(moments, t, blur).min(t).min(answer)
}
