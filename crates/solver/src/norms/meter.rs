//! Adds up the error of one candidate, a batch of times at once.

use super::overlap::{Batch, LANES, Lanes, Transfer, position, union};
use super::peaks::{Peak, Peaks};
use super::samples::{Sample, samples};
use super::{Errors, Norms, Share, Steps, TimeRule};
use crate::quadrature::Quadrature;
use crate::time::largest;
use crate::weight::Beta;
use crate::{Discretisation, Error, Formula, Point};
use layerlab_formula::Sampler;

/// A layer's share of the error is taken over this many decay lengths.
const LAYER_WIDTH: f64 = 8.0;
/// Values are trusted to this many rounding errors; they gather over the steps and the decoupling.
const VALUE_NOISE: f64 = 1000.0;
/// Differences of neighbouring values carry only the last few roundings.
const SLOPE_NOISE: f64 = 30.0;

/// So many cells' coefficients stay in the first-level cache.
const CELLS_AT_ONCE: usize = 16;

pub(super) enum Truth<'a, 'b> {
    Reference(&'a mut Steps<'b>),
    Exact,
}

/// The exact solution and its derivative, with their values at all points and `LANES` times.
struct Exact {
    formula: Formula,
    parts: [(Sampler, Batch); 2],
}

pub(super) struct Meter<'a> {
    candidate: Steps<'a>,
    norms_of: Discretisation,
    rule: TimeRule,
    cells: Vec<[Point; 2]>,
    quadrature: Quadrature,
    /// The integral of β over each cell on which it is constant. Empty where the points are needed anyway.
    flat_weights: Vec<Option<f64>>,
    own: Transfer,
    reference: Option<Transfer>,
    exact: Option<Exact>,
    samples: Vec<Sample>,
    /// The samples before `summed` are added up; those from there to `taken` wait in the batch.
    summed: usize,
    taken: usize,
    /// The error's coefficients on some cells.
    errors: Vec<Lanes>,
    /// ‖e‖² and ε²‖e′‖² on each cell, integrated over time.
    integrals: Vec<[f64; 2]>,
    radau_sum: f64,
    supremum: f64,
    peaks: Peaks,
    size: f64,
}

impl<'a> Meter<'a> {
    pub fn new(
        candidate: Steps<'a>,
        norms_of: &Discretisation,
        fine: &Discretisation,
        exact: Option<&Formula>,
        rule: TimeRule,
    ) -> Result<Self, Error> {
        let own = candidate.discretisation().clone();
        let extent =
            |discretisation: &Discretisation| (discretisation.problem().domain, discretisation.problem().end_time);
        if extent(&own) != extent(fine) || extent(&own) != extent(norms_of) {
            return Err(Error::invalid("domain", "and end_time must be the same in the solutions that are compared"));
        }
        let cells = union(own.mesh(), fine.mesh());
        let (k, space_points, time_points) = match exact {
            Some(_) => (own.k(), own.k() + 6, own.q() + 4),
            None => (own.k().max(fine.k()), own.k().max(fine.k()) + 1, own.q().max(fine.q()) + 1),
        };
        let mut quadrature = Quadrature::new(norms_of.beta(), cells.iter().copied(), k, space_points, false);
        let points = std::mem::take(&mut quadrature.points);
        quadrature.slope_weights = Vec::new();
        let part = |formula: &Formula| (Sampler::new(formula, &points), Batch::new(points.len()));
        let exact = exact
            .map(|formula| Exact { parts: [part(formula), part(&formula.derivative_x())], formula: formula.clone() });
        if exact.is_some() {
            quadrature.points = points;
        }
        let flat_weight = |&[left, right]: &[Point; 2]| {
            let is_flat = norms_of.weight_at(left) == 1.0 && norms_of.weight_at(right) == 1.0;
            is_flat.then(|| right.distance_from(left))
        };
        Ok(Self {
            flat_weights: cells
                .iter()
                .filter(|_| rule == TimeRule::PublishedOnly && exact.is_none())
                .map(flat_weight)
                .collect(),
            own: Transfer::new(&own, &cells, k + 1),
            reference: exact.is_none().then(|| Transfer::new(fine, &cells, k + 1)),
            samples: samples(&own, norms_of, fine, rule, time_points),
            integrals: vec![[0.0; 2]; cells.len()],
            norms_of: norms_of.clone(),
            errors: vec![Lanes::default(); CELLS_AT_ONCE * (k + 1)],
            peaks: Peaks::default(),
            summed: 0,
            taken: 0,
            radau_sum: 0.0,
            supremum: 0.0,
            size: 0.0,
            candidate,
            rule,
            cells,
            quadrature,
            exact,
        })
    }

    /// Takes the samples that lie in one step of the finer time mesh.
    pub fn take(&mut self, fine_step: usize, mut truth: Truth) -> Result<(), Error> {
        while let Some(&sample) = self.samples.get(self.taken).filter(|sample| sample.fine.0 <= fine_step) {
            let lane = self.taken - self.summed;
            self.candidate.interpolate(sample.own, &mut self.own.batch.0[lane])?;
            self.size = self.size.max(largest(&self.own.batch.0[lane]));
            if let (Truth::Reference(steps), Some(reference)) = (&mut truth, &mut self.reference) {
                steps.interpolate(sample.fine, &mut reference.batch.0[lane])?;
            }
            for (sampler, batch) in self.exact.iter_mut().flat_map(|exact| &mut exact.parts) {
                sampler.sample(sample.t, &mut batch.0[lane]);
                self.norms_of.problem().check_finite("exact", &batch.0[lane], &self.quadrature.points, sample.t)?;
            }
            self.taken += 1;
            if lane + 1 == LANES || self.taken == self.samples.len() {
                for_degree!(self.quadrature.k, sum_batch(self));
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Errors, Error> {
        let (problem, gamma, beta) = (self.norms_of.problem(), self.norms_of.method().gamma, self.norms_of.beta());
        let mut shares: Vec<Share> = beta
            .points
            .iter()
            .map(|&point| Some(point))
            .chain([None])
            .map(|layer_point| Share { layer_point, ..Share::default() })
            .collect();
        let (mut l2, mut triple) = (0.0, 0.0);
        for (&ends, [values, slopes]) in self.cells.iter().zip(&self.integrals) {
            let share = &mut shares[zone(beta, ends)];
            (share.l2, share.triple) = (share.l2 + values, share.triple + slopes + gamma * values);
            (l2, triple) = (l2 + values, triple + slopes + gamma * values);
        }
        if !triple.is_finite() {
            return Err(Error::TooLarge("errors beyond 1e150 cannot be measured; scale the data".into()));
        }
        for share in shares.iter_mut().filter(|_| l2 > 0.0) {
            (share.l2, share.triple) = (share.l2 / l2, share.triple / triple);
        }
        let others = match self.rule {
            TimeRule::PublishedOnly => [f64::NAN; 3],
            _ => [
                self.supremum.sqrt(),
                self.radau_sum.sqrt(),
                self.peaks.maximum(self.quadrature.k, self.exact.as_ref().map(|exact| &exact.formula)),
            ],
        };

        let (mut measure, mut steepness) = (0.0, 0.0);
        for (cell, rule) in self.quadrature.cells.iter().enumerate() {
            let weight: f64 = self.quadrature.weights[rule.points.clone()].iter().sum();
            let width = self.candidate.discretisation().mesh().width(self.own.parent(cell));
            (measure, steepness) = (measure + weight, steepness + weight * (problem.eps / width).powi(2));
        }
        let (unit, root_time) = (f64::EPSILON * self.size, problem.end_time.unwrap_or(1.0).sqrt());
        let value_noise = VALUE_NOISE * unit * measure.sqrt();
        let triple_noise = root_time * (gamma.sqrt() * value_noise).hypot(SLOPE_NOISE * unit * steepness.sqrt());
        Ok(Errors {
            norms: Norms([l2.sqrt(), triple.sqrt(), others[0], others[1], others[2]]),
            round_off: Norms([root_time * value_noise, triple_noise, value_noise, triple_noise, VALUE_NOISE * unit]),
            shares,
        })
    }
}

#[inline(never)]
fn sum_batch<const N: usize>(meter: &mut Meter) {
    let waiting = &meter.samples[meter.summed..meter.taken];
    let per_lane = |of: fn(&Sample) -> f64| Lanes::new(&std::array::from_fn(|lane| waiting.get(lane).map_or(0.0, of)));
    let (in_use, integral, radau) =
        (per_lane(|_| 1.0), per_lane(|sample| sample.integral), per_lane(|sample| sample.radau));
    let eps = meter.norms_of.problem().eps;
    let (mut all_values, mut all_slopes) = (Lanes::default(), Lanes::default());
    for (cell, rule) in meter.quadrature.cells.iter().enumerate() {
        if cell % CELLS_AT_ONCE == 0 {
            let cells = cell..meter.cells.len().min(cell + CELLS_AT_ONCE);
            meter.errors.fill(Lanes::default());
            meter.own.add(cells.clone(), false, &mut meter.errors);
            meter.reference.iter().for_each(|reference| reference.add(cells.clone(), true, &mut meter.errors));
        }
        let error = &meter.errors.as_chunks::<N>().0[cell % CELLS_AT_ONCE];
        let table = &meter.quadrature.tables[rule.table];
        let basis = table.values.as_chunks::<N>().0.iter().zip(table.slopes.as_chunks::<N>().0);
        let [mut values, mut slopes, mut peak] = [Lanes::default(); 3];
        // Where β is constant and no peak is sought, the basis's orthogonality gives both integrals at once.
        let flat = meter.flat_weights.get(cell).copied().flatten();
        if let Some(weight) = flat {
            (values, slopes) = squares(error);
            (values, slopes) = (values * weight, slopes * weight);
        }
        for ((phi, phi_slope), point) in basis.zip(if flat.is_some() { 0..0 } else { rule.points.clone() }) {
            let (mut value, mut slope) = (error[0] + error[1] * phi[N - 1], error[1]);
            for degree in 2..N {
                value += error[degree] * phi[position(N - 1, degree)];
                slope += error[degree] * phi_slope[position(N - 1, degree)];
            }
            if let Some(Exact { parts: [(_, u), (_, u_slope)], .. }) = &meter.exact {
                (value, slope) = (value - u.at(point), slope - u_slope.at(point) * rule.width);
            }
            let (squared, weight) = (value * value, meter.quadrature.weights[point]);
            values += squared * weight;
            slopes += slope * slope * weight;
            peak = peak.zip(squared, wide::f64x4::fast_max);
        }
        let slopes = slopes * (eps / rule.width).powi(2);
        all_values += values;
        all_slopes += slopes;
        meter.integrals[cell][0] += values.dot(integral);
        meter.integrals[cell][1] += slopes.dot(integral);
        if meter.rule != TimeRule::PublishedOnly {
            let peak = (peak * in_use).values();
            let lane = (1..LANES).fold(0, |best, lane| if peak[lane] > peak[best] { lane } else { best });
            if peak[lane] > meter.peaks.threshold.powi(2) {
                let coefficients =
                    std::array::from_fn(|degree| error.get(degree).map_or(0.0, |lanes| lanes.values()[lane]));
                meter.peaks.push(Peak {
                    sampled: peak[lane].sqrt(),
                    ends: meter.cells[cell],
                    t: waiting[lane].t,
                    coefficients,
                });
            }
        }
    }
    meter.radau_sum += (all_slopes + all_values * meter.norms_of.method().gamma).dot(radau);
    meter.supremum = (all_values * in_use).values().into_iter().fold(meter.supremum, f64::max);
    meter.summed = meter.taken;
}

/// ∫e² and ∫e′² over [0, 1]. A bubble is a difference of two Legendre polynomials, and its slope is one.
#[inline(always)]
fn squares<const N: usize>(error: &[Lanes; N]) -> (Lanes, Lanes) {
    let part =
        |degree: usize| error.get(degree).map_or(Lanes::default(), |&part| part * ((4 * degree - 2) as f64).recip());
    let (mut values, mut slopes) = (Lanes::default(), Lanes::default());
    for n in 0..N {
        let legendre = if n == 0 { error[0] + part(1) - part(2) } else { part(n) - part(n + 2) };
        values += legendre * legendre * ((2 * n + 1) as f64).recip();
        if n > 0 {
            slopes += error[n] * error[n] * ((2 * n - 1) as f64).recip();
        }
    }
    (values, slopes)
}

/// The layer point whose layer holds the cell's middle; one past the last for the smooth part.
fn zone(beta: &Beta, [left, right]: [Point; 2]) -> usize {
    let (segment, middle) = (beta.segment(left), left.moved(0.5 * right.distance_from(left)));
    let width = (LAYER_WIDTH * beta.decay).min(0.25 * (beta.points[segment + 1] - beta.points[segment]));
    let near = beta.distances(segment, middle, middle).iter().position(|&distance| distance < width);
    near.map_or(beta.points.len(), |end| segment + end)
}
