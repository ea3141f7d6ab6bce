//! Gives each clause its role, and each range to the statement that it qualifies. A clause with no role is an error.

use super::TextReader;
use super::clause::Clause;
use super::definitions::Head;
use super::sets::{self, Extent, Qualifier, Sets};
use super::unknowns::{has_fixed_place, has_integral};
use crate::syntax::{Kind, Symbol, Token, split};
use crate::{Key, ParseError};

/// The keys that a text may set by their names, as in `guess = x`.
const KEYS: [Key; 11] = [
    Key::Variable,
    Key::Domain,
    Key::EndTime,
    Key::History,
    Key::Right,
    Key::Initial,
    Key::LayerPoints,
    Key::Exact,
    Key::Guess,
    Key::GuessEps,
    Key::Mode,
];

pub(super) fn key_named(name: &str) -> Option<Key> {
    KEYS.into_iter().find(|key| key.name() == name)
}

pub(super) fn is_key(name: &str) -> bool {
    key_named(name).is_some()
}

/// An equation, a condition, a definition or a key, with where it holds. With no tokens it is a range by itself.
#[derive(Default)]
pub(super) struct TextStatement {
    pub clause: Clause,
    pub qualifiers: Vec<Qualifier>,
    /// More values in a list that its right side starts.
    pub further: Vec<Vec<Token>>,
}

pub(super) fn is_same(a: &[Token], b: &[Token]) -> bool {
    a.iter().map(|token| &token.kind).eq(b.iter().map(|token| &token.kind))
}

impl TextReader<'_> {
    /// What is left once the definitions have been noted, and the remarks passed over.
    pub(super) fn statements(&mut self, clauses: Vec<Clause>) -> Result<Vec<TextStatement>, ParseError> {
        let variables = self.scope.variables.clone();
        let has_time = clauses.iter().flat_map(|clause| &clause.tokens).any(|token| self.is_mark_of_time(token));
        let is_time_first = self.is_time_first(&clauses);
        let sets = Sets { variables: &variables, named: named_sets(&clauses), is_time_first, has_time };
        let mut statements: Vec<TextStatement> = Vec::new();
        // Whether a range that comes now belongs to the next statement, as in "At x = 0, u = 1".
        let mut is_leading = true;
        self.check_names(&clauses, &sets)?;
        let factor = delta_as_factor(&clauses);
        for mut clause in clauses {
            clause.tokens = sets.without_dots(sets.written_out_in_cases(&clause.tokens));
            // "Until t = 5" is no place of the condition before it.
            clause.is_first |= matches!(clause.before.as_deref(), Some("until" | "till")) && clause.sides().len() == 2;
            let clause = self.with_words_around(clause, &statements);
            is_leading |= clause.is_first;
            let follows_preposition = matches!(
                clause.before.as_deref(),
                Some("in" | "on" | "over" | "auf" | "dans" | "sur" | "en" | "interval" | "domain" | "boundary")
            );
            let clause = self.with_word_in(clause, &mut statements);
            let (clause, restriction) = sets.without_restriction(clause)?;
            if self.is_citation(&clause) {
                self.read.passed.push(clause.span());
            } else if !self.is_variables(&clause.tokens)
                && let Some(qualifiers) = sets.qualifiers(&clause.tokens, follows_preposition)?
            {
                attach(&mut statements, &clause, qualifiers, is_leading);
            } else if self.is_further_place(&clause, &mut statements) || is_named_set(&clause) {
            } else if self.is_further_value(&clause, &mut statements)
                || self.is_clutter(&clause)
                || self.is_remark(&clause)?
            {
                self.read.passed.push(clause.span());
            } else {
                self.check_words_around(&clause)?;
                let waits = |last: &mut TextStatement| last.clause.tokens.is_empty() && !clause.is_first;
                let qualifiers = statements.pop_if(waits).map(|range| range.qualifiers).unwrap_or_default();
                let qualifiers = [qualifiers, restriction].concat();
                statements.push(TextStatement { clause, qualifiers, further: Vec::new() });
                is_leading = false;
            }
        }
        let mut rest = Vec::new();
        for statement in self.with_pieces_joined(statements, &sets) {
            let clause = &statement.clause;
            match self.definition_in(&statement).filter(|head| !is_key(&head.name) && !self.is_exact(head, clause)) {
                Some(head) => {
                    let [_, body] = clause.sides()[..] else {
                        return Err(ParseError::new(
                            clause.span(),
                            format!("{} is given two values here; keep one", head.name),
                        ));
                    };
                    let is_part = |own: &&Qualifier| own.is_one_sided();
                    if let Some(part) = statement.qualifiers.iter().find(is_part) {
                        return Err(ParseError::new(
                            part.span.clone(),
                            format!("{} is given only on this part; say what it is on the rest", head.name),
                        ));
                    }
                    self.add_definition(head, body, &statement)?;
                    rest.push(TextStatement { clause: clause.with(Vec::new()), ..statement });
                }
                None if !statement.further.is_empty() => {
                    return Err(ParseError::new(
                        crate::syntax::span(&statement.further[0]),
                        "this is a second value; keep one, or put the list in [brackets]",
                    ));
                }
                None => rest.push(statement),
            }
        }
        if let Some(delta) = factor {
            self.datum("", &[delta])?;
        }
        Ok(rest)
    }

    /// `A = u(0)` and `P = u' at x = 0` are conditions, though they look like definitions.
    pub(super) fn definition_in(&self, TextStatement { clause, qualifiers, .. }: &TextStatement) -> Option<Head> {
        let head = self.defines(clause)?;
        let is_relation = |body: &&[Token]| {
            self.mentions_unknown(body)
                && (self.has_derivative(body)
                    || has_integral(body)
                    || has_fixed_place(body)
                    || qualifiers.iter().any(Qualifier::is_place))
        };
        (!clause.sides()[1..].iter().any(is_relation)).then_some(head)
    }

    /// The 0.01 of `ε = 0.1, 0.01`, and the rest of `i = 0, …, N`.
    fn is_further_value(&self, clause: &Clause, statements: &mut [TextStatement]) -> bool {
        let is_number = |tokens: &[Token]| {
            tokens.iter().any(|token| token.number().is_some())
                && tokens.iter().all(|token| token.word().is_none() && !token.is_relation())
        };
        let is_dots = |tokens: &[Token]| tokens[0].word() == Some("…");
        let is_listed = !clause.is_first
            && !clause.has_relation()
            && clause.before.as_deref().is_none_or(|word| word == "and" || word == "or");
        let Some(last) = statements.last_mut().filter(|last| is_listed && self.defines(&last.clause).is_some()) else {
            return false;
        };
        let is_further = match last.further.last() {
            _ if !last.clause.sides().last().is_some_and(|value| is_number(value)) => false,
            Some(before) if is_dots(before) => true,
            _ => is_number(&clause.tokens) || is_dots(&clause.tokens),
        };
        last.further.extend(is_further.then(|| clause.tokens.clone()));
        is_further
    }

    /// `u_exact`, and `u_e` where the words say so.
    pub(super) fn is_exact(&self, head: &Head, clause: &Clause) -> bool {
        let [unknown] = &self.unknowns[..] else { return false };
        head.name.strip_prefix(&**unknown).map(|rest| rest.trim_start_matches('_')).is_some_and(|rest| {
            matches!(rest, "exact" | "ex" | "true" | "analytic" | "analytical")
                || (matches!(rest, "e" | "a") && clause.is_led_by(&["exact", "analytic"]))
        })
    }

    /// A range of a letter, or a set, that occurs nowhere else was meant for something.
    fn check_names(&mut self, clauses: &[Clause], sets: &Sets) -> Result<(), ParseError> {
        let words = || clauses.iter().flat_map(|clause| &clause.tokens).filter_map(Token::word);
        for clause in clauses.iter().filter(|clause| clause.has_relation()) {
            let mut own = clause.tokens.iter().filter_map(Token::word);
            let (Some(name), None) = (own.next(), own.next()) else { continue };
            if self.scope.variables.named(name).is_some()
                || words()
                    .filter(|word| *word == name || (word.len() <= 2 && word.contains(name) && *word != "Eq"))
                    .count()
                    > 1
            {
                continue;
            }
            if clause.sides().len() == 1 && name.len() == 1 {
                return Err(ParseError::new(
                    clause.span(),
                    format!("this is a range of {name}, but nothing in the problem is called so"),
                ));
            }
            if is_named_set(clause) && matches!(sets.qualifiers(&clause.tokens, false), Ok(None)) {
                self.read.unused.push(super::TextEntry::new(name, clause.span()));
            }
        }
        Ok(())
    }

    fn is_time_first(&self, clauses: &[Clause]) -> bool {
        let time = self.scope.variables.time();
        clauses.iter().any(|clause| {
            clause
                .tokens
                .windows(3)
                .any(|three| three[0].opens() && three[1].word() == Some(time) && three[2].is(Symbol::Comma))
        })
    }

    /// A value by itself: the 3 of "until time 3", and the 0 of "f = 1 for x < ½, and 0 otherwise".
    fn with_words_around(&self, clause: Clause, statements: &[TextStatement]) -> Clause {
        if clause.has_relation() || self.is_variables(&clause.tokens) {
            return clause;
        }
        let first = &clause.tokens[0];
        let is_ranged = |last: &&TextStatement| {
            matches!(last.qualifiers[..], [Qualifier { extent: Extent::Between(_), .. }])
                && last.clause.sides().len() == 2
        };
        let start = match statements.last().filter(is_ranged) {
            _ if clause.before.as_deref() == Some("time")
                && clause.is_led_by(&["until", "up", "final"])
                && first.number().is_some() =>
            {
                vec![
                    first.with(Kind::word("end", true)),
                    first.with(Kind::Subscript(crate::syntax::Subscript { text: "time".into(), is_braced: true })),
                    first.with_symbol(Symbol::Equals),
                ]
            }
            Some(last)
                if matches!(clause.after.as_deref(), Some("for" | "if" | "when" | "otherwise"))
                    && (first.number().is_some() || clause.tokens.len() > 1)
                    && matches!(clause.before.as_deref(), None | Some("and"))
                    && !clause.is_first =>
            {
                last.clause.tokens[..=last.clause.sides()[0].len()].to_vec()
            }
            _ => return clause,
        };
        clause.with([start, clause.tokens.clone()].concat())
    }

    /// `x in (0, 1)`: the word is the sign ∈.
    fn with_word_in(&mut self, clause: Clause, statements: &mut Vec<TextStatement>) -> Clause {
        if clause.before.as_deref() != Some("in") {
            return clause;
        }
        let is_subject = |last: &mut TextStatement| {
            last.clause.after.as_deref() == Some("in") && self.is_variables(&last.clause.tokens)
        };
        let Some(TextStatement { clause: subject, qualifiers, .. }) = statements.pop_if(is_subject) else {
            return clause;
        };
        if !qualifiers.is_empty() {
            statements.push(TextStatement { qualifiers, ..TextStatement::default() });
        }
        clause.with([&subject.tokens[..], &[clause.tokens[0].with_symbol(Symbol::In)], &clause.tokens].concat())
    }

    pub(super) fn is_variables(&self, tokens: &[Token]) -> bool {
        let names = split(crate::syntax::inside(tokens).unwrap_or(tokens), |token| token.is(Symbol::Comma));
        names.iter().all(
            |name| matches!(name, [only] if only.word().is_some_and(|word| self.scope.variables.named(word).is_some())),
        )
    }

    /// The 1 of `x = 0, 1`.
    fn is_further_place(&self, clause: &Clause, statements: &mut [TextStatement]) -> bool {
        let Some(Qualifier { extent: Extent::Points(places), span, .. }) =
            statements.last_mut().and_then(|last| last.qualifiers.last_mut())
        else {
            return false;
        };
        let between = self.source.quote(span.end..clause.span().start.max(span.end));
        let is_next = matches!(between.trim_matches(|c: char| " $\\".contains(c)), "," | "and" | "or");
        let is_place = is_next
            && !clause.has_relation()
            && !self.mentions_unknown(&clause.tokens)
            && !self.is_variables(&clause.tokens);
        if is_place {
            places.push(clause.tokens.clone());
        }
        is_place
    }
}

/// The δ of δ(x − 1), where a relation such as 0 < δ < 1 shows that it is a parameter and no point source.
fn delta_as_factor(clauses: &[Clause]) -> Option<Token> {
    let pairs = clauses.iter().filter(|clause| clause.has_relation()).flat_map(|clause| clause.tokens.windows(2));
    let mut uses = pairs.filter(|pair| pair[0].word() == Some("delta") && !matches!(pair[1].kind, Kind::Subscript(_)));
    let called = uses.clone().find(|pair| pair[1].opens())?;
    uses.any(|pair| pair[1].is_inequality()).then(|| called[0].clone())
}

/// A range goes to the statement before it, unless it starts a sentence or a row.
fn attach(statements: &mut Vec<TextStatement>, clause: &Clause, qualifiers: Vec<Qualifier>, is_leading: bool) {
    match statements.last_mut() {
        Some(last) if !clause.is_first && (!is_leading || last.clause.tokens.is_empty()) => {
            last.qualifiers.extend(qualifiers)
        }
        _ => statements.push(TextStatement { clause: clause.with(Vec::new()), qualifiers, further: Vec::new() }),
    }
}

/// `Ω = (0, 1)`, also in `x ∈ Ω = (0, 1)`.
fn named_sets(clauses: &[Clause]) -> Vec<(String, Vec<Token>)> {
    let definition = |clause: &Clause| {
        let set = split(&clause.tokens, |token| token.is(Symbol::In)).pop()?;
        let [first, .., last] = split(set, Token::is_equals)[..] else { return None };
        Some((sets::name(first)?, last.to_vec())).filter(|_| sets::is_set(last))
    };
    clauses.iter().filter_map(definition).collect()
}

fn is_named_set(clause: &Clause) -> bool {
    !named_sets(std::slice::from_ref(clause)).is_empty()
}
