//! Operands: numbers, names, brackets and calls.

use super::expression::{Callability, Expression, PartId};
use super::parser::{ParseResult, Parser};
use crate::function::Function;
use crate::names::{CallForm, Definition, Meaning, euler};
use crate::special::SpecialFamily;
use crate::syntax::{Bracket, Gap, Kind, Symbol};
use crate::tree::Op;
use crate::{Formula, ParseError};

impl Parser<'_> {
    pub(super) fn operand(&mut self) -> ParseResult {
        let start = self.at;
        if let Some((_, factor, end)) = self.factor.take_if(|(opening, ..)| *opening == start) {
            self.at = end;
            return Ok(self.bracketed(factor));
        }
        if start >= self.end {
            return Err(self.error_here(if start == 0 {
                "the formula is empty"
            } else {
                "the formula ends where a value should follow"
            }));
        }
        self.at += 1;
        let expression = match self.tokens[start].kind.clone() {
            Kind::Number(value) => Expression::Number(value),
            Kind::Known(Meaning::Defined(definition)) if !definition.formals.is_empty() => {
                return self.applied(&definition, start);
            }
            Kind::Known(Meaning::Function(function)) => return self.call(function, start),
            Kind::Known(Meaning::Special(family, order)) => self.special(family, order, start)?,
            Kind::Known(Meaning::Form(CallForm::Piecewise)) => return self.piecewise(start),
            Kind::Known(Meaning::Form(form)) => return self.form(form, start),
            Kind::Known(meaning) if let Some(leaf) = leaf(&meaning) => leaf,
            Kind::Prefix(orders) => return self.prefixed(orders, start),
            Kind::Symbol(Symbol::Open(Bracket::Cases)) => return self.cases(start),
            Kind::Symbol(Symbol::Open(bracket)) => {
                let inner = self.enclosed(false)?;
                self.close(start)?;
                return Ok(if bracket == Bracket::Implied { inner } else { self.bracketed(inner) });
            }
            Kind::Symbol(Symbol::Bar) => {
                let inner = self.enclosed(true)?;
                self.close(start)?;
                Expression::Call(Function::Abs, inner)
            }
            Kind::Symbol(Symbol::Frac) => Expression::Binary(Op::Div, self.argument()?, self.argument()?),
            Kind::Symbol(Symbol::Root) => self.root(start)?,
            Kind::Symbol(Symbol::Integral) => self.integral(start)?,
            Kind::Known(Meaning::Periodic) => {
                return Err(self.error_since(start, "`periodic` is a condition by itself"));
            }
            _ => {
                let typed = self.typed(start..self.at);
                return Err(self.error_since(start, format!("expected a number, a name or a bracket before `{typed}`")));
            }
        };
        Ok(self.push(expression, start))
    }

    /// In `(u)(x - 1)` the brackets say that u is a factor.
    fn bracketed(&mut self, inner: PartId) -> PartId {
        let item = &mut self.tree.items[inner];
        if item.shape != Callability::Closed {
            item.shape = if item.uses.is_constant() { Callability::Closed } else { Callability::Compound };
        }
        inner
    }

    pub(super) fn enclosed(&mut self, in_bars: bool) -> ParseResult {
        let outer = (self.in_bars, self.is_compared);
        (self.in_bars, self.is_compared) = (in_bars, false);
        let inner = self.nested(Self::conditional);
        (self.in_bars, self.is_compared) = outer;
        inner
    }

    /// Takes the bracket that matches the token at `opening`.
    pub(super) fn close(&mut self, opening: usize) -> Result<(), ParseError> {
        let (expected, text) = match self.tokens[opening].symbol() {
            Some(Symbol::Open(bracket @ Bracket::Round)) => (Symbol::Close(bracket), ")"),
            Some(Symbol::Open(bracket @ Bracket::Square)) => (Symbol::Close(bracket), "]"),
            Some(Symbol::Open(bracket)) => (Symbol::Close(bracket), "}"),
            _ => (Symbol::Bar, "|"),
        };
        if self.eat(expected)
            || (text == "}" && [Bracket::Group, Bracket::Set].into_iter().any(|brace| self.eat(Symbol::Close(brace))))
        {
            Ok(())
        } else if self.peek().is(Symbol::End)
            || self.peek().closes()
            || crate::syntax::closing(&self.tokens, opening).is_none() && self.tokens[opening].opens()
        {
            Err(ParseError::new(self.span(opening..opening + 1), format!("this bracket is not closed; add `{text}`")))
        } else {
            Err(self.leftover())
        }
    }

    /// What `\sqrt` and `\frac` take: one operand, and after a function its marks and its place.
    fn argument(&mut self) -> ParseResult {
        let is_function = matches!(self.peek().kind, Kind::Known(Meaning::Unknown(_) | Meaning::Defined(_)));
        self.nested(if is_function { Self::differentiated } else { Self::operand })
    }

    fn root(&mut self, start: usize) -> Result<Expression, ParseError> {
        let has_index = self.peek().is(Symbol::Open(Bracket::Square)) && self.typed(start..self.at) != "√";
        let index = if has_index { Some(self.nested(Self::operand)?) } else { None };
        let is_number = self.peek().number().is_some();
        let radicand = self.argument()?;
        if is_number && self.is_at_name() {
            self.at += 1;
            let [number, name] = [2, 1].map(|back| self.typed(self.at - back..self.at - back + 1));
            return Err(self.ambiguous(start, &format!("sqrt({number})*{name}"), &format!("sqrt({number}*{name})")));
        }
        Ok(match index {
            None => Expression::Call(Function::Sqrt, radicand),
            Some(index) if matches!(self.tree[index].expression, Expression::Number(3.0)) => {
                Expression::Call(Function::Cbrt, radicand)
            }
            Some(index) => {
                let one = self.push(Expression::Number(1.0), start);
                Expression::Binary(Op::Pow, radicand, self.binary(Op::Div, one, index, start))
            }
        })
    }

    /// `sin(x)`, `sin 2x` and `sin^2 x`.
    fn call(&mut self, function: Function, start: usize) -> ParseResult {
        let name = function.name();
        let exponent = self.power_of_function(name, start)?;
        let argument = match self.peek().symbol() {
            Some(Symbol::Open(bracket)) => {
                let argument = self.operand()?;
                // `\sin{\pi}x` is printed as sin πx.
                if bracket == Bracket::Group
                    && self.tree[argument].uses.is_constant()
                    && matches!(self.peek().kind, Kind::Known(Meaning::Variable(_) | Meaning::Constant(..)))
                {
                    let [inside, next] = [start + 1..self.at, self.at..self.at + 1].map(|part| self.typed(part));
                    self.either(start, &format!("{name}({inside})*{next}"), &format!("{name}({inside}*{next})"))?;
                }
                argument
            }
            Some(Symbol::Op(Op::Sub | Op::Mul | Op::Add) | Symbol::End) => {
                return Err(self.error_since(start, format!("{name} needs an argument, as in {name}(x)")));
            }
            _ => self.nested(|parser| parser.bare_argument(name, start))?,
        };
        let value = self.push(Expression::Call(function, argument), start);
        Ok(exponent.map_or(value, |exponent| self.binary(Op::Pow, value, exponent, start)))
    }

    /// The 2 of `sin^2 x`.
    pub(super) fn power_of_function(&mut self, name: &str, start: usize) -> Result<Option<PartId>, ParseError> {
        if !self.eat(Symbol::Op(Op::Pow)) {
            return Ok(None);
        }
        if self.tokens[self.at..].iter().take(2).any(|token| token.is_op(Op::Sub)) {
            return Err(self.ambiguous(start, &format!("1/{name}(…)"), "the inverse function by its name"));
        }
        self.nested(Self::operand).map(Some)
    }

    /// An argument without brackets runs over the constants and variables that follow, as in `sin 2πx`.
    fn bare_argument(&mut self, name: &str, start: usize) -> ParseResult {
        let first = self.at;
        let mut argument = self.power()?;
        while self.angle_goes_on(argument, name, start, first)? {
            let factor = self.power()?;
            argument = self.binary(Op::Mul, argument, factor, first);
        }
        if self.peek().is_op(Op::Mul) && self.tree[argument].uses.is_constant() {
            let inside = self.typed(first..self.at);
            self.either(start, &format!("{name}({inside})*…"), &format!("{name}({inside}*…)"))?;
        }
        if matches!(
            self.peek().symbol(),
            Some(Symbol::Op(Op::Div) | Symbol::Open(Bracket::Round | Bracket::Square | Bracket::Group | Bracket::Set))
        ) {
            self.at += 1;
            let [inside, next] = [first..self.at - 1, self.at - 1..self.at].map(|part| self.typed(part));
            return Err(self.ambiguous(
                start,
                &format!("{name}({inside}){next}…"),
                &format!("{name}({inside}{next}…)"),
            ));
        }
        Ok(argument)
    }

    /// Whether the next factor belongs to the `argument` that began at the token `first`.
    fn angle_goes_on(&mut self, argument: PartId, name: &str, start: usize, first: usize) -> Result<bool, ParseError> {
        let next = self.peek().clone();
        let is_complete = !self.tree[argument].uses.is_constant();
        let readings = |parser: &Self| {
            let inside = parser.typed(first..parser.at);
            [format!("{name}({inside}*…)"), format!("{name}({inside})*…")]
        };
        let goes_on = match &next.kind {
            Kind::Symbol(Symbol::Frac | Symbol::Root) => {
                let [within, apart] = readings(self);
                if is_complete {
                    self.either(start, &apart, &within)?
                } else {
                    self.corrected(start, &within, &apart)
                }
                !is_complete
            }
            // In `sin x u'` the unknown is no part of the angle. In `sin πu` it is.
            Kind::Known(Meaning::Unknown(_)) => {
                let is_marked = matches!(self.tokens[self.at + 1].kind, Kind::Primes(_) | Kind::Postfix(_));
                let [within, apart] = readings(self);
                let is_angle = !is_complete && !is_marked && next.gap < Gap::Thin && !name.starts_with('l');
                if is_angle {
                    self.corrected(start, &within, &apart);
                } else if !is_complete && !is_marked {
                    self.either(start, &apart, &within)?;
                }
                is_angle
            }
            Kind::Known(meaning) if *meaning == euler() && self.tokens[self.at + 1].is_op(Op::Pow) => false,
            Kind::Known(meaning) if meaning.is_name() && is_complete => {
                let varies = |own: &Definition| !own.formals.is_empty() || own.body.uses_x() || own.body.uses_t();
                let is_function = matches!(meaning, Meaning::Defined(own) if varies(own));
                let is_called = matches!(meaning, Meaning::Defined(_)) && self.tokens[self.at + 1].opens_arguments();
                let [within, apart] = readings(self);
                if is_called {
                    self.corrected(start, &apart, &within);
                } else if is_function || next.gap >= Gap::Thin || self.tokens[self.at - 1].is(Symbol::Bar) {
                    self.either(start, &within, &apart)?;
                }
                !is_called
            }
            Kind::Known(meaning) if meaning.is_name() => {
                // `\ln 2\,x`
                if next.gap >= Gap::Thin && self.tokens[self.at - 1].number().is_some() {
                    let [within, apart] = readings(self);
                    self.either(start, &within, &apart)?;
                }
                true
            }
            _ => false,
        };
        Ok(goes_on)
    }

    fn special(&mut self, family: SpecialFamily, order: Option<f64>, start: usize) -> Result<Expression, ParseError> {
        let mut arguments: Vec<PartId> =
            order.map(|order| self.push(Expression::Number(order), start)).into_iter().collect();
        arguments.extend(self.arguments()?);
        match arguments[..] {
            [x] if family == SpecialFamily::Gamma
                && self.tree[x].uses.unknown
                && self.typed(start..start + 1) == "gamma" =>
            {
                Err(self.ambiguous(start, "gamma*(…), with a value for gamma,", "the function Gamma(…)"))
            }
            [x] if !family.has_order() => Ok(Expression::Special(family, None, x)),
            [order, x] if family.has_order() && self.is_fixed(order) => Ok(Expression::Special(family, Some(order), x)),
            _ if family.has_order() => {
                Err(self.error_since(start, format!("write {}(n, x), with a constant order n", family.name())))
            }
            _ => Err(self.error_since(start, format!("write {}(x)", family.name()))),
        }
    }

    /// Whether `part` has one value, which is known now.
    fn is_fixed(&self, part: PartId) -> bool {
        let is_known = |formula: Formula| !self.names.scope.has_unknown_in(&formula);
        self.tree[part].uses.is_constant()
            && (self.names.scope.unknown_constants.is_empty() || self.tree.formula(part).is_ok_and(is_known))
    }

    fn form(&mut self, form: CallForm, start: usize) -> ParseResult {
        let arguments = self.arguments()?;
        let expression = match (form, &arguments[..]) {
            (CallForm::Jump, _) => return self.jump(&arguments, start),
            (CallForm::Dirac, _) => return self.dirac(&arguments, start),
            (CallForm::If, &[condition, then, otherwise]) => Expression::If(condition, then, otherwise),
            (CallForm::Fold(op), [first, rest @ ..]) if !rest.is_empty() => {
                return Ok(rest.iter().fold(*first, |left, &right| self.binary(op, left, right, start)));
            }
            (CallForm::Pow, &[base, exponent]) => Expression::Binary(Op::Pow, base, exponent),
            (CallForm::Ratio, &[above, below]) => Expression::Binary(Op::Div, above, below),
            (CallForm::Mod, &[value, period]) => Expression::Mod(value, period),
            _ => {
                let usage = if form == CallForm::If { "condition, then, otherwise" } else { "a, b" };
                return Err(self.error_since(start, format!("write {}({usage})", self.typed(start..start + 1))));
            }
        };
        Ok(self.push(expression, start))
    }

    pub(super) fn arguments(&mut self) -> Result<Vec<PartId>, ParseError> {
        let opening = self.at;
        if !self.peek().opens() {
            return Ok(Vec::new());
        }
        self.at += 1;
        let mut arguments = vec![self.sided()?];
        let mut tight_comma = None;
        let mut is_spaced = false;
        while self.peek().is(Symbol::Comma) {
            tight_comma = tight_comma.or(self.is_decimal_comma().then_some(self.at));
            self.at += 1;
            is_spaced |= self.peek().gap > Gap::None;
            arguments.push(self.sided()?);
        }
        // `max(0,5, x)` has a decimal comma sooner than three arguments; `if` is settled by its count.
        let is_fold = matches!(self.tokens[opening - 1].kind, Kind::Known(Meaning::Form(CallForm::Fold(_))));
        if let Some(comma) = tight_comma.filter(|_| is_spaced && is_fold) {
            let [whole, decimals] = [comma - 1, comma + 1].map(|index| self.typed(index..index + 1));
            self.at = comma + 2;
            return Err(self.ambiguous(comma - 1, &format!("{whole}.{decimals}"), &format!("{whole}, {decimals}")));
        }
        self.close(opening)?;
        Ok(arguments)
    }
}

/// A name that is a value by itself.
pub(super) fn leaf(meaning: &Meaning) -> Option<Expression> {
    Some(match meaning.clone() {
        Meaning::Constant(name, value) => Expression::Constant(name, value),
        Meaning::Variable(variable) => Expression::Variable(variable),
        Meaning::Formal(name) => Expression::Formal(name),
        Meaning::Dummy(name) => Expression::Dummy(name),
        Meaning::Unknown(name) => Expression::Unknown(name),
        Meaning::Defined(definition) if definition.formals.is_empty() => Expression::Defined(definition),
        _ => return None,
    })
}
