//! Definitions, in any order. Each is read when a formula first needs it, so what is never read is unused.

use super::role::TextStatement;
use super::{TextEntry, TextReader};
use crate::names::{Definition, Formal, Meaning, Names};
use crate::read::expression::{Expression, PartId, SyntaxTree};
use crate::read::parser::{Context, Parser};
use crate::read::run::WordRun;
use crate::read::{self, declare};
use crate::syntax::{Bracket, Gap, Kind, Symbol, Token, closing, inside, span, split};
use crate::variables::Variable;
use crate::{Formula, ParseError, greek};
use std::ops::Range;

const MOST_PARAMETERS: usize = 32;
/// What an open name counts as, while ranges are compared.
const STAND_IN: f64 = 1.0;
const STAND_IN_FOR_EPS: f64 = 0.01;

/// The left side of a definition.
pub(super) struct Head {
    pub name: String,
    pub formals: Vec<String>,
}

/// A definition that may not have been read yet.
#[derive(Clone, Default)]
pub(super) struct TypedDefinition {
    pub name: String,
    pub formals: Vec<String>,
    pub body: Vec<Token>,
    /// A value from outside the text, which wins.
    pub given: Option<String>,
    /// The whole clause.
    pub span: Range<usize>,
    pub second_value: Option<Range<usize>>,
    pub is_used: bool,
    /// The words before it say that it is no end time, though it may be called T.
    pub is_described: bool,
}

impl TypedDefinition {
    /// Marks it as used, which a list of values cannot be.
    pub fn take(&mut self) -> Result<(), ParseError> {
        self.is_used = true;
        let refuse = |span| Err(ParseError::new(span, format!("this is a second value for {}; keep one", self.name)));
        self.second_value.clone().map_or(Ok(()), refuse)
    }

    pub fn given(head: &str, value: &str) -> Self {
        let mut parts = head.split(['(', ',', ')']).map(|part| greek::spelled_out(part.trim()).to_string());
        let name = parts.next().unwrap_or_default();
        Self {
            name,
            formals: parts.filter(|part| !part.is_empty()).collect(),
            given: Some(value.into()),
            ..Self::default()
        }
    }
}

/// `c`, `c_1`, `f(x, t)` or `F(y)`.
pub(super) fn head(tokens: &[Token], names: &Names) -> Option<Head> {
    let run = WordRun::new(tokens)?;
    let (name, is_differentiated) = run.new_name(names);
    let rest = &tokens[run.tokens.len()..];
    let formals = if rest.is_empty() { Vec::new() } else { formals(rest)? };
    (!is_differentiated).then_some(Head { name, formals })
}

fn formals(bracket: &[Token]) -> Option<Vec<String>> {
    let name = |tokens: &[Token]| {
        let run = WordRun::new(tokens).filter(|run| run.tokens.len() == tokens.len())?;
        Some(greek::spelled_out(&run.text).into()).filter(|name| name != "pi" && name != "e")
    };
    let inner = inside(bracket).filter(|_| bracket[0].opens_arguments())?;
    split(inner, |token| token.is(Symbol::Comma) || token.is(Symbol::Semicolon)).into_iter().map(name).collect()
}

/// What is printed of `tokens`.
fn kinds(tokens: &[Token]) -> impl Iterator<Item = &Kind> {
    let is_printed =
        |kind: &&Kind| !matches!(kind, Kind::Symbol(Symbol::Open(Bracket::Group) | Symbol::Close(Bracket::Group)));
    tokens.iter().map(|token| &token.kind).filter(is_printed)
}

/// Sides of a relation, or one formula.
pub(super) struct ParsedSides {
    pub tree: SyntaxTree,
    pub sides: Vec<PartId>,
}

impl TextReader<'_> {
    /// Notes a definition. MATLAB's `f = @(x) …` names its arguments on the right.
    pub(super) fn add_definition(
        &mut self,
        Head { name, mut formals }: Head,
        mut body: &[Token],
        TextStatement { clause, further, .. }: &TextStatement,
    ) -> Result<(), ParseError> {
        let whole = clause.span();
        let is_described = clause.is_led_by(&["temp", "tension", "thick", "torque"])
            || clause.lead.iter().any(|word| word.starts_with("period") && word != "periodic");
        if body.first().and_then(Token::word) == Some("@")
            && let Some(end) = closing(body, 1)
            && let Some(own) = self::formals(&body[1..=end])
        {
            (formals, body) = (own, &body[end + 1..]);
        }
        if let [ten, minus, power] = body
            && ten.number() == Some(10.0)
            && minus.is_sign()
            && power.number().is_some()
            && minus.gap == Gap::None
        {
            return Err(ParseError::new(span(body), "a superscript may have been lost here; write the power with ^"));
        }
        if body.is_empty() {
            return Err(ParseError::new(whole, format!("the value of {name} is missing")));
        }
        let is_same = |own: &&mut TypedDefinition| {
            declare::is_same(&own.name, &name) && (own.name == name || own.given.is_some())
        };
        match self.definitions.iter_mut().find(is_same) {
            Some(own) if own.body.is_empty() && own.given.is_some() => {
                (own.body, own.span) = (body.to_vec(), whole);
                if own.formals.is_empty() {
                    own.formals = formals;
                }
                return Ok(());
            }
            Some(own) if own.formals == formals && kinds(&own.body).eq(kinds(body)) => {
                return Ok(());
            }
            Some(_) => {
                return Err(ParseError::new(
                    whole,
                    format!("{name} is defined a second time here; one problem is read at a time"),
                ));
            }
            None => self.definitions.push(TypedDefinition {
                name: name.clone(),
                formals,
                body: body.to_vec(),
                span: whole,
                is_described,
                second_value: further.first().map(|tokens| span(tokens)),
                ..TypedDefinition::default()
            }),
        }
        self.scope = std::mem::take(&mut self.scope).with_meaning((*name).into(), Meaning::Pending((*name).into()));
        Ok(())
    }

    /// Does `read` again after each name that it lacks has been defined, or found to be open.
    fn with_names<T>(&mut self, read: impl Fn(&Self) -> Result<T, ParseError>) -> Result<T, ParseError> {
        loop {
            match read(self) {
                Err(ref error @ ParseError { missing: Some(ref name), .. }) => self.define(name, error)?,
                result => return result,
            }
        }
    }

    /// Reads formulas with `=` between them.
    pub(super) fn parse(&mut self, tokens: &[Token], context: Context) -> Result<ParsedSides, ParseError> {
        let (parsed, covers) = self.with_names(|reader| {
            let names = Names { unknowns: reader.unknowns.clone(), ..Names::new(&reader.scope) };
            let mut parser = Parser::new(reader.source, tokens, &names, context)?;
            let sides = parser.sides()?;
            if !parser.peek().is(Symbol::End) {
                return Err(parser.leftover());
            }
            Ok((ParsedSides { tree: parser.tree, sides }, parser.covers))
        })?;
        self.covers.extend(covers);
        Ok(parsed)
    }

    /// A part of what was parsed, in plain text.
    pub(super) fn entry(&self, name: &str, tree: &SyntaxTree, part: PartId) -> TextEntry {
        let (text, origins) = tree.text(part, &self.notation);
        TextEntry { name: name.into(), text, span: tree[part].span.clone(), origins }
    }

    /// A formula without the unknown.
    pub(super) fn datum(&mut self, name: &str, tokens: &[Token]) -> Result<(TextEntry, Formula), ParseError> {
        let ParsedSides { tree, sides } = self.parse(tokens, Context::Formula)?;
        if tree[sides[0]].uses.unknown || sides.len() > 1 {
            return Err(ParseError::new(span(tokens), "this must be one formula, without the unknown"));
        }
        Ok((TextEntry { span: span(tokens), ..self.entry(name, &tree, sides[0]) }, tree.formula(sides[0])?))
    }

    pub(super) fn constant(&mut self, tokens: &[Token]) -> Result<(TextEntry, f64), ParseError> {
        let (entry, formula) = self.datum("", tokens)?;
        if formula.uses_x() || formula.uses_t() {
            return Err(ParseError::new(span(tokens), "this must be a constant"));
        }
        Ok((entry, formula.value(0.0.into(), 0.0)))
    }

    fn define(&mut self, name: &str, cause: &ParseError) -> Result<(), ParseError> {
        let fault = |message: String| Err(ParseError::new(cause.span.clone(), message));
        if self.waiting.iter().any(|own| own == name)
            || matches!(self.scope.get(name), Some(Meaning::Defined(_) | Meaning::Constant(..)))
        {
            return fault(cause.message.clone());
        }
        if self.read.parameters.len() + self.read.open.len() + self.waiting.len() > MOST_PARAMETERS {
            return fault(format!("a problem may have at most {MOST_PARAMETERS} parameters"));
        }
        let Some(typed) = self.definitions.iter_mut().find(|own| own.name == name) else {
            return self.leave_open(name, cause);
        };
        typed.take()?;
        let typed = typed.clone();
        self.waiting.push(name.into());
        let (definition, entry, covers) = self.with_names(|reader| reader.definition(&typed, &cause.span))?;
        self.waiting.pop();
        self.covers.extend(covers);
        let scope = std::mem::take(&mut self.scope);
        self.scope = match &definition.formals[..] {
            [] if name == "eps" && (definition.body.uses_x() || definition.body.uses_t()) => {
                return Err(ParseError::new(entry.span, "ε must be a constant; give this function another name"));
            }
            [] if name == "eps" => scope.with(name, definition.body.value(0.0.into(), 0.0)),
            [] => scope.with_function(name, &definition.body),
            _ => scope.with_definition(definition),
        };
        if entry.name == "eps" { &mut self.read.keys } else { &mut self.read.parameters }.push(entry);
        Ok(())
    }

    fn leave_open(&mut self, name: &str, cause: &ParseError) -> Result<(), ParseError> {
        if name == "y"
            && self.scope.variables.space() == "x"
            && self.source.text.windows(3).any(|three| three == ['x', ',', 'y'])
        {
            return Err(declare::two_dimensions(cause.span.clone()));
        }
        if name != "eps" && !self.scope.is_free(name) {
            return Err(ParseError::new(cause.span.clone(), cause.message.clone()));
        }
        let scope = std::mem::take(&mut self.scope);
        self.scope = if name == "eps" {
            scope.with(name, STAND_IN_FOR_EPS)
        } else {
            scope.with_function(name, &Formula::constant(STAND_IN))
        };
        self.read.open.push(TextEntry::new(name, cause.span.clone()));
        Ok(())
    }

    /// `used_at` is blamed for a given value, which has no place in the text.
    fn definition(
        &self,
        typed: &TypedDefinition,
        used_at: &Range<usize>,
    ) -> Result<(Definition, TextEntry, Vec<read::pieces::Cover>), ParseError> {
        let mut names = Names::new(&self.scope);
        let mut arguments = typed.formals.clone();
        let mut formals = Vec::new();
        if !arguments.is_empty() {
            let own: Vec<&str> = arguments.iter().map(String::as_str).collect();
            formals = names.declare_formals(&own).map_err(|message| ParseError::new(typed.span.clone(), message))?;
        }
        // An unknown in the body is one more argument.
        let hidden: Vec<_> = self
            .unknowns
            .iter()
            .filter(|unknown| !arguments.iter().any(|own| declare::is_same(own, unknown)))
            .collect();
        names.formals.extend(hidden.iter().copied().cloned());
        let value = typed.given.clone().unwrap_or_else(|| self.source.text[span(&typed.body)].iter().collect());
        // The setup reads a table. Here it is any function of one argument.
        let is_table = value.trim_start().strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with('['))
            && value.contains(',');
        let given = (is_table || typed.given.is_some())
            .then(|| read::key(if is_table { "0" } else { &value }, crate::syntax::TextKind::Formula, &self.scope));
        let at_use = |error: ParseError| match typed.given {
            Some(_) => ParseError {
                span: used_at.clone(),
                message: format!("the value given for {}: {}", typed.name, error.message),
                ..error
            },
            None => error,
        };
        let given = given.transpose().map_err(at_use)?;
        let (source, body) = given.as_ref().map_or((self.source, &typed.body), |(source, tokens)| (source, tokens));
        let mut parser = Parser::new(source, body, &names, Context::Formula).map_err(at_use)?;
        let root = parser.whole().map_err(at_use)?;
        if given.is_none() {
            parser.check_bare_comparison(0, root)?;
        }
        let is_used = |name: &str| {
            parser.tree.items.iter().any(|item| matches!(&item.expression, Expression::Formal(own) if **own == *name))
        };
        // In `b(s) = 1 + x` one of the letters is a slip.
        let uses = parser.tree[root].uses;
        let is_idle = |formal: &&Formal| matches!(formal, Formal::Named(name) if !is_used(name));
        let is_free = |variable, is_used: bool| is_used && !formals.contains(&Formal::Variable(variable));
        if let Some(Formal::Named(name)) = formals
            .iter()
            .find(is_idle)
            .filter(|_| given.is_none() && (is_free(Variable::Space, uses.x) || is_free(Variable::Time, uses.t)))
        {
            return Err(ParseError::new(
                typed.span.clone(),
                format!("this names the argument {name}, but uses another variable"),
            ));
        }
        for unknown in hidden.into_iter().filter(|unknown| is_used(unknown)) {
            arguments.push(unknown.to_string());
            formals.push(Formal::Named(unknown.clone()));
        }
        let mut entry = TextEntry { span: span(&typed.body), ..self.entry(&typed.name, &parser.tree, root) };
        if given.is_some() {
            entry = TextEntry {
                text: value,
                ..TextEntry::new(&typed.name, if typed.given.is_some() { used_at.clone() } else { entry.span })
            };
        }
        if is_table && formals.is_empty() {
            formals = vec![Formal::Variable(Variable::Space)];
        } else if !arguments.is_empty() {
            entry.name = format!("{}({})", typed.name, arguments.join(", "));
        }
        let body = parser.tree.formula(root).map_err(at_use)?;
        Ok((Definition { name: (*typed.name).into(), formals, body }, entry, parser.covers))
    }

    /// The name that `tokens` are, with at most variables for arguments, if nothing gives it a value.
    pub(super) fn open_name(&self, tokens: &[Token]) -> Option<String> {
        let is_variable = |name: &String| self.scope.variables.named(name).is_some();
        let names = Names::new(&self.scope);
        let Head { name, .. } = self.head(tokens).filter(|head| {
            head.formals.iter().all(is_variable) && tokens.iter().skip(1).all(|token| token.gap < Gap::Wide)
        })?;
        (WordRun::new(tokens)?.split(&names).is_none() && self.scope.is_free(&name) && name != "eps").then_some(name)
    }

    pub(super) fn list_unused(&mut self) {
        for typed in self.definitions.iter().filter(|own| !own.is_used && !own.body.is_empty()) {
            self.read.unused.push(TextEntry::new(&typed.name, typed.span.clone()));
        }
    }
}
