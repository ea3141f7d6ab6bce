//! Puts the parts together: a [`Discretisation`] fixes the meshes, a [`Stepper`] marches, a [`Solution`] keeps it all.

mod cost;
mod discretisation;
mod of_pairs;
mod profile;
mod reference;
mod solution;
mod stability;
mod stepper;
mod steps;

pub use discretisation::Discretisation;
pub use profile::{Probe, Profile};
pub use solution::Solution;
pub use stepper::Stepper;
pub use steps::Steps;
