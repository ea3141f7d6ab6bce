//! Where layout alone ends one clause and starts the next.

use super::{Flaw, Gap, Kind, Language, SourceText, Symbol, TextKind, Token, Zone, outermost};
use crate::tree::Op;

/// Whether the first of `rest` starts a clause, and does not go on with `clause`. Both are outside all brackets.
pub(crate) fn starts_clause(source: &SourceText, clause: &[Token], rest: &[Token]) -> bool {
    let (Some(last), Some(next)) = (clause.last(), rest.first()) else { return false };
    // A sign in the prose before a formula is no part of that.
    if next.gap == Gap::Break
        && last.zone != Zone::Math
        && matches!(last.symbol(), Some(Symbol::Op(op)) if !op.is_comparison())
    {
        return true;
    }
    let goes_on = next.is_relation() || matches!(next.symbol(), Some(Symbol::Op(op)) if op != Op::Sub);
    let is_logic = |token: &Token| matches!(token.word(), Some("if" | "else" | "and" | "or" | "not"));
    if next.gap == Gap::None || !last.ends_operand() || goes_on || is_logic(last) || is_logic(next) {
        return false;
    }
    if next.gap == Gap::Break {
        return true;
    }
    // To LaTeX a line break is a space.
    let is_space = next.gap < Gap::Line
        || (next.gap == Gap::Line && (next.zone == Zone::Math || source.language == Language::Latex));
    let is_leading_sign =
        next.gap == Gap::Thin && next.is_op(Op::Sub) && rest.get(1).is_some_and(|after| after.gap == Gap::None);
    if is_leading_sign && source.layout == TextKind::Statement && has_equals(clause) && has_relation_ahead(rest) {
        return true;
    }
    if is_space && next.gap < Gap::Line && next.is_sign() && !starts_range(rest) {
        return false;
    }
    if !is_space && !next.is_sign() && source.layout == TextKind::Statement {
        return true;
    }
    // An interval such as (0, 1) is a clause by itself.
    let is_interval =
        || super::inside(clause).is_some_and(|inner| outermost(inner).any(|(_, token)| token.is(Symbol::Comma)));
    let is_complete = || outermost(clause).any(|(_, token)| token.is_relation()) || is_interval();
    match next.gap {
        Gap::Space | Gap::Thin => {
            (starts_range(rest) || (last.number() == Some(0.0) && next.word().is_some() && has_relation_ahead(rest)))
                && is_complete()
                && has_equals(clause)
        }
        _ => has_relation_ahead(rest) && is_complete(),
    }
}

fn has_equals(clause: &[Token]) -> bool {
    outermost(clause).any(|(_, token)| token.is_equals())
}

/// Whether a relation comes before the next punctuation or wide gap.
fn has_relation_ahead(rest: &[Token]) -> bool {
    for (index, token) in outermost(rest) {
        if token.is_relation() {
            return true;
        }
        if token.is_punctuation()
            || token.prose().is_some()
            || (index > 0 && token.gap >= Gap::Line && !token.is_sign())
        {
            break;
        }
    }
    false
}

/// `0 < x < 1`, `-1 < x < 1`, `x ∈ …` and `(x, t) ∈ …`, which cannot be the last factor of a right side.
fn starts_range(rest: &[Token]) -> bool {
    let is_signed = rest.len() > 1 && rest[0].is_op(Op::Sub) && rest[1].gap == Gap::None;
    let mut outer = outermost(&rest[usize::from(is_signed)..]).map(|(_, token)| token);
    match (outer.next(), outer.next()) {
        (Some(first), Some(second)) if first.number().is_some() => second.is_inequality(),
        (Some(first), Some(second)) => {
            !is_signed
                && !first.is_sign()
                && (second.is(Symbol::In) || (second.is_inequality() && first.gap == Gap::Thin))
        }
        _ => false,
    }
}

/// Whether `tokens` are the number of an equation, such as `(3)`, `(2.1a)` or `(1.2.3)`.
pub(crate) fn is_label(tokens: &[Token]) -> bool {
    let is_number = |token: &Token| {
        token.number().is_some_and(|value| value >= 1.0) || matches!(token.kind, Kind::Invalid(Flaw::NotANumber(_)))
    };
    let is_letter =
        |token: &Token| token.gap == Gap::None && token.word().is_some_and(|word| word.len() == 1 && word <= "h");
    tokens[0].opens_arguments()
        && match super::inside(tokens) {
            Some([number]) => is_number(number),
            Some([open, number, close]) => open.opens() && is_number(number) && close.closes(),
            Some([number, letter]) => is_number(number) && is_letter(letter),
            _ => false,
        }
}
