//! dG(q) with the right Gauss-Radau rule, written for the increments Z_i = U(t_i) − U(start⁻) at the Radau points:
//!
//! Σ_j D_ij·M·Z_j / τ + A(t_i)·Z_i = F_i − A(t_i)·U(start⁻).
//!
//! D holds the derivative and the jump term. Its eigenvectors decouple the stages (Butcher, 1976); a conjugate pair
//! of eigenvalues needs only one complex solve.

use crate::limits::MAX_Q;
use crate::numerics::{C64, Complex, Rule, Scalar};
use nalgebra::{DMatrix, DVector};
use std::sync::OnceLock;

/// The imaginary part of an eigenvalue of D is either round-off, or greater than 1.
const REAL: f64 = 1e-6;

/// One decoupled system: (eigenvalue·M/τ + A)·y = Σ `from_stages[i]`·R_i, and Z_i = Σ over modes of Re(`to_stages[i]`·y).
#[derive(Clone, Debug)]
pub(crate) struct Mode {
    pub is_real: bool,
    /// Like the other numbers, as its real and its imaginary part.
    pub eigenvalue: [f64; 2],
    pub from_stages: Vec<[f64; 2]>,
    pub to_stages: Vec<[f64; 2]>,
}

#[derive(Clone, Debug)]
pub(crate) struct Dg {
    pub rule: Rule,
    /// D.
    pub derivative: DMatrix<f64>,
    pub modes: Vec<Mode>,
    pub load_rule: LoadRule,
}

impl Dg {
    pub fn of(q: usize, gauss_load: bool) -> &'static Self {
        static KNOWN: [[OnceLock<Dg>; 2]; MAX_Q + 1] = [const { [const { OnceLock::new() }; 2] }; _];
        KNOWN[q][usize::from(gauss_load)].get_or_init(|| Self::new(q, gauss_load))
    }

    fn new(q: usize, gauss_load: bool) -> Self {
        let stages = q + 1;
        let rule = Rule::radau(stages);
        let jump = |i: usize, j: usize| rule.lagrange(i, 0.0) * rule.lagrange(j, 0.0) / rule.weights[i];
        let derivative = DMatrix::from_fn(stages, stages, |i, j| rule.lagrange_slope(j, i) + jump(i, j));
        let load = if gauss_load { Rule::gauss(stages) } else { rule.clone() };
        let factors =
            |(&s, weight): (&f64, &f64)| (0..stages).map(|i| weight * rule.lagrange(i, s) / rule.weights[i]).collect();
        let factors = load.points.iter().zip(&load.weights).map(factors).collect();
        Self { modes: modes(&derivative), derivative, load_rule: LoadRule { points: load.points, factors }, rule }
    }

    /// Solves for all stages, whose `rows` stand one after the other. `solve` does that in place for the mode with an index.
    pub fn solve_by_modes(&self, rows: &[f64], solve: &dyn Fn(usize, &mut Vec<Complex>)) -> Vec<f64> {
        let size = rows.len() / self.stages();
        let mut solution = vec![0.0; rows.len()];
        for (index, mode) in self.modes.iter().enumerate() {
            let mut y = vec![Complex::default(); size];
            for (rows, &[re, im]) in rows.chunks_exact(size).zip(&mode.from_stages) {
                for (y, &row) in y.iter_mut().zip(rows) {
                    *y += Complex::new(re, im) * row;
                }
            }
            solve(index, &mut y);
            for (values, &[re, im]) in solution.chunks_exact_mut(size).zip(&mode.to_stages) {
                for (value, y) in values.iter_mut().zip(&y) {
                    *value += re * y.parts()[0] - im * y.parts()[1];
                }
            }
        }
        solution
    }

    pub fn stages(&self) -> usize {
        self.rule.points.len()
    }
}

fn modes(derivative: &DMatrix<f64>) -> Vec<Mode> {
    let stages = derivative.nrows();
    let is_real = |value: C64| value.im.abs() < REAL;
    let eigenvalues = derivative.complex_eigenvalues();
    let pairs: Vec<_> =
        eigenvalues.iter().filter(|value| value.im > -REAL).map(|&value| eigenpair(derivative, value)).collect();

    let mut columns = Vec::new();
    for (value, vector) in &pairs {
        columns.push(vector.map(|z| z.re));
        if !is_real(*value) {
            columns.push(vector.map(|z| -z.im));
        }
    }
    let mut inverse = DMatrix::identity(stages, stages);
    DMatrix::from_columns(&columns).lu().solve_mut(&mut inverse);

    let mut row = 0;
    let mode = |(value, vector): &(C64, DVector<C64>)| {
        let imaginary = |i: usize| if is_real(*value) { 0.0 } else { inverse[(row + 1, i)] };
        let from_stages = (0..stages).map(|i| [inverse[(row, i)], imaginary(i)]).collect();
        row += if is_real(*value) { 1 } else { 2 };
        let to_stages = vector.iter().map(|z| [z.re, z.im]).collect();
        Mode { is_real: is_real(*value), eigenvalue: [value.re, value.im], from_stages, to_stages }
    };
    pairs.iter().map(mode).collect()
}

/// Newton's method on (D − λ)v = 0 with the last entry of v fixed at 1. That entry's column carries the update of λ.
fn eigenpair(derivative: &DMatrix<f64>, estimate: C64) -> (C64, DVector<C64>) {
    let last = derivative.nrows() - 1;
    let mut value = estimate;
    let mut vector = DVector::from_element(last + 1, C64::ONE);
    for _ in 0..4 {
        let mut jacobian = derivative.map(C64::from);
        for i in 0..=last {
            jacobian[(i, i)] -= value;
        }
        let mut update = &jacobian * &vector;
        jacobian.set_column(last, &-&vector);
        jacobian.lu().solve_mut(&mut update);
        value -= std::mem::take(&mut update[last]);
        vector -= update;
    }
    (value, vector)
}

/// Where in a step the load is read, and what each of these values adds to each stage.
#[derive(Clone, Debug)]
pub(crate) struct LoadRule {
    pub points: Vec<f64>,
    pub factors: Vec<Vec<f64>>,
}
