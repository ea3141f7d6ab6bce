//! The choice between a tolerance and a method by hand. The last control that was moved decides.

use super::history::Gesture;
use super::presets;
use super::turn::Turn;
use layerlab_setup::{Key, Setup, number_text};

/// The choice among the meshes that stands for a tolerance.
pub const ADAPTIVE: &str = "adaptive";

/// The cells and degrees of an adapted solution.
#[derive(Clone, Copy)]
pub struct Chosen {
    pub cells: usize,
    pub k: usize,
    pub q: usize,
}

/// Sets one of [`Key::BY_HAND`].
pub fn set(turn: &mut Turn, key: Key, text: &str) {
    let mut next = turn.state.snapshot();
    if text == ADAPTIVE && key == Key::Mesh {
        presets::edit(&mut next.setup, Key::Tolerance, &number_text(turn.state.model.default_tolerance()));
    } else {
        take_over(turn, &mut next.setup, key, text);
        // Only the spectral mesh has the highest degrees.
        if matches!(key, Key::Mesh | Key::Weight)
            && let Ok(method) = next.setup.method()
            && method.k > method.highest_degree()
        {
            presets::edit(&mut next.setup, Key::K, &method.highest_degree().to_string());
        }
    }
    turn.commit(Some(Gesture::SetupKey(key)), next);
}

pub fn set_cells(turn: &mut Turn, cells: f64) {
    let mut next = turn.state.snapshot();
    take_over(turn, &mut next.setup, Key::Cells, &number_text(cells));
    // H would take the place of N, and leave the slider with no effect.
    presets::edit(&mut next.setup, Key::DuranH, "");
    turn.commit(Some(Gesture::SetupKey(Key::Cells)), next);
}

/// One of the sliders for N, k and q takes over from a tolerance with the other two where they stand.
fn take_over(turn: &Turn, setup: &mut Setup, key: Key, text: &str) {
    if let Some(Chosen { cells, k, q }) = turn.facts.chosen
        && [Key::Cells, Key::K, Key::Q].contains(&key)
        && !text.trim().is_empty()
    {
        setup.put(Key::Cells, &cells.to_string());
        setup.put(Key::K, &k.min(turn.state.method.highest_degree()).to_string());
        if turn.state.model.problem.end_time.is_some() {
            setup.put(Key::Q, &q.to_string());
        }
    }
    presets::edit(setup, key, text);
    if !text.trim().is_empty() {
        presets::edit(setup, Key::Tolerance, "");
    }
}
