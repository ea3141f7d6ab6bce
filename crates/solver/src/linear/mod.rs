//! Solves (λM + A)·y = load in time linear in the unknowns.
//!
//! The shift couples only backwards. With the values at the multiples of δ (the *joints*) held fixed, the periods can
//! be solved one after the other. The few equations of the joints then form a small dense system.

mod block;
mod complex;
mod gmres;

pub(crate) use complex::Complex;
pub(crate) use gmres::gmres;

use crate::Discretisation;
use crate::operator::Operator;
use block::{Ends, Shifted, factor, sweep};
use nalgebra::{DMatrix, DVector, Dyn, LU};
use std::ops::Range;

/// Up to this many joints, the response to each is stored. With more, a second sweep is the cheaper way.
const STORED_RESPONSES: usize = 3;
/// A response is of size 1. Smaller entries would only breed subnormal products.
const NO_RESPONSE: f64 = 1e-40;

type Dense = nalgebra::Complex<f64>;

pub(crate) struct Factorisation {
    blocks: Blocks,
    /// The solution for the value 1 at each joint, where they are stored; else one vector of scratch space.
    responses: Vec<Vec<Complex>>,
    joint_system: Option<LU<Dense, Dyn, Dyn>>,
    joint_values: DVector<Dense>,
}

struct Blocks {
    k: usize,
    cells: Vec<Range<usize>>,
    factors: Vec<Complex>,
    ends: Vec<Ends>,
}

impl Factorisation {
    pub fn new(discretisation: &Discretisation) -> Self {
        let (k, count) = (discretisation.k(), discretisation.mesh().cells());
        let period = discretisation.shift_cells().unwrap_or(count);
        let cells: Vec<_> = (0..count).step_by(period).map(|first| first..count.min(first + period)).collect();
        let joints = cells.len() - 1;
        let vector = vec![Complex::ZERO; discretisation.space_unknowns()];
        Self {
            responses: vec![vector; if joints <= STORED_RESPONSES { joints } else { 1 }],
            joint_system: None,
            joint_values: DVector::zeros(joints),
            blocks: Blocks {
                k,
                factors: vec![Complex::ZERO; count * (k + 1).pow(2)],
                ends: vec![Ends::default(); joints + 1],
                cells,
            },
        }
    }

    pub fn factor(&mut self, lambda: Complex, mass: &Operator, operator: &Operator) {
        let Blocks { k, cells, factors, ends } = &mut self.blocks;
        for (cells, ends) in cells.iter().zip(ends) {
            *ends = for_degree!(*k, factor(lambda, &mass.local, &operator.local, cells.clone(), factors));
        }
        let (joints, stored) = (self.joint_values.len(), self.responses.len());
        let mut system = DMatrix::zeros(joints, joints);
        for joint in 0..joints {
            let response = &mut self.responses[joint % stored];
            response.fill(Complex::ZERO);
            response[self.blocks.joint(joint)] = Complex::ONE;
            self.joint_values.fill(Dense::ZERO);
            self.blocks.sweep(&operator.shift, response, &mut self.joint_values);
            system.set_column(joint, &-&self.joint_values);
            let kept = |part: f64| if part.abs() < NO_RESPONSE { 0.0 } else { part };
            response.iter_mut().for_each(|z| *z = Complex::new(kept(z.re()), kept(z.im())));
        }
        self.joint_system = (joints > 0).then(|| system.lu());
    }

    /// `y` holds the load, with the boundary values in its first and last place, and receives the solution.
    /// A singular system gives values that are not finite.
    pub fn solve(&mut self, operator: &Operator, y: &mut [Complex]) {
        for (joint, unbalanced) in self.joint_values.iter_mut().enumerate() {
            *unbalanced = dense(std::mem::take(&mut y[self.blocks.joint(joint)]));
        }
        self.blocks.sweep(&operator.shift, y, &mut self.joint_values);
        let Some(system) = &self.joint_system else { return };
        if !system.solve_mut(&mut self.joint_values) {
            self.joint_values.fill(f64::NAN.into());
        }
        let values = self.joint_values.iter().map(|z| Complex::new(z.re, z.im));
        if self.responses.len() == self.joint_values.len() {
            for (response, value) in self.responses.iter().zip(values.map(Complex::turned)) {
                y.iter_mut().zip(response).for_each(|(y, response)| *y += response * value);
            }
        } else {
            let correction = &mut self.responses[0];
            correction.fill(Complex::ZERO);
            values.enumerate().for_each(|(joint, value)| correction[self.blocks.joint(joint)] = value);
            self.blocks.sweep(&operator.shift, correction, &mut self.joint_values);
            y.iter_mut().zip(correction).for_each(|(y, correction)| *y += *correction);
        }
    }
}

impl Blocks {
    fn joint(&self, joint: usize) -> usize {
        self.cells[joint].end * self.k
    }

    /// Solves all periods for the joint values in `y`, and adds to `unbalanced` what the joints' equations miss.
    fn sweep(&self, shift: &[f64], y: &mut [Complex], unbalanced: &mut DVector<Dense>) {
        let (k, size, period) = (self.k, (self.k + 1).pow(2), self.cells[0].len());
        for (block, (cells, ends)) in self.cells.iter().zip(&self.ends).enumerate() {
            let factors = &self.factors[cells.start * size..cells.end * size];
            let (solved, own) = y.split_at_mut(cells.start * k);
            let shifted = match cells.start.checked_sub(period).filter(|_| !shift.is_empty()) {
                Some(first) => {
                    Shifted { matrices: &shift[first * size..][..cells.len() * size], before: &solved[first * k..] }
                }
                None => Shifted { matrices: &[], before: &[] },
            };
            let [left, right] = for_degree!(k, sweep(factors, ends, shifted, &mut own[..=cells.len() * k]));
            if block > 0 {
                unbalanced[block - 1] += dense(left);
            }
            if block < unbalanced.len() {
                unbalanced[block] += dense(right);
            }
        }
    }
}

fn dense(z: Complex) -> Dense {
    Dense::new(z.re(), z.im())
}
