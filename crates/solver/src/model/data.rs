//! The formulas of a model as one list, for the checks that treat them all alike.

use super::line::Line;
use super::linear::{LinearEquation, LinearForm};
use super::term::{Term, TermKind};
use super::{Field, Model};
use crate::{Error, Formula, Key, Point};

/// Times closer than this share of the end time are one: no step could lie between them.
pub(crate) const SAME_TIME: f64 = 1e-9;

#[derive(Clone, Debug)]
pub(crate) struct Datum {
    pub key: Key,
    pub formula: Formula,
    /// The values of x at which it is read.
    pub range: [f64; 2],
    /// What is read at x acts at x + `carried_by`.
    pub carried_by: f64,
    pub role: Role,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Role {
    /// Of a linear equation.
    Source,
    Coefficient(TermKind),
    /// What a shifted term of a linear equation reads beyond the domain.
    Beyond(Term),
    /// A largest part of any other residual, or of a side condition, that holds no field.
    Part,
    /// It is read at t = 0 only.
    Initial,
    Exact,
    /// Of the condition with this index: a factor, or the right side.
    ConditionFactor(usize),
    ConditionData(usize),
}

impl Model {
    /// A datum that others are derived from comes before them, so that it gets the blame for a fault.
    pub fn data(&self) -> &[Datum] {
        self.data.get_or_init(|| {
            let mut data = self.linear.as_ref().map_or_else(|| self.parts(), |form| self.data_of(form));
            for (index, condition) in self.conditions.iter().enumerate() {
                let at_its_place =
                    |formula, role| Datum { range: [condition.x; 2], ..self.datum(condition.key, formula, role) };
                data.extend(condition.traces.iter().map(|own| at_its_place(&own.factor, Role::ConditionFactor(index))));
                data.push(at_its_place(&condition.data, Role::ConditionData(index)));
            }
            for condition in self.mixed.iter().filter(|_| self.end_time.is_some()).flat_map(|mixed| &mixed.conditions) {
                let range = [self.domain[0]; 2];
                let datum = |part: &Formula| Datum { range, ..self.datum(condition.key, part, Role::Part) };
                data.extend(condition.functional.parts().iter().map(datum));
            }
            if self.end_time.is_some() {
                data.extend(self.fields.iter().map(|field| self.datum(Key::Initial, &field.initial, Role::Initial)));
            }
            data
        })
    }

    /// One that is read on the whole domain.
    pub fn datum(&self, key: Key, formula: &Formula, role: Role) -> Datum {
        Datum { key, formula: formula.clone(), range: self.domain, carried_by: 0.0, role }
    }

    fn parts(&self) -> Vec<Datum> {
        self.program(&self.outputs()).data().iter().map(|part| self.datum(Key::Equation, part, Role::Part)).collect()
    }

    fn data_of(&self, form: &LinearForm) -> Vec<Datum> {
        let [left, right] = self.domain;
        let Field { exact, beyond, .. } = &self.fields[0];
        let mut data: Vec<Datum> = exact.iter().map(|exact| self.datum(Key::Exact, exact, Role::Exact)).collect();
        data.extend(
            form.terms.iter().map(|term| self.datum(term.key, &term.coefficient, Role::Coefficient(term.kind))),
        );
        for term in form.terms.iter().filter(|term| term.is_shifted()) {
            let (key, formula, range) = if term.shift < 0.0 {
                (Key::History, &beyond[0], [left + term.shift, left.min(right + term.shift)])
            } else {
                (Key::Right, &beyond[1], [right.max(left + term.shift), right + term.shift])
            };
            data.push(Datum { range, carried_by: -term.shift, ..self.datum(key, formula, Role::Beyond(term.clone())) });
        }
        data.push(self.datum(self.source_key(), &form.source, Role::Source));
        data
    }

    /// Each datum that has a range in x, with the line along which it is searched.
    pub fn lines_in_space(&self) -> impl Iterator<Item = (&Datum, Line)> {
        self.data().iter().filter(|datum| datum.range[0] < datum.range[1]).map(|datum| {
            let t = if datum.role == Role::Initial { 0.0 } else { 0.5 * self.end_time.unwrap_or(0.0) };
            let line = Line::in_space(datum.range, t);
            (datum, line)
        })
    }

    /// The same for each datum that is read as time passes. A stationary problem has none.
    pub fn lines_in_time(&self) -> impl Iterator<Item = (&Datum, Line)> {
        self.data().iter().filter(|datum| datum.role != Role::Initial).filter_map(|datum| {
            let line = Line::in_time(self.end_time?, datum.range[0].midpoint(datum.range[1]));
            Some((datum, line))
        })
    }

    /// The places at which a datum brings a jump, kink or spike, each with the datum's key.
    pub fn features_in_space(&self) -> Vec<(Key, f64)> {
        let mut found = Vec::new();
        for (datum, line) in self.lines_in_space() {
            for place in line.features(&datum.formula) {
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
            times.extend(line.features(&datum.formula));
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

impl LinearEquation {
    /// Whether the data may have layers of their own, which the quadrature must then resolve.
    pub fn has_layers_in_data(&self) -> bool {
        // A constant diffusion is ε itself.
        let terms = self.terms().iter().filter(|term| term.kind != TermKind::Diffusion || term.coefficient.uses_x());
        let beyond = self.shifted_terms().map(|term| self.beyond_for(term));
        let others = [self.source(), &self.fields[0].beyond[0], self.initial()];
        terms.map(|term| &term.coefficient).chain(beyond).chain(others).any(|datum| datum.uses_name("eps"))
    }
}
