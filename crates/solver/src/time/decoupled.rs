//! The stage system with one operator for all stages, solved mode by mode.

use super::Work;
use super::scheme::{Mode, Scheme};
use crate::Discretisation;
use crate::linear::{Complex, Factorisation, Scalar};
use crate::operator::Operator;
use wide::f64x2;

/// Adding and subtracting this turns the floor of the sweeps, and all else below 1e-216, into zero.
const FLUSH: f64 = 1e-200;

pub(super) fn flushed(value: f64) -> f64 {
    (value + FLUSH) - FLUSH
}

/// A part of the right-hand side: a vector, and its factor at each stage.
pub(super) type Part<'a> = (&'a [f64], &'a [f64]);

struct ModeSolver<T> {
    mode: Mode,
    factorisation: Factorisation<T>,
    /// Its last solution.
    y: Vec<T>,
}

pub(super) struct Decoupled {
    k: usize,
    /// An odd number of stages has one real mode.
    real: Option<ModeSolver<f64>>,
    complex: Vec<ModeSolver<Complex>>,
    pub operator: Operator,
    /// The 1/τ of the present factors.
    pub rate: Option<f64>,
    pub work: Work,
}

impl<T: Scalar> ModeSolver<T> {
    fn new(discretisation: &Discretisation, mode: &Mode) -> Self {
        let y = vec![T::default(); discretisation.space_unknowns()];
        Self { mode: mode.clone(), factorisation: Factorisation::new(discretisation), y }
    }

    fn factor(&mut self, mass: &Operator, operator: &Operator, rate: f64) {
        self.factorisation.factor(T::new(self.mode.eigenvalue[0], self.mode.eigenvalue[1]) * rate, mass, operator);
    }

    fn solve<'a>(
        &mut self,
        operator: &Operator,
        parts: impl Iterator<Item = Part<'a>>,
        boundary: &impl Fn(usize) -> [f64; 2],
    ) {
        let (y, shares) = (&mut self.y, self.mode.from_stages.iter().map(|&[re, im]| T::new(re, im)));
        let mixed = |at_stage: &dyn Fn(usize) -> f64| {
            shares.clone().enumerate().fold(T::default(), |sum, (i, share)| sum + share * at_stage(i))
        };
        for (index, (vector, factors)) in parts.enumerate() {
            mix(y, mixed(&|i| factors[i]), vector, index == 0);
        }
        let last = y.len() - 1;
        (y[0], y[last]) = (mixed(&|i| boundary(i)[0]), mixed(&|i| boundary(i)[1]));
        self.factorisation.solve(operator, y);
    }
}

/// Sets `y` to `factor` × `vector`, or adds that to it. Four at a time, since wasm loops are not unrolled.
fn mix<T: Scalar>(y: &mut [T], factor: T, vector: &[f64], is_first: bool) {
    let ((fours, rest), (vector_fours, vector_rest)) = (y.as_chunks_mut::<4>(), vector.as_chunks::<4>());
    if is_first {
        fours.iter_mut().zip(vector_fours).for_each(|(y, values)| (0..4).for_each(|i| y[i] = factor * values[i]));
        rest.fill(T::default());
    } else {
        fours.iter_mut().zip(vector_fours).for_each(|(y, values)| (0..4).for_each(|i| y[i] += factor * values[i]));
    }
    rest.iter_mut().zip(vector_rest).for_each(|(y, &value)| *y += factor * value);
}

impl Decoupled {
    pub fn new(discretisation: &Discretisation, scheme: &Scheme) -> Self {
        let modes = |is_real: bool| scheme.modes.iter().filter(move |mode| mode.is_real == is_real);
        Self {
            k: discretisation.k(),
            real: modes(true).next().map(|mode| ModeSolver::new(discretisation, mode)),
            complex: modes(false).map(|mode| ModeSolver::new(discretisation, mode)).collect(),
            operator: Operator::default(),
            rate: None,
            work: Work::default(),
        }
    }

    fn modes(&self) -> usize {
        self.complex.len() + usize::from(self.real.is_some())
    }

    pub fn factor(&mut self, mass: &Operator, rate: f64) {
        self.real.iter_mut().for_each(|solver| solver.factor(mass, &self.operator, rate));
        self.complex.iter_mut().for_each(|solver| solver.factor(mass, &self.operator, rate));
        self.rate = Some(rate);
        self.work.factorisations += self.modes();
    }

    /// `out` −= the operator times `u`.
    pub fn subtract(&self, u: &[f64], out: &mut [f64]) {
        self.operator.subtract(self.k, u, out);
    }

    /// Solves for the sum of `parts`, with the increments `boundary(stage)` at the two ends.
    pub fn solve<'a>(&mut self, parts: impl Iterator<Item = Part<'a>> + Clone, boundary: impl Fn(usize) -> [f64; 2]) {
        self.real.iter_mut().for_each(|solver| solver.solve(&self.operator, parts.clone(), &boundary));
        self.complex.iter_mut().for_each(|solver| solver.solve(&self.operator, parts.clone(), &boundary));
        self.work.solves += self.modes();
    }

    /// Writes `base` plus the last solution, stage after stage.
    pub fn write_stages(&self, base: &[f64], stages: &mut [f64]) {
        // There are as many stages as a cell of degree q has basis functions; dG(0) is the odd one out.
        match stages.len() / base.len() {
            1 => write::<1>(self, base, stages),
            count => for_degree!(count - 1, write(self, base, stages)),
        }
    }
}

/// Two unknowns at a time. The real and imaginary parts of all modes are `STAGES` real vectors.
#[inline(never)]
fn write<const STAGES: usize>(solver: &Decoupled, base: &[f64], stages: &mut [f64]) {
    let size = base.len();
    let complex: [&[Complex]; STAGES] =
        std::array::from_fn(|i| solver.complex.get(i).map_or(&[][..], |mode| &mode.y[..size]));
    let real = solver.real.as_ref().map_or(&[][..], |mode| &mode.y[..size]);
    let share = |stage: usize, part: usize| match (solver.complex.get(part / 2), &solver.real) {
        (Some(solver), _) => solver.mode.to_stages[stage][part % 2] * [1.0, -1.0][part % 2],
        (None, real) => real.as_ref().map_or(0.0, |solver| solver.mode.to_stages[stage][0]),
    };
    let shares: [[f64x2; STAGES]; STAGES] =
        std::array::from_fn(|stage| std::array::from_fn(|part| f64x2::splat(share(stage, part))));
    let mut rows = stages.chunks_exact_mut(size);
    let rows: [&mut [f64]; STAGES] = std::array::from_fn(|_| rows.next().unwrap_or_default());
    let (flush, pair) = (f64x2::splat(FLUSH), |values: &[f64], n: usize| f64x2::from_array([values[n], values[n + 1]]));
    // Where the size is odd, the last pair overlaps the one before it.
    for n in (0..size.div_ceil(2)).map(|index| (2 * index).min(size - 2)) {
        let mut parts = [f64x2::ZERO; STAGES];
        for part in 0..STAGES / 2 * 2 {
            parts[part] =
                f64x2::from_array([complex[part / 2][n].parts()[part % 2], complex[part / 2][n + 1].parts()[part % 2]]);
        }
        if STAGES % 2 == 1 {
            parts[STAGES - 1] = pair(real, n);
        }
        for stage in 0..STAGES {
            let increment = (0..STAGES).fold(flush, |sum, part| sum + shares[stage][part] * parts[part]);
            rows[stage][..size][n..n + 2].copy_from_slice(&((pair(base, n) + increment) - flush).to_array());
        }
    }
}
