//! The ways to write an integral, each turned into the tokens of `∫(f, s, a, b)`.

use super::derivatives::is_variable;
use super::{Bracket, Flaw, Gap, Kind, Symbol, Token, closing, inside, outermost, span, split};
use crate::tree::Op;
use std::ops::Range;

pub(crate) const USAGE: &str =
    "write an integral with its variable and both limits: int(f, s, a, b) or \\int_a^b f\\,ds";
/// An integral has no more tokens than this, so that the search for its end stays short.
const LONGEST: usize = 2000;

pub(super) fn marked(mut tokens: Vec<Token>, is_name: &dyn Fn(&str) -> bool) -> Vec<Token> {
    for at in (0..tokens.len()).rev() {
        let near = &tokens[at..tokens.len().min(at + LONGEST)];
        let found = match near[0].word() {
            Some(word) if is_word_for_integral(word) && !is_name(word) => called(near),
            None if near[0].is(Symbol::Integral) => called(near).or_else(|| typeset(near, is_name)),
            _ => continue,
        };
        match found {
            Some((length, parts)) => drop(tokens.splice(at..at + length, written(&near[..length], parts))),
            None if near[0].word().is_none() => tokens[at].kind = Kind::Invalid(Flaw::Other(USAGE.into())),
            None => {}
        }
    }
    tokens
}

pub(crate) fn is_word_for_integral(word: &str) -> bool {
    matches!(word, "int" | "integral" | "integrate" | "Integral" | "Integrate")
}

/// Of the integral whose sign is at `at`: the integrand with the variable after it, and that variable.
pub(crate) fn binding(tokens: &[Token], at: usize) -> Option<(Range<usize>, &str)> {
    tokens.get(at).filter(|token| token.is(Symbol::Integral))?;
    let (comma, _) = outermost(tokens.get(at + 2..)?).find(|(_, token)| token.is(Symbol::Comma))?;
    Some((at + 2..at + comma + 4, tokens.get(at + comma + 3)?.word()?))
}

/// The integrand, the variable, and the two limits.
type IntegralParts = [Vec<Token>; 4];

fn written(typed: &[Token], parts: IntegralParts) -> Vec<Token> {
    let mark = |symbol, beside: &Token| Token { gap: Gap::None, ..beside.with_symbol(symbol) };
    let mut tokens = vec![typed[0].with_symbol(Symbol::Integral), mark(Symbol::Open(Bracket::Round), &typed[0])];
    for part in parts {
        let comma = mark(Symbol::Comma, part.last().unwrap_or(&typed[0]));
        tokens.extend(
            part.into_iter()
                .enumerate()
                .map(|(index, token)| Token { gap: if index == 0 { Gap::Space } else { token.gap }, ..token }),
        );
        tokens.push(comma);
    }
    tokens.pop();
    let end = span(typed).end;
    tokens.push(Token { span: end - 1..end, ..mark(Symbol::Close(Bracket::Round), &typed[0]) });
    tokens
}

/// `int(f, s, a, b)`, and `integrate(f, (s, a, b))` of SymPy and Mathematica; with how many tokens it takes up.
fn called(tokens: &[Token]) -> Option<(usize, IntegralParts)> {
    let end = closing(tokens, 1)?;
    let mut parts = split(&tokens[2..end], |token| token.is(Symbol::Comma));
    if let [integrand, range] = parts[..] {
        parts = [vec![integrand], split(inside(range)?, |token| token.is(Symbol::Comma))].concat();
    }
    let parts: [&[Token]; 4] = parts.try_into().ok()?;
    matches!(parts[1], [variable] if variable.word().is_some()).then(|| (end + 1, parts.map(<[Token]>::to_vec)))
}

/// `\int_a^b f\,ds` and `∫₀¹ f ds`.
fn typeset(tokens: &[Token], is_name: &dyn Fn(&str) -> bool) -> Option<(usize, IntegralParts)> {
    let start = 1 + usize::from(tokens.get(1)?.is(Symbol::Under));
    let (low, length) = limit(&tokens[start..])?;
    let hat = start + length;
    tokens.get(hat).filter(|token| token.is_op(Op::Pow))?;
    let (mut high, length) = limit(&tokens[hat + 1..])?;
    let body = &tokens[hat + 1 + length..];
    let mut integrand = Vec::new();
    // In `^xu(s)` only the x is raised. In `^12x` nobody can tell.
    if let ([only], 1) = (&mut high[..], length) {
        let is_joined = body.first()?.gap == Gap::None;
        match only.kind.clone() {
            Kind::Number(_) if only.span.len() > 1 && is_joined => return None,
            Kind::Word(word) if !word.is_whole && !is_name(&word.text) && word.text.starts_with(['x', 't']) => {
                only.kind = Kind::word(&word.text[..1], false);
                integrand.extend((word.text.len() > 1).then(|| only.with(Kind::word(&word.text[1..], false))));
            }
            _ => {}
        }
    }
    let mut outer = outermost(body).take_while(|(_, token)| !token.is_relation() && !token.is_punctuation());
    let (at, (factor, variable, count)) = outer.find_map(|(at, _)| Some((at, differential(body, at, is_name)?)))?;
    integrand.extend_from_slice(&body[..at]);
    integrand.extend((!factor.is_empty()).then(|| body[at].with(Kind::word(factor, false))));
    integrand.pop_if(|last| last.is_op(Op::Mul));
    let variable = vec![body[at + count - 1].with(Kind::word(variable, true))];
    (!integrand.is_empty()).then(|| (hat + 1 + length + at + count, [integrand, variable, low, high]))
}

/// A group, or one token with its sign; and how many tokens that takes up.
fn limit(tokens: &[Token]) -> Option<(Vec<Token>, usize)> {
    if let Some(end) = closing(tokens, 0) {
        return Some((tokens[1..end].to_vec(), end + 1));
    }
    let length = 1 + usize::from(tokens.first()?.is_sign());
    Some((tokens.get(..length)?.to_vec(), length))
}

/// The `ds` at `at`, which is no part of du/ds: the letters run together before it, its variable, and its length.
fn differential<'a>(
    tokens: &'a [Token],
    at: usize,
    is_name: &dyn Fn(&str) -> bool,
) -> Option<(&'a str, &'a str, usize)> {
    let word = tokens[at].word().filter(|word| *word == "d" || !is_name(word))?;
    let (factor, variable) = word.rsplit_once('d').filter(|(factor, _)| factor.len() <= 2)?;
    let (variable, length) = if variable.is_empty() { (tokens.get(at + 1)?.word()?, 2) } else { (variable, 1) };
    let is_below = at > 0 && tokens[at - 1].is_op(Op::Div);
    let goes_on = match &tokens[at + length..] {
        [slash, below, ..] if slash.is_op(Op::Div) => below.word().is_some_and(|word| word.starts_with('d')),
        [next, ..] => matches!(next.kind, Kind::Primes(_)) || (next.opens_arguments() && next.gap == Gap::None),
        [] => false,
    };
    (is_variable(variable) && !is_below && !goes_on).then_some((factor, variable, length))
}
