//! From the syntax tree to the nodes of formulas. Parameters are written out, and known derivatives are taken.

use super::expression::{Expression, PartId, SyntaxTree};
use crate::builder::Builder;
use crate::function::Function;
use crate::names::{Definition, Formal};
use crate::special::Special;
use crate::tree::{Bits, Id, Node, Op, Orders};
use crate::variables::Variable;
use crate::{Formula, ParseError};

const JUMPS: &str = "this may jump, and then has no derivative; write that out with if";

pub(super) const INFINITE: &str =
    "infinity may be a place, a limit of an integral or an end of the domain, but no value";
/// A known function is taken this far beside a place for its limit there. A [`crate::Point`] keeps the two apart.
const BESIDE: f64 = 1e-100;
/// Or by this share of the place's own offset, where that is more.
const SHARE_BESIDE: f64 = 1e-14;

/// Sets an argument apart from a parameter of the same name.
fn input(formal: &str) -> String {
    format!("@{formal}")
}

impl SyntaxTree {
    pub fn formula(&self, root: PartId) -> Result<Formula, ParseError> {
        let is_below = self.below(root);
        let (builder, ids) = self.lowered(|part| is_below.get(part) == Some(&true))?;
        let abridged = if builder.too_long()[ids[root]] { self.abridged(root) } else { None };
        Ok(builder.finish(ids[root]).printed_as(abridged))
    }

    /// The value of a part that uses no variable.
    pub fn value(&self, root: PartId) -> Result<f64, ParseError> {
        Ok(self.formula(root)?.value(0.0.into(), 0.0))
    }

    /// ∞ and 0.5+ are places, and no values.
    fn check_operands(&self, expression: &Expression) -> Result<(), ParseError> {
        for (index, child) in expression.children().enumerate() {
            let message = match (expression, index) {
                (Expression::At(..), 1..) => continue,
                (Expression::Neg(_), _) | (Expression::Integral(_), 2..) if self.is_infinite(child) => continue,
                _ if self.is_infinite(child) => INFINITE,
                (Expression::Applied(..), _) => continue,
                _ if matches!(self[child].expression, Expression::Side(..)) => "a value is missing after this sign",
                _ => continue,
            };
            return Err(ParseError::new(self[child].span.clone(), message));
        }
        Ok(())
    }

    /// A builder with the parts that are wanted, and the node of each.
    pub fn lowered(&self, is_wanted: impl Fn(PartId) -> bool) -> Result<(Builder, Vec<Id>), ParseError> {
        let mut builder = Builder::default();
        let mut ids = vec![0; self.items.len()];
        for (part, item) in self.items.iter().enumerate().filter(|(part, _)| is_wanted(*part)) {
            let refuse = |message: &str| ParseError::new(item.span.clone(), message);
            self.check_operands(&item.expression)?;
            ids[part] = builder.lower(&item.expression, &ids).map_err(refuse)?;
            if builder.size() > Formula::MAX_SIZE {
                return Err(refuse(Formula::TOO_LARGE));
            }
        }
        Ok((builder, ids))
    }
}

impl Formula {
    fn has_integral_or_source(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node, Node::Integral(..) | Node::Dirac(_)))
    }
}

impl Builder {
    pub(super) fn lower(&mut self, expression: &Expression, ids: &[Id]) -> Result<Id, &'static str> {
        let node = match *expression {
            Expression::Number(value) => Node::Number(Bits::new(value)),
            Expression::Constant(ref name, value) => Node::Named(name.clone(), Bits::new(value)),
            Expression::Variable(Variable::Space) => Node::X,
            Expression::Variable(Variable::Time) => Node::T,
            Expression::Formal(ref name) => return Ok(self.import(&Formula::input(&input(name)))),
            Expression::Unknown(ref name) => Node::Unknown(name.clone()),
            Expression::Defined(ref definition) => return Ok(self.import(&definition.body)),
            Expression::Applied(ref definition, primes, ref arguments) => {
                let arguments: Vec<Id> = arguments.iter().map(|&argument| self.beside(ids[argument])).collect();
                return self.applied(definition, primes, &arguments);
            }
            Expression::Neg(a) => Node::Neg(ids[a]),
            Expression::Call(function, a) => Node::Call(function, ids[a]),
            Expression::Special(family, order, a) => {
                let order = order.map_or(0.0, |order| self.finish(ids[order]).value(0.0.into(), 0.0));
                Node::Special(Special::of(family, order), ids[a])
            }
            Expression::Binary(op, a, b) => Node::Binary(op, ids[a], ids[b]),
            Expression::Mod(value, period) => {
                let quotient = self.binary(Op::Div, ids[value], ids[period]);
                let whole = self.push(Node::Call(Function::Floor, quotient));
                Node::Binary(Op::Sub, ids[value], self.binary(Op::Mul, ids[period], whole))
            }
            Expression::If(condition, a, b) => Node::If(ids[condition], ids[a], ids[b]),
            Expression::Derivative(orders, a) => return self.differentiated(ids[a], orders),
            Expression::At(a, x, t) => {
                let function = self.finish(ids[a]);
                if function.has_integral_or_source() {
                    return Err(
                        "an integral or a point source cannot be read at a place; write it as a term of its own",
                    );
                }
                if !function.has_unknown() {
                    let [x, t] = [x, t].map(|place| self.beside(ids[place]));
                    return Ok(self.import_at(&function, x, t));
                }
                // An unknown is continuous in time, so u(x, 0+) is u(x, 0).
                Node::At(ids[a], ids[x], if let Node::Side(_, t) = *self.node(ids[t]) { t } else { ids[t] })
            }
            Expression::Dummy(ref name) => Node::Dummy(name.clone()),
            Expression::Integral([integrand, variable, low, high]) => {
                Node::Integral(self.push(Node::Differential(ids[integrand], ids[variable])), ids[low], ids[high])
            }
            Expression::Side(side, a) => Node::Side(side, ids[a]),
            Expression::Dirac(a) => Node::Dirac(ids[a]),
            Expression::Periodic => Node::Periodic,
        };
        Ok(self.push(node))
    }

    /// `place` itself or, where it has a side, a number just on that side of it.
    pub(crate) fn beside(&mut self, place: Id) -> Id {
        let Node::Side(side, place) = *self.node(place) else { return place };
        let offset = self.finish(place).point(0.0.into(), 0.0).offset();
        let distance = self.number(BESIDE.max(SHARE_BESIDE * offset.abs()));
        self.binary(if side > 0 { Op::Add } else { Op::Sub }, place, distance)
    }

    /// A derivative of the unknown is kept as typed, so that a conservative form stays one. Any other is taken now.
    fn differentiated(&mut self, operand: Id, orders: Orders) -> Result<Id, &'static str> {
        if let Node::Derivative(before, inner) = *self.node(operand) {
            return self.differentiated(inner, before.plus(orders));
        }
        if orders.total() > Orders::MOST {
            return Err("a derivative may be of order 8 at most");
        }
        if matches!(self.node(operand), Node::Unknown(_)) {
            return Ok(self.push(Node::Derivative(orders, operand)));
        }
        let mut formula = self.finish(operand);
        if formula.has_integral_or_source() {
            return Err("an integral or a point source cannot stand under a derivative");
        }
        if formula.nodes.iter().any(|node| matches!(node, Node::Dummy(_))) {
            return Err("under an integral, write the derivative before its place, as in u'(s)");
        }
        if formula.has_unknown() {
            return Ok(self.push(Node::Derivative(orders, operand)));
        }
        if formula.nodes.iter().any(|node| matches!(node, Node::Named(name, _) if name.starts_with(&input("")))) {
            return Err("an argument cannot be differentiated in a definition; write this into the equation");
        }
        if formula.may_jump() {
            return Err(JUMPS);
        }
        for step in 0..orders.total() {
            formula =
                self.derived(&formula, if step < orders.x { Formula::derivative_x } else { Formula::derivative_t })?;
        }
        Ok(self.import(&formula))
    }

    fn derived(&self, formula: &Formula, derivative: impl Fn(&Formula) -> Formula) -> Result<Formula, &'static str> {
        let jumps = |node: &Node| matches!(node, Node::Special(special, _) if special.may_jump());
        if formula.nodes.iter().any(jumps) {
            return Err("a table has no second derivative");
        }
        let derivative = derivative(formula);
        if derivative.size() + self.size() > Formula::MAX_SIZE { Err(Formula::TOO_LARGE) } else { Ok(derivative) }
    }

    fn applied(&mut self, definition: &Definition, primes: u8, arguments: &[Id]) -> Result<Id, &'static str> {
        let mut body = definition.body.clone();
        if primes > 0 && body.nodes.iter().any(Node::may_jump) {
            return Err(JUMPS);
        }
        for _ in 0..primes {
            body = self.derived(&body, |body| match &definition.formals[0] {
                Formal::Variable(Variable::Space) => body.derivative_x(),
                Formal::Variable(Variable::Time) => body.derivative_t(),
                Formal::Named(name) => body.derivative_by(&input(name)),
            })?;
        }
        let formal_node = |formal: &Formal| match formal {
            Formal::Variable(Variable::Space) => Node::X,
            Formal::Variable(Variable::Time) => Node::T,
            Formal::Named(name) => Formula::input(&input(name)).nodes[0].clone(),
        };
        let formals: Vec<Node> = definition.formals.iter().map(formal_node).collect();
        let mut ids = Vec::with_capacity(body.size());
        for node in body.nodes.iter() {
            ids.push(match formals.iter().position(|formal| formal == node) {
                Some(index) => arguments[index],
                None => self.push(node.renumbered(&ids)),
            });
        }
        Ok(ids[body.root()])
    }
}
