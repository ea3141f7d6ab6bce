//! One derivative of one field at many places, as a linear map of the numbers of a [`Piecewise`].

use super::basis::LegendreRow;
use super::piecewise::BlockLayout;
use crate::Point;
use crate::numerics::dot;

/// Gives the value at a place that lies outside the cells, where one is known.
pub(super) type Outside<'a> = &'a dyn Fn(Point) -> Option<f64>;

#[derive(Default)]
pub(super) struct SiteReading {
    /// For each place: the first of the numbers that it reads, and their factors.
    pub firsts: Vec<usize>,
    rows: Vec<f64>,
    count: usize,
    /// The places that lie outside, with their values.
    known: Vec<(usize, f64)>,
}

impl SiteReading {
    /// At the same places `shares` of each cell.
    pub fn in_each_cell(layout: &BlockLayout, field: usize, order: usize, shares: &[f64]) -> Self {
        let slots = layout.slots[field];
        let legendre: Vec<LegendreRow> = shares.iter().map(|&s| slots.legendre_row(order, s)).collect();
        let mut own = Self { count: slots.count(), ..Self::default() };
        own.rows.reserve(layout.cells.count() * shares.len() * own.count);
        for cell in 0..layout.cells.count() {
            for (&s, legendre) in shares.iter().zip(&legendre) {
                own.firsts.push(layout.first(cell, field));
                slots.push_row(order, [layout.cells.width(cell), s], legendre, &mut own.rows);
            }
        }
        own
    }

    pub fn at(layout: &BlockLayout, field: usize, order: usize, places: &[Point], outside: Outside) -> Self {
        let slots = layout.slots[field];
        let mut own = Self { count: slots.count(), ..Self::default() };
        for (index, &x) in places.iter().enumerate() {
            let (cell, s) = layout.cells.locate(x);
            own.firsts.push(layout.first(cell, field));
            if let Some(value) = outside(x) {
                own.known.push((index, value));
                own.rows.resize(own.rows.len() + own.count, 0.0);
            } else {
                slots.push_row(order, [layout.cells.width(cell), s], &slots.legendre_row(order, s), &mut own.rows);
            }
        }
        own
    }

    pub fn row(&self, place: usize) -> &[f64] {
        &self.rows[place * self.count..][..self.count]
    }

    /// What it makes of a change of the numbers.
    pub fn of_change(&self, change: &[f64]) -> Vec<f64> {
        self.firsts
            .iter()
            .zip(self.rows.chunks_exact(self.count))
            .map(|(&first, row)| dot(row, &change[first..]))
            .collect()
    }

    pub fn of(&self, values: &[f64]) -> Vec<f64> {
        let mut column = self.of_change(values);
        for &(place, value) in &self.known {
            column[place] = value;
        }
        column
    }
}
