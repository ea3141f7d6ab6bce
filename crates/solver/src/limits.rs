//! The limits that several parts share, and the refusal of a setting outside its range.

use crate::{Error, Key};
use std::ops::RangeInclusive;

pub(crate) const MAX_K: usize = 10;
/// On the spectral mesh. By this degree the error of a layer has fallen to round-off.
pub(crate) const MAX_SPECTRAL_K: usize = 32;
pub(crate) const MAX_Q: usize = 9;
/// Of a derivative in x, and in t.
pub(crate) const MAX_ORDER: usize = 6;
pub(crate) const MAX_ORDER_IN_TIME: usize = 2;
pub(crate) const EPS: RangeInclusive<f64> = 1e-30..=100.0;
pub(crate) const TOLERANCE: RangeInclusive<f64> = 1e-15..=0.1;

/// A number as people write it.
pub(crate) fn text(value: f64) -> String {
    if value == 0.0 || (1e-3..=1e6).contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") }
}

pub(crate) fn within(key: Key, value: Option<f64>, range: RangeInclusive<f64>) -> Result<(), Error> {
    match value {
        Some(value) if !range.contains(&value) => {
            let [from, to, value] = [*range.start(), *range.end(), value].map(text);
            Err(Error::invalid(key, format!("must be from {from} to {to}, not {value}")))
        }
        _ => Ok(()),
    }
}

pub(crate) fn count_within(key: Key, value: Option<usize>, from: usize, to: usize) -> Result<(), Error> {
    within(key, value.map(|value| value as f64), from as f64..=to as f64)
}
