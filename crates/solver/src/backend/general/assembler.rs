//! Galerkin's method for any system on one mesh, at one time.
//!
//! The residual is tested as it stands within each cell, and the jump of each flux is added at its node. For a term
//! −(d·u′)′ that is the usual weak form, integrated by parts; it also serves where u″ stands inside a function.

use super::interpolation::Interpolation;
use super::points::QuadraturePoints;
use super::state::{DofLayout, State};
use crate::backend::Columns;
use crate::fem::Beta;
use crate::fem::element::{Local, ZEROS};
use crate::linear::BlockShape;
use crate::model::{Argument, CompiledModel, Trace};
use crate::numerics::{add_multiple, add_rows};
use crate::schemes::SchemeRule;
use layerlab_formula::{Program, Sampler};

/// No switch comes back from so far.
const HELD: f64 = 1e150;

/// An entry of a row that is linear, and no integral: row, column and value.
pub(super) type Entry = (usize, usize, f64);

/// What the equations take from one time.
#[derive(Default)]
pub(super) struct TimeLevel {
    pub t: f64,
    pub data: Columns,
    /// For each argument; empty where it has no delay.
    pub delayed: Columns,
    /// The conditions, with the right side of each row.
    pub conditions: Vec<Entry>,
    pub targets: Vec<(usize, f64)>,
}

/// The rows of a block are those of its bubbles, of continuity, and of the node on its right; within each of these,
/// equation after equation. The conditions stand first and last.
pub(super) struct Assembler<'a> {
    pub compiled: &'a CompiledModel,
    pub layout: DofLayout,
    pub sites: QuadraturePoints,
    pub shape: BlockShape,
    pub rule: SchemeRule,
    /// For each argument that differences take from several blocks. It is empty for elements.
    pub stencils: Vec<Option<Vec<Interpolation>>>,
    /// Of what is shifted, with the shift and the order that each is for.
    readings: Vec<((f64, usize), Interpolation)>,
    /// For each equation and site, the share of its slope that is added to a test function. It may be empty.
    pub upwinding: Columns,
    /// For each switch: the side that it is held on, ±1, or 0 where it is free.
    pub held: Vec<f64>,
    /// The rows of continuity, and of what is beyond the ends.
    pub fixed: Vec<Entry>,
    idle_rows: Vec<usize>,
    /// Of the data of the values and of the slopes.
    samplers: [Vec<Sampler>; 2],
}

pub(super) fn times(column: &[f64], factors: impl Iterator<Item = f64>) -> Vec<f64> {
    column.iter().zip(factors).map(|(value, factor)| value * factor).collect()
}

impl<'a> Assembler<'a> {
    pub fn new(compiled: &'a CompiledModel, layout: DofLayout) -> Self {
        Self::of_scheme(compiled, layout, None, SchemeRule::Galerkin)
    }

    pub fn of_scheme(compiled: &'a CompiledModel, layout: DofLayout, beta: Option<&Beta>, rule: SchemeRule) -> Self {
        let sites = if let SchemeRule::Differences(_) = rule {
            QuadraturePoints::at_the_nodes(&layout)
        } else {
            QuadraturePoints::new(&layout, beta)
        };
        let mut readings: Vec<((f64, usize), Interpolation)> = Vec::new();
        for argument in
            compiled.model.arguments.iter().filter(|argument| argument.delay == 0.0 && argument.shift != 0.0)
        {
            if readings.iter().all(|(known, _)| *known != (argument.shift, argument.x_order)) {
                readings.push(((argument.shift, argument.x_order), Interpolation::shifted(&layout, &sites, argument)));
            }
        }
        let samplers =
            |program: &Program| program.data().iter().map(|datum| Sampler::new(datum, &sites.points)).collect();
        let mut own = Self {
            shape: BlockShape {
                blocks: layout.blocks(),
                width: layout.width(),
                lead: compiled.model.conditions_at(0).count(),
            },
            samplers: [samplers(&compiled.values), samplers(&compiled.slopes)],
            upwinding: Vec::new(),
            held: vec![0.0; compiled.switch_count],
            fixed: Vec::new(),
            idle_rows: Vec::new(),
            stencils: Vec::new(),
            rule,
            compiled,
            layout,
            sites,
            readings,
        };
        own.fix_rows();
        if let SchemeRule::Differences(stencil) = rule {
            own.upwind(stencil, None);
        }
        own
    }

    /// `kind` counts the bubbles from 0; then come continuity and the node.
    pub fn row(&self, block: usize, kind: usize, equation: usize) -> usize {
        self.shape.lead + block * self.shape.width + kind * self.layout.unknowns + equation
    }

    fn fix_rows(&mut self) {
        let DofLayout { mesh, k, unknowns } = self.layout.clone();
        let last = self.layout.blocks() - 1;
        self.fixed.reserve(unknowns * (3 * last + 2 * k + 2));
        for unknown in 0..unknowns {
            let first_slot = |block: usize| self.layout.slots(block, unknown).start;
            for block in 0..last {
                let row = self.row(block, k - 1, unknown);
                let h = if block == 0 { 0.0 } else { mesh.width(block - 1) };
                let own = first_slot(block);
                self.fixed.extend([(row, first_slot(block + 1), 1.0), (row, own, -1.0), (row, own + 1, -h)]);
            }
            for (end, block) in [0, last].into_iter().enumerate() {
                for bubble in 0..k - 1 {
                    self.fixed.push((self.row(block, bubble, unknown), first_slot(block) + bubble + 2, 1.0));
                }
                let principal = self.compiled.model.residuals[unknown].principal;
                let stencil = if let SchemeRule::Differences(stencil) = self.rule { Some(stencil) } else { None };
                let is_one_sided = stencil.is_some_and(|own| own.at_an_end.is_none())
                    && self.compiled.model.fields[principal].diffuses();
                if is_one_sided || self.compiled.is_slope_idle(end, unknown) {
                    let row = self.row(block - end, k, unknown);
                    let slope = |block: usize| self.layout.slots(block, principal).start + 1;
                    self.idle_rows.push(row);
                    self.fixed.push((row, slope(block), 1.0));
                    if stencil.is_some() {
                        self.fixed.push((row, slope(self.layout.cell_near(block) + 1), -1.0));
                    }
                }
            }
        }
    }

    /// The row of a block's test function, unless it has none.
    pub fn row_of_test(&self, block: usize, test: usize, equation: usize) -> Option<usize> {
        let k = self.layout.k;
        let is_cell = self.layout.cell_near(block) + 1 == block;
        let row = match test {
            0 if block > 0 => self.row(block - 1, k, equation),
            _ if test == k && block + 1 < self.layout.blocks() => self.row(block, k, equation),
            _ if is_cell => return Some(self.row(block, test - 1, equation)),
            _ => return None,
        };
        (!self.idle_rows.contains(&row)).then_some(row)
    }

    /// Visits each test function of a block that has a row, with that row.
    #[inline(always)]
    pub fn for_each_row(&self, block: usize, equation: usize, mut visit: impl FnMut(usize, usize)) {
        let k = self.layout.k;
        for test in [0, k] {
            if let Some(row) = self.row_of_test(block, test, equation) {
                visit(test, row);
            }
        }
        if self.layout.cell_near(block) + 1 == block {
            for test in 1..k {
                visit(test, self.row(block, test - 1, equation));
            }
        }
    }

    /// The k + 1 test functions at a site, with its weight.
    pub fn test<'b>(&self, equation: usize, site: usize, room: &'b mut Local) -> &'b [f64] {
        let n = self.layout.k + 1;
        let own = self.sites.all[site];
        let room = &mut room[..n];
        room.fill(0.0);
        if let Some(test) = self.test_at_a_node(site) {
            room[test] = own.weight;
            return room;
        }
        let shapes = &self.sites.shapes[own.block - 1];
        let first = (site - self.sites.of_block(own.block).start) * n;
        add_multiple(room, own.weight, &shapes.values[first..]);
        if let Some(shares) = self.upwinding.get(equation) {
            add_multiple(room, own.weight * shares[site], &shapes.slopes[first..]);
        }
        room
    }

    /// At a node only its own function counts, also where the load is not finite.
    pub fn test_at_a_node(&self, site: usize) -> Option<usize> {
        match self.sites.all[site].s {
            0.0 => Some(0),
            1.0 => Some(self.layout.k),
            _ => None,
        }
    }

    /// Whether the quadrature points lie between the nodes.
    pub fn has_elements(&self) -> bool {
        !matches!(self.rule, SchemeRule::Differences(_))
    }

    /// The sites of a block that are handled one by one.
    pub fn sites_at_nodes(&self, block: usize) -> impl Iterator<Item = usize> {
        let own = self.sites.of_block(block);
        let step = if self.has_elements() { own.len() - 1 } else { 1 };
        own.step_by(step.max(1))
    }

    /// The data of the values' program for 0, and of the slopes' for 1.
    pub fn sample(&mut self, program: usize, t: f64) -> Columns {
        let sampled = |sampler: &mut Sampler| {
            let mut column = vec![0.0; self.sites.all.len()];
            sampler.sample(t, &mut column);
            column
        };
        self.samplers[program].iter_mut().map(sampled).collect()
    }

    /// For each argument with a delay, what it gives at `t`. `past` gives the solution at an earlier time, once there is one.
    pub fn delayed(&self, t: f64, past: &dyn Fn(f64) -> Option<State>) -> Columns {
        let column = |argument: &Argument| {
            if argument.delay == 0.0 {
                return Vec::new();
            }
            let Some(then) = past(t - argument.delay) else { return vec![0.0; self.sites.all.len()] };
            let places = self.sites.points.iter().map(|&x| self.layout.mesh.shifted(x, argument.shift));
            places.map(|x| then.derivative(argument.unknown, x, argument.x_order)).collect()
        };
        self.compiled.model.arguments.iter().map(column).collect()
    }

    pub fn level(&mut self, t: f64, past: &dyn Fn(f64) -> Option<State>) -> TimeLevel {
        let mut level =
            TimeLevel { t, data: self.sample(0, t), delayed: self.delayed(t, past), ..TimeLevel::default() };
        let last = self.layout.blocks() - 1;
        let places = [(0, 0), (last, self.row(last, self.layout.k - 1, 0))];
        for (end, (block, first_row)) in places.into_iter().enumerate() {
            for (condition, row) in self.compiled.model.conditions_at(end).zip(first_row..) {
                level.targets.push((row, condition.data.value(condition.x.into(), t)));
                for Trace { field, order, factor } in &condition.traces {
                    let slot = self.layout.slots(block, *field).start + order;
                    level.conditions.push((row, slot, factor.value(condition.x.into(), t)));
                }
            }
        }
        level
    }

    /// The parts that an argument is the sum of. It has none if it has a delay, or reads each site's own cell.
    pub fn readings(&self, index: usize) -> &[Interpolation] {
        if let Some(Some(parts)) = self.stencils.get(index) {
            return parts;
        }
        let argument = &self.compiled.model.arguments[index];
        let fits = |(own, _): &&(_, _)| argument.delay == 0.0 && *own == (argument.shift, argument.x_order);
        self.readings.iter().find(fits).map_or(&[], |(_, reading)| std::slice::from_ref(reading))
    }

    /// What each argument gives, for a state and its derivative in time.
    pub fn inputs(&self, level: &TimeLevel, [values, rates]: [&[f64]; 2]) -> Columns {
        let column = |(index, argument): (usize, &Argument)| {
            let values = if argument.is_rate() { rates } else { values };
            let parts = self.readings(index).iter().map(|reading| reading.of(&self.layout, values, argument.unknown));
            let sum = parts.reduce(|mut sum, part| {
                add_multiple(&mut sum, 1.0, &part);
                sum
            });
            sum.unwrap_or_else(|| match argument.is_local() {
                true => self.sites.read(&self.layout, values, argument),
                false => level.delayed[index].clone(),
            })
        };
        let offsets = self.held.iter().map(|side| vec![side * HELD; self.sites.all.len()]);
        self.compiled.model.arguments.iter().enumerate().map(column).chain(offsets).collect()
    }

    /// What each equation's test functions meet at each site, from the outputs of the values' program.
    pub fn loads(&self, mut outputs: Columns) -> Columns {
        let fluxes = outputs.split_off(self.layout.unknowns);
        for [left, right] in self.sites.at_nodes() {
            for load in &mut outputs {
                load[left] = 0.0;
                load[right] = 0.0;
            }
            for (&equation, [factor, inner]) in self.compiled.fluxes.iter().zip(fluxes.as_chunks::<2>().0) {
                outputs[equation][left] += factor[left].midpoint(factor[right]) * (inner[right] - inner[left]);
            }
        }
        outputs
    }

    /// Tests `loads`, and adds that to `rows`.
    pub fn add_tested(&self, loads: &Columns, rows: &mut [f64]) {
        let n = self.layout.k + 1;
        let mut sums = ZEROS;
        let sums = &mut sums[..n];
        for (equation, load) in loads.iter().enumerate() {
            let weighted = times(load, self.sites.all.iter().map(|site| site.weight));
            let upwinded = self.upwinding.get(equation).map(|shares| times(&weighted, shares.iter().copied()));
            for block in 0..self.layout.blocks() {
                sums.fill(0.0);
                if self.has_elements() && self.layout.cell_near(block) + 1 == block {
                    let (shapes, inside) = (&self.sites.shapes[block - 1], self.sites.inside(block - 1));
                    add_rows(sums, &weighted[inside.clone()], QuadraturePoints::rows_inside(&shapes.values, n));
                    if let Some(upwinded) = &upwinded {
                        add_rows(sums, &upwinded[inside], QuadraturePoints::rows_inside(&shapes.slopes, n));
                    }
                }
                for site in self.sites_at_nodes(block) {
                    sums[self.test_at_a_node(site).unwrap_or(0)] += weighted[site];
                }
                self.for_each_row(block, equation, |test, row| rows[row] += sums[test]);
            }
        }
    }

    /// Adds what the rows that are no integrals make of `values`.
    pub fn add_fixed(&self, level: &TimeLevel, values: &[f64], rows: &mut [f64]) {
        for &(row, column, factor) in self.fixed.iter().chain(&level.conditions) {
            rows[row] += factor * values[column];
        }
    }
}
