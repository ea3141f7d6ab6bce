//! A linear equation as a sum of terms, each with its coefficient. The outermost derivative of a product is not
//! multiplied out: where a coefficient jumps, (p·u′)′ and p·u″ + p′·u′ are different equations.

use super::Equation;
use crate::builder::Builder;
use crate::tree::{Id, Node, Op, Orders};
use crate::{Formula, ParseError};
use std::ops::Range;

const MAX_TERMS: usize = 64;

/// Σ `terms` = `source`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Linear {
    /// In the order of the text. Terms that differ only in `factor` are one.
    pub terms: Vec<LinearTerm>,
    /// All that has no unknown in it.
    pub source: Formula,
}

/// `factor`·w or, with `inner`, `factor`·∂ₓ(`inner`·w). Here w is a derivative of the unknown, at a place and a time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LinearTerm {
    /// The coefficient outside the derivative.
    pub factor: Formula,
    /// The coefficient under the outermost derivative in x, where there is one.
    pub inner: Option<Formula>,
    /// The index of the unknown, in the order of the equations.
    pub unknown: usize,
    /// How often w is differentiated by x.
    pub x_order: usize,
    /// And by t.
    pub t_order: usize,
    /// The place at which w is read.
    pub x: Place,
    /// The time at which it is read.
    pub t: Place,
    /// Where the term stands in the text.
    pub span: Range<usize>,
}

/// An argument of the unknown.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Place {
    /// The variable plus this.
    Shifted(f64),
    /// This number.
    Fixed(f64),
}

/// What a part reads of the unknown.
#[derive(Clone, Copy, PartialEq)]
struct Operand {
    unknown: usize,
    orders: Orders,
    places: [Place; 2],
    inner: Option<Id>,
}

#[derive(Clone, Copy)]
struct Summand {
    /// `None` for the known part.
    read: Option<Operand>,
    factor: Id,
    /// The node that the text of this part became.
    origin: Id,
}

struct Collector<'a> {
    equation: &'a Equation,
    builder: Builder,
    zero: Id,
    one: Id,
}

impl Equation {
    /// Whether each unknown stands only in sums, and in products with what is known.
    pub fn is_linear(&self) -> bool {
        let (builder, root) = self.difference();
        builder.degrees(root, |node| matches!(node, Node::Unknown(_)))[root] < 2
    }

    /// Collects the terms. The error points at what is not linear, or is no such term: an integral, a point source, a
    /// one-sided limit, or `periodic`.
    pub fn linear(&self) -> Result<Linear, ParseError> {
        if let Some(id) =
            self.find(|node| matches!(node, Node::Integral(..) | Node::Dirac(_) | Node::Side(..) | Node::Periodic))
        {
            return Err(ParseError::new(
                self.span_of(id),
                "this is no multiple of a value or a derivative at one place",
            ));
        }
        let (mut builder, root) = self.difference();
        let needed = builder.needed_for(root);
        let mut collector = Collector { equation: self, zero: builder.number(0.0), one: builder.number(1.0), builder };
        let mut sums: Vec<Vec<Summand>> = Vec::new();
        for id in 0..=root {
            sums.push(if needed[id] { collector.parts_of(id, &sums)? } else { Vec::new() });
            if sums[id].len() > MAX_TERMS {
                return Err(collector.error(id, format!("an equation may have at most {MAX_TERMS} different terms")));
            }
        }
        let mut linear = Linear { terms: Vec::new(), source: Formula::constant(0.0) };
        for part in &sums[root] {
            let factor = collector.builder.finish(part.factor);
            match part.read {
                Some(Operand { unknown, orders, places: [x, t], inner }) => linear.terms.push(LinearTerm {
                    unknown,
                    factor,
                    inner: inner.map(|inner| collector.builder.finish(inner)),
                    x_order: orders.x.into(),
                    t_order: orders.t.into(),
                    x,
                    t,
                    span: self.span_of(part.origin),
                }),
                None => linear.source = -&factor,
            }
        }
        Ok(linear)
    }
}

impl Builder {
    /// For each node up to `root`: 0 if it is without those that `counts` accepts, 1 if it is linear in them, else 2.
    pub(super) fn degrees(&self, root: Id, counts: fn(&Node) -> bool) -> Vec<u8> {
        let mut degrees: Vec<u8> = Vec::with_capacity(root + 1);
        for id in 0..=root {
            let highest = self.node(id).children().map(|child| degrees[child]).max().unwrap_or(0);
            degrees.push(match *self.node(id) {
                ref node if counts(node) => 1 + highest.min(1),
                Node::Neg(_) | Node::Derivative(..) | Node::At(..) | Node::Binary(Op::Add | Op::Sub, ..) => highest,
                Node::Differential(..) => highest,
                Node::Integral(_, low, high) if degrees[low] + degrees[high] == 0 => highest,
                Node::Binary(Op::Mul, a, b) => (degrees[a] + degrees[b]).min(2),
                Node::Binary(Op::Div, _, known) | Node::If(known, ..) if degrees[known] == 0 => highest,
                _ => 2 * highest.min(1),
            });
        }
        degrees
    }
}

fn is_known(sum: &[Summand]) -> bool {
    sum.iter().all(|part| part.read.is_none())
}

impl Collector<'_> {
    fn error(&self, id: Id, message: impl Into<String>) -> ParseError {
        ParseError::new(self.equation.span_of(id), message)
    }

    fn parts_of(&mut self, id: Id, sums: &[Vec<Summand>]) -> Result<Vec<Summand>, ParseError> {
        let node = self.builder.node(id).clone();
        let parts = match node {
            Node::Unknown(name) => {
                let unknown = self.equation.index_of(&name);
                let read =
                    Operand { unknown, orders: Orders::default(), places: [Place::Shifted(0.0); 2], inner: None };
                vec![Summand { read: Some(read), factor: self.one, origin: id }]
            }
            _ if node.children().all(|child| is_known(&sums[child])) => {
                vec![Summand { read: None, factor: id, origin: id }]
            }
            Node::Neg(a) => self.each(&sums[a], Builder::negated),
            Node::Binary(Op::Add, a, b) => [&sums[a][..], &sums[b]].concat(),
            Node::Binary(Op::Sub, a, b) => [sums[a].clone(), self.each(&sums[b], Builder::negated)].concat(),
            Node::Binary(Op::Mul, a, b) if is_known(&sums[a]) => {
                self.each(&sums[b], |builder, factor| builder.simplified(Op::Mul, a, factor))
            }
            Node::Binary(op @ (Op::Mul | Op::Div), a, b) if is_known(&sums[b]) => {
                self.each(&sums[a], |builder, factor| builder.simplified(op, factor, b))
            }
            Node::If(condition, a, b) if is_known(&sums[condition]) => {
                let zero = self.zero;
                let then = self.each(&sums[a], |builder, factor| builder.push(Node::If(condition, factor, zero)));
                [then, self.each(&sums[b], |builder, factor| builder.push(Node::If(condition, zero, factor)))].concat()
            }
            Node::Derivative(orders, a) => self.derivative(id, orders, sums[a].clone())?,
            Node::At(a, x, t) if is_known(&sums[x]) && is_known(&sums[t]) => {
                let place = |argument: Id, variable| self.equation.place(id, &self.builder.finish(argument), variable);
                let places = [place(x, &Node::X)?, place(t, &Node::T)?];
                let moved = |part: &Summand| Summand {
                    read: part.read.map(|read| Operand { places, ..read }),
                    origin: id,
                    ..*part
                };
                sums[a].iter().map(moved).collect()
            }
            _ => {
                let unknowns = self.equation.tree.unknowns.join(" and ");
                return Err(self.error(id, format!("this is not linear in {unknowns}")));
            }
        };
        Ok(self.merged(parts))
    }

    fn each(&mut self, sum: &[Summand], change: impl Fn(&mut Builder, Id) -> Id) -> Vec<Summand> {
        sum.iter().map(|part| Summand { factor: change(&mut self.builder, part.factor), ..*part }).collect()
    }

    fn merged(&mut self, parts: Vec<Summand>) -> Vec<Summand> {
        let mut merged: Vec<Summand> = Vec::new();
        for part in parts {
            match merged.iter_mut().find(|other| other.read == part.read) {
                Some(other) => other.factor = self.builder.simplified(Op::Add, other.factor, part.factor),
                None => merged.push(part),
            }
        }
        merged
    }

    fn derivative(&mut self, id: Id, orders: Orders, mut sum: Vec<Summand>) -> Result<Vec<Summand>, ParseError> {
        for _ in 0..orders.t {
            sum = self.expanded(id, sum)?;
            sum = self.product_rule(id, &sum, Orders::in_t(1))?;
        }
        for _ in 0..orders.x {
            sum = self.expanded(id, sum)?;
            for part in &mut sum {
                *part = match part.read {
                    Some(read) => Summand {
                        read: Some(Operand { inner: Some(part.factor), ..read }),
                        factor: self.one,
                        origin: id,
                    },
                    None => self.product_rule(id, &[*part], Orders::in_x(1))?[0],
                };
            }
        }
        Ok(sum)
    }

    /// The same sum, with no derivative of a product left in it.
    fn expanded(&mut self, id: Id, sum: Vec<Summand>) -> Result<Vec<Summand>, ParseError> {
        let mut parts = Vec::new();
        for part in sum {
            let Some(read @ Operand { inner: Some(inner), .. }) = part.read else {
                parts.push(part);
                continue;
            };
            let inside = Summand { read: Some(Operand { inner: None, ..read }), factor: inner, ..part };
            let derivative = self.product_rule(id, &[inside], Orders::in_x(1))?;
            parts.extend(self.each(&derivative, |builder, factor| builder.simplified(Op::Mul, part.factor, factor)));
        }
        Ok(self.merged(parts))
    }

    /// A known part gives one part, even if that is zero.
    fn product_rule(&mut self, id: Id, sum: &[Summand], step: Orders) -> Result<Vec<Summand>, ParseError> {
        let mut parts = Vec::new();
        for part in sum {
            let factor = self.builder.finish(part.factor);
            if step.x > 0 && factor.may_jump() {
                let message = "a jump may stand only in the coefficient under the outermost derivative, as in (p*u')'";
                return Err(self.error(id, message));
            }
            let slope = if step.x > 0 { factor.derivative_x() } else { factor.derivative_t() };
            if slope.size() + self.builder.size() > Formula::MAX_SIZE {
                return Err(self.error(id, Formula::TOO_LARGE));
            }
            if part.read.is_none() || !slope.is_zero() || slope.uses_any(&self.equation.tree.unknown_constants) {
                parts.push(Summand { factor: self.builder.import(&slope), origin: id, ..*part });
            }
            if let Some(read) = part.read {
                parts.push(Summand {
                    read: Some(Operand { orders: read.orders.plus(step), ..read }),
                    origin: id,
                    ..*part
                });
            }
        }
        Ok(parts)
    }
}
