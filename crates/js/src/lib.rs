//! What `package/index.js` calls. The public interface, with its documentation, is `package/index.d.ts`.

#![deny(missing_docs)]

mod check;
mod study;

use layerlab_setup::{AccuracyReport, Key, Preset, ResolvedSetup, Setup};
use layerlab_solver::{Estimate, Point, Quantity};
use layerlab_study::{check_trust, solution_csv};
use serde::Serialize;
use std::cell::OnceCell;
use std::collections::BTreeMap;
use wasm_bindgen::prelude::*;

// A name of earlier releases.
pub use JsSolution as Solution;

/// An estimate need not be sharp below this share of the solution.
const NEGLIGIBLE: f64 = 1e-12;

/// The setup, and the notes on how `text` was read.
fn read(file: &str, text: Option<String>, accepted: &[Key]) -> Result<(Setup, Vec<String>), JsError> {
    let setup = Setup::from_toml(file)?;
    Ok(match text {
        Some(text) => setup.with_text(&text, accepted)?,
        None => (setup, Vec::new()),
    })
}

/// As objects and arrays, with no `Map`.
fn plain(value: &impl Serialize) -> Result<JsValue, JsError> {
    Ok(value.serialize(&serde_wasm_bindgen::Serializer::json_compatible())?)
}

#[derive(Serialize)]
struct JsQuantity {
    value: f64,
    error: f64,
}

impl From<Quantity> for JsQuantity {
    fn from(own: Quantity) -> Self {
        Self { value: own.value, error: own.error }
    }
}

/// A solved problem.
#[wasm_bindgen(js_name = Solution)]
pub struct JsSolution {
    model: ResolvedSetup,
    /// The notes on how its text was read.
    remarks: Vec<String>,
    solution: layerlab_solver::Solution,
    /// On a given mesh it can cost more than the solution, and waits until it is asked for.
    estimate: OnceCell<Result<Estimate, layerlab_solver::Error>>,
}

impl JsSolution {
    fn place(&self, x: &JsValue, t: Option<f64>) -> Result<(Point, f64), JsError> {
        let x = if let Some(number) = x.as_f64() {
            number.into()
        } else if let Some(text) = x.as_string() {
            self.model.point(&text)?
        } else {
            return Err(JsError::new("x must be a number, or a text such as \"1 - 2*eps\""));
        };
        Ok((x, t.or(self.model.problem.end_time).unwrap_or(0.0)))
    }

    fn known_estimate(&self) -> Result<&Estimate, &layerlab_solver::Error> {
        self.estimate.get_or_init(|| self.solution.discretisation().estimate(NEGLIGIBLE)).as_ref()
    }
}

#[wasm_bindgen(js_class = Solution)]
impl JsSolution {
    /// Solves a problem file, or `text` with that file for what it leaves open. It fails where the tolerance is not
    /// reached, or no answer can be trusted.
    #[wasm_bindgen(constructor)]
    pub fn new(file: &str, text: Option<String>) -> Result<Self, JsError> {
        let (setup, remarks) = read(file, text, &[])?;
        let model = setup.resolve()?;
        if model.tolerance.is_some() {
            let answer = model.answer(NEGLIGIBLE)?;
            return Ok(Self {
                solution: answer.solution()?.into_owned(),
                estimate: Ok(answer.estimate).into(),
                model,
                remarks,
            });
        }
        let discretisation = model.discretise()?;
        check_trust(&discretisation)?;
        Ok(Self { solution: discretisation.solve()?, estimate: OnceCell::new(), model, remarks })
    }

    /// The names of the unknowns, in the order of the equations.
    #[wasm_bindgen(getter)]
    pub fn unknowns(&self) -> Vec<String> {
        self.model.problem.unknowns().into_iter().map(String::from).collect()
    }

    /// The same solution, with `value` and `error` for the unknown `name`.
    pub fn unknown(&self, name: &str) -> Result<Self, JsError> {
        let all = self.unknowns();
        let solution = all.iter().position(|own| own == name).and_then(|index| self.solution.unknown(index));
        let solution = solution.ok_or_else(|| JsError::new(&format!("the unknowns are {}", all.join(", "))))?;
        Ok(Self { model: self.model.clone(), remarks: self.remarks.clone(), solution, estimate: self.estimate.clone() })
    }

    /// U at `x`, a number or a text such as `1 - 2*eps`. `t` defaults to the end time.
    pub fn value(&self, x: &JsValue, t: Option<f64>) -> Result<f64, JsError> {
        let (x, t) = self.place(x, t)?;
        Ok(self.solution.value(x, t)?)
    }

    /// The estimated absolute error of that value.
    pub fn error(&self, x: &JsValue, t: Option<f64>) -> Result<f64, JsError> {
        let (x, t) = self.place(x, t)?;
        Ok(self.known_estimate()?.unknown(self.solution.index()).at(t)?.of(self.solution.value(x, t)?, x)?)
    }

    /// A formula of values, derivatives, integrals and unknown constants, as `{ value, error }`.
    pub fn quantity(&self, formula: &JsValue) -> Result<JsValue, JsError> {
        let text = formula.as_string().ok_or_else(|| JsError::new("a formula is a text, such as \"u'(0)\""))?;
        let found = self.model.quantity(&text)?.of(&self.solution, self.known_estimate()?)?;
        plain(&JsQuantity::from(found))
    }

    /// Each unknown constant under its name, as `{ value, error }`.
    #[wasm_bindgen(getter)]
    pub fn constants(&self) -> Result<JsValue, JsError> {
        let mut all = BTreeMap::new();
        // Without any, the estimate need not be made.
        if !self.model.problem.constants().is_empty() {
            for (name, own) in self.known_estimate()?.constants(&self.solution) {
                all.insert(name, JsQuantity::from(own));
            }
        }
        plain(&all)
    }

    /// Of an eigenvalue problem: those from the first mode to two beyond this one.
    #[wasm_bindgen(getter)]
    pub fn eigenvalues(&self) -> Vec<f64> {
        self.solution.discretisation().spectrum().map_or(Vec::new(), |spectrum| spectrum.eigenvalues.clone())
    }

    /// The largest estimated absolute error.
    #[wasm_bindgen(getter)]
    pub fn estimate(&self) -> Result<f64, JsError> {
        Ok(self.known_estimate()?.largest())
    }

    /// A sentence, where the error is over 1% of the solution or not known.
    #[wasm_bindgen(getter)]
    pub fn warning(&self) -> Option<String> {
        let accuracy = self.known_estimate().map_or_else(AccuracyReport::unknown, AccuracyReport::of);
        accuracy.is_alarming.then_some(accuracy.detail)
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
        let notes = self.model.notes(self.solution.discretisation()).into_iter().map(|note| note.text);
        self.remarks.iter().cloned().chain(notes).collect()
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
