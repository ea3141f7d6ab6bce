//! One way to read a table: as records, each with a place, a time and values.

use super::cells::{TableCell, shortened};
use super::names::ColumnRole;
use super::table::NumberTable;
use layerlab_solver::Problem;

/// So many skipped columns are named.
const MOST_TOLD: usize = 4;

#[derive(Clone)]
pub(super) enum FileShape {
    /// A record in each row, from this one on.
    Columns { first: usize },
    /// A record in each column, as NumPy saves a tuple of vectors.
    Lines,
    /// A record for each entry, with three fields: the first cell of its row, its cell of `across`, and itself.
    Matrix { first: usize, across: Vec<TableCell> },
}

#[derive(Clone)]
pub(super) struct FileLayout<'a> {
    pub table: &'a NumberTable,
    pub shape: FileShape,
    /// One for each field of a record.
    pub roles: Vec<ColumnRole>,
    /// What the header calls the fields, if there is one.
    pub names: Vec<String>,
}

impl FileLayout<'_> {
    pub fn field(&self, role: ColumnRole) -> Option<usize> {
        self.roles.iter().position(|&own| own == role)
    }

    /// The unknowns that it has, each with its field.
    pub fn values(&self) -> impl Iterator<Item = (usize, usize)> {
        let own = |(field, role): (usize, &ColumnRole)| {
            if let ColumnRole::Value(index) = *role { Some((index, field)) } else { None }
        };
        self.roles.iter().enumerate().filter_map(own)
    }

    pub fn records(&self) -> usize {
        match &self.shape {
            FileShape::Columns { first } => self.table.height() - first,
            FileShape::Lines => self.table.width(0),
            FileShape::Matrix { first, across } => (self.table.height() - first) * across.len(),
        }
    }

    /// The row and the column of a field.
    pub fn position(&self, record: usize, field: usize) -> [usize; 2] {
        match &self.shape {
            FileShape::Columns { first } => [first + record, field],
            FileShape::Lines => [field, record],
            FileShape::Matrix { first, across } => {
                [first + record / across.len(), if field == 0 { 0 } else { 1 + record % across.len() }]
            }
        }
    }

    pub fn cell(&self, record: usize, field: usize) -> TableCell {
        match &self.shape {
            FileShape::Matrix { across, .. } if field == 1 => across[record % across.len()],
            _ => {
                let [row, column] = self.position(record, field);
                self.table.cell(row, column)
            }
        }
    }

    pub fn cells(&self, field: usize) -> impl Iterator<Item = TableCell> {
        (0..self.records()).map(move |record| self.cell(record, field))
    }

    /// Where a field is, for a message.
    pub fn line(&self, record: usize, field: usize) -> String {
        match self.shape {
            FileShape::Matrix { .. } if field == 1 => "the first row".into(),
            _ => self.table.line(self.position(record, field)[0]),
        }
    }

    /// As `--columns` takes it.
    pub fn words(&self, problem: &Problem) -> String {
        let words: Vec<&str> = self.roles.iter().map(|role| role.word(problem)).collect();
        match (&self.shape, &words[..]) {
            (FileShape::Matrix { .. }, [down, across, _]) if problem.unknowns().len() == 1 => {
                format!("{down},{across}...")
            }
            (FileShape::Matrix { .. }, [down, across, value]) => format!("{down},{across}...,{value}"),
            _ => words.join(","),
        }
    }

    /// The same for people.
    pub fn description(&self, problem: &Problem) -> String {
        let word = |field: usize| self.roles[field].word(problem);
        let noun = match self.shape {
            FileShape::Matrix { .. } => {
                let [down, across, value] = [0, 1, 2].map(word);
                return format!(
                    "a matrix of {value}, with {down} down its first column and {across} along its first row"
                );
            }
            FileShape::Lines => "row",
            FileShape::Columns { .. } if self.table.is_of_arrays => "array",
            FileShape::Columns { .. } => "column",
        };
        let told = |field: usize| match self.names.get(field) {
            Some(name) if !name.is_empty() && name != word(field) => {
                format!("{noun} {} ({})", field + 1, shortened(name))
            }
            _ => format!("{noun} {}", field + 1),
        };
        let (skipped, taken): (Vec<usize>, Vec<usize>) =
            (0..self.roles.len()).partition(|&field| self.roles[field] == ColumnRole::Skipped);
        let mut parts: Vec<String> =
            taken.into_iter().map(|field| format!("{} is {}", word(field), told(field))).collect();
        if skipped.len() > MOST_TOLD {
            parts.push(format!("{} {noun}s are skipped", skipped.len()));
        } else {
            parts.extend(skipped.into_iter().map(|field| format!("{} is skipped", told(field))));
        }
        parts.join(", ")
    }
}
