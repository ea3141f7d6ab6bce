//! Signs, powers and factors with no operator, where the languages differ most.

use super::expression::{Callability, Expression, PartId};
use super::parser::{ParseResult, Parser};
use crate::ParseError;
use crate::names::Meaning;
use crate::syntax::{Bracket, Gap, Kind, Language, Symbol, TextKind, Token, is_label};
use crate::tree::Op;

impl Parser<'_> {
    pub(super) fn implicit_factor(&mut self) -> ParseResult {
        let (start, rest) = (self.at - 1, &self.tokens[self.at..]);
        if self.source.layout == TextKind::Statement
            && rest.len() > 3
            && is_label(&rest[..3])
            && rest[0].gap > Gap::None
        {
            self.at += 3;
            return Err(self.ambiguous(start, "a product, with *,", "a formula and its number, with a comma between"));
        }
        // `2\frac{1}{2}`
        let is_numeric = |token: &Token| {
            token.number().is_some()
                || token.is(Symbol::Open(Bracket::Group))
                || token.is(Symbol::Close(Bracket::Group))
        };
        let numbers: Vec<f64> =
            rest.iter().skip(1).take(6).take_while(|token| is_numeric(token)).filter_map(Token::number).collect();
        let is_whole = self.tokens[start].number().is_some_and(|whole| whole.fract() == 0.0)
            && !(start > 0 && self.tokens[start - 1].is_op(Op::Pow));
        if let [above, below] = numbers[..]
            && rest[0].is(Symbol::Frac)
            && is_whole
            && above < below
            && (rest[1].number().is_some() || rest.get(6).is_some_and(Token::closes))
        {
            let whole = self.typed(start..self.at);
            self.either(start, &format!("{whole}*({above}/{below})"), &format!("{whole} + {above}/{below}"))?;
        }
        // In LaTeX `x^2 4 \cos x` is a product. Elsewhere a sign may have been lost.
        let is_product = match self.source.language {
            Language::Latex => {
                let is_after_number = self.tokens[self.at - 1].number().is_some()
                    && !(self.at > 1 && self.tokens[self.at - 2].is_op(Op::Pow));
                !is_after_number
                    && self.peek().gap == Gap::Space
                    && matches!(self.tokens[self.at + 1].kind, Kind::Known(_))
            }
            language => language == Language::Mathematica,
        };
        if self.peek().number().is_some() && !is_product {
            let number = self.typed(self.at..self.at + 1);
            return Err(self.error_here(format!("an operator is missing before {number}, such as * or ^")));
        }
        self.power()
    }

    pub(super) fn signed(&mut self) -> ParseResult {
        self.with_sign(Self::coefficient)
    }

    fn with_sign(&mut self, unsigned: fn(&mut Self) -> ParseResult) -> ParseResult {
        let start = self.at;
        if self.is_at_tight_not() {
            self.at += 1;
            let condition = self.nested(Self::power)?;
            if self.factor_follows(condition)
                || matches!(self.peek().symbol(), Some(Symbol::Op(op)) if !matches!(op, Op::And | Op::Or))
            {
                self.corrected(start, "a factor by itself", "the negation of all that follows it");
            }
            return Ok(self.not(condition, start));
        }
        match self.eat_op(|op| matches!(op, Op::Add | Op::Sub)) {
            Some(op) => {
                let operand = self.nested(|parser| parser.with_sign(unsigned))?;
                Ok(if op == Op::Sub { self.push(Expression::Neg(operand), start) } else { operand })
            }
            None => unsigned(self),
        }
    }

    /// In Julia a number binds to what it touches more tightly than `/` and `^` do.
    fn coefficient(&mut self) -> ParseResult {
        let start = self.at;
        let first = self.power()?;
        let is_touching = self.source.language == Language::Julia
            && self.at == start + 1
            && self.tokens[start].number().is_some()
            && self.peek().gap == Gap::None;
        if !is_touching || !self.factor_follows(first) {
            return Ok(first);
        }
        let second = self.nested(Self::implicit_factor)?;
        Ok(self.binary(Op::Mul, first, second, start))
    }

    pub(super) fn power(&mut self) -> ParseResult {
        let start = self.at;
        let mut base = self.differentiated()?;
        let mut count = 0;
        while self.eat(Symbol::Op(Op::Pow)) {
            let first = self.at;
            // MATLAB takes a^b^c from the left.
            let is_matlab = self.source.language == Language::Matlab;
            let exponent = self
                .nested(|parser| parser.with_sign(if is_matlab { Self::differentiated } else { Self::coefficient }))?;
            self.check_power(base, start, first)?;
            base = self.binary(Op::Pow, base, exponent, start);
            base = self.placed(base, start)?;
            count += 1;
        }
        if count > 1 {
            self.corrected(start, "MATLAB does, from the left", "a power of a power, from the right");
        }
        Ok(base)
    }

    /// The exponent runs from the token `first` to here.
    fn check_power(&mut self, base: PartId, start: usize, first: usize) -> Result<(), ParseError> {
        if matches!(self.tokens[self.at - 1].kind, Kind::Postfix(_) | Kind::Primes(_)) {
            let typed = self.typed(start..self.at);
            let message =
                format!("in `{typed}` the derivative can be that of the power or of the exponent; add brackets");
            return Err(self.error_since(start, message));
        }
        if let [open, order, _] = &self.tokens[first..self.at]
            && open.is(Symbol::Open(Bracket::Round))
            && order.number().is_some_and(|order| order.fract() == 0.0 && order <= 8.0)
            && self.tree[base].shape == Callability::Head
            && matches!(self.tree[base].expression, Expression::Unknown(_))
            && matches!(self.source.language, Language::Plain | Language::Pdf | Language::Latex)
        {
            let [name, order] = [start..first - 1, first + 1..first + 2].map(|part| self.typed(part));
            self.either(start, &format!("{name}^{order}"), &format!("diff({name}, {order})"))?;
        }
        // `x^1/2` and `e^-x/eps` are written for a longer exponent.
        let is_short = matches!(&self.tokens[first..self.at], [one] if one.number() == Some(1.0))
            || (self.tokens[first].is_op(Op::Sub)
                && self.tokens[self.at - 1].number().is_none()
                && !self.tokens[self.at - 1].closes());
        if is_short
            && self.peek().is_op(Op::Div)
            && self.peek().gap == Gap::None
            && self.source.language == Language::Plain
        {
            let [base, exponent] = [start..first - 1, first..self.at].map(|part| self.typed(part));
            self.either(start, &format!("({base}^{exponent})/…"), &format!("{base}^({exponent}/…)"))?;
        }
        // In `x^2t` the power is a monomial's; in `e^2t` nobody can tell.
        let is_constant = match &self.tree[base].expression {
            Expression::Constant(name, _) => &**name == "e",
            other => matches!(other, Expression::Number(_)),
        };
        let is_apart = self.peek().gap > Gap::None
            && matches!(self.source.language, Language::Latex | Language::Mathematica)
            && self.at == first + 1;
        let is_unknown = matches!(self.peek().kind, Kind::Known(Meaning::Unknown(_)));
        let is_open = self.is_at_name()
            && !(is_unknown && (self.peek().gap > Gap::None || self.source.language == Language::Latex));
        if is_constant
            && is_open
            && !is_apart
            && !self.tokens[self.at - 1].closes()
            && self.source.language != Language::Mathematica
        {
            self.at += 1;
            let [base, first, second] =
                [start..first - 1, first..self.at - 1, self.at - 1..self.at].map(|part| self.typed(part));
            return Err(self.ambiguous(
                start,
                &format!("{base}^({first}*{second})"),
                &format!("({base}^{first})*{second}"),
            ));
        }
        Ok(())
    }
}
