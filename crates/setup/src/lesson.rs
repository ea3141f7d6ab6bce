//! Lessons: a few steps, each with a state of the page and some words.

use crate::file::scalar;
use crate::link::read_view;
use crate::text::{folded, nearest};
use crate::{Link, Preset, Setup, SetupError, decode, keys};
use toml::{Table, Value};

const MAX_STEPS: usize = 100;

/// A guided tour of the page, as read from a lesson file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Lesson {
    /// The lesson's name.
    pub title: String,
    /// What it teaches, in a sentence or two.
    pub summary: String,
    /// At least one.
    pub steps: Vec<LessonStep>,
}

/// One state of the page, with the words that go with it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct LessonStep {
    /// What to look at.
    pub text: String,
    /// What the reader is asked to work out.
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
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, SetupError> {
        let mut lesson = Self::default();
        let file = decode::file(bytes)?;
        for (key, value) in &file {
            match (folded(key).as_str(), value) {
                ("version", _) => {}
                ("title", _) => lesson.title = scalar(key, value)?,
                ("summary", _) => lesson.summary = scalar(key, value)?,
                ("step", Value::Array(steps)) if steps.len() <= MAX_STEPS => {
                    for step in steps {
                        lesson.add(step, file.contains_key("version"))?;
                    }
                }
                ("step", _) => {
                    return Err(SetupError::new(format!("a lesson has up to {MAX_STEPS} steps, each under [[step]]")));
                }
                _ => return Err(keys::unknown(key, nearest(key, ["title", "summary", "step"]))),
            }
        }
        if lesson.steps.is_empty() { Err(SetupError::new("a lesson needs at least one [[step]]")) } else { Ok(lesson) }
    }

    fn add(&mut self, value: &Value, is_of_version_3: bool) -> Result<(), SetupError> {
        let before = self.steps.last().cloned().unwrap_or_default();
        let step = match value.as_table() {
            Some(table) => read_step(table, before, is_of_version_3),
            None => Err(SetupError::new("it is no table")),
        };
        let number = self.steps.len() + 1;
        let step = step.map_err(|error| SetupError::new(format!("step {number}: {error}")))?;
        self.steps.push(step);
        Ok(())
    }
}

fn read_step(table: &Table, before: LessonStep, is_of_version_3: bool) -> Result<LessonStep, SetupError> {
    const KEYS: [&str; 11] =
        ["text", "question", "answer", "look", "preset", "pin", "view", "problem", "method", "parameters", "unknowns"];
    let mut step = LessonStep { state: before.state.clone(), look: before.look, ..LessonStep::default() };
    let mut changes = Table::new();
    for (key, value) in table {
        match (folded(key).as_str(), value) {
            ("text", _) => step.text = scalar(key, value)?,
            ("question", _) => step.question = scalar(key, value)?,
            ("answer", _) => step.answer = scalar(key, value)?,
            ("look", _) => step.look = folded(&scalar(key, value)?),
            ("preset", _) => step.state.setup = Preset::named(&scalar(key, value)?)?.setup(),
            ("pin", Value::Boolean(pin)) => {
                // Before the first step there is nothing to pin.
                let earlier = &before.state.setup;
                step.state.pinned = if *pin && *earlier != Setup::default() { Some(earlier.clone()) } else { None };
            }
            ("pin", _) => return Err(SetupError::about(key, "must be true or false")),
            ("view", Value::Table(view)) => read_view(view, &mut step.state.view)?,
            ("view", _) => return Err(SetupError::about(key, "must be a table, such as { axis = \"linear\" }")),
            ("problem" | "method" | "parameters" | "unknowns", _) => {
                changes.insert(key.clone(), value.clone());
            }
            _ => return Err(keys::unknown(key, nearest(key, KEYS))),
        }
    }
    step.state.setup.is_of_version_3 |= is_of_version_3;
    step.state.setup.read(&changes)?;
    step.state.setup.resolve()?;
    Ok(step)
}
