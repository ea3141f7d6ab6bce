//! What the errors of a study are distances from.

use serde::{Deserialize, Serialize};

/// The kind of an error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Measure {
    /// The distance from the exact solution, or from a checked reference.
    #[default]
    True,
    /// The distance from the same method with each cell and step halved. At order p it is about 1 − 2⁻ᵖ of the true
    /// error, and it says nothing of what both meshes miss.
    TwoMesh,
}

impl Measure {
    /// Every choice, in the order in which they are offered.
    pub const ALL: &[Self] = &[Self::True, Self::TwoMesh];

    /// Its word on the command line and in tables.
    pub fn word(self) -> &'static str {
        match self {
            Self::True => "true",
            Self::TwoMesh => "two-mesh",
        }
    }
}
