//! Nonlinear equations, systems and delays: all that is no plain [`crate::Problem`].
//!
//! `galerkin` and `jacobian` give the equations on one mesh, `slab` joins the stages of a step, and `iteration` solves
//! them. Around that, `find` and `path` search for a stationary solution, and `march` steps through time. Both divide
//! a `tree` of cells, guided by `roughness` and `unseen`. `given` solves on a fixed mesh, with any scheme; a plain
//! problem comes here for those that the linear solver lacks.

mod differences;
mod find;
mod galerkin;
mod given;
mod growth;
mod history;
mod iteration;
mod jacobian;
mod layers;
mod march;
mod matrices;
mod path;
mod pilot;
mod reading;
mod response;
mod roughness;
mod schedule;
mod shapes;
mod sites;
mod slab;
mod solver;
mod start;
mod state;
mod steady;
mod terms;
mod transfer;
mod trapezoid;
mod tree;
mod unseen;

pub(crate) use differences::check_for_differences;
pub(crate) use given::Given;
pub(crate) use history::History;
pub(crate) use layers::Shape;
pub(crate) use pilot::{Pilot, ROUGHLY_IN_TIME};
pub(crate) use slab::scales_for;
pub(crate) use solver::{Pair, RAISE, Solver};
pub(crate) use state::{Layout, State};
pub(crate) use terms::Terms;
