//! One solve of a study, with its errors and what they are worth.

use crate::Against;
use layerlab_solver::{Discretisation, MeshKind, Norm, Norms, Weight};
use serde::{Deserialize, Serialize};

/// An error is marked where its reference may be off by more than this share of it.
const DOUBTFUL: f64 = 0.05;

/// Why an error is not offered as a finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Mark {
    NearReference,
    NearRoundOff,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    pub mesh: MeshKind,
    pub weight: Weight,
    pub eps: f64,
    pub k: usize,
    /// `None`, like `steps`, for a stationary problem.
    pub q: Option<usize>,
    pub cells: usize,
    pub steps: Option<usize>,
    pub duran_h: Option<f64>,
    /// Whether the mesh has a fine part; an S-type mesh has none where it fell back to uniform.
    pub has_transition: bool,
    /// Whether corner grading is on, and applies.
    pub is_graded: bool,
    pub unknowns: f64,
    /// The time of the solve alone.
    pub seconds: f64,
    pub errors: Norms,
    /// The estimated error of the reference; zero against an exact solution.
    pub uncertainty: Norms,
    pub round_off: Norms,
}

impl Row {
    /// A row with no errors yet.
    pub(crate) fn new(discretisation: &Discretisation) -> Self {
        let (problem, method, mesh) = (discretisation.problem(), discretisation.method(), discretisation.mesh());
        Self {
            mesh: method.mesh,
            weight: method.weight,
            eps: problem.eps,
            k: method.k,
            q: problem.end_time.map(|_| discretisation.q()),
            cells: mesh.cells(),
            steps: problem.end_time.map(|_| discretisation.steps()),
            duran_h: mesh.duran_h(),
            has_transition: !mesh.transition_points().is_empty(),
            is_graded: method.grades_corners(problem),
            unknowns: discretisation.unknowns(),
            seconds: 0.0,
            errors: Norms::default(),
            uncertainty: Norms::default(),
            round_off: Norms::default(),
        }
    }

    pub fn mark(&self, norm: Norm) -> Option<Mark> {
        if self.errors[norm] <= self.round_off[norm] {
            return Some(Mark::NearRoundOff);
        }
        (self.uncertainty[norm] > DOUBTFUL * self.errors[norm]).then_some(Mark::NearReference)
    }

    /// The quantity that tends to zero as the error does.
    pub(crate) fn width(&self, against: Against) -> Option<f64> {
        let cells = self.cells as f64;
        match against {
            Against::N => Some(cells.recip()),
            Against::NOverLnN => Some(cells.ln() / cells),
            Against::H => self.duran_h,
            Against::Tau => self.steps.map(|steps| (steps as f64).recip()),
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
        self.rate_of(before, against, |row| row.mark(norm).is_none().then(|| row.errors[norm]))
    }

    /// The rate of the slower term of τ^(q+1) + h^k, among those that are refined. For `L2` and `Max`, on which
    /// the theorem is silent, the best possible k + 1 stands for k. A uniform mesh has no bound that holds for all ε.
    pub(crate) fn predicted_rate(&self, before: &Self, against: Against, norm: Norm) -> Option<f64> {
        let own_width = match self.mesh {
            MeshKind::Uniform if self.cells != before.cells => return None,
            MeshKind::Shishkin if self.has_transition || before.has_transition => Against::NOverLnN,
            MeshKind::Duran => Against::H,
            _ => Against::N,
        };
        let in_space = self.k + usize::from(matches!(norm, Norm::L2 | Norm::Max));
        let terms = [(own_width, Some(in_space)), (Against::Tau, self.q.map(|q| q + 1))];
        let rate = |(width, order): (Against, Option<usize>)| {
            Some(order? as f64 * self.rate_of(before, against, |row| row.width(width))?)
        };
        terms.into_iter().filter_map(rate).filter(|&rate| rate != 0.0).min_by(f64::total_cmp)
    }
}
