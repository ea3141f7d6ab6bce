//! The lists of a study, as the field writes them: `2^0, 2^-2..2^-30`, or `16, 32, ..., 1024`.

use crate::reader::constant;
use crate::text::{as_count, quoted, rounded_text, split_list};
use crate::{Setup, SetupError};

const MAX_ITEMS: usize = 2000;
/// A range reaches its end where it misses it by less than this share of a step.
const REACHED: f64 = 1e-6;

/// How a range goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progression {
    /// By the ratio of the items before it, or else by factors of 2 or of 10.
    Geometric,
    /// By their difference, or else by 1.
    Arithmetic,
}

impl Progression {
    /// The items after the last of `before`, up to `end`.
    fn up_to(self, before: &[f64], end: f64) -> Option<Vec<f64>> {
        let is_geometric = self == Self::Geometric;
        let level = |value: f64| if is_geometric { value.log2() } else { value };
        let start = *before.last()?;
        let distance = level(end) - level(start);
        let steps = match before {
            [.., earlier, _] => vec![level(start) - level(*earlier)],
            _ if is_geometric => vec![distance.signum(), 10_f64.log2().copysign(distance)],
            _ => vec![distance.signum()],
        };
        let fits = |count: f64| (count - count.round()).abs() < REACHED && (0.0..MAX_ITEMS as f64).contains(&count);
        let step = steps.into_iter().find(|step| fits(distance / step))?;
        let item = |index: usize| {
            let at = level(start) + step * index as f64;
            let value = if is_geometric { at.exp2() } else { at };
            // Powers of two are exact already, and decades are meant to be.
            if at.fract() == 0.0 { value } else { rounded_text(value, 12).parse().unwrap_or(value) }
        };
        Some((1..=(distance / step).round() as usize).map(item).collect())
    }
}

/// Numbers, formulas of constants and ranges, between commas or spaces. An error calls them the values of `symbol`.
///
/// ```
/// use layerlab_setup::{Progression, number_list};
///
/// assert_eq!(number_list("2^0, 2^-2..2^-6", "ε", Progression::Geometric)?, [1.0, 0.25, 0.0625, 0.015625]);
/// assert_eq!(number_list("1e-2..1e-4", "ε", Progression::Geometric)?, [1e-2, 1e-3, 1e-4]);
/// assert_eq!(number_list("2, 4, …, 10", "k", Progression::Arithmetic)?, [2.0, 4.0, 6.0, 8.0, 10.0]);
/// assert!(number_list("16..100", "N", Progression::Geometric).is_err());
/// # Ok::<(), layerlab_setup::Error>(())
/// ```
pub fn number_list(text: &str, symbol: &str, progression: Progression) -> Result<Vec<f64>, SetupError> {
    let empty = Setup::default();
    let scope = crate::reader::SetupReader::new(&empty).scope;
    let number =
        |item: &str| constant(symbol, item, &scope).map(|value| value.rounded()).map_err(|_| refusal(item, symbol));
    let text = text.replace('−', "-").replace('…', "..").replace("...", "..").replace("..", ",..,");
    let mut values = Vec::new();
    let mut is_range = false;
    for item in split_list(&text).into_iter().filter(|item| !item.is_empty()) {
        if item == ".." {
            is_range = true;
            continue;
        }
        let apart: Result<Vec<f64>, SetupError> = item.split_whitespace().map(number).collect();
        let is_sum = item.contains(" + ") || item.contains(" - ");
        for value in apart.ok().filter(|_| !is_sum).map_or_else(|| number(item).map(|value| vec![value]), Ok)? {
            match std::mem::take(&mut is_range) {
                true => values.extend(progression.up_to(&values, value).ok_or_else(|| misses(item, symbol))?),
                false => values.push(value),
            }
        }
        if values.len() > MAX_ITEMS {
            return Err(SetupError::new(format!("{symbol} may have at most {MAX_ITEMS} values")));
        }
    }
    if is_range { Err(SetupError::new(format!("a range of {symbol} has no end"))) } else { Ok(values) }
}

/// As [`number_list`], for numbers that are whole up to round-off.
pub fn count_list(text: &str, symbol: &str, progression: Progression) -> Result<Vec<usize>, SetupError> {
    let count = |value: f64| as_count(value).ok_or_else(|| refusal(&crate::number_text(value), symbol));
    number_list(text, symbol, progression)?.into_iter().map(count).collect()
}

fn refusal(item: &str, symbol: &str) -> SetupError {
    SetupError::new(format!("{} cannot be one of the values of {symbol}", quoted(item)))
}

fn misses(end: &str, symbol: &str) -> SetupError {
    SetupError::new(format!(
        "a range of {symbol} does not reach {}; the two values before `..` give its step",
        quoted(end)
    ))
}
