//! The paper's two pictures of its solution.

use super::card::{Card, CardLayout};
use super::panel::{Condition, PagePanel, between};
use crate::page::Page;
use crate::state::words::Tab;
use crate::state::{PageState, presets};
use crate::work::{PageResults, Task, TaskOutcome};
use layerlab_plot::{Camera, Options, Paper, SampledField, Scene};
use layerlab_setup::{Key, Setup};
use layerlab_study::Sheet;

/// The name of each, and its ε.
const PICTURES: [(&str, &str); 2] = [("paper-field-0", "0.04"), ("paper-field-1", "0.001")];

struct PaperField {
    card: Card,
    setup: Setup,
    field: Option<SampledField>,
}

pub fn mount() -> Vec<Box<dyn PagePanel>> {
    let (_, example) = &presets()[0];
    let mut panels: Vec<Box<dyn PagePanel>> = Vec::new();
    for (name, eps) in PICTURES {
        let card = Card::mount(CardLayout {
            name,
            place: "#paper-fields",
            figure: None,
            subject: &format!("the solution at ε = {eps}"),
            header: &format!("<h3>The solution at <var>ε</var> = {eps}</h3>"),
        });
        let setup = example.replacing(&[(Key::Eps, eps), (Key::K, "3"), (Key::Cells, "192")]);
        panels.push(Box::new(PaperField { card, setup, field: None }));
    }
    panels
}

impl PagePanel for PaperField {
    fn card(&self) -> &Card {
        &self.card
    }

    fn collect(&mut self, _state: &PageState, results: &mut PageResults) -> bool {
        if self.field.is_some() {
            return false;
        }
        // At true scale, as in the paper.
        let mut options = Options::default();
        options.is_stretched = false;
        if let Ok(Some(TaskOutcome::Field(field))) = results.store.get(Task::Field(self.setup.clone(), options)) {
            self.field = Some(SampledField::clone(field));
        }
        self.field.is_some()
    }

    fn scene(&self, _page: &Page, paper: Paper) -> Option<Scene> {
        Some(self.field.as_ref()?.surface(paper, Camera::default(), None))
    }

    fn summary(&self, _page: &Page) -> Option<String> {
        Some(format!("The paper's solution over x and t. It lies {}.", between(self.field.as_ref()?.extent())))
    }

    fn numbers(&self, _page: &Page) -> Option<Vec<Sheet>> {
        Some(vec![self.field.as_ref()?.table()])
    }

    fn is_in_view(&self, state: &PageState) -> bool {
        state.view.tab == Tab::Paper
    }

    fn condition<'a>(&'a self, _page: &'a Page) -> Condition<'a> {
        Condition::TIMELESS
    }

    fn origin(&self, _page: &Page, _format: &str) -> String {
        self.setup.to_toml()
    }
}
