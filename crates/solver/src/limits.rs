//! The ranges of all settings, and estimates of memory and work that are made before anything large is allocated.

use crate::{Error, Method, Problem};
use std::ops::RangeInclusive;

pub(crate) const MAX_K: usize = 10;
pub(crate) const MAX_Q: usize = 9;
pub(crate) const MAX_CELLS: usize = 1_000_000;
const MAX_STEPS: usize = 1_000_000;
const MAX_PERIODS: f64 = 64.0;
const MAX_LAYER_POINTS: usize = 32;
const EPS: RangeInclusive<f64> = 1e-30..=100.0;
const MAX_BYTES: f64 = 400e6;
const MAX_OPERATIONS: f64 = 2e11;

fn within(key: &'static str, value: Option<f64>, range: RangeInclusive<f64>) -> Result<(), Error> {
    let text = |value: f64| {
        if value == 0.0 || (1e-3..=1e6).contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") }
    };
    match value {
        Some(value) if !range.contains(&value) => {
            let [from, to, value] = [*range.start(), *range.end(), value].map(text);
            Err(Error::invalid(key, format!("must be from {from} to {to}, not {value}")))
        }
        _ => Ok(()),
    }
}

fn count_within(key: &'static str, value: Option<usize>, from: usize, to: usize) -> Result<(), Error> {
    within(key, value.map(|value| value as f64), from as f64..=to as f64)
}

impl Problem {
    /// Refuses settings outside their ranges.
    pub fn check(&self) -> Result<(), Error> {
        let [left, right] = self.domain;
        within("eps", Some(self.eps), EPS)?;
        self.domain.iter().try_for_each(|&end| within("domain", Some(end), -1e9..=1e9))?;
        if self.length() < 1e-9 * left.abs().max(right.abs()).max(1.0) {
            return Err(Error::invalid("domain", format!("must run from left to right, not from {left} to {right}")));
        }
        within("end_time", self.end_time, 1e-12..=1e12)?;
        self.check_shift()?;
        if self.layer_points.len() > MAX_LAYER_POINTS {
            return Err(Error::invalid("layer_points", format!("may hold at most {MAX_LAYER_POINTS} points")));
        }
        self.layer_points.iter().try_for_each(|&point| within("layer_points", Some(point), left..=right))?;
        let data = [("a", &self.a), ("b", &self.b), ("f", &self.f), ("history", &self.history), ("right", &self.right)];
        match self.exact.iter().map(|exact| ("exact", exact)).chain(data).find(|datum| datum.1.uses_t()) {
            Some((key, _)) if self.end_time.is_none() => {
                Err(Error::invalid(key, "depends on t, but the problem is stationary; set end_time"))
            }
            _ => Ok(()),
        }
    }

    fn check_shift(&self) -> Result<(), Error> {
        let reason = match self.shift {
            None if !self.b.is_zero() => "is needed, since b is not zero".into(),
            Some(shift) if !(shift > 0.0 && shift <= 1e9) => format!("must be positive and at most 1e9, not {shift}"),
            Some(shift) if self.length() / shift > MAX_PERIODS * (1.0 + 1e-12) => {
                let least = self.length() / MAX_PERIODS;
                format!("= {shift} gives more than {MAX_PERIODS} periods; on this domain it must be at least {least}")
            }
            _ => return Ok(()),
        };
        Err(Error::invalid("shift", reason))
    }
}

impl Method {
    /// Refuses settings outside their ranges.
    pub fn check(&self) -> Result<(), Error> {
        count_within("cells", Some(self.cells), 1, MAX_CELLS)?;
        count_within("k", Some(self.k), 1, MAX_K)?;
        count_within("q", self.q, 0, MAX_Q)?;
        count_within("steps", self.steps, 1, MAX_STEPS)?;
        within("duran_h", self.duran_h, 1e-4..=1.0)?;
        within("mesh_eps", self.mesh_eps, EPS)?;
        within("sigma", self.sigma, 0.01..=100.0)?;
        within("alpha", self.alpha, 1e-6..=1e9)?;
        within("gamma", Some(self.gamma), 1e-12..=1e12)?;
        within("time_grading", self.time_grading, 1.0..=12.0)?;
        within("space_grading", self.space_grading, 1.0..=6.0)
    }
}

/// What the cost of a solve depends on.
pub(crate) struct Size {
    pub cells: usize,
    pub k: usize,
    pub stages: usize,
    pub steps: usize,
    pub periods: usize,
    pub unequal_steps: bool,
}

impl Size {
    pub fn check(&self, problem: &Problem) -> Result<(), Error> {
        let [cells, n, stages, steps] = [self.cells, self.k + 1, self.stages, self.steps].map(|count| count as f64);
        let points = cells * (n + 4.0);
        let data = [&problem.a, &problem.b, &problem.f, &problem.history];
        let varying: f64 = data.iter().filter(|datum| datum.uses_t()).map(|datum| datum.size() as f64).sum();
        let all: f64 = data.iter().map(|datum| datum.size() as f64).sum();

        let matrices = 5.0 + stages * if problem.coefficients_vary() { 3.0 } else { 1.0 };
        let bytes = 8.0 * (cells * n * (n * matrices + 10.0 * stages) + points * (8.0 + varying / 2.0));
        self.check_memory(bytes)?;

        let refactors = self.unequal_steps || problem.coefficients_vary();
        let sweeps = if refactors { 8.0 + n + self.periods as f64 } else { 2.0 };
        let operations = steps * stages * (6.0 * cells * n * n * sweeps + points * varying) + 20.0 * points * all;
        if operations > MAX_OPERATIONS {
            return Err(self.too_large(format!("{operations:.0e} operations; the limit is {MAX_OPERATIONS:.0e}")));
        }
        Ok(())
    }

    pub fn check_memory(&self, bytes: f64) -> Result<(), Error> {
        if bytes > MAX_BYTES {
            return Err(self.too_large(format!("{:.0} MB; the limit is {:.0} MB", bytes / 1e6, MAX_BYTES / 1e6)));
        }
        Ok(())
    }

    fn too_large(&self, need: String) -> Error {
        let Self { cells, k, steps, .. } = self;
        let steps = if *steps > 1 { format!(" with {steps} steps") } else { String::new() };
        Error::TooLarge(format!("{cells} cells of degree {k}{steps} need about {need}. Lower cells, steps or k"))
    }
}
