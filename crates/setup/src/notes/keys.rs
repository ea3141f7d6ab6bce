//! Keys that have no effect, are left to a default, or do not fit each other.

use super::{Note, Topic, note};
use crate::text::short_text;
use crate::{Key, ResolvedSetup};
use layerlab_solver::{Discretisation, End, MeshKind, Point};

impl ResolvedSetup {
    pub(super) fn ignored_initial(&self) -> Option<Note> {
        let is_given = |key| self.setup.has(key);
        if self.typed.is_none()
            && self.problem.end_time.is_none()
            && is_given(Key::Initial)
            && !self.problem.initial.is_zero()
        {
            return note(Topic::Ignored, "Without end_time the problem is stationary, and initial is not used.");
        }
        None
    }

    pub(super) fn ignored_guess(&self) -> Option<Note> {
        let key = [Key::Guess, Key::GuessEps].into_iter().find(|&key| self.setup.has(key))?;
        let kind = match self.problem.end_time {
            Some(_) => "A problem in time starts from initial",
            None if self.problem.is_linear() => "A linear problem needs no start",
            None => return None,
        };
        note(Topic::Ignored, format!("{kind}, so {key} is not used."))
    }

    /// A typed problem has `cap` without being asked.
    pub(super) fn overruled_by_the_tolerance(&self) -> Option<Note> {
        let is_overruled = |key: &Key| ![Key::Tolerance, Key::Cap].contains(key) && self.setup.has(*key);
        let keys: Vec<&str> = Key::METHOD.iter().copied().filter(is_overruled).map(Key::name).collect();
        let text = format!("The tolerance chooses cells, steps and degrees, so only studies use {}.", keys.join(", "));
        note(Topic::Ignored, text).filter(|_| !keys.is_empty())
    }

    pub(super) fn ignored_in_a_stationary_problem(&self) -> Option<Note> {
        let idle = self.idle_counts();
        let keys = match [Key::Q, Key::Steps].map(|key| idle.contains(&key)) {
            [true, true] => "q and steps are",
            [true, false] => "q is",
            [false, true] => "steps is",
            [false, false] => return None,
        };
        let mut text = format!("A stationary problem has no time steps, so {keys} not used.");
        let has_other_choice =
            Key::BY_HAND.iter().any(|key| ![Key::Q, Key::Steps].contains(key) && self.setup.has(*key));
        if self.typed.is_some() && self.tolerance.is_none() && !has_other_choice {
            text += " Setting it still turns the default tolerance off.";
        }
        note(Topic::Ignored, text)
    }

    pub(super) fn ignored_cells(&self) -> Option<Note> {
        let cause = match self.method.mesh {
            _ if !self.idle_counts().contains(&Key::Cells) => return None,
            MeshKind::Duran => "duran_h takes the place of N",
            _ => "The spectral mesh has one cell for each layer",
        };
        note(Topic::Ignored, format!("{cause}, so cells is not used."))
    }

    /// `key` is one of the idle tunings.
    pub(super) fn ignored_tuning(&self, key: Key) -> Option<Note> {
        let method = &self.method;
        let text = match key {
            Key::CornerGrading => return None,
            Key::DuranH if method.mesh != MeshKind::Duran => "duran_h is used on the Durán mesh only.".into(),
            Key::TimeGrading | Key::SpaceGrading if !method.corner_grading => {
                format!("{key} is used with corner_grading only.")
            }
            _ => format!("The meshes are the same without {key}, so it is not used."),
        };
        note(Topic::Ignored, text)
    }

    pub(super) fn unused_by_differences(&self) -> Option<Note> {
        let method = &self.method;
        let text = match method.q {
            _ if !method.scheme.is_differences() => return None,
            Some(2..) if self.problem.end_time.is_some() => {
                "Differences step by backward Euler for q = 0, and by Crank–Nicolson for any other q."
            }
            _ if method.k > 1 && self.setup.has(Key::K) => "Differences have no degree, so k is not used.",
            _ => return None,
        };
        note(Topic::Ignored, text)
    }

    pub(super) fn unused_beside_an_equation(&self) -> Option<Note> {
        let statement = self.problem.statement()?;
        let is_given = |key| self.setup.has(key);
        if is_given(Key::Eps) && !self.setup.uses_eps() {
            return note(Topic::Ignored, "No formula uses eps, so changing it changes nothing.");
        }
        let ends_the_domain = self.variables() == "t" && !is_given(Key::Domain);
        if !statement.has_time()
            && !ends_the_domain
            && (is_given(Key::EndTime) || !self.problem.initial.is_zero() && is_given(Key::Initial))
        {
            let key = if is_given(Key::EndTime) { Key::EndTime } else { Key::Initial };
            return note(Topic::Ignored, format!("The equation has no derivative in time, so {key} is not used."));
        }
        if self.problem.unknowns().len() > 1 || self.problem.is_collocated() {
            return None;
        }
        let is_overruled = |&(key, end): &(Key, End)| self.setup.has(key) && end.condition.is_some() && !end.is_passed;
        let (key, end) = self.ends(0).find(is_overruled)?;
        let [x, _] = self.problem.variables();
        note(Topic::Ignored, format!("A condition holds at {x} = {}, so {key} is not used.", short_text(end.x)))
    }

    /// Zero ends are what is expected of an equation with no conditions at all; beside conditions they may be a slip.
    pub(super) fn zero_by_default(&self) -> Option<Note> {
        if self.problem.is_collocated() {
            let taken: Vec<String> = self.defaults().into_iter().map(|(_, words)| words).collect();
            return note(Topic::Default, format!("Nothing says otherwise, so {}.", taken.join(", and ")))
                .filter(|_| !taken.is_empty());
        }
        if self.problem.exact.is_some() || self.problem.statement()?.places().is_empty() {
            return None;
        }
        let is_open = |&(key, end): &(Key, End)| !self.setup.has(key) && (end.condition.is_none() || end.is_passed);
        let mut unknowns = self.problem.unknowns().into_iter().enumerate();
        let (u, (key, end)) = unknowns.find_map(|(index, u)| Some((u, self.ends(index).find(is_open)?)))?;
        let (place, [x, _]) = (short_text(end.x), self.problem.variables());
        let text = match end.condition {
            None => format!("No condition names {x} = {place}, so {u} = 0 there."),
            Some(_) => format!("A shift reads {u} beyond {x} = {place}. It is 0 there, unless {key} gives it."),
        };
        note(Topic::Default, text)
    }

    /// Each with the key that gives u there, and beyond.
    fn ends(&self, unknown: usize) -> impl Iterator<Item = (Key, End)> {
        [Key::History, Key::Right].into_iter().zip(self.problem.ends_of(unknown))
    }

    /// Errors are measured against `exact`, so it must solve the problem whose data were typed beside it.
    pub(super) fn wrong_exact(&self, discretisation: &Discretisation) -> Option<Note> {
        let problem = &self.problem;
        let [left, right] = discretisation.window();
        // No simple fractions, at which a wrong formula might agree by chance.
        let mut places = [0.137, 0.419, 0.613, 0.881].map(|share| Point::from(left + share * (right - left))).to_vec();
        for layer in discretisation.layers().iter().filter(|layer| problem.domain.contains(&layer.point)) {
            places.push(layer.at(layer.scale.min(0.1 * (right - left))));
        }
        let key = problem.misfit_of_exact(&places)?;
        let left_out =
            if matches!(Key::named(key), Some(Key::Equation | Key::Conditions)) { "the right side" } else { key };
        let text = format!(
            "exact does not fit the given {key}, so errors against it will not tend to zero. Leave {left_out} out to have it derived."
        );
        note(Topic::Exact, text)
    }
}
