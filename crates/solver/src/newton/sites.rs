//! The places at which a system is evaluated on a mesh: the quadrature points, and both sides of each node.

use super::state::{Layout, basis, dot};
use crate::Point;
use crate::equation::{JUST_BESIDE, Read};
use crate::numerics::Rule;
use crate::space::{Accuracy, Beta, Quadrature};
use std::ops::Range;

/// A cell has so many quadrature points more than its degree.
const EXTRA_POINTS: usize = 2;

#[derive(Clone, Copy)]
pub(super) struct Site {
    pub block: usize,
    /// The place in its cell.
    pub s: f64,
    /// In an integral or, at a node, in the sum over the nodes.
    pub weight: f64,
}

/// A block's first and last site are its two ends. A block beyond an end of the domain has one site.
pub(super) struct Sites {
    pub all: Vec<Site>,
    pub points: Vec<Point>,
    starts: Vec<usize>,
}

/// How one derivative, at one shift, is read at each site: from which block, and with which k + 1 factors.
pub(super) struct Reading {
    pub blocks: Vec<usize>,
    pub rows: Vec<f64>,
}

impl Sites {
    /// `beta` weights all integrals; without it, the weight is 1.
    pub fn new(layout: &Layout, beta: Option<&Beta>) -> Self {
        let mesh = &layout.mesh;
        let least_points = layout.k + EXTRA_POINTS;
        let rule = Rule::cached_gauss(least_points);
        let accuracy = Accuracy { least_points, layers_in_data: false };
        let weighted = beta.map(|beta| Quadrature::new(beta, mesh.intervals(), layout.k, accuracy));
        Self::around(layout, &|x| beta.map_or(1.0, |beta| beta.value(x)), &|own, cell, [left, right]| {
            let h = mesh.width(cell);
            if let Some(Quadrature { cells, points, weights, .. }) = &weighted {
                for index in cells[cell].points.clone() {
                    own.push(points[index], points[index].distance_from(left) / h, weights[index]);
                }
            } else {
                for (&s, weight) in rule.points.iter().zip(&rule.weights) {
                    // From the nearer node, whose offset may be far the smaller.
                    own.push(if s < 0.5 { left.moved(s * h) } else { right.moved((s - 1.0) * h) }, s, weight * h);
                }
            }
        })
    }

    /// For differences: the trapezoidal rule, and no weight on the jumps of the fluxes, which u″ holds already.
    pub fn at_the_nodes(layout: &Layout) -> Self {
        Self::around(layout, &|_| 0.0, &|own, cell, [left, right]| {
            let half = 0.5 * layout.mesh.width(cell);
            own.push(left.moved(JUST_BESIDE), 0.0, half);
            own.push(right.moved(-JUST_BESIDE), 1.0, half);
        })
    }

    /// The sites beside the nodes, around those that `fill` gives each cell.
    fn around(layout: &Layout, at_node: &dyn Fn(Point) -> f64, fill: &dyn Fn(&mut Self, usize, [Point; 2])) -> Self {
        let mesh = &layout.mesh;
        let mut own = Self { all: Vec::new(), points: Vec::new(), starts: vec![0] };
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
        self.all.push(Site { block: self.starts.len() - 1, s, weight });
        self.points.push(x);
    }

    pub fn of_block(&self, block: usize) -> Range<usize> {
        self.starts[block]..self.starts[block + 1]
    }

    /// The quadrature points of a cell.
    pub fn inside(&self, cell: usize) -> Range<usize> {
        self.starts[cell + 1] + 1..self.starts[cell + 2] - 1
    }

    /// The sites left and right of each node.
    pub fn at_nodes(&self) -> impl Iterator<Item = [usize; 2]> {
        self.starts[1..self.starts.len() - 1].iter().map(|&right| [right - 1, right])
    }
}

impl Reading {
    pub fn new(layout: &Layout, sites: &Sites, Read { x_order, shift, .. }: &Read) -> Self {
        let Layout { mesh, k, .. } = layout;
        let mut own = Self { blocks: Vec::new(), rows: Vec::with_capacity(sites.all.len() * (k + 1)) };
        for (site, &x) in sites.all.iter().zip(&sites.points) {
            let cell = layout.cell_near(site.block);
            let is_beyond = cell + 1 != site.block;
            if is_beyond && *shift == 0.0 && *x_order < 2 {
                own.blocks.push(site.block);
                own.rows.extend((0..=*k).map(|slot| f64::from(slot == *x_order)));
                continue;
            }
            let unshifted = (cell, if is_beyond { 1.0 - site.s } else { site.s });
            let (cell, s) = if *shift == 0.0 { unshifted } else { mesh.locate(mesh.shifted(x, *shift)) };
            own.blocks.push(cell + 1);
            own.rows.extend_from_slice(&basis(*k, mesh.width(cell), s, *x_order)[..=*k]);
        }
        own
    }

    /// At each site, for one unknown of a state.
    pub fn of(&self, layout: &Layout, values: &[f64], unknown: usize) -> Vec<f64> {
        let rows = self.blocks.iter().zip(self.rows.chunks_exact(layout.k + 1));
        rows.map(|(&block, row)| dot(row, &values[layout.slots(block, unknown)])).collect()
    }
}
