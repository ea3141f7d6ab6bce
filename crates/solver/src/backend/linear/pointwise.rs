//! The parts of the weak form that act at single nodes: Neumann and Robin ends, and the jumps of a flux.
//!
//! At such a node the outward fluxes of its cells balance a mass and a source: Σ n·d·u′ + mass·u = source. Integration
//! by parts leaves just those fluxes, so the weak form holds the balance once, tested with βv.
//!
//! Where a flow starts, once is too little. The balance then is all that fixes u, and it has the weight d against the
//! c·h of the cells beside it: the level of U drifts by 1/d, and steps in time blow up. There it is added many times.

use crate::fem::{CellCoupling, Operator, Space, element};
use crate::model::{BoundaryCondition, JUST_BESIDE, LinearEquation, TermKind};
use crate::{Error, Point};

/// The added balance outweighs the cells' own equation by this factor, and so takes its place.
const OUTWEIGHS: f64 = 1e4;

fn has_free_end(equation: &LinearEquation) -> bool {
    !equation.conditions.iter().all(BoundaryCondition::is_dirichlet)
}

pub(super) fn has_reactions(equation: &LinearEquation) -> bool {
    has_free_end(equation) || !equation.point_reactions().is_empty() || equation.flow_may_jump()
}

pub(super) fn has_sources(equation: &LinearEquation) -> bool {
    has_free_end(equation) || !equation.point_sources().is_empty()
}

/// The balance at one node, weighted with β.
struct NodeBalance {
    node: usize,
    mass: f64,
    source: f64,
    /// For the cell before the node and the one after it, where there is one: n·d/h.
    fluxes: [Option<f64>; 2],
    /// How many times it is added, beyond the once of the weak form.
    repeats: f64,
}

impl NodeBalance {
    fn new(equation: &LinearEquation, space: &Space, x: Point, node: usize, [mass, source]: [f64; 2], t: f64) -> Self {
        let diffusion = equation.coefficient(TermKind::Diffusion);
        let beta = space.beta.value(x);
        let mut fluxes = [None; 2];
        let mut width = 0.0_f64;
        for (flux, (cell, outward)) in fluxes.iter_mut().zip([(node.wrapping_sub(1), 1.0), (node, -1.0)]) {
            if cell < space.mesh.cells() {
                *flux =
                    Some(beta * outward * diffusion.value(x.moved(-outward * JUST_BESIDE), t) / space.mesh.width(cell));
                width = width.max(space.mesh.width(cell));
            }
        }
        let repeats = match equation.flow_from(x.rounded(), t) {
            // A mass of half the flow holds u by itself, and cells that resolve d/c feel the balance.
            Some(flow) if mass < 0.5 * flow.speed && width > space.numbering.k as f64 * flow.reach_upstream => {
                OUTWEIGHS * width / flow.reach_upstream
            }
            _ => 0.0,
        };
        Self { node, mass: beta * mass, source: beta * source, fluxes, repeats }
    }
}

fn balances(equation: &LinearEquation, space: &Space, t: f64) -> Result<Vec<NodeBalance>, Error> {
    let mut balances = Vec::new();
    let mut add = |key, x: Point, node: usize, parts: [f64; 2]| {
        balances.push(NodeBalance::new(equation, space, x, node, parts, t));
        if parts.iter().all(|part| part.is_finite()) { Ok(()) } else { Err(equation.not_finite(key, x, t)) }
    };
    if !equation.point_reactions().is_empty() || !equation.point_sources().is_empty() || equation.flow_may_jump() {
        for (x, node) in space.inner_layer_points() {
            let jumps = [equation.point_reactions(), equation.point_sources()];
            add(equation.source_key(), x, node, jumps.map(|jumps| jumps.iter().map(|jump| jump.mass_at(x, t)).sum()))?;
        }
    }
    for (condition, (node, outward)) in equation.conditions.iter().zip([(0, -1.0), (space.mesh.cells(), 1.0)]) {
        if !condition.is_dirichlet() {
            let x = Point::from(condition.x);
            let d = equation.coefficient(TermKind::Diffusion).value(x.moved(-outward * JUST_BESIDE), t);
            let factor = outward * d / condition.on_slope().value(x, t);
            add(condition.key, x, node, [condition.on_value(), &condition.data].map(|part| factor * part.value(x, t)))?;
        }
    }
    Ok(balances)
}

/// Adds the masses, and the repeated balances, to an operator that has its cell matrices.
pub(super) fn add_reactions(
    equation: &LinearEquation,
    space: &Space,
    t: f64,
    operator: &mut Operator,
) -> Result<(), Error> {
    if !has_reactions(equation) {
        return Ok(());
    }
    let k = space.numbering.k;
    let size = (k + 1).pow(2);
    for NodeBalance { node, mass, fluxes, repeats, .. } in balances(equation, space, t)? {
        // The node's test function is taken in the cell after it, where there is one. `s` is the node's place in that.
        let (cell, test, s, flux) = match fluxes {
            [_, Some(after)] => (node, 0, 0.0, after),
            [before, None] => (node - 1, k, 1.0, before.unwrap_or(0.0)),
        };
        let own = &mut operator.local[cell * size..][..size];
        add_to_row(own, k, test, (1.0 + repeats) * mass, &element::values(k, s));
        add_to_row(own, k, test, repeats * flux, &element::slopes(k, s));
        // Also with no repeats, since the operators at all times must have the same pairs.
        if let [Some(before), Some(_)] = fluxes
            && equation.flow_may_jump()
        {
            let mut matrix = vec![0.0; size];
            add_to_row(&mut matrix, k, test, repeats * before, &element::slopes(k, 1.0));
            operator.pairs.push(CellCoupling { test: cell, trial: cell - 1 });
            operator.overlaps.extend(matrix);
        }
    }
    Ok(())
}

fn add_to_row(matrix: &mut [f64], k: usize, test: usize, factor: f64, trials: &element::Local) {
    for (column, trial) in matrix.chunks_exact_mut(k + 1).zip(trials) {
        column[test] += factor * trial;
    }
}

pub(super) fn add_sources(equation: &LinearEquation, space: &Space, t: f64, load: &mut [f64]) -> Result<(), Error> {
    if has_sources(equation) {
        for NodeBalance { node, source, repeats, .. } in balances(equation, space, t)? {
            load[space.numbering.node(node)] += (1.0 + repeats) * source;
        }
    }
    Ok(())
}
