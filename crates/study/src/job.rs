//! The piece of work that a study hands out and a lab computes.

use crate::Measure;
use layerlab_setup::Setup;
use serde::{Deserialize, Serialize};

/// Rows that are computed together, on any thread or worker: see [`crate::Lab::run`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Job {
    /// The index in the study of each of `setups`.
    pub(crate) rows: Vec<usize>,
    pub(crate) setups: Vec<Setup>,
    #[serde(default)]
    pub(crate) measure: Measure,
    /// See [`crate::Plan::nodal`].
    #[serde(default)]
    pub(crate) nodal: bool,
}
