//! Piecewise polynomials, each held on a cell as its left value and the Legendre coefficients of its slope.
//!
//! So no slope is a difference of values, and a cell far thinner than its neighbours costs no digits. Continuity is
//! an equation of its own. Beyond each end lies a block of width 0, for the value and the slope that conditions read.

use crate::fem::element;
use crate::fem::element::Local;
use crate::limits::MAX_SPECTRAL_K;
use crate::numerics::{add_multiple, differentiated, dot, greatest, series_at};
use crate::{Mesh, Point};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// Where each number of a [`State`] stands. Block b is cell b − 1.
#[derive(Clone, Debug)]
pub(crate) struct DofLayout {
    pub mesh: Arc<Mesh>,
    pub k: usize,
    pub unknowns: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct State {
    pub layout: DofLayout,
    pub values: Vec<f64>,
}

/// A bound on what the coefficient of the slope's degree `j` ≥ 1 adds to the values in a cell of width 1.
pub(super) fn peak(j: usize) -> f64 {
    1.5 / (4 * j + 2) as f64
}

impl DofLayout {
    pub fn blocks(&self) -> usize {
        self.mesh.cells() + 2
    }

    /// The numbers in a block.
    pub fn width(&self) -> usize {
        self.unknowns * (self.k + 1)
    }

    pub fn size(&self) -> usize {
        self.blocks() * self.width()
    }

    pub fn slots(&self, block: usize, unknown: usize) -> Range<usize> {
        let first = block * self.width() + unknown * (self.k + 1);
        first..first + self.k + 1
    }

    /// The cell of a block or, beyond an end, the one beside it.
    pub fn cell_near(&self, block: usize) -> usize {
        block.clamp(1, self.mesh.cells()) - 1
    }

    pub fn with_degree(&self, k: usize) -> Self {
        Self { k, ..self.clone() }
    }

    /// About max |u| of each unknown, over the states that `values` holds one after the other.
    pub fn sizes(&self, values: &[f64]) -> Vec<f64> {
        static MIDDLES: [OnceLock<Local>; MAX_SPECTRAL_K + 1] = [const { OnceLock::new() }; _];
        let middle = MIDDLES[self.k].get_or_init(|| element::by_degree(self.k, 1.0, 0.5, 0));
        let mut sizes = vec![0.0_f64; self.unknowns];
        for state in values.chunks_exact(self.size()) {
            for (block, all) in state.chunks_exact(self.width()).enumerate() {
                let is_cell = self.cell_near(block) + 1 == block;
                for (size, own) in sizes.iter_mut().zip(all.chunks_exact(self.k + 1)) {
                    let rise = if is_cell { self.mesh.width(block - 1) * dot(&own[1..], &middle[1..]) } else { 0.0 };
                    *size = greatest([*size, own[0].abs(), (own[0] + rise).abs()].into_iter());
                }
            }
        }
        sizes
    }

    /// For each number: the change of it that moves its unknown by about its size.
    pub fn units(&self, sizes: &[f64]) -> Vec<f64> {
        let mut units = Vec::with_capacity(self.size());
        for block in 0..self.blocks() {
            let h = self.mesh.width(self.cell_near(block));
            for &size in sizes {
                units.extend([size, size / h]);
                units.extend((1..self.k).map(|j| size / (h * peak(j))));
            }
        }
        units
    }

    /// The size of the two highest degrees of an unknown in a cell, and of the two before.
    pub fn tail(&self, values: &[f64], cell: usize, unknown: usize) -> [f64; 2] {
        let own = &values[self.slots(cell + 1, unknown)];
        let part = |j: usize| self.mesh.width(cell) * own[j + 1].abs() * peak(j);
        [1, 3].map(|back| part(self.k - back) + part(self.k - back - 1))
    }
}

impl State {
    /// A derivative of an unknown. Beyond the domain, that at the nearer end.
    pub fn derivative(&self, unknown: usize, x: Point, order: usize) -> f64 {
        let DofLayout { mesh, k, .. } = &self.layout;
        let (cell, s) = mesh.locate(x);
        dot(&self.values[self.layout.slots(cell + 1, unknown)], &element::by_degree(*k, mesh.width(cell), s, order))
    }

    /// The same, of any order.
    pub fn any_derivative(&self, unknown: usize, x: Point, order: usize) -> f64 {
        let Some(of_slope) = order.checked_sub(1) else { return self.derivative(unknown, x, 0) };
        let (cell, s) = self.layout.mesh.locate(x);
        let slope = self.values[self.layout.slots(cell + 1, unknown)][1..].to_vec();
        series_at(&(0..of_slope).fold(slope, |series, _| differentiated(&series, self.layout.mesh.width(cell))), s)
    }

    /// One unknown, from the basis of [`element`]. The blocks beyond the ends stay empty.
    pub fn of_coefficients(mesh: &Mesh, coefficients: &[f64]) -> Self {
        let layout = DofLayout { mesh: mesh.clone().into(), k: (coefficients.len() - 1) / mesh.cells(), unknowns: 1 };
        let (k, mut values) = (layout.k, vec![0.0; layout.size()]);
        for cell in 0..mesh.cells() {
            let (given, own) = (&coefficients[cell * k..=(cell + 1) * k], &mut values[layout.slots(cell + 1, 0)]);
            own[..2].copy_from_slice(&[given[0], (given[k] - given[0]) / mesh.width(cell)]);
            add_multiple(&mut own[2..], mesh.width(cell).recip(), &given[1..k]);
        }
        Self { layout, values }
    }

    pub fn sizes(&self) -> Vec<f64> {
        self.layout.sizes(&self.values)
    }

    /// A bound on the distance in a cell from a state of a lower degree on the same mesh.
    pub fn gap(&self, lower: &Self, cell: usize, unknown: usize) -> f64 {
        let [own, other] = [self, lower].map(|state| &state.values[state.layout.slots(cell + 1, unknown)]);
        let difference = |slot: usize| own[slot] - other.get(slot).unwrap_or(&0.0);
        let h = self.layout.mesh.width(cell);
        let at_nodes = difference(0).abs().max((difference(0) + h * difference(1)).abs());
        (1..self.layout.k).fold(at_nodes, |sum, j| sum + h * difference(j + 1).abs() * peak(j))
    }

    /// One unknown in the basis of [`element`].
    pub fn write_coefficients(&self, unknown: usize, out: &mut [f64]) {
        let DofLayout { mesh, k, .. } = &self.layout;
        for (cell, out) in out.chunks_mut(*k).enumerate() {
            let own = &self.values[self.layout.slots(cell + 1, unknown)];
            out[0] = own[0];
            for (out, slope) in out[1..].iter_mut().zip(&own[2..]) {
                *out = mesh.width(cell) * slope;
            }
        }
    }
}
