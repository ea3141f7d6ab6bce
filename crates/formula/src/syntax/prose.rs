//! Tells words of prose from names.
//!
//! A name taken for prose would drop a factor, so the burden of proof is on prose: a word next to an operator is never
//! prose, and one next to a value only if it is known by heart, stands in `\text{…}`, or is part of a sentence.

use super::brackets::without;
use super::vocabulary::{declares, is_built_in, is_counted, is_known, is_numbered};
use super::{Bracket, Flaw, Gap, Kind, Symbol, Token, Zone, closing};
use crate::read::resolve::is_word_for_infinity;
use crate::tree::Op;

/// Declarations of unknown constants, and names in each.
const MOST_DECLARED: usize = 8;

/// What stands on one side of a word.
#[derive(Clone, Copy, PartialEq)]
enum Neighbour {
    /// Punctuation, a delimiter, or the end of a line.
    Free,
    /// Prose, or on the right what may be prose.
    Word,
    Value,
    Operator,
}

struct Marker<'a> {
    tokens: Vec<Token>,
    /// The words that stand before an `=`, or are declared to be unknown.
    defined: Vec<String>,
    is_given: &'a dyn Fn(&str) -> bool,
}

pub(super) fn marked(tokens: Vec<Token>, is_given: &dyn Fn(&str) -> bool) -> Vec<Token> {
    let tokens = compounds(tokens);
    let mut defined: Vec<String> = tokens
        .windows(2)
        .filter(|pair| pair[1].is_equals())
        .filter_map(|pair| pair[0].word().map(String::from))
        .collect();
    defined.extend(declared(&tokens));
    layerlab_sort::sort_by(&mut defined, Ord::cmp);
    let mut marker = Marker { tokens, defined, is_given };
    marker.words();
    marker.companions();
    without_asides(marker.tokens)
}

/// The words beside one such as "unknown" that also stand beside an operator, as `Ra` does in `Ra*u, unknown Ra`.
fn declared(tokens: &[Token]) -> Vec<String> {
    let is_operator = |token: &Token| token.is_equals() || matches!(token.kind, Kind::Symbol(Symbol::Op(_)));
    let is_operand = |word: &&str| {
        tokens.windows(2).any(|pair| pair.iter().any(|own| own.word() == Some(word)) && pair.iter().any(is_operator))
    };
    let declarations =
        (0..tokens.len()).filter(|&at| tokens[at].word().is_some_and(|word| declares(&word.to_lowercase())));
    let beside = declarations
        .take(MOST_DECLARED)
        .flat_map(|at| &tokens[at.saturating_sub(2)..tokens.len().min(at + 2 * MOST_DECLARED)]);
    beside
        .filter_map(Token::word)
        .filter(|word| !is_known(&word.to_lowercase()) && !declares(word))
        .filter(is_operand)
        .map(String::from)
        .collect()
}

/// Joins `convection-diffusion`, `1-D` and `Burgers'` into one word each.
fn compounds(tokens: Vec<Token>) -> Vec<Token> {
    let is_long = |word: &str| word.chars().count() > 3 && !is_built_in(word) && !word.contains(char::is_numeric);
    let is_wordy = |word: &str| is_long(word) || (word.len() > 1 && is_known(&word.to_lowercase()));
    let mut joined: Vec<Token> = Vec::with_capacity(tokens.len());
    for token in tokens {
        let Some(word) = token.word().filter(|_| token.zone != Zone::Math) else {
            joined.push(token);
            continue;
        };
        let is_tight = token.gap == Gap::None;
        let is_ending = matches!(word, "s" | "t" | "m" | "ll" | "ve" | "re");
        let taken = match &joined[..] {
            [.., first, mark] if mark.gap == Gap::None && first.zone != Zone::Math => {
                match (first.word(), &mark.kind) {
                    (Some(first), Kind::Primes(1)) if is_tight => {
                        2 * usize::from(is_long(word) || (is_ending && (is_wordy(first) || first == "I")))
                    }
                    (Some(first), Kind::Primes(1)) => {
                        2 * usize::from(is_long(first) && first.ends_with('s') && is_wordy(word))
                    }
                    (Some(first), Kind::Symbol(Symbol::Op(Op::Sub | Op::Div))) if is_tight => {
                        let is_word = |word: &str| {
                            is_wordy(word) || matches!(word, "one" | "two" | "non" | "no" | "co" | "ill" | "law")
                        };
                        2 * usize::from(is_word(first) && is_word(word))
                    }
                    (None, Kind::Symbol(Symbol::Op(Op::Sub))) if is_tight && first.number().is_some() => {
                        2 * usize::from(is_dimension(&joined[..joined.len() - 2], word))
                    }
                    (_, Kind::Number(_)) if is_tight => usize::from(is_dimension(&joined[..joined.len() - 1], word)),
                    _ => 0,
                }
            }
            [.., number] if is_tight && number.number().is_some() => {
                usize::from(is_dimension(&joined[..joined.len() - 1], word))
            }
            _ => 0,
        };
        if taken == 0 {
            joined.push(token);
            continue;
        }
        let first = joined.drain(joined.len() - taken..).next().unwrap_or_else(|| token.clone());
        let text = format!("{}-{word}", first.word().unwrap_or("many"));
        joined.push(Token { span: first.span.start..token.span.end, ..first.with(Kind::word(&text, false)) });
    }
    joined
}

/// `1D` and `2nd`, after a word.
fn is_dimension(before: &[Token], word: &str) -> bool {
    let is_in_sentence = before.last().is_none_or(|token| {
        token.word().is_some_and(|word| word == "a" || word == "A" || (word.len() > 1 && !is_built_in(word)))
    });
    matches!(word, "nd" | "st" | "rd" | "th" | "dimensional")
        || (matches!(word, "D" | "d") && is_in_sentence && !before.is_empty())
}

impl Marker<'_> {
    /// Whether the word at `index` is no name on its face.
    fn may_be_prose(&self, index: usize) -> bool {
        let Some(token @ Token { kind: Kind::Word(word), .. }) = self.tokens.get(index) else { return false };
        let text = &word.text;
        let is_name = word.is_whole
            || (text.len() == 1 || text.contains(|c: char| c.is_ascii_digit()))
            || is_built_in(text)
            || self.defined.binary_search(text).is_ok()
            || (self.is_given)(text)
            || self.is_infinite_end(index);
        !is_name
            && (token.zone != Zone::Math
                || ((is_known(text) || (text.len() > 3 && is_known(&text.to_lowercase())))
                    && !matches!(&**text, "at" | "as" | "an" | "be" | "by" | "it")))
    }

    /// The word of `(0, inf)`.
    fn is_infinite_end(&self, index: usize) -> bool {
        let is_listed = index > 0 && self.tokens[index - 1].is(Symbol::Comma);
        self.tokens[index].word().is_some_and(is_word_for_infinity)
            && is_listed
            && self.tokens.get(index + 1).is_some_and(Token::closes)
    }

    fn left_of(&self, index: usize) -> Neighbour {
        let Some(before) = index.checked_sub(1).map(|before| &self.tokens[before]) else { return Neighbour::Free };
        let is_dash = before.is_op(Op::Sub)
            && self.tokens[index].gap > Gap::None
            && index > 1
            && (self.tokens[index - 2].prose().is_some() || before.gap == Gap::Break);
        match before.kind {
            Kind::Prose(_) => Neighbour::Word,
            _ if self.tokens[index].gap == Gap::Break || before.is_punctuation() || before.opens() || is_dash => {
                Neighbour::Free
            }
            Kind::Primes(_) if before.gap > Gap::None => Neighbour::Free,
            Kind::Invalid(_) | Kind::Symbol(Symbol::Question | Symbol::Not) if self.tokens[index].gap > Gap::None => {
                Neighbour::Free
            }
            _ if !before.ends_operand() => Neighbour::Operator,
            _ if self.tokens[index].gap >= Gap::Line => Neighbour::Free,
            // A name by itself in a sentence is no formula.
            Kind::Word(_)
                if self.follows_prose(index - 1)
                    && self.tokens[index]
                        .word()
                        .is_some_and(|word| word.len() > 2 || !word.contains(char::is_uppercase)) =>
            {
                Neighbour::Word
            }
            _ => Neighbour::Value,
        }
    }

    fn right_of(&self, index: usize) -> Neighbour {
        let Some(next) = self.tokens.get(index + 1) else { return Neighbour::Free };
        let is_tight = next.gap == Gap::None && next.zone == self.tokens[index].zone;
        let after = self.tokens.get(index + 2);
        match &next.kind {
            _ if self.may_be_prose(index + 1) => Neighbour::Word,
            _ if next.gap >= Gap::Line && !next.is_relation() => Neighbour::Free,
            _ if next.is_punctuation() || next.closes() => Neighbour::Free,
            Kind::Invalid(_) | Kind::Symbol(Symbol::Question | Symbol::Not) => Neighbour::Free,
            Kind::Primes(2) if after.is_none_or(|token| token.is_punctuation() || self.may_be_prose(index + 2)) => {
                Neighbour::Free
            }
            Kind::Subscript(_) | Kind::Primes(_) if is_tight => Neighbour::Operator,
            Kind::Symbol(Symbol::Open(_)) if is_tight => Neighbour::Operator,
            Kind::Symbol(Symbol::Op(Op::Sub | Op::Add)) => {
                let is_leading = !is_tight && after.is_some_and(|token| token.gap == Gap::None);
                let is_dash = !is_tight && self.may_be_prose(index + 2);
                let is_sure = self.tokens[index].word().is_some_and(|word| is_known(&word.to_lowercase()));
                if is_leading || is_dash || is_sure { Neighbour::Value } else { Neighbour::Operator }
            }
            Kind::Symbol(Symbol::Op(_) | Symbol::Equals | Symbol::Defines | Symbol::In | Symbol::Tends) => {
                Neighbour::Operator
            }
            _ => Neighbour::Value,
        }
    }

    fn is_prose(&self, index: usize) -> bool {
        let token = &self.tokens[index];
        let word = token.word().unwrap_or_default();
        let length = word.chars().count();
        let is_small = !word.contains(char::is_uppercase);
        let is_sure = is_known(&word.to_lowercase()) || word.contains('-') || !word.is_ascii();
        let is_text = token.zone == Zone::Text && (is_small || length > 3);
        let is_bracketed = index > 0 && self.tokens[index - 1].opens();
        match (self.left_of(index), self.right_of(index)) {
            (Neighbour::Operator, _) | (_, Neighbour::Operator) => false,
            _ if is_sure || is_text => true,
            (Neighbour::Value, right) => length > 3 && is_small && right == Neighbour::Word,
            (_, Neighbour::Value) => length > 3 && (self.left_of(index) == Neighbour::Word || !is_small || length > 6),
            (Neighbour::Free, Neighbour::Free) if is_bracketed => length > 3 || self.follows_prose(index - 1),
            _ => true,
        }
    }

    fn is_article(&self, index: usize) -> bool {
        let token = &self.tokens[index];
        // "a 1 dimensional problem"
        let ahead = |count: usize| self.tokens.get(index + count);
        let is_count =
            ahead(1).and_then(Token::number).is_some() && ahead(2).and_then(Token::word).is_some_and(is_counted);
        if is_count && token.word() == Some("a") {
            return self.follows_prose(index);
        }
        let is_word = |next: &Token| {
            next.gap > Gap::None
                && next.gap < Gap::Wide
                && next.word().is_some_and(|word| !matches!(word, "and" | "or" | "is" | "in"))
        };
        matches!(token.word(), Some("a" | "A" | "I"))
            && token.zone != Zone::Math
            && matches!(self.left_of(index), Neighbour::Free | Neighbour::Word)
            && self.tokens.get(index + 1).is_some_and(is_word)
            && self.may_be_prose(index + 1)
            && self.right_of(index + 1) != Neighbour::Operator
    }

    fn follows_prose(&self, index: usize) -> bool {
        index > 0 && self.tokens[index - 1].prose().is_some()
    }

    /// `and`, `or`, `if` and `else` where they are part of a formula.
    fn is_logic(&self, index: usize, is_enclosed: bool) -> bool {
        let is_on_line = |token: &&Token| token.gap < Gap::Line;
        let has_word =
            |word: &str, line: &mut dyn Iterator<Item = &Token>| line.take(200).any(|token| token.word() == Some(word));
        let ahead = || self.tokens[index + 1..].iter().take_while(is_on_line);
        let behind = || self.tokens[..index].iter().rev().take_while(|token| token.prose().is_none());
        match self.tokens[index].word() {
            _ if self.tokens[index].zone != Zone::Open || self.follows_prose(index) => false,
            Some("if") => has_word("else", &mut ahead()) && self.left_of(index) == Neighbour::Value,
            Some("else") => has_word("if", &mut behind()),
            Some("and" | "or" | "not") => {
                (is_enclosed && !self.may_be_prose(index + 1))
                    || (has_word("if", &mut behind()) && has_word("else", &mut ahead()))
            }
            _ => false,
        }
    }

    fn words(&mut self) {
        // For each open bracket: whether it belongs to a formula, so that it holds no prose.
        let mut brackets: Vec<bool> = Vec::new();
        for index in 0..self.tokens.len() {
            let token = &self.tokens[index];
            if token.opens() {
                let is_attached = match self.left_of(index) {
                    Neighbour::Operator => true,
                    side => {
                        side == Neighbour::Value && token.gap == Gap::None && token.zone == self.tokens[index - 1].zone
                    }
                };
                let is_formula = is_attached || brackets.last() == Some(&true);
                brackets
                    .push(is_formula && !matches!(token.symbol(), Some(Symbol::Open(Bracket::Cases | Bracket::Group))));
            } else if token.closes() {
                brackets.pop();
            } else if self.is_article(index) {
                self.tokens[index].kind = Kind::Prose("a".into());
            } else if self.may_be_prose(index)
                && (brackets.last() != Some(&true) || token.zone == Zone::Text)
                && !self.is_logic(index, !brackets.is_empty())
                && self.is_prose(index)
            {
                self.tokens[index].kind = Kind::Prose(token.word().unwrap_or_default().to_lowercase());
            }
        }
    }

    /// What is prose by the company that it keeps: articles, dashes, quotation marks, and the number in "Example 2".
    fn companions(&mut self) {
        for index in 0..self.tokens.len() {
            let token = &self.tokens[index];
            let before = index.checked_sub(1).and_then(|before| self.tokens[before].prose());
            let next = self.tokens.get(index + 1);
            let precedes_prose = next.is_some_and(|next| next.prose().is_some());
            let is_free = matches!(self.left_of(index), Neighbour::Free | Neighbour::Word);
            let ends_here = next.is_none_or(|next| next.gap >= Gap::Line || next.is_punctuation() || next.closes())
                || precedes_prose;
            let is_after_abbreviation = index > 1
                && self.tokens[index - 1].is(Symbol::Period)
                && self.tokens[index - 2].prose().is_some_and(|word| word.len() < 4 && is_numbered(word));
            let is_numbered = before.is_some_and(is_numbered) || is_after_abbreviation;
            let is_prose = match &token.kind {
                _ if token.zone == Zone::Math => false,
                // The "and" of Spanish, Italian and Russian, between two formulas.
                Kind::Word(word) if matches!(&*word.text, "y" | "e" | "и") && (token.gap == Gap::Break || is_free) => {
                    next.is_some_and(|next| next.gap == Gap::Break && next.zone == Zone::Math)
                }
                // "s.t.", "i.e." and "B.C."
                Kind::Word(word) if word.text.len() == 1 => is_free && self.is_abbreviation(index),
                Kind::Word(word) => {
                    let words = || self.tokens[index.saturating_sub(2)..].iter().take(6).filter_map(Token::prose);
                    before.is_some()
                        && precedes_prose
                        && !words().any(declares)
                        && (is_built_in(&word.text) || self.defined.contains(&word.text))
                }
                Kind::Number(value) => {
                    let is_year = (1900.0..2040.0).contains(value)
                        && value.fract() == 0.0
                        && (before == Some("al") || next.is_some_and(Token::closes) && is_free);
                    let is_count =
                        is_free && value.fract() == 0.0 && next.and_then(Token::prose).is_some_and(is_counted);
                    is_year || is_count || (is_numbered && (ends_here || next.is_some_and(Token::opens)))
                }
                Kind::Invalid(Flaw::NotANumber(_)) => is_numbered,
                Kind::Invalid(_) => before.is_some() && ends_here,
                Kind::Primes(_) | Kind::Symbol(Symbol::Question | Symbol::Not) => {
                    (before.is_some() && ends_here) || (is_free && precedes_prose)
                }
                Kind::Symbol(Symbol::Op(Op::Sub | Op::And)) => (is_free || token.gap == Gap::None) && precedes_prose,
                _ => false,
            };
            if is_prose {
                self.tokens[index].kind = Kind::Prose(if token.number().is_some() { "no" } else { "a" }.into());
            }
        }
    }

    fn is_abbreviation(&self, index: usize) -> bool {
        let is_letter = |token: &Token| token.prose().or(token.word()).is_some_and(|word| word.len() == 1);
        let is_pair = |start: usize| match self.tokens.get(start..start + 3) {
            Some([first, point, second]) => {
                is_letter(first) && point.is(Symbol::Period) && is_letter(second) && second.gap == Gap::None
            }
            _ => false,
        };
        is_pair(index) || (index > 1 && is_pair(index - 2))
    }
}

/// Without the brackets around a remark, which may hold formulas of its own, and those that a reference left empty.
fn without_asides(mut tokens: Vec<Token>) -> Vec<Token> {
    let mut is_dropped = vec![false; tokens.len()];
    for opening in 0..tokens.len() {
        let Some(end) = closing(&tokens, opening).filter(|_| tokens[opening].opens_arguments()) else { continue };
        let is_aside = super::outermost(&tokens[opening + 1..end])
            .any(|(_, token)| token.prose().is_some() || token.gap == Gap::Break)
            || (end == opening + 1 && (tokens[opening].gap > Gap::None || tokens[opening].zone != Zone::Math));
        if is_aside {
            for index in [opening, end] {
                is_dropped[index] = true;
                tokens[index].gap = tokens[index].gap.max(Gap::Wide);
            }
        }
    }
    without(tokens, &is_dropped)
}
