//! A table of values over x and t, with those along its first row and down its first column.

use super::cells::TableCell;
use super::header::split;
use super::layout::{FileLayout, FileShape};
use super::names::{ColumnMeaning, ColumnRole};
use super::rounding::fits;
use super::statements::leading_value;
use super::table::NumberTable;
use layerlab_solver::Problem;

/// Places span the domain where they miss each end by no more than so many of their largest gaps.
const SPAN: f64 = 1.5;

pub(super) struct ValueMatrix<'a> {
    table: &'a NumberTable,
    /// The first row of values.
    first: usize,
    across: Vec<TableCell>,
    /// What runs down the first column, where the labels tell.
    down: Option<ColumnRole>,
    /// Its corner is no number, so its first row cannot be values.
    pub is_evident: bool,
}

fn other(role: ColumnRole) -> ColumnRole {
    if role == ColumnRole::Place { ColumnRole::Time } else { ColumnRole::Place }
}

/// That of a corner such as `x` or `x\t`.
fn role_of(label: &str, problem: &Problem) -> Option<ColumnRole> {
    let name = label.split('\\').next().unwrap_or("").trim();
    let role = ColumnMeaning::of(name, problem).role().filter(|_| !name.contains(['/', ' ', ',', '-']));
    role.filter(|role| matches!(role, ColumnRole::Place | ColumnRole::Time))
}

/// The coordinate in a label such as `0.5`, `t=0.5`, `u(t = 0.5)` or `u(x, 0.5)`, and what it is of, if that is said.
fn coordinate(label: &str, problem: &Problem) -> Option<(TableCell, Option<ColumnRole>)> {
    if TableCell::read(label).is_number() {
        return Some((TableCell::read(label), None));
    }
    if ColumnMeaning::of(label, problem) == ColumnMeaning::Aside {
        return None;
    }
    let (before, value) = label.rsplit_once('=').or(label.rsplit_once(','))?;
    let name = before.trim_end().rsplit(|c: char| !c.is_alphanumeric()).next()?;
    let role = role_of(name, problem).filter(|&role| label.contains('=') || role == ColumnRole::Place)?;
    Some((leading_value(value.trim())?, Some(if label.contains('=') { role } else { ColumnRole::Time })))
}

/// The numbers in the first column. Any other cell there is refused later, with its line.
fn edge(table: &NumberTable, first: usize) -> Vec<TableCell> {
    (first..table.height()).map(|row| table.cell(row, 0)).filter(|cell| cell.is_number()).collect()
}

fn numbers(cells: &[TableCell]) -> Vec<f64> {
    cells.iter().map(|cell| cell.number).collect()
}

pub(super) fn is_monotone(numbers: &[f64]) -> bool {
    numbers.is_sorted_by(|a, b| a < b) || numbers.is_sorted_by(|a, b| a > b)
}

/// Whether monotone places reach from one end of the domain to the other.
pub(super) fn spans(places: &[f64], [from, to]: [f64; 2]) -> bool {
    let reach = SPAN * places.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f64::max);
    let (Some(&first), Some(&last)) = (places.first(), places.last()) else { return false };
    let reaches = |end: f64, place: f64| end.is_infinite() || (place - end).abs() <= reach;
    reaches(from, first.min(last)) && reaches(to, first.max(last))
}

impl<'a> ValueMatrix<'a> {
    /// Under a header that names the columns, the first row holds values.
    pub fn find(table: &'a NumberTable, problem: &Problem, has_header: bool) -> Option<Self> {
        problem.end_time?;
        Self::under_labels(table, problem).or_else(|| Self::under_first_row(table, problem).filter(|_| !has_header))
    }

    fn under_labels(table: &'a NumberTable, problem: &Problem) -> Option<Self> {
        let text = &table.head().next()?.text;
        let labels = [table.separator, Some(','), None].map(|separator| split(text, separator, table.indent));
        let labels = labels.into_iter().find(|labels| labels.len() == table.widest())?;
        let (corner, labels) = labels.split_first()?;
        let all: Vec<_> = labels.iter().map(|label| coordinate(label, problem)).collect::<Option<_>>()?;
        let down = all.first()?.1.map(other).or(role_of(corner, problem));
        // A word and one number are more often a title, such as "t 0.5".
        if all.len() == 1 && down != Some(ColumnRole::Place) {
            return None;
        }
        Some(Self { table, first: 0, across: all.into_iter().map(|own| own.0).collect(), down, is_evident: true })
    }

    fn under_first_row(table: &'a NumberTable, problem: &Problem) -> Option<Self> {
        let width = table.widest();
        if table.height() < 2 || width < 2 {
            return None;
        }
        let has_corner = table.width(0) == width;
        let across: Vec<TableCell> =
            (usize::from(has_corner)..table.width(0)).map(|column| table.cell(0, column)).collect();
        let down = table.word(0, 0).and_then(|corner| role_of(corner, problem));
        if across.len() + 1 != width || down.is_none() && !across.iter().all(|cell| cell.is_number()) {
            return None;
        }
        let [along, edge] = [numbers(&across), numbers(&edge(table, 1))];
        let is_grid = down.is_some() || is_monotone(&along) && is_monotone(&edge);
        let is_evident = is_grid && !edge.is_empty() && !(has_corner && table.cell(0, 0).is_number());
        Some(Self { table, first: 1, across, down, is_evident })
    }

    /// Whether its first column, with the corner, may be all the places, and its first row thus the values at an end.
    pub fn may_lack_times(&self, problem: &Problem) -> bool {
        let places = numbers(&edge(self.table, 0));
        is_monotone(&places) && spans(&places, problem.domain)
    }

    /// With `down` in the first column, and the values of `unknown`.
    pub fn layout(&self, down: ColumnRole, unknown: usize) -> FileLayout<'a> {
        let shape = FileShape::Matrix { first: self.first, across: self.across.clone() };
        FileLayout {
            table: self.table,
            shape,
            roles: vec![down, other(down), ColumnRole::Value(unknown)],
            names: Vec::new(),
        }
    }

    /// The ways round that its labels and coordinates allow, for each unknown.
    pub fn layouts(&self, problem: &Problem) -> Vec<FileLayout<'a>> {
        let edge = edge(self.table, self.first);
        let is_possible = |&down: &ColumnRole| {
            let [x, t] = if down == ColumnRole::Place { [&edge, &self.across] } else { [&self.across, &edge] };
            let [places, times] = [numbers(x), numbers(t)];
            let is_grid =
                self.is_evident || is_monotone(&places) && is_monotone(&times) && spans(&places, problem.domain);
            is_grid
                && fits(x.iter().copied(), problem.domain)
                && fits(t.iter().copied(), [0.0, problem.end_time.unwrap_or(0.0)])
        };
        let ways = self.down.map_or_else(
            || [ColumnRole::Place, ColumnRole::Time].into_iter().filter(is_possible).collect(),
            |down| vec![down],
        );
        let unknowns = 0..problem.unknowns().len();
        ways.into_iter().flat_map(|down| unknowns.clone().map(move |unknown| self.layout(down, unknown))).collect()
    }
}
