//! Reads the text of one key after the other, with the names that are defined so far.

use crate::text::{as_count, number_text, quoted, split_list};
use crate::{Key, Parameter, Setup, SetupError, choose, file};
use layerlab_formula::{Formula, Point, Scope};
use layerlab_solver::{Cap, MeshKind, Method, Problem, SchemeKind, Weight};

/// A count must fit the 32 bits of a `usize` in wasm.
const LARGEST_COUNT: f64 = 4e9;

pub(crate) struct SetupReader<'a> {
    pub setup: &'a Setup,
    pub scope: Scope,
    /// The unknown constants, named as in formulas, with their starts.
    pub constants: Vec<(String, f64)>,
}

impl<'a> SetupReader<'a> {
    pub fn new(setup: &'a Setup) -> Self {
        let scope = if setup.is_strict() { Scope::default().strict() } else { Scope::default() };
        Self { setup, scope, constants: Vec::new() }
    }

    /// `None` where the equation names no other variables than x and t.
    pub fn in_variables_of_equation(self) -> Result<Option<Self>, SetupError> {
        let Some(equation) = self.setup.text(Key::Equation) else { return Ok(None) };
        let names = self.setup.parameters().iter().chain(self.setup.unknowns());
        let known = names.fold(self.scope.clone(), |scope, own| scope.with(own.bare_name(), 0.0));
        let fault = |error| SetupError::in_formula(Key::Equation.name(), equation, &error);
        let names = known.with_variables_of(equation).map_err(fault)?.variables();
        if names == self.scope.variables() {
            return Ok(None);
        }
        Ok(self.scope.with_variables(&names).ok().map(|scope| Self { scope, ..self }))
    }

    pub fn has(&self, key: Key) -> bool {
        self.setup.has(key)
    }

    pub fn define(&mut self, name: &str, value: f64) {
        self.scope = std::mem::take(&mut self.scope).with(name, value);
    }

    pub fn define_function(&mut self, name: &str, formula: &Formula) {
        self.scope = std::mem::take(&mut self.scope).with_function(name, formula);
    }

    /// Gives ε, where it is set, and the parameters. Those that are plain numbers come first, so that `eps` may use them.
    pub fn define_names(&mut self) -> Result<(Option<f64>, Vec<f64>), SetupError> {
        let parameters = self.setup.parameters();
        let mut taken = self.scope.clone().with(Key::Eps.name(), 0.0);
        self.check_unknowns()?;
        for parameter in parameters.iter().chain(self.setup.unknowns()) {
            if !taken.is_free(parameter.bare_name()) {
                let reason =
                    "cannot name a parameter: use a word that is not x, t, eps, a function or another constant";
                return Err(SetupError {
                    key: Some(parameter.name.clone()),
                    ..SetupError::about(&quoted(&parameter.name), reason)
                });
            }
            taken = taken.with(parameter.bare_name(), 0.0);
            if let (None, Ok(value)) = (parameter.arguments(), parameter.value.trim().parse::<f64>()) {
                self.define(&parameter.name, value);
            }
        }
        // A start may use parameters, and others may use its constant, so it gets a stand-in until it can be read.
        self.define_unknowns(&vec![f64::NAN; self.setup.unknowns().len()]);
        let eps = self.number(Key::Eps).or_else(|error| {
            // It may also use those that are formulas without ε.
            parameters.iter().for_each(|parameter| drop(self.define_parameter(parameter)));
            self.number(Key::Eps).map_err(|second| if self.constants.is_empty() { error } else { second })
        })?;
        match eps {
            Some(eps) => self.define(Key::Eps.name(), eps),
            None if self.has(Key::Equation) => {}
            None => return Err(SetupError::missing(Key::Eps)),
        }
        let mut values = self.define_parameters()?;
        if !self.constants.is_empty() {
            let start = |own: &Parameter| Ok(known_constant(&own.name, &own.value, &self.scope)?.rounded());
            let starts: Vec<f64> = self.setup.unknowns().iter().map(start).collect::<Result<_, SetupError>>()?;
            self.define_unknowns(&starts);
            values = self.define_parameters()?;
        }
        Ok((eps, values))
    }

    fn check_unknowns(&self) -> Result<(), SetupError> {
        let unknowns = self.setup.unknowns();
        if unknowns.len() > file::MAX_UNKNOWNS {
            return Err(file::too_many_unknowns());
        }
        if let Some(own) = self.setup.parameters().iter().find(|own| self.setup.has_unknown(own.bare_name())) {
            return Err(SetupError::about(own.bare_name(), file::CLASH));
        }
        if let Some(own) = unknowns.iter().find(|own| own.arguments().is_some()) {
            return Err(SetupError::about(&own.name, "is an unknown constant, so it has no arguments"));
        }
        match unknowns.first() {
            Some(own) if !self.has(Key::Equation) => {
                Err(SetupError::about(&own.name, "is an unknown constant, and those need an equation"))
            }
            _ => Ok(()),
        }
    }

    fn define_unknowns(&mut self, starts: &[f64]) {
        for (unknown, &start) in self.setup.unknowns().iter().zip(starts) {
            self.scope = std::mem::take(&mut self.scope).with_unknown(&unknown.name, start);
        }
        self.constants = self.scope.unknowns().map(String::from).zip(starts.iter().copied()).collect();
    }

    fn define_parameters(&mut self) -> Result<Vec<f64>, SetupError> {
        self.setup.parameters().iter().map(|parameter| self.define_parameter(parameter)).collect()
    }

    /// Its value; NaN for a function of x, t or an unknown constant.
    fn define_parameter(&mut self, parameter: &Parameter) -> Result<f64, SetupError> {
        let Parameter { name, value: text, .. } = parameter;
        if parameter.is_table() {
            let usage = "is a table, so it has one argument, and each row is two numbers, as in [[0, 1], [2, 5]]";
            let rows = file::rows(text)
                .filter(|_| parameter.arguments().is_none_or(|own| own.len() == 1))
                .ok_or_else(|| SetupError::about(name, usage))?;
            let scope =
                self.scope.clone().with_table(parameter.bare_name(), parameter.arguments().map(|own| own[0]), &rows);
            self.scope = scope.map_err(|error| SetupError::within(name, None, &error.message))?;
            return Ok(f64::NAN);
        }
        if let Some(arguments) = parameter.arguments() {
            let scope = self.scope.clone().with_arguments(parameter.bare_name(), &arguments, text);
            self.scope = scope.map_err(|error| SetupError::in_formula(name, text, &error))?;
            return Ok(f64::NAN);
        }
        let formula = parse(name, text, &self.scope);
        if let Ok(formula) = &formula
            && (formula.uses_x() || formula.uses_t() || self.scope.has_unknown_in(formula))
        {
            self.define_function(name, formula);
            return Ok(f64::NAN);
        }
        let value = constant(name, text, &self.scope)?.rounded();
        // An equation may write a(x), and must stay right when a is made a constant.
        if self.has(Key::Equation) {
            self.define_function(name, &formula.unwrap_or(Formula::constant(value)));
        } else {
            self.define(name, value);
        }
        Ok(value)
    }

    /// Sets what the two ways to give a problem share: the domain, and the data at its ends and at t = 0.
    pub fn fill(&self, problem: &mut Problem) -> Result<(), SetupError> {
        if let Some(ends) = self.list(Key::Domain)? {
            problem.domain = ends
                .try_into()
                .map_err(|_| SetupError::about(Key::Domain.name(), "must be two numbers, such as [0, 2]"))?;
        }
        problem.layer_points = self.list(Key::LayerPoints)?.unwrap_or_default();
        let mut data = problem.data();
        let [left, right] = problem.domain;
        for (own, exact) in data.iter_mut().zip(self.formulas(Key::Exact, problem)?) {
            own.history = exact.substitute(&Formula::constant(left), &Formula::t());
            own.right = exact.substitute(&Formula::constant(right), &Formula::t());
            // A delay reads it before t = 0 too.
            let t = if problem.delays().is_empty() { Formula::constant(0.0) } else { Formula::t() };
            own.initial = exact.substitute(&Formula::x(), &t);
            own.exact = Some(exact);
        }
        for (key, datum) in [(Key::B, &mut problem.b), (Key::F, &mut problem.f)] {
            if let Some(formula) = self.formula(key)? {
                *datum = formula;
            }
        }
        for key in [Key::History, Key::Right, Key::Initial, Key::Guess] {
            for (own, formula) in data.iter_mut().zip(self.formulas(key, problem)?) {
                match key {
                    Key::History => own.history = formula,
                    Key::Right => own.right = formula,
                    Key::Initial => own.initial = formula,
                    _ => own.guess = Some(formula),
                }
            }
        }
        problem.set_data(data);
        problem.guess_eps = self.number(Key::GuessEps)?;
        Ok(())
    }

    /// One for each unknown, or none where the key is not given. In a system, one constant serves all.
    fn formulas(&self, key: Key, problem: &Problem) -> Result<Vec<Formula>, SetupError> {
        let unknowns = problem.unknowns();
        let Some(text) = self.setup.text(key).filter(|_| unknowns.len() > 1) else {
            return Ok(self.formula(key)?.into_iter().collect());
        };
        let mut items = split_list(text);
        if let [only] = items[..]
            && let Some(inner) = enclosed(only, '[', ']')
        {
            items = split_list(inner);
        }
        let mut formulas = Vec::new();
        let mut rest = text;
        for item in items {
            rest = &rest[rest.find(item).unwrap_or(0)..];
            let before = text.chars().count() - rest.chars().count();
            formulas.push(Formula::parse(item, &self.scope).map_err(|mut error| {
                error.span = error.span.start + before..error.span.end + before;
                SetupError::in_formula(key.name(), text, &error)
            })?);
            rest = &rest[item.len()..];
        }
        match &formulas[..] {
            [only] if !only.uses_x() && !only.uses_t() => Ok(vec![only.clone(); unknowns.len()]),
            all if all.len() == unknowns.len() => Ok(formulas),
            all => {
                let reason =
                    format!("needs one formula each for {}, in this order, not {}", unknowns.join(", "), all.len());
                Err(SetupError::about(key.name(), reason))
            }
        }
    }

    pub fn method(&self) -> Result<Method, SetupError> {
        let mut method = Method::default();
        method.mesh = self.word(Key::Mesh, MeshKind::ALL, MeshKind::word)?.unwrap_or(method.mesh);
        method.weight = self.word(Key::Weight, Weight::ALL, Weight::word)?.unwrap_or(method.weight);
        method.scheme = self.word(Key::Scheme, SchemeKind::ALL, SchemeKind::word)?.unwrap_or(method.scheme);
        method.cap = self.word(Key::Cap, Cap::ALL, Cap::word)?.unwrap_or(method.cap);
        method.cells = self.count(Key::Cells)?.unwrap_or(method.cells);
        method.k = self.count(Key::K)?.unwrap_or(method.k);
        method.q = self.count(Key::Q)?;
        method.steps = self.count(Key::Steps)?;
        method.duran_h = self.number(Key::DuranH)?;
        method.mesh_eps = self.number(Key::MeshEps)?;
        method.sigma = self.number(Key::Sigma)?;
        method.alpha = self.number(Key::Alpha)?;
        method.gamma = self.number(Key::Gamma)?.unwrap_or(method.gamma);
        method.as_published = self.flag(Key::AsPublished)?;
        method.corner_grading = self.flag(Key::CornerGrading)?;
        method.time_grading = self.number(Key::TimeGrading)?;
        method.space_grading = self.number(Key::SpaceGrading)?;
        Ok(method)
    }

    pub fn formula(&self, key: Key) -> Result<Option<Formula>, SetupError> {
        self.setup.text(key).map(|text| parse(key.name(), text, &self.scope)).transpose()
    }

    pub fn number(&self, key: Key) -> Result<Option<f64>, SetupError> {
        self.setup.text(key).map(|text| Ok(known_constant(key.name(), text, &self.scope)?.rounded())).transpose()
    }

    pub(crate) fn count(&self, key: Key) -> Result<Option<usize>, SetupError> {
        let Some(number) = self.number(key)? else { return Ok(None) };
        match as_count(number) {
            Some(count) if number <= LARGEST_COUNT => Ok(Some(count)),
            _ => Err(SetupError::about(
                key.name(),
                format!("must be a whole number in its range, not {}", number_text(number)),
            )),
        }
    }

    fn list(&self, key: Key) -> Result<Option<Vec<f64>>, SetupError> {
        let Some(text) = self.setup.text(key).map(str::trim) else { return Ok(None) };
        // A domain is always two numbers, so there `0,5` is no decimal, and `(0, 1)` is an interval.
        let is_interval = key == Key::Domain;
        if !is_interval
            && let Some((whole, decimals)) = text.split_once(',')
            && whole.parse::<i64>().is_ok()
            && decimals.parse::<u64>().is_ok()
        {
            return Err(SetupError::about(
                key.name(),
                format!("is ambiguous: write {whole}.{decimals} or {whole}, {decimals}"),
            ));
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
            if is_interval && let Some(end) = self.infinite(item) {
                numbers.push(end);
                continue;
            }
            // The span would count from the item, not from the key's text.
            let read = if is_interval { constant } else { known_constant };
            let number = read(key.name(), item, &self.scope).map_err(|error| SetupError { span: None, ..error })?;
            numbers.push(number.rounded());
        }
        Ok(Some(numbers))
    }

    /// ±∞, where `text` says so. `1/0` does not.
    fn infinite(&self, text: &str) -> Option<f64> {
        let formula = Formula::parse(text, &self.scope).ok()?;
        [f64::INFINITY, f64::NEG_INFINITY].into_iter().find(|&end| {
            let infinity = Formula::constant(f64::INFINITY);
            formula == if end > 0.0 { infinity } else { -&infinity }
        })
    }

    fn word<T: Copy>(&self, key: Key, all: &[T], word: fn(T) -> &'static str) -> Result<Option<T>, SetupError> {
        let Some(text) = self.setup.text(key) else { return Ok(None) };
        let choice = choose(text, all, word).map_err(|reason| SetupError::about(key.name(), reason))?;
        Ok(Some(choice))
    }

    fn flag(&self, key: Key) -> Result<bool, SetupError> {
        match self.setup.text(key).map(|text| text.trim().to_lowercase()).as_deref() {
            Some("true" | "yes" | "on" | "1") => Ok(true),
            Some("false" | "no" | "off" | "0") | None => Ok(false),
            Some(text) => Err(SetupError::about(key.name(), format!("must be true or false, not {}", quoted(text)))),
        }
    }
}

fn enclosed(text: &str, open: char, close: char) -> Option<&str> {
    text.strip_prefix(open)?.strip_suffix(close)
}

fn parse(key: &str, text: &str, scope: &Scope) -> Result<Formula, SetupError> {
    Formula::parse(text, scope).map_err(|error| SetupError::in_formula(key, text, &error))
}

/// A constant that is needed before the unknown ones are found.
fn known_constant(key: &str, text: &str, scope: &Scope) -> Result<Point, SetupError> {
    if scope.unknowns().next().is_some() && Formula::parse(text, scope).is_ok_and(|own| scope.has_unknown_in(&own)) {
        return Err(SetupError::about(key, "cannot depend on an unknown constant"));
    }
    constant(key, text, scope)
}

pub(crate) fn constant(key: &str, text: &str, scope: &Scope) -> Result<Point, SetupError> {
    let value = match text.trim().parse::<f64>() {
        Ok(number) => number.into(),
        Err(_) => {
            let formula = parse(key, text, scope)?;
            if formula.uses_x() || formula.uses_t() {
                return Err(SetupError::about(key, "must be a constant, without x or t"));
            }
            formula.point(Point::default(), 0.0)
        }
    };
    if !value.rounded().is_finite() {
        return Err(SetupError::about(key, format!("= {} is not finite", quoted(text))));
    }
    Ok(value)
}
