//! The greatest distance of any solution from an adapted one.

use super::round::Round;
use crate::{Discretisation, Error, Point, Probe, Steps};

/// Of each of the two solutions, at most so many cells and steps are looked at. The adapted ones close in on every
/// place where the error can peak, so an even choice of the others will do.
const MOST_CELLS: usize = 500;
const MOST_STEPS: usize = 100;
/// The error of dG is largest just after a step's start.
const IN_A_STEP: [f64; 3] = [1e-9, 0.4, 1.0];

fn places(discretisation: &Discretisation, per_cell: usize) -> impl Iterator<Item = Point> {
    let mesh = discretisation.mesh();
    let in_cell = move |cell: usize| {
        (0..per_cell).map(move |i| mesh.nodes()[cell].moved(mesh.width(cell) * i as f64 / per_cell as f64))
    };
    (0..mesh.cells()).step_by(mesh.cells().div_ceil(MOST_CELLS)).flat_map(in_cell).chain([mesh.nodes()[mesh.cells()]])
}

fn times(discretisation: &Discretisation) -> impl Iterator<Item = f64> {
    let steps = discretisation.times().windows(2).step_by(discretisation.steps().div_ceil(MOST_STEPS));
    steps.flat_map(|pair| IN_A_STEP.map(|share| pair[0] + share * (pair[1] - pair[0])))
}

/// Once any jump has settled.
pub(crate) fn distance(mut candidate: Steps, reference: &Round) -> Result<f64, Error> {
    let own = candidate.discretisation().clone();
    let adapted = reference.evidence.solution.discretisation();
    let mut probes: Vec<[Probe; 2]> = Vec::new();
    for x in places(&own, 2 * own.k() + 1).chain(places(adapted, 3)) {
        probes.push([own.probe(x)?, adapted.probe(x)?]);
    }
    let mut times: Vec<f64> = times(&own).chain(times(adapted)).filter(|&t| reference.jumps.weight(t) == 1.0).collect();
    layerlab_sort::sort(&mut times);
    times.dedup();
    let mut distance = 0.0_f64;
    for t in times {
        let [u, v] = [candidate.at(t)?, reference.evidence.solution.at(t)?];
        distance = probes.iter().fold(distance, |most, [own, other]| most.max((u.read(own) - v.read(other)).abs()));
    }
    Ok(distance)
}
