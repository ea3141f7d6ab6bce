//! A value may pass a threshold that no stage sees: where it peaks between two stages, and before the first.

use super::assembler::Assembler;
use super::slab::Slab;
use crate::backend::Columns;
use crate::model::TermKind;

/// The parabola's overshoot is taken so many times.
const MARGIN: f64 = 1.5;
/// A smooth function changes by no more than this multiple of its change in the other direction.
const ASYMMETRY: f64 = 3.0;

/// The sample nearest to the highest point of the parabola through three of them, and how far above that it lies.
fn overshoot(nodes: &[f64], value: impl Fn(usize) -> f64) -> (usize, f64) {
    let best = (1..nodes.len()).fold(0, |best, node| if value(node) > value(best) { node } else { best });
    let first = best.saturating_sub(1).min(nodes.len() - 3);
    let slope = |i: usize| (value(i + 1) - value(i)) / (nodes[i + 1] - nodes[i]);
    let bend = (slope(first + 1) - slope(first)) / (nodes[first + 2] - nodes[first]);
    let vertex = nodes[first].midpoint(nodes[first + 1]) - 0.5 * slope(first) / bend;
    (best, if bend < 0.0 && (0.0..=1.0).contains(&vertex) { -bend * (vertex - nodes[best]).powi(2) } else { 0.0 })
}

/// A value that no stage has: at a site, `distance` away from that of the sample `node`.
struct Excursion {
    site: usize,
    node: usize,
    distance: f64,
}

/// `values` holds those of `count` sites at each of the `nodes`.
fn excursions(nodes: &[f64], values: &[f64], count: usize) -> Vec<Excursion> {
    let mut all = Vec::with_capacity(count);
    for site in 0..count {
        all.push(Excursion { site, node: 1, distance: values[site] - values[count + site] });
        for sign in [1.0, -1.0] {
            let (node, height) = overshoot(nodes, |node| sign * values[node * count + site]);
            all.extend((height > 0.0).then_some(Excursion { site, node, distance: sign * MARGIN * height }));
        }
    }
    all
}

impl Slab<'_, '_> {
    /// For each equation and site: what its residual does on an excursion, beyond what its slope foretells.
    /// `inputs` and `data` hold the start of the step and then each stage.
    pub fn surprises(&self, inputs: &Columns, data: &Columns) -> Columns {
        let Assembler { compiled, sites, .. } = &*self.assembler;
        let count = sites.all.len();
        let mut surprises = vec![vec![0.0_f64; count]; compiled.unknowns()];
        let nodes = self.nodes_in_time();
        let is_value = |index: &usize| nodes.len() > 2 && compiled.model.arguments[*index].kind() == TermKind::Reaction;
        for index in (0..compiled.model.arguments.len()).filter(is_value) {
            let excursions = excursions(&nodes, &inputs[index], count);
            let gather = |column: &Vec<f64>| excursions.iter().map(|own| column[own.node * count + own.site]).collect();
            let [mut inputs, data]: [Columns; 2] = [inputs, data].map(|columns| columns.iter().map(gather).collect());
            let sampled = inputs[index].clone();
            let [back, here, beyond] = [-1.0, 0.0, 1.0].map(|share| {
                inputs[index] =
                    sampled.iter().zip(&excursions).map(|(value, own)| value + share * own.distance).collect();
                compiled.values.run(&inputs, &data)
            });
            for (equation, surprises) in surprises.iter_mut().enumerate() {
                for (row, &Excursion { site, .. }) in excursions.iter().enumerate() {
                    let change = |other: &Columns| (other[equation][row] - here[equation][row]).abs();
                    surprises[site] = surprises[site].max(change(&beyond) - ASYMMETRY * change(&back));
                }
            }
        }
        surprises
    }
}
