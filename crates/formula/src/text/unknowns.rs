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
        let clauses = self.without_operators(self.with_limits_placed(clauses)?)?;
        self.unknowns = self.chosen(&clauses)?;
        let clauses = self.declare_constants(clauses)?;
        self.unknowns.extend(self.algebraic(&clauses));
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
        // Beside `v' = …`, the relation `v = 0` is a condition.
        let has_equation = |name: &str| {
            clauses.iter().any(|clause| match &clause.tokens[..] {
                [own, mark, sign, ..] => {
                    own.word() == Some(name) && order_of_mark(mark, &self.scope.variables) > 0 && sign.is_equals()
                }
                _ => false,
            })
        };
        let is_defined = |Differentiated { first, .. }: &Differentiated| {
            defined.iter().any(|head| is_same(&head.name, &first.name)) && !has_equation(&first.name)
        };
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
        if chosen.is_empty()
            && let Some(integrated) = self.integrated(clauses)
        {
            return Ok(vec![integrated]);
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

    /// The names in `relations` that no clause defines, in the order of the text.
    fn undefined(&self, relations: &[Token], clauses: &[Clause]) -> Vec<Candidate> {
        let is_definition = |clause: &&Clause| !has_integral(&clause.tokens);
        let defined = clauses.iter().filter(is_definition).filter_map(|clause| self.defines(clause));
        let scope = defined.fold(self.scope.clone(), |scope, head| scope.with(&head.name, 0.0));
        declare::candidates(self.source, relations, &Names { unknowns: self.unknowns.clone(), ..Names::new(&scope) })
    }

    /// The unknown of an integral equation: the one name that stands both under an integral and outside.
    fn integrated(&self, clauses: &[Clause]) -> Option<Arc<str>> {
        let tokens = joined(clauses.iter().filter(|clause| has_integral(&clause.tokens)));
        let dummies = declare::dummies(&tokens);
        let (inside, outside): (Vec<_>, Vec<_>) =
            self.undefined(&tokens, clauses).into_iter().partition(|own| dummies[own.end - 1].is_some());
        let is_read = |own: &Candidate| tokens[own.end].opens() || matches!(&*own.name, "u" | "y");
        let both = inside.into_iter().filter(|own| is_read(own) && outside.iter().any(|other| other.name == own.name));
        let [only] = <[_; 1]>::try_from(declare::distinct(both)).ok()?;
        Some(only.name.into())
    }

    /// The v of `u' = v, u² + v² = 1`: all names with no value, where each has one equation with no derivative.
    fn algebraic(&self, clauses: &[Clause]) -> Vec<Arc<str>> {
        let is_equation = |clause: &&Clause| {
            let tokens = &clause.tokens;
            clause.sides().len() == 2
                && self.mentions_unknown(tokens)
                && (self.has_derivative(tokens) || self.defines(clause).is_none())
                && !(0..tokens.len()).any(|at| is_fixed_place(&tokens[at..]))
        };
        let is_algebraic = |clause: &&Clause| {
            let is_field = super::definitions::head(clause.sides()[0], &Names::new(&self.scope)).is_some();
            let is_read_elsewhere = |at: usize| {
                let arguments = closing(&clause.tokens, at).map(|end| &clause.tokens[at..=end]);
                arguments.is_some_and(|own| !self.is_variables(own))
                    && self.mentions_unknown(&clause.tokens[at - 1..at])
            };
            let is_local = !has_integral(&clause.tokens) && !(1..clause.tokens.len()).any(is_read_elsewhere);
            !self.has_derivative(&clause.tokens) && is_local && !is_field
        };
        let count = clauses.iter().filter(is_equation).filter(is_algebraic).count();
        // Beside a place in words, such a relation may be a condition.
        let names_place = |clause: &Clause| {
            (clause.sides().len() == 2 && self.is_variables(clause.sides()[0]))
                || clause.tokens.iter().any(|token| token.word() == Some("jump") || token.is(Symbol::Under))
                || clause.tokens.iter().any(|token| token.is(Symbol::Partial))
                || super::words::ends_named_by(clause).is_some()
        };
        if count == 0 || clauses.iter().any(names_place) {
            return Vec::new();
        }
        let names = declare::distinct(self.undefined(&joined(clauses.iter().filter(is_equation)), clauses).into_iter());
        let fits = names.len() == count && count + self.unknowns.len() <= MOST_UNKNOWNS;
        names.into_iter().filter(|_| fits).map(|own| own.name.into()).collect()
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
            false if clauses.iter().any(|clause| has_integral(&clause.tokens)) => {
                "the unknown is the one name with no value that stands both under an integral and outside it; an equation of \
                 the first kind, which has it only under one, is ill-posed"
            }
            false => "there is no derivative; write one as u'', u_xx, u^{(4)} or d^2u/dx^2",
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
            self.scope.variables.named(name).is_some()
                || self.unknowns.iter().chain(&self.scope.unknown_constants).any(|unknown| is_same(unknown, name))
        };
        // `ku(a)` is a product.
        let is_product = |name: &str| {
            !tokens[0].word().is_some_and(crate::syntax::vocabulary::is_built_in)
                && name.len() == 2
                && self.unknowns.iter().any(|unknown| name.ends_with(&**unknown))
                && tokens.len() > 1
        };
        let is_jump = |head: &Head| head.name == "jump" && head.formals.len() == 2;
        head(tokens, &Names::new(&self.scope))
            .filter(|head| !is_taken(&head.name) && !is_product(&head.name) && !is_jump(head))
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

/// Whether `tokens` start with arguments of which one is a number, π, ∞, a length L or `x = …`, or with `|_`.
fn is_fixed_place(tokens: &[Token]) -> bool {
    let is_number = |argument: &[Token]| {
        argument.get(1).is_some_and(|sign| sign.is(Symbol::Equals))
            || super::sets::is_infinite(argument)
            || argument.iter().all(|token| token.word().is_none_or(|word| word == "pi" || word == "L"))
    };
    match closing(tokens, 0).filter(|_| tokens[0].opens_arguments()) {
        Some(end) => split(&tokens[1..end], |token| token.is(Symbol::Comma)).into_iter().any(is_number),
        None => matches!(tokens, [bar, under, ..] if bar.is(Symbol::Bar) && under.is(Symbol::Under)),
    }
}

pub(super) fn has_integral(tokens: &[Token]) -> bool {
    tokens.iter().any(|token| token.is(Symbol::Integral))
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
