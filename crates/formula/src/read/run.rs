//! Words that run together, such as `2pix`, `uu_x` and `c_1x`.

use crate::greek::spelled_out;
use crate::names::{Meaning, Names, euler};
use crate::scope::LONGEST_NAME;
use crate::syntax::{Bracket, Gap, Kind, Symbol, Token};
use crate::tree::Op;

/// A word with its subscripts, up to the first in braces.
pub(crate) struct WordRun<'a> {
    pub tokens: &'a [Token],
    /// With `_` before each subscript.
    pub text: String,
    /// The length in bytes of a first word that must stay whole.
    pub whole: usize,
    /// Where a subscript in braces starts.
    braced: Option<usize>,
    following: &'a [Token],
}

impl<'a> WordRun<'a> {
    pub fn new(tokens: &'a [Token]) -> Option<Self> {
        let Kind::Word(word) = &tokens.first()?.kind else { return None };
        let (mut text, mut braced, mut length) = (word.text.clone(), None, 1);
        while braced.is_none()
            && let Some(Token { kind: Kind::Subscript(subscript), gap: Gap::None | Gap::Space, .. }) =
                tokens.get(length)
        {
            braced = subscript.is_braced.then_some(text.len());
            text = format!("{text}_{}", subscript.text);
            length += 1;
        }
        let whole = if word.is_whole { word.text.len() } else { 0 };
        Some(Self { tokens: &tokens[..length], text, whole, braced, following: &tokens[length..] })
    }

    /// Whether the text from byte `at` on is within the braces of a subscript, as the xx of `u_{1,xx}` is.
    pub(super) fn is_braced_from(&self, at: usize) -> bool {
        self.braced.is_some_and(|start| start < at)
    }

    pub(super) fn is_before(&self, accept: impl Fn(&Token) -> bool) -> bool {
        self.following.first().is_some_and(accept)
    }

    /// What is in the bracket that follows.
    pub(super) fn argument(&self) -> Option<&[Token]> {
        Some(&self.following[1..crate::syntax::closing(self.following, 0)?])
    }

    /// The run as known names and derivatives in a row, longest first, each with its length in bytes. Runs that look
    /// like slips (`ee`, `ex`) are not read.
    pub fn split(&self, names: &Names) -> Option<Vec<(usize, Option<Kind>)>> {
        let mut pieces: Vec<(usize, Option<Kind>)> = Vec::new();
        let mut at = 0;
        while at < self.text.len() {
            let (length, kind) = self.mark(at, names, &pieces).or_else(|| self.name(at, names))?;
            let is_last = at + length == self.text.len();
            if let Some(Kind::Known(meaning)) = &kind
                && (at > 0 || !(is_last || self.text[length..].starts_with('_')))
            {
                let is_raised = is_last && self.is_before(|next| next.is_op(Op::Pow));
                let is_marked = self.text[at + length..].starts_with('_')
                    || (is_last && self.is_before(|next| matches!(next.kind, Kind::Primes(_))));
                let is_repeated = pieces.iter().any(|(_, earlier)| *earlier == kind) && !is_marked;
                // `sint(x)` is a slip for sin(x) sooner than sin(t)·x.
                let is_slip = is_last
                    && self.is_before(|next| next.is(Symbol::Open(Bracket::Round)) && next.gap == Gap::None)
                    && matches!(pieces.last(), Some((_, Some(Kind::Known(Meaning::Function(_))))));
                if (*meaning == euler() && !is_raised) || is_repeated || is_slip || !meaning.starts_factor() {
                    return None;
                }
            }
            pieces.push((length, kind));
            at += length;
        }
        Some(pieces)
    }

    /// The derivative at `at`, or the ε of u_ε, which says nothing.
    fn mark(&self, at: usize, names: &Names, pieces: &[(usize, Option<Kind>)]) -> Option<(usize, Option<Kind>)> {
        let rest = &self.text[at..];
        let Some(letters) = rest.strip_prefix('_') else {
            // `u_{1,xx}` and `u_1xx`.
            let is_in_subscript = self.is_braced_from(at) || (self.text[..at].contains('_') && rest.len() > 1);
            let follows_unknown = matches!(pieces.last(), Some((_, Some(Kind::Known(Meaning::Unknown(_))))));
            let orders = (is_in_subscript && follows_unknown).then(|| names.variables.of_subscript(rest))??;
            return Some((rest.len(), Some(Kind::Postfix(orders))));
        };
        let letters = letters.split('_').next()?;
        if spelled_out(letters) == "eps" {
            return Some((1 + letters.len(), None));
        }
        let ends = letters.char_indices().map(|(index, c)| index + c.len_utf8()).rev();
        let mut ends = ends.take(if self.braced == Some(at) { 1 } else { LONGEST_NAME });
        ends.find_map(|end| Some((1 + end, Some(Kind::Postfix(names.variables.of_subscript(&letters[..end])?)))))
    }

    fn name(&self, at: usize, names: &Names) -> Option<(usize, Option<Kind>)> {
        let rest = &self.text[at..];
        if rest.len() > 2 * LONGEST_NAME || self.braced.is_some_and(|start| start <= at) {
            return None;
        }
        let ends = rest.char_indices().map(|(index, c)| index + c.len_utf8()).rev();
        ends.take_while(|end| at + end >= self.whole).find_map(|end| {
            let name = &rest[..end];
            let is_mark = name
                .rsplit_once('_')
                .is_some_and(|(_, last)| last.is_empty() || names.variables.of_subscript(last).is_some());
            let meaning = if is_mark { names.exact(&spelled_out(name)) } else { names.loosely(name) }?;
            Some((end, Some(Kind::Known(meaning))))
        })
    }

    /// The name that the run would have as a new one, and whether a derivative follows that within the run.
    pub fn new_name(&self, names: &Names) -> (String, bool) {
        let mut parts = self.text.split('_');
        let mut name = parts.next().unwrap_or_default().to_string();
        for part in parts {
            let letters = part.trim_start_matches(|c: char| c.is_ascii_digit());
            let is_derivative = names.variables.of_subscript(letters).is_some();
            let own = if is_derivative { &part[..part.len() - letters.len()] } else { part };
            if !own.is_empty() && spelled_out(own) != "eps" {
                name += if self.braced.is_some() && own.bytes().all(|c| c.is_ascii_digit()) { "" } else { "_" };
                name += &spelled_out(own);
            }
            if is_derivative {
                return (spelled_out(&name).into(), true);
            }
        }
        (spelled_out(&name).into(), false)
    }
}
