//! Meshes in space. In the paper's class they have the period of the shift, so that it maps each cell onto a cell.

mod bakhvalov;
mod bakhvalov_s;
mod duran;
mod geometric;
mod grading;
mod nodes;
mod s_type;
mod shishkin;
mod spectral;
mod tree;
mod uniform;

pub(crate) use geometric::Geometric;
use grading::Family;
pub(crate) use grading::{Division, Flank, Grading, Kinks, Request};
pub use nodes::Mesh;
pub use s_type::Cap;
pub(crate) use tree::{FINEST_CELL, SMALLEST_CELL, Span, Tree};

use serde::{Deserialize, Serialize};

macro_rules! mesh_kinds {
    ($(#[doc = $doc:literal] $kind:ident in $file:ident,)*) => {
        /// The family of meshes in space.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum MeshKind {
            $(#[doc = $doc] $kind,)*
        }

        impl MeshKind {
            /// Every family. The page, the program and the npm package offer what stands here.
            pub const ALL: &[Self] = &[$(Self::$kind),*];

            pub(crate) fn family(self) -> &'static Family {
                match self {
                    $(Self::$kind => &$file::FAMILY,)*
                }
            }
        }
    };
}

// A new family goes last, since programs may count on the order.
mesh_kinds! {
    /** Equal cells in the layer, and equal cells outside it. */ Shishkin in shishkin,
    /** As Shishkin's, with graded cells in the layer. */ BakhvalovS in bakhvalov_s,
    /** Cells that grow by the factor 1 + H. */ Duran in duran,
    /** Equal cells. */ Uniform in uniform,
    /** Bakhvalov's original: graded cells that pass smoothly into equal ones. */ Bakhvalov in bakhvalov,
    /** One cell for each layer, whatever N is; the degree is raised instead. */ Spectral in spectral,
}

impl MeshKind {
    /// Its word in a problem file.
    pub fn word(self) -> &'static str {
        self.family().word
    }

    /// Its name for people.
    pub fn name(self) -> &'static str {
        self.family().name
    }

    /// Whether it has transition points.
    pub fn is_s_type(self) -> bool {
        self.family().is_s_type
    }

    /// Whether σ says how far its fine cells reach.
    pub fn uses_sigma(self) -> bool {
        self.family().uses_sigma
    }
}
