//! The range of each function on an interval, and whether a few samples of the interval show all that it does there.

use super::interval::Interval;
use crate::function::Function;
use std::f64::consts::{FRAC_PI_2, PI};

/// Five samples do not miss an exponential or a wave whose argument changes by less than this.
pub(super) const GENTLE_CHANGE: f64 = 12.0;
/// Nor do they miss a pole or a branch point, on an interval that is at most so many times its distance from it.
const GENTLE_APPROACH: f64 = 10.0;

/// What a function makes of an interval.
pub(super) struct IntervalImage {
    pub range: Interval,
    /// It may do something there that samples miss.
    pub is_sharp: bool,
}

pub(super) fn comes_close(argument: Interval, singularity: f64) -> bool {
    argument.width() > GENTLE_APPROACH * argument.distance_to(singularity)
}

/// The place `phase` + nπ that is nearest to the middle of `argument`.
fn nearest(argument: Interval, phase: f64) -> f64 {
    let [low, high] = argument.ends();
    phase + PI * ((low.midpoint(high) - phase) / PI).round()
}

fn domain(function: Function) -> [f64; 2] {
    use Function::*;
    match function {
        Ln | Log10 | Log2 | Sqrt => [0.0, f64::INFINITY],
        Log1p => [-1.0, f64::INFINITY],
        Asin | Acos | Atanh => [-1.0, 1.0],
        Acosh => [1.0, f64::INFINITY],
        _ => [f64::NEG_INFINITY, f64::INFINITY],
    }
}

/// Where the function turns, near `argument`. For a wave, a turn lies at each multiple of π from there too.
fn turn(function: Function, argument: Interval) -> Option<f64> {
    use Function::*;
    match function {
        Sin | Csc => Some(nearest(argument, FRAC_PI_2)),
        Cos | Sec => Some(nearest(argument, 0.0)),
        Cosh | Sech | Abs => Some(0.0),
        _ => None,
    }
}

fn pole(function: Function, argument: Interval) -> Option<f64> {
    use Function::*;
    match function {
        Tan | Sec => Some(nearest(argument, FRAC_PI_2)),
        Cot | Csc => Some(nearest(argument, 0.0)),
        Coth | Csch => Some(0.0),
        _ => None,
    }
}

fn range(function: Function, argument: Interval) -> Interval {
    let holds = |place: &f64| argument.distance_to(*place) == 0.0;
    if matches!(function, Function::Sin | Function::Cos) && argument.width() > PI {
        return Interval::between((-1.0).into(), 1.0.into());
    }
    if pole(function, argument).is_some_and(|place| place.is_nan() || holds(&place)) {
        return Interval::EVERYTHING;
    }
    let of_ends = argument.map(|end| function.at(end));
    match turn(function, argument).filter(holds) {
        Some(place) => of_ends.with(function.scalar()(place)),
        None => of_ends,
    }
}

pub(super) fn call(function: Function, argument: Interval) -> IntervalImage {
    use Function::*;
    let argument = argument.clamped(domain(function));
    let range = range(function, argument);
    let is_near_a_pole = pole(function, argument).is_some_and(|place| place.is_nan() || comes_close(argument, place));
    let is_sharp = match function {
        Exp | Expm1 | Sinh | Cosh | Sin | Cos | Tan | Cot | Sec | Csc => argument.width() > GENTLE_CHANGE,
        Tanh | Sech | Coth | Csch | Erf | Erfc => argument.width() > 0.5 * GENTLE_CHANGE,
        // Their singularities are ±i.
        Atan | Asinh => argument.width() > 0.5 * GENTLE_APPROACH * argument.distance_to(0.0).hypot(1.0),
        Ln | Log10 | Log2 | Sqrt | Cbrt => comes_close(argument, 0.0),
        Log1p => comes_close(argument, -1.0),
        Asin | Acos | Atanh | Acosh => comes_close(argument, -1.0) || comes_close(argument, 1.0),
        Abs => argument.straddles_zero(),
        Sign | Heaviside | Floor | Ceil => !range.is_point(),
    };
    IntervalImage { range, is_sharp: is_sharp || is_near_a_pole }
}

/// `base` to a constant power.
pub(super) fn power(base: Interval, exponent: f64) -> IntervalImage {
    let is_whole = exponent.fract() == 0.0;
    let base = if is_whole { base } else { base.clamped([0.0, f64::INFINITY]) };
    let of_ends = base.map(|end| crate::tree::Op::Pow.at(end, exponent.into()));
    let range = match base.straddles_zero() {
        true if exponent < 0.0 => Interval::EVERYTHING,
        true => of_ends.with(0.0),
        false => of_ends,
    };
    let is_polynomial = is_whole && exponent >= 0.0;
    // A high power is a layer, as x^1000 is.
    let is_steep = exponent.abs() * base.width() > GENTLE_CHANGE * base.size();
    IntervalImage { range, is_sharp: is_steep || (!is_polynomial && comes_close(base, 0.0)) }
}
