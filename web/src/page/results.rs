//! What has been computed, and what is still wanted. An outcome is found only by its task, so an old one cannot pass
//! for a new one.

use super::figures::Panel;
use super::{App, export};
use crate::protocol::{FrameRequest, Outcome, Overview, Task};
use layerlab_plot::{ErrorField, Field, Options, Slice};
use layerlab_setup::{Error, Preset, Setup};
use layerlab_study::{Chart, Study, paper};

/// Beyond what is in use, this many outcomes are kept for the Back button and for overlays.
const KEPT: usize = 60;
/// The setups of the paper's two pictures of the solution.
pub fn paper_setup(index: usize) -> Setup {
    Preset::ALL[0].setup().with(&[("eps", ["0.04", "0.001"][index]), ("k", "3"), ("cells", "192")]).unwrap_or_default()
}

/// The last value that was computed, which stays in view until the next is there.
pub struct Latest<T> {
    pub value: Option<T>,
    pub is_current: bool,
    pub error: Option<Error>,
}

impl<T> Default for Latest<T> {
    fn default() -> Self {
        Self { value: None, is_current: false, error: None }
    }
}

impl<T> Latest<T> {
    fn update(&mut self, outcome: Result<Option<T>, Error>) {
        (self.is_current, self.error) = (matches!(outcome, Ok(Some(_))), outcome.as_ref().err().cloned());
        self.value = outcome.ok().flatten().or(self.value.take());
    }
}

pub struct Frame {
    pub request: FrameRequest,
    pub slice: Slice,
    pub overview: Overview,
}

#[derive(Default)]
pub struct Results {
    pub frame: Latest<Frame>,
    pub error_map: Latest<ErrorField>,
    pub layer_sizes: Latest<Chart>,
    /// The setup's study, and that of the pinned setup.
    pub studies: Latest<(Study, Option<Study>)>,
    pub paper: paper::Results,
    pub paper_fields: [Latest<Field>; 2],
    /// The parts of the paper that have been opened. They are computed on while the user explores.
    paper_parts: Vec<String>,
    pub downloads: Vec<Task>,
    pub wanted_frame: Option<Task>,
    pub wanted: Vec<Task>,
    /// The most tasks that were wanted at once since there were none.
    pub most_wanted: usize,
    failed_frame: Option<(Setup, Error)>,
    store: Store,
}

#[derive(Default)]
struct Store {
    /// The most recently used comes last.
    outcomes: Vec<(Task, Result<Outcome, Error>)>,
    used: usize,
    missing: Vec<Task>,
}

impl Store {
    /// The outcome of a task if it is there; if not, the task is noted as missing.
    fn get<T>(&mut self, task: Task, pick: impl FnOnce(&Outcome) -> Option<T>) -> Result<Option<T>, Error> {
        let Some(index) = self.outcomes.iter().rposition(|(known, _)| *known == task) else {
            self.missing.push(task);
            return Ok(None);
        };
        self.used += 1;
        self.outcomes[index..].rotate_left(1);
        self.outcomes[self.outcomes.len() - 1].1.as_ref().map(pick).map_err(Error::clone)
    }

    /// A study with the rows that are there, once there is more to see than in the study before it.
    fn study(&mut self, setup: &Setup, plan: layerlab_study::Plan) -> Result<Option<Study>, Error> {
        let planned = self.get(Task::Plan(setup.clone(), plan.into()), |outcome| {
            if let Outcome::Study(study) = outcome { Some(Study::clone(study)) } else { None }
        })?;
        let Some(mut study) = planned else { return Ok(None) };
        for job in study.jobs().to_vec() {
            let rows = self.get(Task::Rows(job.clone()), |outcome| {
                if let Outcome::Rows(rows) = outcome { Some(rows.clone()) } else { None }
            })?;
            study.fill(&job, rows.unwrap_or_default());
        }
        Ok(Some(study).filter(|study| study.rows().count() >= study.jobs().len().min(2)))
    }
}

impl App {
    /// The time of the slice.
    pub(super) fn time(&self) -> f64 {
        let end = self.model.problem.end_time.unwrap_or(0.0);
        self.view().number("t").map_or(end, |t| t.clamp(0.0, end))
    }

    pub(super) fn receive(&mut self, task: Task, outcome: Result<Outcome, Error>) {
        let results = &mut self.results;
        match (task, outcome) {
            // One worker answers these in order, so each is newer than the one in view.
            (Task::Frame(request, _), Ok(Outcome::Frame(slice, overview))) => {
                let panels: &[Panel] = if overview.is_some() {
                    &[Panel::Field, Panel::Slice, Panel::Mesh]
                } else {
                    &[Panel::Field, Panel::Slice]
                };
                let overview =
                    overview.map(|overview| *overview).or(results.frame.value.take().map(|frame| frame.overview));
                results.frame.value = overview.map(|overview| Frame { request: *request, slice: *slice, overview });
                self.redraw(panels);
                self.show_controls();
            }
            (Task::Frame(request, _), Err(error)) => results.failed_frame = Some((request.setup, error)),
            (task @ (Task::SolutionCsv(_) | Task::MeshCsv(_)), outcome) => {
                results.downloads.retain(|other| *other != task);
                export::save_computed(&task, outcome);
            }
            (task, outcome) => {
                let panels: &[Panel] =
                    if matches!(task, Task::ErrorMap(..)) { &[Panel::Field] } else { &Panel::OF_STUDIES };
                results.store.outcomes.push((task, outcome));
                self.redraw(panels);
            }
        }
        self.collect();
    }

    /// Gathers what the present state shows, and notes the tasks that are missing for it.
    pub(super) fn collect(&mut self) {
        let was_current = self.results.studies.is_current;
        self.results.store.used = 0;
        self.collect_frame();
        if self.error.is_some() || self.results.frame.error.is_some() {
            let Results { error_map, layer_sizes, studies, .. } = &mut self.results;
            (error_map.is_current, layer_sizes.is_current, studies.is_current) = (false, false, false);
        } else {
            self.collect_studies();
        }
        self.collect_paper();

        let Results { store, downloads, wanted, most_wanted, .. } = &mut self.results;
        *wanted = downloads.iter().cloned().chain(store.missing.drain(..)).collect();
        *most_wanted = if wanted.is_empty() { 0 } else { wanted.len().max(*most_wanted) };
        store.outcomes.drain(..store.outcomes.len().saturating_sub(store.used + KEPT));
        // An outcome that was in the store already has set off no drawing.
        if self.results.wanted.is_empty()
            && (self.results.studies.is_current || was_current || self.results.layer_sizes.is_current)
        {
            self.redraw(&[Panel::Chart, Panel::TableChart]);
        }
        if self.results.error_map.is_current && self.view().get("field") == "error" {
            self.redraw(&[Panel::Field]);
        }
        self.show_messages();
    }

    fn collect_frame(&mut self) {
        let request = FrameRequest {
            setup: self.link.setup.clone(),
            pinned: self.link.pinned.clone(),
            options: self.view().options(),
            t: self.time(),
        };
        let Results { frame, failed_frame, wanted_frame, .. } = &mut self.results;
        let shown = frame.value.as_ref().map(|frame| &frame.request);
        frame.is_current = shown.is_some_and(|shown| *shown == FrameRequest { t: shown.t, ..request.clone() });
        frame.error =
            failed_frame.as_ref().filter(|(setup, _)| *setup == request.setup).map(|(_, error)| error.clone());
        let is_wanted = self.error.is_none() && frame.error.is_none() && shown != Some(&request);
        *wanted_frame = is_wanted.then(|| Task::Frame(request.into(), !frame.is_current));
    }

    fn collect_studies(&mut self) {
        let (view, setup) = (super::View(&self.link.view), &self.link.setup);
        let [has_field, has_chart, has_table] =
            [Panel::Field, Panel::Chart, Panel::TableChart].map(|panel| self.is_shown(panel));
        let Results { store, error_map, layer_sizes, studies, .. } = &mut self.results;
        if has_field && view.get("field") == "error" {
            let task = Task::ErrorMap(setup.clone(), view.options());
            error_map.update(store.get(task, |outcome| {
                if let Outcome::ErrorMap(map) = outcome { Some(ErrorField::clone(map)) } else { None }
            }));
        }
        if has_chart && view.get("chart") == "layer-size" {
            layer_sizes.update(store.get(Task::LayerSizes(setup.clone()), |outcome| {
                if let Outcome::Chart(chart) = outcome { Some(chart.clone()) } else { None }
            }));
        } else if has_chart || has_table {
            let own = view.plan(true).and_then(|plan| store.study(setup, plan));
            // A pinned setup that cannot be studied is reported with the frame.
            let pinned = self
                .link
                .pinned
                .as_ref()
                .filter(|_| has_chart)
                .and_then(|pinned| store.study(pinned, view.plan(false).ok()?).ok()?);
            studies.update(own.map(|own| Some((own?, pinned))));
        }
    }

    fn collect_paper(&mut self) {
        let view = super::View(&self.link.view);
        let Results { store, paper, paper_fields, paper_parts, .. } = &mut self.results;
        if view.get("tab") == "paper" {
            let mut options = Options::default();
            options.is_stretched = false;
            for (index, field) in paper_fields.iter_mut().enumerate() {
                field.update(store.get(Task::Field(paper_setup(index), options), |outcome| {
                    if let Outcome::Field(field) = outcome { Some(Field::clone(field)) } else { None }
                }));
            }
            paper_parts.retain(|part| part != view.get("part"));
            paper_parts.insert(0, view.get("part").into());
        }
        for job in paper_parts.iter().flat_map(|part| paper::Job::all(|entry| entry.source == part)) {
            let values = store.get(Task::Paper(job.clone()), |outcome| {
                if let Outcome::Values(values) = outcome { Some(values.clone()) } else { None }
            });
            paper.fill(&job, &values.ok().flatten().unwrap_or_default());
        }
    }

    pub(super) fn stop(&mut self) {
        self.schedule.is_stopped = true;
        self.motion = None;
        self.results.paper_parts.clear();
        self.results.downloads.clear();
    }
}
