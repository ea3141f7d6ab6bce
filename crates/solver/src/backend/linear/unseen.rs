//! Makes a grid fine enough that its samples see the data.
//!
//! Each datum is enclosed on a box in x and t. Where what it may hide there could move u by more than is allowed,
//! the box is halved: at a node or a time of the grid while there is one, and then at a new one.

use super::grid::{Grid, Partition};
use crate::estimate::{CLOSING_IN, Resistance, Unseen, effect_in_pieces};
use crate::layers::{Analysis, Frozen};
use crate::mesh::Flank;
use crate::model::{Datum, JUST_BESIDE, Model, Role, TermKind};
use crate::{Discretisation, Error, Formula, Key, Point};

/// The operations on intervals in one scan.
const MOST_WORK: usize = 6_000_000;
/// Boxes are open, so that a jump on their edge is not in them: they lose this share of their distance from 0.
const EDGE: f64 = 16.0 * f64::EPSILON;
/// Samples do not miss a dip of the diffusion by up to this factor.
const GENTLE_DIP: f64 = 100.0;
/// The cells times the steps of a partition for a norm.
const PARTITION_ROOM: usize = 40_000;

/// What a scan is to reach, and within which limit.
#[derive(Clone, Copy)]
pub(super) struct Demand {
    /// Of u.
    pub size: f64,
    pub allowed: f64,
    /// The most cells times steps. With 0 the grid stays, and is only judged.
    pub room: usize,
}

/// Distances from the flank's point, and times.
type Area = [[f64; 2]; 2];

struct Scan<'a> {
    model: &'a Model,
    /// m, d, c and a. Only a plain problem has its data scanned, and needs them.
    coefficients: [Formula; 4],
    grid: &'a mut Grid,
    demand: Demand,
    work: usize,
    worst: Unseen,
}

/// Refines `grid`, and gives what is left unseen. That is more than allowed where a limit was met.
pub(super) fn resolve(analysis: &Analysis, grid: &mut Grid, demand: Demand) -> Unseen {
    let data: Vec<&Datum> = analysis.model.data().iter().filter(|datum| datum.role != Role::Exact).collect();
    scan(analysis, &data, grid, demand)
}

fn scan(analysis: &Analysis, data: &[&Datum], grid: &mut Grid, demand: Demand) -> Unseen {
    let coefficients = [TermKind::Rate, TermKind::Diffusion, TermKind::Convection, TermKind::Reaction]
        .map(|kind| analysis.linear.as_ref().map_or(Formula::constant(0.0), |equation| equation.coefficient(kind)));
    let mut scan = Scan { model: &analysis.model, coefficients, grid, demand, work: 0, worst: Unseen::default() };
    for datum in data.iter().filter(|datum| datum.formula.uses_x() || datum.formula.uses_t()) {
        let is_in_time = datum.formula.uses_t() && datum.role != Role::Initial;
        let times = [0.0, if is_in_time { scan.grid.times.end() } else { 0.0 }];
        for flank in analysis.layers.segments.iter().flat_map(Flank::halves) {
            scan.visit(datum, &flank, [[0.0, flank.length], times]);
        }
    }
    scan.worst
}

fn inside([from, to]: [f64; 2]) -> [f64; 2] {
    [(from * (1.0 + EDGE)).max(JUST_BESIDE), to * (1.0 - EDGE)]
}

/// Where `datum` is read for some distances on a flank.
fn places(datum: &Datum, flank: &Flank, distances: [f64; 2]) -> Option<[Point; 2]> {
    let [first, last] = datum.range;
    if first == last {
        return (flank.point == first).then_some([first.into(); 2]);
    }
    let mut ends = inside(distances).map(|distance| flank.at(distance) - datum.carried_by.into());
    if flank.end == 1 {
        ends.reverse();
    }
    let [left, right] = ends;
    let left = if left.distance_from(first.into()) > 0.0 { left } else { Point::new(first, JUST_BESIDE) };
    let right = if right.distance_from(last.into()) < 0.0 { right } else { Point::new(last, -JUST_BESIDE) };
    (right.distance_from(left) >= 0.0).then_some([left, right])
}

impl Scan<'_> {
    fn visit(&mut self, datum: &Datum, flank: &Flank, area: Area) {
        let (mut effect, in_time) = self.effect(datum, flank, area);
        let axis = usize::from(in_time);
        let known = self.breaks(flank, axis).middle(area[axis]);
        if effect > self.demand.allowed && known.is_none() && area[axis][0] == 0.0 {
            effect = effect.min(self.effect_in_pieces(datum, flank, area, axis));
        }
        let is_too_much = effect > self.demand.allowed && self.work < MOST_WORK;
        let Some(middle) = (if is_too_much { known.or_else(|| self.add_break(flank, area, axis)) } else { None })
        else {
            // The first box that fails is the smallest, so it tells the place.
            if effect > self.worst.effect && self.worst.effect <= self.demand.allowed {
                let [x, t] = area.map(|[from, to]| from.midpoint(to));
                self.worst = Unseen { effect, key: datum.key, x: flank.at(x).rounded(), t };
            }
            self.worst.effect = self.worst.effect.max(effect);
            return;
        };
        for half in [[area[axis][0], middle], [middle, area[axis][1]]] {
            let mut part = area;
            part[axis] = half;
            self.visit(datum, flank, part);
        }
    }

    fn breaks(&mut self, flank: &Flank, axis: usize) -> &mut Partition {
        let index = self.grid.index_of(flank);
        if axis == 0 { &mut self.grid.flanks[index] } else { &mut self.grid.times }
    }

    fn add_break(&mut self, flank: &Flank, area: Area, axis: usize) -> Option<f64> {
        let [from, to] = area[axis];
        let new = if from == 0.0 { 2.0 * CLOSING_IN * to } else { (from * to).sqrt() };
        let has_room = self.grid.cell_count() * self.grid.times.parts() < self.demand.room;
        (has_room && self.breaks(flank, axis).insert(new)).then_some(new)
    }

    fn effect_in_pieces(&mut self, datum: &Datum, flank: &Flank, mut area: Area, axis: usize) -> f64 {
        effect_in_pieces(area[axis][1], self.demand.allowed, &mut |piece| {
            area[axis] = piece;
            let enclosure = datum.formula.enclosure(places(datum, flank, area[0])?, inside(area[1]));
            self.work += datum.formula.size();
            Some((enclosure, self.leverage(datum, flank, area)))
        })
    }

    /// How much the hidden part of `datum` may move u, and whether it hides in time.
    fn effect(&mut self, datum: &Datum, flank: &Flank, area: Area) -> (f64, bool) {
        let Some(x) = places(datum, flank, area[0]) else { return (0.0, false) };
        let enclosure = datum.formula.enclosure(x, inside(area[1]));
        self.work += datum.formula.size();
        let mut hidden = enclosure.hidden;
        let mut in_time = enclosure.hides_in_time;
        // The slope of u follows 1/d, which has a spike where a smooth d comes close to zero.
        if datum.role == Role::Coefficient(TermKind::Diffusion) {
            let at_once = datum.formula.enclosure(x, [inside(area[1])[1]; 2]);
            if at_once.most > GENTLE_DIP * at_once.least && at_once.most > hidden {
                hidden = at_once.most;
                in_time = false;
            }
        }
        if hidden == 0.0 {
            return (0.0, false);
        }
        let effect = hidden * self.leverage(datum, flank, area);
        (if effect.is_nan() { f64::INFINITY } else { effect }, in_time)
    }

    /// By how much u changes for a change of `datum` by 1 on `area`, with the coefficients frozen.
    fn leverage(&mut self, datum: &Datum, flank: &Flank, [distances, times]: Area) -> f64 {
        let length = self.model.length();
        let order = |kind: TermKind| match kind {
            TermKind::Rate | TermKind::Reaction => 0,
            TermKind::Convection => 1,
            TermKind::Diffusion => 2,
        };
        let end = self.model.end_time.unwrap_or(f64::INFINITY);
        let times = if times[1] > 0.0 || end.is_infinite() { times } else { [0.0, end] };
        let x = inside(distances).map(|distance| flank.at(distance));
        let (factor, derivatives) = match &datum.role {
            Role::Initial | Role::Exact => return 1.0,
            Role::ConditionData(index) => return self.model.conditions[*index].scale(length, times[1]).recip(),
            Role::ConditionFactor(index) => {
                return self.demand.size / self.model.conditions[*index].scale(length, times[1]);
            }
            Role::Source | Role::Part => (1.0, 0),
            Role::Coefficient(kind) => (self.demand.size, order(*kind)),
            Role::Beyond(term) => {
                let enclosure = term.coefficient.enclosure(x, inside(times));
                (enclosure.most.max(-enclosure.least), order(term.kind))
            }
        };
        self.work += self.coefficients.iter().map(Formula::size).sum::<usize>();
        let bounds = self.coefficients.each_ref().map(|coefficient| coefficient.enclosure(x, inside(times)));
        let [mass, d, c, a] = bounds.map(|bounds| bounds.least.max(-bounds.most).max(0.0));
        let reach = flank.layer.map_or(length, |layer| (layer.width + distances[1]).min(length));
        let is_source = derivatives < 2;
        let held_within = if is_source { self.held_within(flank, reach, times[1]) } else { reach };
        let frozen = Frozen { d, c, a: a.copysign(bounds[3].least), mass_rate: mass / end };
        let by_step = if end.is_finite() { mass / (times[1] - times[0]) } else { 0.0 };
        let resistance = Resistance::of(frozen, held_within).against(distances[1] - distances[0]).max(by_step);
        let steepness =
            reach.recip().max(if distances[0] < reach - distances[1] { (reach - distances[1]).recip() } else { 0.0 });
        factor * steepness.powi(derivatives) / resistance
    }

    /// How far from the flank's point something holds u. A layer of the data's own, within `reach`, holds nothing.
    fn held_within(&self, flank: &Flank, reach: f64, t: f64) -> f64 {
        if self.model.conditions.iter().any(|own| own.x == flank.point && own.is_dirichlet()) {
            return reach;
        }
        let [_, d, c, a] = self.coefficients.each_ref().map(|own| own.value(flank.at(reach.min(flank.length)), t));
        (d / (c * c + 4.0 * a.abs() * d).sqrt()).min(self.model.length()).max(reach)
    }
}

/// A bound on what the data may add to a solution of the given `size` between the samples of `discretisation`. It
/// is not made sharper than `allowed`.
pub(crate) fn unseen_data(discretisation: &Discretisation, size: f64, allowed: f64) -> f64 {
    let analysis = discretisation.analysis();
    resolve(analysis, &mut Grid::of(discretisation), Demand { size, allowed, room: 0 }).effect
}

/// How much of `exact` a quadrature on `partition` may miss. Where that is more than `allowed`, also a finer
/// partition, if one within the limits does better; the amount is then that one's.
pub(crate) fn partition_for(
    exact: &Formula,
    partition: &Discretisation,
    allowed: f64,
) -> Result<(f64, Option<Discretisation>), Error> {
    let analysis = partition.analysis();
    let data = [&analysis.model.datum(Key::Exact, exact, Role::Exact)];
    let mut grid = Grid::of(partition);
    let missed = scan(analysis, &data, &mut grid, Demand { size: 0.0, allowed, room: 0 }).effect;
    if missed <= allowed {
        return Ok((missed, None));
    }
    let room = PARTITION_ROOM + grid.cell_count() * grid.times.parts();
    match scan(analysis, &data, &mut grid, Demand { size: 0.0, allowed, room }).effect {
        left if left < missed => Ok((left, Some(grid.discretise(partition.problem(), analysis, 0)?))),
        _ => Ok((missed, None)),
    }
}
