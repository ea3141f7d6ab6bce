//! What the panels with a log-log chart share, and those of them that show the present study.

use super::card::Card;
use super::panel::{Csv, with_pinned};
use crate::browser::dom::Edit;
use crate::page::Page;
use crate::state::words::Overlay;
use crate::work::Studies;
use layerlab_plot::{Paper, with_room_for_legend};
use layerlab_setup::rounded_text;
use layerlab_study::{Abscissa, Chart, Dot, Norm, Sheet, Stroke, Study, scientific};

/// The axes, and the ends of each series of errors.
pub fn summary(chart: &Chart) -> String {
    let told = |dot: &Dot| format!("{} at {}", scientific(dot.y), rounded_text(dot.x, 4));
    let kind = if chart.has_linear_x { "Semi-log" } else { "Log-log" };
    let mut summary = format!("{kind} plot of {} against {}.", chart.y_label, chart.x_label);
    for series in &chart.series {
        if matches!(series.stroke, Stroke::Solid | Stroke::Dashed)
            && let (Some(first), Some(last)) = (series.dots.first(), series.dots.last())
        {
            summary += &format!(" {}: from {} to {}.", series.label, told(first), told(last));
        }
    }
    summary
}

/// Lets the card grow by a legend that stands under its chart.
pub fn make_room_for_legend(card: &Card, chart: Option<&Chart>) {
    let magnification = card.magnification();
    let width = f64::from(card.canvas.client_width()) / magnification;
    let legend = chart.map_or(0.0, |chart| with_room_for_legend(chart, Paper::new(width, 0.0)).height);
    card.root.put("style", &format!("--legend: {}px", legend * magnification));
}

fn studies(page: &Page) -> Option<&Studies> {
    page.results.studies.value.as_ref()
}

pub fn study_chart(page: &Page) -> Option<Chart> {
    let studies = studies(page)?;
    let view = &page.state.view_in_force();
    let mut chart = studies.own.chart(view.norm, view.abscissa);
    if let Some(pinned) = &studies.pinned {
        let mut other = pinned.chart(view.norm, view.abscissa);
        if let Some(names) = &studies.names {
            if view.overlay == Overlay::None {
                add_to_labels(&mut chart, &names[0]);
            }
            add_to_labels(&mut other, &names[1]);
        }
        chart.compare_with(other, "pinned");
    }
    Some(chart)
}

/// Adds those phrases of `name` that a label lacks.
fn add_to_labels(chart: &mut Chart, name: &str) {
    for series in chart.series.iter_mut().filter(|series| series.stroke != Stroke::Guide) {
        for phrase in name.split(", ").filter(|phrase| !["present", "pinned", "adaptive"].contains(phrase)) {
            if !series.label.split(", ").any(|own| own == phrase) {
                series.label += &format!(", {phrase}");
            }
        }
    }
}

/// The sheets that `of` gives for the study, and then for the pinned one.
pub fn study_sheets(page: &Page, of: fn(&Study, &[Norm]) -> Vec<Sheet>) -> Option<Vec<Sheet>> {
    let studies = studies(page)?;
    let norms = [page.state.view_in_force().norm];
    let mut sheets = of(&studies.own, &norms);
    if let Some(pinned) = &studies.pinned {
        sheets.extend(of(pinned, &norms));
    }
    Some(sheets)
}

pub fn study_csv(page: &Page) -> Option<Csv> {
    let Studies { own, pinned, .. } = studies(page)?;
    Some(Csv::AtHand("layerlab-study.csv", pinned.as_ref().map_or_else(|| own.csv(), |pinned| own.csv_beside(pinned))))
}

pub fn study_origin(page: &Page, format: &str) -> String {
    let Some(Studies { own, pinned, .. }) = studies(page) else { return String::new() };
    let abscissa = page.state.view.abscissa;
    let written = |study: &Study| {
        let mut record = study.record().clone();
        if abscissa != Abscissa::Size && format != "latex" {
            record = record.with("plot-against", abscissa.word());
        }
        record.written_as(format)
    };
    with_pinned(&written(own), pinned.as_ref().map(written).as_deref())
}
