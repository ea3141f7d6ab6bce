//! The tuned solver of the paper's class, in time linear in the unknowns. It does not pivot.
//!
//! The shift couples only backwards. With the values at the multiples of δ (the *joints*) held fixed, the periods can
//! be solved one after the other. The few equations of the joints then form a small dense system.

use super::block::{Ends, Shifted, factor, factors_per_cell, sweep};
use crate::fem::{Numbering, Operator};
use crate::numerics::Scalar;
use nalgebra::{DMatrix, DVector, Dyn, LU};
use std::ops::Range;

/// Up to this many joints, the response to each is stored. With more, a second sweep is the cheaper way.
const STORED_RESPONSES: usize = 3;
/// A response is of size 1, and dies away fast. Smaller entries would cost time, and breed subnormal products.
const NO_RESPONSE: f64 = 1e-22;
const RESPONSE_PIECE: usize = 64;

type Dense = nalgebra::Complex<f64>;

pub(crate) struct Periodic<T> {
    blocks: Blocks<T>,
    /// The solution for the value 1 at each joint, where they are stored; else one vector of scratch space.
    responses: Vec<Vec<T>>,
    /// Each joint with each piece of its stored response that is not zero.
    pieces: Vec<(usize, Range<usize>)>,
    joint_system: Option<LU<Dense, Dyn, Dyn>>,
    joint_values: DVector<Dense>,
}

struct Blocks<T> {
    numbering: Numbering,
    cells: Vec<Range<usize>>,
    factors: Vec<T>,
    ends: Vec<Ends<T>>,
}

impl<T: Scalar> Periodic<T> {
    /// For operators whose shift reaches back by `period` cells.
    pub fn new(numbering: Numbering, period: usize) -> Self {
        let count = numbering.cells;
        let cells: Vec<_> = (0..count).step_by(period).map(|first| first..count.min(first + period)).collect();
        let joints = cells.len() - 1;
        let vector = vec![T::default(); numbering.size()];
        Self {
            responses: vec![vector; if joints <= STORED_RESPONSES { joints } else { 1 }],
            pieces: Vec::new(),
            joint_system: None,
            joint_values: DVector::zeros(joints),
            blocks: Blocks {
                numbering,
                factors: vec![T::default(); count * factors_per_cell(numbering.k)],
                ends: vec![Ends::default(); joints + 1],
                cells,
            },
        }
    }

    fn stores_responses(&self) -> bool {
        self.responses.len() == self.joint_values.len()
    }

    pub fn factor(&mut self, lambda: T, mass: &Operator, operator: &Operator) {
        self.blocks.factor(lambda, mass, operator);
        let joints = self.joint_values.len();
        let is_stored = self.stores_responses();
        let mut system = DMatrix::zeros(joints, joints);
        self.pieces.clear();
        for joint in 0..joints {
            let response = &mut self.responses[if is_stored { joint } else { 0 }];
            response.fill(T::default());
            response[self.blocks.joint(joint)] = T::real(1.0);
            self.joint_values.fill(Dense::ZERO);
            self.blocks.sweep(&operator.shift, response, &mut self.joint_values, joint);
            system.set_column(joint, &-&self.joint_values);
            if is_stored {
                self.note_pieces(joint);
            }
        }
        self.joint_system = (joints > 0).then(|| system.lu());
    }

    fn note_pieces(&mut self, joint: usize) {
        let counts = |part: f64| part.abs() >= NO_RESPONSE;
        for (index, piece) in self.responses[joint].chunks_mut(RESPONSE_PIECE).enumerate() {
            if piece.iter().any(|z| z.parts().into_iter().any(counts)) {
                for z in piece.iter_mut() {
                    let [re, im] = z.parts().map(|part| if counts(part) { part } else { 0.0 });
                    *z = T::new(re, im);
                }
                self.pieces.push((joint, index * RESPONSE_PIECE..index * RESPONSE_PIECE + piece.len()));
            }
        }
    }

    /// `y` holds the load, with the values at both ends in their slots, and receives the solution.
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
            let value = value(*joint);
            for (y, &response) in y[piece.clone()].iter_mut().zip(&self.responses[*joint][piece.clone()]) {
                *y += value * response;
            }
        }
        if !self.stores_responses() {
            let correction = &mut self.responses[0];
            correction.fill(T::default());
            for joint in 0..self.joint_values.len() {
                correction[self.blocks.joint(joint)] = value(joint);
            }
            self.blocks.sweep(&operator.shift, correction, &mut self.joint_values, 0);
            for (y, correction) in y.iter_mut().zip(correction) {
                *y += *correction;
            }
        }
    }
}

impl<T: Scalar> Blocks<T> {
    fn joint(&self, joint: usize) -> usize {
        self.numbering.node(self.cells[joint].end)
    }

    fn factor(&mut self, lambda: T, mass: &Operator, operator: &Operator) {
        let k = self.numbering.k;
        let parts = self.factors.chunks_mut(self.cells[0].len() * factors_per_cell(k));
        for ((cells, ends), factors) in self.cells.iter().zip(&mut self.ends).zip(parts) {
            *ends = for_degree!(k, factor<T>(lambda, &mass.local, &operator.local, cells.clone(), factors));
        }
    }

    /// Solves the periods from `first` on for the joint values in `y`, and adds to `unbalanced` what the joints'
    /// equations miss.
    fn sweep(&self, shift: &[f64], y: &mut [T], unbalanced: &mut DVector<Dense>, first: usize) {
        let k = self.numbering.k;
        let size = (k + 1).pow(2);
        for (block, (cells, ends)) in self.cells.iter().zip(&self.ends).enumerate().skip(first) {
            let factors = &self.factors[cells.start * factors_per_cell(k)..cells.end * factors_per_cell(k)];
            let (solved, own) = y.split_at_mut(self.numbering.node(cells.start));
            let shifted = if block == 0 || shift.is_empty() {
                Shifted { matrices: &[], before: &[] }
            } else {
                let before = self.cells[block - 1].start;
                let matrices = &shift[before * size..][..cells.len() * size];
                Shifted { matrices, before: &solved[self.numbering.node(before)..] }
            };
            let own = &mut own[self.numbering.slots(0..cells.len())];
            let [left, right] = for_degree!(k, sweep<T>(factors, ends, shifted, own));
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
