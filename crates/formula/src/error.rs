//! The error of reading a formula.

use std::{fmt, ops::Range};

/// Why a formula cannot be read, and where.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ParseError {
    /// The cause and, where there is one, the mend.
    pub message: String,
    /// The place, counted in characters.
    pub span: Range<usize>,
    /// The known name that was probably meant, where the cause is an unknown one.
    pub suggestion: Option<String>,
    /// The name that has no value, where that is the cause.
    pub(crate) missing: Option<String>,
}

impl ParseError {
    pub(crate) fn new(span: Range<usize>, message: impl Into<String>) -> Self {
        Self { message: message.into(), span, suggestion: None, missing: None }
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} (at character {})", self.message, self.span.start + 1)
    }
}

impl std::error::Error for ParseError {}
