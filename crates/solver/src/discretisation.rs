//! A problem and a method, with every default filled in and both meshes built.

use crate::limits::Size;
use crate::mesh::{Grading, Layout, geometric};
use crate::quadrature::Quadrature;
use crate::time::Scheme;
use crate::weight::Beta;
use crate::{Error, Mesh, Method, Point, Problem, Survey};
use std::sync::Arc;

/// The references, from coarse to fine: k, q, the growth of cells away from a layer point, and the first step as a
/// share of the problem's time scale.
const REFERENCES: [(usize, usize, f64, f64); 6] = [
    (4, 3, 2.0, 1e-4),
    (6, 4, 2.0, 1e-6),
    (8, 6, 1.8, 1e-8),
    (10, 7, 1.6, 1e-10),
    (10, 8, 1.4, 1e-11),
    (10, 9, 1.27, 1e-12),
];
/// A reference follows at most this many jumps or kinks of the data, in space and in time each.
const FOLLOWED_SWITCHES: usize = 16;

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
    equal_steps: bool,
}

impl Discretisation {
    /// The number of levels of [`Self::reference`].
    pub const REFERENCE_LEVELS: usize = REFERENCES.len();

    /// Checks all settings and the estimated cost, and builds the meshes.
    pub fn new(problem: &Problem, method: &Method) -> Result<Self, Error> {
        method.check()?;
        let (survey, layout) = (problem.survey()?, Layout::new(problem)?);
        let alpha = method.alpha.unwrap_or(default_alpha(&survey));
        let is_graded = method.corner_grading && method.mesh.is_s_type() && problem.end_time.is_some();
        let (r, mu) = if is_graded { method.grading_exponents() } else { (1.0, 1.0) };
        let grading = Grading::new(&layout, method, method.mesh_eps.unwrap_or(problem.eps), alpha, mu);
        let cells = total_cells(&layout, &grading);
        let steps = problem.end_time.map_or(1, |_| method.steps.unwrap_or((cells / 4).max(1)));
        let end = problem.end_time.unwrap_or(0.0);
        let times = (0..=steps).map(|m| end * (m as f64 / steps as f64).powf(r)).collect();
        Self::assemble(problem, method.clone(), (survey, alpha), (layout, grading), times, r == 1.0)
    }

    /// A discretisation for references, whatever mesh is studied: high degrees on cells and steps that shrink
    /// geometrically towards every corner and every jump or kink of the data. Each level is finer in all respects.
    pub fn reference(problem: &Problem, level: usize) -> Result<Self, Error> {
        let &(k, q, growth, depth) =
            REFERENCES.get(level).ok_or_else(|| Error::invalid("level", "is beyond the finest reference"))?;
        let survey = problem.survey()?;
        let mut refined = problem.clone();
        refined.layer_points.extend(problem.unrefined_switches().iter().take(FOLLOWED_SWITCHES).map(|switch| switch.1));
        let layout = Layout::new(&refined).or_else(|_| Layout::new(problem))?;

        // A jump in a corner costs the triple norm t^(1/4), against t^(5/4) for a kink.
        let depth = if problem.jumps_in_a_corner() { depth * depth } else { depth };
        let end = problem.end_time.unwrap_or(0.0);
        let reaction_time = survey.max_a.abs().max(survey.min_a.abs()).recip();
        let time_scale = problem.end_time.map_or(reaction_time, |end| end.min(reaction_time));
        let (alpha, parts) = (default_alpha(&survey), f64::from(4 << level));
        let first = (problem.eps * time_scale.sqrt()).min(problem.length()) * depth.sqrt();
        let grading =
            Grading::Geometric { first, growth, layer: problem.eps / alpha, widest: 0.5 * problem.length() / parts };

        let mut times = vec![0.0];
        for stop in problem.time_switches().into_iter().take(FOLLOWED_SWITCHES).chain(problem.end_time) {
            let start = times[times.len() - 1];
            let first = (depth * time_scale).max(1e3 * f64::EPSILON * start);
            let offsets = geometric(first, stop - start, end / parts, |_| growth * growth);
            times.extend(offsets[1..offsets.len() - 1].iter().map(|offset| start + offset).chain([stop]));
        }
        times.resize(times.len().max(2), 0.0);
        Self::assemble(
            problem,
            Method { k, q: Some(q), ..Method::default() },
            (survey, alpha),
            (layout, grading),
            times,
            false,
        )
    }

    fn assemble(
        problem: &Problem,
        method: Method,
        (survey, alpha): (Survey, f64),
        (layout, grading): (Layout, Grading),
        times: Vec<f64>,
        equal_steps: bool,
    ) -> Result<Self, Error> {
        let q = problem.end_time.map_or(0, |_| method.time_degree());
        let (cells, steps, periods) = (total_cells(&layout, &grading), times.len() - 1, layout.periods());
        Size { cells, k: method.k, stages: q + 1, steps, periods, unequal_steps: !equal_steps }.check(problem)?;
        Ok(Self(Arc::new(Parts {
            beta: Beta::new(method.weight, &layout.points, problem.eps, alpha),
            mesh: Mesh::new(layout, grading),
            scheme: Scheme::new(q, method.as_published),
            problem: problem.clone(),
            method,
            survey,
            alpha,
            times,
            equal_steps,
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

    /// The start and length of a step. Equal steps have the very same length, so that they share their factors.
    pub(crate) fn step(&self, step: usize) -> (f64, f64) {
        let times = self.times();
        (times[step], if self.0.equal_steps { times[1] } else { times[step + 1] - times[step] })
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

fn default_alpha(survey: &Survey) -> f64 {
    // A minimum that is zero but for rounding must not stretch the layers over the whole domain.
    if survey.min_a > 1e-12 * survey.max_a && survey.min_a > 1e-100 { survey.min_a.sqrt() } else { 1.0 }
}

fn total_cells(layout: &Layout, grading: &Grading) -> usize {
    layout.lengths().map(|length| grading.cells(length)).fold(0, usize::saturating_add)
}
