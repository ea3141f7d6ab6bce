//! Meshes whose cells are halves of halves. Two of them share most nodes, so a mesh can follow a layer as it sharpens
//! or moves, and a state passes from one to the next with no loss where it matters.

use super::nodes::Mesh;
use crate::Point;
use crate::layers::{Points, as_typed};
use crate::model::{JUST_BESIDE, Model};

/// For one unknown; a system has fewer.
const MAX_CELLS: usize = 8000;
/// A cell is at least this share of its distance from its anchor, so that its samples are different doubles.
pub(crate) const FINEST_CELL: f64 = 2e3 * f64::EPSILON;
/// And this share of the domain.
pub(crate) const SMALLEST_CELL: f64 = 1e-75;
/// No cell is wider than this share of the domain, or so many times as wide as a neighbour.
const WIDEST: f64 = 0.126;
const MOST_GRADING: f64 = 3.0;
/// Of the images under the shifts, so many are nodes from the start. Cells close in on the others.
const MOST_ORIGINS: usize = 160;
/// A shift below this share of the domain leaves kinks within a layer, each smoother than the one before.
const SMALL_SHIFT: f64 = 1e-3;
const KINKS: usize = 8;

/// Half of the stretch between two origins.
#[derive(Clone, Copy, Debug, PartialEq)]
struct RootCell {
    origin: Point,
    /// Negative where it runs to the left.
    length: f64,
}

/// From `near` to `far`, as shares of its root.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Cell {
    root: usize,
    near: f64,
    far: f64,
}

/// A cell that may be halved.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    /// The cell of the mesh before that it is a part of.
    pub parent: usize,
    pub ends: [Point; 2],
    pub width: f64,
    /// Which of its ends is an origin, if any.
    pub origin: Option<usize>,
}

/// The *origins* are the ends, the features of the data, and their images under the shifts.
#[derive(Clone, Debug)]
pub(crate) struct Tree {
    points: Points,
    roots: Vec<RootCell>,
    /// From left to right.
    cells: Vec<Cell>,
    most_cells: usize,
}

/// Adds the new ones of `seeds` and their images.
fn add_origins(model: &Model, seeds: &[f64], origins: &mut Vec<Point>) {
    let drift = Points::drift(model.domain);
    let is_inside =
        |x: Point| [-1.0, 1.0].iter().zip(model.domain).all(|(out, end)| out * x.distance_from(end.into()) <= 0.0);
    let shifts = model.shifts();
    // Each with the number of small shifts that led to it.
    let mut waiting: Vec<(Point, usize)> = seeds.iter().map(|&x| (x.into(), 0)).collect();
    let mut next = 0;
    while let Some(&(x, kinks)) = waiting.get(next) {
        next += 1;
        let is_same = |other: &Point| {
            let close = if kinks > 0 && other.anchor() == x.anchor() { FINEST_CELL * x.offset().abs() } else { drift };
            x.distance_from(*other).abs() <= close
        };
        if !is_inside(x) || origins.iter().any(is_same) || (next > seeds.len() && origins.len() >= MOST_ORIGINS) {
            continue;
        }
        origins.push(x);
        for &shift in &shifts {
            if shift.abs() >= SMALL_SHIFT * model.length() {
                waiting.push((Point::new(as_typed(x.anchor() - shift, &[], drift), x.offset()), kinks));
            } else if kinks < KINKS {
                waiting.push((x.moved(-shift), kinks + 1));
            }
        }
    }
}

impl Tree {
    /// Coarse cells between the origins.
    pub fn new(model: &Model) -> Self {
        let mut origins = Vec::new();
        add_origins(model, &model.domain, &mut origins);
        let mut features = model.layer_points.clone();
        features.extend(model.features_in_space().into_iter().map(|(_, x)| x));
        add_origins(model, &features, &mut origins);
        layerlab_sort::sort_by(&mut origins, |a, b| a.distance_from(*b).total_cmp(&0.0));
        let anchors = origins.iter().filter(|x| x.offset() == 0.0).map(|x| x.anchor()).collect();
        let mut roots = Vec::new();
        for pair in origins.windows(2) {
            let length = 0.5 * pair[1].distance_from(pair[0]);
            roots.extend([RootCell { origin: pair[0], length }, RootCell { origin: pair[1], length: -length }]);
        }
        let cells = (0..roots.len()).map(|root| Cell { root, near: 0.0, far: 1.0 }).collect();
        let mut tree = Self { points: Points::new(anchors), roots, cells, most_cells: MAX_CELLS / model.fields.len() };
        tree.divide(&mut |_| false);
        tree
    }

    /// The origins that are layer points.
    pub fn points(&self) -> &[f64] {
        &self.points.all
    }

    pub fn is_full(&self) -> bool {
        self.cells.len() >= self.most_cells
    }

    /// Lets it grow without a limit.
    pub fn unlimited(self) -> Self {
        Self { most_cells: usize::MAX, ..self }
    }

    pub fn has_origins_of(&self, other: &Self) -> bool {
        self.roots == other.roots
    }

    pub fn has_cells_of(&self, other: &Self) -> bool {
        self.cells == other.cells
    }

    pub fn spans(&self) -> impl Iterator<Item = Span> {
        self.cells.iter().enumerate().map(|(index, &cell)| self.span(cell, index))
    }

    pub fn mesh(&self) -> Mesh {
        let lefts = self.spans().map(|span| span.ends[0]);
        Mesh::of_nodes(lefts.chain([self.roots[self.roots.len() - 1].origin]).collect(), self.points.clone())
    }

    fn span(&self, cell: Cell, parent: usize) -> Span {
        let RootCell { origin, length } = self.roots[cell.root];
        let [near, far] = [cell.near, cell.far].map(|share| origin.moved(share * length));
        Span {
            parent,
            ends: if length > 0.0 { [near, far] } else { [far, near] },
            width: (cell.far - cell.near) * length.abs(),
            origin: (cell.near == 0.0).then_some(usize::from(length < 0.0)),
        }
    }

    /// From left to right.
    fn halves(&self, cell: Cell) -> [Cell; 2] {
        let middle = cell.near.midpoint(cell.far);
        let [near, far] = [Cell { far: middle, ..cell }, Cell { near: middle, ..cell }];
        if self.roots[cell.root].length > 0.0 { [near, far] } else { [far, near] }
    }

    /// The cell whose halves are the cell `index` and the next.
    fn whole(&self, index: usize) -> Option<Cell> {
        let [first, second] = [self.cells[index], *self.cells.get(index + 1)?];
        let whole = Cell { root: first.root, near: first.near.min(second.near), far: first.far.max(second.far) };
        let is_aligned = (whole.near / (whole.far - whole.near)).fract() == 0.0;
        (is_aligned && self.halves(whole) == [first, second]).then_some(whole)
    }

    /// Halves cells for as long as they are too wide.
    pub fn divide(&mut self, is_too_wide: &mut dyn FnMut(Span) -> bool) {
        self.adapt(&|_| false, is_too_wide);
    }

    /// As [`Self::divide`], and joins two halves where both are `spare` and the whole is not too wide.
    pub fn adapt(&mut self, is_spare: &dyn Fn(usize) -> bool, is_too_wide: &mut dyn FnMut(Span) -> bool) {
        self.rebuild(is_spare, is_too_wide);
        loop {
            let widths: Vec<f64> = self.spans().map(|span| span.width).collect();
            let least_beside =
                |cell: usize| widths[cell.saturating_sub(1)].min(widths[(cell + 1).min(widths.len() - 1)]);
            // One halving at a time, so that only the half beside the thin cell is halved again.
            self.rebuild(&|_| false, &mut |span| {
                span.width == widths[span.parent] && span.width > MOST_GRADING * least_beside(span.parent)
            });
            if self.cells.len() == widths.len() {
                return;
            }
        }
    }

    fn rebuild(&mut self, is_spare: &dyn Fn(usize) -> bool, is_too_wide: &mut dyn FnMut(Span) -> bool) {
        let length = self.points.all[self.points.all.len() - 1] - self.points.all[0];
        let mut must_be_halved = |span: Span| {
            let offset = span.ends[0].offset().abs().max(span.ends[1].offset().abs());
            span.width > (FINEST_CELL * offset).max(SMALLEST_CELL * length)
                && (span.width > WIDEST * length || is_too_wide(span))
        };
        let mut cells = Vec::with_capacity(self.cells.len());
        let mut index = 0;
        while index < self.cells.len() {
            if is_spare(index)
                && let Some(whole) = self.whole(index)
                && is_spare(index + 1)
                && !(index..index + 2).any(|parent| must_be_halved(self.span(whole, parent)))
            {
                cells.push(whole);
                index += 2;
                continue;
            }
            let mut waiting = vec![self.cells[index]];
            while let Some(cell) = waiting.pop() {
                let count = cells.len() + waiting.len() + self.cells.len() - index;
                if count < self.most_cells && must_be_halved(self.span(cell, index)) {
                    waiting.extend(self.halves(cell).into_iter().rev());
                } else {
                    cells.push(cell);
                }
            }
            index += 1;
        }
        self.cells = cells;
    }
}

impl Span {
    /// Its ends, moved just inside, so that a jump on one is not in it.
    pub fn inside(self) -> [Point; 2] {
        let edge = |x: Point| (16.0 * f64::EPSILON * x.offset().abs()).max(JUST_BESIDE);
        [self.ends[0].moved(edge(self.ends[0])), self.ends[1].moved(-edge(self.ends[1]))]
    }
}
