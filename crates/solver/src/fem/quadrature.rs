//! Quadrature with the weight β. A cell that a layer reaches gets the Gauss points that its exponential needs; a
//! cell far wider than the layer is cut into pieces where the exponential lives.

use super::cell_values::CellValues;
use super::element::test_values;
use super::weight::{Beta, Weight};
use crate::Point;
use crate::numerics::{Column, Rule};
use std::borrow::Cow;
use std::ops::Range;

/// The longest piece, in widths of its layer.
const PIECE: f64 = 8.0;
/// exp(−37) is below the rounding error of 1.
const NEGLIGIBLE: f64 = 37.0;
/// What a polynomial may miss of an exponential. Gauss rules do better than this bound, and reach rounding.
const REMAINDER: f64 = 1e-14;

#[derive(Debug)]
pub(crate) struct CellRule {
    pub points: Range<usize>,
    pub table: Cow<'static, CellValues>,
    pub width: f64,
    /// It is in one piece, and β is 1 on it.
    pub is_plain: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Accuracy {
    /// In each piece of a cell.
    pub least_points: usize,
    /// Layers are then resolved even where β = 1.
    pub layers_in_data: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Quadrature {
    pub k: usize,
    pub cells: Vec<CellRule>,
    pub points: Vec<Point>,
    /// The rule's weight times β.
    pub weights: Vec<f64>,
    /// The rule's weight times β′.
    pub slope_weights: Vec<f64>,
}

/// A part of a cell, measured from one of its ends.
struct Piece {
    from_right: bool,
    start: f64,
    length: f64,
    /// Its length in widths of the layer that it lies in; 0 outside the layers.
    decay: f64,
}

/// How far a layer enters a cell from one side, and its width.
#[derive(Clone, Copy)]
struct Reach {
    length: f64,
    width: f64,
}

impl Quadrature {
    pub fn new(beta: &Beta, cells: impl Iterator<Item = [Point; 2]>, k: usize, accuracy: Accuracy) -> Self {
        let mut quadrature = Self { k, ..Self::default() };
        let least = cells.size_hint().0 * accuracy.least_points;
        quadrature.points.reserve(least);
        quadrature.weights.reserve(least);
        quadrature.slope_weights.reserve(least);
        let mut pieces = Vec::new();
        for [left, right] in cells {
            let segment = beta.layers.segment_of(left);
            let distances = beta.layers.segments[segment].distances(left, right);
            let cell_width = right.distance_from(left);
            let reach = |end: usize| match beta.exponentials[segment][end] {
                Some(term) if accuracy.layers_in_data || beta.kind == Weight::Balanced => {
                    let height = term.height * (term.width / cell_width).min(1.0);
                    let length = (NEGLIGIBLE + height.max(1.0).ln()) * term.width - distances[end];
                    Reach { length: length.max(0.0), width: term.width }
                }
                _ => Reach { length: 0.0, width: f64::INFINITY },
            };
            pieces.clear();
            cut(cell_width, [reach(0), reach(1)], distances[1] < distances[0], &mut pieces);
            quadrature.push_cell(beta, segment, [left, right], &pieces, accuracy.least_points);
        }
        quadrature
    }

    fn push_cell(&mut self, beta: &Beta, segment: usize, [left, right]: [Point; 2], pieces: &[Piece], least: usize) {
        let first = self.points.len();
        let width = right.distance_from(left);
        let mut table = Cow::Owned(CellValues::default());
        let is_cut = pieces.len() > 1;
        let mut is_plain = !is_cut;
        for piece in pieces {
            let count = least.max(self.k + extra_points(piece.decay));
            let rule = Rule::cached_gauss(count);
            if !is_cut {
                table = Cow::Borrowed(CellValues::gauss(self.k, count));
            }
            // The rule is symmetric, so its mirrored points keep the order that the shared table has.
            let distance =
                |i: usize| piece.start + piece.length * rule.points[if piece.from_right { count - 1 - i } else { i }];
            let (end, sign) = if piece.from_right { (right, -1.0) } else { (left, 1.0) };
            let own = self.points.len()..self.points.len() + count;
            self.points.extend((0..count).map(|i| end.moved(sign * distance(i))));
            self.weights.extend(rule.weights.iter().map(|weight| weight * piece.length));
            self.slope_weights.resize(own.end, 0.0);
            for index in own.take_while(|_| beta.kind == Weight::Balanced) {
                let (value, slope) = beta.at(segment, self.points[index]);
                is_plain &= value == 1.0 && slope == 0.0;
                self.slope_weights[index] = self.weights[index] * slope;
                self.weights[index] *= value;
            }
            for share in (0..count).take_while(|_| is_cut).map(|i| distance(i) / width) {
                table.to_mut().push(self.k, if piece.from_right { 1.0 - share } else { share });
            }
        }
        self.cells.push(CellRule { points: first..self.points.len(), table, width, is_plain });
    }

    /// The points of some cells.
    pub fn range(&self, cells: &Range<usize>) -> Range<usize> {
        if cells.is_empty() { 0..0 } else { self.cells[cells.start].points.start..self.cells[cells.end - 1].points.end }
    }

    /// Adds (c, v)_β over `cells` to a load, for c given at all points.
    pub fn integrate(&self, cells: Range<usize>, c: &[f64], load: &mut [f64]) {
        for_degree!(self.k, integrate(self, cells, c, load));
    }
}

fn integrate<const N: usize>(quadrature: &Quadrature, cells: Range<usize>, c: &[f64], load: &mut [f64]) {
    // The share of a cell's right node waits in a register for the next cell.
    let mut carry = 0.0;
    for cell in cells.clone() {
        let rule = &quadrature.cells[cell];
        let basis = rule.table.values.as_chunks::<N>().0;
        let weights = &quadrature.weights[rule.points.clone()];
        let mut sum = Column::ZERO;
        for ((u, weight), c) in basis.iter().zip(weights).zip(&c[rule.points.clone()]) {
            sum.add(u, weight * c);
        }
        let mut sum = test_values(&sum.values());
        sum[0] += carry;
        carry = sum[N - 1];
        for (load, sum) in load[cell * (N - 1)..][..N - 1].iter_mut().zip(sum) {
            *load += sum;
        }
    }
    load[cells.end * (N - 1)] += carry;
}

/// Cuts a cell of length `whole` that layers enter from the left and the right.
fn cut(whole: f64, [left, right]: [Reach; 2], from_right: bool, pieces: &mut Vec<Piece>) {
    let mut evenly = |from_right: bool, extent: f64, width: f64| {
        let count = (extent / (PIECE * width)).ceil();
        for i in 0..count as usize {
            let length = extent / count;
            pieces.push(Piece { from_right, start: extent * i as f64 / count, length, decay: length / width });
        }
    };
    let covered = left.length + right.length;
    let (thin, wide) = if left.width < right.width { (left, right) } else { (right, left) };
    if covered >= whole && thin.width < wide.width && thin.length < whole {
        // Pieces for the thinner layer throughout might be countless.
        let is_thin_right = right.width < left.width;
        evenly(is_thin_right, thin.length, thin.width);
        evenly(!is_thin_right, whole - thin.length, wide.width);
    } else if covered > 0.0 && (covered >= whole || whole <= PIECE * thin.width) {
        evenly(from_right, whole, thin.width);
    } else {
        evenly(false, left.length, left.width);
        evenly(true, right.length, right.width);
        let start = if from_right { right.length } else { left.length };
        pieces.push(Piece { from_right, start, length: whole - left.length - right.length, decay: 0.0 });
    }
}

/// The Gauss points beyond k that integrate exp(−z·s) times a polynomial of degree 2k to rounding.
fn extra_points(z: f64) -> usize {
    // The best approximation of degree m − 1 to the exponential is off by about 2(z/4)^m/m!.
    let mut m = 0_usize;
    let mut remainder = 2.0;
    while remainder > REMAINDER {
        m += 1;
        remainder *= 0.25 * z / m as f64;
    }
    m.div_ceil(2)
}
