//! The references of one problem, from coarse to fine. Each rung is a pair of solutions. Their distance estimates
//! the error of the coarser one, so it is a safe bound for the finer one, which is the reference.
//!
//! The lower rungs stand on the predicted layers alone, and are what released tables were measured against. Where
//! they miss something, or stop gaining, or the problem is not plain, the adaptive solver gives the rungs.

use crate::collocated;
use layerlab_setup::SetupError;
use layerlab_solver::{
    Adapted, Discretisation, Error, Errors, Method, Norm, Norms, Problem, Solution, Steps, TimeRule, Weight, measure,
};
use std::sync::{Mutex, OnceLock, PoisonError};

/// The climb ends once the reference is good to this share of the error.
const GOOD_ENOUGH: f64 = 0.02;
/// A predicted rung that leaves more than this share of the L² gap below it has missed something.
const NO_GAIN: f64 = 0.5;
/// A larger reference is not kept, and is solved anew whenever it is read.
const KEPT_BYTES: f64 = 40e6;
/// Of the adapted rungs.
const TOLERANCES: [f64; 5] = [1e-4, 1e-6, 1e-8, 1e-10, 1e-12];

enum Reference {
    Kept(Solution),
    Streamed(Discretisation),
}

impl Reference {
    fn new(fine: Discretisation) -> Result<Self, Error> {
        if 8.0 * fine.unknowns() > KEPT_BYTES { Ok(Self::Streamed(fine)) } else { fine.solve().map(Self::Kept) }
    }

    fn steps(&self) -> Result<Steps<'_>, Error> {
        match self {
            Self::Kept(solution) => Ok(Steps::Stored(solution)),
            Self::Streamed(discretisation) => Steps::marching(discretisation),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rung {
    /// A level of [`Discretisation::reference`], with the one below it.
    Predicted(usize),
    /// The solution for one of the tolerances, with its check.
    Adapted(usize),
}

/// The rung, and what the norms depend on.
#[derive(Clone, Copy, PartialEq)]
struct GapKey {
    rung: Rung,
    weight: Weight,
    alpha: Option<f64>,
    gamma: f64,
}

pub(crate) struct Ladder {
    pub problem: Problem,
    predicted: [OnceLock<Result<Reference, Error>>; Discretisation::REFERENCE_LEVELS],
    adapted: [OnceLock<Result<(Adapted, Reference), Error>>; TOLERANCES.len()],
    gaps: Mutex<Vec<(GapKey, Norms)>>,
}

/// What is to be measured.
#[derive(Clone, Copy)]
pub(crate) struct Question<'a> {
    pub candidate: &'a Discretisation,
    pub rule: TimeRule,
    /// Whether the reference must be good enough for the nodal error too, which may be far below the others.
    pub nodal: bool,
}

pub(crate) struct Measured {
    pub errors: Errors,
    pub uncertainty: Norms,
    /// `None` against an exact solution.
    pub rung: Option<Rung>,
}

fn beyond_the_limits(error: &Error) -> Error {
    match error {
        Error::TooLarge(_) => Error::TooLarge(
            "a reference solution for this problem is beyond the limits; give `exact`, or fewer layer points".into(),
        ),
        _ => error.clone(),
    }
}

impl Ladder {
    pub fn new(problem: Problem) -> Self {
        Self { problem, predicted: Default::default(), adapted: Default::default(), gaps: Mutex::default() }
    }

    fn predicted(&self, level: usize) -> Result<&Reference, Error> {
        let solve = || Reference::new(Discretisation::reference(&self.problem, level)?);
        self.predicted[level].get_or_init(solve).as_ref().map_err(beyond_the_limits)
    }

    fn adapted(&self, index: usize) -> Result<&(Adapted, Reference), Error> {
        let solve = || {
            let adapted = self.problem.solve_to(TOLERANCES[index], |_| {})?;
            let check = Reference::new(adapted.check().clone())?;
            Ok((adapted, check))
        };
        self.adapted[index].get_or_init(solve).as_ref().map_err(beyond_the_limits)
    }

    pub fn reference(&self, rung: Rung) -> Result<Steps<'_>, Error> {
        match rung {
            Rung::Predicted(level) => self.predicted(level)?.steps(),
            Rung::Adapted(index) => self.adapted(index)?.1.steps(),
        }
    }

    /// That of one unknown of a system.
    pub fn further_reference(&self, rung: Rung, unknown: usize) -> Result<Solution, Error> {
        let whole = self.reference(rung)?.discretisation().solve()?;
        Ok(whole.unknown(unknown).unwrap_or(whole))
    }

    /// The errors of `candidate` against the lowest rung that is good enough, or else the best that can be had.
    /// The choice does not depend on what has been computed before, so neither do the numbers.
    pub fn measure(&self, question: Question) -> Result<Measured, SetupError> {
        if !self.problem.is_plain() {
            return Ok(self.climb(self.lowest_on_the_domain_of(question.candidate)?, question)?);
        }
        let predicted = self.climb(Rung::Predicted(1), question);
        if predicted.as_ref().is_ok_and(|own| self.is_enough(question, &own.uncertainty, &own.errors)) {
            return Ok(predicted?);
        }
        match (predicted, self.climb(Rung::Adapted(0), question)) {
            (Ok(predicted), Ok(adapted)) if predicted.uncertainty[Norm::L2] < adapted.uncertainty[Norm::L2] => {
                Ok(predicted)
            }
            (Ok(predicted), Err(_)) => Ok(predicted),
            (_, adapted) => Ok(adapted?),
        }
    }

    /// A finer tolerance moves the cut of an infinite end further out.
    fn lowest_on_the_domain_of(&self, candidate: &Discretisation) -> Result<Rung, SetupError> {
        let length = |own: &Discretisation| own.problem().domain[1] - own.problem().domain[0];
        let mut rung = Rung::Adapted(0);
        while length(self.reference(rung)?.discretisation()) < length(candidate)
            && let Some(above) = self.above(rung)
        {
            rung = above;
        }
        collocated::check_same_domain(candidate, self.reference(rung)?.discretisation())?;
        Ok(rung)
    }

    fn climb(&self, mut rung: Rung, question: Question) -> Result<Measured, Error> {
        let Question { candidate, rule, .. } = question;
        loop {
            let errors =
                measure(vec![Steps::marching(candidate)?], self.reference(rung)?, None, rule, |_| {})?.remove(0);
            let measured_at = rung;
            let mut uncertainty = self.uncertainty(rung, question, &errors)?;
            while !self.is_enough(question, &uncertainty, &errors)
                && uncertainty[Norm::L2].is_finite()
                && let Some(above) = self.above(rung)
                && self.reference(above).is_ok_and(|own| collocated::has_same_domain(candidate, own.discretisation()))
                && let Ok(finer) = self.uncertainty(above, question, &errors)
                && finer[Norm::L2] <= (NO_GAIN * uncertainty[Norm::L2]).max(errors.round_off[Norm::L2])
            {
                rung = above;
                uncertainty = finer;
            }
            if rung == measured_at {
                return Ok(Measured { errors, uncertainty, rung: Some(rung) });
            }
        }
    }

    fn above(&self, rung: Rung) -> Option<Rung> {
        match rung {
            Rung::Predicted(level) => (level + 1 < self.predicted.len()).then_some(Rung::Predicted(level + 1)),
            Rung::Adapted(index) => {
                let has_met_its_tolerance = self.adapted(index).ok()?.0.obstacle().is_none();
                (has_met_its_tolerance && index + 1 < TOLERANCES.len()).then_some(Rung::Adapted(index + 1))
            }
        }
    }

    fn is_enough(&self, question: Question, uncertainty: &Norms, errors: &Errors) -> bool {
        // Where u jumps in a corner, no reference converges in the maximum norm.
        let can_converge = |norm: &&Norm| **norm != Norm::Max || !self.problem.jumps_in_a_corner();
        let wanted = if question.nodal { Norm::OFFERED } else { Norm::ALL };
        wanted
            .iter()
            .filter(can_converge)
            .filter(|&&norm| !self.problem.is_collocated() || collocated::is_measured(norm))
            .all(|&norm| uncertainty[norm] <= (GOOD_ENOUGH * errors.norms[norm]).max(errors.round_off[norm]))
    }

    /// The gap of a rung, and what both of its solutions may miss.
    fn uncertainty(&self, rung: Rung, question: Question, errors: &Errors) -> Result<Norms, Error> {
        let shared = match rung {
            Rung::Predicted(level) if Discretisation::reference(&self.problem, level)?.is_fit_to_judge(errors) => 0.0,
            Rung::Predicted(_) => f64::INFINITY,
            Rung::Adapted(index) => self.adapted(index)?.0.shared_error(),
        };
        let shared = errors.norms_of_height(shared);
        let gap = if shared[Norm::Max].is_finite() { self.gap(rung, question.candidate)? } else { shared };
        let mut at_the_nodes = gap[Norm::Max];
        // Beside a jump in a corner that gap never closes, but no node lies there.
        if question.nodal && self.problem.jumps_in_a_corner() && at_the_nodes.is_finite() {
            let nodal_error = |truth: Steps| -> Result<f64, Error> {
                Ok(measure(vec![Steps::marching(question.candidate)?], truth, None, question.rule, |_| {})?[0].norms
                    [Norm::Nodal])
            };
            at_the_nodes = (nodal_error(self.coarser(rung)?)? - nodal_error(self.reference(rung)?)?).abs();
        }
        Ok(Norms::from_fn(|norm| shared[norm] + if norm == Norm::Nodal { at_the_nodes } else { gap[norm] }))
    }

    /// The solution that a rung's reference is checked against.
    fn coarser(&self, rung: Rung) -> Result<Steps<'_>, Error> {
        match rung {
            Rung::Predicted(level) => self.predicted(level - 1)?.steps(),
            Rung::Adapted(index) => Ok(Steps::Stored(self.adapted(index)?.0.solution())),
        }
    }

    /// The distance of a rung's two solutions, in the norms of `candidate`.
    fn gap(&self, rung: Rung, candidate: &Discretisation) -> Result<Norms, Error> {
        let key = GapKey {
            rung,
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
        // A collocated problem has one weight only, and may need more than the default degree.
        let norms_of =
            (!self.problem.is_collocated()).then(|| Discretisation::new(&self.problem, &method)).transpose()?;
        let coarser = self.coarser(rung)?;
        let gap = measure(vec![coarser], self.reference(rung)?, norms_of.as_ref(), TimeRule::Full, |_| {})?[0].norms;
        // Finer Radau sums than this one tend to the integral.
        let gap =
            Norms::from_fn(|norm| if norm == Norm::TripleQ { gap[norm].max(gap[Norm::Triple]) } else { gap[norm] });
        gaps.push((key, gap));
        Ok(gap)
    }
}
