//! Ranges and sets: `0 < x < 1`, `(x, t) ∈ Ω × (0, T]`, `on ∂Ω`, `at x = 0`.

use super::clause::Clause;
use crate::ParseError;
use crate::read::declare;
use crate::read::resolve::is_word_for_infinity;
use crate::syntax::{Bracket, Gap, Kind, Symbol, Token, closing, inside, outermost, span, split};
use crate::tree::Op;
use crate::variables::{Variable, Variables};
use std::ops::Range;

const DEEPEST_NAMES: usize = 4;

/// Where one variable lies.
#[derive(Clone)]
pub(super) enum Extent {
    /// An end that is missing is not said, or is an infinite time.
    Between([Option<Vec<Token>>; 2]),
    Points(Vec<Vec<Token>>),
    /// The left end of the domain, the right one, or both.
    Boundary([bool; 2]),
    /// All of it.
    Whole,
}

#[derive(Clone)]
pub(super) struct Qualifier {
    pub variable: Variable,
    pub extent: Extent,
    pub span: Range<usize>,
}

impl Qualifier {
    /// `x > 0.5` and `t < 1`. `t > 0` restricts nothing.
    pub fn is_one_sided(&self) -> bool {
        match &self.extent {
            Extent::Between([Some(low), None]) => !matches!(&low[..], [zero] if zero.number() == Some(0.0)),
            extent => matches!(extent, Extent::Between([None, Some(_)])),
        }
    }

    pub fn is_place(&self) -> bool {
        matches!(self.extent, Extent::Points(_) | Extent::Boundary(_))
    }
}

fn is_comma(token: &Token) -> bool {
    token.is(Symbol::Comma) || token.is(Symbol::Semicolon)
}

/// The ends of `(a, b]`, or of Julia's `Interval(a, b)`.
fn interval(tokens: &[Token]) -> Option<[&[Token]; 2]> {
    let tokens = if tokens.first()?.word() == Some("Interval") { &tokens[1..] } else { tokens };
    let inner = inside(tokens).filter(|_| tokens[0].opens_arguments())?;
    <[_; 2]>::try_from(split(inner, is_comma))
        .ok()
        .filter(|ends| ends.iter().all(|end| end.first().is_some_and(|first| !first.is(Symbol::Open(Bracket::Square)))))
}

/// The name of a set as one word. Its closure is the same set.
pub(super) fn name(tokens: &[Token]) -> Option<String> {
    let part = |token: &Token| match &token.kind {
        Kind::Word(word) => Some(word.text.trim_end_matches("bar").into()),
        Kind::Subscript(subscript) => Some(format!("_{}", subscript.text)),
        Kind::Symbol(Symbol::Partial) => Some("∂".into()),
        Kind::Symbol(Symbol::Op(op @ (Op::Add | Op::Sub))) => Some(op.text().trim().into()),
        Kind::Symbol(
            Symbol::Op(Op::Pow) | Symbol::Under | Symbol::Open(Bracket::Group) | Symbol::Close(Bracket::Group),
        ) => Some(String::new()),
        _ => None,
    };
    let name: String = tokens.iter().map(part).collect::<Option<_>>()?;
    let is_one_word = tokens.iter().filter_map(Token::word).count() == 1 && !tokens[0].is_sign();
    (is_one_word && name.trim_start_matches('∂').starts_with(char::is_uppercase)).then_some(name)
}

pub(super) fn is_domain(name: &str) -> bool {
    matches!(name.trim_end_matches(['x', 't', 'T']).trim_end_matches('_'), "Omega" | "Q" | "D" | "G" | "I")
}

/// Whether `tokens` are a set on their face.
pub(super) fn is_set(tokens: &[Token]) -> bool {
    split(tokens, |token| token.is_op(Op::Mul) || token.is(Symbol::Union)).into_iter().any(|factor| {
        let base = split(factor, |token| token.is_op(Op::Pow))[0];
        let is_listed = inside(base).is_some_and(|inner| {
            base[0].is(Symbol::Open(Bracket::Set)) && outermost(inner).any(|(_, token)| is_comma(token))
        });
        interval(base).is_some()
            || is_listed
            || name(factor)
                .is_some_and(|name| name.starts_with('∂') || (name.starts_with("Omega") && base.len() < tokens.len()))
    })
}

/// The sets that a text has named.
pub(super) struct Sets<'a> {
    pub variables: &'a Variables,
    pub named: Vec<(String, Vec<Token>)>,
    /// Whether the text writes u(t, x).
    pub is_time_first: bool,
    /// Whether it has a derivative in time.
    pub has_time: bool,
}

impl Sets<'_> {
    fn variable(&self, tokens: &[Token]) -> Option<Variable> {
        if let [only] = tokens { self.variables.named(only.word()?) } else { None }
    }

    pub fn is_named(&self, tokens: &[Token]) -> bool {
        name(tokens).is_some_and(|name| {
            is_domain(name.trim_start_matches('∂'))
                || matches!(&*name, "Gamma" | "Rbb" | "Rbb+" | "Rbb_+")
                || self.named.iter().any(|(own, _)| *own == name)
        })
    }

    /// `None` where `tokens` are no range of a variable.
    pub fn qualifiers(
        &self,
        tokens: &[Token],
        follows_preposition: bool,
    ) -> Result<Option<Vec<Qualifier>>, ParseError> {
        let one = |variable, extent| Ok(Some(vec![Qualifier { variable, extent, span: span(tokens) }]));
        if let [subject, set] = split(tokens, |token| token.is(Symbol::In))[..] {
            let names = split(inside(subject).unwrap_or(subject), is_comma);
            let variables: Vec<Variable> = names.iter().filter_map(|name| self.variable(name)).collect();
            return match variables.len() {
                0 => Ok(None),
                count if count < names.len() => Err(declare::two_dimensions(span(subject))),
                _ => self.product(set, &variables).map(Some),
            };
        }
        let sides = split(tokens, Token::is_inequality);
        if let Some(own) = sides.iter().position(|side| self.variable(side).is_some()).filter(|_| sides.len() > 1) {
            let variable = self.variable(sides[own]).unwrap_or(Variable::Space);
            return one(variable, self.between(tokens, &sides, own, variable)?);
        }
        if let [[open, name, close], bound] = sides[..]
            && open.is(Symbol::Bar)
            && close.is(Symbol::Bar)
            && matches!(tokens[3].symbol(), Some(Symbol::Op(Op::Less | Op::LessEqual)))
            && let Some(variable) = self.variable(std::slice::from_ref(name))
        {
            let negated = [&[open.with_symbol(Symbol::Op(Op::Sub))], bound].concat();
            return if bound.len() == 1 {
                one(variable, Extent::Between([Some(negated), Some(bound.to_vec())]))
            } else {
                Ok(None)
            };
        }
        match split(tokens, Token::is_equals)[..] {
            [name, place] if let Some(variable) = self.variable(name) => {
                one(variable, Extent::Points(vec![place.to_vec()]))
            }
            [set] if is_set(set) || (follows_preposition && self.is_named(set)) => self.product(set, &[]).map(Some),
            [first, .., last]
                if name(first).is_some()
                    && is_set(last)
                    && (follows_preposition || name(first).is_some_and(|name| is_domain(&name))) =>
            {
                let is_of_time = name(first).is_some_and(|name| name.ends_with("_t"));
                self.product(last, if is_of_time { &[Variable::Time] } else { &[] }).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn between(
        &self,
        tokens: &[Token],
        sides: &[&[Token]],
        own: usize,
        variable: Variable,
    ) -> Result<Extent, ParseError> {
        let signs: Vec<Option<Symbol>> =
            outermost(tokens).filter(|(_, token)| token.is_inequality()).map(|(_, token)| token.symbol()).collect();
        let are_all = |ops: [Op; 2]| signs.iter().all(|sign| ops.map(|op| Some(Symbol::Op(op))).contains(sign));
        let [before, after] = [own.checked_sub(1), Some(own + 1)].map(|index| sides.get(index?).copied());
        let is_simple = own <= 1 && sides.len() <= own + 2;
        match () {
            _ if is_simple && are_all([Op::Less, Op::LessEqual]) => Ok(ends([before, after], variable)),
            _ if is_simple && are_all([Op::Greater, Op::GreaterEqual]) => Ok(ends([after, before], variable)),
            _ => Err(ParseError::new(span(tokens), "write a range as 0 < x < 1")),
        }
    }

    /// The factors of `set`, each with its variable. Without `variables`, space comes first.
    fn product(&self, set: &[Token], variables: &[Variable]) -> Result<Vec<Qualifier>, ParseError> {
        let set = split(set, Token::is_equals).pop().unwrap_or_default();
        let mut factors = Vec::new();
        self.factors(set, 0, &mut factors)?;
        // `(x, t) ∈ (0, 1)²`
        if let ([_, _], [square]) = (variables, &factors[..])
            && let [base, power] = split(square, |token| token.is_op(Op::Pow))[..]
            && power.iter().filter_map(Token::number).eq([2.0])
        {
            factors = vec![base; 2];
        }
        let is_named = |factor: &&[Token]| name(factor).is_some();
        let is_time =
            |factor: &&[Token]| interval(factor).is_some_and(|[_, end]| end[0].word() == Some("T") || is_infinite(end));
        let variables = match (variables, &factors[..]) {
            ([], [only])
                if self.has_time
                    && interval(only).is_some_and(|[low, high]| !is_infinite(low) && is_infinite(high)) =>
            {
                return Err(ParseError::new(span(set), "this can be a range of x or of t; name the variable"));
            }
            ([], [only])
                if is_time(only)
                    && interval(only).is_some_and(|[_, end]| !is_infinite(end))
                    && self.variables.has_time()
                    && interval(only).is_some_and(|[_, end]| end[0].word().is_some()) =>
            {
                &[Variable::Time][..]
            }
            ([], [_]) => &[Variable::Space],
            ([], [first, second])
                if (is_named(second) && !is_named(first))
                    || (is_time(first) && (self.is_time_first || !is_time(second)))
                    || (self.is_time_first && !is_named(first) && !is_time(second)) =>
            {
                &[Variable::Time, Variable::Space]
            }
            ([], _) => &[Variable::Space, Variable::Time],
            ([_, _], [only]) if is_named(only) && matches!(self.extent(only, Variable::Space)?, Extent::Whole) => {
                return Ok(Vec::new());
            }
            _ => variables,
        };
        if variables.len() != factors.len() {
            return Err(if factors.len() > variables.len() {
                declare::two_dimensions(span(set))
            } else {
                ParseError::new(span(set), "write a set for each variable, as in (0, 1) × (0, T]")
            });
        }
        let qualifier = |(factor, &variable): (&&[Token], _)| {
            Ok(Qualifier { variable, extent: self.extent(factor, variable)?, span: span(set) })
        };
        factors.iter().zip(variables).map(qualifier).collect()
    }

    fn factors<'t>(&'t self, set: &'t [Token], depth: usize, found: &mut Vec<&'t [Token]>) -> Result<(), ParseError> {
        for factor in split(set, |token| token.is_op(Op::Mul)) {
            match self.definition(factor) {
                Some(_) if depth == DEEPEST_NAMES || found.len() > 3 => {
                    return Err(ParseError::new(span(factor), "this set is defined by itself"));
                }
                Some(definition) => self.factors(definition, depth + 1, found)?,
                None => found.push(factor),
            }
        }
        Ok(())
    }

    /// `u|_{∂Ω} = 0` is u = 0 on ∂Ω.
    pub fn without_restriction(&self, mut clause: Clause) -> Result<(Clause, Vec<Qualifier>), ParseError> {
        let tokens = &clause.tokens;
        let start = tokens
            .windows(4)
            .position(|four| four[0].is(Symbol::Bar) && four[1].is(Symbol::Under) && four[3].is(Symbol::Partial));
        let Some((start, end)) = start.and_then(|start| Some((start, closing(tokens, start + 2)?))) else {
            return Ok((clause, Vec::new()));
        };
        let qualifiers = self.product(&tokens[start + 3..end], &[])?;
        clause.tokens.drain(start..=end);
        if clause.tokens.is_empty() {
            Err(ParseError::new(qualifiers[0].span.clone(), "nothing is restricted to this set"))
        } else {
            Ok((clause, qualifiers))
        }
    }

    /// `u(·, 0)` is u(x, 0).
    pub fn without_dots(&self, mut tokens: Vec<Token>) -> Vec<Token> {
        for index in 1..tokens.len().saturating_sub(1) {
            let (before, after) = (&tokens[index - 1], &tokens[index + 1]);
            if tokens[index].is_op(Op::Mul)
                && ((before.opens() && is_comma(after)) || (is_comma(before) && after.closes()))
            {
                let variable = if before.opens() == self.is_time_first { Variable::Time } else { Variable::Space };
                tokens[index].kind = Kind::word(self.variables.name(variable), true);
            }
        }
        tokens
    }

    /// With the interval in place of each name after `∈` in a piecewise function.
    pub fn written_out_in_cases(&self, tokens: &[Token]) -> Vec<Token> {
        let mut written: Vec<Token> = Vec::with_capacity(tokens.len());
        let (mut at, mut is_in_cases) = (0, false);
        while let Some(token) = tokens.get(at) {
            is_in_cases |= token.is(Symbol::Open(Bracket::Cases));
            let follows_sign =
                is_in_cases && written.last().is_some_and(|last| last.is(Symbol::In) || last.is(Symbol::Union));
            let ends = (at + 1..=tokens.len().min(at + 6)).rev().filter(|_| follows_sign);
            match ends
                .filter(|&end| tokens[at + 1..end].iter().all(|own| own.gap < Gap::Row))
                .find_map(|end| Some((end, self.definition(&tokens[at..end])?)))
            {
                Some((end, set)) => {
                    written.extend(set.iter().map(|own| Token {
                        span: span(&tokens[at..end]),
                        gap: Gap::None,
                        ..own.clone()
                    }));
                    at = end;
                }
                None => {
                    written.push(token.clone());
                    at += 1;
                }
            }
        }
        written
    }

    fn definition(&self, tokens: &[Token]) -> Option<&[Token]> {
        let name = name(tokens)?;
        self.named.iter().find(|(own, _)| *own == name).map(|(_, set)| &set[..])
    }

    fn extent(&self, set: &[Token], variable: Variable) -> Result<Extent, ParseError> {
        let refuse = |message: String| Err(ParseError::new(span(set), message));
        let set = inside(set).filter(|inner| outermost(inner).any(|(_, token)| token.is(Symbol::Union))).unwrap_or(set);
        let parts: Vec<&[Token]> = split(set, |token| token.is(Symbol::Union))
            .into_iter()
            .map(|part| self.definition(part).unwrap_or(part))
            .collect();
        if let Some(all) = parts.iter().map(|part| interval(part)).collect::<Option<Vec<_>>>() {
            let is_same =
                |a: &[Token], b: &[Token]| a.iter().map(|token| &token.kind).eq(b.iter().map(|token| &token.kind));
            if !all.windows(2).all(|pair| is_same(pair[0][1], pair[1][0])) {
                return refuse("these intervals do not meet".into());
            }
            return Ok(ends([Some(all[0][0]), Some(all[all.len() - 1][1])], variable));
        }
        if let Some(inner) =
            inside(set).filter(|_| matches!(set[0].symbol(), Some(Symbol::Open(Bracket::Set | Bracket::Group))))
        {
            return Ok(Extent::Points(split(inner, is_comma).into_iter().map(<[Token]>::to_vec).collect()));
        }
        match name(set).as_deref() {
            Some("Rbb+" | "Rbb_+") if variable == Variable::Time => Ok(Extent::Whole),
            Some(line @ ("Rbb" | "Rbb+" | "Rbb_+")) if variable == Variable::Space => {
                let [minus, infinity] = [Symbol::Op(Op::Sub), Symbol::Infinity].map(|own| set[0].with_symbol(own));
                let low =
                    if line == "Rbb" { vec![minus, infinity.clone()] } else { vec![set[0].with(Kind::Number(0.0))] };
                Ok(Extent::Between([Some(low), Some(vec![infinity])]))
            }
            Some(name)
                if name == "Gamma"
                    || name
                        .strip_prefix('∂')
                        .is_some_and(|inner| is_domain(inner) || self.named.iter().any(|(own, _)| own == inner)) =>
            {
                Ok(Extent::Boundary([true; 2]))
            }
            Some(name) if is_domain(name) => Ok(Extent::Whole),
            Some(_) => refuse("the text does not say what this set is; write an interval, such as (0, 1)".into()),
            None if is_set(set) => Err(declare::two_dimensions(span(set))),
            None => refuse("write an interval here, such as (0, 1)".into()),
        }
    }
}

pub(super) fn is_infinite(end: &[Token]) -> bool {
    end.iter().any(|token| token.is(Symbol::Infinity) || token.word().is_some_and(is_word_for_infinity))
}

/// Time may go on for ever, since the end time is asked for anyway.
fn ends(ends: [Option<&[Token]>; 2], variable: Variable) -> Extent {
    let is_kept = |end: &&[Token]| variable == Variable::Space || !is_infinite(end);
    Extent::Between(ends.map(|end| end.filter(is_kept).map(<[Token]>::to_vec)))
}
