//! The solution of one setup, on its own mesh or to its tolerance, and its error once that has been asked for.

use layerlab_setup::{Error, Model, Setup};
use layerlab_solver::{Adapted, Estimate, Solution};
use std::cell::OnceCell;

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
    kind: Kind,
    estimate: OnceCell<Result<Estimate, Error>>,
}

impl Solved {
    pub fn new(setup: &Setup, tell: &mut dyn FnMut(News)) -> Result<Self, Error> {
        let model = setup.resolve()?;
        let Some(tolerance) = model.tolerance else {
            let solution = model.discretise()?.solve_with_progress(|share| tell(News::Progress(share)))?;
            return Ok(Self { model, kind: Kind::ByHand(solution), estimate: OnceCell::new() });
        };
        let solved = |adapted: &Adapted| Self {
            model: model.clone(),
            kind: Kind::Adapted(adapted.clone()),
            estimate: Ok(adapted.estimate()).into(),
        };
        Ok(solved(&model.problem.solve_to(tolerance, |so_far| tell(News::Interim(&solved(so_far))))?))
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
