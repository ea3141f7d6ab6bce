//! What the page and a worker say to each other. A task holds all that its outcome depends on.

use layerlab_plot::{ErrorField, Field, MeshView, Options, Slice};
use layerlab_setup::{Error, Note, Setup};
use layerlab_study::{Chart, Job, Plan, Row, Study, paper};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Task {
    /// A new time alone does not need the overview.
    Frame {
        request: Box<FrameRequest>,
        with_overview: bool,
    },
    Field(Setup, Options),
    ErrorMap(Setup, Options),
    LayerSizes(Setup),
    Plan(Setup, Box<Plan>),
    Rows(Job),
    Paper(paper::Job),
    SolutionCsv(Setup),
    MeshCsv(Setup),
}

impl Task {
    /// Whether it is of use to finish this when `wanted` is: a solve is, where only the time or the axis has changed.
    pub fn serves(&self, wanted: &Self) -> bool {
        match (self, wanted) {
            (Self::Frame { request: own, .. }, Self::Frame { request: wanted, .. }) => own.setup == wanted.setup,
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
pub enum Outcome {
    Frame(Box<Slice>, Option<Box<Overview>>),
    Field(Box<Field>),
    ErrorMap(Box<ErrorField>),
    Chart(Chart),
    Study(Box<Study>),
    Rows(Vec<Row>),
    Values(Vec<f64>),
    /// To be saved.
    File {
        name: String,
        text: String,
    },
}

/// What a solution shows at any time.
#[derive(Debug, Serialize, Deserialize)]
pub struct Overview {
    pub field: Field,
    pub mesh: MeshView,
    pub notes: Vec<Note>,
    /// Why the solution, or the pinned one, is not to be relied on.
    pub warnings: Vec<String>,
    pub cells: usize,
    pub unknowns: f64,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Reply {
    Ready,
    /// The share that is done. A worker sends 0 as soon as it takes a task, which shows that it is alive.
    Progress(f64),
    Done(Result<Outcome, Error>),
}
