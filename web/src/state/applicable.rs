//! What the problem has use for. A method loses what a new problem would refuse; a view keeps it, out of force.

use super::current::PageState;
use super::view::{Setting, ViewSettings};
use super::words::{ChartKind, FieldKind, Figure, Overlay};
use layerlab_setup::{Key, Setup};
use layerlab_solver::Norm;

/// Drops the keys of the method that its problem cannot take, as when an edit has raised the order.
pub fn fit_method(setup: &mut Setup) {
    let Ok(model) = setup.resolve() else { return };
    let Some(outline) = model.problem.outline() else { return };
    let mut refused = vec![Key::Scheme, Key::Weight, Key::AsPublished];
    refused.extend((model.method.k < outline.highest_order()).then_some(Key::K));
    if outline.unknown_end.is_some() {
        refused.extend(Key::BY_HAND);
    }
    for key in refused {
        setup.put(key, "");
    }
}

impl PageState {
    pub fn is_collocated(&self) -> bool {
        self.outline.is_some()
    }

    pub fn is_eigenproblem(&self) -> bool {
        self.outline.as_ref().is_some_and(|outline| outline.is_eigenproblem)
    }

    /// No mesh can be laid beforehand where an end is unknown.
    pub fn takes_a_mesh(&self) -> bool {
        self.outline.as_ref().is_none_or(|outline| outline.unknown_end.is_none())
    }

    /// The limit on k from below.
    pub fn least_degree(&self) -> usize {
        self.outline.as_ref().map_or(1, |outline| outline.highest_order().max(1))
    }

    /// With no time and no ε there is nothing to draw a surface over.
    pub fn lacks_a_surface(&self) -> bool {
        !self.uses_eps && self.model.problem.end_time.is_none()
    }

    /// Whether the problem has use for a choice of the view.
    pub fn offers(&self, setting: &Setting) -> bool {
        match setting {
            Setting::Enlarge(Some(Figure::Chart)) => self.takes_a_mesh(),
            Setting::Field(FieldKind::Heat) => !self.lacks_a_surface(),
            Setting::Chart(ChartKind::LayerSize) => self.uses_eps && !self.is_collocated(),
            Setting::Overlay(Overlay::Eps) | Setting::EpsList(_) => self.uses_eps,
            Setting::Overlay(Overlay::Scheme | Overlay::Weight) | Setting::Norm(Norm::Triple | Norm::TripleQ) => {
                !self.is_collocated()
            }
            _ => true,
        }
    }

    /// The view, with the default for each choice that is not offered. For a triple norm that is the maximum norm.
    pub fn view_in_force(&self) -> ViewSettings {
        let mut view = self.view.clone();
        for setting in self.view.settings().iter().filter(|setting| !self.offers(setting)) {
            view.set(if matches!(setting, Setting::Norm(_)) { Setting::Norm(Norm::Max) } else { setting.reset() });
        }
        view
    }
}
