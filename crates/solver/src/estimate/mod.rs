//! The error of a solution.

mod blur;
mod cancellation;
mod distance;
mod jumps;
mod linear_jumps;
mod round;

pub(crate) use distance::distance;
pub(crate) use jumps::{Jumps, change_at, clashes, jump_in_space, jumps_in_time};
pub(crate) use linear_jumps::check_exact;
pub(crate) use round::{Round, least_round_off};
