//! The rows of a study as they arrive, and their rates.

use crate::lab::uses_papers_reference;
use crate::{Against, Lab, Plan, Row};
use layerlab_setup::{Error, Note, Setup, Topic};
use layerlab_solver::Norm;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// Rows that are computed together, on any thread or worker: see [`Lab::run`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Job {
    pub(crate) rows: Vec<usize>,
    pub(crate) setups: Vec<Setup>,
}

/// Its rows are counted through all series, in the order mesh, weight, ε, k, refinement.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Study {
    setup: Setup,
    origin: String,
    /// All rows, with the errors of those that are done.
    pub(crate) rows: Vec<Row>,
    done: Vec<bool>,
    pub(crate) levels: usize,
    pub(crate) against: Against,
    pub(crate) has_exact: bool,
    pub(crate) as_published: bool,
    jobs: Vec<Job>,
    notes: Vec<Note>,
}

impl Study {
    /// Checks every row against the limits, and solves nothing yet.
    pub fn new(setup: &Setup, plan: &Plan) -> Result<Self, Error> {
        let (series, model) = (plan.series(setup)?, setup.resolve()?);
        let (mut rows, mut jobs, mut notes) = (Vec::<Row>::new(), Vec::<Job>::new(), Vec::<Note>::new());
        for setup in series.iter().flatten() {
            let model = setup.resolve()?;
            let discretisation = model.discretise()?;
            let row = Row::new(&discretisation);
            let shares_reference = |last: &Row| (last.mesh, last.weight, last.eps) == (row.mesh, row.weight, row.eps);
            if !(uses_papers_reference(&discretisation) && rows.last().is_some_and(shares_reference)) {
                jobs.push(Job { rows: Vec::new(), setups: Vec::new() });
            }
            if let Some(job) = jobs.last_mut() {
                job.rows.push(rows.len());
                job.setups.push(setup.clone());
            }
            rows.push(row);
            // One note of a kind is enough, except that each rounded N is told.
            for note in model.notes(&discretisation) {
                if notes
                    .iter()
                    .all(|known| known.topic != note.topic || (note.topic == Topic::RoundedCells && *known != note))
                {
                    notes.push(note);
                }
            }
        }
        let levels = series[0].len();
        let is_fixed = levels > 1 && rows[..levels].iter().all(|row| row.cells == rows[0].cells && row.steps.is_some());
        let against = plan.against.unwrap_or(if is_fixed { Against::Tau } else { Against::N });
        if rows.iter().any(|row| row.width(against).is_none()) {
            let need = if against == Against::H { "a Durán mesh" } else { "time steps" };
            return Err(Error::new(format!("rates against {} need {need}", against.symbol())));
        }
        let (has_exact, as_published) = (model.problem.exact.is_some(), model.method.as_published);
        let origin = format!("{}\n{}", setup.to_toml(), plan.description(&rows[..levels]));
        Ok(Self {
            setup: setup.clone(),
            origin,
            done: vec![false; rows.len()],
            rows,
            levels,
            against,
            has_exact,
            as_published,
            jobs,
            notes,
        })
    }

    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    /// The problem file and what the study varies, for the record in an export.
    pub fn origin(&self) -> &str {
        &self.origin
    }

    /// The notes on the setups of all rows.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    pub fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    /// Takes in what [`Lab::run`] gave for one of [`Self::jobs`].
    pub fn fill(&mut self, job: &Job, rows: Vec<Row>) {
        for (&index, row) in
            job.rows.iter().zip(rows).filter(|(index, _)| **index < self.done.len()).collect::<Vec<_>>()
        {
            (self.rows[index], self.done[index]) = (row, true);
        }
    }

    /// Computes all rows on this thread.
    pub fn run(&mut self) -> Result<(), Error> {
        let lab = Lab::default();
        self.jobs.clone().iter().try_for_each(|job| lab.run(job, |_| {}).map(|rows| self.fill(job, rows)))
    }

    /// The rows that are done, each with its index.
    pub fn rows(&self) -> impl Iterator<Item = (usize, &Row)> {
        self.rows.iter().enumerate().filter(|(index, _)| self.done[*index])
    }

    pub fn row(&self, index: usize) -> Option<&Row> {
        self.rows.get(index).filter(|_| self.done[index])
    }

    /// The rate from the row before. There is none in the first row of a series, or where either error is marked.
    pub fn rate(&self, index: usize, norm: Norm) -> Option<f64> {
        self.row(index)?.rate(self.row(self.before(index)?)?, self.against, norm)
    }

    /// What the paper's theorem predicts for [`Self::rate`], given a smooth enough solution. For the L² and maximum
    /// norm it is the best possible rate.
    pub fn predicted_rate(&self, index: usize, norm: Norm) -> Option<f64> {
        self.rows.get(index)?.predicted_rate(&self.rows[self.before(index)?], self.against, norm)
    }

    fn before(&self, index: usize) -> Option<usize> {
        (!index.is_multiple_of(self.levels)).then(|| index - 1)
    }

    pub(crate) fn series(&self) -> impl Iterator<Item = Range<usize>> {
        (0..self.rows.len()).step_by(self.levels).map(|first| first..first + self.levels)
    }

    pub(crate) fn varies<T: PartialEq>(&self, of: impl Fn(&Row) -> T) -> bool {
        self.rows.iter().any(|row| of(row) != of(&self.rows[0]))
    }

    /// Whether the rows of a series differ in their steps alone.
    pub(crate) fn refines_time_only(&self) -> bool {
        let first = &self.rows[..self.levels];
        first.iter().all(|row| row.cells == first[0].cells) && first.iter().any(|row| row.steps != first[0].steps)
    }
}
