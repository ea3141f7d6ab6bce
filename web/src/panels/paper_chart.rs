//! The four charts of the paper's Figure 2.

use super::card::{Card, CardLayout};
use super::charts;
use super::panel::{Condition, Csv, PagePanel};
use crate::page::Page;
use crate::state::PageState;
use crate::state::words::{PaperPart, Tab};
use crate::work::PageResults;
use layerlab_plot::{Paper, Scene};
use layerlab_study::{Chart, Sheet, paper};

/// The name and the title of each, in the order of the paper's charts.
const CHARTS: [(&str, &str); 4] = [
    ("paper-chart-0", "Constant forcing, energy weight"),
    ("paper-chart-1", "Constant forcing, balanced weight"),
    ("paper-chart-2", "Ramped forcing, energy weight"),
    ("paper-chart-3", "Ramped forcing, balanced weight"),
];

struct PaperChart {
    card: Card,
    index: usize,
}

pub fn mount() -> Vec<Box<dyn PagePanel>> {
    let mut panels: Vec<Box<dyn PagePanel>> = Vec::new();
    for (index, (name, title)) in CHARTS.into_iter().enumerate() {
        let card = Card::mount(CardLayout {
            name,
            place: "#paper-charts",
            figure: None,
            subject: &format!("the plot for {}", title.to_ascii_lowercase()),
            header: &format!("<h3>{title}</h3>"),
        });
        panels.push(Box::new(PaperChart { card, index }));
    }
    panels
}

impl PagePanel for PaperChart {
    fn card(&self) -> &Card {
        &self.card
    }

    /// The results gather the paper's values themselves, since they go on while the tab is closed.
    fn collect(&mut self, _state: &PageState, _results: &mut PageResults) -> bool {
        true
    }

    fn scene(&self, page: &Page, paper: Paper) -> Option<Scene> {
        Some(layerlab_plot::chart(&self.chart(page)?, paper))
    }

    fn summary(&self, page: &Page) -> Option<String> {
        Some(charts::summary(&self.chart(page)?))
    }

    fn numbers(&self, page: &Page) -> Option<Vec<Sheet>> {
        let sheet = page.results.paper.tables(PaperPart::Figure2.word()).into_iter().nth(self.index)?;
        Some(vec![sheet])
    }

    fn is_in_view(&self, state: &PageState) -> bool {
        state.view.tab == Tab::Paper && state.view.part == PaperPart::Figure2
    }

    fn condition<'a>(&'a self, _page: &'a Page) -> Condition<'a> {
        Condition::TIMELESS
    }

    fn origin(&self, _page: &Page, _format: &str) -> String {
        paper::ORIGIN.into()
    }

    fn is_study(&self) -> bool {
        true
    }

    fn chart(&self, page: &Page) -> Option<Chart> {
        page.results.paper.charts().into_iter().nth(self.index)
    }

    fn csv(&self, page: &Page) -> Option<Csv> {
        Some(Csv::AtHand("layerlab-paper.csv", page.results.paper.csv_of_chart(self.index)))
    }
}
