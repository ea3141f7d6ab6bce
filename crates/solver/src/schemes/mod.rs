//! The schemes that a method can name. Each is a rule that a backend applies.

mod central;
mod collocation;
mod fitted;
mod galerkin;
mod kind;
mod supg;
mod upwind;

pub use kind::SchemeKind;
pub(crate) use kind::{SchemeRule, Stencil};
