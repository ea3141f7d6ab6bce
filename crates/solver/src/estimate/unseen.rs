//! What data between the samples may add to u. Interval arithmetic bounds the height h that a datum may hide on a box,
//! and the equation with frozen coefficients turns that into an effect h/ρ, where ρ is its [`Resistance`]. Each backend
//! searches its own kind of mesh with these.

use crate::Key;
use crate::layers::Frozen;
use crate::model::JUST_BESIDE;
use layerlab_formula::Enclosure;

/// Towards a point where a datum has no bound, each piece is this share of the one before.
pub(crate) const CLOSING_IN: f64 = 0.125;
/// So many such pieces pass the thinnest layer.
const PIECES: i32 = 80;

/// The most that data between the samples may add to u, and where.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unseen {
    pub effect: f64,
    /// Of the datum.
    pub key: Key,
    pub x: f64,
    pub t: f64,
}

impl Default for Unseen {
    fn default() -> Self {
        Self { effect: 0.0, key: Key::Equation, x: 0.0, t: 0.0 }
    }
}

impl Unseen {
    pub fn greater(self, other: Self) -> Self {
        if other.effect > self.effect { other } else { self }
    }
}

/// What holds u back against a source on a short stretch.
#[derive(Clone, Copy)]
pub(crate) struct Resistance {
    /// max(a, 0) + m/τ.
    pub reaction: f64,
    /// The speed at which a source is carried off: √(c² + 4(|a| + m/τ)·d + (d/L)²).
    pub transport: f64,
}

impl Resistance {
    pub const UNBOUNDED: Self = Self { reaction: f64::INFINITY, transport: f64::INFINITY };

    /// Something holds u within the `length` L.
    pub fn of(Frozen { d, c, a, mass_rate }: Frozen, length: f64) -> Self {
        let squared = c * c + 4.0 * ((a.abs() + mass_rate) * d).abs() + (d / length).powi(2);
        Self { reaction: a.max(0.0) + mass_rate, transport: squared.sqrt() }
    }

    pub fn least(self, other: Self) -> Self {
        Self { reaction: self.reaction.min(other.reaction), transport: self.transport.min(other.transport) }
    }

    /// ρ for a source of this width.
    pub fn against(self, width: f64) -> f64 {
        self.reaction.max(self.transport / width)
    }
}

/// A datum such as ln x has no bound beside its point, and yet a small effect. This sums that over geometric pieces
/// of the distances up to `whole`; it is infinite beyond `limit`. `piece` gives the datum's enclosure between two
/// distances, and what a change of it by 1 there does to u.
pub(crate) fn effect_in_pieces(
    whole: f64,
    limit: f64,
    piece: &mut dyn FnMut([f64; 2]) -> Option<(Enclosure, f64)>,
) -> f64 {
    let mut sum = 0.0;
    for index in 0..PIECES {
        let distances = [index + 1, index].map(|power| whole * CLOSING_IN.powi(power));
        let Some((enclosure, leverage)) = (distances[0] > JUST_BESIDE).then(|| piece(distances)).flatten() else {
            break;
        };
        // Only the first piece has samples of its own.
        let missed = if index == 0 { enclosure.hidden } else { enclosure.most.abs().max(enclosure.least.abs()) };
        sum += missed * leverage;
        if sum.is_nan() || sum > limit {
            return f64::INFINITY;
        }
    }
    sum
}
