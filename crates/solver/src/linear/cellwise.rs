//! The elimination of [`super::banded`] where no shift joins two cells, with a dense panel for each cell.
//!
//! A panel's rows are those of its left node, its bubbles and its right node. Their near part holds the columns of the
//! cell; the far part holds the rest of the next cell, which only the right node reaches.

use super::banded::{add_row, renewed, scale};
use super::panel::{Panel, Pivot, each, highest};
use crate::fem::{Constraints, Numbering, Operator};
use crate::numerics::Scalar;

macro_rules! for_usual_degrees {
    ($own:ident.$kernel:ident($($arguments:tt)*)) => {
        match $own.numbering.k {
            8 if T::IS_REAL => $own.$kernel::<true>(8, $($arguments)*),
            10 if T::IS_REAL => $own.$kernel::<true>(10, $($arguments)*),
            k => $own.$kernel::<false>(k, $($arguments)*),
        }
    };
}

pub(crate) struct Cellwise<T> {
    numbering: Numbering,
    constraints: Constraints,
    panels: Vec<T>,
    pivots: Vec<Pivot>,
    scales: Vec<f64>,
    /// The inverse of the last pivot.
    last: T,
}

#[inline(always)]
fn panel(k: usize) -> Panel {
    Panel { height: k + 1, near: k + 1, far: k }
}

/// λM + A, cell by cell.
#[derive(Clone, Copy)]
struct CellBlocks<'a, T> {
    lambda: T,
    mass: &'a [f64],
    local: &'a [f64],
}

impl<T: Scalar> CellBlocks<'_, T> {
    /// Adds the row of a test function, on the two nodal values and the bubbles. Gives what it makes of a constant.
    #[inline(always)]
    fn add_row(self, n: usize, cell: usize, test: usize, row: &mut [T]) -> T {
        let own = cell * n * n..(cell + 1) * n * n;
        let mut sum = T::default();
        if self.lambda.size() != 0.0 {
            sum = add_row(self.lambda, &self.mass[own.clone()], test, &mut row[..n]);
        }
        sum + add_row(T::real(1.0), &self.local[own], test, &mut row[..n])
    }
}

impl<T: Scalar> Cellwise<T> {
    pub fn new(numbering: Numbering, constraints: Constraints) -> Self {
        Self { numbering, constraints, panels: Vec::new(), pivots: Vec::new(), scales: Vec::new(), last: T::default() }
    }

    pub fn factor(&mut self, lambda: T, mass: &Operator, operator: &Operator) {
        let Numbering { k, cells } = self.numbering;
        self.panels.clear();
        self.panels.resize(cells * (k + 1) * panel(k).stride(), T::default());
        self.pivots.clear();
        self.pivots.reserve(self.numbering.size());
        self.scales.clear();
        self.scales.reserve(self.numbering.size());
        for_usual_degrees!(self.eliminate(CellBlocks { lambda, mass: &mass.local, local: &operator.local }));
    }

    #[inline(always)]
    fn eliminate<const UNROLL: bool>(&mut self, k: usize, matrices: CellBlocks<T>) {
        let (panel, n, cells) = (panel(k), k + 1, self.numbering.cells);
        let stride = panel.stride();
        let is_fixed = [0, cells].map(|node| self.constraints.slots().any(|slot| slot == node * k));
        // What each row makes of a constant, and the row of the node that is left over.
        let mut sums = vec![T::default(); n];
        let mut carried = vec![T::default(); n];
        let (sums, carried) = (&mut sums[..n], &mut carried[..n]);
        for (cell, rows) in self.panels.chunks_exact_mut(n * stride).enumerate() {
            rows[..n].copy_from_slice(carried);
            sums[0] = sums[k];
            for test in usize::from(cell > 0)..n {
                let row = &mut rows[test * stride..][..stride];
                let mut length = n;
                if (test == 0 && is_fixed[0]) || (test == k && cell + 1 == cells && is_fixed[1]) {
                    [row[test], sums[test]] = [T::real(1.0); 2];
                } else {
                    sums[test] = matrices.add_row(n, cell, test, row);
                    if test == k && cell + 1 < cells {
                        sums[test] += matrices.add_row(n, cell + 1, 0, &mut row[k..]);
                        length = stride;
                    }
                }
                let scale = if length == n { scale(&mut row[..n]) } else { scale(row) };
                sums[test] = sums[test] * scale;
                self.scales.push(scale);
            }
            // The other rows are fresh from their cells, and still have 1 for their greatest entry.
            let of_the_carried = renewed(&mut rows[..n], k, sums[0], true);
            let first = highest((0..n).map(|row| if row == 0 { of_the_carried } else { rows[row * stride].size() }));
            each::<UNROLL>(
                k,
                #[inline(always)]
                |p| {
                    let row = if p == 0 { first } else { panel.best_row(rows, p) };
                    self.pivots.push(panel.eliminate(rows, p, row));
                    sums.swap(p, row);
                    let of_the_pivot = sums[p];
                    for below in p + 1..n {
                        sums[below] -= rows[below * stride + p] * of_the_pivot;
                    }
                },
            );
            carried.copy_from_slice(&rows[k * stride + k..]);
        }
        renewed(carried, k, sums[k], true);
        self.last = carried[0].recip();
    }

    /// `y` holds the load, and receives the solution. A singular system gives values that are not finite.
    pub fn solve(&self, y: &mut [T]) {
        for (y, &scale) in y.iter_mut().zip(&self.scales) {
            *y = *y * scale;
        }
        for_usual_degrees!(self.substitute(y));
    }

    #[inline(always)]
    fn substitute<const UNROLL: bool>(&self, k: usize, y: &mut [T]) {
        let panel = panel(k);
        let cells = self.panels.chunks_exact(panel.height * panel.stride()).zip(self.pivots.chunks_exact(k));
        for (cell, (rows, pivots)) in cells.clone().enumerate() {
            panel.forwards::<UNROLL, T>(rows, &pivots[..k], &mut y[cell * k..]);
        }
        y[y.len() - 1] = y[y.len() - 1] * self.last;
        for (cell, (rows, pivots)) in cells.enumerate().rev() {
            panel.back::<UNROLL, T>(rows, &pivots[..k], &mut y[cell * k..]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linear::banded::Banded;
    use crate::numerics::{Complex, greatest, quasi_random};

    /// Entries with no pattern make every row a pivot somewhere.
    fn agrees_with_the_band<T: Scalar>(lambda: T) {
        for (k, is_fixed) in (1..=10).flat_map(|k| [(k, [true, false]), (k, [false, true])]) {
            let numbering = Numbering { k, cells: 5 };
            let constraints = Constraints::new(numbering, is_fixed);
            let [mass, operator] = [1, 5000].map(|first| Operator {
                local: (first..first + 5 * (k + 1).pow(2)).map(quasi_random).collect(),
                ..Operator::default()
            });
            let (mut own, mut band) = (Cellwise::new(numbering, constraints), Banded::new(numbering, constraints, 0));
            own.factor(lambda, &mass, &operator);
            band.factor(lambda, &mass, &operator);
            let mut found: Vec<T> = (0..numbering.size()).map(|slot| T::real(quasi_random(slot))).collect();
            let mut expected = found.clone();
            own.solve(&mut found);
            band.solve(&mut expected);
            let size = greatest(expected.iter().map(|value| value.size()));
            assert!(found.iter().zip(expected).all(|(&own, other)| (own - other).size() < 1e-10 * size), "k = {k}");
        }
    }

    #[test]
    fn it_solves_as_the_band_does() {
        agrees_with_the_band(0.0);
        agrees_with_the_band(0.7);
        agrees_with_the_band(Complex::new(0.7, 1.3));
    }
}
