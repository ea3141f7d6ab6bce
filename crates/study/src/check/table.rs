//! The numbers of a file, without its text. What they mean is decided later, once the problem is known.

use super::cells::{self, CellKind, NumberFormat, TableCell, shortened};
use super::statements;

/// A system of two unknowns at N = M = 2048 has 17 million.
const MAX_CELLS: usize = 25_000_000;
/// Of titles and comments, in bytes.
const MAX_REMARKS: usize = 8_000_000;
/// The text of so many cells that are no numbers is kept, for messages.
const WORDS_KEPT: usize = 100;
/// What programs write for a value that is missing. Those of spreadsheets start with `#`, as a comment does.
const MISSING: &str = "nan na n/a inf infinity null none missing #n/a #div/0! #value! #num! #ref! #name? #null! #nv";

/// A line with no values: a title, a header or a comment.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Remark {
    pub line: usize,
    /// The row that follows it.
    pub row: usize,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct RowStart {
    line: u32,
    /// The index of its first cell.
    start: u32,
}

#[derive(Clone, Debug, PartialEq)]
struct TextCell {
    index: usize,
    column: usize,
    text: String,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct NumberTable {
    /// These two hold the cells row by row; together they would take half as much again, for alignment.
    numbers: Vec<f64>,
    forms: Vec<NumberFormat>,
    rows: Vec<RowStart>,
    /// The first of each column.
    words: Vec<TextCell>,
    pub remarks: Vec<Remark>,
    remark_bytes: usize,
    lines: usize,
    pub separator: Option<char>,
    /// The empty columns on the left, which are not counted.
    pub indent: usize,
    /// It was given as arrays, and has no lines.
    pub is_of_arrays: bool,
}

/// What a line's cells are.
#[derive(Default)]
struct Census {
    numbers: usize,
    /// Cells that stand for a number, such as `NaN` or `1.2.3`.
    damaged: usize,
    words: usize,
    has_adjacent_numbers: bool,
}

fn is_damaged(cell: &str) -> bool {
    let bare = cell.trim_start_matches(['-', '+']);
    bare.starts_with(|c: char| c.is_ascii_digit()) || MISSING.split(' ').any(|own| own.eq_ignore_ascii_case(bare))
}

fn too_many() -> String {
    format!("it has more than the limit of {} million numbers", MAX_CELLS / 1_000_000)
}

impl NumberTable {
    pub fn from_text(text: &str) -> Result<Self, String> {
        let mut table = Self::default();
        table.add_lines(text)?;
        Ok(table)
    }

    pub fn from_arrays(columns: &[(String, Vec<f64>)]) -> Result<Self, String> {
        let rows = columns.first().map_or(0, |(_, numbers)| numbers.len());
        if let Some((name, numbers)) = columns.iter().find(|(_, numbers)| numbers.len() != rows) {
            let [name, first] = [name, &columns[0].0].map(|name| shortened(name));
            return Err(format!("{name} has {} entries, and {first} has {rows}", numbers.len()));
        }
        if rows * columns.len() > MAX_CELLS {
            return Err(too_many());
        }
        let header: Vec<String> = columns.iter().map(|(name, _)| shortened(name)).collect();
        let remarks = vec![Remark { line: 0, row: 0, text: header.join("\t") }];
        let mut table = Self { remarks, separator: Some('\t'), is_of_arrays: true, ..Self::default() };
        for row in 0..rows {
            table.rows.push(RowStart { line: row as u32, start: table.numbers.len() as u32 });
            for (column, (_, numbers)) in columns.iter().enumerate() {
                let cell = TableCell::of(numbers[row]);
                if !cell.is_number() {
                    table.keep_word(column, &numbers[row].to_string());
                }
                table.push(cell);
            }
        }
        Ok(table)
    }

    /// `text` is whole lines, without the last line's end.
    pub fn add_lines(&mut self, text: &str) -> Result<(), String> {
        if self.rows.is_empty() {
            self.separator = cells::separator(text);
        }
        for piece in text.split('\n') {
            for line in piece.strip_suffix('\r').unwrap_or(piece).split('\r') {
                self.add_line(line)?;
            }
        }
        Ok(())
    }

    fn add_line(&mut self, line: &str) -> Result<(), String> {
        self.lines += 1;
        let line = line.trim_start_matches([' ', '\u{feff}']).trim_end_matches(['\0', '\x1a']);
        let is_comment = line.starts_with(['#', '%', '`', '!'])
            && !cells::split(line, self.separator).next().is_some_and(is_damaged);
        if is_comment {
            return self.add_remark(line.trim_start_matches(['#', '%', '`', '!', ' ']));
        }
        let start = self.numbers.len();
        let census = self.add_cells(line)?;
        if !self.is_data(line, &census, start) {
            self.truncate(start);
            return self.add_remark(line.trim_start_matches("# "));
        }
        let blank = self.forms[start..].iter().take_while(|form| form.kind == CellKind::Empty).count();
        self.indent = if self.rows.is_empty() { blank } else { self.indent.min(blank) };
        self.rows.push(RowStart { line: self.lines as u32, start: start as u32 });
        Ok(())
    }

    fn add_cells(&mut self, line: &str) -> Result<Census, String> {
        let mut census = Census::default();
        let mut filled = self.numbers.len();
        let mut follows_number = false;
        for (column, text) in cells::split(line, self.separator).enumerate() {
            if self.numbers.len() == MAX_CELLS {
                return Err(too_many());
            }
            let cell = TableCell::read(text);
            if cell.form.kind == CellKind::Word {
                *(if is_damaged(text) { &mut census.damaged } else { &mut census.words }) += 1;
                self.keep_word(column, text);
            }
            self.push(cell);
            if !cell.is_empty() {
                census.numbers += usize::from(cell.is_number());
                census.has_adjacent_numbers |= follows_number && cell.is_number();
                follows_number = cell.is_number();
                filled = self.numbers.len();
            }
        }
        self.truncate(filled);
        Ok(census)
    }

    /// A damaged line of values must not pass for a title, nor a title with a number for values.
    fn is_data(&self, line: &str, census: &Census, start: usize) -> bool {
        let &Census { numbers, damaged, words, has_adjacent_numbers } = census;
        if words > 0 && numbers <= words && statements::is_in(line) {
            return false;
        }
        if !self.rows.is_empty() {
            return numbers + damaged > 0;
        }
        let forms = &self.forms[start..];
        let starts_with_number =
            forms.first().is_some_and(|form| !matches!(form.kind, CellKind::Empty | CellKind::Word));
        numbers > 0
            && forms.len() > 1
            && (numbers > words || has_adjacent_numbers || starts_with_number && self.separator.is_some())
    }

    fn add_remark(&mut self, text: &str) -> Result<(), String> {
        if !text.contains(char::is_alphanumeric) {
            return Ok(());
        }
        self.remark_bytes += text.len() + size_of::<Remark>();
        if self.remark_bytes > MAX_REMARKS {
            return Err(format!(
                "it has more than the limit of {} MB of text beside its numbers",
                MAX_REMARKS / 1_000_000
            ));
        }
        self.remarks.push(Remark { line: self.lines, row: self.rows.len(), text: text.into() });
        Ok(())
    }

    fn keep_word(&mut self, column: usize, text: &str) {
        // The first row may be the coordinates of a matrix, so the second keeps its words too.
        let second = self.rows.get(1).map_or(usize::MAX, |row| row.start as usize);
        let is_known = |word: &TextCell| word.column == column && word.index >= second;
        if self.words.len() < WORDS_KEPT && !self.words.iter().any(is_known) {
            self.words.push(TextCell { index: self.numbers.len(), column, text: shortened(text) });
        }
    }

    fn push(&mut self, cell: TableCell) {
        self.numbers.push(cell.number);
        self.forms.push(cell.form);
    }

    fn truncate(&mut self, count: usize) {
        self.numbers.truncate(count);
        self.forms.truncate(count);
        self.words.retain(|word| word.index < count);
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    /// The cells of a row, up to the last that is not empty.
    pub fn width(&self, row: usize) -> usize {
        self.rows.get(row + 1).map_or(self.numbers.len(), |next| next.start as usize) - self.start(row)
    }

    pub fn widest(&self) -> usize {
        (0..self.height()).map(|row| self.width(row)).max().unwrap_or(0)
    }

    fn start(&self, row: usize) -> usize {
        self.rows[row].start as usize + self.indent
    }

    pub fn cell(&self, row: usize, column: usize) -> TableCell {
        let index = self.start(row) + column;
        if column < self.width(row) {
            TableCell { number: self.numbers[index], form: self.forms[index] }
        } else {
            TableCell::default()
        }
    }

    /// The start of a cell that is no number, if it was kept.
    pub fn word(&self, row: usize, column: usize) -> Option<&str> {
        let word = self.words.iter().find(|word| word.index == self.start(row) + column)?;
        (column < self.width(row)).then_some(&word.text)
    }

    /// Where a row is, for a message.
    pub fn line(&self, row: usize) -> String {
        format!("{} {}", if self.is_of_arrays { "entry" } else { "line" }, self.rows[row].line)
    }

    /// The remarks above the values, from the nearest upwards.
    pub fn head(&self) -> impl Iterator<Item = &Remark> {
        self.remarks[..self.remarks.partition_point(|remark| remark.row == 0)].iter().rev()
    }
}
