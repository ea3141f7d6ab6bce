//! A solved stationary problem as a [`Linearisation`].

use super::stepper::LinearStepper;
use crate::estimate::{Linearisation, Signs};
use crate::fem::element;
use crate::layers::Frozen;
use crate::numerics::{largest, quasi_random};
use crate::{Error, Point};

impl Linearisation for LinearStepper {
    fn response_to_source(&mut self, density: &dyn Fn(usize, Point, Frozen) -> f64) -> Result<Vec<f64>, Error> {
        let discretisation = self.discretisation().clone();
        let (mesh, k) = (discretisation.mesh(), discretisation.k());
        let middle = element::values(k, 0.5)[1];
        let mut load = vec![0.0; discretisation.space().numbering.size()];
        for cell in 0..mesh.cells() {
            let x = mesh.nodes()[cell].moved(0.5 * mesh.width(cell));
            let mut frozen = Frozen::default();
            for term in discretisation.equation().terms() {
                *frozen.of_kind(term.kind) += term.coefficient.value(x, 0.0).abs();
            }
            let mass = density(0, x, frozen) * mesh.width(cell);
            // Of the bubbles, only the first has an integral: two thirds of its middle value.
            load[cell * k] += 0.5 * mass;
            load[cell * k + 1] += 2.0 / 3.0 * middle * mass;
            load[(cell + 1) * k] += 0.5 * mass;
        }
        let at_nodes: Vec<f64> = self.respond(&load)?.into_iter().step_by(k).collect();
        Ok(vec![largest(&at_nodes)])
    }

    fn response_to_rounding(&mut self, signs: Signs) -> Result<Vec<f64>, Error> {
        let (u, k) = (self.stages.state(), self.discretisation().k());
        let mut load = vec![0.0; u.len()];
        self.operator().add_sizes(k, u, &mut load);
        for (slot, size) in load.iter_mut().enumerate() {
            *size = match signs {
                Signs::Alike if slot % k == 0 => size.copysign(u[slot]),
                Signs::Alike => 0.0,
                Signs::Mixed => *size * quasi_random(slot),
            };
        }
        Ok(vec![f64::EPSILON * largest(&self.respond(&load)?)])
    }
}
