//! Continuous elements of degree k on a mesh: their unknowns, their weighted integrals, and matrices on them.

pub(crate) mod element;
mod numbering;
mod operator;
mod quadrature;
mod weight;

pub(crate) use numbering::{Constraints, Numbering};
pub(crate) use operator::Operator;
pub(crate) use quadrature::{Accuracy, CellRule, Quadrature};
pub(crate) use weight::Beta;
pub use weight::Weight;

use crate::equation::Equation;
use crate::{Mesh, Point};

#[derive(Debug)]
pub(crate) struct Space {
    pub mesh: Mesh,
    pub numbering: Numbering,
    pub constraints: Constraints,
    pub beta: Beta,
}

impl Space {
    pub fn new(mesh: Mesh, k: usize, beta: Beta) -> Self {
        let numbering = Numbering { k, cells: mesh.cells() };
        Self { constraints: Constraints::new(numbering), mesh, numbering, beta }
    }

    /// The rule for the integrals of the method.
    pub fn quadrature(&self, equation: &Equation) -> Quadrature {
        let k = self.numbering.k;
        let accuracy = Accuracy { least_points: k + 2, layers_in_data: equation.has_layers_in_data() };
        Quadrature::new(&self.beta, self.mesh.intervals(), k, accuracy)
    }

    /// The layer points inside the domain, each with the index of its node.
    pub fn inner_layer_points(&self) -> impl Iterator<Item = (Point, usize)> {
        let points = self.mesh.layer_points();
        points[1..points.len() - 1].iter().map(|&point| (point.into(), self.mesh.locate(point.into()).0))
    }
}
