//! A solved problem. Arrays come and go as the bytes of their doubles.

use crate::{background, raise};
use layerlab_plot::{Camera, Options, Paper, SampledField, Slice};
use layerlab_setup::{AccuracyReport, ResolvedSetup, Setup, SetupError};
use layerlab_solver::{Estimate, Point, Solution};
use pyo3::prelude::*;

/// An estimate need not be sharp below this share of the solution.
const NEGLIGIBLE: f64 = 1e-12;

#[pyclass(frozen)]
pub struct Solved {
    file: String,
    model: ResolvedSetup,
    solution: Solution,
    estimate: Estimate,
}

fn doubles(bytes: &[u8]) -> Vec<f64> {
    bytes.as_chunks().0.iter().map(|&own| f64::from_ne_bytes(own)).collect()
}

fn solve(file: String, stop_if_asked: &dyn Fn()) -> Result<Solved, SetupError> {
    let model = Setup::from_toml(&file)?.resolve()?;
    let Some(tolerance) = model.tolerance else {
        let solution = model.discretise()?.solve_with_progress(|_| stop_if_asked())?;
        let estimate = solution.discretisation().estimate(NEGLIGIBLE)?;
        return Ok(Solved { file, model, solution, estimate });
    };
    let adapted = model.problem.solve_from(None, tolerance, &mut |_| stop_if_asked(), &mut |_| stop_if_asked())?;
    match model.shortfall(&adapted) {
        Some(shortfall) => Err(shortfall),
        None => Ok(Solved { file, model, solution: adapted.solution().clone(), estimate: adapted.estimate() }),
    }
}

impl Solved {
    /// `places` are triples of an anchor, an offset and a time. Those of one time should stand together.
    fn read(&self, what: &str, unknown: usize, places: &[[f64; 3]]) -> Result<Vec<u8>, SetupError> {
        let solution = self.solution.unknown(unknown).ok_or_else(|| SetupError::new("there is no such unknown"))?;
        let estimate = self.estimate.unknown(unknown);
        let mut bytes = Vec::with_capacity(8 * places.len());
        for run in places.chunk_by(|a, b| a[2] == b[2]) {
            let profile = solution.at(run[0][2])?;
            let uncertainty = if what == "error" { Some(estimate.at(run[0][2])?) } else { None };
            for &[anchor, offset, _] in run {
                let x = Point::new(anchor, offset);
                let found = match &uncertainty {
                    Some(uncertainty) => uncertainty.of(profile.value(x)?, x)?,
                    None if what == "derivative" => profile.slope(x)?,
                    None => profile.value(x)?,
                };
                bytes.extend(found.to_ne_bytes());
            }
        }
        Ok(bytes)
    }

    fn draw(&self, unknown: usize, is_surface: bool) -> Result<String, SetupError> {
        let mut options = Options::default();
        options.unknown = unknown;
        let end = self.model.problem.end_time.unwrap_or(0.0);
        let scene = if is_surface {
            SampledField::of(&self.solution, &options)?.surface(Paper::figure(), Camera::default(), None)
        } else {
            let mut slice = Slice::of(&self.solution, None, end, &options)?;
            slice.set_estimates(&self.estimate, None);
            slice.draw(Paper::figure(), [f64::NAN; 2], None)
        };
        Ok(scene.svg(&self.file))
    }
}

#[pymethods]
impl Solved {
    #[new]
    fn new(py: Python<'_>, file: String) -> PyResult<Self> {
        background::run(py, |stop_if_asked| solve(file, stop_if_asked))
    }

    fn evaluate(&self, py: Python<'_>, what: &str, unknown: usize, places: &[u8]) -> PyResult<Vec<u8>> {
        py.detach(|| self.read(what, unknown, doubles(places).as_chunks().0)).map_err(raise)
    }

    /// The anchor and the offset of a text such as `1 - 2*eps`.
    fn point(&self, text: &str) -> PyResult<(f64, f64)> {
        let x = self.model.point(text).map_err(raise)?;
        Ok((x.anchor(), x.offset()))
    }

    fn nodes(&self, t: f64) -> PyResult<Vec<f64>> {
        Ok(self.solution.mesh_at(t).map_err(raise)?.nodes().iter().map(|x| x.rounded()).collect())
    }

    fn times(&self) -> Vec<f64> {
        if self.model.problem.end_time.is_some() { self.solution.discretisation().times().to_vec() } else { Vec::new() }
    }

    fn unknowns(&self) -> Vec<&str> {
        self.model.problem.unknowns()
    }

    /// The value of a formula, and its error.
    fn quantity(&self, py: Python<'_>, formula: &str) -> PyResult<(f64, f64)> {
        let found = py.detach(|| self.model.quantity(formula)?.of(&self.solution, &self.estimate)).map_err(raise)?;
        Ok((found.value, found.error))
    }

    /// The name, the value and the error of each unknown constant.
    fn constants(&self) -> Vec<(&str, f64, f64)> {
        self.estimate.constants(&self.solution).into_iter().map(|(name, own)| (name, own.value, own.error)).collect()
    }

    fn eigenvalues(&self) -> Vec<f64> {
        self.solution.discretisation().spectrum().map_or(Vec::new(), |spectrum| spectrum.eigenvalues.clone())
    }

    fn estimate(&self, unknown: usize) -> f64 {
        self.estimate.unknown(unknown).largest()
    }

    /// In a few words, in a sentence, and whether that is a warning.
    fn accuracy(&self) -> (String, String, bool) {
        let accuracy = AccuracyReport::of(&self.estimate);
        (accuracy.summary, accuracy.detail, accuracy.is_alarming)
    }

    fn reading(&self) -> String {
        self.model.reading(self.solution.discretisation())
    }

    fn notes(&self) -> Vec<String> {
        self.model.notes(self.solution.discretisation()).into_iter().map(|note| note.text).collect()
    }

    fn svg(&self, unknown: usize, is_surface: bool) -> PyResult<String> {
        self.draw(unknown, is_surface).map_err(raise)
    }
}
