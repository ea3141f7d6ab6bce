//! The explorer's chart: the errors as N doubles, with their rates beside them, or the size of the layers.

use super::card::{Card, CardLayout};
use super::charts;
use super::panel::{Condition, Csv, PagePanel};
use crate::browser::dom::Edit;
use crate::controls::{settings, sheets, study_settings};
use crate::page::Page;
use crate::state::words::{ChartKind, ErrorChoice, Figure, Overlay};
use crate::state::{PageState, Setting};
use crate::work::{Latest, PageResults, Task, TaskOutcome};
use layerlab_plot::{Paper, Scene};
use layerlab_setup::Topic;
use layerlab_study::{Chart, Refine, Sheet, Stroke, Study};
use web_sys::Element;

/// A rate that is this far below the expected one asks for a reason.
const NOTICEABLE: f64 = 0.3;
/// The first that applies is told.
const REASONS: [(Topic, &str); 5] = [
    (Topic::MovingFront, "The front moves, and a fixed mesh does not follow it."),
    (Topic::UniformFallback, "For layers this wide the mesh turns uniform, and the error can rise."),
    (Topic::WideLayer, "The last graded cell hardly shrinks, which lowers the rate."),
    (Topic::CornerToGrade, "The data clash in a corner, which costs order. Corner grading wins it back."),
    (Topic::Corner, "The data clash in a corner, which costs order."),
];

struct ConvergencePanel {
    card: Card,
    rates: Element,
    layer_sizes: Latest<Chart>,
}

fn header() -> String {
    let kinds = [
        (Setting::Chart(ChartKind::Convergence), "Convergence".into()),
        (Setting::Chart(ChartKind::LayerSize), "Layer size".into()),
    ];
    let kind = settings::select(Some("Chart"), &kinds);
    format!(
        r#"<h2 class="unseen">Convergence</h2>
        {kind}
        <button type="button" id="chart-options" popovertarget="study-options">Options</button>"#
    )
}

fn options() -> String {
    let overlays = [
        (Setting::Overlay(Overlay::None), "nothing".into()),
        (Setting::Overlay(Overlay::K), "degrees k".into()),
        (Setting::Overlay(Overlay::Eps), "values of ε".into()),
        (Setting::Overlay(Overlay::Mesh), "meshes".into()),
        (Setting::Overlay(Overlay::Weight), "weights".into()),
        (Setting::Overlay(Overlay::Scheme), "schemes".into()),
    ];
    let settings = [
        study_settings::norm(),
        format!("<label>Compare {}</label>", settings::select(None, &overlays)),
        study_settings::abscissa(),
        study_settings::errors(),
        study_settings::refine(),
        study_settings::against(),
        study_settings::cells(),
        study_settings::eps("Compared <var>ε</var>"),
        settings::list(Setting::DegreesList, "Compared <var>k</var>", ""),
    ];
    format!(r#"<div class="settings" id="study-options" popover>{}</div>"#, settings.concat())
}

pub fn mount() -> Box<dyn PagePanel> {
    let card = Card::mount(CardLayout::in_explorer(Figure::Chart, "the chart", &header()));
    let rates = card.add_beside(r#"<div id="rates" role="group" aria-label="Errors and rates" tabindex="0"></div>"#);
    // Outside the card, whose selects have a look of their own.
    if let Some(explorer) = card.root.parent_element() {
        explorer.add(&options());
    }
    Box::new(ConvergencePanel { card, rates, layer_sizes: Latest::default() })
}

fn shows_layer_sizes(state: &PageState) -> bool {
    state.view_in_force().chart == ChartKind::LayerSize
}

/// The narrow tables beside the plot, named as in its legend.
fn rates(page: &Page) -> Option<Vec<Sheet>> {
    let chart = charts::study_chart(page)?;
    let plotted = chart.series.iter().filter(|series| series.stroke != Stroke::Guide);
    // Both kinds of error share a table.
    let plotted = plotted.step_by(if page.state.view.errors == ErrorChoice::Both { 2 } else { 1 });
    // One column says what is refined; the others would only take room.
    let idle_columns = if page.state.view.refine == Refine::Time { ["N", "H"] } else { ["M", "H"] };
    let mut narrow = Vec::new();
    for (mut sheet, series) in charts::study_sheets(page, Study::series_tables)?.into_iter().zip(plotted) {
        sheet.caption = series.label.trim_end_matches(", true").into();
        while let Some(column) = sheet.head[0].iter().position(|name| idle_columns.contains(&name.as_str())) {
            for line in sheet.head.iter_mut().chain(sheet.groups.iter_mut().flatten()) {
                line.remove(column);
            }
        }
        narrow.push(sheet);
    }
    if let Some(last) = narrow.last_mut() {
        last.footnotes.extend(page.state.is_adaptive().then(|| "Of a fixed mesh, not the adaptive one.".into()));
        last.footnotes.extend(reason(page).map(String::from));
    }
    Some(narrow)
}

/// Why the rate falls short, which would otherwise look like a fault. A lesson's step asks for that itself.
fn reason(page: &Page) -> Option<&'static str> {
    if page.state.lesson().is_some() && !page.state.has_left_step() {
        return None;
    }
    let study = &page.results.studies.value.as_ref()?.own;
    let norm = page.state.view_in_force().norm;
    let falls_short = |(index, _)| Some(study.predicted_rate(index, norm)? - study.rate(index, norm)? > NOTICEABLE);
    let shortfalls: Vec<bool> = study.rows().filter_map(falls_short).collect();
    let applies = |topic: Topic| {
        // The cap costs one refinement. The other causes last, and coarse meshes alone need no excuse.
        let is_seen =
            if topic == Topic::UniformFallback { shortfalls.contains(&true) } else { shortfalls.last() == Some(&true) };
        is_seen && study.notes().iter().any(|note| note.topic == topic)
    };
    REASONS.iter().find(|(topic, _)| applies(*topic)).map(|(_, words)| *words)
}

impl PagePanel for ConvergencePanel {
    fn card(&self) -> &Card {
        &self.card
    }

    fn collect(&mut self, state: &PageState, results: &mut PageResults) -> bool {
        if !shows_layer_sizes(state) {
            results.collect_studies(state, state.pinned.as_ref());
            return results.studies.is_current;
        }
        results.collect(state, &mut self.layer_sizes, Task::LayerSizes(state.setup.clone()), |outcome| match outcome {
            TaskOutcome::Chart(chart) => Some(chart.clone()),
            _ => None,
        });
        self.layer_sizes.is_current
    }

    fn is_in_view(&self, state: &PageState) -> bool {
        state.takes_a_mesh() && state.explores(self.card.figure)
    }

    fn scene(&self, page: &Page, paper: Paper) -> Option<Scene> {
        Some(layerlab_plot::chart(&self.chart(page)?, paper))
    }

    fn summary(&self, page: &Page) -> Option<String> {
        Some(charts::summary(&self.chart(page)?))
    }

    fn numbers(&self, page: &Page) -> Option<Vec<Sheet>> {
        if shows_layer_sizes(&page.state) {
            return Some(vec![self.layer_sizes.value.as_ref()?.table()]);
        }
        charts::study_sheets(page, Study::tables)
    }

    fn condition<'a>(&'a self, page: &'a Page) -> Condition<'a> {
        if shows_layer_sizes(&page.state) {
            Condition::of(&self.layer_sizes)
        } else {
            Condition::of(&page.results.studies)
        }
    }

    fn origin(&self, page: &Page, format: &str) -> String {
        if shows_layer_sizes(&page.state) { page.state.setup.to_toml() } else { charts::study_origin(page, format) }
    }

    fn fill_tables(&self, page: &Page) {
        let tables = if shows_layer_sizes(&page.state) { None } else { rates(page) };
        sheets::fill(&self.rates, &tables.unwrap_or_default());
    }

    fn is_study(&self) -> bool {
        true
    }

    fn chart(&self, page: &Page) -> Option<Chart> {
        if shows_layer_sizes(&page.state) { self.layer_sizes.value.clone() } else { charts::study_chart(page) }
    }

    fn csv(&self, page: &Page) -> Option<Csv> {
        charts::study_csv(page).filter(|_| !shows_layer_sizes(&page.state))
    }
}
