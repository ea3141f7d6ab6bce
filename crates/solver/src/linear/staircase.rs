//! Gaussian elimination, with scaled rows and partial pivoting, on a matrix whose rows each reach two neighbouring
//! blocks of columns. It runs from left to right, and a few rows are carried from each block to the next.

use crate::numerics::Scalar;

/// The shape: `lead` rows that reach only the first block, and then `width` rows for each block, or what is left.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stairs {
    pub blocks: usize,
    pub width: usize,
    pub lead: usize,
}

impl Stairs {
    pub fn size(self) -> usize {
        self.blocks * self.width
    }

    /// A matrix holds 2·`width` entries for each row. Gives the index of an entry, unless the row does not reach it.
    pub fn index(self, row: usize, column: usize) -> Option<usize> {
        let first = row.saturating_sub(self.lead) / self.width * self.width;
        (first..first + 2 * self.width).contains(&column).then(|| 2 * self.width * row + column - first)
    }

    /// The rows that take part in the elimination of a block, with those that are carried to it.
    fn height(self, block: usize) -> usize {
        if block + 1 == self.blocks { self.width } else { self.width + self.lead }
    }
}

pub(crate) struct Staircase<T> {
    stairs: Stairs,
    /// For each block its rows: multipliers below the diagonal, and inverses on it.
    panels: Vec<T>,
    pivots: Vec<usize>,
    scales: Vec<f64>,
}

impl<T: Scalar> Staircase<T> {
    /// `entry` is asked by [`Stairs::index`]. `sizes` are those of the unknowns of a block, by which rows are scaled.
    pub fn factor(stairs: Stairs, sizes: &[f64], entry: impl Fn(usize) -> T) -> Self {
        let Stairs { blocks, width, lead } = stairs;
        let stride = 2 * width;
        let mut own = Self {
            stairs,
            panels: Vec::with_capacity(blocks * (width + lead) * stride),
            pivots: Vec::with_capacity(stairs.size()),
            scales: Vec::with_capacity(stairs.size()),
        };
        for block in 0..blocks {
            let start = own.panels.len();
            if block > 0 {
                for row in (1..=lead).rev() {
                    own.panels.extend_from_within(start - row * stride + width..start - (row - 1) * stride);
                    own.panels.resize(own.panels.len() + width, T::default());
                }
            }
            for row in own.scales.len()..block * width + stairs.height(block) {
                own.push_row((row * stride..(row + 1) * stride).map(&entry), sizes);
            }
            eliminate(&mut own.panels[start..], width, &mut own.pivots);
        }
        own
    }

    fn push_row(&mut self, entries: impl Iterator<Item = T>, sizes: &[f64]) {
        let start = self.panels.len();
        self.panels.extend(entries);
        let row = &mut self.panels[start..];
        let heights = row.iter().zip(sizes.iter().chain(sizes)).map(|(entry, size)| entry.size() * size);
        let scale = heights.fold(0.0, f64::max).recip();
        for entry in row {
            *entry = *entry * scale;
        }
        self.scales.push(scale);
    }

    /// `y` holds the load, and receives the solution. A singular system gives values that are not finite.
    pub fn solve(&self, y: &mut [T]) {
        let Stairs { width, lead, .. } = self.stairs;
        let stride = 2 * width;
        for (y, &scale) in y.iter_mut().zip(&self.scales) {
            *y = *y * scale;
        }
        let panels = self.panels.chunks((width + lead) * stride).enumerate();
        for (block, panel) in panels.clone() {
            let y = &mut y[block * width..];
            for (p, &pivot) in self.pivots[block * width..][..width].iter().enumerate() {
                y.swap(p, pivot);
            }
            for (row, entries) in panel.chunks_exact(stride).enumerate().skip(1) {
                let known = T::dot(&entries[..row.min(width)], &y[..row.min(width)]);
                y[row] -= known;
            }
        }
        for (block, panel) in panels.rev() {
            let y = &mut y[block * width..];
            let end = stride.min(y.len());
            for (p, entries) in panel.chunks_exact(stride).take(width).enumerate().rev() {
                let known = if p + 1 < end { T::dot(&entries[p + 1..end], &y[p + 1..end]) } else { T::default() };
                y[p] = (y[p] - known) * entries[p];
            }
        }
    }
}

/// Eliminates the first `width` columns of rows that are twice as long.
fn eliminate<T: Scalar>(panel: &mut [T], width: usize, pivots: &mut Vec<usize>) {
    let stride = 2 * width;
    for p in 0..width {
        let mut pivot = p;
        for row in p + 1..panel.len() / stride {
            if panel[row * stride + p].size() > panel[pivot * stride + p].size() {
                pivot = row;
            }
        }
        pivots.push(pivot);
        let (above, below) = panel.split_at_mut((p + 1) * stride);
        let upper = &mut above[p * stride..];
        if pivot > p {
            upper.swap_with_slice(&mut below[(pivot - p - 1) * stride..][..stride]);
        }
        upper[p] = upper[p].recip();
        // Most rows do not reach the second block.
        let end = upper.iter().rposition(|entry| entry.size() != 0.0).map_or(0, |last| last + 1).max(p + 1);
        for row in below.chunks_exact_mut(stride).filter(|row| row[p].size() != 0.0) {
            let multiplier = row[p] * upper[p];
            row[p] = multiplier;
            for (entry, &known) in row[p + 1..end].iter_mut().zip(&upper[p + 1..end]) {
                *entry -= multiplier * known;
            }
        }
    }
}
