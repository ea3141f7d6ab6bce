//! The problem at each ε that the files ask for, and what its solution says about the order of x and t.

use super::values::Values;
use crate::collocated;
use layerlab_setup::{Key, ResolvedSetup, Setup, SetupError, number_text};
use layerlab_solver::{Adapted, Problem};
use std::rc::Rc;

/// Each takes several solves.
const MAX_EPS: usize = 64;
/// Any will do for the names and the kind of a problem that leaves ε to the files.
const SOME_EPS: &str = "0.1";
/// That of the first solve.
pub(super) const COARSE: f64 = 1e-4;
/// So many records tell how well a layout fits.
const PROBES: usize = 256;
/// 1/φ, whose multiples spread evenly and so meet no period of a grid.
const GOLDEN: f64 = 0.618_033_988_749_895;

struct Known {
    eps: Option<f64>,
    problem: Rc<Problem>,
    coarse: Option<Result<Rc<Adapted>, String>>,
}

pub(super) struct References<'a> {
    setup: &'a Setup,
    pub model: ResolvedSetup,
    pub uses_eps: bool,
    /// The problem's own, if it has and uses one.
    pub own_eps: Option<f64>,
    known: Vec<Known>,
}

/// A cause, with the ε that it holds for.
pub(super) fn at_eps(eps: Option<f64>, cause: &dyn std::fmt::Display) -> String {
    eps.map_or(cause.to_string(), |eps| format!("at ε = {}, {cause}", number_text(eps)))
}

impl<'a> References<'a> {
    pub fn new(setup: &'a Setup) -> Result<Self, SetupError> {
        let has_eps = setup.has(Key::Eps);
        let model = if has_eps { setup.resolve()? } else { setup.replacing(&[(Key::Eps, SOME_EPS)]).resolve()? };
        if collocated::has_unknown_end(&model.problem) {
            return Err(SetupError::new(format!("values are checked on a known domain only. {}", collocated::RESCALE)));
        }
        let uses_eps = setup.uses_eps();
        let own_eps = (has_eps && uses_eps).then_some(model.problem.eps);
        Ok(Self { setup, model, uses_eps, own_eps, known: Vec::new() })
    }

    fn find(&mut self, eps: Option<f64>) -> Result<&mut Known, String> {
        if let Some(index) = self.known.iter().position(|known| known.eps == eps) {
            return Ok(&mut self.known[index]);
        }
        let problem = match eps {
            _ if self.known.len() == MAX_EPS => {
                return Err(format!("at most {MAX_EPS} values of ε are checked at once"));
            }
            None if self.uses_eps => return Err("neither it nor the problem gives ε; give it with --eps".into()),
            Some(own) if eps != self.own_eps => {
                let model = self.setup.replacing(&[(Key::Eps, &number_text(own))]).resolve();
                model.map_err(|error| at_eps(eps, &error))?.problem
            }
            _ => self.model.problem.clone(),
        };
        Ok(self.known.push_mut(Known { eps, problem: problem.into(), coarse: None }))
    }

    pub fn problem(&mut self, eps: Option<f64>) -> Result<Rc<Problem>, String> {
        Ok(self.find(eps)?.problem.clone())
    }

    pub fn coarse(&mut self, eps: Option<f64>) -> Result<Rc<Adapted>, String> {
        let Known { problem, coarse, .. } = self.find(eps)?;
        let solve = || problem.solve_to(COARSE, |_| {}).map(Rc::new).map_err(|error| at_eps(eps, &error));
        coarse.get_or_insert_with(solve).clone()
    }

    /// The sum of the errors of some records. Unlike the largest, it is small for a solution that fails only in a layer.
    pub fn misfit(&mut self, values: &Values) -> Result<f64, String> {
        let mut sum = 0.0;
        for probe in 0..PROBES {
            let record = ((probe as f64 * GOLDEN).fract() * values.layout.records() as f64) as usize;
            let eps = values.eps(record, self.own_eps);
            let (problem, reference) = (self.problem(eps)?, self.coarse(eps)?);
            let (x, t) = (values.place(record, &problem), values.time(record, &problem));
            for (unknown, field) in values.layout.values() {
                let truth = reference.solution().unknown(unknown).and_then(|own| own.value(x, t).ok());
                sum += truth.map_or(f64::INFINITY, |truth| (values.number(record, field) - truth).abs());
            }
        }
        Ok(sum)
    }
}
