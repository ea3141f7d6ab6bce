//! Spaces, delimiters, columns and comments, which become the gap before the next token.

use super::characters::BREAK;
use super::lexer::{Lexer, OpenGroup};
use super::{Bracket, Gap, Language, Symbol, TextKind, Zone};

impl Lexer<'_> {
    pub(super) fn spaces(&mut self) {
        let start = self.at;
        self.skip_while(char::is_whitespace);
        let spaces = &self.text[start..self.at];
        self.widen(match spaces.iter().filter(|&&c| c == '\n').count() {
            0 if spaces.len() > 1 && self.is_statement() && self.source.language != Language::Latex => Gap::Thin,
            0 => Gap::Space,
            2.. if self.is_statement() && self.zone != Zone::Math => Gap::Break,
            _ => Gap::Line,
        });
    }

    /// Takes a delimiter, a column or a comment, if one starts here.
    pub(super) fn layout(&mut self) -> bool {
        let is_latex = self.source.language == Language::Latex;
        match self.peek(0) {
            BREAK => self.widen(Gap::Break),
            '$' => {
                // Two formulas may stand side by side, as in `$a$$b$`; but then neither is a display.
                self.at += usize::from(self.peek(1) == '$');
                self.enter(self.zone != Zone::Math);
            }
            '&' if self.is_column() => self.widen(Gap::Column),
            '~' if is_latex && (self.is_statement() || (self.follows_operand() && self.peek(1) != '=')) => {
                self.widen(Gap::Thin)
            }
            '∀' => self.widen(Gap::Wide),
            '%' | '#' if self.is_comment() => {
                let start = self.at;
                self.skip_while(|c| c != '\n');
                self.source.passed.push(start..self.at);
                return true;
            }
            _ => return false,
        }
        self.at += 1;
        true
    }

    /// Into or out of a delimited formula.
    pub fn enter(&mut self, is_math: bool) {
        let is_in_text = self.frames.iter().any(|frame| matches!(frame, OpenGroup::Font(Zone::Math)));
        if self.is_statement() {
            self.zone = if is_math {
                Zone::Math
            } else if is_in_text {
                Zone::Text
            } else {
                Zone::Open
            };
        }
        self.widen(if self.is_statement() && !is_in_text { Gap::Break } else { Gap::Space });
    }

    fn is_column(&self) -> bool {
        let innermost = self.frames.iter().rev().find_map(|frame| match frame {
            OpenGroup::Bracket(index) => self.tokens[*index].symbol(),
            _ => None,
        });
        match innermost {
            _ if self.peek(1) == '=' => self.source.layout != TextKind::Formula,
            _ if self.zone == Zone::Math || (self.is_statement() && self.source.language == Language::Latex) => true,
            _ => self.gap == Gap::Row || matches!(innermost, Some(Symbol::Open(Bracket::Cases | Bracket::Set))),
        }
    }

    /// `x % 2` is a remainder, and no comment.
    fn is_comment(&self) -> bool {
        let starts_line = self.tokens.is_empty() || self.gap >= Gap::Line;
        let has_words = self.text[self.at + 1..].iter().skip_while(|&&c| c == ' ').take(3).all(|c| c.is_alphabetic());
        match (self.peek(0), self.source.language) {
            ('#', _) => self.is_statement() && self.zone != Zone::Math,
            (_, Language::Latex | Language::Matlab) => true,
            _ => self.is_statement() && (starts_line || (has_words && self.gap > Gap::None)),
        }
    }
}
