//! The legend of a chart: in a corner while it is short, and else in columns under the axis. It never leaves out a series
//! without saying so.

use super::chart::draw_marker;
use crate::frame::PlotArea;
use crate::scene::{Align, Xy, text_width};
use crate::{Paper, Scene};
use layerlab_study::{Chart, Series, Stroke};
use plotters::style::Color;

const LINE: f64 = 15.0;
/// From an entry's start to its label, and from the widest label to the next column.
const INDENT: f64 = 16.0;
const GAP: f64 = 8.0;
const MARGIN: f64 = 10.0;
/// More entries than this would cover data in any corner.
const MOST_IN_A_CORNER: usize = 6;
/// What a legend must leave of the paper's height.
const LEAST_HEIGHT: f64 = 150.0;
/// Beyond so many series, two have the same colour and marker.
const STYLES: usize = 90;

/// A line of the legend, which shows the marker of `series` if there is one.
struct LegendEntry<'a> {
    label: String,
    series: Option<&'a Series>,
    is_marked: bool,
}

pub(super) struct Legend<'a> {
    entries: Vec<LegendEntry<'a>>,
    /// `None` for a corner.
    columns: Option<usize>,
}

/// `paper`, made so much higher that the whole legend of `chart` stands under a plot of the usual size.
pub fn with_room_for_legend(chart: &Chart, paper: Paper) -> Paper {
    let mut higher = paper;
    higher.height += Legend::whole(chart, paper.width).height_below();
    higher
}

/// Without as many of its first phrases as it takes to fit: what sets a series apart comes last.
pub(super) fn tail(mut label: &str, width: f64) -> &str {
    while text_width(label) > width
        && let Some((_, rest)) = label.split_once(", ")
    {
        label = rest;
    }
    label
}

fn remark(label: String) -> LegendEntry<'static> {
    LegendEntry { label, series: None, is_marked: false }
}

impl<'a> Legend<'a> {
    pub fn new(chart: &'a Chart, paper: Paper) -> Self {
        let whole = Self::whole(chart, paper.width);
        let count = whole.entries.iter().filter(|entry| entry.series.is_some() && !entry.is_marked).count();
        if paper.height - whole.height_below() >= LEAST_HEIGHT || whole.columns.is_none() {
            return whole;
        }
        Self { entries: vec![remark(format!("{count} series: enlarge for the legend"))], columns: Some(1) }
    }

    fn whole(chart: &'a Chart, width: f64) -> Self {
        let named = chart.series.iter().filter(|series| series.stroke != Stroke::Guide && !series.label.is_empty());
        let mut entries: Vec<LegendEntry> = named
            .map(|series| LegendEntry { label: series.label.clone(), series: Some(series), is_marked: false })
            .collect();
        let count = entries.len();
        if let series @ Some(_) = chart.series.iter().find(|series| series.dots.iter().any(|dot| dot.is_marked)) {
            entries.push(LegendEntry { label: "hollow: not trusted".into(), series, is_marked: true });
        }
        entries.extend((count > STYLES).then(|| remark(format!("styles repeat after {STYLES}"))));
        let columns = (((width - 2.0 * MARGIN + GAP) / (widest(&entries) + GAP)) as usize).max(1);
        Self { entries, columns: (count > MOST_IN_A_CORNER).then_some(columns) }
    }

    fn lines(&self) -> usize {
        self.entries.len().div_ceil(self.columns.unwrap_or(1))
    }

    /// The room that it takes under the axis.
    pub fn height_below(&self) -> f64 {
        self.columns.map_or(0.0, |_| LINE * self.lines() as f64 + 6.0)
    }

    /// `covered` are the points that a corner should leave free.
    pub fn draw(mut self, scene: &mut Scene, frame: PlotArea, covered: &[Xy]) {
        let [left, top] = if self.columns.is_some() {
            [MARGIN, scene.paper.height - self.height_below() + 2.0]
        } else {
            for entry in &mut self.entries {
                entry.label = tail(&entry.label, frame.width - 20.0).into();
            }
            let size = [widest(&self.entries), LINE * self.lines() as f64];
            let [x, y] = freest_corner(frame, size, covered);
            scene.rectangle([x, y], [x + size[0], y + size[1]], scene.theme.background.mix(0.8));
            [x, y]
        };
        let column_width = widest(&self.entries) + GAP;
        for (index, LegendEntry { label, series, is_marked }) in self.entries.iter().enumerate() {
            let x = left + column_width * (index / self.lines()) as f64;
            let y = top + LINE * ((index % self.lines()) as f64 + 0.5);
            match series {
                Some(series) => {
                    draw_marker(scene, series, [x + 6.0, y], *is_marked);
                    scene.text(label, [x + INDENT, y], Align::Left, scene.theme.ink);
                }
                None => scene.label(label, [x, y], Align::Left),
            }
        }
    }
}

fn widest(entries: &[LegendEntry]) -> f64 {
    entries.iter().map(|entry| text_width(&entry.label)).fold(0.0, f64::max) + INDENT
}

/// The top left of a box of this size, in the corner where it covers least.
fn freest_corner(frame: PlotArea, [width, height]: [f64; 2], covered: &[Xy]) -> Xy {
    let left = frame.left + 4.0;
    let right = left.max(frame.right() - width - 2.0);
    let top = frame.top + 2.0;
    let bottom = frame.bottom() - height - 4.0;
    let crowd = |&[x, y]: &Xy| {
        let is_inside = |point: &&Xy| {
            (x - 4.0..x + width + 4.0).contains(&point[0]) && (y - 4.0..y + height + 4.0).contains(&point[1])
        };
        covered.iter().filter(is_inside).count()
    };
    [[left, bottom], [right, top], [right, bottom], [left, top]].into_iter().min_by_key(crowd).unwrap_or([left, bottom])
}
