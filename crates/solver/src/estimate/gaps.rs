//! The distance between the two solves of a round, in each cell and step.

#[derive(Debug)]
pub(crate) struct Gaps {
    /// Step after step, in `unit`s, which keep them in the range of their type.
    shares: Vec<f32>,
    unit: f64,
    /// It is 1 where the mesh changes from step to step.
    cells: usize,
    /// For each step: the largest gap up to its end, with the weight of the jumps.
    so_far: Vec<f64>,
    /// The cell and the step of the largest.
    pub worst: [usize; 2],
}

impl Gaps {
    /// `size` is about max |u|.
    pub fn new(size: f64) -> Self {
        Self { shares: Vec::new(), unit: size.max(f64::MIN_POSITIVE), cells: 1, so_far: Vec::new(), worst: [0; 2] }
    }

    /// Those of the next step, which counts with this [weight](super::Jumps::weight).
    pub fn push(&mut self, gaps: &[f64], weight: f64) {
        let mut largest = self.largest();
        for (cell, gap) in gaps.iter().enumerate() {
            if weight * gap > largest {
                largest = weight * gap;
                self.worst = [cell, self.so_far.len()];
            }
        }
        self.cells = gaps.len();
        self.shares.extend(gaps.iter().map(|gap| (gap / self.unit) as f32));
        self.so_far.push(largest);
    }

    pub fn largest(&self) -> f64 {
        self.so_far.last().copied().unwrap_or(0.0)
    }

    pub fn largest_until(&self, step: usize) -> f64 {
        self.so_far[step]
    }

    /// Whether it tells the cells apart.
    pub fn has_cells(&self) -> bool {
        self.cells > 1
    }

    /// The largest in a cell and step, and in those beside them.
    pub fn around(&self, cell: usize, step: usize) -> f64 {
        let around = |index: usize, count: usize| index.saturating_sub(1)..count.min(index + 2);
        let cells = around(cell.min(self.cells - 1), self.cells);
        let rows = around(step, self.so_far.len()).map(|step| &self.shares[step * self.cells..][cells.clone()]);
        self.unit * f64::from(rows.flatten().copied().fold(0.0, f32::max))
    }
}
