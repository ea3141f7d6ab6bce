//! Data that become keys of their own, such as `history` and `exact`, and the keys of the whole problem.

use super::clause::Clause;
use super::definitions::ParsedSides;
use super::relations::ProblemParts;
use super::role::TextStatement;
use super::sets::{Extent, Qualifier};
use super::{TextEntry, TextReader};
use crate::read::expression::Expression;
use crate::read::parser::Context;
use crate::syntax::{Symbol, Token, inside, span, split};
use crate::variables::Variable;
use crate::{Equation, Key, ParseError};

fn is_called_exact(words: &[String]) -> bool {
    matches!(words, [_, _, kind, noun] if noun == "solution" && (kind == "exact" || kind.starts_with("analytic")))
}

impl TextReader<'_> {
    /// Beside an exact solution, a right side that is only an open name is what that solution gives.
    pub(super) fn leave_to_exact(&self, statements: &mut [TextStatement]) {
        let is_exact = |own: &TextStatement| {
            self.key_of_field(&own.clause) == Some(Key::Exact)
                && !self.has_derivative(&own.clause.tokens)
                && !own.qualifiers.iter().any(Qualifier::is_place)
                && own.clause.sides()[0].iter().all(|token| token.number().is_none())
        };
        if !statements.iter().any(is_exact) {
            return;
        }
        for TextStatement { clause, .. } in statements {
            if let [left, right] = clause.sides()[..]
                && self.open_name(right).is_some()
                && self.mentions_unknown(left)
            {
                let is_initial = self.notation.has_time
                    && !self.has_derivative(left)
                    && left.iter().any(|token| token.word() == Some(self.scope.variables.space()));
                clause.tokens.truncate(if is_initial { 0 } else { left.len() });
                clause.is_in_prose = false;
                clause.after = Some("exact".into());
            }
        }
    }

    /// The unknown of `u(x) = …`, where the right side is without it.
    pub(super) fn unknown_of_field(&self, ParsedSides { tree, sides }: &ParsedSides) -> Option<String> {
        let [left, right] = sides[..] else { return None };
        let Expression::Unknown(name) = &tree[left].expression else { return None };
        (!tree[right].uses.unknown).then(|| name.to_string())
    }

    /// What the words before `u(x) = …` make of it.
    fn key_of_field(&self, clause: &Clause) -> Option<Key> {
        match self.defines(clause) {
            Some(head) => (head.name == Key::Exact.name() || self.is_exact(&head, clause)).then_some(Key::Exact),
            None if clause.tokens.is_empty() => None,
            None if clause.is_led_by(&["guess"]) => Some(Key::Guess),
            None if clause.is_led_by(&["exact", "analytic", "manufactured", "true", "closed"]) => Some(Key::Exact),
            None if clause.is_led_by(&["initial"]) && self.notation.has_time => Some(Key::Initial),
            None if matches!(&clause.lead[..], [.., verb, _, that] if verb == "chosen" && that == "that") => {
                Some(Key::Exact)
            }
            None if clause.after.as_deref() == Some("is") && is_called_exact(&clause.trail) => Some(Key::Exact),
            None => clause.lead.iter().rev().take(6).any(|word| word.starts_with("solution")).then_some(Key::Exact),
        }
    }

    /// `u(x) = …`: beyond an end, before the start, or the solution itself.
    pub(super) fn field(
        &mut self,
        TextStatement { clause, qualifiers, .. }: &TextStatement,
        problem: &mut ProblemParts,
    ) -> Result<(), ParseError> {
        let parsed = self.parse(&clause.tokens, Context::Condition)?;
        let unknown = self.unknown_of_field(&parsed).unwrap_or_default();
        let Some(key) = self.key_of_range(qualifiers, clause, problem)?.or(self.key_of_field(clause)) else {
            let message =
                format!("this gives {unknown} everywhere. Say where it holds, or write exact = … or guess = … for it");
            return Err(ParseError::new(clause.span(), message));
        };
        if problem.fields.iter().any(|(own, entry)| *own == unknown && entry.name == key.name()) {
            return Err(ParseError::new(clause.span(), format!("{key} is given a second time here")));
        }
        problem.fields.push((unknown, self.entry(key.name(), &parsed.tree, parsed.sides[1])));
        Ok(())
    }

    /// `guess = x`, `domain = [0, 2]`.
    pub(super) fn key(&mut self, key: Key, clause: &Clause, problem: &mut ProblemParts) -> Result<(), ParseError> {
        let [_, value] = clause.sides()[..] else {
            return Err(ParseError::new(clause.span(), format!("{key} is given two values here; keep one")));
        };
        let list =
            inside(value).map(|inner| split(inner, |token| token.is(Symbol::Comma))).filter(|items| items.len() > 1);
        let items = list.unwrap_or(vec![value]);
        let extent = |ends: [Option<&[Token]>; 2]| Extent::Between(ends.map(|end| end.map(<[Token]>::to_vec)));
        let (variable, extent) = match (key, &items[..]) {
            (Key::Variable, _) => return Ok(()),
            (Key::Domain, [low, high]) => (Variable::Space, extent([Some(low), Some(high)])),
            (Key::Domain, _) => return Err(ParseError::new(span(value), "write the domain as [0, 2]")),
            (Key::EndTime, _) => (
                if self.scope.variables.has_time() { Variable::Time } else { Variable::Space },
                extent([None, Some(value)]),
            ),
            _ if self.read.keys.iter().any(|own| own.name == key.name()) => {
                return Err(ParseError::new(clause.span(), format!("{key} is given a second time here")));
            }
            _ => {
                let entries: Vec<TextEntry> =
                    items.iter().map(|item| Ok(self.datum("", item)?.0)).collect::<Result<_, _>>()?;
                self.read.keys.push(TextEntry { span: span(value), ..TextEntry::joined(key.name(), &entries, ", ") });
                return Ok(());
            }
        };
        self.claim(&[Qualifier { variable, extent, span: span(value) }], clause, &mut problem.ranges)
    }

    pub(super) fn write_keys(
        &mut self,
        ProblemParts { equations, conditions, fields, ranges, .. }: ProblemParts,
    ) -> Result<(), ParseError> {
        let equation = TextEntry::joined(Key::Equation.name(), &equations, ", ");
        // A key lists its formulas in the order in which the equations take their unknowns.
        let system = Equation::parse_system(&equation.text, &self.scope)
            .map_err(|error| ParseError::new(equation.origin(&error.span), error.message))?;
        if self.read.open.iter().all(|open| open.name == "eps") {
            ranges.check_reach(&system)?;
        }
        let typed = TextEntry::joined(Key::Conditions.name(), &conditions, ", ");
        let relations = system[0].parse_conditions(&typed.text, &self.scope).unwrap_or_default();
        let is_homogeneous = |own: &Equation| own.is_periodic() || own.linear().is_ok_and(|own| own.source.is_zero());
        self.read.is_homogeneous = !self.notation.has_time && system.iter().chain(&relations).all(is_homogeneous);
        for key in [Key::History, Key::Right, Key::Initial, Key::Exact, Key::Guess] {
            let Some((_, first)) = fields.iter().find(|(_, entry)| entry.name == key.name()) else { continue };
            if self.read.keys.iter().any(|own| own.name == key.name()) {
                return Err(ParseError::new(first.span.clone(), format!("{key} is given a second time here")));
            }
            let own = |equation: &Equation| {
                let found =
                    fields.iter().find(|(unknown, entry)| entry.name == key.name() && unknown == equation.unknown());
                found.map(|(_, entry)| entry.clone()).ok_or_else(|| {
                    ParseError::new(first.span.clone(), format!("the same is missing for {}", equation.unknown()))
                })
            };
            self.read.keys.push(TextEntry::joined(
                key.name(),
                &system.iter().map(own).collect::<Result<Vec<_>, _>>()?,
                ", ",
            ));
        }
        if !conditions.is_empty() {
            self.read.keys.insert(0, typed);
        }
        if self.scope.variables != Default::default() {
            let names = self.scope.variables.to_string();
            self.read.keys.push(TextEntry {
                text: names.trim_end_matches(", t").into(),
                ..TextEntry::new(Key::Variable.name(), equation.span.clone())
            });
        }
        self.read.keys.insert(0, equation);
        Ok(())
    }
}
