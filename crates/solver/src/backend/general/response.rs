//! How much the linearised equations magnify a small change. Two solves of an ill-conditioned problem can agree and
//! both be wrong, and two solves of one with many solutions can pick the same.

use super::assembler::Columns;
use super::slab::{Slab, scales};
use crate::layers::Frozen;
use crate::numerics::{add_multiple, quasi_random};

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

    /// What round-off does to each unknown: the response to one rounding error in each term, first with one sign, as
    /// an error in a coefficient would have, and then with signs that have no pattern.
    pub fn round_off(&self, values: &[f64]) -> Vec<f64> {
        let assembler = &*self.assembler;
        let system = &assembler.terms.system;
        let of_formula = |formula: &crate::Formula| formula.error_of_constants().max(f64::EPSILON);
        let mut sum = vec![0.0; assembler.layout.unknowns];
        for is_mixed in [false, true] {
            let sign = |index: usize| if is_mixed { quasi_random(index) } else { 1.0 };
            let mut loads = self.jacobian().sizes.clone();
            for (load, balance) in loads.iter_mut().zip(&system.balances) {
                let error = of_formula(&balance.residual);
                for (site, (load, own)) in load.iter_mut().zip(&assembler.sites.all).enumerate() {
                    // The fluxes on the two sides of a node are rounded alike, or by chance.
                    let is_at_node = own.s == 0.0 || own.s == 1.0;
                    *load = if is_at_node && !is_mixed { 0.0 } else { *load * error * sign(site) };
                }
            }
            let mut rows = vec![0.0; assembler.layout.size()];
            for &(row, column, factor) in assembler.fixed.iter().filter(|_| is_mixed) {
                rows[row] += 0.5 * f64::EPSILON * (factor * values[column]).abs() * sign(row);
            }
            for (&(row, target), tie) in self.levels[0].targets.iter().zip(system.ties.iter().flatten()) {
                rows[row] += tie.formulas().map(of_formula).fold(0.0, f64::max) * target.abs() * sign(row + 1);
            }
            add_multiple(&mut sum, 1.0, &self.response(&loads, rows));
        }
        sum
    }

    /// The response to a source that is as large as the terms would be for a smooth u, as a share of u. It is about 1
    /// where a maximum principle holds. The source has no symmetry, so it stirs up any other solution.
    pub fn amplification(&self, values: &[f64]) -> f64 {
        let assembler = &*self.assembler;
        let system = &assembler.terms.system;
        let length = system.length();
        let scales = scales(&assembler.layout.sizes(values));
        let mut loads = vec![vec![0.0; assembler.sites.all.len()]; scales.len()];
        for (equation, balance) in system.balances.iter().enumerate() {
            for site in (0..assembler.layout.mesh.cells()).flat_map(|cell| assembler.sites.inside(cell)) {
                let Frozen { d, c, a, .. } = self.jacobian().frozen[equation][site];
                let share = assembler.sites.points[site].distance_from(system.domain[0].into()) / length;
                let height = a.abs() + c.abs() / length + d.abs() / (length * length);
                loads[equation][site] =
                    scales[balance.principal] * height * (0.5 + 0.5 * share).powi(2 + equation as i32);
            }
        }
        let response = self.response(&loads, vec![0.0; assembler.layout.size()]);
        response.iter().zip(&scales).map(|(response, scale)| response / scale).fold(0.0, f64::max)
    }
}
