//! How much a stationary problem magnifies a small change. Two solves of an ill-conditioned problem can agree and
//! both be wrong, and two solves of one with many solutions can pick the same.

use super::stepper::LinearStepper;
use crate::Error;
use crate::fem::element::values;
use crate::model::TermKind;
use crate::numerics::{largest, quasi_random};

/// What round-off does to the solution that `solved` holds: the response to one rounding error in each term of each
/// equation. They are given the sign of u, as an error in a coefficient would have, and then signs with no pattern.
pub(crate) fn round_off(solved: &mut LinearStepper) -> Result<f64, Error> {
    let u = solved.stages.state();
    let k = solved.discretisation().k();
    let mut sizes = vec![0.0; u.len()];
    solved.operator().add_sizes(k, u, &mut sizes);
    let alike = sizes.iter().enumerate().map(|(slot, size)| if slot % k == 0 { size.copysign(u[slot]) } else { 0.0 });
    let mixed = sizes.iter().enumerate().map(|(slot, size)| size * quasi_random(slot));
    let loads: [Vec<f64>; 2] = [alike.collect(), mixed.collect()];
    let mut sum = 0.0;
    for load in loads {
        sum += largest(&solved.respond(&load)?);
    }
    Ok(f64::EPSILON * sum)
}

/// The size of the response to a source that is as large as the terms would be for u = 1. It is about 1 where a
/// maximum principle holds. The source has no symmetry, so it stirs up any solution of the homogeneous problem.
pub(crate) fn amplification(solved: &mut LinearStepper) -> Result<f64, Error> {
    let discretisation = solved.discretisation().clone();
    let equation = discretisation.equation();
    let mesh = discretisation.mesh();
    let length = equation.length();
    let k = discretisation.k();
    let middle = values(k, 0.5)[1];
    let mut load = vec![0.0; discretisation.space().numbering.size()];
    for cell in 0..mesh.cells() {
        let x = mesh.nodes()[cell].moved(0.5 * mesh.width(cell));
        let mut height = 0.0;
        for term in &equation.terms {
            height += term.coefficient.value(x, 0.0).abs()
                / match term.kind {
                    TermKind::Rate => f64::INFINITY,
                    TermKind::Reaction => 1.0,
                    TermKind::Convection => length,
                    TermKind::Diffusion => length * length,
                };
        }
        let share = x.distance_from(equation.domain[0].into()) / length;
        let mass = height * (0.5 + 0.5 * share).powi(2) * mesh.width(cell);
        // Of the bubbles, only the first has an integral: two thirds of its middle value.
        load[cell * k] += 0.5 * mass;
        load[cell * k + 1] += 2.0 / 3.0 * middle * mass;
        load[(cell + 1) * k] += 0.5 * mass;
    }
    let response: Vec<f64> = solved.respond(&load)?.into_iter().step_by(k).collect();
    Ok(largest(&response))
}
