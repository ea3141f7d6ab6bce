//! Solves to a tolerance, and tells the error of any solution.
//!
//! A round solves twice on one grid, the second time two degrees higher. Three things can make the two agree and
//! both be wrong, and each has its guard: layers that the grid misses (`start`), data that its samples miss (`data`),
//! and bad conditioning (`conditioning`). A problem that is not plain has its own solver and guards, and `pairs` makes
//! rounds of what that gives.

mod estimate;

pub use estimate::{Adapted, Estimate, Uncertainty};
