//! The kernel for a [`Model`](crate::model::Model) of mixed order, with conditions of any kind: collocation at Gauss's
//! points (de Boor and Swartz, 1973; Ascher, Christiansen and Russell, 1979).
//!
//! | Files | Job |
//! |---|---|
//! | `basis`, `cells`, `piecewise`, `evaluation` | the polynomials |
//! | `compiled`, `integrals`, `system`, `jacobian`, `factors` | the equations on some cells, at one time |
//! | `symbol`, `grading`, `assessment` | where cells are needed |
//! | `steady`, `refine`, `start`, `find`, `eigenvalues`, `mode` | a boundary value problem |
//! | `initial_value` | a march in x |
//! | `step`, `marcher`, `march`, `posed` | steps in time |
//! | `solver`, `cut`, `adaptive` | pairs of solutions, on a cut that moves out |
//! | `trajectory`, `pair`, `outcome`, `observed` | what the rest of the solver reads |

mod adaptive;
mod assessment;
mod basis;
mod cells;
mod compiled;
mod cut;
mod eigenvalues;
mod evaluation;
mod factors;
mod find;
mod grading;
mod initial_value;
mod integrals;
mod jacobian;
mod march;
mod marcher;
mod mode;
mod observed;
mod options;
mod outcome;
mod pair;
mod piecewise;
mod posed;
mod refine;
mod solver;
mod start;
mod steady;
mod step;
mod symbol;
mod system;
mod trajectory;

pub(crate) use adaptive::CollocationBackend;
pub use eigenvalues::{Counting, Spectrum};
pub(crate) use outcome::Collocated;
pub(crate) use trajectory::Trajectory;
