//! The nodes of a mesh, and the way from a place to its cell.

use super::grading::{Grading, Kinks};
use crate::layers::{Layers, Points, Segment};
use crate::{Error, Point};

/// A kink this close to a node, as a share of its cell, needs no node of its own.
const SLIVER: f64 = 1e-3;
/// A shift below this share of an anchor would lose too many digits in it.
const SMALL_SHIFT: f64 = 1e-3;

/// A mesh in space. Each node is held as its distance from the nearer layer point.
#[derive(Clone, Debug)]
pub struct Mesh {
    nodes: Vec<Point>,
    transitions: Vec<Point>,
    points: Points,
    pub(crate) period_cells: usize,
    duran_h: Option<f64>,
}

/// The place at `distance` from one end of a segment, on the anchor of the nearer end. The middle counts as left.
fn place(segment: &Segment, end: usize, distance: f64) -> Point {
    let [left, right] = segment.ends;
    let stretch = (right - left) / segment.length;
    let rest = segment.length - distance;
    let [from_left, from_right] = if end == 0 { [distance, rest] } else { [rest, distance] };
    if from_left <= from_right {
        Point::new(left, from_left * stretch)
    } else {
        Point::new(right, -from_right * stretch)
    }
}

impl Mesh {
    pub(crate) fn new(layers: &Layers, grading: &dyn Grading) -> Self {
        let mut nodes = Vec::new();
        let mut transitions = Vec::new();
        let mut period_cells = 0;
        for (index, segment) in layers.segments.iter().enumerate() {
            for flank in grading.flanks(segment) {
                let division = grading.divide(&flank);
                let node = |&offset: &f64| place(segment, flank.end, offset);
                // Each flank gives the left nodes of its cells.
                if flank.end == 0 {
                    nodes.extend(division.offsets[..division.offsets.len() - 1].iter().map(node));
                } else {
                    nodes.extend(division.offsets[1..].iter().rev().map(node));
                }
                transitions.extend(division.transitions.iter().map(|&index| node(&division.offsets[index])));
            }
            if index < layers.points.per_period {
                period_cells = nodes.len();
            }
        }
        nodes.push(layers.points.all[layers.segments.len()].into());
        let mut mesh =
            Self { nodes, transitions, points: layers.points.clone(), period_cells, duran_h: grading.duran_h() };
        if grading.kinks() != Kinks::Ignore {
            mesh.follow_kinks(&layers.kinks, grading.kinks());
        }
        mesh
    }

    /// A mesh that belongs to no family.
    pub(crate) fn of_nodes(nodes: Vec<Point>, points: Points) -> Self {
        Self { period_cells: nodes.len() - 1, nodes, transitions: Vec::new(), points, duran_h: None }
    }

    /// The same nodes, on the anchors of other layer points.
    pub(crate) fn with_points(&self, points: Points) -> Self {
        let mut mesh = Self::of_nodes(self.nodes.clone(), points);
        mesh.nodes = self.nodes.iter().map(|&x| mesh.anchored(x).unwrap_or(x)).collect();
        mesh
    }

    /// On the anchors of `points`, without any node that then falls on the one before.
    pub(crate) fn of_distinct_nodes(nodes: &[Point], points: Points) -> Self {
        let mut nodes = Self::of_nodes(nodes.to_vec(), points.clone()).with_points(points.clone()).nodes;
        nodes.dedup_by(|later, earlier| later.distance_from(*earlier) <= 0.0);
        Self::of_nodes(nodes, points)
    }

    /// With each cell in two halves.
    pub(crate) fn halved(&self) -> Self {
        let mut nodes = vec![self.nodes[0]];
        for [left, right] in self.intervals() {
            let half = 0.5 * right.distance_from(left);
            nodes.extend([
                if right.offset() < 0.0 || left.offset() < 0.0 { right.moved(-half) } else { left.moved(half) },
                right,
            ]);
        }
        Self { nodes, period_cells: 2 * self.period_cells, ..self.clone() }
    }

    pub(crate) fn with_points_of(&self, other: &Self) -> Self {
        self.with_points(other.points.clone())
    }

    fn follow_kinks(&mut self, offsets: &[f64], policy: Kinks) {
        let mut followed = Vec::new();
        let points = self.points.all.clone();
        for kink in offsets.iter().flat_map(|&offset| points.iter().map(move |&point| Point::new(point, offset))) {
            let Ok(kink) = self.anchored(kink) else { continue };
            let (cell, s) = self.locate(kink);
            let nearest = cell + usize::from(s > 0.5);
            let node = self.nodes[nearest];
            let is_free = node.offset() != 0.0 && !self.transitions.contains(&node) && !followed.contains(&node);
            if is_free {
                self.nodes[nearest] = kink;
            } else if policy == Kinks::AddNodes && s.min(1.0 - s) > SLIVER {
                self.nodes.insert(cell + 1, kink);
            }
            followed.push(kink);
        }
    }

    /// `x` + `shift`, on the anchor of a layer point wherever the shift leads from one to another.
    pub(crate) fn shifted(&self, x: Point, shift: f64) -> Point {
        match self.points.index_near(x.anchor() + shift).map(|index| self.points.all[index]) {
            Some(point) if point != x.anchor() => Point::new(point, x.offset()),
            // In the offset, a large shift would swallow the small distances within a layer.
            _ if shift.abs() > SMALL_SHIFT * x.anchor().abs() => Point::new(x.anchor() + shift, x.offset()),
            _ => x.moved(shift),
        }
    }

    /// N.
    pub fn cells(&self) -> usize {
        self.nodes.len() - 1
    }

    /// From left to right.
    pub fn nodes(&self) -> &[Point] {
        &self.nodes
    }

    /// The width of a cell, counted from 0.
    ///
    /// # Panics
    /// If there is no such cell.
    pub fn width(&self, cell: usize) -> f64 {
        self.nodes[cell + 1].distance_from(self.nodes[cell])
    }

    /// The ends of the domain, and the points between them at which the mesh is refined.
    pub fn layer_points(&self) -> &[f64] {
        &self.points.all
    }

    /// Where the fine part of an S-type mesh meets the coarse part.
    pub fn transition_points(&self) -> &[Point] {
        &self.transitions
    }

    /// H of a Durán mesh.
    pub fn duran_h(&self) -> Option<f64> {
        self.duran_h
    }

    /// `x` on the anchor of the nearest layer point. An anchor within a few ulps of a layer point is that point.
    pub fn anchored(&self, x: Point) -> Result<Point, Error> {
        let points = &self.points.all;
        let is_same = |&&point: &&f64| (point - x.anchor()).abs() <= 0.5 * self.points.tolerance && point != 0.0;
        let x = points.iter().find(is_same).map_or(x, |&point| Point::new(point, x.offset()));
        let [left, right] = [points[0], points[points.len() - 1]];
        if !(x.distance_from(left.into()) >= 0.0 && x.distance_from(right.into()) <= 0.0) {
            let offset = if x.offset() == 0.0 { String::new() } else { format!("{:+e}", x.offset()) };
            let reason = format!("= {}{offset} is outside the domain [{left}, {right}]", x.anchor());
            return Err(Error::invalid_argument("x", reason));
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
