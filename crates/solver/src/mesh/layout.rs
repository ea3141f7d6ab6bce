//! The layer points: the ends and the user's points, each repeated with period δ.

use crate::{Error, Problem};

const MAX_SEGMENTS: usize = 1024;

#[derive(Clone, Debug)]
pub(crate) struct Layout {
    /// From x₀ to x₁. A segment lies between two neighbours.
    pub points: Vec<f64>,
    /// The number of segments in one period; all of them where there is no shift.
    pub per_period: usize,
    /// Numbers closer than this are the same point.
    pub tolerance: f64,
}

impl Layout {
    pub fn new(problem: &Problem) -> Result<Self, Error> {
        let [left, right] = problem.domain;
        let tolerance = 8.0 * f64::EPSILON * left.abs().max(right.abs());
        let period = problem.shift.unwrap_or(f64::INFINITY).min(problem.length());
        let typed: Vec<f64> = [left, right].into_iter().chain(problem.layer_points.iter().copied()).collect();

        let residue = |point: &f64| Some((point - left) % period).filter(|r| period - r > tolerance).unwrap_or(0.0);
        let mut residues: Vec<f64> = typed.iter().map(residue).collect();
        residues.sort_by(f64::total_cmp);
        residues.dedup_by(|later, earlier| *later - *earlier <= tolerance);

        let images = (0..).flat_map(|j| residues.iter().map(move |r| left + f64::from(j) * period + r));
        let as_typed = |image: f64| {
            let short: f64 = format!("{image:.11e}").parse().unwrap_or(image);
            let close = |candidate: &f64| (candidate - image).abs() <= 0.25 * tolerance;
            let exact = typed.iter().copied().find(|point| (point - image).abs() <= tolerance);
            exact.or([0.0, short].into_iter().find(close)).unwrap_or(image)
        };
        let mut points: Vec<f64> = images.take_while(|&image| image < right - tolerance).map(as_typed).collect();
        points.push(right);
        if points.len() > MAX_SEGMENTS + 1 {
            let reason = format!("and their images give {} segments; the limit is {MAX_SEGMENTS}", points.len() - 1);
            return Err(Error::invalid("layer_points", reason));
        }
        if points.windows(2).any(|pair| pair[1] <= pair[0]) {
            return Err(Error::invalid("layer_points", "holds points that differ only in their last digits"));
        }
        Ok(Self { per_period: residues.len().min(points.len() - 1), points, tolerance })
    }

    pub fn segments(&self) -> usize {
        self.points.len() - 1
    }

    pub fn periods(&self) -> usize {
        self.segments().div_ceil(self.per_period)
    }

    /// The length of each segment, as that of its twin in the first period.
    pub fn lengths(&self) -> impl Iterator<Item = f64> + Clone {
        (0..self.segments())
            .map(|segment| segment % self.per_period)
            .map(|twin| self.points[twin + 1] - self.points[twin])
    }
}
