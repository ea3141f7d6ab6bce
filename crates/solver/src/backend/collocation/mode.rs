//! The mode of an eigenvalue problem (A + λB)·u = 0 among the numbers of a solution, where λ is the first constant.

use super::options::AIM;
use super::piecewise::{BlockLayout, Piecewise};
use super::steady::Steady;
use crate::backend::Columns;
use crate::numerics::{greatest, grid, largest, lowest, series_at};

/// Beside this eigenvalue A is lost in rounding, so a residual gives B.
pub(super) const HUGE: f64 = 1e100;

pub(super) fn eigenvalue(layout: &BlockLayout, values: &[f64]) -> f64 {
    values[layout.first(0, layout.fields)]
}

pub(super) fn set_eigenvalue(layout: &BlockLayout, values: &mut [f64], eigenvalue: f64) {
    (0..layout.cells.count()).for_each(|cell| values[layout.first(cell, layout.fields)] = eigenvalue);
}

/// To max |u| = 1, with a positive first extremum.
pub(super) fn normalise_mode(layout: &BlockLayout, values: &mut Vec<f64>) {
    let own = Piecewise { layout: layout.clone(), values: std::mem::take(values) };
    let samples = 2 * layout.k;
    let series: Vec<Vec<f64>> = (0..layout.cells.count()).map(|cell| own.series(cell, 0, 0)).collect();
    let all: Columns =
        series.iter().map(|series| grid([0.0, 1.0], samples).map(|s| series_at(series, s)).collect()).collect();
    let rough = greatest(all.iter().map(|own| largest(own)));
    let mut height = rough;
    for (series, sampled) in series.iter().zip(&all) {
        for index in (0..=samples).filter(|&index| sampled[index].abs() > 0.9 * rough) {
            let around = [index.max(1) - 1, (index + 1).min(samples)].map(|index| index as f64 / samples as f64);
            if around.iter().any(|&s| series_at(series, s).abs() > sampled[index].abs()) {
                continue;
            }
            let peak = lowest(around, 1e-9, &|s| -series_at(series, s).abs());
            height = height.max(series_at(series, peak).abs());
        }
    }
    let sign = all.iter().flatten().find(|own| own.abs() > AIM.rough * height).map_or(1.0, |first| first.signum());
    *values = own.values.iter().map(|value| value * sign / height).collect();
    set_eigenvalue(layout, values, eigenvalue(layout, &own.values));
}

/// To the sign of a finer mode, `like`. On coarse cells the first extremum may be a wiggle.
pub(super) fn align_mode(layout: &BlockLayout, values: &mut [f64], like: &[f64]) {
    let nodes = (0..layout.cells.count()).map(|cell| layout.first(cell, 0));
    if nodes.map(|index| values[index] * like[index]).sum::<f64>() < 0.0 {
        let own = eigenvalue(layout, values);
        values.iter_mut().for_each(|value| *value = -*value);
        set_eigenvalue(layout, values, own);
    }
}

impl Steady<'_> {
    /// B·`values`.
    pub fn weight_times(&self, values: &[f64]) -> Vec<f64> {
        let mut values = values.to_vec();
        set_eigenvalue(&self.system.layout, &mut values, HUGE);
        let mut rows: Vec<f64> = self.residual(&values).iter().map(|row| row / HUGE).collect();
        self.system.conditions.last().iter().for_each(|pin| rows[pin.row] = 0.0);
        rows
    }
}
