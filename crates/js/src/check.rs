//! The check of someone's own values, as plain JavaScript values.

use layerlab_setup::Key;
use layerlab_study::{Check, ValuesFile, latex_tables};
use serde::Serialize;
use wasm_bindgen::prelude::*;

#[derive(Serialize)]
struct CheckRow<'a> {
    file: usize,
    eps: Option<f64>,
    cells: usize,
    steps: Option<usize>,
    error: f64,
    rate: Option<f64>,
    marked: bool,
    x: f64,
    t: Option<f64>,
    unknown: &'a str,
}

#[derive(Serialize)]
struct CheckReport<'a> {
    rows: Vec<CheckRow<'a>>,
    failures: &'a [layerlab_study::CheckFailure],
    notes: Vec<String>,
    table: String,
    csv: String,
    latex: String,
}

/// The runs of a check, which are added one by one.
#[wasm_bindgen]
#[derive(Default)]
pub struct Runs(Vec<ValuesFile>);

#[wasm_bindgen]
impl Runs {
    /// With none yet.
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    fn add(&mut self, file: ValuesFile, columns: &str, eps: Option<f64>) {
        let file = file.with_columns(columns);
        self.0.push(if let Some(eps) = eps { file.with_eps(eps) } else { file });
    }

    /// Adds the bytes of a file.
    pub fn add_file(&mut self, name: &str, bytes: &[u8], columns: &str, eps: Option<f64>) {
        self.add(ValuesFile::read(name, bytes), columns, eps);
    }

    /// Adds an array for each of `names`. They are of one length, and follow each other in `numbers`.
    pub fn add_arrays(&mut self, name: &str, names: Vec<String>, numbers: &[f64], columns: &str, eps: Option<f64>) {
        let arrays = numbers.chunks((numbers.len() / names.len().max(1)).max(1)).map(Vec::from);
        self.add(ValuesFile::from_arrays(name, &names.into_iter().zip(arrays).collect::<Vec<_>>()), columns, eps);
    }

    /// Measures them against the solution of a problem file, or of `text`. It fails if none can be measured.
    pub fn check(&self, file: &str, text: Option<String>) -> Result<JsValue, JsError> {
        // The runs may give the ε that a text leaves open.
        let (setup, remarks) = crate::read(file, text.clone(), &[]).or_else(|_| {
            let (setup, remarks) = crate::read(file, text, &[Key::Eps])?;
            Ok::<_, JsError>((setup.replacing(&[(Key::Eps, "")]), remarks))
        })?;
        let check = Check::each(&setup, &self.0)?;
        if check.rows().is_empty() {
            let failures: Vec<String> = check.failures().iter().map(ToString::to_string).collect();
            return Err(JsError::new(&failures.join("\n").replace("--columns ", "columns: ")));
        }
        let rows = check.rows().iter().enumerate().map(|(index, row)| CheckRow {
            file: row.file,
            eps: row.eps,
            cells: row.cells,
            steps: row.steps,
            error: row.error,
            rate: check.rate(index),
            marked: row.is_marked(),
            x: row.x,
            t: row.t,
            unknown: &check.unknowns()[row.unknown],
        });
        let tables = check.tables();
        let report = CheckReport {
            rows: rows.collect(),
            failures: check.failures(),
            notes: [remarks, check.notes()].concat(),
            table: tables.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"),
            csv: check.csv(),
            latex: latex_tables(&tables, &check.origin("latex")),
        };
        crate::plain(&report)
    }
}
