//! Steps in time that choose their length and their mesh. Two solutions march side by side, the second two degrees
//! higher in space and time. Each goes on from its own values, so their gap is the error that has gathered. `trial`
//! judges one step, and `breakdown` says why no more can be taken.

use super::assembler::Assembler;
use super::events::{Event, FlipWhen};
use super::growth::{GrowthMonitor, starts_at_rest};
use super::history::StoredStep;
use super::integrator::Integrator;
use super::options::STEPS;
use super::solver::SolutionPair;
use super::state::DofLayout;
use super::trial::Verdict;
use super::unseen::{WIDER_THAN_READ, reads_thinner_cells};
use crate::backend::{Budget, Failure};
use crate::estimate::{ESTIMATE, Jumps, Unseen};
use crate::mesh::Tree;
use crate::model::CompiledModel;
use crate::numerics::{largest, raise};
use crate::{Error, Key};

/// Why the end time was not reached.
pub(super) struct Interruption {
    pub error: Error,
    /// The solution up to there.
    pub so_far: Option<Box<SolutionPair>>,
}

pub(super) struct March<'a> {
    pub compiled: &'a CompiledModel,
    pub budget: &'a Budget,
    pub tolerance: f64,
    pub end: f64,
    pub stops: Vec<f64>,
    pub jumps: Jumps,
    /// The lower degrees, and the higher.
    pub integrators: [Integrator<'a>; 2],
    pub tree: Tree,
    /// The cells that the integrators are set up on, and the finest of all steps.
    pub prepared: Tree,
    finest: Tree,
    /// Of the next step.
    pub length: f64,
    /// Of each unknown: as far as any trial has shown, and at each step that was taken.
    pub sizes: Vec<f64>,
    pub size_by_step: Vec<f64>,
    pub gaps: Vec<Vec<f64>>,
    pub unseen: Unseen,
    /// What Newton's method has left in all steps, as a share of u.
    pub remainder: f64,
    pub growth: GrowthMonitor,
    /// Whether the solution has been exact so far: initial values that are plain numbers, and no change since.
    pub is_at_rest: bool,
    /// Whether the next step is backward Euler's in both solves, which takes a jump with no overshoot (Rannacher, 1984).
    pub is_damped: bool,
    /// That of the last trial that failed.
    pub failure: Failure,
    /// Those that both solutions keep.
    pub numbers: usize,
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
        let model = &compiled.model;
        let end = model.end_time.unwrap_or(0.0);
        let share = (STEPS.ahead * STEPS.for_space * tolerance).max(STEPS.least_share);
        tree.resolve(Key::Initial, &model.initial_values(), k + ESTIMATE.raise, [share, STEPS.least_share])?;
        tree.follow_shifts(&model.shifts());
        let integrators =
            [(0, FlipWhen::AnyPlaceDoes), (ESTIMATE.raise, FlipWhen::AllPlacesHave)].map(|(raise, rule)| {
                let layout = DofLayout { mesh: tree.mesh().into(), k: k + raise, unknowns: compiled.unknowns() };
                Integrator::new(compiled, layout, q + raise, rule)
            });
        let jumps = Jumps::of(model, tree.points());
        let mut known = integrators[1].history.initial.sizes();
        raise(&mut known, sizes);
        Ok(Self {
            stops: model.stops(&jumps.features),
            jumps,
            prepared: tree.clone(),
            finest: tree.clone().unlimited(),
            length: end,
            sizes: known,
            size_by_step: Vec::new(),
            gaps: vec![Vec::new(); compiled.unknowns()],
            unseen: Unseen::default(),
            remainder: 0.0,
            growth: GrowthMonitor::default(),
            is_at_rest: starts_at_rest(model),
            is_damped: false,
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

    pub fn now(&self) -> f64 {
        self.integrators[0].history.end()
    }

    /// Of a step at the time `t`.
    pub fn shortest(&self, t: f64) -> f64 {
        (STEPS.shortest_of_time * t).max(STEPS.shortest_of_end * self.end)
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
        let shortest = self.shortest(now);
        let is_at_a_jump =
            self.jumps.times.iter().any(|jump| (jump - now).abs() < 1e-9 * self.end && *jump >= now * (1.0 - 1e-14));
        if is_at_a_jump {
            // In so short a step, even an error as large as u counts for nothing.
            self.length = (STEPS.at_a_jump * self.jumps.settling * self.tolerance.sqrt()).max(4.0 * shortest);
        }
        // Extrapolation would round a state that is exact.
        let mut may_predict = !self.stops.contains(&now) && !self.is_at_rest;
        let mut event = f64::INFINITY;
        loop {
            if let Some(error) = self.limit_met() {
                return Err(error);
            }
            if self.length < shortest {
                return Err(self.breakdown());
            }
            let until = self.next_time().min(event);
            self.prepare(until);
            match self.try_step(until, may_predict)? {
                Verdict::Taken(factor) => {
                    if std::mem::take(&mut self.is_damped) {
                        // Both solves share its error, which shifts the layer's time by up to its length.
                        self.remainder += (until - now) / self.jumps.settling;
                    }
                    // A step that an event has cut short says nothing of the next one.
                    if until < event {
                        self.length = (factor * (until - now)).max(shortest);
                    }
                    return Ok(());
                }
                Verdict::Shorter(factor) => {
                    may_predict &= factor > 0.25;
                    self.length = factor * (until - now);
                }
                // Here a shorter step is no easier: u changes as much, in a thinner layer.
                Verdict::NotConverged if is_at_a_jump && !self.is_damped => {
                    self.is_damped = true;
                    self.length = (STEPS.at_a_jump * self.jumps.settling * self.tolerance).max(shortest);
                }
                Verdict::NotConverged => (may_predict, self.length) = (false, 0.25 * (until - now)),
                Verdict::NewCells => {}
                Verdict::Event(Event::At(t)) => event = t,
                Verdict::Event(Event::Changed) => (may_predict, event) = (false, f64::INFINITY),
            }
        }
    }

    /// The end of the next step. It lands on each stop, and reads no steps that are far shorter.
    fn next_time(&self) -> f64 {
        let now = self.now();
        let history = &self.integrators[0].history;
        let mut length = self.length.min(self.end / STEPS.least_steps);
        for delay in self.compiled.model.delays() {
            length = length.min(delay);
            let is_too_long = |length: f64| {
                let mut read = self.integrators[0].steps_read(delay, now + length);
                read.any(|step| WIDER_THAN_READ * (history.times[step + 1] - history.times[step]) < length)
            };
            while is_too_long(length) {
                length *= 0.5;
            }
        }
        let stop = self.stops[self.stops.partition_point(|&stop| stop <= now)];
        if stop - now <= 1.001 * length { stop } else { now + length.min(0.5 * (stop - now)) }
    }

    /// Sets the integrators up on the tree's cells.
    fn prepare(&mut self, until: f64) {
        let model = &self.compiled.model;
        for argument in model.arguments.iter().filter(|argument| argument.delay > 0.0) {
            for step in self.integrators[0].steps_read(argument.delay, until) {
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

    pub fn keep(&mut self, until: f64, values: [Vec<f64>; 2]) {
        let layout = self.integrators[0].assembler.layout.clone();
        self.size_by_step.push(largest(&layout.sizes(&values[0])));
        self.finest.divide(&mut |span| {
            let [first, last] = span.inside().map(|x| layout.mesh.locate(x).0);
            first < last && layout.mesh.width(first).min(layout.mesh.width(last)) < 0.9 * span.width
        });
        for (integrator, values) in self.integrators.iter_mut().zip(values) {
            let values = if self.is_damped { values.repeat(integrator.dg.stages()) } else { values };
            self.numbers += values.len();
            integrator.history.push(until, StoredStep { layout: integrator.assembler.layout.clone(), values });
        }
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
            growth: self.growth.largest_exponent,
            unseen: self.unseen,
            amplification: Some(1.0),
            jumps: self.jumps,
            steady: None,
            work: self.budget.work(),
            sizes,
        }
    }
}
