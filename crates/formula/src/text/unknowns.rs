//! Finds the unknowns of a whole text, and tells them from the names that it defines.

use super::chains::solved_for_eps;
use super::clause::{Clause, joined};
use super::components::is_collective;
use super::definitions::{Head, head};
use super::{TextReader, role};
use crate::ParseError;
use crate::names::{Meaning, Names};
use crate::read::declare::{self, Candidate, MOST_UNKNOWNS, is_same, order_of_mark};
use crate::syntax::{Kind, Symbol, Token, closing, split};
use crate::variables::Variable;
use std::sync::Arc;

/// A differentiated name, with the evidence that it is an unknown.
struct Differentiated {
    first: Candidate,
    order: usize,
    has_condition: bool,
}

impl TextReader<'_> {
    /// Gives the clauses back with their operators written out, and with each chain as single relations.
    pub(super) fn declare(&mut self, clauses: Vec<Clause>) -> Result<Vec<Clause>, ParseError> {
        for name in self.definitions.iter().map(|own| &*own.name).filter(|name| !role::is_key(name)).chain(["eps"]) {
            self.scope = std::mem::take(&mut self.scope).with_meaning(name.into(), Meaning::Pending(name.into()));
        }
        self.declare_variables(&clauses)?;
        let clauses = self.without_operators(clauses)?;
        self.unknowns = self.chosen(&clauses)?;
        let clauses = self.by_component(clauses)?;
        let clauses: Vec<Clause> =
            clauses.into_iter().map(|clause| solved_for_eps(self.without_sign(clause))).collect();
        Ok(clauses.into_iter().flat_map(|clause| self.unchained(clause)).collect())
    }

    /// The differentiated names with a condition or a second derivative; and further ones while there are equations
    /// for them. The rest are data, such as the g of g′(t).
    fn chosen(&self, clauses: &[Clause]) -> Result<Vec<Arc<str>>, ParseError> {
        let mut found = self.differentiated(clauses);
        let names: Vec<String> = found.iter().map(|own| own.first.name.to_string()).collect();
        found.retain(|own| own.order > 1 || !is_collective(&own.first.name, &names));
        let data = clauses.iter().filter(|clause| !self.has_derivative(&clause.tokens));
        let defined: Vec<Head> = data.filter_map(|clause| self.defines(clause)).collect();
        let is_defined = |own: &Differentiated| defined.iter().any(|head| is_same(&head.name, &own.first.name));
        let (mut chosen, others): (Vec<_>, Vec<_>) =
            found.iter().partition(|own| own.has_condition || (own.order > 1 && !is_defined(own)));
        let is_equation = |clause: &&Clause| {
            clause.is_stated() && self.has_derivative(&clause.tokens) && !has_fixed_place(&clause.tokens)
        };
        let spare = clauses.iter().filter(is_equation).count().saturating_sub(chosen.len());
        chosen.extend(others.into_iter().filter(|own| own.order > 1 || !is_defined(own)).take(spare));
        if chosen.is_empty() {
            chosen.extend(found.first());
        }
        match chosen.get(MOST_UNKNOWNS) {
            _ if chosen.is_empty() => Err(self.no_equation(clauses)),
            Some(extra) => Err(ParseError::new(
                extra.first.span.clone(),
                format!("a system may have at most {MOST_UNKNOWNS} equations"),
            )),
            None => Ok(chosen.iter().map(|own| (*own.first.name).into()).collect()),
        }
    }

    fn no_equation(&self, clauses: &[Clause]) -> ParseError {
        let tokens = || clauses.iter().flat_map(|clause| &clause.tokens);
        if let Some((token, flaw)) =
            tokens().find_map(|token| if let Kind::Invalid(why) = &token.kind { Some((token, why)) } else { None })
        {
            return ParseError::new(token.span.clone(), flaw.to_string());
        }
        let message = match tokens().any(|token| order_of_mark(token, &self.scope.variables) > 0) {
            _ if self.source.text.iter().all(|c| c.is_whitespace()) => {
                "the text is empty; type an equation, such as -eps*u'' + u' = 1"
            }
            true => "there is no unknown: what is differentiated is a parameter or a constant",
            false => "there is no derivative; write one as u'', u_xx or d^2u/dx^2",
        };
        ParseError::new(clauses.first().map_or(0..self.source.text.len(), Clause::span), message)
    }

    pub(super) fn has_derivative(&self, tokens: &[Token]) -> bool {
        tokens.iter().any(|token| order_of_mark(token, &self.scope.variables) > 0)
    }

    /// The name that `clause` gives a value, if it has the form of a definition.
    pub(super) fn defines(&self, clause: &Clause) -> Option<Head> {
        let [first, _, ..] = clause.sides()[..] else { return None };
        self.head(first)
    }

    pub(super) fn head(&self, tokens: &[Token]) -> Option<Head> {
        let is_taken = |name: &str| {
            self.scope.variables.named(name).is_some() || self.unknowns.iter().any(|unknown| is_same(unknown, name))
        };
        // `ku(a)` is a product.
        let is_product = |name: &str| {
            !tokens[0].word().is_some_and(crate::syntax::vocabulary::is_built_in)
                && name.len() == 2
                && self.unknowns.iter().any(|unknown| name.ends_with(&**unknown))
                && tokens.len() > 1
        };
        head(tokens, &Names::new(&self.scope)).filter(|head| !is_taken(&head.name) && !is_product(&head.name))
    }

    fn differentiated(&self, clauses: &[Clause]) -> Vec<Differentiated> {
        // The constants are known, so that they can be split off a word such as `Du''`.
        let mut scope = self.scope.clone();
        let tokens = joined(clauses.iter().filter(|clause| clause.is_stated() || clause.tokens.len() > 4));
        let marked = declare::distinct(
            declare::candidates(self.source, &tokens, &Names::new(&scope)).into_iter().filter(|own| own.order > 0),
        );
        for head in clauses.iter().filter_map(|clause| self.defines(clause)) {
            if (head.formals.is_empty() || !marked.is_empty())
                && !marked.iter().any(|own| own.name.replace('_', "").ends_with(&head.name.replace('_', "")))
            {
                scope = scope.with(&head.name, 0.0);
            }
        }
        let all = declare::candidates(self.source, &tokens, &Names::new(&scope));
        let mut found = declare::distinct(all.iter().filter(|own| own.order > 0).cloned());
        let is_placed = |own: &Candidate| is_fixed_place(&tokens[own.end..]);
        if !found
            .iter()
            .any(|first| first.order > 1 || all.iter().any(|own| is_same(&own.name, &first.name) && is_placed(own)))
            && self.has_derivative(&tokens)
        {
            // Only brackets are differentiated, as in (u²)″.
            let is_usual = |own: &&Candidate| is_placed(own) || matches!(&*own.name, "u" | "y");
            found = declare::distinct(found.into_iter().chain(all.iter().filter(is_usual).take(1).cloned()));
        }
        let evidence = |first: Candidate| {
            let same = || all.iter().filter(|own| is_same(&own.name, &first.name));
            let is_in_time = |own: &Candidate| {
                tokens[own.end.saturating_sub(3)..own.end].iter().any(|token| self.is_mark_of_time(token))
            };
            let order = same().map(|own| own.order + usize::from(own.order > 0 && is_in_time(own))).max().unwrap_or(0);
            // `g(0)` on the right of a condition is a value of the data.
            let is_on_the_left = |own: &Candidate| {
                !tokens[..own.end].iter().rev().take_while(|token| !token.is(Symbol::Comma)).any(Token::is_equals)
                    || !clauses.iter().any(|clause| self.defines(clause).is_some_and(|head| head.name == own.name))
            };
            Differentiated { order, has_condition: same().any(|own| is_placed(own) && is_on_the_left(own)), first }
        };
        found.into_iter().map(evidence).collect()
    }

    pub(super) fn is_mark_of_time(&self, token: &Token) -> bool {
        let variables = &self.scope.variables;
        match &token.kind {
            Kind::Derivative { by, .. } => by.iter().any(|name| variables.named(name) == Some(Variable::Time)),
            Kind::Subscript(subscript) => variables
                .of_subscript(subscript.text.trim_start_matches(char::is_numeric))
                .is_some_and(|orders| orders.t > 0),
            _ => false,
        }
    }

    pub(super) fn mentions_unknown(&self, tokens: &[Token]) -> bool {
        let is_unknown = |word: &str| {
            let word = word.trim_end_matches(char::is_numeric);
            self.unknowns.iter().any(|unknown| {
                let stem = unknown.split('_').next().unwrap_or_default().trim_end_matches(char::is_numeric);
                word == stem
                    || (word.len() == 2 && word.ends_with(stem) && !crate::syntax::vocabulary::is_built_in(word))
            })
        };
        let is_own = |(index, token): (usize, &Token)| {
            // `u_0` beside the unknown `u` is a name of its own.
            let name =
                crate::read::run::WordRun::new(&tokens[index..]).map(|run| run.new_name(&Names::new(&self.scope)).0);
            token.word().is_some_and(is_unknown)
                && name.is_some_and(|name| {
                    self.unknowns.iter().any(|unknown| name.replace('_', "").ends_with(&unknown.replace('_', "")))
                })
        };
        tokens.iter().enumerate().any(is_own)
    }
}

/// Whether `tokens` start with arguments of which one is a number, π, a length L or `x = …`, or with `|_`.
fn is_fixed_place(tokens: &[Token]) -> bool {
    let is_number = |argument: &[Token]| {
        argument.get(1).is_some_and(|sign| sign.is(Symbol::Equals))
            || argument.iter().all(|token| token.word().is_none_or(|word| word == "pi" || word == "L"))
    };
    match closing(tokens, 0).filter(|_| tokens[0].opens_arguments()) {
        Some(end) => split(&tokens[1..end], |token| token.is(Symbol::Comma)).into_iter().any(is_number),
        None => matches!(tokens, [bar, under, ..] if bar.is(Symbol::Bar) && under.is(Symbol::Under)),
    }
}

/// Whether the first differentiated or single name is read at a fixed place.
pub(super) fn has_fixed_place(tokens: &[Token]) -> bool {
    let is_mark = |token: &Token| {
        matches!(token.kind, Kind::Primes(_) | Kind::Subscript(_) | Kind::Derivative { is_prefix: false, .. })
    };
    let first = tokens.iter().position(is_mark).or(tokens.iter().position(|token| token.word().is_some()));
    first.is_some_and(|first| {
        is_fixed_place(&tokens[first + 1 + tokens[first + 1..].iter().take_while(|token| is_mark(token)).count()..])
    })
}
