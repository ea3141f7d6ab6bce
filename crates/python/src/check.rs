//! The check of someone's own values.

use crate::background;
use layerlab_plot::{Paper, with_room_for_legend};
use layerlab_setup::{Setup, SetupError};
use layerlab_study::{Check, ValuesFile, latex_tables, pgfplots};
use pyo3::prelude::*;
use std::path::PathBuf;

/// A file, or else named arrays of doubles as bytes.
#[derive(FromPyObject)]
pub struct Given {
    name: String,
    path: Option<PathBuf>,
    arrays: Vec<(String, Vec<u8>)>,
    columns: String,
    eps: Option<f64>,
}

impl Given {
    fn file(self) -> ValuesFile {
        let numbers = |bytes: Vec<u8>| bytes.as_chunks().0.iter().map(|&own| f64::from_ne_bytes(own)).collect();
        let arrays: Vec<_> = self.arrays.into_iter().map(|(name, bytes)| (name, numbers(bytes))).collect();
        let file =
            self.path.map_or_else(|| ValuesFile::from_arrays(&self.name, &arrays), |path| ValuesFile::open(&path));
        let file = file.with_columns(&self.columns);
        if let Some(eps) = self.eps { file.with_eps(eps) } else { file }
    }
}

/// All that a check shows, as plain texts, which can be pickled.
#[derive(IntoPyObject)]
pub struct Report {
    csv: String,
    text: String,
    latex: String,
    pgfplots: String,
    svg: String,
    notes: Vec<String>,
    failures: Vec<String>,
}

fn run(file: &str, given: Vec<Given>) -> Result<Report, SetupError> {
    let files: Vec<ValuesFile> = given.into_iter().map(Given::file).collect();
    let check = Check::each(&Setup::from_toml(file)?, &files)?;
    let failures: Vec<String> = check.failures().iter().map(|own| own.message("columns=")).collect();
    if check.rows().is_empty() {
        return Err(SetupError::new(failures.join("\n")));
    }
    let (tables, chart) = (check.tables(), check.chart());
    Ok(Report {
        csv: check.csv(),
        text: tables.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"),
        latex: latex_tables(&tables, &check.origin("latex")),
        svg: layerlab_plot::chart(&chart, with_room_for_legend(&chart, Paper::figure())).svg(&check.origin("svg")),
        pgfplots: pgfplots(&[chart], &check.origin("pgfplots")),
        notes: check.notes(),
        failures,
    })
}

#[pyfunction]
pub fn checked(py: Python<'_>, file: String, given: Vec<Given>) -> PyResult<Report> {
    background::run(py, move |_| run(&file, given))
}
