//! The study that a view asks for.

use super::current::PageState;
use super::limits::Range;
use super::view::ViewSettings;
use super::words::{ErrorChoice, Overlay, Tab};
use layerlab_setup::Progression::{Arithmetic, Geometric};
use layerlab_setup::{SetupError, count_list, number_list};
use layerlab_solver::{MeshKind, SchemeKind, Weight};
use layerlab_study::{Measure, Plan};

const DEFAULT_EPS: [f64; 4] = [1e-2, 1e-4, 1e-6, 1e-8];
const COMPARED_DEGREES: usize = 4;

/// The lists of the table that the field prints.
pub(super) const FIELDS_EPS: &str = "2^0, 2^-2..2^-30";
pub(super) const FIELDS_CELLS: &str = "16..1024";

fn or_default<T: Clone>(values: Vec<T>, default: &[T]) -> Vec<T> {
    if values.is_empty() { default.to_vec() } else { values }
}

/// As far as the slider of ε goes.
pub fn default_eps(state: &PageState) -> Vec<f64> {
    let least = format!("1e{}", Range::least_eps(&state.setup)).parse().unwrap_or(0.0);
    let mut values: Vec<f64> = DEFAULT_EPS.into_iter().filter(|_| state.uses_eps).map(|eps| eps.max(least)).collect();
    values.dedup();
    values
}

/// From the least that the problem takes.
pub fn default_degrees(state: &PageState) -> Vec<usize> {
    (state.least_degree()..).take(COMPARED_DEGREES).collect()
}

/// One series, as for a pinned setup.
pub fn single_plan(view: &ViewSettings) -> Result<Plan, SetupError> {
    let mut plan = Plan::default();
    plan.cells = count_list(&view.cells, "N", Geometric)?;
    plan.norms = vec![view.norm];
    plan.errors = match view.errors {
        ErrorChoice::True => Vec::new(),
        ErrorChoice::TwoMesh => vec![Measure::TwoMesh],
        ErrorChoice::Both => Measure::ALL.to_vec(),
    };
    plan.refine = Some(view.refine);
    plan.against = view.against;
    Ok(plan)
}

/// The series of the ε × N table, or those of the chart's overlay.
pub fn overlaid_plan(state: &PageState) -> Result<Plan, SetupError> {
    let view = &state.view_in_force();
    let mut plan = single_plan(view)?;
    if view.tab == Tab::Table {
        plan.eps = or_default(number_list(&view.eps, "ε", Geometric)?, &default_eps(state));
        plan.k = count_list(&view.k, "k", Arithmetic)?;
        if view.overlay == Overlay::Scheme {
            plan.schemes = SchemeKind::ALL.to_vec();
        }
        return Ok(plan);
    }
    match view.overlay {
        Overlay::None => {}
        Overlay::K => plan.k = or_default(count_list(&view.k, "k", Arithmetic)?, &default_degrees(state)),
        Overlay::Eps => plan.eps = or_default(number_list(&view.eps, "ε", Geometric)?, &default_eps(state)),
        Overlay::Mesh => {
            plan.meshes = MeshKind::ALL.iter().copied().filter(|&mesh| mesh != MeshKind::Spectral).collect()
        }
        Overlay::Scheme => plan.schemes = SchemeKind::ALL.to_vec(),
        Overlay::Weight => plan.weights = Weight::ALL.to_vec(),
    }
    Ok(plan)
}
