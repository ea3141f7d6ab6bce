//! The layers of a solution that has been found. At the origins they come from the equations, linearised there; in
//! between, from where the solution bends most.

use super::assembler::Assembler;
use super::bends::{Bend, sharp_bends};
use super::options::OBSERVATION;
use super::slab::{Slab, Stepping};
use super::solver::SolutionPair;
use super::state::State;
use crate::backend::{Budget, scales};
use crate::fem::Dg;
use crate::layers::{Frozen, Layers, Points, SIMILAR_WIDTHS, THINNEST_LAYER, WIDEST, WIDEST_AT_INFLOW};
use crate::model::{Argument, CompiledModel, JUST_BESIDE};
use crate::{Layer, Point, Side, Strength, Survey};

pub(crate) struct ObservedLayers {
    pub layers: Layers,
    pub survey: Survey,
    /// The least factor of each unknown's second derivative.
    pub diffusions: Vec<f64>,
    /// Whether a layer moves, and so is not among `layers`.
    pub has_front: bool,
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
        if !(local > THINNEST_LAYER * length && local < length * if is_inflow { WIDEST_AT_INFLOW } else { WIDEST }) {
            return None;
        }
        let further =
            self.at(equation, point, side, (OBSERVATION.reach * local).min(WIDEST * length)).decay(side).recip();
        let has_tail = !(further > 0.0 && further < 0.5 * OBSERVATION.reach * local);
        Some((if has_tail { 2.0 * local } else { local.max(further) }, has_tail))
    }

    fn layer(&self, equation: usize, point: f64, side: Side, (width, has_tail): (f64, bool)) -> Layer {
        let model = &self.assembler.compiled.model;
        let unknown = model.residuals[equation].principal;
        let u = |widths: f64, order: usize| {
            self.state.derivative(unknown, Point::new(point, side.sign() * widths * width), order)
        };
        let size = scales(&self.state.sizes())[unknown];
        let [near, far] = [[0.0, 1.0], [OBSERVATION.seen, OBSERVATION.seen + 1.0]]
            .map(|places| u(places[0], 2).abs().max(u(places[1], 2).abs()));
        // By how much the layer turns the slope. The smooth part bends as much further out.
        let turn = if near > 2.0 * far { near * width } else { 0.0 };
        let strength = match turn {
            turn if turn * width > OBSERVATION.strong * size => Strength::Strong,
            turn if turn * model.length() > OBSERVATION.noticeable * size => Strength::Weak,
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

/// Keeps the layers of one side of a point apart, the thinnest first, only where their widths differ much.
fn distinct(mut layers: Vec<Layer>) -> Vec<Layer> {
    layerlab_sort::sort_by_number(&mut layers, |layer| layer.width);
    let mut kept: Vec<Layer> = Vec::new();
    for layer in layers {
        match kept.last_mut() {
            Some(last) if layer.width <= SIMILAR_WIDTHS * last.scale => {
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
        let mut bends = sharp_bends(&linearised.state, model.length());
        let count = bends.len();
        if let Some(earlier) = pair.histories[1].at_time(0.75 * pair.histories[1].end()) {
            let before = sharp_bends(&earlier, model.length());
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
                let is_like =
                    |layer: &Layer| layer.width.max(bend.width) <= SIMILAR_WIDTHS * layer.width.min(bend.width);
                match layers.iter_mut().find(|layer| is_like(layer)) {
                    Some(layer) if layer.strength == Strength::Absent => layer.strength = bend.strength,
                    Some(_) => {}
                    None => {
                        let equation = model.equation_of(bend.unknown).unwrap_or(0);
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
        let [min_c, max_c] =
            [min_c, max_c].map(|c| if c.abs() < OBSERVATION.slight_convection * max_c.max(-min_c) { 0.0 } else { c });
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
