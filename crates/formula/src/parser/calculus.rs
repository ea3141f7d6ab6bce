//! What only an equation has: the unknown, derivatives, and functions read at another place.

use super::{Parsed, Parser};
use crate::lexer::Kind;
use crate::names::Meaning;
use crate::tree::{Id, Node, Op, Orders};
use crate::{Formula, ParseError};

/// Nested brackets that are each read twice would double the time at every level.
const MOST_READ_TWICE: usize = 500;

impl Parser {
    /// An operand with the primes and subscripts that follow it.
    pub(super) fn differentiated(&mut self) -> Parsed {
        let start = self.at;
        let operand = self.operand()?;
        let is_bare = matches!(self.tokens[self.at - 1].kind, Kind::Number(_) | Kind::Word(Meaning::Leaf(_)));
        if is_bare && matches!(self.peek(), Kind::Postfix(_)) {
            return Err(
                self.error_here("this differentiates a number or a variable; put brackets around what is meant")
            );
        }
        self.postfixes(operand, start)
    }

    fn postfixes(&mut self, mut operand: Id, start: usize) -> Parsed {
        while let &Kind::Postfix(orders) = self.peek() {
            self.at += 1;
            operand = self.derivative(operand, orders, start)?;
        }
        Ok(operand)
    }

    /// A derivative of the unknown is kept as typed, so that a conservative form stays one. Any other is taken now.
    fn derivative(&mut self, operand: Id, orders: Orders, start: usize) -> Parsed {
        if let Node::Derivative(before, inner) = *self.builder.node(operand) {
            return self.derivative(inner, before.plus(orders), start);
        }
        if orders.total() > Orders::MOST {
            return Err(self.error_since(start, "a derivative of so high an order is not solved; the highest is two"));
        }
        let mut formula = self.builder.finish(operand);
        if formula.has_unknown() {
            let node = self.builder.push(Node::Derivative(orders, operand));
            return Ok(self.located(node, start));
        }
        if formula.may_jump() {
            return Err(self.error_since(start, "this may jump, and then has no derivative; write that out with if"));
        }
        for _ in 0..orders.x {
            formula = self.small(formula.derivative_x(), start)?;
        }
        for _ in 0..orders.t {
            formula = self.small(formula.derivative_t(), start)?;
        }
        Ok(self.builder.import(&formula))
    }

    fn small(&self, formula: Formula, start: usize) -> Result<Formula, ParseError> {
        if formula.size() + self.builder.size() > Formula::MAX_SIZE {
            return Err(self.error_since(start, Formula::TOO_LARGE));
        }
        Ok(formula)
    }

    /// `d/dx (p*u')`, `∂_x u`.
    pub(super) fn prefixed(&mut self, orders: Orders, start: usize) -> Parsed {
        let first = self.at;
        let operand = self.nested(Self::differentiated)?;
        let is_unknown = self.builder.finish(operand).has_unknown();
        let goes_on = self.factor_follows(operand) || *self.peek() == Kind::Op(Op::Mul);
        if goes_on && !is_unknown {
            let mark = self.token_text(start);
            let inside = self.source(first..self.at);
            return Err(self.ambiguous(start, format!("({mark} {inside})*…"), format!("{mark} ({inside}*…)")));
        }
        self.derivative(operand, orders, start)
    }

    /// `diff(u, 2)`, `diff(u, x, x)`, `D[u[x, t], {x, 2}]`.
    pub(super) fn diff(&mut self, start: usize) -> Parsed {
        let usage = "write diff(u, 2), diff(u, x, 2) or diff(u, t)";
        let opening = self.at;
        if !matches!(self.peek(), Kind::Open(_)) {
            return Err(self.error_since(start, usage));
        }
        self.at += 1;
        let operand = self.enclosed(false)?;
        let mut all: Vec<Orders> = Vec::new();
        let mut depth = 0;
        // MATLAB's `diff(u, 2)` does not name the variable.
        let mut may_be_order = true;
        loop {
            match *self.peek() {
                Kind::Comma => {}
                Kind::Open(_) => depth += 1,
                Kind::Close(_) if depth > 0 => depth -= 1,
                Kind::Word(Meaning::Leaf(ref variable @ (Node::X | Node::T))) => {
                    all.push(if *variable == Node::X { Orders::in_x(1) } else { Orders::in_t(1) });
                    may_be_order = true;
                }
                Kind::Number(order) if may_be_order && order >= 1.0 && order.fract() == 0.0 => {
                    let last = all.pop().unwrap_or(Orders::in_x(1));
                    all.push(Orders { x: last.x * order as u8, t: last.t * order as u8 });
                    may_be_order = false;
                }
                Kind::Close(_) | Kind::End => break,
                _ => return Err(self.error_here(usage)),
            }
            self.at += 1;
        }
        self.close(opening)?;
        self.derivative(operand, all.into_iter().reduce(Orders::plus).unwrap_or(Orders::in_x(1)), start)
    }

    /// The unknown or a parameter, with its derivatives and its arguments: `u'(x - 1)`, `p(x)`.
    pub(super) fn function_of_place(&mut self, function: Id, start: usize) -> Parsed {
        let function = self.postfixes(function, start)?;
        let opening = self.at;
        if !matches!(self.peek(), Kind::Open('(' | '[')) {
            return Ok(self.located(function, start));
        }
        let formula = self.builder.finish(function);
        let arguments = self.arguments()?;
        let x = self.builder.push(Node::X);
        let t = self.builder.push(Node::T);
        let [at_x, at_t] = match arguments[..] {
            [at_x, at_t] => [at_x, at_t],
            [only] if only == t && formula.has_unknown() => {
                return Err(self.error_since(start, "the variable in space is x: write u(x), or u(x, t) with time"));
            }
            [only] if only == t => [x, t],
            [only] if self.is_place(&formula, only, start, opening)? => [only, t],
            // The bracket is the next factor. It is read again as that, so that a power after it is its own.
            [_] => {
                self.at = opening;
                self.read_twice += 1;
                if self.read_twice > MOST_READ_TWICE {
                    return Err(self.error_since(start, "too many products are written as calls; write them with *"));
                }
                return Ok(self.located(function, start));
            }
            _ => return Err(self.error_since(start, "this has too many arguments; there are only x and t")),
        };
        if [at_x, at_t] == [x, t] {
            return Ok(self.located(function, start));
        }
        if formula.has_unknown() {
            let node = self.builder.push(Node::At(function, at_x, at_t));
            return Ok(self.located(node, start));
        }
        let formula = self.small(formula, start)?;
        Ok(self.builder.import_at(&formula, at_x, at_t))
    }

    /// Whether the one argument after `function` is where it is read, and not a factor.
    fn is_place(&self, function: &Formula, argument: Id, start: usize, opening: usize) -> Result<bool, ParseError> {
        let argument = self.builder.finish(argument);
        if argument.has_unknown() {
            return Ok(false);
        }
        let is_x = argument == Formula::x();
        let is_number = matches!(argument.nodes[..], [Node::Number(_)]);
        if !function.has_unknown() && !function.uses_x() && !function.uses_t() {
            return Ok(is_x || (is_number && self.is_condition));
        }
        let starts_with_x = self.tokens[opening + 1].kind == Kind::Word(Meaning::Leaf(Node::X));
        let is_constant = !argument.uses_x() && !argument.uses_t();
        if (starts_with_x && argument.shift_of(&Node::X).is_some()) || (is_constant && self.is_condition) {
            return Ok(true);
        }
        let name = self.source(start..opening);
        let inside = self.source(opening + 1..self.at - 1);
        let message = format!(
            "`{name}({inside})` can mean {name}*({inside}), or {name} at the place {inside}. Write the product with *; \
             a place must be x plus a constant shift, as in {name}(x - 1)"
        );
        Err(self.error_since(start, message))
    }
}
