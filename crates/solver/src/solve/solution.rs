//! The discrete solution on all steps.

use super::discretisation::Discretisation;
use super::profile::Profile;
use crate::backend::collocation::Trajectory;
use crate::backend::general::{DofLayout, FixedMesh, History, State};
use crate::backend::linear::{LinearStepper, Stages};
use crate::layers::Points;
use crate::numerics::add_multiple;
use crate::{Error, Mesh, Point, Weight, Work};
use std::sync::Arc;

/// Progress is reported after this many steps.
const STEPS_AT_ONCE: usize = 8;

/// U on all steps. That of a system gives the first unknown, and [`Self::unknown`] the others.
#[derive(Clone, Debug)]
pub struct Solution {
    discretisation: Discretisation,
    store: Store,
    work: Work,
}

#[derive(Clone, Debug)]
enum Store {
    Plain { initial: Vec<f64>, stages: Stages },
    General { history: Arc<History>, unknown: usize },
    Collocated { trajectory: Arc<Trajectory>, unknown: usize },
}

impl Discretisation {
    /// Solves, and keeps every step. For a few values of a large problem, a [`crate::Stepper`] needs far less memory.
    pub fn solve(&self) -> Result<Solution, Error> {
        self.solve_with_progress(|_| {})
    }

    /// As [`Self::solve`]; `progress` receives the share of the steps that is done.
    pub fn solve_with_progress(&self, mut progress: impl FnMut(f64)) -> Result<Solution, Error> {
        if let Some(collocated) = self.collocated() {
            let (trajectory, work) = match self.trajectory() {
                Some(trajectory) => (trajectory.clone(), collocated.work),
                None => collocated
                    .solve_on(self.mesh(), self.k(), self.dg(), self.times())
                    .map(|(own, work)| (own.into(), work))?,
            };
            return Ok(Solution {
                discretisation: self.clone(),
                store: Store::Collocated { trajectory, unknown: 0 },
                work,
            });
        }
        let Some(compiled) = self.compiled() else { return Ok(self.solve_and_keep_factors(progress)?.0) };
        let pair = self.pilot().map(|pilot| &pilot.pair);
        let (history, work) = match self.solved().zip(pair) {
            Some((history, pair)) => (history.clone(), pair.work),
            None => {
                let beta = (self.method().weight == Weight::Balanced).then_some(&self.space().beta);
                let given = FixedMesh { compiled, mesh: self.mesh(), k: self.k(), beta, scheme: self.method().scheme };
                let (history, work) = match self.problem().end_time {
                    Some(_) => given.march(self.dg(), self.times(), &mut progress)?,
                    None => given.stationary(pair)?,
                };
                (history.into(), work)
            }
        };
        Ok(Solution { discretisation: self.clone(), store: Store::General { history, unknown: 0 }, work })
    }

    /// The stepper that is left has its factors, and no steps.
    pub(crate) fn solve_and_keep_factors(
        &self,
        mut progress: impl FnMut(f64),
    ) -> Result<(Solution, LinearStepper), Error> {
        self.check_storage()?;
        let mut stepper = LinearStepper::new(self)?;
        let initial = stepper.stages.state().to_vec();
        stepper.stages.keep(self.steps() * self.dg().stages());
        while stepper.taken < self.steps() {
            stepper.advance_to(self.steps().min(stepper.taken + STEPS_AT_ONCE) - 1)?;
            progress(stepper.taken as f64 / self.steps() as f64);
        }
        let stages = std::mem::replace(&mut stepper.stages, Stages::new(&[]));
        Ok((
            Solution { discretisation: self.clone(), store: Store::Plain { initial, stages }, work: stepper.work() },
            stepper,
        ))
    }
}

impl Solution {
    /// What it was solved on.
    pub fn discretisation(&self) -> &Discretisation {
        &self.discretisation
    }

    /// What the solve took.
    pub fn work(&self) -> Work {
        self.work
    }

    /// U(·, t). At a step's end it is the limit from the left, at 0 the projected initial datum.
    /// A stationary problem ignores `t`.
    pub fn at(&self, t: f64) -> Result<Profile, Error> {
        let mut coefficients = vec![0.0; self.discretisation.space().numbering.size()];
        match (self.discretisation.locate_time(t)?, &self.store) {
            (place, Store::Collocated { trajectory, unknown }) => {
                let jumps =
                    trajectory.write_coefficients(place, *unknown, self.discretisation.mesh(), &mut coefficients);
                return Ok(Profile::new(&self.discretisation, coefficients).with_jumps(jumps));
            }
            (Some(place), _) => self.interpolate(place, &mut coefficients),
            (None, Store::Plain { initial, .. }) => coefficients.clone_from(initial),
            (None, Store::General { history, unknown }) => self.write(&history.initial, *unknown, &mut coefficients),
        }
        Ok(Profile::new(&self.discretisation, coefficients))
    }

    /// The solution for the unknown with this index in [`crate::Problem::unknowns`], if there is one.
    pub fn unknown(&self, index: usize) -> Option<Self> {
        let mut view = self.clone();
        if let Store::General { unknown, .. } | Store::Collocated { unknown, .. } = &mut view.store {
            *unknown = index;
        }
        (index < self.discretisation.problem().unknowns().len()).then_some(view)
    }

    /// The index of the unknown that it gives.
    pub fn index(&self) -> usize {
        if let Store::General { unknown, .. } | Store::Collocated { unknown, .. } = self.store { unknown } else { 0 }
    }

    /// The mesh of the step that holds `t`. It is that of [`Self::discretisation`], unless that follows a front.
    pub fn mesh_at(&self, t: f64) -> Result<Mesh, Error> {
        let step = self.discretisation.locate_time(t)?.map_or(0, |(step, _)| step);
        let all = self.discretisation.mesh();
        if let Some(trajectory) = self.discretisation.trajectory() {
            return Ok(Mesh::of_distinct_nodes(trajectory.nodes(step), Points::new(all.layer_points().to_vec())));
        }
        Ok(self.discretisation.solved().map_or_else(|| all.clone(), |own| own.layout(step).mesh.with_points_of(all)))
    }

    /// The coefficients at a place in a step.
    pub(crate) fn interpolate(&self, place: (usize, f64), out: &mut [f64]) {
        match &self.store {
            Store::Plain { stages, .. } => stages.interpolate(self.discretisation.dg(), place, out),
            Store::General { history, unknown } => self.write(&history.at(place), *unknown, out),
            Store::Collocated { trajectory, unknown } => {
                drop(trajectory.write_coefficients(Some(place), *unknown, self.discretisation.mesh(), out))
            }
        }
    }

    fn write(&self, state: &State, unknown: usize, out: &mut [f64]) {
        match self.discretisation.pilot().filter(|_| self.discretisation.solved().is_some()) {
            Some(pilot) => {
                let finest = DofLayout { mesh: pilot.pair.finest.clone(), ..state.layout.clone() };
                state.on(&finest).write_coefficients(unknown, out);
            }
            None => state.write_coefficients(unknown, out),
        }
    }

    /// The value of each of [`crate::Problem::constants`].
    pub fn constants(&self) -> Vec<f64> {
        let Store::Collocated { trajectory, .. } = &self.store else { return Vec::new() };
        (0..self.discretisation.problem().constants().len()).map(|index| trajectory.constant(index)).collect()
    }

    /// A derivative of these orders in x and in t, at some `places` in the domain. At a node it is that from the right.
    pub(crate) fn derivatives(
        &self,
        [x_order, t_order]: [usize; 2],
        places: &[Point],
        t: f64,
    ) -> Result<Vec<f64>, Error> {
        let place = self.discretisation.locate_time(t)?;
        if t_order == 0 {
            return self.derivatives_in_space(place, x_order, places);
        }
        let ((step, s), rule) = (place.unwrap_or((0, 0.0)), &self.discretisation.dg().rule);
        let stages = 0..rule.points.len();
        let rate = (self.discretisation.times()[step + 1] - self.discretisation.times()[step]).recip();
        let differentiated = |weights: Vec<f64>, _| {
            stages
                .clone()
                .map(|i| rate * stages.clone().map(|j| weights[j] * rule.lagrange_slope(i, j)).sum::<f64>())
                .collect()
        };
        let weights = (0..t_order).fold(stages.clone().map(|stage| rule.lagrange(stage, s)).collect(), differentiated);
        let mut sums = vec![0.0; places.len()];
        for (&s, weight) in rule.points.iter().zip(weights) {
            add_multiple(&mut sums, weight, &self.derivatives_in_space(Some((step, s)), x_order, places)?);
        }
        Ok(sums)
    }

    fn derivatives_in_space(
        &self,
        place: Option<(usize, f64)>,
        order: usize,
        places: &[Point],
    ) -> Result<Vec<f64>, Error> {
        let state = match &self.store {
            Store::Collocated { trajectory, unknown } => {
                return Ok(trajectory.derivatives(place, *unknown, order, places));
            }
            Store::General { history, .. } => place.map_or_else(|| history.initial.clone(), |place| history.at(place)),
            Store::Plain { initial, .. } => {
                let mut coefficients = initial.clone();
                place.into_iter().for_each(|place| self.interpolate(place, &mut coefficients));
                State::of_coefficients(self.discretisation.mesh(), &coefficients)
            }
        };
        Ok(places.iter().map(|&x| state.any_derivative(self.index(), x, order)).collect())
    }

    /// Of a plain problem.
    #[cfg(test)]
    pub(crate) fn stages(&self) -> Option<&Stages> {
        if let Store::Plain { stages, .. } = &self.store { Some(stages) } else { None }
    }

    /// U(x, t), with the conventions of [`Self::at`].
    pub fn value(&self, x: Point, t: f64) -> Result<f64, Error> {
        self.at(t)?.value(x)
    }
}
