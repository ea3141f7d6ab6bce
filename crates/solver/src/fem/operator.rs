//! A matrix on the unknowns, as cell matrices. They are never added up into a global one. Each is stored column by
//! column: `[trial][test]`.

use super::element::gather;
use crate::numerics::{Column, add_multiple, matrices};

#[derive(Clone, Debug, Default)]
pub(crate) struct Operator {
    /// One matrix for each cell.
    pub local: Vec<f64>,
    /// One for each cell after the first period; it acts on the cell one period before. Empty without a shift term.
    pub shift: Vec<f64>,
    /// On a mesh with no period: each cell whose shifted terms reach another, with that other.
    pub pairs: Vec<CellCoupling>,
    /// One matrix for each pair.
    pub overlaps: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct CellCoupling {
    pub test: usize,
    pub trial: usize,
}

impl CellCoupling {
    pub fn distance(self) -> usize {
        self.test.abs_diff(self.trial)
    }
}

impl Operator {
    /// `out` −= this operator times `u`.
    pub fn subtract(&self, k: usize, u: &[f64], out: &mut [f64]) {
        for_degree!(k, subtract(self, u, out));
        for (pair, matrix) in self.pairs.iter().zip(self.overlaps.chunks_exact((k + 1).pow(2))) {
            let own = &u[pair.trial * k..][..=k];
            for (j, column) in matrix.chunks_exact(k + 1).enumerate() {
                let coefficient = if j == k { own[k] - own[0] } else { own[j] };
                add_multiple(&mut out[pair.test * k..], -coefficient, column);
            }
        }
    }

    /// `out` += the sizes of all the products that make up this operator times `u`.
    pub fn add_sizes(&self, k: usize, u: &[f64], out: &mut [f64]) {
        let size = (k + 1).pow(2);
        let period = (self.local.len() - self.shift.len()) / size;
        let own = (0..).map(|cell| CellCoupling { test: cell, trial: cell }).zip(self.local.chunks_exact(size));
        let periodic =
            (0..).map(|cell| CellCoupling { test: cell + period, trial: cell }).zip(self.shift.chunks_exact(size));
        let others = self.pairs.iter().copied().zip(self.overlaps.chunks_exact(size));
        for (pair, matrix) in own.chain(periodic).chain(others) {
            for_degree!(k, add_sizes(matrix, u, pair, out));
        }
    }

    /// Becomes Σ `weights[i]` × `operators[i]`.
    pub fn set_to_mean(&mut self, operators: &[Self], weights: &[f64]) {
        let first = &operators[0];
        self.pairs.clone_from(&first.pairs);
        for (own, like) in
            [(&mut self.local, &first.local), (&mut self.shift, &first.shift), (&mut self.overlaps, &first.overlaps)]
        {
            own.clear();
            own.resize(like.len(), 0.0);
        }
        for (operator, &weight) in operators.iter().zip(weights) {
            add_multiple(&mut self.local, weight, &operator.local);
            add_multiple(&mut self.shift, weight, &operator.shift);
            add_multiple(&mut self.overlaps, weight, &operator.overlaps);
        }
    }
}

fn subtract<const N: usize>(operator: &Operator, u: &[f64], out: &mut [f64]) {
    let local = matrices::<N>(&operator.local);
    let shift = matrices::<N>(&operator.shift);
    let period = local.len() - shift.len();
    // The share of a cell's right node waits in a register for the next cell.
    let mut carry = 0.0;
    for (cell, matrix) in local.iter().enumerate() {
        let mut sum = Column::ZERO;
        sum.add_product(matrix, &gather(u, cell));
        if cell >= period {
            sum.add_product(&shift[cell - period], &gather(u, cell - period));
        }
        let mut sum = sum.values();
        sum[0] += carry;
        carry = sum[N - 1];
        for (out, sum) in out[cell * (N - 1)..][..N - 1].iter_mut().zip(sum) {
            *out -= sum;
        }
    }
    out[local.len() * (N - 1)] -= carry;
}

fn add_sizes<const N: usize>(matrix: &[f64], u: &[f64], pair: CellCoupling, out: &mut [f64]) {
    let mut sum = Column::ZERO;
    for (column, coefficient) in matrices::<N>(matrix)[0].iter().zip(gather::<N>(u, pair.trial)) {
        sum.add(&column.map(f64::abs), coefficient.abs());
    }
    add_multiple(&mut out[pair.test * (N - 1)..][..N], 1.0, &sum.values());
}
