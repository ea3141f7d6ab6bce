//! The cell matrices of the weighted form B(u, v) = ε²(u′, (βv)′) + (a·u, v)_β + (b·u(· − δ), v)_β.
//! They are never added up into a global matrix. Each is stored column by column: `[trial][test]`.

use crate::column::Column;
use crate::element::gather;
use crate::quadrature::Quadrature;
use crate::{Discretisation, Error};
use layerlab_formula::Sampler;
use std::ops::Range;

pub(crate) type Matrix<const N: usize> = [[f64; N]; N];

pub(crate) fn matrices<const N: usize>(flat: &[f64]) -> &[Matrix<N>] {
    flat.as_chunks::<N>().0.as_chunks::<N>().0
}

fn matrices_mut<const N: usize>(flat: &mut [f64]) -> &mut [Matrix<N>] {
    flat.as_chunks_mut::<N>().0.as_chunks_mut::<N>().0
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Operator {
    /// One matrix for each cell.
    pub local: Vec<f64>,
    /// One for each cell after the first period; it acts on the cell one period before. Empty without a shift term.
    pub shift: Vec<f64>,
}

impl Operator {
    pub fn mass(quadrature: &Quadrature) -> Self {
        let mut local = vec![0.0; quadrature.cells.len() * (quadrature.k + 1).pow(2)];
        let ones = vec![1.0; quadrature.points.len()];
        for_degree!(quadrature.k, add_reaction(quadrature, 0..quadrature.cells.len(), &ones, &mut local));
        Self { local, shift: Vec::new() }
    }

    /// `out` −= this operator times `u`.
    pub fn subtract(&self, k: usize, u: &[f64], out: &mut [f64]) {
        for_degree!(k, subtract(self, u, out));
    }
}

fn subtract<const N: usize>(operator: &Operator, u: &[f64], out: &mut [f64]) {
    let (local, shift) = (matrices::<N>(&operator.local), matrices::<N>(&operator.shift));
    let period = local.len() - shift.len();
    let mut carry = 0.0;
    for (cell, matrix) in local.iter().enumerate() {
        let mut sum = Column::ZERO;
        add_product(matrix, gather(u, cell), &mut sum);
        if cell >= period {
            add_product(&shift[cell - period], gather(u, cell - period), &mut sum);
        }
        let mut sum = sum.values();
        sum[0] += carry;
        carry = sum[N - 1];
        out[cell * (N - 1)..][..N - 1].iter_mut().zip(sum).for_each(|(out, sum)| *out -= sum);
    }
    out[local.len() * (N - 1)] -= carry;
}

#[inline(always)]
fn add_product<const N: usize>(matrix: &Matrix<N>, u: [f64; N], sum: &mut Column<N>) {
    (0..N).for_each(|j| sum.add(&matrix[j], u[j]));
}

/// Makes the operator at any time, and evaluates anew only what depends on time.
pub(crate) struct Assembler {
    diffusion: Vec<f64>,
    a: Sampler,
    b: Sampler,
    shifted_cells: Range<usize>,
    values: Vec<f64>,
}

impl Assembler {
    pub fn new(discretisation: &Discretisation, quadrature: &Quadrature) -> Self {
        let (problem, cells) = (discretisation.problem(), quadrature.cells.len());
        let mut diffusion = vec![0.0; cells * (quadrature.k + 1).pow(2)];
        for_degree!(quadrature.k, add_diffusion(quadrature, problem.eps, &mut diffusion));
        let shifted_cells = discretisation.shift_cells().unwrap_or(cells)..cells;
        Self {
            diffusion,
            a: Sampler::new(&problem.a, &quadrature.points),
            b: Sampler::new(&problem.b, &quadrature.points[quadrature.range(&shifted_cells)]),
            shifted_cells,
            values: vec![0.0; quadrature.points.len()],
        }
    }

    pub fn assemble(
        &mut self,
        discretisation: &Discretisation,
        quadrature: &Quadrature,
        t: f64,
        operator: &mut Operator,
    ) -> Result<(), Error> {
        let (problem, k, is_new) = (discretisation.problem(), quadrature.k, operator.local.is_empty());
        if is_new || problem.a.uses_t() {
            self.a.sample(t, &mut self.values);
            problem.check_finite("a", &self.values, &quadrature.points, t)?;
            operator.local.clone_from(&self.diffusion);
            for_degree!(k, add_reaction(quadrature, 0..quadrature.cells.len(), &self.values, &mut operator.local));
        }
        if is_new || problem.b.uses_t() {
            let points = quadrature.range(&self.shifted_cells);
            self.b.sample(t, &mut self.values[points.clone()]);
            problem.check_finite("b", &self.values[points.clone()], &quadrature.points[points], t)?;
            operator.shift.clear();
            operator.shift.resize(self.shifted_cells.len() * (k + 1).pow(2), 0.0);
            for_degree!(k, add_reaction(quadrature, self.shifted_cells.clone(), &self.values, &mut operator.shift));
        }
        Ok(())
    }
}

/// The test functions' values, from the trial functions'.
#[inline(always)]
pub(crate) fn test_values<const N: usize>(trial: &[f64; N]) -> [f64; N] {
    std::array::from_fn(|i| if i == 0 { trial[0] - trial[N - 1] } else { trial[i] })
}

/// (c·u, v)_β on `cells`, for c given at all points of the quadrature.
fn add_reaction<const N: usize>(quadrature: &Quadrature, cells: Range<usize>, c: &[f64], out: &mut [f64]) {
    for (rule, matrix) in quadrature.cells[cells].iter().zip(matrices_mut::<N>(out)) {
        let basis = quadrature.tables[rule.table].values.as_chunks::<N>().0;
        let mut sum = [Column::ZERO; N];
        for ((u, weight), c) in basis.iter().zip(&quadrature.weights[rule.points.clone()]).zip(&c[rule.points.clone()])
        {
            let v = test_values(u).map(|v| v * (weight * c));
            (0..N).for_each(|j| sum[j].add(&v, u[j]));
        }
        for j in 0..N {
            sum[j].add(&matrix[j], 1.0);
            matrix[j] = sum[j].values();
        }
    }
}

fn add_diffusion<const N: usize>(quadrature: &Quadrature, eps: f64, out: &mut [f64]) {
    for (rule, matrix) in quadrature.cells.iter().zip(matrices_mut::<N>(out)) {
        let table = &quadrature.tables[rule.table];
        let basis = table.values.as_chunks::<N>().0.iter().zip(table.slopes.as_chunks::<N>().0);
        let scale = eps * eps / rule.width;
        for ((u, du), point) in basis.zip(rule.points.clone()) {
            let (v, dv) = (test_values(u), test_values(du));
            let (beta, beta_slope) =
                (scale / rule.width * quadrature.weights[point], scale * quadrature.slope_weights[point]);
            for j in 0..N {
                for i in 0..N {
                    matrix[j][i] += du[j] * (beta * dv[i] + beta_slope * v[i]);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Formula, MeshKind, Method, Problem, Weight};

    /// The paper's Lemma: B(v, v) ≥ ½|||v|||² with γ = α² − ‖b‖∞.
    #[test]
    fn the_weighted_form_is_coercive() {
        let mut rng = fastrand::Rng::with_seed(7);
        for _ in 0..300 {
            let (eps, a) = (10_f64.powf(-30.0 * rng.f64().powi(2)), 0.5 + 4.0 * rng.f64());
            let b = a * (1.8 * rng.f64() - 0.9);
            let mut problem = Problem::new(eps, Formula::constant(a));
            (problem.b, problem.shift) = (Formula::constant(b), Some(1.0));
            let (mesh, k) = (MeshKind::ALL[rng.usize(..4)], rng.usize(1..=6));
            let method = Method { mesh, k, cells: rng.usize(8..80), weight: Weight::Balanced, ..Method::default() };
            let discretisation = Discretisation::new(&problem, &method).unwrap();
            let (quadrature, mut form) = (discretisation.quadrature(), Operator::default());
            Assembler::new(&discretisation, &quadrature)
                .assemble(&discretisation, &quadrature, 0.0, &mut form)
                .unwrap();

            let (size, roughness) = (discretisation.space_unknowns(), 10_f64.powf(-3.0 * rng.f64()));
            let mut v: Vec<f64> = (0..size).map(|i| f64::from(i % k == 0) + roughness * (rng.f64() - 0.5)).collect();
            (v[0], v[size - 1]) = (0.0, 0.0);
            let mut minus_image = vec![0.0; size];
            form.subtract(k, &v, &mut minus_image);
            let energy = -v.iter().zip(&minus_image).map(|(v, image)| v * image).sum::<f64>();

            let mut norm = 0.0;
            for (cell, rule) in quadrature.cells.iter().enumerate() {
                let table = &quadrature.tables[rule.table];
                for (i, point) in rule.points.clone().enumerate() {
                    let [value, slope] = [&table.values, &table.slopes].map(|rows| {
                        let row = std::array::from_fn(|j| rows[i * (k + 1) + j.min(k)]);
                        crate::element::combine(&v, k, cell, &row)
                    });
                    norm += quadrature.weights[point]
                        * ((eps * slope / rule.width).powi(2) + (a - b.abs()) * value * value);
                }
            }
            assert!(energy >= 0.5 * norm, "{energy} against {norm} for {method:?}, eps = {eps}");
        }
    }

    #[test]
    fn the_weight_is_integrated_to_rounding_on_any_mesh() {
        for &mesh in MeshKind::ALL {
            for eps in [1.0, 0.03, 1e-4, 1e-30] {
                let method = Method { mesh, k: 1, cells: 4, weight: Weight::Balanced, ..Method::default() };
                let discretisation = Discretisation::new(&Problem::new(eps, Formula::constant(1.0)), &method).unwrap();
                let integral: f64 = discretisation.quadrature().weights.iter().sum();
                assert!((integral - (2.0 - 2.0 * (-2.0 / eps).exp_m1())).abs() < 2e-14, "{mesh:?}, {eps}: {integral}");
            }
        }
    }
}
