//! Buttons that export, and what the exports of tables share.

use crate::browser::dom::{self, Edit};
use crate::browser::files;
use crate::message::ExportFormat;
use layerlab_study::{Sheet, latex_tables};
use std::rc::Rc;
use web_sys::Element;

pub const UNFINISHED: &str = "Wait until all is computed, or press Stop to export what is there.";
/// The buttons of a tab's tables.
pub const OF_TABLES: &[(ExportFormat, &str)] =
    &[(ExportFormat::CopiedLatex, "Copy LaTeX"), (ExportFormat::Latex, "Save LaTeX"), (ExportFormat::Csv, "Save CSV")];

/// Receives the format, and the button that was pressed.
type ExportHandler = Rc<dyn Fn(ExportFormat, Element)>;

fn word(format: ExportFormat) -> &'static str {
    match format {
        ExportFormat::Svg => "svg",
        ExportFormat::Png => "png",
        ExportFormat::Pgfplots => "pgfplots",
        ExportFormat::Csv => "csv",
        ExportFormat::Latex => "latex",
        ExportFormat::CopiedLatex => "copy-latex",
    }
}

pub fn add(row: &Element, buttons: &[(ExportFormat, &str)], export: ExportHandler) {
    for &(format, label) in buttons {
        let word = word(format);
        let button = row.add(&format!(r#"<button type="button" data-action="export" value="{word}">{label}</button>"#));
        let export = export.clone();
        let pressed = button.clone();
        dom::listen(&button, &["click"], move |_| export(format, pressed.clone()));
    }
}

/// Copies the tables as LaTeX, or saves them as `name.tex`.
pub fn latex(format: ExportFormat, name: &str, sheets: &[Sheet], origin: &str, button: &Element) {
    let text = latex_tables(sheets, origin);
    match format {
        ExportFormat::CopiedLatex => files::copy(&text, button),
        _ => files::save(&format!("{name}.tex"), text.as_bytes()),
    }
}
