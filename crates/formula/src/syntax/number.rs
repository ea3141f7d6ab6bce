//! Numbers, and the points and letters that may not be theirs.

use super::characters;
use super::lexer::Lexer;
use super::{Flaw, Kind, Language};

impl Lexer<'_> {
    pub(super) fn number(&mut self) {
        let start = self.at;
        self.skip_while(|c| c.is_ascii_digit());
        if self.is_decimal_point() {
            self.at += 1;
            self.skip_while(|c| c.is_ascii_digit());
        }
        if matches!(self.peek(0), 'e' | 'E') {
            let sign = usize::from(matches!(self.peek(1), '+' | '-'));
            if self.peek(1 + sign).is_ascii_digit() {
                self.at += 1 + sign;
                self.skip_while(|c| c.is_ascii_digit());
            } else if self.is_broken_exponent(start) {
                let mantissa = self.since(start);
                self.at += 1;
                let mend = format!("write a power of ten without gaps, as {mantissa}e-5, or a product as {mantissa}*e");
                return self.invalid(start, mend);
            }
        }
        if self.peek(0) == '.' && self.peek(1).is_ascii_digit() {
            self.skip_while(|c| c == '.' || c.is_ascii_digit());
        }
        let typed = self.since(start);
        if self.is_statement()
            && self.source.language == Language::Latex
            && let Some(factor) = typed.strip_suffix("e-1").or(typed.strip_suffix("e+1"))
        {
            return self.invalid(
                start,
                format!("`{typed}` can mean a power of ten, or {factor}*e and 1; write one of these out"),
            );
        }
        if let Some(digits) = self.raised_decimals(&typed) {
            self.at += 1 + digits.len();
            let message =
                format!("`{typed}·{digits}` can mean {typed}.{digits} or {typed}*{digits}; write one of these");
            return self.invalid(start, message);
        }
        match typed.parse::<f64>() {
            Ok(value) if value.is_finite() => self.push(start, Kind::Number(value)),
            Ok(_) => self.invalid(start, format!("`{typed}` is too large; numbers end at 1.8e308")),
            Err(_) => self.push(start, Kind::Invalid(Flaw::NotANumber(typed))),
        }
    }

    /// The 5 of `0·5`, as older British print writes a half. `2·10⁻³` and `3·2^x` are products.
    fn raised_decimals(&self, whole: &str) -> Option<String> {
        let rest = self.source.text.get(self.at..)?.strip_prefix(&['·']).filter(|_| self.is_statement())?;
        let digits: String = rest.iter().take_while(|c| c.is_ascii_digit()).collect();
        let is_base = digits == "10" || rest.get(digits.len()).is_some_and(|&c| c == '^' || c == '⁻' || c.is_numeric());
        (!digits.is_empty() && !is_base && whole.chars().all(|c| c.is_ascii_digit())).then_some(digits)
    }

    /// A point after digits may instead end a sentence, or start MATLAB's `.^`.
    fn is_decimal_point(&self) -> bool {
        if self.peek(0) != '.' || (characters::pair('.', self.peek(1)).is_some() && self.peek(2) != '*') {
            return false;
        }
        let mut following = self.text[self.at + 1..].iter().skip_while(|&&c| c == ' ');
        let goes_on = following.next().is_some_and(|c| "+-*/^),]".contains(*c));
        !self.is_statement() || goes_on || self.peek(1).is_ascii_digit() || self.peek(1).is_ascii_lowercase()
    }

    /// Whether the `e` ahead is more likely a power of ten than Euler's number, as in `1e` and `2e - 5`.
    fn is_broken_exponent(&self, start: usize) -> bool {
        let mut following = self.text[self.at + 1..].iter().filter(|c| !c.is_whitespace());
        match following.next() {
            None => self.text[start..self.at] == ['1'],
            Some('+' | '-') => following.next().is_some_and(char::is_ascii_digit),
            Some(_) => false,
        }
    }
}
