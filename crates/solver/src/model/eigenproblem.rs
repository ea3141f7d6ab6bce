//! Whether a model is an eigenvalue problem.

use super::Model;
use super::functional::Functional;
use super::line::Line;
use super::mixed::SideCondition;
use super::residual::Argument;
use crate::numerics::grid;
use crate::{Error, Formula, Key};

/// A homogeneous problem is tried at so many places.
const SAMPLES: usize = 37;

impl Model {
    /// What a mode may settle in the wells of: the data, and for each equation the first constant at which its principal has
    /// no reaction.
    pub fn potentials(&self) -> Vec<Formula> {
        let mut all = self.program(&self.outputs()).data().to_vec();
        for (residual, constant) in
            self.residuals.iter().flat_map(|own| self.mixed().constants.first().map(|constant| (own, &constant.name)))
        {
            let is_value = |own: &&Argument| own.unknown == residual.principal && own.x_order == 0 && own.is_local();
            let Some(reaction) =
                self.arguments.iter().find(is_value).map(|own| residual.formula.derivative_by(&own.name))
            else {
                continue;
            };
            let potential =
                &reaction.with_formula(constant, &Formula::constant(0.0)) / &reaction.derivative_by(constant);
            if reaction.uses_name(constant) && !self.has_inputs(&potential) {
                all.push(potential);
            }
        }
        all
    }

    /// Those of `datum` in a `range`. One that has an infinite end is searched piece by piece, each twice as long as the last.
    pub fn extrema(&self, datum: &Formula, range: [f64; 2]) -> Vec<f64> {
        let centre = 0_f64.clamp(range[0], range[1]);
        let doubling = (3..)
            .map(|power| 2_f64.powi(power))
            .take_while(|&own| own < range[1] - range[0] && self.mixed().is_unbounded.contains(&true));
        let mut edges: Vec<f64> = doubling
            .flat_map(|own| [centre - 1.01 * own, centre + 1.01 * own])
            .filter(|x| (range[0]..range[1]).contains(x))
            .chain(range)
            .collect();
        layerlab_sort::sort(&mut edges);
        edges.windows(2).flat_map(|pair| Line::in_space([pair[0], pair[1]], 0.0).extrema_and_roots(datum).0).collect()
    }

    /// Whether u = 0 is a solution for any value of the first constant.
    pub(super) fn is_homogeneous(&self) -> bool {
        let mixed = self.mixed();
        let mut names: Vec<String> = self.arguments.iter().map(|own| own.name.clone()).collect();
        names.extend(mixed.input_names(&mixed.integrals).skip(1));
        names.extend(mixed.conditions.iter().flat_map(|own| own.functional.input_names()));
        names.extend(mixed.all_integrals().flat_map(|own| &own.arguments).map(|own| own.name.clone()));
        let at_zero = |formula: &Formula| {
            let own = formula
                .with_constant(&mixed.constants[0].name, std::f64::consts::E)
                .with_constant(layerlab_formula::Integral::OUTER, self.domain[0] + self.length() / 3.0);
            names.iter().fold(own, |own, name| own.with_constant(name, 0.0))
        };
        let mut places: Vec<f64> = grid(self.domain, SAMPLES).collect();
        places.extend(self.features_in_space().into_iter().flat_map(|(_, x)| [x.next_down(), x, x.next_up()]));
        let vanishes = |formula: Formula| !places.iter().any(|&x| formula.value(x.into(), 0.0).abs() > 0.0);
        let of_fluxes = self.residuals.iter().flat_map(|own| &own.fluxes).map(|[factor, inner]| factor * inner);
        self.formulas().cloned().chain(of_fluxes).all(|formula| vanishes(at_zero(&formula)))
    }

    pub(super) fn make_eigenproblem(&mut self) -> Result<(), Error> {
        let name = self.mixed().constants[0].name.clone();
        if self.mixed().free_end.is_some()
            || self.formulas().any(|formula| formula.derivative_by(&name).uses_name(&name))
        {
            let reason = format!(
                "is an eigenvalue problem, in which {name} must enter linearly, as lambda does in place of k^2. Or add a \
                 condition that fixes the size of the solution, and a guess"
            );
            return Err(Error::invalid(Key::Equation, reason));
        }
        let functional = Functional { formula: Formula::input(&name), reads: Vec::new(), integrals: Vec::new() };
        self.mixed_mut().conditions.push(SideCondition::new(Key::Mode, functional));
        self.mixed_mut().mode = Some(1);
        Ok(())
    }
}
