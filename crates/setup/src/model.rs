//! Reads the texts of a [`Setup`], and fills in the defaults.

use crate::reader::{SetupReader, constant};
use crate::text::check_backslashes;
use crate::typed::TypedEquations;
use crate::{Key, Setup, SetupError, keys};
use layerlab_formula::{Point, Scope};
use layerlab_solver::{Discretisation, Method, Problem, SchemeKind};

fn default_tolerance(problem: &Problem) -> f64 {
    if problem.end_time.is_some() { 1e-6 } else { 1e-8 }
}

/// A setup that has been read and checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ResolvedSetup {
    /// The equation, with its domain and data.
    pub problem: Problem,
    /// The mesh, the degrees and the weight to solve it with.
    pub method: Method,
    /// Where there is one, [`Self::answer`] adapts to it, and only studies use `method`.
    pub tolerance: Option<f64>,
    /// The value of each of the setup's parameters; NaN for one that is a formula in x or t.
    pub parameters: Vec<f64>,
    pub(crate) setup: Setup,
    pub(crate) typed: Option<TypedEquations>,
    pub(crate) scope: Scope,
}

impl ResolvedSetup {
    /// Builds the mesh and the steps of [`Self::method`]. It fails for undefined data, and beyond the limits of memory and work.
    pub fn discretise(&self) -> Result<Discretisation, SetupError> {
        Ok(Discretisation::new(&self.problem, &self.method)?)
    }

    /// The tolerance of a typed equation with no method: 1e-8, or in time 1e-6.
    pub fn default_tolerance(&self) -> f64 {
        default_tolerance(&self.problem)
    }

    /// The names of the variables in space and in time, such as `x, t` or `r, t`; or `t` alone.
    pub fn variables(&self) -> String {
        self.scope.variables()
    }

    /// Reads a place such as `1 - 2*eps`, and keeps its offset however small.
    pub fn point(&self, text: &str) -> Result<Point, SetupError> {
        constant("x", text, &self.scope)
    }

    /// Reads a number, or a formula of constants. An error calls it `name`.
    pub fn number(&self, name: &str, text: &str) -> Result<f64, SetupError> {
        Ok(constant(name, text, &self.scope)?.rounded())
    }
}

impl Setup {
    /// Reads every value, and checks it against its range. The error names the first key at fault.
    pub fn resolve(&self) -> Result<ResolvedSetup, SetupError> {
        self.read_model().map_err(|error| if self.lacks_eps(&error) { SetupError::missing(Key::Eps) } else { error })
    }

    fn read_model(&self) -> Result<ResolvedSetup, SetupError> {
        self.check_backslashes()?;
        let mut reader = SetupReader::new(self);
        if let Some(names) = self.text(Key::Variable) {
            if !reader.has(Key::Equation) {
                return Err(SetupError::about(
                    Key::Variable.name(),
                    "needs an equation; with a, b and f the variables are x and t",
                ));
            }
            reader.scope = reader
                .scope
                .with_variables(names)
                .map_err(|error| SetupError::in_formula(Key::Variable.name(), names, &error))?;
            return self.read_with(reader);
        }
        // An equation in other variables cannot be read in x and t, so they are sought only then.
        self.read_with(reader).or_else(|error| match SetupReader::new(self).in_variables_of_equation()? {
            Some(reader) => self.read_with(reader),
            None => Err(error),
        })
    }

    /// In TOML and in Python, `"\nu"` is a line break and a u.
    fn check_backslashes(&self) -> Result<(), SetupError> {
        let texts = || {
            let keys =
                self.texts.iter().map(|(key, text)| (&**key, &**text)).filter(|(key, _)| !keys::is_description(key));
            keys.chain(self.parameters().iter().map(|own| (&*own.name, &*own.value)))
        };
        let is_missed = |name: &str| {
            self.parameters().iter().any(|own| own.name == name) && texts().all(|(_, text)| !text.contains(name))
        };
        for (key, text) in texts().filter(|(_, text)| text.bytes().any(|byte| byte.is_ascii_control())) {
            check_backslashes(text, is_missed).map_err(|(span, why)| SetupError::within(key, Some(span), &why))?;
        }
        Ok(())
    }

    fn read_with(&self, mut reader: SetupReader) -> Result<ResolvedSetup, SetupError> {
        let (eps, parameters) = reader.define_names()?;
        // Only a typed equation can do without ε, and then no formula reads this.
        let eps = eps.unwrap_or(1.0);
        let (problem, typed) = match self.text(Key::Equation) {
            Some(text) => reader.typed_problem(text, eps).map(|(problem, typed)| (problem, Some(typed)))?,
            None => (reader.keyed_problem(eps)?, None),
        };
        let mut method = reader.method()?;
        if let Some(outline) = problem.outline() {
            // The degree must be above the order, and no other scheme takes such a problem.

            method.k = if reader.has(Key::K) { method.k } else { method.k.max(outline.highest_order() + 1) };
            method.scheme = if method.scheme == SchemeKind::Galerkin { SchemeKind::Collocation } else { method.scheme };
        }
        if reader.has(Key::Mode) && typed.is_none() {
            return Err(SetupError::about(Key::Mode.name(), "needs an equation with an unknown constant"));
        }
        method.check()?;
        let mut tolerance = reader.number(Key::Tolerance)?;
        if tolerance.is_none() && typed.is_some() && !Key::BY_HAND.iter().any(|&key| reader.has(key)) {
            tolerance = Some(default_tolerance(&problem));
        }
        tolerance.map_or(Ok(()), Problem::check_tolerance)?;
        Ok(ResolvedSetup { problem, method, tolerance, parameters, setup: self.clone(), typed, scope: reader.scope })
    }

    /// Whether `error` goes away once ε has a value.
    fn lacks_eps(&self, error: &SetupError) -> bool {
        let with_eps = || self.replacing(&[(Key::Eps, "0.1")]).read_model();
        !self.has(Key::Eps) && !with_eps().is_err_and(|other| other.key == error.key && other.span == error.span)
    }

    /// Whether the problem or the method changes with ε. A typed equation need not.
    pub fn uses_eps(&self) -> bool {
        self.replacing(&[(Key::Eps, "")]).read_model().is_err()
    }

    /// The method alone, where its values are plain numbers. It can be read while the problem is being typed.
    pub fn method(&self) -> Result<Method, SetupError> {
        let mut reader = SetupReader::new(self);
        // Should the method use a constant that cannot be read, it will say so itself.
        reader.define_names().ok();
        reader.method()
    }
}
