//! A field of order m on a cell of width h: the values z_j = u⁽ʲ⁾ at its left end for j < m, and the k Legendre
//! coefficients w of u⁽ᵐ⁾ (Bader and Ascher, 1987). So no derivative is a difference of values, and a thin cell costs no
//! digits. An unknown constant is a field of order 1 with k = 0.

use crate::model::HIGHEST_COEFFICIENT;
use crate::numerics::{differentiated, legendre, series_at};

/// More than k + m.
const MOST_TERMS: usize = 40;

pub(super) type LegendreRow = [f64; MOST_TERMS];

/// Where a field stands among the numbers of a cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Slots {
    pub start: usize,
    pub order: usize,
    /// k.
    pub terms: usize,
}

impl Slots {
    pub fn count(self) -> usize {
        self.order + self.terms
    }

    /// The Legendre polynomials at `s`, integrated from 0 or differentiated as the derivative of `order` needs them.
    pub fn legendre_row(self, order: usize, s: f64) -> LegendreRow {
        let integrals = self.order.saturating_sub(order);
        let mut row = [0.0; MOST_TERMS];
        row.iter_mut().zip(legendre(2.0 * s - 1.0)).take(self.terms + integrals).for_each(|(own, p)| *own = p);
        for done in 1..=integrals {
            let before = row;
            row[0] *= s / done as f64;
            for l in 1..self.terms + integrals - done {
                row[l] = (before[l + 1] - before[l - 1]) / (4 * l + 2) as f64;
            }
        }
        row
    }

    /// Appends the factors of its numbers in a derivative of at most its own order. `legendre` is for that and `s`.
    pub fn push_row(self, order: usize, [h, s]: [f64; 2], legendre: &LegendreRow, rows: &mut Vec<f64>) {
        if order == HIGHEST_COEFFICIENT {
            rows.extend((1..=self.count()).map(|slot| f64::from(slot == self.count())));
            return;
        }
        rows.extend((0..order).map(|_| 0.0));
        let [mut taylor, mut stretch] = [1.0; 2];
        for power in 1..=self.order - order {
            rows.push(taylor);
            taylor *= s * h / power as f64;
            stretch *= h;
        }
        rows.extend(legendre[..self.terms].iter().map(|own| stretch * own));
    }

    /// The Legendre series of any derivative, from its `numbers`.
    pub fn series(self, numbers: &[f64], order: usize, h: f64) -> Vec<f64> {
        let mut series = numbers[self.order..self.count()].to_vec();
        for &left in numbers[order.min(self.order)..self.order].iter().rev() {
            let mut integral = vec![0.0; series.len() + 1];
            for (l, own) in series.iter().enumerate() {
                let part = h * own / (4 * l + 2) as f64;
                integral[l + 1] += part;
                if l == 0 { integral[0] += part } else { integral[l - 1] -= part }
            }
            integral[0] += left;
            series = integral;
        }
        (self.order..order).fold(series, |series, _| differentiated(&series, h))
    }

    /// Its `numbers`, from the Legendre series of its values.
    pub fn fill(self, mut series: Vec<f64>, h: f64, numbers: &mut [f64]) {
        for left in &mut numbers[..self.order] {
            *left = series_at(&series, 0.0);
            series = differentiated(&series, h);
        }
        numbers[self.order..self.count()].copy_from_slice(&series);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::{dot, series_of};

    #[test]
    fn rows_and_series_give_each_derivative_of_a_polynomial() {
        let (slots, h, s) = (Slots { start: 0, order: 4, terms: 3 }, 0.5, 0.3);
        let mut numbers = [0.0; 7];
        slots.fill(series_of(7, &|s| (1.0 + s * h).powi(6)), h, &mut numbers);
        for (order, factor) in [1.0, 6.0, 30.0, 120.0, 360.0].into_iter().enumerate() {
            let truth = factor * (1.0 + s * h).powi(6 - order as i32);
            let mut row = Vec::new();
            slots.push_row(order, [h, s], &slots.legendre_row(order, s), &mut row);
            assert!((dot(&row, &numbers) / truth - 1.0).abs() < 1e-9);
            assert!((series_at(&slots.series(&numbers, order, h), s) / truth - 1.0).abs() < 1e-9);
        }
    }
}
