//! Someone's own computed solutions, measured against Layerlab's.

mod cells;
mod columns;
mod samples;

use crate::row::DOUBTFUL;
use crate::tables::rate_text;
use crate::{Sheet, scientific};
use layerlab_setup::{Error, Setup, decoded, number_text, rounded_text};
use layerlab_solver::{Adapted, Point};
use samples::Samples;
use serde::{Deserialize, Serialize};

const MAX_FILES: usize = 32;
/// Each takes a profile of the reference.
const MAX_TIMES: usize = 20_000;
/// The reference is solved to one after the other, until it is good to this share of each file's error.
const TOLERANCES: [f64; 5] = [1e-4, 1e-6, 1e-8, 1e-10, 1e-12];
const GOOD_ENOUGH: f64 = 0.002;

/// A table of x, t if there is time, and u, as text.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ValuesFile {
    name: String,
    text: String,
}

impl ValuesFile {
    /// The size limit of a file.
    pub const MAX_BYTES: usize = 20_000_000;

    /// Refuses what is too large, or no text.
    pub fn new(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        let text = match bytes.len() > Self::MAX_BYTES {
            true => Err(Error::new("the file is larger than the limit of 20 MB")),
            false => decoded(bytes),
        };
        Ok(Self { text: text.map_err(|error| Error::new(format!("{name}: {error}")))?, name: name.into() })
    }

    /// As it was given.
    pub fn name(&self) -> &str {
        &self.name
    }
}

/// What was found of one file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Checked {
    /// The index of the file among those that were given.
    pub file: usize,
    /// One less than its places at the last time.
    pub cells: usize,
    /// Its times after 0, if it has a column for them.
    pub steps: Option<usize>,
    /// The largest distance of a value from Layerlab's.
    pub error: f64,
    /// Where that is.
    pub x: f64,
    /// And when, in a problem with time.
    pub t: Option<f64>,
    /// And of which unknown.
    pub unknown: usize,
    /// How far `error` may be off by the error of the reference.
    pub uncertainty: f64,
    /// And by the rounding of x and of the values in the file.
    pub rounding: f64,
}

impl Checked {
    fn new(file: usize, samples: &Samples, reference: &Adapted) -> Result<Self, Error> {
        let solution = reference.solution();
        let problem = solution.discretisation().problem();
        let steps = samples.has_times.then(|| samples.by_time().count());
        let mut own = Self { file, cells: samples.cells(), steps, error: -1.0, ..Self::default() };
        // The least and the most that the largest error can be, for each of the two causes of doubt.
        let mut bounds = [[0.0_f64; 2]; 2];
        for (unknown, solution) in (0..).map_while(|index| solution.unknown(index)).enumerate() {
            let estimate = reference.estimate().unknown(unknown);
            for at_once in samples.by_time() {
                let t = at_once[0].t;
                let (profile, uncertainty) = (solution.at(t)?, estimate.at(t)?);
                for sample in at_once.iter().filter(|sample| sample.unknown == unknown) {
                    let truth = profile.value(sample.x)?;
                    let error = (sample.value - truth).abs();
                    let change =
                        |by: f64| profile.value(sample.x - Point::new(0.0, by)).map_or(0.0, |u| (u - truth).abs());
                    let [of_x, of_value] = sample.rounding;
                    let doubts = [uncertainty.of(truth, sample.x)?, of_value + change(of_x).max(change(-of_x))];
                    for ([least, most], doubt) in bounds.iter_mut().zip(doubts) {
                        [*least, *most] = [least.max(error - doubt), most.max(error + doubt)];
                    }
                    if error > own.error {
                        own = Self { error, x: sample.x.rounded(), t: problem.end_time.map(|_| t), unknown, ..own };
                    }
                }
            }
        }
        [own.uncertainty, own.rounding] = bounds.map(|[least, most]| (most - own.error).max(own.error - least));
        Ok(own)
    }

    /// Whether the reference or the file's rounding may change its error by more than 5%.
    pub fn is_marked(&self) -> bool {
        self.uncertainty.max(self.rounding) > DOUBTFUL * self.error
    }
}

/// The errors of some files, from the coarsest to the finest.
#[derive(Clone, Debug)]
pub struct Check {
    rows: Vec<Checked>,
    names: Vec<String>,
    unknowns: Vec<String>,
    /// See [`layerlab_solver::Discretisation::start`].
    start: Option<String>,
}

impl Check {
    /// Solves the problem of `setup` as well as the files call for. Its method is not used.
    pub fn new(setup: &Setup, files: &[ValuesFile]) -> Result<Self, Error> {
        if files.len() > MAX_FILES {
            return Err(Error::new(format!("at most {MAX_FILES} files are checked at once")));
        }
        let problem = setup.resolve()?.problem;
        let read = |file: &ValuesFile| {
            let samples = Samples::read(&file.text, &problem).and_then(|samples| match samples.by_time().count() {
                0..=MAX_TIMES => Ok(samples),
                _ => Err(format!("it has more than the limit of {MAX_TIMES} different times")),
            });
            samples.map_err(|cause| Error::new(format!("{}: {cause}", file.name)))
        };
        let all: Vec<Samples> = files.iter().map(read).collect::<Result<_, _>>()?;
        let mut check = Self {
            rows: Vec::new(),
            names: files.iter().map(|file| file.name.clone()).collect(),
            unknowns: problem.unknowns().into_iter().map(Into::into).collect(),
            start: None,
        };
        for tolerance in TOLERANCES {
            let reference = match problem.solve_to(tolerance, |_| {}) {
                Err(_) if !check.rows.is_empty() => break,
                reference => reference?,
            };
            let rows = all.iter().enumerate().map(|(file, samples)| Checked::new(file, samples, &reference));
            let rows: Vec<Checked> = rows.collect::<Result<_, _>>()?;
            if check.rows.iter().zip(&rows).any(|(old, new)| old.uncertainty < new.uncertainty) {
                break;
            }
            check.rows = rows;
            check.start = reference.solution().discretisation().start().map(Into::into);
            if reference.obstacle().is_some() || check.rows.iter().all(|row| row.uncertainty <= GOOD_ENOUGH * row.error)
            {
                break;
            }
        }
        layerlab_sort::sort_by(&mut check.rows, |a: &Checked, b| (a.cells, a.steps).cmp(&(b.cells, b.steps)));
        Ok(check)
    }

    /// One for each file.
    pub fn rows(&self) -> &[Checked] {
        &self.rows
    }

    /// From the row before: against N or, where that is the same, against M. A marked error gives none.
    pub fn rate(&self, index: usize) -> Option<f64> {
        let [before, own] = [self.rows.get(index.checked_sub(1)?)?, self.rows.get(index)?];
        let sizes = if own.cells == before.cells { [own.steps?, before.steps?] } else { [own.cells, before.cells] };
        let rate = (before.error / own.error).ln() / (sizes[0] as f64 / sizes[1] as f64).ln();
        (rate.is_finite() && !own.is_marked() && !before.is_marked()).then_some(rate)
    }

    /// A line for each file, which goes by its place among those that were given.
    pub fn csv(&self) -> String {
        let mut out = String::from("file,cells,steps,error,x,t,unknown,rate,uncertainty,rounding,marked\n");
        for (index, row) in self.rows.iter().enumerate() {
            let Checked { file, cells, error, uncertainty, rounding, .. } = row;
            let [steps, x, t, rate] = [row.steps.map(|steps| steps as f64), Some(row.x), row.t, self.rate(index)]
                .map(|own| own.map_or(String::new(), number_text));
            let (unknown, marked) = (&self.unknowns[row.unknown], row.is_marked());
            out += &format!(
                "{},{cells},{steps},{error:e},{x},{t},{unknown},{rate},{uncertainty:e},{rounding:e},{marked}\n",
                file + 1
            );
        }
        out
    }

    /// The same for people.
    pub fn table(&self) -> Sheet {
        let mut sheet = Sheet::of_columns(
            "The largest distance of each file's values from Layerlab's solution. N is one less than its places.",
            self.rows.len(),
            &[
                ("file", &|index| Some(self.names[self.rows[index].file].replace(char::is_control, " "))),
                ("N", &|index| Some(self.rows[index].cells.to_string())),
                ("M", &|index| Some(self.rows[index].steps?.to_string())),
                ("error", &|index| {
                    Some(scientific(self.rows[index].error) + if self.rows[index].is_marked() { "*" } else { "" })
                }),
                ("rate", &|index| self.rate(index).map(|rate| rate_text(Some(rate)))),
                ("in", &|index| (self.unknowns.len() > 1).then(|| self.unknowns[self.rows[index].unknown].clone())),
                ("at x", &|index| Some(rounded_text(self.rows[index].x, 12))),
                ("t", &|index| Some(rounded_text(self.rows[index].t?, 6))),
            ],
        );
        sheet.footnotes = self.rows.iter().filter_map(|row| self.doubt(row)).collect();
        if self.rows.iter().any(|row| row.t.is_some() && row.steps.is_none()) {
            sheet.footnotes.push("A file with no column t is read as the values at the end time.".into());
        }
        let start = self
            .start
            .iter()
            .map(|start| format!("The problem may have other solutions; Newton's method started from {start}."));
        sheet.footnotes.extend(start);
        sheet
    }

    fn doubt(&self, row: &Checked) -> Option<String> {
        let name = self.names[row.file].replace(char::is_control, " ");
        row.is_marked().then(|| match row.rounding > row.uncertainty {
            true => format!(
                "* {name}: if its numbers were rounded, that may change the error by {:.1e}. Save 17 digits.",
                row.rounding
            ),
            false => format!("* {name}: Layerlab's own error may change this by {:.1e}.", row.uncertainty),
        })
    }
}
