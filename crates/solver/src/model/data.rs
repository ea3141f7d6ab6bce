//! The formulas of an equation as one list, for the checks that treat them all alike.

use super::Equation;
use super::boundary::Condition;
use super::line::Line;
use super::term::{Term, TermKind};
use crate::{Error, Formula, Point};

/// Times closer than this share of the end time are one: no step could lie between them.
pub(crate) const SAME_TIME: f64 = 1e-9;

pub(crate) struct Datum<'a> {
    pub key: &'static str,
    pub formula: &'a Formula,
    /// The values of x at which it is read.
    pub range: [f64; 2],
    /// What is read at x acts at x + `carried_by`.
    pub carried_by: f64,
    pub role: Role<'a>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role<'a> {
    Source,
    /// It is read at t = 0 only.
    Initial,
    Exact,
    Coefficient(TermKind),
    /// What a shifted term reads beyond the domain.
    Beyond(&'a Term),
    /// One of its three parts.
    Condition(&'a Condition),
}

impl Equation {
    /// A datum that others are derived from comes before them, so that it gets the blame for a fault.
    pub fn data(&self) -> Vec<Datum<'_>> {
        let [left, right] = self.domain;
        let inside = |key, formula, role| Datum { key, formula, range: self.domain, carried_by: 0.0, role };
        let mut data = Vec::new();
        if let Some(exact) = &self.exact {
            data.push(inside("exact", exact, Role::Exact));
        }
        for term in &self.terms {
            data.push(inside(term.key, &term.coefficient, Role::Coefficient(term.kind)));
        }
        for term in self.shifted_terms() {
            let (key, range) = if term.shift < 0.0 {
                ("history", [left + term.shift, left.min(right + term.shift)])
            } else {
                ("right", [right.max(left + term.shift), right + term.shift])
            };
            data.push(Datum {
                range,
                carried_by: -term.shift,
                ..inside(key, self.beyond_for(term), Role::Beyond(term))
            });
        }
        data.push(inside(self.source_key(), &self.source, Role::Source));
        for condition in &self.conditions {
            data.extend(condition.formulas().map(|part| Datum {
                range: [condition.x; 2],
                ..inside(condition.key, part, Role::Condition(condition))
            }));
        }
        if self.end_time.is_some() {
            data.push(inside("initial", &self.initial, Role::Initial));
        }
        data
    }

    /// Whether the data may have layers of their own, which the quadrature must then resolve.
    pub fn has_layers_in_data(&self) -> bool {
        // A constant diffusion is ε itself.
        let terms = self.terms.iter().filter(|term| term.kind != TermKind::Diffusion || term.coefficient.uses_x());
        let beyond = self.shifted_terms().map(|term| self.beyond_for(term));
        let others = [&self.source, &self.beyond[0], &self.initial];
        terms.map(|term| &term.coefficient).chain(beyond).chain(others).any(|datum| datum.uses_name("eps"))
    }

    /// Each datum that has a range in x, with the line along which it is searched.
    pub fn lines_in_space(&self) -> impl Iterator<Item = (Datum<'_>, Line)> {
        self.data().into_iter().filter(|datum| datum.range[0] < datum.range[1]).map(|datum| {
            let t = if datum.role == Role::Initial { 0.0 } else { 0.5 * self.end_time.unwrap_or(0.0) };
            let line = Line::in_space(datum.range, t);
            (datum, line)
        })
    }

    /// The same for each datum that is read as time passes. A stationary problem has none.
    pub fn lines_in_time(&self) -> impl Iterator<Item = (Datum<'_>, Line)> {
        self.data().into_iter().filter(|datum| datum.role != Role::Initial).filter_map(|datum| {
            let line = Line::in_time(self.end_time?, datum.range[0].midpoint(datum.range[1]));
            Some((datum, line))
        })
    }

    /// The places at which a datum brings a jump, kink or spike, each with the datum's key.
    pub fn features_in_space(&self) -> Vec<(&'static str, f64)> {
        let mut found = Vec::new();
        for (datum, line) in self.lines_in_space() {
            for place in line.features(datum.formula) {
                found.push((datum.key, place + datum.carried_by));
            }
        }
        found
    }

    /// The times inside (0, T) at which a datum has a jump, kink or spike.
    pub fn features_in_time(&self) -> Vec<f64> {
        let Some(end) = self.end_time else { return Vec::new() };
        let mut times = Vec::new();
        for (datum, line) in self.lines_in_time() {
            times.extend(line.features(datum.formula));
        }
        times.retain(|&t| t > SAME_TIME * end && t < (1.0 - SAME_TIME) * end);
        layerlab_sort::sort(&mut times);
        times.dedup_by(|later, earlier| *later - *earlier < SAME_TIME * end);
        times
    }

    /// Whether a datum may change its branch as time passes.
    pub fn switches_in_time(&self) -> bool {
        self.data().iter().any(|datum| datum.formula.switches().iter().any(Formula::uses_t))
    }

    /// Names the datum that makes the load undefined at `x`.
    pub fn blame(&self, x: Point, t: f64) -> Error {
        for datum in self.data().iter().take_while(|datum| datum.role != Role::Source) {
            let read_at = x - datum.carried_by.into();
            if (datum.range[0]..=datum.range[1]).contains(&read_at.rounded())
                && !datum.formula.value(read_at, t).is_finite()
            {
                return self.not_finite(datum.key, read_at, t);
            }
        }
        self.not_finite(self.source_key(), x, t)
    }
}
