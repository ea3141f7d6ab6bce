//! The structure that a solver can use: sums of products g(t)·h(x), and the places where a formula is not smooth.

use crate::Formula;
use crate::function::Function;
use crate::tree::{Builder, Id, Node, Op};

const MAX_TERMS: usize = 12;
const MAX_BENDS: usize = 256;

/// Factors in t and in x.
type Terms = Vec<(Id, Id)>;

impl Formula {
    /// The pairs (g, h) with `self` = Σ g(t)·h(x), where a short sum of that kind can be read off.
    /// A factor from a branch that is never taken may be undefined where `self` is not.
    pub fn separated(&self) -> Option<Vec<(Self, Self)>> {
        let mut builder = Builder::from(self);
        let (zero, one) = (builder.number(0.0), builder.number(1.0));
        let uses = self.uses();
        let mut all: Vec<Terms> = Vec::with_capacity(self.size());
        for (id, node) in self.nodes.iter().enumerate() {
            let terms = match *node {
                _ if !uses[id].t => vec![(one, id)],
                _ if !uses[id].x => vec![(id, one)],
                Node::Neg(a) => builder.negated_terms(&all[a]),
                Node::Binary(Op::Add, a, b) => [&all[a][..], &all[b]].concat(),
                Node::Binary(Op::Sub, a, b) => [&all[a][..], &builder.negated_terms(&all[b])].concat(),
                Node::Binary(op @ (Op::Mul | Op::Chain), a, b) => builder.multiplied_terms(op, &all[a], &all[b]),
                Node::Binary(Op::Div, a, b) if all[b].len() == 1 => builder.multiplied_terms(Op::Div, &all[a], &all[b]),
                Node::If(condition, a, b) if !(uses[condition].x && uses[condition].t) => {
                    let branches =
                        all[a].iter().map(|term| (term, true)).chain(all[b].iter().map(|term| (term, false)));
                    let masked = branches.map(|(&(g, h), taken)| {
                        let mut mask = |factor| {
                            let (then, otherwise) = if taken { (factor, zero) } else { (zero, factor) };
                            builder.push(Node::If(condition, then, otherwise))
                        };
                        if uses[condition].t { (mask(g), h) } else { (g, mask(h)) }
                    });
                    masked.collect()
                }
                _ => return None,
            };
            all.push(Some(builder.merged_terms(terms)).filter(|terms| terms.len() <= MAX_TERMS)?);
        }
        Some(all[self.root()].iter().map(|&(g, h)| (builder.finish(g), builder.finish(h))).collect())
    }

    /// The denominators, whose zeros may be poles.
    pub fn divisors(&self) -> Vec<Self> {
        let builder = Builder::from(self);
        let divisor =
            |node: &Node| if let Node::Binary(Op::Div, _, b) = *node { Some(builder.finish(b)) } else { None };
        self.nodes.iter().filter_map(divisor).collect()
    }

    /// The parts that may bend sharply, each with the argument at whose roots and extrema it would.
    pub fn bends(&self) -> Vec<(Self, Self)> {
        let mut builder = Builder::from(self);
        let mut found = Vec::new();
        for (id, node) in self.nodes.iter().enumerate() {
            match *node {
                // A wave bends everywhere, so no sample misses it.
                Node::Call(Function::Sin | Function::Cos, _) => {}
                Node::Call(_, argument) => found.push((id, argument)),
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

    /// Formulas that change sign where this one may have a jump or a kink.
    pub fn switches(&self) -> Vec<Self> {
        let mut builder = Builder::from(self);
        let mut found = Vec::new();
        for node in &self.nodes {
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
        found.sort_unstable();
        found.dedup();
        found.into_iter().map(|id| builder.finish(id)).collect()
    }
}

impl Builder {
    fn negated_terms(&mut self, terms: &Terms) -> Terms {
        terms.iter().map(|&(g, h)| (g, self.negated(h))).collect()
    }

    fn multiplied_terms(&mut self, op: Op, left: &Terms, right: &Terms) -> Terms {
        let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
        pairs.map(|(a, b)| (self.simplified(op, a.0, b.0), self.simplified(op, a.1, b.1))).collect()
    }

    /// Adds up the terms that share their factor in t.
    fn merged_terms(&mut self, terms: Terms) -> Terms {
        let mut merged = Terms::new();
        for (g, h) in terms {
            match merged.iter_mut().find(|term| term.0 == g) {
                Some(term) => term.1 = self.simplified(Op::Add, term.1, h),
                None => merged.push((g, h)),
            }
        }
        merged
    }
}
