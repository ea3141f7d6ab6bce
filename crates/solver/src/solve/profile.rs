//! The discrete solution at one time, and its values at any place.

use super::discretisation::Discretisation;
use crate::backend::linear::Stages;
use crate::fem::element;
use crate::fem::element::Local;
use crate::numerics::largest;
use crate::{Error, Point};

/// U(·, t) at one time.
#[derive(Clone, Debug)]
pub struct Profile {
    discretisation: Discretisation,
    coefficients: Vec<f64>,
    /// At the right end of each cell, or of none.
    jumps: Vec<f64>,
}

/// A place in a mesh, prepared for reading many profiles of that mesh.
#[derive(Clone, Debug)]
pub struct Probe {
    cell: usize,
    basis: Local,
}

impl Discretisation {
    /// Prepares to read U at `x`.
    pub fn probe(&self, x: Point) -> Result<Probe, Error> {
        let (cell, s) = self.mesh().locate(self.mesh().anchored(x)?);
        Ok(Probe { cell, basis: element::values(self.k(), s) })
    }
}

impl Profile {
    pub(crate) fn new(discretisation: &Discretisation, coefficients: Vec<f64>) -> Self {
        Self { discretisation: discretisation.clone(), coefficients, jumps: Vec::new() }
    }

    pub(crate) fn with_jumps(self, jumps: Vec<f64>) -> Self {
        Self { jumps, ..self }
    }

    /// At a place in a step.
    pub(crate) fn within_step(discretisation: &Discretisation, stages: &Stages, place: (usize, f64)) -> Self {
        let mut coefficients = vec![0.0; discretisation.space().numbering.size()];
        stages.interpolate(discretisation.dg(), place, &mut coefficients);
        Self::new(discretisation, coefficients)
    }

    pub(crate) fn coefficients(&self) -> &[f64] {
        &self.coefficients
    }

    /// U at `x`, which must lie in the domain.
    pub fn value(&self, x: Point) -> Result<f64, Error> {
        let (inside, beyond) = self.discretisation.within_the_cut(x);
        let value = self.read(&self.discretisation.probe(inside)?);
        Ok(if beyond != 0.0 && self.grows_at(inside)? { value + beyond * self.slope(inside)? } else { value })
    }

    /// Whether U goes on along its tangent beyond the cut `x`, and has not come to rest there.
    pub(crate) fn grows_at(&self, x: Point) -> Result<bool, Error> {
        Ok(self.slope(x)?.abs() * self.discretisation.model().length() > 1e-3 * largest(&self.coefficients))
    }

    /// ∂U/∂x; at a node, from the right.
    pub fn slope(&self, x: Point) -> Result<f64, Error> {
        let (mesh, (x, beyond)) = (self.discretisation.mesh(), self.discretisation.within_the_cut(x));
        if beyond != 0.0 && !self.grows_at(x)? {
            return Ok(0.0);
        }
        let (cell, s) = mesh.locate(mesh.anchored(x)?);
        Ok(self.read(&Probe { cell, basis: element::slopes(self.discretisation.k(), s) }) / mesh.width(cell))
    }

    /// U at a prepared place.
    ///
    /// # Panics
    /// It may, if the probe is from another discretisation.
    pub fn read(&self, probe: &Probe) -> f64 {
        let slots = self.discretisation.space().numbering.slots(probe.cell..probe.cell + 1);
        let jump = self.jumps.get(probe.cell).map_or(0.0, |jump| jump * probe.basis[self.discretisation.k()]);
        element::combine(&self.coefficients[slots], &probe.basis) - jump
    }
}
