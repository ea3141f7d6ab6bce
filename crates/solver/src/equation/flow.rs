//! Places where a flow starts with no value given: a Neumann or Robin end that it enters by, or a jump of the
//! convection from which it leaves both ways.

use super::{Equation, JUST_BESIDE, Kind};
use crate::Point;

pub(crate) struct Flow {
    /// |c|, summed over the sides.
    pub speed: f64,
    /// d/|c|: how far diffusion carries against the flow.
    pub reach_upstream: f64,
}

impl Equation {
    pub fn flow_from(&self, x: f64, t: f64) -> Option<Flow> {
        if self.conditions.iter().any(|condition| condition.x == x && condition.is_dirichlet()) {
            return None;
        }
        let [diffusion, convection] = [Kind::Diffusion, Kind::Convection].map(|kind| self.coefficient(kind));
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
