//! The error of one run, and how far that may be off.

use super::runs::{TimeSlice, UserRun, compare};
use super::values::{CoordinateSource, Values};
use crate::collocated::just_before;
use crate::row::DOUBTFUL;
use layerlab_solver::{Adapted, Error, Point, Problem, Solution};
use serde::{Deserialize, Serialize};

/// A time that is good to this share of the whole needs no profiles beside its own.
const EXACT_TIME: f64 = 1e-14;

/// What was found of one file, or of one of its runs.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Checked {
    /// The index of the file among those that were given.
    pub file: usize,
    /// The cells of its mesh at the last time: one less than its places, if both ends are among them.
    pub cells: usize,
    /// Its times after 0, if it tells them.
    pub steps: Option<usize>,
    /// The largest distance of a value from Layerlab's.
    pub error: f64,
    /// Where that is.
    pub x: f64,
    /// And when, in a problem with time.
    pub t: Option<f64>,
    /// And of which unknown.
    pub unknown: usize,
    /// How far `error` may be off by the error of the reference.
    pub uncertainty: f64,
    /// And by the rounding of the places, times and values in the file.
    pub rounding: f64,
    /// The ε that it was measured at, if the problem has one.
    pub eps: Option<f64>,
    /// Its last time, and a bit for each unknown that it has. Errors compare only where these agree.
    pub(super) last_time: f64,
    pub(super) unknowns: usize,
}

/// The least and the most that the largest error can be.
#[derive(Default)]
struct Bounds {
    least: f64,
    most: f64,
}

impl Bounds {
    fn include(&mut self, error: f64, doubt: f64) {
        self.least = self.least.max(error - doubt);
        self.most = self.most.max(error + doubt);
    }

    fn around(&self, error: f64) -> f64 {
        (self.most - error).max(error - self.least)
    }
}

struct Measurement<'a> {
    values: &'a Values<'a>,
    run: &'a UserRun,
    /// As it was posed. That of the reference ends at its cut.
    problem: &'a Problem,
    interfaces: Vec<f64>,
    reference: &'a Adapted,
    found: Checked,
    by_reference: Bounds,
    by_rounding: Bounds,
}

impl Measurement<'_> {
    fn add(&mut self, level: &TimeSlice, solution: &Solution, unknown: usize, field: usize) -> Result<(), Error> {
        let (values, problem, t) = (self.values, self.problem, level.t);
        let estimate = self.reference.estimate().unknown(unknown);
        let (profile, uncertainty) = (solution.at(t)?, estimate.at(t)?);
        let end = problem.end_time.unwrap_or(0.0);
        let of_time = if self.run.has_exact_times || t == end { 0.0 } else { values.time_rounding.of(t) };
        let mut beside = Vec::new();
        if of_time > EXACT_TIME * end {
            beside = vec![solution.at((t - of_time).max(0.0))?, solution.at((t + of_time).min(end))?];
        }
        let place = |record: &u32| values.place(*record as usize, problem);
        for node in level.records.chunk_by(|a, b| compare(place(a), place(b)).is_eq()) {
            let x = place(&node[0]);
            let truth = profile.value(x)?;
            // A value at an interface may be for either side.
            let is_interface = self.interfaces.contains(&x.rounded());
            let other_side = if is_interface { profile.value(just_before(x))? } else { truth };
            let change = |u: Result<f64, Error>| u.map_or(0.0, |u| (u - truth).abs());
            let of_x = if level.is_exact || is_interface { 0.0 } else { values.place_rounding(x, problem) };
            let moved = |by: f64| if by == 0.0 { 0.0 } else { change(profile.value(x - Point::new(0.0, by))) };
            let mut doubt =
                moved(of_x).max(moved(-of_x)) + beside.iter().map(|own| change(own.value(x))).fold(0.0, f64::max);
            let numbers = || node.iter().map(|&record| values.number(record as usize, field));
            if node.len() > 1 && !level.is_discontinuous && !is_interface {
                // Rounding has joined several places, so any of their values may be the one for this.
                doubt += numbers().fold(f64::MIN, f64::max) - numbers().fold(f64::MAX, f64::min);
            }
            let of_reference = uncertainty.of(truth, x)?;
            for value in numbers() {
                let error = (value - truth).abs().min((value - other_side).abs());
                self.by_reference.include(error, of_reference);
                self.by_rounding.include(error, doubt + values.roundings[field].of(value));
                if error > self.found.error {
                    self.found =
                        Checked { error, x: x.rounded(), t: problem.end_time.map(|_| t), unknown, ..self.found };
                }
            }
        }
        Ok(())
    }
}

impl Checked {
    pub(super) fn new(
        file: usize,
        values: &Values,
        run: &UserRun,
        problem: &Problem,
        reference: &Adapted,
    ) -> Result<Self, Error> {
        let found = Self {
            file,
            cells: run.cells,
            steps: (!matches!(values.time, CoordinateSource::None)).then_some(run.levels.len()),
            error: -1.0,
            eps: run.eps,
            last_time: run.levels.last().map_or(0.0, |level| level.t),
            unknowns: values.layout.values().map(|(unknown, _)| 1 << unknown).sum(),
            ..Self::default()
        };
        let mut own = Measurement {
            values,
            run,
            problem,
            interfaces: problem.outline().map_or(Vec::new(), |outline| outline.interfaces),
            reference,
            found,
            by_reference: Bounds::default(),
            by_rounding: Bounds::default(),
        };
        for (unknown, field) in values.layout.values() {
            let Some(solution) = reference.solution().unknown(unknown) else { continue };
            run.levels.iter().try_for_each(|level| own.add(level, &solution, unknown, field))?;
        }
        let [uncertainty, rounding] = [own.by_reference, own.by_rounding].map(|bounds| bounds.around(own.found.error));
        Ok(Self { uncertainty, rounding, ..own.found })
    }

    /// Whether the reference or the file's rounding may change its error by more than 5%.
    pub fn is_marked(&self) -> bool {
        self.uncertainty.max(self.rounding) > DOUBTFUL * self.error
    }

    /// Against N or, where that is the same, against M. A marked error gives none, nor do runs that are no refinement.
    pub(super) fn rate(&self, before: &Self) -> Option<f64> {
        let sizes = if self.cells == before.cells { [self.steps?, before.steps?] } else { [self.cells, before.cells] };
        let rate = (before.error / self.error).ln() / (sizes[0] as f64 / sizes[1] as f64).ln();
        let is_alike = self.unknowns == before.unknowns
            && (self.last_time - before.last_time).abs() <= DOUBTFUL * self.last_time
            && self.steps.is_some() == before.steps.is_some()
            && self.steps >= before.steps;
        (rate.is_finite() && is_alike && !self.is_marked() && !before.is_marked()).then_some(rate)
    }
}
