//! The words of prose that are known by heart. Others count as prose only where they stand as in a sentence.

use crate::function::Function;
use crate::greek;

/// They join formulas, and cannot state a condition.
const LINKS: &str = "a all and any as at bc bcs both boundary condition conditions domain each equation every exact for \
    ic if in initial interval is on over plus solution solve st subject such that the to value values when where while \
    whenever with";
/// Links of other languages, and words that a statement often has next to a formula.
const COMMON: &str = "also an are assume be being by can case choose compute consider constant data define defined else \
    elsewhere end ends find following from function given has have here hold holds impose it its let note of or otherwise \
    our parameter problem satisfies satisfy satisfying say see set so source start subjected suppose system take then \
    there this thus time together under until use using was we which unknown unknowns eigenvalue eigenvalues periodic \
    auf aus bei der die das für fuer mit sei sonst und wenn wobei avec dans et est où pour si sinon sur tout con donde \
    en para per dove com onde met voor для при на где и если";
/// After these a number is a label.
const NUMBERED: &str = "algorithm appendix case chapter eq eqn eqs equation equations example examples exercise fig \
    figure lecture lemma no page part problem question ref remark sec section step table task test theorem tutorial \
    aufgabe beispiel ejemplo exemple exercice";
/// Before these a number says nothing of the problem.
const COUNTED: &str = "cells components digits dimension dimensional elements equations equal grid intervals \
    iterations marks mesh nodes points pts species steps subintervals terms unknowns";
/// Next to a formula they are part of its arithmetic.
const ARITHMETIC: &str = "times minus squared cubed divided multiplied twice half negative over plus percent cent";
/// These change a problem in words, where they stand.
const CHANGES: &str = "adjoint caputo doubled except extended fractional halfway halved reverse reversed switched";
const CHANGING_PAIRS: &str = "base-ten common-logarithm first-half integer-part left-half middle-third point-source \
    replace-the right-half second-half vanishes-otherwise vanishes-elsewhere zero-elsewhere zero-otherwise";

fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|own| own == word)
}

/// Whether `word`, in small letters, says no more than punctuation would.
pub(crate) fn is_link(word: &str) -> bool {
    is_among(LINKS, word) || matches!(word, "s" | "t" | "or" | "otherwise" | "else" | "consider" | "let" | "given")
}

/// Whether `word` declares the name next to it to be an unknown constant.
pub(crate) fn declares(word: &str) -> bool {
    matches!(word, "unknown" | "unknowns" | "find" | "eigenvalue" | "eigenvalues")
}

pub(crate) fn is_known(word: &str) -> bool {
    is_among(LINKS, word) || is_among(COMMON, word) || is_among(ARITHMETIC, word) || is_among(COUNTED, word)
}

pub(crate) fn is_counted(word: &str) -> bool {
    is_among(COUNTED, word)
}

/// Whether `word`, with the word after it, says something of a problem that no formula shows.
pub(crate) fn changes_problem(word: &str, next: Option<&str>) -> bool {
    is_among(CHANGES, word) || next.is_some_and(|next| is_among(CHANGING_PAIRS, &format!("{word}-{next}")))
}

pub(crate) fn is_numbered(word: &str) -> bool {
    is_among(NUMBERED, word)
}

pub(crate) fn is_arithmetic(word: &str) -> bool {
    is_among(ARITHMETIC, word)
}

/// Whether `word` is a function, a constant or a Greek letter in every formula.
pub(crate) fn is_built_in(word: &str) -> bool {
    Function::named(word).is_some() || greek::letter(&greek::spelled_out(word)).is_some()
}
