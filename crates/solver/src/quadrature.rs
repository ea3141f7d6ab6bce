//! Quadrature with the weight β. A cell that a layer reaches gets the Gauss points that its exponential needs; a
//! cell far wider than the layer is cut into pieces where the exponential lives.

use crate::element::{self, Local};
use crate::polynomial::Rule;
use crate::weight::Beta;
use crate::{Point, Weight};
use std::ops::Range;

/// The longest piece, in decay lengths.
const PIECE: f64 = 8.0;
/// exp(−37) is below the rounding error of 1.
const NEGLIGIBLE: f64 = 37.0;

/// The basis at the points of one rule: k + 1 numbers for each point.
#[derive(Debug, Default)]
pub(crate) struct Table {
    pub values: Vec<f64>,
    pub slopes: Vec<f64>,
}

impl Table {
    fn push(&mut self, k: usize, s: f64) {
        let add = |to: &mut Vec<f64>, row: Local| to.extend(&row[..=k]);
        add(&mut self.values, element::values(k, s));
        add(&mut self.slopes, element::slopes(k, s));
    }
}

#[derive(Debug)]
pub(crate) struct CellRule {
    pub points: Range<usize>,
    pub table: usize,
    pub width: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Quadrature {
    pub k: usize,
    pub cells: Vec<CellRule>,
    pub tables: Vec<Table>,
    pub points: Vec<Point>,
    /// The rule's weight times β.
    pub weights: Vec<f64>,
    /// The rule's weight times β′.
    pub slope_weights: Vec<f64>,
    /// Gauss rules by their number of points, each with the table of a cell in one piece.
    rules: Vec<Option<(Rule, usize)>>,
}

/// A part of a cell, measured from one of its ends.
struct Piece {
    from_right: bool,
    start: f64,
    length: f64,
    count: usize,
}

impl Quadrature {
    /// At least `least` points a cell. With `layers_in_data`, layers are resolved even where β = 1.
    pub fn new(
        beta: &Beta,
        cells: impl Iterator<Item = [Point; 2]>,
        k: usize,
        least: usize,
        layers_in_data: bool,
    ) -> Self {
        let mut quadrature = Self { k, ..Self::default() };
        let mut pieces = Vec::new();
        for ends in cells {
            let (segment, width) = (beta.segment(ends[0]), ends[1].distance_from(ends[0]));
            let distances = beta.distances(segment, ends[0], ends[1]);
            let reach = |end: usize| {
                let height = beta.heights(segment)[end] * (beta.decay / width).min(1.0);
                (NEGLIGIBLE + height.max(1.0).ln()) * beta.decay - distances[end]
            };
            let reaches = if layers_in_data || beta.kind == Weight::Balanced { [reach(0), reach(1)] } else { [0.0; 2] };
            let count = |length: f64| least.max(k + extra_points(length / beta.decay));
            pieces.clear();
            let from_right = distances[1] < distances[0];
            cut(width, reaches, PIECE * beta.decay, from_right, |from_right, start, length, in_layer| {
                pieces.push(Piece { from_right, start, length, count: if in_layer { count(length) } else { least } });
            });
            quadrature.push_cell(beta, segment, ends, &pieces);
        }
        quadrature
    }

    fn push_cell(&mut self, beta: &Beta, segment: usize, [left, right]: [Point; 2], pieces: &[Piece]) {
        let (first, width) = (self.points.len(), right.distance_from(left));
        let (mut own, mut shared) = (Table::default(), 0);
        for piece in pieces {
            self.ensure_rule(piece.count);
            let (rule, table) = self.rules[piece.count].as_ref().expect("just made");
            shared = *table;
            for (i, weight) in rule.weights.iter().enumerate() {
                // The rule is symmetric, so its mirrored points keep the order that the shared table has.
                let s = rule.points[if piece.from_right { piece.count - 1 - i } else { i }];
                let distance = piece.start + piece.length * s;
                let x = if piece.from_right { right.moved(-distance) } else { left.moved(distance) };
                let (value, slope) = beta.at(segment, x);
                self.points.push(x);
                self.weights.push(weight * piece.length * value);
                self.slope_weights.push(weight * piece.length * slope);
                if pieces.len() > 1 {
                    own.push(self.k, if piece.from_right { 1.0 - distance / width } else { distance / width });
                }
            }
        }
        if pieces.len() > 1 {
            shared = self.tables.len();
            self.tables.push(own);
        }
        self.cells.push(CellRule { points: first..self.points.len(), table: shared, width });
    }

    fn ensure_rule(&mut self, count: usize) {
        if self.rules.len() <= count {
            self.rules.resize(count + 1, None);
        }
        if self.rules[count].is_none() {
            let (rule, mut table) = (Rule::gauss(count), Table::default());
            rule.points.iter().for_each(|&s| table.push(self.k, s));
            self.rules[count] = Some((rule, self.tables.len()));
            self.tables.push(table);
        }
    }

    /// The points of some cells.
    pub fn range(&self, cells: &Range<usize>) -> Range<usize> {
        if cells.is_empty() { 0..0 } else { self.cells[cells.start].points.start..self.cells[cells.end - 1].points.end }
    }
}

/// Calls `piece(from_right, start, length, in_layer)` for the parts of a cell that layers enter by `reaches`.
fn cut(width: f64, reaches: [f64; 2], longest: f64, from_right: bool, mut piece: impl FnMut(bool, f64, f64, bool)) {
    let [left, right] = reaches.map(|reach| reach.max(0.0));
    let mut evenly = |from_right: bool, extent: f64| {
        let count = (extent / longest).ceil();
        (0..count as usize).for_each(|i| piece(from_right, extent * i as f64 / count, extent / count, true));
    };
    if left + right > 0.0 && (left + right >= width || width <= longest) {
        evenly(from_right, width);
    } else {
        evenly(false, left);
        evenly(true, right);
        piece(from_right, if from_right { right } else { left }, width - left - right, false);
    }
}

/// The Gauss points beyond k that integrate exp(−z·s) times a polynomial of degree 2k to rounding.
fn extra_points(z: f64) -> usize {
    // The best approximation of degree m − 1 to the exponential is off by about 2(z/4)^m/m!.
    let (mut m, mut remainder) = (0_usize, 2.0);
    while remainder > 1e-14 {
        m += 1;
        remainder *= 0.25 * z / m as f64;
    }
    m.div_ceil(2)
}
