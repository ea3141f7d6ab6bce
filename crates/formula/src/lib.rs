//! Formulas, [equations](Equation) and [whole problems](ProblemText) as people type them: in plain text, LaTeX or
//! Unicode, or as a program writes them.
//!
//! A formula is evaluated at a [`Point`], a layer point plus an offset, so that `(2 - x)/eps` keeps its digits where
//! `x` alone would round to 2.
//!
//! ```
//! use layerlab_formula::{Formula, Point, Scope};
//!
//! let scope = Scope::default().with("eps", 1e-20);
//! let layer = Formula::parse("exp(-(2 - x)/ε)", &scope)?;
//! let value = layer.value(Point::new(2.0, -1e-20), 0.0);
//! assert!((value - (-1.0_f64).exp()).abs() < 1e-15);
//! # Ok::<(), layerlab_formula::ParseError>(())
//! ```

#![deny(missing_docs)]

mod builder;
mod cancellation;
mod derivative;
mod enclosure;
mod equation;
mod error;
mod evaluate;
mod function;
mod greek;
mod key;
mod mathml;
mod names;
mod point;
mod print;
mod program;
mod read;
mod sampler;
mod scope;
mod separate;
mod special;
mod switch;
mod syntax;
mod table;
mod text;
mod tree;
mod variables;

pub use enclosure::Enclosure;
pub use equation::{Equation, Flux, Integral, Linear, LinearTerm, Place, Read, ResidualForm};
pub use error::ParseError;
pub use key::Key;
pub use point::Point;
pub use program::Program;
pub use sampler::Sampler;
pub use scope::Scope;
pub use text::{ProblemText, TextEntry};
pub use tree::Formula;

// A name of earlier releases.
pub use ResidualForm as Residual;
