//! The animated change between the stretched axis and true scale. All the way, the figures draw a stretched sample
//! with more or less slack, since only that one knows the inside of the layers.

use super::action::{Action, Effect};
use super::turn::Turn;
use super::words::Axis;

/// Slow enough for the eye to follow a layer as it opens.
const MILLISECONDS: f64 = 900.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stretch {
    /// From 0, stretched, to 1, true scale.
    way: f64,
    /// While it moves.
    last_frame: Option<f64>,
}

fn goal(axis: Axis) -> f64 {
    if axis == Axis::Linear { 1.0 } else { 0.0 }
}

impl Stretch {
    pub fn at_rest(axis: Axis) -> Self {
        Self { way: goal(axis), last_frame: None }
    }

    pub fn is_moving(self) -> bool {
        self.last_frame.is_some()
    }

    /// It starts and ends gently.
    pub fn slack(self) -> f64 {
        self.way * self.way * (3.0 - 2.0 * self.way)
    }
}

/// Sets off towards the axis of the view.
pub fn start(turn: &mut Turn) {
    if !turn.state.stretch.is_moving() {
        turn.state.stretch.last_frame = Some(turn.facts.now);
        turn.effects.push(Effect::NextFrame(Action::AdvanceStretch));
    }
}

pub fn advance(turn: &mut Turn) {
    let stretch = &mut turn.state.stretch;
    let Some(last_frame) = stretch.last_frame else { return };
    let goal = goal(turn.state.view.axis);
    // It waits for the stretched sample.
    let step = if turn.facts.is_solving { 0.0 } else { (turn.facts.now - last_frame) / MILLISECONDS };
    if (goal - stretch.way).abs() <= step {
        return finish(turn);
    }
    stretch.way += step.copysign(goal - stretch.way);
    stretch.last_frame = Some(turn.facts.now);
    turn.effects.extend([Effect::Redraw, Effect::NextFrame(Action::AdvanceStretch)]);
}

pub fn finish(turn: &mut Turn) {
    if turn.state.stretch.is_moving() {
        turn.state.stretch = Stretch::at_rest(turn.state.view.axis);
        turn.effects.extend([Effect::Redraw, Effect::Compute]);
    }
}
