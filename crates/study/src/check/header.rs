//! Finds the line that names the columns, and reads a table by those names.

use super::Refusal;
use super::cells::{SEPARATORS, TableCell, shortened, unquoted};
use super::layout::{FileLayout, FileShape};
use super::names::{ColumnMeaning, ColumnRole};
use super::rounding::fits;
use super::table::{NumberTable, Remark};
use layerlab_solver::Problem;

/// The header is among so many lines above the values, and names at most so many columns.
const HEAD_LINES: usize = 50;
pub(super) const MAX_COLUMNS: usize = 256;
/// So many readings are offered.
const MOST_READINGS: usize = 6;
/// A column of no known name may be the computed solution where it is this near the named one, as a share of its size.
const NEAR: f64 = 0.5;

pub(super) struct Header {
    pub line: usize,
    pub names: Vec<String>,
    pub meanings: Vec<ColumnMeaning>,
}

/// Brackets hold a name together, and a unit belongs to the name before it.
pub(super) fn split(text: &str, separator: Option<char>, indent: usize) -> Vec<String> {
    let (mut depth, mut is_quoted) = (0_usize, false);
    let separates = |c: char| {
        is_quoted ^= c == '"';
        depth = (depth + usize::from("([{".contains(c))).saturating_sub(usize::from(")]}".contains(c)));
        depth == 0 && !is_quoted && separator.map_or(c.is_whitespace(), |separator| c == separator)
    };
    let mut names: Vec<String> = Vec::new();
    for name in text.split(separates).map(unquoted).filter(|name| separator.is_some() || !name.is_empty()) {
        match names.last_mut() {
            Some(last) if separator.is_none() && name.starts_with(['(', '[']) => *last += &format!(" {name}"),
            _ => names.push(name.into()),
        }
    }
    while names.last().is_some_and(String::is_empty) {
        names.pop();
    }
    names.drain(..names.iter().take(indent).take_while(|name| name.is_empty()).count());
    names
}

/// Whether the first column counts or names the rows. R writes such a column, and no name for it.
pub(super) fn has_row_names(table: &NumberTable) -> bool {
    let cell = |row: usize| table.cell(row, 0);
    let counts = (0..table.height()).all(|row| cell(row).is_number() && cell(row).number.fract() == 0.0)
        && (1..table.height()).all(|row| cell(row).number == cell(row - 1).number + 1.0);
    counts || (0..table.height()).all(|row| !cell(row).is_number())
}

impl Header {
    /// The nearest line that names the place; or else the nearest line, if it names anything.
    pub fn find(table: &NumberTable, problem: &Problem, width: usize) -> Result<Option<Self>, String> {
        let mut nameless = None;
        let mut misfit = None;
        for (index, remark) in table.head().take(HEAD_LINES).enumerate() {
            for (mut own, separator) in Self::splits(remark, table, problem) {
                let is_sure = separator.is_some();
                if own.names.len() + 1 == width && own.has(ColumnRole::Place) && has_row_names(table) {
                    own.names.insert(0, String::new());
                    own.meanings.insert(0, ColumnMeaning::Aside);
                }
                let count = own.names.len();
                let is_plain =
                    own.meanings.iter().any(|own| matches!(own, ColumnMeaning::Own(_) | ColumnMeaning::Aside));
                // The words of a title, such as "uniform grid", must not pass for names.
                let is_header = is_sure || is_plain || own.meanings[0].role().is_some();
                if count == width || count > width && is_sure && separator == table.separator {
                    if is_header && own.has(ColumnRole::Place) {
                        return Ok(Some(own));
                    }
                    let is_telling =
                        is_plain || is_sure && own.meanings.iter().any(|own| *own != ColumnMeaning::Unknown);
                    if index == 0 && count == width && is_telling {
                        nameless.get_or_insert(own);
                    }
                } else if own.has(ColumnRole::Place) && !own.meanings.contains(&ColumnMeaning::Unknown) {
                    misfit.get_or_insert(own);
                }
            }
        }
        match misfit.filter(|_| nameless.is_none()) {
            Some(own) => {
                let row = (0..table.height()).find(|&row| table.width(row) == width).unwrap_or(0);
                let (line, count) = (table.line(row), own.names.len());
                Err(format!(
                    "{line} has {width} cells, and the header {count}. With decimal commas, separate by semicolons"
                ))
            }
            None => Ok(nameless),
        }
    }

    /// A comment may have another separator than the values, and a label such as `columns:`.
    fn splits(remark: &Remark, table: &NumberTable, problem: &Problem) -> Vec<(Self, Option<char>)> {
        let texts = [remark.text.split_once([':', '=']).map(|(_, rest)| rest), Some(&*remark.text)];
        let mut all = Vec::new();
        for text in texts.into_iter().flatten().filter(|text| text.matches(')').count() == text.matches('(').count()) {
            for separator in [table.separator].into_iter().chain(SEPARATORS) {
                let names = split(text, separator, table.indent);
                let is_split = separator.is_some() || !names.iter().any(|name| name.ends_with([',', ';']));
                let is_name = |name: &String| !TableCell::read(name).is_number();
                if is_split && (2..=MAX_COLUMNS).contains(&names.len()) && names.iter().all(is_name) {
                    let meanings = names.iter().map(|name| ColumnMeaning::of(name, problem)).collect();
                    all.push((Self { line: remark.line, names, meanings }, separator));
                }
            }
        }
        all
    }

    fn has(&self, role: ColumnRole) -> bool {
        self.meanings.iter().any(|own| own.role() == Some(role))
    }

    /// The one reading that its names allow.
    pub fn layout<'a>(self, table: &'a NumberTable, problem: &Problem) -> Result<FileLayout<'a>, Refusal> {
        let roles = vec![ColumnRole::Skipped; self.names.len()];
        let mut layout = FileLayout { table, shape: FileShape::Columns { first: 0 }, roles, names: self.names };
        let columns = ColumnMeanings::new(&layout, self.meanings);
        if problem.end_time.is_none() && !columns.with(ColumnMeaning::Like(ColumnRole::Time)).is_empty() {
            return Err("it has a column t, and the problem is stationary. Skip that with --columns".to_owned().into());
        }
        let mut readings = vec![layout.roles.clone()];
        let mut unclear = Vec::new();
        for role in ColumnRole::all(problem).into_iter().filter(|&role| role != ColumnRole::Skipped) {
            let candidates = columns.candidates(role, &layout, problem);
            if candidates.len() != 1 {
                unclear.push(role.word(problem));
            }
            readings = extended(&readings, role, &candidates);
        }
        readings.retain(|roles| roles.iter().any(|role| matches!(role, ColumnRole::Value(_))));
        if let [roles] = &readings[..] {
            layout.roles.clone_from(roles);
            return Ok(layout);
        }
        let names: Vec<String> = layout.names.iter().take(2 * MOST_READINGS).map(|name| shortened(name)).collect();
        let unclear = if unclear.is_empty() { problem.unknowns() } else { unclear };
        let place = if table.is_of_arrays { String::new() } else { format!(" in line {}", self.line) };
        let cause =
            format!("the header{place} ({}) does not tell which column is {}", names.join(", "), unclear.join(" or "));
        let words = |roles: Vec<ColumnRole>| FileLayout { roles, ..layout.clone() }.words(problem);
        Err(Refusal { cause, readings: Some(readings.into_iter().take(MOST_READINGS).map(words).collect()) })
    }
}

/// Each reading with each candidate for `role` that is still free in it.
fn extended(readings: &[Vec<ColumnRole>], role: ColumnRole, candidates: &[Option<usize>]) -> Vec<Vec<ColumnRole>> {
    let mut all = Vec::new();
    for roles in readings.iter().take(MAX_COLUMNS) {
        for &candidate in candidates.iter().filter(|own| own.is_none_or(|column| roles[column] == ColumnRole::Skipped))
        {
            let mut roles = roles.clone();
            if let Some(column) = candidate {
                roles[column] = role;
            }
            all.push(roles);
        }
    }
    all
}

/// The meanings of the columns, with those set aside that hold no numbers.
struct ColumnMeanings(Vec<ColumnMeaning>);

impl ColumnMeanings {
    fn new(layout: &FileLayout, mut meanings: Vec<ColumnMeaning>) -> Self {
        for (column, meaning) in meanings.iter_mut().enumerate() {
            let is_own = matches!(meaning, ColumnMeaning::Own(_));
            if !layout.cells(column).any(|cell| cell.is_number() || is_own && !cell.is_empty()) {
                *meaning = ColumnMeaning::Aside;
            }
        }
        // Beside t, a column T is free to be the values.
        for role in [ColumnRole::Place, ColumnRole::Time] {
            if meanings.contains(&ColumnMeaning::Own(role)) {
                meanings
                    .iter_mut()
                    .filter(|own| **own == ColumnMeaning::Like(role))
                    .for_each(|own| *own = ColumnMeaning::Unknown);
            }
        }
        Self(meanings)
    }

    fn with(&self, meaning: ColumnMeaning) -> Vec<usize> {
        (0..self.0.len()).filter(|&column| self.0[column] == meaning).collect()
    }

    /// The columns that may have `role`; `None` where the table may do without.
    fn candidates(&self, role: ColumnRole, layout: &FileLayout, problem: &Problem) -> Vec<Option<usize>> {
        let mut columns = [self.with(ColumnMeaning::Own(role)), self.with(ColumnMeaning::Like(role))].concat();
        let named = columns.first().copied();
        let is_rival = |&column: &usize| match (role, named) {
            (ColumnRole::Value(_), Some(named)) => is_near(layout, column, named),
            (ColumnRole::Value(_), None) => true,
            (ColumnRole::Place, None) => fits(layout.cells(column), problem.domain),
            (ColumnRole::Time, None) => fits(layout.cells(column), [0.0, problem.end_time.unwrap_or(0.0)]),
            _ => false,
        };
        columns.extend(self.with(ColumnMeaning::Unknown).into_iter().filter(is_rival));
        let is_needed = role == ColumnRole::Place || role == ColumnRole::Value(0) && problem.unknowns().len() == 1;
        columns.into_iter().map(Some).chain((named.is_none() && !is_needed).then_some(None)).collect()
    }
}

fn is_near(layout: &FileLayout, column: usize, named: usize) -> bool {
    let pairs = layout.cells(column).zip(layout.cells(named));
    let distance: f64 = pairs.map(|(own, named)| (own.number - named.number).abs()).sum();
    distance <= NEAR * layout.cells(named).map(|cell| cell.number.abs()).sum::<f64>()
}
