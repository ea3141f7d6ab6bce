//! The loops that integrate any [`Form`] into cell matrices.

use super::form::{Form, Part};
use crate::Error;
use crate::equation::{Equation, Term};
use crate::numerics::{Column, Matrix, matrices_mut};
use crate::space::element::test_values;
use crate::space::{CellRule, Quadrature};
use layerlab_formula::Sampler;
use std::ops::Range;

/// A term, with its coefficient prepared for the points of some cells.
struct Sampled {
    key: &'static str,
    form: Form,
    coefficient: Sampler,
}

/// The sum of some terms on some cells. Only what depends on time is integrated more than once.
pub(super) struct Sum {
    cells: Range<usize>,
    steady: Vec<f64>,
    varying: Vec<Sampled>,
    values: Vec<f64>,
}

impl Sum {
    pub fn new<'a>(
        equation: &Equation,
        quadrature: &Quadrature,
        terms: impl Iterator<Item = &'a Term>,
        cells: Range<usize>,
    ) -> Result<Self, Error> {
        let points = &quadrature.points[quadrature.range(&cells)];
        let mut steady = vec![0.0; cells.len() * (quadrature.k + 1).pow(2)];
        let mut values = vec![0.0; points.len()];
        let mut varying = Vec::new();
        for term in terms {
            let coefficient = Sampler::new(&term.coefficient, points);
            let mut sampled = Sampled { key: term.key, form: Form::of(term.kind), coefficient };
            if term.coefficient.uses_t() {
                varying.push(sampled);
            } else {
                sampled.add(equation, quadrature, &cells, 0.0, &mut values, &mut steady)?;
            }
        }
        Ok(Self { cells, steady, varying, values })
    }

    /// Makes `matrices` the sum at time `t`. They are empty, or what an earlier call left.
    pub fn assemble(
        &mut self,
        equation: &Equation,
        quadrature: &Quadrature,
        t: f64,
        matrices: &mut Vec<f64>,
    ) -> Result<(), Error> {
        if matrices.is_empty() || !self.varying.is_empty() {
            matrices.clone_from(&self.steady);
        }
        for term in &mut self.varying {
            term.add(equation, quadrature, &self.cells, t, &mut self.values, matrices)?;
        }
        Ok(())
    }

    pub fn into_steady(self) -> Vec<f64> {
        assert!(self.varying.is_empty(), "a mass that depends on time is divided out of the equation");
        self.steady
    }
}

impl Sampled {
    fn add(
        &mut self,
        equation: &Equation,
        quadrature: &Quadrature,
        cells: &Range<usize>,
        t: f64,
        values: &mut [f64],
        matrices: &mut [f64],
    ) -> Result<(), Error> {
        self.coefficient.sample(t, values);
        equation.check_finite(self.key, values, &quadrature.points[quadrature.range(cells)], t)?;
        for_degree!(quadrature.k, add_form(quadrature, self.form, cells.clone(), values, matrices));
        Ok(())
    }
}

/// `c` is the coefficient at the points of `cells`.
fn add_form<const N: usize>(quadrature: &Quadrature, form: Form, cells: Range<usize>, mut c: &[f64], out: &mut [f64]) {
    for (rule, matrix) in quadrature.cells[cells].iter().zip(matrices_mut::<N>(out)) {
        let (own, rest) = c.split_at(rule.points.len());
        add_on_cell(quadrature, rule, form, own, matrix);
        c = rest;
    }
}

#[inline(always)]
fn add_on_cell<const N: usize>(quadrature: &Quadrature, rule: &CellRule, form: Form, c: &[f64], out: &mut Matrix<N>) {
    let table = &quadrature.tables[rule.table];
    let values = table.values.as_chunks::<N>().0;
    let slopes = table.slopes.as_chunks::<N>().0;
    let (trials, trial_factor) = match form.trial {
        Part::Value => (values, 1.0),
        Part::Slope => (slopes, rule.width.recip()),
    };
    let weights = &quadrature.weights[rule.points.clone()];
    let mut sum = [Column::ZERO; N];
    for (i, (((u, v), weight), c)) in trials.iter().zip(values).zip(weights).zip(c).enumerate() {
        let c = c * trial_factor;
        let test = match form.test {
            Part::Value => test_values(v).map(|v| v * (weight * c)),
            Part::Slope => {
                let on_slope = c * weight / rule.width;
                let on_value = c * quadrature.slope_weights[rule.points.start + i];
                test_values(&std::array::from_fn(|j| on_slope * slopes[i][j] + on_value * v[j]))
            }
        };
        for j in 0..N {
            sum[j].add(&test, u[j]);
        }
    }
    for j in 0..N {
        sum[j].add(&out[j], 1.0);
        out[j] = sum[j].values();
    }
}
