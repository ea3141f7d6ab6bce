//! The dialog with a figure's numbers, and all that leaves the page as a file or by the clipboard.

use super::dom::{self, Edit, by_id};
use super::figures::Panel;
use super::{App, canvas, sheets, status};
use crate::protocol::{Outcome, Task};
use layerlab_plot::Paper;
use layerlab_setup::Error;
use layerlab_study::{Chart, latex_tables, paper, pgfplots};
use wasm_bindgen::JsCast;
use web_sys::{Blob, Element, HtmlElement, Url};

const PNG_DENSITY: f64 = 2.5;

pub fn save(name: &str, bytes: &[u8]) {
    let parts = js_sys::Array::of1(&js_sys::Uint8Array::from(bytes));
    let Ok(url) = Blob::new_with_u8_array_sequence(&parts).and_then(|blob| Url::create_object_url_with_blob(&blob))
    else {
        return;
    };
    if let Ok(anchor) = dom::document().create_element("a") {
        anchor.put("href", &url).put("download", name).unchecked_ref::<HtmlElement>().click();
    }
    dom::after(60_000.0, move || _ = Url::revoke_object_url(&url));
}

pub fn save_computed(task: &Task, outcome: Result<Outcome, Error>) {
    match outcome {
        Ok(Outcome::Text(text)) => save(
            if matches!(task, Task::MeshCsv(_)) { "layerlab-mesh.csv" } else { "layerlab-solution.csv" },
            text.as_bytes(),
        ),
        Ok(_) => {}
        Err(error) => status::tell(&format!("Nothing was exported: {}", status::sentence(&error))),
    }
}

/// Says on `button` for a moment how it went.
pub fn copy(text: &str, button: &Element) {
    let (button, label) =
        (button.clone(), button.get_attribute("data-label").or(button.text_content()).unwrap_or_default());
    button.put("data-label", &label);
    let report = move |outcome: Result<_, _>| {
        let (button, label) = (
            button.put_text(if outcome.is_ok() { "Copied" } else { "The browser refused to copy" }).clone(),
            label.clone(),
        );
        dom::after(2000.0, move || _ = button.put_text(&label));
    };
    // There is no clipboard on a page that is served without TLS.
    let clipboard = dom::window().navigator().clipboard();
    if clipboard.is_undefined() {
        report(Err(clipboard.into()))
    } else {
        dom::when_settled(&clipboard.write_text(text), report)
    }
}

impl App {
    pub(super) fn inspect(&mut self, panel: Panel) {
        self.inspected = panel;
        let caution = if self.condition(panel).0 { "" } else { "These are the numbers of an earlier setup. " };
        by_id("numbers-summary")
            .put_text(&format!("{caution}{}", self.summary(panel).unwrap_or("Nothing is computed yet.".into())));
        sheets::fill(&by_id("numbers-sheets"), &self.numbers(panel).unwrap_or_default());
        by_id("numbers-refusal").clear();
        let is_chart = self.chart(panel).is_some();
        let has_csv = !(matches!(panel, Panel::PaperField(_))
            || self.shows_layer_sizes(panel)
            || (panel == Panel::Field && self.shows_error_map()));
        by_id("export-pgfplots").show(is_chart);
        by_id("export-csv").show(has_csv);
        dom::open_dialog("numbers");
    }

    /// Exports the figure in the dialog or, where that is closed, the tables of the tab.
    pub(super) fn export(&mut self, format: &str, button: &Element) -> Option<()> {
        let is_dialog = by_id("numbers").has_attribute("open");
        let is_whole_paper = !is_dialog && self.view().get("tab") == "paper";
        let panel = if is_dialog {
            self.inspected
        } else if is_whole_paper {
            Panel::PaperChart(0)
        } else {
            Panel::TableChart
        };
        let is_study = matches!(panel, Panel::Chart | Panel::TableChart | Panel::PaperChart(_));
        let is_unfinished = is_study && !self.results.wanted.is_empty() && !self.schedule.is_stopped;
        if is_unfinished || !self.condition(panel).0 {
            let tell = if is_dialog { |text: &str| _ = by_id("numbers-refusal").put_text(text) } else { status::tell };
            tell(if is_unfinished {
                "Wait until all is computed, or press Stop to export what is there."
            } else {
                "These numbers are not those of the present setup, so they are not exported."
            });
            return None;
        }
        let origin = if is_whole_paper { paper::ORIGIN.into() } else { self.origin(panel) };
        let name = format!("layerlab-{}", if is_whole_paper { "paper".into() } else { panel.name() });
        let tables = || {
            if is_whole_paper { Some(self.results.paper.tables(self.view().get("part"))) } else { self.numbers(panel) }
        };
        let mut paper = Paper::new(720.0, if panel == Panel::Mesh { 260.0 } else { 440.0 });
        match (format, panel) {
            ("copy-latex", _) => copy(&latex_tables(&tables()?, &origin), button),
            ("latex", _) => save(&format!("{name}.tex"), latex_tables(&tables()?, &origin).as_bytes()),
            ("pgfplots", _) => save(
                &format!("{name}-plot.tex"),
                pgfplots(&[Chart::clone(self.chart(panel)?.as_ref())], &origin).as_bytes(),
            ),
            ("svg", _) => save(&format!("{name}.svg"), self.scene(panel, paper)?.svg(&origin).as_bytes()),
            ("png", _) => {
                paper.density = PNG_DENSITY;
                let canvas = canvas::detached()?;
                canvas::paint(&canvas, &self.scene(panel, paper)?, paper)?;
                let pixels = canvas::context(&canvas)?
                    .get_image_data(0.0, 0.0, canvas.width().into(), canvas.height().into())
                    .ok()?;
                save(&format!("{name}.png"), &layerlab_plot::png(&pixels.data(), canvas.width(), Some(&origin))?);
            }
            (_, Panel::PaperChart(_)) => save("layerlab-paper.csv", self.results.paper.csv().as_bytes()),
            (_, Panel::Chart | Panel::TableChart) => {
                save("layerlab-study.csv", self.results.studies.value.as_ref()?.0.csv().as_bytes())
            }
            _ => {
                let task = if panel == Panel::Mesh { Task::MeshCsv } else { Task::SolutionCsv };
                self.results.downloads.push(task(self.link.setup.clone()));
                self.schedule.is_stopped = false;
                self.collect();
            }
        }
        Some(())
    }
}
