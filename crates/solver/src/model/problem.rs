//! A problem as its keys give it.

use super::Model;
use super::boundary::{BoundaryCondition, ConditionKind, End};
use super::linear::LinearEquation;
use super::statement::{Parsed, Statement};
use super::survey::Survey;
use super::term::{Jump, TermKind};
use super::typed::{lower, shifts};
use crate::limits::{EPS, count_within, within};
use crate::{Error, Formula, Key, Point};
use std::sync::Arc;

const MAX_LAYER_POINTS: usize = 32;
/// The ends of the domain and the shift lie within ± this.
const MAX_LENGTH: f64 = 1e9;
/// A shorter domain, relative to the size of its ends, would leave too few doubles for its nodes.
const SHORTEST_DOMAIN: f64 = 1e-9;
/// A shift of exactly 1/64 of the domain passes, however it was rounded.
const ROUNDING: f64 = 1e-12;

/// u_t − ε²u_xx + a·u + b·u(x − δ) = f on `domain` × (0, `end_time`], or the same without time.
///
/// A [stated](Self::stated) problem has a typed equation instead. Its `a`, `b` and `shift` must stay unset, and `f` is
/// added to its right side.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// The left and the right end. Those of a typed equation may be infinite.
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
    /// u at the right end, and beyond it.
    pub right: Formula,
    /// u at t = 0 and, for a delay, before it.
    pub initial: Formula,
    /// Places to refine at, beside the ends and their images under the shift.
    pub layer_points: Vec<f64>,
    /// The solution, where it is known.
    pub exact: Option<Formula>,
    /// Where Newton's method starts, and so which solution of a nonlinear stationary problem is meant.
    pub guess: Option<Formula>,
    /// The ε at which it starts. The solution there is followed to the problem's own ε.
    pub guess_eps: Option<f64>,
    /// The data of a system's other unknowns. The fields above are those of the first.
    pub further: Vec<Data>,
    /// Which eigenvalue is meant, counted from 1. Default: 1.
    pub mode: Option<usize>,
    statement: Option<Statement>,
    /// The domain as it was given, where `domain` is a cut of that, or has the end that was solved for.
    pub(super) given_domain: Option<[f64; 2]>,
    /// What a manufactured solution with kinks needs.
    pub(super) point_sources: Vec<Jump>,
    pub(super) is_source_derived: bool,
}

/// What a [`Problem`] has for each unknown.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Data {
    /// See [`Problem::history`].
    pub history: Formula,
    /// See [`Problem::right`].
    pub right: Formula,
    /// See [`Problem::initial`].
    pub initial: Formula,
    /// See [`Problem::exact`].
    pub exact: Option<Formula>,
    /// See [`Problem::guess`].
    pub guess: Option<Formula>,
}

impl Problem {
    /// The domain holds at most this many periods of `shift`.
    pub const MAX_PERIODS: f64 = 64.0;
    /// The highest `mode`.
    pub const MAX_MODE: usize = 50;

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
            guess: None,
            guess_eps: None,
            further: Vec::new(),
            mode: None,
            given_domain: None,
            statement: None,
            point_sources: Vec::new(),
            is_source_derived: false,
        }
    }

    /// The stationary problem on (0, 1) for a typed equation, with zero data where that gives none.
    pub fn stated(eps: f64, statement: Statement) -> Self {
        let empty = Self::new(eps, Formula::constant(0.0));
        let further = vec![empty.data().remove(0); statement.unknowns.len() - 1];
        Self { domain: [0.0, 1.0], statement: Some(statement), further, ..empty }
    }

    /// The data of each unknown.
    pub fn data(&self) -> Vec<Data> {
        let Self { history, right, initial, exact, guess, .. } = self;
        let first = Data {
            history: history.clone(),
            right: right.clone(),
            initial: initial.clone(),
            exact: exact.clone(),
            guess: guess.clone(),
        };
        [first].into_iter().chain(self.further.iter().cloned()).collect()
    }

    /// Sets the data of the first so many unknowns.
    pub fn set_data(&mut self, data: Vec<Data>) {
        let mut data = data.into_iter();
        if let Some(first) = data.next() {
            self.history = first.history;
            self.right = first.right;
            self.initial = first.initial;
            self.exact = first.exact;
            self.guess = first.guess;
        }
        for (own, given) in self.further.iter_mut().zip(data) {
            *own = given;
        }
    }

    /// The typed equation, where there is one.
    pub fn statement(&self) -> Option<&Statement> {
        self.statement.as_ref()
    }

    /// The name of the unknown; in a system, of the first.
    pub fn unknown(&self) -> &str {
        self.unknowns()[0]
    }

    /// The names of all unknowns, in the order of the equations.
    pub fn unknowns(&self) -> Vec<&str> {
        self.statement.as_ref().map_or(vec!["u"], |statement| statement.unknowns.iter().map(String::as_str).collect())
    }

    /// The variables in space and in time, as they are printed.
    pub fn variables(&self) -> [&str; 2] {
        self.statement.as_ref().map_or(["x", "t"], |statement| statement.variables.each_ref().map(String::as_str))
    }

    /// Whether the equations and conditions are linear in their unknowns. An eigenvalue problem counts as linear.
    pub fn is_linear(&self) -> bool {
        let has_linear_constants = || self.constants().is_empty() || self.model().is_ok_and(|model| model.is_linear);
        self.statement.as_ref().is_none_or(|statement| statement.is_linear && has_linear_constants())
    }

    /// The time at which its solution is compared with that of `other` at `t`: the same, or else its own end time.
    pub fn time_beside(&self, other: &Self, t: f64) -> f64 {
        let end = self.end_time.unwrap_or(0.0);
        if other.end_time.is_some() { t.min(end) } else { end }
    }

    /// Each τ for which an equation reads an unknown at t − τ.
    pub fn delays(&self) -> Vec<f64> {
        self.statement.as_ref().map_or(Vec::new(), Statement::delays)
    }

    /// Sets `f` so that `exact`, if there is one, solves the equation with the present coefficients and history.
    pub fn derive_source(&mut self) {
        if !self.is_plain() {
            self.is_source_derived = true;
            return;
        }
        let (Some(u), Ok(equation)) = (&self.exact, self.equation()) else { return };
        self.f = equation.applied_to(u).iter().fold(Formula::constant(0.0), |sum, term| &sum + term);
        if let Some(Statement { form: Parsed::Plain(linear), .. }) = &self.statement
            && let Ok(lowered) = lower(linear, self.domain, self.end_time)
        {
            self.f = &(&self.f - &lowered.source) * &lowered.divisor;
        }
        self.is_source_derived = true;
        self.point_sources.clear();
        let flux = &equation.coefficient(TermKind::Diffusion) * &u.derivative_x();
        if flux.may_jump() || u.switches().iter().any(Formula::uses_x) {
            self.point_sources.push(Jump { factor: Formula::constant(-1.0), jumping: flux });
        }
        for jump in equation.point_reactions() {
            self.point_sources.push(Jump { factor: &jump.factor * u, ..jump.clone() });
        }
    }

    /// Gives each typed condition that has no right side the one that `exact`, if there is one, meets.
    pub fn derive_conditions(&mut self) {
        let exact: Option<Vec<Formula>> = self.data().into_iter().map(|own| own.exact).collect();
        let (Some(exact), Some(statement)) = (exact, &mut self.statement) else { return };
        for given in statement.conditions.iter_mut().filter(|given| given.is_open) {
            given.condition.data = given.condition.applied_to(&exact);
        }
    }

    /// The key of the first datum that `exact` does not fit, judged at `places` in the domain.
    pub fn misfit_of_exact(&self, places: &[Point]) -> Option<&'static str> {
        self.model().ok()?.misfit(places).map(Key::name)
    }

    /// Each s for which the equation reads u at x + s.
    pub fn shifts(&self) -> Vec<f64> {
        match &self.statement {
            Some(Statement { form: Parsed::Plain(linear), .. }) => shifts(linear),
            Some(statement) => statement.general_shifts(),
            None => self.acting_shift().map(|shift| -shift).into_iter().collect(),
        }
    }

    /// The left and the right end.
    pub fn ends(&self) -> [End; 2] {
        self.ends_of(0)
    }

    /// The same for the unknown with this index. One that the conditions of a system leave free has a Neumann end.
    pub fn ends_of(&self, unknown: usize) -> [End; 2] {
        let typed = self.statement.as_ref().and_then(|statement| statement.at_ends(self.domain));
        let model = if self.is_plain() || self.is_collocated() { None } else { self.model().ok() };
        let kind = |end: usize| {
            let holds = |condition: &&BoundaryCondition| condition.holds(unknown);
            let condition = match &model {
                Some(model) => model.conditions_at(end).find(holds),
                None if self.is_collocated() => return Some(ConditionKind::Other),
                None => typed.as_ref()?[end].iter().find(holds),
            };
            match condition {
                Some(condition) => (condition.key == Key::Conditions).then(|| condition.kind(unknown)),
                None => model.as_ref().map(|_| ConditionKind::Neumann),
            }
        };
        let shifts = match &model {
            Some(model) => model.arguments.iter().filter(|own| own.unknown == unknown).map(|own| own.shift).collect(),
            None => self.shifts(),
        };
        [(0, -1.0), (1, 1.0)].map(|(end, outwards)| End {
            x: self.domain[end],
            condition: kind(end),
            is_passed: self.has_values_beyond(end)
                && (shifts.iter().any(|shift| shift * outwards > 0.0)
                    || self.statement.as_ref().is_some_and(|own| own.integrates_beyond(self.domain, end))),
        })
    }

    /// Whether `history` or `right` is what lies beyond an end.
    fn has_values_beyond(&self, end: usize) -> bool {
        self.given_domain.unwrap_or(self.domain)[end].is_finite()
            && self.statement.as_ref().is_none_or(|own| !own.is_periodic)
    }

    /// δ, where the equation has a shift term. With b = 0, `shift` only shapes the mesh.
    pub fn acting_shift(&self) -> Option<f64> {
        if self.b.is_zero() { None } else { self.shift }
    }

    /// Checks the settings, looks for poles in the data, and bounds the coefficients. The problem must be plain.
    pub fn survey(&self) -> Result<Survey, Error> {
        self.check()?;
        self.equation()?.survey()
    }

    /// Whether the initial datum misses a boundary value, so that the solution jumps in a corner.
    pub fn jumps_in_a_corner(&self) -> bool {
        self.equation().is_ok_and(|equation| equation.jumps_in_a_corner())
    }

    /// Whether convection may carry a jump, kink or spike of the data along. No mesh follows that.
    pub fn carries_a_front(&self) -> bool {
        self.equation().is_ok_and(|equation| equation.carries_a_front())
    }

    /// The first end at which equation and boundary value ask for different u_t at t = 0. High degrees lose their
    /// order there.
    pub fn corner_with_two_speeds(&self) -> Option<f64> {
        self.equation().ok()?.corner_with_two_speeds()
    }

    /// The times inside (0, T) at which a datum has a jump, kink or spike.
    pub fn features_in_time(&self) -> Vec<f64> {
        self.equation().map_or(Vec::new(), |equation| equation.features_in_time())
    }

    /// Refuses settings outside their ranges.
    pub fn check(&self) -> Result<(), Error> {
        self.checked_model().map(drop)
    }

    pub(crate) fn checked_model(&self) -> Result<Arc<Model>, Error> {
        let domain @ [left, right] = self.given_domain.unwrap_or(self.domain);
        within(Key::Eps, Some(self.eps), EPS)?;
        for end in domain.into_iter().filter(|end| !(end.is_infinite() && self.statement.is_some())) {
            within(Key::Domain, Some(end), -MAX_LENGTH..=MAX_LENGTH)?;
        }
        if left >= right || right - left < SHORTEST_DOMAIN * left.abs().max(right.abs()).max(1.0) {
            return Err(Error::invalid(
                Key::Domain,
                format!("must run from left to right, not from {left} to {right}"),
            ));
        }
        within(Key::EndTime, self.end_time, 1e-12..=1e12)?;
        self.check_shift()?;
        if self.layer_points.len() > MAX_LAYER_POINTS {
            return Err(Error::invalid(Key::LayerPoints, format!("may hold at most {MAX_LAYER_POINTS} points")));
        }
        for &point in &self.layer_points {
            within(Key::LayerPoints, Some(point), left..=right)?;
        }
        if let Some(statement) = &self.statement {
            self.check_statement(statement)?;
        }
        within(Key::GuessEps, self.guess_eps, EPS)?;
        count_within(Key::Mode, self.mode, 1, Self::MAX_MODE)?;
        let model = self.model()?;
        if self.mode.is_some() && model.mixed.as_ref().is_none_or(|mixed| mixed.mode.is_none()) {
            let reason = "is for an eigenvalue problem: a linear homogeneous one with one unknown constant, and no condition to spare";
            return Err(Error::invalid(Key::Mode, reason));
        }
        let Some(equation) = LinearEquation::of(&model) else { return Ok(model) };
        if self.end_time.is_none()
            && let Some(datum) = equation.data().iter().find(|datum| datum.formula.uses_t())
        {
            let mend = if equation.is_typed { "the equation has no derivative in time" } else { "set end_time" };
            return Err(Error::invalid(datum.key, format!("depends on t, but the problem is stationary; {mend}")));
        }
        if equation.floats() {
            let reason =
                "fix only slopes, and the equation holds only derivatives: any constant can be added to a solution";
            return Err(Error::invalid(Key::Conditions, reason));
        }
        Ok(model)
    }

    fn check_statement(&self, statement: &Statement) -> Result<(), Error> {
        if !self.a.is_zero() || !self.b.is_zero() || self.shift.is_some() {
            return Err(Error::invalid(Key::Equation, "excludes a, b and shift"));
        }
        if self.end_time.is_some() && !statement.has_time() {
            return Err(Error::invalid(Key::EndTime, "needs an equation with a derivative in time"));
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
        Err(Error::invalid(Key::Shift, reason))
    }
}
