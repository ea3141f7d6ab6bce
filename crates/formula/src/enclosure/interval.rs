//! Intervals whose ends are [`Point`]s, so that they may be far narrower than the spacing of doubles.
//! They are not rounded outwards: they are to find features, not to prove digits.

use crate::Point;

#[derive(Clone, Copy, Debug)]
pub(super) struct Interval {
    pub low: Point,
    pub high: Point,
}

fn is_below(a: Point, b: Point) -> bool {
    if a.anchor() == b.anchor() { a.offset() < b.offset() } else { a.distance_from(b) < 0.0 }
}

impl Interval {
    pub const EVERYTHING: Self = Self { low: Point::new(f64::NEG_INFINITY, 0.0), high: Point::new(f64::INFINITY, 0.0) };

    /// Between two points in any order. An undefined one may be anything.
    pub fn between(a: Point, b: Point) -> Self {
        if a.rounded().is_nan() || b.rounded().is_nan() {
            Self::EVERYTHING
        } else if is_below(b, a) {
            Self { low: b, high: a }
        } else {
            Self { low: a, high: b }
        }
    }

    pub fn hull(self, other: Self) -> Self {
        Self {
            low: if is_below(other.low, self.low) { other.low } else { self.low },
            high: if is_below(self.high, other.high) { other.high } else { self.high },
        }
    }

    pub fn with(self, value: f64) -> Self {
        self.hull(Self::between(value.into(), value.into()))
    }

    pub fn ends(self) -> [f64; 2] {
        [self.low.rounded(), self.high.rounded()]
    }

    pub fn is_point(self) -> bool {
        self.low == self.high
    }

    pub fn width(self) -> f64 {
        if self.is_point() { 0.0 } else { self.high.distance_from(self.low).max(0.0) }
    }

    /// The greatest absolute value.
    pub fn size(self) -> f64 {
        self.low.rounded().abs().max(self.high.rounded().abs())
    }

    /// Zero where it holds `value`.
    pub fn distance_to(self, value: f64) -> f64 {
        self.low.distance_from(value.into()).max(-self.high.distance_from(value.into())).max(0.0)
    }

    pub fn straddles_zero(self) -> bool {
        self.low.rounded() < 0.0 && self.high.rounded() > 0.0
    }

    /// The part within `limits`, which an overestimate may have left.
    pub fn clamped(self, [least, most]: [f64; 2]) -> Self {
        let clamp = |end: Point| match end.rounded() {
            value if value < least => least.into(),
            value if value > most => most.into(),
            _ => end,
        };
        Self { low: clamp(self.low), high: clamp(self.high) }
    }

    /// The image under a monotone function.
    pub fn map(self, function: impl Fn(Point) -> Point) -> Self {
        Self::between(function(self.low), function(self.high))
    }

    pub fn plus(self, other: Self) -> Self {
        Self::between(self.low + other.low, self.high + other.high)
    }

    pub fn times(self, other: Self) -> Self {
        let by = |factor: Point| {
            self.map(|end| if end.rounded() == 0.0 || factor.rounded() == 0.0 { 0.0.into() } else { end * factor })
        };
        if other.is_point() { by(other.low) } else { by(other.low).hull(by(other.high)) }
    }
}
