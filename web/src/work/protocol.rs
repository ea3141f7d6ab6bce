//! What the page and a worker say to each other. A task holds all that its outcome depends on.
//!
//! Variants have no named fields, since the code that reads each name would add to the download.

use layerlab_plot::{ErrorField, MeshView, Options, SampledField, Slice};
use layerlab_setup::{AccuracyReport, Note, Setup, SetupError};
use layerlab_study::{Chart, Check, Job, Plan, Row, Study, ValuesFile, paper};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Task {
    Frame(Box<FrameRequest>, Depth),
    Field(Setup, Options),
    OverEps(Setup, Options),
    ErrorMap(Setup, Options),
    /// Of the gallery's exhibit with this index.
    Sketch(usize),
    LayerSizes(Setup),
    Plan(Setup, Box<Plan>),
    Rows(Job),
    Paper(paper::PaperJob),
    SolutionCsv(Setup),
    SliceCsv(Box<FrameRequest>),
    /// At this time.
    MeshCsv(Setup, f64),
    Check(Setup, Vec<ValuesFile>),
}

/// How much of a frame is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Depth {
    /// Enough for a new time.
    Slice,
    Overview,
    /// The overview with the error, which takes several solves. It waits until the sliders rest.
    Estimate,
}

impl Task {
    /// Whether it is of use to finish this when `wanted` is: a solve is, where only the time or the axis has changed.
    pub fn serves(&self, wanted: &Self) -> bool {
        match (self, wanted) {
            (Self::Frame(own, _), Self::Frame(wanted, _)) => own.setup == wanted.setup,
            _ => self == wanted,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FrameRequest {
    pub setup: Setup,
    pub pinned: Option<Setup>,
    pub options: Options,
    pub t: f64,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum TaskOutcome {
    Frame(Box<Slice>, Option<Box<Overview>>),
    Field(Box<SampledField>),
    ErrorMap(Box<ErrorField>),
    Sketch(String),
    Chart(Chart),
    Study(Box<Study>),
    Rows(Vec<Row>),
    Values(Vec<f64>),
    Check(Box<Check>),
    /// The name and the text of a file to save.
    File(String, String),
}

/// What a solution shows at any time.
#[derive(Debug, Serialize, Deserialize)]
pub struct Overview {
    pub field: SampledField,
    pub mesh: MeshView,
    /// The kind of problem and its layers, in words.
    pub reading: String,
    pub notes: Vec<Note>,
    /// Once it is final: the setup without the keys that had no effect.
    pub used: Option<Setup>,
    /// Why the solution is not to be relied on at any time.
    pub warning: Option<String>,
    pub pinned_warning: Option<String>,
    pub accuracy: Option<AccuracyReport>,
    /// The solver is still on its way to the tolerance.
    pub is_interim: bool,
    /// It is what a link will open: neither on its way, nor followed from another ε.
    pub is_settled: bool,
    /// Nothing more is to be computed: no finer mesh, no estimate, and no cold start after a drag.
    pub is_final: bool,
    pub cells: usize,
    /// k and q.
    pub degrees: [usize; 2],
    pub unknowns: f64,
    /// The part of the domain that the figures show.
    pub window: [f64; 2],
    /// Of an eigenvalue problem: from the first to a little beyond its mode.
    pub eigenvalues: Vec<f64>,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Reply {
    Ready,
    /// The share that is done. A worker sends 0 as soon as it takes a task, which shows that it is alive.
    Progress(f64),
    /// The best answer so far, while a tolerance is not yet reached.
    Interim(TaskOutcome),
    Done(Result<TaskOutcome, SetupError>),
}
