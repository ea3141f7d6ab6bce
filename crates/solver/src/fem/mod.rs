//! Continuous elements of degree k on a mesh: their unknowns, their weighted integrals, and matrices on them.

mod cell_values;
mod dg;
pub(crate) mod element;
mod numbering;
mod operator;
mod quadrature;
mod steps;
mod weight;

pub(crate) use cell_values::CellValues;
pub(crate) use dg::{Dg, LoadRule, Mode};
pub(crate) use numbering::{Constraints, Numbering};
pub(crate) use operator::{CellCoupling, Operator};
pub(crate) use quadrature::{Accuracy, CellRule, Quadrature};
pub(crate) use steps::TimeSteps;
pub(crate) use weight::Beta;
pub use weight::Weight;

use crate::layers::Analysis;
use crate::model::LinearEquation;
use crate::{Mesh, Point};

#[derive(Debug)]
pub(crate) struct Space {
    pub mesh: Mesh,
    pub numbering: Numbering,
    pub constraints: Constraints,
    pub beta: Beta,
    /// The equation is of the paper's class, and its shift maps each cell onto a cell.
    pub is_periodic: bool,
    /// Its cells were chosen to resolve the layers and the data, so the rule need not.
    pub is_adapted: bool,
}

impl Space {
    pub fn new(analysis: &Analysis, mesh: Mesh, k: usize, beta: Beta, is_adapted: bool) -> Self {
        let numbering = Numbering { k, cells: mesh.cells() };
        // The general backend has rows of its own for its conditions.
        let is_fixed = [0, 1].map(|end| analysis.linear.as_ref().is_none_or(|own| own.conditions[end].is_dirichlet()));
        let is_periodic = analysis.is_papers_class;
        Self { constraints: Constraints::new(numbering, is_fixed), mesh, numbering, beta, is_periodic, is_adapted }
    }

    /// The rule for the integrals of the method.
    pub fn quadrature(&self, equation: &LinearEquation) -> Quadrature {
        self.quadrature_on(equation, self.mesh.intervals())
    }

    /// The same on other intervals, each within one cell.
    pub fn quadrature_on(&self, equation: &LinearEquation, intervals: impl Iterator<Item = [Point; 2]>) -> Quadrature {
        let k = self.numbering.k;
        // Outside the paper's class, a layer's width need not come from ε.
        let layers_in_data = !self.is_adapted && (!self.is_periodic || equation.has_layers_in_data());
        Quadrature::new(&self.beta, intervals, k, Accuracy { least_points: k + 2, layers_in_data })
    }

    /// The layer points inside the domain, each with the index of its node.
    pub fn inner_layer_points(&self) -> impl Iterator<Item = (Point, usize)> {
        let points = self.mesh.layer_points();
        points[1..points.len() - 1].iter().map(|&point| (point.into(), self.mesh.locate(point.into()).0))
    }
}
