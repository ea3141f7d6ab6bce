//! The two kernels.

pub(crate) mod general;
pub(crate) mod linear;
