//! Text to tokens, with no scope and no loss: each token keeps its place, and the layout that stands before it.

mod brackets;
mod characters;
mod clauses;
mod derivatives;
mod fractional;
pub(crate) mod integrals;
mod language;
mod latex;
mod layout;
mod lexer;
mod markup;
mod number;
mod operators;
mod prose;
mod token;
pub(crate) mod vocabulary;

pub(crate) use brackets::{closing, inside, outermost, split};
pub(crate) use clauses::{is_label, starts_clause};
pub(crate) use derivatives::letters;
pub(crate) use language::Language;
pub(crate) use lexer::{DEEPEST, TOO_DEEP};
pub(crate) use token::{Bracket, Flaw, Gap, Kind, Subscript, Symbol, Token, Word, Zone, span};

use crate::ParseError;
use std::ops::Range;

const LONGEST_FORMULA: usize = 10_000;
const LONGEST_STATEMENT: usize = 50_000;
/// The most characters of the text that a message repeats.
const LONGEST_QUOTE: usize = 60;

/// What a text is meant to be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TextKind {
    Formula,
    /// Equations, or conditions.
    Relations,
    /// A whole problem, with its prose and markup.
    Statement,
}

/// A text, and what is known of it as a whole.
#[derive(Debug)]
pub(crate) struct SourceText {
    pub text: Vec<char>,
    pub layout: TextKind,
    pub language: Language,
    /// Comments and tags.
    pub passed: Vec<Range<usize>>,
}

impl SourceText {
    /// `is_name` tells the names that have a value, since `dp/dz` is no derivative where `dz` is one of them.
    pub fn read(
        text: &str,
        layout: TextKind,
        is_name: &dyn Fn(&str) -> bool,
    ) -> Result<(Self, Vec<Token>), ParseError> {
        let (most, limit) = match layout {
            TextKind::Statement => (LONGEST_STATEMENT, "a problem's text may have at most 50,000 characters"),
            _ => (LONGEST_FORMULA, "a formula may have at most 10,000 characters"),
        };
        let text: Vec<char> = text.chars().take(most + 1).collect();
        if text.len() > most {
            return Err(ParseError::new(most..text.len(), limit));
        }
        let mut plain: Vec<char> = text.iter().copied().map(characters::plain).collect();
        if layout == TextKind::Statement {
            markup::dashes(&mut plain, &text);
            markup::blank(&mut plain);
        }
        let language = Language::of(&plain, &text);
        let mut source = Self { text, layout, language, passed: Vec::new() };
        let mut tokens = integrals::marked(lexer::tokens(&plain, &mut source)?, is_name);
        if layout == TextKind::Statement {
            tokens = prose::marked(tokens, is_name);
        }
        tokens = brackets::tidied(tokens);
        if layout != TextKind::Formula {
            fractional::check(&tokens, is_name)?;
        }
        tokens = operators::applied(derivatives::marked(tokens, &source, is_name));
        Ok((source, tokens))
    }

    /// What was typed at `span`, on one line, and cut short if it is long.
    pub fn quote(&self, span: Range<usize>) -> String {
        let typed = self.text.get(span).unwrap_or_default();
        let mut text: String =
            typed.iter().take(LONGEST_QUOTE).map(|&c| if c.is_control() { ' ' } else { c }).collect();
        if typed.len() > LONGEST_QUOTE {
            text.push('…');
        }
        text
    }

    /// The error for text with two readings.
    pub fn ambiguous(&self, span: Range<usize>, first: &str, second: &str) -> ParseError {
        let typed = self.quote(span.clone());
        ParseError::new(span, format!("`{typed}` can mean {first} or {second}; write one of these"))
    }
}
