//! The full stage system, solved to rounding by defect correction with the decoupled solver, and by GMRES where that
//! is slow. It serves coefficients that vary in time, shifts that the factors leave out, and every
//! case in which one decoupled solve loses digits.

use super::decoupled::Decoupled;
use crate::fem::{Dg, Operator, Space};
use crate::linear::gmres;
use crate::numerics::{add_multiple, largest};
use std::fmt;

/// The error that a step may keep, relative to the solution.
const TOLERANCE: f64 = 4.0 * f64::EPSILON;
/// After GMRES the ratio of two corrections says nothing of the next, so a correction itself must be this small.
const CLEAN: f64 = 1e-13;
/// Corrections that shrink by less than this factor have stalled.
const NO_GAIN: f64 = 0.3;
/// A solution that has decayed to this is not refined further; the sweeps have a floor not far below.
pub(super) const NOTHING: f64 = 1e-180;

/// How long the corrections go on.
#[derive(Clone, Copy)]
pub(crate) struct CorrectionOptions {
    corrections: usize,
    /// Where a correction is more than this share of the one before, GMRES is the faster way.
    slow: f64,
    /// Corrections that stall below this are round-off.
    round_off: f64,
    /// So are those that are still below this after the last.
    at_last: f64,
    /// Of one run of GMRES.
    pub vectors: usize,
}

impl CorrectionOptions {
    /// The factors hold the whole operator, and the problem is well conditioned.
    pub const PAPERS_CLASS: Self = Self { corrections: 60, slow: NO_GAIN, round_off: 1e-11, at_last: 0.0, vectors: 40 };
    /// GMRES may have to supply the shifts, and a turning point at ε = 1e-14 costs seven digits.
    pub const GENERAL: Self = Self { corrections: 14, slow: 0.02, round_off: 1e-8, at_last: 0.0, vectors: 100 };
    /// A stationary problem whose factors hold all of it. The estimate tells what its conditioning costs.
    pub const WHOLE: Self = Self { at_last: 1e-5, ..Self::GENERAL };
    /// For the size of a response, a few digits do.
    pub const ROUGH: Self = Self { round_off: 1e-4, ..Self::GENERAL };
}

/// Why the corrections gave no solution.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum CorrectionFailure {
    NotFinite,
    /// With the last correction, relative to the solution.
    NotConverged(f64),
}

impl fmt::Display for CorrectionFailure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotFinite => write!(f, "the discrete problem is singular, or its solution overflows"),
            Self::NotConverged(change) => write!(
                f,
                "the discrete problem is nearly singular: corrections keep changing its solution by {change:.0e} of its size"
            ),
        }
    }
}

pub(crate) struct StageSystem<'a> {
    pub space: &'a Space,
    pub dg: &'a Dg,
    pub mass: &'a Operator,
    /// One for each stage; none where the decoupled solver's own operator holds for all.
    pub operators: &'a [Operator],
    pub rate: f64,
    pub options: CorrectionOptions,
}

pub(crate) struct Coupled {
    /// The right-hand side at each stage, with the increments that the constraints ask for.
    pub rhs: Vec<f64>,
    pub increments: Vec<f64>,
    correction: Vec<f64>,
    scratch: Vec<f64>,
    /// The identity matrix of the stages.
    selectors: Vec<Vec<f64>>,
}

impl Coupled {
    pub fn new(size: usize, stages: usize) -> Self {
        let zeros = vec![0.0; size * stages];
        let selectors = (0..stages).map(|i| (0..stages).map(|j| f64::from(i == j)).collect()).collect();
        Self { rhs: zeros.clone(), increments: zeros.clone(), correction: zeros, scratch: vec![0.0; size], selectors }
    }

    /// Gives the number of corrections. `scale` is the size of the solution.
    pub fn solve(
        &mut self,
        system: &StageSystem,
        solver: &mut Decoupled,
        scale: f64,
    ) -> Result<usize, CorrectionFailure> {
        let Self { rhs, increments, correction, scratch, selectors } = self;
        let size = scratch.len();
        let precondition = |solver: &mut Decoupled, mut residual: &mut [f64]| {
            let parts = residual.chunks_exact(size).zip(selectors.iter().map(Vec::as_slice));
            solver.solve(parts, |stage| system.space.constraints.read(&residual[stage * size..]));
            solver.read(&mut residual);
        };
        increments.copy_from_slice(rhs);
        precondition(solver, increments);
        let mut last = largest(increments);
        let mut is_slow = false;
        let scale = scale.max(last).max(NOTHING);
        for count in 1..=system.options.corrections {
            correction.copy_from_slice(rhs);
            system.subtract(solver, increments, scratch, correction);
            precondition(solver, correction);
            let change = largest(correction);
            if !change.is_finite() {
                return Err(CorrectionFailure::NotFinite);
            }
            let ratio = change / last;
            is_slow |= ratio > system.options.slow;
            let is_small = if is_slow { change <= CLEAN * scale } else { change * ratio <= TOLERANCE * scale };
            let has_stalled = ratio > NO_GAIN && change <= system.options.round_off * scale;
            // Where coefficients vary, a first correction may be slow since the factors are stale, however small it is.
            let is_untried = is_slow && count == 1 && !system.operators.is_empty() && change > TOLERANCE * scale;
            let is_done = change == 0.0 || !is_untried && (is_small || has_stalled);
            if is_slow && !is_done {
                gmres(correction, system.options.vectors, |z| {
                    let mut image = vec![0.0; z.len()];
                    system.subtract(solver, z, scratch, &mut image);
                    precondition(solver, &mut image);
                    image.iter().map(|value| -value).collect()
                });
            }
            add_multiple(increments, 1.0, correction);
            if is_done {
                return Ok(count);
            }
            last = change;
        }
        if last <= system.options.at_last * scale {
            return Ok(system.options.corrections);
        }
        Err(CorrectionFailure::NotConverged(last / scale))
    }
}

impl StageSystem<'_> {
    fn subtract(&self, solver: &Decoupled, z: &[f64], scratch: &mut [f64], out: &mut [f64]) {
        let size = scratch.len();
        let Space { numbering, constraints, .. } = self.space;
        for (i, (own, out)) in z.chunks_exact(size).zip(out.chunks_exact_mut(size)).enumerate() {
            let wanted = constraints.read(out);
            let found = constraints.read(own);
            if self.rate != 0.0 {
                scratch.fill(0.0);
                for (j, other) in z.chunks_exact(size).enumerate() {
                    add_multiple(scratch, self.rate * self.dg.derivative[(i, j)], other);
                }
                self.mass.subtract(numbering.k, scratch, out);
            }
            self.operators.get(i).unwrap_or(&solver.operator).subtract(numbering.k, own, out);
            constraints.write(out, [0, 1].map(|end| wanted[end] - found[end]));
        }
    }
}
