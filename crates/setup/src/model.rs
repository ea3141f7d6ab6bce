//! Reads the texts of a [`Setup`], and fills in the defaults.

use crate::reader::{Reader, constant};
use crate::typed::Typed;
use crate::{Error, Setup};
use layerlab_formula::{Point, Scope};
use layerlab_solver::{Discretisation, MeshKind, Method, Problem};

fn default_tolerance(problem: &Problem) -> f64 {
    if problem.end_time.is_some() { 1e-6 } else { 1e-8 }
}

/// A setup that has been read and checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Model {
    /// The equation, with its domain and data.
    pub problem: Problem,
    /// The mesh, the degrees and the weight to solve it with.
    pub method: Method,
    /// Where there is one, [`Self::answer`] adapts to it, and only studies use `method`.
    pub tolerance: Option<f64>,
    /// The value of each of the setup's parameters; NaN for one that is a formula in x or t.
    pub parameters: Vec<f64>,
    pub(crate) setup: Setup,
    pub(crate) typed: Option<Typed>,
    scope: Scope,
}

impl Model {
    /// Builds the mesh and the steps of [`Self::method`]. It fails for undefined data, and beyond the limits of memory and work.
    pub fn discretise(&self) -> Result<Discretisation, Error> {
        Ok(Discretisation::new(&self.problem, &self.method)?)
    }

    /// The tolerance of a typed equation with no method: 1e-8, or in time 1e-6.
    pub fn default_tolerance(&self) -> f64 {
        default_tolerance(&self.problem)
    }

    /// Reads a place such as `1 - 2*eps`, and keeps its offset however small.
    pub fn point(&self, text: &str) -> Result<Point, Error> {
        constant("x", text, &self.scope)
    }

    /// Reads a number, or a formula of constants. An error calls it `name`.
    pub fn number(&self, name: &str, text: &str) -> Result<f64, Error> {
        Ok(constant(name, text, &self.scope)?.rounded())
    }
}

impl Setup {
    /// Reads every value, and checks it against its range. The error names the first key at fault.
    pub fn resolve(&self) -> Result<Model, Error> {
        self.read_model().map_err(|error| if self.lacks_eps(&error) { Error::missing("eps") } else { error })
    }

    fn read_model(&self) -> Result<Model, Error> {
        let mut reader = Reader::new(self);
        let (eps, parameters) = reader.define_names()?;
        // Only a typed equation can do without ε, and then no formula reads this.
        let eps = eps.unwrap_or(1.0);
        let (problem, typed) = match self.get("equation") {
            Some(text) => reader.typed_problem(text, eps).map(|(problem, typed)| (problem, Some(typed)))?,
            None => (reader.keyed_problem(eps)?, None),
        };
        let method = reader.method()?;
        method.check()?;
        let mut tolerance = reader.number("tolerance")?;
        if tolerance.is_none() && typed.is_some() && !Self::BY_HAND.iter().any(|key| reader.has(key)) {
            tolerance = Some(default_tolerance(&problem));
        }
        tolerance.map_or(Ok(()), Problem::check_tolerance)?;
        Ok(Model { problem, method, tolerance, parameters, setup: self.clone(), typed, scope: reader.scope })
    }

    /// Whether `error` goes away once ε has a value.
    fn lacks_eps(&self, error: &Error) -> bool {
        let with_eps = || self.with(&[("eps", "0.1")])?.read_model();
        self.get("eps").is_none() && !with_eps().is_err_and(|other| other.key == error.key && other.span == error.span)
    }

    /// Whether the problem or the method changes with ε. A typed equation need not.
    pub fn uses_eps(&self) -> bool {
        self.with(&[("eps", "")]).and_then(|setup| setup.read_model()).is_err()
    }

    /// The method alone, where its values are plain numbers. It can be read while the problem is being typed.
    pub fn method(&self) -> Result<Method, Error> {
        let mut reader = Reader::new(self);
        // Should the method use a constant that cannot be read, it will say so itself.
        reader.define_names().ok();
        reader.method()
    }

    /// The oldest format version that can hold this setup, so that as many releases as possible open it.
    pub(crate) fn version(&self) -> i64 {
        let has_function = Reader::new(self).define_names().is_ok_and(|(_, values)| values.iter().any(|v| v.is_nan()));
        if has_function
            || self.method().is_ok_and(|method| method.mesh == MeshKind::Spectral)
            || ["equation", "conditions", "tolerance", "guess", "guess_eps", "scheme"]
                .iter()
                .any(|key| self.get(key).is_some())
        {
            2
        } else {
            1
        }
    }
}
