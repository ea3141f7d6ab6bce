//! One solution, with all that is known of its error.

use super::cancellation::error_of_constants;
use super::jumps::Jumps;
use crate::backend::linear::{Comparison, LinearStepper, Unseen, amplification, round_off};
use crate::{Discretisation, Error, Formula, Point, Solution};

/// The error is taken to be this multiple of the gap. That holds where two more degrees at least halve it.
const SAFETY: f64 = 2.0;
/// This share of the greatest gap is added everywhere, for the error that the higher degrees share with the lower.
const SPREAD: f64 = 0.05;
/// Any value may be off by so many roundings of the solution's size, and in time by so many more in each step.
const ROUNDINGS: f64 = 30.0;
const ROUNDINGS_PER_STEP: f64 = 4.0;
/// Beyond this share of the solution a gap only says that neither solve is right.
const NOT_KNOWN: f64 = 0.1;
/// The responses of the two solves must agree to this share. A huge one may be of round-off alone, and must agree to
/// the second share, which that does not by chance.
const RESPONSES_AGREE: [f64; 2] = [0.2, 1e-3];
const HUGE_RESPONSE: f64 = 1e8;

#[derive(Debug)]
pub(crate) struct Round {
    pub solution: Solution,
    /// The same grid with the higher degrees.
    pub check: Discretisation,
    pub comparison: Comparison,
    pub round_off: f64,
    pub unseen: Unseen,
    /// By how much the problem magnifies a change of its source, at least 1. `None` where that depends on the degree.
    pub amplification: Option<f64>,
    pub jumps: Jumps,
    /// u at t = 0, where the solution starts from that, and at the ends where a condition gives it.
    pub initial: Option<Formula>,
    pub fixed: Vec<(f64, Formula)>,
}

/// What any value may be off by, in so many steps.
pub(crate) fn least_round_off(size: f64, steps: usize) -> f64 {
    f64::EPSILON * size * (ROUNDINGS + ROUNDINGS_PER_STEP * steps as f64)
}

impl Round {
    /// `first` is the stepper that gave `solution`.
    pub fn new(
        solution: Solution,
        mut first: LinearStepper,
        check: Discretisation,
        unseen: Unseen,
        jumps: &Jumps,
    ) -> Result<Self, Error> {
        let mut second = LinearStepper::new(&check)?;
        let comparison = Comparison::new(&solution, &mut second, jumps)?;
        let mut noise = least_round_off(comparison.size, check.steps());
        noise += jumps.round_off(comparison.size);
        let mut magnified = Some(1.0);
        if check.problem().end_time.is_none() {
            noise += round_off(&mut second)?;
            if !check.is_stable() {
                let [low, high] = [amplification(&mut first)?, amplification(&mut second)?];
                let agree = (low - high).abs() <= RESPONSES_AGREE[usize::from(high > HUGE_RESPONSE)] * high.max(1.0);
                magnified = agree.then_some(high.max(1.0));
            }
        }
        let of_constants = error_of_constants(&check, comparison.size / magnified.unwrap_or(1.0));
        if of_constants > ROUNDINGS * f64::EPSILON {
            noise += of_constants * comparison.size;
        }
        let equation = check.equation();
        Ok(Self {
            initial: Some(equation.initial.clone()),
            fixed: equation.conditions.iter().filter_map(|own| Some((own.x, own.fixed_value()?))).collect(),
            solution,
            check,
            comparison,
            round_off: noise,
            unseen,
            amplification: magnified,
            jumps: jumps.clone(),
        })
    }

    pub fn size(&self) -> f64 {
        self.comparison.size
    }

    /// What finer cells and steps would lower.
    pub fn of_the_grid(&self) -> f64 {
        (SAFETY + SPREAD) * self.comparison.gap
    }

    /// What no comparison shows.
    pub fn beyond_the_grid(&self) -> f64 {
        self.amplification.map_or(f64::INFINITY, |_| self.round_off + self.unseen.effect)
    }

    fn if_known(&self, error: f64) -> f64 {
        if error <= NOT_KNOWN * self.size() { error } else { f64::INFINITY }
    }

    /// The greatest error, once any jump has refined.
    pub fn error(&self) -> f64 {
        self.if_known(self.of_the_grid() + self.beyond_the_grid())
    }

    /// The same as a share of the solution.
    pub fn relative_error(&self) -> f64 {
        if self.error() == 0.0 { 0.0 } else { self.error() / self.size() }
    }

    /// At a place on the anchor of its layer point, in a step.
    pub fn error_at(&self, x: Point, step: usize) -> f64 {
        if self.error().is_infinite() {
            return f64::INFINITY;
        }
        let mut gap = self.comparison.gap_around(self.check.mesh().locate(x).0, step);
        if self.jumps.weight(self.check.times()[step + 1]) == 1.0 {
            gap = gap.min(self.comparison.gap);
        }
        self.if_known(SAFETY * gap + SPREAD * self.comparison.gap + self.beyond_the_grid())
    }
}
