//! Crank–Nicolson: half a step forward with the last rate, and half a step of backward Euler. So the conditions, and
//! equations with no derivative in time, hold exactly at the end of each step.

use super::slab::Stepping;
use crate::Error;
use crate::fem::Dg;
use crate::numerics::add_multiple;

/// The first rate is taken from steps that are this share of the first one.
const INSTANT: f64 = 1e-6;

type Solve<'a> = &'a mut dyn FnMut(Stepping) -> Result<Vec<f64>, Error>;

pub(super) struct Trapezoid {
    euler: &'static Dg,
    /// U_t at the end of the last step.
    rate: Vec<f64>,
}

fn rate([from, to]: [&[f64]; 2], length: f64) -> Vec<f64> {
    from.iter().zip(to).map(|(from, to)| (to - from) / length).collect()
}

impl Trapezoid {
    pub fn new() -> Self {
        Self { euler: Dg::of(0, false), rate: Vec::new() }
    }

    /// The line from the old values to the new ones, at the stages of `stepping`.
    pub fn step(&mut self, stepping: Stepping, solve: Solve) -> Result<Vec<f64>, Error> {
        let Stepping { dg, start, length, before, past } = stepping;
        let mut euler = |start, length, before: &[f64]| solve(Stepping { dg: self.euler, start, length, before, past });
        let mut old = before.to_vec();
        if self.rate.is_empty() {
            // The first of these takes up any clash of the initial datum with the conditions.
            let instant = INSTANT * length;
            old = euler(start, instant, before)?;
            self.rate = rate([&old, &euler(start + instant, instant, &old)?], instant);
            add_multiple(&mut old, -instant, &self.rate);
        }
        let half = 0.5 * length;
        let mut halfway = old.clone();
        add_multiple(&mut halfway, half, &self.rate);
        let new = euler(start + half, half, &halfway)?;
        self.rate = rate([&halfway, &new], half);
        let stage = |&s: &f64| old.iter().zip(&new).map(move |(old, new)| (1.0 - s) * old + s * new);
        Ok(dg.rule.points.iter().flat_map(stage).collect())
    }
}
