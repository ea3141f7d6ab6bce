//! The formulas of an equation as one list, for the checks that treat them all alike.

use super::{Equation, Line};
use crate::{Error, Formula, Point};

/// Times closer than this share of the end time are one: no step could lie between them.
const SAME_TIME: f64 = 1e-9;

pub(crate) struct Datum<'a> {
    pub key: &'static str,
    pub formula: &'a Formula,
    /// The values of x at which it is read.
    pub range: [f64; 2],
    /// What is read at x acts at x + `carried_by`.
    pub carried_by: f64,
    /// It is read at t = 0 only.
    pub is_initial: bool,
}

impl Equation {
    /// A datum that others are derived from comes before them, so that it gets the blame for a fault.
    pub fn data(&self) -> Vec<Datum<'_>> {
        let [left, right] = self.domain;
        let inside = |key, formula| Datum { key, formula, range: self.domain, carried_by: 0.0, is_initial: false };
        let mut data = Vec::new();
        if let Some(exact) = &self.exact {
            data.push(inside("exact", exact));
        }
        for term in &self.terms {
            data.push(inside(term.key, &term.coefficient));
        }
        for term in self.shifted_terms() {
            let range = [left + term.shift, left.min(right + term.shift)];
            data.push(Datum { range, carried_by: -term.shift, ..inside("history", &self.history) });
        }
        data.push(inside("f", &self.source));
        for condition in &self.conditions {
            data.push(Datum { range: [condition.x; 2], ..inside(condition.key, &condition.value) });
        }
        if self.end_time.is_some() {
            data.push(Datum { is_initial: true, ..inside("initial", &self.initial) });
        }
        data
    }

    /// Whether the data may have layers of their own, which the quadrature must then resolve.
    pub fn has_layers_in_data(&self) -> bool {
        let coefficients = self.terms.iter().map(|term| &term.coefficient);
        coefficients.chain([&self.source, &self.history, &self.initial]).any(|datum| datum.uses_name("eps"))
    }

    /// The places at which a datum brings a jump, kink or spike, each with the datum's key.
    pub fn features_in_space(&self) -> Vec<(&'static str, f64)> {
        let mut found = Vec::new();
        for datum in self.data().iter().filter(|datum| datum.range[0] < datum.range[1]) {
            let t = if datum.is_initial { 0.0 } else { 0.5 * self.end_time.unwrap_or(0.0) };
            for place in Line::in_space(datum.range, t).features(datum.formula) {
                found.push((datum.key, place + datum.carried_by));
            }
        }
        found
    }

    /// The times inside (0, T) at which a datum has a jump, kink or spike.
    pub fn features_in_time(&self) -> Vec<f64> {
        let Some(end) = self.end_time else { return Vec::new() };
        let mut times = Vec::new();
        for datum in self.data().iter().filter(|datum| !datum.is_initial) {
            let [from, to] = datum.range;
            times.extend(Line::in_time(end, from.midpoint(to)).features(datum.formula));
        }
        times.retain(|&t| t > SAME_TIME * end && t < (1.0 - SAME_TIME) * end);
        times.sort_by(f64::total_cmp);
        times.dedup_by(|later, earlier| *later - *earlier < SAME_TIME * end);
        times
    }

    /// Names the datum that makes the load undefined at `x`.
    pub fn blame(&self, x: Point, t: f64) -> Error {
        for datum in self.data().iter().take_while(|datum| datum.key != "f") {
            let read_at = x - datum.carried_by.into();
            if read_at.rounded() <= datum.range[1] && !datum.formula.value(read_at, t).is_finite() {
                return self.not_finite(datum.key, read_at, t);
            }
        }
        self.not_finite("f", x, t)
    }
}
