//! Typing the equation and its conditions. The other keys follow, so that a new problem needs these two fields only.

use super::history::Gesture;
use super::pasted::Parts;
use super::presets;
use super::turn::Turn;
use layerlab_setup::{Parameter, Setup};

/// What the page gives a key that an equation turns out to need.
const NEEDED: [(&str, &str); 2] = [("eps", "0.01"), ("end_time", END_TIME)];
const END_TIME: &str = "1";
/// A preset's data, which a whole new problem leaves behind.
const DATA_KEYS: [&str; 6] = ["history", "right", "initial", "exact", "guess", "layer_points"];
/// No more are offered at once.
const MOST_NEW_NAMES: usize = 8;

/// `key` is `equation` or `conditions`.
pub fn set(turn: &mut Turn, key: &'static str, text: &str) {
    let mut next = turn.state.snapshot();
    presets::edit(&mut next.setup, key, text);
    presets::set(&mut next.setup, "guess_eps", "");
    if !text.trim().is_empty() {
        leave_the_keys(&mut next.setup, &turn.state.setup);
    }
    if next.setup.get("equation").is_some() {
        if !turn.state.has_own_domain {
            follow_the_conditions(&mut next.setup);
        }
        fit_eps_and_time(&mut next.setup);
        // Not in the middle of typing, when the text would change under the hand.
        let is_keystroke = turn.state.setup.get(key).unwrap_or("").chars().count().abs_diff(text.chars().count()) == 1;
        if !is_keystroke
            && next.setup.resolve().is_err()
            && let Some(parts) = Parts::of(text, key == "equation")
        {
            spread(&mut next.setup, key, parts, presets::preset_of(&turn.state.setup).is_some());
        }
    }
    turn.commit(Some(Gesture::SetupKey(key)), next);
}

/// Gives each part of the text of `key` to the key that it belongs to.
fn spread(setup: &mut Setup, key: &str, mut parts: Parts, was_preset: bool) {
    let has_more =
        parts.domain.is_some() || parts.eps.is_some() || parts.end_time.is_some() || !parts.parameters.is_empty();
    let has_layout = setup.get(key).is_some_and(|text| text.contains(['\\', '$']) || text.ends_with(['.', ',']));
    if !has_more && !has_layout && (key == "conditions" || parts.conditions.is_empty()) {
        return;
    }
    if key == "conditions" {
        parts.conditions.append(&mut parts.rest);
    } else {
        presets::set(setup, key, &parts.rest.join(", "));
    }
    if !parts.conditions.is_empty() {
        presets::set(setup, "conditions", &parts.conditions.join(", "));
        for key in DATA_KEYS.iter().filter(|_| was_preset) {
            presets::set(setup, key, "");
        }
    }
    for (key, text) in [("domain", &parts.domain), ("end_time", &parts.end_time), ("eps", &parts.eps)] {
        if let Some(text) = text {
            presets::set(setup, key, text);
        }
    }
    for (name, value) in &parts.parameters {
        setup.set_parameter(Parameter::new(name, value));
    }
    fit_eps_and_time(setup);
    if parts.domain.is_none() {
        follow_the_conditions(setup);
    }
}

/// The name that the setup's mistake is about, if it may be a new one. In `bu'` that is b.
fn blamed_name(setup: &Setup) -> Option<String> {
    let error = setup.resolve().err().filter(|error| !error.message.contains("did you mean"))?;
    let span = error.span?;
    let blamed = setup.get(&error.key?)?.chars().skip(span.start).take(span.len());
    let word: String = blamed.filter(|c| !"\\{}".contains(*c)).collect();
    let factor = word.strip_suffix(['u', 'y']).filter(|factor| factor.len() == 1 && !["mu", "nu"].contains(&&*word));
    let name = factor.unwrap_or(&word);
    (name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || c == '_'))
        .then(|| name.into())
}

/// The setup with a parameter of value 1 for each new name, if nothing else is wrong with it.
pub fn with_new_names(setup: &Setup) -> Option<Setup> {
    let mut mended = setup.clone();
    for _ in 0..MOST_NEW_NAMES {
        let Some(name) = blamed_name(&mended) else { break };
        mended.set_parameter(Parameter::new(&name, "1"));
        if mended.get("equation").is_some() {
            fit_eps_and_time(&mut mended);
            follow_the_conditions(&mut mended);
        }
    }
    // Case does not count in a name until it tells two apart, so the A of u(0) = A would pass for a new a.
    for new in mended.parameters()[setup.parameters().len()..].to_vec() {
        let is_small = new.name.starts_with(char::is_lowercase);
        let twin = if is_small { new.name.to_uppercase() } else { new.name.to_lowercase() };
        let texts = ["equation", "conditions"].into_iter().filter_map(|key| setup.get(key));
        if texts.flat_map(|text| text.split(|c: char| !c.is_alphanumeric())).any(|word| word == twin) {
            mended.set_parameter(Parameter::new(&twin, "1"));
        }
    }
    (mended != *setup && mended.resolve().is_ok()).then_some(mended)
}

pub fn add_new_names(turn: &mut Turn) {
    let mut next = turn.state.snapshot();
    if let Some(mended) = with_new_names(&next.setup) {
        next.setup = mended;
        turn.commit(Some(Gesture::AddParameter), next);
    }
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
