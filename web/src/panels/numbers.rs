//! The dialog with a panel's numbers and the buttons that export it.

use super::panel::PagePanel;
use crate::browser::dom::{self, Edit};
use crate::controls::{export_buttons, sheets};
use crate::message::{ExportFormat, Message, post};
use crate::page::Page;
use std::rc::Rc;
use web_sys::Element;

const MARKUP: &str = r#"<dialog id="numbers" aria-labelledby="numbers-heading">
  <form method="dialog">
    <h2 id="numbers-heading">Numbers and export</h2>
    <button type="submit" class="icon" aria-label="Close">✕</button>
  </form>
  <p id="numbers-summary"></p>
  <div class="row"></div>
  <p id="numbers-refusal" role="alert"></p>
  <div id="numbers-sheets"></div>
</dialog>"#;

const BUTTONS: &[(ExportFormat, &str)] = &[
    (ExportFormat::Svg, "SVG"),
    (ExportFormat::Png, "PNG"),
    (ExportFormat::Pgfplots, "pgfplots"),
    (ExportFormat::Csv, "CSV"),
    (ExportFormat::Latex, "LaTeX table"),
];

pub struct NumbersDialog(Element);

impl NumbersDialog {
    pub fn mount() -> Self {
        let dialog = dom::body().add(MARKUP);
        let on_press = |format, button| post(Message::Export { panel: None, format, button });
        export_buttons::add(&dialog.find(".row"), BUTTONS, Rc::new(on_press));
        dialog.find("[value=pgfplots]").put("id", "export-pgfplots");
        dialog.find("[value=csv]").put("id", "export-csv");
        Self(dialog)
    }

    pub fn open(&self, panel: &dyn PagePanel, page: &Page) {
        let dialog = &self.0;
        let is_current = panel.condition(page).is_current;
        let caution = if is_current { "" } else { "These are the numbers of an earlier setup. " };
        let summary = panel.summary(page).unwrap_or("Nothing is computed yet.".into());
        dialog.find("#numbers-summary").put_text(&format!("{caution}{summary}"));
        sheets::fill(&dialog.find("#numbers-sheets"), &panel.numbers(page).unwrap_or_default());
        dialog.find("#numbers-refusal").clear();
        dialog.find("#export-pgfplots").show(panel.chart(page).is_some());
        dialog.find("#export-csv").show(panel.csv(page).is_some());
        dom::open_dialog(dialog);
    }

    pub fn refuse(&self, reason: &str) {
        self.0.find("#numbers-refusal").put_text(reason);
    }
}
