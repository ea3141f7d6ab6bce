//! The times that steps must land on, and those at which the solution jumps.

use crate::Formula;
use crate::estimate::{Jumps, change_at, clashes, jump_in_space, jumps_in_time};
use crate::model::{CompiledModel, Line, SAME_TIME};

/// Beside the multiples of each delay, steps land on so many sums of several, and of a delay and a feature.
const MOST_ECHOES: usize = 200;

impl CompiledModel {
    /// The times inside (0, T) at which a datum has a jump, kink or spike, in rising order.
    pub fn features_in_time(&self) -> Vec<f64> {
        let Some(end) = self.system.end_time else { return Vec::new() };
        let mut times = Vec::new();
        let line = Line::in_time(end, self.system.domain[0].midpoint(self.system.domain[1]));
        let mut found: Vec<f64> = self.values.data().iter().flat_map(|datum| line.features(datum)).collect();
        for tie in self.system.ties.iter().flatten() {
            found.extend(tie.formulas().flat_map(|part| Line::in_time(end, tie.x).features(part)));
        }
        for t in found {
            insert(&mut times, t, end);
        }
        times
    }

    /// The multiples of the delays, the `features`, what the delays make of them, and the end time; in rising order.
    pub fn stops(&self, features: &[f64]) -> Vec<f64> {
        let end = self.system.end_time.unwrap_or(0.0);
        let delays = self.system.delays();
        let mut stops = Vec::new();
        for &delay in &delays {
            for multiple in 1..=(end / delay) as usize {
                insert(&mut stops, multiple as f64 * delay, end);
            }
        }
        let mut sources: Vec<f64> = delays.clone();
        sources.extend(features.iter().filter(|&&t| insert(&mut stops, t, end)));
        let mut next = 0;
        while next < sources.len() && sources.len() < features.len() + MOST_ECHOES {
            let source = sources[next];
            sources.extend(delays.iter().map(|delay| source + delay).filter(|&t| insert(&mut stops, t, end)));
            next += 1;
        }
        stops.push(end);
        stops
    }

    /// `points` are the layer points.
    pub(super) fn jumps(&self, points: &[f64]) -> Jumps {
        let system = &self.system;
        let Some(end) = system.end_time else { return Jumps::default() };
        // An unknown with no derivative in time follows any change at once.
        let is_prompt = (0..self.unknowns()).any(|unknown| !system.has_rate(unknown));
        let ties = || system.ties.iter().flatten();
        let starts_with_a_jump = |(unknown, initial): (usize, &Formula)| {
            let mut fixed = ties().filter_map(|tie| Some((tie.x, tie.fixed_value(unknown)?)));
            fixed.any(|(x, value)| clashes(system.domain, initial, x, &value))
                || jump_in_space(points, initial, 0.0).is_some()
        };
        let is_coupled_clash = ties().any(|tie| {
            let has_slope = tie.factors.iter().any(|[_, on_slope]| !on_slope.is_zero());
            !has_slope && clashes(system.domain, &tie.applied_to(&system.initial), tie.x, &tie.data)
        });
        let mut times = Vec::new();
        if is_prompt || is_coupled_clash || system.initial.iter().enumerate().any(starts_with_a_jump) {
            times.push(0.0);
        }
        let features = self.features_in_time();
        let jumps_at = |t: f64| ties().any(|tie| tie.formulas().any(|part| jumps_in_time(part, tie.x.into(), t)));
        times.extend(features.iter().filter(|&&t| is_prompt || jumps_at(t)));
        // A short, tall pulse is only as exact as the times of its ends.
        let slack =
            |datum| features.iter().map(|&t| 2.0 * f64::EPSILON * t * change_at(system.domain, datum, t)).sum::<f64>();
        Jumps::new(times, end, [self.values.data().iter().map(slack).sum(), 0.0])
    }
}

/// Keeps `times` in rising order, and inside (0, `end`). Says whether `t` was new.
fn insert(times: &mut Vec<f64>, t: f64, end: f64) -> bool {
    let close = SAME_TIME * end;
    let index = times.partition_point(|&known| known < t - close);
    let is_new = t > close && t < end - close && times.get(index).is_none_or(|&known| known > t + close);
    if is_new {
        times.insert(index, t);
    }
    is_new
}
