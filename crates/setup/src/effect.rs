//! Which keys of the method had an effect on a solve. The record of a run holds only those.

use crate::{Key, ResolvedSetup, Setup};
use layerlab_solver::{Cap, Discretisation, MeshKind, Method};

/// A key that tunes the meshes, and how to take it out of a method.
struct Tuning {
    key: Key,
    reset: fn(&mut Method),
}

/// Each comes before those that it depends on.
const TUNINGS: [Tuning; 9] = [
    Tuning { key: Key::TimeGrading, reset: |method| method.time_grading = None },
    Tuning { key: Key::SpaceGrading, reset: |method| method.space_grading = None },
    Tuning { key: Key::CornerGrading, reset: |method| method.corner_grading = false },
    Tuning { key: Key::DuranH, reset: |method| method.duran_h = None },
    Tuning { key: Key::MeshEps, reset: |method| method.mesh_eps = None },
    Tuning { key: Key::Sigma, reset: |method| method.sigma = None },
    Tuning { key: Key::Alpha, reset: |method| method.alpha = None },
    Tuning { key: Key::Cap, reset: |method| method.cap = Cap::Uniform },
    Tuning { key: Key::AsPublished, reset: |method| method.as_published = false },
];

impl ResolvedSetup {
    /// The keys of the method that are set, and without which `discretisation` would be the same.
    pub fn idle_keys(&self, discretisation: &Discretisation) -> Vec<Key> {
        if discretisation.is_adapted() {
            return Key::METHOD.iter().copied().filter(|&key| key != Key::Tolerance && self.setup.has(key)).collect();
        }
        let mut idle = self.idle_counts();
        idle.extend(self.idle_tunings(discretisation, |_| true));
        idle
    }

    /// The setup without its idle keys. α stays, since figures measure the layers by it; and so does a key without
    /// which a tolerance would take over.
    pub fn used_setup(&self, discretisation: &Discretisation) -> Setup {
        let mut used = self.setup.clone();
        for key in self.idle_keys(discretisation) {
            let decides_on_the_tolerance =
                self.tolerance.is_none() && self.typed.is_some() && used.is_only_by_hand(key);
            if !decides_on_the_tolerance && (key != Key::Alpha || discretisation.is_adapted()) {
                used.put(key, "");
            }
        }
        used
    }

    /// Of N, k, q and M.
    pub(crate) fn idle_counts(&self) -> Vec<Key> {
        let method = &self.method;
        let is_stationary = self.problem.end_time.is_none();
        let is_idle = |key: &Key| match *key {
            Key::Cells if method.mesh == MeshKind::Spectral => is_stationary || method.steps.is_some(),
            Key::Cells => method.mesh == MeshKind::Duran && method.duran_h.is_some(),
            Key::K => method.scheme.is_differences(),
            _ => is_stationary,
        };
        [Key::Cells, Key::K, Key::Q, Key::Steps]
            .into_iter()
            .filter(|&key| self.setup.has(key))
            .filter(is_idle)
            .collect()
    }

    /// No rule tells where a mesh reaches its cap or meets no layer, so each is tried. They are taken out one after
    /// the other, since of two that each make a mesh uniform, one must stay.
    pub(crate) fn idle_tunings(&self, discretisation: &Discretisation, tries: fn(Key) -> bool) -> Vec<Key> {
        let mut needed = self.method.clone();
        let mut idle = Vec::new();
        for Tuning { key, reset } in TUNINGS.iter().filter(|own| tries(own.key) && self.setup.has(own.key)) {
            let mut without = needed.clone();
            reset(&mut without);
            if without == needed
                || Discretisation::new(&self.problem, &without).is_ok_and(|other| other.is_same_as(discretisation))
            {
                idle.push(*key);
                needed = without;
            }
        }
        idle
    }
}

impl Setup {
    /// Whether `key` is the only one of [`Key::BY_HAND`] that is set.
    pub(crate) fn is_only_by_hand(&self, key: Key) -> bool {
        Key::BY_HAND.iter().all(|&other| self.has(other) == (other == key))
    }
}
