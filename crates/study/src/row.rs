//! One solve of a study, with its errors and what they are worth.

use crate::{Against, Measure, collocated};
use layerlab_setup::ResolvedSetup;
use layerlab_solver::{Discretisation, MeshKind, Method, Norm, Norms, Problem, SchemeKind, Weight};
use serde::{Deserialize, Serialize};

/// An error is marked where its reference may be off by more than this share of it.
pub(crate) const DOUBTFUL: f64 = 0.05;

/// Why an error is not offered as a finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Mark {
    /// The reference may be off by more than 5% of it.
    NearReference,
    /// It is no larger than what round-off alone may cause.
    NearRoundOff,
    /// No reference is known to be right: the data cannot be bounded between samples, or the conditioning is too bad.
    NotKnown,
}

/// One solve: the method as it was used, and its errors.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    /// The kind of mesh.
    pub mesh: MeshKind,
    /// The weight of the method and of its norms.
    pub weight: Weight,
    /// ε.
    pub eps: f64,
    /// The degree in space.
    pub k: usize,
    /// The degree in time; `None` for a stationary problem.
    pub q: Option<usize>,
    /// N, after rounding to what the mesh needs.
    pub cells: usize,
    /// M; `None` for a stationary problem.
    pub steps: Option<usize>,
    /// H, on a Durán mesh.
    pub duran_h: Option<f64>,
    /// Whether the mesh has a fine part; an S-type mesh has none where it fell back to uniform.
    pub has_transition: bool,
    /// Whether corner grading is on, and changes the steps or the cells.
    pub is_graded: bool,
    /// The number of unknowns in space and time.
    pub unknowns: f64,
    /// The time of the solve alone.
    pub seconds: f64,
    /// The error in each norm. Ask [`Self::mark`] before trusting one.
    pub errors: Norms,
    /// The estimated error of the reference, or what an exact solution may hide between the quadrature points.
    pub uncertainty: Norms,
    /// The error that round-off alone may cause.
    pub round_off: Norms,
    /// Elements or differences.
    #[serde(default)]
    pub scheme: SchemeKind,
    /// What the errors are distances from.
    #[serde(default)]
    pub measure: Measure,
}

impl Row {
    /// A row with no errors yet.
    pub(crate) fn new(discretisation: &Discretisation, measure: Measure) -> Self {
        let problem = discretisation.problem();
        let mesh = discretisation.mesh();
        Self {
            k: discretisation.k(),
            q: problem.end_time.map(|_| discretisation.q()),
            cells: mesh.cells(),
            steps: problem.end_time.map(|_| discretisation.steps()),
            duran_h: mesh.duran_h(),
            has_transition: !mesh.transition_points().is_empty(),
            is_graded: discretisation.method().grades_corners(problem),
            unknowns: discretisation.unknowns(),
            ..Self::of_method(problem, discretisation.method(), measure)
        }
    }

    /// A row whose meshes could not be built.
    pub(crate) fn asked_for(model: &ResolvedSetup, measure: Measure) -> Self {
        Self::of_method(&model.problem, &model.method, measure)
    }

    fn of_method(problem: &Problem, method: &Method, measure: Measure) -> Self {
        Self {
            mesh: method.mesh,
            weight: method.weight,
            eps: problem.eps,
            k: method.degree(),
            q: problem.end_time.map(|_| method.time_degree()),
            cells: method.cells,
            steps: problem.end_time.map(|_| method.steps.unwrap_or((method.cells / 4).max(1))),
            duran_h: None,
            has_transition: false,
            is_graded: false,
            unknowns: 0.0,
            seconds: 0.0,
            errors: Norms::default(),
            uncertainty: Norms::default(),
            round_off: Norms::default(),
            scheme: method.scheme,
            measure,
        }
    }

    /// Why the error in `norm` is not to be trusted, if it is not.
    pub fn mark(&self, norm: Norm) -> Option<Mark> {
        if self.uncertainty[norm].is_infinite() {
            Some(Mark::NotKnown)
        } else if self.errors[norm] <= self.round_off[norm] {
            Some(Mark::NearRoundOff)
        } else if self.uncertainty[norm] > DOUBTFUL * self.errors[norm] {
            Some(Mark::NearReference)
        } else {
            None
        }
    }

    /// The quantity that tends to zero as the error does.
    pub(crate) fn width(&self, against: Against) -> Option<f64> {
        let cells = self.cells as f64;
        match against {
            Against::N => Some(cells.recip()),
            Against::NOverLnN => Some(cells.ln() / cells),
            Against::H => self.duran_h,
            Against::Tau => self.steps.map(|steps| (steps as f64).recip()),
            Against::Degree => Some((-(self.k as f64)).exp()),
        }
    }

    /// The rate of any `quantity` from `before` to this row.
    pub(crate) fn rate_of(
        &self,
        before: &Self,
        against: Against,
        quantity: impl Fn(&Self) -> Option<f64>,
    ) -> Option<f64> {
        let rate = (quantity(before)? / quantity(self)?).ln() / (before.width(against)? / self.width(against)?).ln();
        rate.is_finite().then_some(rate)
    }

    pub(crate) fn rate(&self, before: &Self, against: Against, norm: Norm) -> Option<f64> {
        self.rate_of(before, against, |row| (row.has_norm(norm) && row.mark(norm).is_none()).then(|| row.errors[norm]))
    }

    pub(crate) fn is_collocated(&self) -> bool {
        self.scheme == SchemeKind::Collocation
    }

    /// Whether its error in `norm` means anything. A collocated problem has no triple norms.
    pub fn has_norm(&self, norm: Norm) -> bool {
        !self.is_collocated() || collocated::is_measured(norm)
    }

    /// What tables and charts show for the `norms` that were asked for.
    pub(crate) fn shown_norms(&self, norms: &[Norm]) -> Vec<Norm> {
        if self.is_collocated() { collocated::measured_norms(norms) } else { norms.to_vec() }
    }

    /// Differences, collocation, nodal errors and the spectral mesh have orders that depend on the problem.
    pub(crate) fn has_prediction(&self, norm: Norm) -> bool {
        !self.scheme.is_differences() && !self.is_collocated() && norm != Norm::Nodal && self.mesh != MeshKind::Spectral
    }

    /// The rate of the slower term of τ^(q+1) + h^k, among those that are refined. For `L2` and `Max`, on which
    /// the theorem is silent, the best possible k + 1 stands for k. A uniform mesh has no bound that holds for all ε.
    pub(crate) fn predicted_rate(&self, before: &Self, against: Against, norm: Norm) -> Option<f64> {
        if !self.has_prediction(norm) || self.k != before.k {
            return None;
        }
        let own_width = match self.mesh {
            MeshKind::Uniform if self.cells != before.cells => return None,
            MeshKind::Shishkin if self.has_transition || before.has_transition => Against::NOverLnN,
            MeshKind::Duran => Against::H,
            _ => Against::N,
        };
        let space_order = if matches!(norm, Norm::L2 | Norm::Max) { self.k + 1 } else { self.k };
        let term_rate =
            |width: Against, order: usize| Some(order as f64 * self.rate_of(before, against, |row| row.width(width))?);
        let in_space = term_rate(own_width, space_order);
        let in_time = self.q.and_then(|q| term_rate(Against::Tau, q + 1));
        [in_space, in_time].into_iter().flatten().filter(|&rate| rate != 0.0).min_by(f64::total_cmp)
    }
}
