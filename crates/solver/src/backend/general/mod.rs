//! The kernel for any [`Model`](crate::model::Model): nonlinear equations, systems and delays.
//!
//! | Files | Job |
//! |---|---|
//! | `assembler`, `jacobian`, `matrices` | the equations on one mesh, at one time |
//! | `slab`, `iteration` | the stages of a step together, as equations for `nonlinear` |
//! | `find`, `path`, `fold`, `steady` | a stationary solution, on a mesh that adapts |
//! | `march`, `trial`, `events`, `growth` | steps in time, on meshes that adapt |
//! | `fixed_mesh` | a given mesh, with any scheme; a plain problem comes here for those that the tuned kernel lacks |
//! | `layers`, `bends` | the layers of a solution |

mod adaptive;
mod assembler;
mod bends;
mod breakdown;
mod differences;
mod end_layers;
mod events;
mod excursions;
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
