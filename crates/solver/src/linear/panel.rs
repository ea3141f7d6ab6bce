//! Gaussian elimination with partial pivoting on a few dense rows, which the solvers that go from cell to cell share.
//! For the usual sizes every loop is unrolled, since the loops are too short to pay for themselves.

use crate::numerics::Scalar;

/// Visits 0, 1, … up to `count`. Where `UNROLL` holds, `count` must be a constant of at most 11.
#[inline(always)]
pub(super) fn each<const UNROLL: bool>(count: usize, mut visit: impl FnMut(usize)) {
    macro_rules! written_out {
        ($($index:literal)*) => {{ $(if $index < count { visit($index) })* }};
    }
    if UNROLL {
        debug_assert!(count <= 11);
        written_out!(0 1 2 3 4 5 6 7 8 9 10)
    } else {
        for index in 0..count {
            visit(index);
        }
    }
}

/// Each row has a near part, which holds the pivots, and then a far part, which is zero in most rows.
#[derive(Clone, Copy)]
pub(super) struct Panel {
    pub height: usize,
    pub near: usize,
    pub far: usize,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Pivot {
    /// The row that was swapped in.
    pub row: u32,
    /// Whether its far part counts.
    pub is_long: bool,
}

#[inline(always)]
pub(super) fn reaches<T: Scalar>(entries: &[T]) -> bool {
    entries.iter().fold(false, |any, entry| any | (entry.size() != 0.0))
}

/// The index of the first of the greatest.
#[inline(always)]
pub(super) fn highest(sizes: impl Iterator<Item = f64>) -> usize {
    sizes.enumerate().fold((0, 0.0), |best, own| if own.1 > best.1 { own } else { best }).0
}

impl Panel {
    #[inline(always)]
    pub fn stride(self) -> usize {
        self.near + self.far
    }

    /// The row from `p` on that has the greatest entry in column `p`.
    #[inline(always)]
    pub fn best_row<T: Scalar>(self, rows: &[T], p: usize) -> usize {
        p + highest((p..self.height).map(|row| rows[row * self.stride() + p].size()))
    }

    /// Swaps `row` into the place `p`, and clears column `p` below it. The multipliers stay there, and the diagonal
    /// gets the inverse.
    #[inline(always)]
    pub fn eliminate<T: Scalar>(self, rows: &mut [T], p: usize, row: usize) -> Pivot {
        let stride = self.stride();
        let (upper, below) = rows[p * stride..self.height * stride].split_at_mut(stride);
        if row > p {
            upper[p..].swap_with_slice(&mut below[(row - p - 1) * stride..][p..stride]);
        }
        let (near, far) = upper.split_at_mut(self.near);
        near[p] = near[p].recip();
        let is_long = reaches(far);
        for own in below.chunks_exact_mut(stride) {
            if own[p].size() != 0.0 {
                let multiplier = own[p] * near[p];
                own[p] = multiplier;
                T::subtract_multiple(&mut own[p + 1..self.near], multiplier, &near[p + 1..]);
            }
        }
        if is_long {
            for own in below.chunks_exact_mut(stride) {
                let multiplier = own[p];
                T::subtract_multiple(&mut own[self.near..], multiplier, far);
            }
        }
        Pivot { row: row as u32, is_long }
    }

    /// Does to a load what the elimination did to the rows.
    #[inline(always)]
    pub fn forwards<const UNROLL: bool, T: Scalar>(self, rows: &[T], pivots: &[Pivot], y: &mut [T]) {
        let (rows, y) = (&rows[..self.height * self.stride()], &mut y[..self.height]);
        each::<UNROLL>(
            pivots.len(),
            #[inline(always)]
            |p| {
                y.swap(p, pivots[p].row as usize);
                let known = y[p];
                for row in p + 1..self.height {
                    y[row] -= known * rows[row * self.stride() + p];
                }
            },
        );
    }

    /// Finds the unknowns of the pivots. `y` has a number for each column, or lacks those of the far part.
    #[inline(always)]
    pub fn back<const UNROLL: bool, T: Scalar>(self, rows: &[T], pivots: &[Pivot], y: &mut [T]) {
        let rows = &rows[..pivots.len() * self.stride()];
        let (y, far) = y.split_at_mut(self.near);
        each::<UNROLL>(
            pivots.len(),
            #[inline(always)]
            |from_the_end| {
                let p = pivots.len() - 1 - from_the_end;
                let row = &rows[p * self.stride()..][..self.stride()];
                let mut rest = y[p];
                if pivots[p].is_long && far.len() >= self.far {
                    rest -= T::dot(&row[self.near..], &far[..self.far]);
                }
                // The value that was found last is needed last.
                for column in (p + 1..self.near).rev() {
                    rest -= row[column] * y[column];
                }
                y[p] = rest * row[p];
            },
        );
    }
}
