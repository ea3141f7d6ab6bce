//! The numbers of the general kernel. Where no source is named, trials on the test problems have set them.

/// The threshold θ that each cell and step of a pair is to meet, as a share of u.
pub(super) struct ThresholdOptions {
    /// θ₀ = `first_aim`·tolerance.
    pub first_aim: f64,
    /// θ ← θ·clamp(tolerance/error, `most_tightening`, ½), down to `least` or `least_in_time`.
    pub most_tightening: f64,
    pub least: f64,
    pub least_in_time: f64,
    /// A pair that leaves over `no_gain` of the error may only have been within θ already: θ ← `after_no_gain`·θ.
    pub no_gain: f64,
    pub after_no_gain: f64,
    /// Where no error gathers from step to step, that of a pair is about `usual_error`·θ.
    pub usual_error: f64,
    /// The rough pass in time takes about this share of the work.
    pub rough_share: f64,
}

pub(super) const THRESHOLD: ThresholdOptions = ThresholdOptions {
    first_aim: 0.15,
    most_tightening: 1e-3,
    least: 1e-16,
    least_in_time: 1e-13,
    no_gain: 0.7,
    after_no_gain: 1e-2,
    usual_error: 4.0,
    rough_share: 0.2,
};

/// Cells are halved where their indicator η is over θ.
pub(super) struct RefinementOptions {
    pub most_meshes: usize,
    /// The shares of θ for Newton's method, and for data between the samples.
    pub for_newton: f64,
    pub for_data: f64,
    /// On a path the last correction may be this multiple of θ, since it leaves far less than itself.
    pub for_newton_on_the_way: f64,
    /// The cell at an end is at most so many widths of the layer that the linearised equation has there.
    pub widths_in_an_end_cell: f64,
    /// Refinement ends after `idle_meshes` that leave over `least_gain` of η, once η < `largest_noise`.
    pub idle_meshes: usize,
    pub least_gain: f64,
    pub largest_noise: f64,
    /// A pole that so many meshes in a row have not ruled out is one that the iterate passes through.
    pub meshes_with_a_pole: usize,
    /// One cell's error spreads to the others, so only η > `spread`·max η counts.
    pub spread: f64,
    /// From this amplification on, a stalled iteration is put down to the problem's conditioning.
    pub ill_conditioned: f64,
    /// Where u is not smooth, the degrees beyond k add up to `slow_series` times the last two.
    pub slow_series: f64,
    /// A cell is halved log₂(η/θ)/k times, up to this; a singular one at an origin log₂(η/θ)/4 times.
    pub most_halvings: f64,
    pub most_halvings_at_an_origin: f64,
    /// Two halves are joined where η < `spare`·θ/2ᵏ in both.
    pub spare: f64,
}

pub(super) const REFINEMENT: RefinementOptions = RefinementOptions {
    most_meshes: 150,
    for_newton: 1e-2,
    for_data: 1e-2,
    for_newton_on_the_way: 10.0,
    widths_in_an_end_cell: 4.0,
    idle_meshes: 4,
    least_gain: 0.5,
    largest_noise: 1e-5,
    meshes_with_a_pole: 8,
    spread: 1e-4,
    ill_conditioned: 1e6,
    slow_series: 3.0,
    most_halvings: 2.0,
    most_halvings_at_an_origin: 5.0,
    spare: 0.5,
};

/// The search for a stationary solution.
pub(super) struct FindOptions {
    /// k, until a solution is found.
    pub degree: usize,
    /// The first cells hold a guess to this share of its size.
    pub guess_resolved: f64,
    /// The shares of the work that is left for an attempt that has others after it, and for a path.
    pub for_an_attempt: f64,
    pub for_a_path: f64,
    /// The values of ε at which a problem is likely to be mild, where a small ε makes it hard.
    pub mild_eps: [f64; 4],
    /// The multiples of ε that are tried before those where there is a guess, and where a large ε makes it hard.
    pub near_a_guess: [f64; 3],
    pub less_eps: [f64; 2],
    /// Diffusion is added until a layer would be `mild_width` of the domain, and then `more_diffusion` times more.
    pub mild_width: f64,
    pub more_diffusion: [f64; 3],
    /// The share of the work that is left for following a lost path on by its arclength.
    pub for_a_fold: f64,
}

pub(super) const FIND: FindOptions = FindOptions {
    degree: 8,
    guess_resolved: 1e-4,
    for_an_attempt: 0.02,
    for_a_path: 0.4,
    mild_eps: [0.25, 1.0, 10.0, 100.0],
    near_a_guess: [3.0, 10.0, 100.0],
    less_eps: [0.25, 0.01],
    mild_width: 0.25,
    more_diffusion: [1.0, 30.0, 1000.0],
    for_a_fold: 0.06,
};

/// A path in s, the logarithm of ε or of a factor of the diffusion.
pub(super) struct PathOptions {
    /// θ on the way, at which cells still hold the next solution roughly.
    pub threshold: f64,
    /// With a larger η left, cells do not hold a solution at all.
    pub unresolved: f64,
    /// From this share of u on, round-off is what stops Newton's method.
    pub ill_conditioned: f64,
    /// F_s = (F(s + `increment`) − F(s))/`increment`.
    pub increment: f64,
    /// Beyond a fold, the path is given up once s has risen by so much.
    pub way_back: f64,
}

pub(super) const PATH: PathOptions =
    PathOptions { threshold: 1e-6, unresolved: 1e-3, ill_conditioned: 1e-6, increment: 1e-6, way_back: 12.0 };

/// Step control: τ ← τ·clamp(`safety`·(θ/error)^(1/(q+1)), `least_factor`, `largest_factor`), as in Hairer, Nørsett and
/// Wanner, *Solving Ordinary Differential Equations I*, II.4.
pub(super) struct StepOptions {
    pub safety: f64,
    pub least_factor: f64,
    pub largest_factor: f64,
    /// After more corrections of Newton's method than this, τ does not grow.
    pub many_corrections: usize,
    /// τ ≤ T/`least_steps`.
    pub least_steps: f64,
    /// τ ≥ `shortest_of_time`·t, so that the stages are different doubles, and τ ≥ `shortest_of_end`·T.
    pub shortest_of_time: f64,
    pub shortest_of_end: f64,
    /// At a jump that is to settle in the time s, τ = `at_a_jump`·s·√θ, or `at_a_jump`·s·θ for a damped step.
    pub at_a_jump: f64,
    /// The shares of θ for the cells, for data between the samples, and for Newton's method in each solve.
    pub for_space: f64,
    pub for_data: f64,
    pub for_newton: f64,
    pub for_newton_in_the_check: f64,
    /// Cells are divided from η > `ahead`·θ on, so that few steps are taken twice.
    pub ahead: f64,
    /// What coarse cells make of a jump stays, long after it has settled. So their error always has this weight.
    pub least_weight_in_space: f64,
    /// No datum is resolved to less than this share of its size. A seed that may grow is kept down to it.
    pub least_share: f64,
    /// The numbers that both solutions may keep.
    pub most_numbers: usize,
    /// From so many cells or steps on, a march ends early if its formulas are too noisy.
    pub laborious: usize,
    /// Steps end in a blow-up where u has grown by this factor in the last hundredth of the time.
    pub blow_up: f64,
    /// It is not the true solution's where the two solves were already this share of u apart.
    pub lost: f64,
}

pub(super) const STEPS: StepOptions = StepOptions {
    safety: 0.85,
    least_factor: 0.1,
    largest_factor: 2.0,
    many_corrections: 9,
    least_steps: 8.0,
    shortest_of_time: 1e-12,
    shortest_of_end: 1e-40,
    at_a_jump: 0.03,
    for_space: 0.5,
    for_data: 0.3,
    for_newton: 1e-2,
    for_newton_in_the_check: 2e-3,
    ahead: 0.2,
    least_weight_in_space: 1e-2,
    least_share: 1e-13,
    most_numbers: 40_000_000,
    laborious: 256,
    blow_up: 1.5,
    lost: 0.3,
};

/// The search for a mode that grows.
pub(super) struct ProbeOptions {
    /// τ·(bound on λ) is at most `lengthening` times the largest so far.
    pub lengthening: f64,
    /// Each step adds a perturbation of this size to the probe, so that no mode dies out in it.
    pub noise: f64,
    /// The symbol of a system is taken at so many `places`: in each step with τ > `long_step`·T, and else in one of
    /// `steps_per_search`.
    pub places: usize,
    pub long_step: f64,
    pub steps_per_search: usize,
}

pub(super) const PROBE: ProbeOptions =
    ProbeOptions { lengthening: 2.0, noise: 1e-4, places: 7, long_step: 0.02, steps_per_search: 8 };

/// The place in time at which a switch g flips.
pub(super) struct EventOptions {
    /// g is read at so many times in a step.
    pub samples: usize,
    /// A flip is simultaneous where all places have it within `window`·T.
    pub window: f64,
    /// It is located to `moment`·t, or as well as so many `approaches` can.
    pub moment: f64,
    pub approaches: usize,
    /// After a flip, g may stay on the old side by this share of its change in the step.
    pub slack: f64,
    /// Where a flip turns back at once, and so many steps do not get clear of it, u is no classical solution.
    pub sliding_steps: usize,
}

pub(super) const EVENTS: EventOptions = EventOptions {
    samples: 16,
    window: 1e-6,
    moment: 64.0 * f64::EPSILON,
    approaches: 4,
    slack: 1e-9,
    sliding_steps: 100,
};

/// The layers of a solution that has been found. w is a layer's width, L the domain's length and U = max |u|.
pub(super) struct ObservationOptions {
    /// w is read at the layer's point and `reach`·w away. If it grows by as much, the layer has a tail.
    pub reach: f64,
    /// A bend reaches as far as |u″| is `edge_of_a_bend` of its peak, and is centred on the part above `middle_of_a_bend`.
    pub edge_of_a_bend: f64,
    pub middle_of_a_bend: f64,
    /// It is a layer if w < `thin`·L and |u″|·w > `noticeable`·U/L.
    pub thin: f64,
    pub noticeable: f64,
    pub most_bends: usize,
    /// Within so many widths, two places are those of one layer.
    pub same_place: f64,
    /// A layer has died away after so many widths.
    pub seen: f64,
    /// It is strong if |u″|·w² > `strong`·U at an origin, and > `strong_bend`·U elsewhere.
    pub strong: f64,
    pub strong_bend: f64,
    /// A convection against the main one is the error of the solution below this share of that.
    pub slight_convection: f64,
}

pub(super) const OBSERVATION: ObservationOptions = ObservationOptions {
    reach: 8.0,
    edge_of_a_bend: 0.1,
    middle_of_a_bend: 0.3,
    thin: 0.04,
    noticeable: 0.05,
    most_bends: 32,
    same_place: 3.0,
    seen: 4.0,
    strong: 0.02,
    strong_bend: 0.1,
    slight_convection: 1e-3,
};
