//! What `package/layerlab` calls. The public interface, with its documentation, is there.

mod background;
mod check;
mod solution;
mod study;
mod unused;

use layerlab_setup::{Key, Parameter, Preset, Setup, SetupError};
use pyo3::prelude::*;

pyo3::create_exception!(
    layerlab,
    LayerlabError,
    pyo3::exceptions::PyValueError,
    "A mistake, or a problem with no answer."
);

fn raise(error: impl Into<SetupError>) -> PyErr {
    LayerlabError::new_err(error.into().message)
}

type Texts = Vec<(String, String)>;

/// A problem file with some keys, parameters and unknown constants changed.
#[pyfunction]
fn changed(file: &[u8], keys: Texts, parameters: Texts, unknowns: Texts) -> PyResult<String> {
    let mut setup = Setup::from_bytes(file).map_err(raise)?;
    for (name, start) in &unknowns {
        setup.remove_parameter(name);
        setup.set_unknown(Parameter::new(name, start));
    }
    for (key, text) in &keys {
        setup.set(key, text).map_err(raise)?;
    }
    for (name, value) in &parameters {
        setup.set_parameter(Parameter::new(name, value));
    }
    Ok(setup.to_toml())
}

/// The problem file that `text` means, with `file` for what it leaves open, and the notes on how it was read.
#[pyfunction]
fn with_text(file: &str, text: &str, accepted: Vec<String>) -> PyResult<(String, Vec<String>)> {
    let accepted: Vec<Key> = accepted.iter().filter_map(|name| Key::named(name)).collect();
    let (setup, notes) = Setup::from_toml(file).and_then(|given| given.with_text(text, &accepted)).map_err(raise)?;
    Ok((setup.to_toml(), notes))
}

#[pyfunction]
fn preset(name: &str) -> PyResult<&'static str> {
    Ok(Preset::named(name).map_err(raise)?.file)
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::check::checked;
    #[pymodule_export]
    use super::{
        LayerlabError, changed, preset, solution::Solved, study::Studied, unused::unused_parameters, with_text,
    };
}
