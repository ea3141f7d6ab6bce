//! Estimates of memory and work. They are made before anything large is allocated.

use crate::Error;
use crate::backend::linear::CorrectionOptions;
use crate::layers::Analysis;
use crate::model::{CompiledModel, LinearEquation, Model};

const MAX_BYTES: f64 = 400e6;
const MAX_OPERATIONS: f64 = 2e11;

/// What the cost of a solve depends on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Size {
    pub cells: usize,
    pub k: usize,
    pub stages: usize,
    pub steps: usize,
    pub periods: usize,
    pub unequal_steps: bool,
    /// Outside the paper's class.
    pub is_general: bool,
}

impl Size {
    /// Gives the operations: of Newton's method where the model is `compiled`, and else of the linear solver.
    pub fn check_either(&self, analysis: &Analysis, compiled: Option<&CompiledModel>) -> Result<f64, Error> {
        match compiled {
            Some(compiled) => self.check_system(compiled),
            None if analysis.model.mixed.is_some() => self.check_collocation(&analysis.model),
            None => self.check(analysis.equation()),
        }
    }

    fn check(&self, equation: &LinearEquation) -> Result<f64, Error> {
        let [cells, n, stages, steps] = [self.cells, self.k + 1, self.stages, self.steps].map(|count| count as f64);
        let points = cells * (n + 4.0);
        // The operations of the formulas that are read at all points: of all, and of those read in every step.
        let mut all = 0.0;
        let mut varying = 0.0;
        let coefficients = equation.terms().iter().map(|term| &term.coefficient);
        for datum in coefficients.chain([equation.source(), &equation.fields[0].beyond[0]]) {
            if datum.uses_x() || datum.uses_t() {
                all += datum.size() as f64;
            }
            if datum.uses_t() {
                varying += datum.size() as f64;
            }
        }

        let matrices = 5.0 + stages * if equation.coefficients_vary() { 3.0 } else { 1.0 };
        let bytes = 8.0 * (cells * n * (n * matrices + 10.0 * stages) + points * (8.0 + varying / 2.0));
        let shifts = equation.shifted_terms().count() as f64;
        // A band, the overlaps of each shift with their bases, and the vectors of GMRES.
        let vectors = if shifts > 0.0 { CorrectionOptions::GENERAL.vectors as f64 } else { 0.0 };
        let general = stages * (n * if shifts > 0.0 { 9.0 } else { 3.0 } + vectors) + shifts * n * (6.0 + 2.0 * stages);
        self.check_memory(if self.is_general { bytes + 8.0 * cells * n * general } else { bytes })?;

        let refactors = self.unequal_steps || equation.coefficients_vary();
        let mut sweeps = if refactors { 8.0 + n + self.periods as f64 } else { 2.0 };
        if self.is_general {
            sweeps += 4.0 + 12.0 * shifts;
        }
        let operations = steps * stages * (6.0 * cells * n * n * sweeps + points * varying) + 20.0 * points * all;
        self.check_operations(operations)
    }

    /// All steps are kept.
    fn check_system(&self, compiled: &CompiledModel) -> Result<f64, Error> {
        let [cells, n, stages, steps] = [self.cells, self.k + 1, self.stages, self.steps].map(|count| count as f64);
        let width = n * compiled.unknowns() as f64;
        let reads = (compiled.model.arguments.len() + compiled.partials.len()) as f64;
        let of_sites = (n + 3.0) * (15.0 + 3.0 * n + stages * (reads + compiled.values.data().len() as f64));
        self.check_memory(
            8.0 * cells * (width * width * (7.0 + 3.0 * stages) + width * stages * (steps + 20.0) + of_sites),
        )?;
        let correction = (n + 3.0) * (3.0 * n * reads + 4.0 * compiled.cost) + 10.0 * width * width;
        let operations =
            steps * stages * cells * (width.powi(3) + 10.0 * correction + 20.0 * n * compiled.cost_of_data);
        self.check_operations(operations)
    }

    fn check_collocation(&self, model: &Model) -> Result<f64, Error> {
        let [cells, stages, steps] = [self.cells, self.stages, self.steps].map(|count| count as f64);
        let width = ((self.k + 1) * model.fields.len() + model.mixed().conditions.len()) as f64;
        self.check_memory(8.0 * cells * width * (width * (6.0 + 3.0 * stages) + stages * (steps + 40.0)))?;
        self.check_operations(steps * stages * cells * width * width * (width + 300.0))
    }

    fn check_operations(&self, operations: f64) -> Result<f64, Error> {
        if operations > MAX_OPERATIONS {
            return Err(self.too_large(format!("{operations:.0e} operations; the limit is {MAX_OPERATIONS:.0e}")));
        }
        Ok(operations)
    }

    pub fn check_memory(&self, bytes: f64) -> Result<(), Error> {
        if bytes > MAX_BYTES {
            return Err(self.too_large(format!("{:.0} MB; the limit is {:.0} MB", bytes / 1e6, MAX_BYTES / 1e6)));
        }
        Ok(())
    }

    fn too_large(&self, need: String) -> Error {
        let Self { cells, k, steps, .. } = self;
        let steps = if *steps > 1 { format!(" with {steps} steps") } else { String::new() };
        Error::TooLarge(format!("{cells} cells of degree {k}{steps} need about {need}. Lower cells, steps or k"))
    }
}
