//! The marks of differentiation in an equation: primes, subscripts, ∂ₓ and Leibniz's fractions.

use super::{Kind, Lexer};
use crate::ParseError;
use crate::tree::Orders;
use std::ops::Range;

const PRIMES: [(&str, u8); 9] =
    [("'", 1), ("′", 1), ("’", 1), ("´", 1), ("″", 2), ("\"", 2), ("”", 2), ("‴", 3), ("⁗", 4)];
const DIFFERENTIALS: [&str; 7] = ["\\partial", "\\mathrm{d}", "\\text{d}", "{\\rm d}", "∂", "𝜕", "d"];
const PARTIALS: [&str; 3] = ["\\partial", "∂", "𝜕"];
/// Operators that stand before what they differentiate.
#[rustfmt::skip]
const PREFIXES: [(&str, Orders); 7] = [
    ("\\Delta", Orders::in_x(2)), ("Δ", Orders::in_x(2)), ("∆", Orders::in_x(2)), ("\\nabla^2", Orders::in_x(2)),
    ("∇²", Orders::in_x(2)), ("\\dot", Orders::in_t(1)), ("\\ddot", Orders::in_t(2)),
];
/// The unknown of a paper is often u_ε.
const DECORATIONS: [&str; 6] = ["_{\\varepsilon}", "_{\\epsilon}", "_\\varepsilon", "_\\epsilon", "_{ε}", "_ε"];
/// What is differentiated in a fraction is no longer than this, so that the search for its end stays short.
const LONGEST_NUMERATOR: usize = 400;

impl Lexer<'_> {
    /// Reads a mark of differentiation, if one starts here.
    pub(super) fn derivative_mark(&mut self) -> Result<bool, ParseError> {
        let start = self.at;
        let first = self.peek(0);
        // Most characters start none.
        if (first.is_ascii_alphanumeric() && first != 'd') || matches!(first, '+' | '-' | '*' | '/' | '=' | '(' | ')') {
            return Ok(false);
        }
        if self.eat_any(&DECORATIONS) {
            return Ok(true);
        }
        if let Some(orders) = self.attempt(Self::primes).or_else(|| self.attempt(Self::subscript)) {
            self.push(start, Kind::Postfix(orders));
            return Ok(true);
        }
        if let Some(orders) = self.attempt(Self::prefix) {
            self.push(start, Kind::Prefix(orders));
            return Ok(true);
        }
        self.leibniz()
    }

    /// Whether a subscript such as `_xx` starts here.
    pub(super) fn is_at_derivative_subscript(&mut self) -> bool {
        let start = self.at;
        let may_start = self.is_equation && !self.peek(0).is_ascii_alphanumeric();
        let found = may_start && (self.eat_any(&DECORATIONS) || self.subscript().is_some());
        self.at = start;
        found
    }

    /// Goes back to where it was unless `read` succeeds.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.at;
        let found = read(self);
        if found.is_none() {
            self.at = start;
        }
        found
    }

    /// A LaTeX command must end where its spelling does: `\dots` is no `\dot`.
    fn eat_any(&mut self, spellings: &[&str]) -> bool {
        let start = self.at;
        for spelling in spellings {
            if self.eat(spelling) {
                let is_command = spelling.contains('\\') && spelling.ends_with(char::is_alphabetic);
                if !(is_command && self.peek(0).is_ascii_alphabetic()) {
                    return true;
                }
                self.at = start;
            }
        }
        false
    }

    fn skip_gaps(&mut self) {
        while self.eat(" ") || self.eat("\\,") || self.eat("\\!") {}
    }

    fn require(&mut self, expected: &str) -> Option<()> {
        self.skip_gaps();
        self.eat(expected).then_some(())
    }

    fn digit(&mut self) -> Option<u8> {
        let digit = self.peek(0).to_digit(10).filter(|&digit| digit > 0)?;
        self.at += 1;
        Some(digit as u8)
    }

    /// `''`, `^{\prime\prime}` and `^{(2)}`.
    fn primes(&mut self) -> Option<Orders> {
        if self.eat("^{(") {
            let order = self.digit()?;
            self.require(")}")?;
            return Some(Orders::in_x(order));
        }
        let is_braced = self.eat("^{") || {
            self.eat("^");
            false
        };
        let mut count = 0_u8;
        loop {
            if let Some((_, primes)) = PRIMES.iter().find(|(spelling, _)| self.eat(spelling)) {
                count = count.saturating_add(*primes);
            } else if self.eat_any(&["\\prime"]) {
                count = count.saturating_add(1);
            } else if !(is_braced && self.eat(" ")) {
                break;
            }
        }
        if is_braced {
            self.require("}")?;
        }
        (count > 0).then_some(Orders::in_x(count))
    }

    /// `_xx`, `_{xt}` and `ₓₓ`.
    fn subscript(&mut self) -> Option<Orders> {
        let letters = if self.eat("_{") {
            let letters = self.take_while(|c| "xt, ".contains(c));
            self.require("}")?;
            letters
        } else if self.eat("_") {
            self.take_while(|c| c.is_ascii_alphanumeric())
        } else {
            self.take_while(|c| "ₓₜ".contains(c))
        };
        let mut orders = Orders::default();
        for letter in letters.chars().filter(|&c| c != ' ' && c != ',') {
            orders = orders.plus(Orders::by_letter(letter, 1)?);
        }
        (orders != Orders::default()).then_some(orders)
    }

    /// `^2`, `^{2}` or `²`; 1 where there is none.
    fn small_power(&mut self) -> Option<u8> {
        let start = self.at;
        self.skip_gaps();
        if self.eat("^{") {
            let power = self.digit()?;
            self.require("}")?;
            return Some(power);
        }
        if self.eat("^") || self.eat("**") {
            return self.digit();
        }
        let raised = [("²", 2), ("³", 3), ("⁴", 4)].into_iter().find(|(digit, _)| self.eat(digit));
        if raised.is_none() {
            self.at = start;
        }
        Some(raised.map_or(1, |(_, power)| power))
    }

    /// `∂_x`, `\partial_x^2`, `\partial^2_{xx}`, `Δ`.
    fn prefix(&mut self) -> Option<Orders> {
        if let Some(&(_, orders)) = PREFIXES.iter().find(|(spelling, _)| self.eat_any(&[spelling])) {
            return Some(orders);
        }
        if !self.eat_any(&PARTIALS) {
            return None;
        }
        let before = self.small_power()?;
        // In `∂_xu` only the first letter is the subscript.
        let orders = self.attempt(Self::subscript).or_else(|| {
            self.require("_")?;
            self.at += 1;
            Orders::by_letter(self.text.get(self.at - 1).copied()?, 1)
        })?;
        let power = before.max(self.small_power()?);
        match orders.total() {
            1 => Some(Orders { x: orders.x * power, t: orders.t * power }),
            total => (power == 1 || power == total).then_some(orders),
        }
    }

    /// `dx`, `dx^2`, `∂x ∂t`: as many as make up `order`, or one where the fraction has none on top.
    fn denominator(&mut self, order: u8) -> Option<Orders> {
        let mut orders = Orders::default();
        while orders.total() < order {
            let next = self.attempt(|lexer| {
                lexer.skip_gaps();
                lexer.eat_any(&DIFFERENTIALS).then_some(())?;
                lexer.skip_gaps();
                let letter = lexer.peek(0);
                lexer.at += 1;
                Orders::by_letter(letter, lexer.small_power()?)
            });
            let Some(next) = next else { break };
            orders = orders.plus(next);
        }
        (orders != Orders::default()).then_some(orders)
    }

    /// Goes to the end of what is differentiated: the closing brace in LaTeX, and the slash elsewhere.
    fn skip_numerator(&mut self, is_latex: bool) -> Option<()> {
        let mut depth = 0;
        for _ in 0..LONGEST_NUMERATOR {
            match self.peek(0) {
                '}' if depth == 0 && is_latex => return Some(()),
                '/' if depth == 0 && !is_latex => return Some(()),
                '(' | '[' | '{' => depth += 1,
                ')' | ']' | '}' if depth > 0 => depth -= 1,
                c if depth > 0 || c.is_alphanumeric() || "_\\ ,".contains(c) => {}
                _ => return None,
            }
            self.at += 1;
        }
        None
    }

    fn fraction(&mut self) -> Option<Fraction> {
        let is_latex = self.eat_any(&["\\frac", "\\dfrac", "\\tfrac"]);
        if is_latex {
            self.require("{")?;
            self.skip_gaps();
        }
        self.eat_any(&DIFFERENTIALS).then_some(())?;
        let order = self.small_power()?;
        let start = self.at;
        self.skip_numerator(is_latex)?;
        let numerator = start..self.at;
        self.at += 1;
        if is_latex {
            self.require("{")?;
        }
        let orders = self.denominator(order)?;
        if is_latex {
            self.require("}")?;
        }
        Some(Fraction { order, numerator, orders })
    }

    /// `du/dx` and `\frac{\partial^2 u}{\partial x^2}` become u with a subscript; `d/dx` becomes a prefix.
    fn leibniz(&mut self) -> Result<bool, ParseError> {
        let start = self.at;
        let Some(Fraction { order, numerator, orders }) = self.attempt(Self::fraction) else { return Ok(false) };
        if order != orders.total() {
            return Err(self.error(start, "this derivative has different orders above and below; write d^2u/dx^2"));
        }
        let end = self.at;
        let inner = self.tokens_of(numerator)?;
        self.at = end;
        let is_compound = inner.len() > 1;
        if is_compound {
            self.push(start, Kind::Open('{'));
        }
        let mark = if inner.is_empty() { Kind::Prefix(orders) } else { Kind::Postfix(orders) };
        for kind in inner {
            self.push(start, kind);
        }
        if is_compound {
            self.push(start, Kind::Close('}'));
        }
        self.push(start, mark);
        Ok(true)
    }

    fn tokens_of(&mut self, part: Range<usize>) -> Result<Vec<Kind>, ParseError> {
        let rest = self.text.split_off(part.end);
        let first = self.tokens.len();
        self.at = part.start;
        self.run()?;
        self.text.extend(rest);
        Ok(self.tokens.drain(first..).map(|token| token.kind).collect())
    }
}

struct Fraction {
    /// The power of the d on top.
    order: u8,
    numerator: Range<usize>,
    orders: Orders,
}
