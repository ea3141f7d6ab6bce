//! What a problem has beside its typed equations and conditions, as MathML: its ends, and the conditions that stand in.

use crate::{Key, ResolvedSetup};
use layerlab_formula::Formula;
use std::f64::consts::PI;

impl ResolvedSetup {
    /// The two ends of the domain. One that is solved for is given as it was typed, and not by its start.
    pub fn ends_as_mathml(&self) -> [String; 2] {
        let unknown_end = self.problem.outline().and_then(|outline| outline.unknown_end);
        [0, 1].map(|end| {
            let x = self.problem.domain[end];
            match self.unknown_place().filter(|_| unknown_end == Some(end)) {
                Some(place) => self.mathml(&place),
                None => multiple_of_pi(x).unwrap_or_else(|| Formula::constant(x).mathml()),
            }
        })
    }

    fn unknown_place(&self) -> Option<Formula> {
        let forms = self.typed.as_ref()?.conditions.iter().filter_map(|condition| condition.residual().ok());
        forms.flat_map(|form| form.reads).filter_map(|read| read.place).find(|place| self.scope.has_unknown_in(place))
    }

    /// The conditions that a collocated problem takes for those that were not typed, each with the key that gives its value.
    pub fn defaults_as_mathml(&self) -> Vec<(Key, String)> {
        let typeset = |(key, words): (Key, String)| {
            let in_words = || format!("<mtext>{}</mtext>", words.replace(' ', "\u{a0}"));
            (key, self.default_with_value(key, &words).unwrap_or_else(in_words))
        };
        self.problem.outline().into_iter().flat_map(|outline| outline.defaults).map(typeset).collect()
    }

    /// `condition` is such as `u'(0) = 0`, whatever value `key` gives.
    fn default_with_value(&self, key: Key, condition: &str) -> Option<String> {
        let condition = self.typed.as_ref()?.equations[0].parse_conditions(condition, &self.scope).ok()?.pop()?;
        let read = condition.residual().ok()?.reads.pop()?;
        let data = self.problem.data().swap_remove(read.unknown);
        let (datum, end) = match key {
            Key::History => (data.history, self.problem.domain[0]),
            Key::Right => (data.right, self.problem.domain[1]),
            _ => return Some(condition.mathml().concat()),
        };
        let derivative = (0..read.x_order).fold(datum, |own, _| own.derivative_x());
        let value = derivative.substitute(&Formula::constant(end), &Formula::t());
        let mut left_side = condition.mathml();
        left_side.pop();
        Some(format!("{}<mo>=</mo>{}", left_side.concat(), self.mathml(&value)))
    }
}

/// Such as 2π or −π/2, if `x` is one.
fn multiple_of_pi(x: f64) -> Option<String> {
    let (count, parts) = [1.0, 2.0, 3.0, 4.0].into_iter().find_map(|parts| {
        let count = (x.abs() * parts / PI).round();
        ((1.0..1000.0).contains(&count) && count * PI / parts == x.abs()).then_some((count, parts))
    })?;
    let sign = if x < 0.0 { r#"<mo form="prefix">−</mo>"# } else { "" };
    let factor = if count > 1.0 { format!("<mn>{count}</mn>") } else { String::new() };
    let divisor = if parts > 1.0 { format!("<mi>/</mi><mn>{parts}</mn>") } else { String::new() };
    Some(format!("<mrow>{sign}{factor}<mi>π</mi>{divisor}</mrow>"))
}

/// A name as a figure shows it: `lambda` is λ.
pub fn symbol_text(name: &str) -> String {
    let markup = Formula::input(name).mathml();
    let letter = markup.strip_prefix("<mrow><mi>").and_then(|rest| rest.strip_suffix("</mi></mrow>"));
    letter.filter(|letter| letter.chars().count() == 1).unwrap_or(name).into()
}
