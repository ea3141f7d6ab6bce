//! One dG step in time of a collocation in space. The rate is a polynomial of its own in the same space, so a second
//! derivative in time needs no further unknown: each mode of the stages solves with A + λM₁ + λ²M₂.

use super::compiled::CompiledSystem;
use super::factors::{BlockFactors, BlockMatrices, column_sizes};
use super::jacobian::CollocationJacobian;
use super::options::{FIXED_TOLERANCE, MARCH};
use super::piecewise::{BlockLayout, Piecewise};
use super::start::projected;
use super::system::{Collocation, Moment, States};
use super::trajectory::Trajectory;
use crate::Formula;
use crate::backend::{Budget, Failure, scales};
use crate::fem::{Dg, Mode};
use crate::nonlinear::{Converged, Diverged, NewtonOptions};
use crate::numerics::{Complex, Scalar, add_multiple, raise};

/// What a step starts from.
pub(super) struct StepStart<'a> {
    pub dg: &'a Dg,
    pub times: [f64; 2],
    /// The solution and its rate.
    pub before: [&'a [f64]; 2],
    /// For delays.
    pub past: &'a Trajectory,
    /// Each field is measured by at least this.
    pub sizes: &'a [f64],
}

pub(super) struct SolvedStep {
    /// The numbers of each stage, one after the other.
    pub stages: Piecewise,
    /// At the end of the step.
    pub rate: Vec<f64>,
    /// At the middle stage.
    pub jacobian: CollocationJacobian,
    pub moment: Moment,
    pub converged: Converged,
}

impl StepStart<'_> {
    /// The derivative in time at all stages.
    fn rates(&self, stages: &[f64], before: &[f64]) -> Vec<f64> {
        let mut rates = vec![0.0; stages.len()];
        for (other, values) in stages.chunks_exact(before.len()).enumerate() {
            let change: Vec<f64> = values.iter().zip(before).map(|(value, before)| value - before).collect();
            for (stage, rates) in rates.chunks_exact_mut(before.len()).enumerate() {
                add_multiple(rates, self.dg.derivative[(stage, other)] / (self.times[1] - self.times[0]), &change);
            }
        }
        rates
    }

    /// The solution, its rate and its acceleration, at all stages.
    fn with_rates(&self, stages: &[f64]) -> [Vec<f64>; 3] {
        let rates = self.rates(stages, self.before[0]);
        let accelerations = self.rates(&rates, self.before[1]);
        [stages.to_vec(), rates, accelerations]
    }

    /// By the simplified Newton method from the stages in `values`, to a `tolerance` that is a share of u.
    pub fn solve(
        &self,
        system: &Collocation,
        mut values: Vec<f64>,
        tolerance: f64,
        budget: &Budget,
    ) -> Result<SolvedStep, Failure> {
        let (layout, size, [start, end]) = (&system.layout, system.layout.size(), self.times);
        // A step may end where the data switch, and must not read what comes after that, however it was rounded.
        let read_over = end - start - 16.0 * f64::EPSILON * end;
        let mut moments: Vec<Moment> = self
            .dg
            .rule
            .points
            .iter()
            .map(|s| system.moment(start + s * read_over, &|t| self.past.at_time(t)))
            .collect();
        let middle = moments.len() / 2;
        let all = self.with_rates(&values);
        let jacobian = CollocationJacobian::new(system, &moments[middle], of_stage(&all, middle, size));
        let magnitudes = layout.magnitudes(&values[middle * size..][..size]);
        let scales = |values: &[f64]| {
            let mut sizes = layout.sizes(&layout.magnitudes(&values[values.len() - size..]));
            raise(&mut sizes, self.sizes);
            scales(&sizes)
        };
        let matrices = BlockMatrices::new(
            system,
            &jacobian,
            column_sizes(layout, magnitudes, &scales(&values), system.compiled.model.length()),
        );
        let factor =
            |mode: &Mode| matrices.factor(Complex::new(mode.eigenvalue[0], mode.eigenvalue[1]) * (end - start).recip());
        let factors: Vec<BlockFactors<Complex>> = self.dg.modes.iter().map(factor).collect();
        budget.count(moments.len() as f64 * matrices.cost(), |work| work.factorisations += factors.len());
        let residual = |values: &[f64]| -> Vec<f64> {
            budget.count(3.0 * moments.len() as f64 * system.cost(), |work| work.solves += factors.len());
            let all = self.with_rates(values);
            moments
                .iter()
                .enumerate()
                .flat_map(|(stage, moment)| system.residual(moment, of_stage(&all, stage, size)))
                .collect()
        };
        let correction =
            |values: &[f64]| self.dg.solve_by_modes(&residual(values), &|mode, y| *y = factors[mode].solve(y));
        let outcome = NewtonOptions::NEAR.solve_simplified(
            &correction,
            &|values| layout.units(&scales(values), None),
            &mut values,
            tolerance,
        );
        let converged = outcome.map_err(|diverged| match diverged {
            Diverged::AtTheStart => system.fault(&residual(&values)[..size]),
            _ => Failure::Stalled,
        })?;
        let mut all = self.with_rates(&values);
        Ok(SolvedStep {
            jacobian: CollocationJacobian::new(system, &moments[middle], of_stage(&all, middle, size)),
            moment: moments.swap_remove(middle),
            rate: all[1].split_off(values.len() - size),
            stages: Piecewise { layout: layout.clone(), values },
            converged,
        })
    }
}

fn of_stage(all: &[Vec<f64>; 3], stage: usize, size: usize) -> States<'_> {
    all.each_ref().map(|own| &own[stage * size..][..size])
}

/// The solution and its rate at t = 0, on cells that hold both to a `share` of their size.
pub(super) fn initial_data(compiled: &CompiledSystem, layout: BlockLayout, share: f64) -> [Piecewise; 2] {
    let model = &compiled.model;
    let rates: Vec<Formula> = model.fields.iter().map(|field| field.initial_rate.clone()).collect();
    let rate = projected(compiled, projected(compiled, layout, &model.initial_values(), share).layout, &rates, share);
    [projected(compiled, rate.layout.clone(), &model.initial_values(), f64::INFINITY), rate]
}

/// On given cells, and steps that end at `times`.
pub(super) fn march_on(
    compiled: &CompiledSystem,
    layout: &BlockLayout,
    dg: &Dg,
    times: &[f64],
    budget: &Budget,
) -> Result<Trajectory, Failure> {
    let system = Collocation::new(compiled, layout)?;
    let [initial, Piecewise { values: mut rate, .. }] = initial_data(compiled, layout.clone(), f64::INFINITY);
    // A wave passes through 0, and is measured by what it has been.
    let mut sizes = initial.sizes();
    let mut trajectory = Trajectory::new(&compiled.model, initial, dg.stages());
    for pair in times.windows(2) {
        if budget.left() < 0.0 || (trajectory.steps.len() * dg.stages() * layout.size()) > MARCH.most_numbers {
            return Err(Failure::Spent);
        }
        raise(&mut sizes, &trajectory.last().sizes());
        let before = trajectory.last().values;
        let start =
            StepStart { dg, times: [pair[0], pair[1]], before: [&before, &rate], past: &trajectory, sizes: &sizes };
        let step = start.solve(&system, before.repeat(dg.stages()), FIXED_TOLERANCE, budget)?;
        rate = step.rate;
        trajectory.times.push(pair[1]);
        trajectory.steps.push(step.stages);
    }
    Ok(trajectory)
}
