//! What can be said of a solution's trustworthiness before it is computed.

use crate::equation::{Condition, Kind, Term};
use crate::numerics::grid;
use crate::{Discretisation, Formula};

/// Radians of an oscillation that one degree of a cell's polynomial can follow.
const RADIANS_PER_DEGREE: f64 = 1.5;
/// A shift below this share of the domain counts as none for the smooth part of a solution.
const SLIGHT_SHIFT: f64 = 0.015;
const TIME_SAMPLES: usize = 16;

impl Discretisation {
    /// Whether the signs of the coefficients bound the solution by its data. Otherwise it may grow or oscillate, or
    /// there may be no single one. A front that travels over the coarse cells counts against it too.
    pub fn is_stable(&self) -> bool {
        let (equation, survey) = (self.equation(), self.survey());
        if !equation.is_typed {
            return survey.min_a > 0.0;
        }
        let has_shifted_slope = equation.shifted_terms().any(|term| term.kind == Kind::Convection);
        if has_shifted_slope || !equation.point_reactions.is_empty() || !self.ends_damp() || equation.carries_a_front()
        {
            return false;
        }
        let [left, right] = equation.conditions.each_ref().map(Condition::is_dirichlet);
        let is_held = match (survey.min_c, survey.max_c) {
            (0.0, 0.0) => left || right,
            (least, most) => (least > 0.0 && left) || (most < 0.0 && right),
        };
        survey.min_margin > 0.0 || (survey.min_margin == 0.0 && (is_held || equation.end_time.is_some()))
    }

    /// A Robin end with the other sign feeds u.
    fn ends_damp(&self) -> bool {
        let equation = self.equation();
        equation.conditions.iter().zip([-1.0, 1.0]).all(|(condition, outwards)| {
            let x = condition.x.into();
            let damps = |t: f64| outwards * condition.on_value.value(x, t) * condition.on_slope.value(x, t) >= 0.0;
            grid([0.0, equation.end_time.unwrap_or(0.0)], TIME_SAMPLES).all(damps)
        })
    }

    /// The length of a stationary oscillation that the mesh cannot follow. Two meshes that both miss one can agree
    /// with each other, so no comparison would show it.
    pub fn unresolved_wavelength(&self) -> Option<f64> {
        let equation = self.equation();
        if equation.end_time.is_some() {
            return None;
        }
        let is_near = |term: &&Term| term.shift.abs() < SLIGHT_SHIFT * equation.length();
        let coefficients = [Kind::Diffusion, Kind::Convection, Kind::Reaction].map(|kind| {
            let terms = equation.terms.iter().filter(is_near).filter(|term| term.kind == kind);
            terms.fold(Formula::constant(0.0), |sum, term| &sum + &term.coefficient)
        });
        let mesh = self.mesh();
        for cell in 0..mesh.cells() {
            let middle = mesh.nodes()[cell].moved(0.5 * mesh.width(cell));
            let [d, c, a] = coefficients.each_ref().map(|coefficient| coefficient.value(middle, 0.0));
            let wavenumber = (-a / d - (0.5 * c / d).powi(2)).max(0.0).sqrt();
            if wavenumber * mesh.width(cell) > RADIANS_PER_DEGREE * self.k() as f64 {
                return Some(std::f64::consts::TAU / wavenumber);
            }
        }
        None
    }
}
