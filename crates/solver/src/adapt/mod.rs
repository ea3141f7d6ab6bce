//! Solves to a tolerance, and finds the references that tell the error of any other solution. One loop serves both
//! backends.

mod entry;
mod obstacle;
mod options;
mod search;

pub use entry::Adapted;
