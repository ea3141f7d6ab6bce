//! Time stepping for a plain problem. The stationary problem is one step of one stage with 1/τ = 0.

use super::coupled::{CorrectionFailure, CorrectionOptions, Coupled, StageSystem};
use super::decoupled::Decoupled;
use super::stages::Stages;
use super::{Scheme, scheme_for};
use crate::fem::Operator;
use crate::limits::MAX_Q;
use crate::linear::{Factorisation, Structure};
use crate::numerics::{add_multiple, largest};
use crate::{Discretisation, Error, Profile, Work};

/// From this q on, the eigenvectors that decouple the stages cost more than three digits.
const ILL_CONDITIONED_Q: usize = 6;
/// Beside a cell this much thinner than its layer's scale, the equation of a joint loses digits.
const THIN_CELL: f64 = 1e-5;
/// With varying coefficients, factors are renewed once a step takes more corrections than this.
const STALE_CORRECTIONS: usize = 2;
/// Data that are read this share of the time before a switch are read before it, however it was rounded.
const SHORT: f64 = 16.0 * f64::EPSILON;

/// For each stage, by how much the values at the two ends are to change.
type Increments = [[f64; 2]; MAX_Q + 1];

/// Marches through time and keeps only the present step, so its memory does not grow with the number of steps.
pub(crate) struct LinearStepper {
    discretisation: Discretisation,
    scheme: Box<dyn Scheme>,
    solver: Decoupled,
    /// Present where one decoupled solve is not enough.
    coupled: Option<Coupled>,
    /// The operator at each stage, where the coefficients vary in time.
    operators: Vec<Operator>,
    pub(crate) stages: Stages,
    residual: Vec<f64>,
    /// Adapted steps end where the data switch, and must not read what comes after the switch.
    stops_short: bool,
    pub(crate) taken: usize,
}

impl LinearStepper {
    /// A stepper at t = 0.
    pub fn new(discretisation: &Discretisation) -> Result<Self, Error> {
        let equation = discretisation.equation();
        let space = discretisation.space();
        let dg = discretisation.dg();
        let load_times = discretisation.time_steps().times_at(&dg.load_rule.points);
        let mut scheme = scheme_for(equation, space, &dg.load_rule, load_times)?;
        let structure = Structure::of(equation, space);
        let mut solver = Decoupled::new(space, structure, dg);
        let varies = equation.coefficients_vary();
        if !varies {
            scheme.assemble(0.0, &mut solver.operator)?;
            solver.work.assemblies += 1;
        }
        let size = space.numbering.size();
        Ok(Self {
            stages: Stages::new(&initial_state(discretisation, scheme.as_ref(), structure)?),
            coupled: (varies || is_delicate(discretisation)).then(|| Coupled::new(size, dg.stages())),
            operators: vec![Operator::default(); if varies { dg.stages() } else { 0 }],
            residual: vec![0.0; size],
            stops_short: discretisation.is_adapted() && equation.switches_in_time(),
            discretisation: discretisation.clone(),
            taken: 0,
            scheme,
            solver,
        })
    }

    /// What it solves on.
    pub fn discretisation(&self) -> &Discretisation {
        &self.discretisation
    }

    /// What the steps so far have taken.
    pub fn work(&self) -> Work {
        self.solver.work
    }

    /// Marches on to `t` and gives U(·, t), as [`crate::Solution::at`] does. Times must not go back to an earlier step.
    pub fn at(&mut self, t: f64) -> Result<Profile, Error> {
        match self.discretisation.locate_time(t)? {
            Some((step, s)) => {
                self.advance_to(step)?;
                Ok(Profile::within_step(&self.discretisation, &self.stages, (step, s)))
            }
            None if self.taken == 0 => Ok(Profile::new(&self.discretisation, self.stages.state().to_vec())),
            None => Err(Error::invalid_argument("t", "= 0 lies before the present step")),
        }
    }

    /// Takes steps until step `step`, counted from 0, is the present one.
    pub(crate) fn advance_to(&mut self, step: usize) -> Result<(), Error> {
        if step + 1 < self.taken || step >= self.discretisation.steps() {
            return Err(Error::invalid_argument("t", "lies outside the steps that are still to be taken"));
        }
        if step < self.taken {
            return Ok(());
        }
        while self.taken <= step {
            self.advance()?;
        }
        // What is once not finite stays so, so one look after many steps is enough.
        if largest(self.stages.state()).is_finite() {
            Ok(())
        } else {
            Err(self.breakdown(CorrectionFailure::NotFinite, step))
        }
    }

    /// A of a stationary problem.
    pub(crate) fn operator(&self) -> &Operator {
        &self.solver.operator
    }

    /// Once a stationary problem is solved: its solution for another load, and zero at the ends that are fixed.
    pub(crate) fn respond(&mut self, load: &[f64]) -> Result<Vec<f64>, Error> {
        let is_stable = self.discretisation.is_stable();
        let space = self.discretisation.space();
        if is_stable && self.solver.operator.pairs.is_empty() {
            // The factors hold all of it, and give the few digits that are needed.
            let mut response = vec![0.0; load.len()];
            self.solver.solve([(load, &[1.0][..])].into_iter(), |_| [0.0; 2]);
            self.solver.read(&mut &mut response[..]);
            return Ok(response);
        }
        let mut coupled = Coupled::new(load.len(), 1);
        coupled.rhs.copy_from_slice(load);
        space.constraints.write(&mut coupled.rhs, [0.0; 2]);
        let (dg, mass) = (self.discretisation.dg(), self.scheme.mass());
        let system = StageSystem { space, dg, mass, operators: &[], rate: 0.0, options: CorrectionOptions::ROUGH };
        coupled.solve(&system, &mut self.solver, 0.0).map_err(|failure| self.breakdown(failure, 0))?;
        Ok(coupled.increments)
    }

    fn breakdown(&self, failure: CorrectionFailure, step: usize) -> Error {
        let t = self.discretisation.times()[step + 1];
        Error::Unsolvable(match (self.discretisation.problem().end_time, failure) {
            (Some(_), CorrectionFailure::NotConverged(_)) if !self.operators.is_empty() => {
                format!("the coefficients change too much within the step before t = {t:.4}; take more steps")
            }
            (Some(_), _) => format!("{failure} by t = {t:.4}"),
            (None, _) => failure.to_string(),
        })
    }

    fn advance(&mut self) -> Result<(), Error> {
        let start = self.discretisation.times()[self.taken];
        let tau = self.discretisation.time_steps().lengths[self.taken];
        let rule = &self.discretisation.dg().rule;
        let read_over = if self.stops_short { tau - SHORT * (start + tau) } else { tau };
        self.scheme.set_step(start, read_over)?;
        let present = self.discretisation.space().constraints.read(self.stages.state());
        let mut boundary = Increments::default();
        for (stage, s) in rule.points.iter().enumerate() {
            let wanted = self.discretisation.equation().boundary_values(start + read_over * s)?;
            boundary[stage] = [0, 1].map(|end| wanted[end] - present[end]);
            if let Some(operator) = self.operators.get_mut(stage) {
                self.scheme.assemble(start + read_over * s, operator)?;
                self.solver.work.assemblies += 1;
            }
        }
        let rate = if tau > 0.0 { tau.recip() } else { 0.0 };
        if self.solver.rate != Some(rate) {
            if !self.operators.is_empty() {
                self.solver.operator.set_to_mean(&self.operators, &rule.weights);
            }
            self.solver.factor(self.scheme.mass(), rate);
        }
        let mut outcome = self.solve_step(rate, &boundary);
        if outcome.is_err() && self.factor_whole(rate) {
            outcome = self.solve_step(rate, &boundary);
        }
        outcome.map_err(|failure| self.breakdown(failure, self.taken))?;
        self.taken += 1;
        Ok(())
    }

    /// Where the iteration cannot supply the shifts, they join the factors, if that is not too large. Says if they did.
    fn factor_whole(&mut self, rate: f64) -> bool {
        let space = self.discretisation.space();
        let Some(whole) = Structure::whole(space, &self.solver.operator, self.discretisation.dg().stages()) else {
            return false;
        };
        let mut solver = Decoupled::new(space, whole, self.discretisation.dg());
        solver.operator = std::mem::take(&mut self.solver.operator);
        solver.work = self.solver.work;
        solver.factor(self.scheme.mass(), rate);
        self.solver = solver;
        true
    }

    fn solve_step(&mut self, rate: f64, boundary: &Increments) -> Result<(), CorrectionFailure> {
        let Some(coupled) = &mut self.coupled else {
            self.solve_decoupled(boundary);
            return Ok(());
        };
        let space = self.discretisation.space();
        let load = self.scheme.load();
        let state = self.stages.state();
        for (stage, rhs) in coupled.rhs.chunks_exact_mut(state.len()).enumerate() {
            rhs.copy_from_slice(&load.steady);
            for term in load.terms.iter().filter(|term| term.factors[stage] != 0.0) {
                add_multiple(rhs, term.factors[stage], &term.vector);
            }
            self.operators.get(stage).unwrap_or(&self.solver.operator).subtract(space.numbering.k, state, rhs);
            space.constraints.write(rhs, boundary[stage]);
        }
        let options = if space.is_periodic {
            CorrectionOptions::PAPERS_CLASS
        } else if rate == 0.0 && self.solver.operator.pairs.is_empty() {
            CorrectionOptions::WHOLE
        } else {
            CorrectionOptions::GENERAL
        };
        let system = StageSystem {
            space,
            dg: self.discretisation.dg(),
            mass: self.scheme.mass(),
            operators: &self.operators,
            rate,
            options,
        };
        let corrections = coupled.solve(&system, &mut self.solver, largest(state))?;
        if corrections > STALE_CORRECTIONS && !self.operators.is_empty() {
            self.solver.rate = None;
        }
        self.stages.push(&coupled.increments);
        Ok(())
    }

    fn solve_decoupled(&mut self, boundary: &Increments) {
        let load = self.scheme.load();
        self.residual.copy_from_slice(&load.steady);
        self.solver.operator.subtract(self.discretisation.k(), self.stages.state(), &mut self.residual);
        let at_all_stages = (&self.residual[..], &[1.0; MAX_Q + 1][..]);
        let terms = load.terms.iter().map(|term| (&term.vector[..], &term.factors[..]));
        self.solver.solve([at_all_stages].into_iter().chain(terms), |stage| boundary[stage]);
        self.solver.read(&mut self.stages);
    }
}

/// Whether one decoupled solve may lose digits.
fn is_delicate(discretisation: &Discretisation) -> bool {
    let mesh = discretisation.mesh();
    let scale = discretisation.layers().iter().map(|layer| layer.scale).fold(0.0, f64::max);
    !discretisation.is_papers_class()
        || discretisation.problem().end_time.is_none()
        || discretisation.q() >= ILL_CONDITIONED_Q
        || discretisation.survey().min_a <= 0.0
        || (0..mesh.cells()).any(|cell| mesh.width(cell) < THIN_CELL * scale)
}

fn initial_state(
    discretisation: &Discretisation,
    scheme: &dyn Scheme,
    structure: Structure,
) -> Result<Vec<f64>, Error> {
    let equation = discretisation.equation();
    let space = discretisation.space();
    if equation.end_time.is_none() || equation.initial().is_zero() {
        return Ok(vec![0.0; space.numbering.size()]);
    }
    let mut state = scheme.initial_load()?;
    // The steps do not depend on these two values, so an undefined one may be zero.
    let at_ends = equation.domain.map(|x| equation.initial().value(x.into(), 0.0));
    space.constraints.write(&mut state, at_ends.map(|u| if u.is_finite() { u } else { 0.0 }));

    let mut factorisation = Factorisation::new(space, structure);
    factorisation.factor(0.0, scheme.mass(), scheme.mass());
    factorisation.solve(scheme.mass(), &mut state);
    Ok(state)
}
