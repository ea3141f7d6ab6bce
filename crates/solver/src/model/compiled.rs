//! A model's residuals and their derivatives by their arguments, ready to be evaluated at many places.

use super::Model;
use super::residual::{Argument, Residual};
use crate::Formula;
use layerlab_formula::Program;
use std::sync::Arc;

/// What the two programs give, in this order:
///
/// - `values`: each residual; then the factor and the inner part of each flux.
/// - `slopes`: the size of each residual; then each of `partials`.
#[derive(Debug)]
pub(crate) struct CompiledModel {
    pub model: Arc<Model>,
    pub values: Program,
    pub slopes: Program,
    /// In time: the functions g of the arguments at whose zero a residual jumps, where they are affine. All programs have
    /// a further input for each, which is added to it, and so can hold it on one side.
    pub switches: Option<Program>,
    pub switch_count: usize,
    /// The equation of each flux.
    pub fluxes: Vec<usize>,
    /// The derivatives that are not zero: of which output of `values`, and by which argument.
    pub partials: Vec<(usize, usize)>,
    /// Whether one of those depends on t.
    pub slopes_vary: bool,
    /// About the operations at one place: for the values, and for the data, which are sampled once for each time.
    pub cost: f64,
    pub cost_of_data: f64,
}

impl CompiledModel {
    pub fn new(model: impl Into<Arc<Model>>) -> Self {
        let model = model.into();
        let mut switches = Vec::new();
        let mut values = model.outputs();
        if model.end_time.is_some() {
            values = values
                .iter()
                .map(|own| own.with_offset_switches(&mut |g| model.offset_for(g, &mut switches)))
                .collect();
        }
        let mut slopes: Vec<Formula> = model.residuals.iter().map(|residual| residual.size.clone()).collect();
        let of_equation = |(equation, residual): (usize, &Residual)| vec![equation; residual.fluxes.len()];
        let fluxes = model.residuals.iter().enumerate().flat_map(of_equation).collect();
        let mut partials = Vec::new();
        for (output, formula) in values.iter().enumerate() {
            for (index, argument) in model.arguments.iter().enumerate() {
                // The past is known.
                if argument.delay == 0.0 && formula.uses_name(&argument.name) {
                    partials.push((output, index));
                    slopes.push(formula.derivative_by(&argument.name));
                }
            }
        }
        let slopes_vary = slopes[model.residuals.len()..].iter().any(Formula::uses_t);
        let names = model.arguments.iter().map(|argument| argument.name.clone());
        let inputs: Vec<String> = names.chain((0..switches.len()).map(offset_name)).collect();
        let [values, slopes] = [values, slopes].map(|formulas| Program::new(&formulas, &inputs));
        let switch_count = switches.len();
        let switches = (switch_count > 0).then(|| Program::new(&switches, &inputs));
        let cost_of_data = values.data().iter().map(Formula::size).sum::<usize>() as f64;
        Self {
            cost: values.size() as f64,
            cost_of_data,
            values,
            slopes,
            switches,
            switch_count,
            slopes_vary,
            model,
            fluxes,
            partials,
        }
    }

    pub fn unknowns(&self) -> usize {
        self.model.fields.len()
    }

    /// Whether an equation leaves out its row at an end. It does so where its flux there would only give the slope of
    /// its principal, and nothing else reads that slope. The row would be singular where the diffusion vanishes.
    pub fn is_slope_idle(&self, end: usize, equation: usize) -> bool {
        let Model { residuals, arguments, .. } = &*self.model;
        let unknown = residuals[equation].principal;
        let slope = arguments
            .iter()
            .find(|argument| argument.unknown == unknown && argument.x_order == 1 && argument.is_local());
        let is_read = |other: usize| slope.is_some_and(|slope| residuals[other].fluxes_use(slope));
        let is_own = (0..residuals.len()).all(|other| is_read(other) == (other == equation));
        is_own && self.model.conditions_at(end).all(|condition| condition.factor(unknown, 1).is_zero())
    }
}

/// No name that can be typed has this form.
fn offset_name(switch: usize) -> String {
    format!("#{switch}")
}

impl Model {
    /// The input that is added to the switch `g`, which joins those that are `known`. Samples of g only tell its sign
    /// between them if it is affine in the arguments, with constant factors.
    fn offset_for(&self, g: Formula, known: &mut Vec<Formula>) -> Option<Formula> {
        let has_arguments = |own: &Formula| self.arguments.iter().any(|argument| own.uses_name(&argument.name));
        let is_affine = || {
            let has_constant_factor = |argument: &Argument| !has_arguments(&g.derivative_by(&argument.name));
            self.arguments.iter().all(has_constant_factor) && !g.switches().iter().any(has_arguments)
        };
        if g.uses_x() || g.uses_t() || !has_arguments(&g) || !is_affine() {
            return None;
        }
        let index = known.iter().position(|own| *own == g).unwrap_or(known.len());
        if index == known.len() {
            known.push(g);
        }
        Some(Formula::input(&offset_name(index)))
    }
    /// Each residual; then the factor and the inner part of each flux.
    pub(super) fn outputs(&self) -> Vec<Formula> {
        let fluxes = self.residuals.iter().flat_map(|residual| residual.fluxes.as_flattened());
        self.residuals.iter().map(|residual| &residual.formula).chain(fluxes).cloned().collect()
    }

    /// With the arguments as its inputs, and then any unknown constants and integrals.
    pub fn program(&self, outputs: &[Formula]) -> Program {
        let further = self.mixed.iter().flat_map(|mixed| mixed.input_names(&mixed.integrals));
        Program::new(
            outputs,
            &self.arguments.iter().map(|argument| argument.name.clone()).chain(further).collect::<Vec<_>>(),
        )
    }
}
