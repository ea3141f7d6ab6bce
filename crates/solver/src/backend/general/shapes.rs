//! The trial and test functions at the sites of one cell of width 1.

use super::state::basis;
use crate::fem::element;
use crate::limits::MAX_SPECTRAL_K;
use crate::numerics::Rule;
use std::sync::{Arc, OnceLock};

/// A cell has so many quadrature points more than its degree.
pub(super) const EXTRA_POINTS: usize = 2;

/// Each table has a row of k + 1 numbers for the left end, each quadrature point, and the right end.
#[derive(Default)]
pub(super) struct Shapes {
    /// [`basis`], for each order of the derivative.
    pub trials: [Vec<f64>; 3],
    /// The left node's function, the bubbles, and the right node's.
    pub tests: Vec<f64>,
    pub test_slopes: Vec<f64>,
}

impl Shapes {
    /// For quadrature points at these places.
    pub fn new(k: usize, places: impl Iterator<Item = f64>) -> Arc<Self> {
        let mut own = Self::default();
        for s in [0.0].into_iter().chain(places).chain([1.0]) {
            for (order, trials) in own.trials.iter_mut().enumerate() {
                trials.extend_from_slice(&basis(k, 1.0, s, order)[..=k]);
            }
            own.tests.push(1.0 - s);
            own.tests.extend_from_slice(&element::values(k, s)[1..=k]);
            own.test_slopes.push(-1.0);
            own.test_slopes.extend_from_slice(&element::slopes(k, s)[1..=k]);
        }
        own.into()
    }

    /// For the Gauss points that most cells have.
    pub fn gauss(k: usize) -> Arc<Self> {
        static KNOWN: [OnceLock<Arc<Shapes>>; MAX_SPECTRAL_K + 1] = [const { OnceLock::new() }; _];
        KNOWN[k].get_or_init(|| Self::new(k, Rule::cached_gauss(k + EXTRA_POINTS).points.iter().copied())).clone()
    }
}

/// What a cell's width `h` does to the trial functions' derivatives of some order. The first function is 1 at any width.
pub(super) fn stretch(h: f64, order: usize) -> f64 {
    [h, 1.0, h.recip()][order]
}
