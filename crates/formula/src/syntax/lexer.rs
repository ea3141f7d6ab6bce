//! Characters to tokens. LaTeX's commands are in `latex.rs`.

use super::characters;
use super::{Bracket, Flaw, Gap, Kind, Language, SourceText, Subscript, Symbol, TextKind, Token, Zone};
use crate::ParseError;
use crate::greek;
use crate::tree::Op;

const MODULES: [&str; 10] = ["np.", "numpy.", "math.", "Math.", "scipy.", "special.", "sp.", "sympy.", "sym.", "std::"];
pub(crate) const DEEPEST: usize = 200;
pub(crate) const TOO_DEEP: &str = "a formula may nest at most 200 levels deep";

/// Something that is open.
pub(super) enum OpenGroup {
    /// With the index of its token.
    Bracket(usize),
    /// Braces that only choose a font, and the zone around them.
    Font(Zone),
    /// `\left.`
    Blank,
}

pub(super) struct Lexer<'a> {
    pub text: &'a [char],
    pub at: usize,
    pub source: &'a mut SourceText,
    pub tokens: Vec<Token>,
    pub frames: Vec<OpenGroup>,
    /// What has gone by since the last token.
    pub gap: Gap,
    pub zone: Zone,
}

pub(super) fn tokens(text: &[char], source: &mut SourceText) -> Result<Vec<Token>, ParseError> {
    let tokens = Vec::with_capacity(text.len().min(64));
    let mut lexer = Lexer { text, at: 0, source, tokens, frames: Vec::new(), gap: Gap::None, zone: Zone::Open };
    lexer.skip_head_of_function();
    while lexer.at < text.len() {
        lexer.next();
        if lexer.frames.len() > DEEPEST {
            return Err(ParseError::new(lexer.at - 1..lexer.at, TOO_DEEP));
        }
    }
    Ok(lexer.tokens)
}

/// Letters of any script but Greek, whose letters are names by themselves.
fn is_letter(c: char) -> bool {
    c.is_ascii_alphabetic()
        || (c.is_alphabetic()
            && greek::name(c).is_none()
            && characters::superscript(c).or(characters::subscript(c)).is_none()
            && characters::primes(c).is_none())
}

impl Lexer<'_> {
    /// Drops `@(x,t)` and `lambda x, t:`.
    fn skip_head_of_function(&mut self) {
        self.skip_while(char::is_whitespace);
        for (opening, closing) in [("@(", ')'), ("lambda ", ':')] {
            let start = self.at;
            if self.eat(opening) {
                // Chebfun names the unknown among the arguments.
                let has_unknown = self.source.layout != TextKind::Formula;
                self.skip_while(|c| "xt, ".contains(c) || (has_unknown && c.is_alphabetic()));
                self.at = if self.peek(0) == closing { self.at + 1 } else { start };
            }
        }
    }

    pub fn is_statement(&self) -> bool {
        self.source.layout == TextKind::Statement
    }

    fn next(&mut self) {
        let start = self.at;
        let c = self.peek(0);
        if c.is_whitespace() {
            self.spaces();
        } else if c.is_ascii_digit() || (c == '.' && self.peek(1).is_ascii_digit()) {
            self.number();
        } else if let 'ℝ' | 'ℂ' = c {
            self.at += 1;
            self.push(start, Kind::word(if c == 'ℝ' { "Rbb" } else { "Cbb" }, true));
        } else if is_letter(c) {
            self.word();
        } else if c == '\\' {
            self.command();
        } else if c == '_' || characters::subscript(c).is_some() {
            self.subscript();
        } else if characters::superscript(c).is_some() {
            self.superscript();
        } else if self.is_statement() && self.ellipsis() {
            self.push(start, Kind::word("…", true));
        } else if self.layout() || self.raised_primes() {
        } else if let Some(symbol) = characters::pair(c, self.peek(1)) {
            self.at += 2;
            self.push_symbol(start, symbol);
        } else {
            self.at += 1;
            self.single(start, c);
        }
    }

    /// The dots of `1, ..., 4`.
    fn ellipsis(&mut self) -> bool {
        self.tokens.last().is_some_and(|last| last.is(Symbol::Comma))
            && self.attempt(|lexer| {
                matches!(&*lexer.take_while(|c| ".…".contains(c)), "…" | "...") && lexer.peek(0) == ','
            })
    }

    pub(super) fn follows_operand(&self) -> bool {
        let is_open =
            |last: &Token| last.is(Symbol::Bar) || matches!(last.word(), Some("and" | "or" | "not" | "if" | "else"));
        self.tokens.last().is_some_and(|last| last.ends_operand() && !is_open(last))
    }

    fn single(&mut self, start: usize, c: char) {
        if let Some(count) = characters::primes(c) {
            return self.push_primes(start, count);
        }
        if let Some(name) = greek::name(c).filter(|_| c != 'Δ') {
            let digits = self.take_while(|c| c.is_ascii_digit());
            return self.push(start, Kind::word(&format!("{name}{digits}"), true));
        }
        if let Some([above, below]) = characters::fraction(c) {
            if self.tokens.last().and_then(Token::number).is_some() {
                return self.invalid(start, "a mixed fraction can be a sum or a product; write + or * before it");
            }
            for kind in [Kind::Symbol(Symbol::Frac), Kind::Number(above), Kind::Number(below)] {
                self.push(start, kind);
            }
            return;
        }
        match characters::symbol(c) {
            Some(Symbol::Not) if c == '~' && self.follows_operand() => self.push_symbol(start, Symbol::Equals),
            Some(symbol) => self.push_symbol(start, symbol),
            None if c == '∓' => self.minus_plus(start),
            None if c == '%' && self.is_statement() => {
                self.invalid(start, "write a share as a number, such as 0.5, and a remainder as mod(a, b)")
            }
            None if c == '%' => self.invalid(start, "for a remainder write mod(a, b)"),
            None if c == '@' && self.is_statement() && self.peek(0) == '(' => self.push(start, Kind::word("@", true)),
            None => self.invalid(start, format!("`{}` has no meaning in a formula", c.escape_debug())),
        }
    }

    pub fn minus_plus(&mut self, start: usize) {
        self.push_symbol(start, Symbol::Op(Op::Sub));
        self.push_symbol(start, Symbol::PlusMinus);
    }

    fn word(&mut self) {
        while matches!(self.peek(0), 'n' | 'm' | 'M' | 's')
            && MODULES.iter().any(|module| self.attempt(|lexer| lexer.eat(module) && is_letter(lexer.peek(0))))
        {
        }
        let start = self.at;
        let text = self.take_while(|c| c.is_ascii_digit() || is_letter(c));
        // DocOnce writes these without a backslash.
        if self.peek(0) == '{' && self.is_statement() && matches!(&*text, "label" | "ref" | "cite") {
            self.argument();
            return self.source.passed.push(start..self.at);
        }
        self.push(start, Kind::Word(super::Word { text, is_whole: false }));
    }

    /// `²` is `^{2}`.
    fn superscript(&mut self) {
        let start = self.at;
        let raised = self.take_while(|c| characters::superscript(c).is_some());
        let mut text = vec!['^', '{'];
        text.extend(raised.chars().filter_map(characters::superscript));
        text.push('}');
        let mut inner = SourceText { text: Vec::new(), passed: Vec::new(), ..*self.source };
        for token in tokens(&text, &mut inner).unwrap_or_default() {
            self.push(start, token.kind);
        }
    }

    /// `^'`, `^\prime`, `^{\prime\prime}`, and the square `^{\prime 2}`.
    fn raised_primes(&mut self) -> bool {
        let start = self.at;
        let mut count = 0_u8;
        let mut power = None;
        let found = self.attempt(|lexer| {
            if !lexer.eat("^") {
                return false;
            }
            let is_braced = lexer.eat("{");
            loop {
                if let Some(primes) = characters::primes(lexer.peek(0)) {
                    lexer.at += 1;
                    count = count.saturating_add(primes);
                } else if lexer.eat("\\prime") {
                    count = count.saturating_add(1);
                } else if !(is_braced && (lexer.eat(" ") || lexer.eat("\\,") || lexer.eat("\\!"))) {
                    power = lexer.peek(0).to_digit(10).filter(|_| is_braced);
                    lexer.at += usize::from(power.is_some());
                    return count > 0 && (!is_braced || lexer.eat("}"));
                }
            }
        });
        if found {
            self.push_primes(start, count);
            if let Some(power) = power {
                self.push_symbol(start, Symbol::Op(Op::Pow));
                self.push(start, Kind::Number(power.into()));
            }
        }
        found
    }

    fn subscript(&mut self) {
        let start = self.at;
        if self.tokens.last().is_some_and(|last| last.is(Symbol::Integral)) && self.eat("_") {
            return self.push_symbol(start, Symbol::Under);
        }
        let (text, is_braced) = if !self.eat("_") {
            (
                self.take_while(|c| characters::subscript(c).is_some())
                    .chars()
                    .filter_map(characters::subscript)
                    .collect(),
                true,
            )
        } else if let Some(text) = self.latex_subscript() {
            (text, true)
        } else if self.peek(0) == '{' {
            return self.push_symbol(start, Symbol::Under);
        } else if self.peek(0).is_ascii_digit() && self.is_statement() && self.source.language == Language::Latex {
            (self.take_while(|c| c.is_ascii_digit()), false)
        } else {
            let is_greek = greek::name(self.peek(0)).is_some();
            (self.take_while(|c| if is_greek { greek::name(c).is_some() } else { c.is_ascii_alphanumeric() }), false)
        };
        self.push(start, Kind::Subscript(Subscript { text, is_braced }));
    }

    pub fn peek(&self, ahead: usize) -> char {
        self.text.get(self.at + ahead).copied().unwrap_or('\0')
    }

    pub fn eat(&mut self, expected: &str) -> bool {
        let found = expected.bytes().enumerate().all(|(index, byte)| self.peek(index) == char::from(byte));
        if found {
            self.at += expected.len();
        }
        found
    }

    /// Goes back to where it was unless `read` succeeds.
    pub fn attempt(&mut self, read: impl FnOnce(&mut Self) -> bool) -> bool {
        let start = self.at;
        let found = read(self);
        if !found {
            self.at = start;
        }
        found
    }

    pub fn skip_while(&mut self, accept: impl Fn(char) -> bool) {
        while self.text.get(self.at).is_some_and(|&c| accept(c)) {
            self.at += 1;
        }
    }

    pub fn take_while(&mut self, accept: impl Fn(char) -> bool) -> String {
        let start = self.at;
        self.skip_while(accept);
        self.since(start)
    }

    pub(super) fn since(&self, start: usize) -> String {
        self.text[start..self.at].iter().collect()
    }

    pub fn widen(&mut self, gap: Gap) {
        self.gap = self.gap.max(gap);
    }

    pub fn push(&mut self, start: usize, kind: Kind) {
        self.tokens.push(Token { kind, span: start..self.at, gap: std::mem::take(&mut self.gap), zone: self.zone });
    }

    pub fn invalid(&mut self, start: usize, message: impl Into<String>) {
        self.push(start, Kind::Invalid(Flaw::Other(message.into())));
    }

    pub fn push_primes(&mut self, start: usize, count: u8) {
        match self.tokens.last_mut() {
            Some(Token { kind: Kind::Primes(before), span, .. }) if self.gap <= Gap::Space => {
                *before = before.saturating_add(count);
                span.end = self.at;
                self.gap = Gap::None;
            }
            _ => self.push(start, Kind::Primes(count)),
        }
    }

    pub fn push_symbol(&mut self, start: usize, symbol: Symbol) {
        let symbol = self.reversed_interval(symbol);
        // Some repeat the sign at which a formula is broken.
        let is_repeated =
            self.is_statement() && self.gap >= Gap::Line && self.tokens.last().is_some_and(|last| last.is(symbol));
        match symbol {
            Symbol::Op(Op::Mul) | Symbol::Equals if is_repeated => return,
            Symbol::Op(Op::Sub) if is_repeated => {
                return self.invalid(start, "this can be the minus sign of the line before, or a second one; keep one");
            }
            _ => {}
        }
        match symbol {
            Symbol::Open(_) => self.frames.push(OpenGroup::Bracket(self.tokens.len())),
            Symbol::Close(bracket) => match self.frames.last() {
                Some(&OpenGroup::Font(zone)) if bracket == Bracket::Group => {
                    self.frames.pop();
                    self.zone = zone;
                    return;
                }
                Some(OpenGroup::Bracket(_)) => drop(self.frames.pop()),
                _ => {}
            },
            _ => {}
        }
        self.push(start, Kind::Symbol(symbol));
    }

    /// `]0, 1[` is the open interval.
    fn reversed_interval(&self, symbol: Symbol) -> Symbol {
        let Some(last) = self.tokens.last().filter(|_| self.is_statement()) else { return symbol };
        let starts_set = last.is(Symbol::In)
            || matches!(last.word(), Some("in" | "on" | "sur" | "dans"))
            || last.is_equals()
            || last.is_op(Op::Mul)
            || self.gap == Gap::Break;
        let is_reversed = |index: usize| self.text[self.tokens[index].span.end - 1] == ']';
        let is_in_reversed = matches!(self.frames.last(), Some(&OpenGroup::Bracket(index)) if is_reversed(index));
        match symbol {
            Symbol::Close(Bracket::Square) if starts_set && self.frames.is_empty() => Symbol::Open(Bracket::Round),
            Symbol::Open(Bracket::Square) if is_in_reversed => Symbol::Close(Bracket::Round),
            _ => symbol,
        }
    }
}
