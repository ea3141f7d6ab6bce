//! What `package/index.js` calls. The public interface, with its documentation, is `package/index.d.ts`.

mod study;

use layerlab_setup::{Model, Preset, Setup};
use layerlab_study::{check_trust, solution_csv};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct Solution {
    model: Model,
    solution: layerlab_solver::Solution,
}

#[wasm_bindgen]
impl Solution {
    #[wasm_bindgen(constructor)]
    pub fn new(file: &str) -> Result<Self, JsError> {
        let model = Setup::from_toml(file)?.resolve()?;
        let discretisation = model.discretise()?;
        check_trust(&discretisation)?;
        Ok(Self { solution: discretisation.solve()?, model })
    }

    pub fn value(&self, x: &JsValue, t: Option<f64>) -> Result<f64, JsError> {
        let x = match (x.as_f64(), x.as_string()) {
            (Some(number), _) => number.into(),
            (_, Some(text)) => self.model.point(&text)?,
            _ => return Err(JsError::new("x must be a number, or a text such as \"1 - 2*eps\"")),
        };
        Ok(self.solution.value(x, t.or(self.model.problem.end_time).unwrap_or(0.0))?)
    }

    #[wasm_bindgen(getter)]
    pub fn nodes(&self) -> Vec<f64> {
        self.solution.discretisation().mesh().nodes().iter().map(|x| x.rounded()).collect()
    }

    #[wasm_bindgen(getter)]
    pub fn times(&self) -> Vec<f64> {
        self.model.problem.end_time.map_or(Vec::new(), |_| self.solution.discretisation().times().to_vec())
    }

    #[wasm_bindgen(getter)]
    pub fn notes(&self) -> Vec<String> {
        self.model.notes(self.solution.discretisation()).into_iter().map(|note| note.text).collect()
    }

    pub fn csv(&self) -> Result<String, JsError> {
        Ok(solution_csv(&self.solution)?)
    }
}

#[wasm_bindgen]
pub fn preset(name: &str) -> Result<String, JsError> {
    Ok(Preset::named(name)?.file.into())
}
