//! Finds the unknowns: the names that are differentiated, one for each equation.

use crate::lexer::{Dialect, Kind, Token, tokens};
use crate::names::{Form, GREEK, Meaning};
use crate::{ParseError, Scope};
use std::ops::Range;

const MOST_UNKNOWNS: usize = 8;

struct Candidate {
    name: String,
    span: Range<usize>,
}

/// In the order of the text.
pub(super) fn find(text: &[char], scope: &Scope) -> Result<Vec<String>, ParseError> {
    let tokens = tokens(text, scope, Dialect::Search)?;
    let is_mark = |token: &Token| {
        matches!(token.kind, Kind::Postfix(_) | Kind::Prefix(_) | Kind::Word(Meaning::Form(Form::Diff)))
    };
    if !tokens.iter().any(is_mark) {
        return Err(ParseError::new(0..text.len(), "there is no derivative; write one as u'', u_xx or d^2u/dx^2"));
    }
    let candidate = |index: usize| match &tokens[index].kind {
        Kind::Word(Meaning::Unknown(word)) => {
            Some(Candidate { name: without_factors(word, scope), span: tokens[index].span.clone() })
        }
        _ => None,
    };
    let differentiated: Vec<usize> = (0..tokens.len()).filter(|&index| is_differentiated(&tokens, index)).collect();
    let direct = distinct(differentiated.iter().copied().filter_map(candidate).collect());
    let separators = separators(&tokens);
    let wanted = separators.len() + 1;
    if wanted > MOST_UNKNOWNS {
        let message = format!("a system may have at most {MOST_UNKNOWNS} equations");
        return Err(ParseError::new(separators[MOST_UNKNOWNS - 1].clone(), message));
    }
    let is_direct = direct.len() >= wanted;
    let found = if is_direct { direct } else { distinct((0..tokens.len()).filter_map(candidate).collect()) };
    let names: Vec<String> = found.iter().map(|candidate| candidate.name.clone()).collect();
    if found.is_empty() {
        let span = differentiated.first().map_or(0..text.len(), |&index| tokens[index].span.clone());
        return Err(ParseError::new(span, "there is no unknown: what is differentiated is a parameter or a constant"));
    }
    if found.len() < wanted {
        let message = format!(
            "this starts another equation, but there is no unknown for it beside {}; the domain and the conditions \
             have keys of their own",
            names.join(" and ")
        );
        return Err(ParseError::new(separators[found.len() - 1].clone(), message));
    }
    let Some(other) = found.get(wanted) else { return Ok(names) };
    let names = names[..=wanted].join(" and ");
    let message = if is_direct {
        format!("{names} are differentiated; add an equation for each after a comma, or a coefficient as a parameter")
    } else {
        format!("{names} can each be an unknown; add one of them as a parameter")
    };
    Err(ParseError::new(other.span.clone(), message))
}

/// Each name once. In `au'` beside `u''` the `a` is a factor, even if it is not known.
fn distinct(candidates: Vec<Candidate>) -> Vec<Candidate> {
    let names: Vec<String> = candidates.iter().map(|candidate| candidate.name.clone()).collect();
    let mut kept: Vec<Candidate> = Vec::new();
    for candidate in candidates {
        let is_product = names.iter().any(|other| *other != candidate.name && candidate.name.ends_with(other));
        if !is_product && kept.iter().all(|known| known.name != candidate.name) {
            kept.push(candidate);
        }
    }
    kept
}

/// The commas between equations: outside all brackets, and not within a number.
fn separators(tokens: &[Token]) -> Vec<Range<usize>> {
    let mut depth = 0;
    let mut found = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::Open(_) => depth += 1,
            Kind::Close(_) => depth -= 1,
            Kind::Comma if depth == 0 && index > 0 => {
                let [before, after] = [&tokens[index - 1], &tokens[index + 1]];
                let are_numbers = matches!((&before.kind, &after.kind), (Kind::Number(_), Kind::Number(_)));
                if !are_numbers || before.span.end + 1 < after.span.start {
                    found.push(token.span.clone());
                }
            }
            _ => {}
        }
    }
    found
}

/// `u` of `xu` and of `epsu`, and `u1` of `epsu1`.
fn without_factors(word: &str, scope: &Scope) -> String {
    let stem = word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    let is_greek = GREEK.iter().any(|(_, name)| *name == stem);
    let (factors, last) = word.split_at(stem.floor_char_boundary(stem.len().saturating_sub(1)));
    let factors: Vec<char> = factors.chars().collect();
    let is_run =
        !is_greek && last.starts_with(char::is_alphabetic) && tokens(&factors, scope, Dialect::Formula).is_ok();
    if is_run { last.into() } else { word.into() }
}

/// Whether the token at `index` is a name with a mark of its own: `u'`, `u(x)'`, `∂ₓu` or `diff(u, 2)`.
fn is_differentiated(tokens: &[Token], index: usize) -> bool {
    let kind = |at: usize| tokens.get(at).map(|token| &token.kind);
    let is_name = |kind: &Kind| matches!(kind, Kind::Word(Meaning::Unknown(_)));
    if !matches!(kind(index), Some(Kind::Word(Meaning::Unknown(_) | Meaning::Defined(_)))) {
        return false;
    }
    let mut next = index + 1;
    if matches!(kind(next), Some(Kind::Open(_))) {
        let arguments =
            tokens[next..].iter().take_while(|token| !matches!(token.kind, Kind::Close(_)) && !is_name(&token.kind));
        next += arguments.count() + 1;
        next += usize::from(kind(next) == Some(&Kind::Close('}')));
    }
    let is_argument_of_diff = kind(index.wrapping_sub(2)) == Some(&Kind::Word(Meaning::Form(Form::Diff)))
        && matches!(kind(next), Some(Kind::Comma | Kind::Close(_)));
    is_argument_of_diff
        || matches!(kind(next), Some(Kind::Postfix(_)))
        || matches!(kind(index.wrapping_sub(1)), Some(Kind::Prefix(_)))
}
