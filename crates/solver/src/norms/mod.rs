//! Errors in all norms at once. They are integrated on the union of both meshes, in space and in time.

mod meter;
mod overlap;
mod peaks;
mod samples;

use crate::{Discretisation, Error, Formula, Profile, Solution, Stepper};
use meter::{Meter, Truth};
use serde::{Deserialize, Serialize};
use std::ops::Index;

/// The norms of a study. All but `Max` carry the method's weight β.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Norm {
    /// ‖·‖_β in L²(0, T).
    L2,
    /// (ε²‖∂ₓ·‖²_β + γ‖·‖²_β)^½ in L²(0, T).
    Triple,
    /// The supremum of ‖·‖_β over time.
    SupL2,
    /// The triple norm, summed with the Radau rule of each step.
    TripleQ,
    Max,
}

impl Norm {
    pub const ALL: &[Self] = &[Self::L2, Self::Triple, Self::SupL2, Self::TripleQ, Self::Max];

    /// Its column in a study's CSV.
    pub fn word(self) -> &'static str {
        ["l2", "triple", "sup_l2", "triple_q", "max"][self as usize]
    }
}

/// One number for each [`Norm`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Norms([f64; 5]);

impl Norms {
    pub fn from_fn(value: impl Fn(Norm) -> f64) -> Self {
        Self(std::array::from_fn(|index| value(Norm::ALL[index])))
    }
}

impl Index<Norm> for Norms {
    type Output = f64;
    fn index(&self, norm: Norm) -> &f64 {
        &self.0[norm as usize]
    }
}

/// The part of the squared error that lies in one layer, or in none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Share {
    /// `None` for the smooth part. A layer reaches 8ε/α from its point, and at most a quarter of the way to the next.
    pub layer_point: Option<f64>,
    pub l2: f64,
    pub triple: f64,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Errors {
    pub norms: Norms,
    /// Below these sizes, round-off shows in the leading digits of an error.
    pub round_off: Norms,
    pub shares: Vec<Share>,
}

/// How `L2` and `Triple` are integrated over time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TimeRule {
    /// To full accuracy.
    Full,
    /// Gauss with 2q + 1 points on each step, which reproduces the paper's numbers.
    Published,
    /// As `Published`, and faster: the other norms are not sampled, and are NaN.
    PublishedOnly,
}

/// A discrete solution that is read step by step.
#[non_exhaustive]
pub enum Steps<'a> {
    Stored(&'a Solution),
    /// Computed while it is read.
    Marching(Box<Stepper>),
}

impl Steps<'_> {
    pub fn marching(discretisation: &Discretisation) -> Result<Self, Error> {
        Ok(Self::Marching(Box::new(Stepper::new(discretisation)?)))
    }

    pub fn discretisation(&self) -> &Discretisation {
        match self {
            Self::Stored(solution) => solution.discretisation(),
            Self::Marching(stepper) => stepper.discretisation(),
        }
    }

    /// U(·, t), as [`Solution::at`] gives it. While marching, times must not go back to an earlier step.
    pub fn at(&mut self, t: f64) -> Result<Profile, Error> {
        match self {
            Self::Stored(solution) => solution.at(t),
            Self::Marching(stepper) => stepper.at(t),
        }
    }

    fn interpolate(&mut self, (step, s): (usize, f64), out: &mut [f64]) -> Result<(), Error> {
        if let Self::Marching(stepper) = self {
            stepper.advance_to(step)?;
        }
        let stages = match &*self {
            Self::Stored(solution) => &solution.stages,
            Self::Marching(stepper) => &stepper.stages,
        };
        stages.interpolate(self.discretisation().scheme(), (step, s), out);
        Ok(())
    }
}

/// The distance of each candidate from `reference`, in the norms of `norms_of` (its weight, γ and Radau rule) or,
/// without that, in the candidate's own. All march through time together, so no solution needs to be stored.
/// `progress` receives the share of the steps that is done.
pub fn measure(
    candidates: Vec<Steps>,
    mut reference: Steps,
    norms_of: Option<&Discretisation>,
    rule: TimeRule,
    mut progress: impl FnMut(f64),
) -> Result<Vec<Errors>, Error> {
    let fine = reference.discretisation().clone();
    let mut meters = Vec::new();
    for candidate in candidates {
        let norms_of = norms_of.unwrap_or(candidate.discretisation()).clone();
        meters.push(Meter::new(candidate, &norms_of, &fine, None, rule)?);
    }
    for step in 0..fine.steps() {
        meters.iter_mut().try_for_each(|meter| meter.take(step, Truth::Reference(&mut reference)))?;
        progress((step + 1) as f64 / fine.steps() as f64);
    }
    meters.into_iter().map(Meter::finish).collect()
}

/// The distance of `candidate` from the formula `exact`.
pub fn measure_exactly(candidate: Steps, exact: &Formula, rule: TimeRule) -> Result<Errors, Error> {
    let own = candidate.discretisation().clone();
    // Only its meshes are used: they let the quadrature see layers and corners that the candidate's mesh misses.
    let partition = Discretisation::reference(own.problem(), 1)?;
    let mut meter = Meter::new(candidate, &own, &partition, Some(exact), rule)?;
    (0..partition.steps()).try_for_each(|step| meter.take(step, Truth::Exact))?;
    meter.finish()
}
