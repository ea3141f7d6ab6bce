//! How well the cells hold a solution. Three things make a source that the collocation points do not see: the highest
//! coefficients, the defect at the ends of a cell, and what data or functions of u hide between the samples. Each is
//! weighed against the terms that a change of u by one unit would make.

use super::cells::Cells;
use super::jacobian::CollocationJacobian;
use super::options::{MESH, POLE};
use super::piecewise::{BlockLayout, PerDerivative};
use super::system::{Collocation, Moment};
use crate::estimate::{ESTIMATE, Unseen};
use crate::model::{Argument, JUST_BESIDE};
use crate::numerics::{add_multiple, greatest, largest};
use crate::{Formula, Point};
use layerlab_formula::Enclosure;

pub(super) struct Assessment {
    /// For each cell: the error of two points less, as a share of the unit that it is worst for.
    pub shares: Vec<f64>,
    /// Whether u is not smooth there.
    pub are_rough: Vec<bool>,
    /// For each row: the source that a comparison with two points less would not show.
    pub missed: Vec<f64>,
    /// The largest share of that, and of the part that a shorter step in time would lower.
    pub unseen: Unseen,
    pub hidden_in_time: f64,
}

impl Assessment {
    /// `rate` is 1/τ, and `times` lie just inside the step.
    pub fn new(
        system: &Collocation,
        jacobian: &CollocationJacobian,
        moment: &Moment,
        values: &[f64],
        units: &PerDerivative,
        (rate, times): (f64, [f64; 2]),
    ) -> Self {
        let layout @ BlockLayout { k, fields, cells, .. } = &system.layout;
        let hidden = hidden_sources(system, jacobian, moment, times);
        let mut own = Self {
            shares: Vec::new(),
            are_rough: Vec::new(),
            missed: vec![0.0; layout.size()],
            unseen: Unseen::default(),
            hidden_in_time: 0.0,
        };
        for cell in 0..cells.count() {
            let h = cells.width(cell);
            let tails: Vec<[f64; 2]> = (0..*fields)
                .map(|field| tails(&values[layout.first(cell, field)..][..layout.slots[field].count()], *k))
                .collect();
            let tail = |field: usize, order: usize| {
                tails[field][0] * (h / (4 * k) as f64).powi((layout.slots[field].order - order) as i32)
            };
            let unit = |field: usize, order: usize| units[layout.first(cell, field) + order];
            let is_rough = |field: usize| tails[field][0] > ESTIMATE.rough * tails[field][1];
            let of_values =
                |field: usize| tail(field, 0) / unit(field, 0) * if is_rough(field) { MESH.slow_series } else { 1.0 };
            let mut share = greatest((0..*fields).map(of_values));
            let mut beyond = greatest((0..*fields).filter(|&field| is_rough(field)).map(of_values));
            // For each equation, at the middle of the cell: its terms for one unit, for the tails, and for the rough ones.
            let mut terms = vec![[0.0; 3]; *fields];
            let middle = system.points_of(cell).start + k / 2;
            for (equation, _, argument @ &Argument { unknown, x_order, .. }, slopes) in jacobian.by_operands(system) {
                if argument.is_local() && unknown < *fields {
                    let factor = slopes[middle].abs() * rate.powi(argument.t_order as i32);
                    let parts = [
                        unit(unknown, x_order),
                        tail(unknown, x_order),
                        tail(unknown, x_order) * f64::from(is_rough(unknown)),
                    ];
                    add_multiple(&mut terms[equation], factor, &parts);
                }
            }
            let change = |field: usize| {
                (0..layout.slots[field].count())
                    .skip(1)
                    .map(|slot| {
                        values[layout.first(cell, field) + slot].abs()
                            * h.powi(slot.min(layout.slots[field].order) as i32)
                    })
                    .sum::<f64>()
            };
            let is_negligible = cells.origin_of(cell).is_some()
                && h < MESH.negligible * cells.length()
                && (0..*fields).all(|field| change(field) < MESH.negligible * unit(field, 0));
            for (equation, [resistance, of_tails, of_rough]) in terms.into_iter().enumerate().filter(|_| !is_negligible)
            {
                // A kernel may make a layer that no frozen mode foretells.
                let shows_memory = |site: usize| {
                    !system.integrals.is_empty()
                        && jacobian.defects[equation][site].abs() < POLE.cbrt() * jacobian.sizes[equation][middle]
                };
                // Data may be singular at an origin. What the defect at an end shows acts up to the first point only.
                let ends = [system.sites_of(cell).start, system.sites_of(cell).end - 1]
                    .into_iter()
                    .zip(cell..)
                    .filter(|&(site, node)| !cells.is_origin(node) || shows_memory(site));
                let defect = greatest(ends.map(|(site, _)| jacobian.defects[equation][site].abs())) / (k * k) as f64;
                let [in_space, in_time] = hidden.get(cell * fields + equation).copied().unwrap_or_default();
                let missed = ((MESH.slow_series * of_rough).max(defect - of_tails) + in_space).min(resistance);
                if resistance > 0.0 && resistance.is_finite() {
                    share = share.max(of_tails.max(missed) / resistance);
                    beyond = beyond.max(missed / resistance);
                    own.hidden_in_time = own.hidden_in_time.max(in_time / resistance);
                    own.missed[cell * layout.width + equation * k..][..*k].fill(missed / *k as f64);
                }
            }
            own.unseen = own.unseen.greater(Unseen {
                effect: beyond,
                x: cells.nodes[cell].rounded(),
                t: moment.t,
                ..Unseen::default()
            });
            own.shares.push(share);
            own.are_rough.push(beyond > 0.5 * share);
        }
        own
    }

    pub fn worst(&self) -> (f64, usize) {
        self.shares.iter().copied().zip(0..).fold((0.0, 0), |worst, own| if own.0 > worst.0 { own } else { worst })
    }

    /// Adds the nodes that the cells over the `threshold` need.
    pub fn refine(&self, layout: &BlockLayout, threshold: f64, nodes: &mut Vec<Point>) {
        let cells = &layout.cells;
        let too_wide = || (0..cells.count()).filter(|&cell| self.shares[cell] > threshold);
        // The tail of a layer that enters a far wider cell goes on undamped, and makes all cells beyond look rough.
        let count = nodes.len();
        for (cell, end) in too_wide().filter(|&cell| self.are_rough[cell]).flat_map(|cell| [(cell, 0), (cell, 1)]) {
            let beside = (cell + 2 * end).checked_sub(1).filter(|&other| other < cells.count());
            let halvings = beside.map_or(0.0, |other| (cells.width(cell) / cells.width(other)).log2()) as u32;
            if halvings > 3 {
                nodes.extend(cells.towards(cell, end, halvings).skip(halvings as usize - 3));
            }
        }
        let has_tails = nodes.len() > count;
        for cell in too_wide().filter(|&cell| !(has_tails && self.are_rough[cell])) {
            let excess = (self.shares[cell] / threshold).log2();
            match cells.origin_of(cell).filter(|_| self.are_rough[cell]) {
                Some(end) => nodes.extend(cells.towards(cell, end, (0.5 * excess).clamp(1.0, 8.0) as u32)),
                None => nodes.extend(cells.halves(cell, (excess / layout.k as f64).ceil().min(2.0) as u32)),
            }
        }
    }

    /// The cells without those that the solution can spare.
    pub fn coarsened(&self, layout: &BlockLayout, threshold: f64) -> Cells {
        layout.cells.joined(&|cell| self.shares[cell] < MESH.spare * threshold * 0.5_f64.powi(layout.k as i32))
    }
}

/// The size of the last two of `k` coefficients, and of the two before.
fn tails(numbers: &[f64], k: usize) -> [f64; 2] {
    let mut backwards = numbers.iter().rev().take(k).map(|own| own.abs());
    [(); 2].map(|()| 1.5 * backwards.by_ref().take(2).sum::<f64>())
}

/// For each cell and equation, or for none: the height of the source that may hide there, in space and in time.
fn hidden_sources(
    system: &Collocation,
    jacobian: &CollocationJacobian,
    moment: &Moment,
    times: [f64; 2],
) -> Vec<[f64; 2]> {
    let BlockLayout { fields, cells, .. } = &system.layout;
    let (compiled, program) = (system.compiled, &system.compiled.equations.values);
    if compiled.suspects.is_empty() && program.is_polynomial() {
        return Vec::new();
    }
    let mut sources = vec![[0.0; 2]; cells.count() * fields];
    for &index in &compiled.suspects {
        let enclosures: Vec<_> =
            (0..cells.count()).map(|cell| hidden_in_a_cell(&program.data()[index], cells, cell, times)).collect();
        let counts = |cell: &usize| enclosures[*cell].hidden > 0.0;
        let mut data = moment.data.clone();
        for cell in (0..cells.count()).filter(counts) {
            let column = &mut data[index][system.points_of(cell)];
            // A switch between branches is 0 or 1, and has no effect until it is the other.
            let change =
                enclosures[cell].hidden.min(POLE) * if column.iter().all(|&value| value == 1.0) { -1.0 } else { 1.0 };
            column.iter_mut().for_each(|value| *value += change);
        }
        let changed = program.run(&jacobian.inputs, &data);
        for cell in (0..cells.count()).filter(counts) {
            for equation in 0..*fields {
                let gaps: Vec<f64> = system
                    .points_of(cell)
                    .map(|site| changed[equation][site] - jacobian.defects[equation][site])
                    .collect();
                sources[cell * fields + equation][usize::from(enclosures[cell].hides_in_time)] +=
                    largest(&gaps).min(POLE);
            }
        }
    }
    if !program.is_polynomial() {
        // A field may meet a pole at an origin, as in 1/u.
        let inside = |cell: usize| {
            system.sites_of(cell).start + usize::from(cells.is_origin(cell))
                ..system.sites_of(cell).end - usize::from(cells.is_origin(cell + 1))
        };
        let groups: Vec<_> = (0..cells.count()).map(|cell| vec![inside(cell)]).collect();
        for (source, hidden) in sources.iter_mut().zip(program.hidden(&jacobian.inputs, &moment.data, &groups).concat())
        {
            source[0] += hidden;
        }
    }
    sources
}

/// Beside an origin a datum may have a pole, which is left to the solution to show. It is smooth on each of the halves that
/// close in on it, so what those hide is something else.
fn hidden_in_a_cell(datum: &Formula, cells: &Cells, cell: usize, times: [f64; 2]) -> Enclosure {
    let whole = datum.enclosure(cells.inside(cell), times);
    let Some(end) = cells.origin_of(cell).filter(|_| whole.hidden > 0.0) else { return whole };
    let (origin, inwards) = (cells.nodes[cell + end], [1.0, -1.0][end]);
    let between = |near: f64, far: f64| {
        let ends = [
            origin.moved(inwards * near),
            if far == cells.width(cell) { cells.inside(cell)[1 - end] } else { origin.moved(inwards * far) },
        ];
        datum.enclosure([ends[end], ends[1 - end]], times)
    };

    let nearest = cells.length() / MESH.singular;
    if between(JUST_BESIDE, nearest).hidden == 0.0 {
        return whole;
    }
    let mut far = cells.width(cell);
    let mut worst = between(0.5 * far, far);
    while worst.hidden < POLE && far > nearest && between(JUST_BESIDE, 0.5 * far).hidden > worst.hidden {
        far *= 0.5;
        worst = Some(between(0.5 * far, far)).filter(|own| own.hidden > worst.hidden).unwrap_or(worst);
    }
    worst
}
