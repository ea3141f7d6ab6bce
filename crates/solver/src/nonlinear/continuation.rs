//! Natural continuation: the parameter s falls to 0 in steps, and each solution is the start for the next.

/// Solutions that depend on a parameter s ≥ 0. It holds the last one that was found.
pub(crate) trait Branch {
    /// Solves at `s`, from the last solution. Gives `None` where that fails.
    fn advance(&mut self, s: f64) -> Option<Advance>;

    /// Whether the limit of work is met.
    fn is_spent(&self) -> bool;
}

pub(crate) struct Advance {
    /// Of Newton's method.
    pub iterations: usize,
    /// From the last solution, as a share of its size.
    pub distance: f64,
}

/// Where a branch was lost.
pub(crate) struct Lost {
    pub s: f64,
    /// Whether the solution changed ever faster towards there.
    pub is_fold: bool,
}

/// Set by trials on Cash's problems, for an s that is the logarithm of a coefficient.
pub(crate) struct ContinuationOptions {
    first_step: f64,
    /// Δs ← min(`growth`·Δs, `longest_step`) after at most `few_iterations`, and Δs ← Δs/2 after a failure.
    growth: f64,
    longest_step: f64,
    few_iterations: usize,
    pub shortest_step: f64,
    most_steps: usize,
    /// At a fold, ‖dx/ds‖ ~ |s − s*|^(−½). There is one where that has grown `fold`-fold since Δs > `long_step`.
    fold: f64,
    long_step: f64,
}

pub(crate) const CONTINUATION: ContinuationOptions = ContinuationOptions {
    first_step: 0.7,
    growth: 1.5,
    longest_step: 2.3,
    few_iterations: 4,
    shortest_step: 1e-4,
    most_steps: 600,
    fold: 5.0,
    long_step: 0.02,
};

impl ContinuationOptions {
    /// From the solution at `s` that `branch` holds.
    pub fn follow(&self, branch: &mut dyn Branch, mut s: f64) -> Result<(), Lost> {
        let mut step = self.first_step;
        let [mut speed_in_long_steps, mut speed] = [1.0, 0.0];
        for _ in 0..self.most_steps {
            step = step.min(s);
            match branch.advance(s - step) {
                Some(_) if step == s => return Ok(()),
                Some(Advance { iterations, distance }) => {
                    s -= step;
                    speed = distance / step;
                    if step > self.long_step {
                        speed_in_long_steps = speed;
                    }
                    if iterations <= self.few_iterations {
                        step = self.longest_step.min(self.growth * step);
                    }
                }
                None if 0.5 * step < self.shortest_step || branch.is_spent() => break,
                None => step *= 0.5,
            }
        }
        Err(Lost { s, is_fold: speed > self.fold * speed_in_long_steps })
    }
}
