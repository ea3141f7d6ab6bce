//! dG(q) in time: its small matrices, the solve of one step's stages, and their storage.

mod coupled;
mod decoupled;
mod dg;
pub(crate) mod jumps;
mod stages;
mod steps;

pub(crate) use coupled::{Coupled, Failure, Patience, System};
pub(crate) use decoupled::Decoupled;
pub use decoupled::Work;
pub(crate) use dg::Dg;
pub(crate) use jumps::Jumps;
pub(crate) use stages::Stages;
pub(crate) use steps::TimeSteps;
