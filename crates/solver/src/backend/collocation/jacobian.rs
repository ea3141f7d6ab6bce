//! The equations of collocation, linearised at one state.

use super::compiled::WithDerivatives;
use super::evaluation::SiteReading;
use super::system::{Collocation, Moment, PlacedCondition, States};
use crate::backend::Columns;
use crate::estimate::{Signs, beyond_the_usual};
use crate::model::Argument;
use crate::numerics::quasi_random;
use crate::{Formula, Point};

/// The derivative of a condition by one number of the solution, of its rate or of its acceleration.
#[derive(Clone, Copy)]
pub(super) struct GradientEntry {
    pub column: usize,
    pub t_order: usize,
    pub value: f64,
}

impl GradientEntry {
    /// Appends `factor` times the row of a place.
    pub fn add_row(gradient: &mut Vec<Self>, evaluation: &SiteReading, place: usize, factor: f64, t_order: usize) {
        let entries = evaluation.row(place).iter().zip(evaluation.firsts[place]..).filter(|(own, _)| **own != 0.0);
        gradient.extend(entries.map(|(own, column)| Self { column, t_order, value: factor * own }));
    }
}

pub(super) struct CollocationJacobian {
    /// Of the equations, at each site: their inputs, their values, the sums of the sizes of their terms, and each of
    /// their partial derivatives.
    pub inputs: Columns,
    pub defects: Columns,
    pub sizes: Columns,
    pub partials: Columns,
    /// Those of each integral.
    kernels: Vec<Columns>,
    /// Of each condition.
    pub gradients: Vec<Vec<GradientEntry>>,
}

impl PlacedCondition<'_> {
    pub fn gradient(&self, state: States, t: f64) -> Vec<GradientEntry> {
        let WithDerivatives { slopes, partials, operands, .. } = &self.compiled.formula;
        let mut gradient = Vec::new();
        for (slope, &(_, input)) in Self::run(slopes, &self.inputs(state, t), t).into_iter().zip(partials) {
            match input.checked_sub(operands.len()).map(|index| &self.integrals[index]) {
                Some(integral) => integral.add_gradient(&integral.kernels(state, t), slope, &mut gradient),
                None => GradientEntry::add_row(&mut gradient, &self.operands[input], 0, slope, operands[input].t_order),
            }
        }
        gradient
    }
}

impl CollocationJacobian {
    pub fn new(system: &Collocation, moment: &Moment, state: States) -> Self {
        let equations = &system.compiled.equations;
        let inputs = system.inputs(moment, state);
        let mut partials = equations.slopes.run(&inputs, &system.sample(1, moment.t));
        let mut sizes = partials.split_off(equations.partials.len());
        for (partial, &(equation, input)) in partials.iter().zip(&equations.partials) {
            for ((size, slope), input) in sizes[equation].iter_mut().zip(partial).zip(&inputs[input]) {
                *size += (slope * input).abs();
            }
        }
        Self {
            defects: equations.values.run(&inputs, &moment.data),
            kernels: system.integrals.iter().map(|integral| integral.kernels(state, moment.t)).collect(),
            gradients: system.conditions.iter().map(|condition| condition.gradient(state, moment.t)).collect(),
            inputs,
            sizes,
            partials,
        }
    }

    /// Each partial derivative by an operand: its equation, its operand with the index of that, and its values.
    pub fn by_operands<'b>(
        &'b self,
        system: &'b Collocation,
    ) -> impl Iterator<Item = (usize, usize, &'b Argument, &'b [f64])> {
        let equations = &system.compiled.equations;
        let both = equations.partials.iter().zip(&self.partials);
        both.filter_map(|(&(equation, input), values)| {
            Some((equation, input, equations.operands.get(input)?, &values[..]))
        })
    }

    /// What it makes of a `change` of a stationary solution.
    pub fn apply(&self, system: &Collocation, change: &[f64]) -> Vec<f64> {
        let of_integrals =
            system.integrals.iter().zip(&self.kernels).map(|(integral, kernels)| integral.apply(kernels, change));
        let inputs: Columns = system.operands.iter().map(|own| own.of_change(change)).chain(of_integrals).collect();
        let mut loads = vec![vec![0.0; system.sites.len()]; system.layout.fields];
        for (partial, &(equation, input)) in self.partials.iter().zip(&system.compiled.equations.partials) {
            for ((load, slope), input) in loads[equation].iter_mut().zip(partial).zip(&inputs[input]) {
                *load += slope * input;
            }
        }
        let mut rows = system.rows_of(&loads);
        system.write_links(change, &mut rows);
        for (condition, gradient) in system.conditions.iter().zip(&self.gradients) {
            rows[condition.row] = gradient.iter().map(|entry| entry.value * change[entry.column]).sum();
        }
        rows
    }

    /// For each row: one rounding error in each of its terms, and what its formula loses by cancellation.
    pub fn rounding(&self, system: &Collocation, values: &[f64], t: f64, signs: Signs) -> Vec<f64> {
        let (model, layout) = (&system.compiled.model, &system.layout);
        let mut rows = system.rows_of(&self.sizes);
        for (link, (field, order)) in
            layout.continuous().enumerate().filter(|(_, (field, _))| *field < layout.fields && signs == Signs::Mixed)
        {
            for cell in 0..layout.cells.count() {
                rows[system.first_link(cell) + link] =
                    0.5 * values[layout.first((cell + 1).min(layout.cells.count() - 1), field) + order].abs();
            }
        }
        for (condition, gradient) in system.conditions.iter().zip(&self.gradients) {
            rows[condition.row] = gradient.iter().map(|entry| (entry.value * values[entry.column]).abs()).sum();
        }
        if signs == Signs::Mixed {
            return rows.iter().enumerate().map(|(row, size)| f64::EPSILON * size * quasi_random(row + 1)).collect();
        }
        rows.iter_mut().for_each(|size| *size *= f64::EPSILON);
        let operands = system.compiled.equations.operands.iter().map(|own| &*own.name);
        let names: Vec<&str> = operands.chain(model.mixed().integrals.iter().map(|own| &*own.name)).collect();
        for cell in 0..layout.cells.count() {
            let site = system.points_of(cell).start + layout.k / 2;
            let at_the_site: Vec<f64> = self.inputs.iter().map(|column| column[site]).collect();
            for (equation, residual) in model.residuals.iter().enumerate() {
                let lost = lost_digits(
                    &residual.formula,
                    &names,
                    &at_the_site,
                    (system.sites[site], t),
                    self.sizes[equation][site],
                );
                rows[cell * layout.width + equation * layout.k..][..layout.k].iter_mut().for_each(|row| *row += lost);
            }
        }
        for (placed, condition) in
            system.conditions.iter().filter(|_| model.end_time.is_none()).map(|own| (own, own.compiled))
        {
            let names: Vec<&str> = condition.names.iter().map(String::as_str).collect();
            let (inputs, size) = (placed.inputs([values, &[], &[]], t).concat(), rows[placed.row] / f64::EPSILON);
            rows[placed.row] += lost_digits(&condition.source, &names, &inputs, (Point::default(), t), size);
        }
        rows
    }
}

/// The rounding error of `formula` for these `values` of its inputs, beyond the usual one of terms of this `size`.
fn lost_digits(formula: &Formula, names: &[&str], values: &[f64], (x, t): (Point, f64), size: f64) -> f64 {
    let filled = names.iter().zip(values).fold(formula.clone(), |own, (name, &value)| own.with_constant(name, value));
    beyond_the_usual(filled.rounding_error_with_inputs(names, x, t), size)
}
