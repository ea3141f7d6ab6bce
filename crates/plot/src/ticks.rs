//! Ticks and their labels. plotters' own fail on very small numbers.

use crate::numbers::share;
use crate::scene::text_width;
use layerlab_setup::rounded_text;

/// A round number that misses the range by this share of a step misses it by rounding alone.
const ROUNDING_SLACK: f64 = 1e-9;

pub(crate) struct Tick {
    /// Along the axis, from 0 to 1.
    pub position: f64,
    pub label: String,
}

pub(crate) fn widest_label(ticks: &[Tick]) -> f64 {
    ticks.iter().map(|tick| text_width(&tick.label)).fold(0.0, f64::max)
}

/// A number for a figure, with a true minus sign.
pub(crate) fn number(value: f64, digits: usize) -> String {
    // Adding zero turns −0 into 0.
    rounded_text(value + 0.0, digits).replace('-', "−")
}

pub(crate) fn power_of_ten(exponent: i32) -> String {
    let raised =
        |digit: char| digit.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻');
    if exponent == 0 {
        "1".into()
    } else {
        format!("10{}", exponent.to_string().chars().map(raised).collect::<String>())
    }
}

/// About `count` round numbers in the range.
pub(crate) fn round_numbers([low, high]: [f64; 2], count: f64) -> Vec<f64> {
    let step = round_step((high - low) / count.max(1.5));
    let first = (low / step - ROUNDING_SLACK).ceil();
    (0..40).map(|i| (first + f64::from(i)) * step).take_while(|&value| value <= high + ROUNDING_SLACK * step).collect()
}

/// 1, 2 or 5 times a power of ten, and not much less than `rough`.
pub(crate) fn round_step(rough: f64) -> f64 {
    let unit = 10_f64.powf(rough.log10().floor());
    unit * [1.0, 2.0, 5.0, 10.0].into_iter().find(|factor| factor * unit >= 0.8 * rough).unwrap_or(10.0)
}

pub(crate) fn linear(range: [f64; 2], count: f64) -> Vec<Tick> {
    round_numbers(range, count)
        .into_iter()
        .map(|value| Tick { position: share(range, value), label: number(value, 12) })
        .collect()
}

/// For a range of base-10 logarithms.
pub(crate) fn logarithmic(range: [f64; 2], count: f64) -> Vec<Tick> {
    let first = range[0].ceil() as i32;
    let last = range[1].floor() as i32;
    if last <= first {
        let values =
            (first - 1..=first).flat_map(|exponent| [1.0, 2.0, 5.0].map(|factor| factor * 10_f64.powi(exponent)));
        let ticks: Vec<Tick> = values
            .map(|value| Tick { position: share(range, value.log10()), label: number(value, 1) })
            .filter(|tick| (0.0..=1.0).contains(&tick.position))
            .collect();
        let stride = if ticks.len() as f64 > count.max(2.0) + 1.0 { 2 } else { 1 };
        return ticks.into_iter().step_by(stride).collect();
    }
    let stride = (f64::from(last - first) / count.max(2.0)).ceil().max(1.0) as i32;
    (first..=last)
        .filter(|exponent| exponent % stride == 0)
        .map(|exponent| Tick { position: share(range, exponent.into()), label: power_of_ten(exponent) })
        .collect()
}

/// Those ticks whose labels fit side by side on an axis of this length. Earlier ones go first.
pub(crate) fn fitting(ticks: impl IntoIterator<Item = Tick>, length: f64) -> Vec<Tick> {
    let mut kept: Vec<Tick> = Vec::new();
    for tick in ticks {
        let is_clear = |other: &Tick| {
            (tick.position - other.position).abs() * length
                > 0.5 * (text_width(&tick.label) + text_width(&other.label)) + 6.0
        };
        if kept.iter().all(is_clear) {
            kept.push(tick);
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_range_gets_labels() {
        let labels = |ticks: Vec<Tick>| ticks.into_iter().map(|tick| tick.label).collect::<Vec<_>>().join(" ");
        assert_eq!(labels(linear([-0.11, 0.31], 4.0)), "−0.1 0 0.1 0.2 0.3");
        assert_eq!(labels(linear([0.0, 2e-20], 2.0)), "0 1e−20 2e−20");
        assert_eq!(labels(logarithmic([-30.5, -19.0], 3.0)), "10⁻²⁸ 10⁻²⁴ 10⁻²⁰");
        assert_eq!(labels(logarithmic([-1.9, -1.2], 3.0)), "0.02 0.05");
    }
}
