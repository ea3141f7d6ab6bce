//! What a flow does that a mesh and a weak form do not see by themselves.

use super::boundary::BoundaryCondition;
use super::line::Line;
use super::linear::LinearEquation;
use super::term::{JUST_BESIDE, TermKind};
use crate::Point;

pub(crate) struct Flow {
    /// |c|, summed over the sides.
    pub speed: f64,
    /// d/|c|: how far diffusion carries against the flow.
    pub reach_upstream: f64,
}

impl LinearEquation {
    /// Whether a jump, kink or spike of the data may travel with the flow, away from the cells that were refined for it.
    pub fn carries_a_front(&self) -> bool {
        let convection = self.coefficient(TermKind::Convection);
        let Some(end) = self.end_time else { return false };
        if convection.is_zero() {
            return false;
        }
        let enters_rough = |(condition, inwards): (&BoundaryCondition, f64)| {
            let is_rough =
                self.start_misses(condition) || !Line::in_time(end, condition.x).features(&condition.data).is_empty();
            is_rough && inwards * convection.value(condition.x.into(), 0.5 * end) > 0.0
        };
        !Line::in_space(self.domain, 0.0).features(self.initial()).is_empty()
            || self.conditions.iter().zip([1.0, -1.0]).any(enters_rough)
    }

    /// The flow that starts at `x` with no value given: at a Neumann or Robin end that it enters by, or at a jump of the
    /// convection from which it leaves both ways.
    pub fn flow_from(&self, x: f64, t: f64) -> Option<Flow> {
        if self.conditions.iter().any(|condition| condition.x == x && condition.is_dirichlet()) {
            return None;
        }
        let [diffusion, convection] = [TermKind::Diffusion, TermKind::Convection].map(|kind| self.coefficient(kind));
        let mut flow = Flow { speed: 0.0, reach_upstream: 0.0 };
        for (end, away) in [(self.domain[0], -1.0), (self.domain[1], 1.0)] {
            if x == end {
                continue;
            }
            let beside = Point::new(x, away * JUST_BESIDE);
            let speed = away * convection.value(beside, t);
            if speed <= 0.0 {
                return None;
            }
            flow.speed += speed;
            flow.reach_upstream = flow.reach_upstream.max(diffusion.value(beside, t) / speed);
        }
        Some(flow)
    }
}
