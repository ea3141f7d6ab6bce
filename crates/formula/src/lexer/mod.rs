//! Text to tokens. The dialects end here: the parser sees one language.

mod derivative;
mod latex;
mod word;

use crate::names::Meaning;
use crate::tree::{Op, Orders};
use crate::{ParseError, Scope};
use std::ops::Range;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    Number(f64),
    Word(Meaning),
    Op(Op),
    Open(char),
    Close(char),
    Bar,
    Comma,
    Question,
    Colon,
    Frac,
    /// `√` and `\sqrt`, which cover the next operand only.
    Root,
    /// Primes or a subscript.
    Postfix(Orders),
    /// `d/dx` or `∂ₓ`.
    Prefix(Orders),
    /// Between the sides of an equation.
    Equals,
    End,
}

/// What the text is meant to be.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Dialect {
    Formula,
    Equation,
    Conditions,
    /// An equation whose unknown is still sought: any word that is not known may be it.
    Search,
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Range<usize>,
}

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ˣᵗ";
const ON_THE_LINE: &str = "0123456789+-()xt";
/// Each symbol with its numerator and denominator.
const FRACTIONS: [(char, f64, f64); 5] =
    [('½', 1.0, 2.0), ('⅓', 1.0, 3.0), ('⅔', 2.0, 3.0), ('¼', 1.0, 4.0), ('¾', 3.0, 4.0)];

/// Longer spellings come first.
#[rustfmt::skip]
const OPERATORS: &[(&str, Op)] = &[
    ("**", Op::Pow), (".^", Op::Pow), (".*", Op::Mul), ("./", Op::Div), ("<=", Op::LessEqual),
    (">=", Op::GreaterEqual), ("==", Op::Equal), ("!=", Op::Unequal), ("~=", Op::Unequal), ("&&", Op::And),
    ("+", Op::Add), ("-", Op::Sub), ("*", Op::Mul), ("/", Op::Div), ("^", Op::Pow), ("<", Op::Less),
    (">", Op::Greater), ("≤", Op::LessEqual), ("≥", Op::GreaterEqual), ("≠", Op::Unequal), ("&", Op::And),
    ("∧", Op::And), ("∨", Op::Or),
];

/// One spelling for characters that look alike, as they come from PDFs and word processors.
fn plain(c: char) -> char {
    let shifted = |first: char, to: char| char::from_u32(c as u32 - first as u32 + to as u32).unwrap_or(c);
    match c {
        '−' | '–' | '—' | '‐' | '‑' => '-',
        '⋅' | '·' | '×' | '∗' | '∙' | '•' | '\u{2062}' => '*',
        '÷' | '∕' | '⁄' => '/',
        'ˆ' => '^',
        '∣' => '|',
        '⩽' => '≤',
        '⩾' => '≥',
        'ℯ' | 'ⅇ' => 'e',
        'ℎ' => 'h',
        '𝜀' | '𝜖' | 'ɛ' => 'ε',
        '𝜋' => 'π',
        '𝑎'..='𝑧' => shifted('𝑎', 'a'),
        '₀'..='₉' => shifted('₀', '0'),
        '！'..='～' => shifted('！', '!'),
        '$' | '\u{200b}' | '\u{2061}' | '\u{feff}' => ' ',
        _ => c,
    }
}

/// What a superscript is on the line.
fn lowered(superscript: char) -> Option<char> {
    let index = SUPERSCRIPTS.chars().position(|c| c == superscript)?;
    ON_THE_LINE.chars().nth(index)
}

struct Lexer<'a> {
    text: Vec<char>,
    at: usize,
    scope: &'a Scope,
    is_equation: bool,
    is_search: bool,
    tokens: Vec<Token>,
}

pub(crate) fn tokens(text: &[char], scope: &Scope, dialect: Dialect) -> Result<Vec<Token>, ParseError> {
    let mut lexer = Lexer {
        text: text.iter().copied().map(plain).collect(),
        at: 0,
        scope,
        is_equation: dialect != Dialect::Formula,
        is_search: dialect == Dialect::Search,
        tokens: Vec::new(),
    };
    lexer.skip_wrapping();
    lexer.run()?;
    if lexer.is_equation {
        mark_separators(&mut lexer.tokens, dialect);
    }
    lexer.tokens.push(Token { kind: Kind::End, span: text.len()..text.len() });
    Ok(lexer.tokens)
}

/// Outside all brackets, `==` is the `=` of Mathematica and MATLAB, and `and` stands between conditions.
fn mark_separators(tokens: &mut [Token], dialect: Dialect) {
    let mut depth = 0;
    for token in tokens {
        match token.kind {
            Kind::Open(_) => depth += 1,
            Kind::Close(_) => depth -= 1,
            Kind::Op(Op::Equal) if depth == 0 => token.kind = Kind::Equals,
            Kind::Op(Op::And) | Kind::Word(Meaning::Logic(Op::And)) if depth == 0 && dialect == Dialect::Conditions => {
                token.kind = Kind::Comma;
            }
            _ => {}
        }
    }
}

impl Lexer<'_> {
    /// Drops what surrounds a formula in a program: `@(x,t)`, `lambda x, t:` and a final semicolon.
    fn skip_wrapping(&mut self) {
        // An equation from a paper ends with the punctuation of its sentence.
        let endings = if self.is_equation { ";,." } else { ";" };
        while self.text.last().is_some_and(|&c| endings.contains(c) || c.is_whitespace()) {
            // Of LaTeX's `\,` nothing must stay.
            if self.is_equation && self.text.iter().nth_back(1) == Some(&'\\') {
                self.text.pop();
            }
            self.text.pop();
        }
        self.take_while(char::is_whitespace);
        for (opening, closing) in [("@(", ')'), ("lambda ", ':')] {
            let start = self.at;
            if self.eat(opening) {
                // Chebfun names the unknown among the arguments.
                let is_equation = self.is_equation;
                self.take_while(|c| "xt, ".contains(c) || (is_equation && c.is_alphabetic()));
                self.at = if self.peek(0) == closing { self.at + 1 } else { start };
            }
        }
        if self.is_equation {
            self.skip_name_of_operator();
        }
    }

    /// Drops `Lu :=` or `L_\varepsilon u(x) \equiv`, with which a paper names its operator.
    fn skip_name_of_operator(&mut self) {
        let start = self.at;
        while self.at < self.text.len() && !"=+'".contains(self.peek(0)) {
            let signs = [":=", "≔", "≡", "\\equiv", "\\coloneqq"];
            if !self.peek(0).is_ascii_alphanumeric() && signs.into_iter().any(|sign| self.eat(sign)) {
                let is_definition = self.text[self.at..].contains(&'=');
                // With no `=` after it, the sign is the equation's own.
                self.at = if is_definition { self.at } else { start };
                return;
            }
            self.at += 1;
        }
        self.at = start;
    }

    fn run(&mut self) -> Result<(), ParseError> {
        while self.at < self.text.len() {
            let start = self.at;
            let c = self.peek(0);
            if c.is_whitespace() {
                self.at += 1;
            } else if self.is_equation && self.derivative_mark()? {
                continue;
            } else if self.is_equation && self.eat("&=") {
                self.push(start, Kind::Equals);
            } else if c.is_ascii_digit() || (c == '.' && self.peek(1).is_ascii_digit()) {
                self.number()?;
            } else if !c.is_ascii() && SUPERSCRIPTS.contains(c) {
                self.superscript()?;
            } else if c.is_alphabetic() {
                self.word()?;
            } else if c == '\\' {
                self.latex()?;
            } else if let Some(op) = self.eat_operator() {
                self.push(start, Kind::Op(op));
            } else {
                self.at += 1;
                self.punctuation(start, c)?;
            }
        }
        Ok(())
    }

    fn eat_operator(&mut self) -> Option<Op> {
        for &(spelling, op) in OPERATORS {
            if self.eat(spelling) {
                return Some(op);
            }
        }
        None
    }

    fn punctuation(&mut self, start: usize, c: char) -> Result<(), ParseError> {
        if let Some(&(_, above, below)) = FRACTIONS.iter().find(|(symbol, ..)| *symbol == c) {
            if matches!(self.tokens.last(), Some(Token { kind: Kind::Number(_), .. })) {
                return Err(self.error(start, "a mixed fraction can be a sum or a product; write + or * before it"));
            }
            for kind in [Kind::Frac, Kind::Number(above), Kind::Number(below)] {
                self.push(start, kind);
            }
            return Ok(());
        }
        let kind = match c {
            '(' | '[' | '{' => Kind::Open(c),
            ')' | ']' | '}' => Kind::Close(c),
            '|' => Kind::Bar,
            ',' => Kind::Comma,
            '?' => Kind::Question,
            ':' => Kind::Colon,
            '√' => Kind::Root,
            '!' | '~' | '¬' => Kind::Word(Meaning::Not),
            '=' if self.is_equation => Kind::Equals,
            ';' if self.is_equation => Kind::Comma,
            '=' => return Err(self.error(start, "write only the right-hand side, or == to compare")),
            '%' => return Err(self.error(start, "for a remainder write mod(a, b)")),
            _ => return Err(self.error(start, format!("`{}` has no meaning in a formula", c.escape_debug()))),
        };
        self.push(start, kind);
        Ok(())
    }

    fn number(&mut self) -> Result<(), ParseError> {
        let start = self.at;
        self.take_while(|c| c.is_ascii_digit());
        if self.eat(".") {
            self.take_while(|c| c.is_ascii_digit());
        }
        let mantissa = self.since(start);
        if matches!(self.peek(0), 'e' | 'E') {
            let sign = usize::from(matches!(self.peek(1), '+' | '-'));

            if self.peek(1 + sign).is_ascii_digit() {
                self.at += 1 + sign;
                self.take_while(|c| c.is_ascii_digit());
            } else if self.is_broken_exponent(&mantissa) {
                self.at += 1;
                let message =
                    format!("write a power of ten without gaps, as {mantissa}e-5, or a product as {mantissa}*e");
                return Err(self.error(start, message));
            }
        }
        if self.peek(0) == '.' && self.peek(1).is_ascii_digit() {
            self.take_while(|c| c == '.' || c.is_ascii_digit());
        }
        let typed = self.since(start);
        let value: f64 = typed.parse().map_err(|_| self.error(start, format!("`{typed}` is not a number")))?;
        if !value.is_finite() {
            return Err(self.error(start, format!("`{typed}` is too large; numbers end at 1.8e308")));
        }
        self.push(start, Kind::Number(value));
        Ok(())
    }

    /// Whether the `e` ahead is more likely a power of ten than Euler's number, as in `1e` and `2e - 5`.
    fn is_broken_exponent(&self, mantissa: &str) -> bool {
        let mut following = self.text[self.at + 1..].iter().filter(|c| !c.is_whitespace());
        match following.next() {
            None => mantissa == "1",
            Some('+' | '-') => following.next().is_some_and(char::is_ascii_digit),
            Some(_) => false,
        }
    }

    fn superscript(&mut self) -> Result<(), ParseError> {
        let start = self.at;
        let raised = self.take_while(|c| SUPERSCRIPTS.contains(c));
        let mut text = vec!['^', '('];
        text.extend(raised.chars().filter_map(lowered));
        text.push(')');
        let inner = tokens(&text, self.scope, Dialect::Formula).map_err(|error| self.error(start, error.message))?;
        for token in inner {
            if token.kind != Kind::End {
                self.push(start, token.kind);
            }
        }
        Ok(())
    }

    fn peek(&self, ahead: usize) -> char {
        self.text.get(self.at + ahead).copied().unwrap_or('\0')
    }

    #[inline]
    fn eat(&mut self, expected: &str) -> bool {
        // Most tries end at the first character.
        let (next, first) = (self.peek(0), expected.bytes().next());
        first.is_none_or(|first| if next.is_ascii() { next == first.into() } else { !first.is_ascii() })
            && self.eat_whole(expected)
    }

    #[inline(never)]
    fn eat_whole(&mut self, expected: &str) -> bool {
        let found = expected.chars().enumerate().all(|(i, c)| self.peek(i) == c);
        if found {
            self.at += expected.chars().count();
        }
        found
    }

    fn take_while(&mut self, accept: impl Fn(char) -> bool) -> String {
        let start = self.at;
        while self.at < self.text.len() && accept(self.peek(0)) {
            self.at += 1;
        }
        self.since(start)
    }

    fn since(&self, start: usize) -> String {
        self.text[start..self.at].iter().collect()
    }

    fn push(&mut self, start: usize, kind: Kind) {
        self.tokens.push(Token { kind, span: start..self.at });
    }

    fn error(&self, start: usize, message: impl Into<String>) -> ParseError {
        ParseError::new(start..self.at, message)
    }
}
