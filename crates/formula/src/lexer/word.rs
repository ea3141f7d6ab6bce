//! Words, and words run together such as `xt` or `pix`.

use super::{Kind, Lexer, Token};
use crate::ParseError;
use crate::names::{Form, GREEK, Meaning, spelled_out};

const MODULES: [&str; 9] = ["np.", "numpy.", "math.", "Math.", "scipy.", "special.", "sp.", "sympy.", "std::"];
const LONGEST_RUN: usize = 32;

impl Lexer<'_> {
    pub(super) fn word(&mut self) -> Result<(), ParseError> {
        while MODULES.iter().any(|module| self.eat(module)) {}
        let start = self.at;
        if let Some((_, name)) = GREEK.iter().find(|(letter, _)| *letter == self.peek(0)) {
            self.at += 1;
            return self.named(start, name);
        }
        let word = self.letters();
        if word.is_empty() {
            self.at = self.text.len().min(start + 1);
            return Err(self.unknown(start, &self.since(start)));
        }
        if word.ends_with('_') && self.peek(0) == '{' {
            self.at -= 1;
            return self.named(start, &word[..word.len() - 1]);
        }
        if let Some(meaning) = self.equation_word(start, &word)? {
            self.push(start, Kind::Word(meaning));
            return Ok(());
        }
        let pieces = self.split(&word).ok_or_else(|| self.unknown(start, &word))?;
        let mut from = start;
        for (length, kind) in pieces {
            self.tokens.push(Token { kind, span: from..from + length });
            from += length;
        }
        Ok(())
    }

    /// A word ends before a subscript that differentiates it, unless it is a known name with that subscript.
    fn letters(&mut self) -> String {
        let start = self.at;
        let whole = self.take_while(|c| c.is_ascii_alphanumeric() || c == '_');
        if self.scope.has(&whole) {
            return whole;
        }
        let end = self.at;
        self.at = start;
        while self.at < end && !self.is_at_derivative_subscript() {
            self.at += 1;
        }
        self.since(start)
    }

    /// What a word means only because it stands in an equation.
    fn equation_word(&self, start: usize, word: &str) -> Result<Option<Meaning>, ParseError> {
        if !self.is_equation || self.scope.has(word) || self.scope.unknowns().any(|unknown| unknown == word) {
            return Ok(None);
        }
        if matches!((word, self.peek(0)), ("diff" | "Derivative", '(') | ("D", '[')) {
            return Ok(Some(Meaning::Form(Form::Diff)));
        }
        for unknown in self.scope.unknowns() {
            if let Some(letters) = word.strip_prefix(unknown)
                && letters.chars().all(|c| "xt".contains(c))
            {
                let message =
                    format!("`{word}` can mean {unknown}_{letters} or {unknown}*{letters}; write one of these");
                return Err(self.error(start, message));
            }
        }
        // A capital such as T is sooner the unknown than a slip for the small letter.
        let is_capital = word.len() == 1 && word.starts_with(char::is_uppercase);
        let may_be_unknown = self.is_search && (is_capital || self.split(word).is_none());
        Ok(may_be_unknown.then(|| Meaning::Unknown(spelled_out(word).into())))
    }

    /// The name `stem`, with the subscript that follows it, if any: `c_{1}`, `\log_{10}`, `α1`.
    pub(super) fn named(&mut self, start: usize, stem: &str) -> Result<(), ParseError> {
        let is_differentiated = self.is_at_derivative_subscript();
        let braced = !is_differentiated && self.eat("_{");
        let subscript = if is_differentiated {
            String::new()
        } else if braced || self.eat("_") {
            self.take_while(|c| if braced { c.is_ascii_alphanumeric() } else { c.is_ascii_digit() })
        } else if self.scope.lookup(stem).is_none() {
            self.take_while(|c| c.is_ascii_digit())
        } else {
            String::new()
        };
        if braced && !self.eat("}") {
            return Err(self.error(start, "this subscript is not closed; add }"));
        }
        let joined = format!("{stem}{subscript}");
        let meaning = self.scope.lookup(&joined).or_else(|| self.scope.lookup(&format!("{stem}_{subscript}")));
        let meaning = match meaning {
            Some(meaning) => meaning,
            None if self.is_search => Meaning::Unknown(spelled_out(&joined).into()),
            None => return Err(self.unknown(start, &joined)),
        };
        self.push(start, Kind::Word(meaning));
        Ok(())
    }

    /// Reads `word` as known names in a row, longest first. Runs that look like slips (`ee`, `ex`) are not read.
    /// Each name comes with its length.
    fn split(&self, word: &str) -> Option<Vec<(usize, Kind)>> {
        if let Some(meaning) = self.scope.lookup(word) {
            return Some(vec![(word.len(), Kind::Word(meaning))]);
        }
        if word.len() > LONGEST_RUN {
            return None;
        }
        let mut pieces: Vec<(usize, Kind)> = Vec::new();
        let mut rest = word;
        while !rest.is_empty() {
            let known = |length: usize| Some((length, self.scope.lookup(&rest[..length])?));
            let (length, meaning) = (1..=rest.len()).rev().find_map(known)?;
            let is_last = length == rest.len();
            let is_raised = self.peek(0) == '^' || (self.peek(0) == '*' && self.peek(1) == '*');
            let stray_e = rest[..length].eq_ignore_ascii_case("e") && !(is_last && is_raised);
            let is_factor = meaning.starts_factor();
            // `sint(x)` is a slip for sin(x) sooner than sin(t)·x.
            let slip =
                is_last && self.peek(0) == '(' && matches!(pieces.last(), Some((_, Kind::Word(Meaning::Function(_)))));
            let kind = Kind::Word(meaning);
            if stray_e || slip || !is_factor || pieces.iter().any(|(_, earlier)| *earlier == kind) {
                return None;
            }
            pieces.push((length, kind));
            rest = &rest[length..];
        }
        Some(pieces)
    }

    fn unknown(&self, start: usize, word: &str) -> ParseError {
        let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
        let digits = &word[stem.len()..];
        let mend = if !digits.is_empty() && self.scope.lookup(stem).is_some_and(|meaning| meaning.is_name()) {
            format!("write {stem}^{digits} or {digits}*{stem}")
        } else if let Some(name) = self.scope.nearest(word) {
            format!("did you mean {name}?")
        } else {
            format!("use {}, or add it as a parameter", self.scope.listed())
        };
        self.error(start, format!("`{word}` is not a known name; {mend}"))
    }
}
