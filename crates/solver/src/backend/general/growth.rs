//! How fast a small change of u may grow in a step, for the guard of that name in `estimate`.
//!
//! Where the solution is flat, frozen coefficients tell. Elsewhere they only give a bound, which is far too high in a
//! stable front. There a *probe* is carried through the linearised steps: that is the power method for the fastest mode.
//! A step damps a mode from τλ ≈ 20 on, so the steps must lengthen gradually for the probe to catch it.

use super::assembler::Assembler;
use super::jacobian::{Jacobian, is_near};
use super::options::PROBE;
use super::slab::Slab;
use super::state::State;
use crate::estimate::{FourierSymbol, GROWTH, GrowingMode, perturbation, rate_at_the_ends};
use crate::layers::Frozen;
use crate::model::{BoundaryCondition, Model, Residual, TermKind};
use crate::numerics::{greatest, grid, largest};
use crate::{Formula, Point};

/// What the steps so far have shown.
#[derive(Default)]
pub(super) struct GrowthMonitor {
    /// The largest τ·(bound on λ) of a step.
    reach: f64,
    /// Of size 1.
    probe: Option<State>,
    /// The logarithm of its growth in the last step.
    probed: f64,
    /// The modes of a system, at places that are spread evenly, and the steps since they were sought.
    modes: Vec<Option<GrowingMode>>,
    age: usize,
    /// The logarithm of the factor by which a change has grown: until now, and at the most.
    exponent: f64,
    pub largest_exponent: f64,
}

/// Of one step. The exponents are rates times its length.
pub(super) struct Growth {
    /// Gershgorin's bound on τ·Re λ.
    bound: f64,
    /// For each cell: τ·Re λ of a mode that nothing balances.
    pub in_cells: Vec<f64>,
    /// τ·|λ| of the fastest such mode.
    speed: f64,
    /// The largest wavenumber of those.
    pub wavenumber: f64,
    /// What the probe has shown in the step before.
    probed: f64,
}

impl Slab<'_, '_> {
    /// For each cell: the largest (−a + Σ|couplings|)/m of an equation, times τ, and the length √(d/(m·λ)) there.
    fn gershgorin(&self, jacobian: &Jacobian, scales: &[f64]) -> Vec<[f64; 2]> {
        let Assembler { compiled, layout, sites, .. } = &*self.assembler;
        let mut bounds = vec![[0.0; 2]; layout.mesh.cells()];
        for (equation, frozen) in jacobian.frozen.iter().enumerate() {
            let principal = compiled.model.residuals[equation].principal;
            let mut feeds: Vec<f64> = frozen.iter().map(|own| -own.a).collect();
            for partial in jacobian.partials.iter().filter(|own| own.equation == equation) {
                let argument = self.assembler.argument_of(partial);
                let is_other = argument.unknown != principal || !is_near(argument, &compiled.model);
                if is_other && argument.kind() == TermKind::Reaction {
                    let ratio = scales[argument.unknown] / scales[principal];
                    for (feed, value) in feeds.iter_mut().zip(&partial.values) {
                        *feed += ratio * value.abs();
                    }
                }
            }
            for (cell, bound) in bounds.iter_mut().enumerate() {
                for site in sites.inside(cell) {
                    let Frozen { d, mass_rate, .. } = frozen[site];
                    if mass_rate > 0.0 && feeds[site] > bound[0] * mass_rate {
                        *bound = [feeds[site] / mass_rate, (d / feeds[site]).abs().sqrt()];
                    }
                }
            }
        }
        bounds
    }

    fn symbol(&self, jacobian: &Jacobian, site: usize) -> FourierSymbol {
        let mut symbol = FourierSymbol::zeros(self.assembler.layout.unknowns);
        for partial in &jacobian.partials {
            let argument = self.assembler.argument_of(partial);
            let matrix = if argument.is_rate() { &mut symbol.mass } else { &mut symbol.terms[argument.x_order] };
            matrix[(partial.equation, argument.unknown)] += partial.values[site];
        }
        symbol
    }

    /// τ times [`rate_at_the_ends`].
    fn growth_at_the_ends(&self) -> f64 {
        let model = &self.assembler.compiled.model;
        rate_at_the_ends(model, self.levels[0].t, &|field, end| {
            let equation = model.equation_of(field).unwrap_or(field);
            self.jacobian().frozen[equation][[1, self.assembler.sites.all.len() - 2][end]]
        })
    }
}

/// Whether the reactions alone can make a system grow.
fn is_reaction_diffusion(slab: &Slab) -> bool {
    let model = &slab.assembler.compiled.model;
    let has_no_foreign_slopes = |equation: usize| slab.jacobian().foreign_slopes(slab.assembler, equation).count() == 0;
    model.fields.iter().all(|field| field.has_rate()) && (0..model.fields.len()).all(has_no_foreign_slopes)
}

/// It is constant in each cell, and need not be continuous, since it only meets the mass matrix. `height` is given the
/// cell, the field and its value.
fn add_perturbation(state: &mut State, domain: [f64; 2], height: impl Fn([usize; 2], f64) -> f64) {
    let layout = &state.layout;
    for cell in 0..layout.mesh.cells() {
        let share = layout.mesh.nodes()[cell].distance_from(domain[0].into()) / (domain[1] - domain[0]);
        for field in 0..layout.unknowns {
            let value = &mut state.values[layout.slots(cell + 1, field).start];
            *value += height([cell, field], *value) * perturbation(field, share, cell * layout.unknowns + field);
        }
    }
}

/// Whether the initial values are plain numbers that solve the equations, to more digits than a double has.
pub(super) fn starts_at_rest(model: &Model) -> bool {
    let initial = model.initial_values();
    let is_plain = |own: &Formula| !own.uses_x() && own.size().min((-own).size()) == 1;
    let vanishes = |residual: &Residual| {
        let left = model.applied_to(&residual.formula, &initial);
        grid(model.domain, 7).skip(1).take(6).all(|x| left.value(x.into(), 0.0) == 0.0)
    };
    let holds = |own: &BoundaryCondition| (&own.applied_to(&initial) - &own.data).value(own.x.into(), 0.0) == 0.0;
    initial.iter().all(is_plain) && model.conditions.iter().all(holds) && model.residuals.iter().all(vanishes)
}

impl Growth {
    /// Moves `state` by a rounding of its values and, where that will grow, of the terms in the step of `slab`.
    pub fn perturb(&self, state: &mut State, slab: &Slab) {
        let Assembler { compiled, sites, .. } = &*slab.assembler;
        let Jacobian { sizes, frozen, .. } = slab.jacobian();
        let of_terms = |[cell, field]: [usize; 2]| {
            let equation = compiled.model.equation_of(field)?;
            let site = sites.inside(cell).start + sites.inside(cell).len() / 2;
            let Frozen { a, mass_rate, .. } = frozen[equation][site];
            (self.in_cells[cell] > 0.0 && mass_rate > 0.0).then(|| sizes[equation][site] / mass_rate.max(a.abs()))
        };
        add_perturbation(state, compiled.model.domain, |place, value| {
            let of_value = GROWTH.rounding(self.in_cells[place[0]].max(self.probed)) * value.abs();
            of_value.max(f64::EPSILON * of_terms(place).unwrap_or(0.0))
        });
    }

    /// The factor in the step's length that brings τ·|λ| to `allowed`, and that lets the probe keep up.
    pub fn step_factor(&self, monitor: &GrowthMonitor, allowed: f64) -> f64 {
        (allowed / self.speed).min(PROBE.lengthening * monitor.reach.max(allowed) / self.bound)
    }
}

impl GrowthMonitor {
    /// The slab must have been linearised. `length` is its τ.
    pub fn assess(&mut self, slab: &mut Slab, values: &[f64], scales: &[f64], length: f64) -> Growth {
        // A step may end on a spike of a coefficient, of which its middle knows nothing.
        let at_the_end = slab.assembler.compiled.slopes_vary.then(|| slab.jacobian_at(values, slab.levels.len() - 1));
        let Assembler { compiled, layout, .. } = &*slab.assembler;
        let worst = |bounds: &[[f64; 2]]| greatest(bounds.iter().map(|[bound, _]| *bound));
        let (jacobian, bounds) = [slab.jacobian()]
            .into_iter()
            .chain(&at_the_end)
            .map(|jacobian| (jacobian, slab.gershgorin(jacobian, scales)))
            .reduce(|first, second| if worst(&second.1) > worst(&first.1) { second } else { first })
            .expect("there is the middle stage");
        let bound = worst(&bounds) + slab.growth_at_the_ends();
        let mut growth =
            Growth { bound, in_cells: vec![0.0; bounds.len()], speed: 0.0, probed: self.probed, wavenumber: 0.0 };
        if bound == 0.0 && is_reaction_diffusion(slab) {
            return growth;
        }
        if layout.unknowns > 1 {
            self.seek_modes(slab, jacobian, length);
        }
        for (cell, [bound, width]) in bounds.into_iter().enumerate() {
            let is_flat = |width: f64| {
                let slope = |field: usize| largest(&values[layout.slots(cell + 1, field)][1..]) / scales[field];
                (0..layout.unknowns).all(|field| slope(field) * width < GROWTH.flat)
            };
            if layout.unknowns == 1 {
                growth.in_cells[cell] = if bound > 0.0 && is_flat(width) { bound } else { 0.0 };
                growth.speed = growth.speed.max(growth.in_cells[cell]);
                continue;
            }
            let share =
                layout.mesh.nodes()[cell].distance_from(compiled.model.domain[0].into()) / compiled.model.length();
            let nearest = ((share * PROBE.places as f64) as usize).min(PROBE.places - 1);
            let Some(GrowingMode { rate, wavenumber }) = self.modes[nearest] else { continue };
            // The probe would miss a slow growth under a fast oscillation, and a wave that no cell holds.
            if rate.im != 0.0 || wavenumber > 0.0 || is_flat(width) {
                growth.in_cells[cell] = length * rate.re;
                growth.speed = growth.speed.max(length * rate.re.hypot(rate.im));
                growth.wavenumber = growth.wavenumber.max(wavenumber);
            }
        }
        growth
    }

    fn seek_modes(&mut self, slab: &Slab, jacobian: &Jacobian, length: f64) {
        let Assembler { compiled, layout, sites, .. } = &*slab.assembler;
        let model = &compiled.model;
        let end = model.end_time.unwrap_or(0.0);
        if !self.modes.is_empty()
            && !compiled.slopes_vary
            && self.age < PROBE.steps_per_search
            && length < PROBE.long_step * end
        {
            return;
        }
        let mode = |place: usize| {
            let x = Point::from(model.domain[0]).moved((place as f64 + 0.5) / PROBE.places as f64 * model.length());
            let (cell, s) = layout.mesh.locate(x);
            let inside = sites.inside(cell);
            let site = inside.start + ((s * inside.len() as f64) as usize).min(inside.len() - 1);
            let fastest = slab.symbol(jacobian, site).fastest_mode(model.length(), std::f64::consts::E / end);
            fastest.filter(|mode| mode.rate.re * end > GROWTH.least_exponent)
        };
        self.modes = (0..PROBE.places).map(mode).collect();
        self.age = 0;
    }

    /// For a step that is taken. Gives the factor in its length that the probe allows the next one.
    pub fn advance(&mut self, slab: &Slab, growth: &Growth, scales: &[f64], allowed: f64) -> f64 {
        self.age += 1;
        self.reach = self.reach.max(growth.bound);
        let is_bounded = growth.bound <= allowed && is_reaction_diffusion(slab);
        let probed = if is_bounded { 0.0 } else { self.carry_probe(slab, scales) };
        self.probed = probed;
        let flat = largest(&growth.in_cells);
        self.exponent = (self.exponent + if flat > 0.0 { flat.max(probed) } else { probed }).max(0.0);
        self.largest_exponent = self.largest_exponent.max(self.exponent);
        allowed / probed.max(0.0)
    }

    /// Gives the logarithm of the factor by which the step has made it grow.
    fn carry_probe(&mut self, slab: &Slab, scales: &[f64]) -> f64 {
        let Assembler { compiled, layout, .. } = &*slab.assembler;
        let is_new = self.probe.is_none();
        let blank = || State { layout: layout.clone(), values: vec![0.0; layout.size()] };
        let mut probe = self.probe.take().map_or_else(blank, |probe| probe.on(layout));
        add_perturbation(&mut probe, compiled.model.domain, |[_, field], _| PROBE.noise * scales[field]);
        let size = |probe: &State| {
            let all = probe.sizes().into_iter().zip(scales).zip(&compiled.model.fields);
            greatest(all.filter(|(_, field)| field.has_rate()).map(|((size, scale), _)| size / scale))
        };
        let before = size(&probe);
        probe.values = slab.propagate(&probe.values);
        let after = size(&probe);
        if !after.is_normal() {
            return 0.0;
        }
        for value in &mut probe.values {
            *value /= after;
        }
        self.probe = Some(probe);
        // The first step only makes it continuous.
        if is_new { 0.0 } else { (after / before).ln() }
    }
}
