//! Finds the variables of a whole text.

use super::TextReader;
use super::clause::{Clause, joined};
use super::definitions::Head;
use crate::read::declare;
use crate::syntax::{Bracket, Kind, Symbol, Token, inside, split};
use crate::variables::Variables;
use crate::{Key, ParseError, Scope};

/// Letters that stand for a variable where they have a range. Others, such as α in 0 < α < 1, are parameters.
const COORDINATES: [&str; 6] = ["r", "z", "y", "xi", "eta", "zeta"];

/// The coordinates that have a range, and are not differentiated.
fn ranged(clauses: &[Clause], tokens: &[Token]) -> Vec<String> {
    let is_marked = |name: &str| {
        tokens.windows(2).any(|pair| {
            pair[0].word() == Some(name)
                && matches!(
                    pair[1].kind,
                    Kind::Primes(_) | Kind::Subscript(_) | Kind::Derivative { is_prefix: false, .. }
                )
        })
    };
    let is_argument = |name: &str| {
        tokens.windows(4).any(|four| {
            matches!(four[0].kind, Kind::Primes(_))
                && four[1].opens()
                && four[2].word() == Some(name)
                && four[3].closes()
        })
    };
    let subject = |clause: &Clause| match split(&clause.tokens, Token::is_inequality)[..] {
        [_, [name], _] => name.word().map(String::from),
        _ => clause.tokens.get(1).filter(|token| token.is(Symbol::In)).and(clause.tokens[0].word().map(String::from)),
    };
    // An r that has no value and divides, as in u′/r, is the radius.
    let is_divisor = |three: &[Token]| {
        three[2].word() == Some("r")
            && (three[1].is_op(crate::tree::Op::Div) || three[1].is(Symbol::Open(Bracket::Group)) && three[0].closes())
    };
    let is_defined = tokens.windows(2).any(|pair| pair[0].word() == Some("r") && pair[1].is_equals());
    let radius = tokens.windows(3).any(is_divisor).then(|| "r".to_string()).filter(|_| !is_defined);
    clauses
        .iter()
        .filter_map(subject)
        .chain(
            tokens
                .windows(2)
                .filter(|pair| pair[1].is(Symbol::Tends))
                .filter_map(|pair| pair[0].word().map(String::from)),
        )
        .chain(radius)
        .filter(|name| (COORDINATES.contains(&&**name) || is_argument(name)) && !is_marked(name))
        .collect()
}

impl TextReader<'_> {
    pub(super) fn declare_variables(&mut self, clauses: &[Clause]) -> Result<(), ParseError> {
        let named = clauses.iter().find_map(|clause| match clause.sides()[..] {
            [[key], value] if key.word() == Some(Key::Variable.name()) => Some(inside(value).unwrap_or(value).to_vec()),
            _ => None,
        });
        if let Some(value) = named {
            let names: Vec<&str> = value.iter().filter_map(Token::word).collect();
            let scope = std::mem::take(&mut self.scope).with_variables(&names.join(","));
            self.scope = scope.map_err(|error| ParseError { span: crate::syntax::span(&value), ..error })?;
        } else {
            let tokens = joined(clauses.iter().filter(|clause| clause.is_stated()));
            self.scope.variables =
                declare::variables(&tokens, &self.with_constants(clauses), &ranged(clauses, &tokens))?;
            if self.scope.variables == Variables::default() && self.is_initial_value_problem(&tokens) {
                self.scope.variables = Variables::new("t", "t");
            }
        }
        self.notation.variables = self.scope.variables.clone();
        Ok(())
    }

    /// `u' = -u, u(0) = 1, T = 10`: no variable is named, all is given at 0, and T serves nothing else.
    fn is_initial_value_problem(&self, tokens: &[Token]) -> bool {
        let has = |letter: char| {
            tokens.iter().filter_map(Token::word).filter(move |word| word.len() <= 2 && word.contains(letter))
        };
        let mut places = tokens.windows(4).filter(|four| four[0].ends_operand() && four[1].opens() && four[3].closes());
        let is_marked = |token: &Token| matches!(token.kind, Kind::Derivative { .. }) || self.is_mark_of_time(token);
        has('x').next().is_none()
            && has('T').count() == 1
            && tokens.windows(2).any(|pair| pair[0].word() == Some("T") && pair[1].is_equals())
            && !tokens.iter().any(is_marked)
            && places.all(|four| four[2].number().is_none_or(|place| place == 0.0))
    }

    /// The scope with the constants that the text defines, which are no variables. `r = 0` and `c_rr = 1` define none.
    fn with_constants(&self, clauses: &[Clause]) -> Scope {
        let may_be_derivative = |name: &str| {
            name.rsplit('_').next().is_some_and(|last| last == "tau" || matches!(last.as_bytes(), [a, b] if a == b))
        };
        let is_constant = |head: &Head| {
            head.formals.is_empty() && !COORDINATES.contains(&&*head.name) && !may_be_derivative(&head.name)
        };
        let heads = clauses
            .iter()
            .filter(|clause| !self.has_derivative(&clause.tokens))
            .filter_map(|clause| self.defines(clause));
        heads.filter(is_constant).fold(self.scope.clone(), |scope, head| scope.with(&head.name, 0.0))
    }
}
