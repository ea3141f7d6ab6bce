//! The measures of refinement that a rate can refer to.

use serde::{Deserialize, Serialize};

/// What rates refer to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Against {
    /// The number of cells.
    N,
    /// N/ln N, in which a Shishkin mesh shows its full order.
    NOverLnN,
    /// H of a Durán mesh.
    H,
    /// T/M.
    Tau,
    /// The degree. The rate is then b in exp(−b·k).
    Degree,
}

impl Against {
    /// Every choice, in the order in which they are offered.
    pub const ALL: &[Self] = &[Self::N, Self::NOverLnN, Self::H, Self::Tau, Self::Degree];

    /// Its word on the command line and in links.
    pub fn word(self) -> &'static str {
        match self {
            Self::N => "n",
            Self::NOverLnN => "n-ln-n",
            Self::H => "h",
            Self::Tau => "tau",
            Self::Degree => "k",
        }
    }

    /// How captions and messages write it.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::N => "N",
            Self::NOverLnN => "N/ln N",
            Self::H => "H",
            Self::Tau => "τ",
            Self::Degree => "k",
        }
    }
}
