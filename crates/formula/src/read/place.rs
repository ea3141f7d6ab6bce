//! Derivatives, and the one table that tells a call from a product.
//!
//! | before the bracket | in the bracket | reading |
//! |---|---|---|
//! | a function that names its arguments | anything | a call |
//! | the unknown or a parameter | two arguments; a variable plus a constant; in a condition, a constant | a place |
//! | the unknown or a function of x | any other formula without the unknown | refused |
//! | `u^2`, `(bu)'` | the variables; in a condition, a constant | a place |
//! | the unknown, a parameter, `u^2` | the variable of an integral; after a name also x − s | a place |
//! | all else | | a product |

use super::expression::{Callability, Expression, PartId};
use super::parser::{Context, ParseResult, Parser};
use crate::ParseError;
use crate::names::Meaning;
use crate::syntax::{Bracket, Gap, Kind, Symbol, Token};
use crate::tree::{Op, Orders};
use crate::variables::Variable;

impl Parser<'_> {
    /// An operand with the primes, subscripts and places that follow it.
    pub(super) fn differentiated(&mut self) -> ParseResult {
        let start = self.at;
        let mut operand = self.operand()?;
        let is_bare = matches!(
            self.tokens[self.at - 1].kind,
            Kind::Number(_) | Kind::Known(Meaning::Constant(..) | Meaning::Variable(_) | Meaning::Dummy(_))
        );
        if is_bare && matches!(self.peek().kind, Kind::Postfix(_) | Kind::Primes(_)) {
            return Err(
                self.error_here("this differentiates a number or a variable; put brackets around what is meant")
            );
        }
        loop {
            let before = self.at;
            operand = match self.peek().kind {
                Kind::Postfix(orders) => {
                    self.at += 1;
                    self.derivative(operand, orders, start)
                }
                Kind::Primes(count) => {
                    self.at += 1;
                    let uses = self.tree[operand].uses;
                    let is_of_time = uses.t && !uses.x && !uses.unknown;
                    if is_of_time {
                        self.corrected(start, "the derivative in time", "0");
                    }
                    self.derivative(operand, if is_of_time { Orders::in_t(count) } else { Orders::in_x(count) }, start)
                }
                Kind::Symbol(Symbol::Bar) if self.tokens[self.at + 1].is(Symbol::Under) => {
                    self.evaluated(operand, start)?
                }
                Kind::Symbol(Symbol::Under) => self.evaluated(operand, start)?,
                _ => self.placed(operand, start)?,
            };
            if self.at == before {
                return Ok(operand);
            }
        }
    }

    /// `du(1)/dx` is the slope at 1, and not that of a number.
    fn derivative(&mut self, operand: PartId, orders: Orders, start: usize) -> PartId {
        if let Expression::At(function, x, t) = self.tree[operand].expression
            && ((orders.x > 0 && !self.tree[x].uses.x) || (orders.t > 0 && !self.tree[t].uses.t))
        {
            self.corrected(start, "the derivative at that place", "the derivative of a number");
            let derivative = self.push(Expression::Derivative(orders, function), start);
            return self.push(Expression::At(derivative, x, t), start);
        }
        self.push(Expression::Derivative(orders, operand), start)
    }

    /// `d/dx (p*u')`, `∂_x u`.
    pub(super) fn prefixed(&mut self, orders: Orders, start: usize) -> ParseResult {
        let first = self.at;
        let is_bracketed = self.peek().opens_arguments();
        let operand = self.nested(if is_bracketed { Self::power } else { Self::differentiated })?;
        if is_bracketed && crate::syntax::outermost(&self.tokens[first..self.at]).any(|(_, token)| token.is_op(Op::Pow))
        {
            self.corrected(start, "the derivative of the power", "the power of the derivative");
        }
        let goes_on = self.factor_follows(operand) || self.peek().is_op(Op::Mul);
        let [mark, inside] = [start..first, first..self.at].map(|part| self.typed(part));
        if goes_on && !self.tree[operand].uses.unknown {
            return Err(self.ambiguous(start, &format!("({mark} {inside})*…"), &format!("{mark} ({inside}*…)")));
        }
        // `∂ₓ (1 + u) ∂ₓu` is how some write a flux.
        let is_plain = matches!(self.tree[operand].expression, Expression::Unknown(_) | Expression::At(..));
        let is_marked = |token: &Token| matches!(token.kind, Kind::Prefix(_) | Kind::Postfix(_) | Kind::Primes(_));
        if goes_on
            && !is_plain
            && self.tokens[self.at..]
                .iter()
                .take_while(|token| !token.is_sign() && !token.is_relation())
                .take(8)
                .any(is_marked)
        {
            self.either(start, &format!("({mark} {inside})*…"), &format!("{mark} ({inside}*…)"))?;
        }
        if self.peek().is_op(Op::Pow) {
            self.either(start, &format!("({mark} {inside})^…"), &format!("{mark} ({inside}^…)"))?;
        }
        Ok(self.derivative(operand, orders, start))
    }

    /// `u_x|_{x = 0}` and `u_{(x = 0)}`.
    fn evaluated(&mut self, function: PartId, start: usize) -> ParseResult {
        let end = self.at;
        self.eat(Symbol::Bar);
        self.at += 1;
        let first = self.at;
        while self.peek().opens() {
            self.at += 1;
        }
        let openings = first..self.at;
        let usage =
            || self.error_since(first - 1, "this subscript is no name, no derivative, and no place such as |_{x = 0}");
        let Kind::Known(Meaning::Variable(variable)) = self.peek().kind else { return Err(usage()) };
        if !self.tokens[self.at + 1].is(Symbol::Equals) {
            return Err(usage());
        }
        self.at += 2;
        let place = self.sided()?;
        for opening in openings.rev() {
            self.close(opening)?;
        }
        if variable == Variable::Space {
            self.check_square_brackets(start..end, place)?;
        }
        Ok(self.at_place(function, variable, place, start))
    }

    /// `function` with one variable set.
    pub fn at_place(&mut self, function: PartId, variable: Variable, place: PartId, start: usize) -> PartId {
        let other = self.push(
            Expression::Variable(if variable == Variable::Space { Variable::Time } else { Variable::Space }),
            start,
        );
        let [x, t] = if variable == Variable::Space { [place, other] } else { [other, place] };
        self.push(Expression::At(function, x, t), start)
    }

    /// `function`, read where a bracket that follows says. A bracket that is a factor is left.
    pub(super) fn placed(&mut self, function: PartId, start: usize) -> ParseResult {
        let opening = self.at;
        if !self.peek().opens_arguments() || self.factor.is_some() {
            return Ok(function);
        }
        if self.tree[function].shape == Callability::Closed {
            return self.check_call_of_constant(function, start);
        }
        if let Some(placed) = self.at_named(function, start)? {
            return Ok(placed);
        }
        let size = self.tree.items.len();
        let arguments = self.arguments()?;
        let placed = match arguments[..] {
            [first, second] => Some(self.at_both(function, [first, second], start)?),
            [only] => self.at_one(function, only, start, opening)?,
            _ => {
                return Err(self.error_since(
                    start,
                    format!("this has too many arguments; the variables are {}", self.names.variables),
                ));
            }
        };
        let Some(mut placed) = placed else {
            self.factor = Some((opening, arguments[0], self.at));
            self.at = opening;
            return Ok(function);
        };
        self.check_square_brackets(start..opening, arguments[0])?;
        // `{u}(x)`, `u{(x)}` and `diff(u, 2)(x)`.
        let has_brace = |pair: &[Token]| {
            self.source
                .text
                .get(pair[0].span.end..pair[1].span.start)
                .is_some_and(|between| between.iter().any(|c| "{}".contains(*c)))
        };
        let is_call = |token: &Token| self.source.text[..token.span.end].ends_with(&[')']);
        let is_apart =
            self.tokens[start..=opening].windows(2).any(has_brace) || self.tokens[start..opening].iter().any(is_call);
        if (is_apart || self.tree[function].shape == Callability::Compound) && arguments.len() == 1 {
            let [name, inside] = [start..opening, opening + 1..self.at - 1].map(|part| self.typed(part));
            let factor = if self.at == opening + 3 { inside.clone() } else { format!("({inside})") };
            self.corrected(start, &format!("{name} at {inside}"), &format!("{name}*{factor}"));
        }
        if let Expression::At(_, x, t) = self.tree[placed].expression
            && self.tree.is_variable(x, Variable::Space)
            && self.tree.is_variable(t, Variable::Time)
        {
            self.tree.items.truncate(size);
            placed = function;
            self.tree.items[function].shape = Callability::Closed;
            self.tree.items[function].span = self.span(start..self.at);
        }
        Ok(placed)
    }

    /// `u(x = 0)`, `u(x = 0, t)`, `u(x = 0, t > 0)` and `u(x, t = 0)`.
    fn at_named(&mut self, function: PartId, start: usize) -> Result<Option<PartId>, ParseError> {
        let opening = self.at;
        let variable = |offset: usize| match self.tokens.get(opening + offset)?.kind {
            Kind::Known(Meaning::Variable(variable)) => Some(variable),
            _ => None,
        };
        let is = |offset: usize, symbol| self.tokens.get(opening + offset).is_some_and(|token| token.is(symbol));
        let is_second = is(2, Symbol::Comma) && variable(1).is_some() && variable(1) != variable(3);
        let name = if is_second { 3 } else { 1 };
        let Some(fixed) = variable(name).filter(|_| is(name + 1, Symbol::Equals)) else { return Ok(None) };
        self.at += name + 2;
        let place = self.sided()?;
        if !is_second
            && let [comma, Token { kind: Kind::Known(Meaning::Variable(other)), .. }, ..] = &self.tokens[self.at..]
            && comma.is(Symbol::Comma)
            && *other != fixed
        {
            self.at += 2;
            if fixed == Variable::Space
                && let [sign, bound, ..] = &self.tokens[self.at..]
                && (sign.is_op(Op::Greater) || sign.is_op(Op::GreaterEqual))
                && bound.number() == Some(0.0)
            {
                self.at += 2;
            }
        }
        self.close(opening)?;
        Ok(Some(self.at_place(function, fixed, place, start)))
    }

    /// `ε(x)` is a product, unless ε is meant to vary.
    fn check_call_of_constant(&mut self, constant: PartId, start: usize) -> ParseResult {
        if let (Expression::Constant(name, _), [open, variable, close, ..]) =
            (&self.tree[constant].expression, &self.tokens[self.at..])
            && **name == *"eps"
            && open.gap == Gap::None
            && matches!(variable.kind, Kind::Known(Meaning::Variable(_)))
            && close.closes()
        {
            let product = format!("eps*{}", self.typed(self.at + 1..self.at + 2));
            self.either(start, &product, "a function, which needs another name")?;
        }
        Ok(constant)
    }

    /// The arguments go by name: the one that has t in it is the time.
    fn at_both(&mut self, function: PartId, [first, second]: [PartId; 2], start: usize) -> ParseResult {
        let [one, other] = [first, second].map(|argument| self.tree[argument].uses);
        let is_swapped = !one.x && !other.t && (one.t || other.x) && !one.dummy;
        let [x, t] = if is_swapped { [second, first] } else { [first, second] };
        if !self.names.variables.has_time() {
            return Err(self.error_since(start, "this has two arguments, but the only variable is t"));
        }
        if is_swapped && !self.tree[function].uses.unknown {
            self.corrected(start, "the function of x and t that it names", "that function with x and t swapped");
        }
        let is_unmoved = |part: PartId, variable| {
            self.tree.is_variable(part, variable)
                || matches!(self.tree[part].expression, Expression::Dummy(_))
                || (self.context == Context::Condition && self.tree[part].uses.is_constant())
        };
        if self.tree[function].shape == Callability::Compound
            && !(is_unmoved(x, Variable::Space) && is_unmoved(t, Variable::Time))
        {
            return Err(self.error_since(start, "write the place after the name itself, as in u(x - 1, t)^2"));
        }
        Ok(self.push(Expression::At(function, x, t), start))
    }

    /// `None` where the bracket is a factor.
    fn at_one(
        &mut self,
        function: PartId,
        argument: PartId,
        start: usize,
        opening: usize,
    ) -> Result<Option<PartId>, ParseError> {
        let (own, given) = (self.tree[function].uses, self.tree[argument].uses);
        let is_of_time = own.t && !own.x && !own.unknown && !given.x;
        let is_fixed = given.is_constant() && self.context == Context::Condition;
        let is_x = self.tree.is_variable(argument, Variable::Space);
        let is_head = self.tree[function].shape == Callability::Head;
        let is_dummy = matches!(self.tree[argument].expression, Expression::Dummy(_));
        let quotes = |parser: &Self| [start..opening, opening + 1..parser.at - 1].map(|part| parser.typed(part));
        let variable = if self.tree.is_variable(argument, Variable::Time) && is_head {
            if own.unknown {
                let [name, inside] = quotes(self);
                let x = self.names.variables.space();
                return Err(self.error_since(
                    start,
                    format!("the variable in space is {x}: write {name}({x}), or {name}({x}, {inside}) with time"),
                ));
            }
            if own.x && !own.t {
                let [name, inside] = quotes(self);
                self.corrected(start, &format!("{name} with {inside} for its variable"), &format!("{name}(x)"));
            }
            if own.x && !own.t { Variable::Space } else { Variable::Time }
        } else if given.unknown {
            return Ok(None);
        } else if is_dummy || (is_head && !own.is_constant() && self.is_place_in_integral(argument)) {
            if own.t && !own.x && !own.unknown { Variable::Time } else { Variable::Space }
        } else if own.is_constant() {
            let is_number = matches!(self.tree[argument].expression, Expression::Number(_) | Expression::Side(..));
            let is_variable = matches!(self.tree[argument].expression, Expression::Variable(_));
            if !(is_variable || (is_fixed && is_number)) {
                return Ok(None);
            }
            if is_x || is_number { Variable::Space } else { Variable::Time }
        } else if self.tree[function].shape == Callability::Compound {
            let is_t = is_of_time && self.tree.is_variable(argument, Variable::Time);
            if !(is_x || is_t || is_fixed) {
                if self.is_shift(argument, Variable::Space)
                    && self.tokens[opening].gap == Gap::None
                    && !self.tokens[opening - 1].is(Symbol::Close(Bracket::Round))
                {
                    let [name, inside] = quotes(self);
                    self.either(start, &format!("{name}*({inside})"), &format!("{name} at the place {inside}"))?;
                }
                return Ok(None);
            }
            if is_of_time { Variable::Time } else { Variable::Space }
        } else if is_of_time && (is_fixed || self.is_shift(argument, Variable::Time)) {
            if is_fixed {
                let [name, inside] = quotes(self);
                self.corrected(start, &format!("{name} at t = {inside}"), &format!("{name}(t)"));
            }
            Variable::Time
        } else if is_fixed || self.is_shift(argument, Variable::Space) {
            Variable::Space
        } else {
            let [name, inside] = quotes(self);
            let x = self.names.variables.space();
            let message = format!(
                "`{name}({inside})` can mean {name}*({inside}), or {name} at the place {inside}. Write the product with *; \
                 a place must be {x} plus a constant shift, as in {name}({x} - 1)"
            );
            return Err(self.error_since(start, message));
        };
        Ok(Some(self.at_place(function, variable, argument, start)))
    }

    /// Whether `part` is the variable, followed by constant terms.
    fn is_shift(&self, mut part: PartId, variable: Variable) -> bool {
        while let Expression::Binary(Op::Add | Op::Sub, rest, term) = self.tree[part].expression
            && self.tree[term].uses.is_constant()
        {
            part = rest;
        }
        self.tree.is_variable(part, variable)
    }
}
