//! The form in which a long formula is printed. Written out, 30 parameters that each use the one before twice would be
//! 2³⁰ operations; as typed, they are one name.

use super::expression::{Expression, PartId, SyntaxTree};
use crate::Formula;
use crate::builder::Builder;
use crate::tree::{Bits, Id, Node};

/// So many names, numbers and operations always read back: they stay within the reader's limits of length and nesting.
const MOST_WRITTEN_OUT: usize = 200;

impl Builder {
    /// For each node: whether it is too long to print, with each shared part counted as often as it is used.
    pub fn too_long(&self) -> Vec<bool> {
        let mut lengths: Vec<usize> = Vec::with_capacity(self.size());
        for id in 0..self.size() {
            lengths.push(self.node(id).children().fold(1, |sum, child| sum.saturating_add(lengths[child])));
        }
        lengths.into_iter().map(|length| length > MOST_WRITTEN_OUT).collect()
    }

    fn name(&mut self, name: &str) -> Id {
        self.push(Node::Named(name.into(), Bits::new(f64::NAN)))
    }

    fn call_by_name(&mut self, name: &str, primes: u8, arguments: impl Iterator<Item = Id>) -> Id {
        let name = self.name(name);
        let arguments = arguments.reduce(|list, next| self.push(Node::List(list, next)));
        arguments.map_or(name, |arguments| self.push(Node::Applied(name, primes, arguments)))
    }
}

impl SyntaxTree {
    /// `root` with its parameters and `mod` left as names. It is for printing only, and has no value.
    pub fn abridged(&self, root: PartId) -> Option<Formula> {
        let is_below = self.below(root);
        let mut builder = Builder::default();
        let mut ids = vec![0; root + 1];
        let mut has_name = vec![false; root + 1];
        for part in (0..=root).filter(|&part| is_below[part]) {
            let expression = &self[part].expression;
            has_name[part] = match expression {
                // A constant is a name already, and keeps its value.
                Expression::Defined(definition) => !self[part].uses.is_constant() || definition.body.size() > 1,
                Expression::Applied(..) | Expression::Mod(..) => true,
                _ => expression.children().any(|child| has_name[child]),
            };
            let arguments = expression.children().map(|child| ids[child]);
            ids[part] = match *expression {
                Expression::Defined(ref definition) if has_name[part] => builder.name(&definition.name),
                Expression::Applied(ref definition, primes, _) => {
                    builder.call_by_name(&definition.name, primes, arguments)
                }
                Expression::Mod(..) => builder.call_by_name("mod", 0, arguments),
                Expression::Special(family, Some(order), _) if has_name[order] => {
                    builder.call_by_name(family.name(), 0, arguments)
                }
                Expression::Derivative(orders, a) if has_name[a] => match *builder.node(ids[a]) {
                    Node::Derivative(before, inner) => builder.push(Node::Derivative(before.plus(orders), inner)),
                    _ => builder.push(Node::Derivative(orders, ids[a])),
                },
                Expression::At(a, x, t) if has_name[a] => builder.push(Node::At(ids[a], ids[x], ids[t])),
                _ => builder.lower(expression, &ids).ok()?,
            };
        }
        Some(builder.finish(ids[root]))
    }
}
