//! A study as tables for people.

use crate::{Against, Mark, Row, Sheet, Study, scientific};
use layerlab_setup::{Topic, number_text, rounded_text};
use layerlab_solver::Norm;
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

/// The digits, and then the minus sign.
pub(crate) const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";

/// A footnote names so many of the rows that failed by one cause.
const MOST_NAMED: usize = 4;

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

pub(crate) fn error_text(row: Option<&Row>, norm: Norm) -> String {
    let Some(row) = row else { return "…".into() };
    scientific(row.errors[norm]) + row.mark(norm).map_or("", Mark::sign)
}

/// As a power of two, where `all` are such and some are small.
pub(crate) fn eps_text(eps: f64, all: impl Iterator<Item = f64> + Clone) -> String {
    let exponents = || all.clone().map(f64::log2);
    if exponents().any(|own| own.fract() != 0.0) || exponents().all(|own| own > -4.0) {
        return number_text(eps);
    }
    let raised = |c: char| SUPERSCRIPTS.chars().nth(c.to_digit(10).unwrap_or(10) as usize);
    format!("2{}", (eps.log2() as i32).to_string().chars().filter_map(raised).collect::<String>())
}

pub(crate) fn rate_text(rate: Option<f64>) -> String {
    rate.map_or(String::new(), |rate| format!("{rate:.2}").replace("-0.00", "0.00"))
}

impl Study {
    /// With several ε, an ε × N table for each norm and method; else [`Self::series_tables`].
    pub fn tables(&self, norms: &[Norm]) -> Vec<Sheet> {
        if self.varies(|row| row.eps) { self.eps_tables(&self.shown_norms(norms)) } else { self.series_tables(norms) }
    }

    /// One table for each series, with a line for each refinement. Kinds of error stand side by side in it.
    pub fn series_tables(&self, norms: &[Norm]) -> Vec<Sheet> {
        let norms = self.shown_norms(norms);
        self.series().step_by(self.kinds).map(|series| self.series_table(series, &norms)).collect()
    }

    fn series_table(&self, series: Range<usize>, norms: &[Norm]) -> Sheet {
        let first = &self.rows[series.start];
        let mut columns: Vec<(String, Vec<String>)> = Vec::new();
        let mut add = |name: &str, cell: &dyn Fn(usize) -> Option<String>| {
            columns.extend(series.clone().map(cell).collect::<Option<_>>().map(|cells| (name.to_owned(), cells)));
        };
        let (size_name, size) = self.size();
        add(size_name, &|index| Some(size(&self.rows[index]).to_string()));
        add("H", &|index| Some(rounded_text(self.rows[index].duran_h?, 3)));
        add("M", &|index| Some(self.rows[index].steps?.to_string()));
        let mut fits = Vec::new();
        for (at, &norm) in norms.iter().enumerate() {
            for offset in (0..self.kinds).map(|kind| kind * self.levels) {
                let kind = self.rows[series.start + offset].measure.word();
                let name = if self.kinds > 1 { format!("{}, {kind}", norm_name(norm)) } else { norm_name(norm).into() };
                add(&name, &|index| Some(self.error_cell(index + offset, norm)));
                add("rate", &|index| Some(rate_text(self.rate(index + offset, norm))));
                fits.extend(self.fitted_rate(series.start + offset, norm).map(|rate| format!("{rate:.2} ({name})")));
            }
            // Neighbouring norms with the same prediction share its column.
            let name = |norm: Norm| self.predicts(first, norm).then(|| self.prediction_name(norm));
            if let Some(own) = name(norm).filter(|&own| norms.get(at + 1).and_then(|&next| name(next)) != Some(own)) {
                add(own, &|index| Some(rate_text(self.predicted_rate(index, norm))));
            }
        }
        let head: Vec<&str> = columns.iter().map(|(name, _)| name.as_str()).collect();
        let line = |level: usize| columns.iter().map(|(_, cells)| cells[level].clone()).collect();
        let subject =
            if self.uses_eps || self.varies(|row| row.eps) { self.eps_label(first.eps) } else { "No ε".into() };
        let caption = self.caption(&subject, &[series.start], norms);
        let mut sheet = Sheet::new(&caption, &head, (0..self.levels).map(line).collect());
        sheet.footnotes = self.footnotes(&sheet, series.start..series.start + self.kinds * self.levels);
        if !fits.is_empty() {
            sheet.footnotes.push(format!("The errors fit exp(−bk) best with b = {}.", fits.join(", ")));
        }
        sheet
    }

    /// The name and the value of what a table's refinements go by.
    pub(crate) fn size(&self) -> (&'static str, fn(&Row) -> usize) {
        if self.against == Against::Degree { ("k", |row| row.k) } else { ("N", |row| row.cells) }
    }

    pub(crate) fn predicts(&self, row: &Row, norm: Norm) -> bool {
        row.has_prediction(norm) && self.against != Against::Degree
    }

    /// With a power of two, where all ε of the study are such and some would have many digits.
    pub(crate) fn eps_label(&self, eps: f64) -> String {
        format!("ε = {}", eps_text(eps, self.rows.iter().map(|row| row.eps)))
    }

    /// The paper's theorem is silent on two of the norms, and on other equations.
    pub(crate) fn prediction_name(&self, norm: Norm) -> &'static str {
        match norm {
            Norm::L2 | Norm::Max => "optimal",
            _ if self.has_theorem => "theorem",
            _ => "expected",
        }
    }

    /// `rows` are the indices of the rows in `sheet`.
    pub(crate) fn footnotes(&self, sheet: &Sheet, rows: impl Iterator<Item = usize> + Clone) -> Vec<String> {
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
        if !self.constants.is_empty() {
            footnotes.push(format!("The errors are those of the solution, not of {}.", self.constants.join(" or ")));
        }
        footnotes.extend(self.cut_footnote(rows.clone()));
        footnotes.extend(self.causes(rows));
        footnotes
    }

    /// On an infinite domain N means little without the length that it divides.
    fn cut_footnote(&self, rows: impl Iterator<Item = usize>) -> Option<String> {
        let mut cuts: Vec<(f64, [f64; 2])> =
            rows.filter_map(|index| Some((self.rows[index].eps, self.cuts[index / self.levels]?))).collect();
        cuts.dedup();
        let interval = |[from, to]: [f64; 2]| format!("[{}, {}]", rounded_text(from, 7), rounded_text(to, 7));
        let (_, first) = *cuts.first()?;
        let intervals = if cuts.iter().all(|&(_, cut)| cut == first) {
            interval(first)
        } else {
            let named = cuts.iter().map(|&(eps, cut)| format!("{} at {}", interval(cut), self.eps_label(eps)));
            named.collect::<Vec<_>>().join(", ")
        };
        Some(format!("Meshes and errors are on the domain cut to {intervals}."))
    }

    /// A footnote for each cause of failure among the `rows`.
    fn causes(&self, rows: impl Iterator<Item = usize>) -> Vec<String> {
        let mut causes: Vec<(&str, Vec<usize>)> = Vec::new();
        for (index, error) in rows.filter_map(|index| Some((index, self.cause(index)?))) {
            match causes.iter_mut().find(|(known, _)| *known == error.message) {
                Some((_, rows)) => rows.push(index),
                None => causes.push((&error.message, vec![index])),
            }
        }
        let footnote = |(cause, rows): &(&str, Vec<usize>)| {
            let mut names: Vec<String> = rows.iter().take(MOST_NAMED).map(|&index| self.row_name(index)).collect();
            names.extend((rows.len() > MOST_NAMED).then(|| format!("and {} more", rows.len() - MOST_NAMED)));
            format!("† At {}: {}.", names.join("; "), cause.trim_end_matches('.'))
        };
        causes.iter().map(footnote).collect()
    }

    /// The cell of a row's error.
    pub(crate) fn error_cell(&self, index: usize, norm: Norm) -> String {
        if self.cause(index).is_some() { "failed†".into() } else { error_text(self.row(index), norm) }
    }
}
