//! The equation, stated once: a sum of terms in u, a source, and the conditions. All that follows reads this, and
//! not the keys of a [`Problem`]. What is nonlinear, has several unknowns or has a delay is a [`System`] instead.

mod as_system;
mod boundary;
mod compiled;
mod corners;
mod data;
mod exact;
mod flow;
mod line;
mod problem;
mod statement;
mod survey;
mod system;
mod term;
mod ties;
mod typed;

pub(crate) use boundary::Condition;
pub use boundary::{ConditionKind, End};
pub(crate) use compiled::CompiledModel;
pub(crate) use data::{Datum, Role, SAME_TIME};
pub(crate) use line::Line;
pub use problem::{Data, Problem};
pub use statement::Statement;
pub use survey::Survey;
pub(crate) use system::{Read, Residual, System};
use term::Jump;
pub(crate) use term::{JUST_BESIDE, Term, TermKind};
pub(crate) use ties::Tie;

use crate::numerics::first_not_finite;
use crate::{Error, Formula, Point};

/// Σ `terms` = `source` on `domain` × (0, `end_time`], or the same without time.
#[derive(Clone, Debug)]
pub(crate) struct Equation {
    pub domain: [f64; 2],
    pub end_time: Option<f64>,
    pub terms: Vec<Term>,
    pub source: Formula,
    /// These act at the layer points: times u on the left side, and as they are on the right.
    pub point_reactions: Vec<Jump>,
    pub point_sources: Vec<Jump>,
    /// At the left and the right end.
    pub conditions: [Condition; 2],
    /// u left and right of the domain.
    pub beyond: [Formula; 2],
    pub initial: Formula,
    pub exact: Option<Formula>,
    /// Then a source that is not finite is the fault of `exact`.
    pub is_source_derived: bool,
    /// It was typed as an equation, and not given by the paper's keys.
    pub is_typed: bool,
}

/// The value of a formula that has neither x nor t.
pub(crate) fn constant(formula: &Formula) -> Option<f64> {
    (!formula.uses_x() && !formula.uses_t()).then(|| formula.value(Point::default(), 0.0))
}

/// For a formula that is to be read at many single places.
pub(crate) fn folded(formula: Formula) -> Formula {
    constant(&formula).map_or(formula, Formula::constant)
}

impl Equation {
    /// No terms and no data: all that meshes and norms need to know of a [`System`].
    pub fn outline(domain: [f64; 2], end_time: Option<f64>) -> Self {
        let zero = || Formula::constant(0.0);
        Self {
            domain,
            end_time,
            terms: Vec::new(),
            source: zero(),
            point_reactions: Vec::new(),
            point_sources: Vec::new(),
            conditions: domain.map(|x| Condition::dirichlet("conditions", x, zero())),
            beyond: [zero(), zero()],
            initial: zero(),
            exact: None,
            is_source_derived: false,
            is_typed: true,
        }
    }

    pub fn is_outline(&self) -> bool {
        self.terms.is_empty()
    }

    pub fn length(&self) -> f64 {
        self.domain[1] - self.domain[0]
    }

    /// The sum of the coefficients of the unshifted terms of one kind.
    pub fn coefficient(&self, kind: TermKind) -> Formula {
        let own = self.terms.iter().filter(|term| term.kind == kind && !term.is_shifted());
        own.fold(Formula::constant(0.0), |sum, term| &sum + &term.coefficient)
    }

    pub fn shifted_terms(&self) -> impl Iterator<Item = &Term> {
        self.terms.iter().filter(|term| term.is_shifted())
    }

    /// Such a jump joins the two cells beside it.
    pub fn flow_may_jump(&self) -> bool {
        self.coefficient(TermKind::Convection).may_jump()
    }

    pub fn coefficients_vary(&self) -> bool {
        let natural = self.conditions.iter().filter(|condition| !condition.is_dirichlet());
        let at_ends = natural.flat_map(|condition| [&condition.on_value, &condition.on_slope]);
        let at_jumps = self.point_reactions.iter().flat_map(|jump| [&jump.factor, &jump.jumping]);
        self.terms.iter().map(|term| &term.coefficient).chain(at_ends).chain(at_jumps).any(Formula::uses_t)
    }

    /// Whether any constant can be added to a solution.
    pub fn floats(&self) -> bool {
        let fixes_level = |term: &Term| matches!(term.kind, TermKind::Reaction | TermKind::Rate);
        !self.terms.iter().any(fixes_level)
            && self.point_reactions.is_empty()
            && self.conditions.iter().all(|condition| condition.on_value.is_zero())
    }

    /// The key to blame for the source.
    pub fn source_key(&self) -> &'static str {
        if self.is_typed { "equation" } else { "f" }
    }

    /// What a shifted term reads beyond the domain.
    pub fn beyond_for(&self, term: &Term) -> &Formula {
        &self.beyond[usize::from(term.shift > 0.0)]
    }

    /// Each term, with `u` for the unknown inside the domain.
    pub fn applied_to(&self, u: &Formula) -> Vec<Formula> {
        let applied = |term: &Term| {
            if !term.is_shifted() {
                return term.applied_to(u);
            }
            let [left, right] = self.domain.map(Formula::constant);
            let outside = term.applied_to(self.beyond_for(term));
            if term.shift < 0.0 {
                Formula::if_less(&term.argument(), &left, &outside, &term.applied_to(u))
            } else {
                Formula::if_less(&right, &term.argument(), &outside, &term.applied_to(u))
            }
        };
        self.terms.iter().map(applied).collect()
    }

    pub fn not_finite(&self, key: &'static str, x: Point, t: f64) -> Error {
        match Error::not_finite(key, x, self.end_time.map(|_| t)) {
            Error::NotFinite { key, place } if key == self.source_key() && self.is_source_derived => {
                Error::invalid("exact", format!("gives an f that is not finite at {place}"))
            }
            error => error,
        }
    }

    /// Refuses the first value that is not finite.
    pub fn check_finite(&self, key: &'static str, values: &[f64], points: &[Point], t: f64) -> Result<(), Error> {
        match first_not_finite(values) {
            Some(index) => Err(self.not_finite(key, points[index], t)),
            None => Ok(()),
        }
    }

    /// u at time `t`, at each end where a condition fixes it; 0 at any other.
    pub fn boundary_values(&self, t: f64) -> Result<[f64; 2], Error> {
        let mut values = [0.0; 2];
        for (value, condition) in values.iter_mut().zip(&self.conditions).filter(|(_, own)| own.is_dirichlet()) {
            let x = condition.x.into();
            *value = condition.data.value(x, t) / condition.on_value.value(x, t);
            if !value.is_finite() {
                return Err(self.not_finite(condition.key, x, t));
            }
        }
        Ok(values)
    }
}
