//! Linear solvers for (λM + A)·y = load, with real or complex λ. The structure of the problem chooses one.

mod almost_block_diagonal;
mod banded;
mod block;
mod cellwise;
mod gmres;
mod panel;
mod periodic;

pub(crate) use almost_block_diagonal::{AlmostBlockDiagonal, BlockShape};
use banded::Banded;
use cellwise::Cellwise;
pub(crate) use gmres::{gmres, gmres_in_units};
use periodic::Periodic;

use crate::fem::{Operator, Space};
use crate::model::LinearEquation;
use crate::numerics::Scalar;

/// A shift joins the band where it reaches no further than this many cells. The band's cost grows with the square.
const NEAR: usize = 2;
/// A band that holds all shifts may take so many numbers, and so many operations to factor.
const MOST_ENTRIES: f64 = 2e7;
const MOST_OPERATIONS: f64 = 1e10;

#[derive(Clone, Copy)]
pub(crate) enum Structure {
    /// The paper's class, with a shift that reaches back by so many cells.
    Periodic(usize),
    /// Any other, with the shifts that reach no further than so many cells. An iteration must supply the rest. Its
    /// length does not grow with N, since a shift is weaker than the second derivative on every fine scale.
    Banded(usize),
    /// One in which no term joins two cells.
    Cellwise,
}

impl Structure {
    pub fn of(equation: &LinearEquation, space: &Space) -> Self {
        match equation.shifted_terms().next() {
            None if !space.is_periodic && !equation.flow_may_jump() => Self::Cellwise,
            _ if !space.is_periodic => Self::Banded(NEAR),
            Some(_) => Self::Periodic(space.mesh.period_cells),
            None => Self::Periodic(space.mesh.cells()),
        }
    }

    /// A band that leaves nothing out, where the usual one does and this one is not too large.
    pub fn whole(space: &Space, operator: &Operator, stages: usize) -> Option<Self> {
        let reach = operator.pairs.iter().map(|pair| pair.distance()).max()?;
        let half_width = space.numbering.node(reach + 1) as f64;
        let entries = 3.0 * half_width * (space.numbering.size() * stages) as f64;
        (reach > NEAR && entries < MOST_ENTRIES && entries * half_width < MOST_OPERATIONS)
            .then_some(Self::Banded(reach))
    }
}

pub(crate) enum Factorisation<T> {
    Periodic(Periodic<T>),
    Banded(Banded<T>),
    Cellwise(Cellwise<T>),
}

impl<T: Scalar> Factorisation<T> {
    pub fn new(space: &Space, structure: Structure) -> Self {
        match structure {
            Structure::Periodic(period) => Self::Periodic(Periodic::new(space.numbering, period)),
            Structure::Banded(reach) => Self::Banded(Banded::new(space.numbering, space.constraints, reach)),
            Structure::Cellwise => Self::Cellwise(Cellwise::new(space.numbering, space.constraints)),
        }
    }

    pub fn factor(&mut self, lambda: T, mass: &Operator, operator: &Operator) {
        match self {
            Self::Periodic(own) => own.factor(lambda, mass, operator),
            Self::Banded(own) => own.factor(lambda, mass, operator),
            Self::Cellwise(own) => own.factor(lambda, mass, operator),
        }
    }

    /// `y` holds the load, with the wanted values in the constrained slots, and receives the solution.
    pub fn solve(&mut self, operator: &Operator, y: &mut [T]) {
        match self {
            Self::Periodic(own) => own.solve(operator, y),
            Self::Banded(own) => own.solve(y),
            Self::Cellwise(own) => own.solve(y),
        }
    }
}
