//! Which column of a table is x, t or an unknown: as its owner says, by its header, or by the usual order.

use super::Refusal;
use super::cells::{CellKind, shortened};
use super::header::{Header, MAX_COLUMNS, has_row_names};
use super::layout::{FileLayout, FileShape};
use super::matrix::{ValueMatrix, is_monotone, spans};
use super::names::{ColumnMeaning, ColumnRole};
use super::rounding::{distinct, fits, is_uniform};
use super::table::NumberTable;
use layerlab_solver::Problem;

/// A table with no header and more columns than this is offered no readings.
const MOST_OFFERED: usize = 6;

/// One layout; or two that differ in which way round x and t are, of which the first is the usual one.
pub(super) fn layouts<'a>(
    table: &'a NumberTable,
    given: Option<&str>,
    problem: &Problem,
) -> Result<Vec<FileLayout<'a>>, Refusal> {
    if table.height() == 0 {
        return Err("it has no line with two numbers, such as x and u".to_owned().into());
    }
    // Between spaces, a missing cell would move the next into its column. A matrix may lack its corner.
    if table.separator.is_none() {
        check_widths(table, 1)?;
    }
    if let Some(words) = given {
        return as_given(table, words, problem)
            .map(|layout| vec![layout])
            .map_err(|cause| Refusal::open(cause, &[], problem));
    }
    let width = table.widest();
    let header = Header::find(table, problem, width);
    let is_named = header.as_ref().is_ok_and(Option::is_some);
    if let Some(matrix) = ValueMatrix::find(table, problem, is_named)
        && (matrix.is_evident
            || !is_usual(width, problem) && !is_of_vectors(table, problem) && !matrix.may_lack_times(problem))
    {
        let layouts = matrix.layouts(problem);
        if problem.unknowns().len() > 1 && !layouts.is_empty() {
            return Err(Refusal::open("it is a matrix, and does not tell of which unknown".into(), &layouts, problem));
        } else if !layouts.is_empty() {
            check_widths(table, 1)?;
            return Ok(layouts);
        } else if matrix.is_evident {
            let [x, t] = problem.variables();
            return Err(format!("its first row and column are no {x} and {t} of the problem, either way round").into());
        }
    }
    match header {
        Ok(Some(_)) if table.separator.is_none() && table.width(0) != width => {
            Err(format!("{} has fewer cells than the header", table.line(0)).into())
        }
        Ok(Some(header)) => Ok(vec![header.layout(table, problem)?]),
        Ok(None) => by_position(table, problem).map_err(|mut refusal| {
            // With a number in its corner, a matrix may look like columns.
            let matrices =
                ValueMatrix::find(table, problem, false).map_or(Vec::new(), |matrix| matrix.layouts(problem));
            if let Some(readings) = &mut refusal.readings {
                readings.extend(matrices.iter().map(|layout| layout.words(problem)));
            }
            refusal
        }),
        Err(cause) => Err(Refusal::open(cause, &[], problem)),
    }
}

fn check_widths(table: &NumberTable, first: usize) -> Result<(), String> {
    match (first..table.height()).find(|&row| table.width(row) != table.width(first)) {
        Some(row) => Err(format!(
            "{} has {} cells, and {} has {}. With decimal commas, separate by semicolons",
            table.line(row),
            table.width(row),
            table.line(first),
            table.width(first)
        )),
        None => Ok(()),
    }
}

/// Whether the first row is what pandas writes for columns with no names, 0, 1, 2, and the next starts at 0 again.
fn is_numbering(table: &NumberTable) -> bool {
    let blank = usize::from(table.cell(0, 0).is_empty());
    let is_own = |column: usize| {
        let cell = table.cell(0, column);
        cell.form.kind == CellKind::Whole && cell.number == (column - blank) as f64
    };
    table.height() > 1 && (blank..table.width(0)).all(is_own) && table.cell(1, 0).number == 0.0
}

fn role_named(word: &str, problem: &Problem) -> Result<ColumnRole, String> {
    let all = ColumnRole::all(problem);
    let role = if word == "-" { Some(ColumnRole::Skipped) } else { ColumnMeaning::of(word, problem).role() };
    role.filter(|role| all.contains(role)).ok_or_else(|| {
        let words: Vec<&str> = all.iter().map(|role| role.word(problem)).collect();
        format!("`{}` names no column of this problem; the names are {}", shortened(word), words.join(", "))
    })
}

fn as_given<'a>(table: &'a NumberTable, words: &str, problem: &Problem) -> Result<FileLayout<'a>, String> {
    let names =
        words.split([',', ';', ' ']).map(|word| word.trim_end_matches(['.', '…'])).filter(|word| !word.is_empty());
    let mut roles: Vec<ColumnRole> =
        names.take(MAX_COLUMNS).map(|word| role_named(word, problem)).collect::<Result<_, _>>()?;
    let is_twice =
        |role: &&ColumnRole| **role != ColumnRole::Skipped && roles.iter().filter(|own| own == role).count() > 1;
    if let Some(role) = roles.iter().find(is_twice) {
        return Err(format!("the given columns have {} twice", role.word(problem)));
    }
    let [x, t] = problem.variables();
    if words.contains("...") || words.contains('…') {
        let (down, unknown) = match roles[..] {
            [down, ColumnRole::Place | ColumnRole::Time] if problem.unknowns().len() == 1 => (down, 0),
            [down, ColumnRole::Place | ColumnRole::Time, ColumnRole::Value(unknown)] => (down, unknown),
            _ => (ColumnRole::Skipped, 0),
        };
        if !matches!(down, ColumnRole::Place | ColumnRole::Time) {
            return Err(format!("a matrix is {x},{t}... or {t},{x}..., and in a system its unknown follows"));
        }
        let matrix = ValueMatrix::find(table, problem, false)
            .ok_or("its first row does not hold a coordinate for each column")?;
        check_widths(table, 1)?;
        return Ok(matrix.layout(down, unknown));
    }
    if !roles.contains(&ColumnRole::Place) || !roles.iter().any(|role| matches!(role, ColumnRole::Value(_))) {
        return Err(format!("the given columns must have {x} and {}", problem.unknowns().join(" or ")));
    }
    let width = table.widest();
    let names = Header::find(table, problem, width).ok().flatten().map_or(Vec::new(), |header| header.names);
    if roles.len() == width + table.indent && roles[..table.indent].iter().all(|&role| role == ColumnRole::Skipped) {
        roles.drain(..table.indent);
    }
    let first = usize::from(names.is_empty() && is_numbering(table));
    let shape = if roles.len() == width || roles.len() == names.len() {
        FileShape::Columns { first }
    } else if roles.len() == table.height() && names.is_empty() {
        FileShape::Lines
    } else {
        check_widths(table, 0)?;
        return Err(format!("it has {width} columns, and {} are given", roles.len()));
    };
    if names.is_empty() {
        check_widths(table, 0)?;
    }
    Ok(FileLayout { table, shape, roles, names })
}

/// x, t if there is time, and the unknowns.
fn usual(problem: &Problem) -> Vec<ColumnRole> {
    let values = (0..problem.unknowns().len()).map(ColumnRole::Value);
    [ColumnRole::Place].into_iter().chain(problem.end_time.map(|_| ColumnRole::Time)).chain(values).collect()
}

fn is_usual(count: usize, problem: &Problem) -> bool {
    count == usual(problem).len() || count == 2 && problem.unknowns().len() == 1
}

/// A matrix with two times has three lines as well, but no coordinate twice in a line.
fn is_of_vectors(table: &NumberTable, problem: &Problem) -> bool {
    let repeats = |row: usize| {
        2 * distinct((0..table.width(row)).map(|column| table.cell(row, column).number)).len() <= table.width(row)
    };
    !is_usual(table.widest(), problem)
        && is_usual(table.height(), problem)
        && (table.height() == 2 || problem.end_time.is_none() || repeats(0) || repeats(1))
}

fn by_position<'a>(table: &'a NumberTable, problem: &Problem) -> Result<Vec<FileLayout<'a>>, Refusal> {
    check_widths(table, 0)?;
    let (shape, count) = match is_of_vectors(table, problem) {
        true => (FileShape::Lines, table.height()),
        false => (FileShape::Columns { first: 0 }, table.width(0)),
    };
    let layout =
        |roles: &[ColumnRole]| FileLayout { table, shape: shape.clone(), roles: roles.into(), names: Vec::new() };
    let refuse = |cause: String, readings: &[Vec<ColumnRole>]| {
        let layouts: Vec<FileLayout> = readings.iter().map(|roles| layout(roles)).collect();
        Err(Refusal::open(cause, &layouts, problem))
    };
    let roles = if count == 2 { vec![ColumnRole::Place, ColumnRole::Value(0)] } else { usual(problem) };
    if !is_usual(count, problem) {
        let cause = format!("it has {count} columns, and no header that names {}", problem.variables()[0]);
        return refuse(cause, &with_skipped(table, count, problem));
    }
    if is_numbering(table) && !table.cell(0, 0).is_empty() && matches!(shape, FileShape::Columns { .. }) {
        return refuse(format!("{} may be values, or the numbers of the columns", table.line(0)), &[roles]);
    }
    let own = layout(&roles);
    let mut swapped = roles.clone();
    swapped.swap(0, 1);
    let numbers = |field: usize| own.cells(field).map(|cell| cell.number);
    if !(0..2).all(|field| own.cells(field).all(|cell| cell.is_number())) {
        // The cell at fault is named later.
        return Ok(vec![own]);
    }
    let Some(end) = problem.end_time.filter(|_| roles.contains(&ColumnRole::Time)) else {
        let [first, second] = [0, 1].map(|field| numbers(field).collect::<Vec<f64>>());
        let is_grid = |places: &[f64]| places.len() > 2 && is_monotone(places) && spans(places, problem.domain);
        let rises_or_falls = first.is_sorted() || first.iter().rev().is_sorted();
        if is_grid(&second) && (!rises_or_falls || is_uniform(&second) && !is_uniform(&first)) {
            let cause = format!("it has no header, and its second column looks more like {}", problem.variables()[0]);
            return refuse(cause, &[swapped, roles]);
        }
        return Ok(vec![own]);
    };
    let [x, t] = problem.variables();
    // In a grid each time comes several times, or each place does. A symmetric solution has its values twice.
    let times = least_count(numbers(1));
    if times < own.records().min(3) && least_count(numbers(0)) < 2 {
        let cause = format!("it has no header, and its second column, which hardly repeats, may not be {t}");
        return refuse(cause, &[with_skipped(table, count, problem), vec![roles]].concat());
    }
    let is_possible = |[x, t]: [usize; 2]| fits(own.cells(x), problem.domain) && fits(own.cells(t), [0.0, end]);
    match [[0, 1], [1, 0]].map(is_possible) {
        [true, true] => Ok(vec![own, layout(&swapped)]),
        [false, true] => refuse(format!("it has no header, and its columns do not start with {x} and {t}"), &[swapped]),
        _ => Ok(vec![own]),
    }
}

/// How often the rarest of the numbers comes.
fn least_count(numbers: impl Iterator<Item = f64>) -> usize {
    let mut all: Vec<f64> = numbers.collect();
    layerlab_sort::sort(&mut all);
    all.chunk_by(|a, b| a == b).map(<[f64]>::len).min().unwrap_or(0)
}

/// The likely readings of a table with columns to spare: the values may start in any of those after x.
fn with_skipped(table: &NumberTable, count: usize, problem: &Problem) -> Vec<Vec<ColumnRole>> {
    let mut start = vec![ColumnRole::Skipped; usize::from(has_row_names(table) || table.cell(0, 0).is_empty())];
    start.push(ColumnRole::Place);
    let unknowns = problem.unknowns().len();
    if problem.end_time.is_some() && count > start.len() + unknowns + 1 {
        start.push(ColumnRole::Time);
    }
    let reading = |first: usize| {
        let later = |column: usize| {
            if (first..first + unknowns).contains(&column) {
                ColumnRole::Value(column - first)
            } else {
                ColumnRole::Skipped
            }
        };
        (0..count).map(|column| start.get(column).copied().unwrap_or_else(|| later(column))).collect()
    };
    let end = if count > MOST_OFFERED { 0 } else { (count + 1).saturating_sub(unknowns) };
    (start.len()..end).map(reading).collect()
}
