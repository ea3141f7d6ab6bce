//! The load F(v) = (f, v)_β − (b·history(· − δ), v)_β at the stages of a step, as a short sum of vectors.
//! Data of the form Σ g(t)·h(x) are integrated once; only the rest is integrated in every step.

use crate::column::Column;
use crate::operator::test_values;
use crate::problem::first_not_finite;
use crate::quadrature::Quadrature;
use crate::time::Scheme;
use crate::{Discretisation, Error, Formula, Point, Problem};
use layerlab_formula::Sampler;
use std::ops::Range;

/// A vector, and its factor at each stage.
#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub vector: Vec<f64>,
    pub factors: Vec<f64>,
}

pub(crate) struct Load {
    /// The part that does not depend on time.
    pub steady: Vec<f64>,
    /// First the separated terms; then, if anything is left, that rest at each point of the load rule.
    pub terms: Vec<Term>,
    /// g of each separated term.
    in_time: Vec<Formula>,
    rest: Vec<(Sampler, Range<usize>)>,
    values: Vec<f64>,
}

impl Load {
    pub fn new(discretisation: &Discretisation, quadrature: &Quadrature) -> Result<Self, Error> {
        let (problem, scheme) = (discretisation.problem(), discretisation.scheme());
        let zeros = || vec![0.0; discretisation.space_unknowns()];
        let values = vec![0.0; quadrature.points.len()];
        let mut load = Self { steady: zeros(), terms: Vec::new(), in_time: Vec::new(), rest: Vec::new(), values };
        load.add(discretisation, quadrature, &problem.f, 0..quadrature.cells.len())?;
        if let (Some(x), Some(cells)) = (problem.shifted_x(), discretisation.shift_cells()) {
            let known = &problem.b * &problem.history.substitute(&x, &Formula::t());
            load.add(discretisation, quadrature, &(&Formula::constant(0.0) - &known), 0..cells)?;
        }
        if !load.rest.is_empty() || problem.kinked_flux.is_some() {
            load.terms
                .extend(scheme.load_factors.iter().map(|factors| Term { vector: zeros(), factors: factors.clone() }));
        }
        Ok(load)
    }

    fn add(
        &mut self,
        discretisation: &Discretisation,
        quadrature: &Quadrature,
        datum: &Formula,
        cells: Range<usize>,
    ) -> Result<(), Error> {
        if datum.is_zero() {
            return Ok(());
        }
        let range = quadrature.range(&cells);
        let points = &quadrature.points[range.clone()];
        let mut integrated = |h: &Formula| {
            Sampler::new(h, points).sample(0.0, &mut self.values[range.clone()]);
            let mut vector = vec![0.0; self.steady.len()];
            integrate(quadrature, cells.clone(), &self.values, &mut vector);
            first_not_finite(&self.values[range.clone()]).map_or(Ok(vector), |index| Err(points[index]))
        };
        if !datum.uses_t() {
            let vector = integrated(datum).map_err(|x| blame(discretisation.problem(), x, 0.0))?;
            self.steady.iter_mut().zip(vector).for_each(|(sum, value)| *sum += value);
            return Ok(());
        }
        let is_finite = |g: &Formula| discretisation.load_times().all(|t| g.value(Point::default(), t).is_finite());
        let separated = datum.separated().and_then(|terms| {
            terms
                .into_iter()
                .map(|(g, h)| Some((integrated(&h).ok().filter(|_| is_finite(&g))?, g)))
                .collect::<Option<Vec<_>>>()
        });
        match separated {
            Some(terms) => terms.into_iter().for_each(|(vector, g)| {
                self.terms.push(Term { vector, factors: vec![0.0; discretisation.scheme().stages()] });
                self.in_time.push(g);
            }),
            None => self.rest.push((Sampler::new(datum, points), cells)),
        }
        Ok(())
    }

    /// Sets the terms for the step from `start` to `start + tau`.
    pub fn set_step(
        &mut self,
        discretisation: &Discretisation,
        quadrature: &Quadrature,
        start: f64,
        tau: f64,
    ) -> Result<(), Error> {
        let Scheme { load_points, load_factors, .. } = discretisation.scheme();
        let (separated, rest) = self.terms.split_at_mut(self.in_time.len());
        for (term, g) in separated.iter_mut().zip(&self.in_time) {
            term.factors.fill(0.0);
            for (s, factors) in load_points.iter().zip(load_factors) {
                let value = g.value(Point::default(), start + tau * s);
                term.factors.iter_mut().zip(factors).for_each(|(sum, factor)| *sum += factor * value);
            }
        }
        for (term, t) in rest.iter_mut().zip(load_points.iter().map(|s| start + tau * s)) {
            term.vector.fill(0.0);
            for (sampler, cells) in &mut self.rest {
                let range = quadrature.range(cells);
                sampler.sample(t, &mut self.values[range.clone()]);
                if let Some(index) = first_not_finite(&self.values[range.clone()]) {
                    return Err(blame(discretisation.problem(), quadrature.points[range.start + index], t));
                }
                integrate(quadrature, cells.clone(), &self.values, &mut term.vector);
            }
            add_point_sources(discretisation, t, &mut term.vector);
        }
        Ok(())
    }
}

/// Names the datum that makes the load undefined at `x`.
fn blame(problem: &Problem, x: Point, t: f64) -> Error {
    let before = x - problem.shift.unwrap_or(0.0).into();
    let mut suspects: Vec<_> = problem.exact.iter().map(|exact| ("exact", exact, x)).collect();
    suspects.extend([("a", &problem.a, x), ("b", &problem.b, x)]);
    if before.rounded() <= problem.domain[0] {
        suspects.push(("history", &problem.history, before));
    }
    let culprit = suspects.into_iter().find(|(_, datum, x)| !datum.value(*x, t).is_finite());
    culprit.map_or_else(|| problem.not_finite("f", x, t), |(key, _, x)| problem.not_finite(key, x, t))
}

fn add_point_sources(discretisation: &Discretisation, t: f64, load: &mut [f64]) {
    let (Some(flux), mesh) = (&discretisation.problem().kinked_flux, discretisation.mesh()) else { return };
    for &point in &mesh.layer_points()[1..mesh.layer_points().len() - 1] {
        let [before, after] = [-1e-100, 1e-100].map(|side| flux.value(Point::new(point, side), t));
        let node = mesh.locate(point.into()).0;
        load[node * discretisation.k()] += discretisation.weight_at(point.into()) * (before - after);
    }
}

/// Adds (c, v)_β over `cells`, for c given at all points of the quadrature.
pub(crate) fn integrate(quadrature: &Quadrature, cells: Range<usize>, c: &[f64], out: &mut [f64]) {
    fn kernel<const N: usize>(quadrature: &Quadrature, cells: Range<usize>, c: &[f64], out: &mut [f64]) {
        let mut carry = 0.0;
        for cell in cells.clone() {
            let rule = &quadrature.cells[cell];
            let basis = quadrature.tables[rule.table].values.as_chunks::<N>().0;
            let mut sum = Column::ZERO;
            for ((u, weight), c) in
                basis.iter().zip(&quadrature.weights[rule.points.clone()]).zip(&c[rule.points.clone()])
            {
                sum.add(u, weight * c);
            }
            let mut sum = test_values(&sum.values());
            sum[0] += std::mem::replace(&mut carry, sum[N - 1]);
            out[cell * (N - 1)..][..N - 1].iter_mut().zip(sum).for_each(|(out, sum)| *out += sum);
        }
        out[cells.end * (N - 1)] += carry;
    }
    for_degree!(quadrature.k, kernel(quadrature, cells, c, out));
}
