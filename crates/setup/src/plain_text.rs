//! The problem of a setup as one text, and apart from its title and method.

use crate::text::split_list;
use crate::{Key, Parameter, Setup};

pub(crate) fn line(name: &str, value: &str, setup: &Setup) -> String {
    match Key::named(name).filter(|&key| Key::PROBLEM.contains(&key) && setup.text(key) == Some(value)) {
        Some(Key::Equation | Key::Conditions) => value.into(),
        Some(_) if split_list(value).len() > 1 => format!("{name} = [{value}]"),
        // A comparison that is not in brackets is an assumption.
        _ if split_list(&value.replace(['<', '>', '≤', '≥'], ",")).len() > 1 => format!("{name} = ({value})"),
        _ => format!("{name} = {value}"),
    }
}

impl Setup {
    /// Its problem as a text for [`crate::Reading::new`].
    pub fn to_text(&self) -> String {
        let typed = self.with_equation().unwrap_or_else(|_| self.clone());
        let mut lines: Vec<String> = Vec::new();
        let keys = Key::PROBLEM.iter().filter_map(|&key| Some((key.name(), typed.text(key)?)));
        for (name, value) in keys.chain(typed.parameters().iter().map(|own| (&*own.name, &*own.value))) {
            let next = line(name, value.trim(), &typed);
            let is_short = |text: &str| text.chars().count() <= 44 && !text.contains(['\\', '\n', '%', '#']);
            match &mut lines[..] {
                [_, .., last] if is_short(&format!("{last}, {next}")) && typed.text(Key::Conditions) != Some(last) => {
                    *last += &format!(", {next}")
                }
                _ => lines.push(next),
            }
        }
        lines.extend(typed.unknowns().iter().map(|own| format!("unknown {} = {}", own.name, own.value.trim())));
        lines.join("\n")
    }

    /// Whether both have the same keys of `[problem]`, and the same values for the same parameters and unknowns.
    pub fn has_problem_of(&self, other: &Self) -> bool {
        let start = |own: &Parameter| (own.name.clone(), own.value.clone());
        let has = |own: &Parameter| other.parameters().iter().any(|its| its.name == own.name && its.value == own.value);
        Key::PROBLEM.iter().all(|&key| self.text(key) == other.text(key))
            && self.parameters().len() == other.parameters().len()
            && self.parameters().iter().all(has)
            && self.unknowns().iter().map(start).eq(other.unknowns().iter().map(start))
    }

    /// This setup's title, method and sliders around the problem of `other`.
    #[must_use]
    pub fn with_problem_of(&self, other: &Self) -> Self {
        let mut joined = other.clone();
        for &key in Key::DESCRIPTION.iter().chain(Key::METHOD) {
            joined.put(key, self.text(key).unwrap_or(""));
        }
        for own in &self.parameters {
            let is_used_by_method = Key::METHOD
                .iter()
                .filter_map(|&key| self.text(key))
                .any(|text| text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == own.name));
            match joined.parameters.iter_mut().find(|new| new.name == own.name) {
                Some(new) => new.range = own.range,
                None if is_used_by_method && !other.has_unknown(&own.name) => joined.parameters.push(own.clone()),
                None => {}
            }
        }
        joined
    }
}
