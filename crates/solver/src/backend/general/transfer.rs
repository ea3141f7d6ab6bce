//! A state from a function, and from a state on another mesh.

use super::state::{DofLayout, State};
use crate::Point;
use crate::fem::element;
use crate::fem::element::{Local, ZEROS};
use crate::model::JUST_BESIDE;
use crate::numerics::{Rule, add_multiple, dot};

/// An overlap below this share of a cell is a rounding of its nodes.
const SLIVER: f64 = 1e-9;

impl State {
    /// Keeps the values at the nodes, where a jump counts half, and the lowest moments in each cell.
    pub fn projected(layout: &DofLayout, u: &dyn Fn(usize, Point) -> f64) -> Self {
        let DofLayout { mesh, k, .. } = layout;
        let rule = Rule::cached_gauss(k + 3);
        let curvatures: Vec<Local> = rule.points.iter().map(|&s| element::by_degree(*k, 1.0, s, 2)).collect();
        let mut values = vec![0.0; layout.size()];
        for unknown in 0..layout.unknowns {
            let at_node = |node: usize| {
                let sides = [if node == 0 { 1.0 } else { -1.0 }, if node == mesh.cells() { -1.0 } else { 1.0 }];
                sides.iter().map(|side| 0.5 * u(unknown, mesh.nodes()[node].moved(side * JUST_BESIDE))).sum::<f64>()
            };
            let mut left = at_node(0);
            for cell in 0..mesh.cells() {
                let h = mesh.width(cell);
                let right = at_node(cell + 1);
                // The moments of the slope, integrated by parts.
                let own = &mut values[layout.slots(cell + 1, unknown)];
                own[1..].fill(right - left);
                for ((&s, weight), row) in rule.points.iter().zip(&rule.weights).zip(&curvatures) {
                    let rise = u(unknown, mesh.nodes()[cell].moved(s * h)) - left;
                    add_multiple(own, -weight * rise, row);
                }
                for j in 0..*k {
                    own[j + 1] *= (2 * j + 1) as f64 / h;
                }
                own[0] = left;
                left = right;
            }
        }
        Self::closed(layout, values)
    }

    /// On a mesh of the same tree. It keeps the values at the nodes, and all else where the mesh is no coarser.
    pub fn on(&self, layout: &DofLayout) -> Self {
        let mesh = &layout.mesh;
        let old = &self.layout.mesh;
        let mut values = vec![0.0; layout.size()];
        let mut source = 0;
        for cell in 0..mesh.cells() {
            let h = mesh.width(cell);
            // Where an old cell lies, in shares of the new one.
            let span =
                |source: usize| [old.nodes()[source].distance_from(mesh.nodes()[cell]) / h, old.width(source) / h];
            while source + 1 < old.cells() && span(source + 1)[0] < SLIVER {
                source += 1;
            }
            let [start, share] = span(source);
            let is_same = [start, share] == [0.0, 1.0];
            for unknown in 0..layout.unknowns {
                let own = &mut values[layout.slots(cell + 1, unknown)];
                let given = &self.values[self.layout.slots(source + 1, unknown)];
                if is_same {
                    add_multiple(own, 1.0, given);
                    continue;
                }
                for piece in (source..old.cells()).take_while(|&piece| span(piece)[0] < 1.0 - SLIVER) {
                    add_moments(own, &self.values[self.layout.slots(piece + 1, unknown)], span(piece));
                }
                own[0] = if start == 0.0 {
                    given[0]
                } else {
                    dot(given, &element::by_degree(self.layout.k, old.width(source), -start / share, 0))
                };
            }
        }
        Self::closed(layout, values)
    }

    /// Fills the blocks beyond the ends from the cells beside them.
    fn closed(layout: &DofLayout, mut values: Vec<f64>) -> Self {
        for (block, s) in [(0, 0.0), (layout.blocks() - 1, 1.0)] {
            let cell = layout.cell_near(block);
            for unknown in 0..layout.unknowns {
                for order in 0..2 {
                    let row = element::by_degree(layout.k, layout.mesh.width(cell), s, order);
                    values[layout.slots(block, unknown).start + order] =
                        dot(&values[layout.slots(cell + 1, unknown)], &row);
                }
            }
        }
        Self { layout: layout.clone(), values }
    }
}

/// Adds to the slope of `own` that of `given`, whose cell starts at `start` and is `share` as wide.
fn add_moments(own: &mut [f64], given: &[f64], [start, share]: [f64; 2]) {
    let [k, old_k] = [own.len() - 1, given.len() - 1];
    let rule = Rule::cached_gauss(k.max(old_k));
    let mut moments = ZEROS;
    let from = start.max(0.0);
    let length = (start + share).min(1.0) - from;
    for (point, weight) in rule.points.iter().zip(&rule.weights) {
        let s = from + length * point;
        let slope = dot(&given[1..], &legendre_row(old_k, (s - start) / share));
        add_multiple(&mut moments[..k], length * weight * slope, &legendre_row(k, s));
    }
    for (j, (own, moment)) in own[1..].iter_mut().zip(moments).enumerate() {
        *own += (2 * j + 1) as f64 * moment;
    }
}

/// The first `count` Legendre polynomials on [0, 1], with no division, which would take most of a transfer's time.
#[inline(always)]
fn legendre_row(count: usize, s: f64) -> Local {
    const RATIOS: Local = {
        let mut all = ZEROS;
        let mut n = 0;
        while n < all.len() {
            all[n] = n as f64 / (n + 1) as f64;
            n += 1;
        }
        all
    };
    let z = 2.0 * s - 1.0;
    let mut row = ZEROS;
    let [mut before, mut current] = [0.0, 1.0];
    for (value, ratio) in row[..count].iter_mut().zip(&RATIOS) {
        *value = current;
        [before, current] = [current, (1.0 + ratio) * z * current - ratio * before];
    }
    row
}
