//! The rows of a study as they arrive, and their rates.

use crate::papers_reference::uses_papers_reference;
use crate::{Against, Job, Lab, Measure, Plan, Row};
use layerlab_setup::{Error, Note, Setup, Topic};
use layerlab_solver::{Norm, SchemeKind};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// A convergence study, which fills as its jobs are done.
///
/// Its rows are counted through all series, in the order scheme, mesh, weight, ε, k, kind of error, refinement.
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
    /// Whether the paper's theorem is about all rows.
    pub(crate) has_theorem: bool,
    /// How many series in a row differ only in the kind of error.
    pub(crate) kinds: usize,
    pub(crate) nodal: bool,
    jobs: Vec<Job>,
    notes: Vec<Note>,
}

struct Case<'a> {
    setup: &'a Setup,
    row: Row,
    uses_papers_reference: bool,
    is_papers_class: bool,
}

impl<'a> Case<'a> {
    /// Adds to `notes` those of a new kind. Each rounded N is told, and coarse meshes need no note beside their errors.
    fn new(setup: &'a Setup, measure: Measure, notes: &mut Vec<Note>) -> Result<Self, Error> {
        let model = setup.resolve()?;
        let discretisation = model.discretise()?;
        if measure == Measure::TwoMesh {
            discretisation.halved()?;
        }
        for note in model.notes(&discretisation).into_iter().filter(|note| note.topic != Topic::Coarse) {
            let repeats = |known: &Note| {
                if note.topic == Topic::RoundedCells { *known == note } else { known.topic == note.topic }
            };
            if !notes.iter().any(repeats) {
                notes.push(note);
            }
        }
        Ok(Self {
            setup,
            row: Row::new(&discretisation, measure),
            uses_papers_reference: measure == Measure::True && uses_papers_reference(&discretisation),
            is_papers_class: discretisation.is_papers_class() && model.method.scheme == SchemeKind::Galerkin,
        })
    }
}

/// One for each row, except that rows march together beside the paper's large reference.
fn jobs(cases: &[&Case], nodal: bool) -> Vec<Job> {
    let reference = |case: &Case| (case.row.mesh, case.row.weight, case.row.eps, case.row.measure);
    let groups = cases.chunk_by(|a, b| a.uses_papers_reference && reference(a) == reference(b));
    let mut jobs = Vec::new();
    let mut first = 0;
    for group in groups {
        let rows = (first..first + group.len()).collect();
        let setups = group.iter().map(|case| case.setup.clone()).collect();
        jobs.push(Job { rows, setups, measure: group[0].row.measure, nodal });
        first += group.len();
    }
    jobs
}

impl Study {
    /// Checks every row against the limits, and solves nothing yet.
    pub fn new(setup: &Setup, plan: &Plan) -> Result<Self, Error> {
        let series = plan.series(setup)?;
        let model = setup.resolve()?;
        let mut notes = Vec::new();
        let mut cases = Vec::new();
        for setups in &series {
            for measure in plan.measures() {
                let case = |setup| Case::new(setup, measure, &mut notes);
                cases.push(setups.iter().map(case).collect::<Result<Vec<_>, _>>()?);
            }
        }
        // Several values of N may round to one mesh.
        let is_new =
            |level: &usize| *level == 0 || cases.iter().any(|series| series[*level].row != series[level - 1].row);
        let kept: Vec<usize> = (0..series[0].len()).filter(is_new).collect();
        let cases: Vec<&Case> = cases.iter().flat_map(|series| kept.iter().map(|&level| &series[level])).collect();
        let levels = kept.len();
        let rows: Vec<Row> = cases.iter().map(|case| case.row.clone()).collect();

        let is_fixed = levels > 1 && rows[..levels].iter().all(|row| row.cells == rows[0].cells && row.steps.is_some());
        let by_degree = plan.refines_degree(setup);
        if by_degree && rows.iter().any(|row| row.scheme.is_differences()) {
            return Err(Error::new("differences have no degree to refine, so they need a mesh with a number of cells"));
        }
        if !by_degree && plan.against == Some(Against::Degree) {
            return Err(Error::new("rates against k need the degree to be refined"));
        }
        let by_size = if is_fixed { Against::Tau } else { Against::N };
        let against = if by_degree { Against::Degree } else { plan.against.unwrap_or(by_size) };
        if rows.iter().any(|row| row.width(against).is_none()) {
            let need = if against == Against::H { "a Durán mesh" } else { "time steps" };
            return Err(Error::new(format!("rates against {} need {need}", against.symbol())));
        }
        let origin = format!("{}\n{}", setup.to_toml(), plan.description(setup, &rows[..levels]));
        Ok(Self {
            setup: setup.clone(),
            origin,
            done: vec![false; rows.len()],
            rows,
            levels,
            against,
            has_exact: model.problem.exact.is_some(),
            as_published: model.method.as_published,
            has_theorem: cases.iter().all(|case| case.is_papers_class),
            kinds: plan.measures().len(),
            nodal: plan.nodal,
            jobs: jobs(&cases, plan.nodal),
            notes,
        })
    }

    /// The setup that the plan varies.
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

    /// The work that gives all rows. The jobs may run in any order.
    pub fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    /// Takes in what [`Lab::run`] gave for one of [`Self::jobs`].
    pub fn fill(&mut self, job: &Job, rows: Vec<Row>) {
        for (&index, row) in job.rows.iter().zip(rows) {
            if index < self.done.len() {
                self.rows[index] = row;
                self.done[index] = true;
            }
        }
    }

    /// Computes all rows on this thread.
    pub fn run(&mut self) -> Result<(), Error> {
        let lab = Lab::default();
        for job in self.jobs.clone() {
            let rows = lab.run(&job, |_| {})?;
            self.fill(&job, rows);
        }
        Ok(())
    }

    /// The rows that are done, each with its index.
    pub fn rows(&self) -> impl Iterator<Item = (usize, &Row)> {
        self.rows.iter().enumerate().filter(|(index, _)| self.done[*index])
    }

    /// The row with this index, if it is done.
    pub fn row(&self, index: usize) -> Option<&Row> {
        let row = self.rows.get(index)?;
        if self.done[index] { Some(row) } else { None }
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
