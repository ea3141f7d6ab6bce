//! What reads more than one value at one place: integrals, one-sided limits, jumps and point sources.

use super::expression::{Expression, PartId};
use super::parser::{Context, ParseResult, Parser};
use crate::ParseError;
use crate::syntax::{Bracket, Symbol, TextKind, Token, integrals, span};
use crate::tree::Op;
use crate::variables::Variable;
use std::ops::Range;

/// With one token for the `+`, `^+` or `^{+}` that ends a place. `+0` is one too, where the same place also has `-0`.
pub(super) fn with_sides(tokens: &[Token]) -> Vec<Token> {
    let is_zero_side = |three: &[Token]| three[1].is_sign() && three[2].number() == Some(0.0);
    let has_opposite = |at: usize| {
        let is_opposite = |three: &[Token]| three[0].kind == tokens[at - 1].kind && three[1].kind != tokens[at].kind;
        tokens.windows(3).any(|three| is_zero_side(three) && is_opposite(three))
    };
    let mut marked: Vec<Token> = Vec::with_capacity(tokens.len());
    let mut at = 0;
    while at < tokens.len() {
        let (sign, length) = match &tokens[at..] {
            [hat, open, sign, close, ..] if hat.is_op(Op::Pow) && open.opens() && close.closes() => (sign, 4),
            [hat, sign, ..] if hat.is_op(Op::Pow) => (sign, 2),
            [sign, _, ..] if at > 0 && is_zero_side(&tokens[at - 1..]) && has_opposite(at) => (sign, 2),
            _ => (&tokens[at], 1),
        };
        let ends_place = tokens.get(at + length).is_some_and(|next| next.closes() || next.is(Symbol::Comma));
        if sign.is_sign() && ends_place {
            let side = Symbol::Side(if sign.is_op(Op::Add) { 1 } else { -1 });
            marked.push(Token { span: span(&tokens[at..at + length]), ..sign.with_symbol(side) });
            at += length;
        } else {
            marked.push(tokens[at].clone());
            at += 1;
        }
    }
    marked
}

impl Parser<'_> {
    /// An argument, with the side from which it is approached.
    pub(super) fn sided(&mut self) -> ParseResult {
        let start = self.at;
        let place = self.enclosed(false)?;
        let Some(Symbol::Side(side)) = self.peek().symbol() else { return Ok(place) };
        self.at += 1;
        if !self.tree[place].uses.is_constant() {
            return Err(self.error_since(start, "a limit from one side needs a fixed place, as in u(0.5+)"));
        }
        Ok(self.push(Expression::Side(side, place), start))
    }

    pub(super) fn integral(&mut self, start: usize) -> Result<Expression, ParseError> {
        match self.arguments()?[..] {
            _ if self.context == Context::Formula => {
                Err(self.error_since(start, "an integral may stand only in an equation, a condition or a quantity"))
            }
            [integrand, variable, low, high] => Ok(Expression::Integral([integrand, variable, low, high])),
            _ => Err(self.error_since(start, integrals::USAGE)),
        }
    }

    /// `jump(f, a)` is f(a+) − f(a−).
    pub(super) fn jump(&mut self, arguments: &[PartId], start: usize) -> ParseResult {
        match *arguments {
            _ if self.context != Context::Condition => Err(self.error_since(start, "a jump belongs in the conditions")),
            [function, place] if self.tree[place].uses.is_constant() => {
                let [right, left] = [1, -1].map(|side| {
                    let place = self.push(Expression::Side(side, place), start);
                    self.at_place(function, Variable::Space, place, start)
                });
                Ok(self.binary(Op::Sub, right, left, start))
            }
            _ => Err(self.error_since(start, "write what jumps and where, as in jump(u', 0.5)")),
        }
    }

    pub(super) fn dirac(&mut self, arguments: &[PartId], start: usize) -> ParseResult {
        // A text reads each relation as a condition first, to see whether it is one.
        let is_undecided = self.context == Context::Condition && self.source.layout == TextKind::Statement;
        match *arguments {
            [argument] if self.context == Context::Equation || is_undecided => {
                Ok(self.push(Expression::Dirac(argument), start))
            }
            [_] => Err(self.error_since(start, "a point source may stand only in the equation itself")),
            _ => Err(self.error_since(start, "write a point source as dirac(x - 0.5)")),
        }
    }

    /// `[u](0.5)` is a jump to some, and a value to others. `function` are the tokens before the `place`.
    pub(super) fn check_square_brackets(&mut self, function: Range<usize>, place: PartId) -> Result<(), ParseError> {
        let Range { start, end } = function;
        if self.context != Context::Condition
            || !self.tree[place].uses.is_constant()
            || !self.tokens[start].is(Symbol::Open(Bracket::Square))
            || crate::syntax::closing(&self.tokens, start) != Some(end - 1)
        {
            return Ok(());
        }
        let (inside, place) = (self.typed(start + 1..end - 1), self.source.quote(self.tree[place].span.clone()));
        self.either(start, &format!("({inside})({place})"), &format!("jump({inside}, {place})"))
    }

    /// Whether `part` is the variable of integration, that less x or plus a constant, or x less that.
    pub(super) fn is_place_in_integral(&self, part: PartId) -> bool {
        let is_dummy = |part: PartId| matches!(self.tree[part].expression, Expression::Dummy(_));
        let is_x = |part| self.tree.is_variable(part, Variable::Space);
        match self.tree[part].expression {
            Expression::Binary(Op::Add | Op::Sub, a, b) => {
                (is_dummy(a) && (is_x(b) || self.tree[b].uses.is_constant())) || (is_x(a) && is_dummy(b))
            }
            _ => is_dummy(part),
        }
    }
}
