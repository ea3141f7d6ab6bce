//! The numbers of the collocation kernel. Trials on the test problems have set them.

pub(super) struct MeshOptions {
    /// Cells times the numbers of a cell, squared, are at most this: the entries of the factors.
    pub most_entries: f64,
    pub most_cells: usize,
    pub most_meshes: usize,
    /// A mode exp(μx) that decays from a layer point gets cells of the widths k/|μ| times these, and then the last again.
    pub layer_cells: [f64; 3],
    /// They reach until it has fallen by exp(−`layer_reach`), and further for its derivatives.
    pub layer_reach: f64,
    /// A mode counts as stiff from |μ|h = `stiff`·k on, and as mild below `mild`·k.
    pub stiff: f64,
    pub mild: f64,
    /// A rate above `singular`/L belongs to a singular point, and not to a layer.
    pub singular: f64,
    /// A cell is at most so many times as wide as those that a shift makes it read.
    pub wider_than_read: f64,
    /// Only cells with an indicator η > `spread`·max η are divided, since Gauss collocation spreads an error undamped.
    pub spread: f64,
    /// Refinement ends after `idle_meshes` that have not halved η, once η < `largest_noise`.
    pub idle_meshes: usize,
    pub largest_noise: f64,
    /// Two halves are joined where η < `spare`·θ/2ᵏ in both.
    pub spare: f64,
    /// Where u is not smooth, the degrees beyond the last add up to `slow_series` times the last two.
    pub slow_series: f64,
    /// A cell at a singular point is not divided once u changes by less than this share across it.
    pub negligible: f64,
}

pub(super) const MESH: MeshOptions = MeshOptions {
    most_entries: 2e7,
    most_cells: 8000,
    most_meshes: 120,
    layer_cells: [0.4, 0.8, 1.5],
    layer_reach: 38.0,
    stiff: 4.0,
    mild: 0.5,
    singular: 1e45,
    wider_than_read: 8.0,
    spread: 1e-3,
    idle_meshes: 4,
    largest_noise: 1e-6,
    spare: 0.25,
    slow_series: 3.0,
    negligible: 1e-18,
};

/// The threshold θ that each cell and step is to meet, as a share of u.
pub(super) struct AimOptions {
    /// θ₀ = `first`·tolerance, and `first_in_a_march`·tolerance where errors add up.
    pub first: f64,
    pub first_in_a_march: f64,
    /// θ ← θ·clamp(tolerance/error, `most_tightening`, `least_tightening`), down to `least`.
    pub most_tightening: f64,
    pub least_tightening: f64,
    pub least: f64,
    /// The share of θ for Newton's method.
    pub for_newton: f64,
    /// k and θ of a solution that only leads on to another, or tells a mesh where the layers are.
    pub rough_points: usize,
    pub rough: f64,
    /// With a larger indicator left, cells do not hold a solution at all.
    pub unresolved: f64,
}

pub(super) const AIM: AimOptions = AimOptions {
    first: 0.1,
    first_in_a_march: 0.03,
    most_tightening: 1e-4,
    least_tightening: 0.1,
    least: 1e-15,
    for_newton: 1e-3,
    rough_points: 8,
    rough: 1e-5,
    unresolved: 1e-3,
};

/// Step control, in x or in t: τ ← τ·clamp(`safety`·(θ/error)^(1/order), `least_factor`, `largest_factor`).
pub(super) struct MarchOptions {
    pub safety: f64,
    pub least_factor: f64,
    pub largest_factor: f64,
    /// A step is at most the whole over this.
    pub least_steps: f64,
    pub most_steps: usize,
    /// A field that has decayed is still followed down to this share of its largest size.
    pub least_size: f64,
    /// Steps end in a blow-up where u has grown by this factor in the last hundredth of the way.
    pub blow_up: f64,
    /// The numbers that both solutions in time may keep.
    pub most_numbers: usize,
    /// Frozen coefficients are searched for a mode that grows in one of so many steps in time.
    pub steps_per_search: usize,
}

pub(super) const MARCH: MarchOptions = MarchOptions {
    safety: 0.85,
    least_factor: 0.1,
    largest_factor: 2.5,
    least_steps: 8.0,
    most_steps: 60_000,
    least_size: 1e-3,
    blow_up: 1.5,
    most_numbers: 40_000_000,
    steps_per_search: 8,
};

/// On given cells, Newton's method goes on until its corrections are this share of u.
pub(super) const FIXED_TOLERANCE: f64 = 1e-12;

/// A hidden height above this is a pole.
pub(super) const POLE: f64 = 1e30;
