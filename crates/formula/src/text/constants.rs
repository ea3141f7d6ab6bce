//! The constants that a text declares to be unknown. A name that is merely open is never one.

use super::clause::Clause;
use super::{TextEntry, TextReader};
use crate::read::declare::MOST_UNKNOWNS;
use crate::syntax::{Gap, Kind, Symbol, Token};
use crate::tree::Op;
use crate::{ParseError, greek};

/// A declared constant, and the tokens of its start if it has one.
pub(super) struct DeclaredConstant {
    entry: TextEntry,
    start: Vec<Token>,
}

#[derive(Clone, Copy, PartialEq)]
enum Declaration {
    /// "unknown c".
    Unknown,
    /// "find c" and "eigenvalue λ", which a text may also say of what it defines.
    Sought,
}

/// With "c unknown." for `c = ?`.
pub(super) fn with_questions_in_words(mut tokens: Vec<Token>) -> Vec<Token> {
    for at in 1..tokens.len() {
        if tokens[at - 1].is_equals() && tokens[at].is(Symbol::Question) {
            tokens[at - 1].kind = Kind::Prose("unknown".into());
            tokens[at].kind = Kind::Symbol(Symbol::Period);
        }
    }
    tokens
}

/// What the first or the last of `words` declares, but for those that may stand between it and the name.
fn declaration<'a>(mut words: impl Iterator<Item = &'a String>) -> Option<Declaration> {
    let is_filler =
        |word: &str| matches!(word.trim_end_matches('s'), "i" | "are" | "a" | "an" | "the" | "constant" | "parameter");
    match words.find(|word| !is_filler(word))?.trim_end_matches('s') {
        "unknown" => Some(Declaration::Unknown),
        "find" | "eigenvalue" => Some(Declaration::Sought),
        _ => None,
    }
}

impl TextReader<'_> {
    /// Declares them, and gives back the other clauses.
    pub(super) fn declare_constants(&mut self, clauses: Vec<Clause>) -> Result<Vec<Clause>, ParseError> {
        let mut declared: Vec<Option<Declaration>> =
            clauses.iter().map(|clause| self.declared_by_words(clause)).collect();
        // "unknown c, d" and "c and d are unknown".
        let is_listed = |index: usize| {
            clauses[index - 1..=index].iter().all(|own| self.head(&own.tokens).is_some() || self.is_unknown(own))
                && !clauses[index].is_first
                && matches!(clauses[index].before.as_deref(), None | Some("and"))
        };
        for index in (1..clauses.len()).chain((1..clauses.len()).rev()).filter(|&index| is_listed(index)) {
            let shared = declared[index - 1].or(declared[index]);
            declared[index - 1..=index].fill(shared);
        }
        let names: Vec<Option<String>> =
            clauses.iter().zip(declared).map(|(clause, kind)| self.constant_of(clause, kind?, &clauses)).collect();
        let mut rest = Vec::new();
        for (clause, name) in clauses.into_iter().zip(names) {
            let Some(name) = name else {
                rest.push(clause);
                continue;
            };
            let start = clause.sides().get(1).map_or(Vec::new(), |value| value.to_vec());
            let count = self.constants.len();
            match self.constants.iter_mut().find(|own| own.entry.name == name) {
                Some(own) if own.start.is_empty() => own.start = start,
                Some(_) if start.is_empty() => {}
                Some(_) => return Err(ParseError::new(clause.span(), format!("{name} is given a second start here"))),
                None if count == MOST_UNKNOWNS => {
                    let message = format!("a problem may have at most {MOST_UNKNOWNS} unknown constants");
                    return Err(ParseError::new(clause.span(), message));
                }
                None => self.constants.push(DeclaredConstant { entry: TextEntry::new(&name, clause.span()), start }),
            }
        }
        for DeclaredConstant { entry, .. } in &mut self.constants {
            let start = if rest.iter().any(|clause| is_place_or_divisor(&entry.name, &clause.tokens)) { 1 } else { 0 };
            entry.text = start.to_string();
            // A value from outside the text is where it starts.
            self.definitions.retain(|own| own.name != entry.name);
            self.scope = std::mem::take(&mut self.scope).with_unknown(&entry.name, start.into());
        }
        Ok(rest)
    }

    /// Reads the starts, which may use the definitions.
    pub(super) fn read_starts(&mut self) -> Result<(), ParseError> {
        for DeclaredConstant { mut entry, start } in std::mem::take(&mut self.constants) {
            if !start.is_empty() {
                let (typed, value) = self.constant(&start)?;
                self.scope = std::mem::take(&mut self.scope).with_unknown(&entry.name, value);
                entry = TextEntry { name: entry.name, ..typed };
            }
            self.read.unknowns.push(entry);
        }
        Ok(())
    }

    fn is_unknown(&self, clause: &Clause) -> bool {
        !clause.has_relation() && self.mentions_unknown(&clause.tokens)
    }

    /// A word counts only on the line of its name.
    fn declared_by_words(&self, clause: &Clause) -> Option<Declaration> {
        let is_on_line = |beside: &mut dyn Iterator<Item = &char>| {
            beside.take_while(|c| !c.is_alphabetic() && **c != '=').all(|&c| c != '\n')
        };
        let (text, span) = (&self.source.text, clause.span());
        let is_led = clause.before.is_some() && is_on_line(&mut text[..span.start].iter().rev());
        let leading = declaration(clause.lead.iter().rev()).filter(|_| is_led);
        if clause.has_relation() {
            return leading.filter(|&kind| {
                kind == Declaration::Unknown && !matches!(clause.before.as_deref(), Some("is" | "are" | "the"))
            });
        }
        // In "…, a, find c" the verb is that of the next name.
        let is_followed = clause.after.as_deref() != Some("find") && is_on_line(&mut text[span.end..].iter());
        leading.or_else(|| declaration(clause.trail.iter()).filter(|_| is_followed))
    }

    /// The name that `clause` declares, if the formulas among `all` use it as a constant.
    fn constant_of(&self, clause: &Clause, kind: Declaration, all: &[Clause]) -> Option<String> {
        let sides = clause.sides();
        let head = self.head(sides[0]).filter(|head| head.formals.is_empty() && head.name != "eps")?;
        let word = clause.tokens[0].word()?;
        let others = || all.iter().filter(|other| other.span() != clause.span() && other.is_stated());
        let is_use = |token: &Token| {
            token.word().is_some_and(|own| {
                own == word || (own.len() <= 3 && greek::letter(own).is_none() && own.contains(word))
            })
        };
        let is_function = |three: &[Token]| {
            three[0].word() == Some(word)
                && three[1].opens()
                && three[1].gap == Gap::None
                && self.is_variables(&three[2..3])
                && (three[3].closes() || three[3].is(Symbol::Comma))
        };
        let is_definition = |other: &Clause| {
            self.defines(other).is_some_and(|own| own.name == head.name) && !self.mentions_unknown(&other.tokens)
        };
        let is_constant = sides.len() <= 2
            && !self.mentions_unknown(&clause.tokens)
            && others().any(|other| other.tokens.iter().any(is_use))
            && !others().any(|other| other.tokens.windows(4).any(is_function))
            && (kind == Declaration::Unknown || !others().any(is_definition));
        is_constant.then_some(head.name)
    }
}

/// Such a constant cannot start from 0, as the L of u(L) cannot.
fn is_place_or_divisor(name: &str, tokens: &[Token]) -> bool {
    tokens.windows(2).enumerate().any(|(at, pair)| {
        let is_whole = tokens.get(at + 2).is_none_or(|next| next.closes() || next.is(Symbol::Comma));
        let starts_place = pair[0].opens() || pair[0].is(Symbol::Comma) || pair[0].is_inequality();
        let follows_variable = pair[0].is_equals() && at == 1;
        pair[1].word() == Some(name) && (pair[0].is_op(Op::Div) || (is_whole && (starts_place || follows_variable)))
    })
}
