//! Outcomes of tasks. One is found only by its task, so an old one cannot pass for a new one.

use super::protocol::{Task, TaskOutcome};
use layerlab_setup::{Setup, SetupError};
use layerlab_study::{Plan, Study};
use std::mem::take;

/// Beyond what is in use, this many outcomes are kept for the Back button and for overlays.
const KEPT: usize = 60;
/// A study replaces the one in view once it has this many rows: fewer draw no line.
const ROWS_WORTH_SHOWING: usize = 2;

/// The last value that was computed, which stays in view until the next is there.
pub struct Latest<T> {
    pub value: Option<T>,
    pub is_current: bool,
    pub error: Option<SetupError>,
}

impl<T> Default for Latest<T> {
    fn default() -> Self {
        Self { value: None, is_current: false, error: None }
    }
}

impl<T> Latest<T> {
    /// `Ok(None)` stands for a value that is still being computed.
    pub fn update(&mut self, outcome: Result<Option<T>, SetupError>) {
        self.is_current = false;
        self.error = None;
        match outcome {
            Ok(Some(value)) => {
                self.value = Some(value);
                self.is_current = true;
            }
            Ok(None) => {}
            Err(error) => self.error = Some(error),
        }
    }
}

#[derive(Default)]
pub struct OutcomeStore {
    /// The most recently used comes last.
    outcomes: Vec<(Task, Result<TaskOutcome, SetupError>)>,
    /// How many were used in this round of collecting.
    used: usize,
    missing: Vec<Task>,
}

impl OutcomeStore {
    pub(super) fn insert(&mut self, task: Task, outcome: Result<TaskOutcome, SetupError>) {
        self.outcomes.push((task, outcome));
    }

    /// The outcome of a task if it is there; if not, the task is noted as missing.
    pub fn get(&mut self, task: Task) -> Result<Option<&TaskOutcome>, SetupError> {
        let Some(index) = self.outcomes.iter().rposition(|(known, _)| *known == task) else {
            self.missing.push(task);
            return Ok(None);
        };
        self.used += 1;
        self.outcomes[index..].rotate_left(1);
        match &self.outcomes[self.outcomes.len() - 1].1 {
            Ok(outcome) => Ok(Some(outcome)),
            Err(error) => Err(error.clone()),
        }
    }

    /// A study with the rows that are there.
    pub(super) fn study(&mut self, setup: &Setup, plan: Plan) -> Result<Option<Study>, SetupError> {
        let Some(TaskOutcome::Study(planned)) = self.get(Task::Plan(setup.clone(), plan.into()))? else {
            return Ok(None);
        };
        let mut study = Study::clone(planned);
        for job in study.jobs().to_vec() {
            match self.get(Task::Rows(job.clone())) {
                Ok(Some(TaskOutcome::Rows(rows))) => study.fill(&job, rows.clone()),
                Ok(_) => {}
                Err(error) => study.take(&job, Err(error)),
            }
        }
        if let Some(error) = study.total_failure() {
            return Err(error);
        }
        if study.finished().count() < study.jobs().len().min(ROWS_WORTH_SHOWING) {
            return Ok(None);
        }
        Ok(Some(study))
    }

    /// Ends a round of collecting: forgets the oldest outcomes, and gives the tasks that were missing.
    pub(super) fn end_round(&mut self) -> Vec<Task> {
        let surplus = self.outcomes.len().saturating_sub(take(&mut self.used) + KEPT);
        self.outcomes.drain(..surplus);
        take(&mut self.missing)
    }
}
