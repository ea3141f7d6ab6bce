//! Continuation: a solution is followed from a mild problem to the one that was asked for, and its mesh with it.

use super::iteration::{Failure, NewtonOptions};
use super::slab::{Budget, scales};
use super::steady::{Iterate, Refined, RefinementGoal, solve_and_refine};
use crate::limits::text;
use crate::model::{CompiledModel, Model};
use crate::numerics::{largest, rounded};

/// On the way, cells hold a solution so well that they still hold the next one roughly.
pub(super) const ON_THE_WAY: f64 = 1e-6;
/// With more than this left, cells do not hold a solution at all.
const UNRESOLVED: f64 = 1e-3;
/// Steps in the logarithm of the parameter: the first, the longest and the shortest.
const FIRST_STEP: f64 = 0.7;
const LONGEST_STEP: f64 = 2.3;
const SHORTEST_STEP: f64 = 1e-4;
/// A step that took no more iterations is followed by a longer one.
const FEW_ITERATIONS: usize = 4;
const MOST_STEPS: usize = 600;
/// Towards a fold, u changes ever faster with the parameter: by more than this factor since the steps were long.
const FOLD: f64 = 5.0;
const LONG_STEP: f64 = 0.02;
/// From this share of u on, round-off is what stops Newton's method.
const ILL_CONDITIONED: f64 = 1e-6;

/// The problem at the start of a path.
#[derive(Clone)]
pub(super) enum Homotopy {
    Eps(f64),
    /// The second derivatives of each equation are multiplied by a factor.
    Diffusion(Vec<f64>),
}

fn on_the_way(newton: NewtonOptions) -> RefinementGoal {
    RefinementGoal { threshold: ON_THE_WAY, amplification: 1.0, newton, leads_on: true }
}

/// As [`solve_and_refine`], for a solution that is to lead on to another.
pub(super) fn solve_roughly(
    compiled: &CompiledModel,
    iterate: Iterate,
    newton: NewtonOptions,
    budget: &Budget,
) -> Result<Refined, Failure> {
    let refined = solve_and_refine(compiled, iterate, on_the_way(newton), budget)?;
    match refined.indicator.worst() {
        (share, _) if share <= UNRESOLVED => Ok(refined),
        _ if refined.iterate.tree.is_full() => Err(Failure::Spent),
        (_, cell) => Err(Failure::Unresolved(refined.iterate.state.layout.mesh.nodes()[cell])),
    }
}

impl Homotopy {
    /// In the logarithm of its parameter.
    fn length(&self, target: &Model) -> f64 {
        match self {
            Self::Eps(eps) => (eps / target.eps).ln().abs(),
            Self::Diffusion(factors) => largest(factors).ln(),
        }
    }

    /// The problem with a `share` of the path still to go.
    pub fn at(&self, target: &Model, share: f64) -> Model {
        match self {
            _ if share == 0.0 => target.clone(),
            Self::Eps(eps) => target.with_eps(target.eps * (eps / target.eps).powf(share)),
            Self::Diffusion(factors) => {
                target.with_diffusion(&factors.iter().map(|factor| factor.powf(share)).collect::<Vec<_>>())
            }
        }
    }

    /// The same in words.
    pub fn words(&self, target: &Model, share: f64) -> String {
        // Enough digits to tell it from the target.
        let digits = (2.0 - (share * self.length(target)).log10()).clamp(3.0, 6.0) as usize;
        let number = |value: f64| text(rounded(value, digits));
        match self {
            Self::Eps(eps) => format!("ε = {}", number(target.eps * (eps / target.eps).powf(share))),
            Self::Diffusion(factors) => format!("{} times the diffusion", number(largest(factors).powf(share))),
        }
    }

    /// `iterate` solves the problem at its start. `progress` receives the share of the path that is done.
    /// The error says where and why it ended early.
    pub fn follow(
        &self,
        target: &Model,
        mut iterate: Iterate,
        budget: &Budget,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Iterate, String> {
        let length = self.length(target).max(SHORTEST_STEP);
        let mut left = length;
        let mut step = FIRST_STEP;
        // How fast u changed in the last long step and in the very last.
        let mut speeds = [1.0, 0.0];
        let mut failure = Failure::Stalled;
        for _ in 0..MOST_STEPS {
            step = step.min(left);
            let compiled = CompiledModel::new(self.at(target, (left - step) / length).normalised());
            match solve_roughly(&compiled, iterate.clone(), NewtonOptions::NEAR, budget) {
                Ok(refined) if step == left => return Ok(refined.iterate),
                Ok(refined) => {
                    speeds[1] = distance(&refined.iterate, &iterate) / step;
                    if step > LONG_STEP {
                        speeds[0] = speeds[1];
                    }
                    iterate = refined.coarsened(&compiled, ON_THE_WAY);
                    left -= step;
                    step = if refined.iterations <= FEW_ITERATIONS { LONGEST_STEP.min(1.5 * step) } else { step };
                    progress(1.0 - left / length);
                }
                Err(cause) => {
                    failure = cause;
                    step *= 0.5;
                    if step < SHORTEST_STEP || budget.left() < 0.0 {
                        break;
                    }
                }
            }
        }
        let [from, to] = [1.0, left / length].map(|share| self.words(target, share));
        let end = match failure {
            Failure::Spent | Failure::Unresolved(_) => format!("is lost at about {to}, where {}", failure.words()),
            _ if is_ill_conditioned(
                &CompiledModel::new(self.at(target, left / length).normalised()),
                iterate,
                budget,
            ) =>
            {
                format!("becomes too ill-conditioned for double precision at about {to}")
            }
            _ if speeds[1] > FOLD * speeds[0] => {
                format!("ends in a fold at about {to}, and beyond that there may be none")
            }
            _ => format!("is lost at about {to}, where {}", failure.words()),
        };
        Err(format!("the solution that was followed from {from} {end}"))
    }
}

/// For a solution on the way.
fn is_ill_conditioned(compiled: &CompiledModel, mut iterate: Iterate, budget: &Budget) -> bool {
    let size = largest(&scales(&iterate.state.sizes()));
    let solved =
        iterate.solve(compiled, on_the_way(NewtonOptions::NEAR), budget, |slab, values| slab.round_off(values));
    solved.is_ok_and(|round_off| largest(&round_off) > ILL_CONDITIONED * size)
}

/// The greatest, as a share of u.
fn distance(new: &Iterate, old: &Iterate) -> f64 {
    let layout = &new.state.layout;
    let old = old.state.on(layout);
    let of_unknown = |(unknown, scale): (usize, f64)| {
        (0..layout.mesh.cells()).map(|cell| new.state.gap(&old, cell, unknown) / scale).fold(0.0, f64::max)
    };
    scales(&new.state.sizes()).into_iter().enumerate().map(of_unknown).fold(0.0, f64::max)
}
