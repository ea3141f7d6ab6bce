//! What programs wrap around a problem: lists, labels such as `eq = …`, SymPy's `Eq` and Mathematica's `NDSolve`.

use crate::syntax::{Bracket, Kind, Language, SourceText, Symbol, Token, inside, outermost, split};

fn is_comma(token: &Token) -> bool {
    token.is(Symbol::Comma)
}

/// Whether `tokens` are a relation, or a list of them.
fn holds_relations(tokens: &[Token]) -> bool {
    outermost(tokens).any(|(_, token)| token.is_relation() || token.word() == Some("Eq"))
        || inside(tokens).is_some_and(holds_relations)
}

/// The clause without its outermost wrapping, if it has one.
pub(super) fn unwrapped(source: &SourceText, tokens: &[Token]) -> Option<Vec<Token>> {
    if let Some(inner) = inside(tokens).filter(|inner| holds_relations(inner)) {
        return Some(inner.to_vec());
    }
    // `Q = {(x, t) : 0 < x < 1, t > 0}` is its ranges.
    if let [.., named, set] = split(tokens, |token| token.is_equals() || token.is(Symbol::In))[..]
        && let Some(inner) = inside(set).filter(|_| set[0].is(Symbol::Open(Bracket::Set)))
        && let [_, ranges] = split(inner, |token| token.is(Symbol::Colon) || token.is(Symbol::Bar))[..]
        && super::sets::name(named).is_some_and(|name| super::sets::is_domain(&name))
    {
        return Some(ranges.to_vec());
    }
    let (name, rest) = (tokens[0].word()?, &tokens[1..]);
    if let Some(arguments) = inside(rest).map(|inner| split(inner, is_comma)) {
        return match (name, &arguments[..]) {
            ("Eq", [left, right]) => Some([left, &[rest[0].with_symbol(Symbol::Equals)][..], right].concat()),
            // What `dsolve(ode, cond)` names has been read before.
            ("dsolve", names) if names.iter().all(|name| name.len() == 1) => Some(Vec::new()),
            ("dsolve", [equation, .., [name, _, conditions @ ..]]) if name.word() == Some("ics") => {
                let equals = |token: &Token| {
                    if token.is(Symbol::Colon) { token.with_symbol(Symbol::Equals) } else { token.clone() }
                };
                Some(
                    equation
                        .iter()
                        .cloned()
                        .chain([name.with_symbol(Symbol::Comma)])
                        .chain(inside(conditions)?.iter().map(equals))
                        .collect(),
                )
            }
            ("DSolve" | "NDSolve" | "DSolveValue" | "NDSolveValue", [problem, _, ranges @ ..]) => {
                let mut all = problem.to_vec();
                for range in ranges.iter().filter(|range| range.len() > 1) {
                    // `{x, 0, 1}` is x ∈ (0, 1).
                    let [variable, comma, ends @ ..] = inside(range)? else { return None };
                    let [is_in, open, close] =
                        [Symbol::In, Symbol::Open(Bracket::Round), Symbol::Close(Bracket::Round)]
                            .map(|symbol| comma.with_symbol(symbol));
                    all.extend(
                        [comma.clone(), variable.clone(), is_in, open]
                            .into_iter()
                            .chain(ends.iter().cloned())
                            .chain([close]),
                    );
                }
                Some(all)
            }
            _ => None,
        };
    }
    // `eq = lhs == rhs` and `bcs = [ … ]`.
    let [sign, value @ ..] = rest else { return None };
    let is_assignment =
        sign.is(Symbol::Equals) && source.text[sign.span.start] == '=' && source.language != Language::Latex;
    let is_equation = |token: &Token| {
        token.is_op(crate::tree::Op::Equal) || (token.is(Symbol::Equals) && source.text[token.span.start] == '~')
    };
    let is_wrapped = match value {
        [Token { kind: Kind::Word(word), .. }, ..]
            if word.text == "Eq" || word.text.contains("DSolve") || word.text == "dsolve" =>
        {
            true
        }
        [first, ..] if first.opens() && !first.is(Symbol::Open(Bracket::Round)) => {
            !first.is(Symbol::Open(Bracket::Cases)) && inside(value).is_some_and(holds_relations)
        }
        _ => false,
    };
    (is_assignment && (is_wrapped || outermost(value).any(|(_, token)| is_equation(token)))).then(|| value.to_vec())
}
