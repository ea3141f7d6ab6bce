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

    /// A builder with the parts that are wanted, and the node of each.
    pub fn lowered(&self, is_wanted: impl Fn(PartId) -> bool) -> Result<(Builder, Vec<Id>), ParseError> {
        let mut builder = Builder::default();
        let mut ids = vec![0; self.items.len()];
        for (part, item) in self.items.iter().enumerate().filter(|(part, _)| is_wanted(*part)) {
            let refuse = |message: &str| ParseError::new(item.span.clone(), message);
            ids[part] = builder.lower(&item.expression, &ids).map_err(refuse)?;
            if builder.size() > Formula::MAX_SIZE {
                return Err(refuse(Formula::TOO_LARGE));
            }
        }
        Ok((builder, ids))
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
                let arguments: Vec<Id> = arguments.iter().map(|&argument| ids[argument]).collect();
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
                if !function.has_unknown() {
                    return Ok(self.import_at(&function, ids[x], ids[t]));
                }
                Node::At(ids[a], ids[x], ids[t])
            }
        };
        Ok(self.push(node))
    }

    /// A derivative of the unknown is kept as typed, so that a conservative form stays one. Any other is taken now.
    fn differentiated(&mut self, operand: Id, orders: Orders) -> Result<Id, &'static str> {
        if let Node::Derivative(before, inner) = *self.node(operand) {
            return self.differentiated(inner, before.plus(orders));
        }
        if orders.total() > Orders::MOST {
            return Err("a derivative of an order above two is not solved yet");
        }
        if matches!(self.node(operand), Node::Unknown(_)) {
            return Ok(self.push(Node::Derivative(orders, operand)));
        }
        let mut formula = self.finish(operand);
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
