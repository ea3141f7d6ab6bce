//! The setup itself: keys and parameters, each with the text that was typed.

use crate::{Key, SetupError, keys};
use layerlab_formula::Scope;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The keys of a problem file with their texts, and the named parameters.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Setup {
    pub(crate) texts: BTreeMap<String, String>,
    pub(crate) parameters: Vec<Parameter>,
    #[serde(default)]
    pub(crate) unknowns: Vec<Parameter>,
    /// It came from a text, or from a file of that version.
    #[serde(default)]
    pub(crate) is_of_version_3: bool,
}

/// A named constant or function of the formulas.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Parameter {
    /// What the formulas call it; with its arguments, if it names any: `F(y)`.
    pub name: String,
    /// A number, a formula in x, t, `eps` and the parameters before it, or a table: `[[0, 1], [2, 5]]`.
    pub value: String,
    /// The ends of its slider.
    pub range: Option<[f64; 2]>,
}

impl Parameter {
    /// A parameter with no slider range of its own.
    pub fn new(name: &str, value: &str) -> Self {
        Self { name: name.into(), value: value.into(), range: None }
    }

    /// Whether `name` is its name, with or without arguments.
    pub fn is_named(&self, name: &str) -> bool {
        self.bare_name() == Self::new(name, "").bare_name()
    }

    pub(crate) fn bare_name(&self) -> &str {
        if self.arguments().is_some() { self.name.split('(').next().unwrap_or_default().trim() } else { &self.name }
    }

    pub(crate) fn arguments(&self) -> Option<Vec<&str>> {
        let (_, rest) = self.name.split_once('(')?;
        Some(rest.trim_end().strip_suffix(')')?.split(',').collect())
    }

    /// `[[1 + x]]` is a formula in brackets.
    pub(crate) fn is_table(&self) -> bool {
        let row = self.value.trim_start().strip_prefix('[').and_then(|rest| rest.trim_start().strip_prefix('['));
        row.is_some_and(|row| crate::split_list(row).len() > 1)
    }
}

impl Setup {
    pub(crate) fn strict() -> Self {
        Self { is_of_version_3: true, ..Self::default() }
    }

    /// With `equation` and none of these keys, a solve adapts to a tolerance.
    pub const BY_HAND: &[&str] = &{
        let mut names = [""; Key::BY_HAND.len()];
        let mut index = 0;
        while index < names.len() {
            names[index] = Key::BY_HAND[index].name();
            index += 1;
        }
        names
    };

    /// All keys, as [`Self::get`] spells them.
    pub fn keys() -> impl Iterator<Item = &'static str> {
        Key::all().map(Key::name)
    }

    /// The text of a key; `None` where it has its default.
    pub fn text(&self, key: Key) -> Option<&str> {
        self.get(key.name())
    }

    /// Whether a key is set.
    pub fn has(&self, key: Key) -> bool {
        self.text(key).is_some()
    }

    /// Sets a key to any text; a blank one restores the default.
    pub fn put(&mut self, key: Key, text: &str) {
        if text.trim().is_empty() {
            self.texts.remove(key.name());
        } else {
            self.texts.insert(key.name().into(), text.into());
        }
    }

    /// A copy with some keys set.
    #[must_use]
    pub fn replacing(&self, changes: &[(Key, &str)]) -> Self {
        let mut copy = self.clone();
        for &(key, text) in changes {
            copy.put(key, text);
        }
        copy
    }

    /// As [`Self::text`], by the key's name.
    pub fn get(&self, key: &str) -> Option<&str> {
        self.texts.get(key).map(String::as_str)
    }

    /// As [`Self::put`], by the key's name. It fails only for an unknown key.
    pub fn set(&mut self, key: &str, text: &str) -> Result<(), SetupError> {
        self.put(keys::find(key)?, text);
        Ok(())
    }

    /// As [`Self::replacing`], by the keys' names. It fails only for an unknown key.
    pub fn with(&self, changes: &[(&str, &str)]) -> Result<Self, SetupError> {
        let mut copy = self.clone();
        for (key, text) in changes {
            copy.set(key, text)?;
        }
        Ok(copy)
    }

    /// The parameters, in the order in which they are defined.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// Replaces the parameter of that name, or adds it. A new value for `F(y)` may be given as `F`.
    /// For the name of an unknown constant, it sets where that starts.
    pub fn set_parameter(&mut self, parameter: Parameter) {
        if self.has_unknown(&parameter.name) {
            return self.set_unknown(parameter);
        }
        match self.parameters.iter_mut().find(|other| other.bare_name() == parameter.bare_name()) {
            Some(other) if parameter.arguments().is_none() && !parameter.is_table() => {
                *other = Parameter { name: other.name.clone(), ..parameter }
            }
            Some(other) => *other = parameter,
            None => self.parameters.push(parameter),
        }
    }

    /// Removes the parameter of that name, if there is one.
    pub fn remove_parameter(&mut self, name: &str) {
        self.parameters.retain(|parameter| parameter.name != name);
    }

    /// The constants that are solved for, each with its start as its value.
    pub fn unknowns(&self) -> &[Parameter] {
        &self.unknowns
    }

    /// Replaces the start of the unknown constant of that name, or adds it.
    pub fn set_unknown(&mut self, unknown: Parameter) {
        match self.unknowns.iter_mut().find(|other| is_same_name(&other.name, &unknown.name)) {
            Some(other) => *other = Parameter { name: other.name.clone(), ..unknown },
            None => self.unknowns.push(unknown),
        }
    }

    /// Removes the unknown constant of that name, if there is one.
    pub fn remove_unknown(&mut self, name: &str) {
        self.unknowns.retain(|unknown| !is_same_name(&unknown.name, name));
    }

    /// Whether an unknown constant has that name.
    pub fn has_unknown(&self, name: &str) -> bool {
        self.unknowns.iter().any(|unknown| is_same_name(&unknown.name, name))
    }
}

/// A Greek letter and its name are the same constant.
pub(crate) fn is_same_name(first: &str, second: &str) -> bool {
    Scope::default().with(first, 0.0) == Scope::default().with(second, 0.0)
}
