//! Lessons: a few steps, each with a state of the page and some words.

use crate::file::scalar;
use crate::link::read_view;
use crate::text::{folded, nearest};
use crate::{Error, Link, Preset, Setup, decode, keys};
use toml::{Table, Value};

const MAX_STEPS: usize = 100;

#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Lesson {
    pub title: String,
    pub summary: String,
    /// At least one.
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// What to look at.
    pub text: String,
    pub question: String,
    /// Shown on request.
    pub answer: String,
    /// The name of the view to point at; that of the step before, unless it names its own.
    pub look: String,
    /// What the step sets, on top of what the steps before it have set.
    pub state: Link,
}

impl Lesson {
    /// Whether a file is meant as a lesson: it has steps.
    pub fn is_in(bytes: &[u8]) -> bool {
        decode::file(bytes).is_ok_and(|table| table.keys().any(|key| folded(key) == "step"))
    }

    /// Reads a lesson file, and checks the setup of each step.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let mut lesson = Self::default();
        for (key, value) in &decode::file(bytes)? {
            match (folded(key).as_str(), value) {
                ("title", _) => lesson.title = scalar(key, value)?,
                ("summary", _) => lesson.summary = scalar(key, value)?,
                ("step", Value::Array(steps)) if steps.len() <= MAX_STEPS => {
                    steps.iter().try_for_each(|step| lesson.add(step))?
                }
                ("step", _) => {
                    return Err(Error::new(format!("a lesson has up to {MAX_STEPS} steps, each under [[step]]")));
                }
                _ => return Err(keys::unknown(key, nearest(key, ["title", "summary", "step"]))),
            }
        }
        if lesson.steps.is_empty() { Err(Error::new("a lesson needs at least one [[step]]")) } else { Ok(lesson) }
    }

    fn add(&mut self, value: &Value) -> Result<(), Error> {
        let before = self.steps.last().cloned().unwrap_or_default();
        let step =
            value.as_table().ok_or_else(|| Error::new("it is no table")).and_then(|table| read_step(table, before));
        self.steps.push(step.map_err(|error| Error::new(format!("step {}: {error}", self.steps.len() + 1)))?);
        Ok(())
    }
}

fn read_step(table: &Table, Step { state: before, look, .. }: Step) -> Result<Step, Error> {
    const KEYS: [&str; 10] =
        ["text", "question", "answer", "look", "preset", "pin", "view", "problem", "method", "parameters"];
    let (mut step, mut changes) = (Step { state: before.clone(), look, ..Step::default() }, Table::new());
    for (key, value) in table {
        match (folded(key).as_str(), value) {
            ("text", _) => step.text = scalar(key, value)?,
            ("question", _) => step.question = scalar(key, value)?,
            ("answer", _) => step.answer = scalar(key, value)?,
            ("look", _) => step.look = folded(&scalar(key, value)?),
            ("preset", _) => step.state.setup = Preset::named(&scalar(key, value)?)?.setup(),
            ("pin", Value::Boolean(pin)) => {
                step.state.pinned = pin.then(|| before.setup.clone()).filter(|setup| *setup != Setup::default())
            }
            ("pin", _) => return Err(Error::about(key, "must be true or false")),
            ("view", Value::Table(view)) => read_view(view, &mut step.state.view)?,
            ("view", _) => return Err(Error::about(key, "must be a table, such as { axis = \"linear\" }")),
            ("problem" | "method" | "parameters", _) => changes.extend([(key.clone(), value.clone())]),
            _ => return Err(keys::unknown(key, nearest(key, KEYS))),
        }
    }
    step.state.setup.read(&changes)?;
    step.state.setup.resolve()?;
    Ok(step)
}
