//! Time stepping. The stationary problem is one step of one stage with 1/τ = 0.

mod coupled;
mod decoupled;
mod scheme;
mod stages;

pub(crate) use coupled::largest;
pub(crate) use scheme::Scheme;
pub(crate) use stages::Stages;

use crate::limits::MAX_Q;
use crate::linear::Factorisation;
use crate::load::{Load, integrate};
use crate::operator::{Assembler, Operator};
use crate::quadrature::Quadrature;
use crate::{Discretisation, Error};
use coupled::{Coupled, System};
use decoupled::Decoupled;
use layerlab_formula::Sampler;

/// From this q on, the eigenvectors that decouple the stages cost more than three digits.
const ILL_CONDITIONED_Q: usize = 6;
/// Beside a cell this much thinner than ε, the equation of a joint loses digits.
const THIN_CELL: f64 = 1e-5;
/// With varying coefficients, factors are renewed once a step takes more corrections than this.
const STALE_CORRECTIONS: usize = 2;

/// Counts of the expensive operations. Each mode of the decoupled stages counts once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    pub factorisations: usize,
    pub solves: usize,
    pub assemblies: usize,
}

/// Marches through time and keeps only the present step, so its memory does not grow with the number of steps.
pub struct Stepper {
    discretisation: Discretisation,
    quadrature: Quadrature,
    assembler: Assembler,
    mass: Operator,
    load: Load,
    solver: Decoupled,
    /// Present where one decoupled solve is not enough.
    coupled: Option<Coupled>,
    /// The operator at each stage, where the coefficients vary in time.
    operators: Vec<Operator>,
    pub(crate) stages: Stages,
    residual: Vec<f64>,
    pub(crate) taken: usize,
}

impl Stepper {
    pub fn new(discretisation: &Discretisation) -> Result<Self, Error> {
        let (problem, scheme, size) =
            (discretisation.problem(), discretisation.scheme(), discretisation.space_unknowns());
        let quadrature = discretisation.quadrature();
        let (mut assembler, mut solver) =
            (Assembler::new(discretisation, &quadrature), Decoupled::new(discretisation, scheme));
        let varies = problem.coefficients_vary();
        if !varies {
            assembler.assemble(discretisation, &quadrature, 0.0, &mut solver.operator)?;
            solver.work.assemblies += 1;
        }
        let mass = Operator::mass(&quadrature);
        let is_delicate = problem.end_time.is_none()
            || discretisation.q() >= ILL_CONDITIONED_Q
            || discretisation.survey().min_a <= 0.0
            || quadrature.cells.iter().any(|cell| cell.width < THIN_CELL * problem.eps);
        Ok(Self {
            load: Load::new(discretisation, &quadrature)?,
            stages: Stages::new(&initial_projection(discretisation, &quadrature, &mass)?),
            coupled: (varies || is_delicate).then(|| Coupled::new(size, scheme.stages())),
            operators: vec![Operator::default(); if varies { scheme.stages() } else { 0 }],

            residual: vec![0.0; size],
            discretisation: discretisation.clone(),
            taken: 0,
            quadrature,
            assembler,
            mass,
            solver,
        })
    }

    pub fn discretisation(&self) -> &Discretisation {
        &self.discretisation
    }

    pub fn work(&self) -> Work {
        self.solver.work
    }

    /// Takes steps until step `step`, counted from 0, is the present one.
    pub(crate) fn advance_to(&mut self, step: usize) -> Result<(), Error> {
        if step + 1 < self.taken || step >= self.discretisation.steps() {
            return Err(Error::invalid("t", "lies outside the steps that are still to be taken"));
        }
        let is_new = step >= self.taken;
        (self.taken..=step).try_for_each(|_| self.advance())?;
        // What is once not finite stays so, so one look after many steps is enough.
        if is_new && !largest(self.stages.state()).is_finite() { Err(self.breakdown(step)) } else { Ok(()) }
    }

    fn breakdown(&self, step: usize) -> Error {
        let when = self
            .discretisation
            .problem()
            .end_time
            .map_or(String::new(), |_| format!(" by t = {:.4}", self.discretisation.times()[step + 1]));
        Error::Unsolvable(format!("the discrete problem is singular, or its solution overflows{when}"))
    }

    fn advance(&mut self) -> Result<(), Error> {
        let discretisation = self.discretisation.clone();
        let (start, tau) = discretisation.step(self.taken);
        let ends = [self.stages.state()[0], self.stages.state()[self.residual.len() - 1]];
        self.load.set_step(&discretisation, &self.quadrature, start, tau)?;
        let mut boundary = [[0.0; 2]; MAX_Q + 1];
        for (stage, s) in discretisation.scheme().rule.points.iter().enumerate() {
            let [left, right] = discretisation.problem().boundary_values(start + tau * s)?;
            boundary[stage] = [left - ends[0], right - ends[1]];
            if let Some(operator) = self.operators.get_mut(stage) {
                self.assembler.assemble(&discretisation, &self.quadrature, start + tau * s, operator)?;
                self.solver.work.assemblies += 1;
            }
        }
        let rate = if tau > 0.0 { tau.recip() } else { 0.0 };
        if self.solver.rate != Some(rate) {
            self.factor(rate);
        }
        if self.coupled.is_none() {
            self.solve_decoupled(&boundary);
        } else if !self.solve_coupled(rate, &boundary) {
            return Err(self.breakdown(self.taken));
        }
        self.taken += 1;
        Ok(())
    }

    /// With varying coefficients the factors are those of the operator's mean over the step.
    fn factor(&mut self, rate: f64) {
        let mean = &mut self.solver.operator;
        for (stage, (operator, weight)) in
            self.operators.iter().zip(&self.discretisation.scheme().rule.weights).enumerate()
        {
            for (sum, part) in [(&mut mean.local, &operator.local), (&mut mean.shift, &operator.shift)] {
                if stage == 0 {
                    sum.clear();
                    sum.resize(part.len(), 0.0);
                }
                sum.iter_mut().zip(part).for_each(|(sum, entry)| *sum += weight * entry);
            }
        }
        self.solver.factor(&self.mass, rate);
    }

    fn solve_decoupled(&mut self, boundary: &[[f64; 2]]) {
        self.residual.copy_from_slice(&self.load.steady);
        self.solver.subtract(self.stages.state(), &mut self.residual);
        let terms = self.load.terms.iter().map(|term| (&term.vector[..], &term.factors[..]));
        self.solver
            .solve([(&self.residual[..], &[1.0; MAX_Q + 1][..])].into_iter().chain(terms), |stage| boundary[stage]);
        self.solver.read(&mut self.stages);
    }

    fn solve_coupled(&mut self, rate: f64, boundary: &[[f64; 2]]) -> bool {
        let Some(coupled) = &mut self.coupled else { return false };
        let (k, size) = (self.discretisation.k(), self.residual.len());
        for (stage, rhs) in coupled.rhs.chunks_exact_mut(size).enumerate() {
            rhs.copy_from_slice(&self.load.steady);
            for term in self.load.terms.iter().filter(|term| term.factors[stage] != 0.0) {
                rhs.iter_mut().zip(&term.vector).for_each(|(sum, value)| *sum += term.factors[stage] * value);
            }
            self.operators.get(stage).unwrap_or(&self.solver.operator).subtract(k, self.stages.state(), rhs);
            [rhs[0], rhs[size - 1]] = boundary[stage];
        }
        let system =
            System { k, scheme: self.discretisation.scheme(), mass: &self.mass, operators: &self.operators, rate };
        let Some(corrections) = coupled.solve(&system, &mut self.solver, largest(self.stages.state())) else {
            return false;
        };
        if corrections > STALE_CORRECTIONS && !self.operators.is_empty() {
            self.solver.rate = None;
        }
        self.stages.push(&coupled.increments);
        true
    }
}

/// The initial datum enters through the jump term, so it is projected with the weight.
fn initial_projection(
    discretisation: &Discretisation,
    quadrature: &Quadrature,
    mass: &Operator,
) -> Result<Vec<f64>, Error> {
    let (problem, size) = (discretisation.problem(), discretisation.space_unknowns());
    let mut load = vec![0.0; size];
    if problem.end_time.is_none() || problem.initial.is_zero() {
        return Ok(load);
    }
    let mut values = vec![0.0; quadrature.points.len()];
    Sampler::new(&problem.initial, &quadrature.points).sample(0.0, &mut values);
    problem.check_finite("initial", &values, &quadrature.points, 0.0)?;
    integrate(quadrature, 0..quadrature.cells.len(), &values, &mut load);
    // The steps do not depend on these two values, so an undefined one may be zero.
    [load[0], load[size - 1]] =
        problem.domain.map(|x| Some(problem.initial.value(x.into(), 0.0)).filter(|u| u.is_finite()).unwrap_or(0.0));

    let mut factorisation = Factorisation::new(discretisation);
    factorisation.factor(0.0, mass, mass);
    factorisation.solve(mass, &mut load);
    Ok(load)
}
