//! An error estimate in words, and numbers with no more digits than hold.

use crate::text::{number_text, rounded_text};
use layerlab_solver::Estimate;
use serde::{Deserialize, Serialize};
use std::fmt::Display;

/// From this share of the solution on, an error is told unasked.
const ALARMING: f64 = 0.01;
/// And from this share on, the picture itself misleads.
const NO_DIGIT: f64 = 0.1;
/// A double has no more digits that are always right.
const MOST_DIGITS: i32 = 15;
/// A value with no more than this relative error was given, and needs no trailing zeros.
const EXACT: f64 = 8.0 * f64::EPSILON;

/// What people are told of an [`Estimate`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AccuracyReport {
    /// Such as "6 digits hold".
    pub summary: String,
    /// One or two sentences, with the size of the error.
    pub detail: String,
    /// Whether the error is over 1% of the solution, or not known.
    pub is_alarming: bool,
    size: f64,
    relative: f64,
}

impl AccuracyReport {
    /// For an error that is not known.
    pub fn unknown(reason: impl Display) -> Self {
        let detail = format!("The error is not known: {reason}.");
        Self { summary: digits_text(f64::INFINITY), detail, is_alarming: true, size: 0.0, relative: f64::INFINITY }
    }

    /// Digits are counted from the first of max |u|.
    pub fn of(estimate: &Estimate) -> Self {
        if let Some(reason) = estimate.why_unknown() {
            return Self::unknown(reason);
        }
        let relative = estimate.relative();
        let is_alarming = relative > ALARMING;
        let share =
            if is_alarming { format!("{}%", rounded_text(100.0 * relative, 2)) } else { format!("{relative:.1e}") };
        let mut detail = format!("The estimated error is {:.1e}, or {share} of the largest value.", estimate.largest());
        if estimate.is_of_zero() && !is_alarming {
            detail = format!("The solution is 0, to within {:.1e}.", estimate.largest());
        }
        if let Some(time) = estimate.settling_time() {
            detail += &format!(" It is larger for a time of {} after a jump in the data.", rounded_text(time, 2));
        }
        Self { summary: digits_text(relative), detail, is_alarming, size: estimate.size(), relative }
    }

    /// The summary for a part of the solution, whose error is at most `error`.
    pub fn summary_of(&self, error: f64) -> String {
        digits_text(error / self.size)
    }

    /// Whether not even the first digit of such a part is known to hold.
    pub fn has_no_digit(&self, error: f64) -> bool {
        self.has_no_digit_somewhere() && (self.size == 0.0 || error > NO_DIGIT * self.size)
    }

    /// Whether that is so of any part.
    pub fn has_no_digit_somewhere(&self) -> bool {
        self.relative > NO_DIGIT
    }
}

fn digits_text(relative: f64) -> String {
    match (-relative.log10()).floor().clamp(0.0, MOST_DIGITS.into()) as i32 {
        _ if !relative.is_finite() => "error not known".into(),
        0 => "no digit holds".into(),
        1 => "1 digit holds".into(),
        digits => format!("{digits} digits hold"),
    }
}

/// `value` up to the last digit that `error` leaves right but for one unit. Where that leaves none it is, say,
/// `0 ± 1e-3`; where the error is not known, two digits and a question mark.
///
/// ```
/// use layerlab_setup::held_text;
///
/// assert_eq!(held_text(0.632_120_558, 3e-6), "0.63212");
/// assert_eq!(held_text(0.5, 3e-4), "0.500");
/// assert_eq!(held_text(1_311_029.0, 400.0), "1.311e6");
/// assert_eq!(held_text(-0.0088, 0.07), "0 ± 8e-2");
/// assert_eq!(held_text(0.873, f64::INFINITY), "0.87?");
/// ```
pub fn held_text(value: f64, error: f64) -> String {
    if !error.is_finite() || !value.is_finite() {
        return format!("{}?", rounded_text(value, 2));
    }
    if error <= EXACT * value.abs() {
        return rounded_text(value + 0.0, MOST_DIGITS as usize);
    }
    let first = value.abs().log10().floor();
    let last = (2.0 * error).log10().ceil().max(first - f64::from(MOST_DIGITS - 1));
    if last > first {
        let reach = value.abs() + error;
        let unit = 10_f64.powf(reach.log10().floor());
        return format!("0 ± {:.0e}", (reach / unit).ceil() * unit);
    }
    if last > 0.0 || number_text(value).contains('e') {
        format!("{value:.*e}", (first - last) as usize)
    } else {
        format!("{value:.*}", -last as usize)
    }
}
