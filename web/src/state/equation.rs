//! Typing the equation and its conditions. The other keys follow, so that a new problem needs these two fields only.

use super::history::Gesture;
use super::presets;
use super::turn::Turn;
use layerlab_setup::Setup;

/// What the page gives a key that an equation turns out to need.
const NEEDED: [(&str, &str); 2] = [("eps", "0.01"), ("end_time", END_TIME)];
const END_TIME: &str = "1";

/// `key` is `equation` or `conditions`.
pub fn set(turn: &mut Turn, key: &'static str, text: &str) {
    let mut next = turn.state.snapshot();
    presets::edit(&mut next.setup, key, text);
    presets::set(&mut next.setup, "guess_eps", "");
    if !text.trim().is_empty() {
        leave_the_keys(&mut next.setup, &turn.state.setup);
    }
    if next.setup.get("equation").is_some() {
        if key == "conditions" && !turn.state.has_own_domain {
            follow_the_conditions(&mut next.setup);
        }
        fit_eps_and_time(&mut next.setup);
    }
    turn.commit(Some(Gesture::SetupKey(key)), next);
}

/// Takes `a`, `b`, `f` and `shift` out of a setup, and keeps what they implied `before`.
fn leave_the_keys(setup: &mut Setup, before: &Setup) {
    if before.get("equation").is_some() {
        return;
    }
    for key in ["a", "b", "f", "shift"] {
        presets::set(setup, key, "");
    }
    let Ok(typed) = before.with_equation() else { return };
    for key in ["equation", "domain"] {
        if let (None, Some(text)) = (setup.get(key), typed.get(key)) {
            presets::set(setup, key, text);
        }
    }
    for parameter in typed.parameters() {
        setup.set_parameter(parameter.clone());
    }
}

/// Conditions that name two other ends replace the domain.
fn follow_the_conditions(setup: &mut Setup) {
    let is_at_fault = |setup: &Setup| setup.resolve().is_err_and(|error| error.key.as_deref() == Some("conditions"));
    let mut free = setup.clone();
    presets::set(&mut free, "domain", "");
    if is_at_fault(setup) && !is_at_fault(&free) {
        *setup = free;
    }
}

fn fit_eps_and_time(setup: &mut Setup) {
    for (key, text) in NEEDED {
        if setup.get(key).is_none() && setup.resolve().is_err_and(|error| error.key.as_deref() == Some(key)) {
            presets::set(setup, key, text);
        }
    }
    // It comes back by itself when it is needed again, so nothing is lost.
    if setup.get("end_time") == Some(END_TIME) && setup.resolve().is_ok_and(|model| model.problem.end_time.is_none()) {
        presets::set(setup, "end_time", "");
    }
}
