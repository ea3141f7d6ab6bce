//! Texts of a file of version 1 or 2 that have a second reading.

use super::{Note, Topic, note};
use crate::text::split_list;
use crate::{Key, ResolvedSetup};
use layerlab_formula::Formula;

const MOST_REMARKS: usize = 3;

impl ResolvedSetup {
    pub(super) fn second_readings(&self) -> Option<Note> {
        if self.setup.is_strict() {
            return None;
        }
        let typed =
            self.typed.iter().flat_map(|typed| typed.equations.first().into_iter().chain(typed.conditions.first()));
        let mut remarks: Vec<String> = typed.flat_map(|equation| equation.remarks().to_vec()).collect();
        let keys = Key::PROBLEM
            .iter()
            .filter(|key| ![Key::Equation, Key::Conditions].contains(key))
            .filter_map(|&key| self.setup.text(key));
        for text in keys
            .chain(self.setup.parameters().iter().map(|own| &*own.value))
            .flat_map(split_list)
            .filter(|text| text.parse::<f64>().is_err())
        {
            remarks.extend(Formula::parse_with_remarks(text, &self.scope).map(|(_, own)| own).unwrap_or_default());
        }
        let mut distinct: Vec<String> = Vec::new();
        for remark in remarks {
            if distinct.len() < MOST_REMARKS && !distinct.contains(&remark) {
                distinct.push(remark);
            }
        }
        note(Topic::Reading, distinct.join(" ")).filter(|_| !distinct.is_empty())
    }
}
