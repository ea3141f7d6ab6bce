//! The check of the user's own values, above the ε × N table: its tables, its chart, and the files that need a word.

use super::card::{Card, CardLayout};
use super::charts;
use super::panel::{Condition, Csv, PagePanel};
use crate::browser::dom::{self, Edit};
use crate::controls::{column_picker, export_buttons, sheets};
use crate::message::{Message, post, send};
use crate::page::Page;
use crate::state::words::Tab;
use crate::state::{Action, PageState, sentence};
use crate::work::{Latest, PageResults, Task, TaskOutcome};
use layerlab_plot::{Paper, Scene};
use layerlab_study::{Chart, Check, Sheet};
use std::rc::Rc;
use web_sys::Element;

const LAYOUT: CardLayout = CardLayout {
    name: "check",
    place: "#check .pair",
    figure: None,
    subject: "the errors of your values",
    header: "<h3>Convergence of your values</h3>",
};

const MARKUP: &str = r#"<h2 id="check-heading">Your own values</h2>
  <div class="row" id="check-offers"><button type="button" id="forget-values">Remove the values</button></div>
  <div id="check-error" role="alert"></div>
  <div id="check-columns"></div>
  <div class="pair"><div id="check-sheets"></div></div>"#;

struct CheckPanel {
    card: Card,
    root: Element,
    check: Latest<Check>,
}

/// Call it after the table's panel is mounted, which holds its place.
pub fn mount() -> Box<dyn PagePanel> {
    let root = dom::by_id("check");
    root.put("aria-labelledby", "check-heading").add(MARKUP);
    dom::listen(&root.find("#forget-values"), &["click"], |_| send(Action::ForgetValues));
    let on_press = |format, button| post(Message::Export { panel: Some(LAYOUT.name), format, button });
    export_buttons::add(&root.find("#check-offers"), export_buttons::OF_TABLES, Rc::new(on_press));
    column_picker::mount(&root.find("#check-columns"));
    Box::new(CheckPanel { card: Card::mount(LAYOUT), root, check: Latest::default() })
}

impl CheckPanel {
    fn measured(&self) -> Option<&Check> {
        self.check.value.as_ref().filter(|check| self.check.error.is_none() && !check.rows().is_empty())
    }
}

impl PagePanel for CheckPanel {
    fn card(&self) -> &Card {
        &self.card
    }

    fn collect(&mut self, state: &PageState, results: &mut PageResults) -> bool {
        let task = Task::Check(state.setup.clone(), state.values.clone());
        results.collect(state, &mut self.check, task, |outcome| match outcome {
            TaskOutcome::Check(check) => Some(Check::clone(check)),
            _ => None,
        });
        self.check.is_current
    }

    fn scene(&self, page: &Page, paper: Paper) -> Option<Scene> {
        Some(layerlab_plot::chart(&self.chart(page)?, paper))
    }

    fn summary(&self, page: &Page) -> Option<String> {
        Some(charts::summary(&self.chart(page)?))
    }

    fn numbers(&self, _page: &Page) -> Option<Vec<Sheet>> {
        Some(self.measured()?.tables())
    }

    fn is_in_view(&self, state: &PageState) -> bool {
        state.view.tab == Tab::Table && !state.values.is_empty()
    }

    fn condition<'a>(&'a self, _page: &'a Page) -> Condition<'a> {
        Condition::of(&self.check)
    }

    fn origin(&self, _page: &Page, format: &str) -> String {
        self.measured().map_or(String::new(), |check| check.origin(format))
    }

    fn show(&mut self, page: &Page) {
        let files = &page.state.values;
        if files.is_empty() {
            self.check = Latest::default();
        }
        self.root.show(!files.is_empty()).flag("data-unmeasured", self.measured().is_none());
        let failures =
            self.check.value.as_ref().filter(|_| self.check.error.is_none()).map_or(&[][..], Check::failures);
        // A failure starts with its file's name, which keeps its spelling.
        let causes = failures.iter().map(|failure| format!("{}: {}.", failure.name, failure.cause));
        let errors: Vec<String> = self.check.error.iter().map(sentence).chain(causes).collect();
        self.root.find("#check-error").put_text(&errors.join("\n"));
        if self.check.is_current || files.is_empty() {
            column_picker::fill(&self.root.find("#check-columns"), files, failures);
        }
        let place = self.root.find("#check-sheets");
        sheets::fill(place.flag("data-stale", !self.check.is_current), &self.numbers(page).unwrap_or_default());
    }

    fn fill_tables(&self, page: &Page) {
        charts::make_room_for_legend(&self.card, self.chart(page).as_ref());
    }

    fn chart(&self, _page: &Page) -> Option<Chart> {
        Some(self.measured()?.chart())
    }

    fn csv(&self, _page: &Page) -> Option<Csv> {
        Some(Csv::AtHand("layerlab-check.csv", self.measured()?.csv()))
    }
}
