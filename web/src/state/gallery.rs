//! The gallery: every preset, grouped by what one sees, at an ε at which one sees it.

use super::presets;
use super::words::Axis;
use layerlab_setup::{Key, Preset, Setup};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Exhibit {
    pub preset: &'static str,
    eps: &'static str,
    axis: Axis,
}

pub struct Group {
    pub title: &'static str,
    pub exhibits: &'static [Exhibit],
}

const fn at(preset: &'static str, eps: &'static str) -> Exhibit {
    Exhibit { preset, eps, axis: Axis::Linear }
}

const fn without_eps(preset: &'static str) -> Exhibit {
    at(preset, "")
}

/// For layers of very different widths, which no ε shows together at true scale.
const fn stretched(preset: &'static str, eps: &'static str) -> Exhibit {
    Exhibit { preset, eps, axis: Axis::Stretched }
}

/// What the page opens on.
pub const OPENING: Exhibit = at("paper", "0.02");

pub const GROUPS: &[Group] = &[
    Group {
        title: "Boundary layers",
        exhibits: &[
            at("textbook", "0.01"),
            at("cash-14", "0.015"),
            at("robin", "1e-4"),
            at("jump-source", "0.005"),
            at("cold-start", "0.01"),
            at("manufactured", "0.01"),
            at("carrier", "0.01"),
            at("carrier-spike", "0.01"),
        ],
    },
    Group {
        title: "Convection",
        exhibits: &[at("convection", "0.02"), at("wiggles", "0.005"), stretched("two-parameters", "1e-8")],
    },
    Group {
        title: "Turning points",
        exhibits: &[
            at("turning-point", "1e-4"),
            at("twin-layers", "0.01"),
            at("corner-layer", "4e-4"),
            at("stein", "0.2"),
        ],
    },
    Group { title: "Shocks", exhibits: &[at("shock", "0.01"), at("burgers", "0.005")] },
    Group { title: "Joints and rings", exhibits: &[at("contact", "0.025"), at("ring", "0.05")] },
    Group {
        title: "Systems and higher orders",
        exhibits: &[
            stretched("layer-in-layer", "1e-6"),
            at("beam", "0.05"),
            at("clamped-beam", "0.03"),
            without_eps("blasius"),
        ],
    },
    Group {
        title: "Oscillations and memory",
        exhibits: &[at("van-der-pol", "0.03"), at("memory", "0.01"), at("telegraph", "1")],
    },
    Group {
        title: "Eigenvalues and unknown constants",
        exhibits: &[at("quantum-well", "1"), without_eps("bessel"), without_eps("travelling-wave")],
    },
    Group {
        title: "Shifts and delays",
        exhibits: &[
            OPENING,
            at("constant-shift", "0.02"),
            at("echoes", "0.008"),
            at("small-shift", "0.02"),
            at("two-shifts", "0.01"),
            at("no-interior-layer", "0.01"),
            at("oscillating-history", "0.01"),
            at("delay", "0.01"),
            at("varying", "0.01"),
            at("paper-history", "0.02"),
            at("paper-ramp", "0.02"),
            at("paper-history-ramp", "0.02"),
            at("paper-stationary", "0.02"),
        ],
    },
];

pub fn exhibits() -> impl Iterator<Item = &'static Exhibit> {
    GROUPS.iter().flat_map(|group| group.exhibits)
}

impl Exhibit {
    pub fn setup(self) -> Setup {
        let mut setup = Preset::named(self.preset).expect("a test opens every exhibit").setup();
        setup.put(Key::Eps, self.eps);
        presets::with_graded_cap(setup)
    }

    pub fn axis(self) -> Axis {
        self.axis
    }

    pub fn is_stretched(self) -> bool {
        self.axis == Axis::Stretched
    }
}
