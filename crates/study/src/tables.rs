//! A study as tables for people.

use crate::{Mark, Row, Sheet, Study, scientific};
use layerlab_setup::{Topic, number_text, rounded_text};
use layerlab_solver::{Norm, Norms};
use std::ops::Range;

/// A norm's name for people.
pub fn norm_name(norm: Norm) -> &'static str {
    match norm {
        Norm::L2 => "L²",
        Norm::Triple => "triple",
        Norm::SupL2 => "sup L²",
        Norm::TripleQ => "triple Q",
        _ => norm.word(),
    }
}

/// The most characters of a title that a caption repeats.
const LONGEST_TITLE: usize = 200;

impl Mark {
    /// What stands after a marked error.
    fn sign(self) -> &'static str {
        match self {
            Self::NearReference => "*",
            Self::NearRoundOff => "°",
            Self::NotKnown => "?",
        }
    }

    fn footnote(self) -> String {
        let cause = match self {
            Self::NearReference => "the error of the reference",
            Self::NearRoundOff => "round-off",
            Self::NotKnown => {
                return "? may be far off, and gives no rate: the data cannot be bounded between samples, or the problem is ill-conditioned.".into();
            }
        };
        format!("{} is too near {cause} to be trusted; it gives no rate.", self.sign())
    }
}

fn error_text(row: Option<&Row>, norm: Norm) -> String {
    let Some(row) = row else { return "…".into() };
    scientific(row.errors[norm]) + row.mark(norm).map_or("", Mark::sign)
}

pub(crate) fn rate_text(rate: Option<f64>) -> String {
    rate.map_or(String::new(), |rate| format!("{rate:.2}").replace("-0.00", "0.00"))
}

fn line(name: &str, cells: impl Iterator<Item = String>) -> Vec<String> {
    [name.to_owned()].into_iter().chain(cells).collect()
}

impl Study {
    /// With several ε, an ε × N table for each norm and method; else [`Self::series_tables`].
    pub fn tables(&self, norms: &[Norm]) -> Vec<Sheet> {
        if !self.varies(|row| row.eps) {
            return self.series_tables(norms);
        }
        let method = |series: &Range<usize>| {
            let first = &self.rows[series.start];
            (first.mesh, first.weight, first.k)
        };
        let mut groups: Vec<Vec<Range<usize>>> = Vec::new();
        for series in self.series() {
            match groups.iter_mut().find(|group| method(&group[0]) == method(&series)) {
                Some(group) => group.push(series),
                None => groups.push(vec![series]),
            }
        }
        groups.iter().flat_map(|group| norms.iter().map(|&norm| self.eps_table(group, norm))).collect()
    }

    /// One table for each series, with a line for each refinement.
    pub fn series_tables(&self, norms: &[Norm]) -> Vec<Sheet> {
        self.series().map(|series| self.series_table(series, norms)).collect()
    }

    fn series_table(&self, series: Range<usize>, norms: &[Norm]) -> Sheet {
        let first = &self.rows[series.start];
        // Neighbouring norms with the same prediction share its column.
        let ends_block = |at: usize| {
            norms.get(at + 1).is_none_or(|&next| self.prediction_name(next) != self.prediction_name(norms[at]))
        };
        let mut head = vec!["N"];
        if first.duran_h.is_some() {
            head.push("H");
        }
        if first.steps.is_some() {
            head.push("M");
        }
        for (at, &norm) in norms.iter().enumerate() {
            head.extend([norm_name(norm), "rate"]);
            if ends_block(at) {
                head.push(self.prediction_name(norm));
            }
        }
        let line = |index: usize| {
            let row = &self.rows[index];
            let mut cells = vec![row.cells.to_string()];
            if let Some(h) = row.duran_h {
                cells.push(rounded_text(h, 3));
            }
            if let Some(steps) = row.steps {
                cells.push(steps.to_string());
            }
            for (at, &norm) in norms.iter().enumerate() {
                cells.extend([error_text(self.row(index), norm), rate_text(self.rate(index, norm))]);
                if ends_block(at) {
                    cells.push(rate_text(self.predicted_rate(index, norm)));
                }
            }
            cells
        };
        let has_eps = self.setup().get("eps").is_some() || first.eps != 1.0;
        let caption =
            self.caption(&if has_eps { format!("ε = {}", number_text(first.eps)) } else { "No ε".into() }, first);
        let sheet = Sheet::new(&caption, &head, series.map(line).collect());
        Sheet { footnotes: self.footnotes(&sheet), ..sheet }
    }

    fn eps_table(&self, group: &[Range<usize>], norm: Norm) -> Sheet {
        let column = |level: usize| group.iter().map(move |series| series.start + level);
        let heading = |name: &str, of: fn(&Row) -> usize| {
            let range = |level: usize| {
                let counts = column(level).map(|index| of(&self.rows[index]));
                let least = counts.clone().min().unwrap_or(0);
                let most = counts.max().unwrap_or(0);
                if least == most { least.to_string() } else { format!("{least}–{most}") }
            };
            line(name, (0..self.levels).map(range))
        };
        let first = &self.rows[group[0].start];
        let mut head = vec![heading("N", |row| row.cells)];
        if first.steps.is_some() {
            head.push(heading("M", |row| row.steps.unwrap_or(0)));
        }

        let lines = |series: &Range<usize>| {
            let name = format!("ε = {}", number_text(self.rows[series.start].eps));
            vec![
                line(&name, series.clone().map(|index| error_text(self.row(index), norm))),
                line("", series.clone().map(|index| rate_text(self.rate(index, norm)))),
            ]
        };
        let mut groups: Vec<_> = group.iter().map(lines).collect();

        let worst = |level: usize| {
            let rows: Option<Vec<&Row>> = column(level).map(|index| self.row(index)).collect();
            largest(rows?, norm)
        };
        let uniform: Vec<Option<Row>> = (0..self.levels).map(worst).collect();
        let rate = |level: usize| {
            let before = uniform[level.checked_sub(1)?].as_ref()?;
            uniform[level].as_ref()?.rate(before, self.against, norm)
        };
        let predicted =
            |level: usize| column(level).filter_map(|index| self.predicted_rate(index, norm)).min_by(f64::total_cmp);
        groups.push(vec![
            line("ε-uniform", uniform.iter().map(|row| error_text(row.as_ref(), norm))),
            line("rate", (0..self.levels).map(rate).map(rate_text)),
            line(self.prediction_name(norm), (0..self.levels).map(predicted).map(rate_text)),
        ]);
        let caption = self.caption(&format!("Errors in the {} norm", norm_name(norm)), first);
        let sheet = Sheet { caption, head, groups, has_summary: true, footnotes: Vec::new() };
        Sheet { footnotes: self.footnotes(&sheet), ..sheet }
    }

    /// The paper's theorem is silent on two of the norms, and on other equations.
    pub(crate) fn prediction_name(&self, norm: Norm) -> &'static str {
        match norm {
            Norm::L2 | Norm::Max => "optimal",
            _ if self.has_theorem => "theorem",
            _ => "expected",
        }
    }

    fn caption(&self, subject: &str, row: &Row) -> String {
        let title = match self.setup().get("title") {
            Some(title) => title.chars().take(LONGEST_TITLE).collect::<String>() + ". ",
            None => String::new(),
        };
        let q = row.q.map_or(String::new(), |q| format!(", q = {q}"));
        let truth = if self.has_exact {
            "the exact solution"
        } else if self.as_published {
            "the paper's reference"
        } else {
            "a checked reference"
        };
        let graded = if row.is_graded { " with corner grading" } else { "" };
        let mesh = row.mesh.name();
        let weight = row.weight.word();
        let against = self.against.symbol();
        format!(
            "{title}{subject}, {mesh} mesh{graded}, {weight} weight, k = {}{q}. Errors against {truth}, rates against {against}.",
            row.k
        )
    }

    fn footnotes(&self, sheet: &Sheet) -> Vec<String> {
        let is_used = |sign: &str| sheet.groups.iter().flatten().flatten().any(|cell| cell.ends_with(sign));
        let mut footnotes = Vec::new();
        for mark in [Mark::NearReference, Mark::NearRoundOff, Mark::NotKnown] {
            if is_used(mark.sign()) {
                footnotes.push(mark.footnote());
            }
        }
        for note in self.notes() {
            if note.topic == Topic::Exact {
                footnotes.push(note.text.clone());
            }
        }
        footnotes
    }
}

/// The row with the largest error. Its uncertainty grows by what the true error of any other row might exceed it.
fn largest(rows: Vec<&Row>, norm: Norm) -> Option<Row> {
    let worst = *rows.iter().max_by(|a, b| a.errors[norm].total_cmp(&b.errors[norm]))?;
    let ceiling = rows.iter().map(|row| row.errors[norm] + row.uncertainty[norm]).fold(0.0, f64::max);
    Some(Row { uncertainty: Norms::from_fn(|_| ceiling - worst.errors[norm]), ..worst.clone() })
}
