//! A solve on the cells and steps that a method gives.

use super::galerkin::Galerkin;
use super::history::{History, Step};
use super::iteration::{Failure, Patience};
use super::slab::{Effort, Slab, Stepping};
use super::state::{Layout, State};
use super::{Pair, Terms};
use crate::limits::text;
use crate::numerics::rounded;
use crate::space::Beta;
use crate::time::Dg;
use crate::{Error, Mesh, Work};

/// Newton's method goes on until its corrections are this share of u, or round-off.
const TOLERANCE: f64 = 1e-13;
const BUDGET: f64 = 2e11;

pub(crate) struct Given<'a> {
    pub terms: &'a Terms,
    pub mesh: &'a Mesh,
    pub k: usize,
    pub beta: Option<&'a Beta>,
}

impl<'a> Given<'a> {
    fn galerkin(&self) -> Result<Galerkin<'a>, Error> {
        let Terms { system, partials, .. } = self.terms;
        let is_curved =
            |&(output, read): &(usize, usize)| output >= system.unknowns.len() && system.reads[read].x_order == 2;
        if self.k == 1 && partials.iter().any(is_curved) {
            return Err(Error::invalid(
                "k",
                "must be at least 2, since the equation is not linear in the second derivative",
            ));
        }
        let layout = Layout { mesh: self.mesh.clone().into(), k: self.k, unknowns: self.terms.unknowns() };
        Ok(Galerkin::new(self.terms, layout, self.beta))
    }

    /// Newton's method starts from `pilot`, so that every mesh finds the same solution.
    pub fn stationary(&self, pilot: &Pair) -> Result<(History, Work), Error> {
        let mut galerkin = self.galerkin()?;
        let near = pilot.histories[1].last();
        let mut state = State::projected(&galerkin.layout, &|unknown, x| near.derivative(unknown, x, 0));
        let effort = Effort::new(BUDGET);
        let outcome =
            Slab::stationary(&mut galerkin, false, &effort).newton(&mut state.values, TOLERANCE, Patience::FAR);
        outcome.map_err(|failure| self.breakdown(failure, "", "more cells"))?;
        Ok((History::stationary(state), effort.work()))
    }

    /// `progress` receives the share of the steps that is done.
    pub fn march(&self, dg: &Dg, times: &[f64], progress: &mut dyn FnMut(f64)) -> Result<(History, Work), Error> {
        let mut galerkin = self.galerkin()?;
        let initial = &self.terms.system.initial;
        let first = State::projected(&galerkin.layout, &|unknown, x| initial[unknown].value(x, 0.0));
        let mut history = History::new(first, dg.stages() - 1);
        let effort = Effort::new(BUDGET);
        for pair in times.windows(2) {
            let State { layout, values: before } = history.last();
            let past = |t: f64| history.at_time(t);
            let stepping = Stepping { dg, start: pair[0], length: pair[1] - pair[0], before: &before, past: &past };
            let mut slab = Slab::step(&mut galerkin, stepping, &effort);
            let mut values = before.repeat(dg.stages());
            if slab.simplified_newton(&mut values, TOLERANCE, &layout.sizes(&before)).is_err() || effort.left() < 0.0 {
                values = before.repeat(dg.stages());
                slab.newton(&mut values, TOLERANCE, Patience::FAR).map_err(|failure| {
                    self.breakdown(
                        failure,
                        &format!(" in the step to t = {}", text(rounded(pair[1], 4))),
                        "more steps or cells",
                    )
                })?;
            }
            history.push(pair[1], Step { layout, values });
            progress(history.steps() as f64 / (times.len() - 1) as f64);
        }
        Ok((history, effort.work()))
    }

    fn breakdown(&self, failure: Failure, when: &str, mend: &str) -> Error {
        let cause = format!("on {} cells of degree {}, {}{when}", self.mesh.cells(), self.k, failure.words());
        match failure {
            Failure::Spent => Error::TooLarge(cause),
            _ => Error::NotFound(format!("{cause}; take {mend}, or set a tolerance")),
        }
    }
}
