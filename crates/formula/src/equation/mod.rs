//! Differential equations and their conditions, as people type them.

mod linear;
mod nonlocal;
mod read;
mod residual;
mod typeset;

pub use linear::{Linear, LinearTerm, Place};
pub use residual::{Flux, Integral, Read, ResidualForm};

use crate::builder::Builder;
use crate::tree::{Bits, Id, Node, Op};
use crate::variables::Notation;
use crate::{Formula, ParseError};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

const INFINITY: Node = Node::Number(Bits::new(f64::INFINITY));

/// An equation in unknown functions of x and t, or a condition on them.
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
    tree: Arc<ParsedSystem>,
    /// The index of its own unknown.
    own: usize,
    left: Id,
    /// `None` where there is no `=`.
    right: Option<Id>,
    span: Range<usize>,
}

/// All that was read from one text.
#[derive(Debug)]
struct ParsedSystem {
    builder: Builder,
    /// In the order of the equations.
    unknowns: Vec<Arc<str>>,
    /// Where some of the nodes stand in the text.
    spans: Vec<(Id, Range<usize>)>,
    /// How the sides that are too long to write out are printed.
    abridged: Vec<(Id, Formula)>,
    notation: Notation,
    remarks: Vec<String>,
    unknown_constants: Vec<Arc<str>>,
}

impl Equation {
    /// The name that is differentiated. In a system, each equation takes the one with its highest derivative, of those
    /// that the equations before it have left.
    pub fn unknown(&self) -> &str {
        &self.tree.unknowns[self.own]
    }

    /// The variables in space and in time, as they are printed: x and t, or such as ξ and τ.
    pub fn variables(&self) -> [String; 2] {
        self.tree.notation.variables.symbols()
    }

    /// Where its text might have been read in another way: a sentence with both readings for each such place.
    pub fn remarks(&self) -> &[String] {
        &self.tree.remarks
    }

    fn index_of(&self, unknown: &str) -> usize {
        self.tree.unknowns.iter().position(|name| **name == *unknown).unwrap_or(0)
    }

    /// The side `id` in the form that is printed.
    fn printed(&self, id: Id) -> Formula {
        let abridged = self.tree.abridged.iter().find(|(side, _)| *side == id);
        abridged.map_or_else(|| self.tree.builder.finish(id), |(_, formula)| formula.clone())
    }

    /// A builder that has the left side less the right, and that node.
    fn difference(&self) -> (Builder, Id) {
        let mut builder = self.tree.builder.clone();
        let root = self.right.map_or(self.left, |right| builder.binary(Op::Sub, self.left, right));
        (builder, root)
    }

    /// What the `argument` of the unknown at the node `id` says of `variable`.
    fn place(&self, id: Id, argument: &Formula, variable: &Node) -> Result<Place, ParseError> {
        let refuse = |message: &str| Err(ParseError::new(self.span_of(id), message));
        let is_known = !argument.has_unknown();
        if argument.uses_any(&self.tree.unknown_constants) && (argument.uses_x() || *variable == Node::T) {
            return refuse("a shift or a time cannot hold an unknown constant");
        }
        let place = match argument.shift_of(variable) {
            Some(shift) if is_known => Place::Shifted(shift),
            None if is_known && !argument.uses_x() && !argument.uses_t() => {
                Place::Fixed(argument.value(0.0.into(), 0.0))
            }
            _ => return refuse("a shift must be constant: the arguments are x and t, each plus a number"),
        };
        match place {
            Place::Shifted(value) | Place::Fixed(value) if value.is_finite() => Ok(place),
            Place::Fixed(value) if *variable == Node::X && argument.nodes.contains(&INFINITY) && !value.is_nan() => {
                Ok(place)
            }
            _ => refuse("this place is not finite"),
        }
    }

    /// Whether it is the condition `periodic`, which has no sides.
    pub fn is_periodic(&self) -> bool {
        *self.tree.builder.node(self.left) == Node::Periodic
    }

    /// Whether it has a term with `dirac`.
    pub fn has_point_source(&self) -> bool {
        self.find(|node| matches!(node, Node::Dirac(_))).is_some()
    }

    /// The first node of its sides that `accept` takes.
    fn find(&self, accept: impl Fn(&Node) -> bool) -> Option<Id> {
        let builder = &self.tree.builder;
        let within = |side: Id| {
            let needed = builder.needed_for(side);
            (0..=side).find(|&id| needed[id] && accept(builder.node(id)))
        };
        within(self.left).or_else(|| within(self.right?))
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

/// Plain text that reads back as the same equation. In a long side, the functions of its scope keep their names.
impl fmt::Display for Equation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let side = |id: Id| self.printed(id).text(&self.tree.notation);
        match self.right {
            Some(right) => write!(f, "{} = {}", side(self.left), side(right)),
            None => f.write_str(&side(self.left)),
        }
    }
}
