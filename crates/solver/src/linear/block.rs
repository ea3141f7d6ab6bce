//! One period of λM + A with given values at its two ends: static condensation of the bubbles, then the Thomas
//! algorithm on the nodes.
//!
//! Pivots are formed from row sums, as in the algorithm of Grassmann, Taksar and Heyman, so a cell far thinner than
//! its neighbours cancels no digits.

use crate::numerics::{Scalar, matrices};
use std::ops::Range;

/// Added at every node of a sweep. A decaying tail levels off here and never turns subnormal.
const FLOOR: f64 = 1e-250;

/// A factored cell, row by row. The middle rows give the bubbles from (left value, their own loads, difference of
/// the nodal values). The middle of the first and last row moves the bubbles' loads to the nodes. Three corners hold
/// the Thomas factors: `[0][0]` is 1/pivot, `[0][N−1]` is upper/pivot and `[N−1][0]` is lower/pivot.
type Factored<T, const N: usize> = [[T; N]; N];

/// The numbers that are kept of each cell: 2k for the sweep forwards, and k² for the sweep back. Each sweep finds its
/// own in one piece and in the order of use; otherwise the processor fails to prefetch them, at thrice the time.
pub(super) fn factors_per_cell(k: usize) -> usize {
    k * (k + 2)
}

/// What the equations of the two end nodes need.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Ends<T> {
    /// The first row of the condensed first cell: on the left value, and on the difference.
    left: [T; 2],
    /// The last row after elimination, on the right value.
    right: T,
}

#[inline(never)]
pub(crate) fn factor<const N: usize, T: Scalar>(
    lambda: T,
    mass: &[f64],
    local: &[f64],
    cells: Range<usize>,
    out: &mut [T],
) -> Ends<T> {
    let last = N - 1;
    let (forwards, back) = out.split_at_mut(2 * last * cells.len());
    let outputs = forwards.chunks_exact_mut(2 * last).zip(back.chunks_exact_mut(last * last).rev());
    let g = &mut [[T::default(); N]; N];
    let mut ends = Ends::<T>::default();
    let inputs = matrices::<N>(mass)[cells.clone()].iter().zip(&matrices::<N>(local)[cells]);
    for (index, ((forwards, back), (mass, local))) in outputs.zip(inputs).enumerate() {
        for i in 0..N {
            for j in 0..N {
                g[i][j] = lambda * mass[j][i] + T::real(local[j][i]);
            }
        }
        for bubble in 1..last {
            exchange(g, bubble);
        }
        let upper = g[0][last];
        let lower = g[last][0] - g[last][last];
        // `kept` is the share of a constant that the elimination has not yet moved to the right neighbour.
        let (inverse, kept) = if index == 0 {
            ends.left = [g[0][0], upper];
            g[0][last] = T::default();
            (T::real(1.0), T::real(1.0))
        } else {
            let row_sum = ends.right + g[0][0];
            let inverse = (row_sum - upper).recip();
            g[0][last] = inverse * upper;
            (inverse, inverse * row_sum)
        };
        ends.right = g[last][0] - lower * kept;
        g[0][0] = inverse;
        g[last][0] = inverse * lower;
        forwards[..last].copy_from_slice(&g[0][..last]);
        forwards[last..2 * last].copy_from_slice(&g[last][..last]);
        back[0] = g[0][last];
        back[1..].copy_from_slice(g[1..last].as_flattened());
    }
    ends
}

/// A Gauss-Jordan step, which swaps the roles of unknown and load in row `p`.
#[inline(always)]
fn exchange<const N: usize, T: Scalar>(g: &mut Factored<T, N>, p: usize) {
    let minus_inverse = -g[p][p].recip();
    g[p][p] = T::real(-1.0);
    for entry in &mut g[p] {
        *entry = minus_inverse * *entry;
    }
    let row = g[p];
    for (_, other) in g.iter_mut().enumerate().filter(|(i, _)| *i != p) {
        let factor = std::mem::take(&mut other[p]);
        for j in 0..N {
            other[j] += factor * row[j];
        }
    }
}

/// The shift term of a block: a matrix for each cell, and the solved period before, less its last node.
pub(super) struct Shifted<'a, T> {
    pub matrices: &'a [f64],
    pub before: &'a [T],
}

/// Solves in place: `y` holds the block's loads, and the values at its two ends.
/// Returns what the block leaves unbalanced in the equations of its end nodes.
#[inline(never)]
pub(super) fn sweep<const N: usize, T: Scalar>(
    factors: &[T],
    ends: &Ends<T>,
    shifted: Shifted<T>,
    y: &mut [T],
) -> [T; 2] {
    let k = N - 1;
    let floor = T::new(FLOOR, FLOOR);
    let cells = (y.len() - 1) / k;
    let (forwards, back) = factors.split_at(2 * k * cells);
    // From here on the two ends hold loads, like all other nodes.
    let [left_value, right_value] = [0, cells * k].map(|end| std::mem::take(&mut y[end]));
    subtract_shift::<N, T>(shifted, left_value, y);

    let mut left_load = T::default();
    let mut passed_on = T::default();
    let mut eliminated = T::default();
    for (cell, (rows, own)) in forwards.chunks_exact(2 * k).zip(y.chunks_exact_mut(k)).enumerate() {
        let mut on_left = own[0] + passed_on;
        let mut on_right = floor;
        if k > 1 {
            on_left -= T::dot(&rows[1..k], &own[1..]);
            on_right -= T::dot(&rows[k + 1..], &own[1..]);
        }
        // Only this subtraction and one product wait for the cell before.
        let mut node = on_left - eliminated;
        if cell == 0 {
            left_load = std::mem::replace(&mut node, left_value);
        }
        own[0] = rows[0] * node;
        passed_on = on_right;
        eliminated = rows[k] * node;
    }
    let right_load = std::mem::replace(&mut y[cells * k], right_value) + passed_on - eliminated;

    let mut right = right_value;
    let mut known = [T::default(); N];
    for (rows, own) in back.chunks_exact(k * k).zip(y[..cells * k].chunks_exact_mut(k).rev()) {
        known[..k].copy_from_slice(own);
        known[0] = (own[0] + floor) - rows[0] * right;
        known[k] = right - known[0];
        for bubble in 1..k {
            own[bubble] = T::dot(&rows[1 + (bubble - 1) * N..][..N], &known);
        }
        own[0] = known[0];
        right = known[0];
    }
    [left_load - ends.left[0] * left_value - ends.left[1] * known[k], right_load - ends.right * right_value]
}

/// Takes the shift term from the loads `y`. The period before ends in `last_node`. Backwards, so that each cell finds
/// its right node, and that node's share, in a register.
#[inline(always)]
fn subtract_shift<const N: usize, T: Scalar>(shifted: Shifted<T>, last_node: T, y: &mut [T]) {
    let k = N - 1;
    let matrices = matrices::<N>(shifted.matrices);
    let slots = matrices.len() * k;
    let mut right = *shifted.before.get(slots).unwrap_or(&last_node);
    let mut carry = T::default();
    let cells = shifted.before[..slots].chunks_exact(k).zip(y[1..=slots].chunks_exact_mut(k));
    for (matrix, (before, own)) in matrices.iter().zip(cells).rev() {
        let mut u = [right - before[0]; N];
        u[..k].copy_from_slice(before);
        let mut term = T::product(matrix, &u);
        term[k] += carry;
        for i in 0..k {
            own[i] -= term[i + 1];
        }
        right = before[0];
        carry = term[0];
    }
    y[0] -= carry;
}
