//! Buttons that export, and what the exports of tables share.

use crate::browser::dom::{self, Edit};
use crate::browser::files;
use crate::message::Format;
use layerlab_study::{Sheet, latex_tables};
use std::rc::Rc;
use web_sys::Element;

pub const UNFINISHED: &str = "Wait until all is computed, or press Stop to export what is there.";
/// The buttons of a tab's tables.
pub const OF_TABLES: &[(Format, &str)] =
    &[(Format::CopiedLatex, "Copy LaTeX"), (Format::Latex, "Save LaTeX"), (Format::Csv, "Save CSV")];

/// Receives the format, and the button that was pressed.
type Export = Rc<dyn Fn(Format, Element)>;

fn word(format: Format) -> &'static str {
    match format {
        Format::Svg => "svg",
        Format::Png => "png",
        Format::Pgfplots => "pgfplots",
        Format::Csv => "csv",
        Format::Latex => "latex",
        Format::CopiedLatex => "copy-latex",
    }
}

pub fn add(row: &Element, buttons: &[(Format, &str)], export: Export) {
    for &(format, label) in buttons {
        let word = word(format);
        let button = row.add(&format!(r#"<button type="button" data-action="export" value="{word}">{label}</button>"#));
        let export = export.clone();
        let pressed = button.clone();
        dom::listen(&button, &["click"], move |_| export(format, pressed.clone()));
    }
}

/// Copies the tables as LaTeX, or saves them as `name.tex`.
pub fn latex(format: Format, name: &str, sheets: &[Sheet], origin: &str, button: &Element) {
    let text = latex_tables(sheets, origin);
    match format {
        Format::CopiedLatex => files::copy(&text, button),
        _ => files::save(&format!("{name}.tex"), text.as_bytes()),
    }
}
