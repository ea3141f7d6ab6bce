//! The cells of a collocation. They need no smooth grading, so a layer takes as many at any ε.

use super::options::MARCH;
use crate::mesh::{FINEST_CELL, SMALLEST_CELL, Span};
use crate::{Mesh, Point};

/// Two widths that differ by less than this share are those of two halves.
const SAME_WIDTH: f64 = 1e-6;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cells {
    pub nodes: Vec<Point>,
    /// The ends, the features of the data, the places of conditions, and their images under the shifts.
    pub origins: Vec<f64>,
}

impl Cells {
    pub fn of(mesh: &Mesh) -> Self {
        Self { nodes: mesh.nodes().to_vec(), origins: mesh.layer_points().to_vec() }
    }

    pub fn count(&self) -> usize {
        self.nodes.len() - 1
    }

    pub fn width(&self, cell: usize) -> f64 {
        self.nodes[cell + 1].distance_from(self.nodes[cell])
    }

    pub fn length(&self) -> f64 {
        self.nodes[self.count()].distance_from(self.nodes[0])
    }

    /// The place `s` of a cell, from the nearer node, whose offset may be far the smaller.
    pub fn place(&self, cell: usize, s: f64) -> Point {
        let [left, right] = [self.nodes[cell], self.nodes[cell + 1]];
        let is_from_the_left = s < 0.5 || s == 0.5 && left.offset().abs() <= right.offset().abs();
        if is_from_the_left { left.moved(s * self.width(cell)) } else { right.moved((s - 1.0) * self.width(cell)) }
    }

    /// The ends of a cell, moved just inside.
    pub fn inside(&self, cell: usize) -> [Point; 2] {
        Span { parent: cell, ends: [self.nodes[cell], self.nodes[cell + 1]], width: self.width(cell), origin: None }
            .inside()
    }

    /// The cell that holds `x`, and the place in it from 0 to 1. Beyond an end, that end.
    pub fn locate(&self, x: Point) -> (usize, f64) {
        let cell = self.nodes.partition_point(|&node| x.distance_from(node) >= 0.0).clamp(1, self.count()) - 1;
        (cell, (x.distance_from(self.nodes[cell]) / self.width(cell)).clamp(0.0, 1.0))
    }

    pub fn is_origin(&self, node: usize) -> bool {
        self.nodes[node].offset() == 0.0 && self.origins.contains(&self.nodes[node].anchor())
    }

    /// Each cell beside an origin, with its end there.
    pub fn ends_at_origins(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.count()).flat_map(|cell| [(cell, 0), (cell, 1)]).filter(|&(cell, end)| self.is_origin(cell + end))
    }

    /// The end of a cell that is an origin, if one is.
    pub fn origin_of(&self, cell: usize) -> Option<usize> {
        (0..2).find(|end| self.is_origin(cell + end))
    }

    /// The nodes that halve a cell so many `times`.
    pub fn halves(&self, cell: usize, times: u32) -> impl Iterator<Item = Point> {
        let parts = 1 << times;
        (1..parts).map(move |part| self.place(cell, f64::from(part) / f64::from(parts)))
    }

    /// The nodes that halve the part beside one `end` so many `times`.
    pub fn towards(&self, cell: usize, end: usize, times: u32) -> impl Iterator<Item = Point> {
        let reach = [1.0, -1.0][end] * self.width(cell);
        (1..=times).map(move |done| self.nodes[cell + end].moved(reach * 0.5_f64.powi(done as i32)))
    }

    /// With those of the `new` nodes that lie inside, and that doubles tell from their neighbours.
    pub fn with_nodes(&self, mut new: Vec<Point>) -> Self {
        layerlab_sort::sort_by(&mut new, |a, b| a.distance_from(*b).total_cmp(&0.0));
        let least = SMALLEST_CELL * self.length();
        let is_clear = |left: Point, right: Point| {
            right.distance_from(left) > least.max(FINEST_CELL * left.offset().abs().max(right.offset().abs()))
        };
        let mut nodes = vec![self.nodes[0]];
        let mut new = new.into_iter().peekable();
        for &next in &self.nodes[1..] {
            while let Some(node) = new.next_if(|node| node.distance_from(next) < 0.0) {
                if is_clear(nodes[nodes.len() - 1], node) && is_clear(node, next) {
                    nodes.push(node);
                }
            }
            nodes.push(next);
        }
        Self { nodes, origins: self.origins.clone() }
    }

    /// With each two halves joined that are both spare.
    pub fn joined(&self, is_spare: &dyn Fn(usize) -> bool) -> Self {
        let is_middle = |node: usize| {
            let (left, right) = (self.width(node - 1), self.width(node));
            let is_odd = ((self.nodes[node].offset().abs() / left) % 2.0 - 1.0).abs() < SAME_WIDTH;
            (left - right).abs() < SAME_WIDTH * left
                && is_odd
                && !(self.is_origin(node - 1) && self.is_origin(node + 1))
        };
        let is_narrow = |node: usize| self.width(node) * 2.0 * MARCH.least_steps <= 1.01 * self.length();
        let goes = |node: usize| {
            node > 0
                && node < self.count()
                && is_spare(node - 1)
                && is_spare(node)
                && is_middle(node)
                && is_narrow(node)
        };
        Self {
            nodes: (0..=self.count()).filter(|&node| !goes(node)).map(|node| self.nodes[node]).collect(),
            origins: self.origins.clone(),
        }
    }

    /// The narrowest of the cells between two places.
    pub fn narrowest(&self, ends: [Point; 2]) -> f64 {
        let [first, last] = ends.map(|x| self.locate(x).0);
        let overlaps =
            ends[1].distance_from(self.nodes[0]) > 0.0 && ends[0].distance_from(self.nodes[self.count()]) < 0.0;
        (first..=last).filter(|_| overlaps).map(|cell| self.width(cell)).fold(f64::INFINITY, f64::min)
    }
}
