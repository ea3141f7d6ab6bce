//! What a problem leaves to defaults.

use crate::text::short_text;
use crate::{Key, ResolvedSetup};

impl ResolvedSetup {
    /// The domain and the data that nothing gives: each key, with what stands in for it.
    pub(crate) fn defaults(&self) -> Vec<(Key, String)> {
        let (problem, mut found) = (&self.problem, Vec::new());
        let lacks = |key| !self.setup.has(key);
        let Some(statement) = problem.statement() else { return found };
        let variables = self.variables();
        let (x, t) = variables.split_once(", ").unwrap_or((&variables, ""));
        let places = statement.places();
        if lacks(Key::Domain)
            && problem.domain == [0.0, 1.0]
            && !statement.limits().contains(&1.0)
            && places.iter().all(|&x| x == places[0] && problem.is_collocated())
            && (!t.is_empty() || lacks(Key::EndTime))
        {
            found.push((Key::Domain, format!("0 < {x} < 1")));
        }
        let outline = problem.outline();
        let is_untold = |&(key, _): &(Key, String)| key == Key::Conditions || lacks(key) && lacks(Key::Exact);
        found.extend(outline.iter().flat_map(|own| own.defaults.clone()).filter(is_untold));
        let unknowns = problem.unknowns();
        let time = if problem.end_time.is_some() { format!(", {t}") } else { String::new() };
        for (index, u) in unknowns.iter().enumerate().filter(|_| lacks(Key::Exact)) {
            for ((key, beyond), end) in [(Key::History, '<'), (Key::Right, '>')]
                .into_iter()
                .zip(problem.ends_of(index))
                .filter(|&((key, _), _)| lacks(key))
            {
                if end.is_passed {
                    found.push((key, format!("{u} = 0 for {x} {beyond} {}", short_text(end.x))));
                } else if end.condition.is_none() && statement.places().len() < 2 * unknowns.len() {
                    found.push((key, format!("{u}({}{time}) = 0", short_text(end.x))));
                }
            }
            if problem.end_time.is_some() && lacks(Key::Initial) && statement.initial_of(index).is_none() {
                found.push((Key::Initial, format!("{u}({x}, 0) = 0")));
            }
            if outline.as_ref().is_some_and(|own| own.without_initial_rate.contains(&index)) {
                found.push((Key::Initial, format!("{u}_{t}({x}, 0) = 0")));
            }
        }
        found
    }
}
