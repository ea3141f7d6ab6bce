//! Where a slider ends for a preset that does not work over its whole range, and why.

use super::presets::preset_of;
use layerlab_setup::{Key, Setup};

/// The positions of the sliders that a preset may shorten: log₁₀ of ε and of the tolerance, and log₂ N.
const WHOLE: [(Key, [f64; 2]); 3] =
    [(Key::Eps, [-16.0, 0.0]), (Key::Tolerance, [-13.0, -1.0]), (Key::Cells, [3.0, 11.0])];

#[derive(Clone, Copy)]
enum SliderEnd {
    Least(f64),
    Most(f64),
}

struct Limit {
    preset: &'static str,
    key: Key,
    end: SliderEnd,
    /// It follows "The slider ends at …:".
    why: &'static str,
}

const fn of_eps(preset: &'static str, least: f64, why: &'static str) -> Limit {
    Limit { preset, key: Key::Eps, end: SliderEnd::Least(least), why }
}

const fn of_tolerance(preset: &'static str, least: f64) -> Limit {
    Limit {
        preset,
        key: Key::Tolerance,
        end: SliderEnd::Least(least),
        why: "round-off allows no more digits for this problem",
    }
}

const fn of_cells(preset: &'static str, most: f64) -> Limit {
    Limit {
        preset,
        key: Key::Cells,
        end: SliderEnd::Most(most),
        why: "more cells and steps of this degree take too long",
    }
}

const LIMITS: &[Limit] = &[
    of_eps(
        "carrier-spike",
        -3.0,
        "a thinner spike is held so weakly that Newton's method may fail, or find a solution without it",
    ),
    of_eps("shock", -7.0, "a thinner shock magnifies round-off beyond the tolerance"),
    of_eps("burgers", -3.0, "a thinner shock needs too many steps as it moves"),
    of_eps("delay", -12.0, "thinner layers soon defeat the steps in double precision"),
    of_eps("layer-in-layer", -14.0, "with a thinner layer the equations are soon singular in double precision"),
    of_eps("stein", -10.0, "the error of thinner layers takes too long to estimate"),
    of_eps("wiggles", -12.0, "the zigzag grows like 1/ε, and soon the equations are singular in double precision"),
    of_eps("van-der-pol", -5.0, "more sudden leaps take too long to follow"),
    of_tolerance("van-der-pol", -11.0),
    of_tolerance("telegraph", -12.0),
    of_cells("telegraph", 9.0),
    of_cells("memory", 9.0),
    of_tolerance("carrier-spike", -11.0),
    of_tolerance("burgers", -12.0),
    of_tolerance("delay", -12.0),
    of_cells("burgers", 9.0),
    of_cells("delay", 8.0),
];

/// The positions of one slider.
pub struct Range {
    pub least: f64,
    pub most: f64,
    limit: Option<&'static Limit>,
}

impl Range {
    /// `None` for a slider that no preset shortens.
    pub fn of(setup: &Setup, key: Key) -> Option<Self> {
        let &(_, [least, most]) = WHOLE.iter().find(|(own, _)| *own == key)?;
        let preset = preset_of(setup).map_or("", |preset| preset.name);
        let limit = LIMITS.iter().find(|limit| limit.preset == preset && limit.key == key);
        Some(match limit.map(|limit| limit.end) {
            Some(SliderEnd::Least(least)) => Self { least, most, limit },
            Some(SliderEnd::Most(most)) => Self { least, most, limit },
            None => Self { least, most, limit },
        })
    }

    /// log₁₀ of the least ε.
    pub fn least_eps(setup: &Setup) -> f64 {
        Self::of(setup, Key::Eps).map_or(f64::MIN, |range| range.least)
    }

    /// Why it ends early, where `position` is at that end or beyond.
    pub fn excuse(&self, position: f64) -> Option<String> {
        // Less than any step.
        const NEAR: f64 = 0.01;
        let Limit { end, why, .. } = self.limit?;
        let value = match *end {
            SliderEnd::Least(least) if position < least + NEAR => format!("1e{least}"),
            SliderEnd::Most(most) if position > most - NEAR => most.exp2().to_string(),
            _ => return None,
        };
        Some(format!("The slider ends at {value}: {why}."))
    }
}
