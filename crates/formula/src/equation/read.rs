//! From text to equations: the sides of `=`, and lists of conditions.

use super::{Equation, Tree, unknown};
use crate::lexer::{Dialect, Kind};
use crate::parser::{Parser, characters};
use crate::tree::{Id, Node};
use crate::{ParseError, Scope};
use std::ops::Range;
use std::sync::Arc;

/// Sides joined by `=`, with where they stand.
struct Chain {
    sides: Vec<Id>,
    span: Range<usize>,
}

impl Equation {
    /// Reads an equation. Derivatives may be primes, subscripts, `diff`, or Leibniz's fractions, in plain text or LaTeX.
    /// The limits are those of [`crate::Formula::parse`].
    pub fn parse(text: &str, scope: &Scope) -> Result<Self, ParseError> {
        let text = characters(text)?;
        let unknown: Arc<str> = unknown::find(&text, scope)?.into();
        let mut parser = Parser::new(text, &scope.with_unknown(&unknown), Dialect::Equation)?;
        let left = parser.conditional()?;
        let right = if parser.eat(&Kind::Equals) { Some(parser.conditional()?) } else { None };
        let span = parser.span(0..parser.at);
        match parser.peek() {
            Kind::End => {}
            Kind::Equals => return Err(parser.error_here("an equation has one `=`, and this is a second")),
            Kind::Comma if !parser.is_decimal_comma() => {
                let message = "only one equation is read, with nothing after it: systems are not solved yet, and the \
                               domain and the conditions have keys of their own";
                return Err(parser.error_here(message));
            }
            _ => return Err(parser.leftover()),
        }
        Ok(Self { tree: tree(parser, unknown, false), left, right, span })
    }

    /// Reads conditions on this equation's unknown, such as `u(0) = u(1) = 0` or `u(0) = 1, u'(1) + u(1) = 0`.
    pub fn parse_conditions(&self, text: &str, scope: &Scope) -> Result<Vec<Self>, ParseError> {
        let mut parser = Parser::new(characters(text)?, &scope.with_unknown(&self.tree.unknown), Dialect::Conditions)?;
        let mut chains = Vec::new();
        while *parser.peek() != Kind::End {
            let start = parser.at;
            let mut sides = vec![parser.conditional()?];
            while parser.eat(&Kind::Equals) {
                sides.push(parser.conditional()?);
            }
            chains.push(Chain { sides, span: parser.span(start..parser.at) });
            let is_separated = *parser.peek() == Kind::Comma && !parser.is_decimal_comma() && parser.eat(&Kind::Comma);
            if !is_separated && *parser.peek() != Kind::End {
                return Err(parser.leftover());
            }
        }
        let tree = tree(parser, self.tree.unknown.clone(), self.tree.has_time);
        let mut conditions = Vec::new();
        for Chain { mut sides, span } in chains {
            // In a longer chain, each side equals the one without the unknown.
            if sides.len() > 2 && !tree.builder.finish(sides[0]).has_unknown() {
                sides.rotate_left(1);
            }
            let right = if sides.len() > 1 { sides.pop() } else { None };
            for left in sides {
                conditions.push(Self { tree: tree.clone(), left, right, span: span.clone() });
            }
        }
        Ok(conditions)
    }
}

fn tree(parser: Parser, unknown: Arc<str>, has_time: bool) -> Arc<Tree> {
    let Parser { builder, spans, .. } = parser;
    let is_in_time = |id: Id| matches!(builder.node(id), Node::Derivative(orders, _) if orders.t > 0);
    let has_time = has_time || (0..builder.size()).any(is_in_time);
    Arc::new(Tree { builder, unknown, spans, has_time })
}
