//! The basis at the points of a rule on the reference cell. Each table has a row of k + 1 numbers for each point.

use super::element;
use crate::limits::MAX_SPECTRAL_K;
use crate::numerics::Rule;
use std::sync::{Arc, OnceLock};

#[derive(Clone, Debug, Default)]
pub(crate) struct CellValues {
    /// [`element::values`] and [`element::slopes`]. In [`Self::closed`] they are the test functions, with 1 − s for 1.
    pub values: Vec<f64>,
    pub slopes: Vec<f64>,
    /// Only in [`Self::closed`]: [`element::by_degree`], for each order of the derivative.
    pub trials: [Vec<f64>; 3],
}

impl CellValues {
    /// The rule of [`Self::closed_gauss`] has so many points more than the degree.
    pub const EXTRA_POINTS: usize = 2;

    pub(super) fn push(&mut self, k: usize, s: f64) {
        self.values.extend(&element::values(k, s)[..=k]);
        self.slopes.extend(&element::slopes(k, s)[..=k]);
    }

    /// At `count` Gauss points.
    pub(super) fn gauss(k: usize, count: usize) -> &'static Self {
        type OfADegree = Box<[OnceLock<CellValues>]>;
        static KNOWN: [OnceLock<OfADegree>; MAX_SPECTRAL_K + 1] = [const { OnceLock::new() }; _];
        let of_degree = KNOWN[k].get_or_init(|| (0..Rule::CACHED).map(|_| OnceLock::new()).collect());
        of_degree[count].get_or_init(|| {
            let mut own = Self::default();
            for &s in &Rule::cached_gauss(count).points {
                own.push(k, s);
            }
            own
        })
    }

    /// At the left end, these `places` and the right end, as a residual with the jumps of its fluxes needs it.
    pub fn closed(k: usize, places: impl Iterator<Item = f64>) -> Arc<Self> {
        let mut own = Self::default();
        for (point, s) in [0.0].into_iter().chain(places).chain([1.0]).enumerate() {
            own.push(k, s);
            own.values[point * (k + 1)] = 1.0 - s;
            own.slopes[point * (k + 1)] = -1.0;
            for (order, trials) in own.trials.iter_mut().enumerate() {
                trials.extend_from_slice(&element::by_degree(k, 1.0, s, order)[..=k]);
            }
        }
        own.into()
    }

    pub fn closed_gauss(k: usize) -> Arc<Self> {
        static KNOWN: [OnceLock<Arc<CellValues>>; MAX_SPECTRAL_K + 1] = [const { OnceLock::new() }; _];
        let points = || Rule::cached_gauss(k + Self::EXTRA_POINTS).points.iter().copied();
        KNOWN[k].get_or_init(|| Self::closed(k, points())).clone()
    }
}
