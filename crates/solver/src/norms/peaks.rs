//! The maximum norm. Quadrature points miss a polynomial's peak by some per cent, so the cells with the largest
//! samples are kept and searched closely at the end.

use crate::fem::element;
use crate::fem::element::{Local, position};
use crate::{Formula, Point};

const KEPT: usize = 24;
const SEARCH_POINTS: usize = 256;

pub(super) struct Peak {
    pub sampled: f64,
    pub ends: [Point; 2],
    pub t: f64,
    /// In the order of degree: of the error or, beside an exact solution, of the candidate.
    pub coefficients: Local,
}

#[derive(Default)]
pub(super) struct Peaks {
    peaks: Vec<Peak>,
    /// A sample must be above this to be kept.
    pub threshold: f64,
}

impl Peaks {
    pub fn push(&mut self, peak: Peak) {
        self.peaks.push(peak);
        if self.peaks.len() == 2 * KEPT {
            layerlab_sort::sort_by_number(&mut self.peaks, |peak| -peak.sampled);
            self.peaks.truncate(KEPT);
            self.threshold = self.peaks[KEPT - 1].sampled;
        }
    }

    pub fn maximum(&self, k: usize, exact: Option<&Formula>) -> f64 {
        let mut most = self.peaks.iter().fold(0.0, |most, peak| peak.sampled.max(most));
        for s in (0..=SEARCH_POINTS).map(|i| i as f64 / SEARCH_POINTS as f64) {
            let basis = element::values(k, s);
            for Peak { ends: [left, right], t, coefficients, .. } in &self.peaks {
                let width = right.distance_from(*left);
                let x = if s < 0.5 { left.moved(s * width) } else { right.moved((s - 1.0) * width) };
                let value: f64 = (0..=k).map(|degree| coefficients[degree] * basis[position(k, degree)]).sum();
                most = most.max((value - exact.map_or(0.0, |exact| exact.value(x, *t))).abs());
            }
        }
        most
    }
}
