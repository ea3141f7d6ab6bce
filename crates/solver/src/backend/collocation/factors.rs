//! The factors of a [`CollocationJacobian`], without what shifts and integral terms carry from cell to cell.
//!
//! A condition that reads neither the first cell alone nor the last gets one more unknown in each cell: its sum over the
//! cells before. The matrix then stays almost block diagonal, and pivoting goes across its border too, so no part of it
//! need be regular by itself (Ascher and Russell, 1981).

use super::basis::Slots;
use super::evaluation::SiteReading;
use super::jacobian::{CollocationJacobian, GradientEntry};
use super::piecewise::{BlockLayout, PerDerivative};
use super::system::Collocation;
use crate::layers::SLIGHT_SHIFT;
use crate::linear::{AlmostBlockDiagonal, BlockShape};
use crate::model::Residual;
use crate::numerics::{Rule, Scalar, greatest, raise};

#[derive(Clone, Copy, PartialEq)]
enum ConditionSpan {
    FirstCell,
    /// The last cell, or the two beside a node.
    OwnRow,
    /// With the index of its sum.
    AllCells(usize),
}

pub(super) struct BlockFactors<T> {
    factors: AlmostBlockDiagonal<T>,
    shape: BlockShape,
    /// Of a cell, without the sums.
    width: usize,
    /// Where each row of a residual stands in the matrix.
    rows: Vec<usize>,
    /// Each unknown of the matrix is a share of this.
    sizes: Vec<f64>,
}

/// The matrices by the solution, by its rate and by its acceleration, as far as the equations have those.
pub(super) struct BlockMatrices {
    entries: Vec<Vec<f64>>,
    shape: BlockShape,
    width: usize,
    rows: Vec<usize>,
    sizes: Vec<f64>,
}

impl BlockMatrices {
    /// Rows are scaled by their largest term (Skeel, 1979), for which the unknowns have these `sizes`.
    pub fn new(system: &Collocation, jacobian: &CollocationJacobian, sizes: Vec<f64>) -> Self {
        let BlockLayout { width, ref cells, .. } = system.layout;
        let (last, links) = (cells.count() - 1, system.first_link(cells.count() - 1));
        let mut sums = 0;
        let mut reach = |row: usize| {
            let gradient = system
                .conditions
                .iter()
                .position(|own| own.row == row)
                .map_or(&[][..], |index| &jacobian.gradients[index]);
            match [0, last].map(|cell| gradient.iter().all(|entry| entry.column / width == cell)) {
                [true, _] => ConditionSpan::FirstCell,
                [_, true] => ConditionSpan::OwnRow,
                _ => {
                    sums += 1;
                    ConditionSpan::AllCells(sums - 1)
                }
            }
        };
        let reaches: Vec<ConditionSpan> = (links..system.layout.size()).map(&mut reach).collect();
        let lead = sums + reaches.iter().filter(|&&own| own == ConditionSpan::FirstCell).count();
        let shape = BlockShape { blocks: cells.count(), width: width + sums, lead };
        let mut rows: Vec<usize> = (0..links).map(|row| lead + row / width * shape.width + row % width).collect();
        let [mut first_rows, mut last_rows] = [sums.., lead + last * shape.width + links % width..];
        rows.extend(
            reaches
                .iter()
                .filter_map(|&own| if own == ConditionSpan::FirstCell { first_rows.next() } else { last_rows.next() }),
        );
        let orders = 1 + system.compiled.model.fields.iter().map(|field| field.t_order).max().unwrap_or(0);
        let mut own = Self { entries: vec![vec![0.0; shape.entries()]; orders], shape, width, rows, sizes };
        own.add_equations(system, jacobian);
        if system.compiled.is_nonlocal() && orders == 1 && system.starts.is_empty() {
            own.add_damping(system, jacobian);
        }
        own.add_links(system);
        for (condition, gradient) in system.conditions.iter().zip(&jacobian.gradients) {
            own.add_condition(
                condition.row,
                gradient,
                condition.row.checked_sub(links).map_or(ConditionSpan::OwnRow, |index| reaches[index]),
            );
        }
        own
    }

    /// `row` is one of the matrix, and `column` one of a solution.
    fn add(&mut self, t_order: usize, row: usize, column: usize, factor: f64, values: &[f64]) {
        if let Some(index) = self.shape.index(row, column / self.width * self.shape.width + column % self.width) {
            for ((entry, value), size) in
                self.entries[t_order][index..].iter_mut().zip(values).zip(&self.sizes[column..])
            {
                *entry += factor * value * size;
            }
        }
    }

    fn add_equations(&mut self, system: &Collocation, jacobian: &CollocationJacobian) {
        let BlockLayout { k, width, ref cells, .. } = system.layout;
        for (equation, operand, argument, slopes) in jacobian.by_operands(system) {
            let evaluation = &system.operands[operand];
            let is_slight = argument.shift.abs() <= SLIGHT_SHIFT * system.compiled.model.length();
            for cell in 0..cells.count() {
                let is_own = |site: &usize| evaluation.firsts[*site] / width == cell;
                for (point, site) in system.points_of(cell).enumerate() {
                    // Where a slight shift leaves the cell, a read that stays inside stands in for it.
                    let nearest = || {
                        system
                            .sites_of(cell)
                            .filter(is_own)
                            .min_by_key(|other| other.abs_diff(site))
                            .filter(|_| is_slight)
                    };
                    if let Some(read) = Some(site).filter(is_own).or_else(nearest) {
                        let row = self.rows[cell * width + equation * k + point];
                        self.add(argument.t_order, row, evaluation.firsts[read], slopes[site], evaluation.row(read));
                    }
                }
            }
        }
    }

    /// Where only a shifted or an integral term fixes the level of u, the factors would be singular. They get a reaction
    /// there that is as weak as the derivatives are over the whole domain.
    fn add_damping(&mut self, system: &Collocation, jacobian: &CollocationJacobian) {
        let (model, layout) = (&system.compiled.model, &system.layout);
        for (equation, &Residual { principal, .. }) in model.residuals.iter().enumerate() {
            let terms = || {
                jacobian.by_operands(system).filter(move |(own, _, argument, _)| {
                    *own == equation && argument.unknown == principal && argument.is_local()
                })
            };
            if terms().any(|(_, _, argument, slopes)| argument.x_order == 0 && slopes.iter().any(|&own| own != 0.0)) {
                continue;
            }
            let values = SiteReading::in_each_cell(layout, principal, 0, &Rule::cached_gauss(layout.k).points);
            for (cell, point) in
                (0..layout.cells.count()).flat_map(|cell| (0..layout.k).map(move |point| (cell, point)))
            {
                let (site, place) = (system.points_of(cell).start + point, cell * layout.k + point);
                let size: f64 = terms()
                    .map(|(_, _, own, slopes)| slopes[site].abs() / model.length().powi(own.x_order as i32))
                    .sum();
                let highest = terms().max_by_key(|(_, _, own, _)| own.x_order);
                let sign = highest
                    .map_or(1.0, |(_, _, own, slopes)| slopes[site].signum() * (-1.0_f64).powi(own.x_order as i32 / 2));
                self.add(
                    0,
                    self.rows[cell * layout.width + equation * layout.k + point],
                    values.firsts[place],
                    sign * size,
                    values.row(place),
                );
            }
        }
    }

    fn add_links(&mut self, system: &Collocation) {
        let layout = &system.layout;
        let mut is_taken = vec![false; layout.size()];
        system.conditions.iter().for_each(|condition| is_taken[condition.row] = true);
        for (link, (right_ends, (field, order))) in system.right_ends.iter().zip(layout.continuous()).enumerate() {
            for cell in (0..layout.cells.count()).filter(|&cell| !is_taken[system.first_link(cell) + link]) {
                let (row, next) = (self.rows[system.first_link(cell) + link], (cell + 1).min(layout.cells.count() - 1));
                self.add(0, row, layout.first(next, field) + order, 1.0, &[1.0]);
                if next > cell {
                    self.add(0, row, right_ends.firsts[cell], -1.0, right_ends.row(cell));
                }
            }
        }
    }

    fn add_condition(&mut self, row: usize, gradient: &[GradientEntry], reach: ConditionSpan) {
        let (BlockShape { blocks, width, lead }, last_row) = (self.shape, self.rows[row]);
        let ConditionSpan::AllCells(sum) = reach else {
            return gradient
                .iter()
                .for_each(|entry| self.add(entry.t_order, last_row, entry.column, entry.value, &[1.0]));
        };
        // s₀ = 0, and s_c + (its part in the cell c) − s_{c+1} = 0. The last of these has no s_{c+1}.
        let slot = self.width + sum;
        let row_of = |cell: usize| if cell + 1 < blocks { lead + cell * width + slot } else { last_row };
        let size = greatest(gradient.iter().map(|entry| (entry.value * self.sizes[entry.column]).abs()))
            .max(f64::MIN_POSITIVE);
        let links = (0..blocks).flat_map(|cell| [(row_of(cell), cell, size), (row_of(cell), cell + 1, -size)]);
        for (row, cell, value) in links.filter(|&(_, cell, _)| cell < blocks).chain([(sum, 0, 1.0)]) {
            if let Some(index) = self.shape.index(row, cell * width + slot) {
                self.entries[0][index] = value;
            }
        }
        for entry in gradient {
            self.add(entry.t_order, row_of(entry.column / self.width), entry.column, entry.value, &[1.0]);
        }
    }

    /// About the operations of one factorisation.
    pub fn cost(&self) -> f64 {
        (self.shape.size() * self.shape.width * (self.shape.width + 60)) as f64
    }

    /// With `rate` for each derivative in time.
    pub fn factor<T: Scalar>(&self, rate: T) -> BlockFactors<T> {
        let mut entries = vec![T::default(); self.shape.entries()];
        for matrix in self.entries.iter().rev() {
            entries.iter_mut().zip(matrix).for_each(|(sum, &own)| *sum = *sum * rate + T::real(own));
        }
        let factors = AlmostBlockDiagonal::factor(self.shape, &vec![1.0; self.shape.width], entries);
        BlockFactors {
            factors,
            shape: self.shape,
            width: self.width,
            rows: self.rows.clone(),
            sizes: self.sizes.clone(),
        }
    }
}

impl<T: Scalar> BlockFactors<T> {
    pub fn solve(&self, residual: &[T]) -> Vec<T> {
        let mut y = vec![T::default(); self.shape.size()];
        self.rows.iter().zip(residual).for_each(|(&row, &value)| y[row] = value);
        self.factors.solve(&mut y);
        y.chunks_exact(self.shape.width)
            .flat_map(|block| &block[..self.width])
            .zip(&self.sizes)
            .map(|(&own, &size)| own * size)
            .collect()
    }
}

/// The size of each number of a solution with these `magnitudes`: at least that of a field that changes by its scale
/// over the whole `length`.
pub(super) fn column_sizes(
    layout: &BlockLayout,
    mut magnitudes: PerDerivative,
    scales: &[f64],
    length: f64,
) -> Vec<f64> {
    let of_field = |(slots, &scale): (&Slots, &f64)| {
        let order = slots.order;
        (0..slots.count()).map(move |slot| scale / length.powi(slot.min(order) as i32))
    };
    let least: Vec<f64> = layout.slots.iter().zip(scales).flat_map(of_field).collect();
    magnitudes.chunks_exact_mut(layout.width).for_each(|of_a_cell| raise(of_a_cell, &least));
    magnitudes
}
