//! The solution of one setup, on its own mesh or to its tolerance, and its error once that has been asked for.

use layerlab_setup::{ResolvedSetup, Setup, SetupError};
use layerlab_solver::{Adapted, Estimate, Solution};
use std::cell::{OnceCell, RefCell};

/// An estimate need not be sharp below this share of the solution.
const NEGLIGIBLE: f64 = 1e-12;

/// What a solve tells while it runs.
pub enum News<'a> {
    /// The share of the steps that is done.
    Progress(f64),
    /// The best answer so far.
    Interim(&'a SolvedSetup),
}

enum SolutionKind {
    ByHand(Solution),
    Adapted(Adapted),
}

pub struct SolvedSetup {
    pub model: ResolvedSetup,
    /// It was followed from the solution before. Only a cold start shows what a link will open.
    pub is_warm: bool,
    kind: SolutionKind,
    estimate: OnceCell<Result<Estimate, SetupError>>,
}

impl SolvedSetup {
    /// `last` is a solution of the same setup at another ε.
    pub fn new(setup: &Setup, last: Option<&Self>, tell: &mut dyn FnMut(News)) -> Result<Self, SetupError> {
        let model = setup.resolve()?;
        let Some(tolerance) = model.tolerance else {
            let solution = model.discretise()?.solve_with_progress(|share| tell(News::Progress(share)))?;
            return Ok(Self { model, is_warm: false, kind: SolutionKind::ByHand(solution), estimate: OnceCell::new() });
        };
        let last = last.map(Self::solution).filter(|last| last.discretisation().start().is_some());
        let solved = |adapted: &Adapted| Self {
            model: model.clone(),
            is_warm: last.is_some(),
            kind: SolutionKind::Adapted(adapted.clone()),
            estimate: Ok(adapted.estimate()).into(),
        };
        let tell = RefCell::new(tell);
        let report = &mut |so_far: &Adapted| tell.borrow_mut()(News::Interim(&solved(so_far)));
        let progress = &mut |share| tell.borrow_mut()(News::Progress(share));
        Ok(solved(&model.problem.solve_from(last, tolerance, report, progress)?))
    }

    pub fn solution(&self) -> &Solution {
        match &self.kind {
            SolutionKind::ByHand(solution) => solution,
            SolutionKind::Adapted(adapted) => adapted.solution(),
        }
    }

    /// Computes it, unless that has been done. It fails for a problem with no trustworthy answer.
    pub fn estimate(&self) -> &Result<Estimate, SetupError> {
        self.estimate.get_or_init(|| Ok(self.solution().discretisation().estimate(NEGLIGIBLE)?))
    }

    pub fn estimate_at_hand(&self) -> Option<&Result<Estimate, SetupError>> {
        self.estimate.get()
    }

    /// Why the tolerance is missed, if it is.
    pub fn shortfall(&self) -> Option<SetupError> {
        match &self.kind {
            SolutionKind::ByHand(_) => None,
            SolutionKind::Adapted(adapted) => self.model.shortfall(adapted),
        }
    }
}
