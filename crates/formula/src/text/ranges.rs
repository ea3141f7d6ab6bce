//! The domain and the end time. All that a text says of them must agree.

use super::clause::Clause;
use super::relations::ProblemParts;
use super::sets::{Extent, Qualifier};
use super::{TextEntry, TextReader};
use crate::names::Meaning;
use crate::print::number_text;
use crate::read::declare::two_dimensions;
use crate::read::pieces::is_near;
use crate::syntax::Token;
use crate::variables::Variable;
use crate::{Equation, Key, ParseError, Place};
use std::ops::Range;

/// What an end time is called where no range names it.
const END_TIMES: [&str; 12] =
    ["T", "Tf", "tf", "Tend", "tend", "Tmax", "tmax", "Tfinal", "tfinal", "Tfin", "tfin", "tF"];

/// What a text has said so far.
#[derive(Default)]
pub(super) struct Ranges {
    /// For the left and the right end.
    ends: [Vec<(TextEntry, f64)>; 2],
    /// Places that are only mentioned, and must be ends.
    places: Vec<(Range<usize>, f64)>,
    /// How far the data beyond an end, or before the start, are given.
    reaches: Vec<(Qualifier, f64)>,
    domain: [f64; 2],
    /// Not yet read, since T is a parameter only if a formula uses it too.
    end_times: Vec<Vec<Token>>,
}

impl Ranges {
    /// Fails where a shift or a delay of `system` reads the unknown beyond the range on which the text gives it.
    pub fn check_reach(&self, system: &[Equation]) -> Result<(), ParseError> {
        for (Qualifier { variable, span, .. }, reach) in &self.reaches {
            let ends = if *variable == Variable::Time { [0.0; 2] } else { self.domain };
            let reads = system.iter().flat_map(|equation| equation.residual().map(|own| own.reads).unwrap_or_default());
            for read in reads {
                let Place::Shifted(shift) = (if *variable == Variable::Time { read.t } else { read.x }) else {
                    continue;
                };
                let is_short = if *reach <= ends[0] { ends[0] + shift < *reach } else { ends[1] + shift > *reach };
                let needed = ends[usize::from(shift > 0.0)] + shift;
                if is_short && (needed - reach).abs() > 1e-12 * shift.abs() {
                    return Err(ParseError::new(
                        span.clone(),
                        format!(
                            "the equation reads the unknown as far as {}, which this range does not reach",
                            number_text(needed)
                        ),
                    ));
                }
            }
        }
        Ok(())
    }
}

fn zero() -> TextEntry {
    TextEntry { text: "0".into(), ..TextEntry::default() }
}

fn is_one_place(places: &[(TextEntry, f64)]) -> bool {
    places.windows(2).all(|pair| pair[0].1 == pair[1].1)
}

impl TextReader<'_> {
    /// Notes that `qualifiers` name the whole domain, and the whole time.
    pub(super) fn claim(
        &mut self,
        qualifiers: &[Qualifier],
        clause: &Clause,
        ranges: &mut Ranges,
    ) -> Result<(), ParseError> {
        let is_end = clause.is_led_by(&["until", "final", "till", "up"]);
        for Qualifier { variable, extent, span } in qualifiers {
            if *variable == Variable::Time && !self.notation.has_time {
                let is_product = qualifiers.iter().filter(|own| own.span == *span).count() > 1;
                return Err(if is_product {
                    two_dimensions(span.clone())
                } else {
                    ParseError::new(span.clone(), "this is a time, but the equation has no derivative in time")
                });
            }
            match (variable, extent) {
                (_, Extent::Whole | Extent::Boundary(_)) => {}
                (Variable::Space, Extent::Between(ends)) => {
                    for (end, claims) in ends.iter().zip(&mut ranges.ends) {
                        claims.extend(end.as_ref().map(|end| self.constant(end)).transpose()?);
                    }
                }
                (Variable::Space, Extent::Points(times)) if is_end && !self.scope.variables.has_time() => {
                    for time in times {
                        ranges.ends[1].push(self.constant(time)?);
                    }
                }
                (Variable::Space, Extent::Points(places)) => {
                    for place in places {
                        ranges.places.push((span.clone(), self.constant(place)?.1));
                    }
                }
                (Variable::Time, Extent::Between([start, end])) => {
                    if let Some(start) = start
                        && self.constant(start)?.1 != 0.0
                    {
                        return Err(ParseError::new(span.clone(), "time starts at 0; shift it so that it does"));
                    }
                    ranges.end_times.extend(end.clone());
                }
                (Variable::Time, Extent::Points(times)) => {
                    for time in times {
                        if is_end {
                            ranges.end_times.push(time.clone());
                        } else if self.constant(time)?.1 != 0.0 {
                            return Err(ParseError::new(
                                span.clone(),
                                "nothing is said to hold at this time; for the end time write T = …",
                            ));
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// `history`, `right` or `initial`, where the ranges of `u = …` lie outside the domain or before the start.
    pub(super) fn key_of_range(
        &mut self,
        qualifiers: &[Qualifier],
        clause: &Clause,
        problem: &mut ProblemParts,
    ) -> Result<Option<Key>, ParseError> {
        let mut key = None;
        for qualifier in qualifiers {
            let Extent::Between(typed) = &qualifier.extent else { continue };
            let is_past = qualifier.variable == Variable::Time
                && matches!(&typed[1], Some(end) if end.len() == 1 && end[0].number() == Some(0.0));
            let mut ends = [None, None];
            for side in (0..2).filter(|_| is_past || qualifier.variable == Variable::Space) {
                ends[side] = typed[side].as_ref().map(|end| self.constant(end)).transpose()?;
            }
            let [low, high] = [0, 1].map(|side| ends[side].as_ref().map(|(_, value)| *value));
            let known = |side: usize| problem.ranges.ends[side].first().map(|(_, value)| *value);
            let places = || problem.places.iter().map(|(_, value)| *value);
            // With no range for the equation, a history ends at 0, or at the first place that a condition names.
            let is_left = high.is_some_and(|high| {
                known(0).map_or(
                    places().all(|place| place >= high) && (high <= 0.0 || places().any(|place| place > high)),
                    |left| high <= left,
                )
            });
            let is_right = low.is_some_and(|low| {
                known(1).map_or(places().all(|place| place <= low) && low > 0.0, |right| low >= right)
            });
            let reach = if is_past || (is_left && qualifier.variable == Variable::Space) {
                low
            } else {
                high.filter(|_| is_right)
            };
            problem.ranges.reaches.extend(reach.map(|reach| (qualifier.clone(), reach)));
            let [low, high] = ends;
            key = match qualifier.variable {
                Variable::Time if is_past => Some(Key::Initial),
                Variable::Space if is_left => {
                    problem.ranges.ends[0].extend(high);
                    Some(Key::History)
                }
                Variable::Space if is_right => {
                    problem.ranges.ends[1].extend(low);
                    Some(Key::Right)
                }
                _ => {
                    self.claim(std::slice::from_ref(qualifier), clause, &mut problem.ranges)?;
                    key
                }
            };
        }
        Ok(key)
    }

    /// The two ends, where ranges or conditions name them. It is a key only where a range does.
    pub(super) fn domain(
        &mut self,
        ProblemParts { ranges, places, .. }: &mut ProblemParts,
    ) -> Result<Option<[TextEntry; 2]>, ParseError> {
        layerlab_sort::sort_by_number(places, |(_, value)| *value);
        // Where t is the only variable it may go on for ever too, unless a condition holds there.
        if !self.scope.variables.has_time() && is_one_place(places) {
            ranges.ends[1].retain(|(_, end)| end.is_finite() || places.iter().any(|(_, place)| place == end));
        }
        let zero = (zero(), 0.0);
        let start = (!self.scope.variables.has_time() && !ranges.ends[1].is_empty()).then_some(&zero);
        let covered = self.covers.iter().filter(|cover| cover.variable == Variable::Space);
        let [low, high] =
            [ranges.ends[0].first().or(places.first()).or(start), ranges.ends[1].first().or(places.last())];
        let ends =
            low.zip(high).filter(|(low, high)| low.1 < high.1 || ranges.ends.iter().all(|claims| !claims.is_empty()));
        let values = ends.map_or([0.0, 1.0], |(low, high)| [low.1, high.1]);
        ranges.domain = values;
        let of_ranges = (0..2)
            .flat_map(|side| ranges.ends[side].iter().map(move |(entry, value)| (entry.span.clone(), *value, side)));
        let of_cases = covered
            .flat_map(|cover| [0, 1].map(|side| (cover.span.clone(), cover.ends[side], side)))
            .filter(|(_, value, _)| value.is_finite());
        let mentioned =
            ranges.places.iter().map(|(span, value)| (span.clone(), *value, usize::from(!is_near(*value, values[0]))));
        // While a name is open, its value is a guess.
        let is_settled = self.read.open.iter().all(|open| open.name == "eps");
        if let Some((span, value, _)) = of_ranges
            .chain(of_cases)
            .chain(mentioned)
            .find(|(_, value, side)| is_settled && !is_near(*value, values[*side]))
        {
            let [value, low, high] = [value, values[0], values[1]].map(number_text);
            return Err(ParseError::new(
                span,
                format!("this puts an end at {value}, but the domain runs from {low} to {high}"),
            ));
        }
        let ends = ends.map(|(low, high)| [low.0.clone(), high.0.clone()]);
        if let Some(ends) = ends.as_ref().filter(|_| ranges.ends.iter().any(|claims| !claims.is_empty())) {
            self.read.keys.push(TextEntry::joined(Key::Domain.name(), ends, ", "));
        }
        Ok(ends)
    }

    pub(super) fn end_time(
        &mut self,
        ProblemParts { ranges, places, .. }: &mut ProblemParts,
    ) -> Result<(), ParseError> {
        let is_open_ended = !self.scope.variables.has_time()
            && ranges.ends[1].is_empty()
            && ranges.ends[0].iter().chain(&*places).all(|(_, start)| *start == 0.0);
        if !self.notation.has_time && !is_open_ended {
            return Ok(());
        }
        let is_free =
            |own: &&super::definitions::TypedDefinition| !own.is_used && !own.is_described && own.formals.is_empty();
        let mut names: Vec<String> = self
            .definitions
            .iter()
            .filter(is_free)
            .map(|own| own.name.clone())
            .filter(|name| END_TIMES.contains(&&*name.replace('_', "")))
            .collect();
        let mut found: Vec<(TextEntry, f64)> = Vec::new();
        for tokens in std::mem::take(&mut ranges.end_times) {
            match self.head(&tokens).filter(|head| head.formals.is_empty() && head.name != "pi") {
                Some(head) if matches!(self.scope.get(&head.name), Some(Meaning::Pending(_))) && head.name != "eps" => {
                    names.push(head.name)
                }
                // The end time is asked for by that name.
                Some(_) if self.open_name(&tokens).is_some() => {}
                _ => found.push(self.constant(&tokens)?),
            }
        }
        for name in names {
            let Some(typed) = self.definitions.iter_mut().find(|own| own.name == name && !own.is_used) else {
                continue;
            };
            typed.take()?;
            let (given, body) = (typed.given.clone(), typed.body.clone());
            match given {
                Some(text) => found = vec![(TextEntry { text, ..TextEntry::default() }, f64::NAN)],
                None => found.push(self.constant(&body)?),
            }
        }
        let Some((first, value)) = found.first() else { return Ok(()) };
        let mut times = found.iter().map(|(entry, own)| (entry.span.clone(), *own));
        if let Some((span, other)) = times.find(|(_, own)| !value.is_nan() && !is_near(*own, *value)) {
            return Err(ParseError::new(
                span,
                format!(
                    "this ends at the time {}, but elsewhere the end time is {}",
                    number_text(other),
                    number_text(*value)
                ),
            ));
        }
        if let Some(cover) = self
            .covers
            .iter()
            .find(|cover| cover.variable == Variable::Time && (cover.ends[0] > 0.0 || cover.ends[1] < *value))
        {
            return Err(ParseError::new(cover.span.clone(), "these cases do not cover all of the time"));
        }
        self.read.keys.push(if is_open_ended {
            TextEntry {
                span: first.span.clone(),
                ..TextEntry::joined(Key::Domain.name(), &[zero(), first.clone()], ", ")
            }
        } else {
            TextEntry { name: Key::EndTime.name().into(), ..first.clone() }
        });
        Ok(())
    }
}
