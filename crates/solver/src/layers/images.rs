//! The points of a general equation: where layers start, and where the shifts carry them.

use super::Side;
use super::frozen::Coefficients;
use super::points::{MAX_SEGMENTS, Points, as_typed};
use crate::model::{Line, Term, TermKind};
use crate::numerics::grid;
use crate::{Error, Formula, Key};

/// An image is followed while it may be taller than this share of the layer that it comes from.
const FAINTEST_IMAGE: f64 = 1e-10;
/// Where an image is only a kink, each is smoother than the one before. This factor ends the chain after the eleven
/// orders that the highest degree can feel.
const SMOOTHING: f64 = 0.125;
/// What an image does to u is judged over this share of the domain, which is about a coarse cell.
const CELL: f64 = 1.0 / 16.0;
/// The kinks of small shifts beside one point. Each is two orders smoother than the one before.
const MAX_KINKS: usize = 12;

/// The ends, the user's points, the features of the data, and the turning points.
pub(super) fn seeds(coefficients: &Coefficients, inner: &[f64]) -> Vec<f64> {
    let equation = coefficients.equation;
    let t = coefficients.times[0];
    let line = Line::in_space(equation.domain, t);
    let mut seeds = [&equation.domain, inner].concat();
    seeds.extend(equation.features_in_space().into_iter().map(|(_, x)| x));
    seeds.extend(line.features(&(&Formula::constant(1.0) / &coefficients.d)));
    for coefficient in [&coefficients.c, &coefficients.a, &coefficients.d].into_iter().filter(|own| own.uses_x()) {
        let (extrema, roots) = line.extrema_and_roots(coefficient);
        seeds.extend(roots.into_iter().chain(extrema).filter(|&x| turns(coefficients, x, t)));
    }
    seeds
}

/// Whether a layer lies at a zero or an extremum of a coefficient. None does where the flow leaves on both sides.
fn turns(coefficients: &Coefficients, x: f64, t: f64) -> bool {
    let holds_layer = |side: Side| {
        let Some(shape) = coefficients.shape_at_a_turn(x, side, t) else {
            return coefficients.shape_of_a_dip(x, side).is_some();
        };
        let outside = coefficients.beside(x, side, 4.0 * shape.width, t);
        let dips = outside.d > 2.0 * coefficients.beside(x, side, 0.0, t).d;
        dips || !outside.is_convective() || side.sign() * outside.c < 0.0
    };
    holds_layer(Side::Left) || holds_layer(Side::Right)
}

/// The seeds with their images under the large shifts, the tallest first until they are too faint.
pub(super) fn with_images(coefficients: &Coefficients, seeds: &[f64]) -> Result<Points, Error> {
    let [left, right] = coefficients.equation.domain;
    let tolerance = Points::drift([left, right]);
    let sizes: Vec<f64> =
        coefficients.large_shifts.iter().map(|term| greatest(coefficients, &term.coefficient)).collect();
    let mut all: Vec<f64> = Vec::new();
    // Each with its height. The last is taken first, and the ends must be.
    let mut waiting: Vec<(f64, f64)> = seeds.iter().rev().map(|&x| (x, 1.0)).collect();
    while let Some(tallest) = (0..waiting.len()).max_by(|&a, &b| waiting[a].1.total_cmp(&waiting[b].1)) {
        let (x, height) = waiting.remove(tallest);
        let is_new =
            |x: f64, all: &[f64]| (left..=right).contains(&x) && all.iter().all(|other| (x - other).abs() > tolerance);
        if !is_new(x, &all) {
            continue;
        }
        if all.len() > MAX_SEGMENTS {
            let reason =
                format!("has layers with more than {MAX_SEGMENTS} images under its shifts, which is the limit");
            return Err(Error::invalid(Key::Equation, reason));
        }
        all.push(x);
        for (term, &size) in coefficients.large_shifts.iter().zip(&sizes) {
            let image = as_typed(x - term.shift, &[], tolerance);
            if is_new(image, &all) {
                let height = height * echo(coefficients, term, size, image);
                if height > FAINTEST_IMAGE {
                    waiting.push((image, height));
                }
            }
        }
    }
    layerlab_sort::sort(&mut all);
    Ok(Points::new(all))
}

fn greatest(coefficients: &Coefficients, formula: &Formula) -> f64 {
    let places = grid(coefficients.equation.domain, 32);
    let values = places.flat_map(|x| coefficients.times.iter().map(move |&t| formula.value(x.into(), t).abs()));
    values.fold(0.0, f64::max)
}

/// How tall the image at `x` can be, as a share of its origin, under a term whose coefficient reaches `size`.
fn echo(coefficients: &Coefficients, term: &Term, size: f64, x: f64) -> f64 {
    let frozen = coefficients.at(x.into(), coefficients.times[0]);
    let cell = CELL * coefficients.equation.length();
    let is_slope = term.kind == TermKind::Convection;
    let is_wide = frozen.fastest() * term.shift.abs() < 4.0;
    let is_kink = is_wide || (frozen.is_convective() && !is_slope);
    // The slope of a thin layer is far taller than the layer.
    let push = if is_slope { size * frozen.fastest().max(cell.recip()) } else { size };
    let reach = if is_slope { frozen.fastest().recip().min(cell) } else { cell };
    let resistance = (frozen.a.abs() + frozen.mass_rate).max(frozen.c.abs() / reach).max(frozen.d / (reach * reach));
    (push / resistance).min(if is_kink { SMOOTHING } else { 1.0 })
}

/// How far from a layer point the small shifts leave kinks, the roughest first.
pub(super) fn kinks(coefficients: &Coefficients) -> Vec<f64> {
    let mut offsets = vec![0.0];
    let mut next = 0;
    while next < offsets.len() && offsets.len() <= MAX_KINKS {
        for term in &coefficients.small_shifts {
            let offset = offsets[next] - term.shift;
            if offsets.iter().all(|other| (offset - other).abs() > f64::EPSILON.sqrt() * term.shift.abs()) {
                offsets.push(offset);
            }
        }
        next += 1;
    }
    offsets.split_off(1)
}
