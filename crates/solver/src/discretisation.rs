//! A problem and a method, with every default filled in and both meshes built.

use crate::limits::Size;
use crate::mesh::{Grading, Layout};
use crate::quadrature::Quadrature;
use crate::time::Scheme;
use crate::weight::Beta;
use crate::{Error, Mesh, Method, Point, Problem, Survey};
use std::sync::Arc;

/// All that is fixed before a solve. It is cheap to clone.
#[derive(Clone, Debug)]
pub struct Discretisation(Arc<Parts>);

#[derive(Debug)]
struct Parts {
    problem: Problem,
    method: Method,
    survey: Survey,
    alpha: f64,
    mesh: Mesh,
    beta: Beta,
    scheme: Scheme,
    times: Vec<f64>,
    lengths: Vec<f64>,
}

impl Discretisation {
    /// Checks all settings and the estimated cost, and builds the meshes.
    pub fn new(problem: &Problem, method: &Method) -> Result<Self, Error> {
        method.check()?;
        let (survey, layout) = (problem.survey()?, Layout::new(problem)?);
        let alpha = method.alpha.unwrap_or(default_alpha(&survey));
        let (r, mu) = if method.grades_corners(problem) { method.grading_exponents() } else { (1.0, 1.0) };
        let grading = Grading::new(&layout, method, method.mesh_eps.unwrap_or(problem.eps), alpha, mu);
        let cells = total_cells(&layout, &grading);
        let steps = problem.end_time.map_or(1, |_| method.steps.unwrap_or((cells / 4).max(1)));
        let end = problem.end_time.unwrap_or(0.0);
        let times = (0..=steps).map(|m| end * (m as f64 / steps as f64).powf(r)).collect();
        Self::assemble(problem, method.clone(), (survey, alpha), (layout, grading), times)
    }

    pub(crate) fn assemble(
        problem: &Problem,
        method: Method,
        (survey, alpha): (Survey, f64),
        (layout, grading): (Layout, Grading),
        times: Vec<f64>,
    ) -> Result<Self, Error> {
        let q = problem.end_time.map_or(0, |_| method.time_degree());
        let (cells, steps, periods) = (total_cells(&layout, &grading), times.len() - 1, layout.periods());
        let lengths = step_lengths(&times);
        let unequal_steps = lengths.iter().any(|&length| length != lengths[0]);
        Size { cells, k: method.k, stages: q + 1, steps, periods, unequal_steps }.check(problem)?;
        Ok(Self(Arc::new(Parts {
            beta: Beta::new(method.weight, &layout.points, problem.eps, alpha),
            mesh: Mesh::new(layout, grading),
            scheme: Scheme::new(q, method.as_published),
            problem: problem.clone(),
            method,
            survey,
            alpha,
            times,
            lengths,
        })))
    }

    pub fn problem(&self) -> &Problem {
        &self.0.problem
    }

    /// The method as it was asked for.
    pub fn method(&self) -> &Method {
        &self.0.method
    }

    pub fn survey(&self) -> &Survey {
        &self.0.survey
    }

    pub fn mesh(&self) -> &Mesh {
        &self.0.mesh
    }

    pub fn k(&self) -> usize {
        self.0.method.k
    }

    /// 0 for a stationary problem.
    pub fn q(&self) -> usize {
        self.0.scheme.stages() - 1
    }

    pub fn alpha(&self) -> f64 {
        self.0.alpha
    }

    /// The ends of the steps, from 0 to T. A stationary problem has one step, from 0 to 0.
    pub fn times(&self) -> &[f64] {
        &self.0.times
    }

    pub fn steps(&self) -> usize {
        self.0.times.len() - 1
    }

    /// The number of unknowns in space and time together.
    pub fn unknowns(&self) -> f64 {
        (self.space_unknowns() - 2) as f64 * (self.q() + 1) as f64 * self.steps() as f64
    }

    /// β(x).
    pub fn weight_at(&self, x: Point) -> f64 {
        self.0.beta.at(self.0.beta.segment(x), x).0
    }

    /// The length of a global vector, with the two boundary nodes.
    pub(crate) fn space_unknowns(&self) -> usize {
        self.mesh().cells() * self.k() + 1
    }

    /// How many cells the shift reaches back, where there is a shift term.
    pub(crate) fn shift_cells(&self) -> Option<usize> {
        (!self.problem().b.is_zero()).then_some(self.mesh().period_cells)
    }

    /// The start and length of a step.
    pub(crate) fn step(&self, step: usize) -> (f64, f64) {
        (self.0.times[step], self.0.lengths[step])
    }

    pub(crate) fn load_times(&self) -> impl Iterator<Item = f64> {
        (0..self.steps())
            .map(|step| self.step(step))
            .flat_map(|(start, tau)| self.scheme().load_points.iter().map(move |s| start + tau * s))
    }

    pub(crate) fn scheme(&self) -> &Scheme {
        &self.0.scheme
    }

    pub(crate) fn beta(&self) -> &Beta {
        &self.0.beta
    }

    pub(crate) fn quadrature(&self) -> Quadrature {
        let Problem { a, b, f, history, initial, .. } = self.problem();
        let layers_in_data = [a, b, f, history, initial].iter().any(|datum| datum.uses_name("eps"));
        Quadrature::new(self.beta(), self.mesh().intervals(), self.k(), self.k() + 2, layers_in_data)
    }

    /// Refuses a solution that is too large to keep whole.
    pub(crate) fn check_storage(&self) -> Result<(), Error> {
        let (cells, k, stages, steps) = (self.mesh().cells(), self.k(), self.q() + 1, self.steps());
        Size { cells, k, stages, steps, periods: 1, unequal_steps: false }.check_memory(8.0 * self.unknowns())
    }
}

pub(crate) fn default_alpha(survey: &Survey) -> f64 {
    // A minimum that is zero but for rounding must not stretch the layers over the whole domain.
    if survey.min_a > 1e-12 * survey.max_a && survey.min_a > 1e-100 { survey.min_a.sqrt() } else { 1.0 }
}

fn total_cells(layout: &Layout, grading: &Grading) -> usize {
    layout.lengths().map(|length| grading.cells(length)).fold(0, usize::saturating_add)
}

/// Steps that are equal but for rounding get the very same length, so that they share their factors.
fn step_lengths(times: &[f64]) -> Vec<f64> {
    let mut length = f64::INFINITY;
    let next = |pair: &[f64]| {
        if (pair[1] - pair[0] - length).abs() > 4.0 * f64::EPSILON * pair[1] {
            length = pair[1] - pair[0];
        }
        length
    };
    times.windows(2).map(next).collect()
}
