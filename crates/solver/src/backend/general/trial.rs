//! One trial of a step: both solves, and all that may reject it, the cheapest first.

use super::end_layers::EndLayers;
use super::events::{Event, Switches};
use super::indicator::ErrorIndicator;
use super::integrator::Integrator;
use super::march::March;
use super::options::STEPS;
use super::slab::{Slab, Stepping};
use super::state::State;
use super::unseen::UnseenInSlab;
use crate::backend::{Failure, scales_for};
use crate::estimate::{GROWTH, Unseen};
use crate::fem::Dg;
use crate::limits::text;
use crate::mesh::{Span, Tree};
use crate::model::{BoundaryCondition, CompiledModel};
use crate::nonlinear::NewtonOptions;
use crate::numerics::{greatest, largest, raise, rounded};
use crate::{Error, Key, Point};

/// What is to follow a trial.
pub(super) enum Verdict {
    /// The next step is so many times as long.
    Taken(f64),
    /// The same time again, with this factor in the length.
    Shorter(f64),
    /// Newton's method has failed.
    NotConverged,
    NewCells,
    Event(Event),
}

/// The greatest distance of each unknown.
fn gaps(own: &State, lower: &State) -> Vec<f64> {
    let of_unknown =
        |unknown| (0..own.layout.mesh.cells()).map(|cell| own.gap(lower, cell, unknown)).fold(0.0, f64::max);
    (0..own.layout.unknowns).map(of_unknown).collect()
}

/// For each unknown. Each solve is a slab with its values, and the second started from `before`.
fn gaps_in_the_step(
    [(slab, values), (check, better)]: [(&Slab, &[f64]); 2],
    before: &State,
    indicator: &ErrorIndicator,
) -> Vec<f64> {
    // Both pass over a change that is far faster than the step, and only their jump shows it.
    let mut gap = gaps(&check.at(better, 0.0), before);
    raise(&mut gap, &indicator.beyond.iter().map(|beyond| largest(beyond)).collect::<Vec<_>>());
    for s in check.nodes_in_time() {
        raise(&mut gap, &gaps(&check.at(better, s), &slab.at(values, s)));
    }
    gap
}

/// What the samples of a step may miss of the conditions.
fn hidden_in_conditions(compiled: &CompiledModel, times: [f64; 2]) -> f64 {
    let of_condition = |condition: &BoundaryCondition| {
        let x = Point::from(condition.x);
        let factors = condition.scale(1.0, times[1]);
        condition.formulas().map(|part| part.enclosure([x; 2], times).hidden).sum::<f64>() / factors
    };
    compiled.model.conditions.iter().map(of_condition).fold(0.0, f64::max)
}

/// Halves the cells that are too wide, and says whether there were any.
fn divides(tree: &mut Tree, is_too_wide: &mut dyn FnMut(Span) -> bool) -> bool {
    let cells = tree.spans().count();
    tree.divide(is_too_wide);
    tree.spans().count() > cells
}

/// For each cell: the least √(dτ/m) that is not 0, which is how far diffusion reaches in the step.
fn diffusion_lengths(slab: &Slab) -> Vec<f64> {
    let in_cell = |cell: usize| {
        let all = slab.jacobian().frozen.iter().flat_map(|own| &own[slab.assembler.sites.inside(cell)]);
        let lengths = all.map(|own| (own.d / own.mass_rate).sqrt());
        lengths.filter(|&length| length > 0.0).fold(f64::INFINITY, f64::min)
    };
    (0..slab.assembler.layout.mesh.cells()).map(in_cell).collect()
}

/// After Newton's method has failed.
fn retreat(failure: Failure, switches: &mut Switches) -> Verdict {
    let may_be_held_too_long = matches!(failure, Failure::Undefined(_)) && switches.release();
    if may_be_held_too_long { Verdict::Event(Event::Changed) } else { Verdict::NotConverged }
}

impl March<'_> {
    pub fn try_step(&mut self, until: f64, may_predict: bool) -> Result<Verdict, Error> {
        let (model, tolerance, start) = (&self.compiled.model, self.tolerance, self.now());
        let length = until - start;
        let can_be_shorter = length > 8.0 * self.shortest(until);
        let [before, mut before_check] = self.integrators.each_mut().map(Integrator::before);
        let weight = self.jumps.weight(until);
        let [low, high] = &mut self.integrators;
        let is_damped = self.is_damped;
        let [dg, dg_check] = [low.dg, high.dg].map(|dg| if is_damped { Dg::of(0, false) } else { dg });

        let predicted = (may_predict && !is_damped).then(|| low.prediction(length)).flatten();
        let mut values = predicted.unwrap_or_else(|| before.values.repeat(dg.stages()));
        let past = |t: f64| low.history.at_time(t);
        let stepping = Stepping { dg, start, length, before: &before.values, past: &past };
        let mut slab = Slab::step(&mut low.assembler, stepping, self.budget);
        let least_sizes =
            if largest(&self.sizes) > 0.0 { scales_for(&self.sizes, tolerance) } else { self.sizes.clone() };
        let for_newton = STEPS.for_newton * tolerance;
        let outcome = if is_damped {
            slab.differentiate(&values, false);
            let widths = diffusion_lengths(&slab);
            if divides(&mut self.tree, &mut |span| span.origin.is_some() && span.width > widths[span.parent]) {
                return Ok(Verdict::NewCells);
            }
            slab.newton(&mut values, for_newton, NewtonOptions::FAR)
        } else {
            slab.simplified_newton(&mut values, for_newton, &least_sizes)
        };
        let converged = match outcome {
            Ok(converged) => converged,
            Err(failure) => {
                self.failure = failure;
                return Ok(retreat(failure, &mut low.switches));
            }
        };
        if slab.jacobian().is_backward() {
            let t = text(rounded(start, 3));
            return Err(Error::invalid(
                Key::Equation,
                format!("diffuses backwards in time at t = {t}, which has no stable solution"),
            ));
        }
        if let Some(event) = low.switches.event(&slab, &values, [start, until]) {
            return Ok(Verdict::Event(event));
        }
        raise(&mut self.sizes, &slab.assembler.layout.sizes(&values));
        let scales = scales_for(&self.sizes, tolerance);

        // The error of dG is its jump.
        let jumps = gaps(&slab.at(&values, 0.0), &before);
        let error = weight * greatest(jumps.iter().zip(&scales).map(|(jump, scale)| jump / scale));
        let by_error = STEPS.safety * (tolerance / error).powf((dg.stages() as f64).recip());
        let growth = self.growth.assess(&mut slab, &values, &scales, length);
        let exponent = GROWTH.allowed_exponent(dg.stages(), tolerance);
        // Just after a jump all rates are about 1/t, so no step is short enough for them.
        let by_growth = if weight < 1.0 { f64::INFINITY } else { growth.step_factor(&self.growth, exponent) };
        let mut factor = by_error.min(by_growth).clamp(STEPS.least_factor, STEPS.largest_factor);
        if by_error < STEPS.safety || by_growth < 0.5 {
            self.failure = Failure::Stalled;
            return Ok(Verdict::Shorter(factor));
        }
        let k = slab.assembler.layout.k as f64;
        let misses_a_wave = |span: Span| growth.in_cells[span.parent] > 0.0 && span.width * growth.wavenumber > k;
        if growth.wavenumber > 0.0 && divides(&mut self.tree, &mut |span| misses_a_wave(span)) {
            return Ok(Verdict::NewCells);
        }

        let times = [start * (1.0 + 16.0 * f64::EPSILON) + 1e-100, until * (1.0 - 16.0 * f64::EPSILON)];
        let times = [times[0].min(times[1]), times[1]];
        let unseen = UnseenInSlab::new(&slab, &self.tree, &values, &scales, times);
        let allowed = STEPS.for_data * tolerance;
        let of_conditions = weight * hidden_in_conditions(self.compiled, times) / largest(&scales);
        let hides_in_time = |span: Span| matches!(unseen.effect(span), (effect, true) if effect > allowed);
        if can_be_shorter && (self.tree.spans().any(hides_in_time) || of_conditions > allowed) {
            return Ok(Verdict::Shorter(0.5));
        }
        let worst_unseen = unseen.worst(&self.tree);
        let hides_in_space = &mut |span| matches!(unseen.effect(span), (effect, false) if effect > allowed);
        if worst_unseen.effect > allowed && divides(&mut self.tree, hides_in_space) {
            return Ok(Verdict::NewCells);
        }

        let is_at_rest = self.is_at_rest && converged.iterations == 1 && converged.remainder == 0.0;
        if !is_at_rest {
            growth.perturb(&mut before_check, &slab);
        }
        let layout = high.assembler.layout.clone();
        let stage = |s: &f64| match is_at_rest {
            true => before_check.values.clone(),
            false => slab.at(&values, *s).on(&layout).values,
        };
        let mut better: Vec<f64> = dg_check.rule.points.iter().flat_map(stage).collect();
        let past = |t: f64| high.history.at_time(t);
        let stepping = Stepping { dg: dg_check, start, length, before: &before_check.values, past: &past };
        let mut check = Slab::step(&mut high.assembler, stepping, self.budget);
        let for_newton = STEPS.for_newton_in_the_check * tolerance;
        let outcome = match is_damped {
            true => check.newton(&mut better, for_newton, NewtonOptions::FAR),
            false => check.simplified_newton(&mut better, for_newton, &scales),
        };
        let remainder = match outcome {
            Ok(converged) => converged.remainder,
            Err(failure) => {
                self.failure = failure;
                return Ok(retreat(failure, &mut high.switches));
            }
        };
        if let Some(event) = high.switches.event(&check, &better, [start, until]) {
            return Ok(Verdict::Event(event));
        }
        let indicator = check.indicator(&better, &scales);
        let threshold = STEPS.for_space * tolerance / weight.max(STEPS.least_weight_in_space);
        if indicator.worst().0 > threshold {
            // An outflow layer that no cell holds makes all cells oscillate, so it comes first.
            let ends = EndLayers::at_outflows(&check);
            if divides(&mut self.tree, &mut |span| indicator.shares[span.parent] > threshold && ends.is_too_wide(span))
                || divides(&mut self.tree, &mut |span| indicator.is_too_wide(span, STEPS.ahead * threshold))
            {
                return Ok(Verdict::NewCells);
            }
        }

        let gap = gaps_in_the_step([(&slab, &values), (&check, &better)], &before_check, &indicator);
        for (all, gap) in self.gaps.iter_mut().zip(gap) {
            all.push(gap);
        }
        self.remainder += remainder;
        self.is_at_rest = is_at_rest;
        let in_conditions = Unseen { effect: of_conditions, key: Key::Conditions, x: model.domain[0], t: until };
        self.unseen = self.unseen.greater(worst_unseen).greater(in_conditions);
        let by_probe = self.growth.advance(&slab, &growth, &scales, exponent);
        if weight == 1.0 {
            factor = factor.min(by_probe.max(STEPS.least_factor));
        }
        if self.compiled.switches.is_some() {
            low.switches.hold(self.compiled, &slab.inputs(&values, dg.stages() - 1), until);
            high.switches.hold(self.compiled, &check.inputs(&better, dg_check.stages() - 1), until);
        }
        self.keep(until, [values, better]);

        // Cells are divided where a front is entering, and joined where it has left. What grows must not be lost.
        let spare_below = |cell: usize| {
            let to_come = (growth.in_cells[cell] * (self.end - until) / length).exp();
            STEPS.ahead * STEPS.for_space * tolerance / to_come.min(tolerance / STEPS.least_share).max(1.0)
        };
        let mesh = &before.layout.mesh;
        self.tree.adapt(&|cell| indicator.is_spare(cell, spare_below(cell)), &mut |span| {
            let is_joined = span.width > 1.5 * mesh.width(span.parent);
            indicator.is_too_wide(span, STEPS.ahead * threshold)
                || (is_joined && (misses_a_wave(span) || unseen.effect(span).0 > allowed))
        });
        Ok(Verdict::Taken(if converged.iterations > STEPS.many_corrections { factor.min(1.0) } else { factor }))
    }
}
