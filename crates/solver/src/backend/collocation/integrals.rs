//! An integral term at many places x, by Gauss's rule on panels. A cell is a panel where the kernel is smooth around it.
//! Elsewhere panels end at s = x and at the limits, and shrink towards wherever interval arithmetic finds the kernel sharp.

use super::cells::Cells;
use super::compiled::{CompiledIntegral, WithDerivatives};
use super::evaluation::SiteReading;
use super::jacobian::GradientEntry;
use super::options::POLE;
use super::piecewise::{BlockLayout, Piecewise};
use super::system::{States, known_value};
use crate::backend::{Columns, Failure};
use crate::mesh::{FINEST_CELL, Span};
use crate::model::{Argument, JUST_BESIDE, Line, Model, is_same_end};
use crate::numerics::{Rule, dot, greatest};
use crate::{Formula, Point};
use layerlab_formula::{Program, Sampler};

/// For all places together.
const MOST_NODES: usize = 5_000_000;
/// A panel is left as it is once it may hide less than this share of what the first one holds.
const NEGLIGIBLE: f64 = 1e-15;
/// Towards s = x or a limit, each panel is this share of the one before, and there are at most so many.
const CLOSING: f64 = 0.125;
const MOST_PANELS: usize = 400;
/// Beyond an end the panels grow by this ratio. An infinite limit lies so many of them from the first that is as long as the
/// domain.
const OUTER_RATIO: f64 = 3.0;
const OUTER_PANELS: i32 = 34;

/// The nodes of all places, one after the other.
pub(super) struct IntegralRule<'a> {
    compiled: &'a CompiledIntegral,
    /// For each operand, at all sites. Places share those of whole cells.
    operands: Vec<SiteReading>,
    /// Where the nodes of each place start.
    starts: Vec<usize>,
    sites: Vec<u32>,
    weights: Vec<f64>,
    /// Of the programs of the values and of the slopes.
    data: [Columns; 2],
}

/// The rule while it is built.
struct PanelBuilder<'a> {
    data: &'a [Formula],
    k: usize,
    /// The largest content of a panel of the present place.
    seen: f64,
    has_switches: bool,
    places: Vec<Point>,
    sites: Vec<u32>,
    weights: Vec<f64>,
}

impl PanelBuilder<'_> {
    fn hidden(&self, ends: [Point; 2], x: [f64; 2]) -> f64 {
        self.data.iter().map(|datum| datum.enclosure(ends, x).hidden).sum()
    }

    /// About the integral of the data over a panel.
    fn content(&self, [left, right]: [Point; 2], x: f64) -> f64 {
        let width = right.distance_from(left);
        let at = |place: Point| self.data.iter().map(|datum| datum.value(place, x).abs()).sum::<f64>();
        width * greatest([left.moved(0.3 * width), right.moved(-0.3 * width)].into_iter().map(at))
    }

    /// `sign` is that of the weights.
    fn add(&mut self, whole: [Point; 2], x: f64, sign: f64) -> Result<(), Failure> {
        // Beside s = x, the distance from there must keep its digits.
        let near_x = |end: Point| {
            Some(Point::new(x, end.distance_from(x.into())))
                .filter(|own| own.offset().abs() <= end.offset().abs() || whole.contains(&x.into()))
        };
        let whole = whole.map(|end| near_x(end).unwrap_or(end));
        let mut waiting = vec![whole];
        for _ in 0..MOST_PANELS {
            let Some(ends @ [left, right]) = waiting.pop() else { return Ok(()) };
            let width = right.distance_from(left);
            let mut inside = Span { parent: 0, ends, width, origin: None }.inside();
            // A switch lies within some roundings of the end that was found for it.
            for end in (0..2).filter(|&end| ends[end].offset() == 0.0 && ends[end].anchor() != x) {
                inside[end] = inside[end].moved(
                    [1.0, -1.0][end]
                        * (8.0 * f64::EPSILON * ends[end].anchor().abs().max(x.abs())).min(0.25 * width)
                        * f64::from(self.has_switches),
                );
            }
            let (hidden, content) = (self.hidden(inside, [x; 2]), self.content(ends, x));
            self.seen = self.seen.max(content);
            let seen = self.seen;
            let at_an_end = (0..2).find(|&end| ends[end].offset() == 0.0 && ends[1 - end].offset() != 0.0);
            // Beside a singularity no bound holds, and the samples must tell.
            let missed = if hidden > POLE && at_an_end.is_some() { content } else { hidden * width };
            let is_finest =
                width <= FINEST_CELL * left.offset().abs().max(right.offset().abs()) || width < 1e10 * JUST_BESIDE;
            if missed > NEGLIGIBLE * seen && !is_finest {
                let middle = match at_an_end {
                    Some(end) => ends[end].moved([CLOSING, -CLOSING][end] * width),
                    None if left.offset().abs() < right.offset().abs() => left.moved(0.5 * width),
                    None => right.moved(-0.5 * width),
                };
                let parts = [[left, middle], [middle, right]];
                waiting.extend(if at_an_end == Some(1) { [parts[1], parts[0]] } else { parts });
                continue;
            }
            if is_finest && content > 1e3 * NEGLIGIBLE * seen && hidden > POLE && ends != whole {
                return Err(Failure::Undefined(left));
            }
            let rule = Rule::cached_gauss(if self.data.is_empty() { self.k + 2 } else { self.k + 14 });
            for (&s, weight) in rule.points.iter().zip(&rule.weights) {
                self.sites.push(self.places.len() as u32);
                self.places.push(if s < 0.5 { left.moved(s * width) } else { right.moved((s - 1.0) * width) });
                self.weights.push(sign * weight * width);
            }
        }
        Err(Failure::Spent)
    }
}

impl<'a> IntegralRule<'a> {
    /// At the `outer` places. `past` is the solution left of the cells of `layout`, in a march.
    pub fn new(
        compiled: &'a CompiledIntegral,
        model: &Model,
        layout: &BlockLayout,
        outer: &[Point],
        past: Option<&Piecewise>,
    ) -> Result<Self, Failure> {
        let WithDerivatives { values, slopes, operands, .. } = &compiled.integrand;
        let nodes =
            past.iter().flat_map(|own| &own.layout.cells.nodes[..own.layout.cells.count()]).chain(&layout.cells.nodes);
        let cells = Cells { nodes: nodes.copied().collect(), origins: Vec::new() };
        let rule = Rule::cached_gauss(layout.k + 2);
        let places = (0..cells.count())
            .flat_map(|cell| rule.points.iter().map(move |&s| (cell, s)))
            .map(|(cell, s)| cells.place(cell, s))
            .collect();
        let mut builder = PanelBuilder {
            data: values.data(),
            k: layout.k,
            seen: 0.0,
            has_switches: values.data().iter().any(Formula::may_jump),
            places,
            sites: Vec::new(),
            weights: Vec::new(),
        };
        let shared = builder.places.len();
        let switches: Vec<Formula> = builder.data.iter().flat_map(Formula::switches).collect();
        let mut starts = vec![0];
        for of_a_cell in outer.chunks(layout.k + 2) {
            let range = [of_a_cell[0], of_a_cell[of_a_cell.len() - 1]].map(Point::rounded);
            let around = |cell: usize| {
                [cells.nodes[cell].moved(-cells.width(cell)), cells.nodes[cell + 1].moved(cells.width(cell))]
            };
            let are_smooth: Vec<bool> =
                (0..cells.count()).map(|cell| builder.hidden(around(cell), range) == 0.0).collect();
            for x in of_a_cell.iter().map(|x| x.rounded()) {
                let limits = compiled.limits.each_ref().map(|limit| limit.value(x.into(), 0.0));
                let sign = (limits[1] - limits[0]).signum();
                let mut edges: Vec<f64> = Line::in_space(model.domain, 0.0).roots(
                    &switches
                        .iter()
                        .map(|own| own.substitute(&Formula::x(), &Formula::constant(x)))
                        .collect::<Vec<_>>(),
                );
                edges.push(x);
                builder.seen = 0.0;
                let panels = panels(&cells, model, limits, &edges).ok_or(Failure::Undefined(x.into()))?;
                for &(cell, ends) in &panels {
                    match cell.filter(|&cell| are_smooth[cell]) {
                        Some(cell) => {
                            builder
                                .sites
                                .extend((cell * rule.points.len()..).take(rule.points.len()).map(|site| site as u32));
                            builder.weights.extend(rule.weights.iter().map(|weight| sign * weight * cells.width(cell)));
                        }
                        None => builder.add(ends, x, sign)?,
                    }
                }
                let is_open = |end: &usize| {
                    limits[*end].is_infinite() && !model.mixed().is_unbounded[usize::from(limits[*end] > 0.0)]
                };
                for end in (0..2).filter(is_open) {
                    // The kernel must have died away at the last panel.
                    let last = if limits[end] > 0.0 { panels.last() } else { panels.first() };
                    if last.is_some_and(|&(_, ends)| {
                        builder.data.is_empty() || builder.content(ends, x) > NEGLIGIBLE * builder.seen
                    }) {
                        return Err(Failure::Undefined(limits[end].into()));
                    }
                }
                starts.push(builder.sites.len());
                if builder.sites.len() > MOST_NODES {
                    return Err(Failure::Spent);
                }
            }
        }
        let PanelBuilder { places, sites, weights, .. } = builder;
        let evaluation = |own: &Argument| {
            let outside = |x: Point| known_value(model, layout, past, own, x, true);
            SiteReading::at(layout, own.unknown, own.x_order, &places, &outside)
        };
        let mut own = Self {
            compiled,
            operands: operands.iter().map(evaluation).collect(),
            starts,
            sites,
            weights,
            data: Default::default(),
        };
        let mut sampled: Vec<(&Formula, Vec<f64>)> = Vec::new();
        for datum in [values, slopes].into_iter().flat_map(Program::data) {
            let known = sampled.iter().find(|(other, _)| *other == datum).map(|(_, column)| column.clone());
            sampled.push((datum, known.unwrap_or_else(|| own.sample(datum, &places, shared, outer))));
        }
        own.data[0] = sampled.into_iter().map(|(_, column)| column).collect();
        own.data[1] = own.data[0].split_off(values.data().len());
        Ok(own)
    }

    /// A datum at all nodes. The first so many `places` are `shared`.
    fn sample(&self, datum: &Formula, places: &[Point], shared: usize, outer: &[Point]) -> Vec<f64> {
        let (mut sampler, mut at_shared) = (Sampler::new(datum, &places[..shared]), vec![0.0; shared]);
        let mut column = Vec::with_capacity(self.sites.len());
        for (nodes, x) in self.starts.windows(2).zip(outer) {
            let sites = &self.sites[nodes[0]..nodes[1]];
            let needed = sites.iter().map(|&site| site as usize + 1).filter(|&end| end <= shared).max().unwrap_or(0);
            sampler.sample(x.rounded(), &mut at_shared[..needed]);
            let value =
                |site: usize| at_shared.get(site).copied().unwrap_or_else(|| datum.value(places[site], x.rounded()));
            column.extend(sites.iter().map(|&site| value(site as usize)));
        }
        column
    }

    pub fn nodes(&self) -> usize {
        self.sites.len()
    }

    fn inputs(&self, state: States, t: f64) -> Columns {
        let at_nodes = |(own, argument): (&SiteReading, &Argument)| {
            let at_sites = own.of(state[argument.t_order]);
            self.sites.iter().map(|&site| at_sites[site as usize]).collect()
        };
        self.operands
            .iter()
            .zip(&self.compiled.integrand.operands)
            .map(at_nodes)
            .chain([vec![t; self.nodes()]])
            .collect()
    }

    /// At each place.
    pub fn values(&self, state: States, t: f64) -> Vec<f64> {
        let integrand = self.compiled.integrand.values.run(&self.inputs(state, t), &self.data[0]).remove(0);
        self.starts.windows(2).map(|nodes| dot(&self.weights[nodes[0]..nodes[1]], &integrand[nodes[0]..])).collect()
    }

    /// For each partial derivative of the integrand: it times the weight, at each node.
    pub fn kernels(&self, state: States, t: f64) -> Columns {
        let mut kernels = self.compiled.integrand.slopes.run(&self.inputs(state, t), &self.data[1]);
        kernels
            .iter_mut()
            .for_each(|kernel| kernel.iter_mut().zip(&self.weights).for_each(|(own, weight)| *own *= weight));
        kernels
    }

    /// What a `change` does at each place.
    pub fn apply(&self, kernels: &Columns, change: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.starts.len() - 1];
        for (kernel, &(_, operand)) in kernels.iter().zip(&self.compiled.integrand.partials) {
            let at_sites = self.operands[operand].of_change(change);
            for (sum, nodes) in sums.iter_mut().zip(self.starts.windows(2)) {
                *sum +=
                    (nodes[0]..nodes[1]).map(|node| kernel[node] * at_sites[self.sites[node] as usize]).sum::<f64>();
            }
        }
        sums
    }

    /// Adds `factor` times the gradient at its only place.
    pub fn add_gradient(&self, kernels: &Columns, factor: f64, gradient: &mut Vec<GradientEntry>) {
        for (kernel, &(_, operand)) in kernels.iter().zip(&self.compiled.integrand.partials) {
            let t_order = self.compiled.integrand.operands[operand].t_order;
            for (kernel, &site) in kernel.iter().zip(&self.sites) {
                GradientEntry::add_row(gradient, &self.operands[operand], site as usize, factor * kernel, t_order);
            }
        }
    }
}

/// The stretches between two `limits` that hold no node and none of `places`, each with its cell if it is a whole one.
fn panels(cells: &Cells, model: &Model, limits: [f64; 2], places: &[f64]) -> Option<Vec<(Option<usize>, [Point; 2])>> {
    let ends = [cells.nodes[0], cells.nodes[cells.count()]];
    let [from, to] = [(0, limits[0].min(limits[1])), (1, limits[0].max(limits[1]))].map(|(end, limit)| {
        let is_cut = model.mixed().is_unbounded[end] && [-1.0, 1.0][end] * (limit - model.domain[end]) > 0.0;
        let farthest = [-1.0, 1.0][end] * OUTER_RATIO.powi(OUTER_PANELS) * model.length();
        match limit {
            _ if is_cut || is_same_end(ends[end].rounded(), limit) => ends[end],
            _ if limit.is_infinite() => (model.domain[end] + farthest).into(),
            _ => limit.into(),
        }
    });
    if limits.iter().any(|limit| limit.is_nan()) {
        return None;
    }
    let mut edges: Vec<(Point, Option<usize>)> = cells.nodes.iter().copied().zip((0..).map(Some)).collect();
    let distances = (-3..OUTER_PANELS).map(|power| OUTER_RATIO.powi(power) * model.length());
    let outer = distances.flat_map(|distance| [model.domain[0] - distance, model.domain[1] + distance]);
    for place in [from, to].into_iter().chain(places.iter().copied().chain(outer).map(Point::from)) {
        if place.distance_from(from) < 0.0 || place.distance_from(to) > 0.0 {
            continue;
        }
        let index = edges.partition_point(|(edge, _)| edge.distance_from(place) < 0.0);
        match edges.get_mut(index) {
            Some((edge, _)) if edge.distance_from(place) == 0.0 => *edge = place,
            _ => edges.insert(index, (place, None)),
        }
    }
    edges.retain(|(edge, _)| edge.distance_from(from) >= 0.0 && edge.distance_from(to) <= 0.0);
    Some(edges.windows(2).map(|pair| (pair[1].1.and(pair[0].1), [pair[0].0, pair[1].0])).collect())
}
