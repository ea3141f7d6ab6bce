//! The solver's one error type.

use crate::numerics::rounded;
use crate::{Key, Point};
use std::ops::Range;

/// The digits of a place or a time in a message.
const DIGITS: usize = 6;
/// A smaller offset would hardly show in those digits, so it is written apart.
const SMALL_OFFSET: f64 = 1e-5;

/// Why a problem was not solved.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is outside its range.
    #[error("{key} {reason}")]
    #[non_exhaustive]
    Invalid {
        /// Its name in a problem file.
        key: &'static str,
        /// The rest of a sentence that starts with the key.
        reason: String,
    },
    /// A part of a typed equation or condition cannot be solved.
    #[error("{key}: {reason} (at character {})", span.start + 1)]
    #[non_exhaustive]
    InText {
        /// `equation` or `conditions`.
        key: &'static str,
        /// The cause and, where there is one, the mend.
        reason: String,
        /// The place in that key's text, counted in characters.
        span: Range<usize>,
    },
    /// A datum is undefined or infinite.
    #[error("{key} is not finite at {place}")]
    #[non_exhaustive]
    NotFinite {
        /// Its name in a problem file.
        key: &'static str,
        /// Such as `x = 1, t = 0.5`.
        place: String,
    },
    /// The estimated memory or work is beyond the limits.
    #[error("{0}")]
    TooLarge(String),
    /// The discrete system is singular, its solution overflows, or an iteration does not converge.
    #[error("the result cannot be trusted: {0}")]
    Unsolvable(String),
    /// Newton's method found no solution of a nonlinear problem, or the solution ends before the end time.
    #[error("no solution was found: {0}")]
    NotFound(String),
}

impl Error {
    pub(crate) fn invalid(key: Key, reason: impl Into<String>) -> Self {
        Self::Invalid { key: key.name(), reason: reason.into() }
    }

    /// For what is no key of a file, such as the place that is asked for.
    pub(crate) fn invalid_argument(name: &'static str, reason: impl Into<String>) -> Self {
        Self::Invalid { key: name, reason: reason.into() }
    }

    pub(crate) fn singular() -> Self {
        let cause = "the problem is singular, or too close to that for double precision. It has no solution or many, \
                     as at a resonance, or it is exponentially ill-conditioned";
        Self::Unsolvable(cause.into())
    }

    pub(crate) fn in_text(key: Key, span: Range<usize>, reason: impl Into<String>) -> Self {
        Self::InText { key: key.name(), reason: reason.into(), span }
    }

    pub(crate) fn not_finite(key: Key, x: Point, t: Option<f64>) -> Self {
        let short = rounded(x.rounded(), DIGITS);
        let mut place = if x.offset() != 0.0 && (short == x.anchor() || x.offset().abs() < SMALL_OFFSET) {
            format!("x = {} {} {:.2e}", x.anchor(), if x.offset() < 0.0 { '−' } else { '+' }, x.offset().abs())
        } else {
            format!("x = {short}")
        };
        if let Some(t) = t {
            place += &format!(", t = {}", rounded(t, DIGITS));
        }
        Self::NotFinite { key: key.name(), place }
    }

    /// The setting or datum to mend, where there is one.
    pub fn key(&self) -> Option<&'static str> {
        match self {
            Self::Invalid { key, .. } | Self::InText { key, .. } | Self::NotFinite { key, .. } => Some(key),
            _ => None,
        }
    }
}

/// For a linear problem that is singular on any cells.
pub(crate) fn unfixed() -> Error {
    let cause = "the conditions do not fix one solution. There is none or there are many, as where they repeat each other, \
                 where a constant can be added, or at a resonance; or the problem is too close to that for double precision";
    Error::Unsolvable(cause.into())
}
