//! Newton's method on a slab. Corrections are judged by their size and not by the residual's, whose terms differ by
//! powers of ε (Deuflhard's natural monotonicity).

use super::slab::{Slab, scales};
use crate::limits::text;
use crate::numerics::{add_multiple, largest, rounded};
use crate::{Error, Key, Point};

/// A whole step that leaves no more than this share of its correction is converging fast.
const FAST: f64 = 0.25;
/// So many corrections with the old Jacobian cost about as much as one with a new one.
const MOST_WITH_ONE_JACOBIAN: i32 = 3;
/// Where a correction below this share of u is not converging fast, round-off may be the cause.
const MAY_BE_NOISE: f64 = 1e-3;
/// It is, up to this multiple of the response to round-off.
const NOISE: f64 = 10.0;
/// An iterate that has shrunk to this share of the start may be on its way to u = 0, which it would never reach.
const VANISHED: f64 = 1e-12;
/// Without a new Jacobian: the most corrections, and the share of one that the next may be.
const MOST_SIMPLIFIED: usize = 14;
const SLOWEST: f64 = 0.7;

/// Why an iteration gave no solution.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Failure {
    /// The equations are not finite there, for the iterate at the start.
    Undefined(Point),
    Singular,
    Stalled,
    /// The limit of work or of cells was met.
    Spent,
    /// Cells cannot be thin enough there.
    Unresolved(Point),
}

impl Failure {
    pub fn words(self) -> String {
        let near = |x: Point| format!("near x = {}", text(rounded(x.rounded(), 4)));
        match self {
            Self::Undefined(x) => format!("the equation is not finite {}", near(x)),
            Self::Singular => "the linearised equation is singular".into(),
            Self::Stalled => "the residual of Newton's method stalls".into(),
            Self::Spent => "the limit of time or of cells is met".into(),
            Self::Unresolved(x) => format!("the solution is steeper {} than any cell can follow", near(x)),
        }
    }

    pub fn of_a_linear_problem(self) -> Error {
        match self {
            Self::Undefined(x) => Error::not_finite(Key::Equation.name(), x, None),
            Self::Unresolved(_) => Error::Unsolvable(self.words()),
            Self::Stalled => Error::singular(),
            _ => self.near_a_solution(),
        }
    }

    /// For an iteration that started from a rough solution.
    pub fn near_a_solution(self) -> Error {
        match self {
            Self::Spent => {
                Error::TooLarge("its layers or oscillations are beyond the limits of time and memory".into())
            }
            Self::Singular => Error::singular(),
            _ => Error::NotFound(format!("on finer cells, {}", self.words())),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct NewtonOptions {
    pub iterations: usize,
    pub least_damping: f64,
}

impl NewtonOptions {
    /// From a start that may be far from a solution.
    pub const FAR: Self = Self { iterations: 100, least_damping: 1e-4 };
    /// On a path, where a shorter step is better than a leap to another solution.
    pub const NEAR: Self = Self { iterations: 12, least_damping: 0.2 };
}

pub(super) struct Converged {
    pub iterations: usize,
    /// What may be left to correct, as a share of u.
    pub remainder: f64,
}

/// The root mean square and the largest entry of a correction, as shares of u.
fn measured(correction: &[f64], units: &[f64]) -> [f64; 2] {
    let mut shares = correction.to_vec();
    for stage in shares.chunks_exact_mut(units.len()) {
        for (share, unit) in stage.iter_mut().zip(units) {
            *share /= unit;
        }
    }
    let most = largest(&shares);
    let scale = most.max(f64::MIN_POSITIVE).recip();
    let squares: f64 = shares.iter().map(|share| (share * scale).powi(2)).sum();
    [most * (squares / shares.len() as f64).sqrt(), most]
}

fn moved(values: &[f64], factor: f64, correction: &[f64]) -> Vec<f64> {
    let mut moved = values.to_vec();
    add_multiple(&mut moved, -factor, correction);
    moved
}

impl Slab<'_, '_> {
    fn scales_of(&self, [first, second]: [&[f64]; 2]) -> Vec<f64> {
        let layout = &self.assembler.layout;
        let both = layout.sizes(first).into_iter().zip(layout.sizes(second));
        scales(&both.map(|(first, second)| first.max(second)).collect::<Vec<_>>())
    }

    /// Why a correction is not finite.
    fn fault(&self, values: &[f64]) -> Failure {
        let sites = &self.assembler.sites;
        for stage in 0..self.levels.len() {
            let loads = self.loads(values, stage);
            let mut inside = (0..self.assembler.layout.mesh.cells()).flat_map(|cell| sites.inside(cell));
            if let Some(site) = inside.find(|&site| loads.iter().any(|load| !load[site].is_finite())) {
                return Failure::Undefined(sites.points[site]);
            }
        }
        Failure::Singular
    }

    fn is_noise(&self, values: &[f64], correction: &[f64], scales: &[f64]) -> bool {
        let noise = self.round_off(values).into_iter().zip(scales);
        let mut both = self.assembler.layout.sizes(correction).into_iter().zip(noise);
        both.all(|(size, (noise, scale))| size <= NOISE * (noise + f64::EPSILON * scale))
    }

    /// Goes on with the same Jacobian while that would soon meet the tolerance, and then gives what may be left. It
    /// takes the lengths of the last two corrections, and the largest entry of the last.
    fn finish(&self, values: &mut [f64], units: &[f64], sizes: [f64; 3], tolerance: f64) -> Option<f64> {
        let [mut before, mut length, mut most] = sizes;
        for steps_left in (0..=MOST_WITH_ONE_JACOBIAN).rev() {
            let rate = length / before.max(f64::MIN_POSITIVE);
            if most <= tolerance {
                return Some(most * rate);
            }
            if most * rate.powi(steps_left) > tolerance {
                break;
            }
            let step = self.solve(self.residual(values));
            before = length;
            [length, most] = measured(&step, units);
            if length.is_nan() || length > FAST * before {
                break;
            }
            add_multiple(values, -1.0, &step);
        }
        None
    }

    /// Damped, with a new Jacobian for each step but the last few. It ends once a correction is below `tolerance`, as a share of u.
    pub fn newton(
        &mut self,
        values: &mut Vec<f64>,
        tolerance: f64,
        newton: NewtonOptions,
    ) -> Result<Converged, Failure> {
        let size_at_first = largest(&self.assembler.layout.sizes(values));
        let mut damping = 1.0_f64;
        for iterations in 1..=newton.iterations {
            if self.budget.left() < 0.0 {
                return Err(Failure::Spent);
            }
            if largest(&self.assembler.layout.sizes(values)) < VANISHED * size_at_first {
                values.fill(0.0);
            }
            self.linearise(values, true);
            let step = self.solve(self.residual_where_linearised(values));
            if !largest(&step).is_finite() {
                return Err(if iterations == 1 { self.fault(values) } else { Failure::Stalled });
            }
            let scales = self.scales_of([values, &moved(values, 1.0, &step)]);
            let units = self.assembler.layout.units(&scales);
            let [length, most] = measured(&step, &units);
            damping = if most < MAY_BE_NOISE { 1.0 } else { (4.0 * damping).min(1.0) };
            loop {
                let trial = moved(values, damping, &step);
                let next = self.solve(self.residual(&trial));
                let [next_length, remainder] = measured(&next, &units);
                let is_fast = next_length <= FAST * length;
                if damping == 1.0 && is_fast {
                    *values = moved(&trial, 1.0, &next);
                    match self.finish(values, &units, [length, next_length, remainder], tolerance) {
                        Some(remainder) => return Ok(Converged { iterations, remainder }),
                        None => break,
                    }
                }
                if damping == 1.0 && most < MAY_BE_NOISE && self.is_noise(values, &step, &scales) {
                    return Ok(Converged { iterations, remainder: most });
                }
                if next_length <= (1.0 - 0.25 * damping) * length {
                    *values = trial;
                    break;
                }
                // The damping that would be best if the equations were quadratic.
                let bend = measured(&moved(&next, 1.0 - damping, &step), &units)[0];
                let best = 0.5 * length * damping * damping / bend;
                damping = if best.is_finite() { best.clamp(0.1 * damping, 0.5 * damping) } else { 0.25 * damping };
                if damping < newton.least_damping {
                    return Err(Failure::Stalled);
                }
            }
        }
        Err(Failure::Stalled)
    }

    /// With one Jacobian for all stages and corrections, which serves a short step. The `tolerance` is a share of
    /// `least_scales`, or of u where that is larger.
    pub fn simplified_newton(
        &mut self,
        values: &mut [f64],
        tolerance: f64,
        least_scales: &[f64],
    ) -> Result<Converged, Failure> {
        self.linearise(values, false);
        let mut units = Vec::new();
        let mut last = f64::NAN;
        for iterations in 1..=MOST_SIMPLIFIED {
            let step = self.precondition(self.residual(values));
            if !largest(&step).is_finite() {
                return Err(if iterations == 1 { self.fault(values) } else { Failure::Stalled });
            }
            add_multiple(values, -1.0, &step);
            if iterations == 1 {
                let sizes = self.assembler.layout.sizes(values).into_iter().zip(least_scales);
                units = self
                    .assembler
                    .layout
                    .units(&scales(&sizes.map(|(own, least)| own.max(*least)).collect::<Vec<_>>()));
            }
            let most = measured(&step, &units)[1];
            // The first correction may be far larger than the rate of the others tells.
            let rate = if iterations > 2 { most / last } else { 0.5 };
            let remainder = if rate < SLOWEST { most * rate / (1.0 - rate) } else { most };
            if remainder <= tolerance {
                return Ok(Converged { iterations, remainder });
            }
            if rate >= SLOWEST {
                break;
            }
            last = most;
        }
        Err(Failure::Stalled)
    }
}
