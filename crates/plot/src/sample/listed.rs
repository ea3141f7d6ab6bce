//! The tables of values: their places, their digits, and what a rounded place stands for.

use crate::axis::{Half, XAxis, both_sides};
use layerlab_setup::{held_text, number_text, rounded_text};
use layerlab_solver::Point;
use layerlab_study::Sheet;
use serde::{Deserialize, Serialize};

/// A table of values covers this many layer points.
const LISTED_POINTS: usize = 6;
/// A name that misses its place by this share of the largest is exact, but for the rounding of doubles.
const EXACT: f64 = 4.0 * f64::EPSILON;

/// A line of a table of values.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Listed {
    pub place: String,
    /// The same as a number.
    pub x: Point,
    pub values: Vec<f64>,
    /// Of the first so many values.
    pub errors: Vec<f64>,
}

impl Listed {
    /// Each value has the digits that hold, or `digits` where it has no estimate.
    fn line(&self, columns: usize, digits: usize) -> Vec<String> {
        let text = |(index, &u): (usize, &f64)| match self.errors.get(index) {
            _ if !u.is_finite() => String::new(),
            Some(&error) => held_text(u, error),
            None => rounded_text(u, digits),
        };
        [self.place.clone()].into_iter().chain(self.values.iter().enumerate().take(columns).map(text)).collect()
    }

    /// What the number in its name stands for, where that is off by more than `tolerance`.
    fn rounding(&self, tolerance: f64) -> Option<String> {
        let (shown, meant) = match self.place.split_once(' ') {
            Some((anchor, _)) => (anchor, self.x.anchor()),
            None => (self.place.as_str(), self.x.rounded()),
        };
        let shown = shown.trim_end_matches(['−', '+']);
        let number: f64 = shown.replace('−', "-").parse().ok()?;
        ((number - meant).abs() > tolerance).then(|| format!("{shown} is {}", number_text(meant).replace('-', "−")))
    }
}

/// `head` names the places and then each column of values. A footnote gives the rounded places in full, since a value
/// has more digits than such a place, and in a layer depends on all of the place's.
pub(super) fn table(caption: &str, head: &[&str], listed: &[Listed], digits: usize) -> Sheet {
    let mut sheet = Sheet::new(caption, head, listed.iter().map(|own| own.line(head.len() - 1, digits)).collect());
    let size = listed.iter().map(|own| own.x.rounded().abs()).fold(0.0, f64::max);
    let mut roundings: Vec<String> = listed.iter().filter_map(|own| own.rounding(EXACT * size)).collect();
    roundings.dedup();
    if !roundings.is_empty() {
        sheet.footnotes.push(format!("Places are rounded: {}.", roundings.join(", ")));
    }
    sheet
}

/// The places of a table of values: the layer points, a unit such as ε beside them, and the middles between them.
pub(super) fn listed_places(axis: &XAxis) -> Vec<Point> {
    let mut places = vec![axis.points[0].into()];
    for pair in axis.halves.chunks(2).take(LISTED_POINTS - 1) {
        let beside = |half: &Half| -> Vec<Point> {
            let units = half.layers.iter().map(|layer| axis.unit(layer).length);
            units.filter(|unit| half.length > 2.0 * unit).map(|unit| half.at(unit)).collect()
        };
        places.extend(beside(&pair[0]));
        places.push(pair[0].point.midpoint(pair[1].point).into());
        places.extend(beside(&pair[1]).into_iter().rev());
        match pair[1].point {
            point if axis.interfaces.contains(&point) => places.extend(both_sides(point)),
            point => places.push(point.into()),
        }
    }
    places
}

#[cfg(test)]
mod tests {
    use crate::{Options, SampledField, Slice};
    use layerlab_setup::Setup;

    /// Those of the slice, the field and the field over ε.
    fn footnotes(problem: &str) -> [Vec<String>; 3] {
        let setup = Setup::from_toml(&format!("[problem]\neps = 1e-6\n{problem}")).unwrap();
        let adapted = setup.resolve().unwrap().problem.solve_to(1e-6, |_| {}).unwrap();
        let options = &Options::default();
        let tables = [
            Slice::of(adapted.solution(), None, 0.0, options).unwrap().table(),
            SampledField::of(adapted.solution(), options).unwrap().table(),
            SampledField::over_eps(&setup, options).unwrap().table(),
        ];
        tables.map(|table| table.footnotes)
    }

    #[test]
    fn exact_places_need_no_footnote() {
        let all = footnotes("equation = \"-eps^2*u'' + u = 1\"\ndomain = [-0.3, 0.7]");
        assert!(all.iter().all(Vec::is_empty), "{all:?}");
    }

    #[test]
    fn a_rounded_place_is_given_in_full_once() {
        let [slice, field, over_eps] = footnotes("equation = \"-eps^2*u'' + u = 1\"\ndomain = [\"-pi\", 0]");
        assert_eq!(slice, ["Places are rounded: −3.14 is −3.141592653589793, −1.57 is −1.5707963267948966."]);
        assert_eq!(field, slice);
        assert_eq!(over_eps[0].matches(" is ").count(), 10);
    }
}
