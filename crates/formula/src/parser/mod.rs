//! Recursive descent over the tokens, one function for each level of precedence. What people read in two ways is
//! refused with both readings.

mod calculus;
mod operand;

use crate::builder::Builder;
use crate::lexer::{Dialect, Kind, Token, tokens};
use crate::names::{Form, Meaning};
use crate::tree::{Id, Node, Op};
use crate::{Formula, ParseError, Scope};
use std::ops::Range;

const MAX_CHARACTERS: usize = 10_000;
const MAX_DEPTH: usize = 200;
/// The most characters of the formula that a message repeats.
const LONGEST_QUOTE: usize = 60;

type Parsed = Result<Id, ParseError>;

impl Formula {
    /// Reads a formula of at most 10,000 characters and 200 levels of nesting.
    pub fn parse(text: &str, scope: &Scope) -> Result<Self, ParseError> {
        let mut parser = Parser::new(characters(text)?, scope, Dialect::Formula)?;
        let root = parser.conditional()?;
        if *parser.peek() != Kind::End {
            return Err(parser.leftover());
        }
        Ok(parser.builder.finish(root))
    }
}

pub(crate) fn characters(text: &str) -> Result<Vec<char>, ParseError> {
    let text: Vec<char> = text.chars().take(MAX_CHARACTERS + 1).collect();
    if text.len() > MAX_CHARACTERS {
        return Err(ParseError::new(MAX_CHARACTERS..text.len(), "a formula may have at most 10,000 characters"));
    }
    Ok(text)
}

pub(crate) struct Parser {
    text: Vec<char>,
    tokens: Vec<Token>,
    pub at: usize,
    depth: usize,
    /// Whether the innermost open bracket is `|`, so that the next `|` after an operand closes it.
    in_bars: bool,
    is_equation: bool,
    /// Then the unknown may be read at a fixed place.
    is_condition: bool,
    /// The brackets that were tried as arguments, and turned out to be factors.
    read_twice: usize,
    pub builder: Builder,
    /// Where the nodes of an equation stand in the text, for errors that are found later.
    pub spans: Vec<(Id, Range<usize>)>,
}

impl Parser {
    pub fn new(text: Vec<char>, scope: &Scope, dialect: Dialect) -> Result<Self, ParseError> {
        let parser = Self {
            tokens: tokens(&text, scope, dialect)?,
            text,
            at: 0,
            depth: 0,
            in_bars: false,
            is_equation: dialect != Dialect::Formula,
            is_condition: dialect == Dialect::Conditions,
            read_twice: 0,
            builder: Builder::default(),
            spans: Vec::new(),
        };
        parser.check_both_cases_of_t()?;
        Ok(parser)
    }

    /// Notes that the tokens from `start` to here became `node`.
    fn located(&mut self, node: Id, start: usize) -> Id {
        if self.is_equation {
            self.spans.push((node, self.span(start..self.at)));
        }
        node
    }

    fn error_since(&self, start: usize, message: impl Into<String>) -> ParseError {
        ParseError::new(self.span(start..self.at), message)
    }

    fn is_at_name(&self) -> bool {
        matches!(self.peek(), Kind::Word(meaning) if meaning.is_name())
    }

    /// `c ? a : b` and `a if c else b`.
    pub fn conditional(&mut self) -> Parsed {
        let first = self.logic(Op::Or)?;
        let (condition, then) = if self.eat(&Kind::Question) {
            let then = self.nested(Self::conditional)?;
            self.expect(&Kind::Colon, "expected `:` and the other value")?;
            (first, then)
        } else if self.eat(&Kind::Word(Meaning::Form(Form::If))) {
            let condition = self.logic(Op::Or)?;
            self.expect(&Kind::Word(Meaning::Else), "expected `else` and the other value")?;
            (condition, first)
        } else {
            return Ok(first);
        };
        let otherwise = self.nested(Self::conditional)?;
        Ok(self.builder.push(Node::If(condition, then, otherwise)))
    }

    fn logic(&mut self, op: Op) -> Parsed {
        let operand = |parser: &mut Self| if op == Op::Or { parser.logic(Op::And) } else { parser.comparison() };
        let mut left = operand(self)?;
        while self.eat(&Kind::Op(op))
            || self.eat(&Kind::Word(Meaning::Logic(op)))
            || (op == Op::Or && self.eat_or_bars())
        {
            let right = operand(self)?;
            left = self.builder.binary(op, left, right);
        }
        Ok(left)
    }

    fn eat_or_bars(&mut self) -> bool {
        let found = !self.in_bars && self.eat(&Kind::Bar);
        if found {
            self.eat(&Kind::Bar);
        }
        found
    }

    /// `a < b < c` means both comparisons.
    fn comparison(&mut self) -> Parsed {
        if self.eat(&Kind::Word(Meaning::Not)) {
            let condition = self.nested(Self::comparison)?;
            let zero = self.builder.number(0.0);
            return Ok(self.builder.binary(Op::Equal, condition, zero));
        }
        let mut left = self.sum()?;
        let mut chain = None;
        while let Some(op) = self.eat_op(Op::is_comparison) {
            let right = self.sum()?;
            let link = self.builder.binary(op, left, right);
            chain = match chain {
                Some(earlier) => Some(self.builder.binary(Op::And, earlier, link)),
                None => Some(link),
            };
            left = right;
        }
        Ok(chain.unwrap_or(left))
    }

    fn sum(&mut self) -> Parsed {
        let mut left = self.product()?;
        while let Some(op) = self.eat_op(|op| matches!(op, Op::Add | Op::Sub)) {
            let right = self.product()?;
            left = self.builder.binary(op, left, right);
        }
        Ok(left)
    }

    fn product(&mut self) -> Parsed {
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
                && let Some(slash) = slash
            {
                let above = self.source(start..slash);
                let below = self.source(slash + 1..right_start);
                let factor = self.source(right_start..self.at);
                return Err(self.ambiguous(
                    start,
                    format!("({above}/{below})*{factor}"),
                    format!("{above}/({below}*{factor})"),
                ));
            }
            slash = if op == Some(Op::Div) { Some(right_start) } else { None };
            left = self.builder.binary(op.unwrap_or(Op::Mul), left, right);
            self.located(left, start);
        }
    }

    /// Whether an operand follows `left` with no operator between them.
    fn factor_follows(&self, left: Id) -> bool {
        match self.peek() {
            Kind::Number(_) | Kind::Open(_) | Kind::Frac | Kind::Root | Kind::Prefix(_) => true,
            Kind::Word(Meaning::Form(Form::If)) => self.call_with_commas_follows(),
            Kind::Word(meaning) => meaning.starts_factor(),
            Kind::Bar if self.in_bars => false,
            Kind::Bar => {
                // `||`, and NumPy's `(x < 1) | (x > 2)`, mean "or".
                let after_condition = matches!(self.builder.node(left), Node::Binary(op, ..) if op.is_condition());
                let next = &self.tokens[self.at + 1].kind;
                *next != Kind::Bar && !(after_condition && *next == Kind::Open('('))
            }
            _ => false,
        }
    }

    /// Tells `2 if(c, a, b)` from Python's `2 if (c) else b`.
    fn call_with_commas_follows(&self) -> bool {
        let mut level = 0;
        for token in &self.tokens[self.at + 1..] {
            match token.kind {
                Kind::Open(_) => level += 1,
                Kind::Close(_) => level -= 1,
                Kind::Comma if level == 1 => return true,
                _ => {}
            }
            if level <= 0 {
                break;
            }
        }
        false
    }

    fn implicit_factor(&mut self) -> Parsed {
        if matches!(self.peek(), Kind::Number(_)) {
            let number = self.token_text(self.at);
            return Err(self.error_here(format!("an operator is missing before {number}, such as * or ^")));
        }
        self.power()
    }

    fn signed(&mut self) -> Parsed {
        match self.eat_op(|op| matches!(op, Op::Add | Op::Sub)) {
            Some(Op::Sub) => {
                let operand = self.nested(Self::signed)?;
                Ok(self.builder.push(Node::Neg(operand)))
            }
            Some(_) => self.nested(Self::signed),
            None => self.power(),
        }
    }

    fn power(&mut self) -> Parsed {
        let start = self.at;
        let base = self.differentiated()?;
        self.located(base, start);
        if !self.eat(&Kind::Op(Op::Pow)) {
            return Ok(base);
        }
        let exponent_start = self.at;
        let exponent = self.nested(Self::signed)?;
        if matches!(self.tokens[self.at - 1].kind, Kind::Postfix(_)) {
            let typed = self.source(start..self.at);
            let message =
                format!("in `{typed}` the derivative can be that of the power or of the exponent; add brackets");
            return Err(self.error_since(start, message));
        }
        // In `x^2t` the power is a monomial's; in `e^2t` nobody can tell.
        let base_is_constant = match self.builder.node(base) {
            Node::Number(_) => true,
            Node::Named(name, _) => &**name == "e",
            _ => false,
        };
        let is_bare = !matches!(self.tokens[self.at - 1].kind, Kind::Close(_));
        if base_is_constant && is_bare && self.is_at_name() {
            self.at += 1;
            let base = self.source(start..exponent_start - 1);
            let first = self.source(exponent_start..self.at - 1);
            let second = self.token_text(self.at - 1);
            return Err(self.ambiguous(
                start,
                format!("{base}^({first}*{second})"),
                format!("({base}^{first})*{second}"),
            ));
        }
        let power = self.builder.binary(Op::Pow, base, exponent);
        Ok(self.located(power, start))
    }

    fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        if self.depth == MAX_DEPTH {
            return Err(self.error_here("a formula may nest at most 200 levels deep"));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    /// `T` is read as `t`, but beside a `t` it more likely means the end time.
    fn check_both_cases_of_t(&self) -> Result<(), ParseError> {
        let time = Kind::Word(Meaning::Leaf(Node::T));
        let written = |c: char| self.tokens.iter().find(|token| token.kind == time && self.text[token.span.start] == c);
        match (written('t'), written('T')) {
            (Some(_), Some(capital)) => Err(ParseError::new(
                capital.span.clone(),
                "T can mean the time t or the end time; write t, or add T as a parameter",
            )),
            _ => Ok(()),
        }
    }

    /// The error for a token that stands where an operator, a closing bracket or the end should.
    pub fn leftover(&mut self) -> ParseError {
        let here = self.token_text(self.at);
        match self.peek() {
            Kind::Comma if self.is_decimal_comma() => {
                let whole = self.token_text(self.at - 1);
                let decimals = self.token_text(self.at + 1);
                self.at += 2;
                self.ambiguous(self.at - 3, format!("{whole}.{decimals}"), format!("{whole}{decimals}"))
            }
            Kind::Comma => self.error_here("a comma belongs between the arguments of min, max or if"),
            Kind::Close(_) => self.error_here(format!("this `{here}` has no opening bracket to match")),
            _ => self.error_here(format!("`{here}` is not expected here")),
        }
    }

    pub fn is_decimal_comma(&self) -> bool {
        let before = &self.tokens[self.at - 1];
        let comma = &self.tokens[self.at];
        let after = &self.tokens[self.at + 1];
        let both_numbers = matches!((&before.kind, &after.kind), (Kind::Number(_), Kind::Number(_)));
        both_numbers && before.span.end == comma.span.start && comma.span.end == after.span.start
    }

    pub fn peek(&self) -> &Kind {
        &self.tokens[self.at].kind
    }

    pub fn eat(&mut self, kind: &Kind) -> bool {
        let found = self.peek() == kind;
        if found {
            self.at += 1;
        }
        found
    }

    fn eat_op(&mut self, accept: impl Fn(Op) -> bool) -> Option<Op> {
        let &Kind::Op(op) = self.peek() else { return None };
        if !accept(op) {
            return None;
        }
        self.at += 1;
        Some(op)
    }

    fn expect(&mut self, kind: &Kind, message: &str) -> Result<(), ParseError> {
        if self.eat(kind) { Ok(()) } else { Err(self.error_here(message)) }
    }

    pub fn span(&self, tokens: Range<usize>) -> Range<usize> {
        self.tokens[tokens.start].span.start..self.tokens[tokens.end - 1].span.end
    }

    /// What was typed for some tokens, cut short if it is long.
    fn source(&self, tokens: Range<usize>) -> String {
        let typed = &self.text[self.span(tokens)];
        let mut text: String = typed.iter().take(LONGEST_QUOTE).collect();
        if typed.len() > LONGEST_QUOTE {
            text.push('…');
        }
        text
    }

    fn token_text(&self, token: usize) -> String {
        self.source(token..token + 1)
    }

    pub fn error_here(&self, message: impl Into<String>) -> ParseError {
        ParseError::new(self.tokens[self.at].span.clone(), message)
    }

    fn ambiguous(&self, start: usize, first: String, second: String) -> ParseError {
        let typed = self.source(start..self.at);
        ParseError::new(
            self.span(start..self.at),
            format!("`{typed}` can mean {first} or {second}; write one of these"),
        )
    }
}
