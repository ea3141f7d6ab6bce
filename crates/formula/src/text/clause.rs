//! Cuts a text into clauses: at punctuation, at prose, and where the layout says so.

use super::code;
use super::components::INDICES;
use crate::ParseError;
use crate::read::cursor::{decimal_comma, is_decimal_comma};
use crate::syntax::{
    self, Bracket, Gap, Kind, SourceText, Symbol, Token, Zone, closing, inside, outermost, split, starts_clause,
};
use crate::tree::Op;
use std::ops::Range;
use std::rc::Rc;

pub(super) const MOST_CLAUSES: usize = 500;
const MOST_TOKENS: usize = 2000;

/// One piece of mathematics.
#[derive(Clone, Default)]
pub(super) struct Clause {
    pub tokens: Vec<Token>,
    /// The words that introduce it, or the clauses before it.
    pub lead: Rc<Vec<String>>,
    /// The words that touch it, with no punctuation between.
    pub before: Option<String>,
    pub after: Option<String>,
    /// The first words after it, up to the next punctuation.
    pub trail: Vec<String>,
    /// Whether the lead starts with "at" or "on", right after the clause before.
    pub is_lead_a_trail: bool,
    /// Whether prose, or a mention in prose, is next to it.
    pub is_in_prose: bool,
    /// Whether a sentence, a row or a line starts with it.
    pub is_first: bool,
}

impl Clause {
    pub fn span(&self) -> Range<usize> {
        syntax::span(&self.tokens)
    }

    pub fn sides(&self) -> Vec<&[Token]> {
        split(&self.tokens, Token::is_equals)
    }

    pub fn has_relation(&self) -> bool {
        outermost(&self.tokens).any(|(_, token)| token.is_relation())
    }

    /// Whether it says something, and is not only mentioned in a sentence.
    pub fn is_stated(&self) -> bool {
        self.has_relation() || !self.is_in_prose
    }

    pub fn is_led_by(&self, stems: &[&str]) -> bool {
        self.lead.iter().any(|word| stems.iter().any(|stem| word.starts_with(stem)))
    }

    pub fn with(&self, tokens: Vec<Token>) -> Self {
        Self {
            tokens,
            lead: self.lead.clone(),
            before: self.before.clone(),
            after: self.after.clone(),
            trail: self.trail.clone(),
            ..*self
        }
    }
}

pub(super) fn too_many(tokens: &[Token]) -> ParseError {
    ParseError::new(syntax::span(tokens), format!("a problem may have at most {MOST_CLAUSES} formulas"))
}

/// The tokens of `clauses`, with a comma after each.
pub(super) fn joined<'a>(clauses: impl Iterator<Item = &'a Clause>) -> Vec<Token> {
    let with_comma = |clause: &'a Clause| {
        clause.tokens.iter().cloned().chain(clause.tokens.first().map(|first| first.with_symbol(Symbol::Comma)))
    };
    clauses.flat_map(with_comma).collect()
}

struct Cutter<'a> {
    source: &'a SourceText,
    all: &'a [Token],
    clauses: Vec<Clause>,
    current: Clause,
    /// Whether the next word starts a new lead.
    is_lead_used: bool,
}

pub(super) fn cut(source: &SourceText, tokens: &[Token]) -> Result<Vec<Clause>, ParseError> {
    let mut cutter = Cutter {
        source,
        all: tokens,
        clauses: Vec::new(),
        current: Clause { is_first: true, ..Clause::default() },
        is_lead_used: false,
    };
    cutter.run(tokens)?;
    let mut clauses = cutter.clauses;
    for index in (2..clauses.len()).rev() {
        if let Some(range) = clauses.get(index - 2..=index).and_then(range_in_words) {
            clauses.splice(index - 2..=index, [range]);
        }
    }
    // In "the functions a, b and f" only the outer ones touch a word.
    for index in (1..clauses.len()).chain((1..clauses.len()).rev()) {
        if let [before, own] = &mut clauses[index - 1..=index]
            && !own.is_first
            && !before.has_relation()
            && !own.has_relation()
        {
            own.is_in_prose |= before.is_in_prose;
            before.is_in_prose = own.is_in_prose;
        }
    }
    check_dashes(source, &clauses)?;
    Ok(clauses)
}

/// "x runs from 0 to 1" is x ∈ [0, 1].
fn range_in_words(three: &[Clause]) -> Option<Clause> {
    let [variable, low, high] = three else { return None };
    let words = [&low.before, &low.after, &high.before].map(Option::as_deref);
    let is_range =
        matches!(words, [Some("from"), Some("to"), Some("to")] | [Some("between"), Some("and"), Some("and")]);
    let [name] = &variable.tokens[..] else { return None };
    if !is_range
        || !matches!(name.word(), Some("x" | "t" | "r" | "z"))
        || low.is_first
        || low.has_relation()
        || high.has_relation()
    {
        return None;
    }
    let [is_in, open] = [Symbol::In, Symbol::Open(Bracket::Round)].map(|symbol| low.tokens[0].with_symbol(symbol));
    let [comma, close] = [Symbol::Comma, Symbol::Close(Bracket::Round)]
        .map(|symbol| high.tokens[high.tokens.len() - 1].with_symbol(symbol));
    Some(variable.with([&[name.clone(), is_in, open], &low.tokens[..], &[comma], &high.tokens, &[close]].concat()))
}

impl Cutter<'_> {
    fn run(&mut self, tokens: &[Token]) -> Result<(), ParseError> {
        let mut at = 0;
        // The colon of `c ? a : b` is no punctuation.
        let mut questions = 0;
        while let Some(token) = tokens.get(at) {
            let end = closing(tokens, at).unwrap_or(at) + 1;
            let is_operator = token.is(Symbol::Colon) && questions > 0;
            questions += i32::from(token.is(Symbol::Question)) - i32::from(is_operator);
            if let Some(word) = token.prose() {
                if !self.current.tokens.is_empty() {
                    self.current.trail =
                        tokens[at..].iter().map_while(Token::prose).take(4).map(String::from).collect();
                }
                self.word(word, token)?;
            } else if token.is_punctuation() && !is_operator {
                self.check_decimal_comma(&tokens[at.saturating_sub(1)..])?;
                self.end()?;
                self.current.before = None;
                self.current.is_first |= matches!(token.symbol(), Some(Symbol::Period | Symbol::Semicolon));
            } else if self.is_label(&tokens[at..end], tokens.get(end))
                || self.is_number_of_example(&tokens[at.saturating_sub(1)..])?
            {
                self.end()?;
                self.current.is_first = true;
            } else {
                if self.is_remark(&tokens[at..end], tokens.get(end))
                    || starts_clause(self.source, &self.current.tokens, &tokens[at..])
                {
                    self.end()?;
                }
                let starts_row = token.gap == Gap::Row || (token.gap == Gap::Line && token.zone == Zone::Open);
                self.current.is_first |= self.current.tokens.is_empty() && starts_row;
                self.current.tokens.extend_from_slice(&tokens[at..end]);
                let is_table =
                    end > at + 1 && tokens[at..at + 2].iter().all(|own| own.is(Symbol::Open(Bracket::Square)));
                if self.current.tokens.len() > MOST_TOKENS && !is_table {
                    return Err(ParseError::new(
                        self.current.span(),
                        "a formula of a text may have at most 2000 names, numbers and signs",
                    ));
                }
            }
            at = end;
        }
        self.end()
    }

    fn word(&mut self, word: &str, token: &Token) -> Result<(), ParseError> {
        if !self.current.tokens.is_empty() {
            self.current.after = Some(word.into());
            self.current.is_in_prose = true;
            self.end()?;
            self.current.is_lead_a_trail = matches!(word, "at" | "on");
        }
        if std::mem::take(&mut self.is_lead_used) {
            self.current.lead = Rc::default();
        }
        let lead = Rc::make_mut(&mut self.current.lead);
        // A long paragraph says nothing of the clause that follows it.
        if lead.len() == 24 {
            lead.remove(0);
        }
        lead.push(word.into());
        self.current.before = Some(word.into());
        self.current.is_in_prose = true;
        self.current.is_first |= token.gap == Gap::Break && self.source.text[token.span.start].is_uppercase();
        self.current.is_first |= token.gap == Gap::Row || (token.gap == Gap::Line && token.zone == Zone::Open);
        Ok(())
    }

    fn end(&mut self) -> Result<(), ParseError> {
        if self.current.tokens.is_empty() {
            return Ok(());
        }
        let tokens = std::mem::take(&mut self.current.tokens);
        if self.clauses.len() == MOST_CLAUSES {
            return Err(too_many(&tokens));
        }
        if let Some(inner) = code::unwrapped(self.source, &tokens) {
            return self.run(&inner);
        }
        let next = Clause { lead: self.current.lead.clone(), ..Clause::default() };
        let clause = Clause { tokens, ..std::mem::replace(&mut self.current, next) };
        self.is_lead_used |= clause.has_relation();
        self.clauses.push(clause);
        Ok(())
    }

    /// `u(1) = 1,5`. After `x =` it is a list of places, and after `i =` one of components.
    fn check_decimal_comma(&self, tokens: &[Token]) -> Result<(), ParseError> {
        let is_listed = |name: &Token| name.word().is_some_and(|word| word == "x" || INDICES.contains(&word));
        let is_list = matches!(&self.current.tokens[..], [name, sign, ..] if is_listed(name) && sign.is_equals());
        let is_clause = outermost(tokens).skip(3).map(|(_, token)| token).next().is_some_and(Token::is_inequality);
        let is_whole = |token: &Token| self.source.text[token.span.clone()].iter().all(char::is_ascii_digit);
        if is_decimal_comma(tokens)
            && is_whole(&tokens[0])
            && is_whole(&tokens[2])
            && !is_list
            && !is_clause
            && !tokens.get(3).is_some_and(|next| {
                next.is(Symbol::Comma)
                    && next.gap == Gap::None
                    && tokens.get(4).is_some_and(|after| after.gap == Gap::None)
            })
        {
            Err(decimal_comma(self.source, tokens))
        } else {
            Ok(())
        }
    }

    /// The second of `tokens` in "Example 4.1 −εu″ = 1". After "Problem" it may be a factor.
    fn is_number_of_example(&self, tokens: &[Token]) -> Result<bool, ParseError> {
        let [word, number, next, ..] = tokens else { return Ok(false) };
        let Some(name) = word.prose().filter(|name| {
            syntax::vocabulary::is_numbered(name)
                && number.number().is_some()
                && number.zone == Zone::Open
                && next.gap > Gap::None
        }) else {
            return Ok(false);
        };
        match name {
            "example" | "exercise" => Ok(true),
            _ if self.source.text[word.span.start].is_uppercase() => Err(ParseError::new(
                number.span.clone(),
                "this can be a label or a part of the formula; put a colon before or after it",
            )),
            _ => Ok(false),
        }
    }

    /// `(3)` after a formula, and `(3)`, `(a)` or `(P)` before one.
    fn is_label(&self, group: &[Token], next: Option<&Token>) -> bool {
        let is_last = next.is_none_or(|next| next.gap >= Gap::Line || next.is_punctuation() || next.prose().is_some());
        let Some(last) = self.current.tokens.last() else {
            let is_name = |word: &str| {
                word.len() <= 3
                    && (word.chars().all(|c| "ivx".contains(c)) && word != "x"
                        || word.len() == 1 && word != "x" && word != "t"
                        || !word.contains(char::is_lowercase))
            };
            let is_named = group[0].opens_arguments()
                && matches!(inside(group), Some([_] | [_, Token { kind: Kind::Subscript(_), .. }]))
                && group[1].word().is_some_and(is_name);
            let is_apart = is_last
                || next.is_some_and(|next| {
                    next.gap > Gap::None
                        && !next.is_relation()
                        && (next.is_op(Op::Sub) || !matches!(next.symbol(), Some(Symbol::Op(_))))
                });
            return (syntax::is_label(group)
                || (is_named
                    && (is_last || self.is_only_use(&group[1]) || next.is_some_and(|next| next.gap >= Gap::Thin))))
                && is_apart;
        };
        // After a name or a function it may be an argument, unless it stands well apart.
        let is_value = last.number().is_some() || last.closes() || matches!(last.word(), Some("x" | "t" | "eps"));
        let is_apart = group[0].gap >= Gap::Thin && (group[0].gap > Gap::Thin || group[0].zone == Zone::Open)
            || (group[0].gap > Gap::None && is_value);
        syntax::is_label(group)
            && is_last
            && is_apart
            && last.ends_operand()
            && (self.current.has_relation() || group[0].gap > Gap::Space)
    }

    fn is_only_use(&self, name: &Token) -> bool {
        self.all.iter().filter(|token| token.word() == name.word()).nth(1).is_none()
    }

    /// `(0 < x < 1)` after a formula.
    fn is_remark(&self, group: &[Token], next: Option<&Token>) -> bool {
        let is_last = next.is_none_or(|next| next.gap >= Gap::Line || next.is_punctuation() || next.prose().is_some());
        let holds_relation = inside(group).is_some_and(|inner| {
            let signs = outermost(inner).filter(|(_, token)| token.is_relation()).count();
            outermost(inner).any(|(_, token)| token.is(Symbol::In) || token.is(Symbol::Equals))
                || signs > 1
                || (signs == 1 && group[0].gap >= Gap::Wide)
        });
        let is_complete = self.current.tokens.last().is_some_and(Token::ends_operand) && self.current.has_relation();
        group[0].is(Symbol::Open(Bracket::Round))
            && group[0].gap > Gap::None
            && is_last
            && holds_relation
            && is_complete
    }
}

/// Several lines that start with `- ` may be a list.
fn check_dashes(source: &SourceText, clauses: &[Clause]) -> Result<(), ParseError> {
    let starts_line =
        |token: &Token| source.text[..token.span.start].iter().rev().find(|&&c| c != ' ').is_none_or(|&c| c == '\n');
    let is_dashed = |clause: &&Clause| {
        let [dash, next, ..] = &clause.tokens[..] else { return false };
        dash.is_op(Op::Sub) && dash.zone == Zone::Open && next.gap > Gap::None && starts_line(dash)
    };
    let is_one_term = |clause: &&Clause| {
        !outermost(clause.sides()[0]).skip(1).any(|(_, token)| token.is_sign() || token.is_op(Op::Mul))
    };
    match clauses.iter().filter(is_dashed).find(is_one_term) {
        Some(clause) if clauses.iter().filter(is_dashed).count() > 1 => {
            let message = "this dash can be a minus sign or the mark of a list; remove it, or the space after it";
            Err(ParseError::new(clause.tokens[0].span.clone(), message))
        }
        _ => Ok(()),
    }
}
