//! The rows of a study as they arrive, and their rates.

use crate::job::Halving;
use crate::layout::StudyLayout;
use crate::{Against, Job, Lab, Plan, Record, Row, caption, collocated};
use layerlab_setup::{Key, Note, Setup, SetupError};
use layerlab_solver::Norm;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// A convergence study, which fills as its jobs are done.
///
/// Its rows are counted through all series, in the order scheme, mesh, weight, ε, k, kind of error, refinement.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Study {
    setup: Setup,
    record: Record,
    origin: String,
    /// All rows, with the errors of those that are done.
    pub(crate) rows: Vec<Row>,
    progress: Vec<Progress>,
    pub(crate) levels: usize,
    pub(crate) against: Against,
    pub(crate) has_exact: bool,
    pub(crate) as_published: bool,
    /// Whether the paper's theorem is about all rows.
    pub(crate) has_theorem: bool,
    /// How many series in a row differ only in the kind of error.
    pub(crate) kinds: usize,
    pub(crate) nodal: bool,
    pub(crate) halving: Halving,
    pub(crate) uses_eps: bool,
    /// Of a problem that is collocated: its highest order in x.
    pub(crate) order: Option<usize>,
    /// The constants that are solved for, whose errors are not measured.
    pub(crate) constants: Vec<String>,
    /// For each series on an infinite domain, the part that its meshes cover.
    pub(crate) cuts: Vec<Option<[f64; 2]>>,
    /// For each series, the settings that had an effect on it and that its rows do not show, in words.
    pub(crate) settings: Vec<Vec<String>>,
    reading: String,
    jobs: Vec<Job>,
    notes: Vec<Note>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Progress {
    Waiting,
    Done,
    Failed(SetupError),
}

/// What the rates refer to.
fn against(plan: &Plan, layout: &StudyLayout) -> Result<Against, SetupError> {
    let rows = || layout.built().map(|case| &case.row);
    let first = &layout.cases[..layout.levels.len()];
    let is_fixed =
        first.len() > 1 && first.iter().all(|own| own.row.cells == first[0].row.cells && own.row.steps.is_some());
    let by_degree = plan.refines_degree(&layout.setup);
    if by_degree && rows().any(|row| row.scheme.is_differences()) {
        return Err(SetupError::new(
            "differences have no degree to refine, so they need a mesh with a number of cells",
        ));
    }
    if !by_degree && plan.against == Some(Against::Degree) {
        return Err(SetupError::new("rates against k need the degree to be refined"));
    }
    let by_size = if is_fixed { Against::Tau } else { Against::N };
    let against = if by_degree { Against::Degree } else { plan.against.unwrap_or(by_size) };
    if rows().any(|row| row.width(against).is_none()) {
        let need = if against == Against::H { "a Durán mesh" } else { "time steps" };
        return Err(SetupError::new(format!("rates against {} need {need}", against.symbol())));
    }
    Ok(against)
}

impl Study {
    /// Checks every row against the limits, and solves nothing yet. A row whose meshes cannot be built for another
    /// cause has [failed](Self::failures), unless that is so of all.
    pub fn new(setup: &Setup, plan: &Plan) -> Result<Self, SetupError> {
        let layout = StudyLayout::new(setup, plan)?;
        let StudyLayout { cases, levels, .. } = &layout;
        let record = layout.record();
        let model = cases[0].setup.resolve()?;
        let mut study = Self {
            setup: layout.setup.clone(),
            origin: record.to_string(),
            record,
            rows: cases.iter().map(|case| case.row.clone()).collect(),
            progress: cases
                .iter()
                .map(|case| case.failure.clone().map_or(Progress::Waiting, Progress::Failed))
                .collect(),
            levels: levels.len(),
            against: against(plan, &layout)?,
            has_exact: model.problem.exact.is_some(),
            as_published: model.method.as_published,
            has_theorem: layout.built().all(|case| case.is_papers_class && !case.uses(Key::MeshEps)),
            kinds: plan.measures().len(),
            nodal: plan.wants_nodal(),
            halving: layout.halving,
            uses_eps: cases[0].setup.uses_eps(),
            order: collocated::order(&model.problem),
            constants: model.problem.constants().into_iter().map(String::from).collect(),
            cuts: cases.chunks(levels.len()).map(|series| series.iter().find_map(|case| case.cut)).collect(),
            settings: cases.chunks(levels.len()).map(caption::settings).collect(),
            reading: String::new(),
            jobs: layout.jobs(),
            notes: Vec::new(),
        };
        study.notes = [study.notes_of(cases), layout.unused()].concat();
        study.reading = study.reading_of(cases);
        Ok(study)
    }

    /// The setup that the plan varies.
    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    /// The keys and the lists that had an effect, as a run of `layerlab study`.
    pub fn record(&self) -> &Record {
        &self.record
    }

    /// [`Self::record`] as text, for an export.
    pub fn origin(&self) -> &str {
        &self.origin
    }

    /// The kind of problem and its layers, in words.
    pub fn reading(&self) -> &str {
        &self.reading
    }

    /// The notes on the setups of the rows. One that is not true of all says which it is for.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// The work that gives all rows. The jobs may run in any order.
    pub fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    /// Takes in what [`Lab::run`] gave for one of [`Self::jobs`].
    pub fn fill(&mut self, job: &Job, rows: Vec<Row>) {
        for (&index, row) in job.rows.iter().zip(rows) {
            if index < self.rows.len() {
                self.rows[index] = Row { is_graded: self.rows[index].is_graded, ..row };
                self.progress[index] = Progress::Done;
            }
        }
    }

    /// As [`Self::fill`], for a job that may have failed. Its rows then keep their places, with no errors.
    pub fn take(&mut self, job: &Job, outcome: Result<Vec<Row>, SetupError>) {
        match outcome {
            Ok(rows) => self.fill(job, rows),
            Err(error) => {
                for &index in job.rows.iter().filter(|&&index| index < self.rows.len()) {
                    self.progress[index] = Progress::Failed(error.clone());
                }
            }
        }
    }

    /// Computes all rows on this thread. The error is the first of [`Self::failures`]; the other rows are still done.
    pub fn run(&mut self) -> Result<(), SetupError> {
        let lab = Lab::default();
        for job in self.jobs.clone() {
            self.take(&job, lab.run(&job, |_| {}));
        }
        self.failures().next().map_or(Ok(()), |(_, error)| Err(error))
    }

    /// The rows that are done, each with its index.
    pub fn rows(&self) -> impl Iterator<Item = (usize, &Row)> {
        self.rows.iter().enumerate().filter(|(index, _)| self.progress[*index] == Progress::Done)
    }

    /// The row with this index, if it is done.
    pub fn row(&self, index: usize) -> Option<&Row> {
        self.rows.get(index).filter(|_| self.progress[index] == Progress::Done)
    }

    /// The rows that are done or have failed, each with its index. The errors of the latter mean nothing.
    pub fn finished(&self) -> impl Iterator<Item = (usize, &Row)> {
        self.rows.iter().enumerate().filter(|(index, _)| self.progress[*index] != Progress::Waiting)
    }

    /// The index of each row that has failed, and an error that names the row and the cause.
    pub fn failures(&self) -> impl Iterator<Item = (usize, SetupError)> {
        (0..self.rows.len()).filter_map(|index| {
            let mut error = self.cause(index)?.clone();
            error.message = format!("at {}: {error}", self.row_name(index));
            Some((index, error))
        })
    }

    /// The first of [`Self::failures`], where all rows have failed.
    pub fn total_failure(&self) -> Option<SetupError> {
        let all_failed = self.progress.iter().all(|own| matches!(own, Progress::Failed(_)));
        self.failures().next().filter(|_| all_failed).map(|(_, error)| error)
    }

    pub(crate) fn cause(&self, index: usize) -> Option<&SetupError> {
        match &self.progress[index] {
            Progress::Failed(error) => Some(error),
            _ => None,
        }
    }

    /// Such as "ε = 0.01, N = 32".
    pub(crate) fn row_name(&self, index: usize) -> String {
        let row = &self.rows[index];
        let mut names = self.series_names(row);
        if self.uses_eps && !self.varies(|row| row.eps) {
            names.push(self.eps_label(row.eps));
        }
        names.push(self.level_name(row));
        names.extend((self.kinds > 1).then(|| row.measure.word().into()));
        names.join(", ")
    }

    /// The rate from the row before. There is none in the first row of a series, or where either error is marked.
    pub fn rate(&self, index: usize, norm: Norm) -> Option<f64> {
        self.row(index)?.rate(self.row(self.before(index)?)?, self.against, norm)
    }

    /// What the paper's theorem predicts for [`Self::rate`], given a smooth enough solution. For the L² and maximum
    /// norm it is the best possible rate. Outside the paper's class the same rates are expected, and not proved.
    pub fn predicted_rate(&self, index: usize, norm: Norm) -> Option<f64> {
        self.rows.get(index)?.predicted_rate(&self.rows[self.before(index)?], self.against, norm)
    }

    /// b of the exp(−b·k) that best fits the unmarked errors in the series of this row, where the degree is refined.
    pub fn fitted_rate(&self, index: usize, norm: Norm) -> Option<f64> {
        let first = index - index % self.levels;
        let rows = (first..first + self.levels).filter_map(|index| self.row(index));
        let points: Vec<_> =
            rows.filter(|row| row.mark(norm).is_none()).map(|row| (row.k as f64, row.errors[norm].ln())).collect();
        let mean = points.iter().map(|(k, _)| k).sum::<f64>() / points.len() as f64;
        let spread: f64 = points.iter().map(|(k, _)| (k - mean).powi(2)).sum();
        let rate = -points.iter().map(|(k, logarithm)| (k - mean) * logarithm).sum::<f64>() / spread;
        (self.against == Against::Degree && rate.is_finite()).then_some(rate)
    }

    /// The norms of its CSV.
    pub fn norms(&self) -> &'static [Norm] {
        if self.nodal { Norm::OFFERED } else { Norm::ALL }
    }

    /// Refuses norms that were asked for and that mean nothing for this problem. Without that, tables and charts show
    /// the maximum norm in their place.
    pub fn check_norms(&self, norms: &[Norm]) -> Result<(), SetupError> {
        let lacking = norms.iter().find(|&&norm| !self.rows[0].has_norm(norm));
        lacking.map_or(Ok(()), |&norm| Err(collocated::refusal_of(norm)))
    }

    pub(crate) fn shown_norms(&self, norms: &[Norm]) -> Vec<Norm> {
        self.rows[0].shown_norms(norms)
    }

    fn before(&self, index: usize) -> Option<usize> {
        if index.is_multiple_of(self.levels) { None } else { Some(index - 1) }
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
