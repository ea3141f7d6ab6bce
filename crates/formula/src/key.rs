//! The keys of a problem file, and the one place that spells them. They are in this crate since a typed text is read
//! into keys.

use std::fmt;

/// Declares the enum, its spellings, and the list of each table of the file.
macro_rules! keys {
    ($($(#[$doc:meta])* $table:ident { $($key:ident = $name:literal,)* })*) => {
        /// A key of a problem file.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Key {
            $($(#[doc = concat!("`", $name, "`")] $key,)*)*
        }

        impl Key {
            $($(#[$doc])* pub const $table: &[Self] = &[$(Self::$key),*];)*

            /// Its spelling in a file.
            pub const fn name(self) -> &'static str {
                match self {
                    $($(Self::$key => $name,)*)*
                }
            }
        }
    };
}

keys! {
    /// Those at the top of a file. They change no number.
    DESCRIPTION {
        Title = "title",
        Note = "note",
        Source = "source",
    }
    /// Those under `[problem]`.
    PROBLEM {
        Equation = "equation",
        Conditions = "conditions",
        Variable = "variable",
        Domain = "domain",
        Shift = "shift",
        Eps = "eps",
        EndTime = "end_time",
        A = "a",
        B = "b",
        F = "f",
        History = "history",
        Right = "right",
        Initial = "initial",
        LayerPoints = "layer_points",
        Exact = "exact",
        Guess = "guess",
        GuessEps = "guess_eps",
        Mode = "mode",
    }
    /// Those under `[method]`.
    METHOD {
        Tolerance = "tolerance",
        Scheme = "scheme",
        Mesh = "mesh",
        Cells = "cells",
        DuranH = "duran_h",
        MeshEps = "mesh_eps",
        Cap = "cap",
        K = "k",
        Q = "q",
        Steps = "steps",
        Weight = "weight",
        Sigma = "sigma",
        Alpha = "alpha",
        Gamma = "gamma",
        AsPublished = "as_published",
        CornerGrading = "corner_grading",
        TimeGrading = "time_grading",
        SpaceGrading = "space_grading",
    }
}

impl Key {
    /// With `equation` and none of these, a solve adapts to a tolerance.
    pub const BY_HAND: &[Self] = &[Self::Mesh, Self::Cells, Self::K, Self::Q, Self::Steps, Self::Weight, Self::Scheme];

    /// All keys, in the order in which a file is written.
    pub fn all() -> impl Iterator<Item = Self> {
        [Self::DESCRIPTION, Self::PROBLEM, Self::METHOD].into_iter().flatten().copied()
    }

    /// The key with exactly this [name](Self::name).
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|key| key.name() == name)
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
