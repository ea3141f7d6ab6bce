//! The solution for one field, with all that is known of its error.

use super::blur::SwitchError;
use super::cancellation::cancellation;
use super::conditioning::linearisation_holds;
use super::gaps::Gaps;
use super::growth::GROWTH;
use super::jumps::Jumps;
use super::options::ESTIMATE;
use super::transport::Transport;
use super::unseen::Unseen;
use crate::{Discretisation, Point, Solution};
use std::sync::Arc;

/// What a backend has found for one field. The errors are absolute.
#[derive(Debug)]
pub(crate) struct Evidence {
    pub solution: Solution,
    /// The same grid with the higher degrees.
    pub check: Discretisation,
    pub gaps: Gaps,
    /// What its error is a share of: about max |u|.
    pub size: f64,
    /// The response to the rounding of the discrete equations.
    pub round_off: f64,
    /// What an iteration has left.
    pub remainder: f64,
    pub unseen: Unseen,
    /// By how much a stationary problem magnifies a change of its source, at least 1. `None` where that depends on the
    /// degree.
    pub amplification: Option<f64>,
    /// ∫ μ dt, for the rate μ ≥ 0 at which a small change of u may grow.
    pub growth: f64,
}

#[derive(Debug)]
pub(crate) struct Round {
    /// Its `round_off` and `size` have been completed.
    pub evidence: Evidence,
    /// What the digits that formulas lose do to u.
    pub cancellation: f64,
    /// Whether all fields are 0, but for round-off.
    pub is_zero: bool,
    pub jumps: Jumps,
    transport: Transport,
    /// The error is taken to be this multiple of the gap.
    safety: f64,
}

/// One for each field.
pub(crate) type Rounds = Vec<Arc<Round>>;

/// Applies the guards that read the model alone. There is `evidence` for each field.
pub(crate) fn judge(evidence: Vec<Evidence>, jumps: &Jumps) -> Rounds {
    let check = evidence[0].check.clone();
    let transport = Transport::of(check.model(), jumps);
    let of_switches = SwitchError::of(check.analysis(), &jumps.features);
    // Collocation has this in its round-off.
    let cancelled = if check.collocated().is_some() { 0.0 } else { cancellation(&evidence) };
    let is_noise = |own: &Evidence| own.size <= ESTIMATE.zero_within * own.round_off.min(ESTIMATE.largest_zero);
    let is_zero = evidence.iter().all(is_noise);
    let round = |mut evidence: Evidence| {
        let noise = (evidence.round_off + evidence.remainder) / evidence.size;
        if !check.model().is_linear && !is_zero {
            evidence.amplification = evidence.amplification.filter(|&own| linearisation_holds(own, noise));
        }
        let amplification = evidence.amplification.unwrap_or(1.0);
        // u = 0 has no size to measure by. The terms that cancel to give it have one.
        let size = if is_zero { evidence.round_off / (f64::EPSILON * amplification) } else { evidence.size };
        let roundings = ESTIMATE.roundings + ESTIMATE.roundings_per_step * check.steps() as f64;
        evidence.round_off += f64::EPSILON * roundings * evidence.size + of_switches.at_size(evidence.size);
        let cancellation = cancelled * evidence.size.max(f64::MIN_POSITIVE);
        evidence.size = evidence.size.max(size);
        let safety = match GROWTH.may_be_of_rounding(evidence.growth, evidence.gaps.largest() / evidence.size) {
            true => ESTIMATE.safety_for_noise,
            false => transport.safety(),
        };
        Arc::new(Round { evidence, safety, cancellation, is_zero, jumps: jumps.clone(), transport })
    };
    evidence.into_iter().map(round).collect()
}

/// The greatest `error` of any field, as a share of that field.
pub(crate) fn largest_share(rounds: &[Arc<Round>], error: impl Fn(&Round) -> f64) -> f64 {
    rounds.iter().map(|round| if error(round) == 0.0 { 0.0 } else { error(round) / round.size() }).fold(0.0, f64::max)
}

impl Round {
    pub fn size(&self) -> f64 {
        self.evidence.size
    }

    /// Whether another eigenfunction would do as well.
    pub fn is_ambiguous(&self) -> bool {
        self.evidence.check.collocated().is_some_and(|own| own.is_ambiguous())
    }

    /// What finer cells and steps would lower.
    pub fn of_the_grid(&self) -> f64 {
        (self.safety + ESTIMATE.spread) * self.evidence.gaps.largest()
    }

    /// What nothing but more digits would lower.
    pub fn of_rounding(&self) -> f64 {
        self.evidence.round_off + self.cancellation
    }

    /// What no comparison shows.
    pub fn beyond_the_grid(&self) -> f64 {
        let Evidence { amplification, remainder, unseen, .. } = &self.evidence;
        amplification.map_or(f64::INFINITY, |_| self.of_rounding() + remainder + unseen.effect)
    }

    fn if_known(&self, error: f64) -> f64 {
        if error <= ESTIMATE.largest_known * self.size() { error } else { f64::INFINITY }
    }

    /// The greatest error, once any jump has settled.
    pub fn error(&self) -> f64 {
        self.if_known(self.of_the_grid() + self.beyond_the_grid())
    }

    /// At a place on the anchor of its layer point, in a step.
    pub fn error_at(&self, x: Point, step: usize) -> f64 {
        if self.error().is_infinite() {
            return f64::INFINITY;
        }
        let Evidence { gaps, check, .. } = &self.evidence;
        let mut gap = gaps.around(check.mesh().locate(x).0, step);
        if self.jumps.weight(check.times()[step + 1]) == 1.0 {
            gap = gap.min(gaps.largest());
        }
        if self.transport.keeps_errors() {
            gap = gap.max(gaps.largest_until(step));
        }
        self.if_known(self.safety * gap + ESTIMATE.spread * gaps.largest() + self.beyond_the_grid())
    }
}
