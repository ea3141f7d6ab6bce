//! Words, and words run together such as `xt` or `pix`.

use super::{Kind, Lexer, Token};
use crate::ParseError;
use crate::names::{GREEK, Meaning};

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
        let word = self.take_while(|c| c.is_ascii_alphanumeric() || c == '_');
        if word.is_empty() {
            self.at = self.text.len().min(start + 1);
            return Err(self.unknown(start, &self.since(start)));
        }
        if word.ends_with('_') && self.peek(0) == '{' {
            self.at -= 1;
            return self.named(start, &word[..word.len() - 1]);
        }
        let pieces = self.split(&word).ok_or_else(|| self.unknown(start, &word))?;
        let mut from = start;
        for (length, kind) in pieces {
            self.tokens.push(Token { kind, span: from..from + length });
            from += length;
        }
        Ok(())
    }

    /// The name `stem`, with the subscript that follows it, if any: `c_{1}`, `\log_{10}`, `α1`.
    pub(super) fn named(&mut self, start: usize, stem: &str) -> Result<(), ParseError> {
        let braced = self.eat("_{");
        let subscript = if braced || self.eat("_") {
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
        let meaning = meaning.ok_or_else(|| self.unknown(start, &joined))?;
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
            let is_factor = matches!(meaning, Meaning::Leaf(_) | Meaning::Function(_) | Meaning::Form(_));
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
        let mend = if !digits.is_empty() && matches!(self.scope.lookup(stem), Some(Meaning::Leaf(_))) {
            format!("write {stem}^{digits} or {digits}*{stem}")
        } else if let Some(name) = self.scope.nearest(word) {
            format!("did you mean {name}?")
        } else {
            format!("use {}, or add it as a parameter", self.scope.listed())
        };
        self.error(start, format!("`{word}` is not a known name; {mend}"))
    }
}
