//! One period of λM + A with given values at its two ends: static condensation of the bubbles, then the Thomas
//! algorithm on the nodes.
//!
//! Pivots are formed from row sums, as in the algorithm of Grassmann, Taksar and Heyman, so a cell far thinner than
//! its neighbours cancels no digits.

use super::Complex;

use crate::operator::matrices;
use std::ops::Range;

/// Added at every node of a sweep. A decaying tail levels off here and never turns subnormal.
const FLOOR: Complex = Complex::new(1e-250, 1e-250);

/// A factored cell, row by row. The middle rows give the bubbles from (left value, their own loads, difference of
/// the nodal values). The middle of the first and last row moves the bubbles' loads to the nodes. Three corners hold
/// the Thomas factors: `[0][0]` is 1/pivot, `[0][N−1]` is upper/pivot and `[N−1][0]` is lower/pivot.
type Factored<const N: usize> = [[Complex; N]; N];

/// What the equations of the two end nodes need.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Ends {
    /// The first row of the condensed first cell: on the left value, and on the difference.
    left: [Complex; 2],
    /// The last row after elimination, on the right value.
    right: Complex,
}

pub(super) fn factor<const N: usize>(
    lambda: Complex,
    mass: &[f64],
    local: &[f64],
    cells: Range<usize>,
    out: &mut [Complex],
) -> Ends {
    let last = N - 1;
    let out = &mut out.as_chunks_mut::<N>().0.as_chunks_mut::<N>().0[cells.clone()];
    let mut ends = Ends::default();
    let inputs = matrices::<N>(mass)[cells.clone()].iter().zip(&matrices::<N>(local)[cells]);
    for (index, (g, (mass, local))) in out.iter_mut().zip(inputs).enumerate() {
        for i in 0..N {
            for j in 0..N {
                g[i][j] = lambda * mass[j][i] + Complex::new(local[j][i], 0.0);
            }
        }
        (1..last).for_each(|bubble| exchange(g, bubble));
        let (upper, lower) = (g[0][last], g[last][0] - g[last][last]);
        // `kept` is the share of a constant that the elimination has not yet moved to the right neighbour.
        let (inverse, kept) = if index == 0 {
            ends.left = [g[0][0], upper];
            g[0][last] = Complex::ZERO;
            (Complex::ONE, Complex::ONE)
        } else {
            let row_sum = ends.right + g[0][0];
            let inverse = (row_sum - upper).recip();
            g[0][last] = upper * inverse;
            (inverse, row_sum * inverse)
        };
        ends.right = g[last][0] - lower * kept;
        (g[0][0], g[last][0]) = (inverse, lower * inverse);
    }
    ends
}

/// A Gauss-Jordan step, which swaps the roles of unknown and load in row `p`.
#[inline(always)]
fn exchange<const N: usize>(g: &mut Factored<N>, p: usize) {
    let minus_inverse = (-g[p][p].recip()).turned();
    g[p][p] = -Complex::ONE;
    let row: [Complex; N] = std::array::from_fn(|j| &g[p][j] * minus_inverse);
    for other in g.iter_mut() {
        let factor = std::mem::take(&mut other[p]).turned();
        other.iter_mut().zip(&row).for_each(|(entry, own)| *entry += own * factor);
    }
    g[p] = row;
}

/// The shift term of a block: a matrix for each cell, and the solved period before, less its last node.
pub(super) struct Shifted<'a> {
    pub matrices: &'a [f64],
    pub before: &'a [Complex],
}

/// Solves in place: `y` holds the block's loads, and the values at its two ends.
/// Returns what the block leaves unbalanced in the equations of its end nodes.
pub(super) fn sweep<const N: usize>(
    factors: &[Complex],
    ends: &Ends,
    shifted: Shifted,
    y: &mut [Complex],
) -> [Complex; 2] {
    let k = N - 1;
    let factors: &[Factored<N>] = factors.as_chunks::<N>().0.as_chunks::<N>().0;
    let shift = matrices::<N>(shifted.matrices);
    let (left_value, right_value) = (y[0], y[factors.len() * k]);

    let (mut left_load, mut passed_on, mut eliminated) = (Complex::ZERO, Complex::ZERO, Complex::ZERO);
    for (cell, (g, own)) in factors.iter().zip(y.chunks_exact_mut(k)).enumerate() {
        let mut load: [Complex; N] = std::array::from_fn(|i| if i < k { own[i] } else { FLOOR });
        if cell == 0 {
            load[0] = Complex::ZERO;
        }
        if let Some(matrix) = shift.get(cell) {
            // The period before ends in this block's first node.
            let before = &shifted.before[cell * k..];
            let right = before.get(k).copied().unwrap_or(left_value);
            let u: [Complex; N] = std::array::from_fn(|j| if j < k { before[j] } else { right - before[0] });
            for j in 0..N {
                (0..N).for_each(|i| load[i] -= u[j] * matrix[j][i]);
            }
            own[1..].copy_from_slice(&load[1..k]);
        }
        for bubble in 1..k {
            let turned = load[bubble].turned();
            load[0] -= &g[0][bubble] * turned;
            load[k] -= &g[k][bubble] * turned;
        }
        // Only the last subtraction waits for the cell before.
        let mut node = (load[0] + passed_on) - eliminated;
        if cell == 0 {
            left_load = std::mem::replace(&mut node, left_value);
        }
        let node = node.turned();
        own[0] = &g[0][0] * node;
        (passed_on, eliminated) = (load[k], &g[k][0] * node);
    }

    let (mut right, mut difference) = (right_value, Complex::ZERO);
    for (g, own) in factors.iter().zip(y.chunks_exact_mut(k)).rev() {
        let left = (own[0] + FLOOR) - &g[0][k] * right.turned();
        difference = right - left;
        let known: [_; N] = std::array::from_fn(|j| {
            if j == 0 {
                left
            } else if j == k {
                difference
            } else {
                own[j]
            }
            .turned()
        });
        for bubble in 1..k {
            own[bubble] = (1..N).fold(&g[bubble][0] * known[0], |sum, j| sum + &g[bubble][j] * known[j]);
        }
        (own[0], right) = (left, left);
    }
    [
        left_load - ends.left[0] * left_value - ends.left[1] * difference,
        passed_on - eliminated - ends.right * right_value,
    ]
}
