//! Calls of a function that names its arguments.

use super::expression::{Callability, Expression, PartId};
use super::operand::leaf;
use super::parser::{ParseResult, Parser};
use crate::ParseError;
use crate::names::{Definition, Formal};
use crate::syntax::Kind;
use crate::tree::{Op, Orders};
use std::sync::Arc;

impl Parser<'_> {
    /// A function that names its arguments: `F(u - 1)`, `F'(u)`, `b^2(x)`, `f_x(x, t)`, or `f` alone.
    pub(super) fn applied(&mut self, definition: &Arc<Definition>, start: usize) -> ParseResult {
        let (mut primes, mut orders) = (0, None);
        match self.peek().kind {
            Kind::Primes(count) if definition.formals.len() == 1 => primes = count.min(Orders::MOST + 1),
            Kind::Primes(count) => orders = Some(Orders::in_x(count)),
            Kind::Postfix(own) => orders = Some(own),
            _ => {}
        }
        self.at += usize::from(primes > 0 || orders.is_some());
        if primes > Orders::MOST {
            return Err(self.error_since(start, "a derivative of so high an order is not taken"));
        }
        let after_power = crate::syntax::closing(&self.tokens, self.at + 1).unwrap_or(self.at + 1) + 1;
        let is_power_first = self.tokens.get(after_power).is_some_and(|token| token.opens_arguments());
        let exponent = if is_power_first { self.power_of_function(&definition.name, start)? } else { None };
        let typed = if self.peek().opens_arguments() { self.arguments()? } else { Vec::new() };
        let arguments = self.by_name(definition, &typed, start)?;
        let is_in_place = |(formal, &argument): (&Formal, &PartId)| match formal {
            Formal::Variable(variable) => self.tree.is_variable(argument, *variable),
            Formal::Named(_) => false,
        };
        if orders.is_some() && !definition.formals.iter().zip(&arguments).all(is_in_place) {
            return Err(self.error_since(start, "this can be a partial or a total derivative; write it out"));
        }
        let mut value = self.push(Expression::Applied(definition.clone(), primes, arguments), start);
        if let Some(orders) = orders {
            value = self.push(Expression::Derivative(orders, value), start);
        }
        if typed.is_empty() {
            self.tree.items[value].shape = Callability::Compound;
        }
        Ok(exponent.map_or(value, |exponent| self.binary(Op::Pow, value, exponent, start)))
    }

    /// The argument for each formal one. Those that are left out, or are the variables in another order, go by name.
    fn by_name(&mut self, definition: &Definition, typed: &[PartId], start: usize) -> Result<Vec<PartId>, ParseError> {
        let formals = &definition.formals;
        let are_variables = typed.iter().all(|&part| matches!(self.tree[part].expression, Expression::Variable(_)));
        let is_reordered =
            typed.len() > 1 && are_variables && formals.iter().all(|formal| matches!(formal, Formal::Variable(_)));
        if typed.len() == formals.len() && !is_reordered {
            return Ok(typed.to_vec());
        }
        let names: Vec<&str> = formals
            .iter()
            .map(|formal| match formal {
                Formal::Variable(variable) => self.names.variables.name(*variable),
                Formal::Named(name) => name,
            })
            .collect();
        let leaves = names.iter().map(|name| self.names.exact(name).as_ref().and_then(leaf));
        let Some(leaves) = leaves.collect::<Option<Vec<_>>>().filter(|_| are_variables) else {
            return Err(self.error_since(
                start,
                format!("write this with its arguments, as in {}({})", definition.name, names.join(", ")),
            ));
        };
        Ok(leaves.into_iter().map(|leaf| self.push(leaf, start)).collect())
    }
}
