//! The discrete solution, and its values at any place and time.

use crate::element::{self, Local};
use crate::time::Stages;
use crate::{Discretisation, Error, Point, Stepper, Work};

/// Progress is reported after this many steps.
const STEPS_AT_ONCE: usize = 8;

/// U on all steps.
#[derive(Clone, Debug)]
pub struct Solution {
    discretisation: Discretisation,
    initial: Vec<f64>,
    pub(crate) stages: Stages,
    work: Work,
}

/// U(·, t) at one time.
#[derive(Clone, Debug)]
pub struct Profile {
    discretisation: Discretisation,
    coefficients: Vec<f64>,
}

/// A place in a mesh, prepared for reading many profiles of that mesh.
#[derive(Clone, Debug)]
pub struct Probe {
    cell: usize,
    basis: Local,
}

impl Discretisation {
    /// Solves, and keeps every step. For a few values of a large problem, a [`Stepper`] needs far less memory.
    pub fn solve(&self) -> Result<Solution, Error> {
        self.solve_with_progress(|_| {})
    }

    /// As [`Self::solve`]; `progress` receives the share of the steps that is done.
    pub fn solve_with_progress(&self, mut progress: impl FnMut(f64)) -> Result<Solution, Error> {
        self.check_storage()?;
        let mut stepper = Stepper::new(self)?;
        let initial = stepper.stages.state().to_vec();
        stepper.stages.keep(self.steps() * self.scheme().stages());
        while stepper.taken < self.steps() {
            stepper.advance_to(self.steps().min(stepper.taken + STEPS_AT_ONCE) - 1)?;
            progress(stepper.taken as f64 / self.steps() as f64);
        }
        Ok(Solution { discretisation: self.clone(), initial, work: stepper.work(), stages: stepper.stages })
    }

    /// Prepares to read U at `x`.
    pub fn probe(&self, x: Point) -> Result<Probe, Error> {
        let (cell, s) = self.mesh().locate(self.mesh().anchored(x)?);
        Ok(Probe { cell, basis: element::values(self.k(), s) })
    }

    /// The step that holds `t` and the place in it; at a step's end, the step before. `None` is the initial time.
    fn locate_time(&self, t: f64) -> Result<Option<(usize, f64)>, Error> {
        let Some(end) = self.problem().end_time else { return Ok(Some((0, 1.0))) };
        let just_before = t * (1.0 - 4.0 * f64::EPSILON);
        if !(0.0..=end).contains(&just_before) {
            return Err(Error::invalid("t", format!("= {t} is outside the time interval [0, {end}]")));
        }
        let times = self.times();
        let step = times.partition_point(|&time| time < just_before).checked_sub(1);
        Ok(step.map(|step| (step, ((t - times[step]) / (times[step + 1] - times[step])).min(1.0))))
    }

    fn profile(&self, stages: &Stages, place: (usize, f64)) -> Profile {
        let mut coefficients = vec![0.0; self.space_unknowns()];
        stages.interpolate(self.scheme(), place, &mut coefficients);
        Profile { discretisation: self.clone(), coefficients }
    }
}

impl Solution {
    pub fn discretisation(&self) -> &Discretisation {
        &self.discretisation
    }

    pub fn work(&self) -> Work {
        self.work
    }

    /// U(·, t). At a step's end it is the limit from the left, at 0 the projected initial datum.
    /// A stationary problem ignores `t`.
    pub fn at(&self, t: f64) -> Result<Profile, Error> {
        Ok(match self.discretisation.locate_time(t)? {
            Some(place) => self.discretisation.profile(&self.stages, place),
            None => Profile { discretisation: self.discretisation.clone(), coefficients: self.initial.clone() },
        })
    }

    /// U(x, t), with the conventions of [`Self::at`].
    pub fn value(&self, x: Point, t: f64) -> Result<f64, Error> {
        self.at(t)?.value(x)
    }
}

impl Stepper {
    /// U at some places and times, which may come in any order.
    pub fn values(mut self, places: &[(Point, f64)]) -> Result<Vec<f64>, Error> {
        places.iter().try_for_each(|&(_, t)| self.discretisation().locate_time(t).map(|_| ()))?;
        let (mut order, mut values) = ((0..places.len()).collect::<Vec<_>>(), vec![0.0; places.len()]);
        order.sort_by(|&a, &b| places[a].1.total_cmp(&places[b].1));
        for at_once in order.chunk_by(|&a, &b| places[a].1 == places[b].1) {
            let profile = self.at(places[at_once[0]].1)?;
            at_once.iter().try_for_each(|&index| profile.value(places[index].0).map(|u| values[index] = u))?;
        }
        Ok(values)
    }
    /// Marches on to `t` and gives U(·, t), as [`Solution::at`] does. Times must not go back to an earlier step.
    pub fn at(&mut self, t: f64) -> Result<Profile, Error> {
        match self.discretisation().locate_time(t)? {
            Some((step, s)) => self.advance_to(step).map(|()| self.discretisation().profile(&self.stages, (step, s))),
            None if self.taken == 0 => Ok(Profile {
                discretisation: self.discretisation().clone(),
                coefficients: self.stages.state().to_vec(),
            }),
            None => Err(Error::invalid("t", "= 0 lies before the present step")),
        }
    }
}

impl Profile {
    pub fn value(&self, x: Point) -> Result<f64, Error> {
        Ok(self.read(&self.discretisation.probe(x)?))
    }

    /// ∂U/∂x; at a node, from the right.
    pub fn slope(&self, x: Point) -> Result<f64, Error> {
        let mesh = self.discretisation.mesh();
        let (cell, s) = mesh.locate(mesh.anchored(x)?);
        Ok(self.read(&Probe { cell, basis: element::slopes(self.discretisation.k(), s) }) / mesh.width(cell))
    }

    /// # Panics
    /// It may, if the probe is from another discretisation.
    pub fn read(&self, probe: &Probe) -> f64 {
        element::combine(&self.coefficients, self.discretisation.k(), probe.cell, &probe.basis)
    }
}
