//! Formulas as plain text, and the bracketing rules that text and MathML share.

use crate::Formula;
use crate::tree::{Id, Node, Op};
use crate::variables::Notation;
use std::fmt;

/// Chained comparisons and derivatives repeat an operand that has no name, so nesting them doubles the text at each level.
pub(crate) const LONGEST_PIECE: usize = 200_000;

pub(crate) const PERIODIC: &str = "periodic";

/// How tightly a piece of text holds together.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Binding {
    Or,
    And,
    Comparison,
    Sum,
    Sign,
    Product,
    Power,
    Atom,
}

/// An operator's own binding, and what its operands need to go without brackets.
pub(crate) struct Bindings {
    pub own: Binding,
    pub left: Binding,
    pub right: Binding,
}

impl Op {
    pub(crate) fn bindings(self) -> Bindings {
        use Binding::*;
        match self {
            Self::Add | Self::Sub => Bindings { own: Sum, left: Sum, right: Product },
            Self::Mul | Self::Chain | Self::Div => Bindings { own: Product, left: Sign, right: Power },
            Self::Pow => Bindings { own: Power, left: Atom, right: Atom },
            Self::Min | Self::Max => Bindings { own: Atom, left: Or, right: Or },
            Self::And => Bindings { own: And, left: And, right: Comparison },
            Self::Or => Bindings { own: Or, left: Or, right: And },
            _ => Bindings { own: Comparison, left: Sum, right: Sum },
        }
    }

    pub(crate) fn text(self) -> &'static str {
        match self {
            Self::Add => " + ",
            Self::Sub => " - ",
            Self::Mul | Self::Chain => "*",
            Self::Div => "/",
            Self::Pow => "^",
            Self::Min => "min",
            Self::Max => "max",
            Self::Less => " < ",
            Self::LessEqual => " <= ",
            Self::Greater => " > ",
            Self::GreaterEqual => " >= ",
            Self::Equal => " == ",
            Self::Unequal => " != ",
            Self::And => " and ",
            Self::Or => " or ",
        }
    }
}

#[derive(Clone)]
pub(crate) struct Fragment {
    pub text: String,
    pub binding: Binding,
}

/// The pieces written so far. A piece is handed over, not copied, at its last use.
pub(crate) struct Fragments {
    pieces: Vec<Fragment>,
    uses_left: Vec<usize>,
    brackets: [&'static str; 2],
}

impl Fragments {
    /// Writes `formula` from the leaves up; in brackets, unless it binds `at_least` so tightly.
    pub fn write(
        formula: &Formula,
        [open, close, ellipsis]: [&'static str; 3],
        at_least: Binding,
        node: impl Fn(&Node, &mut Self) -> Fragment,
    ) -> String {
        let formula = formula.printed();
        let mut uses_left = vec![0; formula.size()];
        for child in formula.nodes.iter().flat_map(Node::children) {
            uses_left[child] += 1;
        }
        uses_left[formula.root()] += 1;
        let mut pieces = Self { pieces: Vec::new(), uses_left, brackets: [open, close] };
        for own in formula.nodes.iter() {
            let mut piece = node(own, &mut pieces);
            if piece.text.len() > LONGEST_PIECE {
                piece.text = ellipsis.into();
            }
            pieces.pieces.push(piece);
        }
        pieces.take(formula.root(), at_least)
    }

    pub fn binding(&self, id: Id) -> Binding {
        self.pieces[id].binding
    }

    /// The text of a piece, in brackets unless it binds `at_least` so tightly.
    pub fn take(&mut self, id: Id, at_least: Binding) -> String {
        self.uses_left[id] -= 1;
        let piece = &mut self.pieces[id];
        let text = if self.uses_left[id] == 0 { std::mem::take(&mut piece.text) } else { piece.text.clone() };
        let [open, close] = self.brackets;
        if piece.binding < at_least { format!("{open}{text}{close}") } else { text }
    }

    pub fn whole(&mut self, id: Id) -> String {
        self.take(id, Binding::Or)
    }
}

pub(crate) fn number_text(value: f64) -> String {
    if value == 0.0 || (1e-4..1e7).contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") }
}

pub(crate) fn side_text(side: i8) -> &'static str {
    if side > 0 { "+" } else { "-" }
}

fn text(node: &Node, pieces: &mut Fragments, notation: &Notation) -> Fragment {
    let (text, binding) = match *node {
        Node::Number(value) => {
            (number_text(value.get()), if value.get() < 0.0 { Binding::Sign } else { Binding::Atom })
        }
        Node::Named(ref name, _) | Node::Unknown(ref name) | Node::Dummy(ref name) => (name.to_string(), Binding::Atom),
        Node::X => (notation.variables.space().into(), Binding::Atom),
        Node::T => (notation.variables.time().into(), Binding::Atom),
        Node::Neg(a) => (format!("-{}", pieces.take(a, Binding::Power)), Binding::Sign),
        Node::Call(function, a) => (format!("{}({})", function.name(), pieces.whole(a)), Binding::Atom),
        Node::Special(ref special, a) => {
            let order = special.order().map(|order| number_text(order) + ", ").unwrap_or_default();
            (format!("{}({order}{})", special.name(), pieces.whole(a)), Binding::Atom)
        }
        Node::Binary(op @ (Op::Min | Op::Max), a, b) => {
            (format!("{}({}, {})", op.text(), pieces.whole(a), pieces.whole(b)), Binding::Atom)
        }
        Node::Binary(op, a, b) => {
            let Bindings { own, left, right } = op.bindings();
            (pieces.take(a, left) + op.text() + &pieces.take(b, right), own)
        }
        Node::If(a, b, c) => {
            (format!("if({}, {}, {})", pieces.whole(a), pieces.whole(b), pieces.whole(c)), Binding::Atom)
        }
        Node::Derivative(orders, a) => (pieces.take(a, Binding::Atom) + &notation.mark(orders), Binding::Atom),
        Node::Applied(name, primes, a) => {
            (format!("{}{}({})", pieces.whole(name), "'".repeat(primes.into()), pieces.whole(a)), Binding::Atom)
        }
        Node::List(a, b) | Node::Differential(a, b) => {
            (format!("{}, {}", pieces.whole(a), pieces.whole(b)), Binding::Or)
        }
        Node::Integral(a, b, c) => {
            (format!("int({}, {}, {})", pieces.whole(a), pieces.whole(b), pieces.whole(c)), Binding::Atom)
        }
        Node::Side(side, a) => (pieces.take(a, Binding::Sign) + side_text(side), Binding::Or),
        Node::Dirac(a) => (format!("dirac({})", pieces.whole(a)), Binding::Atom),
        Node::Periodic => (PERIODIC.into(), Binding::Atom),
        Node::At(a, x, t) => {
            let function = pieces.take(a, Binding::Atom);
            let [x, t] = [x, t].map(|id| pieces.whole(id));
            (
                if notation.has_time || t != notation.variables.time() {
                    format!("{function}({x}, {t})")
                } else {
                    format!("{function}({x})")
                },
                Binding::Atom,
            )
        }
    };
    Fragment { text, binding }
}

impl Formula {
    pub(crate) fn text(&self, notation: &Notation) -> String {
        Fragments::write(self, ["(", ")", "…"], Binding::Or, |node, pieces| text(node, pieces, notation))
    }
}

/// Plain text that reads back as the same formula. In a long one, the functions of its scope keep their names.
impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(&Notation::default()))
    }
}
