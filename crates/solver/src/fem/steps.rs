//! The mesh in time.

/// Two times that differ by this many roundings are the same.
const ROUNDINGS: f64 = 4.0 * f64::EPSILON;

/// A stationary problem has one step, from 0 to 0.
#[derive(Debug)]
pub(crate) struct TimeSteps {
    /// The ends of the steps, from 0 to T.
    pub times: Vec<f64>,
    /// Steps that are equal but for rounding have the very same length, so that they share their factors.
    pub lengths: Vec<f64>,
}

impl TimeSteps {
    pub fn new(times: Vec<f64>) -> Self {
        let mut lengths = Vec::with_capacity(times.len());
        let mut length = f64::INFINITY;
        for pair in times.windows(2) {
            if (pair[1] - pair[0] - length).abs() > ROUNDINGS * pair[1] {
                length = pair[1] - pair[0];
            }
            lengths.push(length);
        }
        Self { times, lengths }
    }

    pub fn are_equal(&self) -> bool {
        self.lengths.iter().all(|&length| length == self.lengths[0])
    }

    /// The times at the same `shares` of every step.
    pub fn times_at(&self, shares: &[f64]) -> impl Iterator<Item = f64> + Clone {
        let steps = self.times.iter().zip(&self.lengths);
        steps.flat_map(move |(start, tau)| shares.iter().map(move |s| start + tau * s))
    }

    pub fn contains(&self, t: f64) -> bool {
        (0.0..=self.times[self.lengths.len()]).contains(&(t * (1.0 - ROUNDINGS)))
    }

    /// The step that holds `t` and the place in it; at a step's end, the step before. `None` is the initial time.
    pub fn locate(&self, t: f64) -> Option<(usize, f64)> {
        let step = self.times.partition_point(|&time| time < t * (1.0 - ROUNDINGS)).checked_sub(1)?;
        Some((step, ((t - self.times[step]) / (self.times[step + 1] - self.times[step])).min(1.0)))
    }
}
