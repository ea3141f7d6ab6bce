//! A problem and a method, with every default filled in and both meshes built.

use super::cost::Size;
use crate::backend::collocation::Collocated;
use crate::backend::general::{History, Pilot, check_for_differences};
use crate::fem::{Beta, Dg, Space, TimeSteps};
use crate::layers::{Analysis, Layers};
use crate::mesh::Grading;
use crate::model::{CompiledModel, LinearEquation, Model};
use crate::numerics::grid;
use crate::{Error, Key, Layer, Mesh, MeshKind, Method, Point, Problem, Survey};
use std::sync::Arc;

/// All that is fixed before a solve. It is cheap to clone.
#[derive(Clone, Debug)]
pub struct Discretisation(pub(super) Arc<Parts>);

#[derive(Debug)]
pub(super) struct Parts {
    pub problem: Problem,
    pub method: Method,
    pub analysis: Analysis,
    pub space: Arc<Space>,
    pub dg: &'static Dg,
    pub steps: TimeSteps,
    pub size: Size,
    pub operations: f64,
    /// For a problem that is not plain.
    pub pilot: Option<Arc<Pilot>>,
    /// Where Newton's method solves it: such a problem, or a method that the linear solver lacks.
    pub compiled: Option<Arc<CompiledModel>>,
    /// Where the pilot was adapted: the solution, since each of its steps has its own mesh.
    pub solved: Option<Arc<History>>,
    /// For a problem that is collocated, in the place of those three: a pair of solutions, and which of the two this is.
    pub collocated: Option<(Arc<Collocated>, Option<usize>)>,
}

/// The layers of a problem, which is checked first. One that is not plain is solved roughly for them.
pub(crate) fn analyse(problem: &Problem, alpha: Option<f64>) -> Result<Analysis, Error> {
    if let Some(equation) = LinearEquation::of(&problem.checked_model()?) {
        return Analysis::new(problem, equation, alpha);
    }
    if alpha.is_some() {
        return Err(Error::invalid(
            Key::Alpha,
            "is for one linear equation with no delay; scale the layers with sigma",
        ));
    }
    Ok(if problem.is_collocated() { Collocated::rough(problem)?.analysis() } else { Pilot::of(problem)?.analysis() })
}

/// About so many equal steps, of which one ends at each of `stops`. The last of those is the end time.
fn landing_on(stops: &[f64], steps: usize) -> Vec<f64> {
    let end = stops[stops.len() - 1];
    let mut times = vec![0.0];
    for &stop in stops {
        let from = times[times.len() - 1];
        times.extend(grid([from, stop], (((stop - from) / end * steps as f64).round() as usize).max(1)).skip(1));
    }
    times
}

impl Discretisation {
    /// Checks all settings and the estimated cost, and builds the meshes. A problem that is not
    /// [plain](Problem::is_plain) is solved roughly first, to find its layers.
    pub fn new(problem: &Problem, method: &Method) -> Result<Self, Error> {
        method.check()?;
        let method = &method.for_problem(problem)?;
        let analysis = analyse(problem, method.alpha)?;
        let for_mesh = analysis.layers.changed(|layer| {
            let factor = method.mesh_eps.map_or(1.0, |eps| (eps / problem.eps).powf(layer.eps_power));
            Layer { width: factor * layer.width, scale: factor * layer.scale, ..layer }
        });
        let grading = (method.mesh.family().grading)(&for_mesh, &method.request(problem));
        let times = match problem.end_time {
            Some(end) => {
                let cells =
                    if method.mesh == MeshKind::Spectral { method.cells } else { grading.total_cells(&for_mesh) };
                let steps = method.steps.unwrap_or((cells / 4).max(1));
                let r = if method.grades_corners(problem) { method.grading_exponents().0 } else { 1.0 };
                if problem.delays().is_empty() {
                    (0..=steps).map(|m| end * (m as f64 / steps as f64).powf(r)).collect()
                } else {
                    landing_on(&analysis.model.stops(&[]), steps)
                }
            }
            None => vec![0.0; 2],
        };
        Self::build(problem, method.clone(), analysis, &for_mesh, grading.as_ref(), times)
    }

    pub(crate) fn build(
        problem: &Problem,
        method: Method,
        analysis: Analysis,
        for_mesh: &Layers,
        grading: &dyn Grading,
        times: Vec<f64>,
    ) -> Result<Self, Error> {
        let beta = Beta::of(method.weight, &analysis)?;

        let q = problem.end_time.map_or(0, |_| method.time_degree());
        let steps = TimeSteps::new(times);
        let size = Size {
            cells: grading.total_cells(for_mesh),
            k: method.degree(),
            stages: q + 1,
            steps: steps.lengths.len(),
            periods: analysis.layers.periods(),
            is_general: !analysis.is_papers_class,
            unequal_steps: !steps.are_equal(),
        };
        let collocated = problem.is_collocated().then(|| Collocated::rough(problem)).transpose()?;
        let pilot = if problem.is_plain() || collocated.is_some() { None } else { Some(Pilot::of(problem)?) };
        let compiled = match &pilot {
            Some(pilot) => Some(pilot.compiled.clone()),
            None => {
                (!method.is_tuned() && collocated.is_none()).then(|| CompiledModel::new(analysis.model.clone()).into())
            }
        };
        compiled.as_ref().map_or(Ok(()), |compiled| check_for_differences(&compiled.model, method.scheme))?;
        let operations = size.check_either(&analysis, compiled.as_deref())?;
        let mesh = Mesh::new(for_mesh, grading);
        Ok(Self(Arc::new(Parts {
            space: Arc::new(Space::new(&analysis, mesh, size.k, beta, grading.is_adapted())),
            dg: Dg::of(q, method.as_published),
            problem: if collocated.is_some() { problem.solved_on(analysis.model.domain) } else { problem.clone() },
            collocated: collocated.map(|own| (own, None)),
            analysis,
            method,
            steps,
            size,
            operations,
            pilot,
            compiled,
            solved: None,
        })))
    }

    /// The same method with each cell and each step in two halves, as the two-mesh principle needs it.
    pub fn halved(&self) -> Result<Self, Error> {
        self.with_halved(true, true)
    }

    /// The same method with each cell in two halves.
    pub fn halved_in_space(&self) -> Result<Self, Error> {
        self.with_halved(true, false)
    }

    /// The same method with each step in two halves.
    pub fn halved_in_time(&self) -> Result<Self, Error> {
        self.with_halved(false, true)
    }

    fn with_halved(&self, cells: bool, steps: bool) -> Result<Self, Error> {
        let own = &*self.0;
        let mut times = own.steps.times.clone();
        if steps && own.problem.end_time.is_some() {
            times = times.windows(2).flat_map(|pair| [pair[0].midpoint(pair[1]), pair[1]]).collect();
            times.insert(0, 0.0);
        }
        let Space { mesh, beta, is_adapted, .. } = &*own.space;
        let mesh = if cells { mesh.halved() } else { mesh.clone() };
        let size = Size { cells: mesh.cells(), steps: times.len() - 1, ..own.size };
        let operations = size.check_either(&own.analysis, own.compiled.as_deref())?;
        Ok(Self(Arc::new(Parts {
            space: Arc::new(Space::new(&own.analysis, mesh, size.k, beta.clone(), *is_adapted)),
            dg: Dg::of(self.q(), own.method.as_published),
            steps: TimeSteps::new(times),
            problem: own.problem.clone(),
            method: own.method.clone(),
            analysis: own.analysis.clone(),
            pilot: own.pilot.clone(),
            compiled: own.compiled.clone(),
            solved: None,
            collocated: own.collocated.clone().map(|(pair, _)| (pair, None)),
            size,
            operations,
        })))
    }

    /// Whether the tuned kernel solves it.
    pub(crate) fn is_tuned(&self) -> bool {
        self.0.compiled.is_none() && self.0.collocated.is_none()
    }

    pub(crate) fn compiled(&self) -> Option<&CompiledModel> {
        self.0.compiled.as_deref()
    }

    /// Whether a layer moves as time passes. Only an adapted mesh of a problem that is not plain follows it.
    pub fn has_moving_front(&self) -> bool {
        self.pilot().map_or_else(|| self.problem().carries_a_front(), |pilot| pilot.shape.has_front)
    }

    /// Whether it has an interior layer that was found in the solution at the end time, and may be elsewhere before.
    pub fn has_layer_of_end_time(&self) -> bool {
        let is_found =
            |layer: &Layer| self.pilot().is_some_and(|own| !own.pair.finest.layer_points().contains(&layer.point));
        self.problem().end_time.is_some() && self.layers().iter().any(is_found)
    }

    /// The least factor of an unknown's second derivative.
    pub(crate) fn diffusion(&self, unknown: usize) -> f64 {
        let observed =
            self.collocated().map(|own| &own.observed.diffusions).or(self.pilot().map(|own| &own.shape.diffusions));
        observed.map_or(self.survey().min_diffusion, |all| all[unknown])
    }

    /// The problem that it solves. An infinite end of that is at its cut here, and an unknown one where it was found.
    pub fn problem(&self) -> &Problem {
        &self.0.problem
    }

    /// The method as it was asked for.
    pub fn method(&self) -> &Method {
        &self.0.method
    }

    /// Bounds on the coefficients.
    pub fn survey(&self) -> &Survey {
        &self.0.analysis.survey
    }

    /// The layers of the problem, from left to right.
    pub fn layers(&self) -> &[Layer] {
        &self.0.analysis.layers.list
    }

    /// Whether the equation is of the paper's class, however it was given. It then has the paper's meshes and the tuned
    /// solver.
    pub fn is_papers_class(&self) -> bool {
        self.space().is_periodic
    }

    /// Whether its cells, steps and degrees were chosen for a tolerance. Its method then gives only the degrees.
    pub fn is_adapted(&self) -> bool {
        self.space().is_adapted
    }

    /// The mesh in space. Where it changes from step to step, this has the nodes of all steps.
    pub fn mesh(&self) -> &Mesh {
        &self.space().mesh
    }

    /// The degree in space.
    pub fn k(&self) -> usize {
        self.0.size.k
    }

    /// The degree in time; 0 for a stationary problem.
    pub fn q(&self) -> usize {
        self.dg().stages() - 1
    }

    /// α, with its default filled in.
    pub fn alpha(&self) -> f64 {
        self.0.analysis.alpha
    }

    /// The ends of the steps, from 0 to T. A stationary problem has one step, from 0 to 0.
    pub fn times(&self) -> &[f64] {
        &self.0.steps.times
    }

    /// M.
    pub fn steps(&self) -> usize {
        self.0.steps.lengths.len()
    }

    /// The number of unknowns in space and time together.
    pub fn unknowns(&self) -> f64 {
        if let Some(count) = self.solved().map(|own| own.unknowns()).or(self.trajectory().map(|own| own.unknowns())) {
            return count as f64;
        }
        let free = self.space().numbering.size() - self.space().constraints.slots().count();
        let stages = if self.method().scheme.is_differences() { 1 } else { self.q() + 1 };
        (free * self.problem().unknowns().len()) as f64 * stages as f64 * self.steps() as f64
    }

    /// β(x).
    pub fn weight_at(&self, x: Point) -> f64 {
        self.space().beta.value(x)
    }

    /// Whether `other`, of the same problem, has the same discrete equations, whatever its method asked for.
    pub fn is_same_as(&self, other: &Self) -> bool {
        let time_rule = |own: &Self| own.problem().end_time.map(|_| own.method().as_published);
        let settings = |own: &Self| (own.method().scheme, own.k(), own.q(), time_rule(own));
        let nodes = self.mesh().nodes();
        settings(self) == settings(other)
            && self.times() == other.times()
            && nodes == other.mesh().nodes()
            && nodes.iter().all(|&x| self.weight_at(x) == other.weight_at(x))
    }

    /// About how many operations a solve takes.
    pub(crate) fn operations(&self) -> f64 {
        self.0.operations
    }

    pub(crate) fn analysis(&self) -> &Analysis {
        &self.0.analysis
    }

    pub(crate) fn model(&self) -> &Model {
        &self.0.analysis.model
    }

    /// Of a plain problem.
    pub(crate) fn equation(&self) -> &LinearEquation {
        self.0.analysis.equation()
    }

    pub(crate) fn space(&self) -> &Arc<Space> {
        &self.0.space
    }

    pub(crate) fn dg(&self) -> &Dg {
        self.0.dg
    }

    pub(crate) fn time_steps(&self) -> &TimeSteps {
        &self.0.steps
    }

    /// The step that holds `t` and the place in it; at a step's end, the step before. `None` is the initial time.
    pub(crate) fn locate_time(&self, t: f64) -> Result<Option<(usize, f64)>, Error> {
        match self.problem().end_time {
            None => Ok(Some((0, 1.0))),
            Some(_) if self.0.steps.contains(t) => Ok(self.0.steps.locate(t)),
            Some(end) => Err(Error::invalid_argument("t", format!("= {t} is outside the time interval [0, {end}]"))),
        }
    }

    /// Refuses a solution that is too large to keep whole.
    pub(super) fn check_storage(&self) -> Result<(), Error> {
        self.0.size.check_memory(8.0 * self.unknowns())
    }
}
