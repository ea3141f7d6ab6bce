//! The load F(v) at the stages of a step, as a short sum of vectors: the source, less what shifted terms read beyond
//! the domain. Data of the form Σ g(t)·h(x) are integrated once; only the rest is integrated in every step.

use super::overlap::Pieces;
use super::pointwise;
use crate::equation::Equation;
use crate::numerics::{add_multiple, first_not_finite};
use crate::space::{Quadrature, Space};
use crate::{Error, Formula, Point};
use layerlab_formula::Sampler;
use std::sync::Arc;

/// Where in a step the load is read, and what each of these values adds to each stage.
#[derive(Clone, Debug)]
pub(crate) struct LoadRule {
    pub points: Vec<f64>,
    pub factors: Vec<Vec<f64>>,
}

/// A vector, and its factor at each stage.
#[derive(Clone, Debug)]
pub(crate) struct LoadTerm {
    pub vector: Vec<f64>,
    pub factors: Vec<f64>,
}

pub(crate) struct Load {
    /// The part that does not depend on time.
    pub steady: Vec<f64>,
    /// First the separated terms; then, if anything is left, that rest at each point of the rule.
    pub terms: Vec<LoadTerm>,
    rule: LoadRule,
    /// g of each separated term.
    in_time: Vec<Formula>,
    rest: Vec<Source>,
    values: Vec<f64>,
}

/// Where a datum acts.
#[derive(Clone)]
pub(super) enum Region {
    /// So many cells, from the first on.
    Cells(usize),
    Pieces(Arc<Pieces>),
}

impl Region {
    fn points<'a>(&'a self, quadrature: &'a Quadrature) -> &'a [Point] {
        match self {
            Self::Cells(cells) => &quadrature.points[quadrature.range(&(0..*cells))],
            Self::Pieces(pieces) => &pieces.points,
        }
    }
}

/// A formula, prepared for the points of a region.
struct Source {
    sampler: Sampler,
    region: Region,
}

impl Source {
    fn new(quadrature: &Quadrature, formula: &Formula, region: Region) -> Self {
        Self { sampler: Sampler::new(formula, region.points(quadrature)), region }
    }

    /// Adds its integrals at time `t` to `load`, or gives a place at which it is not finite.
    fn add(&mut self, quadrature: &Quadrature, t: f64, values: &mut Vec<f64>, load: &mut [f64]) -> Result<(), Point> {
        let points = self.region.points(quadrature);
        values.resize(values.len().max(points.len()), 0.0);
        let values = &mut values[..points.len()];
        self.sampler.sample(t, values);
        if let Some(index) = first_not_finite(values) {
            return Err(points[index]);
        }
        match &self.region {
            Region::Cells(cells) => quadrature.integrate(0..*cells, values, load),
            Region::Pieces(pieces) => pieces.integrate(values, load),
        }
        Ok(())
    }
}

impl Load {
    pub(super) fn new(
        equation: &Equation,
        space: &Space,
        quadrature: &Quadrature,
        data: Vec<(Formula, Region)>,
        rule: &LoadRule,
        times: impl Iterator<Item = f64> + Clone,
    ) -> Result<Self, Error> {
        let zeros = vec![0.0; space.numbering.size()];
        let mut load = Self {
            steady: zeros.clone(),
            terms: Vec::new(),
            rule: rule.clone(),
            in_time: Vec::new(),
            rest: Vec::new(),
            values: Vec::new(),
        };
        for (datum, region) in data.into_iter().filter(|(datum, _)| !datum.is_zero()) {
            if !datum.uses_t() {
                let mut source = Source::new(quadrature, &datum, region);
                source.add(quadrature, 0.0, &mut load.values, &mut load.steady).map_err(|x| equation.blame(x, 0.0))?;
            } else if let Some(products) = load.separated(quadrature, &datum, &region, times.clone()) {
                for (g, vector) in products {
                    load.terms.push(LoadTerm { vector, factors: vec![0.0; rule.factors[0].len()] });
                    load.in_time.push(g);
                }
            } else {
                load.rest.push(Source::new(quadrature, &datum, region));
            }
        }
        if !load.rest.is_empty() || pointwise::has_sources(equation) {
            for factors in &rule.factors {
                load.terms.push(LoadTerm { vector: zeros.clone(), factors: factors.clone() });
            }
        }
        Ok(load)
    }

    /// Each g with the integrals of its h, where `datum` is Σ g(t)·h(x) and all of these are finite.
    fn separated(
        &mut self,
        quadrature: &Quadrature,
        datum: &Formula,
        region: &Region,
        times: impl Iterator<Item = f64> + Clone,
    ) -> Option<Vec<(Formula, Vec<f64>)>> {
        let mut products = Vec::new();
        for (g, h) in datum.separated()? {
            let mut vector = vec![0.0; self.steady.len()];
            Source::new(quadrature, &h, region.clone()).add(quadrature, 0.0, &mut self.values, &mut vector).ok()?;
            if !times.clone().all(|t| g.value(Point::default(), t).is_finite()) {
                return None;
            }
            products.push((g, vector));
        }
        Some(products)
    }

    /// Sets the terms for the step from `start` to `start + tau`.
    pub(super) fn set_step(
        &mut self,
        equation: &Equation,
        space: &Space,
        quadrature: &Quadrature,
        start: f64,
        tau: f64,
    ) -> Result<(), Error> {
        let times = self.rule.points.iter().map(|s| start + tau * s);
        let (separated, rest) = self.terms.split_at_mut(self.in_time.len());
        for (term, g) in separated.iter_mut().zip(&self.in_time) {
            term.factors.fill(0.0);
            for (t, factors) in times.clone().zip(&self.rule.factors) {
                add_multiple(&mut term.factors, g.value(Point::default(), t), factors);
            }
        }
        for (term, t) in rest.iter_mut().zip(times) {
            term.vector.fill(0.0);
            for source in &mut self.rest {
                source.add(quadrature, t, &mut self.values, &mut term.vector).map_err(|x| equation.blame(x, t))?;
            }
            pointwise::add_sources(equation, space, t, &mut term.vector)?;
        }
        Ok(())
    }
}
