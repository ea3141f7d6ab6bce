//! The LaTeX commands that occur in the data of a differential equation.

use super::{Kind, Lexer};
use crate::ParseError;
use crate::tree::Op;

impl Lexer<'_> {
    pub(super) fn latex(&mut self) -> Result<(), ParseError> {
        let start = self.at;
        self.at += 1;
        let command = self.take_while(|c| c.is_ascii_alphabetic());
        let kind = match command.as_str() {
            "" => return self.escaped_symbol(start),
            "left" | "right" | "big" | "bigl" | "bigr" | "Big" | "Bigl" | "Bigr" | "bigg" | "biggl" | "biggr"
            | "Bigg" | "quad" | "qquad" | "displaystyle" | "textstyle" | "rm" => return Ok(()),
            "mathrm" | "operatorname" | "text" | "textrm" | "mathit" => return self.upright_word(start),
            "frac" | "dfrac" | "tfrac" => {
                self.push(start, Kind::Frac);
                self.fraction_digits();
                return Ok(());
            }
            "sqrt" => Kind::Root,
            "cdot" | "times" | "ast" => Kind::Op(Op::Mul),
            "div" => Kind::Op(Op::Div),
            "lt" => Kind::Op(Op::Less),
            "gt" => Kind::Op(Op::Greater),
            "le" | "leq" | "leqslant" => Kind::Op(Op::LessEqual),
            "ge" | "geq" | "geqslant" => Kind::Op(Op::GreaterEqual),
            "ne" | "neq" => Kind::Op(Op::Unequal),
            "land" | "wedge" => Kind::Op(Op::And),
            "lor" | "vee" => Kind::Op(Op::Or),
            "vert" | "lvert" | "rvert" => Kind::Bar,
            "begin" => return Err(self.error(start, "environments are not read; write if(condition, then, otherwise)")),
            "partial" if self.is_equation => {
                return Err(
                    self.error(start, "write a derivative as \\partial_x u or \\frac{\\partial u}{\\partial x}")
                );
            }
            name => return self.named(start, name),
        };
        self.push(start, kind);
        Ok(())
    }

    fn escaped_symbol(&mut self, start: usize) -> Result<(), ParseError> {
        match self.peek(0) {
            ',' | ';' | ':' | '!' | ' ' => self.at += 1,
            // The bracket itself is read next.
            '{' | '}' | '(' | ')' | '[' | ']' => {}
            _ => return Err(self.error(start, "a backslash needs a command after it; to divide, write /")),
        }
        Ok(())
    }

    fn upright_word(&mut self, start: usize) -> Result<(), ParseError> {
        self.take_while(char::is_whitespace);
        let braced = self.eat("{");
        let word = self.take_while(|c| c.is_ascii_alphanumeric());
        if word.is_empty() || (braced && !self.eat("}")) {
            return Err(self.error(start, "expected one name in braces, as in \\mathrm{e}"));
        }
        self.named(start, &word)
    }

    /// In `\frac12` each digit is an argument.
    fn fraction_digits(&mut self) {
        for _ in 0..2 {
            self.take_while(char::is_whitespace);
            let Some(digit) = self.peek(0).to_digit(10) else { return };
            self.at += 1;
            self.push(self.at - 1, Kind::Number(digit.into()));
        }
    }
}
