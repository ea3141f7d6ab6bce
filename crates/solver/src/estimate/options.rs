//! The numbers of the estimate. Where no source is named, the random draws of the tests have set them.

/// e = `safety`·(gap nearby) + `spread`·(largest gap) + round-off + what the guards add.
pub(crate) struct EstimateOptions {
    /// The second solve's degrees are higher by so many. Two, since symmetry may cancel what one would add.
    pub raise: usize,
    /// 1/(1 − β), for the saturation assumption that the higher degrees leave at most β = ½ of the error
    /// (Bank and Weiser, 1985).
    pub safety: f64,
    /// The same where the flow carries a spike or a jump, which both solves smear: β = ⅞.
    pub safety_in_transport: f64,
    /// And where the gap may be round-off that has grown. It is then a single sample, and may be small by chance.
    pub safety_for_noise: f64,
    /// For pollution, which the higher degrees share with the lower.
    pub spread: f64,
    /// An error over this share of max |u| only says that neither solve is right.
    pub largest_known: f64,
    /// Round-off is at least (`roundings` + `roundings_per_step`·M)·ε_mach·max |u|.
    pub roundings: f64,
    pub roundings_per_step: f64,
    /// Initial and boundary values are known but for so many roundings.
    pub roundings_of_a_datum: f64,
    /// A solution with max |u| ≤ `zero_within`·min(round-off, `largest_zero`) is taken for u = 0.
    pub zero_within: f64,
    pub largest_zero: f64,
    /// The amplifications A of the two solves must agree: |A − A′| ≤ `responses_agree`·A.
    pub responses_agree: f64,
    /// From `huge_response` on, A may be round-off alone, which does not agree to this share by chance.
    pub huge_responses_agree: f64,
    pub huge_response: f64,
    /// From there on, a nonlinear problem's A holds while A·δ² is below this, for a relative round-off δ.
    pub most_curvature: f64,
    /// u is not smooth on the scale of a cell or step where two more degrees leave over this share of its tail.
    pub rough: f64,
    /// A formula cancels where its rounding error is over this share of its terms.
    pub harmless_rounding: f64,
    /// The distance from a reference is sampled, and counts so many times.
    pub margin: f64,
}

pub(crate) const ESTIMATE: EstimateOptions = EstimateOptions {
    raise: 2,
    safety: 2.0,
    safety_in_transport: 8.0,
    safety_for_noise: 8.0,
    spread: 0.05,
    largest_known: 0.1,
    roundings: 30.0,
    roundings_per_step: 4.0,
    roundings_of_a_datum: 4.0,
    zero_within: 4.0,
    largest_zero: 1e-13,
    responses_agree: 0.2,
    huge_responses_agree: 1e-3,
    huge_response: 1e8,
    most_curvature: 1e-2,
    rough: 0.08,
    harmless_rounding: 64.0 * f64::EPSILON,
    margin: 1.25,
};
