//! Where a solution bends sharply: the layers that no analysis foresees.

use super::options::OBSERVATION;
use super::state::{DofLayout, State};
use crate::Strength;
use crate::backend::scales;
use crate::fem::element;
use crate::numerics::{dot_rows, rounded};

/// Where an unknown bends sharply.
#[derive(Clone, Copy)]
pub(super) struct Bend {
    pub x: f64,
    pub width: f64,
    pub unknown: usize,
    pub strength: Strength,
}

impl Bend {
    pub fn is_at(self, x: f64) -> bool {
        (self.x - x).abs() <= OBSERVATION.same_place * self.width
    }
}

/// The sharp bends of all unknowns, the thinnest first.
pub(super) fn sharp_bends(state: &State, length: f64) -> Vec<Bend> {
    let mesh = &state.layout.mesh;
    let mut found = Vec::new();
    for (unknown, size) in scales(&state.sizes()).into_iter().enumerate() {
        let curvature = |cell: usize| {
            let own = &state.values[state.layout.slots(cell + 1, unknown)];
            (2.0 * own[2].abs() + 3.0 * own[3].abs()) / mesh.width(cell)
        };
        let curvatures: Vec<f64> = (0..mesh.cells()).map(curvature).collect();
        for (cell, &peak) in curvatures.iter().enumerate() {
            // A shock has no curvature in its middle, so one flat cell does not end a bend.
            let is_flat = |own: usize| {
                curvatures[own.saturating_sub(1)..mesh.cells().min(own + 2)]
                    .iter()
                    .all(|&c| c < OBSERVATION.edge_of_a_bend * peak)
            };
            let ends_it = |&own: &usize| is_flat(own) || curvatures[own] > peak;
            let before = (0..cell).rev().find(ends_it);
            let after = (cell + 1..mesh.cells()).find(ends_it);
            if peak == 0.0 || before.into_iter().chain(after).any(|own| curvatures[own] > peak) {
                continue;
            }
            let bend = measure(state, unknown, before.map_or(0, |own| own + 1)..after.unwrap_or(mesh.cells()));
            if bend.width < OBSERVATION.thin * length && peak * bend.width > OBSERVATION.noticeable * size / length {
                let is_strong = peak * bend.width.powi(2) > OBSERVATION.strong_bend * size;
                found.push(Bend { strength: if is_strong { Strength::Strong } else { Strength::Weak }, ..bend });
            }
        }
    }
    layerlab_sort::sort_by_number(&mut found, |bend| bend.width);
    found.truncate(OBSERVATION.most_bends);
    found
}

/// The middle of the curvature in some cells, and its mean distance from there.
fn measure(state: &State, unknown: usize, cells: std::ops::Range<usize>) -> Bend {
    const PARTS: usize = 32;
    let DofLayout { mesh, k, .. } = &state.layout;
    let first = mesh.nodes()[cells.start];
    // Each with its distance from the first node, its curvature, and its part of the cell.
    let mut samples: Vec<[f64; 3]> = Vec::new();
    let rows: Vec<f64> = (0..PARTS)
        .flat_map(|part| element::by_degree(*k, 1.0, (part as f64 + 0.5) / PARTS as f64, 2).into_iter().take(k + 1))
        .collect();
    for cell in cells {
        let (start, h) = (mesh.nodes()[cell].distance_from(first), mesh.width(cell));
        let mut curvatures = [0.0; PARTS];
        dot_rows(&rows, &state.values[state.layout.slots(cell + 1, unknown)], &mut curvatures);
        let part = h / PARTS as f64;
        samples
            .extend((0..PARTS).map(|index| [start + (index as f64 + 0.5) * part, curvatures[index].abs() / h, part]));
    }
    let peak = samples.iter().map(|sample| sample[1]).fold(0.0, f64::max);
    let mean = |above: f64, of: &dyn Fn(f64) -> f64| {
        let weight = |&[_, curvature, part]: &[f64; 3]| (curvature - above * peak).max(0.0) * part;
        samples.iter().map(|sample| weight(sample) * of(sample[0])).sum::<f64>()
            / samples.iter().map(weight).sum::<f64>()
    };
    let middle = mean(OBSERVATION.middle_of_a_bend, &|distance| distance);
    let width = rounded(1.5 * mean(0.1 * OBSERVATION.edge_of_a_bend, &|distance| (distance - middle).abs()), 2);
    let x = first.moved(middle).rounded();
    let mut shorter = [0.0].into_iter().chain((1..16).map(|digits| rounded(x, digits)));
    Bend {
        x: shorter.find(|short| (short - x).abs() < 0.02 * width).unwrap_or(x),
        width,
        unknown,
        strength: Strength::Weak,
    }
}
