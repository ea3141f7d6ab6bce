//! The solution of one setup, on its own mesh or to its tolerance, and its error once that has been asked for.

use layerlab_setup::{Error, Model, Setup};
use layerlab_solver::{Adapted, Estimate, Solution};
use std::cell::{OnceCell, RefCell};

/// An estimate need not be sharp below this share of the solution.
const NEGLIGIBLE: f64 = 1e-12;

/// What a solve tells while it runs.
pub enum News<'a> {
    /// The share of the steps that is done.
    Progress(f64),
    /// The best answer so far.
    Interim(&'a Solved),
}

enum Kind {
    ByHand(Solution),
    Adapted(Adapted),
}

pub struct Solved {
    pub model: Model,
    /// It was followed from the solution before. Only a cold start shows what a link will open.
    pub is_warm: bool,
    kind: Kind,
    estimate: OnceCell<Result<Estimate, Error>>,
}

impl Solved {
    /// `last` is a solution of the same setup at another ε.
    pub fn new(setup: &Setup, last: Option<&Self>, tell: &mut dyn FnMut(News)) -> Result<Self, Error> {
        let model = setup.resolve()?;
        let Some(tolerance) = model.tolerance else {
            let solution = model.discretise()?.solve_with_progress(|share| tell(News::Progress(share)))?;
            return Ok(Self { model, is_warm: false, kind: Kind::ByHand(solution), estimate: OnceCell::new() });
        };
        let last = last.map(Self::solution).filter(|last| last.discretisation().start().is_some());
        let solved = |adapted: &Adapted| Self {
            model: model.clone(),
            is_warm: last.is_some(),
            kind: Kind::Adapted(adapted.clone()),
            estimate: Ok(adapted.estimate()).into(),
        };
        let tell = RefCell::new(tell);
        let report = &mut |so_far: &Adapted| tell.borrow_mut()(News::Interim(&solved(so_far)));
        let progress = &mut |share| tell.borrow_mut()(News::Progress(share));
        Ok(solved(&model.problem.solve_from(last, tolerance, report, progress)?))
    }

    pub fn solution(&self) -> &Solution {
        match &self.kind {
            Kind::ByHand(solution) => solution,
            Kind::Adapted(adapted) => adapted.solution(),
        }
    }

    /// Computes it, unless that has been done. It fails for a problem with no trustworthy answer.
    pub fn estimate(&self) -> &Result<Estimate, Error> {
        self.estimate.get_or_init(|| Ok(self.solution().discretisation().estimate(NEGLIGIBLE)?))
    }

    pub fn estimate_at_hand(&self) -> Option<&Result<Estimate, Error>> {
        self.estimate.get()
    }

    /// Why the tolerance is missed, if it is.
    pub fn shortfall(&self) -> Option<Error> {
        match &self.kind {
            Kind::ByHand(_) => None,
            Kind::Adapted(adapted) => self.model.shortfall(adapted),
        }
    }
}
