//! The maximum norm. Quadrature points miss a polynomial's peak by some per cent, so the cells with the largest
//! samples are kept and searched closely at the end.

use crate::space::element::{self, Local, position};
use crate::{Formula, Point};

const KEPT: usize = 24;
const SEARCH_POINTS: usize = 256;
/// Towards the ends of a cell the search goes on in these ratios. Below this share, U is constant to rounding, and the
/// samples have seen all that a layer can add.
const SLIVER_RATIO: f64 = 0.95;
const THINNEST_SLIVER: f64 = 1e-16;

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
            self.peaks.sort_by(|a, b| b.sampled.total_cmp(&a.sampled));
            self.peaks.truncate(KEPT);
            self.threshold = self.peaks[KEPT - 1].sampled;
        }
    }

    pub fn maximum(&self, k: usize, exact: Option<&Formula>) -> f64 {
        let mut most = self.peaks.iter().fold(0.0, |most, peak| peak.sampled.max(most));
        for s in (0..=SEARCH_POINTS).map(|i| i as f64 / SEARCH_POINTS as f64) {
            let basis = element::values(k, s);
            for peak in &self.peaks {
                let x = if s < 0.5 { peak.place(0, s) } else { peak.place(1, 1.0 - s) };
                most = most.max(peak.error(k, &basis, x, exact));
            }
        }
        // Where the even search found nothing above the samples, an exact solution has its peak in a sliver of the cell.
        if let Some(exact) = exact
            && let Some(peak) = self.peaks.iter().find(|peak| peak.sampled == most)
        {
            return most.max(peak.beside_the_ends(k, exact));
        }
        most
    }
}

impl Peak {
    /// The place at this share of the cell from its left (0) or right (1) end.
    fn place(&self, end: usize, share: f64) -> Point {
        self.ends[end].moved(share * self.ends[1 - end].distance_from(self.ends[end]))
    }

    fn error(&self, k: usize, basis: &Local, x: Point, exact: Option<&Formula>) -> f64 {
        let value: f64 = (0..=k).map(|degree| self.coefficients[degree] * basis[position(k, degree)]).sum();
        (value - exact.map_or(0.0, |exact| exact.value(x, self.t))).abs()
    }

    fn beside_the_ends(&self, k: usize, exact: &Formula) -> f64 {
        let mut most = 0.0_f64;
        let mut share = 1.0 / SEARCH_POINTS as f64;
        while share > THINNEST_SLIVER {
            for (end, s) in [(0, share), (1, 1.0 - share)] {
                most = most.max(self.error(k, &element::values(k, s), self.place(end, share), Some(exact)));
            }
            share *= SLIVER_RATIO;
        }
        most
    }
}
