//! The numbers of the loop to a tolerance. They were set by trials on the test problems.

pub(super) struct SearchOptions {
    /// The operations for a solution to a tolerance. A core does about 2e9 in a second.
    pub budget: f64,
    /// Those that the general backend counts in time are cheaper: a core does about 7e9 in a second.
    pub budget_of_a_march: f64,
    pub budget_of_an_estimate: f64,
    pub most_rounds: usize,
    /// A refinement aims at `aim`·tolerance.
    pub aim: f64,
    /// The search has stalled where so many rounds have not halved the error.
    pub stalled_rounds: usize,
    /// It then ends if the error is at most this multiple of the estimated round-off, and else once it has stalled for
    /// three times as long, or twice where round-off may have grown.
    pub like_round_off: f64,
    /// A problem is given up as singular once it has looked so on so many grids.
    pub singular_grids: usize,
    /// From this share of max |u| on, round-off leaves nothing to trust.
    pub hopeless: f64,
    /// From this share on, round-off is the fault of the problem, and not of double precision.
    pub ill_conditioned: f64,
    /// The tolerance of the first reference for an estimate: stationary, where it costs little, and in time.
    pub first_reference: f64,
    pub first_reference_in_time: f64,
    /// A reference will do once its error is this share of the distance from it.
    pub reference_suffices: f64,
    /// Otherwise the next one aims at this share of that distance.
    pub next_reference: f64,
}

pub(super) const SEARCH: SearchOptions = SearchOptions {
    budget: 4e10,
    budget_of_a_march: 8e10,
    budget_of_an_estimate: 5e9,
    most_rounds: 40,
    aim: 0.3,
    stalled_rounds: 3,
    like_round_off: 1e3,
    singular_grids: 3,
    hopeless: 1e-2,
    ill_conditioned: 1e-11,
    first_reference: 1e-9,
    first_reference_in_time: 1e-4,
    reference_suffices: 0.3,
    next_reference: 0.01,
};
