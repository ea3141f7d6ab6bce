//! Parameters that a caller gives and nothing uses, which are mostly slips.

use crate::raise;
use layerlab_setup::{Key, Parameter, ResolvedSetup, Setup};
use pyo3::prelude::*;

/// Stands in for the ε that a study's list gives.
const ANY_EPS: &str = "0.01";

fn read(setup: &Setup) -> Option<ResolvedSetup> {
    match setup.text(Key::Eps) {
        Some(_) => setup.resolve().ok(),
        None => setup.replacing(&[(Key::Eps, ANY_EPS)]).resolve().ok(),
    }
}

/// A search of the texts would miss names in implicit products, in LaTeX and in another case. So the setup is read
/// without the parameter.
fn is_used(parameter: &Parameter, setup: &Setup, model: &ResolvedSetup) -> bool {
    let mut without = setup.clone();
    without.remove_parameter(&parameter.name);
    !read(&without).is_some_and(|other| {
        other.problem == model.problem && other.method == model.method && other.tolerance == model.tolerance
    })
}

/// A sentence for each of `names` that has no effect in `file`; none where that has a mistake.
#[pyfunction]
pub fn unused_parameters(file: &str, names: Vec<String>) -> PyResult<Vec<String>> {
    let setup = Setup::from_toml(file).map_err(raise)?;
    let Some(model) = read(&setup) else { return Ok(Vec::new()) };
    let (used, unused): (Vec<_>, Vec<_>) = setup.parameters().iter().partition(|own| is_used(own, &setup, &model));
    let others = match used.iter().map(|own| &*own.name).collect::<Vec<_>>().join(", ") {
        list if list.is_empty() => list,
        list => format!(" The problem uses {list}."),
    };
    let given = unused.into_iter().filter(|own| names.iter().any(|name| own.is_named(name)));
    Ok(given.map(|own| format!("The parameter {} has no effect.{others}", own.name)).collect())
}
