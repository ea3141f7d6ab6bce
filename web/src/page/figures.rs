//! What each panel shows: its picture, its summary in words, and its numbers.

use super::App;
use super::dom::{Edit, by_id};
use super::status::sentence;
use layerlab_plot::{Camera, Paper, Scene};
use layerlab_setup::{Error, number_text, rounded_text};
use layerlab_study::{Chart, Sheet, Stroke, paper, scientific};
use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Panel {
    Field,
    Slice,
    Mesh,
    Chart,
    TableChart,
    PaperField(usize),
    PaperChart(usize),
}

impl Panel {
    pub const ALL: [Self; 11] = {
        let [chart, table, a, b, c, d, e, f] = Self::OF_STUDIES;
        [Self::Field, Self::Slice, Self::Mesh, chart, table, a, b, c, d, e, f]
    };
    pub const OF_STUDIES: [Self; 8] = [
        Self::Chart,
        Self::TableChart,
        Self::PaperField(0),
        Self::PaperField(1),
        Self::PaperChart(0),
        Self::PaperChart(1),
        Self::PaperChart(2),
        Self::PaperChart(3),
    ];

    /// Its name in the page's ids, in `?embed` and in lessons.
    pub fn name(self) -> String {
        match self {
            Self::Field => "field".into(),
            Self::Slice => "slice".into(),
            Self::Mesh => "mesh".into(),
            Self::Chart => "chart".into(),
            Self::TableChart => "table-chart".into(),
            Self::PaperField(index) => format!("paper-field-{index}"),
            Self::PaperChart(index) => format!("paper-chart-{index}"),
        }
    }

    pub fn element(self) -> web_sys::Element {
        by_id(&format!("{}-panel", self.name()))
    }
}

fn chart_summary(chart: &Chart) -> String {
    let plotted = chart.series.iter().filter(|series| matches!(series.stroke, Stroke::Solid | Stroke::Dashed));
    let ends = plotted.filter_map(|series| {
        let [first, last] = [series.dots.first()?, series.dots.last()?]
            .map(|dot| format!("{} at {}", scientific(dot.y), rounded_text(dot.x, 4)));
        Some(format!(" {}: from {first} to {last}.", series.label))
    });
    format!("Log-log plot of {} against {}.{}", chart.y_label, chart.x_label, ends.collect::<String>())
}

impl App {
    pub(super) fn is_shown(&self, panel: Panel) -> bool {
        let (view, name) = (self.view(), panel.name());
        match panel {
            Panel::TableChart => view.get("tab") == "table",
            Panel::PaperField(_) => view.get("tab") == "paper",
            Panel::PaperChart(_) => view.get("tab") == "paper" && view.get("part") == "figure2",
            _ if view.get("tab") != "explore" => false,
            _ if view.get("enlarge") != "none" => view.get("enlarge") == name,
            _ => self.embed.as_ref().is_none_or(|embed| embed.views.contains(&name)),
        }
    }

    pub(super) fn shows_error_map(&self) -> bool {
        self.view().get("field") == "error"
    }

    pub(super) fn shows_layer_sizes(&self, panel: Panel) -> bool {
        panel == Panel::Chart && self.view().get("chart") == "layer-size"
    }

    pub(super) fn chart(&self, panel: Panel) -> Option<Cow<'_, Chart>> {
        match panel {
            _ if self.shows_layer_sizes(panel) => self.results.layer_sizes.value.as_ref().map(Cow::Borrowed),
            Panel::PaperChart(index) => self.results.paper.charts().into_iter().nth(index).map(Cow::Owned),
            Panel::Chart | Panel::TableChart => {
                let ((study, pinned), view) = (self.results.studies.value.as_ref()?, self.view());
                let mut chart = study.chart(view.norm(), view.abscissa());
                pinned
                    .iter()
                    .for_each(|pinned| chart.compare_with(pinned.chart(view.norm(), view.abscissa()), "pinned"));
                Some(Cow::Owned(chart))
            }
            _ => None,
        }
    }

    pub(super) fn scene(&self, panel: Panel, paper: Paper) -> Option<Scene> {
        let (results, frame) = (&self.results, self.results.frame.value.as_ref());
        Some(match panel {
            Panel::Field if self.shows_error_map() => results.error_map.value.as_ref()?.draw(paper),
            Panel::Field if self.view().get("field") == "heat" => {
                frame?.overview.field.heat_map(paper, frame?.slice.time())
            }
            Panel::Field => frame?.overview.field.surface(
                paper,
                self.pointer.camera.unwrap_or(self.view().camera()),
                frame?.slice.time(),
            ),
            Panel::Slice => frame?.slice.draw(paper, frame?.overview.field.extent(), self.pointer.read_out),
            Panel::Mesh => frame?.overview.mesh.draw(paper),
            Panel::PaperField(index) => {
                results.paper_fields[index].value.as_ref()?.surface(paper, Camera::default(), None)
            }
            _ => layerlab_plot::chart(self.chart(panel)?.as_ref(), paper),
        })
    }

    pub(super) fn summary(&self, panel: Panel) -> Option<String> {
        let (results, frame) = (&self.results, self.results.frame.value.as_ref());
        let between = |[low, high]: [f64; 2]| format!("between {} and {}", rounded_text(low, 4), rounded_text(high, 4));
        Some(match panel {
            Panel::Field if self.shows_error_map() => {
                format!("Map of the error over x and t. {}", results.error_map.value.as_ref()?.table().caption)
            }
            Panel::Field => format!(
                "The solution over x and t, from {} unknowns. It lies {}.",
                number_text(frame?.overview.unknowns),
                between(frame?.overview.field.extent())
            ),
            Panel::Slice => {
                let table = frame?.slice.table();
                let values: Vec<String> =
                    table.groups[0].iter().take(9).map(|line| format!("{} at x = {}", line[1], line[0])).collect();
                format!("{}: {}.", table.caption, values.join("; "))
            }
            Panel::Mesh => format!(
                "A mesh of {} cells, with widths {}.",
                frame?.overview.cells,
                between(frame?.overview.mesh.extent())
            ),
            Panel::PaperField(index) => format!(
                "The paper's solution over x and t. It lies {}.",
                between(results.paper_fields[index].value.as_ref()?.extent())
            ),
            _ => chart_summary(self.chart(panel)?.as_ref()),
        })
    }

    pub(super) fn numbers(&self, panel: Panel) -> Option<Vec<Sheet>> {
        let (results, frame) = (&self.results, self.results.frame.value.as_ref());
        let (studies, norms) = (results.studies.value.as_ref(), [self.view().norm()]);
        Some(match panel {
            Panel::Field if self.shows_error_map() => vec![results.error_map.value.as_ref()?.table()],
            Panel::Field => vec![frame?.overview.field.table()],
            Panel::Slice => vec![frame?.slice.table()],
            Panel::Mesh => vec![frame?.overview.mesh.table()],
            Panel::PaperField(index) => vec![results.paper_fields[index].value.as_ref()?.table()],
            Panel::PaperChart(index) => results.paper.tables("figure2").into_iter().skip(index).take(1).collect(),
            _ if self.shows_layer_sizes(panel) => vec![self.chart(panel)?.table()],
            _ => [&studies?.0].into_iter().chain(&studies?.1).flat_map(|study| study.tables(&norms)).collect(),
        })
    }

    /// The setup that produced what is in view, which during an error or a long solve is not the link's.
    pub(super) fn origin(&self, panel: Panel) -> String {
        let with_pinned = |own: String, pinned: Option<String>| {
            own + &pinned.map_or(String::new(), |pinned| format!("\n# Pinned:\n{pinned}"))
        };
        match (panel, &self.results.studies.value, &self.results.frame.value) {
            (Panel::PaperField(index), ..) => super::results::paper_setup(index).to_toml(),
            (Panel::PaperChart(_), ..) => paper::ORIGIN.into(),
            (Panel::Chart | Panel::TableChart, Some((study, pinned)), _) if !self.shows_layer_sizes(panel) => {
                with_pinned(study.origin().into(), pinned.as_ref().map(|pinned| pinned.origin().into()))
            }
            (.., Some(frame)) => with_pinned(
                frame.request.setup.to_toml(),
                frame.request.pinned.as_ref().map(layerlab_setup::Setup::to_toml),
            ),
            _ => self.link.setup.to_toml(),
        }
    }

    /// Whether a panel shows the present state, and why that could not be computed.
    pub(super) fn condition(&self, panel: Panel) -> (bool, Option<&Error>) {
        let results = &self.results;
        match panel {
            Panel::Field if self.shows_error_map() => (results.error_map.is_current, results.error_map.error.as_ref()),
            Panel::Field | Panel::Slice | Panel::Mesh => (results.frame.is_current, None),
            _ if self.shows_layer_sizes(panel) => (results.layer_sizes.is_current, results.layer_sizes.error.as_ref()),
            Panel::Chart | Panel::TableChart => (results.studies.is_current, results.studies.error.as_ref()),
            _ => (true, None),
        }
    }

    pub(super) fn mark_stale_figures(&self) {
        for panel in [Panel::Field, Panel::Slice, Panel::Mesh, Panel::Chart, Panel::TableChart] {
            let (is_current, error) = self.condition(panel);
            panel
                .element()
                .flag("data-stale", !is_current)
                .put("data-error", &error.map_or(String::new(), |error| format!("Not computed: {}", sentence(error))));
        }
        let (is_current, error) = self.condition(Panel::TableChart);
        by_id("table-sheets").flag("data-stale", !is_current);
        by_id("table-error").put_text(&error.map_or(String::new(), sentence));
    }
}
