//! Finds the unknown: the name that is differentiated.

use crate::lexer::{Dialect, Kind, Token, tokens};
use crate::names::{Form, GREEK, Meaning};
use crate::{ParseError, Scope};
use std::ops::Range;

struct Candidate {
    name: String,
    span: Range<usize>,
}

pub(super) fn find(text: &[char], scope: &Scope) -> Result<String, ParseError> {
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
    let mut candidates: Vec<Candidate> = differentiated.iter().copied().filter_map(candidate).collect();
    let is_direct = !candidates.is_empty();
    if !is_direct {
        candidates = (0..tokens.len()).filter_map(candidate).collect();
    }
    // In `au'` the `a` is a factor, even if it is not known.
    let Some(shortest) = candidates.iter().min_by_key(|candidate| candidate.name.len()) else {
        let span = differentiated.first().map_or(0..text.len(), |&index| tokens[index].span.clone());
        return Err(ParseError::new(span, "there is no unknown: what is differentiated is a parameter or a constant"));
    };
    let Some(other) = candidates.iter().find(|other| !other.name.ends_with(&shortest.name)) else {
        return Ok(shortest.name.clone());
    };
    let names = format!("{} and {}", shortest.name, other.name);
    let message = if is_direct {
        format!("both {names} are differentiated, and systems are not solved yet; add a coefficient as a parameter")
    } else {
        format!("{names} can each be the unknown; add the other as a parameter")
    };
    Err(ParseError::new(other.span.clone(), message))
}

/// `u` of `xu` and of `epsu`.
fn without_factors(word: &str, scope: &Scope) -> String {
    let is_greek = GREEK.iter().any(|(_, name)| *name == word);
    let (factors, last) = word.split_at(word.floor_char_boundary(word.len().saturating_sub(1)));
    let factors: Vec<char> = factors.chars().collect();
    let is_run =
        !is_greek && last.chars().all(char::is_alphabetic) && tokens(&factors, scope, Dialect::Formula).is_ok();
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
