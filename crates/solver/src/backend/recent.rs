//! The rough solutions of the last few problems, which a study asks for again and again.

use crate::{Error, Problem};
use std::sync::{Arc, Mutex, PoisonError};

const KEPT: usize = 32;

type Cached<T> = Result<Arc<T>, Error>;

pub(crate) struct Recent<T>(Mutex<Vec<(Problem, Cached<T>)>>);

impl<T> Recent<T> {
    pub const fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    pub fn get_or_solve(&self, problem: &Problem, solve: fn(&Problem) -> Result<T, Error>) -> Cached<T> {
        let recent = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, known)) = recent().iter().find(|(known, _)| known == problem) {
            return known.clone();
        }
        let outcome = solve(problem).map(Arc::new);
        let mut recent = recent();
        if recent.len() == KEPT || problem.end_time.is_some() && recent.len() > KEPT / 8 {
            recent.drain(..1);
        }
        recent.push((problem.clone(), outcome.clone()));
        outcome
    }
}
