//! Switches in u, as events. An implicit step across a jump of the equation may have no solution. So a switch that is
//! on one side everywhere is *held* there; the step ends where it flips, and the next starts on the other side. One that
//! flips at different times in different places is left free, and cells and steps close in on it.
//!
//! The moment is only known to round-off, which the solution may magnify. So the first solve flips as soon as any place
//! does, and the second once all have: their gap covers that.

use super::options::EVENTS;
use super::slab::Slab;
use crate::backend::Columns;
use crate::model::CompiledModel;
use crate::numerics::{add_multiple, grid, lowest};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum FlipWhen {
    AnyPlaceDoes,
    AllPlacesHave,
}

#[derive(Clone, Copy, Default)]
struct SwitchState {
    /// ±1, or 0 where it is free.
    side: f64,
    /// Just after a flip, g may be on the wrong side by so much.
    slack: f64,
    /// The time at which a trial has shown a simultaneous flip, and the steps that have ended at such a time.
    expected: Option<f64>,
    approaches: usize,
}

/// The switches of one solve.
pub(super) struct Switches {
    all: Vec<SwitchState>,
    rule: FlipWhen,
    /// The last time at which one was free and had both signs.
    pub straddled_at: Option<f64>,
    /// The steps in which one has turned back at once, or has had both signs since.
    pub sliding_steps: usize,
}

/// What a trial step has shown.
pub(super) enum Event {
    /// A switch has changed its state, so the step is to be tried anew.
    Changed,
    /// One flips at this time in the step.
    At(f64),
}

/// The values of g at all sites: at the start of a step and at its stages. Radau's collocation polynomial joins them.
struct PointHistory<'a> {
    nodes: &'a [f64],
    values: Vec<&'a [f64]>,
    side: f64,
}

impl PointHistory<'_> {
    /// The least and the greatest of side·g, at the place `s` in the step.
    fn range(&self, s: f64) -> [f64; 2] {
        let mut g = vec![0.0; self.values[0].len()];
        for (node, values) in self.nodes.iter().zip(&self.values) {
            let others = self.nodes.iter().filter(|&other| other != node);
            add_multiple(&mut g, self.side * others.map(|other| (s - other) / (node - other)).product::<f64>(), values);
        }
        g.iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[least, most], &g| [least.min(g), most.max(g)])
    }

    /// The first s at which the least (0) or the greatest (1) of side·g is below `level`.
    fn first_below(&self, which: usize, level: f64) -> Option<f64> {
        let is_below = |s: f64| self.range(s)[which] < level;
        let spacing = (EVENTS.samples as f64).recip();
        let samples: Vec<f64> = grid([0.0, 1.0], EVENTS.samples).map(|s| self.range(s)[which]).collect();
        let place_below = |index: usize| {
            let (s, own) = (index as f64 * spacing, samples[index]);
            let beside = [index.saturating_sub(1), (index + 1).min(EVENTS.samples)].map(|other| samples[other]);
            // g may graze the level between two samples.
            let may_dip = beside.iter().all(|&other| other >= own) && beside[0].max(beside[1]) - own > own - level;
            let around = [(s - spacing).max(0.0), (s + spacing).min(1.0)];
            let dip = may_dip.then(|| lowest(around, f64::EPSILON.sqrt(), &|s| self.range(s)[which]));
            [s].into_iter().chain(dip).find(|&s| is_below(s))
        };
        let mut after = (0..samples.len()).find_map(place_below)?;
        let mut before = (((after / spacing).ceil() - 1.0) * spacing).max(0.0);
        while after - before > f64::EPSILON {
            let middle = before.midpoint(after);
            *(if is_below(middle) { &mut after } else { &mut before }) = middle;
        }
        Some(after)
    }
}

impl Switches {
    pub fn new(count: usize, rule: FlipWhen) -> Self {
        Self { all: vec![SwitchState::default(); count], rule, straddled_at: None, sliding_steps: 0 }
    }

    pub fn sides(&self) -> Vec<f64> {
        self.all.iter().map(|switch| switch.side).collect()
    }

    /// Says whether any was held. Beyond its zero, the branch that is held may be undefined.
    pub fn release(&mut self) -> bool {
        let was_held = self.all.iter().any(|switch| switch.side != 0.0);
        self.all.fill(SwitchState::default());
        was_held
    }

    /// Holds each free switch that is on one side in all of `inputs`, which are those at the time `t`.
    pub fn hold(&mut self, compiled: &CompiledModel, inputs: &Columns, t: f64) {
        let Some(program) = &compiled.switches else { return };
        for (switch, g) in self.all.iter_mut().zip(program.run(inputs, &[])) {
            switch.approaches += usize::from(switch.expected == Some(t));
            let is_clear = |side: f64| g.iter().all(|g| side * g > switch.slack);
            if let Some(side) = [-1.0, 1.0].into_iter().find(|&side| is_clear(side)) {
                *switch = if side == switch.side {
                    SwitchState { slack: 0.0, ..*switch }
                } else {
                    SwitchState { side, ..SwitchState::default() }
                };
            } else if switch.side == 0.0 {
                self.straddled_at = Some(t);
                self.sliding_steps += usize::from(self.sliding_steps > 0);
            }
        }
    }

    /// The first event in a step from `start` `until` then, whose stages are `values`.
    pub fn event(&mut self, slab: &Slab, values: &[f64], [start, until]: [f64; 2]) -> Option<Event> {
        let compiled = slab.assembler.compiled;
        let program = compiled.switches.as_ref()?;
        let stages = (0..slab.levels.len()).map(|stage| slab.inputs(values, stage));
        let inputs = std::iter::once(slab.inputs_at_the_start(values)).chain(stages);
        let samples: Vec<Columns> = inputs.map(|inputs| program.run(&inputs, &[])).collect();
        let nodes = slab.nodes_in_time();
        let window = EVENTS.window * compiled.model.end_time.unwrap_or(0.0);
        let mut first = None;
        for (index, switch) in self.all.iter_mut().enumerate().filter(|(_, switch)| switch.side != 0.0) {
            let g = PointHistory {
                nodes: &nodes,
                values: samples.iter().map(|all| &all[index][..]).collect(),
                side: switch.side,
            };
            if switch.slack > 0.0 && g.first_below(0, -switch.slack).is_some_and(|s| s * (until - start) < window) {
                self.sliding_steps += 1;
            }
            match switch.event(&g, self.rule, [start, until], window) {
                Some(Event::Changed) => return Some(Event::Changed),
                Some(Event::At(t)) => first = Some(t.min(first.unwrap_or(t))),
                None => {}
            }
        }
        first.map(Event::At)
    }
}

impl SwitchState {
    fn event(&mut self, g: &PointHistory, rule: FlipWhen, [start, until]: [f64; 2], window: f64) -> Option<Event> {
        let first = g.first_below(0, -self.slack)?;
        let length = until - start;
        let [[least_at_first, _], [least_at_last, _], [least, most]] = [0.0, 1.0, first].map(|s| g.range(s));
        let change = (least_at_first - least_at_last).abs();
        // In a very short step the change of g may be rounding alone.
        let is_expected = length < window && self.expected.is_some_and(|t| (t - start).abs() < window);
        let is_simultaneous = is_expected || (most - least) * length <= window * change;
        // One that turns back at once pushes u towards itself from both sides.
        if !is_simultaneous || self.slack > 0.0 {
            *self = Self::default();
            return Some(Event::Changed);
        }
        let moment = EVENTS.moment * start.max(window);
        let (t, is_due) = match rule {
            FlipWhen::AnyPlaceDoes => (start + first * length, first * length <= moment),
            FlipWhen::AllPlacesHave => (start + g.first_below(1, 0.0)? * length + moment, g.range(0.0)[1] < 0.0),
        };
        if is_due || self.approaches > EVENTS.approaches && t - start < window {
            let slack = 2.0 * g.range(0.0)[1].max(0.0) + EVENTS.slack * change + f64::MIN_POSITIVE;
            *self = Self { side: -self.side, slack, ..Self::default() };
            return Some(Event::Changed);
        }
        if t >= until - moment {
            return None;
        }
        self.expected = Some(t);
        Some(Event::At(t))
    }
}
