//! Lists of numbers and their ranges.

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::ops::Deref;

/// Values below this count as zero: the step between their ticks would underflow.
const AS_GOOD_AS_ZERO: f64 = 1e-290;
/// A range narrower than this share of its values holds little but round-off.
const FLAT: f64 = 1e-9;
/// A range stays within this, so that its length does not overflow.
const LARGEST_END: f64 = 1e307;

/// Bulk numbers. They are serialised as one run of bytes, which a worker can transfer as a typed array.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Numbers(pub Vec<f64>);

impl Deref for Numbers {
    type Target = [f64];
    fn deref(&self) -> &[f64] {
        &self.0
    }
}

impl FromIterator<f64> for Numbers {
    fn from_iter<I: IntoIterator<Item = f64>>(numbers: I) -> Self {
        Self(numbers.into_iter().collect())
    }
}

impl Serialize for Numbers {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self.iter().map(|number| number.to_le_bytes()).collect::<Vec<_>>().as_flattened())
    }
}

impl<'de> Deserialize<'de> for Numbers {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bytes = serde_bytes::ByteBuf::deserialize(deserializer)?;
        Ok(bytes.as_chunks::<8>().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect())
    }
}

/// The least and the greatest finite value; [0, 0] if there is none.
pub(crate) fn extent<'a>(values: impl IntoIterator<Item = &'a f64>) -> [f64; 2] {
    let finite = values.into_iter().filter(|value| value.is_finite()).map(|&value| [value; 2]);
    // In wasm, `min` and `max` are calls that look out for NaN.
    let wider =
        |a: [f64; 2], b: [f64; 2]| [if b[0] < a[0] { b[0] } else { a[0] }, if b[1] > a[1] { b[1] } else { a[1] }];
    finite.reduce(wider).unwrap_or([0.0; 2])
}

/// The range with a margin of `share` of its size at each end, and never so narrow that round-off fills it.
pub(crate) fn padded([low, high]: [f64; 2], share: f64) -> [f64; 2] {
    let size = low.abs().max(high.abs());
    let margin = if size < AS_GOOD_AS_ZERO {
        1.0
    } else if high - low < FLAT * size {
        0.1 * size
    } else {
        share * high - share * low
    };
    [(low - margin).max(-LARGEST_END), (high + margin).min(LARGEST_END)]
}

/// The share of the range at which `value` lies.
pub(crate) fn share([low, high]: [f64; 2], value: f64) -> f64 {
    (value - low) / (high - low)
}

/// `count` + 1 evenly spaced numbers from 0 to 1.
pub(crate) fn shares(count: usize) -> impl DoubleEndedIterator<Item = f64> + Clone {
    (0..=count).map(move |i| i as f64 / count as f64)
}
