//! From text to equations: the sides of `=`, and lists of conditions.

use super::{Equation, Tree, unknown};
use crate::builder::Builder;
use crate::lexer::{Dialect, Kind};
use crate::parser::{Parser, characters};
use crate::tree::{Id, Node};
use crate::{ParseError, Scope};
use std::cmp::Reverse;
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
        let mut equations = Self::parse_system(text, scope)?;
        match equations.get(1) {
            Some(second) => Err(ParseError::new(second.span(), "one equation is expected, and this is a second")),
            None => Ok(equations.remove(0)),
        }
    }

    /// Reads one to eight equations with commas or semicolons between them, and as many unknowns.
    pub fn parse_system(text: &str, scope: &Scope) -> Result<Vec<Self>, ParseError> {
        let text = characters(text)?;
        let mut unknowns: Vec<Arc<str>> = unknown::find(&text, scope)?.into_iter().map(Arc::from).collect();
        let mut parser = Parser::new(text, &scope.with_unknowns(&unknowns), Dialect::Equation)?;
        let mut chains = Vec::new();
        loop {
            let start = parser.at;
            let mut sides = vec![parser.conditional()?];
            if parser.eat(&Kind::Equals) {
                sides.push(parser.conditional()?);
            }
            chains.push(Chain { sides, span: parser.span(start..parser.at) });
            match parser.peek() {
                Kind::End => break,
                Kind::Equals => return Err(parser.error_here("an equation has one `=`, and this is a second")),
                Kind::Comma if !parser.is_decimal_comma() && chains.len() < unknowns.len() => parser.at += 1,
                _ => return Err(parser.leftover()),
            }
        }
        for (index, chain) in chains.iter().enumerate() {
            let rank = |name: &Arc<str>| Reverse(highest_derivative(&parser.builder, &chain.sides, name));
            let own = (index..unknowns.len()).min_by_key(|&other| rank(&unknowns[other])).unwrap_or(index);
            unknowns[index..=own].rotate_right(1);
        }
        let tree = tree(parser, unknowns, false);
        let equation = |(own, Chain { sides, span })| Self {
            tree: tree.clone(),
            own,
            left: sides[0],
            right: sides.get(1).copied(),
            span,
        };
        Ok(chains.into_iter().enumerate().map(equation).collect())
    }

    /// Reads conditions on the unknowns, such as `u(0) = u(1) = 0` or `u(0) = 1, u'(1) + u(1) = 0`.
    pub fn parse_conditions(&self, text: &str, scope: &Scope) -> Result<Vec<Self>, ParseError> {
        let mut parser =
            Parser::new(characters(text)?, &scope.with_unknowns(&self.tree.unknowns), Dialect::Conditions)?;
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
        let tree = tree(parser, self.tree.unknowns.clone(), self.tree.has_time);
        let mut conditions = Vec::new();
        for Chain { mut sides, span } in chains {
            // In a longer chain, each side equals the one without the unknown.
            if sides.len() > 2 && !tree.builder.finish(sides[0]).has_unknown() {
                sides.rotate_left(1);
            }
            let right = if sides.len() > 1 { sides.pop() } else { None };
            for left in sides {
                conditions.push(Self { tree: tree.clone(), own: 0, left, right, span: span.clone() });
            }
        }
        Ok(conditions)
    }
}

/// The orders in t and in x of the highest derivative of `name` in `sides`; `None` where it does not occur.
fn highest_derivative(builder: &Builder, sides: &[Id], name: &str) -> Option<(u8, u8)> {
    let mut highest: Vec<Option<(u8, u8)>> = Vec::with_capacity(builder.size());
    for id in 0..builder.size() {
        let below = builder.node(id).children().filter_map(|child| highest[child]).max();
        highest.push(match builder.node(id) {
            Node::Unknown(own) if **own == *name => Some((0, 0)),
            Node::Derivative(orders, _) => below.map(|(t, x)| (orders.t.saturating_add(t), orders.x.saturating_add(x))),
            _ => below,
        });
    }
    sides.iter().filter_map(|&side| highest[side]).max()
}

fn tree(parser: Parser, unknowns: Vec<Arc<str>>, has_time: bool) -> Arc<Tree> {
    let Parser { builder, spans, .. } = parser;
    let is_in_time = |id: Id| matches!(builder.node(id), Node::Derivative(orders, _) if orders.t > 0);
    let has_time = has_time || (0..builder.size()).any(is_in_time);
    Arc::new(Tree { builder, unknowns, spans, has_time })
}
