//! Tables in the page.

use super::App;
use super::dom::{Edit, by_id};
use super::figures::Panel;
use layerlab_study::{Sheet, Stroke};
use web_sys::Element;

/// Replaces what `place` holds. A table may be wider than the screen, so each can be scrolled by keyboard.
pub fn fill(place: &Element, sheets: &[Sheet]) {
    if !place.renew(&sheets.iter().map(Sheet::to_string).collect::<String>()) {
        return;
    }
    for sheet in sheets {
        let figure = place.child("figure", "");
        figure.put("class", "sheet").child("figcaption", &sheet.caption);
        let table = figure
            .child("div", "")
            .put("tabindex", "0")
            .put("role", "group")
            .put("aria-label", &sheet.caption)
            .child("table", "");
        add_lines(&table.child("thead", ""), &sheet.head, "col");
        for (index, group) in sheet.groups.iter().enumerate() {
            add_lines(
                &table.child(if sheet.has_summary && index + 1 == sheet.groups.len() { "tfoot" } else { "tbody" }, ""),
                group,
                "row",
            );
        }
        sheet.footnotes.iter().for_each(|footnote| _ = figure.child("p", footnote));
    }
}

fn add_lines(section: &Element, lines: &[Vec<String>], scope: &str) {
    for line in lines {
        let row = section.child("tr", "");
        for (column, text) in line.iter().enumerate() {
            match !text.is_empty() && (scope == "col" || column == 0) {
                true => _ = row.child("th", text).put("scope", scope),
                false => _ = row.child("td", text).flag("data-marked", text.ends_with(['*', '°', '†', '‡'])),
            }
        }
    }
}

impl App {
    pub(super) fn show_tables(&self) {
        match self.view().get("tab") {
            "explore" => fill(&by_id("rates"), &self.rates().unwrap_or_default()),
            "table" => fill(&by_id("table-sheets"), &self.numbers(Panel::TableChart).unwrap_or_default()),
            "paper" => fill(&by_id("paper-sheets"), &self.results.paper.tables(self.view().get("part"))),
            _ => {}
        }
    }

    /// The narrow tables beside the convergence plot, named as in its legend.
    fn rates(&self) -> Option<Vec<Sheet>> {
        let (study, pinned) = self.results.studies.value.as_ref().filter(|_| !self.shows_layer_sizes(Panel::Chart))?;
        let chart = self.chart(Panel::Chart)?;
        let labels = chart.series.iter().filter(|series| series.stroke != Stroke::Guide).map(|series| &series.label);
        let sheets = [study].into_iter().chain(pinned).flat_map(|study| study.series_tables(&[self.view().norm()]));
        let fixed = if self.view().get("refine") == "time" { ["N", "H"] } else { ["M", "H"] };
        let narrow = |(mut sheet, label): (Sheet, &String)| {
            sheet.caption.clone_from(label);
            while let Some(column) = sheet.head[0].iter().position(|name| fixed.contains(&name.as_str())) {
                sheet.head.iter_mut().chain(sheet.groups.iter_mut().flatten()).for_each(|line| _ = line.remove(column));
            }
            sheet
        };
        Some(sheets.zip(labels).map(narrow).collect())
    }
}
