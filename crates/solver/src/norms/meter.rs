//! Adds up the error of one candidate, a batch of times at once.

use super::errors::{Errors, Norm, Norms, TimeRule};
use super::lanes::{Batch, LANES, Lanes};
use super::nodal::Nodal;
use super::overlap::{Transfer, union};
use super::peaks::{Peak, Peaks};
use super::samples::{Sample, samples};
use super::shares::shares;
use crate::fem::element::position;
use crate::fem::{Accuracy, Quadrature};
use crate::limits::{MAX_K, MAX_SPECTRAL_K};
use crate::numerics::largest;
use crate::{Discretisation, Error, Formula, Key, Point, Steps};
use layerlab_formula::Sampler;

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
    nodal: Nodal,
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
            return Err(Error::invalid(
                Key::Domain,
                "and end_time must be the same in the solutions that are compared",
            ));
        }
        let cells = union(own.mesh(), fine.mesh());
        let k = if exact.is_some() { own.k() } else { own.k().max(fine.k()) };
        // One kernel serves all degrees that have none of their own.
        let k = if k > MAX_K { MAX_SPECTRAL_K } else { k };
        // Squares of polynomials are integrated exactly; a formula gets some points more.
        let least_points = if exact.is_some() { k + 6 } else { k + 1 };
        let time_points = if exact.is_some() { own.q() + 4 } else { own.q().max(fine.q()) + 1 };
        let accuracy = Accuracy { least_points, layers_in_data: false };
        let mut quadrature = Quadrature::new(&norms_of.space().beta, cells.iter().copied(), k, accuracy);
        let points = std::mem::take(&mut quadrature.points);
        quadrature.slope_weights = Vec::new();
        let nodal = Nodal::new(&own, fine, exact);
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
        let needs_points = rule != TimeRule::PublishedOnly || exact.is_some();
        Ok(Self {
            flat_weights: if needs_points { Vec::new() } else { cells.iter().map(flat_weight).collect() },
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
            nodal,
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
            if let Some(exact) = &mut self.exact {
                for (sampler, batch) in &mut exact.parts {
                    sampler.sample(sample.t, &mut batch.0[lane]);
                    self.norms_of.model().check_finite(
                        Key::Exact,
                        &batch.0[lane],
                        &self.quadrature.points,
                        sample.t,
                    )?;
                }
            }
            if sample.ends_a_step {
                let reference = self.reference.as_ref().map_or(&[][..], |reference| &reference.batch.0[lane]);
                self.nodal.take(sample.t, &self.own.batch.0[lane], reference);
            }
            self.taken += 1;
            if lane + 1 == LANES || self.taken == self.samples.len() {
                match self.quadrature.k {
                    MAX_SPECTRAL_K => sum_batch::<{ MAX_SPECTRAL_K + 1 }>(self),
                    k => for_degree!(k, sum_batch(self)),
                }
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Errors, Error> {
        let gamma = self.norms_of.method().gamma;
        let squares = self.integrals.iter().map(|&[values, slopes]| [values, slopes + gamma * values]);
        let [l2, triple] = [0, 1].map(|norm| squares.clone().map(|pair| pair[norm]).sum::<f64>());
        if !triple.is_finite() {
            return Err(Error::TooLarge("errors beyond 1e150 cannot be measured; scale the data".into()));
        }
        let norms = Norms::from_fn(|norm| match norm {
            Norm::L2 => l2.sqrt(),
            Norm::Triple => triple.sqrt(),
            _ if self.rule == TimeRule::PublishedOnly => f64::NAN,
            Norm::SupL2 => self.supremum.sqrt(),
            Norm::TripleQ => self.radau_sum.sqrt(),
            Norm::Max => self.peaks.maximum(self.quadrature.k, self.exact.as_ref().map(|exact| &exact.formula)),
            Norm::Nodal => self.nodal.largest,
        });
        let shares = shares(&self.norms_of.space().beta.layers, self.cells.iter().copied().zip(squares));
        let model = self.norms_of.model();
        let root_of_area = (model.length() * model.end_time.unwrap_or(1.0)).sqrt();
        Ok(Errors {
            norms,
            round_off: self.round_off(),
            shares,
            unseen: Norms::default(),
            size: self.size,
            root_of_area,
        })
    }

    fn round_off(&self) -> Norms {
        // ∫β, and the same with the factor by which the triple norm magnifies a difference of nodal values.
        let mut measure = 0.0;
        let mut steepness = 0.0;
        for (cell, rule) in self.quadrature.cells.iter().enumerate() {
            let weight: f64 = self.quadrature.weights[rule.points.clone()].iter().sum();
            let width = self.candidate.discretisation().mesh().width(self.own.parent(cell));
            measure += weight;
            steepness += weight * self.norms_of.diffusion(self.candidate.unknown()) / (width * width);
        }
        let unit = f64::EPSILON * self.size;
        let root_time = self.norms_of.problem().end_time.unwrap_or(1.0).sqrt();
        let of_values = VALUE_NOISE * unit * measure.sqrt();
        let of_slopes = SLOPE_NOISE * unit * steepness.sqrt();
        Norms::from_fn(|norm| match norm {
            Norm::L2 => root_time * of_values,
            Norm::Triple | Norm::TripleQ => {
                root_time * (self.norms_of.method().gamma.sqrt() * of_values).hypot(of_slopes)
            }
            Norm::SupL2 => of_values,
            Norm::Max | Norm::Nodal => VALUE_NOISE * unit,
        })
    }
}

#[inline(never)]
fn sum_batch<const N: usize>(meter: &mut Meter) {
    let waiting = &meter.samples[meter.summed..meter.taken];
    let per_lane = |of: fn(&Sample) -> f64| Lanes::new(&std::array::from_fn(|lane| waiting.get(lane).map_or(0.0, of)));
    let in_use = per_lane(|_| 1.0);
    let integral = per_lane(|sample| sample.integral);
    let radau = per_lane(|sample| sample.radau);
    let diffusion = meter.norms_of.diffusion(meter.candidate.unknown());
    let mut all_values = Lanes::default();
    let mut all_slopes = Lanes::default();
    for (cell, rule) in meter.quadrature.cells.iter().enumerate() {
        if cell % CELLS_AT_ONCE == 0 {
            let cells = cell..meter.cells.len().min(cell + CELLS_AT_ONCE);
            meter.errors.fill(Lanes::default());
            meter.own.add(cells.clone(), false, &mut meter.errors);
            if let Some(reference) = &meter.reference {
                reference.add(cells, true, &mut meter.errors);
            }
        }
        let error = &meter.errors.as_chunks::<N>().0[cell % CELLS_AT_ONCE];
        let table = &rule.table;
        let basis = table.values.as_chunks::<N>().0.iter().zip(table.slopes.as_chunks::<N>().0);
        let [mut values, mut slopes, mut peak] = [Lanes::default(); 3];
        // Where β is constant and no peak is sought, the basis's orthogonality gives both integrals at once.
        let mut points = rule.points.clone();
        if let Some(&Some(weight)) = meter.flat_weights.get(cell) {
            let (of_values, of_slopes) = squares(error);
            values = of_values * weight;
            slopes = of_slopes * weight;
            points = 0..0;
        }
        for ((phi, phi_slope), point) in basis.zip(points) {
            let mut value = error[0] + error[1] * phi[N - 1];
            let mut slope = error[1];
            for degree in 2..N {
                value += error[degree] * phi[position(N - 1, degree)];
                slope += error[degree] * phi_slope[position(N - 1, degree)];
            }
            if let Some(Exact { parts: [(_, u), (_, u_slope)], .. }) = &meter.exact {
                value = value - u.at(point);
                slope = slope - u_slope.at(point) * rule.width;
            }
            let squared = value * value;
            let weight = meter.quadrature.weights[point];
            values += squared * weight;
            slopes += slope * slope * weight;
            peak = peak.zip(squared, wide::f64x4::fast_max);
        }
        let slopes = slopes * (diffusion / (rule.width * rule.width));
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
    let mut values = Lanes::default();
    let mut slopes = Lanes::default();
    for n in 0..N {
        let legendre = if n == 0 { error[0] + part(1) - part(2) } else { part(n) - part(n + 2) };
        values += legendre * legendre * ((2 * n + 1) as f64).recip();
        if n > 0 {
            slopes += error[n] * error[n] * ((2 * n - 1) as f64).recip();
        }
    }
    (values, slopes)
}
