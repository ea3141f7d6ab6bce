//! The results that several panels share, and the tasks that are still wanted.
//!
//! After each change and each outcome comes a round of collecting: [`PageResults::begin_round`], then each panel in view
//! takes what it needs, then [`PageResults::end_round`]. Whatever was missing is then wanted.

use super::protocol::{Depth, FrameRequest, Overview, Task, TaskOutcome};
use super::store::{Latest, OutcomeStore};
use crate::state::words::{PaperPart, Tab};
use crate::state::{PageState, contrast, gallery, overlaid_plan, single_plan};
use layerlab_plot::{MeshView, Slice};
use layerlab_setup::{Key, Setup, SetupError};
use layerlab_study::{Study, paper};

/// The solution in view.
pub struct Frame {
    pub request: FrameRequest,
    pub slice: Slice,
    pub overview: Overview,
}

impl Frame {
    /// Why the slice is not to be relied on, and then the pinned solution. A large error counts at its own time only.
    pub fn warnings(&self) -> String {
        let Overview { accuracy, warning, pinned_warning, is_interim, .. } = &self.overview;
        let error = self.slice.largest_error().unwrap_or(f64::INFINITY);
        let large = accuracy.as_ref().filter(|accuracy| !is_interim && accuracy.has_no_digit(error));
        let own = warning.as_ref().or(large.map(|accuracy| &accuracy.detail)).map(|text| format!("Take care. {text}"));
        let pinned = pinned_warning.as_ref().map(|text| format!("The pinned setup: {text}"));
        own.into_iter().chain(pinned).collect::<Vec<_>>().join(" ")
    }

    /// That at the time of the slice.
    pub fn mesh(&self) -> &MeshView {
        self.slice.mesh().unwrap_or(&self.overview.mesh)
    }
}

pub struct Studies {
    pub own: Study,
    pub pinned: Option<Study>,
    /// What sets each of the two apart, if anything does.
    pub names: Option<[String; 2]>,
}

#[derive(Default)]
pub struct PageResults {
    pub frame: Latest<Frame>,
    /// What has come since the last round.
    pub has_new_slice: bool,
    pub has_new_overview: bool,
    pub studies: Latest<Studies>,
    pub paper: paper::Results,
    pub store: OutcomeStore,
    pub wanted_frame: Option<Task>,
    /// All other wanted tasks, the most urgent first.
    pub wanted: Vec<Task>,
    /// The most tasks that were wanted at once since there were none.
    pub most_wanted: usize,
    pub is_stopped: bool,
    /// The work is for an earlier setup: see [`super::Recall`].
    pub is_recalling: bool,
    /// For each exhibit of the gallery its picture as SVG, once that has been wanted.
    pub sketches: Vec<Option<String>>,
    /// The parts of the paper that have been opened. They are computed on while the user explores.
    paper_parts: Vec<PaperPart>,
    downloads: Vec<Task>,
    /// While the frame in view is not settled: the last one that was. It comes back if the solve fails.
    last_settled: Option<Frame>,
    failed_frame: Option<(Setup, SetupError)>,
}

impl PageResults {
    /// Keeps an outcome. That of a download is handed back instead.
    pub fn receive(
        &mut self,
        task: Task,
        outcome: Result<TaskOutcome, SetupError>,
    ) -> Option<Result<TaskOutcome, SetupError>> {
        match (task, outcome) {
            (Task::Frame(request, _), Ok(TaskOutcome::Frame(slice, overview))) => {
                self.receive_frame(*request, *slice, overview);
            }
            (Task::Frame(request, _), Err(error)) => self.fail_frame(request.setup, error),
            (task @ (Task::SolutionCsv(_) | Task::SliceCsv(_) | Task::MeshCsv(..)), outcome) => {
                self.downloads.retain(|other| *other != task);
                return Some(outcome);
            }
            (task, outcome) => self.store.insert(task, outcome),
        }
        None
    }

    /// One worker answers these in order, so each is newer than the one in view.
    fn receive_frame(&mut self, request: FrameRequest, slice: Slice, overview: Option<Box<Overview>>) {
        self.has_new_slice = true;
        if let Some(overview) = overview {
            self.has_new_overview = true;
            let is_settled = overview.is_settled;
            let before = self.frame.value.replace(Frame { request, slice, overview: *overview });
            let before = before.filter(|frame| frame.overview.is_settled).or(self.last_settled.take());
            self.last_settled = before.filter(|_| !is_settled);
        } else if let Some(frame) = &mut self.frame.value {
            frame.request = request;
            frame.slice = slice;
        }
    }

    /// What was shown on the way to the failure is no solution.
    fn fail_frame(&mut self, setup: Setup, error: SetupError) {
        self.failed_frame = Some((setup, error));
        if self.frame.value.as_ref().is_some_and(|frame| !frame.overview.is_settled) {
            self.frame.value = self.last_settled.take();
            self.has_new_slice = true;
            self.has_new_overview = true;
        }
    }

    pub fn download(&mut self, task: Task) {
        self.downloads.push(task);
        self.is_stopped = false;
    }

    pub fn stop(&mut self) {
        self.is_stopped = true;
        self.paper_parts.clear();
        self.downloads.clear();
    }

    /// Why the present setup has no solution.
    pub fn fault<'a>(&'a self, state: &'a PageState) -> Option<&'a SetupError> {
        state.error.as_ref().or(self.frame.error.as_ref())
    }

    /// Whether studies or downloads are still being computed.
    pub fn is_unfinished(&self) -> bool {
        !self.wanted.is_empty() && !self.is_stopped
    }

    pub fn begin_round(&mut self, state: &PageState) {
        let request = FrameRequest {
            setup: state.setup.clone(),
            pinned: state.pinned.clone(),
            options: state.options(),
            t: state.time(),
        };
        let shown = self.frame.value.as_ref().map(|frame| &frame.request);
        self.frame.error = match &self.failed_frame {
            Some((setup, error)) if *setup == request.setup => Some(error.clone()),
            _ => None,
        };
        // At another time too: a slice that lags behind its slider is not dimmed.
        // A text that cannot be read leaves the setup as it was.
        self.frame.is_current = shown.filter(|_| self.fault(state).is_none()).is_some_and(|shown| {
            shown.setup == request.setup && shown.pinned == request.pinned && shown.options == request.options
        });
        let is_final = self.frame.value.as_ref().is_some_and(|frame| frame.overview.is_final);
        let depth = match shown {
            _ if self.fault(state).is_some() => None,
            _ if !self.frame.is_current => Some(Depth::Overview),
            Some(shown) if *shown != request => Some(Depth::Slice),
            _ => (!is_final).then_some(Depth::Estimate),
        };
        self.wanted_frame = depth.map(|depth| Task::Frame(request.into(), depth));
    }

    /// Whether the solution in view is not yet that of the state.
    pub fn is_solving(&self) -> bool {
        matches!(self.wanted_frame, Some(Task::Frame(_, Depth::Slice | Depth::Overview)))
    }

    /// Brings `latest` up to date with a task on the present setup, which is not tried while that has a fault.
    pub fn collect<T>(
        &mut self,
        state: &PageState,
        latest: &mut Latest<T>,
        task: Task,
        pick: fn(&TaskOutcome) -> Option<T>,
    ) {
        if self.fault(state).is_some() {
            latest.is_current = false;
        } else {
            latest.update(self.store.get(task).map(|outcome| outcome.and_then(pick)));
        }
    }

    /// Brings `studies` up to date: that of the view, and that of `pinned`.
    pub fn collect_studies(&mut self, state: &PageState, pinned: Option<&Setup>) {
        if self.fault(state).is_some() {
            self.studies.is_current = false;
            return;
        }
        let own = overlaid_plan(state).and_then(|plan| self.store.study(&state.setup, plan));
        // N is on the chart's axis.
        let plotted = |setup: &Setup| setup.replacing(&[(Key::Cells, "1")]);
        let names = pinned.map(|pinned| contrast(&plotted(&state.setup), &plotted(pinned)));
        // A pinned setup that cannot be studied is reported with the frame.
        let pinned = match (pinned, single_plan(&state.view_in_force())) {
            (Some(setup), Ok(plan)) => self.store.study(setup, plan).unwrap_or(None),
            _ => None,
        };
        self.studies.update(own.map(|own| own.map(|own| Studies { own, pinned, names })));
    }

    fn collect_paper(&mut self, state: &PageState) {
        if state.view.tab == Tab::Paper {
            self.paper_parts.retain(|&part| part != state.view.part);
            self.paper_parts.insert(0, state.view.part);
        }
        for part in &self.paper_parts {
            for job in paper::PaperJob::all(|entry| entry.source == part.word()) {
                if let Ok(Some(TaskOutcome::Values(values))) = self.store.get(Task::Paper(job.clone())) {
                    self.paper.fill(&job, values);
                }
            }
        }
    }

    fn collect_sketches(&mut self, state: &PageState) {
        if state.view.tab != Tab::Gallery {
            return;
        }
        self.sketches.resize(gallery::exhibits().count(), None);
        for (index, sketch) in self.sketches.iter_mut().enumerate().filter(|(_, sketch)| sketch.is_none()) {
            if let Ok(Some(TaskOutcome::Sketch(svg))) = self.store.get(Task::Sketch(index)) {
                *sketch = Some(svg.clone());
            }
        }
    }

    pub fn end_round(&mut self, state: &PageState) {
        self.collect_sketches(state);
        self.collect_paper(state);
        self.wanted = self.downloads.clone();
        self.wanted.append(&mut self.store.end_round());
        self.most_wanted = if self.wanted.is_empty() { 0 } else { self.most_wanted.max(self.wanted.len()) };
        self.has_new_slice = false;
        self.has_new_overview = false;
    }
}
