//! What `package/index.js` calls. The public interface, with its documentation, is `package/index.d.ts`.

#![deny(missing_docs)]

mod study;

use layerlab_setup::{Model, Preset, Setup};
use layerlab_study::{check_trust, solution_csv};
use wasm_bindgen::prelude::*;

/// A solved problem.
#[wasm_bindgen]
pub struct Solution {
    model: Model,
    solution: layerlab_solver::Solution,
}

#[wasm_bindgen]
impl Solution {
    /// Reads a problem file and solves it. It fails where the result cannot be trusted.
    #[wasm_bindgen(constructor)]
    pub fn new(file: &str) -> Result<Self, JsError> {
        let model = Setup::from_toml(file)?.resolve()?;
        let discretisation = model.discretise()?;
        check_trust(&discretisation)?;
        Ok(Self { solution: discretisation.solve()?, model })
    }

    /// U at `x`, a number or a text such as `1 - 2*eps`. `t` defaults to the end time.
    pub fn value(&self, x: &JsValue, t: Option<f64>) -> Result<f64, JsError> {
        let x = if let Some(number) = x.as_f64() {
            number.into()
        } else if let Some(text) = x.as_string() {
            self.model.point(&text)?
        } else {
            return Err(JsError::new("x must be a number, or a text such as \"1 - 2*eps\""));
        };
        Ok(self.solution.value(x, t.or(self.model.problem.end_time).unwrap_or(0.0))?)
    }

    /// The nodes of the mesh, rounded to doubles.
    #[wasm_bindgen(getter)]
    pub fn nodes(&self) -> Vec<f64> {
        self.solution.discretisation().mesh().nodes().iter().map(|x| x.rounded()).collect()
    }

    /// The ends of the steps; empty for a stationary problem.
    #[wasm_bindgen(getter)]
    pub fn times(&self) -> Vec<f64> {
        if self.model.problem.end_time.is_some() { self.solution.discretisation().times().to_vec() } else { Vec::new() }
    }

    /// The remarks on the setup, the weightiest first.
    #[wasm_bindgen(getter)]
    pub fn notes(&self) -> Vec<String> {
        self.model.notes(self.solution.discretisation()).into_iter().map(|note| note.text).collect()
    }

    /// A typed equation and then its conditions, as they were read.
    #[wasm_bindgen(getter)]
    pub fn equations(&self) -> Vec<String> {
        self.model.equations()
    }

    /// The kind of problem and its layers, in words.
    #[wasm_bindgen(getter)]
    pub fn reading(&self) -> String {
        self.model.reading(self.solution.discretisation())
    }

    /// The solution as the program exports it.
    pub fn csv(&self) -> Result<String, JsError> {
        Ok(solution_csv(&self.solution)?)
    }
}

/// The problem file of a preset.
#[wasm_bindgen]
pub fn preset(name: &str) -> Result<String, JsError> {
    Ok(Preset::named(name)?.file.into())
}
