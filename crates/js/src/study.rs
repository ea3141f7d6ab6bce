//! A study as plain JavaScript values.

use layerlab_setup::{Key, SetupError, choose};
use layerlab_solver::{MeshKind, Norm, SchemeKind, Weight};
use layerlab_study::{Against, Measure, Plan, Refine, Study, latex_tables};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use wasm_bindgen::prelude::*;

#[derive(Default, Deserialize)]
#[serde(default)]
struct Wanted {
    cells: Vec<usize>,
    steps: Vec<usize>,
    eps: Vec<f64>,
    k: Vec<usize>,
    mesh: Vec<String>,
    weight: Vec<String>,
    refine: Option<String>,
    against: Option<String>,
    scheme: Vec<String>,
    errors: Vec<String>,
    norm: Vec<String>,
}

#[derive(Serialize)]
struct Finding {
    error: f64,
    rate: Option<f64>,
    marked: bool,
}

#[derive(Serialize)]
struct StudyRow {
    eps: f64,
    k: usize,
    q: Option<usize>,
    cells: usize,
    steps: Option<usize>,
    mesh: &'static str,
    weight: &'static str,
    scheme: &'static str,
    errors: &'static str,
    norms: BTreeMap<&'static str, Finding>,
    #[serde(skip_serializing_if = "Option::is_none")]
    failure: Option<String>,
}

#[derive(Serialize)]
struct StudyReport {
    rows: Vec<StudyRow>,
    notes: Vec<String>,
    csv: String,
    latex: String,
}

/// The choices that `texts` name. An error calls them `key`.
fn choices<T: Copy>(key: &str, texts: &[String], all: &[T], word: fn(T) -> &'static str) -> Result<Vec<T>, SetupError> {
    texts.iter().map(|text| choose(text, all, word).map_err(|reason| SetupError::about(key, reason))).collect()
}

fn plan(wanted: Wanted, norms: &[Norm]) -> Result<Plan, SetupError> {
    let mut plan = Plan::default();
    plan.cells = wanted.cells;
    plan.steps = wanted.steps;
    plan.eps = wanted.eps;
    plan.k = wanted.k;
    plan.meshes = choices("mesh", &wanted.mesh, MeshKind::ALL, MeshKind::word)?;
    plan.weights = choices("weight", &wanted.weight, Weight::ALL, Weight::word)?;
    plan.schemes = choices("scheme", &wanted.scheme, SchemeKind::ALL, SchemeKind::word)?;
    plan.errors = choices("errors", &wanted.errors, Measure::ALL, Measure::word)?;
    plan.norms = norms.to_vec();
    if let Some(text) = &wanted.against {
        let against =
            choose(text, Against::ALL, Against::word).map_err(|reason| SetupError::about("against", reason))?;
        plan.against = Some(against);
    }
    if let Some(text) = &wanted.refine {
        let refine = choose(text, Refine::ALL, Refine::word).map_err(|reason| SetupError::about("refine", reason))?;
        plan.refine = Some(refine);
    }
    Ok(plan)
}

/// Runs the study that `wanted` plans on a problem file.
#[wasm_bindgen]
pub fn study(file: &str, wanted: JsValue, text: Option<String>) -> Result<JsValue, JsError> {
    let wanted: Wanted = serde_wasm_bindgen::from_value(wanted)
        .map_err(|error| JsError::new(&format!("the plan cannot be read: {error}")))?;
    let asked = choices("norm", &wanted.norm, Norm::OFFERED, Norm::word)?;
    let norms = if asked.is_empty() { vec![Norm::L2, Norm::Triple] } else { asked.clone() };
    let plan = plan(wanted, &norms)?;
    let (setup, remarks) = crate::read(file, text, if plan.eps.is_empty() { &[] } else { &[Key::Eps] })?;
    let mut study = Study::new(&setup, &plan)?;
    study.check_norms(&asked)?;
    if let (Err(_), Some(error)) = (study.run(), study.total_failure()) {
        return Err(error.into());
    }
    let failures: BTreeMap<usize, String> = study.failures().map(|(index, error)| (index, error.message)).collect();
    let row = |(index, row): (usize, &layerlab_study::Row)| {
        let measured = |norm: Norm| study.row(index).filter(|row| row.has_norm(norm));
        let finding = |norm: Norm| Finding {
            error: measured(norm).map_or(f64::NAN, |row| row.errors[norm]),
            rate: study.rate(index, norm),
            marked: measured(norm).is_none_or(|row| row.mark(norm).is_some()),
        };
        let norms = study.norms().iter().map(|&norm| (norm.word(), finding(norm))).collect();
        StudyRow {
            eps: row.eps,
            k: row.k,
            q: row.q,
            cells: row.cells,
            steps: row.steps,
            mesh: row.mesh.word(),
            weight: row.weight.word(),
            scheme: row.scheme.word(),
            errors: row.measure.word(),
            norms,
            failure: failures.get(&index).cloned(),
        }
    };
    let report = StudyReport {
        rows: study.finished().map(row).collect(),
        notes: remarks.into_iter().chain(study.notes().iter().map(|note| note.text.clone())).collect(),
        csv: study.csv(),
        latex: latex_tables(&study.tables(&norms), &study.record().written_as("latex")),
    };
    crate::plain(&report)
}
