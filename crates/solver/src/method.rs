//! The settings of a solve.

use crate::limits::{EPS, MAX_K, MAX_Q, MAX_SPECTRAL_K, count_within, within};
use crate::mesh::Request;
use crate::{Cap, Error, Key, MeshKind, Problem, SchemeKind, Weight};
use serde::{Deserialize, Serialize};

const MAX_CELLS: usize = 1_000_000;
/// The balanced weight falls by exp(−k) within a layer's cell, and round-off in its equations grows as much.
const MAX_BALANCED_K: usize = 24;
const MAX_STEPS: usize = 1_000_000;
const SECOND_ORDER_ONLY: &str =
    "is for equations of second order with linear conditions at their two ends; this problem is solved by collocation";

/// The table `[method]` of a problem file. `None` stands for the default named at the field.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Method {
    /// The family of the mesh in space.
    pub mesh: MeshKind,
    /// N, over the whole domain. It is rounded to a count that the mesh can have.
    pub cells: usize,
    /// H of a Durán mesh; it takes the place of `cells`.
    pub duran_h: Option<f64>,
    /// The ε that the mesh is built for. Default: the problem's.
    pub mesh_eps: Option<f64>,
    /// The degree in space.
    pub k: usize,
    /// The degree in time. Default: k − 1.
    pub q: Option<usize>,
    /// M. Default: N/4.
    pub steps: Option<usize>,
    /// β, in the method and in its norms.
    pub weight: Weight,
    /// σ in the transition point. Default: k + 1.
    pub sigma: Option<f64>,
    /// α in the width ε/α of the layers. Default: √(min a), or 1 where a is not positive.
    pub alpha: Option<f64>,
    /// The factor of ‖v‖² in the triple norm.
    pub gamma: f64,
    /// The mesh, load rule and norm rule that reproduce the paper's numbers, in place of those of its text.
    pub as_published: bool,
    /// Graded steps and layer cells, on S-type meshes.
    pub corner_grading: bool,
    /// r in t_m = T(m/M)^r. Default: (q + 1)/1.25 + 0.2.
    pub time_grading: Option<f64>,
    /// μ in φ((2t)^μ/2). Default: k/2.5 + 0.1, at least 1.
    pub space_grading: Option<f64>,
    /// Elements or differences.
    #[serde(default)]
    pub scheme: SchemeKind,
    /// What a Bakhvalov-S mesh does where its layers are wide.
    #[serde(default)]
    pub cap: Cap,
}

impl Default for Method {
    fn default() -> Self {
        Self {
            mesh: MeshKind::BakhvalovS,
            cells: 64,
            duran_h: None,
            mesh_eps: None,
            k: 2,
            q: None,
            steps: None,
            weight: Weight::Energy,
            sigma: None,
            alpha: None,
            gamma: 1.0,
            as_published: false,
            corner_grading: false,
            time_grading: None,
            space_grading: None,
            scheme: SchemeKind::Galerkin,
            cap: Cap::Uniform,
        }
    }
}

impl Method {
    /// Refuses settings outside their ranges.
    pub fn check(&self) -> Result<(), Error> {
        count_within(Key::Cells, Some(self.cells), 1, MAX_CELLS)?;
        count_within(Key::K, Some(self.k), 1, self.highest_degree())?;
        count_within(Key::Q, self.q, 0, MAX_Q)?;
        count_within(Key::Steps, self.steps, 1, MAX_STEPS)?;
        within(Key::DuranH, self.duran_h, 1e-4..=1.0)?;
        within(Key::MeshEps, self.mesh_eps, EPS)?;
        within(Key::Sigma, self.sigma, 0.01..=100.0)?;
        within(Key::Alpha, self.alpha, 1e-6..=1e9)?;
        within(Key::Gamma, Some(self.gamma), 1e-12..=1e12)?;
        within(Key::TimeGrading, self.time_grading, 1.0..=12.0)?;
        within(Key::SpaceGrading, self.space_grading, 1.0..=6.0)
    }

    /// The limit on k.
    pub fn highest_degree(&self) -> usize {
        match (self.mesh, self.weight) {
            (MeshKind::Spectral, Weight::Energy) => MAX_SPECTRAL_K,
            (MeshKind::Spectral, Weight::Balanced) => MAX_BALANCED_K,
            _ => MAX_K,
        }
    }

    /// k as it is used: differences have 1.
    pub fn degree(&self) -> usize {
        if self.scheme.is_differences() { 1 } else { self.k }
    }

    /// q as it is used, with its default filled in. Differences have 0 or 1.
    pub fn time_degree(&self) -> usize {
        let q = self.q.unwrap_or(self.degree().saturating_sub(1).min(MAX_Q));
        if self.scheme.is_differences() { q.min(1) } else { q }
    }

    /// Itself, or for a problem that is collocated the same by that scheme, which Galerkin's stands for by default.
    pub(crate) fn for_problem(&self, problem: &Problem) -> Result<Self, Error> {
        if !problem.is_collocated() {
            return match self.scheme {
                SchemeKind::Collocation => {
                    Err(Error::invalid(Key::Scheme, "= collocation is for the problems that no other scheme takes"))
                }
                _ => Ok(self.clone()),
            };
        }
        let model = problem.model()?;
        let (key, reason) = match model.highest_order() {
            _ if model.mixed().free_end.is_some() => {
                (Key::Mesh, "cannot be given where an end is unknown; set a tolerance".into())
            }
            _ if ![SchemeKind::Galerkin, SchemeKind::Collocation].contains(&self.scheme) => {
                (Key::Scheme, format!("= {} {SECOND_ORDER_ONLY}", self.scheme.word()))
            }
            _ if self.weight == Weight::Balanced => (Key::Weight, format!("= balanced {SECOND_ORDER_ONLY}")),
            order if self.k < order => (Key::K, format!("must be at least {order} for an equation of this order")),
            _ => return Ok(Self { scheme: SchemeKind::Collocation, ..self.clone() }),
        };
        Err(Error::invalid(key, reason))
    }

    /// Whether the linear solver has kernels for it.
    pub(crate) fn is_tuned(&self) -> bool {
        self.scheme == SchemeKind::Galerkin && self.k <= MAX_K
    }

    /// Whether `corner_grading` is on, and applies.
    pub fn grades_corners(&self, problem: &Problem) -> bool {
        self.corner_grading && self.mesh.is_s_type() && problem.end_time.is_some()
    }

    /// The exponents r and μ that `corner_grading` uses.
    pub fn grading_exponents(&self) -> (f64, f64) {
        let r = self.time_grading.unwrap_or((4 * self.time_degree() + 5) as f64 / 5.0);
        (r, self.space_grading.unwrap_or(((4 * self.degree() + 1) as f64 / 10.0).max(1.0)))
    }

    /// What the mesh is asked for.
    pub(crate) fn request(&self, problem: &Problem) -> Request {
        Request {
            cells: self.cells,
            k: self.degree(),
            sigma: self.sigma.unwrap_or((self.degree() + 1) as f64),
            cap: self.cap,
            duran_h: self.duran_h,
            as_published: self.as_published,
            exponent: if self.grades_corners(problem) { self.grading_exponents().1 } else { 1.0 },
        }
    }
}
