//! The equations, linearised at one state and time.

use super::assembler::{Assembler, TimeLevel};
use crate::backend::Columns;
use crate::layers::{Frozen, SLIGHT_SHIFT};
use crate::model::{Argument, Model};
use crate::numerics::greatest;

/// A diffusion has both signs where the lesser part reaches this share of the greater. Less may be an undershoot.
const TURN: f64 = 1e-3;

/// Coupling is taken to leave at least this share of a reaction.
const LEAST_REACTION: f64 = 0.25;

/// How the load of an equation changes with an argument, at each site.
pub(super) struct Partial {
    pub equation: usize,
    pub argument: usize,
    pub values: Vec<f64>,
}

pub(super) struct Jacobian {
    pub partials: Vec<Partial>,
    /// At the state itself.
    pub loads: Columns,
    /// For each equation and site: the sum of the sizes of the terms of its load.
    pub sizes: Columns,
    /// And its coefficients in its principal, with the sign that makes the diffusion positive.
    pub frozen: Vec<Vec<Frozen>>,
    /// That sign, for each equation.
    pub signs: Vec<f64>,
    /// Whether the diffusion of an equation has both signs.
    pub turns: bool,
}

/// Whether it counts among the frozen coefficients.
pub(super) fn is_near(argument: &Argument, model: &Model) -> bool {
    argument.shift.abs() <= SLIGHT_SHIFT * model.length()
}

impl Jacobian {
    /// `state` has the values and their derivative in time; `rate` is 1/τ.
    pub fn new(assembler: &mut Assembler, level: &TimeLevel, state: [&[f64]; 2], rate: f64) -> Self {
        let compiled = assembler.compiled;
        let inputs = assembler.inputs(level, state);
        let outputs = compiled.values.run(&inputs, &level.data);
        let mut sizes = compiled.slopes.run(&inputs, &assembler.sample(1, level.t));
        let slopes = sizes.split_off(compiled.unknowns());
        let frozen = vec![vec![Frozen::default(); assembler.sites.all.len()]; compiled.unknowns()];
        let mut own = Self { partials: Vec::new(), loads: Vec::new(), sizes, frozen, signs: Vec::new(), turns: false };
        for (&(output, argument), mut slope) in compiled.partials.iter().zip(slopes) {
            let Some(of_fluxes) = output.checked_sub(compiled.unknowns()) else {
                own.freeze(assembler, output, argument, &slope, rate);
                for ((size, slope), input) in own.sizes[output].iter_mut().zip(&slope).zip(&inputs[argument]) {
                    *size += (slope * input).abs();
                }
                for site in assembler.sites.at_nodes().flatten() {
                    slope[site] = 0.0;
                }
                own.partials.push(Partial { equation: output, argument, values: slope });
                continue;
            };
            let first = output - of_fluxes % 2;
            let [factor, inner] = [&outputs[first], &outputs[first + 1]];
            let values = own.partial(compiled.fluxes[of_fluxes / 2], argument, slope.len());
            for [left, right] in assembler.sites.at_nodes() {
                let mean = factor[left].midpoint(factor[right]);
                let shares = if output == first { [0.5 * (inner[right] - inner[left]); 2] } else { [-mean, mean] };
                values[left] += shares[0] * slope[left];
                values[right] += shares[1] * slope[right];
            }
        }
        own.size_fluxes(assembler, &outputs[compiled.unknowns()..]);
        own.orient(assembler);
        own.loads = assembler.loads(outputs);
        own
    }

    fn partial(&mut self, equation: usize, argument: usize, sites: usize) -> &mut [f64] {
        let known = self.partials.iter().position(|own| own.equation == equation && own.argument == argument);
        let index = known.unwrap_or(self.partials.len());
        if known.is_none() {
            self.partials.push(Partial { equation, argument, values: vec![0.0; sites] });
        }
        &mut self.partials[index].values
    }

    fn freeze(&mut self, assembler: &Assembler, equation: usize, argument: usize, slope: &[f64], rate: f64) {
        let model = &assembler.compiled.model;
        let argument = &model.arguments[argument];
        if argument.unknown != model.residuals[equation].principal || !is_near(argument, model) {
            return;
        }
        for (frozen, slope) in self.frozen[equation].iter_mut().zip(slope) {
            match argument.x_order {
                0 if argument.is_rate() => frozen.mass_rate += rate * slope,
                0 => frozen.a += slope,
                1 => frozen.c += slope,
                _ => frozen.d -= slope,
            }
        }
    }

    fn size_fluxes(&mut self, assembler: &Assembler, fluxes: &[Vec<f64>]) {
        for site in assembler.sites.at_nodes().flatten() {
            for sizes in &mut self.sizes {
                sizes[site] = 0.0;
            }
            for (&equation, [factor, inner]) in assembler.compiled.fluxes.iter().zip(fluxes.as_chunks::<2>().0) {
                self.sizes[equation][site] += (factor[site] * inner[site]).abs();
            }
        }
    }

    fn orient(&mut self, assembler: &Assembler) {
        for all in &mut self.frozen {
            let extreme = |sign: f64| {
                let in_cell = |cell: usize| greatest(all[assembler.sites.inside(cell)].iter().map(|own| sign * own.d));
                sign * greatest((0..assembler.layout.mesh.cells()).map(in_cell))
            };
            let [least, most] = [extreme(-1.0), extreme(1.0)];
            self.turns |= least.abs().min(most) > TURN * least.abs().max(most);
            let is_negated = if least == most { all[all.len() / 2].mass_rate < 0.0 } else { -least > most };
            self.signs.push(if is_negated { -1.0 } else { 1.0 });
            for frozen in all.iter_mut().filter(|_| is_negated) {
                *frozen = Frozen { d: -frozen.d, c: -frozen.c, a: -frozen.a, mass_rate: -frozen.mass_rate };
            }
        }
    }

    /// As `frozen`, with each reaction lessened by its coupling to the other unknowns, which makes layers wider.
    pub fn with_coupling(&self, assembler: &Assembler) -> Vec<Vec<Frozen>> {
        let model = &assembler.compiled.model;
        let reaction = |equation: usize, of: usize| {
            let fits = |own: &&Partial| {
                let argument = &model.arguments[own.argument];
                let is_value = argument.x_order == 0 && !argument.is_rate() && argument.is_local();
                own.equation == equation && is_value && argument.unknown == model.residuals[of].principal
            };
            self.partials.iter().find(fits).map(|own| &own.values)
        };
        let mut all = self.frozen.clone();
        for (equation, frozen) in all.iter_mut().enumerate() {
            let others = (0..model.residuals.len()).filter(|&other| other != equation);
            let couplings: Vec<_> =
                others.filter_map(|other| reaction(equation, other).zip(reaction(other, equation))).collect();
            for cell in 0..assembler.layout.mesh.cells() {
                let inside = assembler.sites.inside(cell);
                for site in assembler.sites.of_block(cell + 1) {
                    let at = site.clamp(inside.start, inside.end - 1);
                    let coupling: f64 = couplings.iter().map(|(there, back)| (there[at] * back[at]).abs().sqrt()).sum();
                    let a = frozen[site].a;
                    frozen[site].a = (a - coupling).max(a.min(LEAST_REACTION * a));
                }
            }
        }
        all
    }

    /// Adds what it makes of a change of the values and of their derivative in time.
    pub fn apply(&self, assembler: &Assembler, level: &TimeLevel, change: [&[f64]; 2], rows: &mut [f64]) {
        let inputs = assembler.inputs(level, change);
        let mut loads = vec![vec![0.0; assembler.sites.all.len()]; assembler.layout.unknowns];
        for Partial { equation, argument, values } in &self.partials {
            for ((load, slope), input) in loads[*equation].iter_mut().zip(values).zip(&inputs[*argument]) {
                *load += slope * input;
            }
        }
        assembler.add_tested(&loads, rows);
        assembler.add_fixed(level, change[0], rows);
    }

    /// The factors that the slopes of other unknowns have in an equation, at each site.
    pub fn foreign_slopes(&self, assembler: &Assembler, equation: usize) -> impl Iterator<Item = &[f64]> {
        let model = &assembler.compiled.model;
        let is_foreign = move |own: &&Partial| {
            let argument = &model.arguments[own.argument];
            own.equation == equation && argument.x_order > 0 && argument.unknown != model.residuals[equation].principal
        };
        self.partials.iter().filter(is_foreign).map(|own| &own.values[..])
    }

    /// The shares of streamline diffusion, which keep the error of a cell from spreading against the flow. It leaves
    /// the method consistent and conservative. An equation with the slope of another unknown gets none.
    pub fn upwinding(&self, assembler: &Assembler, share: impl Fn(Frozen, f64, f64) -> f64) -> Columns {
        let k = assembler.layout.k as f64;
        let mut shares = vec![vec![0.0; assembler.sites.all.len()]; self.frozen.len()];
        for equation in (0..shares.len()).filter(|&equation| self.foreign_slopes(assembler, equation).count() == 0) {
            for cell in 0..assembler.layout.mesh.cells() {
                let h = assembler.layout.mesh.width(cell);
                for site in assembler.sites.inside(cell) {
                    let share = share(self.frozen[equation][site], h, k);
                    shares[equation][site] = if share.is_finite() { share } else { 0.0 };
                }
            }
        }
        if shares.iter().flatten().all(|&share| share == 0.0) { Vec::new() } else { shares }
    }
}

impl Jacobian {
    /// Whether the diffusion of an equation runs backwards in time.
    pub fn is_backward(&self) -> bool {
        self.frozen.iter().any(|frozen| {
            let diffusion = |own: &Frozen| own.d * own.mass_rate.signum() * f64::from(own.mass_rate != 0.0);
            greatest(frozen.iter().map(|own| -diffusion(own))) > greatest(frozen.iter().map(diffusion))
        })
    }
}
