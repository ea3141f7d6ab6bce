//! Why a tolerance is not reached: the largest part of the error names the cause.

use super::options::SEARCH;
use crate::Key;
use crate::estimate::{CANCELLATION, Evidence, GROWTH, Round, Rounds, largest_share};
use crate::limits::text;
use crate::model::Model;
use crate::numerics::rounded;

/// Each as a share of the field that it is worst for.
pub(super) struct ErrorParts {
    pub grid: f64,
    /// It includes `cancellation`.
    pub rounding: f64,
    cancellation: f64,
    remainder: f64,
    unseen: f64,
    /// Whether an unstable state may have made the gap out of round-off.
    pub may_have_grown: bool,
}

/// Such as `near x = 0.5, t = 1`.
fn near(model: &Model, x: Option<f64>, t: Option<f64>) -> String {
    let variable = model.mixed.as_ref().map_or("x", |mixed| &mixed.variable);
    let x = x.map(|x| format!("{variable} = {}", text(rounded(x, 4))));
    let t = t.map(|t| format!("t = {}", text(rounded(t, 3))));
    format!("near {}", x.into_iter().chain(t).collect::<Vec<_>>().join(", "))
}

fn worst_place(rounds: &Rounds) -> String {
    let share = |round: &Round| round.of_the_grid() / round.size();
    let worst = rounds.iter().max_by(|a, b| share(a).total_cmp(&share(b))).unwrap_or(&rounds[0]);
    let Evidence { gaps, check, .. } = &worst.evidence;
    let [cell, step] = gaps.worst;
    let x = gaps.has_cells().then(|| check.mesh().nodes()[cell].rounded());
    format!("the error is largest {}", near(check.model(), x, check.model().end_time.map(|_| check.times()[step + 1])))
}

/// For where the round after the `best` was too large, for this `cause`. `has_gained` tells of the last round.
pub(super) fn at_the_limit(cause: String, best: &Rounds, tolerance: f64, has_gained: bool) -> String {
    let parts = ErrorParts::of(best);
    if parts.rounding > parts.grid || parts.may_have_grown && !has_gained {
        parts.obstacle(best, tolerance)
    } else {
        format!("{cause}; {}", worst_place(best))
    }
}

impl ErrorParts {
    pub fn of(rounds: &Rounds) -> Self {
        Self {
            grid: largest_share(rounds, Round::of_the_grid),
            rounding: largest_share(rounds, Round::of_rounding),
            cancellation: largest_share(rounds, |round| round.cancellation),
            remainder: largest_share(rounds, |round| round.evidence.remainder),
            unseen: largest_share(rounds, |round| round.evidence.unseen.effect),
            may_have_grown: GROWTH.may_be_of_rounding(
                rounds[0].evidence.growth,
                largest_share(rounds, |round| round.evidence.gaps.largest()),
            ),
        }
    }

    /// What a finer resolution may lower.
    pub fn reducible(&self) -> f64 {
        self.grid + (self.remainder + self.unseen).min(1.0)
    }

    /// Whether rounding alone misses the tolerance, and is the larger part.
    pub fn is_at_round_off(&self, tolerance: f64) -> bool {
        self.rounding > tolerance && self.reducible() <= self.rounding
    }

    /// That may yet be the fault of the grid.
    pub fn looks_singular(&self, rounds: &Rounds, tolerance: f64) -> bool {
        match rounds[0].evidence.amplification {
            // Where the problem magnifies little, the rounding of its formulas is to blame.
            Some(amplification) if amplification * f64::EPSILON < SEARCH.ill_conditioned => false,
            _ if largest_share(rounds, |round| round.evidence.round_off) > SEARCH.hopeless => true,
            amplification => amplification.is_none() && self.grid <= tolerance.max(self.rounding),
        }
    }

    pub fn obstacle(&self, rounds: &Rounds, tolerance: f64) -> String {
        let Evidence { check, unseen, .. } = &rounds[0].evidence;
        let model = check.model();
        if self.unseen > self.grid.max(self.rounding) {
            let key = match unseen.key {
                key if key == model.source_key() && model.is_source_derived => Key::Exact.name(),
                Key::Equation => "the equation",
                key => key.name(),
            };
            let place = near(model, Some(unseen.x), model.end_time.map(|_| unseen.t));
            return format!(
                "{key} cannot be bounded between the samples {place}: a pole, jump or spike there cannot be followed"
            );
        }
        let is_noise = self.rounding > 0.5 * tolerance.min(self.grid) || self.grid < SEARCH.ill_conditioned;
        if is_noise && self.cancellation >= 0.5 * self.rounding && self.cancellation > 0.0 {
            CANCELLATION.into()
        } else if is_noise && self.rounding > SEARCH.ill_conditioned {
            "the problem or its formulas magnify round-off".into()
        } else if is_noise {
            "round-off allows no more".into()
        } else if self.may_have_grown {
            format!(
                "the solution passes an unstable state, which magnifies round-off and any other error; {}",
                worst_place(rounds)
            )
        } else {
            format!("the error falls too slowly; {}", worst_place(rounds))
        }
    }
}
