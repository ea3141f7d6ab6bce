//! Steps in time that choose their length and their cells. Two solutions march side by side, the second two degrees lower
//! in space and time. Each goes on from its own values, so their gap is the error that has gathered.

use super::assessment::Assessment;
use super::cells::Cells;
use super::compiled::CompiledSystem;
use super::grading::ModeGrading;
use super::jacobian::CollocationJacobian;
use super::marcher::Marcher;
use super::options::{AIM, MARCH, MESH};
use super::pair::CollocationPair;
use super::piecewise::{BlockLayout, Piecewise};
use super::step::{SolvedStep, initial_data};
use super::system::Collocation;
use crate::backend::{Budget, Columns, Failure, scales};
use crate::error::unfixed;
use crate::estimate::{ESTIMATE, GROWTH, GrowingMode, Jumps, Unseen, perturbation};
use crate::limits::text;
use crate::model::{JUST_BESIDE, Model};
use crate::numerics::{add_multiple, greatest, largest, modulus, raise, rounded};
use crate::{Error, Key, Point};
use std::sync::Arc;

/// The share of θ for the cells. They are divided from `AHEAD` of that on, so that few steps are taken twice.
const FOR_SPACE: f64 = 0.3;
const AHEAD: f64 = 0.2;
/// A step is at least this share of the time so far, and this of the end time.
const SHORTEST: f64 = 1e-12;
const SHORTEST_OF_END: f64 = 1e-30;
/// A solution of first order has formed a shock once it needs cells below this share of the domain.
const SHOCK: f64 = 1e-6;
/// A kink of the data travels with it once that needs so many cells.
const CELLS_OF_A_KINK: usize = 120;

pub(super) struct TimeMarch<'a> {
    compiled: &'a CompiledSystem,
    budget: &'a Budget,
    threshold: f64,
    jumps: Jumps,
    /// The higher and the lower.
    marchers: [Marcher<'a>; 2],
    /// Of each field, as far as any trial has shown.
    sizes: Vec<f64>,
    /// Of each field in each step.
    gaps: Columns,
    mode: Option<GrowingMode>,
    growth: f64,
    remainder: f64,
    unseen: Unseen,
    /// That of the last trial.
    failure: Failure,
    numbers: usize,
}

impl<'a> TimeMarch<'a> {
    /// With the higher degrees. `sizes` are those of the fields over all times, as far as they are known.
    pub fn new(
        compiled: &'a CompiledSystem,
        [k, q]: [usize; 2],
        threshold: f64,
        sizes: &[f64],
        budget: &'a Budget,
    ) -> Result<Self, Error> {
        let high = initial_data(
            compiled,
            compiled.first_layout(k),
            (share_for_states(&compiled.model) * threshold).max(100.0 * AIM.least),
        );
        let lower = BlockLayout::new(&compiled.model, (*high[0].layout.cells).clone(), k - ESTIMATE.raise);
        let mut known = high[0].sizes();
        raise(&mut known, sizes);
        let marcher = |state, q| Marcher::new(compiled, state, q).map_err(Failure::of_a_linear_problem);
        Ok(Self {
            marchers: [marcher(high, q)?, marcher(initial_data(compiled, lower, f64::INFINITY), q - ESTIMATE.raise)?],
            jumps: Jumps::of(&compiled.model, compiled.skeleton.layer_points()),
            gaps: vec![Vec::new(); compiled.model.fields.len()],
            sizes: known,
            mode: None,
            growth: 0.0,
            remainder: 0.0,
            unseen: Unseen::default(),
            failure: Failure::Stalled,
            numbers: 0,
            compiled,
            budget,
            threshold,
        })
    }

    fn now(&self) -> f64 {
        self.marchers[0].trajectory.end()
    }

    fn cells(&self) -> &Arc<Cells> {
        &self.marchers[0].system.layout.cells
    }

    /// `progress` receives the share of the time that is done.
    pub fn run(mut self, progress: &mut dyn FnMut(f64)) -> Result<CollocationPair, Error> {
        let model = &self.compiled.model;
        let end = model.end_time.unwrap_or(0.0);
        let longest = model.delays().into_iter().fold(end / MARCH.least_steps, f64::min);
        let mut length = longest;
        self.check_at_the_start()?;
        for stop in model.stops(&self.jumps.features) {
            if self.jumps.times.iter().any(|jump| (jump - self.now()).abs() < 1e-9 * end) {
                // In so short a step, even an error as large as u counts for nothing.
                length = (0.03 * self.jumps.settling * self.threshold.sqrt()).max(4.0 * SHORTEST * self.now());
            }
            while self.now() < stop {
                let now = self.now();
                self.check_limits(length < (SHORTEST * now).max(SHORTEST_OF_END * end))?;
                let until = if stop - now <= 1.001 * length { stop } else { now + length.min(0.5 * (stop - now)) };
                length = longest.min((until - now) * self.try_step(until)?);
                progress(self.now() / end);
            }
        }
        let Self { marchers, gaps, jumps, growth, remainder, unseen, .. } = self;
        Ok(CollocationPair {
            gaps,
            jumps,
            growth,
            remainder,
            unseen,
            ..CollocationPair::new(marchers.map(|own| own.trajectory))
        })
    }

    /// No step of an ill-posed problem may converge.
    fn check_at_the_start(&self) -> Result<(), Error> {
        let Marcher { system, state: [u, rate], .. } = &self.marchers[0];
        let moment = system.moment(SHORTEST * self.compiled.model.end_time.unwrap_or(0.0), &|_| None);
        CollocationJacobian::new(system, &moment, [&u.values, &rate.values, &rate.values]).check_well_posed(system, 0.0)
    }

    fn check_limits(&self, is_too_short: bool) -> Result<(), Error> {
        let (model, trajectory, cells) = (&self.compiled.model, &self.marchers[0].trajectory, self.cells());
        let (now, steps) = (text(rounded(self.now(), 4)), trajectory.steps.len());
        let is_too_large = self.budget.left() < 0.0
            || self.numbers > MARCH.most_numbers
            || steps > MARCH.most_steps
            || cells.count() > MESH.most_cells / 4;

        let is_steep = || {
            (0..cells.count()).any(|cell| cells.width(cell) < SHOCK * model.length() && cells.origin_of(cell).is_none())
        };
        let has_kinks = || !self.jumps.times.is_empty() || !model.features_in_space().is_empty();
        if is_hyperbolic(model)
            && (!model.is_linear && is_steep()
                || (is_too_large || is_too_short || cells.count() > CELLS_OF_A_KINK) && (has_kinks() || is_steep()))
        {
            let cause = "with no diffusion, only a smooth solution is solved; add some, as with eps*u_xx";
            return Err(Error::NotFound(format!("at about t = {now} the solution has a shock or a kink: {cause}")));
        }
        if is_too_large {
            let cause = "fast oscillations, and thin fronts that move, need many";
            return Err(Error::TooLarge(format!(
                "the limit of time or memory was met at t = {now}, after {steps} steps; {cause}"
            )));
        }
        let size = |t: f64| trajectory.at_time(t).map_or(f64::INFINITY, |own| largest(&own.sizes()));
        match self.failure {
            _ if !is_too_short => Ok(()),
            Failure::Undefined(x) if steps == 0 => Err(Error::not_finite(Key::Equation, x, Some(0.0))),
            Failure::Singular if steps == 0 => Err(unfixed()),
            _ if size(self.now()) > MARCH.blow_up * size(0.99 * self.now()) => {
                Err(Error::NotFound(format!("the solution blows up at about t = {now}")))
            }
            failure => Err(Error::NotFound(format!(
                "at about t = {now} no step can be taken, however short: {}",
                failure.words()
            ))),
        }
    }

    /// Says whether those are other cells.
    fn move_to(&mut self, cells: &Cells) -> Result<bool, Error> {
        let are_new = cells != &**self.cells();
        for marcher in self.marchers.iter_mut().filter(|_| are_new) {
            marcher.move_to(cells).map_err(Failure::of_a_linear_problem)?;
        }
        Ok(are_new)
    }

    /// Takes the step if it can. Gives the factor in the length of the next trial.
    fn try_step(&mut self, until: f64) -> Result<f64, Error> {
        let (now, weight) = (self.now(), self.jumps.weight(until));
        let [high, low] = &self.marchers;
        let guess = |s: f64| {
            let mut guess = high.state[0].clone();
            // The rate of a mode that the last step has damped is no guide.
            let last = high.trajectory.at_time(now - 0.3 * (until - now)).filter(|_| !self.compiled.model.is_linear);
            if let Some(last) = last.filter(|_| now > until - now) {
                add_multiple(&mut guess.values, s / 0.3, &high.state[0].less(&last).values);
            }
            guess
        };
        let rough = match low.solve(until, &guess, (&self.sizes, self.threshold), self.budget) {
            Ok(step) => step,
            Err(failure) => return Ok(self.retreat(failure)),
        };
        if largest(&self.sizes) == 0.0 {
            self.sizes = rough.stages.at_stage(&low.dg.rule, 1.0).sizes();
        }
        // The error of dG is its jump. What has no mass, or lies between the points, may jump after any step.
        let jump = rough.stages.at_stage(&low.dg.rule, 0.0).less(&low.state[0]);
        let mut sizes = rough.stages.at_stage(&low.dg.rule, 1.0).sizes();
        raise(&mut sizes, &self.sizes);
        let scales = scales(&sizes);
        let error = weight
            * greatest(
                (0..self.gaps.len())
                    .filter(|&field| self.compiled.model.fields[field].has_rate())
                    .map(|field| jump.largest_at_the_points(field) / scales[field]),
            );
        let by_error = MARCH.safety * (self.threshold / error).powf((low.dg.stages() as f64).recip());
        if high.trajectory.steps.len() % MARCH.steps_per_search == 0 {
            rough.jacobian.check_well_posed(&low.system, now)?;
            self.mode = rough.jacobian.growing_mode(&low.system);
        }
        let speed = self.mode.map_or(0.0, |mode| modulus(mode.rate) * (until - now));
        let by_growth = GROWTH.allowed_exponent(low.dg.stages(), self.threshold) / speed;
        let factor = by_error.min(by_growth).clamp(MARCH.least_factor, MARCH.largest_factor);
        let times = [now * (1.0 + 16.0 * f64::EPSILON) + JUST_BESIDE, until * (1.0 - 16.0 * f64::EPSILON)];
        let units = |system: &Collocation| system.layout.units(&scales, None);
        let assess = |system: &Collocation, step: &SolvedStep| {
            let last = &step.stages.values[step.stages.values.len() - system.layout.size()..];
            Assessment::new(system, &step.jacobian, &step.moment, last, &units(system), ((until - now).recip(), times))
        };
        let threshold = FOR_SPACE * self.threshold / weight.max(1e-2);
        if by_error < MARCH.safety || by_growth < 0.5 {
            self.failure = Failure::Stalled;
            return Ok(factor);
        }
        let fine = match high.solve(
            until,
            &|s| rough.stages.at_stage(&low.dg.rule, s),
            (&self.sizes, self.threshold),
            self.budget,
        ) {
            Ok(step) => step,
            Err(failure) => return Ok(self.retreat(failure)),
        };
        let assessment = assess(&high.system, &fine);
        let hidden = weight * assessment.hidden_in_time.max(self.hidden_in_conditions(times));
        if hidden > self.threshold && until - now > 8.0 * SHORTEST * until.max(SHORTEST) {
            return Ok(0.5);
        }
        let nodes = self.needed_nodes(&assessment, &fine.jacobian, (until - now).recip(), threshold);
        if self.move_to(&self.cells().with_nodes(nodes))? {
            return Ok(1.0);
        }
        self.sizes = sizes;
        self.unseen = self
            .unseen
            .greater(Unseen { effect: (weight * assessment.unseen.effect).max(hidden), ..assessment.unseen });
        self.keep(until, [fine, rough]);
        self.move_to(&assessment.coarsened(
            &self.marchers[0].system.layout,
            share_for_states(&self.compiled.model).min(if self.mode.is_some() { AIM.for_newton } else { 1.0 })
                * threshold,
        ))?;
        Ok(factor)
    }

    fn retreat(&mut self, failure: Failure) -> f64 {
        self.failure = failure;
        0.25
    }

    /// What the samples of a step may miss of the data of the conditions, as a share of their size.
    fn hidden_in_conditions(&self, times: [f64; 2]) -> f64 {
        let data = self.compiled.conditions.iter().flat_map(|own| own.formula.values.data());
        greatest(data.map(|datum| {
            let [now, ever] = [times, [0.0, self.compiled.model.end_time.unwrap_or(0.0)]]
                .map(|times| datum.enclosure([Point::default(); 2], times));
            now.hidden / ever.most.abs().max(ever.least.abs())
        }))
    }

    /// A layer that no cell holds makes all cells oscillate, so it comes first. `rate` is 1/τ.
    fn needed_nodes(
        &self,
        assessment: &Assessment,
        jacobian: &CollocationJacobian,
        rate: f64,
        threshold: f64,
    ) -> Vec<Point> {
        let (system, cells, mut nodes) = (&self.marchers[0].system, self.cells(), Vec::new());
        let k = system.layout.k as f64;
        let misses_a_wave = |&cell: &usize| self.mode.is_some_and(|mode| mode.wavenumber * cells.width(cell) > 2.0 * k);
        nodes.extend((0..cells.count()).filter(misses_a_wave).flat_map(|cell| cells.halves(cell, 1)));
        if assessment.worst().0 <= threshold {
            return nodes;
        }
        // Where a speed vanishes the frozen modes are fast, and yet there is no layer.
        let has_layers = !is_hyperbolic(&self.compiled.model);
        for (cell, end, mu) in (ModeGrading { system, jacobian }).layers(rate * k) {
            if has_layers
                && assessment.shares[cell] > threshold.max(0.1 * assessment.worst().0)
                && assessment.are_rough[cell]
            {
                nodes.extend(cells.towards(cell, end, (modulus(mu) * cells.width(cell) / k).log2().max(0.0) as u32));
            }
        }
        if nodes.is_empty() {
            assessment.refine(&system.layout, (AHEAD * threshold).max(MESH.spread * assessment.worst().0), &mut nodes);
        }
        nodes
    }

    fn keep(&mut self, until: f64, steps: [SolvedStep; 2]) {
        let [high, low] = &self.marchers;
        let at = |which: usize, s: f64| steps[which].stages.at_stage(&self.marchers[which].dg.rule, s);
        // Both pass over a change that is far faster than the step, and only their jump shows it.
        let mut differences = vec![at(0, 0.0).less(&high.state[0])];
        differences.extend(
            [0.0].iter().chain(&low.dg.rule.points).chain(&high.dg.rule.points[..1]).map(|&s| at(0, s).less(&at(1, s))),
        );
        for (field, gaps) in self.gaps.iter_mut().enumerate() {
            gaps.push(greatest(differences.iter().map(|own| own.largest_bound(field, 0))));
        }
        let exponent = self.mode.map_or(0.0, |mode| mode.rate.re * (until - self.now()));
        self.growth += exponent;
        self.remainder += steps[0].converged.remainder;
        for (marcher, step) in self.marchers.iter_mut().zip(steps) {
            self.numbers += step.stages.values.len();
            marcher.keep(until, step);
        }
        // Both might round the seed of a growing mode alike.
        let Piecewise { layout, values } = &mut self.marchers[1].state[0];
        for (cell, field) in
            (0..layout.cells.count()).flat_map(|cell| (0..layout.fields).map(move |field| (cell, field)))
        {
            let share = layout.cells.nodes[cell].distance_from(layout.cells.nodes[0]) / layout.cells.length();
            values[layout.first(cell, field)] *=
                1.0 + GROWTH.rounding(exponent) * perturbation(field, share, cell * layout.fields + field);
        }
    }
}

fn is_hyperbolic(model: &Model) -> bool {
    model.fields.iter().enumerate().all(|(index, field)| model.typed_order(index) <= field.t_order)
}

/// The share of θ to which a state is kept on new cells. A mass with derivatives in x reads those of the state.
fn share_for_states(model: &Model) -> f64 {
    let has_mixed_derivatives = model.arguments.iter().any(|own| own.is_rate() && own.x_order > 0);
    AHEAD * FOR_SPACE * if has_mixed_derivatives { 1e-4 } else { 1.0 }
}
