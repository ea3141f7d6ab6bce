//! A problem as one text: what `--text` and the page's field take.

use crate::plain_text::line;
use crate::text::check_backslashes;
use crate::{ErrorKind, Key, Parameter, Setup, SetupError};
use layerlab_formula::{ProblemText, TextEntry};
use layerlab_solver::Cap;
use std::ops::Range;

/// What is offered for a name or a key that the text leaves open.
const OFFERED_EPS: &str = "0.01";
const OFFERED: &str = "1";

/// A text, and the setup that it means.
///
/// ```
/// use layerlab_setup::Reading;
///
/// let text = r"Solve $-\varepsilon u'' + bu' = 1$ with $u(0) = u(2) = 0$, where $b = 3$.";
/// let setup = Reading::new(text, &[], &[("eps", "0.1")])?.complete()?;
/// assert_eq!(setup.resolve()?.problem.domain, [0.0, 2.0]);
/// # Ok::<(), layerlab_setup::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    text: String,
    read: ProblemText,
    setup: Setup,
    assumptions: Vec<Assumption>,
    /// A sentence for each key of the text that was given another value.
    overruled: Vec<String>,
}

/// Something that a text does not say.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Assumption {
    /// The key or the parameter that would say it.
    pub name: String,
    /// What is taken in its place, such as `u(1) = 0`.
    pub taken: String,
    /// Where the text needs it. Without that it is a default, which needs no consent.
    pub open_at: Option<Range<usize>>,
    /// Whether it is a parameter.
    pub is_name: bool,
}

impl Reading {
    /// Reads `text`. `parameters` and `keys` give what it leaves open, and win over what it says.
    pub fn new(text: &str, parameters: &[(&str, &str)], keys: &[(&str, &str)]) -> Result<Self, SetupError> {
        let mut outside = Setup::default().with(keys)?;
        let given: Vec<(&str, &str)> = outside
            .text(Key::Eps)
            .map(|eps| (Key::Eps.name(), eps))
            .into_iter()
            .chain(parameters.iter().copied())
            .collect();
        check_backslashes(text, |name| given.iter().any(|(own, _)| *own == name) && !text.contains(name))
            .map_err(|(span, why)| in_text(span, why))?;
        let read = ProblemText::read(text, &given)
            .map_err(|error| SetupError { kind: ErrorKind::of(&error), ..in_text(error.span, error.message) })?;
        let mut setup = Setup::strict();
        for TextEntry { name, text, .. } in &read.keys {
            setup.set(name, text)?;
        }
        for TextEntry { name, text, .. } in &read.parameters {
            setup.set_parameter(Parameter::new(name, text));
        }
        for TextEntry { name, text, .. } in &read.unknowns {
            setup.set_unknown(Parameter::new(name, text));
        }
        let mut reading = Self { text: text.into(), read, setup, assumptions: Vec::new(), overruled: Vec::new() };
        for (name, value) in parameters.iter().filter(|(name, _)| !reading.uses(name)).collect::<Vec<_>>() {
            match *name {
                _ if reading.setup.has_unknown(name) => reading.setup.set_unknown(Parameter::new(name, value)),
                "T" if !outside.has(Key::EndTime) => outside.put(Key::EndTime, value),
                "eps" | "epsilon" | "ε" => outside.put(Key::Eps, value),
                _ => reading.setup.set_parameter(Parameter::new(name, value)),
            }
        }
        for (key, value) in Key::all().filter_map(|key| Some((key, outside.text(key)?))) {
            if let Some(own) = reading.setup.text(key).filter(|own| *own != value && key != Key::Eps) {
                reading.overruled.push(format!("{key} = {value} replaces the text's {own}."));
            }
            reading.setup.put(key, value);
            reading.read.keys.retain(|entry| entry.name != key.name());
        }
        reading.offer_values()?;
        Ok(reading)
    }

    /// Whether the text has a parameter of this name.
    pub fn uses(&self, name: &str) -> bool {
        self.read.parameters.iter().any(|entry| Parameter::new(&entry.name, "").is_named(name))
    }

    /// The setup, with a value offered for all that is open.
    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    /// Agrees to the value that is offered for `name`, as a study over ε does for ε.
    fn accept(&mut self, name: &str) {
        self.assumptions.retain(|own| own.name != name);
    }

    /// The setup, if nothing is open and it can be resolved. An error points into the text.
    pub fn complete(&self) -> Result<Setup, SetupError> {
        let open: Vec<&Assumption> = self.assumptions.iter().filter(|own| own.open_at.is_some()).collect();
        let names: Vec<&str> = open.iter().filter(|own| own.is_name).map(|own| &*own.name).collect();
        let resolved = self.setup.resolve().map_err(|error| self.locate(error));
        let Some(Assumption { name, taken, open_at: Some(span), .. }) =
            open.first().filter(|_| resolved.is_ok() || !names.is_empty())
        else {
            return resolved.map(|_| self.setup.clone());
        };
        let slips = self.read.unused.iter().filter(|entry| self.meant_by(entry).is_some());
        let slips: String = slips.map(|entry| format!(". {}", self.nothing_uses(entry))).collect();
        let message = match (&names[..], Key::named(name)) {
            ([only], _) if self.read.is_homogeneous || *only == "lambda" => {
                format!(
                    "{only} has no value; write {only} = … in the text, or set it. \
                     To solve for it, write unknown {only}"
                )
            }
            ([only], _) => format!("{only} has no value; write {only} = … in the text, or set it"),
            ([others @ .., last], _) => {
                format!("{} and {last} have no values; write them in the text, or set them", others.join(", "))
            }
            (_, Some(Key::Eps)) => "eps has no value; write eps = … in the text, or set it".into(),
            (_, Some(Key::EndTime)) => "the end time is not given; write T = … in the text, or set end_time".into(),
            _ => format!("no formula says whether {taken}, and words that were passed over may; write it as a formula"),
        };
        Err(in_text(span.clone(), message + &slips))
    }

    /// What the text does not say, the open names first.
    pub fn assumptions(&self) -> &[Assumption] {
        &self.assumptions
    }

    /// The characters that were passed over: prose, comments and tags.
    pub fn passed(&self) -> &[Range<usize>] {
        &self.read.passed
    }

    /// A sentence for each definition that nothing uses, and where that stands.
    pub fn unused(&self) -> Vec<(String, Range<usize>)> {
        self.read.unused.iter().map(|entry| (self.nothing_uses(entry), entry.span.clone())).collect()
    }

    fn nothing_uses(&self, unused: &TextEntry) -> String {
        let question = self.meant_by(unused).map(|open| format!(" Did you mean {}?", open.name));
        format!("Nothing uses {}.{}", unused.name, question.unwrap_or_default())
    }

    /// The open name of which an unused definition may be a misspelling.
    fn meant_by(&self, unused: &TextEntry) -> Option<&TextEntry> {
        let name = unused.name.to_lowercase();
        self.read
            .open
            .iter()
            .find(|open| strsim::osa_distance(&open.name.to_lowercase(), &name) <= unused.name.len() / 3)
    }

    /// What a reader should know: the definitions that nothing uses, and the defaults that were taken.
    fn notes(&self) -> Vec<String> {
        let defaults: Vec<&str> =
            self.assumptions.iter().filter(|own| own.open_at.is_none()).map(|own| &*own.taken).collect();
        let assumed = (!defaults.is_empty()).then(|| format!("Assumed: {}.", defaults.join(", ")));
        self.unused()
            .into_iter()
            .map(|(sentence, _)| sentence)
            .chain(self.overruled.iter().cloned())
            .chain(assumed)
            .collect()
    }

    /// An error of the setup, with its place in the text if it has one. Its key is then `text`.
    fn locate(&self, error: SetupError) -> SetupError {
        let Some(entry) = error.key.as_deref().and_then(|key| self.entry(key)) else { return error };
        let span = error.span.as_ref().map_or(entry.span.clone(), |span| entry.origin(span));
        SetupError { kind: error.kind, ..in_text(span, error.cause.unwrap_or(error.message)) }
    }

    fn entry(&self, name: &str) -> Option<&TextEntry> {
        self.read.keys.iter().chain(&self.read.parameters).chain(&self.read.unknowns).find(|entry| entry.name == name)
    }

    /// This text with the values that differ in `setup` put in; `None` unless it then means that setup's problem.
    pub fn with_values_of(&self, setup: &Setup) -> Option<String> {
        if self.setup.has_problem_of(setup) {
            return Some(self.text.clone());
        }
        // The same problem, spelled as every reading spells it.
        let wanted = Self::new(&setup.to_text(), &[], &[]).ok()?.setup;
        let value = |setup: &Setup, name: &str| {
            setup.parameters().iter().find(|own| own.name == name).map(|own| own.value.clone())
        };
        let keys = Key::PROBLEM
            .iter()
            .filter(|&&key| self.setup.text(key) != wanted.text(key))
            .map(|&key| (key.name(), setup.text(key)));
        let is_new = |own: &&Parameter| match value(&wanted, &own.name) {
            None => !self.read.unused.iter().any(|entry| own.is_named(&entry.name)),
            new => new != value(&self.setup, &own.name),
        };
        let parameters = setup.parameters().iter().filter(is_new).map(|own| (&*own.name, Some(&*own.value)));
        let starts = setup.unknowns().iter().filter(|own| !self.setup.unknowns().contains(own));
        let starts = starts.map(|own| (&*own.name, Some(&*own.value)));
        let mut text: Vec<char> = self.text.chars().collect();
        let mut changes: Vec<(Range<usize>, String)> = Vec::new();
        for (name, value) in keys.chain(parameters).chain(starts) {
            changes.push(match self.entry(name) {
                Some(entry) => (entry.span.clone(), value?.into()),
                None => (text.len()..text.len(), format!("\n{}", line(name, value?, setup))),
            });
        }
        layerlab_sort::sort_by(&mut changes, |a, b| b.0.start.cmp(&a.0.start));
        for (span, value) in changes {
            text.get(span.clone())?;
            text.splice(span, value.chars());
        }
        let text: String = text.into_iter().collect();
        Self::new(&text, &[], &[]).ok()?.setup.has_problem_of(&wanted).then_some(text)
    }

    fn assume(&mut self, name: &str, taken: String, open_at: Option<Range<usize>>) {
        let is_name = name != Key::Eps.name() && self.read.open.iter().any(|open| open.name == name);
        self.assumptions.push(Assumption { name: name.into(), taken, open_at, is_name });
    }

    fn offer_values(&mut self) -> Result<(), SetupError> {
        let mut offered = Setup::default();
        let (eps, names): (Vec<TextEntry>, Vec<TextEntry>) =
            self.read.open.iter().cloned().partition(|open| open.name == Key::Eps.name());
        for TextEntry { name, span, .. } in names {
            offered.set_parameter(Parameter::new(&name, OFFERED));
            self.assume(&name, format!("{name} = {OFFERED}"), Some(span));
        }
        // Definitions may use them, so they come first.
        self.setup.parameters.splice(..0, offered.parameters);
        if let Some(open) = eps.first() {
            self.setup.put(Key::Eps, OFFERED_EPS);
            self.assume(Key::Eps.name(), format!("ε = {OFFERED_EPS}"), Some(open.span.clone()));
        }
        let mut model = self.setup.resolve();
        if !self.setup.has(Key::EndTime) && model.as_ref().is_err_and(|error| error.blamed() == Some(Key::EndTime)) {
            self.setup.put(Key::EndTime, OFFERED);
            self.assume(
                Key::EndTime.name(),
                format!("T = {OFFERED}"),
                self.entry(Key::Equation.name()).map(|entry| entry.span.clone()),
            );
            model = self.setup.resolve();
        }
        let Ok(model) = model else { return Ok(()) };
        let length = model.problem.domain[1] - model.problem.domain[0];
        for (key, taken) in model.defaults() {
            let is_beyond =
                |shift: &f64| if key == Key::History { -shift > length } else { key == Key::Right && *shift > length };
            if model.problem.shifts().iter().any(is_beyond) {
                let cause = "a shift is longer than the domain, so its term would be zero; write a product with *, \
                             or give the domain or the values beyond it";
                return Err(in_text(self.entry(Key::Equation.name()).map_or(0..0, |entry| entry.span.clone()), cause));
            }
            self.assume(key.name(), taken, self.read.sentence.clone());
        }
        Ok(())
    }
}

fn in_text(span: Range<usize>, cause: impl Into<String>) -> SetupError {
    SetupError { key: Some("text".into()), span: Some(span), ..SetupError::new(cause) }
}

impl Setup {
    /// The problem of `text`, with this setup's keys, parameters and unknown constants for what it leaves open, and the
    /// notes on how it was read. `accepted` may stay open. An error's message quotes its place in the text. `cap`
    /// defaults to `graded`.
    pub fn with_text(&self, text: &str, accepted: &[Key]) -> Result<(Self, Vec<String>), SetupError> {
        // A text declares its own unknown constants, and takes their starts as it takes parameters.
        let text = &self.unknowns.iter().fold(text.to_string(), |text, own| format!("{text}\nunknown {}", own.name));
        let parameters: Vec<(&str, &str)> =
            self.parameters.iter().chain(&self.unknowns).map(|own| (&*own.name, &*own.value)).collect();
        let keys: Vec<(&str, &str)> = self.texts.iter().map(|(key, text)| (&**key, &**text)).collect();
        let mut reading = Reading::new(text, &parameters, &keys).map_err(|error| error.quoting(text))?;
        accepted.iter().for_each(|key| reading.accept(key.name()));
        let mut setup = reading.complete().map_err(|error| error.quoting(text))?;
        setup.texts.entry(Key::Cap.name().into()).or_insert_with(|| Cap::Graded.word().into());
        Ok((setup, reading.notes()))
    }
}
