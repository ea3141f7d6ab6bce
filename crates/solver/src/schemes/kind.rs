//! The schemes that a method can name, and what each has to say of itself.

use super::collocation;
use super::{central, fitted, galerkin, supg, upwind};
use crate::layers::Frozen;
use serde::{Deserialize, Serialize};

/// Below this, L(z) = z/3 has a smaller error than the difference of its two terms.
const SMALL_PECLET: f64 = 1e-4;

/// Each scheme has a file, and a line in the list of [`SchemeKind`].
pub(crate) struct SchemeDefinition {
    pub word: &'static str,
    pub name: &'static str,
    pub rule: SchemeRule,
}

#[derive(Clone, Copy)]
pub(crate) enum SchemeRule {
    Galerkin,
    /// Each test function v gains this multiple of h·v′, given the coefficients, h and k.
    Streamline(fn(Frozen, f64, f64) -> f64),
    Differences(Stencil),
}

/// How differences read u′ at a node. They all take u″ as the difference of its two slopes over the mean width h̄.
#[derive(Clone, Copy)]
pub(crate) struct Stencil {
    /// The share of the right cell's slope, given the signed Péclet number c·h̄/2d and the widths of the two cells.
    pub inside: fn(f64, [f64; 2]) -> f64,
    /// Where a condition holds the slope, the equation holds at the end too, on half a cell. This is the share of that
    /// cell's slope in u′, beside the condition's, given the Péclet number of the flow into the domain. Without it,
    /// the condition reads the cell's slope.
    pub at_an_end: Option<fn(f64) -> f64>,
}

/// coth z − 1/z, which goes from central at 0 to upwind at ±∞.
pub(super) fn langevin(z: f64) -> f64 {
    if z.abs() < SMALL_PECLET { z / 3.0 } else { z.tanh().recip() - z.recip() }
}

macro_rules! scheme_kinds {
    ($(#[doc = $doc:literal] $kind:ident in $file:ident,)*) => {
        /// The discretisation in space.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum SchemeKind {
            #[default]
            $(#[doc = $doc] $kind,)*
            /// For a problem that [is collocated](crate::Problem::is_collocated), which has no choice.
            Collocation,
        }

        impl SchemeKind {
            /// Every scheme that can be chosen. The page, the program and the npm package offer what stands here.
            pub const ALL: &[Self] = &[$(Self::$kind),*];

            pub(crate) fn definition(self) -> &'static SchemeDefinition {
                match self {
                    $(Self::$kind => &$file::DEFINITION,)*
                    Self::Collocation => &collocation::DEFINITION,
                }
            }
        }
    };
}

scheme_kinds! {
    /** Continuous elements. */ Galerkin in galerkin,
    /** The same, with streamline diffusion. */ Supg in supg,
    /** Central differences. */ Central in central,
    /** Differences against the flow. */ Upwind in upwind,
    /** The exponentially fitted differences of Il'in, Allen and Southwell. */ Fitted in fitted,
}

impl SchemeKind {
    /// Its word in a problem file.
    pub fn word(self) -> &'static str {
        self.definition().word
    }

    /// Its name for people.
    pub fn name(self) -> &'static str {
        self.definition().name
    }

    /// Whether it has values at the nodes only. They are joined by lines. In time, q = 0 is then backward Euler and
    /// q = 1 is Crank–Nicolson.
    pub fn is_differences(self) -> bool {
        self.stencil().is_some()
    }

    pub(crate) fn stencil(self) -> Option<Stencil> {
        if let SchemeRule::Differences(stencil) = self.definition().rule { Some(stencil) } else { None }
    }
}
