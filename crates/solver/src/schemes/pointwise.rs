//! The parts of the weak form that act at single nodes: Neumann and Robin ends, and the jumps of a flux.
//!
//! Integration by parts leaves −n·d·u′·βv at an end with the outward direction n, and the condition gives u′.

use crate::equation::{Condition, Equation, JUST_BESIDE, Jump, Kind};
use crate::space::Space;
use crate::{Error, Formula, Point};

fn has_free_end(equation: &Equation) -> bool {
    !equation.conditions.iter().all(Condition::is_dirichlet)
}

pub(super) fn has_reactions(equation: &Equation) -> bool {
    has_free_end(equation) || !equation.point_reactions.is_empty()
}

pub(super) fn has_sources(equation: &Equation) -> bool {
    has_free_end(equation) || !equation.point_sources.is_empty()
}

/// Each node with its mass, weighted: from `jumps`, and from the `part` of a condition.
fn masses(
    equation: &Equation,
    space: &Space,
    jumps: &[Jump],
    part: fn(&Condition) -> &Formula,
    t: f64,
) -> Result<Vec<(usize, f64)>, Error> {
    let mut masses = Vec::new();
    let mut add = |key, x: Point, node: usize, mass: f64| {
        masses.push((node, space.beta.value(x) * mass));
        if mass.is_finite() { Ok(()) } else { Err(equation.not_finite(key, x, t)) }
    };
    for jump in jumps {
        for (x, node) in space.inner_layer_points() {
            add(equation.source_key(), x, node, jump.mass_at(x, t))?;
        }
    }
    for (condition, (node, outward)) in equation.conditions.iter().zip([(0, -1.0), (space.mesh.cells(), 1.0)]) {
        if !condition.is_dirichlet() {
            let x = Point::from(condition.x);
            let d = equation.coefficient(Kind::Diffusion).value(x.moved(-outward * JUST_BESIDE), t);
            add(condition.key, x, node, outward * d * part(condition).value(x, t) / condition.on_slope.value(x, t))?;
        }
    }
    Ok(masses)
}

/// Adds mass·u·v to the cell matrices.
pub(super) fn add_reactions(equation: &Equation, space: &Space, t: f64, matrices: &mut [f64]) -> Result<(), Error> {
    let n = space.numbering.k + 1;
    for (node, mass) in masses(equation, space, &equation.point_reactions, |condition| &condition.on_value, t)? {
        if node < space.mesh.cells() {
            matrices[node * n * n] += mass;
        } else {
            // At the right end of a cell, u is the sum of the first and the last coefficient.
            let last = &mut matrices[(node - 1) * n * n..];
            last[n - 1] += mass;
            last[n * n - 1] += mass;
        }
    }
    Ok(())
}

pub(super) fn add_sources(equation: &Equation, space: &Space, t: f64, load: &mut [f64]) -> Result<(), Error> {
    for (node, mass) in masses(equation, space, &equation.point_sources, |condition| &condition.data, t)? {
        load[space.numbering.node(node)] += mass;
    }
    Ok(())
}
