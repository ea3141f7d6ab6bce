//! A problem as its keys give it. [`Problem::equation`] is the one place that says which equation they mean.

use super::{Condition, Equation, Kind, Survey, Term};
use crate::limits::{EPS, within};
use crate::{Error, Formula};

const MAX_LAYER_POINTS: usize = 32;
/// The ends of the domain and the shift lie within ± this.
const MAX_LENGTH: f64 = 1e9;
/// A shorter domain, relative to the size of its ends, would leave too few doubles for its nodes.
const SHORTEST_DOMAIN: f64 = 1e-9;
/// A shift of exactly 1/64 of the domain passes, however it was rounded.
const ROUNDING: f64 = 1e-12;

/// u_t − ε²u_xx + a·u + b·u(x − δ) = f on `domain` × (0, `end_time`], or the same without time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// The left and the right end.
    pub domain: [f64; 2],
    /// δ. Without it there is no shift term, and `b` must be zero.
    pub shift: Option<f64>,
    /// ε.
    pub eps: f64,
    /// `None` for the stationary problem.
    pub end_time: Option<f64>,
    /// The reaction.
    pub a: Formula,
    /// The factor of the shifted term.
    pub b: Formula,
    /// The source.
    pub f: Formula,
    /// u left of the domain, and at its left end.
    pub history: Formula,
    /// u at the right end.
    pub right: Formula,
    /// u at t = 0.
    pub initial: Formula,
    /// Places to refine at, beside the ends and their images under the shift.
    pub layer_points: Vec<f64>,
    /// The solution, where it is known.
    pub exact: Option<Formula>,
    /// The flux of a manufactured solution with kinks. Its jumps at the layer points are point sources.
    kinked_flux: Option<Formula>,
    is_source_derived: bool,
}

impl Problem {
    /// The domain holds at most this many periods of `shift`.
    pub const MAX_PERIODS: f64 = 64.0;

    /// The stationary problem on (0, 2) with no shift and zero data.
    pub fn new(eps: f64, a: Formula) -> Self {
        let zero = || Formula::constant(0.0);
        Self {
            domain: [0.0, 2.0],
            shift: None,
            eps,
            end_time: None,
            a,
            b: zero(),
            f: zero(),
            history: zero(),
            right: zero(),
            initial: zero(),
            layer_points: Vec::new(),
            exact: None,
            kinked_flux: None,
            is_source_derived: false,
        }
    }

    pub(crate) fn equation(&self) -> Equation {
        let mut terms = vec![
            Term::new("end_time", Kind::Rate, Formula::constant(1.0)),
            Term::new("eps", Kind::Diffusion, Formula::constant(self.eps * self.eps)),
            Term::new("a", Kind::Reaction, self.a.clone()),
        ];
        if let Some(shift) = self.acting_shift() {
            terms.push(Term { shift: -shift, ..Term::new("b", Kind::Reaction, self.b.clone()) });
        }
        Equation {
            domain: self.domain,
            end_time: self.end_time,
            terms,
            source: self.f.clone(),
            jumping_flux: self.kinked_flux.clone(),
            conditions: [
                Condition { key: "history", x: self.domain[0], value: self.history.clone() },
                Condition { key: "right", x: self.domain[1], value: self.right.clone() },
            ],
            history: self.history.clone(),
            initial: self.initial.clone(),
            exact: self.exact.clone(),
            is_source_derived: self.is_source_derived,
        }
    }

    /// Sets `f` so that `exact`, if there is one, solves the equation with the present coefficients and history.
    pub fn derive_source(&mut self) {
        let Some(u) = &self.exact else { return };
        let equation = self.equation();
        self.f = equation.applied_to(u).iter().fold(Formula::constant(0.0), |sum, term| &sum + term);
        self.is_source_derived = true;
        let has_kinks = u.switches().iter().any(Formula::uses_x);
        self.kinked_flux = has_kinks.then(|| &equation.coefficient(Kind::Diffusion) * &u.derivative_x());
    }

    /// δ, where the equation has a shift term. With b = 0, `shift` only shapes the mesh.
    pub fn acting_shift(&self) -> Option<f64> {
        if self.b.is_zero() { None } else { self.shift }
    }

    /// Checks the settings, looks for poles in the data, and bounds the coefficients.
    pub fn survey(&self) -> Result<Survey, Error> {
        self.check()?;
        self.equation().survey()
    }

    /// Whether the initial datum misses a boundary value, so that the solution jumps in a corner.
    pub fn jumps_in_a_corner(&self) -> bool {
        self.equation().jumps_in_a_corner()
    }

    /// The first end at which equation and boundary value ask for different u_t at t = 0. High degrees lose their
    /// order there.
    pub fn corner_with_two_speeds(&self) -> Option<f64> {
        self.equation().corner_with_two_speeds()
    }

    /// The times inside (0, T) at which a datum has a jump, kink or spike.
    pub fn features_in_time(&self) -> Vec<f64> {
        self.equation().features_in_time()
    }

    /// Refuses settings outside their ranges.
    pub fn check(&self) -> Result<(), Error> {
        let [left, right] = self.domain;
        within("eps", Some(self.eps), EPS)?;
        for end in self.domain {
            within("domain", Some(end), -MAX_LENGTH..=MAX_LENGTH)?;
        }
        if right - left < SHORTEST_DOMAIN * left.abs().max(right.abs()).max(1.0) {
            return Err(Error::invalid("domain", format!("must run from left to right, not from {left} to {right}")));
        }
        within("end_time", self.end_time, 1e-12..=1e12)?;
        self.check_shift()?;
        if self.layer_points.len() > MAX_LAYER_POINTS {
            return Err(Error::invalid("layer_points", format!("may hold at most {MAX_LAYER_POINTS} points")));
        }
        for &point in &self.layer_points {
            within("layer_points", Some(point), left..=right)?;
        }
        if self.end_time.is_none()
            && let Some(datum) = self.equation().data().iter().find(|datum| datum.formula.uses_t())
        {
            return Err(Error::invalid(datum.key, "depends on t, but the problem is stationary; set end_time"));
        }
        Ok(())
    }

    fn check_shift(&self) -> Result<(), Error> {
        let length = self.domain[1] - self.domain[0];
        let most = Self::MAX_PERIODS;
        let reason = match self.shift {
            None if !self.b.is_zero() => "is needed, since b is not zero".into(),
            Some(shift) if !(shift > 0.0 && shift <= MAX_LENGTH) => {
                format!("must be positive and at most {MAX_LENGTH:e}, not {shift}")
            }
            Some(shift) if length / shift > most * (1.0 + ROUNDING) => {
                format!(
                    "= {shift} gives more than {most} periods; on this domain it must be at least {}",
                    length / most
                )
            }
            _ => return Ok(()),
        };
        Err(Error::invalid("shift", reason))
    }
}
