//! Steps in time that choose their length and their mesh. Two solutions march side by side, the second two degrees
//! higher in space and time. Each goes on from its own values, so their gap is the error that has gathered.

use super::assembler::Assembler;
use super::growth::{allowed_growth, check_direction, growth};
use super::history::{History, Step};
use super::indicator::ErrorIndicator;
use super::iteration::Failure;
use super::slab::{Budget, Slab, Stepping, scales_for};
use super::solver::SolutionPair;
use super::state::{DofLayout, State};
use super::unseen::{UnseenInSlab, WIDER_THAN_READ, reads_thinner_cells};
use crate::estimate::{ESTIMATE, Jumps, Unseen};
use crate::fem::Dg;
use crate::limits::text;
use crate::mesh::Tree;
use crate::model::{BoundaryCondition, CompiledModel};
use crate::numerics::{largest, rounded};
use crate::{Error, Key, Point};

/// The shares of the tolerance for a step's length, its cells, data between the samples, and Newton's method.
const FOR_TIME: f64 = 1.0;
const FOR_SPACE: f64 = 0.5;
const FOR_DATA: f64 = 0.3;
const FOR_NEWTON: [f64; 2] = [1e-2, 2e-3];
/// Cells are divided ahead of need from this share of their threshold on, so that few steps are taken twice.
const AHEAD: f64 = 0.2;
/// What coarse cells make of a jump stays, long after it has refined. So their error always counts for this much.
const LEAST_WEIGHT_IN_SPACE: f64 = 1e-2;
const LEAST_STEPS: f64 = 8.0;
/// A step is this share of what would just meet the tolerance, and from so much to so much of the one before.
const SAFETY: f64 = 0.85;
const CHANGE: [f64; 2] = [0.1, 2.0];
/// With more corrections than this, the next step is no longer.
const MANY_CORRECTIONS: usize = 9;
/// A step is at least this share of its time, so that its stages are different doubles, and of the end time.
const SHORTEST: [f64; 2] = [1e-12, 1e-40];
/// The numbers that both solutions may keep.
const MOST_NUMBERS: usize = 40_000_000;
/// Steps end in a blow-up where u has grown by this factor in the last hundredth of the time.
const BLOW_UP: f64 = 1.5;
/// It is not the true solution's where the two were already this share of u apart.
const LOST: f64 = 0.3;

/// Why the end time was not reached.
pub(super) struct Interruption {
    pub error: Error,
    /// The solution up to there.
    pub so_far: Option<Box<SolutionPair>>,
}

/// What is to follow a trial of a step.
enum StepOutcome {
    Taken,
    /// The same time again, with this factor in the length. The tree may have changed.
    Again(f64),
}

/// One of the two solutions.
struct Integrator<'a> {
    dg: &'static Dg,
    assembler: Assembler<'a>,
    history: History,
}

pub(super) struct March<'a> {
    compiled: &'a CompiledModel,
    budget: &'a Budget,
    tolerance: f64,
    end: f64,
    stops: Vec<f64>,
    jumps: Jumps,
    /// The lower degrees, and the higher.
    integrators: [Integrator<'a>; 2],
    tree: Tree,
    /// The cells that the integrators are set up on, and the finest of all steps.
    prepared: Tree,
    finest: Tree,
    length: f64,
    /// Of each unknown: as far as any trial has shown, and at each step that was taken.
    sizes: Vec<f64>,
    size_by_step: Vec<f64>,
    gaps: Vec<Vec<f64>>,
    unseen: Unseen,
    /// What Newton's method has left in all steps, as a share of u.
    remainder: f64,
    failure: Failure,
    numbers: usize,
}

fn initial_state(compiled: &CompiledModel, layout: &DofLayout) -> State {
    State::projected(layout, &|unknown, x| compiled.model.fields[unknown].initial.value(x, 0.0))
}

/// The greatest distance of each unknown.
fn gaps(own: &State, lower: &State) -> Vec<f64> {
    let of_unknown =
        |unknown| (0..own.layout.mesh.cells()).map(|cell| own.gap(lower, cell, unknown)).fold(0.0, f64::max);
    (0..own.layout.unknowns).map(of_unknown).collect()
}

fn raise(most: &mut [f64], values: &[f64]) {
    for (most, value) in most.iter_mut().zip(values) {
        *most = most.max(*value);
    }
}

impl Integrator<'_> {
    /// Its present values on its present mesh.
    fn before(&mut self) -> State {
        if self.history.steps() == 0 {
            self.history.initial = initial_state(self.assembler.compiled, &self.assembler.layout);
        }
        self.history.last().on(&self.assembler.layout)
    }

    /// The stages of a step of `length`, if the last step's polynomial went on.
    fn prediction(&self, length: f64) -> Option<Vec<f64>> {
        let last = self.history.steps().checked_sub(1)?;
        let ratio = length / (self.history.end() - self.history.times[last]);
        let stage = |s: &f64| self.history.at((last, 1.0 + s * ratio)).on(&self.assembler.layout).values;
        (ratio < 1.01 * CHANGE[1]).then(|| self.dg.rule.points.iter().flat_map(stage).collect())
    }
}

impl<'a> March<'a> {
    /// `sizes` are those of the unknowns over all times, as far as they are known.
    pub fn new(
        compiled: &'a CompiledModel,
        mut tree: Tree,
        [k, q]: [usize; 2],
        tolerance: f64,
        sizes: &[f64],
        budget: &'a Budget,
    ) -> Result<Self, Error> {
        let end = compiled.model.end_time.unwrap_or(0.0);
        tree.resolve(
            Key::Initial.name(),
            &compiled.model.initial_values(),
            k + ESTIMATE.raise,
            (AHEAD * FOR_SPACE * tolerance).max(1e-13),
        )?;
        tree.follow_shifts(&compiled.model.shifts());
        let integrator = |raise: usize| {
            let layout = DofLayout { mesh: tree.mesh().into(), k: k + raise, unknowns: compiled.unknowns() };
            let history = History::new(initial_state(compiled, &layout), q + raise);
            Integrator { dg: Dg::of(q + raise, false), assembler: Assembler::new(compiled, layout), history }
        };
        let integrators = [integrator(0), integrator(ESTIMATE.raise)];
        let jumps = Jumps::of(&compiled.model, tree.points());
        let mut known = integrators[1].history.initial.sizes();
        raise(&mut known, sizes);
        Ok(Self {
            stops: compiled.model.stops(&jumps.features),
            jumps,
            prepared: tree.clone(),
            finest: tree.clone().unlimited(),
            length: end,
            sizes: known,
            size_by_step: Vec::new(),
            gaps: vec![Vec::new(); compiled.unknowns()],
            unseen: Unseen::default(),
            remainder: 0.0,
            failure: Failure::Stalled,
            numbers: 0,
            compiled,
            budget,
            tolerance,
            end,
            integrators,
            tree,
        })
    }

    fn now(&self) -> f64 {
        self.integrators[0].history.end()
    }

    /// `progress` receives the share of the time that is done.
    pub fn run(mut self, progress: &mut dyn FnMut(f64)) -> Result<SolutionPair, Interruption> {
        while self.now() < self.end {
            if let Err(error) = self.take_a_step() {
                return Err(Interruption { error, so_far: (self.now() > 0.0).then(|| self.pair().into()) });
            }
            progress(self.now() / self.end);
        }
        Ok(self.pair())
    }

    fn take_a_step(&mut self) -> Result<(), Error> {
        let now = self.now();
        let shortest = (SHORTEST[0] * now).max(SHORTEST[1] * self.end);
        if self.jumps.times.iter().any(|jump| (jump - now).abs() < 1e-9 * self.end && *jump >= now * (1.0 - 1e-14)) {
            // In so short a step, even an error as large as u counts for nothing.
            self.length = (0.03 * self.jumps.settling * self.tolerance.sqrt()).max(4.0 * shortest);
        }
        let mut is_first_trial = true;
        loop {
            if self.budget.left() < 0.0 || self.numbers > MOST_NUMBERS || self.tree.is_full() {
                let [now, steps] = [rounded(now, 3), self.size_by_step.len() as f64].map(text);
                return Err(Error::TooLarge(format!(
                    "the limit of time or memory was met at t = {now}, after {steps} steps; fast changes, and thin fronts \
                     that move, need many"
                )));
            }
            if self.length < shortest {
                return Err(self.breakdown());
            }
            let until = self.next_time();
            self.prepare(until);
            match self.try_step(until, is_first_trial)? {
                StepOutcome::Taken => return Ok(()),
                StepOutcome::Again(factor) => {
                    is_first_trial &= factor > 0.25;
                    self.length = factor * (until - now);
                }
            }
        }
    }

    fn breakdown(&self) -> Error {
        let history = &self.integrators[0].history;
        let now = text(rounded(self.now(), 4));
        let Some(&size) = self.size_by_step.last() else {
            return match self.failure {
                Failure::Undefined(x) => Error::not_finite(Key::Equation.name(), x, Some(0.0)),
                _ => Error::NotFound("no step from t = 0 can be taken, however short".into()),
            };
        };
        let before = history.step_at(0.99 * self.now());
        let earlier = self.size_by_step[before];
        Error::NotFound(match self.failure {
            _ if self.gaps.iter().any(|gaps| gaps[before] > LOST * earlier) => {
                format!(
                    "the equation magnifies small errors so much that by t = {now} they are as large as the solution"
                )
            }
            _ if size > BLOW_UP * earlier => format!("the solution blows up at about t = {now}"),
            Failure::Undefined(_) => format!("at about t = {now}, {}", self.failure.words()),
            _ => format!("at about t = {now} the solution changes faster than any step can follow"),
        })
    }

    /// The end of the next step. It lands on each stop, and reads no steps that are far shorter.
    fn next_time(&self) -> f64 {
        let now = self.now();
        let history = &self.integrators[0].history;
        let mut length = self.length.min(self.end / LEAST_STEPS);
        for delay in self.compiled.model.delays() {
            length = length.min(delay);
            let is_too_long = |length: f64| {
                let mut argument = self.steps_read(delay, now + length);
                argument.any(|step| WIDER_THAN_READ * (history.times[step + 1] - history.times[step]) < length)
            };
            while is_too_long(length) {
                length *= 0.5;
            }
        }
        let stop = self.stops[self.stops.partition_point(|&stop| stop <= now)];
        if stop - now <= 1.001 * length { stop } else { now + length.min(0.5 * (stop - now)) }
    }

    /// Those that a delay reads from now `until` then.
    fn steps_read(&self, delay: f64, until: f64) -> std::ops::Range<usize> {
        let history = &self.integrators[0].history;
        let margin = 1e-3 * (until - self.now());
        let [from, to] = [self.now() + margin - delay, until - margin - delay];
        if to <= 0.0 || history.steps() == 0 { 0..0 } else { history.step_at(from)..history.step_at(to) + 1 }
    }

    /// Sets the integrators up on the tree's cells.
    fn prepare(&mut self, until: f64) {
        let model = &self.compiled.model;
        for argument in model.arguments.iter().filter(|argument| argument.delay > 0.0) {
            for step in self.steps_read(argument.delay, until) {
                let then = &self.integrators[0].history.layout(step).mesh;
                self.tree.divide(&mut |span| reads_thinner_cells(span, then, argument.shift));
            }
        }
        if self.tree.has_cells_of(&self.prepared) {
            return;
        }
        self.tree.follow_shifts(&model.shifts());
        self.prepared = self.tree.clone();
        let mesh = std::sync::Arc::new(self.tree.mesh());
        for Integrator { assembler, .. } in &mut self.integrators {
            *assembler = Assembler::new(self.compiled, DofLayout { mesh: mesh.clone(), ..assembler.layout.clone() });
        }
    }

    fn try_step(&mut self, until: f64, may_predict: bool) -> Result<StepOutcome, Error> {
        let start = self.now();
        let length = until - start;
        let befores = self.integrators.each_mut().map(Integrator::before);
        let weight = self.jumps.weight(until);
        let [low, high] = &mut self.integrators;

        let is_at_a_stop = self.stops.contains(&start);
        let predicted = if may_predict && !is_at_a_stop { low.prediction(length) } else { None };
        let mut values = predicted.unwrap_or_else(|| befores[0].values.repeat(low.dg.stages()));
        let past = |t: f64| low.history.at_time(t);
        let stepping = Stepping { dg: low.dg, start, length, before: &befores[0].values, past: &past };
        let mut slab = Slab::step(&mut low.assembler, stepping, self.budget);
        let scales = scales_for(&self.sizes, self.tolerance);
        let least_scales = if largest(&self.sizes) > 0.0 { scales } else { self.sizes.clone() };
        let corrections = match slab.simplified_newton(&mut values, FOR_NEWTON[0] * self.tolerance, &least_scales) {
            Ok(converged) => converged.iterations,
            Err(failure) => {
                self.failure = failure;
                return Ok(StepOutcome::Again(0.25));
            }
        };
        check_direction(&slab, start)?;
        raise(&mut self.sizes, &slab.assembler.layout.sizes(&values));
        let scales = scales_for(&self.sizes, self.tolerance);
        let as_share =
            |errors: &[f64]| errors.iter().zip(&scales).map(|(error, scale)| error / scale).fold(0.0, f64::max);

        // The error of dG is its jump.
        let jump = weight * as_share(&gaps(&slab.at(&values, 0.0), &befores[0]));
        let by_error = SAFETY * (FOR_TIME * self.tolerance / jump).powf((low.dg.stages() as f64).recip());
        let for_growth = allowed_growth(low.dg.stages(), self.tolerance) / growth(&slab, &values, &scales);
        let factor = by_error.min(for_growth).clamp(CHANGE[0], CHANGE[1]);
        if by_error < SAFETY || for_growth < 0.5 {
            self.failure = Failure::Stalled;
            return Ok(StepOutcome::Again(factor));
        }

        let times = [start * (1.0 + 16.0 * f64::EPSILON) + 1e-100, until * (1.0 - 16.0 * f64::EPSILON)];
        let unseen = UnseenInSlab::new(&slab, &self.tree, &values, &scales, times);
        let allowed = FOR_DATA * self.tolerance;
        let can_be_shorter = length > 8.0 * (SHORTEST[0] * until).max(SHORTEST[1] * self.end);
        let of_conditions = hidden_in_conditions(self.compiled, times) / largest(&scales);
        let hides_in_time =
            self.tree.spans().map(|span| unseen.effect(span)).any(|(effect, in_time)| in_time && effect > allowed);
        if can_be_shorter && (hides_in_time || weight * of_conditions > allowed) {
            return Ok(StepOutcome::Again(0.5));
        }
        let worst_unseen = unseen.worst(&self.tree);
        if worst_unseen.effect > allowed {
            self.tree.divide(&mut |span| matches!(unseen.effect(span), (effect, false) if effect > allowed));
            if !self.tree.has_cells_of(&self.prepared) {
                return Ok(StepOutcome::Again(1.0));
            }
        }

        let stage = |s: &f64| slab.at(&values, *s).on(&high.assembler.layout).values;
        let mut better: Vec<f64> = high.dg.rule.points.iter().flat_map(stage).collect();
        let past = |t: f64| high.history.at_time(t);
        let stepping = Stepping { dg: high.dg, start, length, before: &befores[1].values, past: &past };
        let mut check = Slab::step(&mut high.assembler, stepping, self.budget);
        let remainder = match check.simplified_newton(&mut better, FOR_NEWTON[1] * self.tolerance, &scales) {
            Ok(converged) => converged.remainder,
            Err(failure) => {
                self.failure = failure;
                return Ok(StepOutcome::Again(0.25));
            }
        };
        let indicator = check.indicator(&better, &scales);
        let threshold = FOR_SPACE * self.tolerance / weight.max(LEAST_WEIGHT_IN_SPACE);
        if indicator.worst().0 > threshold {
            self.tree.divide(&mut |span| indicator.is_too_wide(span, AHEAD * threshold));
            if !self.tree.has_cells_of(&self.prepared) {
                return Ok(StepOutcome::Again(1.0));
            }
        }

        // Both pass over a change that is far faster than the step, and only their jump shows it.
        let mut gap = gaps(&check.at(&better, 0.0), &befores[1]);
        raise(&mut gap, &indicator.beyond.iter().map(|beyond| largest(beyond)).collect::<Vec<_>>());
        for &s in high.dg.rule.points.iter().chain(&[0.0]) {
            raise(&mut gap, &gaps(&check.at(&better, s), &slab.at(&values, s)));
        }
        for (all, gap) in self.gaps.iter_mut().zip(gap) {
            all.push(gap);
        }
        self.remainder += remainder;
        let in_conditions = Unseen {
            effect: weight * of_conditions,
            key: Key::Conditions.name(),
            x: self.compiled.model.domain[0],
            t: until,
        };
        self.unseen = self.unseen.greater(worst_unseen).greater(in_conditions);
        self.length = length * if corrections > MANY_CORRECTIONS { factor.min(1.0) } else { factor };
        self.keep(until, [values, better]);
        self.move_mesh(&indicator, &unseen, threshold);
        Ok(StepOutcome::Taken)
    }

    fn keep(&mut self, until: f64, values: [Vec<f64>; 2]) {
        let layout = self.integrators[0].assembler.layout.clone();
        self.size_by_step.push(largest(&layout.sizes(&values[0])));
        self.finest.divide(&mut |span| {
            let [first, last] = span.inside().map(|x| layout.mesh.locate(x).0);
            first < last && layout.mesh.width(first).min(layout.mesh.width(last)) < 0.9 * span.width
        });
        for (integrator, values) in self.integrators.iter_mut().zip(values) {
            self.numbers += values.len();
            integrator.history.push(until, Step { layout: integrator.assembler.layout.clone(), values });
        }
    }

    /// Divides the cells that a front is entering, and joins those that it has left.
    fn move_mesh(&mut self, indicator: &ErrorIndicator, unseen: &UnseenInSlab, threshold: f64) {
        let spare_below = AHEAD * FOR_SPACE * self.tolerance;
        self.tree.adapt(&|cell| indicator.is_spare(cell, spare_below), &mut |span| {
            let is_joined = span.width > 1.5 * self.integrators[0].assembler.layout.mesh.width(span.parent);
            indicator.is_too_wide(span, AHEAD * threshold)
                || (is_joined && unseen.effect(span).0 > FOR_DATA * self.tolerance)
        });
    }

    fn pair(self) -> SolutionPair {
        let [low, high] = self.integrators.map(|integrator| integrator.history);
        let mut sizes = low.initial.sizes();
        for step in 0..low.steps() {
            raise(&mut sizes, &low.at((step, 1.0)).sizes());
        }
        SolutionPair {
            histories: [low.into(), high.into()],
            finest: self.finest.mesh().into(),
            gaps: self.gaps,
            round_off: vec![0.0; sizes.len()],
            remainder: self.remainder,
            growth: 0.0,
            unseen: self.unseen,
            amplification: Some(1.0),
            jumps: self.jumps,
            steady: None,
            work: self.budget.work(),
            sizes,
        }
    }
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
