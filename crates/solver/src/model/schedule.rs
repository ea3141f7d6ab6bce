//! The times that steps must land on.

use super::Model;
use super::data::SAME_TIME;

/// Beside the multiples of each delay, steps land on so many sums of several, and of a delay and a feature.
const MOST_ECHOES: usize = 200;

impl Model {
    /// The multiples of the delays, the `features`, what the delays make of them, and the end time; in rising order.
    pub fn stops(&self, features: &[f64]) -> Vec<f64> {
        let end = self.end_time.unwrap_or(0.0);
        let delays = self.delays();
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
