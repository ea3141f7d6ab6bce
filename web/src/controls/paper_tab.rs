//! The tab that computes the paper again: its text and tables, and the places for its panels.

use super::control::Control;
use super::{export_buttons, settings, sheets};
use crate::browser::dom::Edit;
use crate::browser::files;
use crate::message::{ExportFormat, with_page};
use crate::page::Page;
use crate::state::words::{PaperPart, Tab};
use crate::state::{Action, Setting};
use layerlab_study::{Sheet, paper};
use std::rc::Rc;
use web_sys::Element;

const PARTS: &[(Setting, &str)] = &[
    (Setting::Part(PaperPart::Table1), "Table 1"),
    (Setting::Part(PaperPart::Table2), "Table 2"),
    (Setting::Part(PaperPart::Table3), "Table 3"),
    (Setting::Part(PaperPart::Figure2), "Figure 2"),
];

pub fn mount(tab: &Element) -> Control {
    let parts = settings::segments("Part of the paper", PARTS);
    let place = tab.put("aria-labelledby", "paper-heading").add(&format!(
        r#"<h2 id="paper-heading">The paper, computed again</h2>
        <p>Brdar, Franz, Ludwig and Roos, <cite>A balanced norm error estimation for the time-dependent
          reaction-diffusion problem with shift in space</cite>. Each value is computed here and now, beside the
          published one. The paper leaves some settings unsaid: the steps, <var>α</var>, the grading of the mesh, the
          rules in time and the reference. Ours are inferred from its figure data, and not confirmed by its authors.</p>
        <div class="pair" id="paper-fields"></div>
        <div class="row">{parts}<span class="spacer"></span><div class="row"></div></div>
        <div class="pair" id="paper-charts"></div>
        <div id="paper-sheets"></div>"#
    ));
    let on_press = |format, button| with_page(move |page| export(page, format, &button));
    export_buttons::add(&tab.find(".row .row"), export_buttons::OF_TABLES, Rc::new(on_press));
    Box::new(move |page| {
        if page.state.view.tab == Tab::Paper {
            sheets::fill(&place, &tables(page));
        }
    })
}

fn tables(page: &Page) -> Vec<Sheet> {
    page.results.paper.tables(page.state.view.part.word())
}

fn export(page: &Page, format: ExportFormat, button: &Element) -> Option<Action> {
    if page.results.is_unfinished() {
        return Some(Action::Tell(export_buttons::UNFINISHED.into()));
    }
    let part = page.state.view.part.word();
    match format {
        ExportFormat::Csv => files::save("layerlab-paper.csv", page.results.paper.csv_of(part).as_bytes()),
        _ => export_buttons::latex(format, "layerlab-paper", &tables(page), paper::ORIGIN, button),
    }
    None
}
