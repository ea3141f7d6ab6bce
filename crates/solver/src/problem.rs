use crate::{Error, Formula, Point};

/// u_t − ε²u_xx + a·u + b·u(x − δ) = f on `domain` × (0, `end_time`], or the same without time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    pub domain: [f64; 2],
    /// δ. Without it there is no shift term, and `b` must be zero.
    pub shift: Option<f64>,
    pub eps: f64,
    /// `None` for the stationary problem.
    pub end_time: Option<f64>,
    pub a: Formula,
    pub b: Formula,
    pub f: Formula,
    /// u left of the domain, and at its left end.
    pub history: Formula,
    pub right: Formula,
    pub initial: Formula,
    /// Places to refine at, beside the ends and their images under the shift.
    pub layer_points: Vec<f64>,
    /// The solution, where it is known.
    pub exact: Option<Formula>,
    /// ε²u_x of a manufactured solution with kinks. Its jumps at the layer points are point sources.
    pub(crate) kinked_flux: Option<Formula>,
    is_source_derived: bool,
}

impl Problem {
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

    /// Sets `f` so that `exact`, if there is one, solves the equation with the present coefficients and history.
    pub fn derive_source(&mut self) {
        let Some(u) = &self.exact else { return };
        let flux = &Formula::constant(self.eps * self.eps) * &u.derivative_x();
        self.f = &(&u.derivative_t() - &flux.derivative_x()) + &(&self.a * u);
        if let Some(x) = self.shifted_x() {
            let [history, inside] = [&self.history, u].map(|part| part.substitute(&x, &Formula::t()));
            let shifted = Formula::if_less(&x, &Formula::constant(self.domain[0]), &history, &inside);
            self.f = &self.f + &(&self.b * &shifted);
        }
        self.is_source_derived = true;
        self.kinked_flux = u.switches().iter().any(Formula::uses_x).then_some(flux);
    }

    /// δ, where the equation has a shift term. With b = 0, `shift` only shapes the mesh.
    pub fn acting_shift(&self) -> Option<f64> {
        self.shift.filter(|_| !self.b.is_zero())
    }

    /// x − δ, where the equation has a shift term.
    pub(crate) fn shifted_x(&self) -> Option<Formula> {
        self.acting_shift().map(|shift| &Formula::x() - &Formula::constant(shift))
    }

    pub(crate) fn length(&self) -> f64 {
        self.domain[1] - self.domain[0]
    }

    pub(crate) fn coefficients_vary(&self) -> bool {
        self.a.uses_t() || self.b.uses_t()
    }

    pub(crate) fn not_finite(&self, key: &'static str, x: Point, t: f64) -> Error {
        match Error::not_finite(key, x, self.end_time.map(|_| t)) {
            Error::NotFinite { key: "f", place } if self.is_source_derived => {
                Error::invalid("exact", format!("gives an f that is not finite at {place}"))
            }
            error => error,
        }
    }

    /// Refuses the first value that is not finite.
    pub(crate) fn check_finite(
        &self,
        key: &'static str,
        values: &[f64],
        points: &[Point],
        t: f64,
    ) -> Result<(), Error> {
        first_not_finite(values).map_or(Ok(()), |index| Err(self.not_finite(key, points[index], t)))
    }

    pub(crate) fn boundary_values(&self, t: f64) -> Result<[f64; 2], Error> {
        let at = |key, formula: &Formula, x: f64| {
            Some(formula.value(x.into(), t)).filter(|u| u.is_finite()).ok_or_else(|| self.not_finite(key, x.into(), t))
        };
        Ok([at("history", &self.history, self.domain[0])?, at("right", &self.right, self.domain[1])?])
    }
}

pub(crate) fn first_not_finite(values: &[f64]) -> Option<usize> {
    // The first pass runs on vectors.
    if crate::time::largest(values).is_finite() { None } else { values.iter().position(|value| !value.is_finite()) }
}
