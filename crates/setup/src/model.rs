//! Reads the texts of a [`Setup`], and fills in the defaults.

use crate::text::{number_text, quoted, split_list};
use crate::{Error, Setup, choose};
use layerlab_formula::{Formula, Point, Scope};
use layerlab_solver::{Discretisation, MeshKind, Method, Problem, Weight};

/// A count must fit the 32 bits of a `usize` in wasm.
const LARGEST_COUNT: f64 = 4e9;

/// A setup that has been read and checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Model {
    /// The equation, with its domain and data.
    pub problem: Problem,
    /// The mesh, the degrees and the weight to solve it with.
    pub method: Method,
    /// The value of each of the setup's parameters.
    pub parameters: Vec<f64>,
    pub(crate) setup: Setup,
    scope: Scope,
}

impl Model {
    /// Builds the mesh and the steps. It fails for undefined data, and beyond the limits of memory and work.
    pub fn discretise(&self) -> Result<Discretisation, Error> {
        Ok(Discretisation::new(&self.problem, &self.method)?)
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
        let mut reader = Reader { setup: self, scope: Scope::default() };
        let (eps, parameters) = reader.define_constants()?;
        let problem = reader.problem(eps)?;
        let method = reader.method()?;
        method.check()?;
        Ok(Model { problem, method, parameters, setup: self.clone(), scope: reader.scope })
    }

    /// The method alone, where its values are plain numbers. It can be read while the problem is being typed.
    pub fn method(&self) -> Result<Method, Error> {
        let mut reader = Reader { setup: self, scope: Scope::default() };
        // Should the method use a constant that cannot be read, it will say so itself.
        reader.define_constants().ok();
        reader.method()
    }
}

struct Reader<'a> {
    setup: &'a Setup,
    scope: Scope,
}

impl Reader<'_> {
    fn define(&mut self, name: &str, value: f64) {
        self.scope = std::mem::take(&mut self.scope).with(name, value);
    }

    /// Gives ε and the parameters. Those that are plain numbers come first, so that `eps` may use them.
    fn define_constants(&mut self) -> Result<(f64, Vec<f64>), Error> {
        let parameters = self.setup.parameters();
        let mut taken = Scope::default().with("eps", 0.0);
        for parameter in parameters {
            if !taken.is_free(&parameter.name) {
                let reason =
                    "cannot name a parameter: use a word that is not x, t, eps, a function or another constant";
                return Err(Error {
                    key: Some(parameter.name.clone()),
                    ..Error::about(&quoted(&parameter.name), reason)
                });
            }
            taken = taken.with(&parameter.name, 0.0);
            if let Ok(value) = parameter.value.trim().parse::<f64>() {
                self.define(&parameter.name, value);
            }
        }
        let eps = self.number("eps")?.ok_or_else(|| Error::about("eps", "is missing; give it under [problem]"))?;
        self.define("eps", eps);
        let mut values = Vec::new();
        for parameter in parameters {
            let value = constant(&parameter.name, &parameter.value, &self.scope)?.rounded();
            self.define(&parameter.name, value);
            values.push(value);
        }
        Ok((eps, values))
    }

    fn problem(&mut self, eps: f64) -> Result<Problem, Error> {
        let mut shift = self.number("shift")?;
        if shift.is_none() && self.setup.get("b").is_some() {
            shift = Some(1.0);
        }
        if let Some(shift) = shift
            && self.scope.is_free("delta")
        {
            self.define("delta", shift);
        }
        let a = self.formula("a")?.ok_or_else(|| Error::about("a", "is missing; give it under [problem]"))?;
        let mut problem = Problem::new(eps, a);
        problem.end_time = self.number("end_time")?;
        if let Some(ends) = self.list("domain")? {
            problem.domain =
                ends.try_into().map_err(|_| Error::about("domain", "must be two numbers, such as [0, 2]"))?;
        }
        problem.layer_points = self.list("layer_points")?.unwrap_or_default();
        problem.exact = self.formula("exact")?;
        if let Some(exact) = &problem.exact {
            let [left, right] = problem.domain;
            problem.history = exact.substitute(&Formula::constant(left), &Formula::t());
            problem.right = exact.substitute(&Formula::constant(right), &Formula::t());
            problem.initial = exact.substitute(&Formula::x(), &Formula::constant(0.0));
        }
        problem.b = self.formula("b")?.unwrap_or(problem.b);
        problem.f = self.formula("f")?.unwrap_or(problem.f);
        problem.history = self.formula("history")?.unwrap_or(problem.history);
        problem.right = self.formula("right")?.unwrap_or(problem.right);
        problem.initial = self.formula("initial")?.unwrap_or(problem.initial);
        // A default shift with nothing to shift must not add layer points.
        if self.setup.get("shift").is_some() || !problem.b.is_zero() {
            problem.shift = shift;
        }
        problem.check()?;
        if self.setup.get("f").is_none() {
            problem.derive_source();
        }
        Ok(problem)
    }

    fn method(&self) -> Result<Method, Error> {
        let mut method = Method::default();
        method.mesh = self.word("mesh", MeshKind::ALL, MeshKind::word)?.unwrap_or(method.mesh);
        method.weight = self.word("weight", Weight::ALL, Weight::word)?.unwrap_or(method.weight);
        method.cells = self.count("cells")?.unwrap_or(method.cells);
        method.k = self.count("k")?.unwrap_or(method.k);
        method.q = self.count("q")?;
        method.steps = self.count("steps")?;
        method.duran_h = self.number("duran_h")?;
        method.mesh_eps = self.number("mesh_eps")?;
        method.sigma = self.number("sigma")?;
        method.alpha = self.number("alpha")?;
        method.gamma = self.number("gamma")?.unwrap_or(method.gamma);
        method.as_published = self.flag("as_published")?;
        method.corner_grading = self.flag("corner_grading")?;
        method.time_grading = self.number("time_grading")?;
        method.space_grading = self.number("space_grading")?;
        Ok(method)
    }

    fn formula(&self, key: &str) -> Result<Option<Formula>, Error> {
        self.setup.get(key).map(|text| parse(key, text, &self.scope)).transpose()
    }

    fn number(&self, key: &str) -> Result<Option<f64>, Error> {
        self.setup.get(key).map(|text| Ok(constant(key, text, &self.scope)?.rounded())).transpose()
    }

    fn count(&self, key: &str) -> Result<Option<usize>, Error> {
        match self.number(key)? {
            Some(number) if number.fract() != 0.0 || !(0.0..=LARGEST_COUNT).contains(&number) => {
                Err(Error::about(key, format!("must be a whole number in its range, not {}", number_text(number))))
            }
            number => Ok(number.map(|number| number as usize)),
        }
    }

    fn list(&self, key: &str) -> Result<Option<Vec<f64>>, Error> {
        let Some(text) = self.setup.get(key).map(str::trim) else { return Ok(None) };
        // A domain is always two numbers, so there `0,5` is no decimal, and `(0, 1)` is an interval.
        let is_interval = key == "domain";
        if !is_interval
            && let Some((whole, decimals)) = text.split_once(',')
            && whole.parse::<i64>().is_ok()
            && decimals.parse::<u64>().is_ok()
        {
            return Err(Error::about(key, format!("is ambiguous: write {whole}.{decimals} or {whole}, {decimals}")));
        }
        let mut items = split_list(text);
        if items.len() == 1 {
            if let Some(inner) = enclosed(text, '[', ']') {
                items = split_list(inner);
            } else if is_interval && let Some(inner) = enclosed(text, '(', ')') {
                items = split_list(inner);
            }
        }
        let mut numbers = Vec::new();
        for item in items.into_iter().filter(|item| !item.is_empty()) {
            // The span would count from the item, not from the key's text.
            let number = constant(key, item, &self.scope).map_err(|error| Error { span: None, ..error })?;
            numbers.push(number.rounded());
        }
        Ok(Some(numbers))
    }

    fn word<T: Copy>(&self, key: &str, all: &[T], word: fn(T) -> &'static str) -> Result<Option<T>, Error> {
        let Some(text) = self.setup.get(key) else { return Ok(None) };
        let choice = choose(text, all, word).map_err(|reason| Error::about(key, reason))?;
        Ok(Some(choice))
    }

    fn flag(&self, key: &str) -> Result<bool, Error> {
        match self.setup.get(key).map(|text| text.trim().to_lowercase()).as_deref() {
            Some("true" | "yes" | "on" | "1") => Ok(true),
            Some("false" | "no" | "off" | "0") | None => Ok(false),
            Some(text) => Err(Error::about(key, format!("must be true or false, not {}", quoted(text)))),
        }
    }
}

fn enclosed(text: &str, open: char, close: char) -> Option<&str> {
    text.strip_prefix(open)?.strip_suffix(close)
}

fn parse(key: &str, text: &str, scope: &Scope) -> Result<Formula, Error> {
    Formula::parse(text, scope).map_err(|error| Error::in_formula(key, text, &error))
}

fn constant(key: &str, text: &str, scope: &Scope) -> Result<Point, Error> {
    let value = match text.trim().parse::<f64>() {
        Ok(number) => number.into(),
        Err(_) => {
            let formula = parse(key, text, scope)?;
            if formula.uses_x() || formula.uses_t() {
                return Err(Error::about(key, "must be a constant, without x or t"));
            }
            formula.point(Point::default(), 0.0)
        }
    };
    if !value.rounded().is_finite() {
        return Err(Error::about(key, format!("= {} is not finite", quoted(text))));
    }
    Ok(value)
}
