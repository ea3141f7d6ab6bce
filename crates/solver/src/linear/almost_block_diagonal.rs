//! Gaussian elimination, with scaled rows and partial pivoting, on a matrix whose rows each reach two neighbouring
//! blocks of columns. It runs from left to right, and a few rows are carried from each block to the next.

use super::panel::{Panel, Pivot, each, reaches};
use crate::numerics::{Scalar, greatest};

/// The shape: `lead` rows that reach only the first block, and then `width` rows for each block, or what is left.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BlockShape {
    pub blocks: usize,
    pub width: usize,
    pub lead: usize,
}

impl BlockShape {
    pub fn size(self) -> usize {
        self.blocks * self.width
    }

    /// The numbers in a matrix: 2·`width` for each row, and room for those that are carried to each block.
    pub fn entries(self) -> usize {
        self.blocks * self.panel().height * self.panel().stride()
    }

    /// Gives the index of an entry, unless the row does not reach it.
    pub fn index(self, row: usize, column: usize) -> Option<usize> {
        let block = row.saturating_sub(self.lead) / self.width;
        (block * self.width..(block + 2) * self.width).contains(&column).then(|| self.index_from(block, row, column))
    }

    /// The same where the first block that the row reaches is known.
    pub fn index_from(self, block: usize, row: usize, column: usize) -> usize {
        2 * self.width * (row + block * self.lead) + column - block * self.width
    }

    /// The rows that take part in the elimination of a block, with those that are carried from it.
    #[inline(always)]
    fn panel(self) -> Panel {
        Panel { height: self.width + self.lead, near: self.width, far: self.width }
    }
}

/// One unknown, of the two degrees that a stationary problem has at the default tolerance.
macro_rules! for_usual_shapes {
    ($shape:expr, $own:ident.$kernel:ident($($arguments:tt)*)) => {
        match $shape {
            BlockShape { blocks, width: 9, lead: 1 } if T::IS_REAL => {
                $own.$kernel::<true>(BlockShape { blocks, width: 9, lead: 1 }, $($arguments)*)
            }
            BlockShape { blocks, width: 11, lead: 1 } if T::IS_REAL => {
                $own.$kernel::<true>(BlockShape { blocks, width: 11, lead: 1 }, $($arguments)*)
            }
            shape => $own.$kernel::<false>(shape, $($arguments)*),
        }
    };
}

pub(crate) struct AlmostBlockDiagonal<T> {
    shape: BlockShape,
    /// A panel for each block. The last is filled up with rows of zeros.
    panels: Vec<T>,
    pivots: Vec<Pivot>,
    scales: Vec<f64>,
}

impl<T: Scalar> AlmostBlockDiagonal<T> {
    /// `entries` stand as [`BlockShape::index`] says. `sizes` are those of the unknowns of a block, by which rows are scaled.
    pub fn factor(shape: BlockShape, sizes: &[f64], entries: Vec<T>) -> Self {
        let mut own = Self {
            shape,
            panels: entries,
            pivots: Vec::with_capacity(shape.size()),
            scales: Vec::with_capacity(shape.size()),
        };
        for_usual_shapes!(shape, own.eliminate(sizes));
        own
    }

    #[inline(always)]
    fn eliminate<const UNROLL: bool>(&mut self, shape: BlockShape, sizes: &[f64]) {
        let BlockShape { blocks, width, lead } = shape;
        let panel = shape.panel();
        let (stride, size) = (panel.stride(), panel.height * panel.stride());
        for block in 0..blocks {
            let (before, rows) = self.panels.split_at_mut(block * size);
            let rows = &mut rows[..size];
            if block > 0 {
                let carried = before[before.len() - lead * stride..].chunks_exact(stride);
                for (row, carried) in rows.chunks_exact_mut(stride).zip(carried) {
                    row[..width].copy_from_slice(&carried[width..]);
                }
            }
            let new = if block == 0 { 0 } else { lead }..if block + 1 == blocks { width } else { panel.height };
            for row in rows[new.start * stride..new.end * stride].chunks_exact_mut(stride) {
                self.scales.push(scale(row, &sizes[..width]));
            }
            each::<UNROLL>(
                width,
                #[inline(always)]
                |p| self.pivots.push(panel.eliminate(rows, p, panel.best_row(rows, p))),
            );
        }
    }

    /// `y` holds the load, and receives the solution. A singular system gives values that are not finite.
    pub fn solve(&self, y: &mut Vec<T>) {
        for (y, &scale) in y.iter_mut().zip(&self.scales) {
            *y = *y * scale;
        }
        y.resize(self.shape.size() + self.shape.lead, T::default());
        for_usual_shapes!(self.shape, self.substitute(y));
        y.truncate(self.shape.size());
    }

    #[inline(always)]
    fn substitute<const UNROLL: bool>(&self, shape: BlockShape, y: &mut [T]) {
        let (panel, width) = (shape.panel(), shape.width);
        let blocks = self.panels.chunks_exact(panel.height * panel.stride()).zip(self.pivots.chunks_exact(width));
        for (block, (rows, pivots)) in blocks.clone().enumerate() {
            panel.forwards::<UNROLL, T>(rows, &pivots[..width], &mut y[block * width..]);
        }
        for (block, (rows, pivots)) in blocks.enumerate().rev() {
            panel.back::<UNROLL, T>(rows, &pivots[..width], &mut y[block * width..shape.size()]);
        }
    }
}

/// Brings the greatest term of a row to 1, and gives the factor.
#[inline(always)]
fn scale<T: Scalar>(row: &mut [T], sizes: &[f64]) -> f64 {
    let (near, far) = row.split_at_mut(sizes.len());
    let mut height = greatest(near.iter().zip(sizes).map(|(entry, size)| entry.size() * size));
    let is_long = reaches(far);
    if is_long {
        height = height.max(greatest(far.iter().zip(sizes).map(|(entry, size)| entry.size() * size)));
    }
    let scale = height.recip();
    for entry in near {
        *entry = *entry * scale;
    }
    if is_long {
        for entry in far {
            *entry = *entry * scale;
        }
    }
    scale
}
