//! The load F(v) at the stages of a step, as a short sum of vectors: the source, less what shifted terms read beyond
//! the domain. Data of the form Σ g(t)·h(x) are integrated once; only the rest is integrated again as time passes.

use super::overlap::Pieces;
use super::window::SAMPLES;
use super::{pointwise, window};
use crate::fem::{LoadRule, Quadrature, Space};
use crate::model::LinearEquation;
use crate::numerics::{add_multiple, first_not_finite};
use crate::{Error, Formula, Point};
use layerlab_formula::Sampler;
use std::sync::Arc;

/// A window is first tried with so many steps. It must take the place of so many integrations for each of its own.
const STEPS_IN_A_WINDOW: usize = 64;
const LEAST_SAVING: usize = 3;

/// A vector, and its factor at each stage.
#[derive(Clone, Debug)]
pub(crate) struct LoadTerm {
    pub vector: Vec<f64>,
    pub factors: Vec<f64>,
}

pub(crate) struct Load {
    /// The part that does not depend on time.
    pub steady: Vec<f64>,
    /// First the separated terms; then, if anything is left, that rest at each point of the rule or sample
    /// of the window.
    pub terms: Vec<LoadTerm>,
    rule: LoadRule,
    /// g of each separated term.
    in_time: Vec<Formula>,
    rest: Vec<Source>,
    values: Vec<f64>,
    /// The times over which the rest is a polynomial, and the steps that the next window is to hold.
    window: Option<[f64; 2]>,
    steps_in_a_window: usize,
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
    formula: Formula,
    sampler: Sampler,
    region: Region,
}

impl Source {
    fn new(quadrature: &Quadrature, formula: &Formula, region: Region) -> Self {
        Self { formula: formula.clone(), sampler: Sampler::new(formula, region.points(quadrature)), region }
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
        equation: &LinearEquation,
        space: &Space,
        quadrature: &Quadrature,
        data: Vec<(Formula, Region)>,
        rule: &LoadRule,
        times: impl Iterator<Item = f64> + Clone,
    ) -> Result<Self, Error> {
        let mut load = Self {
            steady: vec![0.0; space.numbering.size()],
            terms: Vec::new(),
            rule: rule.clone(),
            in_time: Vec::new(),
            rest: Vec::new(),
            values: Vec::new(),
            window: None,
            // Adapted steps are few, and their estimate counts on each stage reading the data.
            steps_in_a_window: if space.is_adapted || pointwise::has_sources(equation) { 0 } else { STEPS_IN_A_WINDOW },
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

    fn keep_terms_for_the_rest(&mut self, count: usize) {
        let blank =
            || LoadTerm { vector: vec![0.0; self.steady.len()], factors: vec![0.0; self.rule.factors[0].len()] };
        self.terms.resize_with(self.in_time.len() + count, blank);
    }

    /// Samples the rest over the steps from `start` on, if it is a polynomial over enough of them.
    fn open_window(
        &mut self,
        equation: &LinearEquation,
        quadrature: &Quadrature,
        start: f64,
        tau: f64,
    ) -> Option<[f64; 2]> {
        let end = equation.end_time.filter(|_| !self.rest.is_empty())?;
        loop {
            // A little more, so that the last step lies within it however its end was rounded.
            let length = (self.steps_in_a_window as f64 * tau).min(end - start) * (1.0 + 1e-12);
            let range = [start, start + length];
            let hides = |own: &Source| own.formula.enclosure(equation.domain.map(Point::from), range).hidden != 0.0;
            let replaced = length / tau * self.rule.points.len() as f64;
            if replaced < (LEAST_SAVING * SAMPLES) as f64 || self.rest.iter().any(hides) {
                return None;
            }
            self.keep_terms_for_the_rest(SAMPLES);
            let terms = &mut self.terms[self.in_time.len()..];
            let mut is_finite = true;
            for (term, t) in terms.iter_mut().zip(window::sample_times(range)) {
                term.vector.fill(0.0);
                for source in &mut self.rest {
                    is_finite &= source.add(quadrature, t, &mut self.values, &mut term.vector).is_ok();
                }
            }
            let samples: Vec<&[f64]> = terms.iter().map(|term| &term.vector[..]).collect();
            if is_finite && window::is_resolved(&samples, quadrature.k) {
                return Some(range);
            }
            self.steps_in_a_window /= 2;
        }
    }

    /// Sets the terms for the step from `start` to `start + tau`.
    pub(super) fn set_step(
        &mut self,
        equation: &LinearEquation,
        space: &Space,
        quadrature: &Quadrature,
        start: f64,
        tau: f64,
    ) -> Result<(), Error> {
        if !self.window.is_some_and(|[from, to]| from <= start && start + tau <= to) {
            self.window = self.open_window(equation, quadrature, start, tau);
        }
        if self.window.is_none() && (!self.rest.is_empty() || pointwise::has_sources(equation)) {
            self.keep_terms_for_the_rest(self.rule.points.len());
        }
        let times = self.rule.points.iter().map(|s| start + tau * s);
        let (separated, rest) = self.terms.split_at_mut(self.in_time.len());
        for (term, g) in separated.iter_mut().zip(&self.in_time) {
            term.factors.fill(0.0);
            for (t, factors) in times.clone().zip(&self.rule.factors) {
                add_multiple(&mut term.factors, g.value(Point::default(), t), factors);
            }
        }
        if let Some(samples) = self.window.map(window::sample_times) {
            for term in rest.iter_mut() {
                term.factors.fill(0.0);
            }
            for (t, factors) in times.zip(&self.rule.factors) {
                for (term, share) in rest.iter_mut().zip(window::shares(&samples, t)) {
                    add_multiple(&mut term.factors, share, factors);
                }
            }
            return Ok(());
        }
        for ((term, t), factors) in rest.iter_mut().zip(times).zip(&self.rule.factors) {
            term.factors.clone_from(factors);
            term.vector.fill(0.0);
            for source in &mut self.rest {
                source.add(quadrature, t, &mut self.values, &mut term.vector).map_err(|x| equation.blame(x, t))?;
            }
            pointwise::add_sources(equation, space, t, &mut term.vector)?;
        }
        Ok(())
    }
}
