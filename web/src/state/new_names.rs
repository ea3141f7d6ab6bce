//! Names that a formula uses and nothing defines. Each is asked for, and then becomes a parameter or an unknown.

use super::current::PageState;
use super::draft;
use super::history::Gesture;
use super::turn::Turn;
use layerlab_setup::{ErrorKind, Parameter, Setup};

/// No more are asked for at once in a field of the data.
const MOST_NEW_NAMES: usize = 8;
/// The usual names of an eigenvalue, which are tried first.
const EIGENVALUES: [&str; 2] = ["lambda", "E"];

pub fn find(state: &PageState) -> Vec<String> {
    let open = state.reading.iter().flat_map(|reading| reading.assumptions()).filter(|own| own.is_name);
    match open.map(|own| own.name.clone()).collect::<Vec<_>>() {
        names if names.is_empty() && state.error.is_some() => in_other_fields(&state.setup),
        names => names,
    }
}

fn with_unknown(text: &str, name: &str) -> String {
    format!("{}\nunknown {name}", text.trim_end())
}

/// An open name of the text that can be an unknown constant: as an eigenvalue, or since a condition is to spare.
pub fn solvable(state: &PageState) -> Option<String> {
    state.reading.as_ref()?;
    let names = &state.new_names;
    let name = names.iter().find(|name| EIGENVALUES.contains(&name.as_str())).or(names.last())?;
    let reading = draft::read(&with_unknown(&state.text(), name)).ok()?;
    reading.setup().resolve().is_ok().then(|| name.clone())
}

pub fn solve_for(turn: &mut Turn) {
    if let Some(name) = &turn.state.solvable_name {
        let text = with_unknown(&turn.state.text(), name);
        draft::set(turn, &text);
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
