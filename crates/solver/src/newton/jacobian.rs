//! The equations, linearised at one state and time.

use super::galerkin::{Columns, Galerkin, Moment};
use crate::layers::Frozen;
use crate::numerics::add_multiple;
use crate::space::element::ZEROS;

/// For the size of a layer, a shift below this share of the domain counts as none.
const SLIGHT_SHIFT: f64 = 1.0 / 64.0;

/// A diffusion has both signs where the lesser part reaches this share of the greater. Less may be an undershoot.
const TURN: f64 = 1e-3;

/// Coupling is taken to leave at least this share of a reaction.
const LEAST_REACTION: f64 = 0.25;

/// How the load of an equation changes with a read, at each site.
struct Partial {
    equation: usize,
    read: usize,
    values: Vec<f64>,
}

pub(super) struct Jacobian {
    partials: Vec<Partial>,
    /// For each equation and site: the sum of the sizes of the terms of its load.
    pub sizes: Columns,
    /// And its coefficients in its leader, with the sign that makes the diffusion positive.
    pub frozen: Vec<Vec<Frozen>>,
    /// Whether the diffusion of an equation has both signs.
    pub turns: bool,
}

impl Jacobian {
    /// `state` has the values and their derivative in time; `rate` is 1/τ.
    pub fn new(galerkin: &mut Galerkin, moment: &Moment, state: [&[f64]; 2], rate: f64) -> Self {
        let terms = galerkin.terms;
        let inputs = galerkin.inputs(moment, state);
        let outputs = terms.values.run(&inputs, &moment.data);
        let mut sizes = terms.slopes.run(&inputs, &galerkin.sample(1, moment.t));
        let slopes = sizes.split_off(terms.unknowns());
        let frozen = vec![vec![Frozen::default(); galerkin.sites.all.len()]; terms.unknowns()];
        let mut own = Self { partials: Vec::new(), sizes, frozen, turns: false };
        for (&(output, read), mut slope) in terms.partials.iter().zip(slopes) {
            let Some(of_fluxes) = output.checked_sub(terms.unknowns()) else {
                own.freeze(galerkin, output, read, &slope, rate);
                for ((size, slope), input) in own.sizes[output].iter_mut().zip(&slope).zip(&inputs[read]) {
                    *size += (slope * input).abs();
                }
                for site in galerkin.sites.at_nodes().flatten() {
                    slope[site] = 0.0;
                }
                own.partials.push(Partial { equation: output, read, values: slope });
                continue;
            };
            let first = output - of_fluxes % 2;
            let [factor, inner] = [&outputs[first], &outputs[first + 1]];
            let values = own.partial(terms.fluxes[of_fluxes / 2], read, slope.len());
            for [left, right] in galerkin.sites.at_nodes() {
                let mean = factor[left].midpoint(factor[right]);
                let shares = if output == first { [0.5 * (inner[right] - inner[left]); 2] } else { [-mean, mean] };
                values[left] += shares[0] * slope[left];
                values[right] += shares[1] * slope[right];
            }
        }
        own.size_fluxes(galerkin, &outputs[terms.unknowns()..]);
        own.orient(galerkin);
        own
    }

    fn partial(&mut self, equation: usize, read: usize, sites: usize) -> &mut [f64] {
        let known = self.partials.iter().position(|own| own.equation == equation && own.read == read);
        let index = known.unwrap_or(self.partials.len());
        if known.is_none() {
            self.partials.push(Partial { equation, read, values: vec![0.0; sites] });
        }
        &mut self.partials[index].values
    }

    fn freeze(&mut self, galerkin: &Galerkin, equation: usize, read: usize, slope: &[f64], rate: f64) {
        let system = &galerkin.terms.system;
        let read = &system.reads[read];
        if read.unknown != system.balances[equation].leader || read.shift.abs() > SLIGHT_SHIFT * system.length() {
            return;
        }
        for (frozen, slope) in self.frozen[equation].iter_mut().zip(slope) {
            match read.x_order {
                0 if read.is_rate => frozen.ageing += rate * slope,
                0 => frozen.a += slope,
                1 => frozen.c += slope,
                _ => frozen.d -= slope,
            }
        }
    }

    fn size_fluxes(&mut self, galerkin: &Galerkin, fluxes: &[Vec<f64>]) {
        for site in galerkin.sites.at_nodes().flatten() {
            for sizes in &mut self.sizes {
                sizes[site] = 0.0;
            }
            for (&equation, [factor, inner]) in galerkin.terms.fluxes.iter().zip(fluxes.as_chunks::<2>().0) {
                self.sizes[equation][site] += (factor[site] * inner[site]).abs();
            }
        }
    }

    fn orient(&mut self, galerkin: &Galerkin) {
        for all in &mut self.frozen {
            let inside = (0..galerkin.layout.mesh.cells()).flat_map(|cell| galerkin.sites.inside(cell));
            let [least, most] =
                inside.fold([0.0_f64; 2], |[least, most], site| [least.min(all[site].d), most.max(all[site].d)]);
            self.turns |= least.abs().min(most) > TURN * least.abs().max(most);
            let is_negated = if least == most { all[all.len() / 2].ageing < 0.0 } else { -least > most };
            for frozen in all.iter_mut().filter(|_| is_negated) {
                *frozen = Frozen { d: -frozen.d, c: -frozen.c, a: -frozen.a, ageing: -frozen.ageing };
            }
        }
    }

    /// As `frozen`, with each reaction lessened by its coupling to the other unknowns, which makes layers wider.
    pub fn with_coupling(&self, galerkin: &Galerkin) -> Vec<Vec<Frozen>> {
        let system = &galerkin.terms.system;
        let reaction = |equation: usize, of: usize| {
            let fits = |own: &&Partial| {
                let read = &system.reads[own.read];
                let is_value = read.x_order == 0 && !read.is_rate && read.is_local();
                own.equation == equation && is_value && read.unknown == system.balances[of].leader
            };
            self.partials.iter().find(fits).map(|own| &own.values)
        };
        let mut all = self.frozen.clone();
        for (equation, frozen) in all.iter_mut().enumerate() {
            let others = (0..system.balances.len()).filter(|&other| other != equation);
            let couplings: Vec<_> =
                others.filter_map(|other| reaction(equation, other).zip(reaction(other, equation))).collect();
            for cell in 0..galerkin.layout.mesh.cells() {
                let inside = galerkin.sites.inside(cell);
                for site in galerkin.sites.of_block(cell + 1) {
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
    pub fn apply(&self, galerkin: &Galerkin, moment: &Moment, change: [&[f64]; 2], rows: &mut [f64]) {
        let inputs = galerkin.inputs(moment, change);
        let mut loads = vec![vec![0.0; galerkin.sites.all.len()]; galerkin.layout.unknowns];
        for Partial { equation, read, values } in &self.partials {
            for ((load, slope), input) in loads[*equation].iter_mut().zip(values).zip(&inputs[*read]) {
                *load += slope * input;
            }
        }
        galerkin.add_tested(&loads, rows);
        galerkin.add_fixed(moment, change[0], rows);
    }

    /// Its matrices by the values and by their derivative in time, without what shifts carry beyond the stairs.
    pub fn matrices(&self, galerkin: &Galerkin, moment: &Moment) -> [Vec<f64>; 2] {
        let Galerkin { layout, stairs, sites, .. } = galerkin;
        let n = layout.k + 1;
        let size = 2 * stairs.width * stairs.size();
        let has_time = galerkin.terms.system.end_time.is_some();
        let mut matrices = [vec![0.0; size], vec![0.0; if has_time { size } else { 0 }]];
        for &(row, column, factor) in galerkin.fixed.iter().chain(&moment.ties) {
            if let Some(index) = stairs.index(row, column) {
                matrices[0][index] += factor;
            }
        }
        let mut room = ZEROS;
        // Where a block's entries start in the row of each test function.
        let mut starts = vec![None; n];
        let parts =
            self.partials.iter().flat_map(|own| galerkin.readings(own.read).iter().map(move |part| (own, part)));
        for (Partial { equation, read, values }, reading) in parts {
            let read = &galerkin.terms.system.reads[*read];
            let matrix = &mut matrices[usize::from(read.is_rate)];
            for block in 0..layout.blocks() {
                // The block that was read last.
                let mut trial = usize::MAX;
                for site in sites.of_block(block).filter(|&site| values[site] != 0.0) {
                    if reading.blocks[site] != trial {
                        trial = reading.blocks[site];
                        for (test, start) in starts.iter_mut().enumerate() {
                            let row = galerkin.row_of_test(block, test, *equation);
                            *start = row.and_then(|row| stairs.index(row, layout.slots(trial, read.unknown).start));
                        }
                    }
                    for (start, &test) in starts.iter().zip(galerkin.test(*equation, site, &mut room)) {
                        if let Some(start) = *start
                            && test != 0.0
                        {
                            add_multiple(&mut matrix[start..], test * values[site], &reading.rows[site * n..][..n]);
                        }
                    }
                }
            }
        }
        matrices
    }

    /// The factors that the slopes of other unknowns have in an equation, at each site.
    pub fn foreign_slopes(&self, galerkin: &Galerkin, equation: usize) -> impl Iterator<Item = &[f64]> {
        let system = &galerkin.terms.system;
        let is_foreign = move |own: &&Partial| {
            let read = &system.reads[own.read];
            own.equation == equation && read.x_order > 0 && read.unknown != system.balances[equation].leader
        };
        self.partials.iter().filter(is_foreign).map(|own| &own.values[..])
    }

    /// The shares of streamline diffusion, which keep the error of a cell from spreading against the flow. It leaves
    /// the method consistent and conservative. An equation with the slope of another unknown gets none.
    pub fn upwinding(&self, galerkin: &Galerkin, share: fn(Frozen, f64, f64) -> f64) -> Columns {
        let k = galerkin.layout.k as f64;
        let mut shares = vec![vec![0.0; galerkin.sites.all.len()]; self.frozen.len()];
        for equation in (0..shares.len()).filter(|&equation| self.foreign_slopes(galerkin, equation).count() == 0) {
            for cell in 0..galerkin.layout.mesh.cells() {
                let h = galerkin.layout.mesh.width(cell);
                for site in galerkin.sites.inside(cell) {
                    let share = share(self.frozen[equation][site], h, k);
                    shares[equation][site] = if share.is_finite() { share } else { 0.0 };
                }
            }
        }
        shares
    }
}
