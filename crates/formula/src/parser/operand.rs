//! Operands: numbers, names, brackets and calls.

use super::{Parsed, Parser};
use crate::ParseError;
use crate::function::Function;
use crate::lexer::Kind;
use crate::names::{Form, Meaning};
use crate::tree::{Id, Node, Op};

impl Parser {
    pub(super) fn operand(&mut self) -> Parsed {
        let start = self.at;
        let kind = self.peek().clone();
        if kind == Kind::End {
            let message =
                if start == 0 { "the formula is empty" } else { "the formula ends where a value should follow" };
            return Err(self.error_here(message));
        }
        self.at += 1;
        match kind {
            Kind::Number(value) => Ok(self.builder.number(value)),
            Kind::Word(Meaning::Leaf(node)) => Ok(self.builder.push(node)),
            Kind::Word(Meaning::Unknown(name)) => {
                let unknown = self.builder.push(Node::Unknown(name));
                self.function_of_place(unknown, start)
            }
            Kind::Word(Meaning::Defined(formula)) => {
                let function = self.builder.import(&formula);
                self.function_of_place(function, start)
            }
            Kind::Prefix(orders) => self.prefixed(orders, start),
            Kind::Word(Meaning::Form(Form::Diff)) => self.diff(start),
            Kind::Word(Meaning::Function(function)) => self.call(function, start),
            Kind::Word(Meaning::Form(form)) => self.form(form, start),
            Kind::Open(_) => {
                let inner = self.enclosed(false)?;
                self.close(start)?;
                Ok(inner)
            }
            Kind::Bar => {
                let inner = self.enclosed(true)?;
                self.close(start)?;
                Ok(self.builder.push(Node::Call(Function::Abs, inner)))
            }
            Kind::Frac => {
                let above = self.nested(Self::operand)?;
                let below = self.nested(Self::operand)?;
                Ok(self.builder.binary(Op::Div, above, below))
            }
            Kind::Root => self.root(start),
            _ => {
                self.at = start;
                Err(self
                    .error_here(format!("expected a number, a name or a bracket before `{}`", self.token_text(start))))
            }
        }
    }

    pub(super) fn enclosed(&mut self, in_bars: bool) -> Parsed {
        let outer = std::mem::replace(&mut self.in_bars, in_bars);
        let inner = self.nested(Self::conditional);
        self.in_bars = outer;
        inner
    }

    /// Takes the bracket that matches the token at `opening`.
    pub(super) fn close(&mut self, opening: usize) -> Result<(), ParseError> {
        let closing = match self.tokens[opening].kind {
            Kind::Open('(') => ')',
            Kind::Open('[') => ']',
            Kind::Open(_) => '}',
            _ => '|',
        };
        let expected = if closing == '|' { Kind::Bar } else { Kind::Close(closing) };
        if self.eat(&expected) {
            Ok(())
        } else if matches!(self.peek(), Kind::End | Kind::Close(_)) {
            Err(ParseError::new(
                self.span(opening..opening + 1),
                format!("this bracket is not closed; add `{closing}`"),
            ))
        } else {
            Err(self.leftover())
        }
    }

    fn root(&mut self, start: usize) -> Parsed {
        let has_index = *self.peek() == Kind::Open('[') && self.token_text(start) != "√";
        let index = if has_index { Some(self.nested(Self::operand)?) } else { None };
        let is_number = matches!(self.peek(), Kind::Number(_));
        let radicand = self.nested(Self::operand)?;
        if is_number && self.is_at_name() {
            let number = self.token_text(self.at - 1);
            let name = self.token_text(self.at);
            self.at += 1;
            return Err(self.ambiguous(start, format!("sqrt({number})*{name}"), format!("sqrt({number}*{name})")));
        }
        Ok(match index {
            None => self.builder.push(Node::Call(Function::Sqrt, radicand)),
            Some(index) if self.builder.is(index, 3.0) => self.builder.push(Node::Call(Function::Cbrt, radicand)),
            Some(index) => {
                let one = self.builder.number(1.0);
                let exponent = self.builder.binary(Op::Div, one, index);
                self.builder.binary(Op::Pow, radicand, exponent)
            }
        })
    }

    /// `sin(x)`, `sin 2x` and `sin^2 x`.
    fn call(&mut self, function: Function, start: usize) -> Parsed {
        let name = function.name();
        let exponent = if self.eat(&Kind::Op(Op::Pow)) {
            if self.tokens[self.at..].iter().take(2).any(|token| token.kind == Kind::Op(Op::Sub)) {
                return Err(self.ambiguous(start, format!("1/{name}(…)"), "the inverse function by its name".into()));
            }
            Some(self.nested(Self::operand)?)
        } else {
            None
        };
        let argument = match self.peek() {
            Kind::Open(_) => self.operand()?,
            Kind::Op(Op::Sub) | Kind::Op(Op::Mul) | Kind::Op(Op::Add) | Kind::End => {
                return Err(ParseError::new(
                    self.span(start..self.at),
                    format!("{name} needs an argument, as in {name}(x)"),
                ));
            }
            _ => self.nested(|parser| parser.bare_argument(name, start))?,
        };
        let value = self.builder.push(Node::Call(function, argument));
        match exponent {
            Some(exponent) => Ok(self.builder.binary(Op::Pow, value, exponent)),
            None => Ok(value),
        }
    }

    /// An argument without brackets runs over the names that follow, as in `sin 2πx`.
    fn bare_argument(&mut self, name: &str, start: usize) -> Parsed {
        let first = self.at;
        let mut argument = self.power()?;
        while self.is_at_name() {
            // In `sin x u'` the unknown is no part of the angle.
            if matches!(self.peek(), Kind::Word(Meaning::Unknown(_))) {
                break;
            }
            let is_exponential =
                self.token_text(self.at).ends_with(['e', '}']) && self.tokens[self.at + 1].kind == Kind::Op(Op::Pow);
            if is_exponential {
                break;
            }
            let factor = self.power()?;
            argument = self.builder.binary(Op::Mul, argument, factor);
        }
        if matches!(self.peek(), Kind::Op(Op::Div) | Kind::Open(_)) {
            let inside = self.source(first..self.at);
            let next = self.token_text(self.at);
            self.at += 1;
            return Err(self.ambiguous(start, format!("{name}({inside}){next}…"), format!("{name}({inside}{next}…)")));
        }
        Ok(argument)
    }

    fn form(&mut self, form: Form, start: usize) -> Parsed {
        let arguments = self.arguments()?;
        Ok(match (form, &arguments[..]) {
            (Form::If, &[condition, then, otherwise]) => self.builder.push(Node::If(condition, then, otherwise)),
            (Form::Fold(op), [first, rest @ ..]) if !rest.is_empty() => {
                rest.iter().fold(*first, |left, &right| self.builder.binary(op, left, right))
            }
            (Form::Pow, &[base, exponent]) => self.builder.binary(Op::Pow, base, exponent),
            (Form::Mod, &[value, period]) => {
                let quotient = self.builder.binary(Op::Div, value, period);
                let whole = self.builder.push(Node::Call(Function::Floor, quotient));
                let multiple = self.builder.binary(Op::Mul, period, whole);
                self.builder.binary(Op::Sub, value, multiple)
            }
            _ => {
                let usage = if form == Form::If { "condition, then, otherwise" } else { "a, b" };
                let message = format!("write {}({usage})", self.token_text(start));
                return Err(ParseError::new(self.span(start..self.at), message));
            }
        })
    }

    pub(super) fn arguments(&mut self) -> Result<Vec<Id>, ParseError> {
        let opening = self.at;
        if !matches!(self.peek(), Kind::Open(_)) {
            return Ok(Vec::new());
        }
        self.at += 1;
        let mut arguments = vec![self.enclosed(false)?];
        let mut tight_comma = None;
        let mut spaced = false;
        while *self.peek() == Kind::Comma {
            if tight_comma.is_none() && self.is_decimal_comma() {
                tight_comma = Some(self.at);
            }
            spaced |= self.tokens[self.at].span.end < self.tokens[self.at + 1].span.start;
            self.at += 1;
            arguments.push(self.enclosed(false)?);
        }
        // `max(0,5, x)` has a decimal comma sooner than three arguments; `if` is settled by its count.
        let is_fold = matches!(self.tokens[opening - 1].kind, Kind::Word(Meaning::Form(Form::Fold(_))));
        if spaced
            && is_fold
            && let Some(comma) = tight_comma
        {
            let whole = self.token_text(comma - 1);
            let decimals = self.token_text(comma + 1);
            self.at = comma + 2;
            return Err(self.ambiguous(comma - 1, format!("{whole}.{decimals}"), format!("{whole}, {decimals}")));
        }
        self.close(opening)?;
        Ok(arguments)
    }
}
