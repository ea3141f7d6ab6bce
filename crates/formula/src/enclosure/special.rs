//! The range of a special function or a table on an interval.

use super::call::{GENTLE_CHANGE, IntervalImage, comes_close};
use super::interval::Interval;
use crate::special::{Special, SpecialFamily};

/// Where the argument changes by no more than [`GENTLE_CHANGE`], these give more than eight to a wave.
const SAMPLES: usize = 17;

pub(super) fn image(special: &Special, argument: Interval) -> IntervalImage {
    let of_ends = argument.map(|end| special.at(end).into());
    let Special::Of(family, order) = special else {
        let inner = || {
            special.kinks().filter(|&kink| {
                argument.low.distance_from(kink.into()) < 0.0 && argument.high.distance_from(kink.into()) > 0.0
            })
        };
        let range = inner().fold(of_ends, |range, kink| range.with(special.at(kink.into())));
        return IntervalImage { range, is_sharp: inner().next().is_some() };
    };
    let [low, high] = argument.ends();
    let is_entire = matches!(family, SpecialFamily::J | SpecialFamily::I) && order.get().fract() == 0.0;
    // The frequency of its waves, or its rate of growth; and the singularity that is nearest.
    let (rate, singularity) = match family {
        SpecialFamily::Ai | SpecialFamily::AiPrime | SpecialFamily::Bi | SpecialFamily::BiPrime => {
            (argument.size().sqrt().max(1.0), None)
        }
        SpecialFamily::Gamma | SpecialFamily::Polygamma => {
            (argument.size().ln().max(1.0), Some(low.midpoint(high).round().min(0.0)))
        }
        _ => (1.0, (!is_entire).then_some(0.0)),
    };
    let is_sharp =
        rate * argument.width() > GENTLE_CHANGE || singularity.is_some_and(|place| comes_close(argument, place));
    let is_monotone = match family {
        SpecialFamily::K => low >= 0.0,
        SpecialFamily::I => low >= 0.0 && order.get() >= 0.0,
        SpecialFamily::Ai | SpecialFamily::AiPrime | SpecialFamily::Bi | SpecialFamily::BiPrime => low >= 0.0,
        _ => false,
    };
    let is_bounded = *family == SpecialFamily::Ai || (*family == SpecialFamily::J && (is_entire || order.get() > 0.0));
    let range = match (is_monotone, is_sharp) {
        (true, _) => of_ends,
        (_, false) => sampled(special, low, high).hull(of_ends),
        _ if is_bounded => Interval::between((-1.0).into(), 1.0.into()),
        _ => Interval::EVERYTHING,
    };
    IntervalImage { range, is_sharp }
}

/// Between samples a smooth function strays from their chord by about an eighth of its second difference.
fn sampled(special: &Special, low: f64, high: f64) -> Interval {
    let values: [f64; SAMPLES] =
        std::array::from_fn(|i| special.at((low + (high - low) * i as f64 / (SAMPLES - 1) as f64).into()));
    let stray = values.windows(3).map(|three| (three[0] - 2.0 * three[1] + three[2]).abs() / 4.0).fold(0.0, f64::max);
    let around = |value: f64| Interval::between((value - stray).into(), (value + stray).into());
    values.into_iter().map(around).fold(around(values[0]), Interval::hull)
}
