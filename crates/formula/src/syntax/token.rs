//! The tokens of every dialect.

use crate::names::Meaning;
use crate::tree::{Op, Orders};
use std::fmt;
use std::ops::Range;

/// The layout before a token, from the narrowest to the widest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Gap {
    #[default]
    None,
    Space,
    /// `\,` and its kin, or several spaces.
    Thin,
    /// A line break in the source.
    Line,
    /// `\quad`.
    Wide,
    /// `&`.
    Column,
    /// `\\`.
    Row,
    /// Into or out of a formula, or a blank line.
    Break,
}

/// What the delimiters around a token say of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Zone {
    Open,
    Math,
    /// In `\text{…}`.
    Text,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bracket {
    Round,
    Square,
    /// `{…}`, which LaTeX does not print.
    Group,
    /// `\{…\}`.
    Set,
    /// `\begin{cases}`, or a brace on the left alone.
    Cases,
    /// Around what a derivative acts on.
    Implied,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Symbol {
    Op(Op),
    Open(Bracket),
    Close(Bracket),
    Equals,
    /// `:=` and `≡`.
    Defines,
    In,
    /// `→`.
    Tends,
    /// `≪`, `⊂` and other relations that only remark on a problem.
    Remarks,
    Union,
    PlusMinus,
    Comma,
    Semicolon,
    Period,
    Colon,
    Question,
    Bar,
    /// `~`, `!` and `¬`.
    Not,
    Frac,
    /// `√` and `\sqrt`, which cover the next operand only.
    Root,
    /// `_` before a group that is more than a name.
    Under,
    Partial,
    Nabla,
    Laplace,
    Infinity,
    Integral,
    /// The sign that ends the place of a one-sided limit: 1 or −1.
    Side(i8),
    End,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Word {
    /// With a Greek letter spelled out.
    pub text: String,
    /// It is a command, a Greek letter or an upright word, and so no product of its letters.
    pub is_whole: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Subscript {
    /// Letters and digits. Greek ones stay single characters.
    pub text: String,
    pub is_braced: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    Number(f64),
    Word(Word),
    Subscript(Subscript),
    Primes(u8),
    /// Any other derivative, with a variable for each order. An empty name stands for the variable in space.
    Derivative {
        by: Vec<String>,
        is_prefix: bool,
    },
    Symbol(Symbol),
    /// A word that is no mathematics, in small letters.
    Prose(String),
    /// Why it cannot be read. That matters only if it is no part of a tag or of prose.
    Invalid(Flaw),
    /// What a word has become, once names are resolved.
    Known(Meaning),
    /// What the marks of a derivative have become.
    Postfix(Orders),
    Prefix(Orders),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Range<usize>,
    pub gap: Gap,
    pub zone: Zone,
}

impl Token {
    pub fn symbol(&self) -> Option<Symbol> {
        if let Kind::Symbol(symbol) = self.kind { Some(symbol) } else { None }
    }

    pub fn is(&self, symbol: Symbol) -> bool {
        self.symbol() == Some(symbol)
    }

    pub fn is_op(&self, op: Op) -> bool {
        self.is(Symbol::Op(op))
    }

    pub fn word(&self) -> Option<&str> {
        if let Kind::Word(word) = &self.kind { Some(&word.text) } else { None }
    }

    pub fn prose(&self) -> Option<&str> {
        if let Kind::Prose(word) = &self.kind { Some(word) } else { None }
    }

    pub fn number(&self) -> Option<f64> {
        if let Kind::Number(value) = self.kind { Some(value) } else { None }
    }

    pub fn opens(&self) -> bool {
        matches!(self.symbol(), Some(Symbol::Open(_)))
    }

    pub fn closes(&self) -> bool {
        matches!(self.symbol(), Some(Symbol::Close(_)))
    }

    /// `(` or `[`.
    pub fn opens_arguments(&self) -> bool {
        matches!(self.symbol(), Some(Symbol::Open(Bracket::Round | Bracket::Square)))
    }

    pub fn is_sign(&self) -> bool {
        self.is_op(Op::Add) || self.is_op(Op::Sub)
    }

    pub fn is_equals(&self) -> bool {
        matches!(self.symbol(), Some(Symbol::Equals | Symbol::Defines | Symbol::Op(Op::Equal)))
    }

    pub fn is_inequality(&self) -> bool {
        matches!(self.symbol(), Some(Symbol::Op(op)) if op.is_comparison() && op != Op::Equal)
    }

    pub fn is_relation(&self) -> bool {
        self.is_equals()
            || self.is_inequality()
            || matches!(self.symbol(), Some(Symbol::In | Symbol::Tends | Symbol::Remarks))
    }

    pub fn is_punctuation(&self) -> bool {
        matches!(self.symbol(), Some(Symbol::Comma | Symbol::Semicolon | Symbol::Period | Symbol::Colon))
    }

    /// Whether a value may end with it.
    pub fn ends_operand(&self) -> bool {
        match &self.kind {
            Kind::Symbol(symbol) => matches!(symbol, Symbol::Close(_) | Symbol::Bar | Symbol::Infinity),
            Kind::Derivative { is_prefix, .. } => !is_prefix,
            Kind::Prose(_) | Kind::Prefix(_) => false,
            _ => true,
        }
    }

    /// Another token in the same place.
    pub fn with(&self, kind: Kind) -> Self {
        Self { kind, span: self.span.clone(), gap: self.gap, zone: self.zone }
    }

    pub fn with_symbol(&self, symbol: Symbol) -> Self {
        self.with(Kind::Symbol(symbol))
    }
}

impl Kind {
    pub fn word(text: &str, is_whole: bool) -> Self {
        Self::Word(Word { text: text.into(), is_whole })
    }
}

/// Where `tokens` stand.
pub(crate) fn span(tokens: &[Token]) -> Range<usize> {
    match (tokens.first(), tokens.last()) {
        (Some(first), Some(last)) => first.span.start.min(last.span.start)..last.span.end.max(first.span.end),
        _ => 0..0,
    }
}

/// Why a token cannot be read.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Flaw {
    /// As typed, such as `2.1.3`. It may number a section or an equation.
    NotANumber(String),
    /// With its message.
    Other(String),
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotANumber(typed) => write!(f, "`{typed}` is not a number"),
            Self::Other(message) => f.write_str(message),
        }
    }
}
