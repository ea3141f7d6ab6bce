//! A field with fewer lines of its grid, for a draft. Most facets of the full one are smaller than a draft's pixels.

use super::SampledField;
use crate::numbers::share;

/// A line goes where its neighbours give its values to this share of the range: a part of a draft's pixel.
const UNSEEN: f64 = 2e-3;
/// A facet spans at most so many of the old, or its flat lighting would show.
const LONGEST_SPAN: usize = 4;

impl SampledField {
    /// Keeps the edges, and every kink and jump that can be seen.
    pub(crate) fn thinned(&self) -> Self {
        let tolerance = UNSEEN * (self.range[1] - self.range[0]);
        let value = |row: usize, column: usize| self.values[row * self.columns.len() + column];
        let all_columns: Vec<usize> = (0..self.columns.len()).collect();
        let rows = needed_lines(&self.rows, &all_columns, tolerance, value);
        let columns = needed_lines(&self.columns, &rows, tolerance, |column, row| value(row, column));
        Self {
            rows: rows.iter().map(|&row| self.rows[row]).collect(),
            columns: columns.iter().map(|&column| self.columns[column]).collect(),
            values: rows.iter().flat_map(|&row| columns.iter().map(move |&column| value(row, column))).collect(),
            ..self.clone()
        }
    }
}

/// Of the lines at `positions`, those between which `value(line, crossing)` is straight, at all `crossings`.
fn needed_lines(
    positions: &[f64],
    crossings: &[usize],
    tolerance: f64,
    value: impl Fn(usize, usize) -> f64,
) -> Vec<usize> {
    let is_straight = |from: usize, to: usize| {
        (from + 1..to).all(|line| {
            let way = share([positions[from], positions[to]], positions[line]);
            let between = |crossing: usize| (1.0 - way) * value(from, crossing) + way * value(to, crossing);
            crossings.iter().all(|&crossing| (value(line, crossing) - between(crossing)).abs() <= tolerance)
        })
    };
    let mut needed = vec![0];
    for next in 2..positions.len() {
        let from = needed[needed.len() - 1];
        if next - from > LONGEST_SPAN || !is_straight(from, next) {
            needed.push(next - 1);
        }
    }
    needed.push(positions.len() - 1);
    needed
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Options;

    #[test]
    fn a_kink_and_both_sides_of_a_jump_stay() {
        let positions = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 5.0, 6.0, 7.0];
        let values = [0.0, 1.0, 2.0, 1.0, 0.0, -1.0, 3.0, 3.0, 3.0];
        assert_eq!(needed_lines(&positions, &[0], 1e-3, |line, _| values[line]), [0, 2, 5, 6, 8]);
    }

    #[test]
    fn the_papers_example_loses_most_points_and_keeps_its_extent() {
        let solution = layerlab_setup::Preset::ALL[0].setup().resolve().unwrap().discretise().unwrap().solve().unwrap();
        let field = SampledField::of(&solution, &Options::default()).unwrap();
        let thinned = field.thinned();
        assert!(4 * thinned.values.len() < field.values.len(), "{} of {}", thinned.values.len(), field.values.len());
        for (kept, full) in thinned.extent().into_iter().zip(field.extent()) {
            assert!((kept - full).abs() <= 2.0 * UNSEEN * (field.range[1] - field.range[0]));
        }
    }
}
