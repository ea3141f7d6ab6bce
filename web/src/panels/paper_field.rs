//! The paper's two pictures of its solution.

use super::card::{Card, Layout};
use super::panel::{Condition, Panel, between};
use crate::page::Page;
use crate::state::words::Tab;
use crate::state::{State, presets};
use crate::work::{Outcome, Results, Task};
use layerlab_plot::{Camera, Field, Options, Paper, Scene};
use layerlab_setup::{Key, Setup};
use layerlab_study::Sheet;

/// The name of each, and its ε.
const PICTURES: [(&str, &str); 2] = [("paper-field-0", "0.04"), ("paper-field-1", "0.001")];

struct PaperField {
    card: Card,
    setup: Setup,
    field: Option<Field>,
}

pub fn mount() -> Vec<Box<dyn Panel>> {
    let (_, example) = &presets()[0];
    let mut panels: Vec<Box<dyn Panel>> = Vec::new();
    for (name, eps) in PICTURES {
        let card = Card::mount(Layout {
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

impl Panel for PaperField {
    fn card(&self) -> &Card {
        &self.card
    }

    fn collect(&mut self, _state: &State, results: &mut Results) -> bool {
        if self.field.is_some() {
            return false;
        }
        // At true scale, as in the paper.
        let mut options = Options::default();
        options.is_stretched = false;
        if let Ok(Some(Outcome::Field(field))) = results.store.get(Task::Field(self.setup.clone(), options)) {
            self.field = Some(Field::clone(field));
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

    fn is_in_view(&self, state: &State) -> bool {
        state.view.tab == Tab::Paper
    }

    fn condition<'a>(&'a self, _page: &'a Page) -> Condition<'a> {
        Condition::TIMELESS
    }

    fn origin(&self, _page: &Page, _format: &str) -> String {
        self.setup.to_toml()
    }
}
