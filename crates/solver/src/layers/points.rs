//! The layer points. In the paper's class they are the ends and the user's points, each repeated with period δ.

use crate::numerics::rounded;
use crate::{Error, Key};

pub(super) const MAX_SEGMENTS: usize = 1024;
/// A point and its image under some periods differ by up to this many roundings.
const ROUNDINGS: f64 = 8.0;
/// Images under several shifts gather up to this many times as much.
const DRIFT: f64 = 64.0;

#[derive(Clone, Debug)]
pub(crate) struct Points {
    /// From x₀ to x₁.
    pub all: Vec<f64>,
    /// The number of segments in one period; all of them where there is no shift.
    pub per_period: usize,
    /// Numbers closer than this are the same point.
    pub tolerance: f64,
}

impl Points {
    /// Points with no period, in rising order.
    pub fn new(all: Vec<f64>) -> Self {
        Self { per_period: all.len() - 1, tolerance: Self::rounding([all[0], all[all.len() - 1]]), all }
    }

    fn rounding([left, right]: [f64; 2]) -> f64 {
        ROUNDINGS * f64::EPSILON * left.abs().max(right.abs())
    }

    /// Within this distance, a point that was shifted is a layer point.
    pub fn drift(domain: [f64; 2]) -> f64 {
        DRIFT * Self::rounding(domain)
    }

    /// The layer point that `x` is, but for the rounding of shifts.
    pub fn index_near(&self, x: f64) -> Option<usize> {
        let drift = DRIFT * self.tolerance;
        let index = self.all.partition_point(|&point| point < x - drift);
        (*self.all.get(index)? <= x + drift).then_some(index)
    }

    pub fn periodic([left, right]: [f64; 2], period: Option<f64>, inner: &[f64]) -> Result<Self, Error> {
        let tolerance = Self::rounding([left, right]);
        let period = period.unwrap_or(f64::INFINITY).min(right - left);
        let typed = [&[left, right], inner].concat();

        let residue = |point: &f64| match (point - left) % period {
            residue if period - residue > tolerance => residue,
            _ => 0.0,
        };
        let mut residues: Vec<f64> = typed.iter().map(residue).collect();
        layerlab_sort::sort(&mut residues);
        residues.dedup_by(|later, earlier| *later - *earlier <= tolerance);

        let images = (0..).flat_map(|j| residues.iter().map(move |r| left + f64::from(j) * period + r));
        let inside = images.take_while(|&image| image < right - tolerance);
        let mut all: Vec<f64> = inside.map(|image| as_typed(image, &typed, tolerance)).collect();
        all.push(right);
        if all.len() > MAX_SEGMENTS + 1 {
            let reason = format!("and their images give {} segments; the limit is {MAX_SEGMENTS}", all.len() - 1);
            return Err(Error::invalid(Key::LayerPoints, reason));
        }
        if all.windows(2).any(|pair| pair[1] <= pair[0]) {
            return Err(Error::invalid(Key::LayerPoints, "holds points that differ only in their last digits"));
        }
        Ok(Self { per_period: residues.len().min(all.len() - 1), all, tolerance })
    }
}

/// The number that a user would type for a computed point: 1.8, and not 3 × 0.6.
pub(crate) fn as_typed(image: f64, typed: &[f64], tolerance: f64) -> f64 {
    if let Some(&point) = typed.iter().find(|&point| (point - image).abs() <= tolerance) {
        return point;
    }
    let is_close = |candidate: &f64| (candidate - image).abs() <= 0.25 * tolerance;
    [0.0, rounded(image, 12)].into_iter().find(is_close).unwrap_or(image)
}
