//! The equations of all stages of one dG step, or of a stationary problem, with their linear solves.

use super::assembler::{Assembler, TimeLevel};
use super::jacobian::Jacobian;
use super::state::State;
use crate::backend::{Budget, Columns, scales};
use crate::fem::Dg;
use crate::layers::Frozen;
use crate::linear::{AlmostBlockDiagonal, gmres_in_units};
use crate::numerics::{Complex, Scalar, add_multiple, largest};
use crate::schemes::SchemeRule;
use std::borrow::Cow;

/// GMRES supplies the shifts, and the change of the Jacobian within a step, with up to so many vectors.
const VECTORS: usize = 200;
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
    Stationary(AlmostBlockDiagonal<f64>),
    /// One for each mode of the stages.
    Modes(Vec<AlmostBlockDiagonal<Complex>>),
}

/// Its vectors hold the values of a state for each stage, one after the other.
pub(super) struct Slab<'a, 'b> {
    pub assembler: &'b mut Assembler<'a>,
    pub levels: Vec<TimeLevel>,
    pub budget: &'b Budget,
    stepping: Option<Stepping<'b>>,
    /// One for each stage, or only that of the middle one.
    jacobians: Vec<Jacobian>,
    factors: Factors,
    /// Of [`super::state::DofLayout::units`], at the state that was linearised.
    units: Vec<f64>,
    is_upwinded: bool,
    /// 1/δ of pseudo-time, which the factors then hold too.
    pub relaxation: f64,
}

/// The streamline diffusion of an adapted solve. A strong reaction switches it off.
fn cautious_share(Frozen { d, c, a, .. }: Frozen, h: f64, k: f64) -> f64 {
    c / (2.0 * k * c.abs() + k.powi(4) * d.abs() / h + a.abs() * h)
}

impl<'a, 'b> Slab<'a, 'b> {
    pub fn stationary(assembler: &'b mut Assembler<'a>, is_upwinded: bool, budget: &'b Budget) -> Self {
        let levels = vec![assembler.level(0.0, &|_| None)];
        Self::new(assembler, levels, None, is_upwinded, budget)
    }

    pub fn step(assembler: &'b mut Assembler<'a>, stepping: Stepping<'b>, budget: &'b Budget) -> Self {
        let Stepping { dg, start, length, past, .. } = stepping;
        // A step may end where the data switch, and must not read what comes after that, however it was rounded.
        let read_over = length - 16.0 * f64::EPSILON * (start + length);
        let levels = dg.rule.points.iter().map(|s| assembler.level(start + s * read_over, past)).collect();
        Self::new(assembler, levels, Some(stepping), false, budget)
    }

    fn new(
        assembler: &'b mut Assembler<'a>,
        levels: Vec<TimeLevel>,
        stepping: Option<Stepping<'b>>,
        is_upwinded: bool,
        budget: &'b Budget,
    ) -> Self {
        let at_a_site = assembler.compiled.cost + assembler.compiled.cost_of_data;
        budget.spend(20.0 * (levels.len() * assembler.sites.all.len()) as f64 * at_a_site);
        let factors = Factors::Modes(Vec::new());
        Self {
            assembler,
            levels,
            budget,
            stepping,
            jacobians: Vec::new(),
            factors,
            units: Vec::new(),
            is_upwinded,
            relaxation: 0.0,
        }
    }

    fn stage_size(&self) -> usize {
        self.assembler.layout.size()
    }

    fn middle(&self) -> usize {
        self.levels.len() / 2
    }

    /// 0 and the stages, as shares of the step.
    pub fn nodes_in_time(&self) -> Vec<f64> {
        [&[0.0][..], self.stepping.map_or(&[][..], |stepping| &stepping.dg.rule.points)].concat()
    }

    /// That of the middle stage. It must have been linearised.
    pub fn jacobian(&self) -> &Jacobian {
        &self.jacobians[self.jacobians.len() / 2]
    }

    /// The operations of reading and testing all stages.
    fn cost(&self) -> f64 {
        let Assembler { compiled, layout, sites, .. } = &*self.assembler;
        let at_a_site =
            3.0 * ((compiled.model.arguments.len() + layout.unknowns) * (layout.k + 1)) as f64 + 4.0 * compiled.cost;
        (self.levels.len() * sites.all.len()) as f64 * at_a_site
    }

    /// The derivative in time at a stage. That of a change starts from nothing.
    fn rates(&self, values: &[f64], stage: usize, is_change: bool) -> Vec<f64> {
        let Some(Stepping { dg, length, before, .. }) = self.stepping else { return Vec::new() };
        let mut rates = vec![0.0; self.stage_size()];
        let share = f64::from(!is_change);
        for (other, values) in values.chunks_exact(self.stage_size()).enumerate() {
            let factor = dg.derivative[(stage, other)] / length;
            for ((rate, value), before) in rates.iter_mut().zip(values).zip(before) {
                *rate += factor * (value - share * before);
            }
        }
        rates
    }

    /// What each argument gives at a stage.
    pub fn inputs(&self, values: &[f64], stage: usize) -> Columns {
        let own = &values[stage * self.stage_size()..][..self.stage_size()];
        self.assembler.inputs(&self.levels[stage], [own, &self.rates(values, stage, false)])
    }

    /// The same at the start of a step, where no stage lies.
    pub fn inputs_at_the_start(&self, values: &[f64]) -> Columns {
        let Some(Stepping { before, start, past, .. }) = self.stepping else { return self.inputs(values, 0) };
        let level = TimeLevel {
            delayed: self.assembler.delayed(start * (1.0 + 16.0 * f64::EPSILON), past),
            ..TimeLevel::default()
        };
        self.assembler.inputs(&level, [before, &self.rates(values, 0, false)])
    }

    pub fn loads(&self, values: &[f64], stage: usize) -> Columns {
        self.assembler.loads(self.assembler.compiled.values.run(&self.inputs(values, stage), &self.levels[stage].data))
    }

    pub fn residual(&self, values: &[f64]) -> Vec<f64> {
        self.residual_of(values, |stage| Cow::Owned(self.loads(values, stage)))
    }

    /// The same for the `values` at which all stages have just been linearised.
    pub fn residual_where_linearised(&self, values: &[f64]) -> Vec<f64> {
        // Differences have since been upwinded by the flow that was found there.
        if !self.assembler.has_elements() {
            return self.residual(values);
        }
        self.residual_of(values, |stage| Cow::Borrowed(&self.jacobians[stage].loads))
    }

    fn residual_of<'c>(&self, values: &[f64], loads: impl Fn(usize) -> Cow<'c, Columns>) -> Vec<f64> {
        self.budget.spend(self.cost());
        let mut all = vec![0.0; values.len()];
        for (stage, (rows, own)) in
            all.chunks_exact_mut(self.stage_size()).zip(values.chunks_exact(self.stage_size())).enumerate()
        {
            self.assembler.add_tested(&loads(stage), rows);
            self.assembler.add_fixed(&self.levels[stage], own, rows);
            for &(row, target) in &self.levels[stage].targets {
                rows[row] -= target;
            }
        }
        all
    }

    fn rate(&self) -> f64 {
        self.stepping.map_or(0.0, |stepping| stepping.length.recip())
    }

    pub fn jacobian_at(&mut self, values: &[f64], stage: usize) -> Jacobian {
        let (size, rate) = (self.stage_size(), self.rate());
        let state = [&values[stage * size..][..size], &self.rates(values, stage, false)];
        Jacobian::new(self.assembler, &self.levels[stage], state, rate)
    }

    /// Gives [`Self::jacobian`] its coefficients, and factors nothing.
    pub fn differentiate(&mut self, values: &[f64], at_all_stages: bool) {
        self.jacobians.clear();
        let stages = if at_all_stages { 0..self.levels.len() } else { self.middle()..self.middle() + 1 };
        self.jacobians = stages.map(|stage| self.jacobian_at(values, stage)).collect();
        self.budget.spend(self.cost());
    }

    /// Factors the Jacobian of the middle stage. [`Self::solve`] needs those of all stages.
    pub fn linearise(&mut self, values: &[f64], at_all_stages: bool) {
        self.differentiate(values, at_all_stages);
        let (size, rate) = (self.stage_size(), self.rate());
        let middle = &self.jacobians[self.jacobians.len() / 2];
        match self.assembler.rule {
            _ if self.is_upwinded => self.assembler.upwinding = middle.upwinding(self.assembler, cautious_share),
            SchemeRule::Galerkin => {}
            SchemeRule::Streamline(share) => self.assembler.upwinding = middle.upwinding(self.assembler, share),
            SchemeRule::Differences(stencil) => {
                self.assembler.upwind(stencil, Some(&middle.frozen));
                // The coefficients of a nonlinear equation hold the differences, which may just have turned.
                if !self.assembler.compiled.model.is_linear {
                    self.differentiate(values, at_all_stages);
                }
            }
        }
        let Assembler { compiled, layout, shape, sites, .. } = &*self.assembler;
        let scales = scales(&layout.sizes(values));
        self.units = layout.units(&scales);
        // A slope counts as it would over the whole domain, so that a thin cell's continuity is no pivot for it.
        let of_unknown =
            |&size: &f64| (0..=layout.k).map(move |j| if j == 0 { size } else { size / compiled.model.length() });
        let sizes: Vec<f64> = scales.iter().flat_map(of_unknown).collect();
        let [mut by_values, by_rates] = self.jacobian().matrices(self.assembler, &self.levels[self.middle()]);
        if self.relaxation > 0.0 {
            self.jacobian().add_relaxation(self.assembler, self.relaxation, &mut by_values);
        }
        self.factors = match self.stepping {
            None => Factors::Stationary(AlmostBlockDiagonal::factor(*shape, &sizes, by_values)),
            Some(Stepping { dg, .. }) => {
                let factor = |[re, im]: [f64; 2]| {
                    let lambda = Complex::new(re * rate, im * rate);
                    let entries = by_rates.iter().zip(&by_values).map(|(&a, &b)| lambda * a + Complex::real(b));
                    AlmostBlockDiagonal::factor(*shape, &sizes, entries.collect())
                };
                Factors::Modes(dg.modes.iter().map(|mode| factor(mode.eigenvalue)).collect())
            }
        };
        let assembly = 3.0 * (sites.all.len() * compiled.partials.len() * (layout.k + 1).pow(2)) as f64;
        let elimination = (self.levels.len() * size * shape.width * (shape.width + 20)) as f64;
        self.budget.count(assembly + elimination, |work| {
            work.assemblies += 1;
            work.factorisations += 1;
        });
    }

    /// Solves with the factors alone.
    pub fn precondition(&self, mut rows: Vec<f64>) -> Vec<f64> {
        self.budget.count((10 * rows.len() * self.assembler.shape.width) as f64, |work| work.solves += 1);
        match (&self.factors, self.stepping) {
            (Factors::Stationary(factors), _) => factors.solve(&mut rows),
            (Factors::Modes(all), Some(Stepping { dg, .. })) => {
                rows = dg.solve_by_modes(&rows, &|mode, y| all[mode].solve(y))
            }
            (Factors::Modes(_), None) => rows.fill(f64::NAN),
        }
        rows
    }

    fn apply(&self, change: &[f64]) -> Vec<f64> {
        self.budget.spend(self.cost());
        let mut all = vec![0.0; change.len()];
        for (stage, (rows, own)) in
            all.chunks_exact_mut(self.stage_size()).zip(change.chunks_exact(self.stage_size())).enumerate()
        {
            let both = [own, &self.rates(change, stage, true)];
            self.jacobians[stage].apply(self.assembler, &self.levels[stage], both, rows);
        }
        all
    }

    /// Solves with the whole Jacobian.
    pub fn solve(&self, rows: Vec<f64>) -> Vec<f64> {
        let first = self.precondition(rows);
        let is_shifted = self.assembler.compiled.model.arguments.iter().any(|argument| argument.shift != 0.0);
        let size = largest(&first);
        if !(is_shifted || self.levels.len() > 1) || size == 0.0 || !size.is_finite() {
            return first;
        }
        let mut vectors = 0;
        gmres_in_units(&first, &self.units, VECTORS, &mut |vector| {
            vectors += 1;
            self.budget.spend((4 * vectors * vector.len()) as f64);
            self.precondition(self.apply(vector))
        })
    }

    /// What the factors make of a `change` of the state before the step, at its end.
    pub fn propagate(&self, change: &[f64]) -> Vec<f64> {
        let Some(Stepping { dg, length, .. }) = self.stepping else { return change.to_vec() };
        let size = self.stage_size();
        self.budget.spend(self.cost() / self.levels.len() as f64);
        let mut by_mass = vec![0.0; size];
        self.jacobian().apply(self.assembler, &self.levels[self.middle()], [&vec![0.0; size], change], &mut by_mass);
        let mut rows = vec![0.0; size * dg.stages()];
        for (stage, rows) in rows.chunks_exact_mut(size).enumerate() {
            add_multiple(rows, dg.derivative.row(stage).iter().sum::<f64>() / length, &by_mass);
        }
        self.precondition(rows).split_off(size * (dg.stages() - 1))
    }

    /// The state at a place in the step.
    pub fn at(&self, values: &[f64], s: f64) -> State {
        let mut state = State { layout: self.assembler.layout.clone(), values: vec![0.0; self.stage_size()] };
        for (stage, own) in values.chunks_exact(self.stage_size()).enumerate() {
            add_multiple(&mut state.values, self.stepping.map_or(1.0, |own| own.dg.rule.lagrange(stage, s)), own);
        }
        state
    }
}
