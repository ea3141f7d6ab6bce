//! Names that a formula uses and nothing defines. Each is asked for, and then becomes a parameter.

use super::current::PageState;
use super::draft;
use super::history::Gesture;
use super::turn::Turn;
use layerlab_setup::{ErrorKind, Parameter, Setup};

/// No more are asked for at once in a field of the data.
const MOST_NEW_NAMES: usize = 8;

pub fn find(state: &PageState) -> Vec<String> {
    let open = state.reading.iter().flat_map(|reading| reading.assumptions()).filter(|own| own.is_name);
    match open.map(|own| own.name.clone()).collect::<Vec<_>>() {
        names if names.is_empty() && state.error.is_some() => in_other_fields(&state.setup),
        names => names,
    }
}

/// The word that the setup's mistake is about, if it may be a new name.
fn blamed_name(setup: &Setup) -> Option<String> {
    let error = setup.resolve().err().filter(|error| error.kind != ErrorKind::Misspelling)?;
    let span = error.span?;
    let blamed = setup.get(&error.key?)?.chars().skip(span.start).take(span.len());
    let name: String = blamed.filter(|c| !"\\{}".contains(*c)).collect();
    (name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || c == '_')).then_some(name)
}

/// None unless values for them mend the setup.
fn in_other_fields(setup: &Setup) -> Vec<String> {
    let mut mended = setup.clone();
    let mut names = Vec::new();
    while names.len() < MOST_NEW_NAMES
        && let Some(name) = blamed_name(&mended)
    {
        mended.set_parameter(Parameter::new(&name, "1"));
        names.push(name);
    }
    if mended.resolve().is_ok() { names } else { Vec::new() }
}

/// `values` are those of the names, in their order.
pub fn add(turn: &mut Turn, values: &[String]) {
    let state = &turn.state;
    let given = state.new_names.iter().zip(values).filter(|(_, value)| !value.trim().is_empty());
    let mut next = state.snapshot();
    if state.error.as_ref().is_some_and(|error| error.key.as_deref() == Some("text")) {
        let lines: String = given.map(|(name, value)| format!("\n{name} = {}", value.trim())).collect();
        let text = format!("{}{lines}", state.text().trim_end());
        return draft::set(turn, &text);
    }
    for (name, value) in given {
        next.setup.set_parameter(Parameter::new(name, value.trim()));
    }
    turn.commit(Some(Gesture::AddParameter), next);
}
