//! The matrices of a [`Jacobian`], without what shifts carry beyond its blocks.

use super::assembler::{Assembler, TimeLevel, times};
use super::interpolation::Interpolation;
use super::jacobian::{Jacobian, Partial};
use super::points::QuadraturePoints;
use crate::fem::element;
use crate::fem::element::ZEROS;
use crate::layers::Frozen;
use crate::model::Argument;
use crate::numerics::{add_multiple, add_scaled_rows, greatest, outer_products};

impl Jacobian {
    /// By the values, and by their derivative in time.
    pub fn matrices(&self, assembler: &Assembler, level: &TimeLevel) -> [Vec<f64>; 2] {
        let Assembler { compiled, shape, .. } = assembler;
        let size = shape.entries();
        let has_time = compiled.model.end_time.is_some();
        let mut matrices = [vec![0.0; size], vec![0.0; if has_time { size } else { 0 }]];
        for &(row, column, factor) in assembler.fixed.iter().chain(&level.conditions) {
            if let Some(index) = shape.index(row, column) {
                matrices[0][index] += factor;
            }
        }
        // Those that add to the same entries of each cell are integrated together.
        let mut groups: Vec<Vec<&Partial>> = Vec::new();
        let entries_of =
            |own: &Partial| (own.equation, assembler.argument_of(own).unknown, assembler.argument_of(own).is_rate());
        for partial in &self.partials {
            let matrix = &mut matrices[usize::from(assembler.argument_of(partial).is_rate())];
            let readings = assembler.readings(partial.argument);
            for reading in readings {
                assembler.add_reading(partial, reading, matrix);
            }
            if readings.is_empty() {
                assembler.add_at_nodes(partial, matrix);
                match groups.iter_mut().find(|group| entries_of(group[0]) == entries_of(partial)) {
                    Some(group) => group.push(partial),
                    None => groups.push(vec![partial]),
                }
            }
        }
        for group in groups.iter().filter(|_| assembler.has_elements()) {
            assembler.add_in_cells(group, &mut matrices[usize::from(assembler.argument_of(group[0]).is_rate())]);
        }
        matrices
    }

    /// Adds a lumped mass matrix with local steps, so that 1/`relaxation` is a Courant number: each cell gives each of
    /// its nodes ½·(|c| + (|a| + m/τ + d/L²)·h).
    pub fn add_relaxation(&self, assembler: &Assembler, relaxation: f64, matrix: &mut [f64]) {
        let Assembler { compiled, layout, sites, shape, .. } = assembler;
        for (equation, residual) in compiled.model.residuals.iter().enumerate() {
            for cell in 0..layout.mesh.cells() {
                let speed = |&Frozen { d, c, a, mass_rate }: &Frozen| {
                    c.abs() + (a.abs() + mass_rate + d / compiled.model.length().powi(2)) * layout.mesh.width(cell)
                };
                let mass = 0.5 * greatest(self.frozen[equation][sites.inside(cell)].iter().map(speed));
                for block in [cell + 1, cell + 2] {
                    let column = layout.slots(block, residual.principal).start;
                    if let Some(index) =
                        assembler.row_of_test(block, 0, equation).and_then(|row| shape.index(row, column))
                    {
                        matrix[index] += self.signs[equation] * relaxation * mass;
                    }
                }
            }
        }
    }
}

impl Assembler<'_> {
    pub fn argument_of(&self, partial: &Partial) -> &Argument {
        &self.compiled.model.arguments[partial.argument]
    }

    /// Where the entries of the block `trial` start in the row of a test function.
    fn start(&self, partial: &Partial, [block, test]: [usize; 2], trial: usize) -> Option<usize> {
        let row = self.row_of_test(block, test, partial.equation)?;
        self.shape.index(row, self.layout.slots(trial, self.argument_of(partial).unknown).start)
    }

    fn add_reading(&self, partial: &Partial, reading: &Interpolation, matrix: &mut [f64]) {
        let n = self.layout.k + 1;
        let mut room = ZEROS;
        let mut starts = vec![None; n];
        for block in 0..self.layout.blocks() {
            // The block that was read last.
            let mut trial = usize::MAX;
            for site in self.sites.of_block(block).filter(|&site| partial.values[site] != 0.0) {
                if reading.blocks[site] != trial {
                    trial = reading.blocks[site];
                    for (test, start) in starts.iter_mut().enumerate() {
                        *start = self.start(partial, [block, test], trial);
                    }
                }
                for (start, &test) in starts.iter().zip(self.test(partial.equation, site, &mut room)) {
                    if let Some(start) = *start
                        && test != 0.0
                    {
                        add_multiple(&mut matrix[start..], test * partial.values[site], &reading.rows[site * n..][..n]);
                    }
                }
            }
        }
    }

    /// For an argument of each site's own cell.
    fn add_at_nodes(&self, partial: &Partial, matrix: &mut [f64]) {
        let mut row = ZEROS;
        for block in 0..self.layout.blocks() {
            for site in self.sites_at_nodes(block) {
                let weight = self.sites.all[site].weight;
                if partial.values[site] == 0.0 || weight == 0.0 {
                    continue;
                }
                let trial = self.sites.local_row(&self.layout, site, self.argument_of(partial).x_order, &mut row);
                if let Some(start) = self.start(partial, [block, self.test_at_a_node(site).unwrap_or(0)], trial) {
                    add_multiple(&mut matrix[start..], weight * partial.values[site], &row[..=self.layout.k]);
                }
            }
        }
    }

    /// The rest of such arguments, all of one unknown in one equation.
    fn add_in_cells(&self, group: &[&Partial], matrix: &mut [f64]) {
        let Self { layout, sites, shape, .. } = self;
        let n = layout.k + 1;
        let (equation, unknown) = (group[0].equation, self.argument_of(group[0]).unknown);
        let weighted = |partial: &&Partial| times(&partial.values, sites.all.iter().map(|site| site.weight));
        let factors: Vec<Vec<f64>> = group.iter().map(weighted).collect();
        let [mut trials, mut upwinded, mut own] = [Vec::new(), Vec::new(), vec![0.0; n * n]];
        for (cell, shapes) in sites.shapes.iter().enumerate() {
            let inside = sites.inside(cell);
            let mut tests = QuadraturePoints::rows_inside(&shapes.values, n);
            trials.clear();
            trials.resize(tests.len(), 0.0);
            let h = layout.mesh.width(cell);
            for (partial, factors) in group.iter().zip(&factors) {
                let order = self.argument_of(partial).x_order;
                let rows = QuadraturePoints::rows_inside(&shapes.trials[order], n);
                add_scaled_rows(n, &mut trials, element::stretch(h, order), &factors[inside.clone()], rows);
            }
            if let Some(shares) = self.upwinding.get(equation) {
                upwinded.clear();
                upwinded.extend_from_slice(tests);
                add_scaled_rows(
                    n,
                    &mut upwinded,
                    1.0,
                    &shares[inside],
                    QuadraturePoints::rows_inside(&shapes.slopes, n),
                );
                tests = &upwinded;
            }
            outer_products(n, tests, &trials, &mut own);
            // The first trial function has only a value, and that was stretched with the others.
            for row in own.chunks_exact_mut(n) {
                row[0] /= h;
            }
            let column = layout.slots(cell + 1, unknown).start;
            self.for_each_row(cell + 1, equation, |test, row| {
                let first_block = if test == 0 { cell } else { cell + 1 };
                add_multiple(&mut matrix[shape.index_from(first_block, row, column)..], 1.0, &own[test * n..][..n]);
            });
        }
    }
}
