//! What stands among the formulas and is no part of the problem: names in sentences, citations and assumptions.

use super::TextReader;
use super::clause::Clause;
use super::role::is_same;
use super::sets;
use crate::ParseError;
use crate::function::Function;
use crate::read::COMPLEX;
use crate::syntax::{Bracket, Gap, Kind, Symbol, Token, Zone, outermost, split, vocabulary};
use crate::tree::Op;

impl TextReader<'_> {
    /// `[3, 7]` after "see", or outside the delimiters of a text that has them.
    pub(super) fn is_citation(&self, clause: &Clause) -> bool {
        let tokens = &clause.tokens;
        let is_entry = |token: &Token| {
            token.number().is_some_and(|value| value >= 1.0 && value.fract() == 0.0)
                || token.is(Symbol::Comma)
                || token.is_op(Op::Sub)
        };
        let is_list = tokens[0].is(Symbol::Open(Bracket::Square))
            && tokens[tokens.len() - 1].is(Symbol::Close(Bracket::Square))
            && crate::syntax::inside(tokens)
                .is_some_and(|inner| inner.first().is_some_and(|first| !first.is_sign()) && inner.iter().all(is_entry));
        let is_cited = match clause.before.as_deref() {
            Some("on" | "over" | "interval" | "domain" | "is") => false,
            Some("see" | "cf" | "no" | "al" | "by" | "from" | "of") => true,
            _ => {
                self.source.language == crate::syntax::Language::Latex
                    && tokens[0].zone == Zone::Open
                    && clause.is_in_prose
            }
        };
        is_list && is_cited && tokens[0].zone != Zone::Math
    }

    /// What stands in a sentence, and is no mathematics of this problem: `FDM`, `solve_bvp()`, `P12`, O(ε).
    pub(super) fn is_clutter(&self, clause: &Clause) -> bool {
        let tokens = &clause.tokens;
        let is_ours = |word: &str| self.scope.variables.named(word).is_some();
        let is_constant = |word: &str| self.scope.unknowns().any(|name| name == word);
        if self.mentions_unknown(tokens)
            || tokens.iter().filter_map(Token::word).any(is_ours)
            || (clause.has_relation() && tokens.iter().filter_map(Token::word).any(is_constant))
            || self.defines(clause).is_some()
            || !clause.is_in_prose
        {
            return false;
        }
        if [&clause.before, &clause.after].into_iter().flatten().any(|word| vocabulary::is_arithmetic(word)) {
            return false;
        }
        let is_long = |token: &Token| token.word().is_some_and(|word| word.len() > 2 && !vocabulary::is_built_in(word));
        let is_value = |(index, token): (usize, &Token)| {
            token.number().is_some() && (index == 0 || token.gap > Gap::None || tokens[index - 1].is_relation())
        };
        let is_text = tokens.iter().all(|token| token.zone != Zone::Math) && !outermost(tokens).any(is_value);
        let is_size = !clause.has_relation() && tokens.iter().any(|token| token.word() == Some("eps"));
        is_size
            || (is_text
                && (tokens.iter().any(is_long)
                    || tokens.iter().all(|token| token.number().is_none() && !token.is_relation())))
    }

    /// A name in a sentence, or an assumption such as 0 < ε ≪ 1 or f ∈ C[0, 1].
    pub(super) fn is_remark(&mut self, clause: &Clause) -> Result<bool, ParseError> {
        match clause.sides()[..] {
            // `u = u(x, t)` only tells the variables.
            [name, call] => {
                let Some((start, arguments @ [open, ..])) = call.split_at_checked(name.len()) else { return Ok(false) };
                Ok(!name.is_empty() && is_same(name, start) && open.opens() && self.is_variables(arguments))
            }
            [_] if clause.has_relation() => self.check_assumption(clause).map(|()| true),
            [_] if self.is_mention(&clause.tokens) => {
                if clause.before.as_deref().is_some_and(vocabulary::is_arithmetic) {
                    return Err(arithmetic_in_words(clause));
                }
                let is_subject = clause.after.as_deref() == Some("in") && self.is_variables(&clause.tokens);
                Ok(clause.is_in_prose && !is_subject)
            }
            _ => Ok(false),
        }
    }

    /// Fails for a relation that would restrict the unknown or a variable.
    fn check_assumption(&mut self, clause: &Clause) -> Result<(), ParseError> {
        let tokens = &clause.tokens;
        let has = |accept: &dyn Fn(&Token) -> bool| outermost(tokens).any(|(_, token)| accept(token));
        let refuse = |message: &str| Err(ParseError::new(clause.span(), message));
        if tokens.iter().any(|token| token.word() == Some("Cbb")) {
            return refuse(COMPLEX);
        }
        if self.mentions_unknown(tokens) {
            if has(&Token::is_inequality) {
                return refuse("an inequality for the unknown is not solved; a condition has =");
            }
            if has(&|token| token.is(Symbol::Remarks) || token.is(Symbol::Tends)) {
                return refuse("write a condition with =, or a limit with its place, as in u → 0 as x → ∞");
            }
            // A space such as H¹₀ states conditions.
            self.read.sentence.get_or_insert(clause.span());
            return Ok(());
        }
        let is_variable = |token: &Token| token.word().is_some_and(|word| self.scope.variables.named(word).is_some());
        let is_of_data = split(tokens, Token::is_relation).into_iter().any(|side| self.head(side).is_some());
        if has(&is_variable) && !is_of_data { refuse("write a range as 0 < x < 1") } else { Ok(()) }
    }

    /// One name with its marks and its arguments, the variables, or a set.
    fn is_mention(&self, tokens: &[Token]) -> bool {
        let is_mark = |token: &Token| {
            matches!(token.kind, Kind::Primes(_) | Kind::Subscript(_) | Kind::Derivative { .. })
                || token.opens_arguments()
        };
        let mut parts = outermost(tokens).map(|(_, token)| token).filter(|token| !is_mark(token));
        let is_name = |name: &str| tokens.len() == 1 || Function::named(name).is_none();
        let is_one_name = parts.next().and_then(Token::word).is_some_and(is_name) && parts.next().is_none();
        let is_plain = tokens.iter().filter(|token| token.opens()).count() <= 1
            && !tokens.iter().any(|token| matches!(token.symbol(), Some(Symbol::Op(_))));
        (is_one_name && is_plain) || self.is_variables(tokens) || sets::name(tokens).is_some()
    }

    pub(super) fn check_words_around(&self, clause: &Clause) -> Result<(), ParseError> {
        let is_operator = |word: &Option<String>| {
            word.as_deref().is_some_and(|word| vocabulary::is_arithmetic(word) && word != "plus" && word != "over")
        };
        if is_operator(&clause.before) || is_operator(&clause.after) {
            Err(arithmetic_in_words(clause))
        } else {
            Ok(())
        }
    }
}

fn arithmetic_in_words(clause: &Clause) -> ParseError {
    ParseError::new(clause.span(), "the word next to this may be part of the formula; write it with signs")
}
