//! The equations of all stages of one dG step, or of a stationary problem, with their linear solves.

use super::galerkin::{Columns, Galerkin, Moment};
use super::jacobian::Jacobian;
use super::state::State;
use crate::Work;
use crate::layers::Frozen;
use crate::linear::{Staircase, gmres};
use crate::numerics::{Complex, Scalar, add_multiple, largest};
use crate::schemes::Way;
use crate::time::Dg;
use std::borrow::Cow;
use std::cell::Cell;

/// GMRES supplies the shifts, and the change of the Jacobian within a step, with up to so many vectors.
const VECTORS: usize = 200;
/// An unknown is measured by its own size, but by no less than this share of the largest.
const LEAST_SIZE: f64 = 1e-6;
/// Nor by less than this, so that its reciprocal is a double: the tail of a pulse is far smaller.
const SMALLEST_SCALE: f64 = 1e-150;
const ROUNDINGS: f64 = 1e3;

/// What a solve may still spend, and what it has done.
pub(crate) struct Effort {
    /// In operations.
    left: Cell<f64>,
    work: Cell<Work>,
}

impl Effort {
    pub fn new(operations: f64) -> Self {
        Self { left: operations.into(), work: Cell::default() }
    }

    pub fn left(&self) -> f64 {
        self.left.get()
    }

    pub fn work(&self) -> Work {
        self.work.get()
    }

    pub(super) fn spend(&self, operations: f64) {
        self.left.set(self.left() - operations);
    }

    /// Lets `attempt` have only a share of what is left.
    pub(super) fn with_share<T>(&self, share: f64, attempt: impl FnOnce() -> T) -> T {
        let kept = (1.0 - share) * self.left().max(0.0);
        self.spend(kept);
        let outcome = attempt();
        self.spend(-kept);
        outcome
    }

    fn count(&self, operations: f64, count: impl FnOnce(&mut Work)) {
        let mut work = self.work();
        count(&mut work);
        self.work.set(work);
        self.spend(operations);
    }
}

/// What a step in time starts from.
#[derive(Clone, Copy)]
pub(super) struct Stepping<'a> {
    pub dg: &'a Dg,
    pub start: f64,
    pub length: f64,
    pub before: &'a [f64],
    /// The solution at an earlier time, once there is one.
    pub past: &'a dyn Fn(f64) -> Option<State>,
}

enum Factors {
    Stationary(Staircase<f64>),
    /// One for each mode of the stages.
    Modes(Vec<Staircase<Complex>>),
}

/// Its vectors hold the values of a state for each stage, one after the other.
pub(super) struct Slab<'a, 'b> {
    pub galerkin: &'b mut Galerkin<'a>,
    pub moments: Vec<Moment>,
    pub effort: &'b Effort,
    stepping: Option<Stepping<'b>>,
    /// One for each stage, or only that of the middle one.
    jacobians: Vec<Jacobian>,
    factors: Factors,
    /// Of [`super::state::Layout::units`], at the state that was linearised.
    units: Vec<f64>,
    is_upwinded: bool,
}

/// The streamline diffusion of an adapted solve. A strong reaction switches it off.
fn cautious_share(Frozen { d, c, a, .. }: Frozen, h: f64, k: f64) -> f64 {
    c / (2.0 * k * c.abs() + k.powi(4) * d.abs() / h + a.abs() * h)
}

/// What each unknown is measured by.
pub(super) fn scales(sizes: &[f64]) -> Vec<f64> {
    let largest = largest(sizes);
    sizes
        .iter()
        .map(|size| if largest > 0.0 { size.max(LEAST_SIZE * largest).max(SMALLEST_SCALE) } else { 1.0 })
        .collect()
}

/// What each unknown's error is a share of, at a `tolerance`. A small one still has the round-off of the largest.
pub(crate) fn scales_for(sizes: &[f64], tolerance: f64) -> Vec<f64> {
    let least = largest(sizes) * (ROUNDINGS * f64::EPSILON / tolerance).min(1.0);
    scales(sizes).into_iter().map(|scale| scale.max(least)).collect()
}

impl<'a, 'b> Slab<'a, 'b> {
    pub fn stationary(galerkin: &'b mut Galerkin<'a>, is_upwinded: bool, effort: &'b Effort) -> Self {
        let moments = vec![galerkin.moment(0.0, &|_| None)];
        Self::new(galerkin, moments, None, is_upwinded, effort)
    }

    pub fn step(galerkin: &'b mut Galerkin<'a>, stepping: Stepping<'b>, effort: &'b Effort) -> Self {
        let Stepping { dg, start, length, past, .. } = stepping;
        // A step may end where the data switch, and must not read what comes after that, however it was rounded.
        let read_over = length - 16.0 * f64::EPSILON * (start + length);
        let moments = dg.rule.points.iter().map(|s| galerkin.moment(start + s * read_over, past)).collect();
        Self::new(galerkin, moments, Some(stepping), false, effort)
    }

    fn new(
        galerkin: &'b mut Galerkin<'a>,
        moments: Vec<Moment>,
        stepping: Option<Stepping<'b>>,
        is_upwinded: bool,
        effort: &'b Effort,
    ) -> Self {
        let at_a_site = galerkin.terms.cost + galerkin.terms.cost_of_data;
        effort.spend(20.0 * (moments.len() * galerkin.sites.all.len()) as f64 * at_a_site);
        let factors = Factors::Modes(Vec::new());
        Self { galerkin, moments, effort, stepping, jacobians: Vec::new(), factors, units: Vec::new(), is_upwinded }
    }

    fn size(&self) -> usize {
        self.galerkin.layout.size()
    }

    fn middle(&self) -> usize {
        self.moments.len() / 2
    }

    /// That of the middle stage. It must have been linearised.
    pub fn jacobian(&self) -> &Jacobian {
        &self.jacobians[self.jacobians.len() / 2]
    }

    /// The operations of reading and testing all stages.
    fn cost(&self) -> f64 {
        let Galerkin { terms, layout, sites, .. } = &*self.galerkin;
        let at_a_site = 3.0 * ((terms.system.reads.len() + layout.unknowns) * (layout.k + 1)) as f64 + 4.0 * terms.cost;
        (self.moments.len() * sites.all.len()) as f64 * at_a_site
    }

    /// The derivative in time at a stage. That of a change starts from nothing.
    fn rates(&self, values: &[f64], stage: usize, is_change: bool) -> Vec<f64> {
        let Some(Stepping { dg, length, before, .. }) = self.stepping else { return Vec::new() };
        let mut rates = vec![0.0; self.size()];
        let share = f64::from(!is_change);
        for (other, values) in values.chunks_exact(self.size()).enumerate() {
            let factor = dg.derivative[(stage, other)] / length;
            for ((rate, value), before) in rates.iter_mut().zip(values).zip(before) {
                *rate += factor * (value - share * before);
            }
        }
        rates
    }

    /// What each read gives at a stage.
    pub fn inputs(&self, values: &[f64], stage: usize) -> Columns {
        let own = &values[stage * self.size()..][..self.size()];
        self.galerkin.inputs(&self.moments[stage], [own, &self.rates(values, stage, false)])
    }

    /// The same at the start of a step, where no stage lies.
    pub fn inputs_at_the_start(&self, values: &[f64]) -> Columns {
        let Some(Stepping { before, start, past, .. }) = self.stepping else { return self.inputs(values, 0) };
        let moment =
            Moment { delayed: self.galerkin.delayed(start * (1.0 + 16.0 * f64::EPSILON), past), ..Moment::default() };
        self.galerkin.inputs(&moment, [before, &self.rates(values, 0, false)])
    }

    pub fn loads(&self, values: &[f64], stage: usize) -> Columns {
        self.galerkin.loads(self.galerkin.terms.values.run(&self.inputs(values, stage), &self.moments[stage].data))
    }

    pub fn residual(&self, values: &[f64]) -> Vec<f64> {
        self.residual_of(values, |stage| Cow::Owned(self.loads(values, stage)))
    }

    /// The same for the `values` at which all stages have just been linearised.
    pub fn residual_where_linearised(&self, values: &[f64]) -> Vec<f64> {
        // Differences have since leant on the flow that was found there.
        if !self.galerkin.has_elements() {
            return self.residual(values);
        }
        self.residual_of(values, |stage| Cow::Borrowed(&self.jacobians[stage].loads))
    }

    fn residual_of<'c>(&self, values: &[f64], loads: impl Fn(usize) -> Cow<'c, Columns>) -> Vec<f64> {
        self.effort.spend(self.cost());
        let mut all = vec![0.0; values.len()];
        for (stage, (rows, own)) in all.chunks_exact_mut(self.size()).zip(values.chunks_exact(self.size())).enumerate()
        {
            self.galerkin.add_tested(&loads(stage), rows);
            self.galerkin.add_fixed(&self.moments[stage], own, rows);
            for &(row, target) in &self.moments[stage].targets {
                rows[row] -= target;
            }
        }
        all
    }

    fn rate(&self) -> f64 {
        self.stepping.map_or(0.0, |stepping| stepping.length.recip())
    }

    /// Gives [`Self::jacobian`] its coefficients, and factors nothing.
    pub fn differentiate(&mut self, values: &[f64], at_all_stages: bool) {
        let (size, rate) = (self.size(), self.rate());
        self.jacobians.clear();
        for stage in if at_all_stages { 0..self.moments.len() } else { self.middle()..self.middle() + 1 } {
            let state = [&values[stage * size..][..size], &self.rates(values, stage, false)];
            self.jacobians.push(Jacobian::new(self.galerkin, &self.moments[stage], state, rate));
        }
        self.effort.spend(self.cost());
    }

    /// Factors the Jacobian of the middle stage. [`Self::solve`] needs those of all stages.
    pub fn linearise(&mut self, values: &[f64], at_all_stages: bool) {
        self.differentiate(values, at_all_stages);
        let (size, rate) = (self.size(), self.rate());
        let middle = &self.jacobians[self.jacobians.len() / 2];
        match self.galerkin.way {
            _ if self.is_upwinded => self.galerkin.upwinding = middle.upwinding(self.galerkin, cautious_share),
            Way::Galerkin => {}
            Way::Streamline(share) => self.galerkin.upwinding = middle.upwinding(self.galerkin, share),
            Way::Differences(stencil) => self.galerkin.lean(stencil, Some(&middle.frozen)),
        }
        let Galerkin { terms, layout, stairs, sites, .. } = &*self.galerkin;
        let scales = scales(&layout.sizes(values));
        self.units = layout.units(&scales);
        // A slope counts as it would over the whole domain, so that a thin cell's continuity is no pivot for it.
        let of_unknown =
            |&size: &f64| (0..=layout.k).map(move |j| if j == 0 { size } else { size / terms.system.length() });
        let sizes: Vec<f64> = scales.iter().flat_map(of_unknown).collect();
        let [by_values, by_rates] = self.jacobian().matrices(self.galerkin, &self.moments[self.middle()]);
        self.factors = match self.stepping {
            None => Factors::Stationary(Staircase::factor(*stairs, &sizes, by_values)),
            Some(Stepping { dg, .. }) => {
                let factor = |[re, im]: [f64; 2]| {
                    let lambda = Complex::new(re * rate, im * rate);
                    let entries = by_rates.iter().zip(&by_values).map(|(&a, &b)| lambda * a + Complex::real(b));
                    Staircase::factor(*stairs, &sizes, entries.collect())
                };
                Factors::Modes(dg.modes.iter().map(|mode| factor(mode.eigenvalue)).collect())
            }
        };
        let assembly = 3.0 * (sites.all.len() * terms.partials.len() * (layout.k + 1).pow(2)) as f64;
        let elimination = (self.moments.len() * size * stairs.width * (stairs.width + 20)) as f64;
        self.effort.count(assembly + elimination, |work| {
            work.assemblies += 1;
            work.factorisations += 1;
        });
    }

    /// Solves with the factors alone.
    pub fn precondition(&self, mut rows: Vec<f64>) -> Vec<f64> {
        self.effort.count((10 * rows.len() * self.galerkin.stairs.width) as f64, |work| work.solves += 1);
        match (&self.factors, self.stepping) {
            (Factors::Stationary(factors), _) => factors.solve(&mut rows),
            (Factors::Modes(all), Some(Stepping { dg, .. })) => {
                let mut solution = vec![0.0; rows.len()];
                for (mode, factors) in dg.modes.iter().zip(all) {
                    let mut y = vec![Complex::default(); self.size()];
                    for (rows, &[re, im]) in rows.chunks_exact(self.size()).zip(&mode.from_stages) {
                        for (y, &row) in y.iter_mut().zip(rows) {
                            *y += Complex::new(re, im) * row;
                        }
                    }
                    factors.solve(&mut y);
                    for (values, &[re, im]) in solution.chunks_exact_mut(self.size()).zip(&mode.to_stages) {
                        for (value, y) in values.iter_mut().zip(&y) {
                            *value += re * y.parts()[0] - im * y.parts()[1];
                        }
                    }
                }
                rows = solution;
            }
            (Factors::Modes(_), None) => rows.fill(f64::NAN),
        }
        rows
    }

    fn apply(&self, change: &[f64]) -> Vec<f64> {
        self.effort.spend(self.cost());
        let mut all = vec![0.0; change.len()];
        for (stage, (rows, own)) in all.chunks_exact_mut(self.size()).zip(change.chunks_exact(self.size())).enumerate()
        {
            let both = [own, &self.rates(change, stage, true)];
            self.jacobians[stage].apply(self.galerkin, &self.moments[stage], both, rows);
        }
        all
    }

    /// Solves with the whole Jacobian.
    pub fn solve(&self, rows: Vec<f64>) -> Vec<f64> {
        let first = self.precondition(rows);
        let is_shifted = self.galerkin.terms.system.reads.iter().any(|read| read.shift != 0.0);
        let size = largest(&first);
        if !(is_shifted || self.moments.len() > 1) || size == 0.0 || !size.is_finite() {
            return first;
        }
        let scaled = |values: &[f64], power: i32| -> Vec<f64> {
            values.iter().zip(self.units.iter().cycle()).map(|(value, unit)| value * unit.powi(power)).collect()
        };
        let mut solution = scaled(&first, -1);
        let mut vectors = 0;
        gmres(&mut solution, VECTORS, |vector| {
            vectors += 1;
            self.effort.spend((4 * vectors * vector.len()) as f64);
            scaled(&self.precondition(self.apply(&scaled(vector, 1))), -1)
        });
        scaled(&solution, 1)
    }

    /// The state at a place in the step.
    pub fn at(&self, values: &[f64], s: f64) -> State {
        let mut state = State { layout: self.galerkin.layout.clone(), values: vec![0.0; self.size()] };
        for (stage, own) in values.chunks_exact(self.size()).enumerate() {
            add_multiple(&mut state.values, self.stepping.map_or(1.0, |own| own.dg.rule.lagrange(stage, s)), own);
        }
        state
    }
}
