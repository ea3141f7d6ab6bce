//! Solves (λM + A)·y = load in time linear in the unknowns.
//!
//! The shift couples only backwards. With the values at the multiples of δ (the *joints*) held fixed, the periods can
//! be solved one after the other. The few equations of the joints then form a small dense system.

mod block;
mod gmres;
mod scalar;

pub(crate) use gmres::gmres;
pub(crate) use scalar::{Complex, Scalar};

use crate::Discretisation;
use crate::operator::Operator;
use block::{Ends, Shifted, factor, factors_per_cell, sweep};
use nalgebra::{DMatrix, DVector, Dyn, LU};
use std::ops::Range;

/// Up to this many joints, the response to each is stored. With more, a second sweep is the cheaper way.
const STORED_RESPONSES: usize = 3;
/// A response is of size 1, and dies away fast. Smaller entries would cost time, and breed subnormal products.
const NO_RESPONSE: f64 = 1e-22;
const RESPONSE_PIECE: usize = 64;

type Dense = nalgebra::Complex<f64>;

pub(crate) struct Factorisation<T> {
    blocks: Blocks<T>,
    /// The solution for the value 1 at each joint, where they are stored; else one vector of scratch space.
    responses: Vec<Vec<T>>,
    /// Each joint with each piece of its stored response that is not zero.
    pieces: Vec<(usize, Range<usize>)>,
    joint_system: Option<LU<Dense, Dyn, Dyn>>,
    joint_values: DVector<Dense>,
}

struct Blocks<T> {
    k: usize,
    cells: Vec<Range<usize>>,
    factors: Vec<T>,
    ends: Vec<Ends<T>>,
}

impl<T: Scalar> Factorisation<T> {
    pub fn new(discretisation: &Discretisation) -> Self {
        let (k, count) = (discretisation.k(), discretisation.mesh().cells());
        let period = discretisation.shift_cells().unwrap_or(count);
        let cells: Vec<_> = (0..count).step_by(period).map(|first| first..count.min(first + period)).collect();
        let joints = cells.len() - 1;
        let vector = vec![T::default(); discretisation.space_unknowns()];
        Self {
            responses: vec![vector; if joints <= STORED_RESPONSES { joints } else { 1 }],
            pieces: Vec::new(),
            joint_system: None,
            joint_values: DVector::zeros(joints),
            blocks: Blocks {
                k,
                factors: vec![T::default(); count * factors_per_cell(k)],
                ends: vec![Ends::default(); joints + 1],
                cells,
            },
        }
    }

    pub fn factor(&mut self, lambda: T, mass: &Operator, operator: &Operator) {
        let Blocks { k, cells, factors, ends } = &mut self.blocks;
        let parts = factors.chunks_mut(cells[0].len() * factors_per_cell(*k));
        for ((cells, ends), factors) in cells.iter().zip(ends).zip(parts) {
            *ends = for_degree!(*k, factor<T>(lambda, &mass.local, &operator.local, cells.clone(), factors));
        }
        let (joints, stored) = (self.joint_values.len(), self.responses.len());
        let mut system = DMatrix::zeros(joints, joints);
        self.pieces.clear();
        for joint in 0..joints {
            let response = &mut self.responses[joint % stored];
            response.fill(T::default());
            response[self.blocks.joint(joint)] = T::real(1.0);
            self.joint_values.fill(Dense::ZERO);
            self.blocks.sweep(&operator.shift, response, &mut self.joint_values, joint);
            system.set_column(joint, &-&self.joint_values);
            for (index, piece) in response.chunks_mut(RESPONSE_PIECE).enumerate().filter(|_| stored == joints) {
                let counts = |part: f64| part.abs() >= NO_RESPONSE;
                if piece.iter().any(|z| z.parts().into_iter().any(counts)) {
                    let kept = |part: f64| if counts(part) { part } else { 0.0 };
                    piece.iter_mut().for_each(|z| *z = T::new(kept(z.parts()[0]), kept(z.parts()[1])));
                    self.pieces.push((joint, index * RESPONSE_PIECE..index * RESPONSE_PIECE + piece.len()));
                }
            }
        }
        self.joint_system = (joints > 0).then(|| system.lu());
    }

    /// `y` holds the load, with the boundary values in its first and last place, and receives the solution.
    /// A singular system gives values that are not finite.
    pub fn solve(&mut self, operator: &Operator, y: &mut [T]) {
        for (joint, unbalanced) in self.joint_values.iter_mut().enumerate() {
            *unbalanced = dense(std::mem::take(&mut y[self.blocks.joint(joint)]));
        }
        self.blocks.sweep(&operator.shift, y, &mut self.joint_values, 0);
        let Some(system) = &self.joint_system else { return };
        if !system.solve_mut(&mut self.joint_values) {
            self.joint_values.fill(f64::NAN.into());
        }
        let value = |joint: usize| T::new(self.joint_values[joint].re, self.joint_values[joint].im);
        for (joint, piece) in &self.pieces {
            let (value, response) = (value(*joint), &self.responses[*joint][piece.clone()]);
            y[piece.clone()].iter_mut().zip(response).for_each(|(y, &response)| *y += value * response);
        }
        if self.responses.len() < self.joint_values.len() {
            let correction = &mut self.responses[0];
            correction.fill(T::default());
            (0..self.joint_values.len()).for_each(|joint| correction[self.blocks.joint(joint)] = value(joint));
            self.blocks.sweep(&operator.shift, correction, &mut self.joint_values, 0);
            y.iter_mut().zip(correction).for_each(|(y, correction)| *y += *correction);
        }
    }
}

impl<T: Scalar> Blocks<T> {
    fn joint(&self, joint: usize) -> usize {
        self.cells[joint].end * self.k
    }

    /// Solves the periods from `first` on for the joint values in `y`, and adds to `unbalanced` what the joints'
    /// equations miss.
    fn sweep(&self, shift: &[f64], y: &mut [T], unbalanced: &mut DVector<Dense>, first: usize) {
        let (k, size, period) = (self.k, (self.k + 1).pow(2), self.cells[0].len());
        for (block, (cells, ends)) in self.cells.iter().zip(&self.ends).enumerate().skip(first) {
            let factors = &self.factors[cells.start * factors_per_cell(k)..cells.end * factors_per_cell(k)];
            let (solved, own) = y.split_at_mut(cells.start * k);
            let shifted = match cells.start.checked_sub(period).filter(|_| !shift.is_empty()) {
                Some(first) => {
                    Shifted { matrices: &shift[first * size..][..cells.len() * size], before: &solved[first * k..] }
                }
                None => Shifted { matrices: &[], before: &[] },
            };
            let [left, right] = for_degree!(k, sweep<T>(factors, ends, shifted, &mut own[..=cells.len() * k]));
            if block > 0 {
                unbalanced[block - 1] += dense(left);
            }
            if block < unbalanced.len() {
                unbalanced[block] += dense(right);
            }
        }
    }
}

fn dense(z: impl Scalar) -> Dense {
    Dense::new(z.parts()[0], z.parts()[1])
}
