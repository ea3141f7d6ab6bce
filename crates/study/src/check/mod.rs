//! Someone's own computed solutions, measured against Layerlab's.
//!
//! A [`ValuesFile`] gives a `Table` of numbers. Its `Layout` says which of them are places, times and values; `Values`
//! adds what its comments state; and each `Run` of those gives one [`Checked`].

mod cells;
mod columns;
mod eps_table;
mod file;
mod header;
mod layout;
mod matrix;
mod measure;
mod names;
mod reading;
mod references;
mod report;
mod rounding;
mod runs;
mod statements;
mod table;
mod values;

pub use file::ValuesFile;
use layerlab_setup::{Setup, SetupError};
use layerlab_solver::{Adapted, Problem};
use layout::FileLayout;
pub use measure::Checked;
use reading::FileReading;
use references::{References, at_eps};
use runs::{MAX_RUNS, UserRun};
use serde::{Deserialize, Serialize};
use std::rc::Rc;

/// After a coarse solve, the reference is solved to one after the other, until it is good to this share of each error.
const TOLERANCES: [f64; 4] = [1e-6, 1e-8, 1e-10, 1e-12];
const GOOD_ENOUGH: f64 = 0.002;

/// Why a file, or a run in it, was not measured.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CheckFailure {
    /// The index of the file among those that were given.
    pub file: usize,
    /// Its name, with a number if an earlier file has the same.
    pub name: String,
    /// What is wrong.
    pub cause: String,
    /// If naming its columns would help, the likely texts for [`ValuesFile::with_columns`].
    pub readings: Option<Vec<String>>,
}

impl CheckFailure {
    /// The name, the cause, and the columns that would help. Those follow `option`, such as `columns=`.
    pub fn message(&self, option: &str) -> String {
        let advice = match self.readings.as_deref() {
            None => String::new(),
            Some([]) => format!(". Name the columns in their order, as in {option}x,-,u"),
            Some(readings) => format!(". Give {option}{}", readings.join(&format!(" or {option}"))),
        };
        format!("{}: {}{advice}", self.name, self.cause)
    }
}

/// Its [message](Self::message), with the program's flag.
impl std::fmt::Display for CheckFailure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.message("--columns "))
    }
}

/// A [`CheckFailure`] without its file.
struct Refusal {
    cause: String,
    readings: Option<Vec<String>>,
}

impl Refusal {
    /// The file's owner must say how it is read.
    fn open(cause: String, layouts: &[FileLayout], problem: &Problem) -> Self {
        Self { cause, readings: Some(layouts.iter().map(|layout| layout.words(problem)).collect()) }
    }
}

impl From<String> for Refusal {
    fn from(cause: String) -> Self {
        Self { cause, readings: None }
    }
}

/// The errors of some files: by falling ε, and for each from the coarsest to the finest.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Check {
    rows: Vec<Checked>,
    failures: Vec<CheckFailure>,
    names: Vec<String>,
    /// How each file was read, if it was.
    descriptions: Vec<Option<String>>,
    /// How the problem was read.
    equation: String,
    variables: [String; 2],
    unknowns: Vec<String>,
    own_eps: Option<f64>,
    /// See [`layerlab_solver::Discretisation::start`].
    start: Option<String>,
    origin: String,
}

/// A run, with the file that it is from.
struct FileRun<'a> {
    file: usize,
    reading: &'a FileReading<'a>,
    run: &'a UserRun,
}

impl Check {
    /// As [`Self::each`], but the first failure is an error.
    pub fn new(setup: &Setup, files: &[ValuesFile]) -> Result<Self, SetupError> {
        let check = Self::each(setup, files)?;
        match check.failures.first() {
            Some(failure) => Err(SetupError::new(failure.to_string())),
            None => Ok(check),
        }
    }

    /// Solves the problem of `setup` as well as the files call for, at each file's ε. Its method is not used, and it
    /// needs no ε if all files have one. A file that cannot be measured is among the [`Self::failures`].
    pub fn each(setup: &Setup, files: &[ValuesFile]) -> Result<Self, SetupError> {
        if files.len() > MAX_RUNS {
            return Err(SetupError::new(format!("at most {MAX_RUNS} files are checked at once")));
        }
        let mut references = References::new(setup)?;
        let problem = &references.model.problem;
        let mut check = Self {
            rows: Vec::new(),
            failures: Vec::new(),
            names: report::names(files),
            descriptions: vec![None; files.len()],
            equation: report::equation(setup, &references.model),
            variables: problem.variables().map(Into::into),
            unknowns: problem.unknowns().into_iter().map(Into::into).collect(),
            own_eps: references.own_eps,
            start: None,
            origin: report::origin(setup, files),
        };
        let tables: Vec<_> = files.iter().map(ValuesFile::table).collect();
        let mut readings = Vec::new();
        for (file, table) in tables.iter().enumerate() {
            let table = table.as_ref().map_err(|cause| cause.clone().into());
            match table.and_then(|table| FileReading::new(&files[file], table, &mut references)) {
                Ok(reading) => readings.push((file, reading)),
                Err(refusal) => check.fail(file, refusal),
            }
        }
        let mut jobs = Vec::new();
        for (file, reading) in &readings {
            check.descriptions[*file] = Some(reading.description.clone());
            jobs.extend(reading.runs.iter().map(|run| FileRun { file: *file, reading, run }));
        }
        layerlab_sort::sort_by_number(&mut jobs, |job| -job.run.eps.unwrap_or(0.0));
        for jobs in jobs.chunk_by(|a, b| a.run.eps == b.run.eps) {
            let eps = jobs[0].run.eps;
            match references.problem(eps).and_then(|problem| Ok((problem, references.coarse(eps)?))) {
                Ok((problem, coarse)) => check.measure(jobs, &problem, coarse),
                Err(cause) => jobs.iter().for_each(|job| check.fail(job.file, cause.clone().into())),
            }
        }
        layerlab_sort::sort_by(&mut check.failures, |a: &CheckFailure, b| a.file.cmp(&b.file));
        check.failures.dedup();
        Ok(check)
    }

    fn fail(&mut self, file: usize, Refusal { cause, readings }: Refusal) {
        self.failures.push(CheckFailure { file, name: self.names[file].clone(), cause, readings });
    }

    /// Adds the rows of one ε.
    fn measure(&mut self, jobs: &[FileRun], problem: &Problem, mut reference: Rc<Adapted>) {
        let row = |job: &FileRun, reference: &Adapted| {
            Checked::new(job.file, &job.reading.values, job.run, problem, reference)
        };
        let (mut measured, mut rows) = (Vec::new(), Vec::new());
        for job in jobs {
            match row(job, &reference) {
                Ok(row) => {
                    measured.push(job);
                    rows.push(row);
                }
                Err(error) => self.fail(job.file, at_eps(job.run.eps, &error).into()),
            }
        }
        for tolerance in TOLERANCES {
            if reference.obstacle().is_some() || rows.iter().all(|row| row.uncertainty <= GOOD_ENOUGH * row.error) {
                break;
            }
            let Ok(finer) = problem.solve_to(tolerance, |_| {}) else { break };
            match measured.iter().map(|job| row(job, &finer)).collect::<Result<Vec<_>, _>>() {
                Ok(new) if rows.iter().zip(&new).all(|(old, new)| new.uncertainty <= old.uncertainty) => rows = new,
                _ => break,
            }
            reference = finer.into();
        }
        self.start = self.start.take().or(reference.solution().discretisation().start().map(Into::into));
        layerlab_sort::sort_by(&mut rows, |a: &Checked, b| (a.cells, a.steps).cmp(&(b.cells, b.steps)));
        self.rows.append(&mut rows);
    }

    /// One for each file that was measured, or for each run of a file that holds several.
    pub fn rows(&self) -> &[Checked] {
        &self.rows
    }

    /// What was not measured, in the order of the files.
    pub fn failures(&self) -> &[CheckFailure] {
        &self.failures
    }

    /// From the row before, if that has the same ε: against N or, where that is the same, against M. A marked error
    /// gives none, and nor does a row whose ε, N and M another has too, since it is not clear which belong together.
    pub fn rate(&self, index: usize) -> Option<f64> {
        let [before, own] = [self.rows.get(index.checked_sub(1)?)?, self.rows.get(index)?];
        let is_alone = |own: &Checked| {
            self.rows.iter().filter(|row| (row.eps, row.cells, row.steps) == (own.eps, own.cells, own.steps)).count()
                == 1
        };
        own.rate(before).filter(|_| own.eps == before.eps && is_alone(own) && is_alone(before))
    }

    /// The problem file and the command that writes the check in `format`, for the record in an export.
    pub fn origin(&self, format: &str) -> String {
        format!("{} --format {format}\n", self.origin)
    }

    /// The names that [`Checked::unknown`] counts.
    pub fn unknowns(&self) -> &[String] {
        &self.unknowns
    }
}
