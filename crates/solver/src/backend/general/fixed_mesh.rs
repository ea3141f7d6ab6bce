//! A solve on the cells and steps that a method gives.

use super::assembler::Assembler;
use super::history::{History, StoredStep};
use super::integrator::initial_state;
use super::slab::{Slab, Stepping};
use super::solver::SolutionPair;
use super::state::{DofLayout, State};
use super::trapezoid::Trapezoid;
use crate::backend::{Budget, Failure};
use crate::fem::{Beta, Dg};
use crate::limits::text;
use crate::model::CompiledModel;
use crate::nonlinear::{NewtonOptions, PSEUDO_TIME};
use crate::numerics::{add_multiple, largest, rounded};
use crate::{Error, Key, Mesh, SchemeKind, Work};

/// Newton's method goes on until its corrections are this share of u, or round-off.
const TOLERANCE: f64 = 1e-13;
const BUDGET: f64 = 2e11;
/// A scheme that upwinds is solved again with the new flow, until U changes by less than this share.
const SETTLED: f64 = 1e-11;
const MOST_ROUNDS: usize = 200;
/// The share of the budget for one pass through pseudo-time.
const FOR_PSEUDO_TIME: f64 = 0.02;

pub(crate) struct FixedMesh<'a> {
    pub compiled: &'a CompiledModel,
    pub mesh: &'a Mesh,
    pub k: usize,
    pub beta: Option<&'a Beta>,
    pub scheme: SchemeKind,
}

impl<'a> FixedMesh<'a> {
    fn assembler(&self) -> Result<Assembler<'a>, Error> {
        let CompiledModel { model, partials, .. } = self.compiled;
        let is_curved = |&(output, argument): &(usize, usize)| {
            output >= model.fields.len() && model.arguments[argument].x_order == 2
        };
        if self.k == 1 && !self.scheme.is_differences() && partials.iter().any(is_curved) {
            return Err(Error::invalid(
                Key::K,
                "must be at least 2, since the equation is not linear in the second derivative",
            ));
        }
        let layout = DofLayout { mesh: self.mesh.clone().into(), k: self.k, unknowns: self.compiled.unknowns() };
        Ok(Assembler::of_scheme(self.compiled, layout, self.beta, self.scheme.definition().rule))
    }

    /// Newton's method starts from `pilot`, so that every mesh finds the same solution. A plain problem needs none.
    pub fn stationary(&self, pilot: Option<&SolutionPair>) -> Result<(History, Work), Error> {
        let mut assembler = self.assembler()?;
        let near = pilot.map(|pilot| pilot.histories[1].last());
        let start = |unknown, x| near.as_ref().map_or(0.0, |near| near.derivative(unknown, x, 0));
        let mut state = State::projected(&assembler.layout, &start);
        let budget = Budget::new(BUDGET);
        let outcome = self.converge(&mut Slab::stationary(&mut assembler, false, &budget), &mut state.values);
        let steady = pilot.and_then(|pilot| pilot.steady.as_ref());
        if outcome == Err(Failure::Stalled)
            && steady.is_some_and(|own| own.is_ill_conditioned(self.compiled, &Budget::new(BUDGET)))
        {
            return Err(Error::singular());
        }
        outcome.map_err(|failure| self.breakdown(failure, None))?;
        Ok((History::stationary(state), budget.work()))
    }

    /// Whether the scheme itself depends on U, through the flow.
    fn upwinds_by_u(&self) -> bool {
        !self.compiled.model.is_linear && !matches!(self.scheme, SchemeKind::Galerkin | SchemeKind::Central)
    }

    /// By Newton's method, and where that stalls, through pseudo-time from the same start.
    fn converge(&self, slab: &mut Slab, values: &mut Vec<f64>) -> Result<(), Failure> {
        let start = values.clone();
        let mut outcome = self.settle(slab, values);
        for aim in PSEUDO_TIME.aims {
            // Across a switch, a step may have no solution.
            if outcome != Err(Failure::Stalled) || self.compiled.model.is_linear || self.compiled.switches.is_some() {
                break;
            }
            values.clone_from(&start);
            slab.budget.with_share(FOR_PSEUDO_TIME, || PSEUDO_TIME.relax(slab, values, aim));
            outcome = self.settle(slab, values).map_err(|_| Failure::Stalled);
        }
        outcome
    }

    fn settle(&self, slab: &mut Slab, values: &mut Vec<f64>) -> Result<(), Failure> {
        for _ in 0..MOST_ROUNDS {
            let mut change = values.clone();
            let remainder = slab.newton(values, TOLERANCE, NewtonOptions::FAR)?.remainder;
            add_multiple(&mut change, -1.0, values);
            let [change, size] = [&change, &*values].map(|own| largest(&slab.assembler.layout.sizes(own)));
            if !self.upwinds_by_u() || change <= SETTLED.max(10.0 * remainder) * size {
                return Ok(());
            }
        }
        Err(Failure::Stalled)
    }

    /// The stages of one dG step.
    fn step(&self, assembler: &mut Assembler, stepping: Stepping, budget: &Budget) -> Result<Vec<f64>, Error> {
        let Stepping { dg, before, start, length, .. } = stepping;
        let sizes = assembler.layout.sizes(before);
        let mut slab = Slab::step(assembler, stepping, budget);
        let mut values = before.repeat(dg.stages());
        if self.upwinds_by_u() || slab.simplified_newton(&mut values, TOLERANCE, &sizes).is_err() || budget.left() < 0.0
        {
            values = before.repeat(dg.stages());
            self.converge(&mut slab, &mut values).map_err(|failure| self.breakdown(failure, Some(start + length)))?;
        }
        Ok(values)
    }

    /// `progress` receives the share of the steps that is done.
    pub fn march(&self, dg: &Dg, times: &[f64], progress: &mut dyn FnMut(f64)) -> Result<(History, Work), Error> {
        let mut assembler = self.assembler()?;
        let mut history = History::new(initial_state(self.compiled, &assembler.layout), dg.stages() - 1);
        let budget = Budget::new(BUDGET);
        let mut trapezoid = (self.scheme.is_differences() && dg.stages() > 1).then(Trapezoid::new);
        for pair in times.windows(2) {
            let State { layout, values: before } = history.last();
            let past = |t: f64| history.at_time(t);
            let stepping = Stepping { dg, start: pair[0], length: pair[1] - pair[0], before: &before, past: &past };
            let mut solve = |stepping: Stepping| self.step(&mut assembler, stepping, &budget);
            let values = match &mut trapezoid {
                Some(trapezoid) => trapezoid.step(stepping, &mut solve)?,
                None => solve(stepping)?,
            };
            history.push(pair[1], StoredStep { layout, values });
            progress(history.steps() as f64 / (times.len() - 1) as f64);
        }
        Ok((history, budget.work()))
    }

    fn breakdown(&self, failure: Failure, t: Option<f64>) -> Error {
        let (when, mend) = match t {
            Some(t) => (format!(" in the step to t = {}", text(rounded(t, 4))), "more steps or cells"),
            None => (String::new(), "more cells"),
        };
        let how = match self.scheme {
            scheme if scheme.is_differences() => format!("with {} differences", scheme.word()),
            _ => format!("of degree {}", self.k),
        };
        let cause = format!("on {} cells {how}, {}{when}", self.mesh.cells(), failure.words());
        match failure {
            Failure::Spent => Error::TooLarge(cause),
            Failure::Undefined(x) if self.compiled.model.is_linear => Error::not_finite(Key::Equation, x, t),
            // A linear problem needs no iteration, so the fault is its matrix's.
            _ if self.compiled.model.is_linear => Error::Unsolvable(format!(
                "on {} cells {how}, the discrete equations{when} are too close to singular for double precision; \
                 take another scheme or mesh, or set a tolerance",
                self.mesh.cells()
            )),
            _ if self.compiled.switches.is_some() => {
                Error::NotFound(format!("{cause}; set a tolerance, so that steps end where the equation switches"))
            }
            _ => Error::NotFound(format!("{cause}; take {mend}, or set a tolerance")),
        }
    }
}
