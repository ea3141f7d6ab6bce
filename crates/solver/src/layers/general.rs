//! The layers of any linear equation: at its ends, turning points and jumps, and at their images under the shifts.

use super::frozen::{Coefficients, LayerShape};
use super::images::{kinks, seeds, with_images};
use super::points::Points;
use super::{Layer, Layers, Side, Strength};
use crate::model::{Line, LinearEquation};
use crate::{Error, Formula};

/// The coefficients are looked at in about so many places in all, for the greatest width of each layer.
const SAMPLES: usize = 128;
/// A layer's shape is handed on to so many generations of images. Later ones have it from the equation, or are faint.
const INHERITANCES: usize = 3;
/// A Robin end holds u nearly as a Dirichlet end does, once its factor of u reaches this share of that of the slope.
const HOLDS: f64 = 0.1;

/// `inner` are further points to refine at. A given `alpha` takes the place of the least |c|, or of √(min a).
pub(super) fn general_layers(
    equation: &LinearEquation,
    inner: &[f64],
    eps_power: f64,
    alpha: Option<f64>,
) -> Result<Layers, Error> {
    let coefficients = Coefficients::new(equation);
    let seeds = seeds(&coefficients, inner);
    let points = with_images(&coefficients, &seeds)?;
    let mut shapes = own_shapes(&coefficients, &points, &seeds);
    for _ in 0..INHERITANCES {
        inherit(&coefficients, &points, &mut shapes);
    }
    let all = points.all.clone();
    let mut layers = Layers::new(points, |point, side| {
        let [before, after] = shapes[all.partition_point(|&other| other < point)];
        let shape = if side == Side::Left { before } else { after }?;
        let width = alpha.zip(shape.times_alpha).map_or(shape.width, |(alpha, scale)| scale / alpha);
        let strength = strength(&coefficients, point, shape);
        Some(Layer {
            point,
            side,
            width,
            scale: width,
            strength,
            tail: shape.tail,
            eps_power: eps_power * shape.power_of_d,
        })
    });
    layers.kinks = kinks(&coefficients);
    Ok(layers)
}

/// For each point, on its left and its right.
fn own_shapes(coefficients: &Coefficients, points: &Points, seeds: &[f64]) -> Vec<[Option<LayerShape>; 2]> {
    let mut shapes = vec![[None; 2]; points.all.len()];
    let samples = (SAMPLES / points.all.len()).next_power_of_two().max(4);
    for (index, pair) in points.all.windows(2).enumerate() {
        for (index, side, slot) in [(index, Side::Right, 1), (index + 1, Side::Left, 0)] {
            let point = points.all[index];
            let mut shape = coefficients.shape(point, side, pair[1] - pair[0], samples);
            if seeds.contains(&point)
                && coefficients.shape_at_a_pole(point, side, coefficients.times[0]).is_none()
                && let Some(spike) = spike(coefficients, point, side)
                // Data that were derived from a solution have that solution's layers.
                && !shape.is_some_and(|own| own.is_like(spike))
            {
                shape = LayerShape::merged(shape, Some(spike));
            }
            shapes[index][slot] = shape;
        }
    }
    shapes
}

fn spike(coefficients: &Coefficients, point: f64, side: Side) -> Option<LayerShape> {
    let equation = coefficients.equation;
    let line = Line::in_space(equation.domain, coefficients.times[0]);
    let inverse_diffusion = &Formula::constant(1.0) / &coefficients.d;
    let data = equation.data();
    let inside = data.iter().filter(|datum| datum.range == equation.domain).map(|datum| &datum.formula);
    let widths = inside.chain([&inverse_diffusion]).filter_map(|datum| line.spike_width(datum, point, side.sign()));
    LayerShape::merged(widths.reduce(f64::min).map(LayerShape::spike), coefficients.shape_of_a_dip(point, side))
}

/// A shifted term brings the layer at x + shift to x, whatever the equation would have there by itself.
fn inherit(coefficients: &Coefficients, points: &Points, shapes: &mut [[Option<LayerShape>; 2]]) {
    for (index, &point) in points.all.iter().enumerate() {
        for term in &coefficients.large_shifts {
            if let Some(origin) = points.index_near(point + term.shift) {
                shapes[index] = [0, 1].map(|side| LayerShape::merged(shapes[index][side], shapes[origin][side]));
            }
        }
    }
}

fn strength(coefficients: &Coefficients, point: f64, shape: LayerShape) -> Strength {
    let t = coefficients.times[0];
    let is_strong = match coefficients.equation.conditions.iter().find(|condition| condition.x == point) {
        Some(condition) => {
            let [on_value, on_slope] = [0, 1].map(|order| condition.factor(0, order).value(point.into(), t).abs());
            on_value * shape.width >= HOLDS * on_slope
        }
        None => {
            let [before, after] =
                [Side::Left, Side::Right].map(|side| coefficients.beside(point, side, shape.width, t));
            // A flow that passes through carries u across; a cusp is continuous.
            let passes = before.c * after.c > 0.0 && (before.is_convective() || after.is_convective());
            let is_cusp = shape.tail.is_some_and(|power| power > HOLDS) && before.c > 0.0 && after.c < 0.0;
            !passes && !is_cusp
        }
    };
    if is_strong { Strength::Strong } else { Strength::Weak }
}
