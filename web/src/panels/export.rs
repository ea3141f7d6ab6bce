//! A panel's picture or numbers as a file.

use super::panel::{Csv, PagePanel};
use crate::browser::{canvas, files};
use crate::controls::export_buttons::{self, UNFINISHED};
use crate::message::ExportFormat;
use crate::page::Page;
use crate::work::Task;
use layerlab_plot::with_room_for_legend;
use layerlab_study::pgfplots;
use web_sys::Element;

/// Pixels for each unit of the figure: about 300 to the inch across a printed page.
const PNG_DENSITY: f64 = 2.5;

pub enum Export {
    Done,
    Refused(&'static str),
    /// A worker must write the file.
    Needs(Task),
}

pub fn run(panel: &dyn PagePanel, format: ExportFormat, button: &Element, page: &Page) -> Export {
    if panel.is_study() && page.results.is_unfinished() {
        return Export::Refused(UNFINISHED);
    }
    if !panel.condition(page).is_current {
        return Export::Refused("These numbers are not those of the present setup, so they are not exported.");
    }
    if matches!(format, ExportFormat::Png) && !canvas::can_be_read() {
        return Export::Refused(
            "This browser scrambles pictures that a page reads, against fingerprinting. Export SVG, or allow this page to read its canvas.",
        );
    }
    if matches!(format, ExportFormat::Csv)
        && let Some(Csv::Computed(task)) = panel.csv(page)
    {
        return Export::Needs(task);
    }
    save(panel, format, button, page);
    Export::Done
}

/// `None` where the panel has nothing of that format.
fn save(panel: &dyn PagePanel, format: ExportFormat, button: &Element, page: &Page) -> Option<()> {
    let name = format!("layerlab-{}", panel.card().name);
    let origin = panel.origin(
        page,
        match format {
            ExportFormat::Pgfplots => "pgfplots",
            ExportFormat::Latex | ExportFormat::CopiedLatex => "latex",
            _ => "svg",
        },
    );
    let mut paper = panel.chart(page).map_or(panel.paper(), |chart| with_room_for_legend(&chart, panel.paper()));
    match format {
        ExportFormat::Svg => files::save(&format!("{name}.svg"), panel.scene(page, paper)?.svg(&origin).as_bytes()),
        ExportFormat::Png => {
            paper.density = PNG_DENSITY;
            files::save(&format!("{name}.png"), &canvas::png(&panel.scene(page, paper)?, paper, &origin)?);
        }
        ExportFormat::Pgfplots => {
            files::save(&format!("{name}-plot.tex"), pgfplots(&[panel.chart(page)?], &origin).as_bytes());
        }
        ExportFormat::Latex | ExportFormat::CopiedLatex => {
            export_buttons::latex(format, &name, &panel.numbers(page)?, &origin, button);
        }
        ExportFormat::Csv => {
            if let Csv::AtHand(file_name, text) = panel.csv(page)? {
                files::save(file_name, text.as_bytes());
            }
        }
    }
    Some(())
}
