//! A log-log chart as data, for the page, SVG and pgfplots alike.

use crate::{Row, Sheet, Study, norm_name, scientific};
use layerlab_setup::{number_text, rounded_text};
use layerlab_solver::Norm;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// A slope guide stays this far below the errors.
const GUIDE_OFFSET: f64 = 0.5;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Chart {
    pub x_label: String,
    pub y_label: String,
    /// Where the x axis has its ticks, including those of points still to come. Empty for powers of ten.
    pub x_ticks: Vec<f64>,
    pub series: Vec<Series>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Series {
    /// A series without one is left out of the legend.
    pub label: String,
    /// Series with the same number share colour and marker.
    pub style: usize,
    pub stroke: Stroke,
    pub dots: Vec<Dot>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Stroke {
    Solid,
    /// For a setup that is kept for comparison.
    Dashed,
    /// The slope that theory predicts, with no markers.
    Guide,
    /// Published values: rings, with no line.
    Rings,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Dot {
    pub x: f64,
    pub y: f64,
    /// Too near the reference's error, or round-off.
    pub is_marked: bool,
}

impl Series {
    /// Leaves out the dots that a logarithmic axis cannot show.
    pub(crate) fn new(label: &str, style: usize, stroke: Stroke, dots: impl Iterator<Item = (f64, f64, bool)>) -> Self {
        let dots = dots.filter(|dot| dot.0 > 0.0 && dot.1 > 0.0).map(|(x, y, is_marked)| Dot { x, y, is_marked });
        Self { label: label.into(), style, stroke, dots: dots.collect() }
    }
}

/// What the errors are plotted against.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Abscissa {
    /// N, or M where only time is refined.
    #[default]
    Size,
    Unknowns,
    Seconds,
}

impl Abscissa {
    pub const ALL: &[Self] = &[Self::Size, Self::Unknowns, Self::Seconds];

    pub fn word(self) -> &'static str {
        ["size", "unknowns", "seconds"][self as usize]
    }
}

impl Chart {
    /// Adds the series of `other`, dashed, with `name` before their labels.
    pub fn compare_with(&mut self, other: Self, name: &str) {
        let first_free = self.series.iter().map(|series| series.style + 1).max().unwrap_or(0);
        let solid = other.series.into_iter().filter(|series| series.stroke == Stroke::Solid);
        self.series.extend(solid.map(|series| Series {
            label: format!("{name}: {}", series.label),
            style: first_free + series.style,
            stroke: Stroke::Dashed,
            ..series
        }));
        self.x_ticks.extend(other.x_ticks);
        self.x_ticks.sort_by(f64::total_cmp);
        self.x_ticks.dedup();
    }

    /// The plotted numbers.
    pub fn table(&self) -> Sheet {
        let plotted = self.series.iter().filter(|series| series.stroke != Stroke::Guide);
        let lines = plotted.flat_map(|series| {
            series.dots.iter().map(|dot| vec![series.label.clone(), rounded_text(dot.x, 7), scientific(dot.y)])
        });
        Sheet::new(&self.y_label, &["series", &self.x_label, "value"], lines.collect())
    }
}

impl Study {
    /// The errors that are done, each series with its slope guide.
    pub fn chart(&self, norm: Norm, abscissa: Abscissa) -> Chart {
        let by_steps = self.refines_time_only();
        let (x_label, x): (_, &dyn Fn(&Row) -> f64) = match abscissa {
            Abscissa::Size if by_steps => ("steps M", &|row| row.steps.unwrap_or(1) as f64),
            Abscissa::Size => ("cells N", &|row| row.cells as f64),
            Abscissa::Unknowns => ("unknowns", &|row| row.unknowns),
            Abscissa::Seconds => ("seconds to solve", &|row| row.seconds),
        };
        let mut chart =
            Chart { x_label: x_label.into(), y_label: format!("error, {} norm", norm_name(norm)), ..Chart::default() };
        let mut guides = Vec::new();
        for (style, series) in self.series().enumerate() {
            let dots = series
                .clone()
                .filter_map(|index| self.row(index))
                .map(|row| (x(row), row.errors[norm], row.mark(norm).is_some()));
            chart.series.push(Series::new(&self.label(&self.rows[series.start]), style, Stroke::Solid, dots));
            guides.extend(
                self.guide(series, norm, x, style).filter(|guide| abscissa == Abscissa::Size && !guide.dots.is_empty()),
            );
        }
        // Of guides with the same slope, the lowest serves all.
        guides.sort_by(|a: &Series, b| a.label.cmp(&b.label).then(a.dots[0].y.total_cmp(&b.dots[0].y)));
        guides.dedup_by(|later, earlier| later.label == earlier.label);
        chart.series.extend(guides);
        if abscissa == Abscissa::Size {
            chart.x_ticks = self.rows[..self.levels].iter().map(x).collect();
        }
        chart
    }

    /// The predicted decay over the last refinements that can be trusted.
    fn guide(&self, series: Range<usize>, norm: Norm, x: &dyn Fn(&Row) -> f64, style: usize) -> Option<Series> {
        let last = series.clone().rev().find(|&index| self.rate(index, norm).is_some())?;
        let (mut dots, mut scale) = (vec![(x(&self.rows[last]), 1.0)], self.rows[last].errors[norm]);
        for index in (series.start + 1..=last).rev().take(if self.rows.len() == self.levels { 2 } else { 1 }) {
            let [before, row] = [&self.rows[index - 1], &self.rows[index]];
            let growth =
                (before.width(self.against)? / row.width(self.against)?).powf(self.predicted_rate(index, norm)?);
            dots.insert(0, (x(before), dots[0].1 * growth));
            scale = scale.min(before.errors[norm] / dots[0].1);
        }
        Some(Series::new(
            &format!("slope {}", rounded_text(self.predicted_rate(last, norm)?, 3)),
            style,
            Stroke::Guide,
            dots.into_iter().map(|(x, y)| (x, GUIDE_OFFSET * scale * y, false)),
        ))
    }

    /// Names what sets a series apart; a single series is named by its method.
    fn label(&self, row: &Row) -> String {
        let is_single = self.rows.len() == self.levels;
        let parts = [
            (is_single || self.varies(|row| row.mesh), row.mesh.name().to_owned()),
            (self.varies(|row| row.weight), row.weight.word().to_owned()),
            (self.varies(|row| row.eps), format!("ε = {}", number_text(row.eps))),
            (is_single || self.varies(|row| row.k), format!("k = {}", row.k)),
            (is_single && row.is_graded, "graded".into()),
        ];
        parts.into_iter().filter(|(is_shown, _)| *is_shown).map(|(_, text)| text).collect::<Vec<_>>().join(", ")
    }
}
