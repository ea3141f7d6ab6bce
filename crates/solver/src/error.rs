use crate::Point;

/// Why a problem was not solved.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is outside its range. `key` is its name in a problem file.
    #[error("{key} {reason}")]
    #[non_exhaustive]
    Invalid { key: &'static str, reason: String },
    /// A datum is undefined or infinite.
    #[error("{key} is not finite at {place}")]
    #[non_exhaustive]
    NotFinite { key: &'static str, place: String },
    /// The estimated memory or work is beyond the limits.
    #[error("{0}")]
    TooLarge(String),
    /// The discrete system is singular, or its solution overflows.
    #[error("the result cannot be trusted: {0}")]
    Unsolvable(String),
}

impl Error {
    pub(crate) fn invalid(key: &'static str, reason: impl Into<String>) -> Self {
        Self::Invalid { key, reason: reason.into() }
    }

    pub(crate) fn not_finite(key: &'static str, x: Point, t: Option<f64>) -> Self {
        let short = |value: f64| format!("{value:.5e}").parse().unwrap_or(value);
        let x = match short(x.rounded()) {
            rounded if x.offset() != 0.0 && (rounded == x.anchor() || x.offset().abs() < 1e-5) => {
                format!("{} {} {:.2e}", x.anchor(), if x.offset() < 0.0 { '−' } else { '+' }, x.offset().abs())
            }
            rounded => rounded.to_string(),
        };
        Self::NotFinite { key, place: t.map_or(format!("x = {x}"), |t| format!("x = {x}, t = {}", short(t))) }
    }

    /// The setting or datum to mend, where there is one.
    pub fn key(&self) -> Option<&'static str> {
        match self {
            Self::Invalid { key, .. } | Self::NotFinite { key, .. } => Some(key),
            _ => None,
        }
    }
}
