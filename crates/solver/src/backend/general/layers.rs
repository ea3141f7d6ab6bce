//! The layers of a solution that has been found. At the origins they come from the equations, linearised there; in
//! between, from where the solution bends most.

use super::assembler::Assembler;
use super::slab::{Budget, Slab, Stepping, scales};
use super::solver::SolutionPair;
use super::state::{DofLayout, State, basis};
use crate::fem::Dg;
use crate::layers::{Frozen, Layers, Points, WIDEST, WIDEST_AT_INFLOW};
use crate::model::{Argument, CompiledModel, JUST_BESIDE};
use crate::numerics::{dot_rows, rounded};
use crate::{Layer, Point, Side, Strength, Survey};

/// A layer's width is read at its point and so many widths away. If it grows by more than that too, it has a tail.
const REACH: f64 = 8.0;
/// Layers at one place are one up to this ratio of their widths.
const SIMILAR: f64 = 6.0;
/// A bend reaches as far as its curvature is this share of its peak, and its middle is that of the part above the second.
const BEND: [f64; 2] = [0.1, 0.3];
/// A bend is a layer if it is thinner than this share of the domain, and turns the slope by this share of max |u| over
/// the domain's length.
const THIN: f64 = 0.04;
const NOTICEABLE: f64 = 0.05;
/// Within so many widths, two places are those of one layer.
const SAME_PLACE: f64 = 3.0;
const MOST_BENDS: usize = 32;
/// A layer has died away after so many widths.
const SEEN: f64 = 4.0;
/// It is strong from this share of max |u| on.
const STRONG: f64 = 0.02;
const STRONG_BEND: f64 = 0.1;
/// A convection against the main one is the error of the solution below this share of that.
const SLIGHT: f64 = 1e-3;

pub(crate) struct ObservedLayers {
    pub layers: Layers,
    pub survey: Survey,
    /// The least factor of each unknown's second derivative.
    pub diffusions: Vec<f64>,
    /// Whether a layer moves, and so is not among `layers`.
    pub has_front: bool,
}

/// Where an unknown bends sharply.
#[derive(Clone, Copy)]
struct Bend {
    x: f64,
    width: f64,
    unknown: usize,
    strength: Strength,
}

impl Bend {
    fn is_at(self, x: f64) -> bool {
        (self.x - x).abs() <= SAME_PLACE * self.width
    }
}

/// The state at the end time, with the coefficients of each equation there.
struct Linearised<'a> {
    assembler: Assembler<'a>,
    state: State,
    frozen: Vec<Vec<Frozen>>,
}

impl<'a> Linearised<'a> {
    fn new(compiled: &'a CompiledModel, pair: &SolutionPair) -> Self {
        let history = &pair.histories[1];
        let state = history.last();
        let mut assembler = Assembler::new(compiled, state.layout.clone());
        let budget = Budget::new(f64::INFINITY);
        let dg = Dg::of(0, false);
        let past = |t: f64| history.at_time(t);
        let mut slab = match compiled.model.end_time {
            Some(_) => {
                let stepping = Stepping { dg, start: 0.0, length: history.end(), before: &state.values, past: &past };
                Slab::step(&mut assembler, stepping, &budget)
            }
            None => Slab::stationary(&mut assembler, false, &budget),
        };
        slab.differentiate(&state.values, true);
        let frozen = slab.jacobian().with_coupling(slab.assembler);
        Self { assembler, state, frozen }
    }

    /// At the site next to a place, on one side of it.
    fn at(&self, equation: usize, point: f64, side: Side, distance: f64) -> Frozen {
        let x = Point::new(point, side.sign() * distance.max(JUST_BESIDE));
        let sites = &self.assembler.sites;
        let own = sites.of_block(self.state.layout.mesh.locate(x).0 + 1);
        let distance = |site: &usize| sites.points[*site].distance_from(x).abs();
        let frozen = self.frozen[equation][own.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)];
        // In time a negative reaction only lets u grow.
        Frozen {
            mass_rate: if frozen.mass_rate > 0.0 { frozen.mass_rate + (-frozen.a).max(0.0) } else { 0.0 },
            ..frozen
        }
    }

    /// The width of the layer that an equation allows beside an origin, and whether it has a tail.
    fn allowed(&self, equation: usize, point: f64, side: Side) -> Option<(f64, bool)> {
        let length = self.assembler.compiled.model.length();
        let frozen = self.at(equation, point, side, 0.0);
        let local = frozen.decay(side).recip();
        let is_inflow = frozen.is_convective() && side.sign() * frozen.c > 0.0;
        if !(local > 1e-70 * length && local < length * if is_inflow { WIDEST_AT_INFLOW } else { WIDEST }) {
            return None;
        }
        let further = self.at(equation, point, side, (REACH * local).min(WIDEST * length)).decay(side).recip();
        let has_tail = !(further > 0.0 && further < 0.5 * REACH * local);
        Some((if has_tail { 2.0 * local } else { local.max(further) }, has_tail))
    }

    fn layer(&self, equation: usize, point: f64, side: Side, (width, has_tail): (f64, bool)) -> Layer {
        let model = &self.assembler.compiled.model;
        let unknown = model.residuals[equation].principal;
        let u = |widths: f64, order: usize| {
            self.state.derivative(unknown, Point::new(point, side.sign() * widths * width), order)
        };
        let size = scales(&self.state.sizes())[unknown];
        let [near, far] =
            [[0.0, 1.0], [SEEN, SEEN + 1.0]].map(|places| u(places[0], 2).abs().max(u(places[1], 2).abs()));
        // By how much the layer turns the slope. The smooth part bends as much further out.
        let turn = if near > 2.0 * far { near * width } else { 0.0 };
        let strength = match turn {
            turn if turn * width > STRONG * size => Strength::Strong,
            turn if turn * model.length() > NOTICEABLE * size => Strength::Weak,
            _ => Strength::Absent,
        };
        let sides = if model.domain.contains(&point) { vec![side] } else { vec![Side::Left, Side::Right] };
        let is_convective = sides.into_iter().all(|side| self.at(equation, point, side, 2.0 * width).is_convective());
        Layer {
            point,
            side,
            width,
            scale: width,
            strength,
            tail: has_tail.then_some(0.0),
            eps_power: self.eps_power(equation, point) * if is_convective { 1.0 } else { 0.5 },
        }
    }

    /// The power of ε that the diffusion of an equation follows.
    fn eps_power(&self, equation: usize, x: f64) -> f64 {
        let model = &self.assembler.compiled.model;
        let residual = &model.residuals[equation];
        let is_curvature = |argument: &&Argument| argument.unknown == residual.principal && argument.x_order == 2;
        let Some(curvature) = model.arguments.iter().find(is_curvature) else { return 0.0 };
        let mut d = residual.formula.derivative_by(&curvature.name);
        for argument in &model.arguments {
            d = d.with_constant(&argument.name, 0.5);
        }
        let t = model.end_time.unwrap_or(0.0);
        let power = (d.value(x.into(), t) / d.with_constant("eps", 0.5 * model.eps).value(x.into(), t)).log2();
        if power.is_finite() { power } else { 0.0 }
    }
}

/// The sharp bends of all unknowns, the thinnest first.
fn bends(state: &State, length: f64) -> Vec<Bend> {
    let mesh = &state.layout.mesh;
    let mut found = Vec::new();
    for (unknown, size) in scales(&state.sizes()).into_iter().enumerate() {
        let curvature = |cell: usize| {
            let own = &state.values[state.layout.slots(cell + 1, unknown)];
            (2.0 * own[2].abs() + 3.0 * own[3].abs()) / mesh.width(cell)
        };
        let curvatures: Vec<f64> = (0..mesh.cells()).map(curvature).collect();
        for (cell, &peak) in curvatures.iter().enumerate() {
            // A shock has no curvature in its middle, so one flat cell does not end a bend.
            let is_flat = |own: usize| {
                curvatures[own.saturating_sub(1)..mesh.cells().min(own + 2)].iter().all(|&c| c < BEND[0] * peak)
            };
            let ends_it = |&own: &usize| is_flat(own) || curvatures[own] > peak;
            let before = (0..cell).rev().find(ends_it);
            let after = (cell + 1..mesh.cells()).find(ends_it);
            if peak == 0.0 || before.into_iter().chain(after).any(|own| curvatures[own] > peak) {
                continue;
            }
            let bend = measure(state, unknown, before.map_or(0, |own| own + 1)..after.unwrap_or(mesh.cells()));
            if bend.width < THIN * length && peak * bend.width > NOTICEABLE * size / length {
                let is_strong = peak * bend.width.powi(2) > STRONG_BEND * size;
                found.push(Bend { strength: if is_strong { Strength::Strong } else { Strength::Weak }, ..bend });
            }
        }
    }
    layerlab_sort::sort_by_number(&mut found, |bend| bend.width);
    found.truncate(MOST_BENDS);
    found
}

/// The middle of the curvature in some cells, and its mean distance from there.
fn measure(state: &State, unknown: usize, cells: std::ops::Range<usize>) -> Bend {
    const PARTS: usize = 32;
    let DofLayout { mesh, k, .. } = &state.layout;
    let first = mesh.nodes()[cells.start];
    // Each with its distance from the first node, its curvature, and its part of the cell.
    let mut samples: Vec<[f64; 3]> = Vec::new();
    let rows: Vec<f64> = (0..PARTS)
        .flat_map(|part| basis(*k, 1.0, (part as f64 + 0.5) / PARTS as f64, 2).into_iter().take(k + 1))
        .collect();
    for cell in cells {
        let (start, h) = (mesh.nodes()[cell].distance_from(first), mesh.width(cell));
        let mut curvatures = [0.0; PARTS];
        dot_rows(&rows, &state.values[state.layout.slots(cell + 1, unknown)], &mut curvatures);
        let part = h / PARTS as f64;
        samples
            .extend((0..PARTS).map(|index| [start + (index as f64 + 0.5) * part, curvatures[index].abs() / h, part]));
    }
    let peak = samples.iter().map(|sample| sample[1]).fold(0.0, f64::max);
    let mean = |above: f64, of: &dyn Fn(f64) -> f64| {
        let weight = |&[_, curvature, part]: &[f64; 3]| (curvature - above * peak).max(0.0) * part;
        samples.iter().map(|sample| weight(sample) * of(sample[0])).sum::<f64>()
            / samples.iter().map(weight).sum::<f64>()
    };
    let middle = mean(BEND[1], &|distance| distance);
    let width = rounded(1.5 * mean(0.1 * BEND[0], &|distance| (distance - middle).abs()), 2);
    let x = first.moved(middle).rounded();
    let mut shorter = [0.0].into_iter().chain((1..16).map(|digits| rounded(x, digits)));
    Bend {
        x: shorter.find(|short| (short - x).abs() < 0.02 * width).unwrap_or(x),
        width,
        unknown,
        strength: Strength::Weak,
    }
}

/// Keeps the layers of one side of a point apart, the thinnest first, only where their widths differ much.
fn distinct(mut layers: Vec<Layer>) -> Vec<Layer> {
    layerlab_sort::sort_by_number(&mut layers, |layer| layer.width);
    let mut kept: Vec<Layer> = Vec::new();
    for layer in layers {
        match kept.last_mut() {
            Some(last) if layer.width <= SIMILAR * last.scale => {
                let is_stronger = last.strength == Strength::Strong || layer.strength == Strength::Absent;
                let strength = if is_stronger { last.strength } else { layer.strength };
                *last = Layer { scale: last.scale, tail: last.tail.or(layer.tail), strength, ..layer };
            }
            _ => kept.push(layer),
        }
    }
    kept
}

impl ObservedLayers {
    pub fn of(compiled: &CompiledModel, pair: &SolutionPair) -> Self {
        let model = &compiled.model;
        let linearised = Linearised::new(compiled, pair);
        let origins = pair.finest.layer_points();
        let mut bends = bends(&linearised.state, model.length());
        let count = bends.len();
        if let Some(earlier) = pair.histories[1].at_time(0.75 * pair.histories[1].end()) {
            let before = self::bends(&earlier, model.length());
            let stays =
                |bend: &Bend| origins.iter().copied().chain(before.iter().map(|own| own.x)).any(|x| bend.is_at(x));
            bends.retain(stays);
        }
        let mut points = origins.to_vec();
        for bend in &mut bends {
            match points.iter().find(|&&point| bend.is_at(point)) {
                Some(&point) => bend.x = point,
                None => points.push(bend.x),
            }
        }
        layerlab_sort::sort(&mut points);
        let beside = |point: f64, side: Side| {
            let mut layers = Vec::new();
            for equation in (0..compiled.unknowns()).filter(|_| origins.contains(&point)) {
                let allowed = linearised.allowed(equation, point, side);
                layers.extend(allowed.map(|shape| linearised.layer(equation, point, side, shape)));
            }
            for bend in bends.iter().filter(|bend| bend.x == point) {
                let is_like = |layer: &Layer| layer.width.max(bend.width) <= SIMILAR * layer.width.min(bend.width);
                match layers.iter_mut().find(|layer| is_like(layer)) {
                    Some(layer) if layer.strength == Strength::Absent => layer.strength = bend.strength,
                    Some(_) => {}
                    None => {
                        let equation =
                            model.residuals.iter().position(|own| own.principal == bend.unknown).unwrap_or(0);
                        let layer = linearised.layer(equation, point, side, (bend.width, false));
                        layers.push(Layer { strength: bend.strength, ..layer });
                    }
                }
            }
            distinct(layers)
        };
        let mut diffusions = vec![0.0; compiled.unknowns()];
        for (frozen, residual) in linearised.frozen.iter().zip(&model.residuals) {
            diffusions[residual.principal] = range(frozen, |own| own.d)[0].max(0.0);
        }
        let all = linearised.frozen.concat();
        let [[min_a, max_a], [min_c, max_c]] = [range(&all, |own| own.a), range(&all, |own| own.c)];
        let [min_c, max_c] = [min_c, max_c].map(|c| if c.abs() < SLIGHT * max_c.max(-min_c) { 0.0 } else { c });
        let min_diffusion = diffusions.iter().copied().filter(|&d| d > 0.0).fold(1.0, f64::min);
        Self {
            layers: Layers::nested(Points::new(points), beside),
            survey: Survey { min_a, max_a, max_b: 0.0, min_margin: min_a, min_diffusion, min_c, max_c },
            diffusions,
            has_front: bends.len() < count,
        }
    }
}

fn range(frozen: &[Frozen], of: fn(&Frozen) -> f64) -> [f64; 2] {
    frozen.iter().map(of).fold([f64::INFINITY, f64::NEG_INFINITY], |[least, most], own| [least.min(own), most.max(own)])
}
