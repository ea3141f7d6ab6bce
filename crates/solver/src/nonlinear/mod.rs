//! Nonlinear equations F(x) = 0 in many unknowns, and ways to reach a solution from far away. Nothing here knows of
//! cells: a backend supplies the linear solves.

mod arclength;
mod continuation;
mod newton;
mod pseudo_time;

pub(crate) use arclength::{ARCLENGTH, SolutionCurve};
pub(crate) use continuation::{Advance, Branch, CONTINUATION, Lost};
pub(crate) use newton::{Converged, Diverged, Equations, NewtonOptions};
pub(crate) use pseudo_time::{PSEUDO_TIME, Relaxable};
