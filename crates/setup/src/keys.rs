//! The keys of a problem file, in the order in which they are written.

use crate::Error;
use crate::text::{folded, nearest, quoted};

/// Each table with its keys; the first is the top of the file.
pub(crate) const TABLES: [(&str, &[&str]); 3] = [
    ("", &["title", "note", "source"]),
    (
        "problem",
        &["domain", "shift", "eps", "end_time", "a", "b", "f", "history", "right", "initial", "layer_points", "exact"],
    ),
    (
        "method",
        &[
            "mesh",
            "cells",
            "duran_h",
            "mesh_eps",
            "k",
            "q",
            "steps",
            "weight",
            "sigma",
            "alpha",
            "gamma",
            "as_published",
            "corner_grading",
            "time_grading",
            "space_grading",
        ],
    ),
];
pub(crate) const LISTS: [&str; 2] = ["domain", "layer_points"];

/// What the literature calls some keys. These are only suggested, never accepted.
const OTHER_NAMES: [(&str, &str); 16] = [
    ("ε", "eps"),
    ("epsilon", "eps"),
    ("δ", "shift"),
    ("delta", "shift"),
    ("delay", "shift"),
    ("t", "end_time"),
    ("n", "cells"),
    ("m", "steps"),
    ("h", "duran_h"),
    ("degree", "k"),
    ("order", "k"),
    ("left", "history"),
    ("u0", "initial"),
    ("rhs", "f"),
    ("norm", "weight"),
    ("interval", "domain"),
];

pub(crate) fn all() -> impl Iterator<Item = &'static str> {
    TABLES.iter().flat_map(|(_, keys)| keys.iter().copied())
}

/// The key that `typed` spells, with its table.
pub(crate) fn find(typed: &str) -> Result<(&'static str, &'static str), Error> {
    let plain = folded(typed);
    for (table, keys) in TABLES {
        if let Some(key) =
            keys.iter().find(|key| **key == typed || key.bytes().filter(|c| *c != b'_').eq(plain.bytes()))
        {
            return Ok((table, key));
        }
    }
    let other_name = OTHER_NAMES.iter().find(|(name, _)| *name == plain).map(|(_, key)| *key);
    Err(unknown(typed, other_name.unwrap_or_else(|| nearest(typed, all().chain(["version"])))))
}

pub(crate) fn unknown(typed: &str, nearest: &str) -> Error {
    Error::new(format!("unknown key {}; the nearest known one is `{nearest}`", quoted(typed)))
}
