//! Nonlinear equations, systems and delays: all that is no plain [`crate::Problem`].
//!
//! `assembler` and `jacobian` give the equations on one mesh, `slab` joins the stages of a step, and `iteration` solves
//! them. Around that, `find` and `path` search for a stationary solution, and `march` steps through time. Both divide
//! a `tree` of cells, guided by `indicator` and `unseen`. `given` solves on a fixed mesh, with any scheme; a plain
//! problem comes here for those that the linear solver lacks.

mod adaptive;
mod assembler;
mod bends;
mod breakdown;
mod differences;
mod end_layers;
mod events;
mod failure;
mod find;
mod fixed_mesh;
mod fold;
mod growth;
mod history;
mod indicator;
mod integrator;
mod interpolation;
mod iteration;
mod jacobian;
mod layers;
mod march;
mod matrices;
mod options;
mod path;
mod pilot;
mod points;
mod response;
mod slab;
mod solver;
mod start;
mod state;
mod steady;
mod transfer;
mod trapezoid;
mod trial;
mod unseen;

pub(crate) use adaptive::GeneralBackend;
pub(crate) use differences::check_for_differences;
pub(crate) use fixed_mesh::FixedMesh;
pub(crate) use history::History;
pub(crate) use pilot::Pilot;
pub(crate) use state::{DofLayout, State};
