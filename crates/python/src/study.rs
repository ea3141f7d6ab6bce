//! A finished study.

use crate::{Texts, background, raise};
use layerlab_plot::Paper;
use layerlab_setup::Progression::{Arithmetic, Geometric};
use layerlab_setup::{Setup, SetupError, choose, count_list, number_list};
use layerlab_solver::{MeshKind, Norm, SchemeKind, Weight};
use layerlab_study::{Abscissa, Against, Lab, Measure, Plan, Refine, Study, latex_tables};
use pyo3::prelude::*;
use pyo3::types::PyType;
use serde::{Deserialize, Serialize};

#[pyclass(frozen, module = "layerlab._native")]
#[derive(Serialize, Deserialize)]
pub struct Studied {
    study: Study,
    norms: Vec<Norm>,
}

fn choices<T: Copy>(key: &str, text: &str, all: &[T], word: fn(T) -> &'static str) -> Result<Vec<T>, SetupError> {
    text.split(',').map(|own| choose(own.trim(), all, word).map_err(|reason| SetupError::about(key, reason))).collect()
}

/// From the flags of `layerlab study`. The norms of its tables come with it.
fn plan(flags: &Texts) -> Result<(Plan, Vec<Norm>), SetupError> {
    let mut plan = Plan::default();
    let mut norms = vec![Norm::Triple];
    for (key, text) in flags {
        match key.as_str() {
            "cells" => plan.cells = count_list(text, "N", Geometric)?,
            "steps" => plan.steps = count_list(text, "M", Geometric)?,
            "eps" => plan.eps = number_list(text, "ε", Geometric)?,
            "k" => plan.k = count_list(text, "k", Arithmetic)?,
            "mesh" => plan.meshes = choices(key, text, MeshKind::ALL, MeshKind::word)?,
            "weight" => plan.weights = choices(key, text, Weight::ALL, Weight::word)?,
            "scheme" => plan.schemes = choices(key, text, SchemeKind::ALL, SchemeKind::word)?,
            "errors" => plan.errors = choices(key, text, Measure::ALL, Measure::word)?,
            "refine" => plan.refine = choices(key, text, Refine::ALL, Refine::word)?.pop(),
            "against" => plan.against = choices(key, text, Against::ALL, Against::word)?.pop(),
            "norm" => norms = choices(key, text, Norm::OFFERED, Norm::word)?,
            _ => return Err(SetupError::about(key, "is no list of a study")),
        }
    }
    plan.norms = norms.clone();
    Ok((plan, norms))
}

fn run(file: &str, flags: &Texts, stop_if_asked: &dyn Fn()) -> Result<Studied, SetupError> {
    let (plan, norms) = plan(flags)?;
    let mut study = Study::new(&Setup::from_toml(file)?, &plan)?;
    if flags.iter().any(|(key, _)| key == "norm") {
        study.check_norms(&norms)?;
    }
    let lab = Lab::default();
    for job in study.jobs().to_vec() {
        stop_if_asked();
        study.take(&job, lab.run(&job, |_| stop_if_asked()));
    }
    study.total_failure().map_or(Ok(()), Err)?;
    Ok(Studied { study, norms })
}

#[pymethods]
impl Studied {
    #[new]
    fn new(py: Python<'_>, file: String, flags: Texts) -> PyResult<Self> {
        background::run(py, move |stop_if_asked| run(&file, &flags, stop_if_asked))
    }

    /// How `pickle` and `copy` rebuild it.
    fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<(Bound<'py, PyAny>, (Vec<u8>,))> {
        let bytes = rmp_serde::to_vec_named(this.get()).map_err(|error| raise(SetupError::new(error.to_string())))?;
        Ok((this.get_type().getattr("from_bytes")?, (bytes,)))
    }

    #[classmethod]
    fn from_bytes(_: &Bound<'_, PyType>, bytes: &[u8]) -> PyResult<Self> {
        rmp_serde::from_slice(bytes)
            .map_err(|_| raise(SetupError::new("this pickled study is damaged, or from another release of Layerlab")))
    }

    fn csv(&self) -> String {
        self.study.csv()
    }

    fn latex(&self) -> String {
        latex_tables(&self.study.tables(&self.norms), &self.study.record().written_as("latex"))
    }

    fn text(&self) -> String {
        self.study.tables(&self.norms).iter().map(ToString::to_string).collect::<Vec<_>>().join("\n")
    }

    fn notes(&self) -> Vec<String> {
        self.study.notes().iter().map(|note| note.text.clone()).collect()
    }

    fn failures(&self) -> Vec<String> {
        self.study.failures().map(|(_, error)| error.message).collect()
    }

    fn svg(&self) -> String {
        let chart = self.study.chart(self.norms[0], Abscissa::Size);
        let paper = layerlab_plot::with_room_for_legend(&chart, Paper::figure());
        layerlab_plot::chart(&chart, paper).svg(&self.study.record().written_as("svg"))
    }
}
