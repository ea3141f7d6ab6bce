//! The formulas of a model of mixed order and their derivatives, ready to be evaluated.

use super::cells::Cells;
use super::piecewise::BlockLayout;
use crate::mesh::Tree;
use crate::model::{Argument, Functional, IntegralTerm, JUST_BESIDE, Model};
use crate::{Formula, Mesh, Point};
use layerlab_formula::{Integral, Program};
use std::sync::Arc;

/// The input that stands for t in an integrand, whose own t is the x of its equation.
const TIME: &str = "#t";

/// Some formulas, with their derivatives by their inputs.
#[derive(Debug)]
pub(super) struct WithDerivatives {
    pub values: Program,
    /// Each of `partials`, and then the sizes that were asked for.
    pub slopes: Program,
    /// The derivatives that are not zero: of which formula, and by which input.
    pub partials: Vec<(usize, usize)>,
    /// The first inputs: derivatives of fields, and then constants, which count as further fields.
    pub operands: Vec<Argument>,
}

#[derive(Debug)]
pub(super) struct CompiledIntegral {
    /// In the variable of integration for x, and the outer x for t. Its last input is the time.
    pub integrand: WithDerivatives,
    pub limits: [Formula; 2],
}

#[derive(Debug)]
pub(super) struct CompiledCondition {
    /// Its integrals follow its operands among the inputs.
    pub formula: WithDerivatives,
    pub integrals: Vec<CompiledIntegral>,
    /// What `formula` was made of, and the names of its inputs.
    pub source: Formula,
    pub names: Vec<String>,
}

#[derive(Debug)]
pub(super) struct CompiledSystem {
    pub model: Arc<Model>,
    /// Their integrals follow their operands among the inputs.
    pub equations: WithDerivatives,
    pub integrals: Vec<CompiledIntegral>,
    pub conditions: Vec<CompiledCondition>,
    /// Coarse cells between the origins.
    pub skeleton: Mesh,
    /// The data of the equations that may hide something between samples.
    pub suspects: Vec<usize>,
    /// Of an eigenvalue problem: the distance of the eigenvalue from the next that differs from it.
    pub separation: f64,
}

impl WithDerivatives {
    /// `further` names the inputs after the operands.
    fn new(
        model: &Model,
        formulas: &[Formula],
        sizes: &[Formula],
        mut operands: Vec<Argument>,
        further: &[String],
    ) -> Self {
        let is_used = |name: &str| formulas.iter().chain(sizes).any(|formula| formula.uses_name(name));
        let constants = model.mixed().constants.iter().zip(model.fields.len()..);
        operands.extend(
            constants.filter(|(own, _)| is_used(&own.name)).map(|(own, index)| Argument::value(&own.name, index)),
        );
        let inputs: Vec<String> = operands.iter().map(|own| own.name.clone()).chain(further.iter().cloned()).collect();
        let (mut partials, mut slopes) = (Vec::new(), Vec::new());
        for (output, formula) in formulas.iter().enumerate() {
            for (input, name) in inputs.iter().enumerate() {
                // The past is known.
                if name != TIME && operands.get(input).is_none_or(|own| own.delay == 0.0) && formula.uses_name(name) {
                    partials.push((output, input));
                    slopes.push(formula.derivative_by(name));
                }
            }
        }
        slopes.extend_from_slice(sizes);
        Self { values: Program::new(formulas, &inputs), slopes: Program::new(&slopes, &inputs), partials, operands }
    }
}

impl CompiledIntegral {
    fn all(model: &Model, integrals: &[IntegralTerm]) -> (Vec<Self>, Vec<String>) {
        let compile = |own: &IntegralTerm| {
            let timeless = own.integrand.substitute(&Formula::x(), &Formula::input(TIME));
            let formula = timeless.with_formula(Integral::OUTER, &Formula::t());
            let integrand = WithDerivatives::new(model, &[formula], &[], own.arguments.clone(), &[TIME.into()]);
            (Self { integrand, limits: own.limits.clone() }, own.name.clone())
        };
        integrals.iter().map(compile).unzip()
    }
}

impl CompiledCondition {
    pub fn new(model: &Model, Functional { formula, reads, integrals }: &Functional) -> Self {
        let (integrals, names) = CompiledIntegral::all(model, integrals);
        let operands = reads.iter().map(|read| read.argument.clone()).collect();
        let (source, formula) =
            (formula.clone(), WithDerivatives::new(model, std::slice::from_ref(formula), &[], operands, &names));
        let names = formula.operands.iter().map(|own| own.name.clone()).chain(names).collect();
        Self { formula, integrals, source, names }
    }
}

impl CompiledSystem {
    pub fn new(model: impl Into<Arc<Model>>) -> Self {
        let model = model.into();
        let (formulas, sizes): (Vec<_>, Vec<_>) =
            model.residuals.iter().map(|own| (own.formula.clone(), own.size.clone())).unzip();
        let (integrals, names) = CompiledIntegral::all(&model, &model.mixed().integrals);
        let equations = WithDerivatives::new(&model, &formulas, &sizes, model.arguments.clone(), &names);
        let conditions =
            model.mixed().conditions.iter().map(|own| CompiledCondition::new(&model, &own.functional)).collect();
        let whole = [Point::new(model.domain[0], JUST_BESIDE), Point::new(model.domain[1], -JUST_BESIDE)];
        let data = equations.values.data();
        let suspects = (0..data.len())
            .filter(|&own| data[own].enclosure(whole, [0.0, model.end_time.unwrap_or(0.0)]).hidden != 0.0)
            .collect();
        Self { skeleton: Tree::new(&model).mesh(), equations, integrals, conditions, suspects, separation: 0.0, model }
    }

    pub fn first_layout(&self, k: usize) -> BlockLayout {
        BlockLayout::new(&self.model, Cells::of(&self.skeleton), k)
    }

    /// Whether the factors leave out a part of the Jacobian.
    pub fn is_nonlocal(&self) -> bool {
        !self.integrals.is_empty() || self.model.arguments.iter().any(|argument| argument.shift != 0.0)
    }

    /// x + `shift`, which wraps around in a periodic problem.
    pub fn shifted(&self, x: Point, shift: f64) -> Point {
        let moved = self.skeleton.shifted(x, shift);
        let periods = (moved.distance_from(self.model.domain[0].into()) / self.model.length()).floor();
        if self.model.mixed().is_periodic && periods != 0.0 {
            self.skeleton.shifted(moved, -periods * self.model.length())
        } else {
            moved
        }
    }
}
