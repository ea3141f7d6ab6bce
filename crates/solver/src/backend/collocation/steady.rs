//! A stationary collocation as the [`Equations`] of Newton's method, with its linear solves.

use super::assessment::Assessment;
use super::compiled::CompiledSystem;
use super::factors::{BlockFactors, BlockMatrices, column_sizes};
use super::jacobian::CollocationJacobian;
use super::mode::{eigenvalue, normalise_mode, set_eigenvalue};
use super::options::{AIM, MESH};
use super::piecewise::{BlockLayout, PerDerivative};
use super::system::{Collocation, Moment, States};
use crate::backend::{Budget, Failure};
use crate::estimate::Signs;
use crate::linear::gmres_in_units;
use crate::nonlinear::{Diverged, Equations, NewtonOptions};
use crate::numerics::{add_multiple, dot, greatest, largest, raise};

/// GMRES supplies the shifts and the integral terms with up to so many vectors.
const VECTORS: usize = 200;
/// A linear problem takes up to so many steps of iterative refinement.
const REFINEMENTS: usize = 12;
/// Inverse iteration has its shift this share of the separation below the eigenvalue.
const SHIFT: f64 = 1e-3;

struct FactoredJacobian {
    jacobian: CollocationJacobian,
    factors: BlockFactors<f64>,
    units: PerDerivative,
    /// Of an eigenvalue problem: the iterate in units, and the response to a change of the eigenvalue.
    border: Option<[Vec<f64>; 2]>,
}

pub(super) struct Steady<'a> {
    pub system: Collocation<'a>,
    pub moment: Moment,
    pub budget: &'a Budget,
    /// It is added to each residual, and may be empty.
    pub bias: Vec<f64>,
    /// Each field is measured by at least this. It may be empty.
    pub least_sizes: Vec<f64>,
    linearised: Option<FactoredJacobian>,
}

pub(super) fn at_rest(values: &[f64]) -> States<'_> {
    [values, &[], &[]]
}

impl<'a> Steady<'a> {
    pub fn new(system: Collocation<'a>, budget: &'a Budget) -> Self {
        budget.spend(10.0 * system.cost());
        Self {
            moment: system.moment(0.0, &|_| None),
            system,
            budget,
            bias: Vec::new(),
            least_sizes: Vec::new(),
            linearised: None,
        }
    }

    pub fn on(compiled: &'a CompiledSystem, layout: &BlockLayout, budget: &'a Budget) -> Result<Self, Failure> {
        Ok(Self::new(Collocation::new(compiled, layout)?, budget))
    }

    pub fn residual(&self, values: &[f64]) -> Vec<f64> {
        self.budget.spend(self.system.cost());
        let mut rows = self.system.residual(&self.moment, at_rest(values));
        add_multiple(&mut rows, 1.0, &self.bias);
        rows
    }

    pub fn differentiate(&self, values: &[f64]) -> CollocationJacobian {
        self.budget.spend(3.0 * self.system.cost());
        CollocationJacobian::new(&self.system, &self.moment, at_rest(values))
    }

    fn scales(&self, magnitudes: &PerDerivative) -> Vec<f64> {
        self.system.layout.scales(magnitudes, &self.least_sizes, self.system.compiled.separation)
    }

    pub fn units_of(&self, values: &[f64]) -> PerDerivative {
        let magnitudes = self.system.layout.magnitudes(values);
        self.system.layout.units(&self.scales(&magnitudes), Some(&magnitudes))
    }

    /// Factors the Jacobian at `state`, for a solution that is about as large as `values`.
    pub fn factor(&mut self, state: &[f64], values: &[f64]) {
        let (layout, jacobian) = (&self.system.layout, self.differentiate(state));
        let magnitudes = layout.magnitudes(values);
        let scales = self.scales(&magnitudes);
        let units = layout.units(&scales, Some(&magnitudes));
        let matrices = BlockMatrices::new(
            &self.system,
            &jacobian,
            column_sizes(layout, magnitudes, &scales, self.system.compiled.model.length()),
        );
        self.budget.count(matrices.cost(), |work| {
            work.assemblies += 1;
            work.factorisations += 1;
        });
        self.linearised = Some(FactoredJacobian { factors: matrices.factor(0.0), jacobian, units, border: None });
    }

    fn linearise(&mut self, values: &[f64]) {
        let (compiled, layout) = (self.system.compiled, self.system.layout.clone());
        if compiled.model.mixed().mode.is_none() {
            return self.factor(values, values);
        }
        // At the eigenvalue itself the matrix is singular, even with its border if that is multiple. So this is residual
        // inverse iteration (Neumaier, 1985).
        let mut shifted = vec![0.0; values.len()];
        set_eigenvalue(&layout, &mut shifted, eigenvalue(&layout, values) - SHIFT * compiled.separation);
        self.factor(&shifted, values);
        let response = self.solve(self.weight_times(values));
        if let Some(own) = &mut self.linearised {
            let mut normal: Vec<f64> = values.iter().zip(&own.units).map(|(value, unit)| value / unit / unit).collect();
            set_eigenvalue(&layout, &mut normal, 0.0);
            own.border = Some([normal, response]);
        }
    }

    /// Solves with the whole Jacobian. It must have been factored.
    pub fn solve(&self, mut rows: Vec<f64>) -> Vec<f64> {
        let Some(FactoredJacobian { jacobian, factors, units, border }) = &self.linearised else { return rows };
        let (compiled, layout) = (self.system.compiled, &self.system.layout);
        if let Some(pin) = self.system.conditions.last().filter(|_| compiled.model.mixed().mode.is_some()) {
            rows[pin.row] = 0.0;
        }
        let precondition = |rows: &[f64]| {
            self.budget.count((10 * rows.len() * layout.width) as f64, |work| work.solves += 1);
            factors.solve(rows)
        };
        let mut solution = precondition(&rows);
        if compiled.is_nonlocal() && largest(&solution).is_normal() {
            solution = gmres_in_units(&solution, units, VECTORS, &mut |vector| {
                self.budget.spend(self.system.cost());
                precondition(&jacobian.apply(&self.system, vector))
            });
        }
        if let Some([normal, response]) = border {
            let change = dot(normal, &solution) / dot(normal, response);
            add_multiple(&mut solution, -change, response);
            set_eigenvalue(layout, &mut solution, change);
        }
        solution
    }

    /// The `tolerance` is a share of the units. Gives the iterations.
    pub fn converge(
        &mut self,
        values: &mut Vec<f64>,
        tolerance: f64,
        options: NewtonOptions,
    ) -> Result<usize, Failure> {
        let model = &self.system.compiled.model;
        let outcome = match model.is_linear {
            true => self.refine_iteratively(values, tolerance).map(|()| 1),
            false => options.solve(self, values, tolerance).map(|converged| converged.iterations),
        };
        if model.mixed().mode.is_some() {
            normalise_mode(&self.system.layout, values);
        }
        outcome.map_err(|diverged| match diverged {
            Diverged::AtTheStart => self.system.fault(&self.residual(values)),
            Diverged::Stalled => Failure::Stalled,
            Diverged::Spent => Failure::Spent,
        })
    }

    /// The scaling of the rows needs the solution, so the factors are renewed where a correction is large. What is left
    /// at the end counts as round-off.
    fn refine_iteratively(&mut self, values: &mut [f64], tolerance: f64) -> Result<(), Diverged> {
        let (mut before, mut is_stale) = (f64::INFINITY, true);
        for done in 0..REFINEMENTS {
            if self.is_spent() {
                return Err(Diverged::Spent);
            }
            if is_stale {
                self.linearise(values);
            }
            let step = self.simplified_correction(values);
            if !largest(&step).is_finite() {
                return Err(Diverged::AtTheStart);
            }
            add_multiple(values, -1.0, &step);
            let size = greatest(step.iter().zip(self.units_of(values)).map(|(own, unit)| own.abs() / unit));

            let is_slow = size > 0.3 * before;
            if size <= tolerance || is_slow && (is_stale || size < MESH.largest_noise) && done > 1 {
                break;
            }
            (before, is_stale) = (size, is_slow || done > 0 && size > AIM.unresolved);
        }
        Ok(())
    }

    pub fn assess(&self, jacobian: &CollocationJacobian, values: &[f64]) -> Assessment {
        Assessment::new(&self.system, jacobian, &self.moment, values, &self.units_of(values), (0.0, [0.0; 2]))
    }

    /// What rounding does to the solution, with signs that are alike and with mixed ones.
    pub fn noise(&self, jacobian: &CollocationJacobian, values: &[f64]) -> [Vec<f64>; 2] {
        [Signs::Alike, Signs::Mixed].map(|signs| self.solve(jacobian.rounding(&self.system, values, 0.0, signs)))
    }

    /// The response to the source Σ|∂R/∂u⁽ʲ⁾|·U/Lʲ, over U. It has no symmetry, so it excites any solution of the
    /// homogeneous problem.
    pub fn amplification(&self, jacobian: &CollocationJacobian, values: &[f64]) -> f64 {
        let (layout, model) = (&self.system.layout, &self.system.compiled.model);
        let scales = self.scales(&layout.magnitudes(values));
        let mut loads = vec![vec![0.0; self.system.sites.len()]; layout.fields];
        for (equation, _, argument, slopes) in jacobian.by_operands(&self.system) {
            let unit = scales[argument.unknown] / model.length().powi(argument.x_order as i32);
            for ((load, slope), x) in loads[equation].iter_mut().zip(slopes).zip(&self.system.sites) {
                let share = x.distance_from(model.domain[0].into()) / model.length();
                *load += unit * slope.abs() * (0.5 + 0.5 * share).powi(2 + equation as i32);
            }
        }
        let response = self.solve(self.system.rows_of(&loads));
        let shares = layout
            .sizes(&layout.magnitudes(&response))
            .into_iter()
            .zip(scales)
            .take(layout.fields)
            .map(|(own, scale)| own / scale);
        if largest(&response).is_finite() { greatest(shares) } else { f64::INFINITY }
    }
}

impl Equations for Steady<'_> {
    fn correction(&mut self, values: &[f64]) -> Vec<f64> {
        self.linearise(values);
        self.simplified_correction(values)
    }

    fn simplified_correction(&self, values: &[f64]) -> Vec<f64> {
        self.solve(self.residual(values))
    }

    fn size(&self, values: &[f64]) -> f64 {
        largest(values)
    }

    fn units(&self, [first, second]: [&[f64]; 2]) -> Vec<f64> {
        let layout = &self.system.layout;
        let mut magnitudes = layout.magnitudes(first);
        raise(&mut magnitudes, &layout.magnitudes(second));
        layout.units(&self.scales(&magnitudes), Some(&magnitudes))
    }

    fn is_round_off(&self, values: &[f64], correction: &[f64], factor: f64) -> bool {
        let Some(FactoredJacobian { jacobian, units, .. }) = &self.linearised else { return false };
        let share = |own: &[f64]| greatest(own.iter().zip(units).map(|(own, unit)| own.abs() / unit));
        share(correction)
            <= factor * self.noise(jacobian, values).iter().map(|own| share(own) + f64::EPSILON).sum::<f64>()
    }

    fn is_spent(&self) -> bool {
        self.budget.left() < 0.0
    }
}
