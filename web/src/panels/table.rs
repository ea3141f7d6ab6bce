//! The tab with the ε × N table: its settings, its tables and its chart.

use super::card::{Card, CardLayout};
use super::charts;
use super::panel::{Condition, Csv, PagePanel};
use crate::browser::dom::{self, Edit};
use crate::controls::{export_buttons, settings, sheets, study_settings, top_bar};
use crate::message::{Message, post, send};
use crate::page::Page;
use crate::state::words::{Overlay, Tab};
use crate::state::{Action, PageState, Setting, sentence};
use crate::work::PageResults;
use layerlab_plot::{Paper, Scene};
use layerlab_study::{Chart, Sheet, Study};
use std::rc::Rc;
use web_sys::Element;

const LAYOUT: CardLayout = CardLayout {
    name: "table-chart",
    place: "#table .pair",
    figure: None,
    subject: "the plot",
    header: "<h3>Convergence</h3>",
};

struct TablePanel {
    card: Card,
    sheets: Element,
    error: Element,
}

pub fn mount() -> Box<dyn PagePanel> {
    let settings = [
        study_settings::eps("Values of <var>ε</var>"),
        study_settings::cells(),
        settings::list(Setting::DegreesList, "Values of <var>k</var>", "one degree"),
        study_settings::norm(),
        study_settings::errors(),
        study_settings::refine(),
        study_settings::against(),
        format!(
            "<label class=\"tick\">{} Compare schemes</label>",
            settings::checkbox(Setting::Overlay(Overlay::Scheme))
        ),
    ]
    .concat();
    let tab = dom::by_id("table");
    tab.put("aria-labelledby", "table-heading").add(&format!(
        r#"<section id="check" hidden></section>
        <h2 id="table-heading">Errors and rates over <span class="with-eps">ε and </span>N</h2>
        <p id="table-method">A table refines a fixed mesh, so it does not use the tolerance. Its caption names the
          method; choose a mesh, a degree or a scheme for another.</p>
        <div class="settings">{settings}</div>
        <div class="row" id="table-offers">
          <button type="button" id="fields-table" class="with-eps">Two-mesh table, ε = 2⁰ … 2⁻³⁰</button>
          <button type="button" id="check-values">Check your own values…</button>
        </div>
        <p id="table-error" role="alert"></p>
        <div class="pair">
          <div id="table-sheets"></div>
        </div>"#
    ));
    dom::listen(&tab.find("#fields-table"), &["click"], |_| send(Action::ShowFieldsTable));
    top_bar::opens_file(&tab.find("#check-values"));
    let on_press = |format, button| post(Message::Export { panel: Some(LAYOUT.name), format, button });
    export_buttons::add(&tab.find("#table-offers"), export_buttons::OF_TABLES, Rc::new(on_press));
    Box::new(TablePanel {
        card: Card::mount(LAYOUT),
        sheets: tab.find("#table-sheets"),
        error: tab.find("#table-error"),
    })
}

impl PagePanel for TablePanel {
    fn card(&self) -> &Card {
        &self.card
    }

    fn collect(&mut self, state: &PageState, results: &mut PageResults) -> bool {
        results.collect_studies(state, None);
        results.studies.is_current
    }

    fn scene(&self, page: &Page, paper: Paper) -> Option<Scene> {
        Some(layerlab_plot::chart(&self.chart(page)?, paper))
    }

    fn summary(&self, page: &Page) -> Option<String> {
        Some(charts::summary(&self.chart(page)?))
    }

    fn numbers(&self, page: &Page) -> Option<Vec<Sheet>> {
        charts::study_sheets(page, Study::tables)
    }

    fn is_in_view(&self, state: &PageState) -> bool {
        state.view.tab == Tab::Table
    }

    fn condition<'a>(&'a self, page: &'a Page) -> Condition<'a> {
        Condition::of(&page.results.studies)
    }

    fn origin(&self, page: &Page, format: &str) -> String {
        charts::study_origin(page, format)
    }

    fn show(&mut self, page: &Page) {
        let studies = &page.results.studies;
        self.sheets.flag("data-stale", !studies.is_current);
        self.error.put_text(&studies.error.as_ref().map_or(String::new(), sentence));
    }

    fn fill_tables(&self, page: &Page) {
        sheets::fill(&self.sheets, &self.numbers(page).unwrap_or_default());
        charts::make_room_for_legend(&self.card, self.chart(page).as_ref());
    }

    fn is_study(&self) -> bool {
        true
    }

    fn chart(&self, page: &Page) -> Option<Chart> {
        charts::study_chart(page)
    }

    fn csv(&self, page: &Page) -> Option<Csv> {
        charts::study_csv(page)
    }
}
