//! The stage system with one operator for all stages, solved mode by mode.

use super::Work;
use super::scheme::{Mode, Scheme};
use crate::Discretisation;
use crate::linear::{Complex, Factorisation};
use crate::operator::Operator;

/// Adding and subtracting this turns the floor of the sweeps, and all else below 1e-216, into zero.
const FLUSH: f64 = 1e-200;

pub(super) fn flushed(value: f64) -> f64 {
    (value + FLUSH) - FLUSH
}

/// A part of the right-hand side: a vector, and its factor at each stage.
pub(super) type Part<'a> = (&'a [f64], &'a [f64]);

pub(super) struct Decoupled {
    k: usize,
    modes: Vec<(Mode, Factorisation)>,
    /// The solution of each mode.
    solutions: Vec<Vec<Complex>>,
    pub operator: Operator,
    /// The 1/τ of the present factors.
    pub rate: Option<f64>,
    pub work: Work,
}

impl Decoupled {
    pub fn new(discretisation: &Discretisation, scheme: &Scheme) -> Self {
        Self {
            k: discretisation.k(),
            modes: scheme.modes.iter().map(|mode| (mode.clone(), Factorisation::new(discretisation))).collect(),
            solutions: vec![vec![Complex::ZERO; discretisation.space_unknowns()]; scheme.modes.len()],
            operator: Operator::default(),
            rate: None,
            work: Work::default(),
        }
    }

    pub fn factor(&mut self, mass: &Operator, rate: f64) {
        for (mode, factorisation) in &mut self.modes {
            factorisation.factor(mode.eigenvalue * rate, mass, &self.operator);
        }
        self.rate = Some(rate);
        self.work.factorisations += self.modes.len();
    }

    /// `out` −= the operator times `u`.
    pub fn subtract(&self, u: &[f64], out: &mut [f64]) {
        self.operator.subtract(self.k, u, out);
    }

    /// Solves for the sum of `parts`, with the increments `boundary(stage)` at the two ends.
    pub fn solve<'a>(&mut self, parts: impl Iterator<Item = Part<'a>> + Clone, boundary: impl Fn(usize) -> [f64; 2]) {
        for ((mode, factorisation), y) in self.modes.iter_mut().zip(&mut self.solutions) {
            let mixed = |at_stage: &dyn Fn(usize) -> f64| {
                mode.from_stages.iter().enumerate().fold(Complex::ZERO, |sum, (i, &share)| sum + share * at_stage(i))
            };
            for (index, (vector, factors)) in parts.clone().enumerate() {
                let factor = mixed(&|i| factors[i]);
                if index == 0 {
                    y.iter_mut().zip(vector).for_each(|(y, &value)| *y = factor * value);
                } else {
                    y.iter_mut().zip(vector).for_each(|(y, &value)| *y += factor * value);
                }
            }
            let last = y.len() - 1;
            (y[0], y[last]) = (mixed(&|i| boundary(i)[0]), mixed(&|i| boundary(i)[1]));
            factorisation.solve(&self.operator, y);
        }
        self.work.solves += self.modes.len();
    }

    /// Writes `base` plus the last solution, stage after stage.
    pub fn write_stages(&self, base: &[f64], stages: &mut [f64]) {
        match self.modes.len() {
            1 => self.write::<1>(base, stages),
            2 => self.write::<2>(base, stages),
            3 => self.write::<3>(base, stages),
            4 => self.write::<4>(base, stages),
            _ => self.write::<5>(base, stages),
        }
    }

    fn write<const MODES: usize>(&self, base: &[f64], stages: &mut [f64]) {
        let size = base.len();
        let y: [&[Complex]; MODES] = std::array::from_fn(|mode| &self.solutions[mode][..size]);
        for (i, stage) in stages.chunks_exact_mut(size).enumerate() {
            let v: [Complex; MODES] = std::array::from_fn(|mode| self.modes[mode].0.to_stages[i]);
            for n in 0..size {
                let increment =
                    (0..MODES).fold(FLUSH, |sum, m| sum + (v[m].re() * y[m][n].re() - v[m].im() * y[m][n].im()));
                stage[n] = (base[n] + increment) - FLUSH;
            }
        }
    }
}
