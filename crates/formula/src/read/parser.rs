//! Recursive descent over resolved tokens, one function for each level of precedence. What people read in two ways
//! is refused with both readings.

use super::expression::{Expression, PartId, SyntaxTree};
use super::pieces::Cover;
use super::resolve::Resolver;
use crate::ParseError;
use crate::names::{CallForm, Meaning, Names};
use crate::syntax::{
    Bracket, DEEPEST, Gap, Kind, Language, SourceText, Symbol, TOO_DEEP, Token, Zone, outermost, span,
};
use crate::tree::Op;

pub(crate) type ParseResult = Result<PartId, ParseError>;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Context {
    Formula,
    Equation,
    /// Then the unknown may be read at a fixed place.
    Condition,
}

pub(crate) struct Parser<'a> {
    pub source: &'a SourceText,
    pub names: &'a Names<'a>,
    pub context: Context,
    /// The last is [`Symbol::End`].
    pub tokens: Vec<Token>,
    pub at: usize,
    /// Where the part that is being read ends.
    pub(super) end: usize,
    depth: usize,
    /// Whether the innermost open bracket is `|`, so that the next `|` after an operand closes it.
    pub(super) in_bars: bool,
    /// Whether the right side of a comparison is being read.
    pub(super) is_compared: bool,
    /// A bracket that was tried as an argument and is a factor: its first token, what it holds, and where it ends.
    pub(super) factor: Option<(usize, PartId, usize)>,
    pub tree: SyntaxTree,
    pub remarks: Vec<String>,
    /// The ranges on which piecewise functions are given.
    pub covers: Vec<Cover>,
}

impl<'a> Parser<'a> {
    pub fn new(
        source: &'a SourceText,
        typed: &[Token],
        names: &'a Names,
        context: Context,
    ) -> Result<Self, ParseError> {
        let mut remarks = Vec::new();
        let mut tokens = Resolver { source, names, remarks: &mut remarks }.all(typed)?;
        if context == Context::Condition {
            tokens = super::nonlocal::with_sides(&tokens);
        }
        if context != Context::Formula {
            // Outside all brackets, `==` is the `=` of Mathematica and MATLAB.
            let signs: Vec<usize> =
                outermost(&tokens).filter(|(_, token)| token.is_equals()).map(|(index, _)| index).collect();
            for index in signs {
                tokens[index].kind = Kind::Symbol(Symbol::Equals);
            }
        }
        let (end, last) = (tokens.len(), if typed.is_empty() { source.text.len() } else { span(typed).end });
        tokens.push(Token { kind: Kind::Symbol(Symbol::End), span: last..last, gap: Gap::None, zone: Zone::Open });
        let tree = SyntaxTree { items: Vec::with_capacity(end) };
        Ok(Self {
            source,
            names,
            context,
            tokens,
            at: 0,
            end,
            depth: 0,
            in_bars: false,
            is_compared: false,
            factor: None,
            tree,
            remarks,
            covers: Vec::new(),
        })
    }

    /// One formula, and nothing after it.
    pub fn whole(&mut self) -> ParseResult {
        let root = self.conditional()?;
        if self.at < self.end { Err(self.leftover()) } else { Ok(root) }
    }

    /// Text with two readings, of which released files got the first. A strict scope refuses it.
    pub(super) fn either(&mut self, start: usize, released: &str, other: &str) -> Result<(), ParseError> {
        if self.names.scope.is_strict {
            return Err(self.ambiguous(start, released, other));
        }
        self.remarks.push(format!("`{}` is read as {released}, and not as {other}.", self.typed(start..self.at)));
        Ok(())
    }

    /// Text that release a4ee9f3 misread.
    pub(super) fn corrected(&mut self, start: usize, now: &str, before: &str) {
        self.remarks
            .push(format!("`{}` is read as {now}. Earlier releases read it as {before}.", self.typed(start..self.at)));
    }

    /// Notes that the tokens from `start` to here became `expression`.
    pub(super) fn push(&mut self, expression: Expression, start: usize) -> PartId {
        self.tree.push(expression, self.span(start..self.at))
    }

    pub(super) fn binary(&mut self, op: Op, left: PartId, right: PartId, start: usize) -> PartId {
        self.push(Expression::Binary(op, left, right), start)
    }

    /// `c ? a : b` and `a if c else b`.
    pub fn conditional(&mut self) -> ParseResult {
        let start = self.at;
        let first = self.logic(Op::Or)?;
        let (condition, then) = if self.eat(Symbol::Question) {
            let then = self.nested(Self::conditional)?;
            if !self.eat(Symbol::Colon) {
                return Err(self.error_here("expected `:` and the other value"));
            }
            (first, then)
        } else if self.eat_word(&Meaning::Form(CallForm::If)) {
            let condition = self.logic(Op::Or)?;
            if !self.eat_word(&Meaning::Else) {
                return Err(self.error_here("expected `else` and the other value"));
            }
            (condition, first)
        } else {
            return Ok(first);
        };
        let otherwise = self.nested(Self::conditional)?;
        Ok(self.push(Expression::If(condition, then, otherwise), start))
    }

    fn logic(&mut self, op: Op) -> ParseResult {
        let start = self.at;
        let operand = |parser: &mut Self| if op == Op::Or { parser.logic(Op::And) } else { parser.comparison() };
        let mut left = operand(self)?;
        while self.eat(Symbol::Op(op)) || self.eat_word(&Meaning::Logic(op)) || (op == Op::Or && self.eat_or_bars()) {
            let right = operand(self)?;
            left = self.binary(op, left, right, start);
        }
        Ok(left)
    }

    fn eat_or_bars(&mut self) -> bool {
        let found = !self.in_bars && self.eat(Symbol::Bar);
        if found {
            self.eat(Symbol::Bar);
        }
        found
    }

    /// `a < b < c` means both comparisons.
    fn comparison(&mut self) -> ParseResult {
        let start = self.at;
        if self.eat_word(&Meaning::Not) || (!self.is_at_tight_not() && self.eat(Symbol::Not)) {
            let condition = self.nested(Self::comparison)?;
            return Ok(self.not(condition, start));
        }
        let mut left = self.sum()?;
        if self.eat(Symbol::In) {
            return self.membership(left, start);
        }
        let mut chain = None;
        while let Some(op) = self.eat_op(Op::is_comparison) {
            let outer = std::mem::replace(&mut self.is_compared, true);
            let right = self.sum()?;
            self.is_compared = outer;
            let link = self.binary(op, left, right, start);
            chain = Some(chain.map_or(link, |earlier| self.binary(Op::And, earlier, link, start)));
            left = right;
        }
        Ok(chain.unwrap_or(left))
    }

    /// In MATLAB, Julia and C, `~(…)` and `!(…)` bind as a sign does.
    pub(super) fn is_at_tight_not(&self) -> bool {
        self.peek().is(Symbol::Not) && self.tokens[self.at + 1].opens() && self.source.language != Language::Mathematica
    }

    pub(super) fn not(&mut self, condition: PartId, start: usize) -> PartId {
        let zero = self.push(Expression::Number(0.0), start);
        self.binary(Op::Equal, condition, zero, start)
    }

    pub(super) fn sum(&mut self) -> ParseResult {
        let start = self.at;
        let mut left = self.product()?;
        while let Some(op) = self.eat_op(|op| matches!(op, Op::Add | Op::Sub)) {
            let right = self.product()?;
            left = self.binary(op, left, right, start);
        }
        Ok(left)
    }

    fn product(&mut self) -> ParseResult {
        let start = self.at;
        let mut left = self.signed()?;
        let mut slash = None;
        loop {
            let right_start = self.at;
            let op = self.eat_op(|op| matches!(op, Op::Mul | Op::Div));
            if op.is_none() && !self.factor_follows(left) {
                return Ok(left);
            }
            let right = if op.is_some() { self.signed()? } else { self.implicit_factor()? };
            if op.is_none()
                && self.source.language != Language::Mathematica
                && let Some(slash) = slash
            {
                let [above, below, factor] =
                    [start..slash, slash + 1..right_start, right_start..self.at].map(|part| self.typed(part));
                return Err(self.ambiguous(
                    start,
                    &format!("({above}/{below})*{factor}"),
                    &format!("{above}/({below}*{factor})"),
                ));
            }
            slash = (op == Some(Op::Div)).then_some(right_start);
            left = self.binary(op.unwrap_or(Op::Mul), left, right, start);
        }
    }

    /// Whether an operand follows `left` with no operator between them.
    pub(super) fn factor_follows(&self, left: PartId) -> bool {
        match &self.peek().kind {
            Kind::Number(_) | Kind::Prefix(_) | Kind::Symbol(Symbol::Open(_) | Symbol::Frac | Symbol::Root) => true,
            Kind::Symbol(Symbol::Integral) => true,
            Kind::Known(Meaning::Form(CallForm::If)) => self.call_with_commas_follows(),
            Kind::Known(meaning) => meaning.starts_factor(),
            Kind::Symbol(Symbol::Bar) => !self.in_bars && !self.is_bar_or(left),
            _ => false,
        }
    }

    /// `||`, NumPy's `(x < 1) | (x > 2)` and MATLAB's `x < 1 | x > 2`.
    fn is_bar_or(&self, left: PartId) -> bool {
        let rest = &self.tokens[self.at + 1..=self.end];
        let after_condition = matches!(self.tree[left].expression, Expression::Binary(op, ..) if op.is_condition());
        let mut ahead =
            outermost(rest).map(|(_, token)| token).take_while(|token| !token.is(Symbol::Bar) && !token.closes());
        rest[0].is(Symbol::Bar)
            || (after_condition && rest[0].is(Symbol::Open(Bracket::Round)))
            || (self.is_compared && ahead.any(Token::is_inequality))
    }

    /// Tells `2 if(c, a, b)` from Python's `2 if (c) else b`.
    fn call_with_commas_follows(&self) -> bool {
        let end = crate::syntax::closing(&self.tokens, self.at + 1);
        end.is_some_and(|end| outermost(&self.tokens[self.at + 2..end]).any(|(_, token)| token.is(Symbol::Comma)))
    }

    pub(super) fn nested(&mut self, parse: impl FnOnce(&mut Self) -> ParseResult) -> ParseResult {
        if self.depth == DEEPEST {
            return Err(self.error_here(TOO_DEEP));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }
}
