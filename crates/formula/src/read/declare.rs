//! Finds the variables and the unknowns: what a text differentiates, and by what.

use super::NOT_YET;
use super::resolve::{is_word_for_dirac, is_word_for_infinity};
use super::run::WordRun;
use crate::greek;
use crate::names::Names;
use crate::special::SpecialFamily;
use crate::syntax::{Kind, Language, SourceText, Token, Zone, closing, integrals, letters, span, vocabulary};
use crate::variables::Variables;
use crate::{ParseError, Scope};
use std::ops::Range;

pub(crate) const MOST_UNKNOWNS: usize = 8;

pub(crate) fn two_dimensions(span: Range<usize>) -> ParseError {
    ParseError::new(span, format!("problems in two space dimensions are {NOT_YET}"))
}

/// A variable that something is differentiated by.
struct Differential {
    name: String,
    order: usize,
    span: Range<usize>,
}

/// `ranged` are the names that the text gives a range, as in 0 < r < 1.
pub(crate) fn variables(tokens: &[Token], scope: &Scope, ranged: &[String]) -> Result<Variables, ParseError> {
    let mut found = differentials(tokens, scope);
    let has_time = found.iter().any(|own| own.name == "t");
    found.retain(|own| own.name != "t");
    let has_primes = tokens.iter().any(|token| match &token.kind {
        Kind::Derivative { by, .. } => by.contains(&String::new()),
        kind => matches!(kind, Kind::Primes(_)),
    });
    match &found[..] {
        [] => Ok(Variables::new(&unnamed_variable(tokens, scope, ranged, has_time, has_primes), "t")),
        [.., normal] if matches!(&*normal.name, "n" | "nu") && normal.order == 1 => {
            Err(ParseError::new(normal.span.clone(), "write the outward derivative at each end: -u'(0) and u'(1)"))
        }
        [only] if only.name == "tau" && only.order == 1 && has_primes && !has_time => Ok(Variables::new("x", "tau")),
        [only] if has_primes && only.name == "y" && tokens.iter().any(is_laplacian) => {
            Err(two_dimensions(only.span.clone()))
        }
        [only] => Ok(Variables::new(&only.name, "t")),
        [first, second] if !has_time && !has_primes && (first.order == 1) != (second.order == 1) => {
            let [space, time] = if second.order == 1 { [first, second] } else { [second, first] };
            Ok(Variables::new(&space.name, &time.name))
        }
        [_, second, ..] => Err(two_dimensions(second.span.clone())),
    }
}

pub(crate) fn is_laplacian(token: &Token) -> bool {
    matches!(&token.kind, Kind::Derivative { by, is_prefix: true } if by[0].is_empty())
}

fn differentials(tokens: &[Token], scope: &Scope) -> Vec<Differential> {
    let mut found: Vec<Differential> = Vec::new();
    // Subscripts other than x and t may be part of a name, so they count only where no better sign names a variable.
    for is_sure in [true, false] {
        let is_named = found.iter().any(|own| own.name != "t");
        for (index, token) in tokens.iter().enumerate() {
            let by = match &token.kind {
                Kind::Derivative { by, .. } if is_sure => by.clone(),
                Kind::Subscript(subscript) if index > 0 => {
                    let by = letters(subscript.text.trim_start_matches(|c: char| c.is_ascii_digit()));
                    let stem = tokens[index - 1].word();
                    let is_name = stem.is_some_and(|stem| {
                        scope.get(&greek::spelled_out(&format!("{stem}_{}", subscript.text))).is_some()
                    });
                    let is_derivative = match &by[..] {
                        _ if is_name => false,
                        _ if is_sure => by.iter().all(|name| name == "x" || name == "t"),
                        [first, others @ ..]
                            if !others.is_empty()
                                && others.iter().all(|own| own == first)
                                && (others.len() == 1 || others.len() == 3) =>
                        {
                            !is_named || first == "y" || first == "z"
                        }
                        [only] => {
                            scope.get(only).is_none()
                                && (only == "tau"
                                    || only == "y" && tokens.iter().any(is_laplacian)
                                    || (tokens[index - 1].closes() && only != "eps"))
                        }
                        _ => false,
                    };
                    if is_derivative { by } else { continue }
                }
                _ => continue,
            };
            let is_outer = index > 0
                && (tokens[index - 1].closes()
                    || tokens.get(index + 1).is_some_and(Token::opens)
                        && matches!(token.kind, Kind::Derivative { is_prefix: true, .. }));
            for name in by.iter().filter(|name| !name.is_empty()) {
                // A derivative of a bracket is most often that of a flux.
                let is_flux = is_outer
                    && !tokens[index - 1].is(crate::syntax::Symbol::Close(crate::syntax::Bracket::Implied))
                    && name != "tau";
                let order = by.iter().filter(|own| *own == name).count() + usize::from(is_flux);
                match found.iter_mut().find(|own| own.name == *name) {
                    Some(own) => own.order = own.order.max(order),
                    None => found.push(Differential { name: name.clone(), order, span: token.span.clone() }),
                }
            }
        }
    }
    found
}

/// The variable in space, where no derivative names it.
fn unnamed_variable(tokens: &[Token], scope: &Scope, ranged: &[String], has_time: bool, has_primes: bool) -> String {
    let is_letter = |word: &str| (word.len() == 1 || greek::letter(word).is_some()) && scope.is_free(word);
    let dummies = dummies(tokens);
    let argument = tokens.windows(4).zip(&dummies).find_map(|(four, dummy)| match four {
        _ if dummy.is_some() => None,
        [Token { kind: Kind::Primes(2..), .. }, open, name, close] if open.opens_arguments() && close.closes() => {
            name.word().filter(|&word| word == "x" || word == "t" || is_letter(word))
        }
        _ => None,
    });
    if let Some(name) = argument.filter(|&name| name != "t" || !has_time) {
        return name.into();
    }
    let is_x_unknown = tokens.windows(2).any(|pair| match [&pair[0].kind, &pair[1].kind] {
        [_, Kind::Primes(_) | Kind::Subscript(_) | Kind::Derivative { is_prefix: false, .. }] => {
            pair[0].word() == Some("x") && !matches!(&pair[1].kind, Kind::Subscript(own) if own.text != "tt")
        }
        [Kind::Derivative { by, .. }, _] => pair[1].word() == Some("x") && by[0] == "t" && !has_primes,
        _ => false,
    });
    let has = |letter: char| {
        let is_product = |word: &str| word.contains(letter) && word.len() <= 2 && scope.get(word).is_none();
        tokens.iter().any(|token| token.word().is_some_and(is_product))
    };
    let other = ranged.iter().find(|name| *name != "t" && is_letter(name));
    let name = match other {
        _ if is_x_unknown && (has_time || has('t') || !tokens.iter().any(|token| token.word() == Some("u"))) => "t",
        _ if has('x') => "x",
        Some(name) => name,
        None if (has_time != has_primes || (!has_time && dummies.iter().any(Option::is_some)))
            && (has_time || tokens.iter().any(|token| token.word() == Some("t"))) =>
        {
            "t"
        }
        None => "x",
    };
    name.into()
}

/// For each token, the variable of the integral that it stands under.
pub(crate) fn dummies(tokens: &[Token]) -> Vec<Option<&str>> {
    let mut dummies = vec![None; tokens.len()];
    for at in 0..tokens.len() {
        if let Some((bound, variable)) = integrals::binding(tokens, at).filter(|_| dummies[at].is_none()) {
            dummies[bound].fill(Some(variable));
        }
    }
    dummies
}

/// A name that is not known, and so may be an unknown.
#[derive(Clone)]
pub(crate) struct Candidate {
    pub name: String,
    pub span: Range<usize>,
    /// The order of a derivative that acts on it alone.
    pub order: usize,
    /// The index of the first token after the name and its marks.
    pub end: usize,
}

/// Whether the token is the mark of a derivative, or a subscript that holds one.
pub(crate) fn order_of_mark(token: &Token, variables: &Variables) -> usize {
    match &token.kind {
        Kind::Primes(count) => (*count).into(),
        Kind::Derivative { by, .. } => by.len(),
        Kind::Subscript(subscript) => {
            let letters = subscript.text.trim_start_matches(|c: char| c.is_ascii_digit());
            variables.of_subscript(letters).map_or(0, |orders| orders.total().into())
        }
        _ => 0,
    }
}

fn is_prefix(token: &Token) -> bool {
    matches!(token.kind, Kind::Derivative { is_prefix: true, .. })
}

/// The order of the derivatives that act on the run at `start`, and where they end: `u'`, `u(x)'`, `∂ₓu`.
pub(crate) fn own_order(tokens: &[Token], start: usize, names: &Names) -> (usize, usize) {
    let order = |token: &Token| order_of_mark(token, &names.variables);
    let marks = |from: usize| {
        tokens[from..]
            .iter()
            .take_while(|token| !is_prefix(token) && (order(token) > 0 || matches!(token.kind, Kind::Subscript(_))))
    };
    let end = start + 1 + marks(start + 1).count();
    let is_argument = |token: &Token| {
        order(token) == 0
            && token.word().is_none_or(|word| {
                names.lookup(word).is_some()
                    || word.len() == 1 && tokens[start].word() != Some(word) && word.contains(char::is_uppercase)
            })
    };
    let after_arguments = closing(tokens, end).filter(|&last| tokens[end..last].iter().all(is_argument));
    let before = tokens[..start].iter().rev().take_while(|token| is_prefix(token));
    (
        marks(start + 1)
            .chain(after_arguments.into_iter().flat_map(|last| marks(last + 1)))
            .chain(before)
            .map(order)
            .sum(),
        end,
    )
}

/// Each occurrence of a name that is not known, in the order of the text.
pub(crate) fn candidates(source: &SourceText, tokens: &[Token], names: &Names) -> Vec<Candidate> {
    let mut found = Vec::new();
    for (index, (token, dummy)) in tokens.iter().zip(dummies(tokens)).enumerate() {
        let Some(word) = token.word() else { continue };
        let within = dummy.map(|dummy| Names { dummy: Some(dummy.into()), ..names.clone() });
        let names = within.as_ref().unwrap_or(names);
        let has_subscript = matches!(tokens.get(index + 1), Some(Token { kind: Kind::Subscript(_), .. }));
        if (!has_subscript && names.unfolded(word).is_some())
            || (token.zone == Zone::Text && vocabulary::is_known(word))
        {
            continue;
        }
        let Some(run) = WordRun::new(&tokens[index..]) else { continue };
        let (name, _) = run.new_name(names);
        // A capital such as T is sooner the unknown than a slip for the small letter.
        let is_capital = name.len() == 1
            && name.contains(char::is_uppercase)
            && names.exact(&name).is_none()
            && names.exact(&run.text).is_none();
        if !is_capital && run.split(names).is_some() {
            continue;
        }
        let (order, end) = own_order(tokens, index, names);
        found.push(Candidate { name: without_factors(source, token, name, names), span: span(run.tokens), order, end });
    }
    // Such a word is an unknown only where it is also used as a name, or nothing else can be.
    let names = distinct(found.iter().filter(|own| !is_notation(own, tokens)).cloned());
    found.retain(|own| names.is_empty() || !is_notation(own, tokens) || names.iter().any(|name| name.name == own.name));
    // In `au'` beside `u''` the `a` is a factor, even if it is not known.
    let differentiated: Vec<String> =
        distinct(found.iter().filter(|own| own.order > 0).cloned()).into_iter().map(|own| own.name).collect();
    for own in found.iter_mut().filter(|own| greek::letter(&own.name).is_none()) {
        if let Some(end) =
            differentiated.iter().filter(|other| own.name.ends_with(*other)).min_by_key(|other| other.len())
        {
            own.name = end.clone();
        }
    }
    found
}

/// `inf`, `dirac(…)`, `jump(…)` and `besselj(…)`.
fn is_notation(Candidate { name, order, end, .. }: &Candidate, tokens: &[Token]) -> bool {
    let is_function =
        is_word_for_dirac(name) || name == "jump" || (name.len() > 2 && SpecialFamily::named(name).is_some());
    let is_called = is_function && tokens.get(*end).is_some_and(Token::opens);
    (is_called || is_word_for_infinity(name)) && (*order == 0 || name == "dirac")
}

/// The first of each name. `u1` and `u_1` are one.
pub(crate) fn distinct(candidates: impl Iterator<Item = Candidate>) -> Vec<Candidate> {
    let mut kept: Vec<Candidate> = Vec::new();
    // One more than there may be unknowns is enough for a message.
    for candidate in candidates {
        if kept.len() <= 4 * MOST_UNKNOWNS && !kept.iter().any(|known| is_same(&known.name, &candidate.name)) {
            kept.push(candidate);
        }
    }
    kept
}

pub(crate) fn is_same(first: &str, second: &str) -> bool {
    first.bytes().filter(|&c| c != b'_').eq(second.bytes().filter(|&c| c != b'_'))
}

/// `u` of `xu` and of `epsu`, and `u1` of `epsu1`. In LaTeX every letter is a factor.
fn without_factors(source: &SourceText, token: &Token, name: String, names: &Names) -> String {
    let Kind::Word(word) = &token.kind else { return name };
    let stem = word.text.trim_end_matches(|c: char| c.is_ascii_digit());
    if word.is_whole || stem.len() < 2 || !stem.is_ascii() || vocabulary::is_built_in(stem) || !name.starts_with(stem) {
        return name;
    }
    let factors = [token.with(Kind::word(&stem[..stem.len() - 1], false))];
    let is_run = WordRun::new(&factors).is_some_and(|run| run.split(names).is_some());
    let is_latex =
        source.language == Language::Latex && stem.len() == 2 && source.layout == crate::syntax::TextKind::Statement;
    if is_run || is_latex { name[stem.len() - 1..].into() } else { name }
}
