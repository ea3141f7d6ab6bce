//! The general solver: Gaussian elimination on a band, with scaled rows and partial pivoting.
//!
//! With convection, the block of a cell's bubbles may be singular, so they are not condensed.
//!
//! Beside a cell far thinner than its neighbours, elimination cancels all digits of a node's diagonal entry, and what
//! is left pins u there. So each row keeps its sum over the nodes, which is known without cancellation, and the entry is
//! formed from that, as in the periodic sweep.

use super::panel::highest;
use crate::fem::{CellCoupling, Constraints, Numbering, Operator};
use crate::numerics::{Scalar, greatest};
use std::ops::Range;

/// An entry is formed from its row's sum where that keeps this share of the sizes of its parts.
const LITTLE_CANCELLED: f64 = 0.25;

/// One step of the elimination: the row that was swapped in, and how many entries lie below and right of it.
#[derive(Clone, Copy)]
struct BandPivot {
    row: usize,
    below: usize,
    beside: usize,
}

pub(crate) struct Banded<T> {
    numbering: Numbering,
    constraints: Constraints,
    /// Pairs of cells that are further apart than this are left out.
    reach: usize,
    /// How far an entry can be from the diagonal before pivoting. Above it, pivoting doubles that.
    half_width: usize,
    /// Row i holds the columns from i − `half_width` to i + 2·`half_width`.
    entries: Vec<T>,
    /// What each row makes of a constant.
    sums: Vec<T>,
    scales: Vec<f64>,
    pivots: Vec<BandPivot>,
}

/// Renews the first entry of a `row`, which is in the column of a node, from its `sum` over the nodes. Gives that entry
/// as a share of the row.
#[inline(always)]
pub(super) fn renewed<T: Scalar>(row: &mut [T], k: usize, sum: T, is_diagonal: bool) -> f64 {
    let (entry, others) = row.split_at_mut(1);
    if entry[0].size() == 0.0 && !is_diagonal {
        return 0.0;
    }
    let mut renewed = sum;
    let mut parts = renewed.size();
    for node in 1..=others.len() / k {
        renewed -= others[node * k - 1];
        parts += others[node * k - 1].size();
    }
    if renewed.size() >= LITTLE_CANCELLED * parts {
        entry[0] = renewed;
    }
    let height = entry[0].size();
    height / greatest(others.iter().map(|other| other.size())).max(height + f64::MIN_POSITIVE)
}

/// Adds a row of a cell's matrix, and gives what that makes of a constant. The matrix acts on the left value and the
/// difference, `row` on the two nodal values.
#[inline(always)]
pub(super) fn add_row<T: Scalar>(factor: T, matrix: &[f64], test: usize, row: &mut [T]) -> T {
    let n = row.len();
    let column = |j: usize| matrix[j * n..][..n][test];
    row[0] += factor * (column(0) - column(n - 1));
    for j in 1..n {
        row[j] += factor * column(j);
    }
    factor * column(0)
}

/// Brings the greatest entry of a row to 1, and gives the factor.
#[inline(always)]
pub(super) fn scale<T: Scalar>(row: &mut [T]) -> f64 {
    let scale = greatest(row.iter().map(|entry| entry.size())).recip();
    for entry in row {
        *entry = *entry * scale;
    }
    scale
}

impl<T: Scalar> Banded<T> {
    pub fn new(numbering: Numbering, constraints: Constraints, reach: usize) -> Self {
        Self {
            numbering,
            constraints,
            reach,
            half_width: 0,
            entries: Vec::new(),
            sums: Vec::new(),
            scales: Vec::new(),
            pivots: Vec::new(),
        }
    }

    fn stride(&self) -> usize {
        3 * self.half_width + 1
    }

    fn index(&self, row: usize, column: usize) -> usize {
        row * self.stride() + self.half_width + column - row
    }

    /// The last row that a column reaches, and the last column that a row reaches, before pivoting.
    fn last_reached(&self, slot: usize) -> usize {
        (slot - slot % self.numbering.k + self.half_width).min(self.numbering.size() - 1)
    }

    fn add(&mut self, CellCoupling { test, trial }: CellCoupling, factor: T, matrix: &[f64]) {
        let k = self.numbering.k;
        for i in 0..=k {
            let first = self.index(self.numbering.node(test) + i, self.numbering.node(trial));
            self.sums[self.numbering.node(test) + i] +=
                add_row(factor, matrix, i, &mut self.entries[first..=first + k]);
        }
    }

    fn fill(&mut self, lambda: T, mass: &Operator, operator: &Operator) {
        let size = (self.numbering.k + 1).pow(2);
        let reach = self.reach;
        let overlaps = operator.pairs.iter().zip(operator.overlaps.chunks_exact(size));
        let near = overlaps.filter(|(pair, _)| pair.distance() <= reach);
        let farthest = near.clone().map(|(pair, _)| pair.distance()).max().unwrap_or(0);
        self.half_width = self.numbering.node(farthest + 1);
        self.entries.clear();
        self.entries.resize(self.numbering.size() * self.stride(), T::default());
        self.sums.clear();
        self.sums.resize(self.numbering.size(), T::default());
        for (cell, (mass, local)) in mass.local.chunks_exact(size).zip(operator.local.chunks_exact(size)).enumerate() {
            if lambda.size() != 0.0 {
                self.add(CellCoupling { test: cell, trial: cell }, lambda, mass);
            }
            self.add(CellCoupling { test: cell, trial: cell }, T::real(1.0), local);
        }
        for (&pair, matrix) in near {
            self.add(pair, T::real(1.0), matrix);
        }
        let stride = self.stride();
        for slot in self.constraints.slots() {
            self.entries[slot * stride..][..stride].fill(T::default());
            self.entries[slot * stride + self.half_width] = T::real(1.0);
            self.sums[slot] = T::real(1.0);
        }
        self.scales.clear();
        for (row, sum) in self.entries.chunks_exact_mut(stride).zip(&mut self.sums) {
            let scale = scale(&mut row[..=2 * self.half_width]);
            *sum = *sum * scale;
            self.scales.push(scale);
        }
    }

    fn renew(&mut self, row: usize, column: usize) -> f64 {
        let start = self.index(row, column);
        renewed(&mut self.entries[start..=start + 2 * self.half_width], self.numbering.k, self.sums[row], row == column)
    }

    /// The first of `rows` that has the greatest entry in their first column.
    fn choose_pivot(&mut self, rows: Range<usize>) -> usize {
        let column = rows.start;
        let is_node = column.is_multiple_of(self.numbering.k);
        let height = |row| if is_node { self.renew(row, column) } else { self.entries[self.index(row, column)].size() };
        column + highest(rows.map(height))
    }

    /// Below the diagonal the multipliers stay where they were made, and the diagonal holds inverses.
    pub fn factor(&mut self, lambda: T, mass: &Operator, operator: &Operator) {
        self.fill(lambda, mass, operator);
        let size = self.numbering.size();
        self.pivots.clear();
        // No row has an entry beyond this column yet.
        let mut last_column = 0;
        for p in 0..size {
            let rows = p..self.last_reached(p) + 1;
            let pivot = self.choose_pivot(rows.clone());
            self.sums.swap(p, pivot);
            last_column = last_column.max(self.last_reached(pivot));
            let count = last_column - p;
            let diagonal = self.index(p, p);
            let other = self.index(pivot, p);
            self.pivots.push(BandPivot { row: pivot, below: rows.len() - 1, beside: count });
            if pivot > p {
                let (above, below) = self.entries.split_at_mut(other);
                above[diagonal..=diagonal + count].swap_with_slice(&mut below[..=count]);
            }
            let inverse = self.entries[diagonal].recip();
            self.entries[diagonal] = inverse;
            for row in rows.skip(1) {
                let start = self.index(row, p);
                let (above, below) = self.entries.split_at_mut(start);
                if below[0].size() != 0.0 {
                    let multiplier = below[0] * inverse;
                    below[0] = multiplier;
                    self.sums[row] = self.sums[row] - multiplier * self.sums[p];
                    T::subtract_multiple(&mut below[1..=count], multiplier, &above[diagonal + 1..][..count]);
                }
            }
        }
    }

    /// `y` holds the load, and receives the solution. A singular system gives values that are not finite.
    pub fn solve(&self, y: &mut [T]) {
        for (y, &scale) in y.iter_mut().zip(&self.scales) {
            *y = *y * scale;
        }
        let stride = self.stride();
        for (p, pivot) in self.pivots.iter().enumerate() {
            y.swap(p, pivot.row);
            let known = y[p];
            let diagonal = self.index(p, p);
            for (distance, y) in (1..).zip(&mut y[p + 1..][..pivot.below]) {
                *y -= known * self.entries[diagonal + distance * (stride - 1)];
            }
        }
        for (p, pivot) in self.pivots.iter().enumerate().rev() {
            let row = &self.entries[self.index(p, p)..][..=pivot.beside];
            // The value that was found last is needed last.
            let products = row[1..].iter().zip(&y[p + 1..][..pivot.beside]).rev();
            y[p] = products.fold(y[p], |rest, (&entry, &known)| rest - entry * known) * row[0];
        }
    }
}
