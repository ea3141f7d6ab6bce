//! A table as texts, from which the terminal, the page and LaTeX all show the same thing.

use serde::{Deserialize, Serialize};
use std::fmt;

/// A table for people. Every cell is plain text, to be escaped by whatever shows it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sheet {
    /// What the table shows, in a sentence or two.
    pub caption: String,
    /// The lines of the head.
    pub head: Vec<Vec<String>>,
    /// Groups of lines that belong together, such as errors with their rates. The first column names the line.
    pub groups: Vec<Vec<Vec<String>>>,
    /// Whether the last group sums up the others.
    pub has_summary: bool,
    /// Remarks under the table, such as what a sign beside a number means.
    pub footnotes: Vec<String>,
}

/// A name, and the cell of each line.
type SheetColumn<'a> = (&'a str, &'a dyn Fn(usize) -> Option<String>);

impl Sheet {
    /// A table with a head of one line, and one group.
    pub fn new(caption: &str, head: &[&str], lines: Vec<Vec<String>>) -> Self {
        Self {
            caption: caption.into(),
            head: vec![head.iter().map(|&name| name.into()).collect()],
            groups: vec![lines],
            ..Self::default()
        }
    }

    /// With so many `lines`. A column that has no cell at all is left out.
    pub(crate) fn of_columns(caption: &str, lines: usize, columns: &[SheetColumn]) -> Self {
        let shown: Vec<_> = columns.iter().filter(|(_, cell)| (0..lines).any(|line| cell(line).is_some())).collect();
        let line = |line: usize| shown.iter().map(|(_, cell)| cell(line).unwrap_or_default()).collect();
        Self::new(caption, &shown.iter().map(|(name, _)| *name).collect::<Vec<_>>(), (0..lines).map(line).collect())
    }
}

/// A line of a sheet, with its name first.
pub(crate) fn line(name: &str, cells: impl Iterator<Item = String>) -> Vec<String> {
    [name.to_owned()].into_iter().chain(cells).collect()
}

/// The one value of some counts, or else the least and the most, as in 16–20.
pub(crate) fn range_text(counts: impl Iterator<Item = usize> + Clone) -> String {
    match counts.clone().min().zip(counts.max()) {
        Some((least, most)) if least < most => format!("{least}–{most}"),
        Some((only, _)) => only.to_string(),
        None => String::new(),
    }
}

/// Three digits and an exponent of at least two: 8.58e-05.
pub fn scientific(value: f64) -> String {
    let text = format!("{value:.2e}");
    match text.split_once('e').and_then(|(digits, exponent)| Some((digits, exponent.parse::<i32>().ok()?))) {
        Some((digits, exponent)) => format!("{digits}e{exponent:+03}"),
        None => text,
    }
}

/// Aligned columns for a terminal.
impl fmt::Display for Sheet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut widths = vec![0; self.head.first().map_or(0, Vec::len)];
        for line in self.head.iter().chain(self.groups.iter().flatten()) {
            for (width, cell) in widths.iter_mut().zip(line) {
                *width = cell.chars().count().max(*width);
            }
        }
        let text = |line: &Vec<String>| {
            let cells: Vec<_> = line.iter().zip(&widths).map(|(cell, width)| format!("{cell:>width$}")).collect();
            format!("{}\n", cells.join("  ").trim_end())
        };
        let rule = "─".repeat(widths.iter().map(|width| width + 2).sum::<usize>().saturating_sub(2));
        // A title must not send control codes to the terminal.
        writeln!(f, "{}", self.caption.replace(char::is_control, " "))?;
        writeln!(f, "{}{rule}", self.head.iter().map(text).collect::<String>())?;
        for (index, group) in self.groups.iter().enumerate() {
            if self.has_summary && index + 1 == self.groups.len() {
                writeln!(f, "{rule}")?;
            }
            f.write_str(&group.iter().map(text).collect::<String>())?;
        }
        for footnote in &self.footnotes {
            writeln!(f, "{footnote}")?;
        }
        Ok(())
    }
}
