//! The 368 errors of the paper's three tables and its convergence figure, computed anew.

mod report;

use crate::papers_reference::papers_reference;
use layerlab_setup::{Key, Preset, Setup, SetupError};
use layerlab_solver::{Norm, Steps, TimeRule, measure};
use serde::{Deserialize, Serialize};
use std::sync::LazyLock;

// The names of earlier releases.
pub use PaperJob as Job;
pub use PublishedValue as Entry;

/// Below this, round-off shows in the published values, and in any others.
pub const ROUND_OFF: f64 = 1e-11;
const DATA: &str = include_str!("../../data/published.csv");
/// The settings that the paper omits were inferred from its figure data, and are not confirmed by its authors.
pub const ORIGIN: &str = "The example of Brdar, Franz, Ludwig and Roos, with as_published = true: T = 1, M = N/4, q = k - 1,\n\
    alpha = sqrt(2), sigma = k + 1, gamma = 1, and a reference with N = 2048, k = 6.\n\
    The paper does not state these settings. They are inferred from its data, and not confirmed by its authors.";

/// One published value. The texts are those of the CSV columns of the same names.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PublishedValue {
    /// Where the paper prints it: `table1`, `table2`, `table3` or `figure2`.
    pub source: &'static str,
    /// The course of the source term in time: `constant` or `ramp`.
    pub forcing: &'static str,
    /// The history, as a formula.
    pub history: &'static str,
    /// ε.
    pub eps: &'static str,
    /// The word of the weight: `energy` or `balanced`.
    pub weight: &'static str,
    /// The degree in space; that in time is one less.
    pub k: usize,
    /// N.
    pub cells: usize,
    /// The norm in which the error is measured.
    pub norm: Norm,
    /// The error that the paper gives.
    pub published: f64,
    /// From an independent solver with the same settings.
    pub recomputed: f64,
    /// Its line of the data, up to the published value.
    line: &'static str,
}

/// All published values, in the order of the data file.
pub fn entries() -> &'static [PublishedValue] {
    static ENTRIES: LazyLock<Vec<PublishedValue>> =
        LazyLock::new(|| DATA.lines().skip(1).filter_map(PublishedValue::read).collect());
    &ENTRIES
}

impl PublishedValue {
    fn read(line: &'static str) -> Option<Self> {
        let [source, forcing, history, eps, weight, k, _, cells, norm, published, recomputed] =
            line.split(',').collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let norm = *Norm::ALL.iter().find(|known| known.word() == norm)?;
        let (line, _) = line.rsplit_once(',')?;
        Some(Self {
            source,
            forcing,
            history,
            eps,
            weight,
            k: k.parse().ok()?,
            cells: cells.parse().ok()?,
            norm,
            published: published.parse().ok()?,
            recomputed: recomputed.parse().ok()?,
            line,
        })
    }

    /// The setup that gives this value.
    pub fn setup(&self) -> Result<Setup, SetupError> {
        let k = self.k.to_string();
        let cells = self.cells.to_string();
        let preset = Preset::named(if self.forcing == "ramp" { "paper-ramp" } else { "paper" })?;
        let problem = [(Key::Eps, self.eps), (Key::History, self.history)];
        let method = [
            (Key::Weight, self.weight),
            (Key::K, &k),
            (Key::Cells, &cells),
            (Key::Alpha, "sqrt(2)"),
            (Key::AsPublished, "true"),
        ];
        Ok(preset.setup().replacing(&problem).replacing(&method))
    }

    fn reference_key(&self) -> [&str; 4] {
        [self.forcing, self.history, self.eps, self.weight]
    }
}

/// Entries that share a reference. They march through time beside it, so nothing is stored.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PaperJob(Vec<usize>);

impl PaperJob {
    /// The jobs that compute the chosen entries.
    pub fn all(is_chosen: impl Fn(&PublishedValue) -> bool) -> Vec<Self> {
        let mut jobs: Vec<Self> = Vec::new();
        for (index, entry) in entries().iter().enumerate().filter(|(_, entry)| is_chosen(entry)) {
            match jobs.iter_mut().find(|job| entries()[job.0[0]].reference_key() == entry.reference_key()) {
                Some(job) => job.0.push(index),
                None => jobs.push(Self(vec![index])),
            }
        }
        jobs
    }

    /// The values, for [`Results::fill`]. `progress` receives the share that is done.
    pub fn run(&self, progress: impl FnMut(f64)) -> Result<Vec<f64>, SetupError> {
        let all: Vec<&PublishedValue> = self.0.iter().filter_map(|&index| entries().get(index)).collect();
        // Entries that differ in their norm alone share one solve.
        let size = |entry: &PublishedValue| (entry.k, entry.cells);
        let mut wanted = all.clone();
        layerlab_sort::sort_by(&mut wanted, |a, b| size(a).cmp(&size(b)));
        wanted.dedup_by_key(|entry| size(entry));
        let candidates: Vec<_> =
            wanted.iter().map(|entry| entry.setup()?.resolve()?.discretise()).collect::<Result<_, _>>()?;
        let Some(first) = candidates.first() else { return Ok(Vec::new()) };
        let steps = candidates.iter().map(Steps::marching).collect::<Result<_, _>>()?;
        let reference = papers_reference(first)?;
        let errors = measure(steps, Steps::marching(&reference)?, None, TimeRule::PublishedOnly, progress)?;
        let value = |entry: &PublishedValue| {
            let solve = wanted.partition_point(|other| size(other) < size(entry));
            errors[solve].norms[entry.norm]
        };
        Ok(all.into_iter().map(value).collect())
    }
}

/// The computed value of each of [`entries`], as far as it is known.
#[derive(Clone, Debug, PartialEq)]
pub struct Results(Vec<Option<f64>>);

impl Default for Results {
    fn default() -> Self {
        Self(vec![None; entries().len()])
    }
}

impl Results {
    /// Takes in what [`PaperJob::run`] gave.
    pub fn fill(&mut self, job: &PaperJob, values: &[f64]) {
        for (&index, &value) in job.0.iter().zip(values) {
            if let Some(slot) = self.0.get_mut(index) {
                *slot = Some(value);
            }
        }
    }

    /// Each entry, with its computed value if its job is done.
    pub fn iter(&self) -> impl Iterator<Item = (&'static PublishedValue, Option<f64>)> + Clone {
        entries().iter().zip(self.0.iter().copied())
    }
}
