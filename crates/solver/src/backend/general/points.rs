//! The places at which a system is evaluated on a mesh: the quadrature points, and both sides of each node.

use super::state::DofLayout;
use crate::Point;
use crate::fem::{Accuracy, Beta, CellValues, Quadrature};
use crate::model::JUST_BESIDE;
use crate::numerics::Rule;
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Copy)]
pub(super) struct QuadraturePoint {
    pub block: usize,
    /// The place in its cell.
    pub s: f64,
    /// In an integral or, at a node, in the sum over the nodes.
    pub weight: f64,
}

/// A block's first and last site are its two ends. A block beyond an end of the domain has one site.
pub(super) struct QuadraturePoints {
    pub all: Vec<QuadraturePoint>,
    pub points: Vec<Point>,
    /// For each cell.
    pub shapes: Vec<Arc<CellValues>>,
    starts: Vec<usize>,
}

impl QuadraturePoints {
    /// `beta` weights all integrals; without it, the weight is 1.
    pub fn new(layout: &DofLayout, beta: Option<&Beta>) -> Self {
        let mesh = &layout.mesh;
        let least_points = layout.k + CellValues::EXTRA_POINTS;
        let rule = Rule::cached_gauss(least_points);
        let accuracy = Accuracy { least_points, layers_in_data: false };
        let weighted = beta.map(|beta| Quadrature::new(beta, mesh.intervals(), layout.k, accuracy));
        Self::around(layout, &|x| beta.map_or(1.0, |beta| beta.value(x)), &|own, cell, [left, right]| {
            let h = mesh.width(cell);
            if let Some(Quadrature { cells, points, weights, .. }) = &weighted {
                for index in cells[cell].points.clone() {
                    own.push(points[index], points[index].distance_from(left) / h, weights[index]);
                }
                let places = own.all[own.starts[cell + 1] + 1..].iter().map(|site| site.s);
                own.shapes.push(CellValues::closed(layout.k, places));
            } else {
                for (&s, weight) in rule.points.iter().zip(&rule.weights) {
                    // From the nearer node, whose offset may be far the smaller.
                    own.push(if s < 0.5 { left.moved(s * h) } else { right.moved((s - 1.0) * h) }, s, weight * h);
                }
                own.shapes.push(CellValues::closed_gauss(layout.k));
            }
        })
    }

    /// For differences: the trapezoidal rule, and no weight on the jumps of the fluxes, which u″ holds already.
    pub fn at_the_nodes(layout: &DofLayout) -> Self {
        let shapes = CellValues::closed(layout.k, [0.0, 1.0].into_iter());
        Self::around(layout, &|_| 0.0, &|own, cell, [left, right]| {
            let half = 0.5 * layout.mesh.width(cell);
            own.push(left.moved(JUST_BESIDE), 0.0, half);
            own.push(right.moved(-JUST_BESIDE), 1.0, half);
            own.shapes.push(shapes.clone());
        })
    }

    /// The sites beside the nodes, around those that `fill` gives each cell.
    fn around(layout: &DofLayout, at_node: &dyn Fn(Point) -> f64, fill: &dyn Fn(&mut Self, usize, [Point; 2])) -> Self {
        let mesh = &layout.mesh;
        let count = layout.blocks() * (layout.k + CellValues::EXTRA_POINTS + 2);
        let mut own = Self {
            all: Vec::with_capacity(count),
            points: Vec::with_capacity(count),
            shapes: Vec::with_capacity(mesh.cells()),
            starts: Vec::with_capacity(layout.blocks() + 1),
        };
        own.starts.push(0);
        let [first, last] = [0, mesh.cells()].map(|node| mesh.nodes()[node]);
        own.push(first.moved(JUST_BESIDE), 1.0, at_node(first));
        for (cell, [left, right]) in mesh.intervals().enumerate() {
            own.starts.push(own.all.len());
            own.push(left.moved(JUST_BESIDE), 0.0, at_node(left));
            fill(&mut own, cell, [left, right]);
            own.push(right.moved(-JUST_BESIDE), 1.0, at_node(right));
        }
        own.starts.push(own.all.len());
        own.push(last.moved(-JUST_BESIDE), 0.0, at_node(last));
        own.starts.push(own.all.len());
        own
    }

    fn push(&mut self, x: Point, s: f64, weight: f64) {
        self.all.push(QuadraturePoint { block: self.starts.len() - 1, s, weight });
        self.points.push(x);
    }

    pub fn of_block(&self, block: usize) -> Range<usize> {
        self.starts[block]..self.starts[block + 1]
    }

    /// The quadrature points of a cell.
    pub fn inside(&self, cell: usize) -> Range<usize> {
        self.starts[cell + 1] + 1..self.starts[cell + 2] - 1
    }

    /// The rows of a cell's `table` that belong to its quadrature points. They have `n` entries.
    pub fn rows_inside(table: &[f64], n: usize) -> &[f64] {
        &table[n..table.len() - n]
    }

    /// The sites left and right of each node.
    pub fn at_nodes(&self) -> impl Iterator<Item = [usize; 2]> {
        self.starts[1..self.starts.len() - 1].iter().map(|&right| [right - 1, right])
    }
}
