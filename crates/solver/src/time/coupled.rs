//! The full stage system, solved to rounding by defect correction with the decoupled solver, and by GMRES where that
//! is slow. It serves coefficients that vary in time, and every case in which one decoupled solve loses digits.

use super::decoupled::Decoupled;
use super::scheme::Scheme;
use crate::linear::gmres;
use crate::operator::Operator;

const MAX_CORRECTIONS: usize = 60;
/// The error that a step may keep, relative to the solution.
const TOLERANCE: f64 = 4.0 * f64::EPSILON;
/// Corrections that stall below this are round-off.
const STALLED: f64 = 1e-11;
const SLOW: f64 = 0.3;
/// A solution that has decayed to this is not refined further; the sweeps have a floor not far below.
const NOTHING: f64 = 1e-180;

pub(super) struct System<'a> {
    pub k: usize,
    pub scheme: &'a Scheme,
    pub mass: &'a Operator,
    /// One for each stage; none where the decoupled solver's own operator holds for all.
    pub operators: &'a [Operator],
    pub rate: f64,
}

pub(super) struct Coupled {
    /// The right-hand side at each stage, with the boundary increments in its first and last place.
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

    /// Returns the number of corrections, or `None` where they do not converge. `scale` is the size of the solution.
    pub fn solve(&mut self, system: &System, solver: &mut Decoupled, scale: f64) -> Option<usize> {
        let Self { rhs, increments, correction, scratch, selectors } = self;
        let size = scratch.len();
        let precondition = |solver: &mut Decoupled, mut residual: &mut [f64]| {
            let parts = residual.chunks_exact(size).zip(selectors.iter().map(Vec::as_slice));
            solver.solve(parts, |i| [residual[i * size], residual[(i + 1) * size - 1]]);
            solver.read(&mut residual);
        };
        increments.copy_from_slice(rhs);
        precondition(solver, increments);
        let (mut last, mut is_slow) = (largest(increments), false);
        let scale = scale.max(last).max(NOTHING);
        for count in 1..=MAX_CORRECTIONS {
            correction.copy_from_slice(rhs);
            system.subtract(solver, increments, scratch, correction);
            precondition(solver, correction);
            let size = largest(correction);
            let ratio = size / last;
            let is_done = size * ratio.min(1.0) <= TOLERANCE * scale || (ratio > SLOW && size <= STALLED * scale);
            if !size.is_finite() {
                return None;
            }
            is_slow |= ratio > SLOW;
            if is_slow && !is_done {
                gmres(correction, |z| {
                    let mut image = vec![0.0; z.len()];
                    system.subtract(solver, z, scratch, &mut image);
                    precondition(solver, &mut image);
                    image.iter().map(|value| -value).collect()
                });
            }
            increments.iter_mut().zip(&*correction).for_each(|(z, correction)| *z += correction);
            if is_done && (!is_slow || size <= STALLED * scale) {
                return Some(count);
            }
            last = size;
        }
        None
    }
}

impl System<'_> {
    fn subtract(&self, solver: &Decoupled, z: &[f64], scratch: &mut [f64], out: &mut [f64]) {
        let size = scratch.len();
        for (i, (own, out)) in z.chunks_exact(size).zip(out.chunks_exact_mut(size)).enumerate() {
            let ends = (out[0] - own[0], out[size - 1] - own[size - 1]);
            scratch.fill(0.0);
            for (j, other) in z.chunks_exact(size).enumerate() {
                let factor = self.rate * self.scheme.derivative[(i, j)];
                scratch.iter_mut().zip(other).for_each(|(sum, value)| *sum += factor * value);
            }
            self.mass.subtract(self.k, scratch, out);
            self.operators.get(i).unwrap_or(&solver.operator).subtract(self.k, own, out);
            (out[0], out[size - 1]) = ends;
        }
    }
}

/// The maximum norm; NaN if any entry is not finite.
pub(crate) fn largest(values: &[f64]) -> f64 {
    let (chunks, rest) = values.as_chunks::<8>();
    let (mut most, mut undefined) = (wide::f64x8::ZERO, wide::f64x8::ZERO);
    for chunk in chunks.iter().map(|&chunk| wide::f64x8::from_array(chunk)) {
        most = most.fast_max(chunk.abs());
        undefined += chunk * wide::f64x8::ZERO;
    }
    let undefined = rest.iter().fold(undefined.reduce_add(), |sum, value| sum + value * 0.0);
    most.to_array().iter().chain(rest).fold(0.0, |most, value| value.abs().max(most)) + undefined
}
