//! From tokens to formulas: `declare` finds the variables and the unknowns, `resolve` gives each word its meaning,
//! `parser` builds the syntax tree of `expression`, and `lower` turns that into formulas. `abridge` gives
//! a long one the form in which it is printed.

mod abridge;
mod applied;
pub(crate) mod cursor;
pub(crate) mod declare;
pub(crate) mod expression;
mod lower;
mod nonlocal;
mod operand;
pub(crate) mod parser;
pub(crate) mod pieces;
mod place;
mod power;
pub(crate) mod resolve;
pub(crate) mod run;
mod sides;

use crate::names::Names;
use crate::syntax::{SourceText, Symbol, TextKind, Token};
use crate::{Formula, ParseError, Scope};
use parser::{Context, Parser};

/// What the notation of other problems is refused with.
pub(crate) const NOT_YET: &str = "not solved yet";
pub(crate) const COMPLEX: &str = "complex values are not solved yet";

impl Formula {
    /// Reads a formula of at most 10,000 characters and 200 levels of nesting.
    pub fn parse(text: &str, scope: &Scope) -> Result<Self, ParseError> {
        Ok(Self::parse_with_remarks(text, scope)?.0)
    }

    /// As [`Self::parse`], with a sentence for each place that might have been read in another way.
    pub fn parse_with_remarks(text: &str, scope: &Scope) -> Result<(Self, Vec<String>), ParseError> {
        formula(text, &Names::new(scope))
    }
}

/// The tokens of a key, without the punctuation that ends it.
pub(crate) fn key(text: &str, layout: TextKind, scope: &Scope) -> Result<(SourceText, Vec<Token>), ParseError> {
    let (source, mut tokens) = SourceText::read(text, layout, &|name| scope.get(name).is_some())?;
    // An equation from a paper ends with the punctuation of its sentence.
    let is_ending = |token: &mut Token| match token.symbol() {
        Some(Symbol::Comma | Symbol::Period) => layout == TextKind::Relations,
        symbol => symbol == Some(Symbol::Semicolon),
    };
    while tokens.pop_if(is_ending).is_some() {}
    Ok((source, tokens))
}

pub(crate) fn formula(text: &str, names: &Names) -> Result<(Formula, Vec<String>), ParseError> {
    let (source, tokens) = key(text, TextKind::Formula, names.scope)?;
    let mut parser = Parser::new(&source, &tokens, names, Context::Formula)?;
    let root = parser.whole()?;
    Ok((parser.tree.formula(root)?, parser.remarks))
}
