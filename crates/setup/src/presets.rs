//! The one catalogue of presets, for the page, the program and the tests.

use crate::text::{folded, nearest, quoted};
use crate::{Setup, SetupError};

/// A problem file that comes with Layerlab.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Preset {
    /// What `layerlab presets` and lessons call it.
    pub name: &'static str,
    /// Its problem file.
    pub file: &'static str,
}

macro_rules! presets {
    ($($name:literal)*) => { &[$(Preset { name: $name, file: include_str!(concat!("../presets/", $name, ".toml")) }),*] };
}

impl Preset {
    /// The first is the paper's example.
    pub const ALL: &[Self] = presets!(
        "paper" "paper-history" "paper-ramp" "paper-history-ramp" "paper-stationary" "textbook" "constant-shift"
        "echoes" "no-interior-layer" "jump-source" "manufactured" "oscillating-history" "varying" "cold-start" "cash-14"
        "convection" "turning-point" "two-parameters" "robin" "two-shifts" "stein" "shock" "carrier" "carrier-spike"
        "burgers" "layer-in-layer" "delay" "wiggles" "twin-layers" "corner-layer" "small-shift" "beam"
        "clamped-beam" "blasius" "van-der-pol" "memory" "telegraph" "quantum-well" "bessel" "travelling-wave" "contact"
        "ring"
    );

    /// The preset of that name, in any case. The error names the nearest.
    pub fn named(name: &str) -> Result<Self, SetupError> {
        Self::ALL.iter().copied().find(|preset| folded(preset.name) == folded(name)).ok_or_else(|| {
            let nearest = nearest(name, Self::ALL.iter().map(|preset| preset.name));
            SetupError::new(format!("there is no preset {}; the nearest is `{nearest}`", quoted(name)))
        })
    }

    /// Its file, read.
    pub fn setup(self) -> Setup {
        Setup::from_toml(self.file).expect("a test reads every preset")
    }
}
