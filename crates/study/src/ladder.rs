//! The references of one problem, from coarse to fine. The distance of a level from the one below it estimates the
//! error of the lower one, so it is a safe bound for the upper one.

use layerlab_solver::{
    Discretisation, Error, Errors, Method, Norm, Norms, Problem, Solution, Steps, TimeRule, Weight, measure,
};
use std::sync::{Mutex, OnceLock, PoisonError};

/// The climb ends once the reference is good to this share of the error.
const GOOD_ENOUGH: f64 = 0.02;
/// A larger reference is not kept, and is solved anew whenever it is read.
const KEPT_BYTES: f64 = 40e6;

pub(crate) enum Reference {
    Kept(Solution),
    Streamed(Discretisation),
}

impl Reference {
    pub fn steps(&self) -> Result<Steps<'_>, Error> {
        match self {
            Self::Kept(solution) => Ok(Steps::Stored(solution)),
            Self::Streamed(discretisation) => Steps::marching(discretisation),
        }
    }
}

/// The level, and what the norms depend on.
#[derive(Clone, Copy, PartialEq)]
struct GapKey {
    level: usize,
    weight: Weight,
    alpha: Option<f64>,
    gamma: f64,
}

pub(crate) struct Ladder {
    pub problem: Problem,
    levels: [OnceLock<Result<Reference, Error>>; Discretisation::REFERENCE_LEVELS],
    gaps: Mutex<Vec<(GapKey, Norms)>>,
}

pub(crate) struct Measured {
    pub errors: Errors,
    pub uncertainty: Norms,
    pub level: usize,
}

impl Ladder {
    pub fn new(problem: Problem) -> Self {
        Self { problem, levels: Default::default(), gaps: Mutex::default() }
    }

    pub fn level(&self, level: usize) -> Result<&Reference, Error> {
        let solve = || match Discretisation::reference(&self.problem, level)? {
            fine if 8.0 * fine.unknowns() > KEPT_BYTES => Ok(Reference::Streamed(fine)),
            fine => fine.solve().map(Reference::Kept),
        };
        self.levels[level].get_or_init(solve).as_ref().map_err(|error| match error {
            Error::TooLarge(_) => Error::TooLarge(
                "a reference solution for this problem is beyond the limits; give `exact`, or fewer layer points"
                    .into(),
            ),
            _ => error.clone(),
        })
    }

    /// The errors of `candidate` against the lowest level that is good enough, or else the highest that can be had.
    /// The choice does not depend on what has been computed before, so neither do the numbers.
    pub fn measure(&self, candidate: &Discretisation, rule: TimeRule) -> Result<Measured, Error> {
        let mut level = 1;
        loop {
            let steps = vec![Steps::marching(candidate)?];
            let errors = measure(steps, self.level(level)?.steps()?, None, rule, |_| {})?.remove(0);
            let measured_at = level;
            let mut uncertainty = self.gap(level, candidate)?;
            while !self.is_enough(&uncertainty, &errors) && level + 1 < self.levels.len() {
                let Ok(finer) = self.gap(level + 1, candidate) else { break };
                level += 1;
                uncertainty = finer;
            }
            if level == measured_at {
                return Ok(Measured { errors, uncertainty, level });
            }
        }
    }

    fn is_enough(&self, uncertainty: &Norms, errors: &Errors) -> bool {
        // Where u jumps in a corner, no reference converges in the maximum norm.
        let can_converge = |norm: &&Norm| **norm != Norm::Max || !self.problem.jumps_in_a_corner();
        Norm::ALL
            .iter()
            .filter(can_converge)
            .all(|&norm| uncertainty[norm] <= (GOOD_ENOUGH * errors.norms[norm]).max(errors.round_off[norm]))
    }

    /// The distance of a level from the one below it, in the norms of `candidate`.
    fn gap(&self, level: usize, candidate: &Discretisation) -> Result<Norms, Error> {
        let key = GapKey {
            level,
            weight: candidate.method().weight,
            alpha: candidate.method().alpha,
            gamma: candidate.method().gamma,
        };
        // Held while the gap is computed, so that other threads wait for it instead of computing it too.
        let mut gaps = self.gaps.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, gap)) = gaps.iter().find(|(known, _)| *known == key) {
            return Ok(*gap);
        }
        let mut method = Method::default();
        method.weight = key.weight;
        method.alpha = key.alpha;
        method.gamma = key.gamma;
        let norms_of = Discretisation::new(&self.problem, &method)?;
        let finer = self.level(level)?.steps()?;
        let coarser = self.level(level - 1)?.steps()?;
        let gap = measure(vec![coarser], finer, Some(&norms_of), TimeRule::Full, |_| {})?[0].norms;
        // Finer Radau sums than this one tend to the integral.
        let gap =
            Norms::from_fn(|norm| if norm == Norm::TripleQ { gap[norm].max(gap[Norm::Triple]) } else { gap[norm] });
        gaps.push((key, gap));
        Ok(gap)
    }
}
