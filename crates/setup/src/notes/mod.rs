//! Remarks on a setup. They teach, and block nothing.

mod data;
mod keys;
mod mesh;
mod reading;

use crate::{Key, ResolvedSetup};
use layerlab_solver::Discretisation;
use serde::{Deserialize, Serialize};

/// What a [`Note`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Topic {
    /// The paper's theorem does not cover the coefficients.
    Assumption,
    /// σ is too small for the degree, or α or `mesh_eps` makes the mesh for thinner layers than there are.
    Sigma,
    /// The layers are so wide that an S-type mesh is uniform.
    UniformFallback,
    /// The mesh has another number of cells than was asked for.
    RoundedCells,
    /// Too few cells for so many layers.
    Coarse,
    /// A Durán mesh has H > 1.
    Duran,
    /// The data clash in a corner, and `corner_grading` would help.
    CornerToGrade,
    /// The data clash in a corner, and no switch cures it.
    Corner,
    /// `corner_grading` is on, and does not apply in full.
    Grading,
    /// A jump, kink or spike of the data that the cells or the steps do not follow.
    Unrefined,
    /// `exact` does not fit the data given beside it.
    Exact,
    /// A key has no effect.
    Ignored,
    /// Nothing gives u at an end, or beyond one that a shift reaches past, so it is 0 there.
    Default,
    /// A layer is so wide that the graded cells of a Bakhvalov-S mesh outgrow the coarse ones.
    WideLayer,
    /// Convection carries a jump, kink or spike away from the fine cells.
    MovingFront,
    /// Where Newton's method started. A nonlinear problem may have other solutions.
    Start,
    /// Central differences on cells that are too wide for the convection.
    Peclet,
    /// A text of an older file has a second reading.
    Reading,
    /// A study has no use for a key of the solution beside it, such as the tolerance or N.
    Overruled,
    /// No mesh of a study reaches its cap, so `cap` has no effect.
    Cap,
}

/// A remark on a setup.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Note {
    /// What it is about.
    pub topic: Topic,
    /// One or two sentences.
    pub text: String,
}

impl Note {
    /// A remark of one or two sentences.
    pub fn new(topic: Topic, text: impl Into<String>) -> Self {
        Self { topic, text: text.into() }
    }
}

fn note(topic: Topic, text: impl Into<String>) -> Option<Note> {
    Some(Note::new(topic, text))
}

impl ResolvedSetup {
    /// The notes on this model, the weightiest first. `discretisation` is that of [`Self::discretise`], or an
    /// adapted one.
    pub fn notes(&self, discretisation: &Discretisation) -> Vec<Note> {
        if discretisation.is_adapted() {
            let found = [
                self.second_readings(),
                self.wrong_exact(discretisation),
                data::start(discretisation),
                data::counting(discretisation),
                self.ignored_guess(),
                self.ignored_initial(),
                self.unused_beside_an_equation(),
                self.zero_by_default(),
                self.overruled_by_the_tolerance(),
            ];
            return found.into_iter().flatten().collect();
        }
        // The studies beside a solution may still use these two.
        let idle = self.idle_tunings(discretisation, |key| ![Key::Cap, Key::AsPublished].contains(&key));
        let found = [
            self.second_readings(),
            self.wrong_exact(discretisation),
            data::start(discretisation),
            data::counting(discretisation),
            self.ignored_guess(),
            data::moving_front(discretisation),
            data::missed_in_space(&self.problem),
            self.ignored_initial(),
            self.ignored_in_a_stationary_problem(),
            self.ignored_cells(),
            self.unused_beside_an_equation(),
            self.zero_by_default(),
            data::corner(discretisation),
            data::missed_in_time(discretisation),
            mesh::unresolved_convection(discretisation),
            mesh::peclet(discretisation),
            self.unused_by_differences(),
            mesh::wide_layer(discretisation),
            mesh::coarse(discretisation),
            mesh::rounded_cells(discretisation),
            mesh::uniform_fallback(discretisation),
            mesh::duran(discretisation),
            mesh::short_reach(discretisation, &idle),
            mesh::grading(discretisation, idle.contains(&Key::CornerGrading)),
            data::assumption(discretisation),
        ];
        found.into_iter().chain(idle.iter().map(|&key| self.ignored_tuning(key))).flatten().collect()
    }
}
