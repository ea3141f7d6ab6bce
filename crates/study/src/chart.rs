//! A chart of errors as data, for the page, SVG and pgfplots alike.

use crate::{Against, Measure, Row, Sheet, Study, norm_name, scientific};
use layerlab_setup::rounded_text;
use layerlab_solver::{Norm, SchemeKind};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// A slope guide stays this far below the errors.
const GUIDE_OFFSET: f64 = 0.5;

/// Series of points on logarithmic axes.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Chart {
    /// The name of the x axis.
    pub x_label: String,
    /// The name of the y axis.
    pub y_label: String,
    /// Where the x axis has its ticks, including those of points still to come. Empty for powers of ten.
    pub x_ticks: Vec<f64>,
    /// In the order in which they are drawn.
    pub series: Vec<Series>,
    /// Whether the x axis is linear instead. It then has `x_ticks`.
    #[serde(default)]
    pub has_linear_x: bool,
}

/// One curve of a chart.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Series {
    /// A series without one is left out of the legend.
    pub label: String,
    /// Series with the same number share colour and marker.
    pub style: usize,
    /// How its points are joined.
    pub stroke: Stroke,
    /// Its points, all with positive coordinates.
    pub dots: Vec<Dot>,
}

/// How a series is drawn, which tells what it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Stroke {
    /// For computed values.
    Solid,
    /// For a setup that is kept for comparison.
    Dashed,
    /// The slope that theory predicts, with no markers.
    Guide,
    /// Published values: rings, with no line.
    Rings,
}

/// One point of a series.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Dot {
    /// The value on the x axis, not its logarithm.
    pub x: f64,
    /// The value on the y axis, not its logarithm.
    pub y: f64,
    /// Too near the reference's error, or round-off.
    pub is_marked: bool,
}

impl Series {
    /// Leaves out the dots that a logarithmic axis cannot show.
    pub(crate) fn new(label: &str, style: usize, stroke: Stroke, dots: impl Iterator<Item = Dot>) -> Self {
        let dots = dots.filter(|dot| dot.x > 0.0 && dot.y > 0.0);
        Self { label: label.into(), style, stroke, dots: dots.collect() }
    }
}

/// What the errors are plotted against.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Abscissa {
    /// N, or M or k where only that is refined.
    #[default]
    Size,
    /// The number of unknowns in space and time.
    Unknowns,
    /// The time that the solve took.
    Seconds,
}

impl Abscissa {
    /// Every choice, in the order in which they are offered.
    pub const ALL: &[Self] = &[Self::Size, Self::Unknowns, Self::Seconds];

    /// Its word on the command line and in links.
    pub fn word(self) -> &'static str {
        match self {
            Self::Size => "size",
            Self::Unknowns => "unknowns",
            Self::Seconds => "seconds",
        }
    }
}

impl Chart {
    /// Adds the series of `other`, dashed, with `name` before their labels.
    pub fn compare_with(&mut self, other: Self, name: &str) {
        // Degrees and cells share no axis.
        if other.has_linear_x != self.has_linear_x {
            return;
        }
        let first_free = self.series.iter().map(|series| series.style + 1).max().unwrap_or(0);
        let solid = other.series.into_iter().filter(|series| series.stroke == Stroke::Solid);
        self.series.extend(solid.map(|series| Series {
            label: format!("{name}: {}", series.label),
            style: first_free + series.style,
            stroke: Stroke::Dashed,
            ..series
        }));
        self.x_ticks.extend(other.x_ticks);
        layerlab_sort::sort(&mut self.x_ticks);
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
        let norm = self.shown_norms(&[norm])[0];
        let by_degree = self.against == Against::Degree;
        let by_steps = self.refines_time_only();
        let (x_label, x): (_, &dyn Fn(&Row) -> f64) = match abscissa {
            Abscissa::Size if by_degree => ("degree k", &|row| row.k as f64),
            Abscissa::Size if by_steps => ("steps M", &|row| row.steps.unwrap_or(1) as f64),
            Abscissa::Size => ("cells N", &|row| row.cells as f64),
            Abscissa::Unknowns => ("unknowns", &|row| row.unknowns),
            Abscissa::Seconds => ("seconds to solve", &|row| row.seconds),
        };
        let kind = if self.kinds == 1 && self.rows[0].measure == Measure::TwoMesh { "two-mesh " } else { "" };
        let mut chart = Chart {
            x_label: x_label.into(),
            y_label: format!("{kind}error, {} norm", norm_name(norm)),
            ..Chart::default()
        };
        chart.has_linear_x = by_degree && abscissa == Abscissa::Size;
        let mut guides = Vec::new();
        for (style, series) in self.series().enumerate() {
            let dots = series.clone().filter_map(|index| self.row(index)).map(|row| Dot {
                x: x(row),
                y: row.errors[norm],
                is_marked: row.mark(norm).is_some(),
            });
            chart.series.push(Series::new(&self.label(&self.rows[series.start]), style, Stroke::Solid, dots));
            if abscissa == Abscissa::Size
                && let Some(guide) =
                    if by_degree { self.fit(series, norm, style) } else { self.guide(series, norm, x, style) }
                && !guide.dots.is_empty()
            {
                guides.push(guide);
            }
        }
        // Of guides with the same slope, the lowest serves all.
        layerlab_sort::sort_by(&mut guides, |a: &Series, b| {
            a.label.cmp(&b.label).then(a.dots[0].y.total_cmp(&b.dots[0].y))
        });
        guides.dedup_by(|later, earlier| later.label == earlier.label);
        chart.series.extend(guides);
        if abscissa == Abscissa::Size {
            chart.x_ticks = self.rows[..self.levels].iter().map(x).collect();
        }
        chart
    }

    /// The fitted exponential, just below the errors that can be trusted.
    fn fit(&self, series: Range<usize>, norm: Norm, style: usize) -> Option<Series> {
        let rate = self.fitted_rate(series.start, norm)?;
        let rows: Vec<&Row> =
            series.filter_map(|index| self.row(index)).filter(|row| row.mark(norm).is_none()).collect();
        let decay = |row: &Row| (-rate * row.k as f64).exp();
        let scale = GUIDE_OFFSET * rows.iter().map(|row| row.errors[norm] / decay(row)).fold(f64::INFINITY, f64::min);
        let ends =
            [rows.first()?, rows.last()?].map(|row| Dot { x: row.k as f64, y: scale * decay(row), is_marked: false });
        Some(Series::new(&format!("fitted rate {rate:.2}"), style, Stroke::Guide, ends.into_iter()))
    }

    /// The predicted decay over the last refinements that can be trusted.
    fn guide(&self, series: Range<usize>, norm: Norm, x: &dyn Fn(&Row) -> f64, style: usize) -> Option<Series> {
        let last = series.clone().rev().find(|&index| self.rate(index, norm).is_some())?;
        let refinements = if self.rows.len() == self.levels { 2 } else { 1 };
        // The guide is built backwards from a height of 1, and then scaled to pass below every error.
        let mut height = 1.0;
        let mut scale = self.rows[last].errors[norm];
        let mut dots = vec![Dot { x: x(&self.rows[last]), y: height, is_marked: false }];
        for index in (series.start + 1..=last).rev().take(refinements) {
            let before = &self.rows[index - 1];
            let ratio = before.width(self.against)? / self.rows[index].width(self.against)?;
            height *= ratio.powf(self.predicted_rate(index, norm)?);
            dots.insert(0, Dot { x: x(before), y: height, is_marked: false });
            scale = scale.min(before.errors[norm] / height);
        }
        let label = format!("slope {}", rounded_text(self.predicted_rate(last, norm)?, 3));
        let scaled = dots.into_iter().map(|dot| Dot { y: GUIDE_OFFSET * scale * dot.y, ..dot });
        Some(Series::new(&label, style, Stroke::Guide, scaled))
    }

    /// Names what sets a series apart; a single series is named by its method.
    fn label(&self, row: &Row) -> String {
        let mut parts = self.series_names(row);
        if parts.is_empty() {
            parts.extend((row.scheme != SchemeKind::Galerkin).then(|| row.scheme.name().to_owned()));
            parts.push(row.mesh.name().to_owned());
            let has_degree = !row.scheme.is_differences() && self.against != Against::Degree;
            parts.extend(has_degree.then(|| format!("k = {}", row.k)));
            parts.extend(row.is_graded.then(|| "graded in the corners".into()));
        }
        parts.extend((self.kinds > 1).then(|| row.measure.word().to_owned()));
        parts.join(", ")
    }
}
