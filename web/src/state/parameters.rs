//! The named parameters of a setup: changing them, and the ranges of their sliders. And the starts of its unknowns.

use super::action::Effect;
use super::history::Gesture;
use super::turn::{Turn, sentence};
use layerlab_setup::{Parameter, Setup, SetupError, rounded_text};

/// The ends of a slider: those that the file gives, or else from 0 to about twice the value. They give way to a value
/// that was typed beyond them.
pub fn slider_range(parameter: &Parameter, value: f64) -> [f64; 2] {
    let [low, high] = range_around(value);
    match parameter.range {
        Some([least, most]) if value < least => [if value > 0.0 { 0.0 } else { low }, most],
        Some([least, most]) if value > most => [least, if value < 0.0 { 0.0 } else { high }],
        Some(range) => range,
        None => [low, high],
    }
}

fn range_around(value: f64) -> [f64; 2] {
    let size: f64 = rounded_text(2.0 * value.abs(), 1).parse().unwrap_or(1.0);
    if value > 0.0 {
        [0.0, size]
    } else if value < 0.0 {
        [-size, 0.0]
    } else {
        [-1.0, 1.0]
    }
}

/// Adds a parameter typed as `c = 2`, or as `c` for the value 1. A mistake elsewhere in the setup does not refuse it.
fn with_parameter(setup: &Setup, typed: &str) -> Result<Setup, SetupError> {
    let (name, value) = typed.split_once('=').unwrap_or((typed, "1"));
    let mut setup = setup.clone();
    setup.set_parameter(Parameter::new(name.trim(), value.trim()));
    if let Err(error) = setup.resolve()
        && error.key.as_deref() == Some(name.trim())
    {
        return Err(error);
    }
    // A name that a file cannot hold would be lost on saving.
    Setup::from_toml(&setup.to_toml())?;
    Ok(setup)
}

pub fn add(turn: &mut Turn, typed: &str) {
    let mut next = turn.state.snapshot();
    match with_parameter(&next.setup, typed) {
        Ok(setup) => {
            next.setup = setup;
            turn.effects.push(Effect::ClearNewParameter);
            turn.commit(Some(Gesture::AddParameter), next);
        }
        Err(error) => {
            turn.state.message = Some(format!("{} Type a name and a value, such as c = 2.", sentence(&error)));
        }
    }
}

pub fn set(turn: &mut Turn, name: String, text: String, by_slider: bool) {
    let mut next = turn.state.snapshot();
    let Some(index) = next.setup.parameters().iter().position(|parameter| parameter.name == name) else { return };
    let mut parameter = next.setup.parameters()[index].clone();
    // A range that followed the value would run away from the hand that drags it.
    if by_slider {
        parameter.range = Some(slider_range(&parameter, turn.state.parameter_value(index)));
    }
    parameter.value = text;
    next.setup.set_parameter(parameter);
    turn.commit(Some(Gesture::Parameter(name)), next);
}

pub fn set_start(turn: &mut Turn, name: String, text: &str) {
    let mut next = turn.state.snapshot();
    next.setup.set_unknown(Parameter::new(&name, text));
    turn.commit(Some(Gesture::Parameter(name)), next);
}

pub fn remove(turn: &mut Turn, name: &str) {
    let mut next = turn.state.snapshot();
    next.setup.remove_parameter(name);
    turn.commit(Some(Gesture::RemoveParameter), next);
}
