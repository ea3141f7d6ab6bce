//! Rewrites clauses that say several things: chains of `=`, named operators, `±`, and `ε² = …`.

use super::TextReader;
use super::clause::Clause;
use super::unknowns::has_fixed_place;
use crate::ParseError;
use crate::syntax::{Bracket, Gap, Kind, Symbol, Token, inside, split};
use crate::tree::Op;

/// Puts `value` in brackets for the first `name` in `tokens`, and counts it.
fn write_out(tokens: &mut Vec<Token>, name: &[Token], value: &[Token]) -> usize {
    let is_name = |own: &[Token]| own.iter().map(|token| &token.kind).eq(name.iter().map(|token| &token.kind));
    let Some(start) = tokens.windows(name.len().max(1)).position(is_name).filter(|_| tokens.len() < 1000) else {
        return 0;
    };
    let [open, close] =
        [Symbol::Open(Bracket::Round), Symbol::Close(Bracket::Round)].map(|symbol| tokens[start].with_symbol(symbol));
    tokens.splice(start..start + name.len(), [open].into_iter().chain(value.iter().cloned()).chain([close]));
    1
}

/// The letters of `Lu`, `L_ε u(x)` or `L[u]`, without the arguments.
fn operator(tokens: &[Token]) -> Option<String> {
    let tokens = &tokens[usize::from(tokens.first()?.opens())..];
    let first = tokens
        .first()?
        .word()
        .filter(|word| word.starts_with(['L', 'N', 'A', 'P', 'T', 'B', 'M']) && word.len() <= 2)?;
    let is_part = |token: &Token| {
        token.word().is_some()
            || token.opens()
            || token.closes()
            || token.is(Symbol::Comma)
            || matches!(token.kind, Kind::Subscript(_))
    };
    let words = tokens[1..].iter().filter_map(Token::word).filter(|word| !matches!(*word, "x" | "t"));
    let letters: String = [first].into_iter().chain(words).collect();
    (tokens.iter().all(is_part) && letters.len() == 2).then_some(letters)
}

/// `ε² = 10⁻⁴` defines ε, which is positive.
pub(super) fn solved_for_eps(clause: Clause) -> Clause {
    let [[eps, hat, power @ ..], value @ [first, ..]] = clause.sides()[..] else { return clause };
    let is_two = matches!(inside(power).unwrap_or(power), [two] if two.number() == Some(2.0));
    let is_number = value.iter().all(|token| token.word().is_none() && !token.is_relation());
    if !(eps.word() == Some("eps") && hat.is_op(Op::Pow) && is_two && is_number) {
        return clause;
    }
    let start = [Symbol::Equals, Symbol::Root, Symbol::Open(Bracket::Group)].map(|symbol| first.with_symbol(symbol));
    let end = value[value.len() - 1].with_symbol(Symbol::Close(Bracket::Group));
    clause.with([std::slice::from_ref(eps), &start, value, &[end]].concat())
}

impl TextReader<'_> {
    /// Without the remark in `u'(1) = -c < 0` and `ε = 0.01 ≪ 1`.
    pub(super) fn without_sign(&mut self, mut clause: Clause) -> Clause {
        let is_variable = |token: &Token| token.word().is_some_and(|word| self.scope.variables.named(word).is_some());
        if let [_, .., [value @ .., sign, bound]] = clause.sides()[..]
            && ((sign.is_inequality() && bound.number() == Some(0.0))
                || (matches!(sign.symbol(), Some(Symbol::Remarks | Symbol::Tends)) && bound.number().is_some()))
            && !value.is_empty()
            && (self.head(value).is_some() || !value.iter().any(|token| is_variable(token) || token.is_relation()))
        {
            self.read.passed.push(sign.span.start..bound.span.end);
            clause.tokens.truncate(clause.tokens.len() - 2);
        }
        // A paper's `b(x) = 1 + x ≥ 1` is no step function.
        let sign =
            crate::syntax::outermost(&clause.tokens).find(|(_, token)| token.is_inequality()).map(|(index, _)| index);
        if let Some(sign) = sign.filter(|&sign| {
            sign > clause.sides()[0].len() + 1 && self.source.language == crate::syntax::Language::Latex
        }) && self.defines(&clause).is_some_and(|head| !head.formals.is_empty())
            && !clause.tokens[sign..].iter().any(is_variable)
            && !(is_variable(&clause.tokens[sign - 1])
                && clause.tokens[sign - 2].ends_operand()
                && clause.tokens[sign - 1].gap > Gap::None)
        {
            self.read.passed.push(crate::syntax::span(&clause.tokens[sign..]));
            clause.tokens.truncate(sign);
        }
        clause
    }

    /// Without the names of operators: `Lu := … = f`, and `Lu = f` with `Lu := …` elsewhere.
    pub(super) fn without_operators(&self, mut clauses: Vec<Clause>) -> Result<Vec<Clause>, ParseError> {
        let mut index = 0;
        while index < clauses.len() {
            let sides: Vec<Vec<Token>> = clauses[index].sides().into_iter().map(<[Token]>::to_vec).collect();
            index += 1;
            let [name, value, rest @ ..] = &sides[..] else { continue };
            let is_defined = clauses[index - 1].tokens[name.len()].is(Symbol::Defines);
            let is_long = !rest.is_empty()
                && !self.has_derivative(name)
                && (is_defined || self.has_derivative(value))
                && !has_fixed_place(&name[..name.len().min(2)]);
            let operator = operator(name).filter(|_| !self.has_derivative(name) && self.has_derivative(value));
            if is_long && (operator.is_some() || (is_defined && self.head(name).is_none())) {
                clauses[index - 1].tokens.drain(..=name.len());
            } else if operator.is_some() && rest.is_empty() {
                let end = name
                    .iter()
                    .rposition(|token| token.word().is_some_and(|word| self.scope.variables.named(word).is_none()))
                    .map_or(0, |last| last + 1);
                let end = if name[..end].iter().any(Token::opens) { name.len() } else { end };
                let definition = clauses.remove(index - 1);
                let uses: usize =
                    clauses.iter_mut().map(|clause| write_out(&mut clause.tokens, &name[..end], value)).sum();
                if uses == 0 { clauses.insert(index - 1, definition) } else { index -= 1 }
            }
        }
        Ok(clauses)
    }

    /// `u(0) = A = 1` is `u(0) = A` and `A = 1`; `a = b = 1` is two definitions; `u(±1) = 0` two conditions.
    pub(super) fn unchained(&self, clause: Clause) -> Vec<Clause> {
        if clause.tokens.iter().any(|token| token.is(Symbol::PlusMinus)) {
            let signed = |op| {
                clause.with(
                    clause
                        .tokens
                        .iter()
                        .map(|token| {
                            if token.is(Symbol::PlusMinus) { token.with_symbol(Symbol::Op(op)) } else { token.clone() }
                        })
                        .collect(),
                )
            };
            let second = Clause { is_first: false, ..signed(Op::Add) };
            return [signed(Op::Sub), second].into_iter().flat_map(|own| self.unchained(own)).collect();
        }
        // `(a, b) = (1, 2)`
        if let [names, values] = clause.sides()[..]
            && let [Some(names), Some(values)] =
                [names, values].map(|side| Some(split(inside(side)?, |token| token.is(Symbol::Comma))))
            && names.len() > 1
            && names.len() == values.len()
        {
            let sign = clause.tokens[0].with_symbol(Symbol::Equals);
            return names
                .into_iter()
                .zip(values)
                .map(|(name, value)| clause.with([name, std::slice::from_ref(&sign), value].concat()))
                .collect();
        }
        let mut rest = clause;
        let mut split_off = Vec::new();
        while let [.., before, last] = rest.sides()[..] {
            // `0 < t ≤ T = 2`
            let name = split(before, Token::is_inequality).pop().unwrap_or_default();
            let start = rest.tokens.len() - last.len() - 1 - name.len();
            if start == 0 || self.head(name).is_none() || self.mentions_unknown(last) || super::sets::is_set(last) {
                break;
            }
            split_off.push(Clause { is_first: false, ..rest.with(rest.tokens[start..].to_vec()) });
            rest.tokens.truncate(start + name.len());
        }
        split_off.push(rest);
        split_off
    }
}
