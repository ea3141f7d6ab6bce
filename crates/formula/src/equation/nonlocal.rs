//! The integrals and point sources of a residual.

use super::residual::{DUMMY, Expander, MARK, Site, dummy};
use super::{Integral, Place, Read};
use crate::builder::Builder;
use crate::function::Function;
use crate::tree::{Id, Node, Op};
use crate::{Formula, ParseError};

const MAX_INTEGRALS: usize = 8;

pub(super) const OVER_TIME: &str = "integrals over time are not solved yet, where there are both x and t";

impl Expander<'_> {
    /// The input for the integral at the node `id`, of `integrand` by the typed `variable`.
    pub(super) fn integral(
        &mut self,
        id: Id,
        integrand: Formula,
        variable: &Node,
        limits: [Formula; 2],
    ) -> Result<Formula, ParseError> {
        let notation = &self.equation.tree.notation;
        let name = if let Node::Dummy(name) = variable { name } else { notation.variables.space() };
        if (notation.has_time && name == notation.variables.time()) || limits.iter().any(Formula::uses_t) {
            return Err(self.error(id, OVER_TIME));
        }
        if limits.iter().any(Formula::has_inputs) {
            return Err(self.error(id, "a limit may hold x, constants and inf, but no unknown and no integral"));
        }
        if self.integrals.len() == MAX_INTEGRALS {
            return Err(self.error(id, format!("an equation may have at most {MAX_INTEGRALS} integrals")));
        }
        if self.fluxes.iter().any(|(mark, inner)| inner.may_jump() && integrand.uses_name(mark)) {
            return Err(self.error(id, "the derivative of a jump cannot stand under an integral"));
        }
        let mut integrand = self.unmarked(integrand);
        let place = (*variable != Node::X).then(dummy);
        if place.is_some() {
            let outer = integrand.substitute(&Formula::input(Integral::OUTER), &Formula::t());
            integrand = outer.with_formula(DUMMY, &Formula::x());
        }
        let span = self.equation.span_of(id);
        let mut reads = Vec::new();
        for (read, _) in self.reads_of(&integrand) {
            if read.place != place || read.x != Place::Shifted(0.0) {
                let unknown = &self.equation.tree.unknowns[read.unknown];
                let message = format!(
                    "under this integral {unknown} must be read at the variable of integration: write \
                     {unknown}({name}), and put any other value of {unknown} before the integral"
                );
                return Err(self.error(id, message));
            }
            let plain = Site { t: read.t, ..Site::HERE }.read(read.unknown, [read.x_order, read.t_order]);
            integrand = integrand.with_formula(&read.name, &Formula::input(&plain.name));
            reads.push(Read { span: span.clone(), ..plain });
        }
        let name = format!("{MARK}integral {}", self.integrals.len());
        let input = Formula::input(&name);
        self.integrals.push(Integral { name, integrand, reads, limits, span });
        Ok(input)
    }

    /// δ(g) for an affine g is the derivative of the step at its root, over |g′|.
    pub(super) fn point_source(&mut self, id: Id, argument: &Formula) -> Result<Formula, ParseError> {
        if argument.uses_t() {
            return Err(self.error(id, "a point source must be at a fixed place; one in time is not solved yet"));
        }
        let slope = argument.derivative_x();
        let is_affine =
            !argument.has_inputs() && !slope.uses_x() && argument.switches().iter().all(|own| !own.uses_x());
        if !is_affine || !slope.value(0.0.into(), 0.0).is_normal() {
            let x = self.equation.tree.notation.variables.space();
            return Err(
                self.error(id, format!("the argument of a point source must be linear in {x}: dirac({x} - 0.5)"))
            );
        }
        let mut builder = Builder::default();
        let [argument, slope] = [argument, &slope].map(|part| builder.import(part));
        let distance = builder.simplified(Op::Div, argument, slope);
        let step = builder.push(Node::Call(Function::Heaviside, distance));
        let scale = if builder.is(slope, 1.0) { slope } else { builder.push(Node::Call(Function::Abs, slope)) };
        Ok(&self.flux(builder.finish(step)) / &builder.finish(scale))
    }
}
