//! The study that a view asks for.

use super::view::View;
use super::words::{Overlay, Tab};
use layerlab_setup::{Error, split_list};
use layerlab_solver::{MeshKind, Weight};
use layerlab_study::Plan;
use std::str::FromStr;

const DEFAULT_EPS: [f64; 4] = [1e-2, 1e-4, 1e-6, 1e-8];
const DEFAULT_DEGREES: [usize; 4] = [1, 2, 3, 4];

/// Numbers between commas or spaces. An error calls them the values of `symbol`.
fn list<T: FromStr + Clone>(text: &str, symbol: &str, default: &[T]) -> Result<Vec<T>, Error> {
    let mut values = Vec::new();
    for item in split_list(text).into_iter().flat_map(str::split_whitespace) {
        match item.replace('−', "-").parse() {
            Ok(value) => values.push(value),
            Err(_) => return Err(Error::new(format!("`{item}` cannot be one of the values of {symbol}"))),
        }
    }
    Ok(if values.is_empty() { default.to_vec() } else { values })
}

/// One series, as for a pinned setup.
pub fn single_plan(view: &View) -> Result<Plan, Error> {
    let mut plan = Plan::default();
    plan.cells = list(&view.cells, "N", &[])?;
    plan.refine = Some(view.refine);
    plan.against = view.against;
    Ok(plan)
}

/// The series of the ε × N table, or those of the chart's overlay.
pub fn overlaid_plan(view: &View) -> Result<Plan, Error> {
    let mut plan = single_plan(view)?;
    if view.tab == Tab::Table {
        plan.eps = list(&view.eps, "ε", &DEFAULT_EPS)?;
        plan.k = list(&view.k, "k", &[])?;
        return Ok(plan);
    }
    match view.overlay {
        Overlay::None => {}
        Overlay::K => plan.k = list(&view.k, "k", &DEFAULT_DEGREES)?,
        Overlay::Eps => plan.eps = list(&view.eps, "ε", &DEFAULT_EPS)?,
        Overlay::Mesh => plan.meshes = MeshKind::ALL.to_vec(),
        Overlay::Weight => plan.weights = Weight::ALL.to_vec(),
    }
    Ok(plan)
}
