//! How far the numbers of a column may have been rounded.

use super::cells::TableCell;

/// Sums of cells or steps may pass an end by this share of the whole.
pub(super) const OVERSHOOT: f64 = 1e-10;
/// One or two coordinates with no more digits than this are taken as typed.
const TYPED_DIGITS: i32 = 3;
/// Coordinates that are multiples of this are exact, as the nodes of a halved mesh are.
const BINARY_GRID: f64 = 1.0 / 1_048_576.0;
/// Gaps are equal up to this share, and those of two uniform pieces differ by more than rounding would make them.
const SAME_GAP: f64 = 1e-9;
const OTHER_GAP: f64 = 1.5;
/// So many numbers with a double's digits, that all end after a few decimals, were rounded before they were saved.
const TELLING_COUNT: usize = 8;
const FULL_DIGITS: i32 = 16;
const FEW_DECIMALS: i32 = 12;

/// The most that any number of a column is written with. Zeros at the end may have been dropped from the others.
#[derive(Clone, Copy)]
pub(super) struct Rounding {
    digits: i32,
    /// Half a unit of the last decimal.
    least: f64,
}

impl Rounding {
    pub fn new(cells: &mut dyn Iterator<Item = TableCell>) -> Self {
        let (mut digits, mut decimals, mut count) = (0, i32::MIN, 0);
        // The fewest decimals that give all the numbers so far.
        let mut needed = 0;
        for TableCell { number, form } in cells {
            (digits, decimals, count) = (digits.max(form.digits.into()), decimals.max(form.decimals.into()), count + 1);
            while needed <= FEW_DECIMALS && (number * 10_f64.powi(needed)).round() / 10_f64.powi(needed) != number {
                needed += 1;
            }
        }
        if digits >= FULL_DIGITS && count >= TELLING_COUNT && (1..=FEW_DECIMALS).contains(&needed) {
            decimals = needed;
        }
        Self { digits, least: 0.5 * 10_f64.powi(-decimals.max(-127)) }
    }

    /// The column may have been rounded to decimals or to significant digits, so the coarser counts.
    pub fn of(self, number: f64) -> f64 {
        let last = number.abs().log10().floor() + f64::from(1 - self.digits);
        let by_digits = if self.digits > FULL_DIGITS { 0.0 } else { 0.5 * 10_f64.powf(last) };
        by_digits.max(self.least).max(0.25 * f64::EPSILON * number.abs())
    }

    /// Whether rising coordinates are too regular to have been rounded.
    pub fn spares(self, coordinates: &[f64]) -> bool {
        coordinates.iter().all(|own| (own / BINARY_GRID).fract() == 0.0)
            || if coordinates.len() > 2 { is_piecewise_uniform(coordinates) } else { self.digits <= TYPED_DIGITS }
    }

    /// Whether a number lies between the ends, as far as its digits tell.
    pub fn allows(self, number: f64, [from, to]: [f64; 2]) -> bool {
        let excess = (number - number.clamp(from, to)).abs();
        let length = if (to - from).is_finite() { to - from } else { 0.0 };
        excess <= OVERSHOOT * length || excess <= self.of(number)
    }
}

fn gaps(coordinates: &[f64]) -> Vec<f64> {
    coordinates.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect()
}

fn is_same(first: &f64, second: &f64) -> bool {
    (first - second).abs() <= SAME_GAP * first
}

pub(super) fn is_uniform(coordinates: &[f64]) -> bool {
    gaps(coordinates).is_sorted_by(is_same)
}

fn is_piecewise_uniform(coordinates: &[f64]) -> bool {
    let gaps = gaps(coordinates);
    gaps.chunk_by(is_same).all(|piece| piece.len() > 1)
        && gaps.is_sorted_by(|a, b| is_same(a, b) || a.max(*b) > OTHER_GAP * a.min(*b))
}

/// Whether all cells are numbers between the ends.
pub(super) fn fits(mut cells: impl Iterator<Item = TableCell>, ends: [f64; 2]) -> bool {
    let is_inside = |cell: TableCell| (ends[0]..=ends[1]).contains(&cell.number);
    cells.all(|cell| {
        cell.is_number() && (is_inside(cell) || Rounding::new(&mut [cell].into_iter()).allows(cell.number, ends))
    })
}

/// In rising order.
pub(super) fn distinct(numbers: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut all: Vec<f64> = numbers.collect();
    all.dedup();
    layerlab_sort::sort(&mut all);
    all.dedup();
    all
}
