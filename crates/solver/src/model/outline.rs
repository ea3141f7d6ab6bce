//! What kind of problem a collocated one is, for those who put that into words.

use super::Field;
use super::problem::Problem;
use crate::{Formula, Key};

/// See [`Problem::outline`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outline {
    /// The highest order of a derivative in x, for each unknown.
    pub orders: Vec<usize>,
    /// And in t, of any.
    pub order_in_time: usize,
    /// Where all its conditions are at one end, from which it is marched: that end.
    pub start: Option<f64>,
    /// Whether its one unknown constant is an eigenvalue.
    pub is_eigenproblem: bool,
    /// Whether its conditions say `periodic`.
    pub is_periodic: bool,
    /// The integrals in its equations whose limits are fixed.
    pub fredholm_terms: usize,
    /// And those whose limits move with x.
    pub volterra_terms: usize,
    /// The places at which an unknown or a derivative may jump.
    pub interfaces: Vec<f64>,
    /// The end, 0 or 1, whose place is solved for.
    pub unknown_end: Option<usize>,
    /// What stands in for the conditions that were not given, such as `u(1) = 0`. Each has the key that gives its value,
    /// or `conditions`.
    pub defaults: Vec<(Key, String)>,
    /// The unknowns of second order in time that start at rest, since nothing gives their rate.
    pub without_initial_rate: Vec<usize>,
}

impl Outline {
    /// The highest of its [`orders`](Self::orders).
    pub fn highest_order(&self) -> usize {
        self.orders.iter().copied().max().unwrap_or(0)
    }
}

impl Problem {
    /// Of a problem that [is collocated](Self::is_collocated) and passes its [check](Self::check).
    pub fn outline(&self) -> Option<Outline> {
        let model = self.is_collocated().then(|| self.model().ok())??;
        let mixed = model.mixed();
        let of_constants =
            mixed.conditions.iter().filter(|own| own.key == Key::Equation).flat_map(|own| &own.functional.integrals);
        let volterra_terms = mixed.integrals.iter().filter(|own| own.limits.iter().any(Formula::uses_x)).count();
        let mut interfaces: Vec<f64> = mixed.conditions.iter().filter_map(|own| Some(own.replaces?.x)).collect();
        layerlab_sort::sort(&mut interfaces);
        interfaces.dedup();
        let lacks_a_rate = |&index: &usize| {
            let Field { t_order, exact, .. } = &model.fields[index];
            *t_order == 2 && exact.is_none() && self.statement().is_some_and(|own| own.initial_rate_of(index).is_none())
        };
        Some(Outline {
            orders: (0..model.fields.len()).map(|field| model.typed_order(field)).collect(),
            order_in_time: model.fields.iter().map(|field| field.t_order).max().unwrap_or(0),
            start: model.start_of_a_march().map(|end| model.domain[end]),
            is_eigenproblem: mixed.mode.is_some(),
            is_periodic: mixed.is_periodic,
            fredholm_terms: mixed.integrals.len() - volterra_terms + of_constants.count(),
            unknown_end: mixed.free_end.as_ref().map(|(end, _)| *end),
            defaults: mixed.defaults.clone(),
            without_initial_rate: (0..model.fields.len()).filter(lacks_a_rate).collect(),
            volterra_terms,
            interfaces,
        })
    }
}
