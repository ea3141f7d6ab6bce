//! The numbers of the tuned kernel's grids. Trials on Cash's problems and the paper's have set them.

/// The first grid. In a layer of width w, a cell at the distance x is h = w·h_k·exp(x/((k + 1)·w)), where h_k is the
/// cell on which degree k misses exp(−x) by `aim`·tolerance.
pub(super) struct FirstGridOptions {
    pub aim: f64,
    /// A layer is followed for so many widths, until it is under round-off. A coarse cell would spread its rest.
    pub widths: f64,
    /// h ≤ growth·x: in a layer, in a tail, and beyond. The last lets the samples see every scale in between.
    pub growth_in_layer: f64,
    pub growth_in_tail: f64,
    pub growth_beyond: f64,
    /// A layer with a tail is no exponential, and gets these shares of the usual h_k and growth.
    pub cell_at_a_turn: f64,
    pub growth_at_a_turn: f64,
    /// h ≤ L/`parts` and τ ≤ T/`parts`. Stationary data that vary get `parts_for_data`, which costs less than a round.
    pub parts: f64,
    pub parts_for_data: f64,
    /// A last part may be this much longer than wanted, so that no sliver is left.
    pub stretch: f64,
    /// A double overflows before so many steps of a steady growth are taken. One that varies may set in at any time.
    pub most_steps_for_growth: f64,
    pub most_steps_for_a_late_growth: f64,
}

pub(super) const FIRST_GRID: FirstGridOptions = FirstGridOptions {
    aim: 0.02,
    widths: 40.0,
    growth_in_layer: 1.0,
    growth_in_tail: 1.5,
    growth_beyond: 7.0,
    cell_at_a_turn: 0.55,
    growth_at_a_turn: 0.6,
    parts: 4.0,
    parts_for_data: 8.0,
    stretch: 1.3,
    most_steps_for_growth: 400.0,
    most_steps_for_a_late_growth: 10_000.0,
};

/// From one grid to the next. A cell or step is divided where its tail η is over θ.
pub(super) struct GridOptions {
    /// θ = max η·clamp(tolerance/error, `least_divided`, `most_divided`). An error that has spread from one cell must
    /// not have all others divided at once.
    pub least_divided: f64,
    pub most_divided: f64,
    /// A smooth part gives (η/θ)^(1/(degree + 1)) pieces, up to this.
    pub most_pieces: f64,
    /// Towards a singular point each piece is `closing_in` of the one before, and is taken to gain `gain_per_piece`.
    pub closing_in: f64,
    pub gain_per_piece: f64,
    pub most_pieces_towards_a_point: f64,
    /// What one degree more is taken to gain.
    pub gain_per_degree: f64,
    /// Data between the samples may take `for_data`·tolerance. Where they cannot be bounded so closely, bounds are tried
    /// that are `wider_for_data` times wider each, up to `most_for_data`·max |u|.
    pub for_data: f64,
    pub wider_for_data: f64,
    pub most_for_data: f64,
    /// A problem is singular where so many grids have a singular matrix.
    pub singular_grids: usize,
    /// Where coefficients change too much within a step for its corrections, all steps are halved up to this number.
    pub most_steps_to_converge: usize,
}

pub(super) const GRID: GridOptions = GridOptions {
    least_divided: 1e-4,
    most_divided: 0.25,
    most_pieces: 4.0,
    closing_in: 0.4,
    gain_per_piece: 3.0,
    most_pieces_towards_a_point: 10.0,
    gain_per_degree: 6.0,
    for_data: 1e-3,
    wider_for_data: 300.0,
    most_for_data: 1e-2,
    singular_grids: 3,
    most_steps_to_converge: 500,
};
