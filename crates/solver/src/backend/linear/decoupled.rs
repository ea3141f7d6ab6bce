//! The stage system with one operator for all stages, solved mode by mode.

use super::stages::Sink;
use crate::Work;
use crate::fem::{Constraints, Dg, Mode, Operator, Space};
use crate::linear::{Factorisation, Structure};
use crate::numerics::{Complex, Scalar, add_multiple};
use wide::f64x2;

/// A part of the right-hand side: a vector, and its factor at each stage.
type LoadPart<'a> = (&'a [f64], &'a [f64]);

struct ModeSolver<T> {
    mode: Mode,
    factorisation: Factorisation<T>,
    constraints: Constraints,
    /// Its last solution, and a zero where that makes the length even.
    y: Vec<T>,
}

pub(crate) struct Decoupled {
    size: usize,
    /// An odd number of stages has one real mode.
    real: Option<ModeSolver<f64>>,
    complex: Vec<ModeSolver<Complex>>,
    pub operator: Operator,
    /// The 1/τ of the present factors.
    pub rate: Option<f64>,
    pub work: Work,
}

impl<T: Scalar> ModeSolver<T> {
    fn new(space: &Space, structure: Structure, mode: &Mode) -> Self {
        Self {
            mode: mode.clone(),
            factorisation: Factorisation::new(space, structure),
            constraints: space.constraints,
            y: vec![T::default(); space.numbering.size().next_multiple_of(2)],
        }
    }

    fn factor(&mut self, mass: &Operator, operator: &Operator, rate: f64) {
        self.factorisation.factor(T::new(self.mode.eigenvalue[0], self.mode.eigenvalue[1]) * rate, mass, operator);
    }

    fn solve<'a>(
        &mut self,
        operator: &Operator,
        size: usize,
        parts: impl Iterator<Item = LoadPart<'a>>,
        boundary: &impl Fn(usize) -> [f64; 2],
    ) {
        let y = &mut self.y[..size];
        let shares = self.mode.from_stages.iter().map(|&[re, im]| T::new(re, im));
        let mixed = |at_stage: &dyn Fn(usize) -> f64| {
            shares.clone().enumerate().fold(T::default(), |sum, (i, share)| sum + share * at_stage(i))
        };
        for (index, (vector, factors)) in parts.enumerate() {
            mix(y, mixed(&|i| factors[i]), vector, index == 0);
        }
        self.constraints.write(y, [0, 1].map(|end| mixed(&|i| boundary(i)[end])));
        self.factorisation.solve(operator, y);
    }
}

/// Sets `y` to `factor` × `vector`, or adds that to it. Four at a time, since wasm loops are not unrolled.
fn mix<T: Scalar>(y: &mut [T], factor: T, vector: &[f64], is_first: bool) {
    let (fours, rest) = y.as_chunks_mut::<4>();
    let (vector_fours, vector_rest) = vector.as_chunks::<4>();
    if is_first {
        for (y, values) in fours.iter_mut().zip(vector_fours) {
            for i in 0..4 {
                y[i] = factor * values[i];
            }
        }
        rest.fill(T::default());
    } else {
        for (y, values) in fours.iter_mut().zip(vector_fours) {
            for i in 0..4 {
                y[i] += factor * values[i];
            }
        }
    }
    for (y, &value) in rest.iter_mut().zip(vector_rest) {
        *y += factor * value;
    }
}

impl Decoupled {
    pub fn new(space: &Space, structure: Structure, dg: &Dg) -> Self {
        let modes = |is_real: bool| dg.modes.iter().filter(move |mode| mode.is_real == is_real);
        Self {
            size: space.numbering.size(),
            real: modes(true).next().map(|mode| ModeSolver::new(space, structure, mode)),
            complex: modes(false).map(|mode| ModeSolver::new(space, structure, mode)).collect(),
            operator: Operator::default(),
            rate: None,
            work: Work::default(),
        }
    }

    fn modes(&self) -> usize {
        self.complex.len() + usize::from(self.real.is_some())
    }

    pub fn factor(&mut self, mass: &Operator, rate: f64) {
        // A stationary problem has no mass, and any matrix times its rate of 0 serves.
        let mass = if mass.local.is_empty() { &self.operator } else { mass };
        if let Some(solver) = &mut self.real {
            solver.factor(mass, &self.operator, rate);
        }
        for solver in &mut self.complex {
            solver.factor(mass, &self.operator, rate);
        }
        self.rate = Some(rate);
        self.work.factorisations += self.modes();
    }

    /// Solves for the sum of `parts`, with the increments `boundary(stage)` at the two ends.
    pub fn solve<'a>(
        &mut self,
        parts: impl Iterator<Item = LoadPart<'a>> + Clone,
        boundary: impl Fn(usize) -> [f64; 2],
    ) {
        if let Some(solver) = &mut self.real {
            solver.solve(&self.operator, self.size, parts.clone(), &boundary);
        }
        for solver in &mut self.complex {
            solver.solve(&self.operator, self.size, parts.clone(), &boundary);
        }
        self.work.solves += self.modes();
    }

    /// Gives `sink` the last solution at all stages.
    pub fn read(&self, sink: &mut impl Sink) {
        // The unrolled code grows with the square of the stages, and more than these are rare.
        match 2 * self.complex.len() + usize::from(self.real.is_some()) {
            1 => read::<1, _>(self, sink),
            2 => read::<2, _>(self, sink),
            3 => read::<3, _>(self, sink),
            4 => read::<4, _>(self, sink),
            5 => read::<5, _>(self, sink),
            6 => read::<6, _>(self, sink),
            stages => sink.take_whole(&self.increments(stages)),
        }
    }

    /// The last solution, stage after stage.
    fn increments(&self, stages: usize) -> Vec<f64> {
        let mut all = vec![0.0; stages * self.size];
        for (stage, sums) in all.chunks_exact_mut(self.size).enumerate() {
            for (index, solver) in self.complex.iter().enumerate() {
                let shares = [self.share(stage, 2 * index), self.share(stage, 2 * index + 1)];
                for (sum, y) in sums.iter_mut().zip(&solver.y) {
                    *sum = *sum + shares[0] * y.parts()[0] + shares[1] * y.parts()[1];
                }
            }
            if let Some(solver) = &self.real {
                add_multiple(sums, self.share(stage, stages - 1), &solver.y);
            }
        }
        all
    }

    /// What one of the real vectors of [`read`] adds to a stage.
    fn share(&self, stage: usize, part: usize) -> f64 {
        match (self.complex.get(part / 2), &self.real) {
            (Some(solver), _) if part.is_multiple_of(2) => solver.mode.to_stages[stage][0],
            (Some(solver), _) => -solver.mode.to_stages[stage][1],
            (None, Some(solver)) => solver.mode.to_stages[stage][0],
            (None, None) => 0.0,
        }
    }
}

/// The real and imaginary parts of all modes are `STAGES` real vectors.
#[inline(never)]
fn read<const STAGES: usize, S: Sink>(solver: &Decoupled, sink: &mut S) {
    let pairs = solver.size.div_ceil(2);
    let complex: [&[[Complex; 2]]; STAGES] =
        std::array::from_fn(|i| solver.complex.get(i).map_or(&[][..], |mode| &mode.y.as_chunks().0[..pairs]));
    let real = solver.real.as_ref().map_or(&[][..], |mode| &mode.y.as_chunks::<2>().0[..pairs]);
    let shares: [[f64x2; STAGES]; STAGES] =
        std::array::from_fn(|stage| std::array::from_fn(|part| f64x2::splat(solver.share(stage, part))));
    sink.take(
        pairs,
        #[inline(always)]
        |pair| {
            let mut parts = [f64x2::ZERO; STAGES];
            for part in 0..STAGES / 2 * 2 {
                let [first, second] = complex[part / 2][pair];
                parts[part] = f64x2::from_array([first.parts()[part % 2], second.parts()[part % 2]]);
            }
            if STAGES % 2 == 1 {
                parts[STAGES - 1] = f64x2::from_array(real[pair]);
            }
            let mut increments = [f64x2::ZERO; STAGES];
            for stage in 0..STAGES {
                increments[stage] =
                    (1..STAGES).fold(shares[stage][0] * parts[0], |sum, part| sum + shares[stage][part] * parts[part]);
            }
            increments
        },
    );
}
