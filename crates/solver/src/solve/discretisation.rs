//! A problem and a method, with every default filled in and both meshes built.

use super::cost::Size;
use crate::backend::collocation::{Collocated, Trajectory};
use crate::backend::general::{History, Pilot, check_for_differences};
use crate::fem::{Beta, Dg, Space, TimeSteps};
use crate::layers::{Analysis, Layers};
use crate::mesh::Grading;
use crate::model::{CompiledModel, LinearEquation, Model};
use crate::numerics::grid;
use crate::{Error, Key, Layer, Mesh, MeshKind, Method, Point, Problem, SchemeKind, Spectrum, Survey};
use std::sync::Arc;

/// All that is fixed before a solve. It is cheap to clone.
#[derive(Clone, Debug)]
pub struct Discretisation(Arc<Parts>);

#[derive(Debug)]
struct Parts {
    problem: Problem,
    method: Method,
    analysis: Analysis,
    space: Arc<Space>,
    dg: &'static Dg,
    steps: TimeSteps,
    size: Size,
    operations: f64,
    /// For a problem that is not plain.
    pilot: Option<Arc<Pilot>>,
    /// Where Newton's method solves it: such a problem, or a method that the linear solver lacks.
    compiled: Option<Arc<CompiledModel>>,
    /// Where the pilot was adapted: the solution, since each of its steps has its own mesh.
    solved: Option<Arc<History>>,
    /// For a problem that is collocated, in the place of those three: a pair of solutions, and which of the two this is.
    collocated: Option<(Arc<Collocated>, Option<usize>)>,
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

    /// That of the first or the second solution of a pilot's pair. Its mesh has the nodes of all steps.
    pub(crate) fn of_pilot(problem: &Problem, pilot: &Arc<Pilot>, which: usize) -> Result<Self, Error> {
        let history = pilot.pair.histories[which].clone();
        let method = Method { k: history.layout(0).k, q: Some(history.q()), ..Method::default() };
        let analysis = pilot.analysis();
        let beta = Beta::of(method.weight, &analysis)?;

        let mesh = pilot.pair.finest.with_points(analysis.layers.points.clone());
        let size = Size {
            cells: mesh.cells(),
            k: method.k,
            stages: history.q() + 1,
            steps: history.steps(),
            periods: 1,
            is_general: true,
            unequal_steps: true,
        };
        Ok(Self(Arc::new(Parts {
            space: Arc::new(Space::new(&analysis, mesh, method.k, beta, true)),
            dg: Dg::of(history.q(), false),
            problem: problem.clone(),
            analysis,
            steps: TimeSteps::new(history.times.clone()),
            operations: 0.0,
            pilot: Some(pilot.clone()),
            compiled: Some(pilot.compiled.clone()),
            solved: Some(history),
            collocated: None,
            method,
            size,
        })))
    }

    /// That of the higher or the lower solution of a collocated pair.
    pub(crate) fn of_collocated(problem: &Problem, collocated: &Arc<Collocated>, which: usize) -> Result<Self, Error> {
        let trajectory = &collocated.pair.solutions[which];
        let (k, q, analysis) = (trajectory.degree(), trajectory.q(), collocated.analysis());
        let method = Method { k, q: Some(q), scheme: SchemeKind::Collocation, ..Method::default() };
        let mesh = Mesh::of_distinct_nodes(collocated.mesh.nodes(), analysis.layers.points.clone());
        let size = Size {
            cells: mesh.cells(),
            k,
            stages: q + 1,
            steps: trajectory.times.len() - 1,
            periods: 1,
            is_general: true,
            unequal_steps: true,
        };
        Ok(Self(Arc::new(Parts {
            space: Arc::new(Space::new(&analysis, mesh, k, Beta::of(method.weight, &analysis)?, true)),
            dg: Dg::of(q, false),
            problem: problem.solved_on(analysis.model.domain),
            steps: TimeSteps::new(trajectory.times.clone()),
            operations: 0.0,
            pilot: None,
            compiled: None,
            solved: None,
            collocated: Some((collocated.clone(), Some(which))),
            analysis,
            method,
            size,
        })))
    }

    pub(crate) fn collocated(&self) -> Option<&Arc<Collocated>> {
        self.0.collocated.as_ref().map(|(own, _)| own)
    }

    /// The solution, where this is of a collocated pair.
    pub(crate) fn trajectory(&self) -> Option<&Arc<Trajectory>> {
        let (own, which) = self.0.collocated.as_ref()?;
        Some(&own.pair.solutions[(*which)?])
    }

    /// Whether the tuned kernel solves it.
    pub(crate) fn is_tuned(&self) -> bool {
        self.0.compiled.is_none() && self.0.collocated.is_none()
    }

    /// The part of the domain where something happens. That is all of it, unless an end is infinite.
    pub fn window(&self) -> [f64; 2] {
        self.collocated().map_or(self.problem().domain, |own| own.observed.window)
    }

    /// Of an eigenvalue problem: the eigenvalues around that of its mode.
    pub fn spectrum(&self) -> Option<&Spectrum> {
        self.collocated()?.spectrum.as_ref()
    }

    /// `x` on the anchor of its nearest layer point. It must lie in the domain, which goes on beyond a cut.
    pub fn place(&self, x: Point) -> Result<Point, Error> {
        if self.within_the_cut(x).1 == 0.0 { self.mesh().anchored(x) } else { Ok(x) }
    }

    /// A place beyond a cut as that cut, and its distance from there.
    pub(crate) fn within_the_cut(&self, x: Point) -> (Point, f64) {
        let model = self.model();
        let is_beyond = |&end: &usize| {
            model.mixed.as_ref().is_some_and(|own| own.is_unbounded[end])
                && [-1.0, 1.0][end] * (x.rounded() - model.domain[end]) > 0.0
        };
        (0..2).find(is_beyond).map_or((x, 0.0), |end| (model.domain[end].into(), x.rounded() - model.domain[end]))
    }

    pub(crate) fn pilot(&self) -> Option<&Arc<Pilot>> {
        self.0.pilot.as_ref()
    }

    pub(crate) fn compiled(&self) -> Option<&CompiledModel> {
        self.0.compiled.as_deref()
    }

    pub(crate) fn solved(&self) -> Option<&Arc<History>> {
        self.0.solved.as_ref()
    }

    /// For a nonlinear stationary problem: the rest of the sentence "Newton's method started from".
    pub fn start(&self) -> Option<&str> {
        self.collocated().map(|own| &own.start).or(self.pilot().map(|own| &own.start))?.as_deref()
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
