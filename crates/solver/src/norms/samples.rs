//! The times at which an error is evaluated, and what each counts for.

use super::errors::TimeRule;
use crate::Discretisation;
use crate::numerics::Rule;

/// A time is moved by this share of itself to decide on which side of a step's end it counts.
const NUDGE: f64 = 1e-14;
/// And t = 0 by this much.
const AFTER_ZERO: f64 = 1e-100;
/// Ends of steps that differ by less are one; a step between them would have no room for the nudge.
const SAME_TIME: f64 = 10.0 * NUDGE;
/// Rounding may leave this share of a step between its last sample and its end.
const AT_THE_END: f64 = 1e-9;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sample {
    pub t: f64,
    /// The step and the place in it, in the candidate's and in the finer time mesh.
    pub own: (usize, f64),
    pub fine: (usize, f64),
    /// Its weight in the integral over time, and in the Radau sum.
    pub integral: f64,
    pub radau: f64,
    /// One of the candidate's.
    pub ends_a_step: bool,
}

/// In the order of time. `points` is the size of the Gauss rule on each common step.
pub(crate) fn samples(
    own: &Discretisation,
    norms_of: &Discretisation,
    fine: &Discretisation,
    rule: TimeRule,
    points: usize,
) -> Vec<Sample> {
    if own.problem().end_time.is_none() {
        return vec![Sample { own: (0, 1.0), fine: (0, 1.0), integral: 1.0, radau: 1.0, t: 0.0, ends_a_step: true }];
    }
    let mut all = Vec::new();
    let mut add = |times: &[f64], rule: &Rule, [integral, radau]: [f64; 2]| {
        for pair in times.windows(2) {
            let tau = pair[1] - pair[0];
            for (&s, weight) in rule.points.iter().zip(&rule.weights) {
                // The nudge decides the side at a step's end: from the left, but for the samples at a step's start.
                let t = pair[0] + tau * s;
                let nudged = if s == 0.0 { t * (1.0 + NUDGE) + AFTER_ZERO } else { t * (1.0 - NUDGE) };
                let integral = integral * weight * tau;
                let radau = radau * weight * tau;
                let t = if s == 0.0 { nudged } else { t };
                let own = place(own, t, nudged);
                let ends_a_step = s == 1.0 && own.1 > 1.0 - AT_THE_END;
                all.push((nudged, Sample { t, own, fine: place(fine, t, nudged), integral, radau, ends_a_step }));
            }
        }
    };
    if rule == TimeRule::Full {
        let mut union = [own.times(), fine.times()].concat();
        layerlab_sort::sort(&mut union);
        union.dedup_by(|later, earlier| *later - *earlier <= SAME_TIME * *later);
        add(&union, &Rule::gauss(points), [1.0, 0.0]);
    } else {
        add(norms_of.times(), &Rule::gauss(2 * norms_of.q() + 1), [1.0, 0.0]);
    }
    if rule != TimeRule::PublishedOnly {
        add(norms_of.times(), &norms_of.dg().rule, [0.0, 1.0]);
        if norms_of.times() != own.times() {
            add(own.times(), &Rule { points: vec![1.0], weights: vec![0.0] }, [0.0; 2]);
        }
        // The error of dG is largest just after a jump.
        add(own.times(), &Rule { points: vec![0.0], weights: vec![0.0] }, [0.0; 2]);
    }
    layerlab_sort::sort_by_number(&mut all, |&(nudged, _)| nudged);
    all.into_iter().map(|(_, sample)| sample).collect()
}

fn place(discretisation: &Discretisation, t: f64, nudged: f64) -> (usize, f64) {
    let times = discretisation.times();
    let step = times.partition_point(|&time| time < nudged).clamp(1, times.len() - 1) - 1;
    (step, ((t - times[step]) / (times[step + 1] - times[step])).clamp(0.0, 1.0))
}
