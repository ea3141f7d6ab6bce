//! Limits as conditions. `u → 0 as x → ∞` and `lim_{x → ∞} u = 0` both become `u|_{x = ∞} = 0`.

use super::TextReader;
use super::clause::Clause;
use super::unknowns::has_fixed_place;
use crate::ParseError;
use crate::syntax::{Bracket, Gap, Kind, Symbol, Token, closing, outermost, split};

fn is_arrow(token: &Token) -> bool {
    token.is(Symbol::Tends)
}

/// `function|_{variable = place}`.
fn evaluated(function: &[Token], Approach { variable, place }: &Approach) -> Vec<Token> {
    let variable = std::slice::from_ref(variable);
    let last = &function[function.len() - 1];
    let mark = |symbol| vec![Token { gap: Gap::None, ..last.with_symbol(symbol) }];
    let is_mark = |token: &Token| {
        token.opens() || matches!(token.kind, Kind::Primes(_) | Kind::Subscript(_) | Kind::Derivative { .. })
    };
    let is_name = function[0].word().is_some_and(|word| word.len() != 2 || word.ends_with(char::is_numeric))
        && outermost(function).skip(1).all(|(_, token)| is_mark(token));
    let [open, close] = [Symbol::Open(Bracket::Round), Symbol::Close(Bracket::Round)].map(mark);
    let function = if is_name { function.to_vec() } else { [&open, function, &close].concat() };
    [&function, &mark(Symbol::Bar), &mark(Symbol::Under), &open, variable, &mark(Symbol::Equals), place, &close]
        .concat()
}

/// The place that a variable tends to: `x → 0`, or both ends for `|x| → ∞`.
struct Approach {
    variable: Token,
    place: Vec<Token>,
}

impl TextReader<'_> {
    pub(super) fn with_limits_placed(&self, mut clauses: Vec<Clause>) -> Result<Vec<Clause>, ParseError> {
        for clause in &mut clauses {
            self.write_out_lim(&mut clause.tokens);
        }
        let mut placed: Vec<Clause> = Vec::with_capacity(clauses.len());
        // An approach belongs to the limits before it or, where there are none, to those after it.
        let mut leading: Option<Approach> = None;
        let mut clauses = clauses.into_iter().peekable();
        while let Some(mut clause) = clauses.next() {
            if let Some(approach) = self.approach(&clause.tokens) {
                let count = placed.iter().rev().take_while(|own| self.is_limit(own)).count();
                let first = placed.len() - count;
                placed[first..].iter_mut().try_for_each(|own| self.place_limit(own, &approach))?;
                if count > 0 {
                    continue;
                }
                if clauses.peek().is_some_and(|next| self.is_limit(next)) && !is_trailing(&clause, &placed) {
                    leading = Some(approach);
                    continue;
                }
                // `lim u' = 1 as x → ∞` is u' = 1 at that place.
                if is_trailing(&clause, &placed) {
                    if let Some(last) = placed.last_mut().filter(|last| last.tokens[0].word() == Some("lim")) {
                        last.tokens.remove(0);
                    }
                    let sign = approach.variable.with_symbol(Symbol::Equals);
                    clause.tokens = [vec![approach.variable, sign], approach.place].concat();
                }
            } else if !self.is_limit(&clause) {
                leading = None;
            } else if has_fixed_place(&clause.tokens) {
                clause
                    .tokens
                    .iter_mut()
                    .filter(|own| is_arrow(own))
                    .for_each(|own| own.kind = Kind::Symbol(Symbol::Equals));
            } else if let Some(approach) = &leading {
                self.place_limit(&mut clause, approach)?;
            }
            placed.push(clause);
        }
        Ok(placed)
    }

    fn is_variable(&self, token: &Token) -> bool {
        token.word().is_some_and(|word| self.scope.variables.named(word).is_some())
    }

    fn approach(&self, tokens: &[Token]) -> Option<Approach> {
        let (variable, place) = match split(tokens, is_arrow)[..] {
            [[variable], place] => (variable, place.to_vec()),
            [[open, variable, close], [far]] if open.is(Symbol::Bar) && close.is(Symbol::Bar) => {
                (variable, vec![far.with_symbol(Symbol::PlusMinus), far.clone()])
            }
            _ => return None,
        };
        (self.is_variable(variable) && !place.is_empty()).then(|| Approach { variable: variable.clone(), place })
    }

    /// `u → 0`, but not `x → 0` or `ε → 0`.
    fn is_limit(&self, clause: &Clause) -> bool {
        let [function @ [_, ..], _] = split(&clause.tokens, is_arrow)[..] else { return false };
        let is_name = |token: &Token| token.word().is_some_and(|word| word != "eps") && !self.is_variable(token);
        function.iter().any(is_name) && !outermost(function).any(|(_, token)| token.is_relation())
    }

    fn place_limit(&self, clause: &mut Clause, approach: &Approach) -> Result<(), ParseError> {
        let [function, value] = split(&clause.tokens, is_arrow)[..] else { return Ok(()) };
        if value.iter().any(|token| token.kind == approach.variable.kind) {
            let message = "a limit is a value, without the variable; for u ~ x, give the limit of u'";
            return Err(ParseError::new(clause.span(), message));
        }
        let sign = clause.tokens[function.len()].with_symbol(Symbol::Equals);
        let left = evaluated(function, approach);
        clause.tokens = [&left, &[sign][..], value].concat();
        Ok(())
    }

    /// `lim_{x → ∞} u` and `u(x → ∞)`. A limit runs up to the next sign or relation.
    fn write_out_lim(&self, tokens: &mut Vec<Token>) {
        for at in (0..tokens.len().saturating_sub(2)).rev() {
            if tokens[at].word() == Some("lim")
                && tokens[at + 1].is(Symbol::Under)
                && let Some(end) = closing(tokens, at + 2)
                && let Some(approach) = self.approach(&tokens[at + 3..end])
            {
                let rest = &tokens[end + 1..];
                let ends =
                    |(index, own): &(usize, &Token)| own.is_relation() || own.closes() || (*index > 0 && own.is_sign());
                let length = outermost(rest).find(ends).map_or(rest.len(), |(index, _)| index);
                if length > 0 {
                    let placed = evaluated(&rest[..length], &approach);
                    tokens.splice(at..=end + length, placed);
                }
            } else if tokens[at].opens_arguments() && self.is_variable(&tokens[at + 1]) && is_arrow(&tokens[at + 2]) {
                tokens[at + 2].kind = Kind::Symbol(Symbol::Equals);
            }
        }
    }
}

/// Whether `clause` follows an equation, with no more than a word between them.
fn is_trailing(clause: &Clause, before: &[Clause]) -> bool {
    before.last().is_some_and(|last| last.sides().len() > 1 && last.after.is_some() && last.after == clause.before)
}
