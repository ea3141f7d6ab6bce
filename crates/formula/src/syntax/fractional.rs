//! Derivatives of an order that is no whole number, which are refused by name.

use super::{Gap, Kind, Symbol, Token, closing, inside, span};
use crate::ParseError;
use crate::tree::Op;

/// Fails for `∂_t^α u`, `d^{1/2}u/dx^{1/2}`, `D^α u` and `(−Δ)^s u`.
/// A D or d that has a value, or is an unknown, is a factor.
pub(super) fn check(tokens: &[Token], is_name: &dyn Fn(&str) -> bool) -> Result<(), ParseError> {
    let is_defined = |letter: &str| {
        let names_it = |next: &Token| {
            next.is_equals()
                || matches!(&next.kind, Kind::Primes(_))
                || matches!(&next.kind, Kind::Subscript(own) if own.text == "xx")
        };
        is_name(letter) || tokens.windows(2).any(|pair| pair[0].word() == Some(letter) && names_it(&pair[1]))
    };
    for hat in (1..tokens.len()).filter(|&at| tokens[at].is_op(Op::Pow)) {
        let is_by_variable = matches!(&tokens[hat - 1].kind, Kind::Subscript(own) if matches!(&*own.text, "x" | "t"));
        let start = hat.saturating_sub(1 + usize::from(is_by_variable));
        let is_operator = match &tokens[..=start] {
            [.., laplace, close] if laplace.is(Symbol::Laplace) => close.closes(),
            _ => tokens[start].is(Symbol::Partial) || matches!(tokens[start].word(), Some("d" | "D")),
        };
        if !is_operator {
            continue;
        }
        let end = closing(tokens, hat + 1).unwrap_or(hat + 1) + 1;
        let (Some(order), Some(next)) = (tokens.get(hat + 1..end), tokens.get(end)) else { continue };
        let is_whole =
            matches!(inside(order).unwrap_or(order), [count] if count.number().is_some_and(|n| n.fract() == 0.0));
        let acts = next.gap < Gap::Line && (next.word().is_some() || matches!(next.kind, Kind::Subscript(_)));
        // In d^{−1} and D^n u_xx the letter is a coefficient.
        let is_coefficient = tokens[start].word().is_some_and(|letter| {
            let is_marked = |own: &Token| matches!(own.kind, Kind::Primes(_) | Kind::Subscript(_));
            order.iter().any(Token::is_sign) || tokens.get(end + 1).is_some_and(is_marked) || is_defined(letter)
        });
        if !is_whole && acts && !is_coefficient {
            return Err(ParseError::new(span(&tokens[start..end]), "fractional derivatives are not solved"));
        }
    }
    Ok(())
}
