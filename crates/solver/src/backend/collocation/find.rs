//! Finds a solution of a boundary value problem: by Newton's method from a start, or else along a path from a milder one.

use super::compiled::CompiledSystem;
use super::options::AIM;
use super::piecewise::Piecewise;
use super::refine::resolve_roughly;
use super::start::FirstIterate;
use super::steady::Steady;
use crate::Error;
use crate::backend::{Budget, Failure, scales};
use crate::limits::text;
use crate::model::Model;
use crate::nonlinear::{ARCLENGTH, Advance, Branch, CONTINUATION, Equations, Lost, NewtonOptions, SolutionCurve};
use crate::numerics::{largest, rounded};

/// The shares of the work that is left for an attempt that has others after it, and for a path.
const FOR_AN_ATTEMPT: f64 = 0.03;
const FOR_A_PATH: f64 = 0.3;
/// The values of ε at which a problem is likely to be mild, and the multiples of ε that are tried after those.
const MILD_EPS: [f64; 3] = [0.25, 1.0, 10.0];
const LESS_EPS: [f64; 2] = [0.25, 0.01];
/// The factors by which the highest derivatives are strengthened.
const STIFFENINGS: [f64; 4] = [30.0, 1e3, 1e6, 1e10];
/// F_s = (F(s + this) − F(s))/this. Beyond a fold, a path is given up once s has risen by `WAY_BACK`.
const INCREMENT: f64 = 1e-6;
const WAY_BACK: f64 = 12.0;

/// The problem at the start of a path.
#[derive(Clone, Copy)]
pub(super) enum MilderProblem {
    Eps(f64),
    /// The highest derivative of each field is multiplied by this.
    Stiffened(f64),
}

impl MilderProblem {
    /// Of the path, in the logarithm of its parameter.
    fn length(self, target: &Model) -> f64 {
        let ratio = match self {
            Self::Eps(eps) => eps / target.eps,
            Self::Stiffened(factor) => factor,
        };
        ratio.ln().abs().max(CONTINUATION.shortest_step)
    }

    /// With the length `s` still to go.
    fn at(self, target: &Model, s: f64) -> Self {
        let share = s / self.length(target);
        match self {
            Self::Eps(eps) => Self::Eps(target.eps * (eps / target.eps).powf(share)),
            Self::Stiffened(factor) => Self::Stiffened(factor.powf(share)),
        }
    }

    fn compiled(self, target: &Model) -> CompiledSystem {
        CompiledSystem::new(match self {
            Self::Eps(eps) => target.with_eps(eps),
            Self::Stiffened(factor) => target.with_scaled_highest_derivatives(factor),
        })
    }

    fn words(self) -> String {
        match self {
            Self::Eps(eps) => format!("ε = {}", text(rounded(eps, 4))),
            Self::Stiffened(factor) => format!("{} times the highest derivatives", text(rounded(factor, 4))),
        }
    }

    /// `solution` solves this problem. The error is a sentence on where the path has ended.
    pub fn follow(self, target: &Model, solution: Piecewise, budget: &Budget) -> Result<Piecewise, String> {
        let mut path = CollocatedBranch { from: self, target, solution, failure: Failure::Stalled, budget };
        let Err(Lost { s, is_fold }) =
            budget.with_share(FOR_A_PATH, || CONTINUATION.follow(&mut path, self.length(target)))
        else {
            return Ok(path.solution);
        };
        let (start, place) = (path.solution.values.clone(), self.at(target, s).words());
        if is_fold && budget.with_share(FOR_AN_ATTEMPT, || ARCLENGTH.follow(&mut path, start, s, s + WAY_BACK)) {
            return Ok(path.solution);
        }
        let end = match is_fold {
            true => format!("ends in a fold at about {place}, and beyond that there may be none"),
            false => format!("is lost at about {place}, where {}", path.failure.words()),
        };
        Err(format!("the solution that was followed from {} {end}", self.words()))
    }
}

struct CollocatedBranch<'a> {
    from: MilderProblem,
    target: &'a Model,
    solution: Piecewise,
    /// The last one.
    failure: Failure,
    budget: &'a Budget,
}

impl CollocatedBranch<'_> {
    fn compiled(&self, s: f64) -> CompiledSystem {
        self.from.at(self.target, s).compiled(self.target)
    }

    fn with_values(&self, values: Vec<f64>) -> Piecewise {
        Piecewise { layout: self.solution.layout.clone(), values }
    }
}

impl Branch for CollocatedBranch<'_> {
    fn advance(&mut self, s: f64) -> Option<Advance> {
        let solved = resolve_roughly(&self.compiled(s), self.solution.clone(), NewtonOptions::NEAR, self.budget);
        let (solution, iterations) = solved.map_err(|failure| self.failure = failure).ok()?;
        let distance = largest(&solution.less(&self.solution).sizes()) / largest(&scales(&solution.sizes()));
        self.solution = solution;
        Some(Advance { iterations, distance })
    }

    fn is_spent(&self) -> bool {
        self.budget.left() < 0.0
    }
}

impl SolutionCurve for CollocatedBranch<'_> {
    fn solves(&mut self, values: &[f64], s: f64) -> Option<[Vec<f64>; 2]> {
        let both = [s, s + INCREMENT].map(|s| self.compiled(s));
        let mut here = Steady::on(&both[0], &self.solution.layout, self.budget).ok()?;
        let mut by_s = Steady::on(&both[1], &self.solution.layout, self.budget).ok()?.residual(values);
        by_s.iter_mut().zip(here.residual(values)).for_each(|(beside, own)| *beside = (*beside - own) / INCREMENT);
        let solves = [here.correction(values), here.solve(by_s)];
        (self.budget.left() > 0.0 && solves.iter().all(|own| largest(own).is_finite())).then_some(solves)
    }

    fn units(&self, values: &[f64]) -> Vec<f64> {
        self.solution.layout.units(&scales(&self.with_values(values.to_vec()).sizes()), None)
    }

    fn adapt(&mut self, values: &mut Vec<f64>, direction: &mut Vec<f64>, s: f64) {
        let (compiled, mut nodes) = (self.compiled(s), Vec::new());
        if let Ok(steady) = Steady::on(&compiled, &self.solution.layout, self.budget) {
            steady.assess(&steady.differentiate(values), values).refine(&self.solution.layout, AIM.rough, &mut nodes);
        }
        if let Some(finer) = self.with_values(values.clone()).refined(nodes) {
            *direction = self.with_values(std::mem::take(direction)).on(&finer.layout).values;
            values.clone_from(&finer.values);
            self.solution = finer;
        }
    }

    fn finish(&mut self, values: Vec<f64>) -> bool {
        let solved = resolve_roughly(&self.compiled(0.0), self.with_values(values), NewtonOptions::NEAR, self.budget);
        solved.map(|(solution, _)| self.solution = solution).is_ok()
    }
}

/// A rough solution, and how it was found: the rest of "Newton's method started from".
type RoughSolution = (Piecewise, String);

fn attempt(compiled: &CompiledSystem, start: FirstIterate, budget: &Budget) -> Result<Piecewise, Failure> {
    let solve = || resolve_roughly(compiled, start.on(compiled, AIM.rough_points), NewtonOptions::FAR, budget);
    Ok(budget.with_share(FOR_AN_ATTEMPT, solve)?.0)
}

/// From the first of the `milder` problems that is solved, if any is.
fn along_a_path(
    model: &Model,
    start: FirstIterate,
    milder: &[MilderProblem],
    budget: &Budget,
) -> Option<Result<RoughSolution, String>> {
    let (from, solution) =
        milder.iter().find_map(|own| Some((own, attempt(&own.compiled(model), start, budget).ok()?)))?;
    let words = format!("{} at {}, and followed that solution here", start.words(), from.words());
    Some(from.follow(model, solution, budget).map(|solution| (solution, words)))
}

/// The error is the end of the first path that was lost, or else why Newton's method has failed.
fn find_from(compiled: &CompiledSystem, start: FirstIterate, budget: &Budget) -> Result<RoughSolution, String> {
    let model = &compiled.model;
    let failure = match attempt(compiled, start, budget) {
        Ok(solution) => return Ok((solution, start.words().into())),
        Err(failure) => failure,
    };
    let greater = MILD_EPS.into_iter().filter(|&eps| eps > 1.5 * model.eps);
    let in_eps: Vec<_> = greater
        .chain(LESS_EPS.map(|share| share * model.eps))
        .filter(|_| model.uses_eps())
        .map(MilderProblem::Eps)
        .collect();
    let mut dead_ends = Vec::new();
    for milder in [&in_eps[..], &STIFFENINGS.map(MilderProblem::Stiffened)] {
        match along_a_path(model, start, milder, budget) {
            Some(Ok(found)) => return Ok(found),
            outcome => dead_ends.extend(outcome.and_then(Result::err)),
        }
    }
    Err(dead_ends.into_iter().next().unwrap_or_else(|| failure.words()))
}

/// With `guess_eps`, it follows the solution from there if it can.
pub(super) fn find(compiled: &CompiledSystem, guess_eps: Option<f64>, budget: &Budget) -> Result<RoughSolution, Error> {
    let (model, starts) = (&compiled.model, FirstIterate::all(&compiled.model));
    let given = guess_eps.filter(|&eps| eps != model.eps).map(MilderProblem::Eps);
    if let Some(Ok(found)) = along_a_path(model, starts[0], given.as_slice(), budget) {
        return Ok(found);
    }
    let mut causes = Vec::new();
    for &start in &starts {
        match find_from(compiled, start, budget) {
            Ok(found) => return Ok(found),
            Err(cause) => causes.push(cause),
        }
    }
    let advice = if starts.len() > 1 { ". A `guess` may lead to one" } else { "" };
    Err(Error::NotFound(format!("from {}, {}{advice}", starts[0].words(), causes[0])))
}
