//! The one error of this crate and of those above it.

use crate::Key;
use layerlab_formula::ParseError;
use serde::{Deserialize, Serialize};
use std::fmt;
use std::ops::Range;

/// What is wrong with a setup, in words for its author.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SetupError {
    /// The cause and, where there is one, the mend.
    pub message: String,
    /// The key or parameter to mend.
    pub key: Option<String>,
    /// The place in that key's text, counted in characters.
    pub span: Option<Range<usize>>,
    /// What a program may go by. The wording of the message is not fixed.
    #[serde(default)]
    pub kind: ErrorKind,
    /// The message without its key and its place, where those are not part of the sentence.
    #[serde(default)]
    pub(crate) cause: Option<String>,
}

/// The mistakes that call for an answer of their own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A formula has an unknown name that is close to a known one.
    Misspelling,
    /// Any other mistake.
    #[default]
    Other,
}

impl ErrorKind {
    pub(crate) fn of(error: &ParseError) -> Self {
        if error.suggestion.is_some() { Self::Misspelling } else { Self::Other }
    }
}

impl SetupError {
    /// An error that points at no key.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), key: None, span: None, kind: ErrorKind::Other, cause: None }
    }

    /// The message is the key followed by `reason`.
    pub fn about(key: &str, reason: impl fmt::Display) -> Self {
        Self { key: Some(key.into()), ..Self::new(format!("{key} {reason}")) }
    }

    /// The message is `key: cause`.
    pub(crate) fn within(key: &str, span: Option<Range<usize>>, cause: &str) -> Self {
        Self { key: Some(key.into()), span, cause: Some(cause.into()), ..Self::new(format!("{key}: {cause}")) }
    }

    /// The key to mend, where [`Self::key`] names one.
    pub fn blamed(&self) -> Option<Key> {
        Key::named(self.key.as_deref()?)
    }

    /// An error of a [`crate::Reading`], with the line and the characters of `text` that it points at in its message.
    pub(crate) fn quoting(self, text: &str) -> Self {
        let Some(span) = self.span.clone().filter(|_| self.key.as_deref() == Some("text")) else { return self };
        let before: String = text.chars().take(span.start).collect();
        let typed: String = text.chars().skip(span.start).take(span.len()).collect();
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        let line = if text.trim().contains('\n') {
            format!("line {}, ", before.matches('\n').count() + 1)
        } else {
            String::new()
        };
        let quote = if typed.trim().is_empty() { String::new() } else { format!(": {}", crate::text::quoted(&typed)) };
        Self { message: format!("{} (at {line}character {column}{quote})", self.message), ..self }
    }

    pub(crate) fn missing(key: Key) -> Self {
        Self::about(key.name(), "is missing; give it under [problem]")
    }

    pub(crate) fn in_formula(key: &str, text: &str, error: &ParseError) -> Self {
        // TOML reads the start of \frac, \tan, \beta and \epsilon as one control character.
        let has_lost_backslash = text.contains(['\x0c', '\t', '\x08', '\x1b']);
        let hint = if has_lost_backslash { ". In a file, put LaTeX in 'single quotes'" } else { "" };
        Self {
            message: format!("{key}: {error}{hint}"),
            kind: ErrorKind::of(error),
            ..Self::within(key, Some(error.span.clone()), &error.message)
        }
    }
}

impl From<layerlab_solver::Error> for SetupError {
    fn from(error: layerlab_solver::Error) -> Self {
        let message = error.to_string();
        match error {
            layerlab_solver::Error::InText { key, reason, span, .. } => {
                Self { message, ..Self::within(key, Some(span), &reason) }
            }
            _ => Self { key: error.key().map(String::from), ..Self::new(message) },
        }
    }
}

impl fmt::Display for SetupError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for SetupError {}
