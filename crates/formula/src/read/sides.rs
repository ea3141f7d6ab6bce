//! The sides of an equation or a condition.

use super::expression::{Expression, PartId};
use super::parser::{Context, Parser};
use crate::ParseError;
use crate::names::Meaning;
use crate::syntax::{Gap, Kind, Symbol, outermost};
use crate::tree::Op;
use std::ops::Range;

impl Parser<'_> {
    /// Formulas with `=` between them.
    pub fn sides(&mut self) -> Result<Vec<PartId>, ParseError> {
        if self.eat_periodic() {
            return Ok(vec![self.push(Expression::Periodic, self.at - 1)]);
        }
        let mut starts = vec![self.at];
        let mut sides = vec![self.conditional()?];
        while self.eat(Symbol::Equals) {
            starts.push(self.at);
            sides.push(self.conditional()?);
            self.check_bare_comparison(starts[starts.len() - 1], sides[sides.len() - 1])?;
        }
        if let Some(&side) = sides.iter().find(|&&side| self.context != Context::Formula && self.tree.is_infinite(side))
        {
            return Err(ParseError::new(self.tree[side].span.clone(), super::lower::INFINITE));
        }
        for inner in starts.windows(2).skip(1) {
            self.check_missing_comma(starts[0], inner[0]..inner[1] - 1)?;
        }
        Ok(sides)
    }

    /// Takes `periodic`, where that is a whole condition.
    fn eat_periodic(&mut self) -> bool {
        let is_last = self.tokens.get(self.at + 1).is_some_and(|next| next.is(Symbol::Comma) || next.is(Symbol::End));
        self.context == Context::Condition && is_last && self.eat_word(&Meaning::Periodic)
    }

    /// The side that starts at `start`. In `u'(1) = -c < 0` the comparison may be a remark.
    pub fn check_bare_comparison(&mut self, start: usize, side: PartId) -> Result<(), ParseError> {
        let is_comparison = matches!(self.tree[side].expression, Expression::Binary(op, ..) if op.is_condition());
        if !is_comparison || !outermost(&self.tokens[start..self.at]).any(|(_, token)| token.is_inequality()) {
            return Ok(());
        }
        self.either(start, &format!("({}), which is 1 or 0,", self.typed(start..self.at)), "a value and a remark on it")
    }

    /// `u(0) = 2 u(1) = 3` may be a chain, or two conditions.
    fn check_missing_comma(&mut self, start: usize, side: Range<usize>) -> Result<(), ParseError> {
        let tokens = &self.tokens[side.clone()];
        let Some((offset, _)) = outermost(tokens).find(|(index, token)| {
            let is_leading_sign =
                token.is_op(Op::Sub) && tokens.get(index + 1).is_some_and(|next| next.gap == Gap::None);
            let starts_condition = is_leading_sign || matches!(token.kind, Kind::Known(Meaning::Unknown(_)));
            *index > 0 && token.gap > Gap::None && tokens[index - 1].ends_operand() && starts_condition
        }) else {
            return Ok(());
        };
        let [before, after] =
            [start..side.start + offset, side.start + offset..self.at].map(|tokens| self.typed(tokens));
        self.either(
            start,
            &format!("{before}{}{after}", if after.starts_with(['-', '−']) { " " } else { "*" }),
            &format!("{before}, {after}"),
        )
    }
}
