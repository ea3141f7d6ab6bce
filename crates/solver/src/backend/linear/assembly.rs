//! The loops that integrate any [`WeakForm`] into cell matrices.

use super::form::{WeakForm, WeakPart};
use crate::fem::element::test_values;
use crate::fem::{CellRule, Quadrature};
use crate::model::{LinearEquation, Term, constant};
use crate::numerics::{Column, Matrix, add_multiple, matrices_mut};
use crate::{Error, Key};
use layerlab_formula::Sampler;
use std::ops::Range;

/// As many as a cell in one piece has at the highest degree.
const POINTS_AT_ONCE: usize = 12;

/// A term, with its coefficient prepared for the points of some cells.
struct Sampled {
    key: Key,
    form: WeakForm,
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
        equation: &LinearEquation,
        quadrature: &Quadrature,
        terms: impl Iterator<Item = &'a Term>,
        cells: Range<usize>,
    ) -> Result<Self, Error> {
        let points = &quadrature.points[quadrature.range(&cells)];
        let mut steady = vec![0.0; cells.len() * (quadrature.k + 1).pow(2)];
        let mut values = vec![0.0; points.len()];
        let mut varying = Vec::new();
        for term in terms {
            let form = WeakForm::of(term.kind);
            if let Some(value) = constant(&term.coefficient).filter(|value| value.is_finite()) {
                values.fill(value);
                for_degree!(quadrature.k, add_constant_form(quadrature, form, cells.clone(), &values, &mut steady));
                continue;
            }
            let mut sampled = Sampled { key: term.key, form, coefficient: Sampler::new(&term.coefficient, points) };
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
        equation: &LinearEquation,
        quadrature: &Quadrature,
        t: f64,
        matrices: &mut Vec<f64>,
    ) -> Result<(), Error> {
        if equation.end_time.is_none() {
            // It is assembled only once.
            *matrices = std::mem::take(&mut self.steady);
        } else if matrices.is_empty() || !self.varying.is_empty() {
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
        equation: &LinearEquation,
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
fn add_form<const N: usize>(
    quadrature: &Quadrature,
    form: WeakForm,
    cells: Range<usize>,
    mut c: &[f64],
    out: &mut [f64],
) {
    for (rule, matrix) in quadrature.cells[cells].iter().zip(matrices_mut::<N>(out)) {
        let (own, rest) = c.split_at(rule.points.len());
        add_on_cell(quadrature, rule, form, own, matrix);
        c = rest;
    }
}

/// The same where `c` is one number. Plain cells with the same rule then differ only by a power of their width.
fn add_constant_form<const N: usize>(
    quadrature: &Quadrature,
    form: WeakForm,
    cells: Range<usize>,
    c: &[f64],
    out: &mut [f64],
) {
    let mut known: Option<(&CellRule, Matrix<N>)> = None;
    for (rule, matrix) in quadrature.cells[cells].iter().zip(matrices_mut::<N>(out)) {
        if !rule.is_plain {
            add_on_cell(quadrature, rule, form, c, matrix);
            continue;
        }
        let (like, integrals) = match &mut known {
            Some(known) if known.0.points.len() == rule.points.len() => known,
            other => {
                let mut integrals = [[0.0; N]; N];
                add_on_cell(quadrature, rule, form, c, &mut integrals);
                other.insert((rule, integrals))
            }
        };
        let factor = match (form.trial, form.test) {
            (WeakPart::Value, WeakPart::Value) => rule.width / like.width,
            (WeakPart::Slope, WeakPart::Slope) => like.width / rule.width,
            _ => 1.0,
        };
        add_multiple(matrix.as_flattened_mut(), factor, integrals.as_flattened());
    }
}

#[inline(never)]
fn add_on_cell<const N: usize>(
    quadrature: &Quadrature,
    rule: &CellRule,
    form: WeakForm,
    c: &[f64],
    out: &mut Matrix<N>,
) {
    let values = rule.table.values.as_chunks::<N>().0;
    let slopes = rule.table.slopes.as_chunks::<N>().0;
    let (trials, trial_factor) = match form.trial {
        WeakPart::Value => (values, 1.0),
        WeakPart::Slope => (slopes, rule.width.recip()),
    };
    let weights = &quadrature.weights[rule.points.clone()];
    let test_at = |i: usize| {
        let c = c[i] * trial_factor;
        match form.test {
            WeakPart::Value => test_values(&values[i]).map(|v| v * (weights[i] * c)),
            WeakPart::Slope => {
                let on_slope = c * weights[i] / rule.width;
                let on_value = c * quadrature.slope_weights[rule.points.start + i];
                test_values(&std::array::from_fn(|j| on_slope * slopes[i][j] + on_value * values[i][j]))
            }
        }
    };
    let mut tests = [[0.0; N]; POINTS_AT_ONCE];
    for (batch, trials) in trials.chunks(POINTS_AT_ONCE).enumerate() {
        for (i, test) in tests[..trials.len()].iter_mut().enumerate() {
            *test = test_at(batch * POINTS_AT_ONCE + i);
        }
        // One column at a time, since that stays in registers.
        for (j, column) in out.iter_mut().enumerate() {
            let mut sum = Column::ZERO;
            for (test, trial) in tests.iter().zip(trials) {
                sum.add(test, trial[j]);
            }
            sum.add(column, 1.0);
            *column = sum.values();
        }
    }
}
