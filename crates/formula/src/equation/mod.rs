//! Differential equations and their conditions, as people type them.

mod linear;
mod read;
mod typeset;
mod unknown;

pub use linear::{Linear, LinearTerm, Place};

use crate::tree::{Builder, Id};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

/// An equation in one unknown function of x and t, or a condition on that function.
///
/// ```
/// use layerlab_formula::{Equation, Scope};
///
/// let equation = Equation::parse(r"-\varepsilon \frac{d^2 y}{dx^2} + y(x - 1) = 1", &Scope::default().with("eps", 0.1))?;
/// assert_eq!(equation.to_string(), "-eps*y'' + y(x - 1) = 1");
/// assert_eq!(equation.linear()?.terms.len(), 2);
/// # Ok::<(), layerlab_formula::ParseError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Equation {
    tree: Arc<Tree>,
    left: Id,
    /// `None` where there is no `=`.
    right: Option<Id>,
    span: Range<usize>,
}

/// All that was read from one text.
#[derive(Debug)]
struct Tree {
    builder: Builder,
    unknown: Arc<str>,
    /// Where some of the nodes stand in the text.
    spans: Vec<(Id, Range<usize>)>,
    /// Then derivatives are written with subscripts, and places with their time.
    has_time: bool,
}

impl Equation {
    /// The name that is differentiated.
    pub fn unknown(&self) -> &str {
        &self.tree.unknown
    }

    /// Whether it has an `=`. Without one, the right-hand side is 0.
    pub fn has_right_side(&self) -> bool {
        self.right.is_some()
    }

    /// Where it stands in the text, counted in characters.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// Where a node stands; where it stands twice, the first time within this equation.
    fn span_of(&self, id: Id) -> Range<usize> {
        let found = self.tree.spans.iter().find(|(own, span)| *own == id && self.span.contains(&span.start));
        found.map_or(self.span(), |(_, span)| span.clone())
    }
}

/// Plain text that reads back as the same equation.
impl fmt::Display for Equation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let side = |id: Id| self.tree.builder.finish(id).text(self.tree.has_time);
        match self.right {
            Some(right) => write!(f, "{} = {}", side(self.left), side(right)),
            None => f.write_str(&side(self.left)),
        }
    }
}
