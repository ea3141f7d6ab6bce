//! One of the two solutions of a march. Each goes on from its own values.

use super::assembler::{Assembler, TimeLevel};
use super::events::{FlipWhen, Switches};
use super::history::History;
use super::options::STEPS;
use super::state::{DofLayout, State};
use crate::fem::Dg;
use crate::model::CompiledModel;

pub(super) struct Integrator<'a> {
    pub dg: &'static Dg,
    pub assembler: Assembler<'a>,
    pub history: History,
    pub switches: Switches,
}

pub(super) fn initial_state(compiled: &CompiledModel, layout: &DofLayout) -> State {
    State::projected(layout, &|unknown, x| compiled.model.fields[unknown].initial.value(x, 0.0))
}

impl<'a> Integrator<'a> {
    pub fn new(compiled: &'a CompiledModel, layout: DofLayout, q: usize, rule: FlipWhen) -> Self {
        let history = History::new(initial_state(compiled, &layout), q);
        let mut switches = Switches::new(compiled.switch_count, rule);
        let assembler = Assembler::new(compiled, layout);
        if compiled.switches.is_some() {
            let level = TimeLevel { delayed: assembler.delayed(0.0, &|_| None), ..TimeLevel::default() };
            let rates = vec![0.0; assembler.layout.size()];
            switches.hold(compiled, &assembler.inputs(&level, [&history.initial.values, &rates]), 0.0);
        }
        Self { dg: Dg::of(q, false), assembler, history, switches }
    }

    /// Its present values on its present mesh.
    pub fn before(&mut self) -> State {
        if self.history.steps() == 0 {
            self.history.initial = initial_state(self.assembler.compiled, &self.assembler.layout);
        }
        self.assembler.held = self.switches.sides();
        self.history.last().on(&self.assembler.layout)
    }

    /// The stages of a step of `length`, if the last step's polynomial went on.
    pub fn prediction(&self, length: f64) -> Option<Vec<f64>> {
        let last = self.history.steps().checked_sub(1)?;
        let ratio = length / (self.history.end() - self.history.times[last]);
        let stage = |s: &f64| self.history.at((last, 1.0 + s * ratio)).on(&self.assembler.layout).values;
        (ratio < 1.01 * STEPS.largest_factor).then(|| self.dg.rule.points.iter().flat_map(stage).collect())
    }

    /// Those that a delay reads from now `until` then.
    pub fn steps_read(&self, delay: f64, until: f64) -> std::ops::Range<usize> {
        let history = &self.history;
        let margin = 1e-3 * (until - history.end());
        let [from, to] = [history.end() + margin - delay, until - margin - delay];
        if to <= 0.0 || history.steps() == 0 { 0..0 } else { history.step_at(from)..history.step_at(to) + 1 }
    }
}
