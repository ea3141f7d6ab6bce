//! The equations of collocation on some cells.
//!
//! The rows of a cell are those of each equation at its k points, and then the continuity of each derivative with the
//! next cell. The last cell has the conditions in the place of these, or in a march the continuity with the past.

use super::compiled::{CompiledCondition, CompiledSystem};
use super::evaluation::SiteReading;
use super::integrals::IntegralRule;
use super::piecewise::{BlockLayout, Piecewise};
use crate::Point;
use crate::backend::{Columns, Failure};
use crate::model::{Argument, Continuity, Model, PointRead};
use crate::numerics::{Rule, add_multiple, first_not_finite};
use layerlab_formula::{Program, Sampler};
use std::cell::RefCell;

/// The numbers of a solution, of its rate and of its acceleration. Those that no equation reads may be empty.
pub(super) type States<'a> = [&'a [f64]; 3];

/// What the equations take from one time.
#[derive(Default)]
pub(super) struct Moment {
    pub t: f64,
    pub data: Columns,
    /// For each operand; empty where it has no delay.
    delayed: Columns,
}

/// A condition, with its row.
pub(super) struct PlacedCondition<'a> {
    pub compiled: &'a CompiledCondition,
    pub row: usize,
    pub operands: Vec<SiteReading>,
    pub integrals: Vec<IntegralRule<'a>>,
}

/// The *sites* of a cell are its left end, its k points and its right end. The ends only show the defect.
pub(crate) struct Collocation<'a> {
    pub compiled: &'a CompiledSystem,
    pub layout: BlockLayout,
    pub sites: Vec<Point>,
    pub operands: Vec<SiteReading>,
    pub integrals: Vec<IntegralRule<'a>>,
    pub conditions: Vec<PlacedCondition<'a>>,
    /// For each continuous derivative: its value at the right end of each cell.
    pub right_ends: Vec<SiteReading>,
    /// In a march: the values that those start from.
    pub starts: Vec<f64>,
    /// Of the data of the values and of the slopes.
    samplers: RefCell<[Vec<Sampler>; 2]>,
}

/// What `argument` reads at a place that the cells do not hold: the `past` of a march, or what lies `beyond` the domain.
pub(super) fn known_value(
    model: &Model,
    layout: &BlockLayout,
    past: Option<&Piecewise>,
    argument: &Argument,
    x: Point,
    beyond: bool,
) -> Option<f64> {
    let is_beyond = |end: &usize| beyond && [-1.0, 1.0][*end] * x.distance_from(model.domain[*end].into()) > 0.0;
    if let Some((end, field)) = (0..2).find(is_beyond).zip(model.fields.get(argument.unknown)) {
        return Some(argument.of(&field.beyond[end]).value(x, 0.0));
    }
    let past = past.filter(|_| x.distance_from(layout.cells.nodes[0]) < 0.0)?;
    Some(past.derivative(argument.unknown, argument.x_order, x))
}

impl<'a> PlacedCondition<'a> {
    pub fn new(
        system: &CompiledSystem,
        compiled: &'a CompiledCondition,
        reads: &[PointRead],
        layout: &BlockLayout,
        past: Option<&Piecewise>,
    ) -> Result<Self, Failure> {
        // Any cell has the constants, and that of the first read keeps the condition local.
        let place = |index: usize| reads.get(index).or(reads.first()).map_or(layout.cells.nodes[0], |read| read.x);
        let evaluation = |(index, own): (usize, &Argument)| {
            let x = system.skeleton.anchored(place(index)).unwrap_or(place(index));
            SiteReading::at(layout, own.unknown, own.x_order, &[x], &|x| {
                known_value(&system.model, layout, past, own, x, false)
            })
        };
        let rule = |integral| IntegralRule::new(integral, &system.model, layout, &layout.cells.nodes[..1], None);
        let integrals = compiled.integrals.iter().map(rule).collect::<Result<_, _>>()?;
        Ok(Self {
            compiled,
            row: 0,
            operands: compiled.formula.operands.iter().enumerate().map(evaluation).collect(),
            integrals,
        })
    }

    pub fn inputs(&self, state: States, t: f64) -> Columns {
        let reads = self
            .operands
            .iter()
            .zip(&self.compiled.formula.operands)
            .map(|(own, argument)| own.of(state[argument.t_order]));
        reads.chain(self.integrals.iter().map(|integral| integral.values(state, t))).collect()
    }

    /// The outputs of one of its programs.
    pub fn run(program: &Program, inputs: &Columns, t: f64) -> Vec<f64> {
        let data: Columns = program.data().iter().map(|datum| vec![datum.value(Point::default(), t)]).collect();
        program.run(inputs, &data).concat()
    }

    pub fn value(&self, state: States, t: f64) -> f64 {
        Self::run(&self.compiled.formula.values, &self.inputs(state, t), t)[0]
    }
}

impl<'a> Collocation<'a> {
    /// At Gauss's points, on the whole domain.
    pub fn new(compiled: &'a CompiledSystem, layout: &BlockLayout) -> Result<Self, Failure> {
        Self::at_points(compiled, layout, &Rule::cached_gauss(layout.k).points, None)
    }

    /// `past` is the solution left of the cells, in a march.
    pub fn at_points(
        compiled: &'a CompiledSystem,
        layout: &BlockLayout,
        points: &[f64],
        past: Option<&Piecewise>,
    ) -> Result<Self, Failure> {
        if layout.is_too_large() {
            return Err(Failure::Spent);
        }
        let (model, cells) = (&compiled.model, &layout.cells);
        let mut sites = Vec::with_capacity(cells.count() * (layout.k + 2));
        for cell in 0..cells.count() {
            let [left, right] = cells.inside(cell);
            sites.push(left);
            sites.extend(points.iter().map(|&s| if s == 1.0 { right } else { cells.place(cell, s) }));
            sites.push(right);
        }
        // At an origin itself, an integral may not exist.
        let mut outer = if compiled.integrals.is_empty() { Vec::new() } else { sites.clone() };
        for (cell, own) in outer.chunks_mut(layout.k + 2).enumerate() {
            for end in (0..2).filter(|end| cells.is_origin(cell + end)) {
                own[end * (layout.k + 1)] = cells.place(cell, [f64::EPSILON, 1.0 - f64::EPSILON][end]);
            }
        }
        let shares = [&[0.0], points, &[1.0]].concat();
        let evaluation = |own: &Argument| match own.shift {
            _ if own.delay > 0.0 => SiteReading::default(),
            0.0 => SiteReading::in_each_cell(layout, own.unknown, own.x_order, &shares),
            shift => {
                let places: Vec<Point> = sites.iter().map(|&x| compiled.shifted(x, shift)).collect();
                SiteReading::at(layout, own.unknown, own.x_order, &places, &|x| {
                    known_value(model, layout, past, own, x, false)
                })
            }
        };
        let samplers = |program: &Program| program.data().iter().map(|datum| Sampler::new(datum, &sites)).collect();
        let start = |past: &Piecewise| {
            layout.continuous().map(|(field, order)| past.derivative(field, order, cells.nodes[0])).collect()
        };
        let mut own = Self {
            operands: compiled.equations.operands.iter().map(evaluation).collect(),
            integrals: compiled
                .integrals
                .iter()
                .map(|own| IntegralRule::new(own, model, layout, &outer, past))
                .collect::<Result<_, _>>()?,
            right_ends: layout
                .continuous()
                .map(|(field, order)| SiteReading::in_each_cell(layout, field, order, &[1.0]))
                .collect(),
            samplers: [samplers(&compiled.equations.values), samplers(&compiled.equations.slopes)].into(),
            starts: past.map(start).unwrap_or_default(),
            conditions: Vec::new(),
            layout: layout.clone(),
            compiled,
            sites,
        };
        own.place_conditions(past)?;
        Ok(own)
    }

    fn place_conditions(&mut self, past: Option<&Piecewise>) -> Result<(), Failure> {
        let (compiled, cells) = (self.compiled, &self.layout.cells);
        let mut free_rows = self.first_link(cells.count() - 1)..;
        for (condition, own) in compiled.model.mixed().conditions.iter().zip(&compiled.conditions) {
            let row = match condition.replaces {
                None => free_rows.next().filter(|_| past.is_none()),
                Some(Continuity { x, field, order }) => {
                    let x = compiled.skeleton.anchored(x.into()).unwrap_or(x.into());
                    let link = self.layout.continuous().position(|own| own == (field, order)).unwrap_or(0);
                    let node = cells.nodes[..cells.count()].iter().position(|node| x.distance_from(*node) == 0.0);
                    node.map(|node| self.first_link(node.max(1) - 1) + link)
                }
            };
            if let Some(row) = row {
                self.conditions.push(PlacedCondition {
                    row,
                    ..PlacedCondition::new(compiled, own, &condition.functional.reads, &self.layout, past)?
                });
            }
        }
        Ok(())
    }

    /// The first row of a cell that is no collocation.
    pub fn first_link(&self, cell: usize) -> usize {
        cell * self.layout.width + self.layout.fields * self.layout.k
    }

    pub fn sites_of(&self, cell: usize) -> std::ops::Range<usize> {
        cell * (self.layout.k + 2)..(cell + 1) * (self.layout.k + 2)
    }

    /// Those of its sites at which the equations hold.
    pub fn points_of(&self, cell: usize) -> std::ops::Range<usize> {
        self.sites_of(cell).start + 1..self.sites_of(cell).end - 1
    }

    /// About the operations of a residual.
    pub fn cost(&self) -> f64 {
        let at_a_site = 4 * self.compiled.equations.values.size() + 3 * self.operands.len() * self.layout.k;
        (self.sites.len().max(128) * at_a_site + 40 * self.integrals.iter().map(IntegralRule::nodes).sum::<usize>())
            as f64
    }

    /// The data of the values' program for 0, and of the slopes' for 1.
    pub fn sample(&self, program: usize, t: f64) -> Columns {
        let sampled = |sampler: &mut Sampler| {
            let mut column = vec![0.0; self.sites.len()];
            sampler.sample(t, &mut column);
            column
        };
        self.samplers.borrow_mut()[program].iter_mut().map(sampled).collect()
    }

    /// `past` gives the solution at an earlier time, once there is one.
    pub fn moment(&self, t: f64, past: &dyn Fn(f64) -> Option<Piecewise>) -> Moment {
        let delayed = |own: &Argument| match (own.delay > 0.0).then(|| past(t - own.delay)) {
            None => Vec::new(),
            Some(None) => vec![0.0; self.sites.len()],
            Some(Some(then)) => self
                .sites
                .iter()
                .map(|&x| then.derivative(own.unknown, own.x_order, self.compiled.shifted(x, own.shift)))
                .collect(),
        };
        Moment { t, data: self.sample(0, t), delayed: self.compiled.equations.operands.iter().map(delayed).collect() }
    }

    /// Those of the equations, at each site.
    pub fn inputs(&self, moment: &Moment, state: States) -> Columns {
        let column = |(index, own): (usize, &Argument)| match own.delay {
            0.0 => self.operands[index].of(state[own.t_order]),
            _ => moment.delayed[index].clone(),
        };
        let operands = self.compiled.equations.operands.iter().enumerate().map(column);
        operands.chain(self.integrals.iter().map(|integral| integral.values(state, moment.t))).collect()
    }

    /// The rows that hold `loads`, which has each equation at each site, and zeros.
    pub fn rows_of(&self, loads: &Columns) -> Vec<f64> {
        let BlockLayout { k, width, .. } = self.layout;
        let mut rows = vec![0.0; self.layout.size()];
        for (cell, rows) in rows.chunks_exact_mut(width).enumerate() {
            for (rows, load) in rows.chunks_exact_mut(k).zip(loads) {
                rows.copy_from_slice(&load[self.points_of(cell)]);
            }
        }
        rows
    }

    /// Writes the jumps of `values` into the rows of continuity. Those of the last cell get its left values.
    pub fn write_links(&self, values: &[f64], rows: &mut [f64]) {
        let last = self.layout.cells.count() - 1;
        for (link, (right_ends, (field, order))) in self.right_ends.iter().zip(self.layout.continuous()).enumerate() {
            for (cell, end) in right_ends.of_change(values).into_iter().enumerate() {
                let left = |cell: usize| values[self.layout.first(cell, field) + order];
                rows[self.first_link(cell) + link] = if cell < last { left(cell + 1) - end } else { left(cell) };
            }
        }
    }

    pub fn residual(&self, moment: &Moment, state: States) -> Vec<f64> {
        let mut rows = self.rows_of(&self.compiled.equations.values.run(&self.inputs(moment, state), &moment.data));
        self.write_links(state[0], &mut rows);
        add_multiple(&mut rows[self.first_link(0)..], -1.0, &self.starts);
        for condition in &self.conditions {
            rows[condition.row] = condition.value(state, moment.t);
        }
        rows
    }

    /// Why `rows` or a solve with them is not finite.
    pub fn fault(&self, rows: &[f64]) -> Failure {
        let BlockLayout { k, width, fields, .. } = self.layout;
        match first_not_finite(rows).map(|row| (row / width, row % width)) {
            Some((cell, row)) if row < fields * k => {
                Failure::Undefined(self.sites[self.points_of(cell).start + row % k])
            }
            Some(_) => Failure::UndefinedCondition,
            None => Failure::Singular,
        }
    }
}
