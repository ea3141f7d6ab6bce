//! Meshes with period δ, so that the shift maps each cell onto a cell.

mod duran;
mod geometric;
mod grading;
mod layout;

pub(crate) use geometric::Geometric;
pub(crate) use grading::Grading;
pub(crate) use layout::Layout;

use crate::{Error, Point};

/// A mesh in space. Each node is held as its distance from the nearer layer point.
#[derive(Clone, Debug)]
pub struct Mesh {
    nodes: Vec<Point>,
    transitions: Vec<Point>,
    pub(crate) layout: Layout,
    pub(crate) period_cells: usize,
    pub(crate) grading: Grading,
}

impl Mesh {
    pub(crate) fn new(layout: Layout, grading: Grading) -> Self {
        let (mut nodes, mut transitions, mut period_cells) = (Vec::new(), Vec::new(), 0);
        for (segment, length) in layout.lengths().enumerate() {
            let (left, right) = (layout.points[segment], layout.points[segment + 1]);
            let cells = grading.cells(length);
            // Twins differ in length by the rounding of their ends.
            let stretch = (right - left) / length;
            let offsets: Vec<f64> = grading.offsets(length).into_iter().map(|offset| offset * stretch).collect();
            let node = |i: usize| {
                if 2 * i <= cells { Point::new(left, offsets[i]) } else { Point::new(right, -offsets[cells - i]) }
            };
            nodes.extend((0..cells).map(node));
            if grading.transition(length).is_some() {
                transitions.extend([node(cells / 4), node(3 * cells / 4)]);
            }
            if segment < layout.per_period {
                period_cells += cells;
            }
        }
        nodes.push(layout.points[layout.segments()].into());
        Self { nodes, transitions, layout, period_cells, grading }
    }

    pub fn cells(&self) -> usize {
        self.nodes.len() - 1
    }

    pub fn nodes(&self) -> &[Point] {
        &self.nodes
    }

    /// # Panics
    /// If there is no such cell.
    pub fn width(&self, cell: usize) -> f64 {
        self.nodes[cell + 1].distance_from(self.nodes[cell])
    }

    /// The ends of the domain, and the points between them at which the mesh is refined.
    pub fn layer_points(&self) -> &[f64] {
        &self.layout.points
    }

    /// Where the fine part of an S-type mesh meets the coarse part.
    pub fn transition_points(&self) -> &[Point] {
        &self.transitions
    }

    /// H of a Durán mesh.
    pub fn duran_h(&self) -> Option<f64> {
        if let Grading::Duran { h, .. } = self.grading { Some(h) } else { None }
    }

    /// `x` on the anchor of the nearest layer point. An anchor within a few ulps of a layer point is that point.
    pub fn anchored(&self, x: Point) -> Result<Point, Error> {
        let points = &self.layout.points;
        let same =
            points.iter().find(|&&point| (point - x.anchor()).abs() <= 0.5 * self.layout.tolerance && point != 0.0);
        let x = same.map_or(x, |&point| Point::new(point, x.offset()));
        let (left, right) = (points[0], points[points.len() - 1]);
        if !(x.distance_from(left.into()) >= 0.0 && x.distance_from(right.into()) <= 0.0) {
            let offset = if x.offset() == 0.0 { String::new() } else { format!("{:+e}", x.offset()) };
            return Err(Error::invalid(
                "x",
                format!("= {}{offset} is outside the domain [{left}, {right}]", x.anchor()),
            ));
        }
        let next = points.partition_point(|&point| x.distance_from(point.into()) > 0.0).max(1);
        let [before, after] =
            [points[next - 1], points[next]].map(|point| Point::new(point, x.distance_from(point.into())));
        Ok(if before.offset() <= -after.offset() { before } else { after })
    }

    /// The cell that holds `x`, and the place in it from 0 to 1.
    pub(crate) fn locate(&self, x: Point) -> (usize, f64) {
        let cell = self.nodes.partition_point(|&node| x.distance_from(node) >= 0.0).clamp(1, self.cells()) - 1;
        (cell, (x.distance_from(self.nodes[cell]) / self.width(cell)).clamp(0.0, 1.0))
    }

    pub(crate) fn intervals(&self) -> impl Iterator<Item = [Point; 2]> {
        self.nodes.windows(2).map(|pair| [pair[0], pair[1]])
    }
}
