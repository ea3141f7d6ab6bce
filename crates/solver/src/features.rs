//! Jumps, kinks and spikes of the data. Samples would miss a narrow one, and so would every mesh and every reference,
//! so they are found from the parts of the formulas.

use crate::mesh::Layout;
use crate::survey::grid;
use crate::{Formula, Problem};

const SAMPLES: usize = 512;
/// These bound the search in a formula with very many parts: the operations in all parts, and the places found.
const MAX_SIZE: usize = 4000;
const MAX_PLACES: usize = 64;
/// A bend is sharp if it is narrower than this share of the line.
const NARROW: f64 = 1e-2;

/// A line in space or in time.
pub(crate) struct Line {
    range: [f64; 2],
    is_time: bool,
    /// The variable that is fixed.
    other: f64,
}

impl Line {
    pub fn in_space(range: [f64; 2], t: f64) -> Self {
        Self { range, is_time: false, other: t }
    }

    pub fn in_time(end: f64, x: f64) -> Self {
        Self { range: [0.0, end], is_time: true, other: x }
    }

    fn at(&self, formula: &Formula, z: f64) -> f64 {
        if self.is_time { formula.value(self.other.into(), z) } else { formula.value(z.into(), self.other) }
    }

    fn sign_changes(&self, formula: &Formula, samples: &[f64]) -> Vec<f64> {
        let values: Vec<f64> = samples.iter().map(|&z| self.at(formula, z)).collect();
        let root = |i: usize| {
            let (mut before, mut after) = (samples[i], samples[i + 1]);
            for _ in 0..60 {
                let middle = 0.5 * (before + after);
                *(if self.at(formula, middle) * values[i].signum() > 0.0 { &mut before } else { &mut after }) = middle;
            }
            // The number that the user typed, if it is a root too.
            let short: f64 = format!("{after:.12e}").parse().unwrap_or(after);
            if self.at(formula, short) == 0.0 { short } else { after }
        };
        let changes = (0..samples.len() - 1).filter(|&i| values[i] != 0.0 && values[i].signum() * values[i + 1] <= 0.0);
        changes.take(MAX_PLACES).map(root).collect()
    }

    /// The extrema and the roots. Two roots between neighbouring samples are found through the extremum between them.
    fn landmarks(&self, formula: &Formula) -> [Vec<f64>; 2] {
        let mut samples: Vec<f64> = grid(self.range, SAMPLES).collect();
        let slope = if self.is_time { formula.derivative_t() } else { formula.derivative_x() };
        let extrema = if slope.uses_x() || slope.uses_t() { self.sign_changes(&slope, &samples) } else { Vec::new() };
        samples.extend(&extrema);
        samples.sort_by(f64::total_cmp);
        [extrema, self.sign_changes(formula, &samples)]
    }

    /// The roots of those formulas that depend on this line's variable alone.
    pub fn roots(&self, formulas: &[Formula]) -> Vec<f64> {
        let own =
            formulas.iter().filter(|formula| formula.uses_t() == self.is_time && formula.uses_x() != self.is_time);
        let roots = own
            .take_while(within_budget(|formula: &&Formula| formula.size()))
            .flat_map(|formula| self.landmarks(formula).into_iter().skip(1).flatten());
        roots.take(MAX_PLACES).collect()
    }

    /// Where `datum` changes branch, and where one of its functions bends sharply.
    fn features(&self, datum: &Formula) -> Vec<f64> {
        let mut places = self.roots(&datum.switches());
        let own = datum
            .bends()
            .into_iter()
            .filter(|(_, argument)| if self.is_time { argument.uses_t() } else { argument.uses_x() });
        for (part, argument) in own.take_while(within_budget(|(part, _): &(Formula, Formula)| part.size())) {
            places.extend(self.landmarks(&argument).into_iter().flatten().filter(|&z| self.is_sharp(&part, z)));
        }
        places.truncate(MAX_PLACES);
        places
    }

    /// On an eighth of the distance, a smooth function keeps an eighth of its rise and a 64th of its bulge.
    fn is_sharp(&self, part: &Formula, z: f64) -> bool {
        let (reach, middle) = (NARROW * (self.range[1] - self.range[0]), self.at(part, z));
        let [wide, close] = [reach, reach / 8.0].map(|reach| {
            let [before, after] = [z - reach, z + reach].map(|z| self.at(part, z));
            [(after - before).abs(), (after + before - 2.0 * middle).abs(), after.abs() + before.abs() + middle.abs()]
        });
        let keeps = |i: usize, share: f64| close[i] > share * wide[i] && close[i] > 1e-9 * close[2];
        keeps(0, 0.25) || keeps(1, 0.05)
    }
}

fn within_budget<T>(size: impl Fn(&T) -> usize) -> impl FnMut(&T) -> bool {
    let mut spent = 0;
    move |item| {
        spent += size(item);
        spent <= MAX_SIZE
    }
}

impl Problem {
    /// The places inside the domain, other than layer points, where a datum has a jump, kink or spike; with its key.
    pub fn unrefined_features(&self) -> Vec<(&'static str, f64)> {
        let Ok(layout) = self.check().and_then(|()| Layout::new(self)) else { return Vec::new() };
        let mut found: Vec<(&str, f64)> = Vec::new();
        for (key, datum, range) in self.data().into_iter().filter(|(_, _, range)| range[0] < range[1]) {
            let shift = if key == "history" { self.shift.unwrap_or(0.0) } else { 0.0 };
            let t = self.end_time.filter(|_| key != "initial").map_or(0.0, |end| 0.5 * end);
            for x in Line::in_space(range, t).features(datum).into_iter().map(|place| place + shift) {
                let is_new = |other: f64| (x - other).abs() > 1e-12 * self.length();
                if layout.points.iter().copied().chain(found.iter().map(|place| place.1)).all(is_new) {
                    found.push((key, x));
                }
            }
        }
        found
    }

    /// The times inside (0, T) at which a datum has a jump, kink or spike.
    pub fn features_in_time(&self) -> Vec<f64> {
        let Some(end) = self.end_time else { return Vec::new() };
        let data = self.data().into_iter().filter(|(key, ..)| *key != "initial");
        let mut times: Vec<f64> =
            data.flat_map(|(_, datum, [from, to])| Line::in_time(end, from.midpoint(to)).features(datum)).collect();
        times.retain(|&t| t > 1e-9 * end && t < (1.0 - 1e-9) * end);
        times.sort_by(f64::total_cmp);
        times.dedup_by(|later, earlier| *later - *earlier < 1e-9 * end);
        times
    }
}
