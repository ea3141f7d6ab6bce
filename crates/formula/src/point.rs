//! Numbers held as a large part plus a small one, and arithmetic that keeps the two apart.

use serde::{Deserialize, Serialize};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// Two anchors this close, relative to their size, are the same number typed or computed in two ways.
const SAME: f64 = 4.0 * f64::EPSILON;
/// A summand this much smaller than the other is an offset, as in `1 - 2*eps`.
const SMALL_SUMMAND: f64 = 1e-5;
/// An offset above this share of its anchor gains nothing from being kept apart.
const LARGE_OFFSET: f64 = 1.0 / 16.0;

/// The place `anchor + offset`. The offset may be far below the spacing of doubles at the anchor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Point {
    anchor: f64,
    offset: f64,
}

impl Point {
    /// The place `offset` to the right of `anchor`, with the two kept apart.
    pub const fn new(anchor: f64, offset: f64) -> Self {
        Self { anchor, offset }
    }

    /// The large part, such as the layer point that the place is near.
    pub fn anchor(self) -> f64 {
        self.anchor
    }

    /// The small part: the signed distance from the anchor.
    pub fn offset(self) -> f64 {
        self.offset
    }

    /// The nearest double.
    pub fn rounded(self) -> f64 {
        self.anchor + self.offset
    }

    /// The point `distance` further right, on the same anchor.
    pub fn moved(self, distance: f64) -> Self {
        Self::new(self.anchor, self.offset + distance)
    }

    /// `self − origin`, accurate where the two share an anchor.
    pub fn distance_from(self, origin: Self) -> f64 {
        (self.anchor - origin.anchor) + (self.offset - origin.offset)
    }

    /// Folds an offset that is not small into the anchor.
    pub(crate) fn settled(self) -> Self {
        if self.offset.abs() <= LARGE_OFFSET * self.anchor.abs() { self } else { self.rounded().into() }
    }

    /// A result in two parts, or `plain` where the parts overflowed.
    pub(crate) fn or_plain(anchor: f64, offset: f64, plain: impl FnOnce() -> f64) -> Self {
        if anchor.is_finite() && offset.is_finite() { Self::new(anchor, offset).settled() } else { plain().into() }
    }

    /// Zero for a value that is only the rounding error of a number of size `scale`.
    pub(crate) fn snap(value: f64, scale: f64) -> f64 {
        if value.abs() <= SAME * scale.abs() && scale.is_finite() { 0.0 } else { value }
    }
}

impl From<f64> for Point {
    fn from(anchor: f64) -> Self {
        Self::new(anchor, 0.0)
    }
}

impl Neg for Point {
    type Output = Self;
    fn neg(self) -> Self {
        Self::new(-self.anchor, -self.offset)
    }
}

/// Anchors that cancel to within a few ulps cancel exactly.
impl Add for Point {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let (large, small) = if self.anchor.abs() >= other.anchor.abs() { (self, other) } else { (other, self) };
        let sum = if small.anchor.abs() < SMALL_SUMMAND * large.anchor.abs() {
            large.moved(small.rounded())
        } else {
            Self::new(Self::snap(large.anchor + small.anchor, large.anchor), large.offset + small.offset)
        };
        sum.settled()
    }
}

impl Sub for Point {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Point {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let offset = self.anchor * other.offset + self.offset * other.rounded();
        Self::or_plain(self.anchor * other.anchor, offset, || self.rounded() * other.rounded())
    }
}

impl Div for Point {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        let quotient = self.anchor / other.anchor;
        let offset = (self.offset - quotient * other.offset) / other.rounded();
        Self::or_plain(quotient, offset, || self.rounded() / other.rounded())
    }
}
