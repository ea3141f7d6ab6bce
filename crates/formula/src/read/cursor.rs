//! The parser's place among the tokens, and the errors that point at them.

use super::parser::Parser;
use crate::ParseError;
use crate::names::Meaning;
use crate::syntax::{Gap, Kind, Symbol, Token, span};
use crate::tree::Op;
use std::ops::Range;

impl Parser<'_> {
    pub fn peek(&self) -> &Token {
        &self.tokens[if self.at < self.end { self.at } else { self.tokens.len() - 1 }]
    }

    pub fn eat(&mut self, symbol: Symbol) -> bool {
        let found = self.peek().is(symbol);
        self.at += usize::from(found);
        found
    }

    pub(super) fn eat_word(&mut self, meaning: &Meaning) -> bool {
        let found = matches!(&self.peek().kind, Kind::Known(own) if own == meaning);
        self.at += usize::from(found);
        found
    }

    pub(super) fn eat_op(&mut self, accept: impl Fn(Op) -> bool) -> Option<Op> {
        let Some(Symbol::Op(op)) = self.peek().symbol() else { return None };
        self.at += usize::from(accept(op));
        accept(op).then_some(op)
    }

    pub(super) fn is_at_name(&self) -> bool {
        matches!(&self.peek().kind, Kind::Known(meaning) if meaning.is_name())
    }

    pub fn span(&self, tokens: Range<usize>) -> Range<usize> {
        span(self.tokens.get(tokens).unwrap_or_default())
    }

    /// What was typed for some tokens.
    pub(super) fn typed(&self, tokens: Range<usize>) -> String {
        self.source.quote(self.span(tokens))
    }

    pub fn error_here(&self, message: impl Into<String>) -> ParseError {
        ParseError::new(self.tokens[self.at.min(self.tokens.len() - 1)].span.clone(), message)
    }

    pub(super) fn error_since(&self, start: usize, message: impl Into<String>) -> ParseError {
        ParseError::new(self.span(start..self.at), message)
    }

    pub(super) fn ambiguous(&self, start: usize, first: &str, second: &str) -> ParseError {
        self.source.ambiguous(self.span(start..self.at), first, second)
    }

    pub fn is_decimal_comma(&self) -> bool {
        self.at > 0 && is_decimal_comma(&self.tokens[self.at - 1..])
    }

    /// The error for a token that stands where an operator, a closing bracket or the end should.
    pub fn leftover(&self) -> ParseError {
        let here = self.typed(self.at..self.at + 1);
        self.error_here(match self.peek().symbol() {
            Some(Symbol::Comma) if self.is_decimal_comma() => {
                return decimal_comma(self.source, &self.tokens[self.at - 1..]);
            }
            Some(Symbol::Comma) => "a comma belongs between the arguments of min, max or if".into(),
            Some(Symbol::Close(_)) => format!("this `{here}` has no opening bracket to match"),
            Some(Symbol::Equals) if self.context == super::parser::Context::Formula => {
                "write only the right-hand side, or == to compare".into()
            }
            _ => format!("`{here}` is not expected here"),
        })
    }
}

/// Whether `tokens` start as `0,5` does.
pub(crate) fn is_decimal_comma(tokens: &[Token]) -> bool {
    let [whole, comma, decimals, ..] = tokens else { return false };
    whole.number().and(decimals.number()).is_some()
        && comma.is(Symbol::Comma)
        && comma.gap.max(decimals.gap) == Gap::None
}

pub(crate) fn decimal_comma(source: &crate::syntax::SourceText, tokens: &[Token]) -> ParseError {
    let [whole, decimals] = [0, 2].map(|index| source.quote(tokens[index].span.clone()));
    source.ambiguous(span(&tokens[..3]), &format!("{whole}.{decimals}"), &format!("{whole}{decimals}"))
}
