//! Guards against what both solves of a pair would miss: data or a function of u between the samples, and a thin
//! layer that a shift or a delay carries into a wide cell.

use super::assembler::Assembler;
use super::slab::Slab;
use crate::backend::Columns;
use crate::estimate::{GROWTH, Resistance, Unseen, effect_in_pieces, perturbation};
use crate::fem::element;
use crate::fem::element::ZEROS;
use crate::mesh::{Span, Tree};
use crate::model::{JUST_BESIDE, Model, Residual, TermKind};
use crate::numerics::{Rule, add_multiple, first_not_finite, greatest};
use crate::{Error, Formula, Key, Mesh, Point};
use std::sync::Arc;

/// A cell or step is at most so many times as long as any that it reads.
pub(super) const WIDER_THAN_READ: f64 = 4.5;
/// The operations of one on intervals.
const INTERVAL_COST: f64 = 200.0;

/// What 1/√x is just beside 0.
const POLE: f64 = 1e50;
/// Towards a pole, one refinement goes down to this share of a cell.
const DEEPEST_AT_A_POLE: f64 = 1e-3;

/// A datum that may hide something.
struct Suspect<'a> {
    formula: &'a Formula,
    /// For each equation and cell: how the residual changes with the datum, over the size of the principal.
    sensitivity: Vec<Vec<f64>>,
}

/// What the data may add to u between the samples of a slab.
pub(super) struct UnseenInSlab<'a> {
    mesh: Arc<Mesh>,
    suspects: Vec<Suspect<'a>>,
    /// For each equation and cell.
    resistances: Vec<Vec<Resistance>>,
    times: [f64; 2],
    /// For each cell, or for none: its width, what functions of the unknowns may add, and whether they hide in time.
    in_unknowns: Vec<(f64, f64, bool)>,
}

impl<'a> UnseenInSlab<'a> {
    /// The slab must have been linearised. `times` lie just inside its step.
    pub fn new(slab: &Slab<'a, '_>, tree: &Tree, values: &[f64], scales: &[f64], times: [f64; 2]) -> Self {
        let assembler = &*slab.assembler;
        let compiled = assembler.compiled;
        let [left, right] = compiled.model.domain;
        let whole = [Point::new(left, JUST_BESIDE), Point::new(right, -JUST_BESIDE)];
        let mut own = Self {
            mesh: assembler.layout.mesh.clone(),
            suspects: Vec::new(),
            resistances: Vec::new(),
            times,
            in_unknowns: Vec::new(),
        };
        let stage = slab.levels.len() / 2;
        for (index, formula) in compiled.values.data().iter().enumerate() {
            let hidden = formula.enclosure(whole, times).hidden;
            if hidden == 0.0 {
                continue;
            }
            slab.budget.spend(INTERVAL_COST * (3 * formula.size() * assembler.layout.mesh.cells()) as f64);
            let mut states = vec![slab.inputs(values, stage)];
            // At an equilibrium a coefficient has no effect yet, and may still make a small change grow.
            if compiled.model.end_time.is_some() && hidden < POLE {
                states.push(beside(&compiled.model, &states[0], scales));
            }
            let mut data = slab.levels[stage].data.clone();
            let run =
                |data: &Columns| states.iter().map(|inputs| compiled.values.run(inputs, data)).collect::<Vec<_>>();
            let plain = run(&data);
            let mut changes = Vec::new();
            for span in tree.spans() {
                let hidden = formula.enclosure(span.inside(), times).hidden;
                let column = &mut data[index][assembler.sites.inside(span.parent)];
                let change = if hidden.is_finite() && hidden > 0.0 { hidden } else { 1.0 + column[0].abs() };
                // A switch between branches is 0 or 1, and has no effect until it is the other.
                let is_on = column.iter().all(|&value| value == 1.0);
                for value in column {
                    *value += if is_on { -change } else { change };
                }
                changes.push(change);
            }
            let changed = run(&data);
            let of_equation = |(equation, residual): (usize, &Residual)| {
                let in_cell = |(cell, change): (usize, &f64)| {
                    let gaps = assembler.sites.inside(cell).map(|site| {
                        let gap = |state: usize| (changed[state][equation][site] - plain[state][equation][site]).abs();
                        // Beside the solution, the equation may be undefined.
                        if gap(states.len() - 1) > gap(0) { gap(states.len() - 1) } else { gap(0) }
                    });
                    let gap = gaps.map(|gap| if gap.is_nan() { f64::INFINITY } else { gap }).fold(0.0, f64::max);
                    gap / change / scales[residual.principal]
                };
                changes.iter().enumerate().map(in_cell).collect()
            };
            let sensitivity = compiled.model.residuals.iter().enumerate().map(of_equation).collect();
            own.suspects.push(Suspect { formula, sensitivity });
        }
        for frozen in
            slab.jacobian().frozen.iter().filter(|_| !own.suspects.is_empty() || !compiled.values.is_polynomial())
        {
            let in_cell = |cell: usize| {
                let all = frozen[assembler.sites.inside(cell)].iter().map(|&own| Resistance::of(own, right - left));
                all.fold(Resistance::UNBOUNDED, Resistance::least)
            };
            own.resistances.push((0..assembler.layout.mesh.cells()).map(in_cell).collect());
        }
        if !compiled.values.is_polynomial() {
            own.look_between_values(slab, values, scales);
        }
        own
    }

    /// A spike at a value of u, such as exp(−(u/δ)²), may lie between the values at the samples.
    fn look_between_values(&mut self, slab: &Slab, values: &[f64], scales: &[f64]) {
        let Assembler { compiled, layout, sites, .. } = &*slab.assembler;
        let count = sites.all.len();
        let mut inputs = slab.inputs_at_the_start(values);
        let mut data = slab.levels[0].data.clone();
        for (stage, level) in slab.levels.iter().enumerate().filter(|_| compiled.model.end_time.is_some()) {
            for (all, own) in
                inputs.iter_mut().chain(&mut data).zip(slab.inputs(values, stage).iter().chain(&level.data))
            {
                all.extend_from_slice(own);
            }
        }
        let layers = inputs[0].len() / count;
        let cells = layout.mesh.cells();
        let surprises = slab.surprises(&inputs, &data);
        let mut groups = Vec::new();
        for cell in 0..cells {
            // An end of the domain may be a pole, as for 1/u.
            let own = sites.of_block(cell + 1);
            let own = own.start + usize::from(cell == 0)..own.end - usize::from(cell + 1 == cells);
            let at = |layer: usize| own.start + layer * count..own.end + layer * count;
            groups.extend([(0..layers).map(at).collect(), vec![at(layers - 1)]]);
        }
        slab.budget.spend((count * layers) as f64 * 10.0 * compiled.cost);
        for (cell, [whole, at_once]) in
            compiled.values.hidden(&inputs, &data, &groups).as_chunks::<2>().0.iter().enumerate()
        {
            let width = layout.mesh.width(cell);
            let effect = |hidden: &[f64]| {
                let all = compiled.model.residuals.iter().zip(&self.resistances).zip(hidden);
                let each = all.map(|((own, resistances), hidden)| {
                    hidden / resistances[cell].against(width) / scales[own.principal]
                });
                each.fold(0.0, f64::max)
            };
            let surprise = |own: &Vec<f64>| greatest(own[sites.inside(cell)].iter().copied());
            let in_all = effect(whole).max(effect(&surprises.iter().map(surprise).collect::<Vec<_>>()));
            self.in_unknowns.push((width, in_all, effect(at_once) < 0.5 * in_all));
        }
    }

    /// Whether the equations may have a pole at a value that an unknown takes.
    pub fn has_pole(&self) -> bool {
        self.in_unknowns.iter().any(|(_, effect, _)| effect.is_infinite())
    }

    /// As a share of u, and whether a shorter step would do more for it than a thinner cell.
    pub fn effect(&self, span: Span) -> (f64, bool) {
        // Only a solve tells which half of a cell has it.
        let mut worst = match self.in_unknowns.get(span.parent) {
            Some(&(width, effect, in_time)) if span.width > 0.75 * width => (effect, in_time),
            _ => (0.0, false),
        };
        for suspect in &self.suspects {
            let leverage = |width: f64| {
                let all = suspect.sensitivity.iter().zip(&self.resistances);
                let each = all.map(|(own, resistances)| own[span.parent] / resistances[span.parent].against(width));
                each.fold(0.0, f64::max)
            };
            let enclosure = suspect.formula.enclosure(span.inside(), self.times);
            let mut effect = if enclosure.hidden == 0.0 { 0.0 } else { enclosure.hidden * leverage(span.width) };
            if let Some(end) = span.origin
                && enclosure.hidden > POLE
            {
                // Beside a pole such as 1/x, only a new solve shows that what it multiplies vanishes there.
                if span.width < DEEPEST_AT_A_POLE * self.mesh.width(span.parent) {
                    continue;
                }
                let origin = span.ends[end];
                effect = effect_in_pieces(span.width, 1.0, &mut |[near, far]| {
                    let x = if end == 0 { [near, far] } else { [-far, -near] }.map(|offset| origin.moved(offset));
                    Some((suspect.formula.enclosure(x, self.times), leverage(far - near)))
                });
            }
            if effect > worst.0 {
                worst = (effect, enclosure.hides_in_time);
            }
        }
        worst
    }

    /// The greatest effect in a cell, as a share of u.
    pub fn worst(&self, tree: &Tree) -> Unseen {
        let unseen = |span: Span| Unseen {
            effect: self.effect(span).0,
            key: Key::Equation,
            x: span.ends[0].rounded(),
            t: self.times[1],
        };
        tree.spans().map(unseen).fold(Unseen::default(), Unseen::greater)
    }
}

/// `inputs`, with each value moved a little.
fn beside(model: &Model, inputs: &Columns, scales: &[f64]) -> Columns {
    let mut moved = inputs.clone();
    for (column, argument) in moved.iter_mut().zip(&model.arguments).filter(|(_, own)| own.kind() == TermKind::Reaction)
    {
        for value in column {
            *value += GROWTH.flat * scales[argument.unknown] * perturbation(argument.unknown, 0.0, 0);
        }
    }
    moved
}

/// Whether a cell reads, at a shift, cells of `source` that are far thinner.
pub(super) fn reads_thinner_cells(span: Span, source: &Mesh, shift: f64) -> bool {
    let [first, last] = span.inside().map(|x| source.shifted(x, shift));
    let nodes = source.nodes();
    let is_outside = last.distance_from(nodes[0]) <= 0.0 || first.distance_from(nodes[source.cells()]) >= 0.0;
    let mut argument = source.locate(first).0..=source.locate(last).0;
    !is_outside && argument.any(|cell| WIDER_THAN_READ * source.width(cell) < span.width)
}

impl Tree {
    /// Divides until no shift carries a thin cell into a wide one.
    pub fn follow_shifts(&mut self, shifts: &[f64]) {
        while !shifts.is_empty() {
            let mesh = self.mesh();
            self.divide(&mut |span| shifts.iter().any(|&shift| reads_thinner_cells(span, &mesh, shift)));
            if self.spans().count() == mesh.cells() {
                return;
            }
        }
    }

    /// Divides until degree `k` holds each of `formulas`, at t = 0, to `share` of its size, and none hides more than `unseen`
    /// of that. They are those of `key`.
    pub fn resolve(
        &mut self,
        key: Key,
        formulas: &[Formula],
        k: usize,
        [share, unseen]: [f64; 2],
    ) -> Result<(), Error> {
        let rule = Rule::cached_gauss(k + 3);
        for formula in formulas.iter().filter(|formula| formula.uses_x()) {
            let places = |span: Span| rule.points.iter().map(move |s| span.ends[0].moved(s * span.width));
            let samples = |span: Span| places(span).map(|x| formula.value(x, 0.0)).collect::<Vec<f64>>();
            let mut size = 0.0_f64;
            for span in self.spans() {
                let values = samples(span);
                if let Some(x) = first_not_finite(&values).and_then(|index| places(span).nth(index)) {
                    return Err(Error::not_finite(key, x, None));
                }
                size = values.iter().fold(size, |size, value| size.max(value.abs()));
            }
            self.divide(&mut |span| {
                let mut moments = ZEROS;
                for ((&s, weight), value) in rule.points.iter().zip(&rule.weights).zip(samples(span)) {
                    add_multiple(&mut moments, weight * value * (2 * k) as f64, &element::by_degree(k, 1.0, s, 1));
                    size = size.max(value.abs());
                }
                let hidden = formula.enclosure(span.inside(), [0.0; 2]).hidden;
                // Beside its origin, sin(x)/x has no bound that intervals could find.
                let hidden = if hidden.is_infinite() && span.origin.is_some() && span.width < JUST_BESIDE.sqrt() {
                    0.0
                } else {
                    hidden
                };
                moments[k].abs() + moments[k - 1].abs() + hidden > share * size || hidden > unseen * size
            });
        }
        Ok(())
    }
}
