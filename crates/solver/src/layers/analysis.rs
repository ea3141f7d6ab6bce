//! All that is known of a problem before it has a mesh.

use super::Layers;
use super::general::general_layers;
use super::periodic::{decay_rate, is_papers_class, periodic_layers};
use super::points::Points;
use crate::model::{LinearEquation, Model, TermKind};
use crate::{Error, Key, Problem, Survey};
use std::sync::Arc;

/// A feature closer than this share of the domain to a layer point is refined by that point's cells.
const SAME_FEATURE: f64 = 1e-12;

#[derive(Clone, Debug)]
pub(crate) struct Analysis {
    pub model: Arc<Model>,
    /// Its view, where it is plain.
    pub linear: Option<LinearEquation>,
    pub survey: Survey,
    pub alpha: f64,
    pub layers: Layers,
    /// The mesh then has the period of the shift, and the tuned solver applies.
    pub is_papers_class: bool,
}

impl Analysis {
    /// The keys `a`, `b` and `f` get the paper's layers, whatever their values.
    pub fn new(problem: &Problem, equation: LinearEquation, alpha: Option<f64>) -> Result<Self, Error> {
        if equation.is_typed {
            return Self::thorough(equation, alpha);
        }
        let survey = equation.survey()?;
        let alpha = alpha.unwrap_or(decay_rate(&survey));
        let layers = periodic_layers(problem.points()?, problem.eps, 1.0, alpha);
        Ok(Self { model: equation.model.clone(), linear: Some(equation), survey, alpha, layers, is_papers_class: true })
    }

    /// For a problem that is not plain, with what a solution of it has shown.
    pub fn found(model: Arc<Model>, layers: Layers, survey: Survey) -> Self {
        Self { model, linear: None, survey, alpha: decay_rate(&survey), layers, is_papers_class: false }
    }

    /// For the tuned kernel, which is given plain problems only.
    pub fn equation(&self) -> &LinearEquation {
        self.linear.as_ref().expect("the problem is plain")
    }

    /// Whether its layers are those that the equation has, and not only those that the paper's keys ask for.
    pub fn is_thorough(&self) -> bool {
        self.linear.as_ref().is_none_or(|equation| self.is_papers_class == is_papers_class(equation, &self.survey))
    }

    /// With all the layers that the equation and its data have, however it was given.
    pub fn thorough(equation: LinearEquation, alpha: Option<f64>) -> Result<Self, Error> {
        let survey = equation.survey()?;
        let filled = alpha.unwrap_or(decay_rate(&survey));
        let power = if equation.is_typed { eps_power(&equation, equation.eps) } else { 2.0 };
        let is_papers_class = is_papers_class(&equation, &survey);
        let layers = if is_papers_class {
            let period = equation.shifted_terms().next().map(|term| -term.shift);
            let mut inner = equation.layer_points.clone();
            inner.extend(new_features(&equation, [&equation.domain, &inner[..]].concat()).into_iter().map(|(_, x)| x));
            let points = Points::periodic(equation.domain, period, &inner)?;
            periodic_layers(points, survey.min_diffusion.sqrt(), 0.5 * power, filled)
        } else {
            general_layers(&equation, &equation.layer_points, power, alpha)?
        };
        Ok(Self {
            model: equation.model.clone(),
            linear: Some(equation),
            survey,
            alpha: filled,
            layers,
            is_papers_class,
        })
    }
}

/// The power of ε that the diffusion follows, in the middle of the domain.
fn eps_power(equation: &LinearEquation, eps: f64) -> f64 {
    let d = equation.coefficient(TermKind::Diffusion);
    let x = equation.domain[0].midpoint(equation.domain[1]).into();
    let t = equation.end_time.unwrap_or(0.0);
    let power = (d.value(x, t) / d.with_constant("eps", 0.5 * eps).value(x, t)).log2();
    if power.is_finite() { power } else { 0.0 }
}

/// The features of the data that are none of the `known` points, each once.
fn new_features(equation: &LinearEquation, mut known: Vec<f64>) -> Vec<(Key, f64)> {
    let mut found = Vec::new();
    for (key, x) in equation.features_in_space() {
        if known.iter().all(|other| (x - other).abs() > SAME_FEATURE * equation.length()) {
            known.push(x);
            found.push((key, x));
        }
    }
    found
}

impl Problem {
    pub(crate) fn points(&self) -> Result<Points, Error> {
        Points::periodic(self.domain, self.shift, &self.layer_points)
    }

    /// The places inside the domain, other than layer points, where a datum has a jump, kink or spike; with its key.
    /// A typed equation has none, since each of them becomes a layer point.
    pub fn unrefined_features(&self) -> Vec<(Key, f64)> {
        match (self.check().and_then(|()| self.points()), self.equation()) {
            (Ok(points), Ok(equation)) if !equation.is_typed => new_features(&equation, points.all),
            _ => Vec::new(),
        }
    }
}
