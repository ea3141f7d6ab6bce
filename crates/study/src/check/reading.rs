//! The one way in which a file is read, and the words that say so.

use super::file::ValuesFile;
use super::layout::{FileLayout, FileShape};
use super::references::References;
use super::runs::{self, UserRun};
use super::table::NumberTable;
use super::values::{CoordinateSource, Values};
use super::{Refusal, columns};
use layerlab_setup::number_text;

/// Values rule out one way round of x and t where they are so many times further from the solution that way.
const DECISIVE: f64 = 4.0;

pub(super) struct FileReading<'a> {
    pub values: Values<'a>,
    pub runs: Vec<UserRun>,
    pub description: String,
}

impl<'a> FileReading<'a> {
    pub fn new(file: &ValuesFile, table: &'a NumberTable, references: &mut References) -> Result<Self, Refusal> {
        let mut layouts = columns::layouts(table, file.columns(), &references.model.problem)?;
        let is_told_by_values = layouts.len() > 1;
        let index = if is_told_by_values { way_round(&layouts, file, references)? } else { 0 };
        let values = Values::new(layouts.swap_remove(index), file, references)?;
        let runs = runs::all(&values, references)?;

        let problem = &references.model.problem;
        let t = problem.variables()[1];
        let mut parts = vec![values.layout.description(problem)];
        parts.extend(is_told_by_values.then(|| "the other way round, the values do not fit the solution".into()));
        parts.extend(values.time.lines().map(|lines| format!("{t} is from {lines}")));
        if let (CoordinateSource::None, Some(end)) = (&values.time, problem.end_time) {
            parts.push(format!("with no {t}, the values are taken at the end time, {}", number_text(end)));
        }
        let unknowns = problem.unknowns().into_iter().enumerate();
        let missing = unknowns.filter(|(index, _)| values.layout.values().all(|(unknown, _)| unknown != *index));
        parts.extend(missing.map(|(_, name)| format!("{name} is not checked")));
        parts.extend(values.eps_origin.iter().map(|origin| format!("ε is {origin}")));
        parts.extend(runs.iter().find_map(|run| run.counting).map(Into::into));
        Ok(Self { values, runs, description: parts.join("; ") })
    }
}

/// The index of the layout that the values leave. Columns are taken in no other than the usual order unasked.
fn way_round(layouts: &[FileLayout], file: &ValuesFile, references: &mut References) -> Result<usize, Refusal> {
    let mut misfits = Vec::new();
    for layout in layouts {
        misfits.push(references.misfit(&Values::new(layout.clone(), file, references)?)?);
    }
    let problem = &references.model.problem;
    let [x, t] = problem.variables();
    match (0..2).find(|&index| DECISIVE * misfits[index] < misfits[1 - index]) {
        Some(1) if !matches!(layouts[1].shape, FileShape::Matrix { .. }) => {
            let cause = format!("it has no header, and its values fit better with {t} before {x}");
            Err(Refusal::open(cause, &[layouts[1].clone(), layouts[0].clone()], problem))
        }
        Some(index) => Ok(index),
        None => Err(Refusal::open(format!("nothing in it tells {x} from {t}"), layouts, problem)),
    }
}
