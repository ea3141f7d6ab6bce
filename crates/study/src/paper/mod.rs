//! The 368 errors of the paper's three tables and its convergence figure, computed anew.

mod report;

use layerlab_setup::{Error, Preset, Setup};
use layerlab_solver::{Discretisation, Norm, Steps, TimeRule, measure};
use serde::{Deserialize, Serialize};
use std::sync::LazyLock;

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
pub struct Entry {
    pub source: &'static str,
    pub forcing: &'static str,
    pub history: &'static str,
    pub eps: &'static str,
    pub weight: &'static str,
    pub k: usize,
    pub cells: usize,
    pub norm: Norm,
    pub published: f64,
    /// From an independent solver with the same settings.
    pub recomputed: f64,
    /// Its line of the data, up to the published value.
    line: &'static str,
}

pub fn entries() -> &'static [Entry] {
    static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| DATA.lines().skip(1).filter_map(Entry::read).collect());
    &ENTRIES
}

impl Entry {
    fn read(line: &'static str) -> Option<Self> {
        let [source, forcing, history, eps, weight, k, _, cells, norm, published, recomputed] =
            line.split(',').collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let norm = *Norm::ALL.iter().find(|known| known.word() == norm)?;
        let (k, cells, published, recomputed) =
            (k.parse().ok()?, cells.parse().ok()?, published.parse().ok()?, recomputed.parse().ok()?);
        Some(Self {
            source,
            forcing,
            history,
            eps,
            weight,
            k,
            cells,
            norm,
            published,
            recomputed,
            line: line.rsplit_once(',')?.0,
        })
    }

    /// The setup that gives this value.
    pub fn setup(&self) -> Result<Setup, Error> {
        let (k, cells) = (self.k.to_string(), self.cells.to_string());
        let preset = Preset::named(if self.forcing == "ramp" { "paper-ramp" } else { "paper" })?;
        let problem = [("eps", self.eps), ("history", self.history)];
        let method =
            [("weight", self.weight), ("k", &k), ("cells", &cells), ("alpha", "sqrt(2)"), ("as_published", "true")];
        preset.setup().with(&problem)?.with(&method)
    }

    fn reference_key(&self) -> [&str; 4] {
        [self.forcing, self.history, self.eps, self.weight]
    }
}

/// The paper's reference: the candidate's method with N = 2048, k = 6, q = 5, M = 512 and σ = 7.
pub(crate) fn reference(candidate: &Discretisation) -> Result<Discretisation, Error> {
    let mut method = candidate.method().clone();
    (method.cells, method.duran_h, method.k, method.q, method.steps, method.sigma) =
        (2048, None, 6, Some(5), Some(512), Some(7.0));
    Ok(Discretisation::new(candidate.problem(), &method)?)
}

/// Entries that share a reference. They march through time beside it, so nothing is stored.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Job(Vec<usize>);

impl Job {
    /// The jobs that compute the chosen entries.
    pub fn all(is_chosen: impl Fn(&Entry) -> bool) -> Vec<Self> {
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
    pub fn run(&self, progress: impl FnMut(f64)) -> Result<Vec<f64>, Error> {
        let mut wanted: Vec<&Entry> = self.0.iter().filter_map(|&index| entries().get(index)).collect();
        let (all, size) = (wanted.clone(), |entry: &&Entry| (entry.k, entry.cells));
        wanted.sort_by_key(size);
        wanted.dedup_by_key(|entry| (entry.k, entry.cells));
        let candidates: Vec<_> =
            wanted.iter().map(|entry| entry.setup()?.resolve()?.discretise()).collect::<Result<_, _>>()?;
        let Some(first) = candidates.first() else { return Ok(Vec::new()) };
        let steps = candidates.iter().map(Steps::marching).collect::<Result<_, _>>()?;
        let errors = measure(steps, Steps::marching(&reference(first)?)?, None, TimeRule::PublishedOnly, progress)?;
        Ok(all
            .iter()
            .map(|entry| errors[wanted.partition_point(|other| size(other) < size(entry))].norms[entry.norm])
            .collect())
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
    pub fn fill(&mut self, job: &Job, values: &[f64]) {
        for (&index, &value) in job.0.iter().zip(values) {
            self.0.get_mut(index).into_iter().for_each(|slot| *slot = Some(value));
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (&'static Entry, Option<f64>)> + Clone {
        entries().iter().zip(self.0.iter().copied())
    }
}
