//! A system's formulas and their derivatives by what they read, ready to be evaluated at many places.

use super::system::System;
use crate::Formula;
use layerlab_formula::Program;

/// What the two programs give, in this order:
///
/// - `values`: each residual; then the factor and the inner part of each flux.
/// - `slopes`: the size of each residual; then each of `partials`.
#[derive(Debug)]
pub(crate) struct CompiledModel {
    pub system: System,
    pub values: Program,
    pub slopes: Program,
    /// The equation of each flux.
    pub fluxes: Vec<usize>,
    /// The derivatives that are not zero: of which output of `values`, and by which read.
    pub partials: Vec<(usize, usize)>,
    /// About the operations at one place: for the values, and for the data, which are sampled once for each time.
    pub cost: f64,
    pub cost_of_data: f64,
}

impl CompiledModel {
    pub fn new(system: System) -> Self {
        let names: Vec<String> = system.reads.iter().map(|read| read.name.clone()).collect();
        let mut values: Vec<Formula> = system.balances.iter().map(|balance| balance.residual.clone()).collect();
        let mut slopes: Vec<Formula> = system.balances.iter().map(|balance| balance.size.clone()).collect();
        let mut fluxes = Vec::new();
        for (equation, balance) in system.balances.iter().enumerate() {
            values.extend_from_slice(balance.fluxes.as_flattened());
            fluxes.extend(balance.fluxes.iter().map(|_| equation));
        }
        let mut partials = Vec::new();
        for (output, formula) in values.iter().enumerate() {
            for (index, read) in system.reads.iter().enumerate() {
                // The past is known.
                if read.delay == 0.0 && formula.uses_name(&read.name) {
                    partials.push((output, index));
                    slopes.push(formula.derivative_by(&read.name));
                }
            }
        }
        let [values, slopes] = [values, slopes].map(|formulas| Program::new(&formulas, &names));
        let cost_of_data = values.data().iter().map(Formula::size).sum::<usize>() as f64;
        Self { cost: values.size() as f64, cost_of_data, values, slopes, system, fluxes, partials }
    }

    pub fn unknowns(&self) -> usize {
        self.system.unknowns.len()
    }

    /// Whether an equation leaves out its row at an end. It does so where its flux there would only give the slope of
    /// its principal, and nothing else reads that slope. The row would be singular where the diffusion vanishes.
    pub fn is_slope_idle(&self, end: usize, equation: usize) -> bool {
        let System { balances, reads, ties, .. } = &self.system;
        let unknown = balances[equation].principal;
        let slope = reads.iter().find(|read| read.unknown == unknown && read.x_order == 1 && read.is_local());
        let is_read = |other: usize| slope.is_some_and(|slope| balances[other].fluxes_read(slope));
        let is_own = (0..balances.len()).all(|other| is_read(other) == (other == equation));
        is_own && ties[end].iter().all(|tie| tie.factors[unknown][1].is_zero())
    }
}
