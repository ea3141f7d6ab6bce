//! U at the Radau points of some steps.
//!
//! Each pair of unknowns has its values at all stages side by side. So a step is written in one pass, straight into
//! the memory where it stays, and is read in one pass at any time.

use crate::estimate::perturbation;
use crate::fem::Dg;
use wide::f64x2;

/// Adding and subtracting this turns the floor of the sweeps, and all else below 1e-216, into zero.
pub(super) const FLUSH: f64 = 1e-200;

#[inline(always)]
fn flushed(pair: f64x2) -> [f64; 2] {
    ((pair + FLUSH) - FLUSH).to_array()
}

/// Takes the increments of a step: for each of `pairs` pairs of unknowns, those at all stages.
pub(crate) trait Sink {
    fn take<const STAGES: usize>(&mut self, pairs: usize, increments: impl Fn(usize) -> [f64x2; STAGES]);

    /// Takes them stage after stage instead.
    fn take_whole(&mut self, increments: &[f64]);
}

/// The increments alone, stage after stage.
impl Sink for &mut [f64] {
    fn take_whole(&mut self, increments: &[f64]) {
        for (own, increment) in self.iter_mut().zip(increments) {
            *own = flushed(f64x2::splat(*increment))[0];
        }
    }

    #[inline(always)]
    fn take<const STAGES: usize>(&mut self, pairs: usize, increments: impl Fn(usize) -> [f64x2; STAGES]) {
        let size = self.len() / STAGES;
        for pair in 0..pairs {
            for (stage, increment) in increments(pair).into_iter().enumerate() {
                let values = flushed(increment);
                let place = stage * size + 2 * pair;
                if 2 * pair + 1 < size {
                    self[place..place + 2].copy_from_slice(&values)
                } else {
                    self[place] = values[0]
                }
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Stages {
    size: usize,
    /// U at the end of the last step, and a zero where that makes the length even.
    state: Vec<[f64; 2]>,
    values: Vec<[f64; 2]>,
    keeps_all_steps: bool,
}

impl Sink for Stages {
    fn take_whole(&mut self, increments: &[f64]) {
        self.push(increments);
    }

    #[inline(always)]
    fn take<const STAGES: usize>(&mut self, pairs: usize, increments: impl Fn(usize) -> [f64x2; STAGES]) {
        if !self.keeps_all_steps {
            self.values.clear();
        }
        let steps = self.state[..pairs].iter_mut().enumerate().map(|(pair, state)| {
            let increments = increments(pair);
            let mut stages = [[0.0; 2]; STAGES];
            for stage in 0..STAGES {
                stages[stage] = flushed(f64x2::from_array(*state) + increments[stage]);
            }
            *state = stages[STAGES - 1];
            stages
        });
        self.values.extend(steps.flatten());
    }
}

impl Stages {
    pub fn new(initial: &[f64]) -> Self {
        let state = initial.chunks(2).map(|pair| flushed(f64x2::from_array([pair[0], *pair.get(1).unwrap_or(&0.0)])));
        Self { size: initial.len(), state: state.collect(), values: Vec::new(), keeps_all_steps: false }
    }

    /// From now on each step is kept; there will be this many stages in all.
    pub fn keep(&mut self, stages: usize) {
        self.keeps_all_steps = true;
        self.values.reserve_exact(stages * self.state.len());
    }

    pub fn state(&self) -> &[f64] {
        &self.state.as_flattened()[..self.size]
    }

    /// Moves each number of the state by about a `share` of itself, and by at least `floor`.
    pub fn perturb(&mut self, share: f64, floor: f64) {
        for (index, value) in self.state.as_flattened_mut()[..self.size].iter_mut().enumerate() {
            *value += (share * value.abs()).max(floor) * perturbation(0, index as f64 / self.size as f64, index);
        }
    }

    /// Takes a step whose increments are given stage after stage.
    pub fn push(&mut self, increments: &[f64]) {
        if !self.keeps_all_steps {
            self.values.clear();
        }
        for (pair, state) in self.state.iter_mut().enumerate() {
            let start = f64x2::from_array(*state);
            for stage in increments.chunks_exact(self.size) {
                *state =
                    flushed(start + f64x2::from_array([stage[2 * pair], *stage.get(2 * pair + 1).unwrap_or(&0.0)]));
                self.values.push(*state);
            }
        }
    }

    /// U at `s` in [0, 1] of a step; where only the last step is kept, of that one.
    pub fn interpolate(&self, dg: &Dg, (step, s): (usize, f64), out: &mut [f64]) {
        fn kernel<const STAGES: usize>(dg: &Dg, s: f64, values: &[[f64; 2]], out: &mut [f64]) {
            let factors: [f64x2; STAGES] = std::array::from_fn(|stage| f64x2::splat(dg.rule.lagrange(stage, s)));
            let at = |stages: &[[f64; 2]; STAGES]| {
                (1..STAGES)
                    .fold(factors[0] * f64x2::from_array(stages[0]), |sum, i| {
                        sum + factors[i] * f64x2::from_array(stages[i])
                    })
                    .to_array()
            };
            let (pairs, odd) = out.as_chunks_mut::<2>();
            let values = values.as_chunks::<STAGES>().0;
            for (out, stages) in pairs.iter_mut().zip(values) {
                *out = at(stages);
            }
            if let [out] = odd {
                *out = at(&values[pairs.len()])[0];
            }
        }
        let values = &self.values[if self.keeps_all_steps { step * dg.stages() * self.state.len() } else { 0 }..];
        match dg.stages() - 1 {
            0 => kernel::<1>(dg, s, values, out),
            q => for_degree!(q, kernel(dg, s, values, out)),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{Discretisation, Formula, Method, Problem};

    #[test]
    fn decaying_tails_leave_no_subnormal_numbers() {
        for (q, end_time) in [(1, 1.0), (1, 2000.0), (7, 2000.0)] {
            let mut problem = Problem::new(1e-9, Formula::constant(1.0));
            problem.end_time = Some(end_time);
            problem.right =
                Formula::if_less(&Formula::t(), &Formula::constant(2.0), &Formula::t(), &Formula::constant(0.0));
            let method = Method { k: 1, q: Some(q), cells: 2048, steps: Some(1000), ..Method::default() };
            let solution = Discretisation::new(&problem, &method).unwrap().solve().unwrap();
            let values = solution.stages().unwrap().values.as_flattened();
            assert!(values.iter().any(|value| value.abs() < 1e-150 && *value != 0.0));
            assert!(!values.iter().any(|value| value.is_subnormal()));
        }
    }
}
