//! Measured values, joined by lines, and constant beyond their ends.

use crate::Point;
use crate::tree::Bits;

/// Each row is a kink that the mesh must meet.
const MOST_ROWS: usize = 1000;

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct LookupTable {
    pub name: String,
    /// In the order of their first entries.
    rows: Vec<[Bits; 2]>,
}

impl LookupTable {
    pub fn new(name: &str, rows: &[[f64; 2]]) -> Result<Self, String> {
        if !(2..=MOST_ROWS).contains(&rows.len()) {
            return Err(format!("a table has 2 to {MOST_ROWS} rows, not {}", rows.len()));
        }
        if let Some(row) = rows.iter().position(|row| !row.iter().all(|entry| entry.is_finite())) {
            return Err(format!("row {} of the table is not finite", row + 1));
        }
        if let Some(row) = rows.windows(2).position(|pair| pair[0][0] >= pair[1][0]) {
            return Err(format!("the first entries of a table must increase, but that of row {} does not", row + 2));
        }
        Ok(Self { name: name.into(), rows: rows.iter().map(|row| row.map(Bits::new)).collect() })
    }

    pub fn places(&self) -> impl Iterator<Item = f64> {
        self.rows.iter().map(|row| row[0].get())
    }

    /// The value and the slope at `x`. At a row, the slope is that to its right.
    pub fn at(&self, x: Point) -> [f64; 2] {
        let row = |index: usize| self.rows[index].map(Bits::get);
        match self.rows.partition_point(|row| x.distance_from(row[0].get().into()) >= 0.0) {
            _ if x.rounded().is_nan() => [f64::NAN; 2],
            0 => [row(0)[1], 0.0],
            next if next == self.rows.len() => [row(next - 1)[1], 0.0],
            next => {
                let [[x0, y0], [x1, y1]] = [row(next - 1), row(next)];
                let slope = (y1 - y0) / (x1 - x0);
                [y0 + slope * x.distance_from(x0.into()), slope]
            }
        }
    }
}
