//! The discretisations of the solutions that a kernel has adapted by itself, and what only those can tell.

use super::cost::Size;
use super::discretisation::{Discretisation, Parts};
use crate::backend::collocation::{Collocated, Trajectory};
use crate::backend::general::{History, Pilot};
use crate::fem::{Beta, Dg, Space, TimeSteps};
use crate::layers::Analysis;
use crate::{Error, Mesh, Method, Point, Problem, SchemeKind, Spectrum};
use std::sync::Arc;

impl Parts {
    /// For a solution that exists already, on a `mesh` with the nodes of all its steps. Its kernel is still to be named.
    fn adapted(problem: Problem, method: Method, analysis: Analysis, mesh: Mesh, times: &[f64]) -> Result<Self, Error> {
        let (k, q) = (method.k, method.time_degree());
        let size = Size {
            cells: mesh.cells(),
            k,
            stages: q + 1,
            steps: times.len() - 1,
            periods: 1,
            is_general: true,
            unequal_steps: true,
        };
        Ok(Self {
            space: Arc::new(Space::new(&analysis, mesh, k, Beta::of(method.weight, &analysis)?, true)),
            dg: Dg::of(q, false),
            steps: TimeSteps::new(times.to_vec()),
            operations: 0.0,
            pilot: None,
            compiled: None,
            solved: None,
            collocated: None,
            problem,
            analysis,
            method,
            size,
        })
    }
}

impl Discretisation {
    /// That of the first or the second solution of a pilot's pair.
    pub(crate) fn of_pilot(problem: &Problem, pilot: &Arc<Pilot>, which: usize) -> Result<Self, Error> {
        let (history, analysis) = (pilot.pair.histories[which].clone(), pilot.analysis());
        let method = Method { k: history.layout(0).k, q: Some(history.q()), ..Method::default() };
        let mesh = pilot.pair.finest.with_points(analysis.layers.points.clone());
        let parts = Parts::adapted(problem.clone(), method, analysis, mesh, &history.times)?;
        Ok(Self(Arc::new(Parts {
            pilot: Some(pilot.clone()),
            compiled: Some(pilot.compiled.clone()),
            solved: Some(history),
            ..parts
        })))
    }

    /// That of the higher or the lower solution of a collocated pair.
    pub(crate) fn of_collocated(problem: &Problem, collocated: &Arc<Collocated>, which: usize) -> Result<Self, Error> {
        let (trajectory, analysis) = (&collocated.pair.solutions[which], collocated.analysis());
        let method = Method {
            k: trajectory.degree(),
            q: Some(trajectory.q()),
            scheme: SchemeKind::Collocation,
            ..Method::default()
        };
        let mesh = Mesh::of_distinct_nodes(collocated.mesh.nodes(), analysis.layers.points.clone());
        let parts =
            Parts::adapted(problem.solved_on(analysis.model.domain), method, analysis, mesh, &trajectory.times)?;
        Ok(Self(Arc::new(Parts { collocated: Some((collocated.clone(), Some(which))), ..parts })))
    }

    pub(crate) fn collocated(&self) -> Option<&Arc<Collocated>> {
        self.0.collocated.as_ref().map(|(own, _)| own)
    }

    /// The solution, where this is of a collocated pair.
    pub(crate) fn trajectory(&self) -> Option<&Arc<Trajectory>> {
        let (own, which) = self.0.collocated.as_ref()?;
        Some(&own.pair.solutions[(*which)?])
    }

    pub(crate) fn pilot(&self) -> Option<&Arc<Pilot>> {
        self.0.pilot.as_ref()
    }

    pub(crate) fn solved(&self) -> Option<&Arc<History>> {
        self.0.solved.as_ref()
    }

    /// For a nonlinear stationary problem: the rest of the sentence "Newton's method started from".
    pub fn start(&self) -> Option<&str> {
        self.collocated().map(|own| &own.start).or(self.pilot().map(|own| &own.start))?.as_deref()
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
}
