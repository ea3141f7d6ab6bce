//! An equation as MathML, in pieces between which a line may break.

use super::Equation;
use crate::Formula;
use crate::print::Binding;
use crate::tree::{Id, Node, Op};

/// A longer sum is one piece, since each piece costs a pass over the whole equation.
const MOST_PIECES: usize = 24;

impl Equation {
    /// The terms of both sides, each as MathML with the sign or the `=` before it. They hold none of the typed text
    /// but checked names.
    pub fn mathml(&self) -> Vec<String> {
        let mut pieces = self.terms("", self.left);
        if let Some(right) = self.right {
            pieces.extend(self.terms("<mo form=\"infix\">=</mo>", right));
        }
        pieces
    }

    fn terms(&self, before: &str, side: Id) -> Vec<String> {
        let side = self.printed(side);
        let mut sum = side.root();
        let markup = |id: Id, at_least: Binding| Formula::below(&side.nodes, id).markup(&self.tree.notation, at_least);
        let mut pieces = Vec::new();
        while let Node::Binary(op @ (Op::Add | Op::Sub), rest, last) = side.nodes[sum]
            && pieces.len() < MOST_PIECES
        {
            let sign = if op == Op::Add { '+' } else { '−' };
            pieces.push(format!("<mo form=\"infix\">{sign}</mo>{}", markup(last, Binding::Product)));
            sum = rest;
        }
        pieces.push(format!("{before}{}", markup(sum, Binding::Sum)));
        pieces.reverse();
        pieces
    }
}
