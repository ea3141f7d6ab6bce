//! Where each key stands in a file, what it holds, and which one a typed word means.

use crate::text::{folded, nearest, quoted};
use crate::{Key, SetupError};

/// The tables of the file, each with its keys. The top of the file has no name.
pub(crate) const SECTIONS: [(&str, &[Key]); 3] =
    [("", Key::DESCRIPTION), ("problem", Key::PROBLEM), ("method", Key::METHOD)];

/// The keys whose value is a list.
pub(crate) const LISTS: [Key; 3] = [Key::Conditions, Key::Domain, Key::LayerPoints];

/// The keys that have an item for each unknown of a system.
pub(crate) const FOR_EACH_UNKNOWN: [Key; 6] =
    [Key::Equation, Key::History, Key::Right, Key::Initial, Key::Exact, Key::Guess];

/// What the literature calls some keys. These are only suggested, never accepted.
const OTHER_NAMES: [(&str, Key); 25] = [
    ("method", Key::Scheme),
    ("tol", Key::Tolerance),
    ("rtol", Key::Tolerance),
    ("accuracy", Key::Tolerance),
    ("ode", Key::Equation),
    ("pde", Key::Equation),
    ("bc", Key::Conditions),
    ("bcs", Key::Conditions),
    ("boundary", Key::Conditions),
    ("ε", Key::Eps),
    ("epsilon", Key::Eps),
    ("δ", Key::Shift),
    ("delta", Key::Shift),
    ("delay", Key::Shift),
    ("t", Key::EndTime),
    ("n", Key::Cells),
    ("m", Key::Steps),
    ("h", Key::DuranH),
    ("degree", Key::K),
    ("order", Key::K),
    ("left", Key::History),
    ("u0", Key::Initial),
    ("rhs", Key::F),
    ("norm", Key::Weight),
    ("interval", Key::Domain),
];

pub(crate) fn table_of(key: Key) -> &'static str {
    SECTIONS.iter().find(|(_, keys)| keys.contains(&key)).map_or("", |(table, _)| table)
}

/// Whether `name` is that of a key which holds prose, and no formula.
pub(crate) fn is_description(name: &str) -> bool {
    Key::DESCRIPTION.iter().any(|key| key.name() == name)
}

/// The key that `typed` spells.
pub(crate) fn find(typed: &str) -> Result<Key, SetupError> {
    if let Some(key) = Key::named(typed) {
        return Ok(key);
    }
    let plain = folded(typed);
    if let Some(key) = Key::all().find(|key| key.name().bytes().filter(|&c| c != b'_').eq(plain.bytes())) {
        return Ok(key);
    }
    let suggestion = match OTHER_NAMES.iter().find(|(name, _)| *name == plain) {
        Some((_, key)) => key.name(),
        None => nearest(typed, Key::all().map(Key::name).chain(["version"])),
    };
    Err(unknown(typed, suggestion))
}

pub(crate) fn unknown(typed: &str, nearest: &str) -> SetupError {
    SetupError::new(format!("unknown key {}; the nearest known one is `{nearest}`", quoted(typed)))
}
