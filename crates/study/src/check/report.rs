//! A check as CSV, as a table with its notes, and as a chart.

use super::{Check, Checked, ValuesFile};
use crate::tables::{eps_text, rate_text};
use crate::{Chart, Dot, Series, Sheet, Stroke, scientific};
use layerlab_setup::{Key, ResolvedSetup, Setup, number_text, rounded_text};

/// A note names so many files that were read alike.
const MOST_NAMED: usize = 6;

/// A file with the name of an earlier one gets a number.
pub(super) fn names(files: &[ValuesFile]) -> Vec<String> {
    let name = |(index, file): (usize, &ValuesFile)| {
        let name = file.name().replace(char::is_control, " ");
        match files[..index].iter().filter(|earlier| earlier.name() == file.name()).count() {
            0 => name,
            count => format!("{name} ({})", count + 1),
        }
    };
    files.iter().enumerate().map(name).collect()
}

/// The equations and conditions as they were read, and then the other data but ε.
pub(super) fn equation(setup: &Setup, model: &ResolvedSetup) -> String {
    let typed = setup.with_equation().ok().filter(|_| model.equations().is_empty());
    let mut parts = typed.as_ref().and_then(|typed| typed.resolve().ok()).as_ref().unwrap_or(model).equations();
    let rest = typed.as_ref().unwrap_or(setup).replacing(&[(Key::Equation, ""), (Key::Conditions, ""), (Key::Eps, "")]);
    parts.extend(rest.to_text().lines().map(String::from));
    parts.join(", ").replace(char::is_control, " ")
}

/// For a POSIX shell.
fn quoted(word: &str) -> String {
    let word = word.replace(char::is_control, "?");
    let is_plain = word.chars().all(|c| c.is_alphanumeric() || "_-+=.,/".contains(c));
    if is_plain && !word.is_empty() { word } else { format!("'{}'", word.replace('\'', "'\\''")) }
}

pub(super) fn origin(setup: &Setup, files: &[ValuesFile]) -> String {
    let mut out = format!("{}\n", setup.to_toml());
    if files.iter().any(ValuesFile::is_of_arrays) {
        out += "# Arrays stand in this command as files of their names.\n";
    }
    out += "# layerlab check FILE";
    for name in files.iter().map(ValuesFile::name) {
        out += &format!(" {}{}", if name.starts_with('-') && name != "-" { "./" } else { "" }, quoted(name));
    }
    let mut add = |flag: &str, of: &dyn Fn(&ValuesFile) -> Option<String>| {
        let mut all: Vec<Option<String>> = files.iter().map(of).collect();
        if all.iter().all(|own| *own == all[0]) {
            all.truncate(usize::from(all.iter().any(Option::is_some)));
        }
        out.extend(all.iter().map(|own| format!(" --{flag} {}", quoted(own.as_deref().unwrap_or("auto")))));
    };
    add("columns", &|file| file.columns().map(Into::into));
    add("eps", &|file| file.eps.map(number_text));
    out
}

pub(super) fn error_text(row: &Checked) -> String {
    scientific(row.error) + if row.is_marked() { "*" } else { "" }
}

impl Check {
    /// The rows of each ε.
    pub(super) fn series(&self) -> impl Iterator<Item = &[Checked]> {
        self.rows.chunk_by(|a, b| a.eps == b.eps)
    }

    pub(super) fn eps_text(&self, eps: f64) -> String {
        eps_text(eps, self.rows.iter().filter_map(|row| row.eps))
    }

    /// A line for each row, with its file's place among those that were given; then an empty one for each file that
    /// failed. The column `eps` follows the others where any ε is not the problem's.
    pub fn csv(&self) -> String {
        let has_eps = self.rows.iter().any(|row| row.eps != self.own_eps);
        let end = |eps: &str| if has_eps { format!(",{eps}\n") } else { "\n".into() };
        let mut out = format!("file,cells,steps,error,x,t,unknown,rate,uncertainty,rounding,marked{}", end("eps"));
        for (index, row) in self.rows.iter().enumerate() {
            let Checked { file, cells, error, uncertainty, rounding, .. } = row;
            let [steps, x, t, rate, eps] =
                [row.steps.map(|steps| steps as f64), Some(row.x), row.t, self.rate(index), row.eps]
                    .map(|own| own.map_or(String::new(), number_text));
            let (unknown, marked) = (&self.unknowns[row.unknown], row.is_marked());
            out += &format!(
                "{},{cells},{steps},{error:e},{x},{t},{unknown},{rate},{uncertainty:e},{rounding:e},{marked}{}",
                file + 1,
                end(&eps)
            );
        }
        out.extend(self.failures.iter().map(|failure| format!("{},,,,,,,,,,{}", failure.file + 1, end(""))));
        out
    }

    /// The rows for people, with the [`Self::notes`] and the failures under them.
    pub fn table(&self) -> Sheet {
        let rows = &self.rows;
        let is_varied = self.series().count() > 1;
        let eps = rows.first().and_then(|row| row.eps).filter(|_| !is_varied);
        let at = eps.map_or(String::new(), |eps| format!(", at ε = {}", self.eps_text(eps)));
        let mut sheet = Sheet::of_columns(
            &format!("The largest distance of each file's values from Layerlab's solution{at}."),
            rows.len(),
            &[
                ("file", &|index| Some(self.names[rows[index].file].clone())),
                ("ε", &|index| Some(self.eps_text(rows[index].eps.filter(|_| is_varied)?))),
                ("N", &|index| Some(rows[index].cells.to_string())),
                ("M", &|index| Some(rows[index].steps?.to_string())),
                ("error", &|index| Some(error_text(&rows[index]))),
                ("rate", &|index| self.rate(index).map(|rate| rate_text(Some(rate)))),
                ("in", &|index| (self.unknowns.len() > 1).then(|| self.unknowns[rows[index].unknown].clone())),
                (&format!("at {}", self.variables[0]), &|index| Some(rounded_text(rows[index].x, 12))),
                (&self.variables[1], &|index| Some(rounded_text(rows[index].t?, 6))),
            ],
        );
        sheet.footnotes = self.notes();
        sheet.footnotes.extend(self.failures.iter().map(|own| format!("Not measured: {}: {}.", own.name, own.cause)));
        sheet
    }

    /// [`Self::table`]; with several ε, the ε × N table with its ε-uniform row comes before it.
    pub fn tables(&self) -> Vec<Sheet> {
        let by_file = (!self.rows.is_empty()).then(|| self.table());
        (self.series().count() > 1).then(|| self.eps_table()).into_iter().chain(by_file).collect()
    }

    /// Why errors are marked, which columns and which ε were taken, and how the problem was read.
    pub fn notes(&self) -> Vec<String> {
        let mut notes: Vec<String> = self.rows.iter().filter_map(|row| self.doubt(row)).collect();
        for (first, description) in self.descriptions.iter().enumerate() {
            let Some(text) = description.as_ref().filter(|_| !self.descriptions[..first].contains(description)) else {
                continue;
            };
            let alike = (first..self.names.len()).filter(|&file| self.descriptions[file] == *description);
            let names: Vec<&str> = alike.map(|file| &*self.names[file]).collect();
            let is_all = names.len() > MOST_NAMED && names.len() == self.descriptions.iter().flatten().count();
            notes.push(format!("{}: {text}.", if is_all { "Each file".into() } else { names.join(", ") }));
        }
        let all: Vec<String> = self.series().filter_map(|rows| rows[0].eps).map(|eps| self.eps_text(eps)).collect();
        let eps = match self.own_eps.filter(|&own| self.rows.iter().all(|row| row.eps != Some(own))) {
            _ if all.is_empty() => String::new(),
            Some(own) => format!("; at ε = {}, and not at its own {}", all.join(", "), number_text(own)),
            None => format!("; at ε = {}", all.join(", ")),
        };
        notes.push(format!("The problem is read as {}{eps}.", self.equation));
        let size = |row: &Checked| (row.eps, row.cells, row.steps);
        if self.rows.windows(2).any(|pair| size(&pair[0]) == size(&pair[1])) {
            notes.push("Runs with the same ε, N and M give no rate. Check each method's files by themselves.".into());
        }
        notes.extend(
            self.start
                .iter()
                .map(|start| format!("The problem may have other solutions; Newton's method started from {start}.")),
        );
        notes
    }

    fn doubt(&self, row: &Checked) -> Option<String> {
        let name = &self.names[row.file];
        row.is_marked().then(|| match row.rounding > row.uncertainty {
            true => format!(
                "* {name}: if its numbers were rounded, that may change the error by {:.1e}. Save 17 digits.",
                row.rounding
            ),
            false => format!("* {name}: Layerlab's own error may change this by {:.1e}.", row.uncertainty),
        })
    }

    /// The errors of each ε against N or, where only that changes, against M.
    pub fn chart(&self) -> Chart {
        let by_steps =
            self.rows.is_sorted_by(|a, b| a.cells == b.cells) && !self.rows.is_sorted_by(|a, b| a.steps == b.steps);
        let size = |row: &Checked| if by_steps { row.steps.unwrap_or(1) } else { row.cells } as f64;
        let series = |(style, rows): (usize, &[Checked])| {
            let label = rows[0].eps.map_or("your values".into(), |eps| format!("ε = {}", self.eps_text(eps)));
            let dots = rows.iter().map(|row| Dot { x: size(row), y: row.error, is_marked: row.is_marked() });
            Series::new(&label, style, Stroke::Solid, dots)
        };
        Chart {
            x_label: if by_steps { "steps M" } else { "cells N" }.into(),
            y_label: "largest error at the given places".into(),
            x_ticks: super::rounding::distinct(self.rows.iter().map(size).filter(|&size| size > 0.0)),
            series: self.series().enumerate().map(series).collect(),
            ..Chart::default()
        }
    }
}
