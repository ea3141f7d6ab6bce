//! The stage system with one operator for all stages, solved mode by mode.

use super::Work;
use super::scheme::{Mode, Scheme};
use super::stages::Sink;
use crate::Discretisation;
use crate::linear::{Complex, Factorisation, Scalar};
use crate::operator::Operator;
use wide::f64x2;

/// A part of the right-hand side: a vector, and its factor at each stage.
pub(super) type Part<'a> = (&'a [f64], &'a [f64]);

struct ModeSolver<T> {
    mode: Mode,
    factorisation: Factorisation<T>,
    /// Its last solution, and a zero where that makes the length even.
    y: Vec<T>,
}

pub(super) struct Decoupled {
    k: usize,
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
    fn new(discretisation: &Discretisation, mode: &Mode) -> Self {
        let y = vec![T::default(); discretisation.space_unknowns().next_multiple_of(2)];
        Self { mode: mode.clone(), factorisation: Factorisation::new(discretisation), y }
    }

    fn factor(&mut self, mass: &Operator, operator: &Operator, rate: f64) {
        self.factorisation.factor(T::new(self.mode.eigenvalue[0], self.mode.eigenvalue[1]) * rate, mass, operator);
    }

    fn solve<'a>(
        &mut self,
        operator: &Operator,
        size: usize,
        parts: impl Iterator<Item = Part<'a>>,
        boundary: &impl Fn(usize) -> [f64; 2],
    ) {
        let (y, shares) = (&mut self.y[..size], self.mode.from_stages.iter().map(|&[re, im]| T::new(re, im)));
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
            size: discretisation.space_unknowns(),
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
        self.real.iter_mut().for_each(|solver| solver.solve(&self.operator, self.size, parts.clone(), &boundary));
        self.complex.iter_mut().for_each(|solver| solver.solve(&self.operator, self.size, parts.clone(), &boundary));
        self.work.solves += self.modes();
    }

    /// Gives `sink` the last solution at all stages.
    pub fn read(&self, sink: &mut impl Sink) {
        let stages = 2 * self.complex.len() + usize::from(self.real.is_some());
        // There are as many stages as a cell of degree q has basis functions; dG(0) is the odd one out.
        if stages == 1 { read::<1, _>(self, sink) } else { for_degree!(stages - 1, read<_>(self, sink)) }
    }
}

/// The real and imaginary parts of all modes are `STAGES` real vectors.
#[inline(never)]
fn read<const STAGES: usize, S: Sink>(solver: &Decoupled, sink: &mut S) {
    let pairs = solver.size.div_ceil(2);
    let complex: [&[[Complex; 2]]; STAGES] =
        std::array::from_fn(|i| solver.complex.get(i).map_or(&[][..], |mode| &mode.y.as_chunks().0[..pairs]));
    let real = solver.real.as_ref().map_or(&[][..], |mode| &mode.y.as_chunks::<2>().0[..pairs]);
    let share = |stage: usize, part: usize| match (solver.complex.get(part / 2), &solver.real) {
        (Some(solver), _) => solver.mode.to_stages[stage][part % 2] * [1.0, -1.0][part % 2],
        (None, real) => real.as_ref().map_or(0.0, |solver| solver.mode.to_stages[stage][0]),
    };
    let shares: [[f64x2; STAGES]; STAGES] =
        std::array::from_fn(|stage| std::array::from_fn(|part| f64x2::splat(share(stage, part))));
    sink.take(
        pairs,
        #[inline(always)]
        |pair| {
            let (mut parts, mut increments) = ([f64x2::ZERO; STAGES], [f64x2::ZERO; STAGES]);
            for part in 0..STAGES / 2 * 2 {
                let [first, second] = complex[part / 2][pair];
                parts[part] = f64x2::from_array([first.parts()[part % 2], second.parts()[part % 2]]);
            }
            if STAGES % 2 == 1 {
                parts[STAGES - 1] = f64x2::from_array(real[pair]);
            }
            for stage in 0..STAGES {
                increments[stage] =
                    (1..STAGES).fold(shares[stage][0] * parts[0], |sum, part| sum + shares[stage][part] * parts[part]);
            }
            increments
        },
    );
}
