//! A slab as the [`Equations`] of Newton's method. Corrections are measured as shares of u.

use super::slab::Slab;
use crate::backend::{Failure, scales};
use crate::nonlinear::{Converged, Diverged, Equations, NewtonOptions, Relaxable};
use crate::numerics::largest;

impl Equations for Slab<'_, '_> {
    fn correction(&mut self, values: &[f64]) -> Vec<f64> {
        self.linearise(values, true);
        self.solve(self.residual_where_linearised(values))
    }

    fn simplified_correction(&self, values: &[f64]) -> Vec<f64> {
        self.solve(self.residual(values))
    }

    fn size(&self, values: &[f64]) -> f64 {
        largest(&self.assembler.layout.sizes(values))
    }

    fn units(&self, [first, second]: [&[f64]; 2]) -> Vec<f64> {
        self.units_for(first, &self.assembler.layout.sizes(second))
    }

    fn is_round_off(&self, values: &[f64], correction: &[f64], factor: f64) -> bool {
        let layout = &self.assembler.layout;
        let noise = self.round_off(values).into_iter().zip(scales(&layout.sizes(values)));
        let mut both = layout.sizes(correction).into_iter().zip(noise);
        both.all(|(size, (noise, scale))| size <= factor * (noise + f64::EPSILON * scale))
    }

    fn is_spent(&self) -> bool {
        self.budget.left() < 0.0
    }
}

impl Relaxable for Slab<'_, '_> {
    fn relaxed_correction(&mut self, values: &[f64], delta: f64) -> Vec<f64> {
        self.relaxation = delta.recip();
        self.linearise(values, false);
        self.relaxation = 0.0;
        self.precondition(self.residual(values))
    }
}

impl Slab<'_, '_> {
    /// For fields that are as large as in `values`, and at least as `least_sizes`.
    fn units_for(&self, values: &[f64], least_sizes: &[f64]) -> Vec<f64> {
        let layout = &self.assembler.layout;
        let sizes = layout.sizes(values).into_iter().zip(least_sizes).map(|(own, least)| own.max(*least));
        layout.units(&scales(&sizes.collect::<Vec<_>>()))
    }

    pub fn failure(&self, diverged: Diverged, values: &[f64]) -> Failure {
        match diverged {
            Diverged::AtTheStart => self.fault(values),
            Diverged::Stalled => Failure::Stalled,
            Diverged::Spent => Failure::Spent,
        }
    }

    /// Why a correction is not finite.
    fn fault(&self, values: &[f64]) -> Failure {
        let sites = &self.assembler.sites;
        for stage in 0..self.levels.len() {
            let loads = self.loads(values, stage);
            let mut inside = (0..self.assembler.layout.mesh.cells()).flat_map(|cell| sites.inside(cell));
            if let Some(site) = inside.find(|&site| loads.iter().any(|load| !load[site].is_finite())) {
                return Failure::Undefined(sites.points[site]);
            }
        }
        Failure::Singular
    }

    pub fn newton(
        &mut self,
        values: &mut Vec<f64>,
        tolerance: f64,
        options: NewtonOptions,
    ) -> Result<Converged, Failure> {
        options.solve(self, values, tolerance).map_err(|diverged| self.failure(diverged, values))
    }

    /// With one Jacobian for all stages and corrections, which serves a short step. The `tolerance` is a share of
    /// `least_sizes`, or of u where that is larger.
    pub fn simplified_newton(
        &mut self,
        values: &mut [f64],
        tolerance: f64,
        least_sizes: &[f64],
    ) -> Result<Converged, Failure> {
        self.linearise(values, false);
        let correction = |values: &[f64]| self.precondition(self.residual(values));
        let units = |values: &[f64]| self.units_for(values, least_sizes);
        let outcome = NewtonOptions::NEAR.solve_simplified(&correction, &units, values, tolerance);
        outcome.map_err(|diverged| self.failure(diverged, values))
    }
}
