//! Tables in the page.

use crate::browser::dom::Edit;
use layerlab_study::Sheet;
use web_sys::Element;

/// The signs after a number that refer to a footnote.
const MARKS: [char; 5] = ['*', '?', '°', '†', '‡'];

/// Replaces what `place` holds.
pub fn fill(place: &Element, sheets: &[Sheet]) {
    if place.renew(&sheets.iter().map(Sheet::to_string).collect::<String>()) {
        for sheet in sheets {
            add_sheet(place, sheet);
        }
    }
}

fn add_sheet(place: &Element, sheet: &Sheet) {
    let figure = place.child("figure", "");
    figure.put("class", "sheet").child("figcaption", &sheet.caption);
    // A table may be wider than the screen, so it can be scrolled by keyboard.
    let scroller = figure.child("div", "");
    scroller.put("tabindex", "0").put("role", "group").put("aria-label", &sheet.caption);
    let table = scroller.child("table", "");
    add_lines(&table.child("thead", ""), &sheet.head, true);
    for (index, group) in sheet.groups.iter().enumerate() {
        let is_summary = sheet.has_summary && index + 1 == sheet.groups.len();
        add_lines(&table.child(if is_summary { "tfoot" } else { "tbody" }, ""), group, false);
    }
    for footnote in &sheet.footnotes {
        figure.child("p", footnote);
    }
}

fn add_lines(section: &Element, lines: &[Vec<String>], is_head: bool) {
    for line in lines {
        let row = section.child("tr", "");
        for (column, text) in line.iter().enumerate() {
            if !text.is_empty() && (is_head || column == 0) {
                row.child("th", text).put("scope", if is_head { "col" } else { "row" });
            } else {
                row.child("td", text).flag("data-marked", text.ends_with(MARKS));
            }
        }
    }
}
