//! Names that a formula uses and nothing defines. Each can become a parameter.

use super::equation::{fit_eps_and_time, follow_the_conditions};
use super::history::Gesture;
use super::pasted::has_prose;
use super::turn::Turn;
use layerlab_setup::{Parameter, Setup};

/// No more are offered at once.
const MOST_NEW_NAMES: usize = 8;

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
    if ["equation", "conditions"].into_iter().filter_map(|key| setup.get(key)).any(has_prose) {
        return None;
    }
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
    let added = mended.parameters()[setup.parameters().len()..].to_vec();
    for new in added {
        let is_small = new.name.starts_with(char::is_lowercase);
        let twin = if is_small { new.name.to_uppercase() } else { new.name.to_lowercase() };
        let texts = ["equation", "conditions"].into_iter().filter_map(|key| setup.get(key));
        if texts.flat_map(|text| text.split(|c: char| !c.is_alphanumeric())).any(|word| word == twin) {
            mended.set_parameter(Parameter::new(&twin, "1"));
        }
    }
    (mended != *setup && mended.resolve().is_ok()).then_some(mended)
}

pub fn add(turn: &mut Turn) {
    let mut next = turn.state.snapshot();
    if let Some(mended) = with_new_names(&next.setup) {
        next.setup = mended;
        turn.commit(Some(Gesture::AddParameter), next);
    }
}
