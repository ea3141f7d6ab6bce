//! The structure that a solver can use: sums of products g(t)·h(x), and the places where a formula is not smooth.

use crate::Formula;
use crate::builder::Builder;
use crate::function::Function;
use crate::tree::{Id, Node, Op};

/// A longer sum saves little over sampling the formula as it is.
const MAX_TERMS: usize = 12;
/// Bounds the search for narrow features in a very long formula.
const MAX_BENDS: usize = 256;
/// Bounds the operations of all divisors together. Each is a copy, so n nested ones take n²/2.
const MAX_SIZE_OF_DIVISORS: usize = 500_000;

/// The product of a factor in t and a factor in x.
#[derive(Clone, Copy)]
struct SeparableTerm {
    in_t: Id,
    in_x: Id,
}

type Terms = Vec<SeparableTerm>;

impl Formula {
    /// The pairs (g, h) with `self` = Σ g(t)·h(x), where a short sum of that kind can be read off.
    /// A factor from a branch that is never taken may be undefined where `self` is not.
    /// Serves `layerlab-solver` only.
    #[doc(hidden)]
    pub fn separated(&self) -> Option<Vec<(Self, Self)>> {
        let mut builder = Builder::from(self);
        let zero = builder.number(0.0);
        let one = builder.number(1.0);
        let uses = self.uses();
        let mut all: Vec<Terms> = Vec::with_capacity(self.size());
        for (id, node) in self.nodes.iter().enumerate() {
            let terms = match *node {
                _ if !uses[id].t => vec![SeparableTerm { in_t: one, in_x: id }],
                _ if !uses[id].x => vec![SeparableTerm { in_t: id, in_x: one }],
                Node::Neg(a) => builder.negated_terms(&all[a]),
                Node::Binary(Op::Add, a, b) => [&all[a][..], &all[b]].concat(),
                Node::Binary(Op::Sub, a, b) => [&all[a][..], &builder.negated_terms(&all[b])].concat(),
                Node::Binary(op @ (Op::Mul | Op::Chain), a, b) => builder.multiplied_terms(op, &all[a], &all[b]),
                Node::Binary(Op::Div, a, b) if all[b].len() == 1 => builder.multiplied_terms(Op::Div, &all[a], &all[b]),
                Node::If(condition, a, b) if !(uses[condition].x && uses[condition].t) => {
                    // The condition joins the factor that has its variable.
                    let mut terms = Terms::new();
                    for (branch, is_taken) in [(a, true), (b, false)] {
                        for mut term in all[branch].iter().copied() {
                            let factor = if uses[condition].t { &mut term.in_t } else { &mut term.in_x };
                            let masked = if is_taken {
                                Node::If(condition, *factor, zero)
                            } else {
                                Node::If(condition, zero, *factor)
                            };
                            *factor = builder.push(masked);
                            terms.push(term);
                        }
                    }
                    terms
                }
                _ => return None,
            };
            let terms = builder.merged_terms(terms);
            if terms.len() > MAX_TERMS {
                return None;
            }
            all.push(terms);
        }
        Some(all[self.root()].iter().map(|term| (builder.finish(term.in_t), builder.finish(term.in_x))).collect())
    }

    /// The denominators, whose zeros may be poles. Of many hundreds of nested ones, only the inner ones.
    /// Serves `layerlab-solver` only.
    #[doc(hidden)]
    pub fn divisors(&self) -> Vec<Self> {
        let (mut found, mut size) = (Vec::new(), 0);
        for node in self.nodes.iter() {
            if let Node::Binary(Op::Div, _, divisor) = *node
                && size < MAX_SIZE_OF_DIVISORS
            {
                let divisor = Self::below(&self.nodes, divisor);
                size += divisor.size();
                found.push(divisor);
            }
        }
        found
    }

    /// The parts that may bend sharply, each with the argument at whose roots and extrema it would.
    /// Serves `layerlab-solver` only.
    #[doc(hidden)]
    pub fn bends(&self) -> Vec<(Self, Self)> {
        if !self.uses_x() && !self.uses_t() {
            return Vec::new();
        }
        let mut builder = Builder::from(self);
        let mut found = Vec::new();
        for (id, node) in self.nodes.iter().enumerate() {
            match *node {
                // A wave bends everywhere, so no sample misses it.
                Node::Call(Function::Sin | Function::Cos, _) => {}
                Node::Call(_, argument) | Node::Special(_, argument) => found.push((id, argument)),
                Node::Binary(Op::Pow, base, exponent) => found.extend([(id, base), (id, exponent)]),
                Node::Binary(Op::Div, _, divisor) => {
                    let one = builder.number(1.0);
                    found.push((builder.binary(Op::Div, one, divisor), divisor));
                }
                _ => {}
            }
        }
        let uses = self.uses();
        found.retain(|&(_, argument)| uses[argument].x || uses[argument].t);
        found
            .into_iter()
            .take(MAX_BENDS)
            .map(|(part, argument)| (builder.finish(part), builder.finish(argument)))
            .collect()
    }

    /// Whether it has a branch or a step that depends on x. It may be continuous all the same.
    pub fn may_jump(&self) -> bool {
        self.nodes.iter().any(Node::may_jump)
            && self.nodes.iter().zip(self.uses()).any(|(node, uses)| uses.x && node.may_jump())
    }

    /// Formulas that change sign where this one may have a jump or a kink.
    /// Serves `layerlab-solver` only.
    #[doc(hidden)]
    pub fn switches(&self) -> Vec<Self> {
        let has_kink = |node: &Node| match node {
            Node::Special(special, _) => special.kinks().next().is_some(),
            _ => matches!(node, Node::Call(Function::Abs, _) | Node::Binary(Op::Min | Op::Max, ..)),
        };
        if !self.nodes.iter().any(|node| node.may_jump() || has_kink(node)) {
            return Vec::new();
        }
        let mut builder = Builder::from(self);
        let mut found = Vec::new();
        for node in self.nodes.iter() {
            found.push(match *node {
                Node::Call(Function::Abs | Function::Sign | Function::Heaviside, a) => a,
                Node::Call(Function::Floor | Function::Ceil, a) => {
                    let pi = builder.number(std::f64::consts::PI);
                    let angle = builder.binary(Op::Mul, pi, a);
                    builder.push(Node::Call(Function::Sin, angle))
                }
                Node::Binary(op, a, b) if op.is_comparison() || matches!(op, Op::Min | Op::Max) => {
                    builder.binary(Op::Sub, a, b)
                }
                _ => continue,
            });
        }
        for node in self.nodes.iter() {
            let Node::Special(special, argument) = node else { continue };
            for kink in special.kinks() {
                let kink = builder.number(kink);
                found.push(builder.binary(Op::Sub, *argument, kink));
            }
        }
        layerlab_sort::sort_by(&mut found, Ord::cmp);
        found.dedup();
        found.into_iter().map(|id| builder.finish(id)).collect()
    }
}

impl Builder {
    fn negated_terms(&mut self, terms: &Terms) -> Terms {
        terms.iter().map(|term| SeparableTerm { in_t: term.in_t, in_x: self.negated(term.in_x) }).collect()
    }

    fn multiplied_terms(&mut self, op: Op, left: &Terms, right: &Terms) -> Terms {
        let mut products = Terms::new();
        for a in left {
            for b in right {
                let in_t = self.simplified(op, a.in_t, b.in_t);
                let in_x = self.simplified(op, a.in_x, b.in_x);
                products.push(SeparableTerm { in_t, in_x });
            }
        }
        products
    }

    /// Adds up the terms that share their factor in t.
    fn merged_terms(&mut self, terms: Terms) -> Terms {
        let mut merged = Terms::new();
        for term in terms {
            match merged.iter_mut().find(|earlier| earlier.in_t == term.in_t) {
                Some(earlier) => earlier.in_x = self.simplified(Op::Add, earlier.in_x, term.in_x),
                None => merged.push(term),
            }
        }
        merged
    }
}
