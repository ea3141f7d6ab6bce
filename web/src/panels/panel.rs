//! What a panel is. The defaults are those of a panel in the explorer that shows the present solution.

use super::card::Card;
use crate::page::Page;
use crate::state::words::{Axis, TimeAxis};
use crate::state::{Action, PageState};
use crate::work::{Latest, PageResults, Task};
use layerlab_plot::{Paper, Scene};
use layerlab_setup::{Setup, SetupError, number_text, rounded_text};
use layerlab_study::{Chart, Record, Sheet};
use web_sys::Event;

pub trait PagePanel {
    fn card(&self) -> &Card;

    /// Takes what it shows from the results, which asks for the tasks that are missing. Gives whether there is
    /// something new to draw. It is called only while the panel is in view.
    fn collect(&mut self, state: &PageState, results: &mut PageResults) -> bool;

    /// Its picture. Like the next two, it is `None` until something is computed.
    fn scene(&self, page: &Page, paper: Paper) -> Option<Scene>;

    /// Its picture in words, for those who cannot see it.
    fn summary(&self, page: &Page) -> Option<String>;

    fn numbers(&self, page: &Page) -> Option<Vec<Sheet>>;

    fn is_in_view(&self, state: &PageState) -> bool {
        state.explores(self.card().figure)
    }

    fn condition<'a>(&'a self, page: &'a Page) -> Condition<'a> {
        Condition::of_frame(page)
    }

    /// The record of what it shows: a problem file and, where there is one, the command that writes it in `format`.
    fn origin(&self, page: &Page, format: &str) -> String;

    /// Brings the markup that it has beside its card's up to date, as a control does.
    fn show(&mut self, _page: &Page) {}

    /// Fills its tables. This comes just before it is drawn, since they take their room from the canvas.
    fn fill_tables(&self, _page: &Page) {}

    /// Answers an event that its card was told to pass on.
    fn react(&mut self, _event: &Event, _page: &Page) -> Reaction {
        Reaction::Nothing
    }

    /// Whether it is so costly to draw that a slow device should get drafts while it keeps changing.
    fn has_drafts(&self, _state: &PageState) -> bool {
        false
    }

    /// Whether its numbers arrive bit by bit, so that an export must wait for them.
    fn is_study(&self) -> bool {
        false
    }

    /// For the export to pgfplots.
    fn chart(&self, _page: &Page) -> Option<Chart> {
        None
    }

    fn csv(&self, _page: &Page) -> Option<Csv> {
        None
    }

    /// The size of its exported picture.
    fn paper(&self) -> Paper {
        Paper::figure()
    }
}

/// Whether a panel shows the present state, and why that could not be computed.
pub struct Condition<'a> {
    pub is_current: bool,
    pub error: Option<&'a SetupError>,
}

impl<'a> Condition<'a> {
    /// For a panel that does not depend on the setup.
    pub const TIMELESS: Self = Self { is_current: true, error: None };

    pub fn of<T>(latest: &'a Latest<T>) -> Self {
        Self { is_current: latest.is_current, error: latest.error.as_ref() }
    }

    /// The frame's error is the fault of the whole page, and is shown once for all panels.
    pub fn of_frame(page: &Page) -> Self {
        Self { is_current: page.results.frame.is_current, error: None }
    }
}

pub enum Reaction {
    Nothing,
    Redraw,
    Act(Action),
}

pub enum Csv {
    /// The name of the file, and its text.
    AtHand(&'static str, String),
    /// The task that writes it in a worker.
    Computed(Task),
}

/// The pinned record is in comments, so that the whole stays one problem file.
pub fn with_pinned(own: &str, pinned: Option<&str>) -> String {
    match pinned {
        Some(pinned) => format!("{own}\n# Pinned:\n# {}\n", pinned.trim_end().replace('\n', "\n# ")),
        None => own.into(),
    }
}

/// For a `view` of `layerlab solve`.
pub fn frame_origin(page: &Page, view: &str, format: &str) -> String {
    let state = &page.state;
    let problem = &state.model.problem;
    let used = page.frame().and_then(|frame| frame.overview.used.clone()).filter(|_| view != "over-eps");
    let mut record = Record::new("solve", used.unwrap_or_else(|| state.setup.clone())).with("view", view);
    if ["slice", "mesh"].contains(&view) && problem.end_time.is_some() {
        record = record.with("time", &number_text(state.time()));
    }
    if let Some(name) = problem.unknowns().get(state.view.unknown.0).filter(|_| state.view.unknown.0 > 0) {
        record = record.with("unknown", name);
    }
    if state.view.axis == Axis::Linear && format == "svg" && view != "over-eps" {
        record = record.with("linear", "");
    }
    if state.view.time_axis == TimeAxis::Log && view == "error" {
        record = record.with("log-time", "");
    }
    let pinned = state.pinned.as_ref().filter(|_| view == "slice").map(Setup::to_toml);
    with_pinned(&record.written_as(format), pinned.as_deref())
}

/// A range in the words of a summary.
pub fn between([low, high]: [f64; 2]) -> String {
    format!("between {} and {}", rounded_text(low, 4), rounded_text(high, 4))
}
