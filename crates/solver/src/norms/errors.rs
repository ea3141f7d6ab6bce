//! The norms, and what a measurement gives.

use serde::{Deserialize, Serialize};
use std::ops::Index;

/// The norms of a study. All but `Max` and `Nodal` carry the method's weight β.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Norm {
    /// ‖·‖_β in L²(0, T).
    L2,
    /// (ε²‖∂ₓ·‖²_β + γ‖·‖²_β)^½ in L²(0, T).
    Triple,
    /// The supremum of ‖·‖_β over time.
    SupL2,
    /// The triple norm, summed with the Radau rule of each step.
    TripleQ,
    /// The largest absolute value.
    Max,
    /// The largest absolute value at the nodes of the mesh, at the ends of the steps.
    Nodal,
}

impl Norm {
    /// The norms that every study's CSV has, in the order of its columns.
    pub const ALL: &[Self] = &[Self::L2, Self::Triple, Self::SupL2, Self::TripleQ, Self::Max];

    /// Every norm that can be asked for.
    pub const OFFERED: &[Self] = &[Self::L2, Self::Triple, Self::SupL2, Self::TripleQ, Self::Max, Self::Nodal];

    /// Whether it is a largest value, and no integral.
    pub fn is_pointwise(self) -> bool {
        matches!(self, Self::Max | Self::Nodal)
    }

    /// Its column in a study's CSV.
    pub fn word(self) -> &'static str {
        match self {
            Self::L2 => "l2",
            Self::Triple => "triple",
            Self::SupL2 => "sup_l2",
            Self::TripleQ => "triple_q",
            Self::Max => "max",
            Self::Nodal => "nodal",
        }
    }
}

/// One number for each [`Norm`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Norms([f64; 6]);

impl Norms {
    /// Asks `value` for each norm.
    pub fn from_fn(value: impl Fn(Norm) -> f64) -> Self {
        Self(std::array::from_fn(|index| value(Norm::OFFERED[index])))
    }
}

impl Index<Norm> for Norms {
    type Output = f64;
    fn index(&self, norm: Norm) -> &f64 {
        &self.0[norm as usize]
    }
}

/// The part of the squared error that lies in one layer, or in none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Share {
    /// `None` for the smooth part. A layer reaches eight of its widths, and at most a quarter of the way to the next point.
    pub layer_point: Option<f64>,
    /// Of the squared L² norm, from 0 to 1.
    pub l2: f64,
    /// Of the squared triple norm, from 0 to 1.
    pub triple: f64,
}

/// The distance of a solution from the truth.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Errors {
    /// In each norm.
    pub norms: Norms,
    /// Below these sizes, round-off shows in the leading digits of an error.
    pub round_off: Norms,
    /// That of each layer point, and then that of the smooth part.
    pub shares: Vec<Share>,
    /// What an exact solution may add to the errors between the quadrature points.
    pub unseen: Norms,
    /// max |U|.
    pub(super) size: f64,
    /// The square root of the domain's length times the end time.
    pub(super) root_of_area: f64,
}

impl Errors {
    /// About the norms of a smooth error that has this height everywhere.
    pub fn norms_of_height(&self, height: f64) -> Norms {
        Norms::from_fn(|norm| if norm.is_pointwise() { height } else { height * self.root_of_area })
    }

    /// With those of another unknown.
    pub(super) fn joined(mut self, other: &Self) -> Self {
        let joined = |own: Norms, others: Norms| {
            Norms::from_fn(|norm| {
                if norm.is_pointwise() { own[norm].max(others[norm]) } else { own[norm].hypot(others[norm]) }
            })
        };
        let norms = joined(self.norms, other.norms);
        let part = |norm: Norm| (self.norms[norm] / norms[norm].max(f64::MIN_POSITIVE)).powi(2);
        let [l2, triple] = [Norm::L2, Norm::Triple].map(part);
        for (own, others) in self.shares.iter_mut().zip(&other.shares) {
            own.l2 = l2 * own.l2 + (1.0 - l2) * others.l2;
            own.triple = triple * own.triple + (1.0 - triple) * others.triple;
        }
        Self {
            norms,
            round_off: joined(self.round_off, other.round_off),
            unseen: joined(self.unseen, other.unseen),
            size: self.size.max(other.size),
            ..self
        }
    }

    /// The height of a further error that would change none of these norms by more than a percent.
    pub(super) fn negligible_height(&self) -> f64 {
        0.01 * self.norms[Norm::Max].min(self.norms[Norm::L2] / self.root_of_area).max(self.round_off[Norm::Max])
    }
}

/// How `L2` and `Triple` are integrated over time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TimeRule {
    /// To full accuracy.
    Full,
    /// Gauss with 2q + 1 points on each step, which reproduces the paper's numbers.
    Published,
    /// As `Published`, and faster: the other norms are not sampled, and are NaN.
    PublishedOnly,
}
