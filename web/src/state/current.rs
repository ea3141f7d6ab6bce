//! The state, and what can be read from it.

use super::draft::{self, Editing};
use super::embed::Embed;
use super::history::AddressHistory;
use super::lessons::Lessons;
use super::motion::{Animation, Motion};
use super::phrases;
use super::snapshot::PageSnapshot;
use super::stretch::Stretch;
use super::view::{Setting, ViewSettings};
use super::words::{FieldKind, Figure, Tab, ViewValue};
use layerlab_plot::Options;
use layerlab_setup::{Key, Lesson, Link, Preset, Reading, ResolvedSetup, Setup, SetupError};
use layerlab_solver::{Method, Outline};
use layerlab_study::{Refine, ValuesFile};

pub struct PageState {
    pub setup: Setup,
    /// The setup that is kept for comparison.
    pub pinned: Option<Setup>,
    pub view: ViewSettings,
    /// The last setup that could be read. While `error` is set, it is not `setup`.
    pub readable: Option<Setup>,
    /// That of `readable`, or else of the paper's example.
    pub model: ResolvedSetup,
    /// Whether `model` changes with ε.
    pub uses_eps: bool,
    /// That of `model`, if it is collocated.
    pub outline: Option<Outline>,
    pub error: Option<SetupError>,
    /// That of the text in the problem's field, if that was typed and can be read.
    pub reading: Option<Reading>,
    /// The names that would mend the error, if they were parameters.
    pub new_names: Vec<String>,
    /// The one of them that the problem could be solved for instead.
    pub solvable_name: Option<String>,
    /// That of `setup` wherever it can be read, so that its controls work while the problem has a mistake.
    pub method: Method,
    /// It stays until it is dismissed, or another takes its place.
    pub message: Option<String>,
    pub embed: Option<Embed>,
    pub lessons: Lessons,
    /// To be checked against the solution.
    pub values: Vec<ValuesFile>,
    pub history: AddressHistory,
    pub stretch: Stretch,
    pub(super) motion: Option<Motion>,
    /// The ε at which the sweep was paused.
    pub(super) paused_eps: Option<f64>,
    pub(super) editing: Option<Editing>,
}

impl PageState {
    /// The paper's example, until an address is read.
    pub fn new(embed: Option<Embed>, lessons: Lessons) -> Self {
        let setup = Preset::ALL[0].setup();
        let model = setup.resolve().expect("a test solves every preset");
        Self {
            setup,
            pinned: None,
            view: ViewSettings::default(),
            method: model.method.clone(),
            model,
            uses_eps: true,
            outline: None,
            readable: None,
            error: None,
            new_names: Vec::new(),
            solvable_name: None,
            message: None,
            embed,
            lessons,
            values: Vec::new(),
            history: AddressHistory::default(),
            stretch: Stretch::default(),
            motion: None,
            paused_eps: None,
            editing: None,
            reading: None,
        }
    }

    /// Lets `setup` be the last one that could be read.
    pub fn recall(&mut self, setup: &Setup) {
        if let Ok(model) = setup.resolve() {
            self.outline = model.problem.outline();
            self.model = model;
            self.uses_eps = setup.uses_eps();
            self.readable = Some(setup.clone());
        }
    }

    /// A state with the same view of another setup.
    pub fn viewing(&self, setup: &Setup) -> Self {
        let mut state = Self::new(self.embed.clone(), Lessons::new(None));
        state.recall(setup);
        Self { setup: setup.clone(), pinned: self.pinned.clone(), view: self.view.clone(), ..state }
    }

    /// How a solution is sampled.
    pub fn options(&self) -> Options {
        let mut options = self.view.options();
        options.is_stretched |= self.stretch.is_moving();
        options
    }

    pub(super) fn snapshot(&self) -> PageSnapshot {
        PageSnapshot { setup: self.setup.clone(), pinned: self.pinned.clone(), view: self.view.clone() }
    }

    /// The link for others, who are not presenting.
    pub fn shared_link(&self) -> Link {
        let mut shared = self.snapshot();
        shared.view.set(Setting::Present(false));
        shared.into_link()
    }

    /// The link for a frame, which shows the views that its own address names.
    pub fn embedded_link(&self) -> Link {
        let mut shared = self.snapshot();
        for setting in self.view.settings() {
            if ["tab", "pane", "enlarge", "part", "lesson", "checksum", "step", "answer", "present"]
                .contains(&setting.key())
            {
                shared.view.set(setting.reset());
            }
        }
        shared.into_link()
    }

    pub fn is_adaptive(&self) -> bool {
        phrases::is_adaptive(&self.setup)
    }

    /// What the problem's field holds.
    pub fn text(&self) -> String {
        draft::text_of(&self.setup, &self.view.text)
    }

    /// Whether the typed text leaves `key` unsaid.
    pub fn assumes(&self, key: Key) -> bool {
        self.reading.as_ref().is_some_and(|reading| reading.assumptions().iter().any(|own| own.name == key.name()))
    }

    /// Whether Newton's method needs somewhere to start: the problem is nonlinear, stationary and not marched.
    pub fn has_a_start(&self) -> bool {
        let is_marched = self.outline.as_ref().is_some_and(|outline| outline.start.is_some());
        !self.model.problem.is_linear() && self.model.problem.end_time.is_none() && !is_marched
    }

    /// The time of the slice.
    pub fn time(&self) -> f64 {
        let end = self.model.problem.end_time.unwrap_or(0.0);
        self.view.t.map_or(end, |t| t.clamp(0.0, end))
    }

    pub fn is_running(&self, animation: Animation) -> bool {
        self.motion.is_some_and(|motion| motion.animation == animation)
    }

    /// A plain number counts as typed, so that its slider works while the setup has a mistake.
    pub fn parameter_value(&self, index: usize) -> f64 {
        match self.setup.parameters()[index].value.trim().parse::<f64>() {
            Ok(value) if value.is_finite() => value,
            _ => self.model.parameters.get(index).copied().unwrap_or(0.0),
        }
    }

    /// Whether the compact view leaves out a panel of the explorer. It has only those that a link can name.
    pub fn leaves_out(&self, figure: Option<Figure>) -> bool {
        match (&self.embed, figure) {
            (None, _) => false,
            (Some(embed), Some(own)) => !embed.figures.contains(&own) && figure != self.view.enlarge,
            (Some(_), None) => true,
        }
    }

    /// Whether a panel of the explorer is in view.
    pub fn explores(&self, figure: Option<Figure>) -> bool {
        if self.view.tab != Tab::Explore {
            return false;
        }
        match self.view.enlarge.filter(|&enlarged| self.offers(&Setting::Enlarge(Some(enlarged)))) {
            Some(enlarged) => figure == Some(enlarged),
            None => !self.leaves_out(figure),
        }
    }

    /// The open lesson, and the index of its present step.
    pub fn lesson(&self) -> Option<(&Lesson, usize)> {
        let ViewSettings { lesson: name, checksum, .. } = &self.view;
        // A link from one file must not get the words of another.
        let lesson =
            self.lessons.named(name).filter(|_| checksum.is_empty() || *checksum == self.lessons.checksum(name))?;
        let step = self.view.step.unwrap_or(1).clamp(1, lesson.steps.len());
        Some((lesson, step - 1))
    }

    /// The view that the lesson's step points at, and the one that a presenter shows beside it.
    pub fn cited_figures(&self) -> Option<[Figure; 2]> {
        let (lesson, index) = self.lesson()?;
        let cited = Option::<Figure>::read(&lesson.steps[index].look)?;
        let companion = match cited {
            Figure::Slice => Figure::Mesh,
            Figure::Chart => Figure::Slice,
            // The chart is not of an adaptive mesh.
            _ if self.is_adaptive() => Figure::Slice,
            // With no error in sight and none refined in time, a step about the surface needs the button that plays it.
            Figure::Field if self.view.field != FieldKind::Error && self.view.refine != Refine::Time => Figure::Slice,
            Figure::Field | Figure::Mesh => Figure::Chart,
        };
        Some([cited, companion])
    }

    fn step(&self) -> Option<PageSnapshot> {
        self.lessons.step(&self.view.lesson, self.lesson()?.1, &self.view)
    }

    /// Whether anything differs from the lesson's step, other than that its answer or further controls are shown.
    pub fn has_left_step(&self) -> bool {
        let Some(step) = self.step() else { return false };
        let mut present = self.snapshot();
        present.view.set(Setting::Answer(step.view.answer));
        present.view.set(Setting::Pane(step.view.pane));
        // Links of earlier releases have none.
        present.view.set(Setting::Checksum(step.view.checksum.clone()));
        present != step
    }

    /// The pinned setup, unless a lesson has pinned it. Only the user's own outlasts the problem beside it.
    pub(super) fn own_pin(&self) -> Option<Setup> {
        self.pinned.clone().filter(|_| self.step().is_none_or(|step| step.pinned != self.pinned))
    }
}
