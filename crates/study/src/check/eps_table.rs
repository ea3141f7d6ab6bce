//! The errors of a whole set of files over ε and N, with the ε-uniform row.

use super::report::error_text;
use super::{Check, Checked};
use crate::Sheet;
use crate::sheet::{line, range_text};
use crate::tables::rate_text;

/// N and, where that alone does not tell the runs of one ε apart, M.
type MeshSize = (usize, Option<usize>);

/// The row with the largest error. Its doubt grows by what the true error of any other row might exceed it.
fn largest(rows: &[&Checked]) -> Option<Checked> {
    let worst = *rows.iter().max_by(|a, b| a.error.total_cmp(&b.error))?;
    let ceiling = rows.iter().map(|row| row.error + row.uncertainty.max(row.rounding)).fold(0.0, f64::max);
    Some(Checked { uncertainty: ceiling - worst.error, ..worst.clone() })
}

impl Check {
    pub(super) fn eps_table(&self) -> Sheet {
        let by_steps = self.rows.windows(2).any(|pair| (pair[0].eps, pair[0].cells) == (pair[1].eps, pair[1].cells));
        let size = |row: &Checked| -> MeshSize { (row.cells, row.steps.filter(|_| by_steps)) };
        let mut sizes: Vec<MeshSize> = self.rows.iter().map(size).collect();
        layerlab_sort::sort_by(&mut sizes, MeshSize::cmp);
        sizes.dedup();
        // The indices of the rows with an ε and a size.
        let entry = |eps: Option<f64>, own: &MeshSize| -> Vec<usize> {
            (0..self.rows.len())
                .filter(|&index| self.rows[index].eps == eps && size(&self.rows[index]) == *own)
                .collect()
        };

        let mut head = vec![line("N", sizes.iter().map(|size| size.0.to_string()))];
        if self.rows.iter().any(|row| row.steps.is_some()) {
            let steps = |own: &MeshSize| {
                range_text(self.rows.iter().filter(|row| size(row) == *own).filter_map(|row| row.steps))
            };
            head.push(line("M", sizes.iter().map(steps)));
        }
        let mut groups = Vec::new();
        for eps in self.series().map(|rows| rows[0].eps) {
            let entries: Vec<Vec<usize>> = sizes.iter().map(|size| entry(eps, size)).collect();
            let errors = entries.iter().map(|entry| match entry[..] {
                [] => String::new(),
                [index] => error_text(&self.rows[index]),
                _ => format!("{} runs", entry.len()),
            });
            let rates = entries.iter().map(|entry| rate_text(entry.first().and_then(|&index| self.rate(index))));
            groups.push(vec![line(&format!("ε = {}", self.eps_text(eps.unwrap_or(1.0))), errors), line("", rates)]);
        }

        let worst = |size: &MeshSize| {
            let only = |rows: &[Checked]| {
                if let [index] = entry(rows[0].eps, size)[..] { Some(&self.rows[index]) } else { None }
            };
            largest(&self.series().map(only).collect::<Option<Vec<_>>>()?)
        };
        let uniform: Vec<Option<Checked>> = sizes.iter().map(worst).collect();
        let rate = |level: usize| uniform[level].as_ref()?.rate(uniform[level.checked_sub(1)?].as_ref()?);
        groups.push(vec![
            line("ε-uniform", uniform.iter().map(|row| row.as_ref().map_or(String::new(), error_text))),
            line("rate", (0..sizes.len()).map(rate).map(rate_text)),
        ]);
        let footnotes = [
            (uniform.contains(&None), "The ε-uniform error is left out where not every ε has exactly one run."),
            (!self.failures.is_empty(), "Some files were not measured, and are no part of the ε-uniform row."),
            (self.rows.iter().any(Checked::is_marked), "* may be off by over 5%, and gives no rate."),
        ];
        Sheet {
            caption: "The largest distance of the values from Layerlab's solution, over ε and N, with its rates."
                .into(),
            head,
            groups,
            has_summary: true,
            footnotes: footnotes.iter().filter(|own| own.0).map(|own| own.1.into()).collect(),
        }
    }
}
