//! A linearised slab as a [`Linearisation`].

use super::assembler::Assembler;
use super::slab::Slab;
use crate::backend::{Columns, scales};
use crate::estimate::{Linearisation, Signs, amplification, round_off};
use crate::layers::Frozen;
use crate::numerics::quasi_random;
use crate::{Error, Point};

/// A slab, with the values at which it was linearised.
pub(super) struct LinearisedSlab<'s, 'a, 'b> {
    pub slab: &'s Slab<'a, 'b>,
    pub values: &'s [f64],
}

impl Linearisation for LinearisedSlab<'_, '_, '_> {
    fn response_to_source(&mut self, density: &dyn Fn(usize, Point, Frozen) -> f64) -> Result<Vec<f64>, Error> {
        let Assembler { layout, sites, .. } = &*self.slab.assembler;
        let mut loads = vec![vec![0.0; sites.all.len()]; layout.unknowns];
        for (equation, (load, frozen)) in loads.iter_mut().zip(&self.slab.jacobian().frozen).enumerate() {
            for site in (0..layout.mesh.cells()).flat_map(|cell| sites.inside(cell)) {
                load[site] = density(equation, sites.points[site], frozen[site]);
            }
        }
        Ok(self.slab.response(&loads, vec![0.0; layout.size()]))
    }

    fn response_to_rounding(&mut self, signs: Signs) -> Result<Vec<f64>, Error> {
        let assembler = &*self.slab.assembler;
        let is_mixed = signs == Signs::Mixed;
        let error = |index: usize| f64::EPSILON * if is_mixed { quasi_random(index) } else { 1.0 };
        let mut loads = self.slab.jacobian().sizes.clone();
        for load in &mut loads {
            for (site, (load, own)) in load.iter_mut().zip(&assembler.sites.all).enumerate() {
                // The fluxes on the two sides of a node are rounded alike, or by chance.
                let is_at_node = own.s == 0.0 || own.s == 1.0;
                *load = if is_at_node && !is_mixed { 0.0 } else { *load * error(site) };
            }
        }
        let mut rows = vec![0.0; assembler.layout.size()];
        for &(row, column, factor) in assembler.fixed.iter().filter(|_| is_mixed) {
            rows[row] += 0.5 * (factor * self.values[column]).abs() * error(row);
        }
        for &(row, target) in &self.slab.levels[0].targets {
            rows[row] += target.abs() * error(row + 1);
        }
        Ok(self.slab.response(&loads, rows))
    }
}

impl Slab<'_, '_> {
    /// The size in each unknown of the response to `loads` and `rows`, which act at all stages.
    fn response(&self, loads: &Columns, mut rows: Vec<f64>) -> Vec<f64> {
        self.assembler.add_tested(loads, &mut rows);
        let response = self.solve(rows.repeat(self.levels.len()));
        let is_finite = response.iter().all(|value| value.is_finite());
        self.assembler
            .layout
            .sizes(&response)
            .into_iter()
            .map(|size| if is_finite { size } else { f64::INFINITY })
            .collect()
    }

    /// See [`round_off`].
    pub fn round_off(&self, values: &[f64]) -> Vec<f64> {
        let unbounded = |_| vec![f64::INFINITY; self.assembler.layout.unknowns];
        round_off(&mut LinearisedSlab { slab: self, values }).unwrap_or_else(unbounded)
    }

    /// See [`amplification`].
    pub fn amplification(&self, values: &[f64]) -> f64 {
        let scales = scales(&self.assembler.layout.sizes(values));
        let model = &self.assembler.compiled.model;
        amplification(&mut LinearisedSlab { slab: self, values }, model, &scales).unwrap_or(f64::INFINITY)
    }
}
