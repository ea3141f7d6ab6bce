//! Linear solvers for (λM + A)·y = load, with real or complex λ.

mod block;
mod gmres;
mod periodic;

pub(crate) use gmres::gmres;
pub(crate) use periodic::Factorisation;
