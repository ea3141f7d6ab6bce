//! The first cut of an infinite domain, and the conditions at infinity.

use super::Model;
use super::functional::{Functional, PointRead};
use super::mixed::{Continuity, MixedOrder, SideCondition};
use super::term::JUST_BESIDE;
use crate::numerics::greatest;
use crate::{Formula, Key, Point};
use layerlab_formula::Enclosure;

/// Data are searched for what happens far out on so many intervals, each twice as long as the one before.
const DOUBLINGS: i32 = 30;
/// Of so many conditions at infinity, any may be one that follows from the others.
const MOST_LIMITS: usize = 12;

impl Model {
    /// The `given` domain, with each infinite end at a distance from the `places` of the conditions and from the last
    /// bump or step of the data.
    /// It is at least `least` away.
    pub(super) fn first_cut(&self, given: [f64; 2], places: &[f64], least: f64) -> [f64; 2] {
        if given.iter().all(|end| end.is_finite()) {
            return given;
        }
        let named = || places.iter().chain(&given).chain(&self.layer_points).copied().filter(|x| x.is_finite());
        let mut data = self.program(&self.outputs()).data().to_vec();
        data.extend(self.fields.iter().map(|field| field.initial.clone()));
        [0, 1].map(|end| {
            let outwards = [-1.0, 1.0][end];
            let from = outwards * named().map(|x| outwards * x).reduce(f64::max).unwrap_or(0.0);
            let mut reach = greatest(data.iter().map(|datum| self.last_event(datum, from, outwards)));
            if given[end].is_infinite() && self.mixed().constants.len() == 1 {
                reach =
                    reach.max(greatest(self.potentials().iter().map(|own| 2.0 * self.last_well(own, from, outwards))));
            }
            if given[end].is_finite() { given[end] } else { from + outwards * reach.max(least) }
        })
    }

    /// The distance of the last extremum of a `potential`, unless they go on for ever.
    fn last_well(&self, potential: &Formula, from: f64, outwards: f64) -> f64 {
        let mut range = [from, from + outwards * 2_f64.powi(DOUBLINGS)];
        layerlab_sort::sort(&mut range);
        // Where it underflows, its slope vanishes too.
        let is_real = |x: &f64| {
            potential.value((*x).into(), 0.0).is_normal() || potential.value((x + outwards).into(), 0.0).is_normal()
        };
        let changes =
            |x: &f64| potential.value((*x).into(), 0.0) != potential.value((from + 1.1 * (x - from)).into(), 0.0);
        let farthest = greatest(
            self.extrema(potential, range).into_iter().filter(is_real).filter(changes).map(|x| (x - from).abs()),
        );
        if farthest < 2_f64.powi(DOUBLINGS - 3) { farthest } else { 0.0 }
    }

    /// The distance beyond which `datum` has no bump or step: its variation over the doubling intervals has no peak.
    fn last_event(&self, datum: &Formula, from: f64, outwards: f64) -> f64 {
        let variation = |power: i32| {
            let mut ends = [power, power + 1].map(|power| from + outwards * 2_f64.powi(power));
            layerlab_sort::sort(&mut ends);
            let Enclosure { least, most, .. } =
                datum.enclosure(ends.map(Point::from), [0.0, self.end_time.unwrap_or(0.0)]);
            most - least
        };
        let all: Vec<f64> = (0..DOUBLINGS).map(variation).collect();
        let is_peak = |&power: &usize| all[power] > 1.5 * all[power - 1] && all[power] > 1.5 * all[power + 2];
        (1..all.len() - 2).rfind(is_peak).map_or(0.0, |power| 2_f64.powi(power as i32 + 2))
    }

    /// The conditions that read only an infinite end, by their index.
    pub fn limits_at_infinity(&self) -> impl Iterator<Item = usize> {
        let mixed = self.mixed();
        let is_limit = |own: &Functional| {
            !own.reads.is_empty() && (0..2).any(|end| mixed.is_unbounded[end] && own.is_at(self.domain[end]))
        };
        (0..mixed.conditions.len()).filter(move |&index| {
            mixed.conditions[index].key == Key::Conditions && is_limit(&mixed.conditions[index].functional)
        })
    }

    /// Whether a condition holds the value of a field at an end.
    pub fn has_limit(&self, field: usize, end: usize) -> bool {
        let all = self.mixed().conditions.iter().map(|own| &own.functional).chain(&self.mixed().implied);
        all.flat_map(|own| &own.reads).any(|read| {
            (read.argument.unknown, read.argument.x_order) == (field, 0) && read.x.rounded() == self.domain[end]
        })
    }

    /// With the surplus of its conditions at infinity set aside, in the way with this index. The highest derivatives go first.
    /// Before those, a condition at an inner place may pin a front between two saddles: it then stands in for the
    /// continuity of another derivative there, which is what has to follow.
    pub fn with_implied_limits(mut self, mut choice: usize) -> Option<Self> {
        let MixedOrder { conditions, surplus, is_unbounded, .. } = self.mixed();
        if *surplus == 0 {
            return (choice == 0).then_some(self);
        }
        let is_inner = |own: &SideCondition| {
            own.functional.reads.len() == 1
                && own.replaces.is_none()
                && !self.domain.contains(&own.functional.reads[0].x.rounded())
        };
        if let Some(index) = conditions
            .iter()
            .position(is_inner)
            .filter(|_| *surplus == 1 && *is_unbounded == [true; 2] && self.end_time.is_none())
        {
            let PointRead { argument, x } = conditions[index].functional.reads[0].clone();
            let (field, x) = (argument.unknown, x.rounded());
            match (0..self.fields[field].order).rfind(|&order| order != argument.x_order) {
                Some(order) if choice == 0 => {
                    let sides = [1.0, -1.0].map(|side| PointRead::new(field, order, Point::new(x, side * JUST_BESIDE)));
                    self.mixed_mut().conditions[index].replaces = Some(Continuity { x, field, order });
                    self.mixed_mut().implied.push(Functional::difference(sides));
                    return Some(self);
                }
                Some(_) => choice -= 1,
                None => {}
            }
        }
        let mut limits: Vec<usize> = self.limits_at_infinity().take(MOST_LIMITS).collect();
        let order = |index: usize| conditions[index].functional.reads.iter().map(|read| read.argument.x_order).max();
        layerlab_sort::sort_by(&mut limits, |&a, &b| (order(b), b).cmp(&(order(a), a)));
        let chosen = (0..1_usize << limits.len()).filter(|set| set.count_ones() as usize == *surplus).nth(choice)?;
        for index in (0..conditions.len()).rev() {
            if limits.iter().position(|&own| own == index).is_some_and(|bit| chosen & (1 << bit) != 0) {
                let condition = self.mixed_mut().conditions.remove(index);
                self.mixed_mut().implied.push(condition.functional);
            }
        }
        Some(self)
    }
}
